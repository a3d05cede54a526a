"""From a finished job to a result, with only what the checker accepts."""

import time
from contextlib import suppress
from fractions import Fraction
from functools import partial

from attrs import evolve

from slotproof.base.errors import SolverError
from slotproof.base.results import Result, Status
from slotproof.judge.case import modelled
from slotproof_solvers.bounds import best as best_bound
from slotproof_solvers.job import Budget, Job
from slotproof_solvers.methods import METHODS
from slotproof_solvers.view.disjoint import clashing_groups
from slotproof_solvers.view.routes import to_workload
from slotproof_solvers.view.scheduling import to_plan, to_schedule
from slotproof_verify import checker
from slotproof_verify.bounds.link_weights import traffic
from slotproof_verify.bounds.replay import OutOfStepsError, RejectedError
from slotproof_verify.certificates import Certificate, MostCarried
from slotproof_verify.model import Instance
from slotproof_verify.plan import Plan
from slotproof_verify.scope import narrowed
from slotproof_verify.traffic import with_traffic
from slotproof_verify.unmodelled import Unmodelled

SEARCHING = ("auto", "search")
MOST_NAMED = 4


def replay_carried(instance: Instance, certificate: MostCarried) -> Fraction | None:
    """What its weights prove, whatever it claims."""
    with suppress(RejectedError, OutOfStepsError):
        return checker.carried_at_most(instance, evolve(certificate, at_most=sum(traffic(instance))))
    return None


def checked_result(
    instance: Instance, job: Job, fields: tuple[Unmodelled, ...], keep_routes: bool, began: float
) -> Result:
    plan = verdict = None
    widening = tuple(str(field) for field in fields if field.widens)
    certificate = (
        evolve(job.bound.certificate, keep_routes=keep_routes) if job.bound and not widening else None
    )
    infeasibility = certificate if job.infeasible else None
    status: Status = "infeasible" if infeasibility else "undecided"
    if job.schedule is not None:
        plan = to_plan(job.workload, job.schedule)
    elif job.allow_blocked and job.partial is not None:
        plan, certificate = _carried_part(job, to_plan(job.workload, job.partial))
        certificate = certificate and evolve(certificate, keep_routes=keep_routes, carried_only=True)
        if not widening:
            # Without weights, it says that no more is carried than has a route.
            job.offer_most_carried(MostCarried(0, ()))
            plan = evolve(plan, most_carried=job.most_carried)
    if plan is not None:
        certificate = None if widening else certificate
        plan = evolve(plan, certificate=certificate)
        verdict = checker.check(
            modelled(instance), plan, allow_blocked=job.allow_blocked, keep_routes=keep_routes
        )
        if not verdict.holds:
            reasons = [violation.message for violation in verdict.violations[:3]] or [str(verdict.bound)]
            raise SolverError(f"the checker refused the result of method {job.method}: {'; '.join(reasons)}")
        if fields or instance.unmodelled:
            plan = evolve(plan, unmodelled=fields)
            verdict = checker.check(instance, plan, allow_blocked=job.allow_blocked, keep_routes=keep_routes)
        if job.allow_blocked:
            verdict = with_traffic(verdict, instance, plan)
        if verdict.valid:
            status = "partial" if plan.blocked else "optimal" if verdict.optimal else "feasible"
        job.notes += [f"no bound is certified, since {sentence}" for sentence in widening]
    if job.schedule is None:
        job.notes += _unpaired(job)
    guarantee = job.guarantee if job.schedule is not None and not fields else None
    return Result(
        status=status,
        plan=plan,
        verdict=verdict,
        certificate=certificate,
        infeasibility=infeasibility,
        method=job.method,
        guarantee=f"{guarantee}, only for the plan's own routes" if guarantee and keep_routes else guarantee,
        notes=tuple(dict.fromkeys(job.notes)),
        seconds=time.monotonic() - began,
        interrupted=job.budget.stop.is_set(),
        undecided=widening if verdict is None else verdict.undecided,
    )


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
    """With the reason, if the work passed its limit by more than a second and more than a tenth."""
    if seconds <= limit + max(1, limit / 10):
        return result
    note = "the time limit was passed, since a first plan and the checker's work on it cannot be cut short"
    return evolve(result, notes=tuple(dict.fromkeys([*result.notes, note])))


def _unpaired(job: Job) -> list[str]:
    """A note on the first demands for which no disjoint routes are known."""
    tasks, carried = job.workload.tasks, job.partial
    for group in clashing_groups(job.workload):
        if not (carried and all(carried[j] for j in group)):
            names = [tasks[j].demand.id for j in group[:MOST_NAMED]] + ["others"] * (len(group) > MOST_NAMED)
            return [f"no disjoint routes were found for {', '.join(names[:-1])} and {names[-1]}"]
    return []


def _carried_part(job: Job, plan: Plan) -> tuple[Plan, Certificate | None]:
    """Spend the time that is left on the span of the demands that fit, and bound it."""
    if not plan.lightpaths:
        return plan, None
    carried = narrowed(job.workload.instance, plan, keep_routes=False, carried_only=True)
    part = Job(
        to_workload(carried), partial(checker.check_certificate, carried), job.budget, job.seed, job.workers
    )
    part.offer(to_schedule(part.workload, plan))
    if job.method in SEARCHING:
        METHODS[job.method].load()(part)
    else:
        best_bound.run(part)
    assert part.schedule is not None
    tightened = evolve(to_plan(part.workload, part.schedule), blocked=plan.blocked)
    return tightened, part.bound.certificate if part.bound else None
