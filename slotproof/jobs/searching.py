"""Running the untrusted solvers on an instance, and passing on only what the checker accepts."""

import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial

from attrs import evolve, field, frozen

from slotproof.base.errors import InputError, SolverError
from slotproof.base.interrupt import stop_on_interrupt
from slotproof.base.isolation import usable_cores
from slotproof.base.results import Progress, Result
from slotproof.jobs.arguments import needs_a_plan, require_objectives
from slotproof.jobs.concluding import checked_plan, checked_result, out_of_time, replay_carried, with_overrun
from slotproof.jobs.starting import aim_at, bare, fix, start_from
from slotproof.judge.case import modelled
from slotproof.judge.verdicts import plain_prices, plain_replay, plain_verdict
from slotproof_solvers import compiling, libraries, priorities
from slotproof_solvers.bounds import best as best_bound
from slotproof_solvers.job import Budget, Job, NotCoveredError
from slotproof_solvers.methods import METHODS
from slotproof_solvers.view.roles import shorter_working, shorter_working_legs
from slotproof_solvers.view.routes import to_workload
from slotproof_solvers.view.scheduling import OutOfTimeError, Workload
from slotproof_verify.certificates import ArcWeight, Certificate, Clique, LinkWeights, Prices
from slotproof_verify.model import Instance
from slotproof_verify.objectives import default_order
from slotproof_verify.plan import Plan
from slotproof_verify.scope import narrowed, with_only
from slotproof_verify.unmodelled import Unmodelled, distinct
from slotproof_verify.verdict import BoundVerdict, PricesVerdict


@frozen
class TimingParams:
    """What is kept back from the time limit for the work around the search.

    Building, checking and writing the plan come after the search, and within the limit. Their time is
    estimated from the plan's hops, and a lightpath counts as some hops more.

    Attributes:
        finish_seconds: For any plan.
        seconds_per_hop: For each hop.
        hops_per_lightpath: For each lightpath.
        lightpaths_if_divided: With transceivers or regenerators, a demand counts as so many.
        hops_per_lifetime, hops_per_shared_backup: Further, where the checker has those to compare.
        most_slowdown: On a busy machine, the estimate grows by up to this factor.
        least_sample_seconds: A shorter set-up says nothing of how busy the machine is.
        most_kept_back: The largest share of the time that is kept back.
        margin: The share of it that is only a margin, which the first plan may use up.
        set_up_seconds: The first routes get this long, however short the limit is.
        interrupted_set_up_seconds: They get this long even after Ctrl-C.
        brief_replay_seconds: A replay of a certificate is never given up within this time. After Ctrl-C,
            a certificate that took longer is not replayed again, and so is left out.
        traffic_bound_share: After a method that finds no bounds, for a bound on the traffic carried.
        bound_patience: Turns of the proof search without a gain, after which `bound` ends.
    """

    finish_seconds: float = 0.12
    seconds_per_hop: float = 2.2e-6
    hops_per_lightpath: int = 22
    lightpaths_if_divided: int = 6
    hops_per_lifetime: int = 10
    hops_per_shared_backup: int = 80
    most_slowdown: float = 3.0
    least_sample_seconds: float = 0.05
    most_kept_back: float = 0.7
    margin: float = 0.6
    set_up_seconds: float = 3.0
    interrupted_set_up_seconds: float = 0.7
    brief_replay_seconds: float = 0.8
    traffic_bound_share: float = 0.4
    bound_patience: int = 6


