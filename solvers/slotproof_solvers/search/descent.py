"""The driver: walkers search under one ceiling, and each time one succeeds the ceiling comes down.

Workers advance in rounds of so many moves, never of so much time, so a seed fixes the result.
"""

import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from slotproof_solvers import compiling
from slotproof_solvers.job import Budget, Job
from slotproof_solvers.mesh import is_mesh
from slotproof_solvers.scheduling import Workload
from slotproof_solvers.search.walker import Snapshot, Walker

FIRST_ROUND = 500
STRIDE_PATIENCE = 20
"""Moves for each task, before a ceiling that was lowered by several units is lowered by fewer."""
WARM_START = 1.05
"""A schedule this near the bound is worth starting the lane search from; a worse one has bad routes."""
OFFER_SHARE = 0.03
"""Of the time, at most, goes to building schedules that a later one may replace."""


class Descent:
    def __init__(
        self, job: Job, walkers: Sequence[Walker], unit: int, top: int, moves_per_round: int
    ) -> None:
        self.job, self.walkers, self.unit, self.moves_per_round = job, walkers, unit, moves_per_round
        self.top = top
        """The highest ceiling that would be an improvement."""
        self.stride = max(0, top - self.floor) // 2 if job.makespan is not None else 0
        self.moves = self.since_success = self.since_stride = 0
        self._unoffered: Snapshot | None = None
        self._next_offer = 0.0

    @property
    def floor(self) -> int:
        return max(1, -(-self.job.lower // self.unit))

    def exhausted(self) -> bool:
        limit = self.job.budget.moves
        return self.top < self.floor or (limit is not None and self.moves >= limit)

    def run(self, budget: Budget, patience: int | None = None) -> None:
        """Search until the bound is met, the budget ends, or `patience` moves bring nothing."""
        job, size, self.since_success = self.job, FIRST_ROUND, 0
        if job.makespan is not None:
            self.top = min(self.top, (job.makespan - 1) // self.unit)
        with ThreadPoolExecutor(len(self.walkers)) as threads:
            while not (self.exhausted() or budget.expired() or job.infeasible):
                if patience is not None and self.since_success >= patience:
                    break
                if job.budget.moves is not None:
                    size = min(size, -(-(job.budget.moves - self.moves) // len(self.walkers)))
                succeeded = self._round(threads, size)
                size = max(FIRST_ROUND, size // 2) if succeeded else 2 * size
                size = min(size, self.moves_per_round)
                if time.monotonic() >= self._next_offer:
                    self._offer()
        self._offer()

    def _round(self, threads: ThreadPoolExecutor, size: int) -> bool:
        ceiling, (first, *others) = max(self.floor, self.top - self.stride), self.walkers
        running = [threads.submit(walker.run, ceiling, size) for walker in others]
        self.moves += first.run(ceiling, size) + sum(future.result() for future in running)
        self.since_success += size
        self.since_stride += size
        leader: Any = min(
            (w for w in self.walkers if not w.waiting), key=lambda w: w.makespan(), default=None
        )
        if leader is None:
            if self.since_stride > STRIDE_PATIENCE * len(self.job.workload.tasks):
                self.stride, self.since_stride = self.stride // 2, 0
            return False
        self.top, self._unoffered = leader.makespan() - 1, leader.snapshot()
        quick = self.since_stride < STRIDE_PATIENCE * len(self.job.workload.tasks) // 4
        self.stride = min(2 * self.stride + 1 if quick else self.stride, max(0, self.top - self.floor) // 2)
        self.since_success = self.since_stride = 0
        for walker in self.walkers:
            if walker is not leader:
                walker.follow(leader)
        return True

    def _offer(self) -> None:
        if self._unoffered is not None:
            began = time.monotonic()
            self.job.offer(self._unoffered())
            self._unoffered, self._next_offer = None, began + (time.monotonic() - began) / OFFER_SHARE


def prepare(job: Job) -> Descent | None:
    """None if the budget ends before the compiled code is ready."""
    workload, start = job.workload, job.schedule or job.partial
    top = highest_useful(workload) if job.makespan is None else job.makespan - 1
    workers = range(job.workers)
    walkers: Sequence[Walker]
    if is_mesh(workload) and len({task.modes[0].duration for task in workload.tasks}) == 1:
        if not (compiling.ready("balance", job.budget) and compiling.ready("lanes", job.budget)):
            return None
        from slotproof_solvers.search import lane_walker

        if lane_walker.suits(workload, top):
            mesh = lane_walker.Terrain(workload)
            walkers = [lane_walker.LaneWalker(mesh, max(1, top // mesh.unit), job.seed, n) for n in workers]
            if job.schedule is not None and top <= WARM_START * job.lower:
                walkers[0].load(job.schedule)
            return Descent(job, walkers, mesh.unit, top // mesh.unit, mesh.moves_per_round)
    if not compiling.ready("eject", job.budget):
        return None
    from slotproof_solvers.search import pool_walker

    pools = pool_walker.Terrain(workload, start, job.budget.share(0.3))
    walkers = [pool_walker.PoolWalker(pools, top // pools.unit, job.seed, n) for n in workers]
    if start is not None:
        walkers[0].load(start)
        for walker in walkers[1:]:
            walker.follow(walkers[0])
    return Descent(job, walkers, pools.unit, top // pools.unit, pools.moves_per_round)


def highest_useful(workload: Workload) -> int:
    """The horizon, or a ceiling with room to run every task in turn, even in a much longer mode."""
    fixed = [task.pinned or 0 for task in workload.tasks]
    fixed += [link.unusable[-1][1] for link in workload.instance.links if link.unusable]
    roomy = max(fixed) + 16 * sum(max(mode.duration for mode in task.modes) for task in workload.tasks)
    return roomy if workload.horizon is None else min(roomy, workload.horizon)
