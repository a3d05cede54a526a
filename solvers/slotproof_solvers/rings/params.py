"""The tuning numbers of the ring methods. None of them bears on a proved ratio."""

from attrs import frozen


@frozen
class RingParams:
    """The time for the stages that are not polynomial, and the sizes up to which each is tried.

    Attributes:
        time_share: Of the time that is left, for a stage that can be cut short.
        seconds_without_limit: Such a stage ends after this long where the job has no time limit.
        seconds_per_task: Replaying the bound and running the packer cannot be cut short, so the routing
            leaves them this much.
        most_arcs, most_cells: The largest ring and the largest table for routing by dynamic programming.
        most_groups: On more groups of alike demands, neither HiGHS nor Z3 finishes an exact routing, and
            both are slow to stop.
        freed_groups: Most groups can stay as the linear program routes them. So many are set free, in turn,
            to make up for rounding.
        freed_share: Of the time, for each of those tries.
    """

    time_share: float = 0.7
    seconds_without_limit: float = 30.0
    seconds_per_task: float = 1e-4
    most_arcs: int = 64
    most_cells: int = 20_000
    most_groups: int = 2_000
    freed_groups: tuple[int, ...] = (100, 400)
    freed_share: float = 0.5


RINGS = RingParams()
