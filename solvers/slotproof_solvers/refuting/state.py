"""What the search knows at a node, with the assumptions that each fact rests on.

It draws no conclusion that the checker does not draw from the same assumptions.
"""

from collections.abc import Sequence
from copy import copy
from typing import Protocol

from slotproof_solvers.refuting.items import Item, Option
from slotproof_solvers.refuting.load_program import Shares
from slotproof_solvers.refuting.tree import ClosedError, Proof

Split = tuple[str, int, int]
Branch = tuple[Split, bool]
"""A step, and whether to take its first case first."""
EMPTY = Proof(("empty",))


class Sequencer(Protocol):
    """What orders the items of one routing."""

    def check(self, state: "SearchNode") -> None:
        """Raise `ClosedError` if the windows cannot be met."""

    def branch(self, state: "SearchNode") -> Branch | None:
        """Choose the next branch, or None if the earliest starts are a schedule."""


class SearchNode:
    """What is known at one node of the search for a proof.

    Each `why` is a set of assumptions, as bits in the manner of `ClosedError`.

    Attributes:
        horizon: The time by which every item must end.
        options, size, why: For each item, the modes left to it, its least duration, and why.
        first, why_first: For each item, its earliest start, and why.
        last, why_last: For each item, its latest start, and why.
        align: For each item, the number that its start is a multiple of.
        above, below: For each item, those assumed to lie right above and below it, each with that assumption.
        later: For each item, all those known to follow it.
        moved, rerouted, unchecked: The items that have changed since their windows, their loads and their
            disjointness were last looked at.
        agenda: Forced moves that are still to be made.
        booked: For each item, the processors that it is sure to need, and its size there.
        open: For each item, the processors that it may need.
        spare: For each processor, the time that is not booked.
        shares: A fractional routing that fits. It is never changed in place.
        ordering: Set once every route is chosen.
    """

    def __init__(self, items: Sequence[Item], horizon: int) -> None:
        count = len(items)
        self.horizon = horizon
        self.options: list[Sequence[Option]] = [item.options for item in items]
        self.size = [item.options[0].duration for item in items]
        self.first = [item.pinned or 0 for item in items]
        self.last = [horizon if item.pinned is None else item.pinned for item in items]
        self.align = [item.align for item in items]
        self.why = [1 << j for j in range(count)]
        self.why_first = self.why[:]
        self.why_last = self.why[:]
        self.above: list[tuple[tuple[int, int], ...]] = [()] * count
        self.below: list[tuple[tuple[int, int], ...]] = [()] * count
        self.later = [0] * count
        self.moved = self.rerouted = self.unchecked = (1 << count) - 1
        self.agenda: list[Branch] = []
        self.booked = [(0, 0)] * count
        self.open = [0] * count
        self.spare: dict[int, int] = {}
        self.shares: Shares | None = None
        self.ordering: Sequencer | None = None

    def copy(self) -> "SearchNode":
        """Copy the node, so that changing one leaves the other as it is."""
        twin = copy(self)
        for name, value in vars(self).items():
            if type(value) is list:
                setattr(twin, name, value[:])
        twin.spare = self.spare.copy()
        return twin

    def assume(self, step: Split, first_case: bool, bit: int) -> None:
        """Take one case of a branch as the assumption `bit`, and `settle` what follows."""
        rule, j, other = step
        changed = [j]
        if rule == "holds":
            self.options[j] = [o for o in self.options[j] if bool(o.bits >> other & 1) == first_case]
            self.size[j] = self.options[j][0].duration
            self.why[j] |= bit
            self.rerouted |= 1 << j
            self.unchecked |= 1 << j
        elif rule == "below":
            self._order(*((j, other) if first_case else (other, j)), bit)
            changed.append(other)
        elif first_case and other < self.last[j]:
            self.last[j], self.why_last[j] = other, bit
        elif not first_case and other >= self.first[j]:
            self.first[j] = other + 1
            self.why_first[j] = bit
        self.settle(changed)

    def _order(self, lower: int, upper: int, bit: int) -> None:
        self.above[lower] += ((upper, bit),)
        self.below[upper] += ((lower, bit),)
        gained = self.later[upper] | 1 << upper
        self.later = [
            bits | gained if j == lower or bits >> lower & 1 else bits for j, bits in enumerate(self.later)
        ]

    def settle(self, changed: list[int]) -> None:
        """Narrow the windows, from these items on. Raises `ClosedError` if one becomes empty."""
        first = self.first
        last = self.last
        size = self.size
        why = self.why
        why_first, why_last = self.why_first, self.why_last
        while changed:
            j = changed.pop()
            self.moved |= 1 << j
            if last[j] > self.horizon - size[j]:
                last[j] = self.horizon - size[j]
                why_last[j] = why[j]
            if (step := self.align[j]) > 1:
                first[j] = first[j] + -first[j] % step
                last[j] = last[j] - last[j] % step
            if first[j] > last[j]:
                raise ClosedError(EMPTY, why_first[j] | why_last[j] | 1 << j)
            for upper, bit in self.above[j]:
                if first[upper] < first[j] + size[j]:
                    first[upper] = first[j] + size[j]
                    why_first[upper] = why_first[j] | why[j] | bit
                    changed.append(upper)
            for lower, bit in self.below[j]:
                if last[lower] > last[j] - size[lower]:
                    last[lower] = last[j] - size[lower]
                    why_last[lower] = why_last[j] | why[lower] | bit
                    changed.append(lower)

    def overload(self, group: Sequence[int], low: int, high: int) -> ClosedError:
        """Close the case by a few items of a clique that overfills the time from `low` to `high`."""
        kept = []
        needs = 0
        room = high - low
        for j in sorted(group, key=self.size.__getitem__, reverse=True):
            kept.append(j)
            needs |= self.why[j]
            if (room := room - self.size[j]) < 0:
                break
        # What is over may pay for a wider window, and the widest rests on no assumption.
        spare = -room - 1
        if low <= spare:
            low, spare = 0, spare - low
        for j in kept:
            needs |= self.why_first[j] if low else 0
            needs |= self.why_last[j] if self.horizon - high > spare else 0
        return ClosedError(Proof(("clique", *kept)), needs)
