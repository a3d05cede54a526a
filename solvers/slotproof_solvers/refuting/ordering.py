"""The search once routes are chosen: which of two items goes first, and what follows for their windows."""

from collections.abc import Iterator, Sequence

from slotproof_solvers.refuting.params import BRANCHING
from slotproof_solvers.refuting.protection import Protection
from slotproof_solvers.refuting.state import Branch, SearchNode
from slotproof_solvers.refuting.tree import ClosedError, Proof
from slotproof_solvers.refuting.work import Work
from slotproof_solvers.view.constraints import set_bits
from slotproof_solvers.view.scheduling import Workload


class Ordering:
    """Branches on the order of the items, for one routing."""

    def __init__(self, state: SearchNode, workload: Workload, protection: Protection, work: Work) -> None:
        self.work = work
        bits = [options[0].bits for options in state.options]
        count = len(state.options)
        work.spend(count * count / 2)
        pairs = [(i, j) for j in range(count) for i in range(j) if bits[i] & bits[j]]
        if protection.working:
            pairs = [pair for pair in pairs if not protection.may_share(state, *pair)]
        meets, users = [0] * count, dict[int, int]()
        for i, j in pairs:
            meets[i], meets[j] = meets[i] | 1 << j, meets[j] | 1 << i
        self.pairs = [(i, j, meets[i] ^ meets[j] != 1 << i | 1 << j) for i, j in pairs]
        """With whether they meet different items. Where they do not, their order seldom matters."""
        self.ranges: list[list[tuple[int, int, int]]] = [[] for _ in bits]
        for j, options in enumerate(state.options):
            for processor in options[0].mode.processors:
                users[processor] = users.get(processor, 0) | 1 << j
                self.ranges[j] += [(*pair, processor) for pair in workload.downtime(processor)]
        self.has_ranges = any(self.ranges)
        found = sorted(
            maximal_cliques(meets, work), key=lambda clique: -sum(state.size[j] for j in set_bits(clique))
        )
        kept = found[: BRANCHING.most_cliques]
        kept += [next((c for c in found if not group & ~c), found[0]) for group in users.values()]
        self.cliques = [(clique, list(set_bits(clique))) for clique in dict.fromkeys(kept)]

    def check(self, state: SearchNode) -> None:
        """Raise if the items of a clique overfill a window, or an item cannot avoid a range."""
        first = state.first
        last = state.last
        size = state.size
        moved = state.moved
        state.moved = 0
        for bits, clique in self.cliques:
            if not bits & moved:
                continue
            rows = sorted([(last[j] + size[j], first[j], size[j]) for j in clique])
            lows = {row[1] for row in rows}
            self.work.spend(3 + len(clique) * (4 + len(lows)) / 12)
            for low in lows:
                end = low
                for high, start, duration in rows:
                    if start >= low and (end := end + duration) > high:
                        group = [j for j in clique if first[j] >= low and last[j] + size[j] <= high]
                        raise state.overload(group, low, high)
        for j in set_bits(moved if self.has_ranges else 0):
            for end_by, start_from, processor in self.ranges[j]:
                if first[j] + size[j] > end_by and last[j] < start_from:
                    needs = state.why[j] | state.why_first[j] | state.why_last[j]
                    raise ClosedError(Proof(("unusable", j, processor)), needs)

    def branch(self, state: SearchNode) -> Branch | None:
        """Choose the next branch, or None where every item can start as early as its window allows."""
        while state.agenda:
            step, first_case = state.agenda.pop()
            if _is_open(state, *step):
                return step, first_case
        forced, choice = self._pairs(state)
        state.agenda = forced or [*self._past_ranges(state), *self._pushes(state)]
        return state.agenda.pop() if state.agenda else self._around_range(state) or choice

    def _pairs(self, state: SearchNode) -> tuple[list[Branch], Branch | None]:
        """The pairs that fit in one order only, wrong order first; and the tightest other pair."""
        first = state.first
        last = state.last
        size = state.size
        later = state.later
        self.work.spend(len(self.pairs) / 2)
        forced: list[Branch] = []
        choice: Branch | None = None
        best = (False, -1.0)
        for i, j, unlike in self.pairs:
            if later[i] >> j & 1 or later[j] >> i & 1:
                continue
            if last[i] + size[i] <= first[j] or last[j] + size[j] <= first[i]:
                continue
            up = last[j] - first[i] - size[i]
            down = last[i] - first[j] - size[j]
            if up < 0 or down < 0:
                forced.append((("below", i, j), up < 0))
                continue
            tightness = size[i] * size[j] / (up + down + size[i] + size[j]) ** 2
            if (score := (unlike, tightness)) > best:
                best = score
                choice = (("below", i, j), up >= down)
        return forced, choice

    def _pushes(self, state: SearchNode) -> Iterator[Branch]:
        """An item starts after all that precede it in a clique, end to end; and likewise before the rest."""
        first = state.first
        last = state.last
        size = state.size
        later = state.later
        earliest, latest = first[:], last[:]
        for _, clique in self.cliques:
            self.work.spend(3 + len(clique) ** 2 / 5)
            rising = sorted(clique, key=first.__getitem__)
            falling = sorted(clique, key=lambda j: -last[j] - size[j])
            for j in clique:
                end = 0
                begin = state.horizon
                follow = later[j]
                for i in rising if state.below[j] else ():
                    if later[i] >> j & 1 or last[i] + size[i] <= first[j]:
                        end = (end if end > first[i] else first[i]) + size[i]
                for i in falling if follow else ():
                    if follow >> i & 1 or last[j] + size[j] <= first[i]:
                        begin = min(begin - size[i], last[i])
                earliest[j] = max(earliest[j], end)
                latest[j] = min(latest[j], begin - size[j])
        for j in range(len(size)):
            if earliest[j] > first[j]:
                yield ("start", j, earliest[j] - 1), True
            if latest[j] < last[j]:
                yield ("start", j, latest[j]), False

    def _past_ranges(self, state: SearchNode) -> Iterator[Branch]:
        for j, ranges in enumerate(self.ranges if self.has_ranges else ()):
            self.work.spend(len(ranges) / 4)
            for end_by, start_from, _ in ranges:
                if end_by - state.size[j] < state.first[j] < start_from:
                    yield ("start", j, start_from - 1), True

    def _around_range(self, state: SearchNode) -> Branch | None:
        """Below a range or above it, for the longest item that has the choice."""
        splits = [
            (state.size[j], j, end_by - state.size[j])
            for j, ranges in enumerate(self.ranges if self.has_ranges else ())
            for end_by, _, _ in ranges
            if state.first[j] <= end_by - state.size[j] < state.last[j]
        ]
        return (("start", *max(splits)[1:]), True) if splits else None


def _is_open(state: SearchNode, rule: str, *numbers: int) -> bool:
    """Whether a branch that was put off still has two possible cases."""
    j, other = numbers
    if rule == "start":
        return state.first[j] <= other < state.last[j]
    return not (state.later[j] >> other & 1 or state.later[other] >> j & 1)


def maximal_cliques(meets: Sequence[int], work: Work) -> Iterator[int]:
    """Yield the maximal cliques as sets of bits, by Bron and Kerbosch's method with a pivot."""
    pending = [(0, (1 << len(meets)) - 1, 0)]
    while pending:
        clique, open_, done = pending.pop()
        if not open_ | done:
            yield clique
            continue
        work.spend(3 + (open_ | done).bit_count() / 2)
        pivot = max(set_bits(open_ | done), key=lambda j: (meets[j] & open_).bit_count())
        for j in set_bits(open_ & ~meets[pivot]):
            pending.append((clique | 1 << j, open_ & meets[j], done & meets[j]))
            open_, done = open_ & ~(1 << j), done | 1 << j
