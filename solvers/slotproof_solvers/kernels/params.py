"""The tuning numbers inside the kernels. They are named tuples, which numba compiles in as constants."""

from typing import NamedTuple


class SkylineMemoryParams(NamedTuple):
    """The memory of the skyline search.

    Attributes:
        rows_per_task: The depths of the stack that are kept. Beyond those, the oldest are written over.
        most_cells: The most that this may come to, as depths times tasks.
        most_nogoods, most_entries: The room for nogoods, and for the floors in all of them.
        nearly_full: At a restart, nogoods are forgotten if they fill this share of either.
    """

    rows_per_task: int = 8
    most_cells: int = 3_000_000
    most_nogoods: int = 36_000
    most_entries: int = 2_400_000
    nearly_full: float = 0.9


class SkylineFitParams(NamedTuple):
    """The weights by which the skyline search rates a task. They were tuned on rings, for the least waste.

    Attributes:
        urgent: For covering the processors that have least to spare.
        long, short, wide: For keeping the short and narrow tasks, which can fill gaps later.
        against_wall, between_walls: For an end that touches a higher part of the skyline, and for both ends.
        level_top, uneven_top: For ending level with such a part, and for each step away from that.
        spare_share, spare_widths: Urgency falls by e over this share of the time that is left, plus this
            much of the widest task.
    """

    urgent: float = 2.4
    long: float = 1.2
    short: float = -0.6
    wide: float = 1.4
    against_wall: float = 1.5
    between_walls: float = -0.5
    level_top: float = 1.6
    uneven_top: float = -1.2
    spare_share: float = 0.035
    spare_widths: float = 0.12


class RerouteParams(NamedTuple):
    """Rerouting until no load passes a ceiling. A sweep reroutes each task about once.

    Attributes:
        settling_sweeps: Before a routing is accepted. By then the noise has faded, and no route is
            needlessly long.
        noise, fading: The most that a cost is raised at random, as a share, and its factor for each sweep.
        multiplier_growth, multiplier_decay: The share that a core's price for overload gains in a sweep
            while it is overloaded, and its factor otherwise.
        largest_multiplier: Where that growth stops.
        repair_every, repair_steps: A tabu search of so many steps comes after so many sweeps.
        tenure: In it, a task that moved stays for up to this many steps.
        overload: In it, a slot of overload costs this much, and a full one 1.
        wandering: The noise on its moves that gain nothing, in overloads of the mean duration.
    """

    settling_sweeps: int = 40
    noise: float = 0.3
    fading: float = 0.96
    multiplier_growth: float = 0.1
    multiplier_decay: float = 0.99
    largest_multiplier: float = 1e12
    repair_every: int = 40
    repair_steps: int = 400
    tenure: int = 8
    overload: float = 30.0
    wandering: float = 2.0


class GroupRoutingParams(NamedTuple):
    """Rerouting a group of tasks.

    Attributes:
        trials, searches: The sets of routes that a move tries, and how many of those are sought anew.
        whole_group_share: Of the trials, those that change every route of the group, and not just one.
        nearly_best: A route that costs no more than this many times the best is worth keeping in the pool.
        km_weight: The most that a search adds for an arc of mean length, in floor prices.
        path_noise: The most by which a search raises an arc's price at random, as a share.
    """

    trials: int = 6
    searches: int = 1
    whole_group_share: float = 0.5
    nearly_best: float = 1.3
    km_weight: float = 6.0
    path_noise: float = 4.0


class HeavyCliqueParams(NamedTuple):
    """The tabu search for heavy cliques.

    Attributes:
        fresh_share, updating_share: The searches that start from a greedy clique and from a kept one.
        candidates: The tasks that are compared for each place in a greedy clique.
        patience: Steps without a heavier clique that end a search.
        alike: A clique that holds this many of another's 64 witnesses takes its place.
        tenure: A task that left stays out for this many steps, or up to twice as many.
    """

    fresh_share: float = 0.45
    updating_share: float = 0.4
    candidates: int = 24
    patience: int = 60
    alike: int = 60
    tenure: int = 5


GROUP_ROUTING = GroupRoutingParams()
HEAVY_CLIQUES = HeavyCliqueParams()
SKYLINE_MEMORY = SkylineMemoryParams()
SKYLINE_FIT = SkylineFitParams()
REROUTE = RerouteParams()
