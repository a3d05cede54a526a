"""The tuning numbers of the searches. They were set on the suites that docs/benchmarks.md marks as tuned.

A *move* is one step of a kernel. A *round* is a batch of moves, of a few hundredths of a second, after which
the clock is read. A *share* of the time is a fraction of what is left. A *gap* is how far the best span lies
above the bound, as a fraction of the bound.
"""

from attrs import frozen


@frozen
class PortfolioParams:
    """How the searches take turns.

    Attributes:
        ejection_rounds, skyline_rounds: Rounds without success that end a turn of effort 1.
        ejection_passes, skyline_passes, routed_passes: Moves for each task, below which a turn of that search
            is too short to be of use.
        reward: The search that improved the schedule last gets turns this many times as long.
        eject_first_gap: With a wider gap after first fit, a packing at the bound is unlikely to be found
            soon, so the ejection search goes first.
        far_gap, far_reward: While the gap is wider than the first, the ejection search's turns are longer by
            the second.
        warm_start_gap: The wavelength search starts from the best schedule if its gap is within this. A worse
            one has bad routes.
        growth_share: Of the time, for more routes when the ejection search has stalled.
        slack_seconds: By this much a step that cannot be cut short may pass the deadline.
        few_cores: With no more, one kernel is compiled at a time.
    """

    ejection_rounds: int = 12
    skyline_rounds: int = 3
    ejection_passes: int = 30
    skyline_passes: int = 10
    routed_passes: int = 15
    reward: int = 2
    eject_first_gap: float = 0.06
    far_gap: float = 0.015
    far_reward: int = 4
    warm_start_gap: float = 0.05
    growth_share: float = 0.1
    slack_seconds: float = 0.3
    few_cores: int = 2


@frozen
class DescentParams:
    """Lowering the ceiling under which the workers search.

    Attributes:
        first_round: The moves of the first round. Each that fails doubles it, and each success halves it.
        stretch: A route that a search finds may need this many times the width of those known at the start.
        stride_patience: Moves for each task without success, after which the ceiling's stride is halved.
        quick_success: A success within this share of those moves doubles the stride.
        offer_share: Of the time, at most, goes to building schedules that a later one may replace.
    """

    first_round: int = 500
    stretch: int = 16
    stride_patience: int = 20
    quick_success: float = 0.25
    offer_share: float = 0.03


@frozen
class ReroutingParams:
    """Spreading routes by the Frank-Wolfe method. Fullness is a resource's load over the ceiling.

    Attributes:
        sharpness: A price is exp(sharpness * fullness), before it is scaled.
        full, overload_sharpness, most_overload: Above the first it rises faster by the second, for
            as far as the third.
        least_price: What is added for a link, as a share of the mean, so that routes stay short.
        averaging: The weight of each step in the mean prices, which find new routes and guide the searches.
        rounds: How often the pools grow.
        growing_share: Of the time, for those rounds.
        steps_per_round: After each growth.
        restart_step: Round r counts its steps from r times this.
        last_steps: The small steps at the end.
    """

    sharpness: float = 5.0
    full: float = 0.98
    overload_sharpness: float = 15.0
    most_overload: float = 0.05
    least_price: float = 0.2
    averaging: float = 0.15
    rounds: int = 4
    growing_share: float = 0.7
    steps_per_round: int = 25
    restart_step: int = 15
    last_steps: int = 100


@frozen
class CliqueRoutingParams:
    """Routing groups of tasks under prices on links and cliques. A sweep reroutes each group once.

    Attributes:
        largest_group, most_tasks, most_cells: It is not used beyond these. Cells are tasks times nodes, and
            rows times failures.
        most_duration: Nor with longer tasks, since it adds durations in 32 bits.
        least_gap: Nor where the gap is narrower than this.
        sweeps, time_share: A turn of effort 1 ends after so many sweeps, or this share of the time or moves.
        moves_per_round: The most groups that are rerouted between two renewals of the prices.
        places: The routes in each task's pool.
        cliques, renewals: The cliques that are priced, and how many are sought anew in each round.
        part_per_miss, most_misses: A route's part in a clique shrinks by the first for each witness that it
            does not conflict with, and is none beyond the second.
        sharpness: A price is exp(sharpness * load / highest load). It rises from the first to the second.
        steepest_task: No task raises a price by more than e to this power.
        noise: The share by which routes may seem cheaper than they are. It falls from this to none.
        floor: What every row costs beyond its price, as a share of the mean, so that routes stay short.
        shared_floor: The share of that which a shared backup pays.
        kept_modes, tolerance: The searches get so many routes a task, dearer by at most this share.
        least_regret: To the searches, any other route is dearer than the advised one by this share.
        first_stride: On those routes, the ejection search first aims this share below the best.
    """

    largest_group: int = 6
    most_tasks: int = 12_000
    most_cells: int = 1_500_000
    most_duration: int = 50_000
    least_gap: float = 0.01
    sweeps: int = 400
    time_share: float = 0.4
    moves_per_round: int = 500
    places: int = 12
    cliques: int = 48
    renewals: int = 3
    part_per_miss: float = 0.87
    most_misses: int = 24
    sharpness: tuple[float, float] = (7.0, 30.0)
    steepest_task: float = 3.0
    noise: float = 0.2
    floor: float = 0.15
    shared_floor: float = 0.4
    kept_modes: int = 8
    tolerance: float = 1.5
    least_regret: float = 0.02
    first_stride: float = 0.005


