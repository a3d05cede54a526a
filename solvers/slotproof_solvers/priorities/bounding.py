"""The bounds for work on ways, and the advice that comes with them."""

import time
from collections import Counter
from collections.abc import Callable, Sequence
from fractions import Fraction
from math import inf

from attrs import evolve

from slotproof_solvers import libraries
from slotproof_solvers.bounds import best, quick
from slotproof_solvers.job import Budget, Job
from slotproof_solvers.priorities.params import STAGES
from slotproof_solvers.view.goals import Advice, Goal
from slotproof_solvers.view.layouts import SUMS
from slotproof_solvers.view.resources import Resources
from slotproof_solvers.view.way_pricing import Pricer
from slotproof_solvers.view.ways import Way
from slotproof_verify.certificates import Prices


def offer_quick(job: Job, first_ways: Sequence[Way | None]) -> None:
    """Offer the bounds that need no linear program. Around fixed tasks none is wanted."""
    if job.fixed:
        return
    first, workload = job.objectives[0], job.workload
    is_large = len(workload.tasks) > STAGES.many_tasks
    is_modest = not is_large and len(workload.network.leaving) <= STAGES.few_nodes
    is_urgent = is_plan_urgent(job)
    if (all(first_ways) or first == "blocked") and not is_urgent:
        offer_unpriced(job, job.objectives if job.thorough or is_modest else job.objectives[:1])
    if first == "span" or not all(first_ways) or not (is_urgent or job.budget.expired()):
        offer_quick_span(job, first_ways)


def offer_unpriced(job: Job, objectives: Sequence[str]) -> None:
    """Offer what each objective but the span comes to if every task takes its own cheapest way."""
    for name in objectives:
        if (
            name != "span"
            and name not in job.prices
            and (name == job.objectives[0] or not job.budget.expired())
        ):
            job.offer_prices(Prices(name, 0))


def offer_quick_span(job: Job, first_ways: Sequence[Way | None]) -> None:
    """Offer a bound on the span that takes no search. It shows that no plan exists if a task has no way."""
    workload = job.workload
    if not workload.is_divided:
        quick.run(job)
        return
    network = workload.network
    ends = Counter[str]()
    for task, way in zip(workload.tasks, first_ways, strict=True):
        for carrier in way or ():
            ends[task.demand.source] += carrier[0].mode.duration
            ends[task.demand.target] += carrier[-1].mode.duration * task.demand.duplex
    cuts = {node: arcs for node, arcs in network.leaving.items() if arcs}
    busiest = max(cuts, key=lambda node: Fraction(ends[node], sum(network.cores[a] for a in cuts[node])))
    job.offer_bound(quick.link_weights(workload, dict.fromkeys(cuts[busiest], 1)))
    if None in first_ways:
        job.notes.append(_why_stranded(job, first_ways.index(None)))


def _why_stranded(job: Job, task: int) -> str:
    demand = job.workload.tasks[task].demand
    lacks = f"{demand.id} has no usable route" if job.infeasible else f"no route was found for {demand.id}"
    note = f"{lacks} from {demand.source} to {demand.target}"
    if not job.ways.family[task].routes:
        return note
    if not job.workload.instance.regenerators:
        return f"{note}: no mode reaches that far; --regenerators lets a carrier be regenerated on the way"
    return f"{note}: no mode reaches from one regenerator to the next; --regenerators can name more sites"


def advise(
    job: Job, goal: Goal, unpriced: Pricer, first_ways: Sequence[Way | None], budget: Budget
) -> tuple[Advice, Callable[[], None]]:
    """Solve the goal's linear program. Gives its advice, and what offers its duals as a bound on the goal.

    Where there can be no program, the advice is each task's first way, at no price.
    """
    binds = goal.name == "span" or goal.ceiling < inf or bool(job.ways.partners)
    has_work = binds and any(first_ways) and not budget.expired()
    if not has_work or not fits_machine(job) or not libraries.load(libraries.HIGHS):
        return no_advice(job, first_ways), lambda: None
    from slotproof_solvers.bounds import way_certificates
    from slotproof_solvers.bounds.way_program import WayProgram

    program = WayProgram(job, goal, unpriced, first_ways)
    may_narrow = goal.name in SUMS and goal.ceiling < inf
    if is_plan_urgent(job) and may_narrow:
        program.leave_spare(STAGES.spare_step)
        budget = budget.share(STAGES.urgent_program_share)
    program.improve(budget)
    duals = program.best

    def offer_bound() -> None:
        if not job.fixed and not job.budget.stop.is_set():
            way_certificates.offer(job, program, duals)

    def with_spare(share: float, seconds: float) -> Advice:
        program.leave_spare(share)
        program.improve(evolve(job.budget, deadline=time.monotonic() + seconds))
        return program.advice()

    return program.advice()._replace(with_spare=with_spare if may_narrow else None), offer_bound


def is_plan_urgent(job: Job) -> bool:
    """Whether many tasks must all be carried and are not yet, so that a plan is needed more than a bound."""
    return (
        len(job.workload.tasks) > STAGES.many_tasks
        and job.layout is not None
        and not job.carries_all
        and not job.allow_blocked
    )


def no_advice(job: Job, first_ways: Sequence[Way | None]) -> Advice:
    """Each task's first way, at no price."""
    resources = Resources(job.workload)
    return Advice(list(first_ways), resources, [0.0] * len(resources), [0.0] * len(resources))


def fits_machine(job: Job) -> bool:
    """Whether all times are small enough to be exact in floats."""
    return best.fits_machine(job) and job.ways.time_for_all + (job.workload.horizon or 0) < best.LARGEST_TIME
