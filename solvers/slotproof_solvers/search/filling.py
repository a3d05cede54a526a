"""Carrying as much as fits: first fit on a guide's advice, then `selection`, then `annealing`."""

from attrs import evolve

from slotproof_solvers import compiling
from slotproof_solvers.first_fit import first_fit
from slotproof_solvers.job import Budget, Job
from slotproof_solvers.search.params import DESCENT, POOLS, SELECTION
from slotproof_solvers.view.guide import Guide
from slotproof_solvers.view.scheduling import Placement, Schedule, long_enough, without_orphans


def run(job: Job, guide: Guide | None, budget: Budget) -> None:
    """Carry as much as fits. A guide knows nothing of disjoint routes, so it is used only without them."""
    guide = None if job.workload.partners else guide
    if guide is not None:
        _follow(job, guide)
    routed = [Placement(task.modes[0], 0) if task.modes else None for task in job.workload.tasks]
    routable = [index for index, placed in enumerate(without_orphans(job.workload, routed)) if placed]
    if routable and not _done(job) and compiling.load_numba(budget):
        _search(job, routable, guide, budget)


def _done(job: Job) -> bool:
    return job.schedule is not None or job.carries_most


def _follow(job: Job, guide: Guide) -> None:
    """Offer first fit of the advised tasks, largest first, and then of the rest by worth for their cost."""
    workload, costs = job.workload, guide.costs()
    pools = [costs[commodity] for commodity in guide.commodities.of_task]
    tasks = [task._replace(modes=tuple(pool)) for task, pool in zip(workload.tasks, pools, strict=True)]
    least = [min(pool.values()) for pool in pools]
    lateness = SELECTION.dearer_ends_later * (workload.horizon or 0)
    handicaps = [
        {mode: lateness * (cost / cheapest - 1) for mode, cost in pool.items()}
        for pool, cheapest in zip(pools, least, strict=True)
    ]
    order = sorted(
        range(len(tasks)), key=lambda j: -least[j] if guide.routing[j] else least[j] / workload.traffic[j]
    )
    guided = evolve(workload, tasks=tuple(tasks))
    stop = job.budget.expired
    job.offer(first_fit(guided, order, horizon=workload.horizon, stop=stop, handicaps=handicaps))


def _search(job: Job, routable: list[int], guide: Guide | None, budget: Budget) -> None:
    """Run the compiled searches on the tasks that have routes."""
    from slotproof_solvers.search import annealing, selection
    from slotproof_solvers.search.ejection_search import warm_up_for
    from slotproof_solvers.search.pool_arrays import Pools

    def start() -> Schedule:
        return [job.partial[index] if job.partial else None for index in routable]

    def offer(schedule: Schedule) -> None:
        placed = dict(zip(routable, schedule, strict=True))
        job.offer([placed.get(index) for index in range(len(job.workload.tasks))])

    workload = evolve(job.workload, tasks=tuple(job.workload.tasks[index] for index in routable))
    if not compiling.ready([warm_up_for(workload)], budget):
        return
    pools = Pools.of(workload, start(), budget.share(POOLS.time_share), guide)
    ceiling = long_enough(workload, DESCENT.stretch) // pools.unit
    if guide is not None:
        offer(selection.run(job, pools, ceiling, budget.share(SELECTION.time_share))())
    if not _done(job):
        offer(annealing.run(job, pools, ceiling, start(), budget)())