@frozen
class PricedFitParams:
    """First fit on the routes that are cheap under a guide's prices.

    Attributes:
        most_modes, tolerance: A task has so many further modes, which cost at most this share more than its
            first.
        least_handicap: Another mode must end lower than the first by this share of the bound, plus the share
            by which it is dearer.
        promotion: A task that ends nearer to the best makespan than to the bound gains up to this share of
            its priority.
        long_patience: Passes without success that end it, where no compiled search is at hand.
    """

    most_modes: int = 6
    tolerance: float = 0.4
    least_handicap: float = 0.02
    promotion: float = 0.5
    long_patience: int = 300


@frozen
class PoolParams:
    """The routes that the searches may choose from.

    Attributes:
        time_share: For finding them.
        disjoint_time_share: The same before priced first fit, where some must be disjoint.
        sharpness: Of the prices that rise with load, where no linear program has given any.
        priced_share: Of a processor's price. The rest is the same for all.
        growth_rounds: The most rounds of adding cheap routes and pricing again.
        modes_in_all: The cheapest paths that are then added, divided among the commodities.
        fewest_paths, most_paths: The limits of that for one commodity.
        most_guided_paths: The upper limit where a linear program has already found good routes.
        cheap_per_short: For so many cheapest paths, one shortest is added too.
        disjoint_from, disjoint_paths: For each of a task's first few modes, its partners get so many that
            are disjoint from it.
        variations, spread: When a search stalls, routes are added under so many random variations of the
            prices, by log-normal factors of this spread.
    """

    time_share: float = 0.3
    disjoint_time_share: float = 0.5
    sharpness: float = 10.0
    priced_share: float = 0.8
    growth_rounds: int = 8
    modes_in_all: int = 15_000
    fewest_paths: int = 2
    most_paths: int = 30
    most_guided_paths: int = 8
    cheap_per_short: int = 4
    disjoint_from: int = 3
    disjoint_paths: int = 3
    variations: int = 4
    spread: float = 0.5


@frozen
class EjectionParams:
    """The ejection search.

    Attributes:
        typical_duration: Weights count durations as if this were their mean, so that the search behaves
            alike at any scale.
        fixed_weight, routed_weight: A task's first weight for each unit of its least cost, on fixed routes
            and with a choice of them.
        penalty: What a mode pays for each unit by which it costs more than the task's cheapest.
        long_memory, short_memory: Moves for each task before the weights are reset. Awkward tasks need the
            first, and a full mesh the second. Workers and turns alternate between them.
        visits_per_round: The work of a round, in visits to memory.
        modes_per_move, visits_per_mode: For that estimate, the modes that a move prices, and the fixed work
            of pricing one on one core.
        fewest_moves_per_round: However dear a move is.
        large_round_divisor: A large workload's rounds are shorter by this factor, since its arrays outgrow
            the processor's cache, and Ctrl-C waits for the round.
        most_buckets: With more starts than this, price changes are sorted in place of being bucketed.
        most_starts_by_hop: With more starts than this, a task that may change core is priced as if it
            could not.
    """

    typical_duration: float = 6.4
    fixed_weight: float = 1.0
    routed_weight: float = 2.5
    penalty: float = 3.5
    long_memory: int = 400
    short_memory: int = 8
    visits_per_round: int = 6_000_000
    modes_per_move: int = 8
    visits_per_mode: int = 20
    fewest_moves_per_round: int = 200
    large_round_divisor: int = 5
    most_buckets: int = 1 << 17
    most_starts_by_hop: int = 1 << 12


