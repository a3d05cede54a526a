"""One state of the wavelength search, in one strategy.

The kernel knows no cores, so with c of them its wavelength w is core w % c of the plan's wavelength w // c.
Tasks must then be of one width.
"""

import numpy as np

from slotproof_solvers.bounds.balancing import Balancer
from slotproof_solvers.bounds.weights import Prices
from slotproof_solvers.job import Budget
from slotproof_solvers.kernels import wavelengths
from slotproof_solvers.kernels.base import Words
from slotproof_solvers.kernels.vector import VECTOR, aligned
from slotproof_solvers.search.interface import Snapshot
from slotproof_solvers.search.params import WAVELENGTHS
from slotproof_solvers.search.wavelength_strategies import ONE_WIDTH, SEVERAL_WIDTHS, Strategy
from slotproof_solvers.view.scheduling import Placement, Schedule, Workload, mode_on


class PricedMesh:
    """A mesh with each strategy's lengths, priced for a makespan of `lower`. All workers share it."""

    def __init__(self, workload: Workload, lower: int, budget: Budget) -> None:
        balancer = Balancer(workload)
        self.workload = workload
        self.mesh = balancer.mesh
        self.unit = balancer.unit
        self.widths = np.array([-(-task.modes[0].duration // self.unit) for task in workload.tasks], np.int32)
        prices = balancer.smooth_prices(lower / self.unit, budget)
        self.strategies = ONE_WIDTH if self.widths.max() == 1 else SEVERAL_WIDTHS
        self.distances = {
            strategy: _distances(balancer, strategy.priced * prices + 1 - strategy.priced)
            for strategy in self.strategies
        }


def _distances(balancer: Balancer, lengths: Prices) -> wavelengths.Distances:
    mesh = balancer.mesh
    distance = balancer.distances(lengths)
    return wavelengths.Distances(
        length=lengths[mesh.fibre].astype(np.float32),
        distance_from=distance.astype(np.float32),
        distance_to=np.ascontiguousarray(distance.T, np.float32),
        outward=np.ascontiguousarray(np.argsort(distance[:, mesh.tail], kind="stable"), np.int32),
        inward=np.ascontiguousarray(np.argsort(-distance.T[:, mesh.head], kind="stable"), np.int32),
        corridors=np.zeros((0, 0), np.int32),
    )


class WavelengthState:
    """The kernel's arrays for one strategy, with room for `top` wavelengths."""

    def __init__(self, priced: PricedMesh, strategy: Strategy, top: int, generator: Words) -> None:
        self.cores = priced.workload.most_cores
        mesh = priced.mesh
        fibres = priced.workload.processors + 1
        top = top * self.cores
        tasks = len(mesh.source)
        nodes = len(mesh.first_edge) - 1
        blocks = -(-top // VECTOR)
        # The last vector of a wide task reads past the top.
        blocks += bool(priced.widths.max() > 1)
        self.priced = priced
        self.strategy = strategy
        self.top = top
        self.period = max(WAVELENGTHS.shortest_period, int(strategy.period * tasks))
        self.since_fading = 0
        self.distances = priced.distances[strategy]._replace(
            corridors=np.zeros((tasks, WAVELENGTHS.kept_corridor), np.int32)
        )
        base = (
            strategy.base_weight
            + strategy.length_weight * self.distances.distance_from[mesh.source, mesh.target]
        )
        self.base_weight = (base * priced.widths + np.random.default_rng(0).random(tasks)).astype(np.float32)
        tiles = priced.widths.max() % priced.widths == 0
        self.state = wavelengths.Assignment(
            owner=np.full((fibres, blocks * VECTOR), -1, np.int32),
            price=aligned(fibres, blocks * VECTOR),
            wavelength=np.full(tasks, -1, np.int32),
            width=priced.widths,
            stride=np.where(tiles & strategy.tiled, priced.widths, 1).astype(np.int32),
            path=np.zeros((tasks, nodes), np.int32),
            hops=np.zeros(tasks, np.int32),
            weight=self.base_weight.copy(),
            gain=(priced.widths**WAVELENGTHS.gain_power).astype(np.float32),
            waiting=np.array([tasks, *range(tasks)], np.int32),
        )
        entries = 2 * len(mesh.tail) + 2
        self.scratch = wavelengths.Scratch(
            cost=aligned(entries, blocks * VECTOR),
            fibre=np.zeros(entries, np.int32),
            sibling=np.zeros(entries, np.int32),
            arrival=np.zeros(nodes, np.int32),
            corridor=np.zeros(entries, np.int32),
            node_clock=np.zeros(nodes, np.int32),
            edge_clock=np.zeros(len(mesh.tail), np.int32),
            generator=generator,
        )

    @property
    def waiting(self) -> int:
        return int(self.state.waiting[0])

    def load(self, schedule: Schedule) -> None:
        state, priced = self.state, self.priced
        edge_of = {arc: edge for edge, arc in enumerate(priced.mesh.arc.tolist())}
        for task, placed in enumerate(schedule):
            if placed is None or len(set(placed.cores)) > 1:
                continue
            wavelength = placed.start // priced.unit * self.cores + max(placed.cores, default=0)
            if (end := wavelength + priced.widths[task]) <= self.top:
                edges = [edge_of[arc] for arc in reversed(placed.mode.path)]
                state.wavelength[task] = wavelength
                state.hops[task] = len(edges)
                state.path[task, : len(edges)] = edges
                state.owner[priced.mesh.fibre[edges], wavelength:end] = task
        left = np.flatnonzero(state.wavelength < 0)
        state.waiting[: len(left) + 1] = [len(left), *left]
        self._reprice()

    def run(self, ceiling: int, moves: int) -> int:
        mesh = self.priced.mesh
        state = self.state
        base = self.base_weight
        made = 0
        assert self.priced.widths.max() <= ceiling * self.cores <= self.top, "the kernel checks no index"
        while True:
            left = min(self.period - self.since_fading, moves - made)
            step = wavelengths.search(
                mesh, self.distances, state, self.scratch, self.strategy.detours, ceiling * self.cores, left
            )
            made = made + step
            self.since_fading = (self.since_fading + step) % self.period
            if step and not self.since_fading:
                state.weight[:] = base + (state.weight - base) * self.strategy.kept
                self._reprice()
            if made == moves or not self.waiting:
                return made

    def _reprice(self) -> None:
        self.state.price[:] = np.append(self.state.weight, np.float32(0))[self.state.owner]

    def copy(self, other: "WavelengthState") -> None:
        """Take over another state of the same strategy."""
        for mine, theirs in zip(self.state, other.state, strict=True):
            np.copyto(mine, theirs)

    def makespan(self) -> int:
        return int((self.state.wavelength + self.state.width).max() - 1) // self.cores + 1

    def snapshot(self) -> Snapshot:
        priced, workload, cores = self.priced, self.priced.workload, self.cores
        wavelength = self.state.wavelength.tolist()
        hops = self.state.hops.tolist()
        arcs = priced.mesh.arc[self.state.path[:, : max(hops)]]

        def schedule() -> Schedule:
            modes = (
                mode_on(workload.network, task.demand, reversed(path[:count]), workload.guard)
                for task, path, count in zip(workload.tasks, arcs.tolist(), hops, strict=True)
            )
            return [
                Placement(mode, at // cores * priced.unit, (at % cores,) * len(mode.path) * (cores > 1))
                if mode and at >= 0
                else None
                for mode, at in zip(modes, wavelength, strict=True)
            ]

        return schedule
