"""An occupancy in which a task may hold several placements, and may give them up again."""

from collections import defaultdict
from collections.abc import Sequence
from math import inf

from slotproof_solvers.view.constraints import ALWAYS
from slotproof_solvers.view.occupancy import ExclusiveBookings, NextStart, Occupancy
from slotproof_solvers.view.scheduling import Mode, Placement, Workload, rounded_up
from slotproof_solvers.view.sharing import ALWAYS_LIT


class ListedBookings:
    """An `occupancy.Bookings` for tasks that may hold the same slots: at different times, or by sharing.

    Attributes:
        on_row: For each row, the triggers of each placement there, by its start, its end and its task.
    """

    def __init__(self, workload: Workload) -> None:
        self.lifetimes = [workload.constraints.lifetimes.get(t.demand.id, ALWAYS) for t in workload.tasks]
        self.on_row: defaultdict[int, dict[tuple[int, int, int], int]] = defaultdict(dict)
        self.downtime = [workload.downtime(p) for p in range(workload.processors)] * workload.most_cores
        self._asked = -1, ALWAYS_LIT
        self._known: dict[int, list[tuple[int, int]]] = {}

    def book(self, task: int, triggers: int, rows: Sequence[int], start: int, end: int) -> None:
        for row in rows:
            self.on_row[row][start, end, task] = triggers
            self._known.pop(row, None)

    def release(self, task: int, rows: Sequence[int], start: int, end: int) -> None:
        for row in rows:
            del self.on_row[row][start, end, task]
            self._known.pop(row, None)

    def free_starts(
        self, task: int, triggers: int, rows: Sequence[int], duration: int, step: int
    ) -> NextStart:
        if self._asked != (task, triggers):
            self._asked = task, triggers
            self._known.clear()
        taken = sorted({span for row in rows for span in self._in_the_way(task, triggers, row)})

        def next_start(start: int, give_up: float) -> int:
            for end_by, start_from in taken:
                if start + duration <= end_by:
                    break
                if start < start_from:
                    start = rounded_up(start_from, step)
            return start

        return next_start

    def _in_the_way(self, task: int, triggers: int, row: int) -> list[tuple[int, int]]:
        if row not in self._known:
            lifetimes = self.lifetimes
            arrives, departs = lifetimes[task]
            self._known[row] = self.downtime[row] + [
                (start, end)
                for (start, end, other), lit_by in self.on_row[row].items()
                if other == task
                or (
                    lifetimes[other][0] < departs
                    and arrives < lifetimes[other][1]
                    and _meet(triggers, lit_by)
                )
            ]
        return self._known[row]


def _meet(triggers: int, others: int) -> bool:
    return ALWAYS_LIT in (triggers, others) or bool(triggers & others)


class Spectrum(Occupancy):
    """What each task holds. A shared backup must be placed after its working task, and lifted with it.

    Args:
        workload: The tasks, none of which is placed yet.
        longest: A time in which all that will be placed could run one after another.

    Attributes:
        held: The placements of each task.
    """

    def __init__(self, workload: Workload, longest: int) -> None:
        overlapping = workload.constraints.lifetimes or workload.sharing.working
        self._record = ListedBookings(workload) if overlapping else ExclusiveBookings(workload, (), longest)
        super().__init__(workload, (), self._record)
        # With one core and no alignment, the timetable has the whole answer, and is many times quicker.
        is_plain = workload.most_cores == 1 and not workload.constraints.aligned
        self._timetable = (
            self._record.timetable if isinstance(self._record, ExclusiveBookings) and is_plain else None
        )
        self.held: list[list[Placement]] = [[] for _ in workload.tasks]
        self._shared: defaultdict[int | None, list[int]] = defaultdict(list)
        for backup, working in workload.sharing.working.items():
            self._shared[working].append(backup)

    def shared_backups(self, task: int) -> list[int]:
        """The shared backups of a task, and theirs in turn, all of which must be lifted with it."""
        found = [task]
        for working in found:
            found += [backup for backup in self._shared.get(working, ()) if backup not in found]
        return found[1:]

    def book(self, task: int, placed: Placement) -> None:
        """Add a placement to those that a task holds."""
        self.held[task].append(placed)
        self._record.book(task, self._triggers(task), placed.rows(self._processors), placed.start, placed.end)

    def lift(self, task: int) -> list[Placement]:
        """Free all that a task holds, and return it."""
        lifted, self.held[task] = self.held[task], []
        for placed in lifted:
            self._record.release(task, placed.rows(self._processors), placed.start, placed.end)
        return lifted

    def under(self, task: int, mode: Mode, ceiling: float = inf) -> Placement | None:
        """The first placement in this mode that ends by the ceiling."""
        give_up = ceiling + 1 - mode.duration
        if self._timetable is None or self.workload.tasks[task].pinned is not None:
            return self.earliest(task, mode, give_up)
        start = self._timetable.earliest(mode, 0, give_up)
        return Placement(mode, start) if start < give_up else None

    def exposure(self, task: int) -> int:
        """The failures that cut anything that a task holds."""
        return self.workload.constraints.exposure(arc for each in self.held[task] for arc in each.mode.path)

    def _triggers(self, task: int) -> int:
        working = self.workload.sharing.working.get(task)
        if working is None or not self.held[working]:
            return ALWAYS_LIT
        return self.workload.sharing.triggers(self.exposure(working))
