"""The tuning numbers of the live search. They change how good a plan is, and never whether it is valid."""

from attrs import frozen


@frozen
class Preference:
    """What a position costs apart from the lightpaths that it evicts. One eviction costs about 1.

    Attributes:
        area: The price of the slots times hops that it takes, relative to the task's smallest route.
        height: The price of its end, relative to the ceiling.
    """

    area: float
    height: float


@frozen
class PhaseParams:
    """How the search shares out its time, and how long its chains are.

    Attributes:
        main_share: Of all the time, for carrying more and for a lower span. The rest is for tidying.
        offer_share: Of that, for bringing a shorter plan with too many changes within the limit.
        while_compiling_share: Of that, for chains while the annealing is being compiled.
        annealing_share: Of that, and of the search for fewer changes, for annealing. Chains get the rest.
        annealing_share_with_outages: The same, where some outages are allowed but not any number.
        chains_first_share: Of the annealing's, for chains that lower the span before it does.
        fit_all_share: Of the main time, for carrying every demand, where demands may be blocked instead.
        fewer_changes_share: Of the tidying, for fewer changes. The rest is for fewer outages.
        patience: A phase ends after this many moves without a gain,
        patience_per_task: and this many more for each task.
        long_chain: The moves in a first attempt to carry everything, or to lower the span.
        long_chain_growth: The factor by which each failed attempt makes the next longer.
        short_chain: The moves in a first attempt at fewer changes or outages.
        short_chain_growth: Likewise, for fewer changes.
        longest_chain: No attempt is allowed more moves than this.
        first_fit: How first fit chooses among free positions.
        quick_fit_from: With this many tasks to place, a first plan comes from the shared first fit. That
            tries fewer routes, and is many times quicker.
        route_stretch: A route found later is taken to be at most this many times as wide as the first.
        shunned_prices: The prices on old slots, of which each attempt at fewer outages draws one.
    """

    main_share: float = 0.8
    offer_share: float = 0.4
    while_compiling_share: float = 0.5
    annealing_share: float = 0.85
    annealing_share_with_outages: float = 0.75
    chains_first_share: float = 0.5
    fit_all_share: float = 0.25
    fewer_changes_share: float = 0.7
    patience: int = 300
    patience_per_task: int = 150
    long_chain: int = 100
    long_chain_growth: float = 1.3
    short_chain: int = 20
    short_chain_growth: float = 1.1
    longest_chain: int = 10**9
    first_fit: Preference = Preference(area=1e-4, height=1.0)
    quick_fit_from: int = 100
    route_stretch: int = 100
    shunned_prices: tuple[float, ...] = (0.3, 1, 3, 10)


@frozen
class FillingParams:
    """The annealing that carries as much as fits. Its energy is the traffic lost, in mean demands.

    Attributes:
        area_penalty: Added for each mean lightpath's worth of slots times hops in use.
        change_penalty: Added for each valid lightpath that is changed.
        temperature: The mean rise in energy that is accepted.
        chain: The most moves in one chain.
    """

    area_penalty: float = 0.2
    change_penalty: float = 0.02
    temperature: float = 0.05
    chain: int = 12


@frozen
class EjectionParams:
    """The prices that steer an ejection chain.

    Attributes:
        preference: What a position costs apart from evictions.
        least_home_price: The least surcharge for evicting a valid lightpath from its home.
        home_price_rise: Added to that surcharge each time that too many are away.
        home_price_decay: Its factor at each other move.
        own_home_price: The price of landing on one's own old slots, which takes an outage.
        noise: Each price is raised at random by up to this share.
        send_home_chance: While too many are away, the chance that a move sends one home.
        send_home_sample: The cheapest of up to this many is the one that is sent.
        evictions_per_route: A task gets a new route each time that it has evicted others this often.
        most_starts: Beyond so many starts, only those just above something held or unusable are priced.
    """

    preference: Preference = Preference(area=0.3, height=0.01)
    least_home_price: float = 0.5
    home_price_rise: float = 0.5
    home_price_decay: float = 0.98
    own_home_price: float = 0.02
    noise: float = 0.3
    send_home_chance: float = 0.5
    send_home_sample: int = 4
    evictions_per_route: int = 6
    most_starts: int = 1024


