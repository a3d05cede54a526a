"""The search for a mesh whose tasks may take any path, in which several strategies take turns."""

from typing import Self

from slotproof_solvers.compiling import tiny_workload
from slotproof_solvers.job import Budget
from slotproof_solvers.kernels.base import generator
from slotproof_solvers.search.interface import Snapshot
from slotproof_solvers.search.params import WAVELENGTHS
from slotproof_solvers.search.wavelength_state import PricedMesh, WavelengthState
from slotproof_solvers.view.mesh import is_mesh
from slotproof_solvers.view.scheduling import Schedule, Workload, aligned_grain, is_gridded, rounded_up


def suits(workload: Workload, ceiling: int) -> bool:
    """Whether the wavelength search applies. With several widths it needs very many routes to beat pools."""
    if not workload.independent or not is_gridded(workload):
        return False
    if any(task.pinned is not None for task in workload.tasks):
        return False
    modes = [task.modes[0] for task in workload.tasks]
    unit = aligned_grain(workload, modes)
    cycles = workload.processors // 2 - len(workload.network.leaving)
    if not has_one_width(workload) and (
        workload.most_cores > 1
        or cycles < WAVELENGTHS.many_cycles
        or max(m.duration for m in modes) > WAVELENGTHS.widest * unit
    ):
        return False
    return ceiling // unit * workload.processors * workload.most_cores <= WAVELENGTHS.most_cells and is_mesh(
        workload
    )


def has_one_width(workload: Workload) -> bool:
    """Whether all tasks are equally wide, once rounded up to the alignment."""
    step = workload.constraints.step
    return len({rounded_up(task.modes[0].duration, step) for task in workload.tasks}) == 1


class WavelengthSearch:
    """One worker's wavelength search. It is a `Search`, with a state for each strategy."""

    def __init__(self, priced: PricedMesh, top: int, seed: int, worker: int) -> None:
        self.states = [
            WavelengthState(priced, strategy, top, generator(seed, worker, n))
            for n, strategy in enumerate(priced.strategies)
        ]
        self.turn = max(
            WAVELENGTHS.shortest_turn, WAVELENGTHS.turn_moves_per_task * len(priced.workload.tasks)
        )
        self.current = worker % len(self.states)
        self.turn_left = self.turn
        self.ceiling = 0
        self.turns_had = [0] * len(self.states)
        """At this ceiling."""

    @property
    def state(self) -> WavelengthState:
        """That of the strategy whose turn it is."""
        return self.states[self.current]

    @property
    def waiting(self) -> int:
        return self.state.waiting

    def load(self, schedule: Schedule) -> None:
        self.state.load(schedule)

    def run(self, ceiling: int, moves: int) -> int:
        made = 0
        if ceiling != self.ceiling:
            self.ceiling = ceiling
            self.turns_had = [0] * len(self.states)
        while True:
            step = self.state.run(ceiling, min(self.turn_left, moves - made))
            made = made + step
            self.turn_left = self.turn_left - step
            if not self.waiting:
                self.turn_left = self.turn
                return made
            if made == moves:
                return made
            self.turns_had[self.current] += 1
            self.current = min(range(len(self.states)), key=self._scaled_turns)
            self.turn_left = self.turn

    def _scaled_turns(self, strategy: int) -> float:
        return float(
            self.turns_had[strategy]
            * (self.states[strategy].waiting + WAVELENGTHS.grace) ** WAVELENGTHS.preference
        )

    def follow(self, leader: Self) -> None:
        self.states[leader.current].copy(leader.state)

    def makespan(self) -> int:
        return self.state.makespan()

    def snapshot(self) -> Snapshot:
        return self.state.snapshot()


def warm_up() -> None:
    """Run the kernels once, so that they are compiled or loaded."""
    WavelengthSearch(PricedMesh(tiny_workload(), 1, Budget()), 1, 0, 0).run(1, 1)
