"""Where every task lies during the search, and whom a new position would evict.

A *holding* is one spot's claim on spectrum. Holding j is that of task j while it is away from home, and
those of the homes follow. A *row* is one core of an arc in one band. Sets of holdings are the bits of an
integer.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from slotproof_solvers.live.params import PHASES
from slotproof_solvers.live.problem import LiveProblem, Position, Spot
from slotproof_solvers.view.scheduling import long_enough
from slotproof_verify.periods import in_order

LARGEST_INTEGER = 1 << 60
"""Slots from here up are kept as Python's integers, since sums of NumPy's could overflow."""
EVERY_HOLDING = -1


class Layout:
    """The position of each task, with tallies that are kept up to date. It starts with all left out.

    Attributes:
        problem: The tasks and their homes.
        workload: The problem's workload.
        positions: Where each task lies.
        tops: The slot at which each ends, guard band included, or 0 if it is left out.
        left_out: The tasks that have no position.
        away: The tasks that have a home and are not there.
        cost: The cost of their being away.
        lost: The worth of the tasks that are left out.
        area: The slots times arcs that are in use.
        load: The slots that are in use on each arc.
        journal: Each move as its task and the position that it left, for `undo`.
        owner: The task of each holding.
        start: The first slot of each holding.
        end: The slot at which each holding ends, guard band included.
        active: The holdings that are in use. Those of an empty home are not.
        home_holdings: For each task with a home, the holdings of that home.
        home_bits: The same, as a set.
        home_top: For each task with a home, the slot at which that ends.
        headroom: A ceiling so high that it rules no plan out.
        dtype: The type of slots in arrays.
        bytes_per_set: The length of a set of holdings.
    """

    def __init__(self, problem: LiveProblem) -> None:
        self.problem = problem
        self.workload = problem.workload
        tasks = len(self.workload.tasks)
        homes = problem.homes

        self.owner = list(range(tasks))
        self.home_holdings: dict[int, range] = {}
        for task, home in homes.items():
            self.home_holdings[task] = range(len(self.owner), len(self.owner) + len(home))
            self.owner += [task] * len(home)
        self.home_bits = {task: sum(1 << one for one in own) for task, own in self.home_holdings.items()}
        self.home_top = {task: max(spot.placed.end for spot in home) for task, home in homes.items()}
        self._owners = np.array(self.owner)
        self.bytes_per_set = -(-len(self.owner) // 8)

        highest_home = max(self.home_top.values(), default=0)
        roomy = highest_home + long_enough(self.workload, stretch=PHASES.route_stretch)
        horizon = self.workload.horizon
        self.headroom = roomy if horizon is None else horizon
        self.dtype: Any = np.int64 if max(roomy, self.headroom) < LARGEST_INTEGER else object
        self.start: NDArray[Any] = np.zeros(len(self.owner), self.dtype)
        self.end: NDArray[Any] = np.zeros(len(self.owner), self.dtype)
        # The holdings on each row. Those of the homes are always there, in use or not.
        self._on_row: defaultdict[int, int] = defaultdict(int)
        for task, home in homes.items():
            for holding, spot in zip(self.home_holdings[task], home, strict=True):
                self._toggle(holding, spot)

        self.positions: list[Position] = [()] * tasks
        self.tops = [0] * tasks
        self.left_out = set(range(tasks))
        self.away = set(homes)
        self.cost = sum(problem.cost)
        self.lost = sum(problem.worth)
        self.area = 0
        self.load = [0] * self.workload.processors
        self.active = 0
        self.journal: list[tuple[int, Position]] = []

        self._lives = self._ranked_lifetimes()
        self._meeting: dict[int, int] = {}
        self._shared_backups = self.workload.sharing.working
        # What can cut each task, and whether it is a valid lightpath at home. A task that is lifted keeps
        # both, so that its backups stay where they are until it lands again.
        self._exposure = [0] * tasks
        self._untouched = [False] * tasks

    # Rows and sets of holdings.

    def row(self, arc: int, core: int, band: int) -> int:
        """The number of a row."""
        spectrum = core * len(self.problem.bands) + band
        return arc + self.workload.processors * spectrum

    def on_rows(self, rows: Iterable[int]) -> int:
        """The holdings on any of these rows."""
        found = 0
        for row in rows:
            found |= self._on_row[row]
        return found

    def as_mask(self, holdings: int) -> NDArray[np.bool_]:
        """A set of holdings as an array of truth values."""
        packed = np.frombuffer(holdings.to_bytes(self.bytes_per_set, "little"), np.uint8)
        return np.unpackbits(packed, bitorder="little").view(bool)

    def _rows(self, spot: Spot) -> Sequence[int]:
        arcs = spot.placed.mode.processors
        if not spot.placed.cores and not spot.band:
            return arcs
        cores = spot.placed.core_by_processor or [0] * len(arcs)
        return [self.row(arc, core, spot.band) for arc, core in zip(arcs, cores, strict=True)]

    # Moves.

    def at_home(self, task: int) -> bool:
        """Whether the task lies where the old plan has it."""
        return task in self.home_top and task not in self.away

    def move(self, task: int, position: Position) -> None:
        """Move the task, whatever else is there. The empty position lifts it out."""
        self.journal.append((task, self.positions[task]))
        self._set(task, position)

    def put(self, task: int, position: Position) -> list[int]:
        """Move the task, lift out those that it cannot lie beside, and return them."""
        self.move(task, position)
        evicted = sorted(self.in_the_way(task, position) | self.route_clashes(task, self._exposure[task]))
        for other in evicted:
            self.move(other, ())
        return evicted

    def undo(self, mark: int = 0) -> None:
        """Go back to when the journal had this length."""
        while len(self.journal) > mark:
            self._set(*self.journal.pop())

    def restore(self, positions: Sequence[Position]) -> None:
        """Put every task where this list has it, and forget the journal."""
        for task, position in enumerate(positions):
            if position != self.positions[task]:
                self._set(task, position)
        self.journal.clear()

    def _set(self, task: int, position: Position) -> None:
        self._tally(task, -1)
        self.positions[task] = position
        self._tally(task, +1)
        self.tops[task] = max((spot.placed.end for spot in position), default=0)
        if position and self.workload.constraints.exposures:
            self._exposure[task] = self.exposure_of(position)
            self._untouched[task] = task in self.problem.valid and self.at_home(task)

    def _tally(self, task: int, sign: int) -> None:
        """Add the task's position to every tally, or take it away."""
        position = self.positions[task]
        if not position:
            return
        if position == self.problem.homes.get(task):
            self.active ^= self.home_bits[task]
            self.cost -= sign * self.problem.cost[task]
            self.away ^= {task}
        else:
            self.active ^= 1 << task
            self._toggle(task, position[0])
        self.left_out ^= {task}
        self.lost -= sign * self.problem.worth[task]
        mode = position[0].placed.mode
        self.area += sign * mode.duration * len(mode.processors)
        for arc in mode.processors:
            self.load[arc] += sign * mode.duration

    def _toggle(self, holding: int, spot: Spot) -> None:
        """Put a holding on the rows of a spot, or take it off them."""
        self.start[holding] = spot.placed.start
        self.end[holding] = spot.placed.end
        bit = 1 << holding
        for row in self._rows(spot):
            self._on_row[row] ^= bit

    # Clashes of slots.

    def meeting(self, holding: int) -> int:
        """The holdings that are alive together with this one at some instant."""
        if self._lives is None:
            return EVERY_HOLDING
        if holding not in self._meeting:
            arrives, departs = self._lives
            together = np.maximum(arrives, arrives[holding]) < np.minimum(departs, departs[holding])
            self._meeting[holding] = _as_set(together)
        return self._meeting[holding]

    def _ranked_lifetimes(self) -> NDArray[np.int64] | None:
        """The ranks of each holding's arrival and departure, or None if all live through one period."""
        periods = [task.demand.lifetime for task in self.workload.tasks]
        periods += [life for task in self.problem.homes for life in self.problem.lifetimes(task)]
        arrives, departs = periods[0]
        if arrives < departs and all(life == periods[0] for life in periods):
            return None
        instants = sorted({time for life in periods for time in life}, key=in_order)
        rank = {time: number for number, time in enumerate(instants)}
        return np.array([(rank[arrives], rank[departs]) for arrives, departs in periods]).T

    def touched(self, task: int, position: Position, among: int) -> set[int]:
        """The owners of those holdings in `among` that the task would overlap or crowd in this position."""
        is_home = position == self.problem.homes.get(task)
        holdings: Sequence[int] = self.home_holdings[task] if is_home else [task]
        found: set[int] = set()
        for holding, spot in zip(holdings, position, strict=False):
            on_its_rows = self.on_rows(self._rows(spot)) & among & self.meeting(holding)
            if on_its_rows:
                on_its_slots = _as_set((self.start < spot.placed.end) & (self.end > spot.placed.start))
                found.update(self.owner[other] for other in _members(on_its_rows & on_its_slots))
        return found

    def overlapping(self, task: int, position: Position) -> set[int]:
        """The other tasks that lie on the slots of this position."""
        return self.touched(task, position, self.active) - {task}

    def in_the_way(self, task: int, position: Position) -> set[int]:
        """Those of them that the task may not share slots with."""
        found = self.overlapping(task, position)
        if task not in self._shared_backups:
            return found
        return {other for other in found if not self._may_share(task, other)}

    def _may_share(self, backup: int, other: int) -> bool:
        if other not in self._shared_backups:
            return False
        mine = self.workload.working[backup]
        theirs = self.workload.working[other]
        if all(self._untouched[task] for task in (backup, other, mine, theirs)):
            return True
        return self.workload.sharing.may_share(self._exposure[mine], self._exposure[theirs])

    def sharers(self, task: int) -> int:
        """The holdings whose slots the task may have too."""
        if task not in self._shared_backups:
            return 0
        working = self.workload.working
        triggers = self.workload.sharing.triggers(self._exposure[working[task]])
        may_share = np.zeros(len(self.positions), bool)
        others = [other for other in self._shared_backups if not triggers & self._exposure[working[other]]]
        may_share[others] = True
        return _as_set(may_share[self._owners])

    # Clashes of routes.

    def exposure_of(self, position: Position) -> int:
        """What can cut a task in this position."""
        return self.workload.constraints.exposure(arc for spot in position for arc in spot.placed.mode.path)

    def route_clashes(self, task: int, exposure: int) -> set[int]:
        """The tasks that would have to give way if the task took a route with this exposure."""
        return {other for bits, other in self.route_limits(task) if bits & exposure}

    def route_limits(self, task: int) -> list[tuple[int, int]]:
        """Exposures that the task's route must avoid, each with the task that would have to give way.

        Valid lightpaths at home are known to agree with one another, even where their routes change in time.
        """
        workload = self.workload
        untouched = self._untouched
        is_untouched = untouched[task] and bool(self.positions[task])
        limits = []
        for other, mask in workload.partners.get(task, ()):
            if self.positions[other] and not (is_untouched and untouched[other]):
                limits.append((self._exposure[other] & mask, other))

        # Where its backup shares slots with another, it must not fail together with that one's working task.
        for backup, sharer in self._sharing_for(task):
            working = workload.working[sharer]
            if is_untouched and untouched[backup] and untouched[sharer] and untouched[working]:
                continue
            any_route = -1
            bits = workload.sharing.triggers(any_route if working == task else self._exposure[working])
            gives_way = sharer if untouched[backup] and not untouched[sharer] else backup
            limits.append((bits, gives_way))
        return limits

    def _sharing_for(self, task: int) -> Iterator[tuple[int, int]]:
        """Each shared backup of the task, with each other backup whose slots it has too."""
        for backup in self.problem.backups.get(task, ()):
            if backup in self._shared_backups:
                for other in self.overlapping(backup, self.positions[backup]):
                    if other != task and other in self._shared_backups:
                        yield backup, other


def _as_set(mask: NDArray[np.bool_]) -> int:
    return int.from_bytes(np.packbits(mask, bitorder="little").tobytes(), "little")


def _members(bits: int) -> Iterator[int]:
    while bits:
        lowest = bits & -bits
        yield lowest.bit_length() - 1
        bits ^= lowest