TIMING = TimingParams()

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
        max_outages: The most valid lightpaths of the given plan that may be taken down on the way.
        minimise: The objectives, in order of priority. Without any, they are the instance's default.
        on_progress: Called with each better plan or bound.
        start_is_valid: The caller has checked the starting plan's lightpaths, so that is not done again.
        workload: What `to_workload` gives for the instance, if the caller has it already.
    """

    budget: Budget
    began: float = field(factory=time.monotonic)
    method: str = "auto"
    seed: int = 0
    workers: int | None = None
    keep_routes: bool = False
    allow_blocked: bool = False
    max_outages: int | None = None
    minimise: tuple[str, ...] = ()
    on_progress: Listener | None = None
    start_is_valid: bool = False
    workload: Workload | None = None


def find_plan(instance: Instance, start: Plan | None, options: SearchOptions) -> Result:
    """Search for the best plan by the objectives and for bounds, and have the checker judge them.

    Args:
        instance: It must have demands.
        start: A plan whose valid lightpaths are the first thing tried. None of them need stay, but
            no objective is heeded beyond the first unless it was named.
        options: The budget, the method and the scope.

    Returns:
        The best plan and certificate found before the budget ran out or Ctrl-C was pressed.

    Raises:
        InputError: The method does not cover the instance, or there are no valid routes to keep.
        SolverError: The checker refused what a method made, which is a bug.
    """
    budget = options.budget
    require_objectives(options.minimise, instance)
    fields = _constraining(instance, start)
    with stop_on_interrupt(budget.stop):
        scoped = scoped_to_plan(modelled(instance), start, keep_routes=options.keep_routes)
        try:
            job = _job(scoped, start, options, bounded=not any(field.widens for field in fields))
        except OutOfTimeError:
            return out_of_time(options.method, options.began, budget)
        if start is not None:
            job.objectives = job.objectives if job.thorough else job.objectives[:1]
            job.breaks_ties = False
        job.replay_carried = partial(replay_carried, modelled(instance))
        kept = () if start is None else start_from(job, start, is_valid=options.start_is_valid)
        _run_method(job)
        job.schedule = job.schedule and shorter_working(job.workload, job.schedule, kept)
        job.partial = job.partial and shorter_working(job.workload, job.partial, kept)
        if job.layout is not None and job.workload.is_divided and start is None:
            job.layout = shorter_working_legs(job.workload, job.layout)
        if budget.stop.is_set() and job.schedule and job.replay_seconds > TIMING.brief_replay_seconds:
            job.bound = None
            job.notes.append("the bound was left out, since checking it again would have delayed the stop")
        result = checked_result(instance, job, fields, options.keep_routes, options.began, options.minimise)
        return with_overrun(result, result.seconds, budget.deadline - options.began)


def plan_around(instance: Instance, kept: Plan, options: SearchOptions) -> Plan:
    """Carry as many demands as fit around some lightpaths that stay exactly as they are.

    Args:
        instance: It has the demands of those lightpaths too.
        kept: Its lightpaths must be valid together, and its blocked demands stay blocked. A shared backup
            is kept only with its working demand.
        options: The budget and the objectives. Blocking is allowed whatever they say.

    Returns:
        A plan that the checker accepts, with the kept lightpaths first. It has no certificates.

    Raises:
        SolverError: The checker refused what the search made, which is a bug.
    """
    instance = modelled(instance)
    refused = set(kept.blocked)
    both_ways = {lightpath.demand for lightpath in kept.lightpaths if lightpath.duplex}
    wanted = [
        evolve(d, duplex=True) if d.id in both_ways else d for d in instance.demands if d.id not in refused
    ]
    carried = {lightpath.demand for lightpath in kept.lightpaths}
    found = Plan(())
    if len(wanted) > len(carried):
        options = evolve(options, method="auto", allow_blocked=True, keep_routes=False, workload=None)
        with stop_on_interrupt(options.budget.stop), suppress(OutOfTimeError):
            job = _job(with_only(instance, wanted), kept, options, bounded=False)
            fix(job, kept)
            _run_method(job)
            found = job.plan() or found
    lightpaths = [*kept.lightpaths, *(each for each in found.lightpaths if each.demand not in carried)]
    carried = {lightpath.demand for lightpath in lightpaths}
    return checked_plan(instance, Plan(lightpaths, [d.id for d in instance.demands if d.id not in carried]))


def find_claim(instance: Instance, plan: Plan | None, options: SearchOptions) -> Certificate | Prices:
    """Search for a lower bound on the first objective. All else is as for `find_bound`."""
    require_objectives(options.minimise, instance)
    objective = (options.minimise or default_order(instance))[0]
    if objective == "span":
        return find_bound(instance, plan, options)
    keep_routes = options.keep_routes
    carried_only = options.allow_blocked and objective != "blocked" and (plan is None or bool(plan.blocked))
    claim = Prices(objective, 0)
    if any(field.widens for field in _constraining(instance, plan)):
        return claim
    instance = modelled(instance)
    with stop_on_interrupt(options.budget.stop), suppress(OutOfTimeError):
        scoped = scoped_to_plan(instance, plan, keep_routes=keep_routes, carried_only=carried_only)
        job = _job(scoped, plan, evolve(options, minimise=(objective,)))
        if plan is not None:
            aim_at(job, instance, plan, allow_blocked=options.allow_blocked)
        _bound_on_ways(job)
        if objective in job.prices:
            claim = job.prices[objective].certificate
    return evolve(claim, keep_routes=keep_routes, carried_only=carried_only)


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
        try:
            job = _job(scoped, plan, evolve(options, minimise=("span",)))
        except OutOfTimeError:
            return evolve(_bound_of_one(scoped), keep_routes=keep_routes, carried_only=carried_only)
        if plan is not None:
            aim_at(job, instance, plan, allow_blocked=allow_blocked)
        if job.workload.is_divided:
            _bound_on_ways(job)
            if job.bound is None:
                return evolve(_bound_of_one(scoped), keep_routes=keep_routes, carried_only=carried_only)
        else:
            best_bound.run(job, TIMING.bound_patience)
    if job.bound is None:
        raise SolverError("no certificate was accepted")
    return evolve(job.bound.certificate, keep_routes=keep_routes, carried_only=carried_only)


def require_demands(instance: Instance) -> Instance:
    """Return the instance, or raise `InputError` if it has no demands."""
    if not instance.demands:
        raise InputError("the instance has no demands", "List at least one.")
    return instance


def _bound_of_one(instance: Instance) -> Certificate:
    """A certificate that takes no search. Any one demand is a clique, unless it may be divided."""
    first = instance.demands[0]
    return (
        LinkWeights(0, [ArcWeight(*instance.links[0].directions[0], 1, id=instance.links[0].id)])
        if instance.divides(first)
        else Clique(0, [first.id])
    )


def _bound_on_ways(job: Job) -> None:
    try:
        priorities.bound(job)
    except NotCoveredError as refusal:
        raise InputError(refusal.cause, refusal.remedy) from None


def _run_method(job: Job) -> None:
    """Run the job's method and look for a bound. Whatever was found by then outlasts a lack of memory."""
    name = job.method
    try:
        METHODS[name].run(job)
        if not METHODS[name].finds_bounds and not priorities.needs_ways(job):
            if job.allow_blocked and job.schedule is None:
                best_bound.bound_traffic(job, job.budget.share(TIMING.traffic_bound_share))
            best_bound.run(job)
    except NotCoveredError as refusal:
        raise InputError(f"method {name}: {refusal.cause}", refusal.remedy) from None
    except MemoryError:
        if not job.carries_all:
            raise
        job.notes.append("the search ran out of memory, so this is the best plan until then")
    settled = job.infeasible or job.meets(job.objectives[0]) if priorities.needs_ways(job) else job.settled
    if not settled:
        job.notes += libraries.notes()
    job.notes += compiling.notes(settled=settled)


