"""The tuning numbers of the bounds. None of them bears on what a certificate proves, only on which is found.

A *share* is a fraction of the time that is left when a stage begins.
"""

from attrs import frozen


@frozen
class BoundingParams:
    """How the time is divided among the kinds of bound.

    Attributes:
        link_weights_share: For link weights, where only a bound is sought.
        protection_share, units_share: For tolls and failures, and for link weights in units, likewise.
        after_compiling_share: For the linear program, if its first share went on waiting for the compiler.
        fruitless_turns: Turns of the proof search without a gain that end it. Each is twice the last.
        most_tasks_for_program: With more, a mesh gets its weights by flow balancing. Up to here a linear
            program is solved sooner than the compiled code is loaded.
    """

    link_weights_share: float = 0.8
    protection_share: float = 0.9
    units_share: float = 0.5
    after_compiling_share: float = 0.4
    fruitless_turns: int = 3
    most_tasks_for_program: int = 700


@frozen
class QuickParams:
    """The limits of the bounds that take one pass over the tasks.

    Attributes:
        few_tasks: Up to this many, free demands are searched for arcs that all their paths use.
        few_paths: A demand with more paths than this is taken to have no such arc.
        instants: With lifetimes, the busiest instants that are tried.
        most_partial_paths: The checker is asked to list the paths of a demand only below this many.
    """

    few_tasks: int = 300
    few_paths: int = 2
    instants: int = 3
    most_partial_paths: int = 50_000


@frozen
class ProgramParams:
    """What all linear programs over routes have in common.

    Attributes:
        tolerance: A flow or a reduced cost below this counts as 0.
        most_junctions: The junction rows that a program may gain.
        largest_junction: At a node with more arcs, only so many of the busiest are tried.
        junctions_per_node: The most that one round adds at a node.
        most_restricted: With more demands that have `via`, `avoid` or `max_km`, no junctions are added,
            since the checker then needs a slow search for each of them.
        even_share: Of the prices that guide a search, this share is the same for all links.
        rows_to_watch: A program with this many rows takes long enough to have to look out for Ctrl-C.
    """

    tolerance: float = 1e-7
    most_junctions: int = 200
    largest_junction: int = 9
    junctions_per_node: int = 2
    most_restricted: int = 200
    even_share: float = 0.1
    rows_to_watch: int = 2_500


@frozen
class LeastLoadParams:
    """The linear program that gives link weights.

    Attributes:
        most_rounds: Of column generation.
        warm_start_sharpness: The first pools have the routes that are cheap under exponential prices of
            each of these sharpnesses.
        warm_start_rounds: The rounds in which those prices settle.
        sample_per_second: A large program is first solved on a sample, of this many commodities for each
            second that it may take.
        smallest_sample, largest_sample: The limits of that size.
        sample_ratio: It is sampled only if it is at least this many times the size of its sample.
        whole_cost: The whole program is expected to take this many times as long as the sample did, for
            each commodity. It is not begun unless it is expected to end in time.
        least_seconds: A sample or a small program gets this long, however little time is left.
    """

    most_rounds: int = 200
    warm_start_sharpness: tuple[float, ...] = (2.0, 5.0)
    warm_start_rounds: int = 10
    sample_per_second: int = 1_800
    smallest_sample: int = 400
    largest_sample: int = 1_300
    sample_ratio: float = 2.0
    whole_cost: float = 1.0
    least_seconds: float = 0.3


