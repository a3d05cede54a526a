"""From a finished job to a result, with only what the checker accepts."""

import time
from contextlib import suppress
from fractions import Fraction
from functools import partial

from attrs import evolve

from slotproof.base.errors import SolverError
from slotproof.base.results import Result, Status, status_of
from slotproof.judge.case import modelled
from slotproof.judge.verdicts import plain_most_carried, plain_prices, plain_replay, plain_verdict
from slotproof_solvers import priorities
from slotproof_solvers.bounds import best as best_bound
from slotproof_solvers.job import Budget, Job
from slotproof_solvers.methods import METHODS
from slotproof_solvers.view.disjoint import clashing_groups
from slotproof_solvers.view.routes import to_workload
from slotproof_solvers.view.scheduling import to_schedule
from slotproof_verify.bounds.link_weights import traffic
from slotproof_verify.bounds.replay import OutOfStepsError, RejectedError
from slotproof_verify.certificates import MostCarried, Prices
from slotproof_verify.model import Instance
from slotproof_verify.plan import Plan
from slotproof_verify.scope import narrowed
from slotproof_verify.traffic import with_traffic
from slotproof_verify.unmodelled import Unmodelled
from slotproof_verify.verdict import Verdict

UNASKED_SHARE = 0.2
"""Of the time that is left, for the span of what is carried where only the blocked demands count."""
MOST_NAMED = 4
OVERRUN_SECONDS, OVERRUN_SHARE = 1.0, 0.1
"""The time limit counts as passed only beyond both."""


def replay_carried(instance: Instance, certificate: MostCarried) -> Fraction | None:
    """Replay a bound on the traffic carried, whatever it claims. None if it proves nothing."""
    with suppress(RejectedError, OutOfStepsError):
        return plain_most_carried(instance, evolve(certificate, at_most=sum(traffic(instance))))
    return None


def checked_result(
    instance: Instance,
    job: Job,
    fields: tuple[Unmodelled, ...],
    keep_routes: bool,
    began: float,
    minimise: tuple[str, ...] = (),
) -> Result:
    """Build the job's best plan, have the checker judge it with its certificate, and report both.

    Args:
        instance: As it was given, before any narrowing to a plan's routes.
        job: Its work is done.
        fields: The unmodelled fields that narrow or widen what is allowed. Beside one that widens, no bound
            is given.
        keep_routes: Whether the bound holds only for the plan's own routes.
        began: When the work began, by `time.monotonic`.
        minimise: The objectives that the user named.

    Raises:
        SolverError: The checker refused the plan or the certificate.
    """
    widening = tuple(str(field) for field in fields if field.widens)
    certificate = None
    if job.bound and not widening:
        certificate = evolve(job.bound.certificate, keep_routes=keep_routes)
    infeasibility = certificate if job.infeasible else None

    plan = job.plan()
    if plan is not None and plan.blocked:
        plan = _partial_plan(job, plan, keep_routes=keep_routes, certified=not widening)
        certificate = plan.certificate
    elif plan is not None and not widening:
        plan = evolve(plan, certificate=certificate, prices=_prices(job, keep_routes=keep_routes))

    verdict = None
    status: Status = "infeasible" if infeasibility else "undecided"
    if plan is not None:
        plan, verdict = _judged(instance, plan, job, fields, keep_routes, minimise)
        if verdict.valid:
            status = status_of(verdict)
        job.notes += [f"no bound is certified, since {sentence}" for sentence in widening]
    if not job.carries_all:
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


def checked_plan(instance: Instance, plan: Plan) -> Plan:
    """Return a plan that may block demands, or raise `SolverError` if the checker refuses it."""
    if violations := plain_verdict(instance, plan, allow_blocked=True).violations:
        raise SolverError(f"the checker refused the finished plan: {violations[0].message}")
    return plan


def _prices(job: Job, *, keep_routes: bool, carried_only: bool = False) -> list[Prices]:
    """The job's bounds on objectives other than the span, each with its scope."""
    found = (job.prices[name].certificate for name in job.objectives if name in job.prices)
    return [evolve(each, keep_routes=keep_routes, carried_only=carried_only) for each in found]


def _judged(
    instance: Instance,
    plan: Plan,
    job: Job,
    fields: tuple[Unmodelled, ...],
    keep_routes: bool,
    minimise: tuple[str, ...],
) -> tuple[Plan, Verdict]:
    """Hold a plan to the model, and then let the unmodelled fields cast their doubts on it."""
    judge = partial(
        plain_verdict, allow_blocked=job.allow_blocked, keep_routes=keep_routes, minimise=minimise
    )
    verdict = judge(modelled(instance), plan)
    if not verdict.holds:
        reasons = [violation.message for violation in verdict.violations[:3]] or list(
            map(str, verdict.replays)
        )
        raise SolverError(f"the checker refused the result of method {job.method}: {'; '.join(reasons)}")
    if fields or instance.unmodelled:
        plan = evolve(plan, unmodelled=fields)
        verdict = judge(instance, plan)
    if job.allow_blocked:
        verdict = with_traffic(verdict, instance, plan)
    return plan, verdict


def _partial_plan(job: Job, plan: Plan, *, keep_routes: bool, certified: bool) -> Plan:
    """Finish the plan of the demands that fit. If `certified`, it gets bounds for those, and on what fits."""
    part = _tightened(job, plan) if plan.lightpaths else None
    if part is not None and (tightened := part.plan()) is not None:
        plan = evolve(tightened, blocked=plan.blocked)
    if not certified:
        return plan
    prices = [each for each in _prices(job, keep_routes=keep_routes) if each.objective == "blocked"]
    certificate = None
    if part is not None:
        prices += _prices(part, keep_routes=keep_routes, carried_only=True)
        if part.bound is not None:
            certificate = evolve(part.bound.certificate, keep_routes=keep_routes, carried_only=True)
    # Without weights, it says that no more is carried than has a route.
    job.offer_most_carried(MostCarried(0, ()))
    return evolve(plan, certificate=certificate, most_carried=job.most_carried, prices=prices)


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
    tasks, carried = job.workload.tasks, job.layout or job.partial
    for group in clashing_groups(job.workload):
        if not (carried and all(carried[j] for j in group)):
            names = [tasks[j].demand.id for j in group[:MOST_NAMED]]
            if len(group) > MOST_NAMED:
                names.append("others")
            return [f"no disjoint routes were found for {', '.join(names[:-1])} and {names[-1]}"]
    return []


def _tightened(job: Job, plan: Plan) -> Job:
    """Spend the time that is left on the objectives for the demands that fit, and bound them."""
    carried = narrowed(job.workload.instance, plan, keep_routes=False, carried_only=True)
    workload = to_workload(carried, plan)
    part = Job(
        evolve(workload, constraints=evolve(workload.constraints, cores=job.workload.constraints.cores)),
        partial(plain_replay, carried),
        job.budget,
        job.seed,
        job.workers,
        replay_prices=partial(plain_prices, carried),
        replay_on=job.replay_on,
        objectives=tuple(name for name in job.objectives if name != "blocked") or ("span",),
        thorough=job.thorough,
        breaks_ties=job.breaks_ties,
    )
    if workload.is_divided:
        part.offer_layout([legs for legs in job.layout or () if legs])
    else:
        part.offer(to_schedule(workload, plan))
    if job.objectives == ("blocked",):
        # The span only breaks ties that no one asked about.
        part.budget = evolve(job.budget, moves=0).share(UNASKED_SHARE)
    if METHODS[job.method].searches or priorities.needs_ways(part):
        METHODS[job.method].run(part)
    else:
        best_bound.run(part)
    return part
