"""The search once routes are chosen: which of two items goes first, and what follows for their windows."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations
from typing import NamedTuple

from slotproof_solvers.refuting.cores import Cores
from slotproof_solvers.refuting.params import BRANCHING
from slotproof_solvers.refuting.state import Branch, SearchNode
from slotproof_solvers.refuting.tree import ClosedError, Proof
from slotproof_solvers.refuting.work import Work
from slotproof_solvers.view.constraints import set_bits
from slotproof_solvers.view.scheduling import Placement, Workload
from slotproof_verify.certificates import Step

Meetings = Mapping[tuple[int, int], int]
"""The pairs of items that cannot overlap, lower one first, each with the assumptions on cores behind that."""


class Obstacle(NamedTuple):
    """An unusable range on an item's route, or an edge between bands.

    Attributes:
        end_by, start_from: The item must end by the first, or start from the second.
        leaf: The step that closes a case in which it can do neither.
    """

    end_by: int
    start_from: int
    leaf: Step


def obstacles_of(state: SearchNode, workload: Workload) -> list[list[Obstacle]]:
    """For each item, the obstacles on the route that is chosen for it."""
    guard = workload.guard
    obstacles = []
    for j, options in enumerate(state.options):
        own = [Obstacle(edge + guard, edge, ("edge", j)) for edge in workload.constraints.band_edges]
        for processor in options[0].mode.processors:
            for low, high in workload.network.arcs[processor].link.unusable:
                own.append(Obstacle(low + guard, high, ("unusable", j, processor)))
        obstacles.append(own)
    return obstacles


class Ordering:
    """Branches on the order of the items, for one routing and for what is decided of their cores.

    Attributes:
        meetings: The pairs that must be ordered.
        obstacles: Those of each item.
        cores: What branches on cores, if any link has several.
        pairs: The same pairs, with whether the two meet different items. If not, their order seldom matters.
        cliques: Groups of items that meet pairwise, each as bits and as a list.
    """

    def __init__(
        self,
        state: SearchNode,
        meetings: Meetings,
        obstacles: list[list[Obstacle]],
        cores: Cores | None,
        work: Work,
    ) -> None:
        self.meetings = meetings
        self.obstacles = obstacles
        self.cores = cores
        self.work = work
        self._obstructed = [j for j, own in enumerate(obstacles) if own]

        meets = [0] * len(state.options)
        for i, j in meetings:
            meets[i] |= 1 << j
            meets[j] |= 1 << i
        self.pairs = [(i, j, meets[i] ^ meets[j] != 1 << i | 1 << j) for i, j in meetings]
        self.cliques = [(bits, list(set_bits(bits))) for bits in self._cliques_to_check(state, meets)]

    def _cliques_to_check(self, state: SearchNode, meets: list[int]) -> list[int]:
        """The heaviest maximal cliques, and for each processor one that has all of its users."""
        cliques = sorted(
            maximal_cliques(meets, self.work),
            key=lambda clique: -sum(state.size[j] for j in set_bits(clique)),
        )
        users: dict[int, int] = {}
        for j, options in enumerate(state.options):
            for processor in options[0].mode.processors:
                users[processor] = users.get(processor, 0) | 1 << j
        kept = cliques[: BRANCHING.most_cliques]
        for group in users.values():
            kept.append(next((clique for clique in cliques if not group & ~clique), cliques[0]))
        return list(dict.fromkeys(kept))

    def updated(self, state: SearchNode) -> "Ordering":
        """The ordering after a branch on a core, which may have made more items sure to meet."""
        assert self.cores is not None
        meetings = self.cores.meetings(state)
        if meetings == self.meetings:
            return self
        for i, j in meetings.keys() - self.meetings.keys():
            state.moved |= 1 << i | 1 << j
        return Ordering(state, meetings, self.obstacles, self.cores, self.work)

    def why_meet(self, group: Sequence[int]) -> int:
        """The assumptions on cores by which every two of these items meet."""
        needs = 0
        for pair in combinations(sorted(group), 2) if self.cores else ():
            needs |= self.meetings[pair]
        return needs

    def placements(self, state: SearchNode) -> list[Placement]:
        """The schedule of a node that has no branch left."""
        cores = self.cores.chosen(state) if self.cores else [()] * len(state.options)
        return [
            Placement(options[0].mode, state.first[j], cores[j]) for j, options in enumerate(state.options)
        ]

    def check(self, state: SearchNode) -> None:
        """Raise `ClosedError` if some items overfill a window, or an item cannot avoid an obstacle."""
        moved = state.moved
        state.moved = 0
        for bits, clique in self.cliques:
            if bits & moved and (overfull := self._overfull(state, clique, cores=1)):
                kept, needs = overfull
                raise ClosedError(Proof(("clique", *kept)), needs | self.why_meet(kept))
        for crowd, cores in self.cores.crowds if self.cores and moved else ():
            if overfull := self._overfull(state, crowd, cores):
                kept, needs = overfull
                raise ClosedError(Proof(("clique", *kept)), needs)
        for j in set_bits(moved if self._obstructed else 0):
            for end_by, start_from, leaf in self.obstacles[j]:
                if state.first[j] + state.size[j] > end_by and state.last[j] < start_from:
                    raise ClosedError(Proof(leaf), state.why[j] | state.why_first[j] | state.why_last[j])

    def _overfull(self, state: SearchNode, group: list[int], cores: int) -> tuple[list[int], int] | None:
        """Find items of a group that overfill some window on so many cores, and the assumptions needed."""
        first = state.first
        last = state.last
        size = state.size
        by_latest_end = sorted([(last[j] + size[j], first[j], size[j]) for j in group])
        lows = {first[j] for j in group}
        self.work.spend(3 + len(group) * (4 + len(lows)) / 12)
        for low in lows:
            load = 0
            for high, start, duration in by_latest_end:
                if start < low:
                    continue
                load += duration
                if load > cores * (high - low):
                    inside = [j for j in group if first[j] >= low and last[j] + size[j] <= high]
                    return state.overload(inside, low, high, cores)
        return None

    def branch(self, state: SearchNode) -> Branch | None:
        """Choose the next branch, or None where every item can start as early as its window allows."""
        while state.agenda:
            step, first_case = state.agenda.pop()
            if _is_open(state, *step):
                return step, first_case
        forced, tightest = self._pairs(state)
        state.agenda = forced or [*self._past_obstacles(state), *self._pushes(state)]
        if state.agenda:
            return state.agenda.pop()
        if self.cores is None:
            return self._around_obstacle(state) or tightest
        return self.cores.branch(state) or self._around_obstacle(state) or tightest

    def _pairs(self, state: SearchNode) -> tuple[list[Branch], Branch | None]:
        """The pairs that fit in one order only, wrong order first; and the tightest other pair."""
        first = state.first
        last = state.last
        size = state.size
        later = state.later
        self.work.spend(len(self.pairs) / 2)
        forced: list[Branch] = []
        tightest: Branch | None = None
        best_score = (False, -1.0)
        for i, j, unlike in self.pairs:
            if later[i] >> j & 1 or later[j] >> i & 1:
                continue
            if last[i] + size[i] <= first[j] or last[j] + size[j] <= first[i]:
                continue
            slack_below = last[j] - first[i] - size[i]
            slack_above = last[i] - first[j] - size[j]
            if slack_below < 0 or slack_above < 0:
                forced.append((("below", i, j), slack_below < 0))
                continue
            tightness = size[i] * size[j] / (slack_below + slack_above + size[i] + size[j]) ** 2
            if (unlike, tightness) > best_score:
                best_score = (unlike, tightness)
                tightest = (("below", i, j), slack_below >= slack_above)
        return forced, tightest

    def _pushes(self, state: SearchNode) -> Iterator[Branch]:
        """An item starts after all that precede it in a clique, end to end; and likewise before the rest."""
        first = state.first
        last = state.last
        size = state.size
        earliest = first.copy()
        latest = last.copy()
        for _, clique in self.cliques:
            self.work.spend(3 + len(clique) ** 2 / 5)
            rising = sorted(clique, key=first.__getitem__)
            falling = sorted(clique, key=lambda j: -last[j] - size[j])
            for j in clique:
                if state.below[j]:
                    earliest[j] = max(earliest[j], _end_of_those_before(state, j, rising))
                if state.later[j]:
                    latest[j] = min(latest[j], _start_of_those_after(state, j, falling) - size[j])
        for j in range(len(size)):
            if earliest[j] > first[j]:
                yield ("start", j, earliest[j] - 1), True
            if latest[j] < last[j]:
                yield ("start", j, latest[j]), False

    def _past_obstacles(self, state: SearchNode) -> Iterator[Branch]:
        """An item whose earliest start meets an obstacle must start above it."""
        for j in self._obstructed:
            self.work.spend(len(self.obstacles[j]) / 4)
            for end_by, start_from, _ in self.obstacles[j]:
                if end_by - state.size[j] < state.first[j] < start_from:
                    yield ("start", j, start_from - 1), True

    def _around_obstacle(self, state: SearchNode) -> Branch | None:
        """Below an obstacle or above it, for the longest item that has the choice."""
        splits = []
        for j in self._obstructed:
            for obstacle in self.obstacles[j]:
                last_below = obstacle.end_by - state.size[j]
                if state.first[j] <= last_below < state.last[j]:
                    splits.append((state.size[j], j, last_below))
        if not splits:
            return None
        _, j, last_below = max(splits)
        return ("start", j, last_below), True


def _end_of_those_before(state: SearchNode, j: int, rising: list[int]) -> int:
    """The earliest end of the items of a clique that precede item j. They come by their earliest starts."""
    first = state.first
    size = state.size
    end = 0
    for i in rising:
        if state.later[i] >> j & 1 or state.last[i] + size[i] <= first[j]:
            end = max(end, first[i]) + size[i]
    return end


def _start_of_those_after(state: SearchNode, j: int, falling: list[int]) -> int:
    """The latest start of the items of a clique that follow item j. They come by their latest ends."""
    latest_end = state.last[j] + state.size[j]
    start = state.horizon
    for i in falling:
        if state.later[j] >> i & 1 or latest_end <= state.first[i]:
            start = min(start - state.size[i], state.last[i])
    return start


def _is_open(state: SearchNode, rule: str, *numbers: int) -> bool:
    """Whether a branch that was put off still has two possible cases."""
    if rule == "start":
        j, slot = numbers
        return state.first[j] <= slot < state.last[j]
    i, j = numbers
    return not (state.later[i] >> j & 1 or state.later[j] >> i & 1)


def maximal_cliques(meets: Sequence[int], work: Work) -> Iterator[int]:
    """Yield the maximal cliques as sets of bits, by Bron and Kerbosch's method with a pivot."""
    everyone = (1 << len(meets)) - 1
    pending = [(0, everyone, 0)]
    while pending:
        clique, candidates, done = pending.pop()
        if not candidates | done:
            yield clique
            continue
        work.spend(3 + (candidates | done).bit_count() / 2)
        pivot = max(set_bits(candidates | done), key=lambda j: (meets[j] & candidates).bit_count())
        for j in set_bits(candidates & ~meets[pivot]):
            pending.append((clique | 1 << j, candidates & meets[j], done & meets[j]))
            candidates &= ~(1 << j)
            done |= 1 << j