def _constraining(instance: Instance, plan: Plan | None) -> tuple[Unmodelled, ...]:
    """The unmodelled fields that narrow or widen what is allowed."""
    fields = [*instance.unmodelled, *(plan.unmodelled if plan else ())]
    return distinct(field for field in fields if field.narrows or field.widens)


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
        raise needs_a_plan("--keep-routes" if keep_routes else "--allow-blocked")
    for violation in plain_verdict(instance, bare(plan, instance)).violations if keep_routes else ():
        if violation.rule in ("route", "duplicate"):
            cause = f"the plan's routes cannot be kept: {violation.message}"
            raise InputError(cause, "Mend the plan, or leave out --keep-routes.")
    return require_demands(narrowed(instance, plan, keep_routes=keep_routes, carried_only=carried_only))


def _job(instance: Instance, plan: Plan | None, options: SearchOptions, *, bounded: bool = True) -> Job:
    """Set the solvers' job up. Without `bounded`, its bounds are not reported, since they may not hold."""
    budget, listener = options.budget, options.on_progress

    def report(job: Job) -> None:
        if listener is not None:
            span = None if job.makespan is None else job.makespan - instance.guard
            lower = job.bound.lower_bound if job.bound and bounded else None
            progress = Progress(span, lower, time.monotonic() - options.began)
            if (first := job.objectives[0]) != "span":
                value = job.figures.get(first) if job.carries_all or first == "blocked" else None
                least = job.least(first) if first in job.prices and bounded else None
                progress = evolve(progress, objective=first, value=value, bound=least)
            listener(progress)

    wall, cpu = time.monotonic(), time.thread_time()
    workload = options.workload
    if workload is None or options.keep_routes or len(workload.tasks) != len(instance.demands):
        workload = to_workload(instance, plan, _set_up_must_end(budget))
    finishing = _finishing_seconds(workload) * _slowdown(time.monotonic() - wall, time.thread_time() - cpu)
    kept_back = min(finishing, TIMING.most_kept_back * budget.seconds_left)
    budget = evolve(budget, deadline=budget.deadline - kept_back)
    return Job(
        workload,
        partial(_replay_in_time, budget, instance),
        budget,
        seed=int(options.seed),
        workers=options.workers or (usable_cores() if budget.moves is None else 1),
        allow_blocked=options.allow_blocked,
        on_change=report,
        replay_prices=partial(_prices_in_time, budget, instance),
        replay_on=partial(_replay_in_time, budget),
        objectives=options.minimise or default_order(instance),
        thorough=bool(options.minimise),
        method=options.method,
        spare_seconds=TIMING.margin * kept_back,
    )


