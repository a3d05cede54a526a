"""Link weights for demands that are wide beside the span, which the linear program would split.

Two demands of 20 slots fit in no span below 40, however little else a link carries. So sizes are counted in
whole units of a wide demand's size, and the linear program runs on those.
"""

from collections import Counter

from attrs import evolve

from slotproof_solvers.bounds import linear, quick
from slotproof_solvers.bounds.params import UNITS
from slotproof_solvers.job import Budget, Job
from slotproof_solvers.view.routes import to_workload
from slotproof_solvers.view.scheduling import Schedule, Task
from slotproof_verify.certificates import Certificate, LinkWeights
from slotproof_verify.model import Demand, Instance
from slotproof_verify.verdict import BoundVerdict


def run(job: Job, budget: Budget) -> None:
    """Try the sizes of the widest tasks as units."""
    sizes = sorted(set(map(_least_size, job.workload.tasks)) - {1}, reverse=True)
    for unit in sizes[: UNITS.most_units]:
        if not (budget.expired() or job.settled) and _promising(job, unit):
            _weigh_in_units(job, unit, budget)


def may_help(job: Job) -> bool:
    """Whether any task is wide beside the bound."""
    widest = max((_least_size(task) for task in job.workload.tasks if task.modes), default=0)
    return widest * UNITS.most_in_a_span >= job.lower


def _least_size(task: Task) -> int:
    return min(mode.duration for mode in task.modes)


def _promising(job: Job, unit: int) -> bool:
    """Whether weights in this unit could beat the bound."""
    few = unit * UNITS.most_in_a_span >= job.lower
    return few and (job.schedule is None or unit * _most_units(job.schedule, unit) > job.lower)


def _most_units(schedule: Schedule, unit: int) -> int:
    """The most whole units on any processor of a schedule. No certificate in that unit proves more."""
    load: Counter[int] = Counter()
    for placed in filter(None, schedule):
        load.update(dict.fromkeys(placed.mode.processors, placed.mode.duration // unit))
    return max(load.values())


def _weigh_in_units(job: Job, unit: int, budget: Budget) -> None:
    """Solve the instance in units as a job of its own, and offer its weights to this one."""

    def replay(certificate: Certificate) -> BoundVerdict:
        """As the checker judges it on the true instance, and then in units."""
        if isinstance(certificate, LinkWeights):
            job.offer_bound(evolve(certificate, bound=0, unit=unit))
        return BoundVerdict(certificate, proved=job.lower // unit)

    coarse = Job(to_workload(_in_units(job, unit)), replay, budget)
    coarse.bound = BoundVerdict(LinkWeights(job.lower // unit))
    if coarse.workload.routes_fixed:
        quick.run(coarse)
    else:
        linear.run(coarse, budget)


def _in_units(job: Job, unit: int) -> Instance:
    """Make an instance with each demand at its least size, and nothing else that bears on the spectrum."""
    instance = job.workload.instance
    sizes = ((task.demand, _least_size(task)) for task in job.workload.tasks)
    demands = [_routed_like(demand, size // unit) for demand, size in sizes if size >= unit]
    links = [evolve(link, unusable=()) for link in instance.links]
    return Instance(links, demands, cores=instance.cores, core_switching=instance.core_switching)


def _routed_like(demand: Demand, width: int) -> Demand:
    plain = Demand(demand.id, demand.source, demand.target, width, routes=demand.routes, duplex=demand.duplex)
    return evolve(plain, via=demand.via, avoid=demand.avoid, max_km=demand.max_km)
