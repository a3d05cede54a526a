"""From a finished job to a result, with only what the checker accepts."""

import time
from contextlib import suppress
from fractions import Fraction
from functools import partial

from attrs import evolve

from slotproof.base.errors import SolverError
from slotproof.base.results import Result, Status
from slotproof.judge.case import modelled
from slotproof.judge.verdicts import plain_most_carried, plain_replay, plain_verdict
from slotproof_solvers.bounds import best as best_bound
from slotproof_solvers.job import Budget, Job
from slotproof_solvers.methods import METHODS
from slotproof_solvers.view.disjoint import clashing_groups
from slotproof_solvers.view.routes import to_workload
from slotproof_solvers.view.scheduling import Schedule, to_plan, to_schedule
from slotproof_verify.bounds.link_weights import traffic
from slotproof_verify.bounds.replay import OutOfStepsError, RejectedError
from slotproof_verify.certificates import Certificate, MostCarried
from slotproof_verify.model import Instance
from slotproof_verify.plan import Plan
from slotproof_verify.scope import narrowed
from slotproof_verify.traffic import with_traffic
from slotproof_verify.unmodelled import Unmodelled
from slotproof_verify.verdict import Verdict

SEARCHING = ("auto", "search")
MOST_NAMED = 4
OVERRUN_SECONDS, OVERRUN_SHARE = 1.0, 0.1
"""The time limit counts as passed only beyond both."""


def replay_carried(instance: Instance, certificate: MostCarried) -> Fraction | None:
    """Replay a bound on the traffic carried, whatever it claims. None if it proves nothing."""
    with suppress(RejectedError, OutOfStepsError):
        return plain_most_carried(instance, evolve(certificate, at_most=sum(traffic(instance))))
    return None


def checked_result(
    instance: Instance, job: Job, fields: tuple[Unmodelled, ...], keep_routes: bool, began: float
) -> Result:
    """Build the job's best plan, have the checker judge it with its certificate, and report both.

    Args:
        instance: As it was given, before any narrowing to a plan's routes.
        job: Its work is done.
        fields: The unmodelled fields that narrow or widen what is allowed. Beside one that widens, no bound
            is given.
        keep_routes: Whether the bound holds only for the plan's own routes.
        began: When the work began, by `time.monotonic`.

    Raises:
        SolverError: The checker refused the plan or the certificate.
    """
    widening = tuple(str(field) for field in fields if field.widens)
    certificate = None
    if job.bound and not widening:
        certificate = evolve(job.bound.certificate, keep_routes=keep_routes)
    infeasibility = certificate if job.infeasible else None

    plan = None
    if job.schedule is not None:
        plan = evolve(to_plan(job.workload, job.schedule), certificate=certificate)
    elif job.allow_blocked and job.partial is not None:
        plan = _partial_plan(job, job.partial, keep_routes=keep_routes, certified=not widening)
        certificate = plan.certificate

    verdict = None
    status: Status = "infeasible" if infeasibility else "undecided"
    if plan is not None:
        plan, verdict = _judged(instance, plan, job, fields, keep_routes)
        if verdict.valid:
            status = "partial" if plan.blocked else "optimal" if verdict.optimal else "feasible"
        job.notes += [f"no bound is certified, since {sentence}" for sentence in widening]
    if job.schedule is None:
        job.notes += _notes_on_disjointness(job)

    guarantee = job.guarantee if job.schedule is not None and not fields else None
    if guarantee and keep_routes:
        guarantee += ", only for the plan's own routes"
    return Result(
        status=status,
        plan=plan,
        verdict=verdict,
        certificate=certificate,
        infeasibility=infeasibility,
        method=job.method,
        guarantee=guarantee,
        notes=tuple(dict.fromkeys(job.notes)),
        seconds=time.monotonic() - began,
        interrupted=job.budget.stop.is_set(),
        undecided=widening if verdict is None else verdict.undecided,
    )


def _judged(
    instance: Instance, plan: Plan, job: Job, fields: tuple[Unmodelled, ...], keep_routes: bool
) -> tuple[Plan, Verdict]:
    """Hold a plan to the model, and then let the unmodelled fields cast their doubts on it."""
    scope = {"allow_blocked": job.allow_blocked, "keep_routes": keep_routes}
    verdict = plain_verdict(modelled(instance), plan, **scope)
    if not verdict.holds:
        reasons = [violation.message for violation in verdict.violations[:3]] or [str(verdict.bound)]
        raise SolverError(f"the checker refused the result of method {job.method}: {'; '.join(reasons)}")
    if fields or instance.unmodelled:
        plan = evolve(plan, unmodelled=fields)
        verdict = plain_verdict(instance, plan, **scope)
    if job.allow_blocked:
        verdict = with_traffic(verdict, instance, plan)
    return plan, verdict


def _partial_plan(job: Job, schedule: Schedule, *, keep_routes: bool, certified: bool) -> Plan:
    """Build the plan of the demands that fit, with bounds on their span and on the traffic if `certified`."""
    plan, certificate = _tightened(job, to_plan(job.workload, schedule))
    if not certified:
        return plan
    if certificate is not None:
        certificate = evolve(certificate, keep_routes=keep_routes, carried_only=True)
    # Without weights, it says that no more is carried than has a route.
    job.offer_most_carried(MostCarried(0, ()))
    return evolve(plan, certificate=certificate, most_carried=job.most_carried)


def out_of_time(method: str, began: float, budget: Budget) -> Result:
    """The result of a run that ended before every demand had a first route."""
    return Result(
        status="undecided",
        plan=None,
        verdict=None,
        certificate=None,
        infeasibility=None,
        method=method,
        guarantee=None,
        notes=("the time ended before every demand had a route",),
        seconds=time.monotonic() - began,
        interrupted=budget.stop.is_set(),
    )


def with_overrun(result: Result, seconds: float, limit: float) -> Result:
    """Add a note to the result if the work took markedly longer than its limit."""
    if seconds <= limit + max(OVERRUN_SECONDS, OVERRUN_SHARE * limit):
        return result
    note = "the time limit was passed, since a first plan and the checker's work on it cannot be cut short"
    return evolve(result, notes=tuple(dict.fromkeys([*result.notes, note])))


def _notes_on_disjointness(job: Job) -> list[str]:
    """A note on the first demands for which no disjoint routes are known."""
    tasks, carried = job.workload.tasks, job.partial
    for group in clashing_groups(job.workload):
        if not (carried and all(carried[j] for j in group)):
            names = [tasks[j].demand.id for j in group[:MOST_NAMED]]
            if len(group) > MOST_NAMED:
                names.append("others")
            return [f"no disjoint routes were found for {', '.join(names[:-1])} and {names[-1]}"]
    return []


def _tightened(job: Job, plan: Plan) -> tuple[Plan, Certificate | None]:
    """Spend the time that is left on the span of the demands that fit, and bound it."""
    if not plan.lightpaths:
        return plan, None
    carried = narrowed(job.workload.instance, plan, keep_routes=False, carried_only=True)
    part = Job(to_workload(carried, plan), partial(plain_replay, carried), job.budget, job.seed, job.workers)
    part.offer(to_schedule(part.workload, plan))
    if job.method in SEARCHING:
        METHODS[job.method].run(part)
    else:
        best_bound.run(part)
    assert part.schedule is not None
    tightened = evolve(to_plan(part.workload, part.schedule), blocked=plan.blocked)
    return tightened, part.bound.certificate if part.bound else None
