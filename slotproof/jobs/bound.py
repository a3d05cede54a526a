"""What the command `bound` does: find a certificate or read one, and replay it."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial

from attrs import evolve

from slotproof.base.errors import InputError, SolverError
from slotproof.base.files import PathLike
from slotproof.base.installation import require_solvers
from slotproof.base.results import Progress
from slotproof.jobs.files import as_claims
from slotproof.jobs.live.bounding import LimitedBound, bound_within_limit
from slotproof.judge.case import Inputs, case_of
from slotproof.judge.verdicts import Question, judge, judge_claim
from slotproof_verify.certificates import Certificate, Prices
from slotproof_verify.model import Instance
from slotproof_verify.objectives import default_order
from slotproof_verify.remarks import require_pairable
from slotproof_verify.verdict import BoundVerdict, Objective, PricesVerdict, objective_of


def certified_bound(
    inputs: Inputs,
    *,
    time_limit: float | None,
    keep_routes: bool,
    allow_blocked: bool,
    minimise: tuple[str, ...],
    on_progress: Callable[[Progress], None] | None,
) -> BoundVerdict | PricesVerdict:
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
        minimise=minimise or None,
    )
    verdict = judge_claim(inputs, certificate)
    if not verdict.accepted and not verdict.undecided:
        raise SolverError(f"the checker refused the certificate: {verdict.error}")
    if verdict.infeasible:
        require_pairable(inputs.instance)
    return verdict


def saved_bound(inputs: Inputs, path: PathLike, minimise: tuple[str, ...]) -> BoundVerdict | PricesVerdict:
    """The replay of a file's bound on the first objective or, if none is named, of any that the file has."""
    if minimise:
        return judge_claim(inputs, _claim_on(minimise[0], path))
    claims = as_claims(path)
    usual = default_order(inputs.instance)[0]
    return judge_claim(inputs, next((claim for claim in claims if objective_of(claim) == usual), claims[0]))


def limited_bound(
    inputs: Inputs, limit: int, saved: PathLike | None, time_limit: float | None
) -> LimitedBound:
    """The bound on the span within a limit on changes, from a saved certificate or else from a search."""
    return bound_within_limit(inputs, limit, partial(_on_span, saved=saved, time_limit=time_limit))


def _on_span(instance: Instance, saved: PathLike | None, time_limit: float | None) -> Certificate:
    if saved is None:
        require_solvers("finding a bound")
        from slotproof.jobs.solve import bound

        claim: Certificate | Prices = bound(instance, time_limit=time_limit, minimise="span")
    else:
        claim = _claim_on("span", saved)
    assert isinstance(claim, Certificate)
    return claim


def _claim_on(objective: str, path: PathLike) -> Certificate | Prices:
    for claim in as_claims(path):
        if objective_of(claim) == objective:
            return claim
    remedy = f"Make one with `slotproof bound --minimise {objective}`."
    raise InputError(f"it holds no bound on {objective}", remedy, str(path))


def objective_beside(replay: BoundVerdict | PricesVerdict, inputs: Inputs) -> Objective:
    """The objective that was bounded, with the value of the plan among the inputs if there is one."""
    claim = replay.certificate
    name = objective_of(claim)
    least = replay.lower_bound
    alone = Objective(name, None, None if least is None else Fraction(least))
    if inputs.plan is None or not replay.accepted:
        return alone
    allow_blocked = claim.carried_only or name == "blocked"
    question = Question(allow_blocked=allow_blocked, keep_routes=claim.keep_routes, minimise=(name,))
    plan = evolve(inputs.plan, certificate=None, prices=()).with_claims([claim])
    return evolve(judge(case_of(evolve(inputs, plan=plan)), question).objective, bound=alone.bound)
