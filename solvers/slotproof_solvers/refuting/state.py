"""What the search knows at a node, with the assumptions that each fact rests on.

It draws no conclusion that the checker does not draw from the same assumptions.
"""

from collections.abc import Iterable, Sequence
from copy import copy
from typing import Protocol

from slotproof_solvers.refuting.items import Item, Option
from slotproof_solvers.refuting.load_program import Shares
from slotproof_solvers.refuting.tree import ClosedError, Proof, numbers_of
from slotproof_solvers.view.scheduling import Placement
from slotproof_verify.certificates import Step

Branch = tuple[Step, bool]
"""A step, and whether to take its first case first."""
EMPTY = Proof(("empty",))


class Sequencer(Protocol):
    """What orders the items of one routing."""

    def updated(self, state: "SearchNode") -> "Sequencer":
        """The one that takes over after a branch on a core."""

    def why_meet(self, group: Sequence[int]) -> int:
        """The assumptions on cores by which every two of these items meet."""

    def check(self, state: "SearchNode") -> None:
        """Raise `ClosedError` if the windows cannot be met."""

    def branch(self, state: "SearchNode") -> Branch | None:
        """Choose the next branch, or None if the earliest starts are a schedule."""

    def placements(self, state: "SearchNode") -> list[Placement]:
        """That schedule."""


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
        barred_cores: For an item and a processor, the cores that it is not on there, as bits, and why. It is
            never changed in place.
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
        self.barred_cores: dict[tuple[int, int], tuple[int, int]] = {}
        self.ordering: Sequencer | None = None

    def copy(self) -> "SearchNode":
        """Copy the node, so that changing one leaves the other as it is."""
        twin = copy(self)
        for name, value in vars(self).items():
            if type(value) is list:
                setattr(twin, name, value[:])
        twin.spare = self.spare.copy()
        return twin

    def why_routes(self, group: Iterable[int]) -> int:
        """The assumptions that have narrowed the routes of these items."""
        needs = 0
        for j in group:
            needs |= self.why[j]
        return needs

    def assume(self, step: Step, first_case: bool, bit: int) -> None:
        """Take one case of a branch as the assumption `bit`, and `settle` what follows."""
        rule = step[0]
        j, *numbers = numbers_of(step)
        if rule == "holds":
            self._assume_holds(j, numbers[0], first_case, bit)
        elif rule == "core":
            self._assume_core(j, numbers[0], numbers[1], first_case, bit)
        elif rule == "start":
            self._assume_start(j, numbers[0], first_case, bit)
        else:
            other = numbers[0]
            lower, upper = (j, other) if first_case else (other, j)
            self._assume_below(lower, upper, bit)
            self.settle([j, other])

    def _assume_holds(self, j: int, processor: int, holds: bool, bit: int) -> None:
        self.options[j] = [
            option for option in self.options[j] if bool(option.bits >> processor & 1) == holds
        ]
        self.size[j] = self.options[j][0].duration
        self.why[j] |= bit
        self.rerouted |= 1 << j
        self.unchecked |= 1 << j
        self.settle([j])

    def _assume_core(self, j: int, processor: int, core: int, holds: bool, bit: int) -> None:
        if holds:
            # This says all, so earlier assumptions on the same core are not needed beside it.
            barred, why = ~(1 << core), bit
        else:
            barred, why = self.barred_cores.get((j, processor), (0, 0))
            barred |= 1 << core
            why |= bit
        self.barred_cores = {**self.barred_cores, (j, processor): (barred, why)}

    def _assume_start(self, j: int, slot: int, by_then: bool, bit: int) -> None:
        if by_then and slot < self.last[j]:
            self.last[j] = slot
            self.why_last[j] = bit
        elif not by_then and slot >= self.first[j]:
            self.first[j] = slot + 1
            self.why_first[j] = bit
        self.settle([j])

    def _assume_below(self, lower: int, upper: int, bit: int) -> None:
        self.above[lower] += ((upper, bit),)
        self.below[upper] += ((lower, bit),)
        gained = self.later[upper] | 1 << upper
        for j, followers in enumerate(self.later):
            if j == lower or followers >> lower & 1:
                self.later[j] |= gained

    def settle(self, changed: list[int]) -> None:
        """Narrow the windows, from these items on. Raises `ClosedError` if one becomes empty."""
        first = self.first
        last = self.last
        size = self.size
        why = self.why
        why_first = self.why_first
        why_last = self.why_last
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

    def overload(self, group: Sequence[int], low: int, high: int, cores: int) -> tuple[list[int], int]:
        """Explain why a group overfills the time from `low` to `high`, on so many cores.

        Returns:
            The fewest of its items that do so too, and the assumptions that confine them to that time.
        """
        kept = []
        room = cores * (high - low)
        for j in sorted(group, key=self.size.__getitem__, reverse=True):
            kept.append(j)
            room -= self.size[j]
            if room < 0:
                break

        # The excess may pay for a wider window, and one that reaches 0 or the horizon needs no assumption.
        spare = (-room - 1) // cores
        reaches_zero = low <= spare
        if reaches_zero:
            spare -= low
        reaches_horizon = self.horizon - high <= spare

        needs = self.why_routes(kept)
        for j in kept:
            if not reaches_zero:
                needs |= self.why_first[j]
            if not reaches_horizon:
                needs |= self.why_last[j]
        return kept, needs
