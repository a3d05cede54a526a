"""The bounds for work on ways, and the advice that comes with them."""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from math import inf

from slotproof_solvers import libraries
from slotproof_solvers.bounds import best, quick
from slotproof_solvers.job import Budget, Job
from slotproof_solvers.view.goals import Advice, Goal
from slotproof_solvers.view.resources import Resources
from slotproof_solvers.view.way_pricing import Pricer
from slotproof_solvers.view.ways import Way
from slotproof_verify.certificates import Prices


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
    if stranded := next(
        (task.demand for task, way in zip(workload.tasks, first_ways, strict=True) if not way), None
    ):
        lacks = (
            f"{stranded.id} has no usable route"
            if job.infeasible
            else f"no route was found for {stranded.id}"
        )
        job.notes.append(f"{lacks} from {stranded.source} to {stranded.target}")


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
    return program.advice()


def no_advice(job: Job, first_ways: Sequence[Way | None]) -> Advice:
    """Each task's first way, at no price."""
    resources = Resources(job.workload)
    return Advice(list(first_ways), resources, [0.0] * len(resources), [0.0] * len(resources))


def fits_machine(job: Job) -> bool:
    """Whether all times are small enough to be exact in floats."""
    return best.fits_machine(job) and job.ways.time_for_all + (job.workload.horizon or 0) < best.LARGEST_TIME
