"""Which searches suit a workload, and how they take turns. Each is set up when its first turn comes."""

from collections.abc import Callable

from slotproof_solvers import compiling
from slotproof_solvers.job import Budget, Job
from slotproof_solvers.mesh import is_mesh
from slotproof_solvers.search import lane_walker, pool_walker, skyline_walker
from slotproof_solvers.search.descent import Descent, highest_better

WARM_START = 1.05
"""A schedule this near the bound is worth starting the lane search from; a worse one has bad routes."""
EJECTION_ROUNDS, SKYLINE_ROUNDS = 10, 4
"""Rounds without success that end a turn of effort 1. A round takes a few hundredths of a second."""
SKYLINE_PASSES = 10
"""However large the workload, a turn of the skyline search has this many nodes for each task."""
GROWTH_SHARE = 0.1


class Portfolio:
    def __init__(self, job: Job) -> None:
        self.job, self.workers = job, range(job.workers)
        self._lanes: Descent | None = None
        self._pools: Descent | None = None
        self._skylines: dict[bool, Descent] = {}
        self._packing: skyline_walker.Terrain | None = None
        self._pool_walkers: list[pool_walker.PoolWalker] = []
        self._turns: list[Callable[[Budget, int], None]] = [self._eject]
        if skyline_walker.suits(job.workload):
            self._turns = [self._leap, self._eject, self._pack]
        elif is_mesh(job.workload) and lane_walker.suits(job.workload, highest_better(job)):
            self._turns = [self._weave]

    def run(self, budget: Budget, effort: int) -> None:
        """Give each search a turn, which lasts while it succeeds, and then in proportion to `effort`."""
        for turn in self._turns:
            if not (self.job.settled or budget.expired()) and self.job.moves_left:
                turn(budget, effort)

    def _weave(self, budget: Budget, effort: int) -> None:
        job = self.job
        if self._lanes is None:
            if not (compiling.ready("balance", budget) and compiling.ready("lanes", budget)):
                return
            mesh, top = lane_walker.Terrain(job.workload), highest_better(job)
            lanes = max(1, top // mesh.unit)
            walkers = [lane_walker.LaneWalker(mesh, lanes, job.seed, worker) for worker in self.workers]
            if job.schedule is not None and top <= WARM_START * job.lower:
                walkers[0].load(job.schedule)
            self._lanes = Descent(job, walkers, mesh.unit, mesh.moves_per_round)
        self._lanes.run(budget, effort * EJECTION_ROUNDS * self._lanes.moves_per_round)

    def _eject(self, budget: Budget, effort: int) -> None:
        job, start = self.job, self.job.schedule or self.job.partial
        if not compiling.ready("eject", budget):
            return
        if self._pools is None or self._pools.outrun or self._pool_walkers[0].terrain.can_grow:
            if self._pools is None:
                terrain = pool_walker.Terrain.of(job.workload, start, budget.share(0.3))
            else:
                terrain = self._pool_walkers[0].grown_terrain(start, budget.share(GROWTH_SHARE))
            top = highest_better(job) // terrain.unit
            walkers = [pool_walker.PoolWalker(terrain, top, job.seed, n, effort) for n in self.workers]
            for walker in walkers:
                walker.load(start or [])
            self._pool_walkers = walkers
            self._pools = Descent(job, walkers, terrain.unit, terrain.moves_per_round)
        self._pools.run(budget, effort * EJECTION_ROUNDS * self._pools.moves_per_round)

    def _leap(self, budget: Budget, effort: int) -> None:
        self._pack(budget, effort, leap=True)

    def _pack(self, budget: Budget, effort: int, leap: bool = False) -> None:
        job = self.job
        if leap not in self._skylines:
            if not compiling.ready("skyline", budget):
                return
            self._packing = terrain = self._packing or skyline_walker.Terrain(job.workload)
            walkers = [skyline_walker.SkylineWalker(terrain, job.seed, worker) for worker in self.workers]
            self._skylines[leap] = Descent(job, walkers, terrain.unit, terrain.moves_per_round, leap)
        descent = self._skylines[leap]
        for walker in descent.walkers:
            walker.load(job.schedule or job.partial or [None] * len(job.workload.tasks))
        patience = max(SKYLINE_ROUNDS * descent.moves_per_round, SKYLINE_PASSES * len(job.workload.tasks))
        descent.run(budget, effort * patience)
