"""The routes that each task is tried on. They are found when a task first needs them, and grow with need."""

from random import Random

from slotproof_solvers.live.layout import Layout
from slotproof_solvers.live.params import POOLS
from slotproof_solvers.view.router import Router, commodity_key
from slotproof_solvers.view.scheduling import Mode


class Pools:
    """A pool of routes for each task of a layout. New routes are drawn with `random`."""

    def __init__(self, layout: Layout, random: Random) -> None:
        self._layout = layout
        self._random = random
        self._router = Router(layout.workload.network, layout.workload.guard)
        self._modes: dict[int, tuple[Mode, ...]] = {}
        self._shortest_by_kind: dict[object, tuple[tuple[Mode, ...], bool]] = {}

    def modes(self, task: int) -> tuple[Mode, ...]:
        """The task's pool. It is the same object until the pool changes."""
        if task not in self._modes:
            own = self._layout.workload.tasks[task]
            old_paths = [spot.placed.mode.path for spot in self._layout.problem.homes.get(task, ())]
            shortest, _ = self._shortest(task)
            found = [*own.modes, *self._router.modes(own.demand, old_paths), *shortest]
            self._modes[task] = tuple(dict.fromkeys(found))
        return self._modes[task]

    def add(self, task: int, mode: Mode) -> None:
        """Add a route. A full pool gives up one of its later routes for it."""
        modes = list(self.modes(task))
        if mode in modes:
            return
        if len(modes) >= POOLS.most_routes and not self._has_every_route(task):
            del modes[self._random.randrange(POOLS.shortest_paths, len(modes))]
        self._modes[task] = (*modes, mode)

    def grow(self, task: int) -> None:
        """Add a route that shuns busy links, and those of the tasks that it must be disjoint from."""
        if self._has_every_route(task):
            return
        layout = self._layout
        demand = layout.workload.tasks[task].demand
        lengths = self._router.finder(demand).lengths
        total_length = sum(lengths) + 1
        mean_length = total_length / len(lengths)

        loads = [
            load // cores for load, cores in zip(layout.load, layout.workload.network.cores, strict=True)
        ]
        busiest = max(loads) or 1
        surcharges = []
        for load in loads:
            congestion = POOLS.congestion_price * (load / busiest) ** POOLS.congestion_power
            surcharges.append(mean_length * self._random.random() * (1 + congestion))

        barred = 0
        for bits, _ in layout.route_limits(task):
            barred |= bits
        for arc, exposure in enumerate(layout.workload.constraints.exposures):
            if exposure & barred:
                surcharges[arc] += POOLS.barred_price * total_length

        paths = self._router.restricted(demand, 1, surcharges).paths
        for mode in self._router.modes(demand, paths):
            self.add(task, mode)

    def _has_every_route(self, task: int) -> bool:
        _, are_all = self._shortest(task)
        return are_all

    def _shortest(self, task: int) -> tuple[tuple[Mode, ...], bool]:
        """The shortest routes beyond those that the task came with, and whether it then has no others."""
        own = self._layout.workload.tasks[task]
        if own.complete or own.demand.routes is not None:
            return (), True
        kind = commodity_key(own.demand)
        if kind not in self._shortest_by_kind:
            self._shortest_by_kind[kind] = self._router.shortest(own.demand, POOLS.shortest_paths)
        return self._shortest_by_kind[kind]
