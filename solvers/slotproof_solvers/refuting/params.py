"""The tuning numbers of the search for proofs. Work is counted in units of about a microsecond."""

from attrs import frozen


@frozen
class ProofParams:
    """When a proof is looked for, and with how much work.

    Attributes:
        work_per_effort: The work of a turn of effort 1.
        few_tasks, most_tasks: Between the two, the work falls with the chance of success. Beyond, none is
            tried.
        most_modes_to_weigh: With more modes in all, no demand weights are tried.
        most_tasks_to_select: With more, the most traffic is not looked for set by set. The checker takes no
            more demands in the refutations of such a bound.
        most_suspects: The groups that are looked at alone, since they seem unable to run at all.
        deepest_stack: A search can refute a horizon only if about so many tasks, end to end, fill it.
        time_share: Of the time that is left. The rest is for the checker, which replays a proof when it is
            offered and again at the end.
    """

    work_per_effort: int = 200_000
    few_tasks: int = 150
    most_tasks: int = 1_000
    most_modes_to_weigh: int = 400
    most_tasks_to_select: int = 16
    most_suspects: int = 3
    deepest_stack: int = 16
    time_share: float = 0.85


@frozen
class RefuterParams:
    """Which questions are put to the search. A share is of the work that the earlier stages leave.

    Attributes:
        listing_share: For listing every mode of the tasks.
        weighing_share, fixed_weighing_share: For demand weights, with a choice of routes and without.
        routing_share: For refuting horizons by their routings alone.
        descending_share: For finding shorter schedules. The rest refutes horizons from the bound up.
        leap_share: For one question that skips horizons, since it may well fail.
        first_stride: The first such question climbs by the gap divided by this.
        first_subset, largest_subset: The tasks that the search orders, at first and at most.
        subset_growth: The subset grows by one task, and one more for every so many that it has.
        most_options_to_route: With more modes in all, routings are not refuted by themselves.
    """

    listing_share: float = 0.5
    weighing_share: float = 0.15
    fixed_weighing_share: float = 0.5
    routing_share: float = 0.7
    descending_share: float = 0.8
    leap_share: float = 0.5
    first_stride: int = 64
    first_subset: int = 20
    largest_subset: int = 80
    subset_growth: int = 8
    most_options_to_route: int = 1_500


@frozen
class CoreParams:
    """Limits for links with several cores. The checker lists every choice of cores on every route.

    Attributes:
        most_tasks_to_order: With more tasks, cores are not branched on, and so no tasks are ordered.
        most_choices_to_list: Nor are they where a task has more choices of a route and cores.
        most_choices_to_weigh: With more modes times cores, no demand weights are tried.
        most_ways_to_fill: The users of a link are weighed against its cores only if they can fill those in
            so few ways.
    """

    most_tasks_to_order: int = 30
    most_choices_to_list: int = 5_000
    most_choices_to_weigh: int = 100
    most_ways_to_fill: int = 2_000


@frozen
class ListingParams:
    """Listing every mode of a task, which a proof must cover.

    Attributes:
        most_partial_paths: A task whose paths take more steps to list is left out.
        few_tasks, patience_for_few: With no more tasks than the first, that limit is higher by the second.
        most_misses: Where so many more tasks have too many paths than have few, the network is too large.
    """

    most_partial_paths: int = 1_000
    few_tasks: int = 3
    patience_for_few: int = 20
    most_misses: int = 10


@frozen
class BranchingParams:
    """How the search chooses its next branch, and what it propagates.

    Attributes:
        activity_growth: Each dead end counts this many times as much as the one before it.
        unsplit_worth: What a processor is worth as a branch where the fractional routing is sure of it. Half
            use adds 0.5.
        most_cliques: The heaviest maximal cliques whose windows are checked.
    """

    activity_growth: float = 1.02
    unsplit_worth: float = 0.3
    most_cliques: int = 40


@frozen
class DemandWeightParams:
    """The linear program for demand weights.

    Attributes:
        sets_per_round: The sets of tasks that each round adds as rows.
        most_states: The largest table of such sets. It is well within what the checker replays.
    """

    sets_per_round: int = 8
    most_states: int = 20_000


PROOFS = ProofParams()
REFUTER = RefuterParams()
CORES = CoreParams()
LISTING = ListingParams()
BRANCHING = BranchingParams()
DEMAND_WEIGHTS = DemandWeightParams()


@frozen
class SettlingParams:
    """The search over every way to carry a few demands.

    Attributes:
        most_demands: With more, it is not tried.
        most_lightpaths, most_slots: With more to place, or more to place them in, it gives up.
        steps_per_work: The checker's steps that take as long as one unit of work.
        most_spans_below: How far below the best span it looks for one that an instant refutes.
        shares_of_the_gap: A better value is first looked for within the gap divided by each of these.
    """

    most_demands: int = 12
    most_lightpaths: int = 200
    most_slots: int = 20_000
    steps_per_work: int = 10
    most_spans_below: int = 8
    shares_of_the_gap: tuple[int, ...] = (1000, 16, 8, 4, 2, 1)


SETTLING = SettlingParams()