def _set_up_must_end(budget: Budget) -> Callable[[], bool]:
    """Make the test for giving up on the first routes. Without those there is no plan, so it is patient."""
    lengthened = budget.at_least(TIMING.set_up_seconds)
    not_before = time.monotonic() + TIMING.interrupted_set_up_seconds
    return lambda: lengthened.expired() and time.monotonic() >= not_before


def _finishing_seconds(workload: Workload) -> float:
    hops = sum(TIMING.hops_per_lightpath + len(task.modes[0].path) for task in workload.tasks if task.modes)
    hops *= TIMING.lightpaths_if_divided if workload.is_divided else 1
    hops += TIMING.hops_per_lifetime * len(workload.constraints.lifetimes)
    hops += TIMING.hops_per_shared_backup * len(workload.constraints.shared)
    return TIMING.finish_seconds + TIMING.seconds_per_hop * hops


def _slowdown(wall_seconds: float, cpu_seconds: float) -> float:
    """How many times longer work takes because other processes share the cores, judging by the set-up."""
    if cpu_seconds < TIMING.least_sample_seconds:
        return 1.0
    return min(max(1.0, wall_seconds / cpu_seconds), TIMING.most_slowdown)


def _replay_in_time(budget: Budget, instance: Instance, certificate: Certificate) -> BoundVerdict:
    return plain_replay(instance, certificate, give_up=_too_long_for(budget))


def _prices_in_time(budget: Budget, instance: Instance, certificate: Prices) -> PricesVerdict:
    return plain_prices(instance, certificate, give_up=_too_long_for(budget))


def _too_long_for(budget: Budget) -> Callable[[], bool]:
    """Make the test for giving a replay up: there would be no time left to replay it again at the end."""
    began = time.monotonic()
    return lambda: time.monotonic() - began > max(TIMING.brief_replay_seconds, budget.seconds_left)
