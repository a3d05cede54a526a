"""When processors are busy with tasks that stay for good. Core c of processor p is p + c * processors."""

from bisect import bisect_left, bisect_right

from slotproof_solvers.view.scheduling import Mode, Placement, Schedule, Workload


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


class BitTimetable:
    """A `Timetable` as the bits of an integer, which is several times quicker while times are small."""

    LONGEST = 1 << 20

    def __init__(self, workload: Workload) -> None:
        self.busy = [0] * workload.processors * workload.most_cores

    def earliest(self, mode: Mode, start: int = 0, give_up: float = float("inf")) -> int:
        """The first start from `start` at which the mode fits."""
        barred, covered = 0, 1
        for processor in mode.processors:
            barred |= self.busy[processor]
        barred >>= start
        # Smear each busy slot downwards, so that a clear bit has room for the whole duration above it.
        while covered < mode.duration:
            step = min(covered, mode.duration - covered)
            barred |= barred >> step
            covered += step
        return start + (barred ^ (barred + 1)).bit_length() - 1

    def book(self, placed: Placement) -> None:
        """Mark a placement's processors as busy."""
        bits = ((1 << placed.mode.duration) - 1) << placed.start
        for processor in placed.mode.processors:
            self.busy[processor] |= bits


def new_timetable(workload: Workload, placed: Schedule) -> Timetable | BitTimetable:
    """Make an empty timetable of the quicker kind that can hold these placements and all other tasks."""
    longest = sum((task.pinned or 0) + task.modes[-1].duration for task in workload.tasks if task.modes)
    longest += max((placement.end for placement in placed if placement), default=0)
    longest += sum(map(workload.align, workload.tasks)) if workload.constraints.aligned else 0
    simple = longest <= BitTimetable.LONGEST and not workload.has_downtime
    return BitTimetable(workload) if simple else Timetable(workload)
