"""Finding an order of the changes that the checker passes, with few outages.

Each change is put to the checker as a step. What it objects to says whom the change waits for. Where all that
is left waits in cycles, a lightpath is released early and set up again later, which is an outage.
"""

import time
from collections import deque
from collections.abc import Callable, Iterable
from typing import NamedTuple

from slotproof_solvers.live.cycles import feedback_set
from slotproof_verify.live.changes import Change, Changes, with_steps
from slotproof_verify.live.migration import Migration
from slotproof_verify.live.old_plan import OldPlan
from slotproof_verify.plan import Lightpath, Plan
from slotproof_verify.verdict import Violation

_Ids = dict[str, None]
"""A set of demands that keeps its order, so that the steps are the same on every run."""


class Order(NamedTuple):
    """The changes with their steps, and a note if the search for those gave up."""

    changes: Changes
    notes: tuple[str, ...] = ()


def ordered(changes: Changes, old: OldPlan, plan: Plan, seconds: float) -> Order:
    """Find steps for the differences between two plans. The state of `old` is used up."""
    deadline = time.monotonic() + seconds
    order = StepOrder(old, changes.items, lambda: time.monotonic() > deadline)
    order.run()
    changes = with_steps(changes, old, plan, order.migration)
    if changes.steps is None:
        note = "no order of the changes was found that passes the checker, so each counts as an outage"
        return Order(changes, (note,))
    if order.hurried:
        return Order(changes, ("time ran out while the moves were ordered; fewer outages may do",))
    return Order(changes)


class StepOrder:
    """The search for an order. `run` takes the migration as far towards the new plan as it can.

    Args:
        old: The old plan.
        changes: The differences between it and the new plan.
        is_late: Once it answers True, all that must still go is released at once, whatever the outages.

    Attributes:
        migration: The checker's record of the steps.
        hurried: Whether time ran out while some release might still have been saved.
    """

    def __init__(self, old: OldPlan, changes: Iterable[Change], is_late: Callable[[], bool]) -> None:
        self.migration = Migration(old)
        self.hurried = False
        self._old = old
        self._demands = old.state.demands
        self._is_late = is_late
        # What each demand that is not there yet must end with. Those that end with nothing go first.
        self._pending = {change.demand: change.after for change in changes}
        self._ready = deque(sorted(self._pending, key=lambda demand: bool(self._pending[demand])))
        # Those of them that still hold their old lightpaths.
        self._in_old_place: _Ids = {demand: None for demand in self._pending if demand in old.lightpaths}
        self._waits_for: dict[str, _Ids] = {}
        self._waiters: dict[str, _Ids] = {}
        self._cuts: list[str] = []
        self._stood_aside: set[str] = set()

    def run(self) -> None:
        """Take steps until none is left, or none can be taken, as among backups that protect one another."""
        while self._pending:
            if self._in_old_place and self._is_late() and not self.hurried and self._has_waited():
                self.hurried = True
                for demand in list(self._in_old_place):
                    self._take_down(demand)
            elif self._ready:
                self._attempt(self._ready.popleft())
            elif not self._break_deadlock():
                return

    def _has_waited(self) -> bool:
        """Haste saves nothing until steps have to be tried again."""
        return len(self._waits_for) > len(self._in_old_place) // 2

    def _attempt(self, demand: str) -> None:
        if demand not in self._pending:
            return
        working = self._working(demand)
        if working in self._in_old_place and demand not in self._in_old_place:
            # If its working demand had to be released later, this backup would have to go down again.
            self._wait(demand, [working])
            return
        objections = self.migration.attempt(demand, self._pending[demand])
        if objections:
            self._wait(demand, [other for found in objections for other in self._behind(demand, found)])
        else:
            del self._pending[demand]
            self._has_stepped(demand)

    def _working(self, label: str) -> str | None:
        """The working demand, if this is a shared backup."""
        demand = self._demands.get(label)
        return demand.protects if demand is not None and demand.shared else None

    def _behind(self, demand: str, objection: Violation) -> list[str]:
        """Those whose own steps may end an objection to the demand's step."""
        others = [other for other in objection.demands if other != demand] or [demand]
        behind = [other for other in others if other in self._in_old_place]
        workings = [self._working(other) for other in objection.demands]
        if len(workings) > 1 and None not in workings:
            # Two shared backups, whose right to share rests on these.
            behind += [working for working in workings if working in self._pending and working != demand]
        return behind

    def _wait(self, demand: str, others: list[str]) -> None:
        self._waits_for[demand] = dict.fromkeys(others)
        for other in others:
            self._waiters.setdefault(other, {})[demand] = None

    def _has_stepped(self, demand: str) -> None:
        """Wake those that waited for it. One with a partner may be free before all it waits for has gone."""
        self._in_old_place.pop(demand, None)
        for waiter in self._waiters.pop(demand, ()):
            self._waits_for[waiter].pop(demand, None)
            if not self._waits_for[waiter] or waiter in self._old.state.separations:
                self._ready.append(waiter)

    def _break_deadlock(self) -> bool:
        """Release something so that steps can go on, and say whether there was anything to release."""
        if self._in_old_place and self._take_down(self._best_to_release()):
            return True
        return self._clear_the_way()

    def _best_to_release(self) -> str:
        """A broken lightpath if that may help, and else the cut that lets some step follow soonest."""
        awaited = [demand for demand in self._in_old_place if self._waiters.get(demand)]
        candidates = awaited or list(self._in_old_place)
        for demand in candidates:
            if demand not in self._old.valid:
                return demand

        self._cuts = [demand for demand in self._cuts if demand in self._in_old_place]
        if not self._cuts:
            waits = {demand: self._waits_for[demand] for demand in self._in_old_place}
            self._cuts = feedback_set(waits, stop=self._is_late)

        def fewest_waits_of_a_waiter(demand: str) -> int:
            counts = [len(self._waits_for[waiter]) for waiter in self._waiters.get(demand, ())]
            return min(counts, default=len(self._in_old_place))

        return min(self._cuts or candidates, key=fewest_waits_of_a_waiter)

    def _take_down(self, demand: str) -> bool:
        """Release a demand, after each backup that shares slots only by its leave. False if that fails."""
        stack = [demand]
        while stack and demand in self.migration.lightpaths:
            top = stack[-1]
            held = self.migration.lightpaths[top]
            objections = self.migration.attempt(top, ())
            if not objections:
                stack.pop()
                self._has_released(top, held)
                continue
            # Its own backup for preference, and else the one that that shares with.
            sharers = sorted(objections[0].demands, key=lambda other: self._working(other) != top)
            untried = [other for other in sharers if other not in stack]
            if not untried:
                return False
            stack.append(untried[0])
        return True

    def _has_released(self, demand: str, held: tuple[Lightpath, ...]) -> None:
        """One that had nothing left to change must get back what it held."""
        if self._pending.setdefault(demand, held):
            self._ready.append(demand)
        else:
            del self._pending[demand]
        self._has_stepped(demand)

    def _clear_the_way(self) -> bool:
        """The last resort: release what the waiting steps clash with, once each, and try those first."""
        stuck = list(self._pending)
        in_the_way: _Ids = {}
        for demand in stuck:
            for objection in self.migration.objections(demand, self._pending[demand]):
                in_the_way.update(dict.fromkeys(objection.demands))
        released = False
        for demand in in_the_way:
            if demand in self.migration.lightpaths and demand not in self._stood_aside:
                self._stood_aside.add(demand)
                released |= self._take_down(demand)
        self._ready.extendleft(reversed(stuck))
        return released
