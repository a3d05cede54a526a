"""The search for any workload, over `kernels.ejection` or `kernels.constrained_ejection`."""

from typing import Self

import numpy as np
from numpy.typing import NDArray

from slotproof_solvers.compiling import WarmUp, tiny_workload
from slotproof_solvers.job import Budget
from slotproof_solvers.kernels import constrained_ejection, ejection
from slotproof_solvers.kernels.base import generator
from slotproof_solvers.kernels.constraint_tests import ConstrainedState
from slotproof_solvers.kernels.ejection_state import BLOCK_TASKS, BLOCK_WORDS, EjectionState, Scratch
from slotproof_solvers.search.interface import Snapshot, luby
from slotproof_solvers.search.params import EJECTION
from slotproof_solvers.search.pool_arrays import Pools
from slotproof_solvers.search.pools import grow_pools
from slotproof_solvers.view.scheduling import Placement, Schedule, Workload, without_orphans


class EjectionSearch:
    """One worker's ejection search. It is a `Search`, with times in the unit of its pools.

    Attributes:
        state, extra, scratch: The kernels' arrays.
        constraints: The arrays for the constrained kernel, or None where the plain one serves.
        short_memory: Whether weights are reset soon, or after a growing number of moves.
        restarts, since_restart: The resets so far, and the moves since the last.
    """

    def __init__(self, pools: Pools, top: int, seed: int, worker: int, turn: int = 1) -> None:
        workload = pools.workload
        tasks = len(pools.workload.tasks)
        self.pools = pools
        self.restarts = 1
        self.since_restart = 0
        self.short_memory = (worker + turn.bit_length()) % 2 == 0
        self.state = EjectionState(
            mode=pools.pool.first_mode.copy(),
            start=np.full(tasks, -1, np.int64),
            end=np.zeros(tasks, np.int64),
            weight=pools.base_weight.copy(),
            occupants=np.zeros(
                (len(pools.resources.arcs) * workload.most_cores, -(-tasks // BLOCK_TASKS) * BLOCK_WORDS),
                np.uint64,
            ),
            waiting=np.array([tasks, *range(tasks)], np.int64),
        )
        changes = 2 * (tasks + len(pools.pool.downtime)) + 1
        buckets = top + 1 if top < EJECTION.most_buckets else 0
        self.scratch = Scratch(
            conflicts=np.zeros(tasks, np.int64),
            time=np.zeros(changes, np.int64),
            change=np.zeros(changes, np.int64),
            bucket=np.zeros(buckets, np.int64),
            marks=np.zeros(buckets // 64 + 1, np.uint64),
            generator=generator(seed, worker, turn),
        )
        self.constraints = None if workload.plain else pools.constraints
        self.extra = ConstrainedState(
            core=np.zeros((tasks, np.diff(pools.pool.first_processor).max()), np.int32),
            barred=np.zeros((0, 0), np.uint64)
            if self.constraints is None
            else np.zeros_like(self.constraints.mask),
            by_start=np.zeros((3, min(top, EJECTION.most_starts_by_hop) + 2), np.int64),
        )

    @property
    def waiting(self) -> int:
        return int(self.state.waiting[0])

    def load(self, schedule: Schedule) -> None:
        """Start from a schedule. Tasks whose modes are not in the pools wait, and so do their backups."""
        state, pool, workload = self.state, self.pools.pool, self.pools.workload
        modes = self.pools.table.modes
        ranges = list(zip(pool.first_mode.tolist(), pool.last_mode.tolist(), strict=True))
        known = [
            placed if placed and placed.mode in modes[first:last] else None
            for placed, (first, last) in zip(schedule, ranges, strict=True)
        ]
        for task, placed in enumerate(without_orphans(workload, known)):
            if placed is not None:
                state.mode[task] = modes.index(placed.mode, *ranges[task])
                state.start[task] = placed.start // self.pools.unit
                rows = self.pools.resources.links(placed.mode)
                if any(placed.cores):
                    self.extra.core[task, : len(placed.mode.processors)] = placed.core_by_processor
                    rows = placed.rows(workload.processors)
                state.occupants[list(rows), task >> 6] |= np.uint64(1 << (task & 63))
        state.end[:] = state.start + pool.duration[state.mode]
        self.wait_for(np.ones(len(state.start), np.bool_))

    def wait_for(self, chosen: NDArray[np.bool_]) -> None:
        """From now on, place only these of the tasks that are not placed."""
        left = np.flatnonzero(chosen & (self.state.start < 0))
        self.state.waiting[0] = len(left)
        self.state.waiting[1 : len(left) + 1] = left

    def lift(self, task: int) -> None:
        """Take a task out, without making it wait."""
        self.state.occupants[:, task >> 6] &= ~np.uint64(1 << (task & 63))
        self.state.start[task] = -1

    def run(self, ceiling: int, moves: int) -> int:
        made = 0
        while True:
            memory = (
                EJECTION.short_memory if self.short_memory else EJECTION.long_memory * luby(self.restarts)
            )
            left = memory * len(self.state.start) - self.since_restart
            step = self.move(ceiling, min(moves - made, left))
            made = made + step
            self.since_restart = self.since_restart + step
            if step == left:
                self.state.weight[:] = self.pools.base_weight
                self.restarts = self.restarts + 1
                self.since_restart = 0
            if made == moves or not self.waiting:
                return made

    def grown_pools(self, start: Schedule | None, budget: Budget) -> Pools:
        """Make pools with more routes, which avoid the processors where tasks have been ejected most."""
        pools, table = self.pools, self.pools.table
        pushed = np.bincount(self.state.mode, self.state.weight - pools.base_weight, len(table.modes))
        congestion = table.loads(pushed.astype(float))
        prices = pools.guide.prices + congestion / max(1, congestion.mean())
        grow_pools(pools.guide.commodities, pools.resources, start, prices, budget)
        return Pools(pools.guide._replace(known_costs=None))

    def move(self, ceiling: int, moves: int, temperature: float = 0.0) -> int:
        """Make moves with no reset of the weights, and count them. Above 0, the temperature anneals."""
        pool, state, scratch = self.pools.pool, self.state, self.scratch
        if self.constraints is None:
            return ejection.search(pool, state, scratch, ceiling, moves, temperature)
        return constrained_ejection.search(
            pool, self.constraints, state, scratch, self.extra, ceiling, moves, temperature
        )

    def follow(self, leader: Self) -> None:
        for mine, theirs in zip(self.state, leader.state, strict=True):
            np.copyto(mine, theirs)
        np.copyto(self.extra.core, leader.extra.core)

    def makespan(self) -> int:
        return int(self.state.end.max())

    def snapshot(self) -> Snapshot:
        modes = self.pools.table.modes
        unit = self.pools.unit
        multicore = self.pools.workload.most_cores > 1
        chosen = self.state.mode.tolist()
        starts = self.state.start.tolist()
        cores = self.extra.core.copy()

        def placement(task: int) -> Placement:
            mode = modes[chosen[task]]
            by_hop = cores[task, : len(mode.processors) : mode.hop_size].tolist() if multicore else ()
            return Placement(mode, starts[task] * unit, tuple(by_hop))

        return lambda: [placement(task) if start >= 0 else None for task, start in enumerate(starts)]


def warm_up_plain() -> None:
    """Run the plain kernel once, so that it is compiled or loaded."""
    EjectionSearch(Pools.of(tiny_workload(), None, Budget()), 1, 0, 0).run(1, 1)


def warm_up_constrained() -> None:
    """Run the constrained kernel once, so that it is compiled or loaded."""
    EjectionSearch(Pools.of(tiny_workload(align=2), None, Budget()), 1, 0, 0).run(1, 1)


def warm_up_for(workload: Workload) -> WarmUp:
    """The warm-up of the kernel that serves a workload."""
    return warm_up_plain if workload.plain else warm_up_constrained
