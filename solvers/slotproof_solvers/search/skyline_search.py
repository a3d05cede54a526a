"""The search for tight packings on fixed routes, over `kernels.skyline`: restarts under several orders."""

from collections.abc import Sequence
from typing import Self

import numpy as np

from slotproof_solvers.compiling import tiny_workload
from slotproof_solvers.kernels import skyline
from slotproof_solvers.kernels import skyline_state as state
from slotproof_solvers.kernels.base import Ints
from slotproof_solvers.search.interface import Snapshot, luby
from slotproof_solvers.search.params import SKYLINE
from slotproof_solvers.search.skyline_tasks import independent_parts, to_tasks
from slotproof_solvers.view.scheduling import Mode, Placement, Schedule, Workload, aligned_grain, is_gridded

LARGEST_TIME = 1 << 30
"""The kernel's times have 32 bits. This also stands for the start of a task that is not placed."""


def suits(workload: Workload) -> bool:
    """Whether the skyline search applies: any two tasks on a row conflict, and each may start anywhere."""
    tasks = workload.tasks
    if len(tasks) > SKYLINE.most_tasks or workload.processors * workload.most_cores > SKYLINE.most_processors:
        return False
    if workload.constraints.lifetimes or workload.constraints.shared or not is_gridded(workload):
        return False
    # A routing keeps each task on one core, which would leave the further cores of some links idle.
    if workload.instance.core_switching and len(set(workload.constraints.cores)) > 1:
        return False
    if any(task.pinned is not None for task in tasks) or workload.has_downtime:
        return False
    modes = [task.modes[0] for task in tasks]
    unit = aligned_grain(workload, modes) if workload.routes_fixed else 1
    return sum(mode.duration for mode in modes) // unit < LARGEST_TIME // SKYLINE.room_for_longer_modes


def moves_per_round(cells: int) -> int:
    """The nodes in a round, for tasks that use this many processors between them."""
    return max(SKYLINE.fewest_nodes_per_round, SKYLINE.work_per_round // (SKYLINE.work_per_node + cells))


class Part:
    """Tasks that meet no others, and so are searched alone.

    Attributes:
        tasks: Their places in the workload.
        arrays: The same tasks as the kernel takes them.
        orders: What restarts cycle through: a rank from 0 to 1 for each task, or None to choose by fit.
    """

    def __init__(self, tasks: list[int], modes: Sequence[Mode], processors: int, unit: int) -> None:
        self.tasks = tasks
        self.arrays, conflict_time = to_tasks([modes[task] for task in tasks], processors, unit)
        uses, duration = self.arrays.uses, self.arrays.duration
        length = uses.sum(0)
        busiest = (uses * (uses @ duration)[:, None]).max(0)
        keys = [(length, duration), (busiest, length, duration), (conflict_time,)]
        ranks = [np.argsort(np.lexsort(key[::-1])) / len(tasks) for key in keys]
        self.orders = [order for rank in ranks for order in (None, rank)]


class Packing:
    """One mode for each task, in independent parts. All workers share it."""

    def __init__(self, modes: Sequence[Mode], processors: int, unit: int) -> None:
        self.modes = modes
        self.unit = unit
        self.parts = [Part(tasks, modes, processors, unit) for tasks in independent_parts(modes)]
        self.moves_per_round = moves_per_round(max(len(part.arrays.processors) for part in self.parts))


class PartSearch:
    """One worker's search of one part.

    Attributes:
        starts: Of the best packing found, for each of the part's tasks.
        nodes_left: Until the next restart.
    """

    def __init__(self, part: Part, random: np.random.Generator) -> None:
        self.part = part
        self.random = random
        self.stack = state.new_stack(part.arrays)
        self.nogoods = state.new_nogoods(len(part.tasks))
        self.ceiling = self.restarts = self.nodes_left = 0
        self.starts: Ints = np.full(len(part.tasks), LARGEST_TIME, np.int32)

    def makespan(self) -> int:
        """That of the best packing found."""
        return int((self.starts + self.part.arrays.duration).max())

    def run(self, ceiling: int, moves: int) -> int:
        """Search below a ceiling until the part is packed or cannot be, and count the nodes."""
        stack, made = self.stack, 0
        if ceiling != self.ceiling:
            # A nogood holds under any lower ceiling.
            self._restart(forget=ceiling > self.ceiling)
            self.ceiling = ceiling
        while made < moves and stack.state[state.STATUS] in (state.SEARCHING, state.LOST):
            if not self.nodes_left or stack.state[state.STATUS] == state.LOST:
                self._restart(forget=False)
            nodes = min(self.nodes_left, moves - made)
            step = skyline.search(self.part.arrays, stack, self.nogoods, ceiling, nodes)
            made = made + step
            self.nodes_left = self.nodes_left - step
        if stack.state[state.STATUS] == state.SOLVED:
            self.starts = stack.floor[stack.state[state.DEPTH] % len(stack.floor)].copy()
        return made

    def _restart(self, forget: bool) -> None:
        orders = self.part.orders
        tasks = len(self.part.tasks)
        order = orders[self.restarts % len(orders)]
        noise = SKYLINE.noise * self.random.random() * self.random.random(tasks)
        if order is not None and self.restarts < len(orders):
            noise *= SKYLINE.first_noise
        self.stack.priority[:] = noise if order is None else order + noise
        state.restart(self.stack, self.nogoods, by_fit=order is None, forget=forget)
        self.nodes_left = SKYLINE.restart_nodes_per_task * tasks * luby(1 + self.restarts // len(orders))
        self.restarts += 1


class SkylineSearch:
    """One worker's skyline search. It is a `Search`, in which a part that is too high counts as waiting."""

    def __init__(self, packing: Packing, seed: int, worker: int) -> None:
        random = np.random.default_rng([seed, worker])
        self.packing = packing
        self.parts = [PartSearch(part, random) for part in packing.parts]
        self.waiting = len(self.parts)

    def load(self, schedule: Schedule) -> None:
        unit = self.packing.unit
        starts = np.array([min(p.start // unit, LARGEST_TIME) if p else LARGEST_TIME for p in schedule])
        for search in self.parts:
            search.starts = starts[search.part.tasks].astype(np.int32)

    def run(self, ceiling: int, moves: int) -> int:
        made, ceiling = 0, min(ceiling, LARGEST_TIME)
        for part in self.parts:
            if part.makespan() > ceiling:
                made += part.run(ceiling, moves - made)
        self.waiting = sum(part.makespan() > ceiling for part in self.parts)
        return made if not self.waiting else moves

    def follow(self, leader: Self) -> None:
        for mine, theirs in zip(self.parts, leader.parts, strict=True):
            mine.starts = min(mine, theirs, key=PartSearch.makespan).starts

    def makespan(self) -> int:
        return max(part.makespan() for part in self.parts)

    def snapshot(self) -> Snapshot:
        modes, unit = self.packing.modes, self.packing.unit
        starts = np.zeros(len(modes), np.int64)
        for search in self.parts:
            starts[search.part.tasks] = search.starts
        return lambda: [Placement(mode, at * unit) for mode, at in zip(modes, starts.tolist(), strict=True)]


def warm_up() -> None:
    """Run the kernel once, so that it is compiled or loaded."""
    SkylineSearch(Packing(tiny_workload().tasks[0].modes, 2, 1), 0, 0).run(1, 1)