@frozen
class AnnealingParams:
    """The compiled annealing. Energies and prices are in units of a mean task's waiting.

    Attributes:
        temperature: The mean rise in energy that is accepted at first.
        cooling: The factor by which that falls over the whole budget.
        area_penalty: The energy of a mean task's slots times the prices of its arcs.
        idle_price: The price of an arc that carries nothing. The busiest costs 1 more,
        load_power: and that falls with this power of the load.
        least_hardness: What evicting the smallest task costs. The rest goes by its priced area.
        first_change_price, least_change_price, most_change_price: The energy of a change, and its range.
        change_price_step: The share by which that moves in each trial.
        excess_price: Added for each change beyond the limit. It must outweigh any task, or the annealing
            stays beyond the limit, where nothing is recorded.
        urging: Where all must fit, a task's waiting gets dearer by this with each trial that fails it.
        noise: Each price of an eviction is raised at random by up to this share.
        most_pushes: In a trial, up to so many tasks may evict others.
        most_pending: A trial ends once more tasks than this are evicted and not placed again.
        waiting_chance: That a trial begins with a task that waits.
        home_chance: That it sends its first task home, where that has one.
        narrow_chance: That a first task which waits looks at only one route and a few starts.
        most_buckets: Below this ceiling, starts are sorted by counting.
    """

    temperature: float = 0.05
    cooling: float = 0.2
    area_penalty: float = 0.15
    idle_price: float = 0.1
    load_power: float = 4
    least_hardness: float = 0.2
    first_change_price: float = 0.1
    least_change_price: float = 0.01
    most_change_price: float = 1.0
    change_price_step: float = 0.001
    excess_price: float = 30.0
    urging: float = 0.03
    noise: float = 0.5
    most_pushes: int = 3
    most_pending: int = 6
    waiting_chance: float = 0.4
    home_chance: float = 0.3
    narrow_chance: float = 0.5
    most_buckets: int = 1 << 16


@frozen
class RoundParams:
    """How the annealing is cut into rounds, and those into runs of the kernel. A *step* is a chain's move.

    Attributes:
        fewest_tasks: With fewer, chains do well enough, and need no compiling.
        moves_per_step: So many moves of the kernel take about as long as a step, and count as one.
        moves_per_run: The clock is read after this many.
        steps_per_task: The length of a round.
        patience_per_task: A phase ends after this many steps without a gain.
        new_routes: Before each round, this many tasks get a new route.
        routing_share: Of the time that is left, a round may spend this on the tasks' first routes.
        seconds_per_task: No round begins with less time left, since that is about what it takes to set up.
    """

    fewest_tasks: int = 50
    moves_per_step: int = 20
    moves_per_run: int = 2_000
    steps_per_task: int = 4
    patience_per_task: int = 60
    new_routes: int = 100
    routing_share: float = 0.3
    seconds_per_task: float = 1e-4


@frozen
class PoolParams:
    """The routes that each task is tried on.

    Attributes:
        shortest_paths: It starts with this many of its shortest, and always keeps that many.
        most_routes: It has no more than this, unless they are all listed by its demand.
        congestion_price: A new route pays up to this many mean links more for the busiest link.
        congestion_power: That price falls with this power of a link's load.
        barred_price: It pays this many times the whole network's length for a link that it should keep off.
    """

    shortest_paths: int = 5
    most_routes: int = 16
    congestion_price: float = 6
    congestion_power: int = 4
    barred_price: float = 10


@frozen
class CycleParams:
    """The search for the fewest outages.

    Attributes:
        most_for_exact: It branches only if reductions leave no more moves than this.
        most_branches: It then tries this many cases at most.
    """

    most_for_exact: int = 60
    most_branches: int = 2_000


PHASES = PhaseParams()
FILLING = FillingParams()
EJECTION = EjectionParams()
ANNEALING = AnnealingParams()
ROUNDS = RoundParams()
POOLS = PoolParams()
CYCLES = CycleParams()
