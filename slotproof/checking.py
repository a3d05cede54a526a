"""`check` and `check_certificate`: the checker behind the front door. No solver is loaded."""

from attrs import evolve

from slotproof.arguments import loaded, require_amount, require_whole
from slotproof.files import PathLike
from slotproof_verify import checker
from slotproof_verify.certificates import Certificate
from slotproof_verify.model import Instance
from slotproof_verify.plan import Plan
from slotproof_verify.values import Number, exact
from slotproof_verify.verdict import BoundVerdict, Verdict


def check(
    instance: Instance | Plan | PathLike | None,
    plan: Plan | PathLike | None = None,
    *,
    certificate: Certificate | PathLike | None = None,
    allow_blocked: bool = False,
    keep_routes: bool = False,
    max_span: int | None = None,
    max_gap: Number | None = None,
    require_optimal: bool = False,
) -> Verdict:
    """Judge a plan. `check(plan)` judges what a plan alone shows, and says what it could not check.

    `certificate` takes the place of any in the plan. `max_span`, `max_gap` (in percent) and
    `require_optimal` are gates: a valid plan that fails one gives a verdict that does not hold.
    """
    require_whole("max_span", max_span, 0)
    require_amount("max_gap", max_gap, positive=False)
    first, second = (None, instance) if plan is None else (instance, plan)
    problem = None if first is None else loaded(first, Instance)
    answer = loaded(second, Plan)
    if certificate is not None:
        answer = evolve(answer, certificate=loaded(certificate, Certificate))
    verdict = checker.check(problem, answer, allow_blocked=allow_blocked, keep_routes=keep_routes)
    return checker.gated(verdict, max_span, None if max_gap is None else exact(max_gap), require_optimal)


def check_certificate(
    instance: Instance | PathLike, certificate: Certificate | PathLike, plan: Plan | PathLike | None = None
) -> BoundVerdict:
    """Replay a certificate on its own. One that is scoped to a plan's routes or demands needs that plan."""
    scope = None if plan is None else loaded(plan, Plan)
    return checker.check_certificate(loaded(instance, Instance), loaded(certificate, Certificate), scope)
