"""First fit on the modes that are cheap under some prices, repeated as squeaky wheel optimisation.

Tasks that end high move forward in the order of the next pass. It needs no compiled code, so it gives the
other searches their start, and goes on while they are being compiled. On a large workload it does most of
the work.
"""

from random import Random

from attrs import evolve

from slotproof_solvers.first_fit import first_fit, sorted_order
from slotproof_solvers.job import Budget, Job
from slotproof_solvers.search.params import POOLS, PRICED_FIT
from slotproof_solvers.search.pools import priced_pools
from slotproof_solvers.view.guide import Guide
from slotproof_solvers.view.scheduling import Mode, loads, makespan

Costs = dict[Mode, float]
"""A task's modes with their costs, cheapest first."""


class PricedFit:
    """The passes of first fit on one guide's routes.

    Attributes:
        workload: The job's, with each task's modes cut down to the cheap ones. The advised one is first.
        handicaps: For each task, what its other modes must gain over the first.
        priority: For each task. The highest is placed first.
        best: The least makespan of any pass.
        fruitless: The passes since that was found.
    """

    def __init__(self, job: Job, guide: Guide) -> None:
        self.job = job
        self.random = Random(job.seed)
        # Handicaps are shares of the bound. Before there is one, the advised routing's load stands in.
        lower = job.lower or max(loads(job.workload, filter(None, guide.routing)))
        by_commodity = guide.costs()
        costs = [by_commodity[commodity] for commodity in guide.commodities.of_task]
        firsts = [advised or next(iter(pool)) for advised, pool in zip(guide.routing, costs, strict=True)]
        cheap = [_cheap_modes(first, pool) for first, pool in zip(firsts, costs, strict=True)]
        self.priority = [pool[first] for first, pool in zip(firsts, costs, strict=True)]
        self.handicaps: list[dict[Mode, float]] = []
        tasks = []
        for j, task in enumerate(job.workload.tasks):
            # Routes that come with their costs were chosen to be disjoint.
            disjoint = [] if guide.known_costs else self._disjoint_modes(j, costs[j], cheap)
            first, *others = dict.fromkeys([*cheap[j], *disjoint])
            dearer = {mode: max(0, costs[j][mode] / costs[j][first] - 1) for mode in others}
            self.handicaps.append(
                {mode: lower * (PRICED_FIT.least_handicap + share) for mode, share in dearer.items()}
            )
            tasks.append(task._replace(modes=(first, *others)))
        self.workload = evolve(job.workload, tasks=tuple(tasks))
        self.best = float("inf")
        self.fruitless = 0

    @classmethod
    def on_new_pools(cls, job: Job, budget: Budget) -> "PricedFit | None":
        """Find routes and prices first, from the job's guide if it has one. None if that uses the time up."""
        share = POOLS.disjoint_time_share if job.workload.partners else POOLS.time_share
        job.guide = priced_pools(job.workload, job.schedule, budget.share(share), job.guide)
        return cls(job, job.guide) if job.may_search(budget) else None

    def run(self, budget: Budget, patience: int = PRICED_FIT.long_patience) -> None:
        """Make passes until so many running have brought nothing."""
        while self.one_pass(budget, patience):
            pass

    def one_pass(self, budget: Budget, patience: int) -> bool:
        """Make a pass and offer its schedule. False if patience or the budget had run out before it."""
        if self.fruitless >= patience or not self.job.may_search(budget):
            return False
        order = sorted(range(len(self.priority)), key=self.priority.__getitem__, reverse=True)
        schedule = first_fit(
            self.workload, order, handicaps=self.handicaps, backups_last=False, stop=budget.expired
        )
        length = makespan(schedule)
        self.fruitless += 1
        if length < self.best:
            self.job.offer(schedule)
            if all(schedule):
                self.best = length
                self.fruitless = 0
        high = (self.job.lower + min(self.best, length)) / 2
        for task, placed in enumerate(schedule):
            if placed is None or placed.end > high:
                self.priority[task] *= 1 + PRICED_FIT.promotion * self.random.random()
        return True

    def _disjoint_modes(self, task: int, pool: Costs, cheap: list[list[Mode]]) -> list[Mode]:
        """For each cheap mode of a partner, the task's cheapest that is disjoint from it.

        The task's original mode comes last, since it is known to be disjoint from its partners' originals.
        """
        workload = self.job.workload
        if not (partners := workload.partners.get(task)):
            return []
        exposure = workload.constraints.exposure
        original = workload.tasks[task].modes[0]
        found = []
        for barred in {exposure(mode.path) & mask for other, mask in partners for mode in cheap[other]}:
            found.append(next((mode for mode in pool if not exposure(mode.path) & barred), original))
        return [*found, original]


def fit_as_advised(job: Job, guide: Guide) -> None:
    """Offer first fit on the advised routes alone. Among many tasks, every other route only adds load."""
    advice = zip(job.workload.tasks, guide.routing, strict=True)
    tasks = tuple(task._replace(modes=(mode,)) if mode else task for task, mode in advice)
    workload = evolve(job.workload, tasks=tasks)
    job.offer(
        first_fit(workload, sorted_order(workload, "widest"), backups_last=False, stop=job.budget.expired)
    )


def _cheap_modes(first: Mode, pool: Costs) -> list[Mode]:
    limit = (1 + PRICED_FIT.tolerance) * pool[first]
    affordable = [mode for mode, cost in pool.items() if cost <= limit]
    return [first, *affordable[: PRICED_FIT.most_modes]]
