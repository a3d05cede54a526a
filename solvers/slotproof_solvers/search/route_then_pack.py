"""Route, then pack: choose modes that keep every load under the ceiling, and hand them to the skyline search.

Most routings that fit by load can be packed at once or not at all, so it tries many, each briefly.
"""

from typing import Self

import numpy as np

from slotproof_solvers.compiling import tiny_workload
from slotproof_solvers.job import Budget
from slotproof_solvers.kernels import reroute
from slotproof_solvers.kernels.base import generator
from slotproof_solvers.kernels.params import REROUTE
from slotproof_solvers.search import skyline_search
from slotproof_solvers.search.interface import Snapshot, luby
from slotproof_solvers.search.params import ROUTE_THEN_PACK
from slotproof_solvers.search.pool_arrays import Pools
from slotproof_solvers.view.scheduling import Placement, Schedule, aligned_grain


class RouteThenPack:
    """One worker's rerouting and packing. It is a `Search`.

    Attributes:
        routing: The rerouting kernel's arrays.
        sweeps, routing_seconds: The most sweeps for one routing, and how long they are expected to take.
        packer: The skyline search on the latest routing that fits.
        chosen: The modes and cores that it works on.
        nodes_left: Until that search is given up for another routing.
    """

    def __init__(self, pools: Pools, seed: int, worker: int, turn: int) -> None:
        self.pools = pools
        self.random = np.random.default_rng([seed, worker, turn])
        self.unit = aligned_grain(pools.workload, pools.table.modes)
        self.pool = pools.pool._replace(
            duration=-(-pools.pool.duration * pools.unit // self.unit),
            first_processor=pools.table.first_processor,
            processors=pools.table.processors,
        )
        links = len(pools.resources.arcs)
        tasks = len(pools.workload.tasks)
        processors = len(pools.resources) * pools.workload.most_cores
        self.routing = reroute.Routing(
            mode=np.zeros(tasks, np.int64),
            core=np.zeros(tasks, np.int64),
            tabu=np.zeros(tasks, np.int64),
            room=np.array(
                [*[1] * links, *pools.resources.room[links:]] * pools.workload.most_cores, np.int64
            ),
            load=np.zeros(processors, np.int64),
            price=np.zeros(processors),
            multiplier=np.zeros(processors),
            generator=generator(seed, worker, turn),
        )
        last, first = (self.pool.first_processor[end] for end in (self.pool.last_mode, self.pool.first_mode))
        visits = int((last - first).sum()) * pools.workload.most_cores
        self.sweeps = min(
            ROUTE_THEN_PACK.most_sweeps, max(REROUTE.settling_sweeps, ROUTE_THEN_PACK.most_visits // visits)
        )
        self.routing_seconds = ROUTE_THEN_PACK.seconds_per_visit * visits * self.sweeps
        self.packer: skyline_search.SkylineSearch | None = None
        self.chosen: list[Placement] = []
        self.waiting = 1
        self.ceiling = self.routings = self.nodes_left = 0

    def run(self, ceiling: int, moves: int) -> int:
        made = 0
        self.waiting = 1
        if ceiling != self.ceiling:
            self.ceiling = ceiling
            self.nodes_left = 0
        while made < moves and self.waiting:
            if self.packer is None or not self.nodes_left:
                made += self._reroute()
                continue
            step = self.packer.run(ceiling, min(self.nodes_left, moves - made))
            made = made + step
            self.nodes_left = self.nodes_left - step
            self.waiting = self.packer.waiting
        return made

    def _reroute(self) -> int:
        """Look for a routing that fits, and start packing it. Returns the moves that this counts for."""
        pools = self.pools
        routing = self.routing
        tasks = len(self.routing.mode)
        sharpness = float(np.exp(self.random.uniform(*np.log(ROUTE_THEN_PACK.sharpness))))
        sweeps = reroute.search(self.pool, pools.constraints, routing, self.ceiling, sharpness, self.sweeps)
        if routing.load.max() <= min(0, skyline_search.LARGEST_TIME // 2 - self.ceiling) and self._disjoint():
            self.chosen = self._placements()
            modes = [placed.mode._replace(processors=self._exclusive(placed)) for placed in self.chosen]
            packing = skyline_search.Packing(modes, len(routing.load), self.unit)
            self.packer = skyline_search.SkylineSearch(packing, int(self.random.integers(1 << 62)), 0)
            self.routings += 1
            self.nodes_left = ROUTE_THEN_PACK.passes * tasks * luby(self.routings)
        return 1 + sweeps * tasks // ROUTE_THEN_PACK.sweeps_per_pass

    def _exclusive(self, placed: Placement) -> tuple[int, ...]:
        """The rows that a placement has to itself. Small junctions show the skyline search a waste early."""
        if placed.cores:
            return tuple(placed.rows(self.pools.workload.processors))
        return tuple(row for row in self.pools.resources.rows(placed.mode) if self.routing.room[row] == 1)

    def _disjoint(self) -> bool:
        """Whether the routing keeps all partners disjoint."""
        constraints = self.pools.constraints
        exposure = constraints.exposure[self.routing.mode]
        mine = np.repeat(exposure, np.diff(constraints.first_partner), axis=0)
        return not (mine & exposure[constraints.partner] & constraints.mask).any()

    def _placements(self) -> list[Placement]:
        modes = (self.pools.table.modes[mode] for mode in self.routing.mode.tolist())
        cores = self.routing.core.tolist()
        return [
            Placement(m, 0, (core,) * len(m.path) if core else ())
            for m, core in zip(modes, cores, strict=True)
        ]

    def load(self, schedule: Schedule) -> None:
        """Do nothing, since each attempt begins anew."""

    def follow(self, leader: Self) -> None:
        """Do nothing, since each attempt begins anew."""

    def makespan(self) -> int:
        assert self.packer is not None
        return self.packer.makespan()

    def snapshot(self) -> Snapshot:
        assert self.packer is not None
        packed = self.packer.snapshot()
        chosen = self.chosen
        return lambda: [
            placed and choice._replace(start=placed.start)
            for choice, placed in zip(chosen, packed(), strict=True)
        ]


def warm_up() -> None:
    """Run the kernels once, so that they are compiled or loaded."""
    RouteThenPack(Pools.of(tiny_workload(), None, Budget()), 0, 0, 0).run(1, 1)
