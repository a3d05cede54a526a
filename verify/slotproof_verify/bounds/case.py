"""A case of a refutation: what is assumed about the plans that it stands for, and what follows at once."""

from collections.abc import Mapping
from typing import NamedTuple

from attrs import define, field

from slotproof_verify.bounds.replay import Steps


class Option(NamedTuple):
    """A route, on certain cores, that a demand may take.

    Attributes:
        size: The width that the demand needs on it, plus the guard band.
        arcs: The arcs that it holds, as the bits that `footprints.every_route` gives.
    """

    size: int
    arcs: int


@define
class Case:
    """A set of plans. Each list has an entry for each demand, in the order of the certificate.

    Attributes:
        top: The span plus the guard band. Every demand, grown to its size, ends by it.
        options: The routes of which the demand takes one, sorted by size.
        first: The lowest slot at which it may start.
        last: The highest slot at which it may start. The two make its *window*.
        above: The demands that start at its end or higher.
        below: The demands that end at its start or lower: the converse of `above`.
        align: What its start is a multiple of. Demands with no alignment are left out.
        empty: The case is known to hold no plan. The other fields then mean nothing.
    """

    top: int
    options: list[list[Option]]
    first: list[int]
    last: list[int]
    above: list[tuple[int, ...]]
    below: list[tuple[int, ...]]
    align: Mapping[int, int] = field(factory=dict)
    empty: bool = False

    def copy(self, steps: Steps) -> "Case":
        """A copy of a case that is not empty, whose entries can be replaced without changing this one."""
        steps.spend(100 + 5 * len(self.options))
        return Case(
            top=self.top,
            options=self.options.copy(),
            first=self.first.copy(),
            last=self.last.copy(),
            above=self.above.copy(),
            below=self.below.copy(),
            align=self.align,
        )

    def size(self, demand: int) -> int:
        """The least size that the demand has on any route left to it."""
        return self.options[demand][0].size

    def settle(self, changed: list[int], steps: Steps) -> "Case":
        """Narrow the windows after a change, until nothing more follows or the case is seen to be empty.

        Invariant: every plan of the case starts each demand within its window. `_narrow` keeps it, so an
        empty window means that there is no such plan. The claim `bound-refutation` proves it.

        Args:
            changed: The demands whose routes, window or neighbours have changed. The list is used up.
            steps: The count of work.

        Returns:
            This case, changed in place.
        """
        self.empty = not all(self.options[demand] for demand in changed)
        while changed and not self.empty:
            demand = changed.pop()
            steps.spend(10 + 5 * (len(self.above[demand]) + len(self.below[demand])))
            changed += self._narrow(demand)
            self.empty = self.first[demand] > self.last[demand]
        return self

    def _narrow(self, demand: int) -> list[int]:
        """Narrow one demand's window, and return the neighbours whose windows must be looked at again."""
        first = self.first
        last = self.last
        size = self.size(demand)
        step = self.align.get(demand)
        affected = []

        # It ends by the top, and by the last start of each demand above it.
        last[demand] = min(last[demand], self.top - size)
        for upper in self.above[demand]:
            last[demand] = min(last[demand], last[upper] - size)

        # It starts at a multiple of its step, so both ends of its window move in to one.
        if step is not None:
            first[demand] += -first[demand] % step
            last[demand] -= last[demand] % step

        # Each demand above it starts no lower than its earliest end.
        for upper in self.above[demand]:
            if first[upper] < first[demand] + size:
                first[upper] = first[demand] + size
                affected.append(upper)

        # Each demand below it ends by its last start, which that demand's own turn will apply.
        for lower in self.below[demand]:
            if last[lower] > last[demand] - self.size(lower):
                affected.append(lower)
        return affected