@frozen
class ProtectionParams:
    """The linear program that gives tolls and weights under failures.

    Attributes:
        replay_cost: The checker is expected to take this many times as long as one round of pricing.
        most_for_replay: The largest share that is kept back for that.
        sample_per_second: A large program is solved on a sample, of this many protected bundles for each
            second that it may take.
        smallest_sample, largest_sample: The limits of that size.
        seconds_per_group: For finding and replaying its tolls. That time is not the sample's.
        fewest_to_sample, sample_ratio: A program is sampled only if it has so many protected bundles, and so
            many times its sample's.
        most_bundles: With more it is sampled even if few are protected, and from among so many.
        heavy: A bundle is always in a sample if it has this many times the load that a pick stands for.
        sample_sweeps: How often each bundle of a sample may be swapped for a better.
        sample_share: For the sample, where the tolls of all groups are still to be found.
        bundles_at_once: Whose tolls are found together.
        whole_cost: The whole program is expected to take this many times as long as the sample did, for
            each bundle. It is not begun unless it is expected to end in time.
        most_rounds: Of column generation.
        step: Routes are priced this share of the way from the best duals to the program's latest.
        few_routes: They are priced at the latest itself once no more than this share of flows gains one.
        near: Failures and junctions are added once the bound is within this share of the program's load.
        close: Within this share, no more routes are sought.
        overload: A junction is added if its load is this many times the program's.
        most_junctions, most_failures: That a program may gain.
        failures_per_round: The most that are added at once.
        dear_preference: A failure on the dearest link counts as hitting this much more load.
        shortfall_price: Of a demand or a backup that gets no route, in sizes of the widest.
        tie_break: What every link adds to its price, as a share of the highest.
        even_share: The same for a backup's first route, as a share of the mean.
        cheaper: A route is new only if it costs less than this share of the best known.
        most_walks: A search for one route ends after so many.
        largest_weight: In a certificate. It has many divisors, so that a simple fraction comes out exact.
        negligible: A failure whose weights are all below this share of the highest is left out.
    """

    replay_cost: float = 4.0
    most_for_replay: float = 0.4
    sample_per_second: int = 80
    smallest_sample: int = 80
    largest_sample: int = 400
    seconds_per_group: float = 0.0012
    fewest_to_sample: int = 300
    sample_ratio: float = 1.5
    most_bundles: int = 2_500
    heavy: float = 1.5
    sample_sweeps: int = 2
    sample_share: float = 0.7
    bundles_at_once: int = 100
    whole_cost: float = 0.7
    most_rounds: int = 300
    step: float = 0.5
    few_routes: float = 0.05
    near: float = 0.02
    close: float = 0.0005
    overload: float = 1.001
    most_junctions: int = 40
    most_failures: int = 24
    failures_per_round: int = 4
    dear_preference: float = 1.0
    shortfall_price: float = 100.0
    tie_break: float = 1e-9
    even_share: float = 0.5
    cheaper: float = 1 - 1e-6
    most_walks: int = 20_000
    largest_weight: int = 720_720_000
    negligible: float = 1e-4


@frozen
class SpreadingParams:
    """The linear program that spreads routes away from full links.

    Attributes:
        levels: The shares of the ceiling at which the price of a slot steps up.
        sharpness: The price at a share s of the ceiling is exp(sharpness * (s - 1)).
        least_price: What is added for a link, so that routes stay short where nothing is full.
        overload_price: Of a slot above the ceiling.
        busy: A junction is priced once its load passes this share of the ceiling.
        largest_junction: In arcs.
        most_rounds: Of column generation.
        least_gain: Rounds end once new routes could lower the cost by less than this share.
        rounds_share: Of the time, for the rounds after the first.
    """

    levels: tuple[float, ...] = (0, 0.45, 0.6, 0.7, 0.78, 0.85, 0.9, 0.94, 0.97, 1)
    sharpness: float = 10.0
    least_price: float = 0.01
    overload_price: float = 300.0
    busy: float = 0.8
    largest_junction: int = 5
    most_rounds: int = 12
    least_gain: float = 0.003
    rounds_share: float = 0.4


