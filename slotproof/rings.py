"""The ring algorithms as functions. Each is `solve` with one method, so its result has passed the checker.

All take the same arguments, give the same result and raise the same error.

Args:
    instance: The instance, or the path of a file that holds it.
    time_limit: Seconds for all the work. The default is 10.

Returns:
    A `Result` with the plan and its certificate. Its `guarantee` states the proved ratio in words.

Raises:
    InputError: The function does not cover the instance. The message says why, and what to use.
"""

from typing import TYPE_CHECKING

from slotproof.base.files import PathLike
from slotproof.base.installation import needing_solvers
from slotproof.base.results import Result
from slotproof_verify.model import Instance

if TYPE_CHECKING:
    from slotproof.jobs.solve import solve
else:
    solve = needing_solvers("slotproof.jobs.solve", "solve")

__all__ = [
    "boxing",
    "halving",
    "paper",
    "ring3",
    "ring4",
    "ring5",
    "ring5_1_4",
    "ring_cut",
    "ring_order",
    "rsa3",
    "three_layers",
    "two_part",
    "two_phase",
    "z3",
]


def paper(instance: Instance | PathLike, *, time_limit: float | None = None) -> Result:
    """The paper's algorithm for this ring's size and routing. `Result.method` says which ran."""
    return solve(instance, method="paper", time_limit=time_limit)


def ring3(instance: Instance | PathLike, *, time_limit: float | None = None) -> Result:
    """The least span on 3 nodes with shortest routes (Lemma III.1)."""
    return solve(instance, method="ring3", time_limit=time_limit)


def ring4(instance: Instance | PathLike, *, time_limit: float | None = None) -> Result:
    """The least span on 4 nodes with shortest routes (Lemma III.2)."""
    return solve(instance, method="ring4", time_limit=time_limit)


def ring5(instance: Instance | PathLike, *, time_limit: float | None = None) -> Result:
    """Ratio 1.5 on 5 nodes with shortest routes (Lemma III.4)."""
    return solve(instance, method="ring5", time_limit=time_limit)


def ring5_1_4(instance: Instance | PathLike, *, time_limit: float | None = None) -> Result:
    """Ratio 1.4 on 5 nodes with shortest routes."""
    return solve(instance, method="ring5-1.4", time_limit=time_limit)


def two_part(instance: Instance | PathLike, *, time_limit: float | None = None) -> Result:
    """Ratio 2 on 6 or 7 nodes with shortest routes (Lemma III.5)."""
    return solve(instance, method="two-part", time_limit=time_limit)


def ring_order(instance: Instance | PathLike, *, time_limit: float | None = None) -> Result:
    """One list order for shortest routes: ratio 2 on 6 to 8 nodes, and 3 on 9 to 16."""
    return solve(instance, method="ring-order", time_limit=time_limit)


def ring_cut(instance: Instance | PathLike, *, time_limit: float | None = None) -> Result:
    """Cut, pack and stack, on fixed routes: ratio 3 up to 8 nodes, and 4 or, where it is met, 3.1 beyond."""
    return solve(instance, method="ring-cut", time_limit=time_limit)


def rsa3(instance: Instance | PathLike, *, time_limit: float | None = None) -> Result:
    """The least span on 3 nodes with free routes and one demand a pair (Lemma IV.1)."""
    return solve(instance, method="rsa3", time_limit=time_limit)


def two_phase(instance: Instance | PathLike, *, time_limit: float | None = None) -> Result:
    """Least-load routing, then assignment: ratio 1.5 up to 4 nodes, 2 up to 6, and as `ring_cut` beyond."""
    return solve(instance, method="two-phase", time_limit=time_limit)


def halving(instance: Instance | PathLike, *, time_limit: float | None = None) -> Result:
    """Ratio k - 1 on a chain of up to 2^k nodes, and k on such a ring, for k of 2 or more."""
    return solve(instance, method="halving", time_limit=time_limit)


def three_layers(instance: Instance | PathLike, *, time_limit: float | None = None) -> Result:
    """Ratio 3 on any chain and 4 on any ring, after Gergov."""
    return solve(instance, method="three-layers", time_limit=time_limit)


def boxing(instance: Instance | PathLike, *, time_limit: float | None = None) -> Result:
    """After Buchsbaum et al.: ratio 2.1 on a chain and 3.1 on a ring where met, and else at most 3 and 4."""
    return solve(instance, method="boxing", time_limit=time_limit)


def z3(instance: Instance | PathLike, *, time_limit: float | None = None) -> Result:
    """Exact search on any small network, ring or not. `Result.optimal` still needs a certificate."""
    return solve(instance, method="z3", time_limit=time_limit)
