"""The best layout so far that keeps to the limits on changes and outages."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from slotproof_solvers.live.cycles import feedback_set
from slotproof_solvers.live.layout import Layout
from slotproof_solvers.live.problem import Position
from slotproof_verify.plan import Plan

Stop = Callable[[], bool]


class Score(NamedTuple):
    """How good a layout is. Lower is better, field by field.

    Attributes:
        lost: The worth of the tasks left out.
        makespan: The span plus the guard band. It is 0, and so does not count, unless nothing is lost.
        cost: The cost of the changes.
    """

    lost: int
    makespan: int
    cost: int


class Best:
    """Judges the layout that all phases work on, and keeps the best that it has been.

    Attributes:
        positions: Those of the best layout.
        score: Its score, or None before there is one.
        allow_blocked: Whether a plan may leave tasks out.
        most_outages: The most valid tasks that may be taken down on the way, or None for any number.
        least_makespan: It is known that no plan within the limit beats this.
    """

    def __init__(
        self, layout: Layout, allow_blocked: bool, on_better: Callable[[int], None], most_outages: int | None
    ) -> None:
        self.positions: list[Position] = []
        self.score: Score | None = None
        self.allow_blocked = allow_blocked
        self.most_outages = most_outages
        self.least_makespan = 0
        self._layout = layout
        self._problem = layout.problem
        self._on_better = on_better
        self._earlier_best: list[list[Position]] = []

    @property
    def plan(self) -> Plan | None:
        """The best plan, or None if there is none that leaves out only what it may."""
        return self._problem.plan_of(self.positions) if self.has_plan else None

    def plans_from_best(self) -> Iterator[Plan]:
        """The best plan and, under a limit on outages, ever earlier ones, back to the first."""
        if not self.has_plan:
            return
        yield self._problem.plan_of(self.positions)
        remaining = len(self._earlier_best)
        while remaining:
            remaining //= 2
            yield self._problem.plan_of(self._earlier_best[remaining])

    @property
    def complete(self) -> bool:
        """Whether the best plan carries every task."""
        return self.score is not None and not self.score.lost

    @property
    def is_shortest(self) -> bool:
        """Whether the best plan carries every task, and is known to have the least span."""
        return self.score is not None and not self.score.lost and self.score.makespan <= self.least_makespan

    @property
    def has_plan(self) -> bool:
        """Whether the best layout leaves out only what it may."""
        return self.complete or (self.score is not None and self.allow_blocked)

    def record(self) -> bool:
        """Keep a copy of the layout if it is allowed and the best so far, and say whether it was."""
        layout = self._layout
        if any(self._problem.must_carry(task) for task in layout.left_out):
            return False
        mark = len(layout.journal)
        self._lift_orphans()
        score = Score(layout.lost, 0 if layout.lost else max(layout.tops), layout.cost)
        before = self.score
        is_better = layout.cost <= self._problem.most_cost and (before is None or score < before)
        is_better = is_better and self._keeps_to_outages()
        if is_better:
            if self.most_outages is not None and self.has_plan:
                self._earlier_best.append(self.positions)
            self.positions = list(layout.positions)
            self.score = score
            if not score.lost and (before is None or before.lost or score.makespan < before.makespan):
                self._on_better(score.makespan)
        layout.undo(mark)
        return is_better

    def record_if_fuller(self) -> bool:
        """Record a layout that carries no less than the best, and say whether it carries more."""
        if self.score is None:
            return self.record()
        lost_before = self.score.lost
        return self._layout.lost <= lost_before and self.record() and self._layout.lost < lost_before

    def _keeps_to_outages(self) -> bool:
        """Whether few enough valid tasks are left out, or wait for one another in cycles."""
        if self.most_outages is None:
            return True
        dropped = self._layout.left_out & self._problem.valid
        return len(dropped) + len(feedback_set(self.waits(), exact=False)) <= self.most_outages

    def waits(self) -> dict[int, set[int]]:
        """For each valid task that moves, those whose homes it lands on, and so must wait for."""
        layout = self._layout
        moved = [task for task in sorted(layout.away & self._problem.valid) if layout.positions[task]]
        homes = sum(layout.home_bits[task] for task in moved)
        return {task: layout.touched(task, layout.positions[task], homes) for task in moved}

    def _lift_orphans(self) -> None:
        """A backup goes with its working task. A valid one may stay, but only where it shares no slots."""
        layout = self._layout
        backups = self._problem.backups
        absent = sorted(layout.left_out & backups.keys())
        for working in absent:
            for backup in backups.get(working, ()):
                position = layout.positions[backup]
                if not position:
                    continue
                if not self._problem.must_carry(backup) or layout.overlapping(backup, position):
                    layout.move(backup, ())
                    absent.append(backup)

    def ceiling(self) -> int:
        """The highest that a task may end without making the layout worse."""
        return self._layout.headroom if self._layout.left_out else max(self._layout.tops)

    def take_if_free(self, task: int, position: Position) -> bool:
        """Move the task unless that evicts another, and say whether it moved."""
        mark = len(self._layout.journal)
        evicted = self._layout.put(task, position)
        if evicted:
            self._layout.undo(mark)
        return not evicted

    def send_home_where_free(self, stop: Stop) -> None:
        """Undo each change that nothing depends on, the dearest first, without raising the span."""
        layout = self._layout
        ceiling = self.ceiling()
        while True:
            away = sorted(layout.away, key=lambda task: (-self._problem.cost[task], task))
            for task in away:
                if stop():
                    return
                if layout.home_top[task] <= ceiling:
                    self.take_if_free(task, self._problem.homes[task])
            if len(layout.away) == len(away):
                return
