"""The tuning numbers of the methods `z3` and `cpsat`."""

from attrs import frozen


@frozen
class ExactParams:
    """The routes and the time that the general solvers get.

    Attributes:
        z3_routes: The most routes of a free demand.
        z3_share: Of the time. The rest is left for a bound that the checker can replay.
        cpsat_bound_share: Of the time, for the link weights that CP-SAT starts from.
        poll_seconds: How often the thread that waits for CP-SAT looks for Ctrl-C.
    """

    z3_routes: int = 64
    z3_share: float = 0.9
    cpsat_bound_share: float = 0.15
    poll_seconds: float = 0.02


EXACT = ExactParams()
