"""A solver's result, judged again by all that its files say, where that is more than the solver knew."""

from attrs import evolve

from slotproof.base.errors import SolverError
from slotproof.base.results import Result, Status, status_of
from slotproof.judge.case import Case
from slotproof.judge.verdicts import Question, as_read
from slotproof_verify.verdict import Verdict


def rejudged(result: Result, case: Case, *, keep_routes: bool) -> Result:
    """The result with the plan of the case, which loses each certificate that does not apply there.

    Raises:
        SolverError: The plan breaks a rule, which is a bug.
    """
    counts_traffic = result.verdict is not None and result.verdict.carried_traffic is not None
    question = Question(
        allow_blocked=counts_traffic or bool(case.plan.blocked),
        keep_routes=keep_routes,
        minimise=result.verdict.minimise if result.verdict is not None else (),
    )
    verdict = as_read(case, question)
    bounded = {objective for objective, _ in verdict.price_bounds}
    applying = evolve(
        case.plan,
        certificate=None if verdict.lower_bound is None else case.plan.certificate,
        prices=[each for each in case.plan.prices if each.objective in bounded],
    )
    if applying.certificate is not case.plan.certificate or applying.prices != case.plan.prices:
        case = evolve(case, plan=applying)
        verdict = as_read(case, question)
    if verdict.violations:
        raise SolverError(f"the checker refused the finished plan: {verdict.violations[0].message}")
    return with_verdict(evolve(result, plan=case.plan, certificate=case.plan.certificate), verdict)


def with_verdict(result: Result, verdict: Verdict) -> Result:
    """The result with another verdict on its plan, and the status that follows from it."""
    status: Status
    if not verdict.valid:
        status = "infeasible" if result.infeasibility else "undecided"
    elif result.status == "partial" or verdict.objective.name == "blocked":
        status = status_of(verdict)
    else:
        # The demands that are blocked, if any, were never the solver's to carry.
        status = "optimal" if verdict.objective.optimal else "feasible"
    return evolve(result, status=status, verdict=verdict, undecided=verdict.undecided)
