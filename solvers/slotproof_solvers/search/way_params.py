"""The tuning numbers of the searches over ways, and of shortening. A *share* is as in `params`."""

from collections.abc import Mapping

from attrs import frozen


@frozen
class WayFitParams:
    """First fit of ways.

    Attributes:
        least_gain: A way is cheaper than another only by this share or more, which rounding does not reach.
        few_tasks: With more, the search for a route through what is free is brief.
    """

    least_gain: float = 1e-12
    few_tasks: int = 30


@frozen
class ShorteningParams:
    """Shortening routes once the span is settled.

    Attributes:
        least_gains: In each pass, the share of its length that a route must lose to be changed.
        sure_steps: So many tasks may be booked, measured or rerouted however little time there is.
        least_seconds: It gets this long after the quickest search, which is under a tenth of any command.
        most_tries: With a budget of moves, the most tasks that are rerouted.
    """

    least_gains: tuple[float, ...] = (0.25, 0.1, 0.1, 0.0, 0.0, 0.0)
    sure_steps: int = 120
    least_seconds: float = 0.02
    most_tries: int = 1_000


@frozen
class WayPoolParams:
    """The routes that the compiled search over ways chooses from.

    Attributes:
        first_rounds, later_rounds: Each gives every family its cheapest route under disturbed prices. The
            later ones come before each further annealing.
        most_routes: For one family.
        most_hops: In all pools together.
        time_share: The most that the rounds may take.
        noise: The greatest spread of the log-normal factor on each arc's length.
        km_noise: The spread of that on the weight of length against price.
        searched_every: A family with limits on its routes, or partners, takes part in one round of so many.
    """

    first_rounds: int = 24
    later_rounds: int = 12
    most_routes: int = 40
    most_hops: int = 300_000
    time_share: float = 0.15
    noise: float = 1.0
    km_noise: float = 1.5
    searched_every: int = 4


@frozen
class WaySearchParams:
    """Annealing over ways. Values are in the goal's units, in which a short leg or a task is worth about 1.

    Attributes:
        first_moves, most_moves: For each task, in the first annealing and in the longest.
        lengthening: The factor from one annealing to the next.
        fruitless: So many of the longest without a gain end the search.
        round_moves: Between two looks at the clock, in a band of up to 512 slots.
        phases: In each, the prices are scaled anew, and all workers go on from the best of them.
        hot, cold: The first and the last temperature, by goal.
        first_pricing, last_pricing: The share of the program's prices that legs pay.
        pricing_to_fit: The same while tasks that must be carried are left out.
        most_valued: There are fewer phases where all of them would value more options than this.
        batches: In which very many tasks are first placed.
        price_step: After each, a link's price moves by up to this many typical prices.
        packable: The share of a link's room that they aim to fill at most.
        rise_if_full, nearly: While tasks are left out, the links that are this near to that share rise by
            this part of a step in each phase or sweep.
        full_if_overlapping: Where tasks overlap, the links with this share of the highest load count as full.
        most_sweeps: In which very many tasks all choose again, while some are left out.
        falling_prices: The shares of the prices in the sweeps after those.
        crowding, crowding_power: What a slot costs more on a full link, as a share of the mean price, and the
            power of a link's fullness by which that falls.
        even_share: What it costs more on any link, as a share of that.
        moves_per_offer: For each task, between two layouts that are offered.
        slack_tightness: The tightness of an empty link, where that of a full one is 1 more.
        penalty: What a task that must be carried pays if it is left out, in ideal values of its own and of
            the mean task.
        span_penalty: The same while the span is lowered.
        growth: What each failure to get in adds to that, as a share.
        most_slots: With a higher ceiling there is no compiled search.
        most_bytes: Nor if one worker's rows would take more.
        cover_steps: The most needs for which each family has a bound.
        spare_legs: A task has room for so many legs more than twice those that it has or is likely to need.
    """

    first_moves: int = 100
    most_moves: int = 30_000
    lengthening: int = 6
    fruitless: int = 2
    round_moves: int = 1_000
    phases: int = 8
    hot: Mapping[str, float] = {
        "cost": 0.08,
        "km": 0.03,
        "slot-hops": 0.05,
        "span": 0.05,
        "blocked": 0.1,
        "traffic": 0.1,
    }
    cold: Mapping[str, float] = {
        "cost": 0.02,
        "km": 0.003,
        "slot-hops": 0.005,
        "span": 0.02,
        "blocked": 0.01,
        "traffic": 0.01,
    }
    first_pricing: float = 1.0
    last_pricing: float = 0.5
    pricing_to_fit: float = 1.1
    most_valued: int = 300_000
    batches: int = 10
    price_step: float = 1.5
    packable: float = 0.93
    rise_if_full: float = 0.4
    nearly: float = 0.02
    full_if_overlapping: float = 0.8
    most_sweeps: int = 8
    falling_prices: tuple[float, ...] = (0.6, 0.3, 0.1)
    crowding: float = 0.12
    crowding_power: float = 4.0
    even_share: float = 0.2
    moves_per_offer: int = 200
    slack_tightness: float = 0.1
    penalty: float = 2.0
    span_penalty: float = 0.5
    growth: float = 0.02
    most_slots: int = 40_000
    most_bytes: int = 150_000_000
    cover_steps: int = 48
    spare_legs: int = 10


WAY_POOLS = WayPoolParams()
WAY_SEARCH = WaySearchParams()
WAY_FIT = WayFitParams()
SHORTENING = ShorteningParams()
