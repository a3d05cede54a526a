"""When processors are busy with tasks that stay for good. Core c of processor p is p + c * processors."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from itertools import chain

from slotproof_solvers.view.params import TIMETABLE
from slotproof_solvers.view.scheduling import Mode, Placement, Schedule, Workload
from slotproof_verify.values import Interval


class Timetable:
    """When each processor is busy, as sorted intervals that are joined where they touch."""

    def __init__(self, workload: Workload) -> None:
        self.downtime = [workload.downtime(p) for p in range(workload.processors)] * workload.most_cores
        self.starts: list[list[int]] = [[] for _ in self.downtime]
        self.ends: list[list[int]] = [[] for _ in self.downtime]

    def earliest(self, mode: Mode, start: int = 0, give_up: float = float("inf")) -> int:
        """The first start from `start` at which the mode fits, or one at or past `give_up`."""
        processors, duration, _ = mode
        count = len(processors)
        agreed = 0
        turn = 0
        while agreed < count and start < give_up:
            processor = processors[turn]
            turn = (turn + 1) % count
            starts = self.starts[processor]
            ends = self.ends[processor]
            moved = start
            index = bisect_right(ends, start)
            while index < len(starts) and starts[index] < moved + duration:
                moved = ends[index]
                index += 1
            agreed = agreed + 1 if moved == start else 1
            for end_by, start_from in self.downtime[processor]:
                if moved + duration > end_by and moved < start_from:
                    moved, agreed = start_from, 0
            start = moved
        return start

    def book(self, placed: Placement) -> None:
        """Mark a placement's processors as busy."""
        start, end = placed.start, placed.end
        for processor in placed.mode.processors:
            starts = self.starts[processor]
            ends = self.ends[processor]
            first = bisect_left(ends, start)
            last = bisect_right(starts, end)
            low, high = (
                (min(start, starts[first]), max(end, ends[last - 1])) if first < last else (start, end)
            )
            starts[first:last] = [low]
            ends[first:last] = [high]

    def release(self, processors: Iterable[int], start: int, end: int) -> None:
        """Mark a time that was booked as free again."""
        for processor in processors:
            starts = self.starts[processor]
            ends = self.ends[processor]
            index = bisect_right(starts, start) - 1
            left = [(low, high) for low, high in ((starts[index], start), (end, ends[index])) if low < high]
            starts[index : index + 1] = [low for low, _ in left]
            ends[index : index + 1] = [high for _, high in left]


class BitTimetable:
    """A `Timetable` as the bits of an integer, which is many times quicker while times are small."""

    def __init__(self, workload: Workload) -> None:
        self.busy = [0] * workload.processors * workload.most_cores
        self.has_downtime = workload.has_downtime
        # Most processors have the same downtime, so each distinct list of ranges gets a number.
        numbers: dict[tuple[Interval, ...], int] = {}
        downtime = map(workload.downtime, range(workload.processors) if self.has_downtime else ())
        self.pattern_of = [numbers.setdefault(tuple(ranges), len(numbers)) for ranges in downtime]
        self.pattern_of *= workload.most_cores
        self.patterns = list(numbers)
        self._blocked: dict[tuple[int, int], int] = {}

    def earliest(self, mode: Mode, start: int = 0, give_up: float = float("inf")) -> int:
        """The first start from `start` at which the mode fits."""
        barred, covered = 0, 1
        for processor in mode.processors:
            barred |= self.busy[processor]
        # Smear each busy slot downwards, so that a clear bit has room for the whole duration above it.
        while covered < mode.duration:
            step = min(covered, mode.duration - covered)
            barred |= barred >> step
            covered += step
        if not self.has_downtime:
            return _first_clear(barred, start)
        patterns = set(map(self.pattern_of.__getitem__, mode.processors))
        for pattern in patterns:
            barred |= self._blocked_starts(pattern, mode.duration)
        start = _first_clear(barred, start)
        # The ranges that lie too far up for bits are met only by modes far longer than those foreseen.
        while start + mode.duration > TIMETABLE.far:
            ranges = chain.from_iterable(map(self.patterns.__getitem__, patterns))
            tops = [high for end_by, high in ranges if end_by - mode.duration < start < high]
            if not tops:
                break
            start = _first_clear(barred, max(tops))
        return start

    def _blocked_starts(self, pattern: int, duration: int) -> int:
        """The starts at which a task would run into one of the near ranges of a pattern, as bits."""
        if (bits := self._blocked.get((pattern, duration))) is None:
            bits = 0
            for end_by, start_from in self.patterns[pattern]:
                first = max(0, end_by - duration + 1)
                if first < start_from <= TIMETABLE.near:
                    bits |= (1 << start_from) - (1 << first)
            self._blocked[pattern, duration] = bits
        return bits

    def book(self, placed: Placement) -> None:
        """Mark a placement's processors as busy."""
        bits = ((1 << placed.mode.duration) - 1) << placed.start
        for processor in placed.mode.processors:
            self.busy[processor] |= bits

    def release(self, processors: Iterable[int], start: int, end: int) -> None:
        """Mark a time that was booked as free again."""
        bits = (1 << end) - (1 << start)
        for processor in processors:
            self.busy[processor] &= ~bits


def _first_clear(bits: int, start: int) -> int:
    """The position of the lowest bit from `start` on that is not set."""
    if start:
        bits >>= start
    return start + (bits ^ (bits + 1)).bit_length() - 1


def new_timetable(workload: Workload, placed: Schedule, further: int = 0) -> Timetable | BitTimetable:
    """Make an empty timetable of the quicker kind that can hold these placements and all other tasks.

    `further` is the time that they may take beyond that of their known modes.
    """
    longest = further + sum(task.pinned or 0 for task in workload.tasks)
    longest += sum(task.modes[-1].duration for task in workload.tasks if task.modes)
    longest += max((placement.end for placement in placed if placement), default=0)
    if workload.constraints.aligned:
        longest += sum(map(workload.align, workload.tasks))
    downtime = map(workload.downtime, range(workload.processors) if workload.has_downtime else ())
    ranges = chain.from_iterable(downtime)
    near_or_far = all(high <= TIMETABLE.near or end_by >= TIMETABLE.far for end_by, high in ranges)
    return BitTimetable(workload) if longest <= TIMETABLE.longest and near_or_far else Timetable(workload)
