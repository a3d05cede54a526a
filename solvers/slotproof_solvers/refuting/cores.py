"""The search once routes are chosen, where links have several cores: which items are on the same one.

Two items on one link can be ordered only if they are sure to be on the same core. Cores are branched on only
where the items, each at its earliest start, cannot be given different ones.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations
from math import prod
from typing import NamedTuple

from slotproof_solvers.refuting.items import Item
from slotproof_solvers.refuting.params import CORES
from slotproof_solvers.refuting.state import Branch, SearchNode
from slotproof_solvers.refuting.work import Work
from slotproof_solvers.view.constraints import set_bits
from slotproof_solvers.view.scheduling import Mode, Workload


class Segment(NamedTuple):
    """A stretch of an item's route that keeps to one core: each hop with `core_switching`, or else all.

    Attributes:
        item: The item whose route it is part of.
        processors: Those that it takes. A branch on its core names the first.
        cores: How many cores it can choose from.
    """

    item: int
    processors: tuple[int, ...]
    cores: int


def segments_of(item: int, mode: Mode, workload: Workload) -> Iterator[Segment]:
    """Cut a mode into its segments, in the order of its route."""
    length = mode.hop_size if workload.instance.core_switching else len(mode.processors)
    for begin in range(0, len(mode.processors), length):
        processors = mode.processors[begin : begin + length]
        yield Segment(item, processors, min(workload.network.cores[p] for p in processors))


def core_choices(mode: Mode, workload: Workload) -> int:
    """The number of ways to give cores to a mode. The checker lists them all."""
    return prod(segment.cores for segment in segments_of(0, mode, workload))


def can_branch_on_cores(items: Sequence[Item], workload: Workload) -> bool:
    """Whether the items have few enough choices of cores for a search, and for the checker after it."""
    if max(workload.network.cores) == 1:
        return True
    return len(items) <= CORES.most_tasks_to_order and all(
        sum(core_choices(option.mode, workload) for option in item.options) <= CORES.most_choices_to_list
        for item in items
    )


class Cores:
    """Branches on cores, for one routing.

    Attributes:
        segments: Those of all items, in order. Elsewhere they are known by their places in this list.
        rivals: For each segment, those that it may not overlap on one core.
        crowds: For each link with more users than cores, those users and the number of cores.
    """

    def __init__(
        self, state: SearchNode, workload: Workload, pairs: Sequence[tuple[int, int]], work: Work
    ) -> None:
        """`pairs` are the items that have a processor in common and may not share slots, lower one first."""
        self.work = work
        self.modes = [options[0].mode for options in state.options]
        self.segments = [
            segment for j, mode in enumerate(self.modes) for segment in segments_of(j, mode, workload)
        ]
        work.spend(len(self.segments) ** 2 / 4)
        exclusive = set(pairs)
        self.rivals: list[list[int]] = [[] for _ in self.segments]
        for (s, one), (t, other) in combinations(enumerate(self.segments), 2):
            if (one.item, other.item) in exclusive and not set(one.processors).isdisjoint(other.processors):
                self.rivals[s].append(t)
                self.rivals[t].append(s)
        self.crowds = self._crowds(workload, lambda i, j: (min(i, j), max(i, j)) in exclusive)

    def _crowds(
        self, workload: Workload, exclusive: Callable[[int, int], bool]
    ) -> list[tuple[list[int], int]]:
        users: dict[int, list[int]] = {}
        for j in sorted(range(len(self.modes)), key=lambda j: -self.modes[j].duration):
            for processor in self.modes[j].processors:
                before = users.setdefault(processor, [])
                if all(exclusive(i, j) for i in before):
                    before.append(j)

        crowds = []
        for processor, group in users.items():
            cores = workload.network.cores[processor]
            # The checker tries every way in which these items could fill the cores.
            choices = sorted((core_choices(self.modes[j], workload) for j in group), reverse=True)
            worth_checking = 1 < cores < len(group) and prod(choices[:cores]) <= CORES.most_ways_to_fill
            if worth_checking and (group, cores) not in crowds:
                crowds.append((group, cores))
        return crowds

    def _left(self, state: SearchNode) -> tuple[list[int], list[int]]:
        """For each segment, the cores that are left to it as bits, and the assumptions behind that."""
        left = []
        why = []
        for item, processors, cores in self.segments:
            barred, assumptions = state.barred_cores.get((item, processors[0]), (0, 0))
            left.append(((1 << cores) - 1) & ~barred)
            why.append(assumptions)
        return left, why

    def meetings(self, state: SearchNode) -> dict[tuple[int, int], int]:
        """The pairs of items that are sure to be on one core of a link, with the assumptions behind that."""
        self.work.spend(2 * len(self.segments))
        left, why = self._left(state)
        found: dict[tuple[int, int], int] = {}
        for s, rivals in enumerate(self.rivals):
            if left[s].bit_count() > 1:
                continue
            for t in rivals:
                if s < t and left[s] == left[t]:
                    pair = (self.segments[s].item, self.segments[t].item)
                    # The earliest assumptions let the search jump back furthest.
                    needs = why[s] | why[t]
                    found[pair] = min(needs, found.get(pair, needs))
        return found

    def branch(self, state: SearchNode) -> Branch | None:
        """Choose a core to branch on, or None if the items have cores enough at their earliest starts."""
        left, _ = self._left(state)
        _, stuck = self._colour(state, left)
        if stuck is None:
            return None
        undecided = [s for s in (stuck, *self._overlapping(state, stuck)) if left[s].bit_count() > 1]
        chosen = max(undecided, key=lambda s: state.size[self.segments[s].item])

        def load(core: int) -> int:
            on_core = (t for t in self.rivals[chosen] if left[t] == 1 << core)
            return sum(state.size[self.segments[t].item] for t in on_core)

        item, processors, _ = self.segments[chosen]
        return ("core", item, processors[0], min(set_bits(left[chosen]), key=load)), True

    def chosen(self, state: SearchNode) -> list[tuple[int, ...]]:
        """For each item, its core on each hop, once no branch is left."""
        colours, _ = self._colour(state, self._left(state)[0])
        cores: list[tuple[int, ...]] = [() for _ in self.modes]
        for (item, processors, _), colour in zip(self.segments, colours, strict=True):
            hops = len(processors) // self.modes[item].hop_size
            cores[item] += (colour.bit_length() - 1,) * hops
        return cores

    def _colour(self, state: SearchNode, left: list[int]) -> tuple[list[int], int | None]:
        """Give each undecided segment the lowest core that is free at its earliest start.

        Returns:
            Each segment's core as a bit, and the segment for which none was free, if there was one.
        """
        self.work.spend(3 * len(self.segments))
        colours = [bits if bits.bit_count() == 1 else 0 for bits in left]
        undecided = [s for s, colour in enumerate(colours) if not colour]
        for s in sorted(undecided, key=lambda s: state.first[self.segments[s].item]):
            free = left[s]
            for t in self._overlapping(state, s):
                free &= ~colours[t]
            if not free:
                return colours, s
            colours[s] = free & -free
        return colours, None

    def _overlapping(self, state: SearchNode, segment: int) -> Iterator[int]:
        """The rivals of a segment that it overlaps if every item starts as early as it can."""
        first = state.first
        size = state.size
        j = self.segments[segment].item
        for rival in self.rivals[segment]:
            i = self.segments[rival].item
            if first[i] < first[j] + size[j] and first[j] < first[i] + size[i]:
                yield rival
