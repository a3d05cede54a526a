"""First fit on the modes that are cheap under some prices, repeated as a squeaky wheel.

Tasks that end high move forward in the order of the next pass. It needs no compiled code, so it gives the
other searches their start, and goes on while they are being compiled.
"""

from random import Random

from attrs import evolve

from slotproof_solvers.first_fit import first_fit
from slotproof_solvers.job import Budget, Job
from slotproof_solvers.search.pools import priced_pools
from slotproof_solvers.view.guide import Guide
from slotproof_solvers.view.scheduling import Mode, makespan

MOST_MODES, TOLERANCE = 6, 0.4
"""A task has so many modes, which cost at most this share more than its first."""
LEAST_HANDICAP = 0.02
"""Another mode must end lower than the first by this share of the bound, plus the share that it is dearer."""
PROMOTION = 0.5
"""A task that ends nearer to the best makespan than to the bound gains up to this share of its priority."""
POOLS_SHARE = 0.3
LONG_PATIENCE = 300


class PricedFit:
    def __init__(self, job: Job, guide: Guide) -> None:
        self.job, self.random, self.fruitless = job, Random(job.seed), 0
        workload, costs = job.workload, guide.costs()
        pools = [costs[commodity] for commodity in guide.commodities.of_task]
        firsts = [mode or next(iter(pool)) for mode, pool in zip(guide.routing, pools, strict=True)]
        self.priority = [pool[first] for first, pool in zip(firsts, pools, strict=True)]
        cheap = [
            [
                first,
                *[mode for mode, cost in pool.items() if cost <= (1 + TOLERANCE) * pool[first]][:MOST_MODES],
            ]
            for first, pool in zip(firsts, pools, strict=True)
        ]
        self.handicaps, tasks = list[dict[Mode, float]](), []
        for j, (task, pool, first) in enumerate(zip(workload.tasks, pools, firsts, strict=True)):
            modes = dict.fromkeys([*cheap[j], *self._apart(j, pool, cheap)])
            dearer = {mode: max(0, pool[mode] / pool[first] - 1) for mode in modes if mode != first}
            self.handicaps.append({mode: job.lower * (LEAST_HANDICAP + by) for mode, by in dearer.items()})
            tasks.append(task._replace(modes=tuple(modes)))
        self.workload, self.best = evolve(workload, tasks=tuple(tasks)), float("inf")

    @classmethod
    def on_new_pools(cls, job: Job, budget: Budget) -> "PricedFit":
        """Make one where no linear program has given a guide."""
        return cls(job, priced_pools(job.workload, job.schedule, budget.share(POOLS_SHARE), job.guide))

    def run_long(self, budget: Budget) -> None:
        """Run for as long as there is hope, where no compiled search can follow."""
        self.run(budget, LONG_PATIENCE)

    def run(self, budget: Budget, patience: int) -> None:
        """Until so many passes running have brought nothing."""
        while self.one_pass(budget, patience):
            pass

    def one_pass(self, budget: Budget, patience: int) -> bool:
        if self.fruitless >= patience or not self.job.may_search(budget):
            return False
        order = sorted(range(len(self.priority)), key=self.priority.__getitem__, reverse=True)
        schedule = first_fit(self.workload, order, handicaps=self.handicaps, stop=budget.expired)
        self.fruitless, length = self.fruitless + 1, makespan(schedule)
        if length < self.best:
            self.job.offer(schedule)
            if all(schedule):
                self.best, self.fruitless = length, 0
        high = (self.job.lower + min(self.best, length)) / 2
        for task, placed in enumerate(schedule):
            if placed is None or placed.end > high:
                self.priority[task] *= 1 + PROMOTION * self.random.random()
        return True

    def _apart(self, task: int, pool: dict[Mode, float], cheap: list[list[Mode]]) -> list[Mode]:
        """For each cheap mode of a partner, the task's cheapest that is disjoint from it."""
        workload = self.job.workload
        exposure, partners = workload.constraints.exposure, workload.partners.get(task, ())
        barred = {exposure(mode.path) & mask for other, mask in partners for mode in cheap[other]}
        fallback = workload.tasks[task].modes[0]
        apart = (next((mode for mode in pool if not exposure(mode.path) & bits), fallback) for bits in barred)
        return [*apart, *[fallback] * bool(partners)]
