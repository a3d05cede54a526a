"""The search for a mesh whose tasks all have one duration, over `kernels.lanes`."""

from typing import Self

import numpy as np

from slotproof_solvers.bounds.balancing import Balancer
from slotproof_solvers.kernels import lanes
from slotproof_solvers.kernels.base import dice
from slotproof_solvers.kernels.vector import VECTOR, aligned
from slotproof_solvers.mesh import is_mesh
from slotproof_solvers.scheduling import Placement, Schedule, Workload, mode_on
from slotproof_solvers.search.walker import Snapshot

SHARPNESS = 12.0
PRICED_SHARE = 0.98
"""Of an edge's length; the rest is the same for all edges."""
BASE_WEIGHT, WEIGHT_PER_LENGTH = 18.0, 32.0
PHASES = (
    (lanes.Style(toll=155.0, detour=0.3, far_detour=0.7, far_chance=0.04), 0.3),
    (lanes.Style(toll=155.0, detour=0.3, far_detour=2.0, far_chance=0.04), 0.7),
    (lanes.Style(toll=155.0, detour=0.3, far_detour=0.7, far_chance=0.04), 0.3),
    (lanes.Style(toll=60.0, detour=0.3, far_detour=8.0, far_chance=0.1), 0.95),
)
"""Styles that a stalled walker takes in turn, each with the share of gained weight that outlasts a period.

Short routes and a short memory pack large networks best; a few awkward tasks need detours and patience.
"""
PERIOD_MOVES_PER_TASK, SHORTEST_PERIOD = 2, 1_000
PERIODS_PER_PHASE = 150
KEPT_CORRIDOR = 128
MOST_LANE_CELLS = 50_000_000


def suits(workload: Workload, ceiling: int) -> bool:
    durations = {task.modes[0].duration for task in workload.tasks}
    if len(durations) > 1 or any(task.pinned is not None for task in workload.tasks):
        return False
    return ceiling // min(durations) * workload.processors <= MOST_LANE_CELLS and is_mesh(workload)


class Terrain:
    """What all walkers share."""

    def __init__(self, workload: Workload) -> None:
        balancer = Balancer(workload)
        self.workload, self.mesh, self.unit = workload, balancer.mesh, balancer.unit
        lengths = PRICED_SHARE * balancer.smooth_prices(SHARPNESS) + (1 - PRICED_SHARE)
        distance = balancer.distances(lengths)
        self.atlas = lanes.Atlas(
            length=lengths[self.mesh.fibre].astype(np.float32),
            distance_from=distance.astype(np.float32),
            distance_to=np.ascontiguousarray(distance.T, np.float32),
            outward=np.ascontiguousarray(np.argsort(distance[:, self.mesh.tail], kind="stable"), np.int32),
            inward=np.ascontiguousarray(np.argsort(-distance.T[:, self.mesh.head], kind="stable"), np.int32),
            corridors=np.zeros((0, 0), np.int32),
        )
        base = BASE_WEIGHT + WEIGHT_PER_LENGTH * distance[self.mesh.source, self.mesh.target]
        self.base_weight = (base + np.random.default_rng(0).random(len(base))).astype(np.float32)
        self.moves_per_round = 20_000


class LaneWalker:
    def __init__(self, terrain: Terrain, top: int, seed: int, worker: int) -> None:
        mesh, fibres = terrain.mesh, terrain.workload.processors
        tasks, nodes, blocks = len(mesh.source), len(mesh.first_edge) - 1, -(-top // VECTOR)
        self.terrain, self.top, self.stalled = terrain, top, 0
        self.pace = 1 + worker % 2
        """Every other worker keeps to the styles that suit large networks."""
        self.atlas = terrain.atlas._replace(corridors=np.zeros((tasks, KEPT_CORRIDOR), np.int32))
        self.lanes = lanes.Lanes(
            owner=np.full((fibres, blocks * VECTOR), -1, np.int32),
            price=aligned(fibres, blocks * VECTOR),
            lane=np.full(tasks, -1, np.int32),
            path=np.zeros((tasks, nodes), np.int32),
            hops=np.zeros(tasks, np.int32),
            weight=terrain.base_weight.copy(),
            waiting=np.array([tasks, *range(tasks)], np.int32),
        )
        self.scratch = lanes.Scratch(
            paths=aligned(nodes, blocks, 3, VECTOR),
            corridor=np.zeros(2 * len(mesh.tail) + 2, np.int32),
            node_clock=np.zeros(nodes, np.int32),
            edge_clock=np.zeros(len(mesh.tail), np.int32),
            dice=dice(seed, worker),
        )

    @property
    def waiting(self) -> int:
        return int(self.lanes.waiting[0])

    def load(self, schedule: Schedule) -> None:
        state, terrain = self.lanes, self.terrain
        edge_of = {arc: edge for edge, arc in enumerate(terrain.mesh.arc.tolist())}
        for task, placed in enumerate(schedule):
            if placed is not None and (lane := placed.start // terrain.unit) < self.top:
                edges = [edge_of[arc] for arc in reversed(placed.mode.path)]
                state.lane[task], state.hops[task], state.path[task, : len(edges)] = lane, len(edges), edges
                state.owner[terrain.mesh.fibre[edges], lane] = task
        left = np.flatnonzero(state.lane < 0)
        state.waiting[: len(left) + 1] = [len(left), *left]
        self._reprice()

    def run(self, ceiling: int, moves: int) -> int:
        state, base, made = self.lanes, self.terrain.base_weight, 0
        period = max(SHORTEST_PERIOD, PERIOD_MOVES_PER_TASK * len(base))
        while True:
            style, kept = PHASES[self.stalled // period // PERIODS_PER_PHASE * self.pace % len(PHASES)]
            left = period - self.stalled % period
            step = lanes.search(
                self.terrain.mesh, self.atlas, state, self.scratch, style, ceiling, min(left, moves - made)
            )
            made, self.stalled = made + step, self.stalled + step
            if step == left:
                state.weight[:] = base + (state.weight - base) * kept
                self._reprice()
            if not self.waiting:
                self.stalled = 0
            if made == moves or not self.waiting:
                return made

    def _reprice(self) -> None:
        self.lanes.price[:] = np.append(self.lanes.weight, np.float32(0))[self.lanes.owner]

    def follow(self, leader: Self) -> None:
        self.stalled = 0
        for mine, theirs in zip(self.lanes, leader.lanes, strict=True):
            np.copyto(mine, theirs)

    def makespan(self) -> int:
        return int(self.lanes.lane.max()) + 1

    def snapshot(self) -> Snapshot:
        terrain, workload = self.terrain, self.terrain.workload
        lane, hops = self.lanes.lane.tolist(), self.lanes.hops.tolist()
        arcs = terrain.mesh.arc[self.lanes.path[:, : max(hops)]]

        def schedule() -> Schedule:
            modes = (
                mode_on(workload.network, task.demand, reversed(path[:count]), workload.padding)
                for task, path, count in zip(workload.tasks, arcs.tolist(), hops, strict=True)
            )
            placed = zip(modes, lane, strict=True)
            return [Placement(mode, at * terrain.unit) if mode and at >= 0 else None for mode, at in placed]

        return schedule
