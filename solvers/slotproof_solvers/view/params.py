"""The tuning numbers for finding routes, conflicts and free slots."""

from attrs import frozen


@frozen
class RoutingParams:
    """The searches for one demand's routes.

    Attributes:
        most_parallel_choices: A listed route with more ways through parallel links gets a sample of them.
        visits_per_path: How often the search under `via` may enter an arc. Each limit is tried in turn,
            until one finds a path.
        negotiation_rounds: The rounds of rerouting that a group of disjoint demands gets.
        many_demands: With more demands than this, routes are searched for sparingly. A starting plan's are
            taken as they are, and a demand with `via` or `avoid` gets one search a round.
        tie_break: What the longest arc adds to its price, so that routes stay short where links are free.
        km_weight: The same in a sparing search, as a share of the mean price, since a shorter route may be
            narrower.
    """

    most_parallel_choices: int = 64
    visits_per_path: tuple[int, ...] = (2, 16, 128)
    negotiation_rounds: int = 24
    many_demands: int = 2_500
    tie_break: float = 1e-9
    km_weight: float = 0.3


@frozen
class AllPairsParams:
    """Routing all free demands at once.

    Attributes:
        most_nodes: In a larger network, each demand is routed by itself.
        km_weights: What an arc of mean length adds to its price, as a share of the mean price. Each is tried.
        jitter: The spread of the log-normal factor by which those vary from call to call.
        least_length: What every arc adds, likewise, so that none is free.
    """

    most_nodes: int = 300
    km_weights: tuple[float, ...] = (0.01, 0.2, 0.8, 3.0)
    jitter: float = 0.5
    least_length: float = 1e-6


@frozen
class MeshParams:
    """The largest mesh for the kernels that find routes themselves.

    Attributes:
        most_nodes: They keep the distance between every two.
        most_cells: Tasks times nodes, since they keep room for a path through every node for each task.
    """

    most_nodes: int = 1_500
    most_cells: int = 30_000_000


@frozen
class ConflictParams:
    """The largest conflict graph that is built for cliques.

    Attributes:
        most_modes: In all of its groups.
        most_free_tasks: With more tasks, only those with listed routes take part.
        few_paths: A free task takes part if it has no more paths than this.
    """

    most_modes: int = 6_000
    most_free_tasks: int = 2_000
    few_paths: int = 4


@frozen
class TimetableParams:
    """When first fit keeps busy slots as bits.

    Attributes:
        longest: The tasks, end to end, may take this long.
        near, far: Each unusable range must end by the first, or begin from the second.
    """

    longest: int = 1 << 20
    near: int = 1 << 18
    far: int = 1 << 21


@frozen
class WayParams:
    """Valuing ways, and finding cheap ones.

    Attributes:
        typical_hops: Of the short leg by which objectives are scaled.
        widest_range: Two ways of one task are taken to differ by no more than so many short legs. So an
            objective weighs this much less than the least step of the one before it.
        finest_grain: That step counts as at least this share of a short leg, so that floats hold the rest.
        least_weight: What a leg pays at least, as a share of a short one, so that rounding regenerates none.
        tie_weight: What a short leg pays for a sum that only breaks ties in the span or the traffic carried.
        exact_carriers: Of a need of more carriers than this, only the last so many are chosen exactly.
        most_nodes: In a larger network there is no table of legs, and each task is routed by itself.
        routes_searched: For a task that the table does not serve, beside the cheapest within each reach.
        km_share: What a route as long as a format's reach is taken to cost, as a share of a further leg.
        high_km_share: The factor on that for a second search, which finds a more direct route.
        clash_toll: What an arc of a partner costs, in units of the task's whole way.
    """

    typical_hops: int = 3
    widest_range: float = 100.0
    finest_grain: float = 1e-4
    least_weight: float = 1e-11
    tie_weight: float = 1e-6
    exact_carriers: int = 12
    most_nodes: int = 300
    routes_searched: int = 3
    km_share: float = 0.3
    high_km_share: float = 30.0
    clash_toll: float = 100.0


WAYS = WayParams()
TIMETABLE = TimetableParams()
ROUTING = RoutingParams()
ALL_PAIRS = AllPairsParams()
MESH = MeshParams()
CONFLICTS = ConflictParams()
