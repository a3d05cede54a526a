"""Bookings for tasks that may hold the same slots: at different times, or as shared backups.

Which tasks are in the way then differs from task to task, so no timetable can be kept. Each question
gathers them anew, by operations on sets of tasks that are kept as bits.
"""

from collections.abc import Callable, Sequence
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from slotproof_solvers.view.constraints import ALWAYS, set_bits
from slotproof_solvers.view.scheduling import Schedule, Workload, makespan, time_for_all
from slotproof_solvers.view.sharing import ALWAYS_LIT


class OverlappingBookings:
    """An `occupancy.Bookings`. A task's bit is its rank by arrival, so those alive with it lie near it.

    Attributes:
        on_row: For each row, the tasks that hold it.
        by_trigger: For each failure, the shared backups that it lights. The last entry has the tasks that
            are always lit.
        windows: For each task, the bytes of those sets outside which no task is alive with it.
        starts, ends, arrives, departs: Of each task, by rank.
    """

    def __init__(self, workload: Workload, given: Schedule) -> None:
        self.timed = bool(workload.constraints.lifetimes)
        self.lifetimes = [workload.constraints.lifetimes.get(t.demand.id, ALWAYS) for t in workload.tasks]
        arrives, departs = np.array(self.lifetimes, np.int32).reshape(-1, 2).T
        by_arrival = np.argsort(arrives, kind="stable")
        self.rank = np.argsort(by_arrival).tolist()
        size = -(-len(arrives) // 8)
        padding = (0, 8 * size - len(arrives))
        self.arrives = np.pad(arrives[by_arrival], padding)
        self.departs = np.pad(departs[by_arrival], padding)
        first = np.searchsorted(np.maximum.accumulate(departs[by_arrival]), arrives, "right") // 8
        last = -(-np.searchsorted(arrives[by_arrival], departs) // 8)
        self.windows = list(zip(first.tolist(), last.tolist(), strict=True))

        self.on_row = np.zeros((workload.processors * workload.most_cores, size), np.uint8)
        self.by_trigger = np.zeros((workload.sharing.failures.bit_length() + 1, size), np.uint8)
        self.time_type = _type_for(makespan(given) + 2 * time_for_all(workload))
        self.starts = np.zeros(8 * size, self.time_type)
        self.ends = np.zeros(8 * size, self.time_type)
        self.zero = np.zeros(1, self.time_type)
        self.downtime = []
        if workload.has_downtime:
            self.downtime = [workload.downtime(p) for p in range(workload.processors)] * workload.most_cores

    def book(self, task: int, triggers: int, rows: Sequence[int], start: int, end: int) -> None:
        rank = self.rank[task]
        self.starts[rank] = start
        self.ends[rank] = end
        byte, bit = rank >> 3, 1 << (rank & 7)
        self.on_row[:, byte][list(rows)] |= bit
        if triggers == ALWAYS_LIT:
            self.by_trigger[-1, byte] |= bit
        else:
            self.by_trigger[:, byte][list(set_bits(triggers))] |= bit

    def free_starts(
        self, task: int, triggers: int, rows: Sequence[int], duration: int, step: int
    ) -> Callable[[int, float], int]:
        starts, ends = self._in_the_way(task, triggers, rows)
        if self.downtime:
            ranges = set(chain.from_iterable(self.downtime[row] for row in rows))
            end_by, start_from = np.array(list(ranges), self.time_type).reshape(-1, 2).T
            starts = np.concatenate((starts, end_by))
            ends = np.concatenate((ends, start_from))
        # Starts and ends may be sorted apart: a gap lies between the first n intervals to end and the next
        # to start, whichever those are. The gap above them all has a floor and no roof.
        starts.sort()
        ends.sort()
        floors = np.concatenate((self.zero, ends))
        latest = starts - duration

        def next_start(start: int, give_up: float) -> int:
            earliest = np.maximum(floors, start) if start else floors
            if step > 1:
                earliest = earliest + -earliest % step
            if len(latest):
                fits = earliest[:-1] <= latest
                if fits[gap := fits.argmax()]:
                    return int(earliest[gap])
            return int(earliest[-1])

        return next_start

    def _in_the_way(self, task: int, triggers: int, rows: Sequence[int]) -> tuple[NDArray[Any], NDArray[Any]]:
        """The starts and the ends of the placed tasks whose slots this one cannot have."""
        first, last = self.windows[task]
        near = np.bitwise_or.reduce(self.on_row[rows, first:last])
        if triggers != ALWAYS_LIT:
            near &= np.bitwise_or.reduce(self.by_trigger[[-1, *set_bits(triggers)], first:last])
        others = np.unpackbits(near, bitorder="little").view(np.bool_)
        window = slice(8 * first, 8 * last)
        if self.timed:
            arrives, departs = self.lifetimes[task]
            others &= self.arrives[window] < departs
            others &= self.departs[window] > arrives
        found = others.nonzero()[0]
        return self.starts[window].take(found), self.ends[window].take(found)


def _type_for(largest: int) -> Any:
    """The narrowest type that holds times up to this, since narrow numbers sort faster."""
    return next((kind for kind in (np.int32, np.int64) if largest < np.iinfo(kind).max), object)
