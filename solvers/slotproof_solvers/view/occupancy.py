"""Where a task fits among those placed, under alignment, cores, lifetimes and shared backups.

A *row* is one core of one processor: core c of processor p is row p + c * processors.
"""

from collections.abc import Callable, Sequence
from math import inf
from typing import Protocol

from slotproof_solvers import libraries
from slotproof_solvers.view.scheduling import Mode, Placement, Schedule, Workload, rounded_up
from slotproof_solvers.view.sharing import ALWAYS_LIT
from slotproof_solvers.view.timetable import Timetable, new_timetable

NextStart = Callable[[int, float], int]
"""From a lowest start and a limit, to the first start that fits, or to one at or past the limit."""


class Bookings(Protocol):
    """A record of the rows and slots that placed tasks hold. `triggers` are those of `view.sharing`."""

    def book(self, task: int, triggers: int, rows: Sequence[int], start: int, end: int) -> None:
        """Record a placed task."""

    def free_starts(
        self, task: int, triggers: int, rows: Sequence[int], duration: int, step: int
    ) -> NextStart:
        """Find where a task could start on these rows, at multiples of `step`."""


class ExclusiveBookings:
    """Bookings where any two tasks on a row conflict, so that a timetable can hold them."""

    def __init__(self, workload: Workload, given: Schedule, further: int = 0) -> None:
        self.timetable = new_timetable(workload, given, further)

    def book(self, task: int, triggers: int, rows: Sequence[int], start: int, end: int) -> None:
        self.timetable.book(Placement(Mode(tuple(rows), end - start, ()), start))

    def release(self, task: int, rows: Sequence[int], start: int, end: int) -> None:
        """Free what `book` took."""
        self.timetable.release(rows, start, end)

    def free_starts(
        self, task: int, triggers: int, rows: Sequence[int], duration: int, step: int
    ) -> NextStart:
        mode = Mode(tuple(rows), duration, ())

        def next_start(start: int, give_up: float) -> int:
            start = self.timetable.earliest(mode, start, give_up)
            while start % step and start < give_up:
                start = self.timetable.earliest(mode, rounded_up(start, step), give_up)
            return start

        return next_start


class StackedBookings(ExclusiveBookings):
    """Bookings that know only the top of each row. They waste every gap, but answer at once."""

    def __init__(self, workload: Workload) -> None:
        # It stays empty, and serves to skip unusable slots.
        self.timetable = Timetable(workload)
        self.tops = [0] * (workload.processors * workload.most_cores)

    def book(self, task: int, triggers: int, rows: Sequence[int], start: int, end: int) -> None:
        for row in rows:
            if self.tops[row] < end:
                self.tops[row] = end

    def free_starts(
        self, task: int, triggers: int, rows: Sequence[int], duration: int, step: int
    ) -> NextStart:
        top = max(map(self.tops.__getitem__, rows))
        next_start = super().free_starts(task, triggers, rows, duration, step)
        return lambda start, give_up: next_start(max(start, top), give_up)


def bookings_for(workload: Workload, given: Schedule) -> Bookings:
    """The quickest record that finds every gap, for a schedule that starts from `given`."""
    if not (workload.constraints.lifetimes or workload.sharing.working):
        return ExclusiveBookings(workload, given)
    if not libraries.load(libraries.NUMPY):
        return ExclusiveBookings(workload, given)
    from slotproof_solvers.view.overlapping import OverlappingBookings

    return OverlappingBookings(workload, given)


class Occupancy:
    """A schedule that grows by one task at a time, and finds each task its lowest start and its cores."""

    def __init__(self, workload: Workload, given: Schedule, bookings: Bookings) -> None:
        self.workload = workload
        self.bookings = bookings
        self.schedule = list(given)
        self._processors = workload.processors
        # Trying each core of each hop is slow, and among very many tasks on equal cores it gains little.
        pays = not workload.is_large or len(set(workload.constraints.cores)) > 1
        self._switches_core = workload.instance.core_switching and workload.most_cores > 1 and pays
        for task, placed in enumerate(given):
            if placed:
                self.book(task, placed)

    def book(self, task: int, placed: Placement) -> None:
        """Place a task. A shared backup comes after its working task, whose route decides what it shares."""
        self.schedule[task] = placed
        rows = placed.rows(self._processors)
        self.bookings.book(task, self._triggers(task), rows, placed.start, placed.end)

    def earliest(self, task: int, mode: Mode, give_up: float = inf) -> Placement | None:
        """The first placement in this mode that starts before `give_up`."""
        pin = self.workload.tasks[task].pinned
        step = self.workload.align(self.workload.tasks[task])
        start = rounded_up(pin or 0, step)
        if pin is not None:
            give_up = min(give_up, pin + 1)
        if start >= give_up:
            return None
        segments = [self._by_core(task, rows, mode.duration, step) for rows in self._segments(mode)]
        cores = [0] * len(segments)
        # The segments take turns to push the start up, until all in a row accept it.
        agreed = turn = 0
        while agreed < len(segments):
            best = give_up
            for core, next_start in enumerate(segments[turn]):
                if best > start and (found := next_start(start, best)) < best:
                    best, cores[turn] = found, core
            if best == give_up:
                return None
            agreed = agreed + 1 if best == start else 1
            start = int(best)
            turn = (turn + 1) % len(segments)
        if not any(cores):
            return Placement(mode, start)
        hops_in_segment = len(mode.path) // len(segments)
        return Placement(mode, start, tuple(cores * hops_in_segment))

    def _segments(self, mode: Mode) -> list[tuple[int, ...]]:
        """The processors of each part of a route within which the core stays the same."""
        if not self._switches_core:
            return [mode.processors]
        size = mode.hop_size
        return [mode.processors[first : first + size] for first in range(0, len(mode.processors), size)]

    def _by_core(self, task: int, segment: Sequence[int], duration: int, step: int) -> list[NextStart]:
        triggers = self._triggers(task)
        cores = min(map(self.workload.constraints.cores.__getitem__, segment))
        found = []
        for offset in range(0, cores * self._processors, self._processors):
            rows = [processor + offset for processor in segment] if offset else segment
            found.append(self.bookings.free_starts(task, triggers, rows, duration, step))
        return found

    def _triggers(self, task: int) -> int:
        sharing = self.workload.sharing
        working = sharing.working.get(task)
        if working is None or (placed := self.schedule[working]) is None:
            return ALWAYS_LIT
        return sharing.triggers(self.workload.constraints.exposure(placed.mode.path))
