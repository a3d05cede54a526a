"""The driver of every search: workers search under one ceiling, and each success brings the ceiling down.

Workers advance in rounds of so many moves, never of so much time, so a seed fixes the result.
"""

import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from slotproof_solvers.job import Budget, Job
from slotproof_solvers.search.interface import Search, Snapshot
from slotproof_solvers.search.params import DESCENT
from slotproof_solvers.view.scheduling import long_enough


def highest_better(job: Job) -> int:
    """The highest ceiling that would be an improvement."""
    return long_enough(job.workload, DESCENT.stretch) if job.makespan is None else job.makespan - 1


class Descent:
    """The workers of one search, and the ceiling that they are under. Times are in the search's `unit`.

    Attributes:
        top: The highest ceiling that would be an improvement.
        stride: How far below `top` the ceiling is set. It grows with quick successes and halves at a stall.
        at_bound: Set the ceiling to the bound at once, since an exact search prunes best where it is tight.
        since_success, since_stride: The moves since a worker last succeeded, and since `stride` changed.
    """

    def __init__(
        self, job: Job, searches: Sequence[Search], unit: int, moves_per_round: int, at_bound: bool = False
    ) -> None:
        self.job = job
        self.searches = searches
        self.unit = unit
        self.moves_per_round = moves_per_round
        self.at_bound = at_bound
        self.top = highest_better(job) // unit
        self.stride = 0 if job.makespan is None else self._longest_stride
        self.since_success = 0
        self.since_stride = 0
        self._unoffered: Snapshot | None = None
        self._next_offer = 0.0

    @property
    def floor(self) -> int:
        """The lowest ceiling that the bound allows."""
        return max(1, -(-self.job.lower // self.unit))

    @property
    def overtaken(self) -> bool:
        """Whether another search has found a better schedule than this one has."""
        return highest_better(self.job) // self.unit < self.top

    @property
    def _longest_stride(self) -> int:
        return max(0, self.top - self.floor) // 2

    def run(self, budget: Budget, patience: int) -> None:
        """Search until the bound is met, the budget ends, or `patience` moves bring nothing."""
        job, workers = self.job, len(self.searches)
        size = min(DESCENT.first_round, self.moves_per_round)
        self.since_success = 0
        self.top = min(self.top, highest_better(job) // self.unit)
        with ThreadPoolExecutor(workers) as threads:
            while self.top >= self.floor and self.since_success < patience:
                if budget.expired() or job.infeasible or not job.moves_left:
                    break
                if job.budget.moves is not None:
                    size = min(size, -(-(job.budget.moves - job.moves_made) // workers))
                succeeded = self._round(threads, size)
                size = max(DESCENT.first_round, size // 2) if succeeded else 2 * size
                size = min(size, self.moves_per_round)
                if time.monotonic() >= self._next_offer:
                    self._offer()
        self._offer()

    def _round(self, threads: ThreadPoolExecutor, size: int) -> bool:
        """Let each worker make so many moves. True if one placed every task; the others then follow it."""
        ceiling = self.floor if self.at_bound else max(self.floor, self.top - self.stride)
        first, *others = self.searches
        running = [threads.submit(search.run, ceiling, size) for search in others]
        self.job.moves_made += first.run(ceiling, size) + sum(future.result() for future in running)
        self.since_success += size
        self.since_stride += size
        stride_patience = DESCENT.stride_patience * len(self.job.workload.tasks)
        finished = [search for search in self.searches if not search.waiting]
        if not finished:
            if self.since_stride > stride_patience:
                self.stride //= 2
                self.since_stride = 0
            return False
        leader: Any = min(finished, key=lambda search: search.makespan())
        self.top = leader.makespan() - 1
        self._unoffered = leader.snapshot()
        if self.since_stride < DESCENT.quick_success * stride_patience:
            self.stride = 2 * self.stride + 1
        self.stride = min(self.stride, self._longest_stride)
        self.since_success = self.since_stride = 0
        for search in self.searches:
            if search is not leader:
                search.follow(leader)
        return True

    def _offer(self) -> None:
        """Build and offer the latest schedule, and put the next offer off in proportion to what that took."""
        if self._unoffered is not None:
            began = time.monotonic()
            self.job.offer(self._unoffered())
            self._unoffered = None
            self._next_offer = began + (time.monotonic() - began) / DESCENT.offer_share
