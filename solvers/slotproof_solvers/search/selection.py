"""Carrying as much as fits, by choosing a set of tasks and packing all of it.

The ejection search packs far more tightly when its weights may grow than when they are the tasks' worths.
So it is given a set that nearly fits. Each time it succeeds, the set gains the task that earns most for its
cost. Each time it stalls, the set loses the task that has grown heaviest for its worth.
"""

from concurrent.futures import ThreadPoolExecutor
from threading import Event

import numpy as np

from slotproof_solvers.job import Budget, Job
from slotproof_solvers.search.ejection_search import EjectionSearch
from slotproof_solvers.search.interface import Snapshot
from slotproof_solvers.search.params import SELECTION
from slotproof_solvers.search.pool_arrays import Pools


class Selection:
    """One worker's choice of tasks, and its ejection search on them.

    Attributes:
        worth: For each task, its traffic.
        claim: For each task, how much it deserves to be added next.
        chosen: For each task, whether it is in the set.
        most, best: The most traffic carried so far, and the schedule that carried it.
        made: The moves so far.
    """

    def __init__(self, pools: Pools, ceiling: int, seed: int, worker: int) -> None:
        self.pools = pools
        self.ceiling = ceiling
        self.search = EjectionSearch(pools, ceiling, seed, worker)
        self.worth = np.array(pools.workload.traffic, float)
        self.claim = self.worth / pools.routed_weight
        self.chosen = np.array([mode is not None for mode in pools.guide.routing])
        self.most, self.best, self.made = 0.0, self.search.snapshot(), 0

    def run(self, budget: Budget, moves: float, enough: float, done: Event) -> None:
        """Search until changing the set stops helping. The first worker to carry `enough` sets `done`."""
        search = self.search
        state = self.search.state
        tasks = len(self.worth)
        fruitless = 0
        step = min(tasks, self.pools.moves_per_round)
        while fruitless < SELECTION.fruitless_changes * tasks:
            search.wait_for(self.chosen)
            fruitless += 1
            for _ in range(SELECTION.patience * tasks // step):
                self.made += search.move(self.ceiling, step)
                if (carried := self.worth[state.start >= 0].sum()) > self.most:
                    self.most = carried
                    self.best = search.snapshot()
                    fruitless = 0
                if self.most >= enough:
                    done.set()
                if done.is_set() or budget.expired() or self.made >= moves:
                    return
                if not search.waiting:
                    break
            self._change_set()

    def _change_set(self) -> None:
        """Drop the most awkward tasks after a stall, or add the most deserving one after a success."""
        search, weight, base = self.search, self.search.state.weight, self.pools.base_weight
        if search.waiting:
            # A pinned task starts with a weight that nothing outweighs, which says nothing of its worth.
            burden = np.where(self.chosen, (weight - base + self.pools.routed_weight) / self.worth, 0)
            for task in np.argsort(-burden)[: 1 + search.waiting // SELECTION.waiting_for_each_drop].tolist():
                self.chosen[task] = False
                search.lift(task)
        else:
            task = int(np.argmax(np.where(self.chosen, 0, self.claim)))
            self.chosen[task] = True
            self.claim[task] *= SELECTION.retry
        weight[:] = base + (weight - base) * SELECTION.memory


def run(job: Job, pools: Pools, ceiling: int, budget: Budget) -> Snapshot:
    """Search from the tasks that the pools' guide advises. No task may be another's backup."""
    enough = float(job.most_carried.at_most if job.most_carried else sum(pools.workload.traffic))
    workers = [Selection(pools, ceiling, job.seed, worker) for worker in range(job.workers)]
    moves = float("inf") if budget.moves is None else budget.moves / len(workers)
    done = Event()
    with ThreadPoolExecutor(len(workers)) as threads:
        # With a budget of moves, no worker may cut another short: the seed must fix the result.
        runs = [
            threads.submit(worker.run, budget, moves, enough, done if budget.moves is None else Event())
            for worker in workers
        ]
        for future in runs:
            future.result()
    return max(workers, key=lambda worker: worker.most).best
