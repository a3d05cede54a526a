"""A workload as a CP-SAT model, with times counted in the workload's grain."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from ortools.sat.python import cp_model

from slotproof_solvers.view.constraints import set_bits
from slotproof_solvers.view.scheduling import Mode, Placement, Schedule, Task, Workload, grain, makespan


class Use(NamedTuple):
    """What a task may take of a processor.

    Attributes:
        interval: The time, which is present only if the task takes it.
        load: Its length if it is present, and else 0.
    """

    interval: cp_model.IntervalVar
    load: cp_model.LinearExprT


class Model:
    """An interval for each mode; on each processor, no overlap and a load within the makespan.

    A shared backup is lit only by a failure on its working route. So for each failure, the backups that it
    lights may not overlap, and their load adds to that of the tasks that are always lit.

    Attributes:
        unit: The slots in one unit of the model's time.
        highest: The longest makespan that is allowed, in those units.
        starts: The start of each task.
        choices: For each task, whether it takes each of its modes.
    """

    def __init__(self, workload: Workload, lowest: int, highest: int) -> None:
        self.workload = workload
        self.cp = cp_model.CpModel()
        self.unit = grain(workload, (mode for task in workload.tasks for mode in task.modes))
        self.highest = highest // self.unit
        least = min(-(-lowest // self.unit), self.highest)
        self.makespan = self.cp.new_int_var(least, self.highest, "makespan")
        self.starts: list[cp_model.IntVar] = []
        self.choices: list[list[cp_model.IntVar]] = []
        self._always = self.cp.new_constant(1)
        # The uses of each processor: by tasks that share with none, by shared backups, and by failure.
        self._unshared: dict[int, list[Use]] = defaultdict(list)
        self._shared: dict[int, list[Use]] = defaultdict(list)
        self._lit: dict[int, dict[int, list[Use]]] = defaultdict(lambda: defaultdict(list))

    def build(self, stop: Callable[[], bool]) -> bool:
        """Add the tasks and the rules. False if it was stopped first."""
        tasks = self.workload.tasks
        stages: list[tuple[Callable[[int], None], int]] = [
            (self._add_choices, len(tasks)),
            (self._add_uses, len(tasks)),
            (self._keep_disjoint, len(tasks)),
            (self._limit_processor, self.workload.processors),
        ]
        for add, count in stages:
            for number in range(count):
                if stop():
                    return False
                add(number)
        self.cp.minimize(self.makespan)
        return True

    def _add_choices(self, j: int) -> None:
        """A task has one start and one mode, and ends by the makespan."""
        cp = self.cp
        task = self.workload.tasks[j]
        start = cp.new_int_var(0, self.highest, "")
        choices = [cp.new_bool_var("") for _ in task.modes] if len(task.modes) > 1 else [self._always]
        self.starts.append(start)
        self.choices.append(choices)
        cp.add_exactly_one(choices)
        if task.pinned is not None:
            cp.add(start == task.pinned // self.unit)

        least = min(map(self._duration, task.modes))
        cp.add(start + least <= self.makespan)
        for mode, chosen in zip(task.modes, choices, strict=True):
            self._avoid_downtime(start, mode, chosen)
            if self._duration(mode) > least:
                cp.add(start + self._duration(mode) <= self.makespan).only_enforce_if(chosen)

    def _add_uses(self, j: int) -> None:
        task = self.workload.tasks[j]
        working = self.workload.sharing.working.get(j)
        uses = self._unshared if working is None else self._shared

        # Processors that every mode needs get one interval that is always there, which propagates sooner.
        sure = _sure_processors(task)
        if sure:
            use = self._use(j, task.modes[0], self._always)
            for processor in sure:
                uses[processor].append(use)
        for mode, chosen in zip(task.modes, self.choices[j], strict=True):
            use = self._use(j, mode, chosen)
            for processor in set(mode.processors) - sure:
                uses[processor].append(use)
        if working is not None:
            self._add_lit_uses(j, working)

    def _add_lit_uses(self, backup: int, working: int) -> None:
        """Add what a shared backup takes under each failure that may cut its working route."""
        exposure = self.workload.constraints.exposure
        cut_modes: dict[int, list[int]] = defaultdict(list)
        for number, mode in enumerate(self.workload.tasks[working].modes):
            for failure in set_bits(self.workload.sharing.triggers(exposure(mode.path))):
                cut_modes[failure].append(number)
        # Failures that cut the same modes need only one set of variables.
        alike: dict[tuple[int, ...], list[int]] = defaultdict(list)
        for failure, numbers in cut_modes.items():
            alike[tuple(numbers)].append(failure)

        for cut, failures in alike.items():
            is_cut = self._any_of(working, cut)
            for mode, chosen in zip(self.workload.tasks[backup].modes, self.choices[backup], strict=True):
                # A mode that the failure cuts too is never taken with such a working route.
                survived = [failure for failure in failures if not exposure(mode.path) >> failure & 1]
                if not survived:
                    continue
                use = self._use(backup, mode, self._both(chosen, is_cut))
                for failure in survived:
                    for processor in mode.processors:
                        self._lit[processor][failure].append(use)

    def _keep_disjoint(self, j: int) -> None:
        """With each mode of a task, each of its partners takes a mode that is disjoint from it."""
        tasks = self.workload.tasks
        exposure = self.workload.constraints.exposure
        for other, mask in self.workload.partners.get(j, ()):
            theirs = [exposure(mode.path) & mask for mode in tasks[other].modes]
            for mode, chosen in zip(tasks[j].modes, self.choices[j], strict=True):
                mine = exposure(mode.path)
                options = zip(theirs, self.choices[other], strict=True)
                self.cp.add_bool_or([~chosen, *(taken for bits, taken in options if not bits & mine)])

    def _limit_processor(self, processor: int) -> None:
        cp = self.cp
        unshared = self._unshared[processor]
        shared = self._shared[processor]
        if unshared:
            cp.add_no_overlap([*_intervals(unshared), *self._downtime(processor)])
        if not shared:
            cp.add(_load(unshared) <= self.makespan)
            return

        # All the backups fit side by side, while any other task takes the whole height.
        heights = [len(shared)] * len(unshared) + [1] * len(shared)
        cp.add_cumulative(_intervals([*unshared, *shared]), heights, len(shared))
        unshared_load = cp.new_int_var(0, self.highest, "")
        cp.add(unshared_load == _load(unshared))
        cp.add(unshared_load <= self.makespan)
        for lit in self._lit[processor].values():
            cp.add_no_overlap(_intervals(lit))
            cp.add(unshared_load + _load(lit) <= self.makespan)

    def _duration(self, mode: Mode) -> int:
        return mode.duration // self.unit

    def _use(self, j: int, mode: Mode, present: cp_model.IntVar) -> Use:
        duration = self._duration(mode)
        if present is self._always:
            return Use(self.cp.new_fixed_size_interval_var(self.starts[j], duration, ""), duration)
        interval = self.cp.new_optional_fixed_size_interval_var(self.starts[j], duration, present, "")
        return Use(interval, duration * present)

    def _any_of(self, j: int, numbers: tuple[int, ...]) -> cp_model.IntVar:
        """Whether a task takes one of these modes."""
        choices = self.choices[j]
        if len(numbers) == len(choices):
            return self._always
        if len(numbers) == 1:
            return choices[numbers[0]]
        taken = self.cp.new_bool_var("")
        self.cp.add(taken == sum(choices[number] for number in numbers))
        return taken

    def _both(self, first: cp_model.IntVar, second: cp_model.IntVar) -> cp_model.IntVar:
        if first is self._always:
            return second
        if second is self._always:
            return first
        both = self.cp.new_bool_var("")
        self.cp.add_bool_and([first, second]).only_enforce_if(both)
        self.cp.add_bool_or([~first, ~second, both])
        return both

    def _avoid_downtime(self, start: cp_model.IntVar, mode: Mode, chosen: cp_model.IntVar) -> None:
        barred = []
        for processor in mode.processors:
            for end_by, start_from in self.workload.downtime(processor):
                first_barred = (end_by - mode.duration) // self.unit + 1
                last_barred = start_from // self.unit - 1
                if first_barred <= last_barred:
                    barred.append([first_barred, last_barred])
        if barred:
            allowed = cp_model.Domain.from_intervals(barred).complement()
            self.cp.add_linear_expression_in_domain(start, allowed).only_enforce_if(chosen)

    def _downtime(self, processor: int) -> Iterator[cp_model.IntervalVar]:
        """Redundant, but it lets the no-overlap constraint count the time that is lost."""
        for end_by, start_from in self.workload.downtime(processor):
            low = end_by // self.unit
            high = start_from // self.unit
            if low < high:
                yield self.cp.new_fixed_size_interval_var(low, high - low, "")

    def hint(self, schedule: Schedule) -> None:
        """Give CP-SAT a schedule to start from."""
        for j, placed in enumerate(schedule):
            if placed is None:
                continue
            self.cp.add_hint(self.starts[j], placed.start // self.unit)
            for mode, chosen in zip(self.workload.tasks[j].modes, self.choices[j], strict=True):
                if chosen is not self._always:
                    self.cp.add_hint(chosen, mode == placed.mode)
        if all(schedule):
            self.cp.add_hint(self.makespan, makespan(schedule) // self.unit)

    def schedule(self, values: list[int]) -> Schedule:
        """Read a schedule from the value of each variable."""
        schedule = []
        for task, start, choices in zip(self.workload.tasks, self.starts, self.choices, strict=True):
            number = next(n for n, chosen in enumerate(choices) if values[chosen.index])
            schedule.append(Placement(task.modes[number], values[start.index] * self.unit))
        return schedule


def _sure_processors(task: Task) -> set[int]:
    """The processors that a task needs, and for the same time, whichever mode it takes."""
    if len({mode.duration for mode in task.modes}) > 1:
        return set()
    return set.intersection(*(set(mode.processors) for mode in task.modes))


def _intervals(uses: Iterable[Use]) -> list[cp_model.IntervalVar]:
    return [use.interval for use in uses]


def _load(uses: Iterable[Use]) -> cp_model.LinearExpr:
    return cp_model.LinearExpr.sum([use.load for use in uses])
