"""What the command `bound` does: find a certificate, and replay it."""

from collections.abc import Callable

from slotproof.base.errors import SolverError
from slotproof.base.installation import require_solvers
from slotproof.base.results import Progress
from slotproof.judge.case import Inputs
from slotproof.judge.verdicts import judge_certificate
from slotproof_verify.remarks import require_pairable
from slotproof_verify.verdict import BoundVerdict


def certified_bound(
    inputs: Inputs,
    *,
    time_limit: float | None,
    keep_routes: bool,
    allow_blocked: bool,
    on_progress: Callable[[Progress], None] | None,
) -> BoundVerdict:
    """The replay of what `slotproof.bound` finds. It is accepted, unless the files leave it undecided."""
    require_solvers("finding a bound")
    from slotproof.jobs.solve import bound

    assert inputs.instance is not None
    certificate = bound(
        inputs.instance,
        inputs.plan,
        time_limit=time_limit,
        keep_routes=keep_routes,
        allow_blocked=allow_blocked,
        on_progress=on_progress,
    )
    verdict = judge_certificate(inputs, certificate)
    if not verdict.accepted and not verdict.undecided:
        raise SolverError(f"the checker refused the certificate: {verdict.error}")
    if verdict.infeasible:
        require_pairable(inputs.instance)
    return verdict