@frozen
class SkylineParams:
    """The skyline search.

    Attributes:
        most_tasks, most_processors: It keeps a bit for each pair of tasks, and is not used beyond these.
        room_for_longer_modes: The durations must fit its 32-bit times this many times over.
        small_part: Independent parts with less than this share of the tasks are searched as one.
        restart_nodes_per_task: The unit of Luby's sequence of restarts.
        noise: The most that is added at random to a task's rank, which lies between 0 and 1.
        first_noise: The share of that in the first try of each order.
        work_per_round, work_per_node: The work of a round, and that of a node beyond a visit to each hop.
        fewest_nodes_per_round: However dear a node is.
    """

    most_tasks: int = 25_000
    most_processors: int = 2_000
    room_for_longer_modes: int = 4
    small_part: float = 0.05
    restart_nodes_per_task: int = 4
    noise: float = 0.4
    first_noise: float = 0.05
    work_per_round: int = 30_000_000
    work_per_node: int = 2_000
    fewest_nodes_per_round: int = 100


@frozen
class RouteThenPackParams:
    """Rerouting until the loads fit, and then packing.

    Attributes:
        sharpness: The range that each routing draws from. Blunt prices give short routes, which pack best,
            and sharp ones spread the load.
        most_sweeps: Of rerouting, for one routing.
        sweeps_per_pass: So many sweeps cost about as much as one pass of the skyline search.
        passes: The unit of Luby's sequence of tries, in passes of the skyline search.
        most_visits: Of processors, by the sweeps of one routing, which cannot be cut short.
        seconds_per_visit: What each is expected to take, repairs included.
    """

    sharpness: tuple[float, float] = (1.0, 8.0)
    most_sweeps: int = 300
    sweeps_per_pass: int = 8
    passes: int = 10
    most_visits: int = 30_000_000
    seconds_per_visit: float = 3e-8


@frozen
class WavelengthParams:
    """The wavelength search. The numbers of its strategies are in `wavelength_strategies`.

    Attributes:
        most_cells: Wavelengths times fibres.
        many_cycles: With several widths, it is used only with this many links beyond a spanning tree.
        widest: Nor is it if a task holds more wavelengths than this.
        moves_per_round: A move's work does not depend on the number of tasks.
        turn_moves_per_task, shortest_turn: The length of one strategy's turn.
        preference, grace: A strategy's share of the moves falls with the first as a power of the tasks that
            it leaves waiting, plus the second.
        shortest_period: The fewest moves between two fadings of the weights.
        kept_corridor: The most edges near a task's shortest path that are remembered for it.
        gain_power: A task gains weight in proportion to this power of its width.
    """

    most_cells: int = 20_000_000
    many_cycles: int = 50
    widest: int = 32
    moves_per_round: int = 20_000
    turn_moves_per_task: int = 10
    shortest_turn: int = 20_000
    preference: int = 3
    grace: int = 4
    shortest_period: int = 1_000
    kept_corridor: int = 256
    gain_power: float = 1.3


@frozen
class SelectionParams:
    """Carrying most by choosing a set of tasks and packing it.

    Attributes:
        dearer_ends_later: The first fit before it takes a mode that costs twice the least to end later by
            this share of the horizon.
        time_share: Of the time. The rest is for annealing.
        patience: Moves for each task, after which the search has stalled.
        memory: The share of the weight gained that outlasts a change of the set.
        retry: Each time that a task is added, its claim to be added again shrinks to this share.
        waiting_for_each_drop: A stall drops one task, and one more for so many that wait.
        fruitless_changes: For each task, the changes of the set without a gain that end the search.
    """

    dearer_ends_later: float = 0.5
    time_share: float = 0.95
    patience: int = 20
    memory: float = 0.8
    retry: float = 0.8
    waiting_for_each_drop: int = 10
    fruitless_changes: float = 0.5


@frozen
class AnnealingParams:
    """Carrying most by annealing.

    Attributes:
        mean_worth: The weight of a task that carries the mean traffic.
        hot, warm, cold: Temperatures, as shares of that weight. The first cycle starts warm, so that it
            keeps what is good.
        steps: The fewest temperatures in a cycle.
        penalty_share: A dearer mode's typical penalty, as a share of that weight.
        first_cycle: Moves for each task in the first cycle. Each is twice as long as the last.
        fruitless_cycles: Cycles without a gain that end the search.
    """

    mean_worth: int = 4096
    hot: float = 0.4
    warm: float = 0.08
    cold: float = 0.04
    steps: int = 60
    penalty_share: float = 0.05
    first_cycle: int = 20
    fruitless_cycles: int = 6


PORTFOLIO = PortfolioParams()
DESCENT = DescentParams()
REROUTING = ReroutingParams()
CLIQUE_ROUTING = CliqueRoutingParams()
PRICED_FIT = PricedFitParams()
POOLS = PoolParams()
EJECTION = EjectionParams()
SKYLINE = SkylineParams()
ROUTE_THEN_PACK = RouteThenPackParams()
WAVELENGTHS = WavelengthParams()
SELECTION = SelectionParams()
ANNEALING = AnnealingParams()