@frozen
class BalancingParams:
    """Flow balancing on a large mesh. Sharpness is how steeply a fibre's price rises with its load.

    Attributes:
        paths_per_pair: The paths that the flow between two nodes may use at once.
        most_rounds: Of raising prices and shifting flow.
        first_sharpness, sharpening, last_sharpness: It starts at the first, and each round multiplies it.
        least_price: A floor, from which a fibre that fills up late can still rise in time.
        rounds_per_extra_sweep: After so many rounds, each has one more sweep of shifting flow.
        smooth_sharpness, smooth_rounds: For the gentler prices that guide the wavelength search.
        warming_rounds: Those reach their sharpness over this many rounds.
        averaged_rounds: They are the mean of about this many of the last rounds.
        multiplier_rate, largest_multiplier: How fast and how far they rise on a fibre above the ceiling.
    """

    paths_per_pair: int = 8
    most_rounds: int = 120
    first_sharpness: float = 3.0
    sharpening: float = 1.2
    last_sharpness: float = 60.0
    least_price: float = 1e-6
    rounds_per_extra_sweep: int = 20
    smooth_sharpness: float = 12.0
    smooth_rounds: int = 70
    warming_rounds: int = 7
    averaged_rounds: int = 8
    multiplier_rate: float = 0.3
    largest_multiplier: float = 4.0


@frozen
class UnitsParams:
    """Link weights that count sizes in whole units.

    Attributes:
        most_units: The sizes of the widest tasks that are tried as the unit.
        most_in_a_span: Where more units than this fit in the bound, rounding down loses more than it gains.
    """

    most_units: int = 4
    most_in_a_span: int = 8


@frozen
class CarriedParams:
    """The linear program that bounds the traffic carried.

    Attributes:
        most_rounds: Of column generation.
        instants: With lifetimes, the busiest instants that are tried.
        packable: The share of the capacity that its advice fills, since no packing fills every slot.
        digits: Of the largest weight in the certificate.
    """

    most_rounds: int = 100
    instants: int = 3
    packable: float = 0.94
    digits: int = 9


@frozen
class CliqueParams:
    """The tabu search for a heavy clique.

    Attributes:
        moves_per_group, most_moves: Its length.
        restart_after: Moves without a gain, after which it begins again.
        restart_per_group: The same for each group, if that is fewer.
        tenure: A dropped group stays out for one to two times this many moves.
    """

    moves_per_group: int = 40
    most_moves: int = 12_000
    restart_after: int = 300
    restart_per_group: int = 3
    tenure: int = 7


@frozen
class WayProgramParams:
    """The linear program over whole ways.

    Attributes:
        most_rounds: Of column generation.
        closed_gap: It is solved once its value and its bound differ by this share.
        junction_gap: From this share on, junctions are looked for in every round.
        most_junctions: The junction rows that it may gain.
        first_cap: On a price, as a multiple of what a slot on one hop is worth, and likewise on a toll.
        cap_growth, most_raises: By what factor the caps rise while they bind, and how often.
        early_raises: So many may come as soon as junctions do, before the program is solved.
        raises_if_overfull: Rows that are still exceeded after so many raises suggest that not all tasks fit.
        most_commodities, sample: With more than the first, it is solved on a sample of the second.
        least_excess: Rows that are exceeded by less than this together count as kept.
        digits: Of the greatest price in a certificate.
        top_weight: The greatest of its link weights. It has many divisors, so simple fractions are exact.
    """

    most_rounds: int = 150
    closed_gap: float = 5e-5
    junction_gap: float = 0.02
    most_junctions: int = 40
    first_cap: float = 2.0
    cap_growth: float = 6.0
    most_raises: int = 4
    early_raises: int = 1
    raises_if_overfull: int = 2
    most_commodities: int = 1_000
    sample: int = 500
    least_excess: float = 1e-4
    digits: int = 8
    top_weight: int = 720_720


WAY_PROGRAM = WayProgramParams()
BOUNDING = BoundingParams()
QUICK = QuickParams()
PROGRAM = ProgramParams()
LEAST_LOAD = LeastLoadParams()
PROTECTION = ProtectionParams()
SPREADING = SpreadingParams()
BALANCING = BalancingParams()
UNITS = UnitsParams()
CARRIED = CarriedParams()
CLIQUE = CliqueParams()
