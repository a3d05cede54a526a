"""The bounds for work on ways, and the advice that comes with them."""

import time
from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from math import inf

from attrs import evolve

from slotproof_solvers import libraries
from slotproof_solvers.bounds import best, quick
from slotproof_solvers.job import Budget, Job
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
    if all(first_ways) or job.objectives[0] == "blocked":
        offer_unpriced(job, job.objectives)
    if not job.budget.expired() or job.objectives[0] == "span" or not all(first_ways):
        offer_quick_span(job, first_ways)


def offer_unpriced(job: Job, objectives: Sequence[str]) -> None:
    """Offer what each objective but the span comes to if every task takes its own cheapest way."""
    for name in objectives:
        if name != "span" and name not in job.prices and (name == objectives[0] or not job.budget.expired()):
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
    job: Job, goal: Goal, unpriced: Pricer, first_ways: Sequence[Way | None], budget: Budget, *, certify: bool
) -> Advice:
    """Solve the goal's linear program, and offer its duals if they are to `certify` the goal.

    Where there can be no program, the advice is each task's first way, at no price.
    """
    binds = goal.name == "span" or goal.ceiling < inf or bool(job.ways.partners)
    if (
        not binds
        or not any(first_ways)
        or budget.expired()
        or not fits_machine(job)
        or not libraries.load(libraries.HIGHS)
    ):
        return no_advice(job, first_ways)
    from slotproof_solvers.bounds import way_certificates
    from slotproof_solvers.bounds.way_program import WayProgram

    program = WayProgram(job, goal, unpriced, first_ways)
    program.improve(budget)
    if certify and not job.fixed and not job.budget.stop.is_set():
        way_certificates.offer(job, program)

    def with_spare(share: float, seconds: float) -> Advice:
        program.leave_spare(share)
        program.improve(evolve(job.budget, deadline=time.monotonic() + seconds))
        return program.advice()

    return program.advice()._replace(
        with_spare=with_spare if goal.name in SUMS and goal.ceiling < inf else None
    )


def no_advice(job: Job, first_ways: Sequence[Way | None]) -> Advice:
    """Each task's first way, at no price."""
    resources = Resources(job.workload)
    return Advice(list(first_ways), resources, [0.0] * len(resources), [0.0] * len(resources))


def fits_machine(job: Job) -> bool:
    """Whether all times are small enough to be exact in floats."""
    return best.fits_machine(job) and job.ways.time_for_all + (job.workload.horizon or 0) < best.LARGEST_TIME
