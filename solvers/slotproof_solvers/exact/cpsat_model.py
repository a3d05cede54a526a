"""A workload as a CP-SAT model, with times counted in the workload's grain."""

from collections.abc import Callable, Iterator

from ortools.sat.python import cp_model

from slotproof_solvers.view.scheduling import Mode, Placement, Schedule, Task, Workload, grain, makespan


class Model:
    """An interval for each mode; on each processor, no overlap and a load within the makespan."""

    def __init__(self, workload: Workload, lowest: int, highest: int) -> None:
        self.workload = workload
        self.cp = cp_model.CpModel()
        self.unit = grain(workload, (mode for task in workload.tasks for mode in task.modes))
        self.highest = highest // self.unit
        self.makespan = self.cp.new_int_var(
            min(-(-lowest // self.unit), self.highest), self.highest, "makespan"
        )
        self.starts: list[cp_model.IntVar] = []
        self.choices: list[list[cp_model.IntVar]] = []
        """For each task, whether it takes each of its modes; empty where it has just one."""
        self._intervals: list[list[cp_model.IntervalVar]] = [[] for _ in range(workload.processors)]
        self._loads: list[list[cp_model.LinearExprT]] = [[] for _ in range(workload.processors)]

    def build(self, stop: Callable[[], bool]) -> bool:
        """Add the tasks and the rules. False if it was stopped first."""
        for task in self.workload.tasks:
            if stop():
                return False
            self._add_task(task)
        for processor, (intervals, load) in enumerate(zip(self._intervals, self._loads, strict=True)):
            if intervals:
                self.cp.add_no_overlap([*intervals, *self._downtime(processor)])
                self.cp.add(cp_model.LinearExpr.sum(load) <= self.makespan)
        self.cp.minimize(self.makespan)
        return True

    def _add_task(self, task: Task) -> None:
        cp = self.cp
        start = self.cp.new_int_var(0, self.highest, "")
        durations = [mode.duration // self.unit for mode in task.modes]
        choices = [cp.new_bool_var("") for _ in task.modes] if len(task.modes) > 1 else []
        self.starts.append(start)
        self.choices.append(choices)
        if task.pinned is not None:
            cp.add(start == task.pinned // self.unit)
        # Processors that every mode needs get one interval that is always there, which propagates sooner.
        sure = set.intersection(*(set(mode.processors) for mode in task.modes))
        least = min(durations)
        if len(set(durations)) > 1:
            sure.clear()
        self._use(sure, cp.new_fixed_size_interval_var(start, least, ""), least)
        cp.add(start + least <= self.makespan)
        if not choices:
            return self._avoid_downtime(start, task.modes[0], [])
        cp.add_exactly_one(choices)
        for mode, duration, chosen in zip(task.modes, durations, choices, strict=True):
            interval = cp.new_optional_fixed_size_interval_var(start, duration, chosen, "")
            self._use(set(mode.processors) - sure, interval, duration * chosen)
            self._avoid_downtime(start, mode, [chosen])
            if duration > least:
                cp.add(start + duration <= self.makespan).only_enforce_if(chosen)
        return None

    def _use(self, processors: set[int], interval: cp_model.IntervalVar, load: cp_model.LinearExprT) -> None:
        for processor in processors:
            self._intervals[processor].append(interval)
            self._loads[processor].append(load)

    def _avoid_downtime(self, start: cp_model.IntVar, mode: Mode, when: list[cp_model.IntVar]) -> None:
        barred = [
            [(end_by - mode.duration) // self.unit + 1, start_from // self.unit - 1]
            for processor in mode.processors
            for end_by, start_from in self.workload.downtime(processor)
        ]
        if barred := [pair for pair in barred if pair[0] <= pair[1]]:
            allowed = cp_model.Domain.from_intervals(barred).complement()
            self.cp.add_linear_expression_in_domain(start, allowed).only_enforce_if(when)

    def _downtime(self, processor: int) -> Iterator[cp_model.IntervalVar]:
        """Redundant, but it lets the no-overlap constraint count the time that is lost."""
        for end_by, start_from in self.workload.downtime(processor):
            if (low := end_by // self.unit) < (high := start_from // self.unit):
                yield self.cp.new_fixed_size_interval_var(low, high - low, "")

    def hint(self, schedule: Schedule) -> None:
        """Give CP-SAT a schedule to start from."""
        for task, start, choices, placed in zip(
            self.workload.tasks, self.starts, self.choices, schedule, strict=True
        ):
            if placed is not None:
                self.cp.add_hint(start, placed.start // self.unit)
                for mode, chosen in zip(task.modes, choices, strict=False):
                    self.cp.add_hint(chosen, mode == placed.mode)
        if all(schedule):
            self.cp.add_hint(self.makespan, makespan(schedule) // self.unit)

    def schedule(self, values: list[int]) -> Schedule:
        """Read a schedule from the value of each variable."""
        schedule = []
        for task, start, choices in zip(self.workload.tasks, self.starts, self.choices, strict=True):
            number = next((n for n, chosen in enumerate(choices) if values[chosen.index]), 0)
            schedule.append(Placement(task.modes[number], values[start.index] * self.unit))
        return schedule
