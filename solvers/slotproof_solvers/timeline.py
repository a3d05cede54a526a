"""Running a method that knows no lifetimes on demands that all take one link, as buffers of memory do.

Such demands conflict exactly where their lifetimes overlap. So time can be laid out as a chain, on which a
demand's route runs from its arrival to its departure.
"""

from bisect import bisect_left
from collections.abc import Callable
from itertools import pairwise

from attrs import evolve

from slotproof_solvers.bounds import quick
from slotproof_solvers.coverage import USE_AUTO
from slotproof_solvers.job import Job, NotCoveredError
from slotproof_solvers.view.constraints import NEVER
from slotproof_solvers.view.routes import to_workload
from slotproof_solvers.view.scheduling import Placement, Schedule, Workload
from slotproof_verify.model import Demand, Instance, Link
from slotproof_verify.verdict import BoundVerdict

MOST_HOPS = 20_000_000
"""Beyond this, the routes of the chain would take gigabytes."""


def applies(workload: Workload) -> bool:
    """Whether all tasks take the same single hop, and only their lifetimes decide which conflict."""
    lifetimes = workload.constraints.lifetimes
    if not lifetimes or NEVER in lifetimes.values() or not workload.routes_fixed:
        return False
    if workload.partners or workload.sharing.working or workload.most_cores > 1 or workload.has_downtime:
        return False
    routes = {task.modes[0].processors for task in workload.tasks}
    return len(routes) == 1 and len(workload.tasks[0].modes[0].path) == 1


def run(method: Callable[[Job], None], job: Job) -> None:
    """Run a method on the chain, and give the job its schedules, its guarantee and its notes."""

    def on_one_link(schedule: Schedule) -> Schedule:
        pairs = zip(job.workload.tasks, schedule, strict=True)
        return [placed and Placement(task.modes[0], placed.start) for task, placed in pairs]

    quick.run(job)
    # A certificate of the chain would say nothing of the job's instance, so the method's own are refused.
    on_chain = evolve(
        job,
        workload=to_workload(_as_chain(job.workload)),
        replay=lambda certificate: BoundVerdict(certificate, "it is for another instance"),
        on_change=lambda inner: job.offer(on_one_link(inner.schedule or [])),
        schedule=None,
        partial=None,
        makespan=None,
    )
    method(on_chain)
    if on_chain.partial is not None:
        job.offer(on_one_link(on_chain.partial))
    job.guarantee = on_chain.guarantee


def _as_chain(workload: Workload) -> Instance:
    """Build the chain. It has a link only for each instant after which the next change is a departure.

    Two lifetimes that overlap both hold one of those instants, so no conflict is lost.
    """
    lifetimes = [workload.constraints.lifetimes[task.demand.id] for task in workload.tasks]
    arrivals = sorted({arrives for arrives, _ in lifetimes})
    peaks = sorted({arrivals[bisect_left(arrivals, departs) - 1] for _, departs in lifetimes})
    spans = [(bisect_left(peaks, arrives), bisect_left(peaks, departs)) for arrives, departs in lifetimes]
    if sum(last - first for first, last in spans) > MOST_HOPS:
        raise NotCoveredError(f"as a chain, the lifetimes would take more than {MOST_HOPS:,} hops", USE_AUTO)
    nodes = [str(number) for number in range(len(peaks) + 1)]
    demands = [
        Demand(
            task.demand.id,
            nodes[first],
            nodes[last],
            task.modes[0].duration - workload.guard,
            routes=[nodes[first : last + 1]],
            start=task.pinned,
            align=workload.align(task),
        )
        for task, (first, last) in zip(workload.tasks, spans, strict=True)
    ]
    links = [Link(*ends) for ends in pairwise(nodes)]
    return Instance(links, demands, capacity=workload.network.instance.capacity, guard=workload.guard)
