"""Running the untrusted solvers on a plain instance, and passing on only what the checker accepts."""

import time
from collections import Counter
from collections.abc import Callable
from functools import partial

from attrs import evolve, field, frozen

from slotproof.base.errors import InputError, SolverError
from slotproof.base.interrupt import stop_on_interrupt
from slotproof.base.isolation import usable_cores
from slotproof.base.results import Progress, Result
from slotproof.jobs.concluding import checked_result, replay_carried, with_overrun
from slotproof.jobs.judging import modelled
from slotproof_solvers.bounds import best as best_bound
from slotproof_solvers.first_fit import first_fit, sorted_order
from slotproof_solvers.job import Budget, Job, NotCoveredError
from slotproof_solvers.methods import METHODS
from slotproof_solvers.view.routes import to_workload
from slotproof_solvers.view.scheduling import to_schedule
from slotproof_verify import checker
from slotproof_verify.certificates import Certificate, LinkWeights
from slotproof_verify.model import Instance
from slotproof_verify.plan import Plan
from slotproof_verify.scope import narrowed
from slotproof_verify.unmodelled import Unmodelled, distinct

BOUND_PATIENCE = 6
"""Turns of the proof search, each twice as long as the last, that `bound` lets pass without a gain."""
# Building, checking and writing the plan come after the search, and within the time limit.
FINISH_SECONDS, FINISH_SECONDS_PER_HOP = 0.12, 2.2e-6
HOPS_PER_LIGHTPATH, MOST_RESERVE = 10, 0.7

Listener = Callable[[Progress], None]


@frozen(kw_only=True)
class SearchOptions:
    """How one run of the solvers goes. The caller has checked the values.

    Attributes:
        budget: The deadline, the most moves, and the event that Ctrl-C sets.
        began: When the work began, by `time.monotonic`. Reported times count from it.
        method: A key of `METHODS`. `find_bound` does not use it.
        seed: The seed of all random choices.
        workers: The threads that search. By default one with a budget of moves, and else one a core.
        keep_routes: Hold each demand to its route in the given plan.
        allow_blocked: Let demands be left out where not all fit.
        on_progress: Called with each better span or bound.
    """

    budget: Budget
    began: float = field(factory=time.monotonic)
    method: str = "auto"
    seed: int = 0
    workers: int | None = None
    keep_routes: bool = False
    allow_blocked: bool = False
    on_progress: Listener | None = None


def find_plan(instance: Instance, start: Plan | None, options: SearchOptions) -> Result:
    """Search for a plan of least span and for a lower bound, and have the checker judge both.

    Args:
        instance: It must have demands.
        start: A plan whose valid lightpaths are the first thing tried. None of them need stay.
        options: The budget, the method and the scope.

    Returns:
        The best plan and certificate found before the budget ran out or Ctrl-C was pressed.

    Raises:
        InputError: The method does not cover the instance, or there are no valid routes to keep.
        SolverError: The checker refused what a method made, which is a bug.
    """
    budget = options.budget
    fields = _constraining(instance, start)
    with stop_on_interrupt(budget.stop):
        scoped = scoped_to_plan(modelled(instance), start, keep_routes=options.keep_routes)
        job = _job(scoped, options, bounded=not any(field.widens for field in fields))
        job.method, job.seed, job.allow_blocked = options.method, int(options.seed), options.allow_blocked
        job.replay_carried = partial(replay_carried, modelled(instance))
        job.workers = options.workers or (usable_cores() if budget.moves is None else 1)
        if start is not None:
            _start_from(job, start)
        method = METHODS[options.method]
        try:
            method.load()(job)
        except NotCoveredError as refusal:
            raise InputError(f"method {options.method}: {refusal.cause}", refusal.remedy) from None
        if not method.finds_bounds:
            if options.allow_blocked and job.schedule is None:
                best_bound.bound_traffic(job, job.budget.share(0.4))
            best_bound.run(job)
        result = checked_result(instance, job, fields, options.keep_routes, options.began)
        return with_overrun(result, result.seconds, budget.deadline - options.began)


def find_bound(instance: Instance, plan: Plan | None, options: SearchOptions) -> Certificate:
    """Search for a lower bound on the span.

    Args:
        instance: It must have demands.
        plan: If it is valid, the search ends when the bound meets its span. `keep_routes` and
            `allow_blocked` narrow the bound to its routes and to the demands that it carries.
        options: The budget and the scope.

    Returns:
        The best certificate that the checker accepted. Beside an unmodelled field that widens what is
        allowed, nothing can be proved, and its bound is 0.

    Raises:
        InputError: The scope refers to a plan that is missing, or whose routes are not valid.
        SolverError: The checker accepted no certificate, which is a bug.
    """
    keep_routes, allow_blocked = options.keep_routes, options.allow_blocked
    carried_only = allow_blocked and (plan is None or bool(plan.blocked))
    if any(field.widens for field in _constraining(instance, plan)):
        return LinkWeights(0)
    instance = modelled(instance)
    with stop_on_interrupt(options.budget.stop):
        scoped = scoped_to_plan(instance, plan, keep_routes=keep_routes, carried_only=carried_only)
        job = _job(scoped, options)
        if plan is not None and (
            verdict := checker.check(instance, _bare(plan, instance), allow_blocked=allow_blocked)
        ):
            if not _moved(plan):
                job.offer(to_schedule(job.workload, plan))
            elif not plan.blocked or carried_only:
                job.makespan = verdict.span + instance.guard
        best_bound.run(job, BOUND_PATIENCE)
    if job.bound is None:
        raise SolverError("no certificate was accepted")
    return evolve(job.bound.certificate, keep_routes=keep_routes, carried_only=carried_only)


def require_demands(instance: Instance) -> Instance:
    """Return the instance, or raise `InputError` if it has no demands."""
    if not instance.demands:
        raise InputError("the instance has no demands", "List at least one.")
    return instance


def _constraining(instance: Instance, plan: Plan | None) -> tuple[Unmodelled, ...]:
    fields = [*instance.unmodelled, *(plan.unmodelled if plan else ())]
    return distinct(field for field in fields if field.narrows or field.widens)


def _bare(plan: Plan, instance: Instance) -> Plan:
    """The lightpaths alone, and all in the instance's one spectrum where it places no bands."""
    paths = [p if instance.bands or p.band is None else evolve(p, band=None) for p in plan.lightpaths]
    return Plan(paths, plan.blocked, first_slot=plan.first_slot)


def _moved(plan: Plan) -> set[str]:
    return {demand for demand, paths in Counter(path.demand for path in plan.lightpaths).items() if paths > 1}


def scoped_to_plan(
    instance: Instance, plan: Plan | None, *, keep_routes: bool, carried_only: bool = False
) -> Instance:
    """Narrow an instance to a plan's routes, to the demands that it carries, or to both.

    Raises:
        InputError: There is no plan, its routes are not valid, or it carries nothing.
    """
    if not keep_routes and not carried_only:
        return instance
    if plan is None:
        flag = "--keep-routes" if keep_routes else "--allow-blocked"
        raise InputError(f"{flag} refers to a plan, and none was given", "Give one with --from.")
    for violation in checker.check(instance, _bare(plan, instance)).violations if keep_routes else ():
        if violation.rule in ("route", "duplicate"):
            cause = f"the plan's routes cannot be kept: {violation.message}"
            raise InputError(cause, "Mend the plan, or leave out --keep-routes.")
    return require_demands(narrowed(instance, plan, keep_routes=keep_routes, carried_only=carried_only))


def _job(instance: Instance, options: SearchOptions, *, bounded: bool = True) -> Job:
    budget, began, listener = options.budget, options.began, options.on_progress

    def report(job: Job) -> None:
        if listener is not None:
            span = None if job.makespan is None else job.makespan - instance.guard
            lower = job.bound.lower_bound if job.bound and bounded else None
            listener(Progress(span, lower, time.monotonic() - began))

    workload = to_workload(instance)
    hops = sum(HOPS_PER_LIGHTPATH + len(task.modes[0].path) for task in workload.tasks if task.modes)
    reserve = min(FINISH_SECONDS + FINISH_SECONDS_PER_HOP * hops, MOST_RESERVE * budget.seconds_left)
    budget = evolve(budget, deadline=budget.deadline - reserve)
    return Job(workload, partial(checker.check_certificate, instance), budget, on_change=report)


def _start_from(job: Job, plan: Plan) -> None:
    """Keep the lightpaths that break no rule, and fit the other demands around them."""
    workload = job.workload
    violations = checker.check(
        workload.instance, _bare(plan, workload.instance), allow_blocked=True
    ).violations
    faulty = {
        demand for violation in violations if violation.rule != "missing" for demand in violation.demands
    }
    if faulty:
        job.notes.append(
            f"the starting plan breaks rules for {len(faulty):,} of its demands; those were redone"
        )
    if moved := _moved(plan) - faulty:
        job.notes.append(
            f"the starting plan moves {len(moved):,} of its demands in their life; those were redone"
        )
    redone = faulty | moved
    kept = to_schedule(workload, Plan([path for path in plan.lightpaths if path.demand not in redone]))
    job.offer(first_fit(workload, sorted_order(workload, "widest"), given=kept, horizon=workload.horizon))
