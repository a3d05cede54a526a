"""The search while routes are open: link weights close a case, or the program shows where to branch."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import chain

from slotproof_solvers.refuting.activity import Activity
from slotproof_solvers.refuting.demand_weights import roundings
from slotproof_solvers.refuting.items import Item, Option, common, union
from slotproof_solvers.refuting.load_program import LoadProgram, Shares
from slotproof_solvers.refuting.params import BRANCHING
from slotproof_solvers.refuting.state import Branch, SearchNode
from slotproof_solvers.refuting.tree import ClosedError, Proof
from slotproof_solvers.refuting.work import Work
from slotproof_solvers.view.constraints import set_bits
from slotproof_solvers.view.scheduling import Workload

WHOLE = 1 - 1e-6
"""Shares that add up to this count as a whole item."""
NEVER_ZERO = 1e-100
"""Keeps the score of a very short item above 0, so that its route is still chosen."""


def room(workload: Workload, processor: int, horizon: int) -> int:
    """The most work that a processor can do by the horizon. Like the checker, it ignores edges of bands."""
    guard = workload.guard
    ranges = workload.network.arcs[processor].link.unusable
    total = 0
    start = 0
    for low, high in (*ranges, (horizon, horizon)):
        stretch = min(low + guard, horizon) - start
        if stretch > guard:
            total += stretch
        start = high
    return total * workload.network.cores[processor]


class Routing:
    """Branches on routes.

    Attributes:
        split_only: Stop at the first routing that fits by load, and fix no more routes than that takes.
        rooms: For each processor that some item may use, the most work that it can do.
        flexible: The items that have a choice of routes.
        activity: The processors that have been too full lately.
    """

    def __init__(
        self, items: Sequence[Item], workload: Workload, horizon: int, work: Work, split_only: bool
    ) -> None:
        self.items = items
        self.work = work
        self.split_only = split_only
        used = union([option for item in items for option in item.options])
        self.rooms = {processor: room(workload, processor, horizon) for processor in set_bits(used)}
        self.flexible = [j for j, item in enumerate(items) if len(item.options) > 1]
        self.activity = Activity(workload.processors)

    @cached_property
    def program(self) -> LoadProgram:
        """The linear program of the items, built when it is first needed."""
        return LoadProgram(self.items, self.rooms, self.work)

    def branch(self, state: SearchNode) -> Branch | None:
        """Choose the next branch, or None if routes need no more. Raises `ClosedError` if none fit."""
        self._book(state)
        state.agenda = [move for move in state.agenda if _is_open(state, *move[0])]
        if not state.agenda:
            state.agenda = list(self._too_long(state))
        if state.agenda:
            return state.agenda.pop()
        if state.shares is None:
            overloaded, prices, state.shares = self.program.solve(state.options)
            for weights in roundings(prices) if overloaded else ():
                by_processor = zip(self.rooms, weights, strict=True)
                self._try_weights(state, {processor: weight for processor, weight in by_processor if weight})
        return self._choose(state, state.shares)

    def _book(self, state: SearchNode) -> None:
        """Bring the processors' spare time up to date with the items whose options have changed."""
        if not state.spare:
            state.spare = dict(self.rooms)
        for j in set_bits(state.rerouted):
            options = state.options[j]
            was_sure, was_size = state.booked[j]
            sure = common(options)
            size = state.size[j] if self.items[j].counted else 0
            state.booked[j] = (sure, size)
            state.open[j] = union(options) & ~sure
            for processor in set_bits(sure):
                if was_sure >> processor & 1:
                    state.spare[processor] += was_size
                state.spare[processor] -= size
                if state.spare[processor] < 0:
                    self._try_weights(state, {processor: 1})
            # The fractional routing holds only while it uses no option that has been ruled out.
            if state.shares and sum(state.shares[j].get(option.bits, 0) for option in options) < WHOLE:
                state.shares = None
        state.rerouted = 0

    def _too_long(self, state: SearchNode) -> Iterator[Branch]:
        """Processors that have no time left for an item, which is made to try them first."""
        self.work.spend(5 + len(self.flexible) / 2 + len(self.rooms) / 2)
        tightest_first = sorted(state.spare, key=state.spare.__getitem__)
        counted = [j for j in self.flexible if self.items[j].counted]
        # A processor that is too full for one item is so for all longer ones, so one sweep finds them all.
        too_full = 0
        swept = 0
        for j in sorted(counted, key=state.size.__getitem__):
            while swept < len(tightest_first) and state.spare[tightest_first[swept]] < state.size[j]:
                too_full |= 1 << tightest_first[swept]
                swept += 1
            for processor in set_bits(too_full & state.open[j]):
                yield ("holds", j, processor), True

    def _try_weights(self, state: SearchNode, weights: dict[int, int]) -> None:
        """Raise `ClosedError` if these link weights show that the items cannot fit."""
        weighted = sum(1 << processor for processor in weights)
        route_weights: dict[int, int] = {}

        def cost(option: Option) -> int:
            held = option.bits & weighted
            if held not in route_weights:
                route_weights[held] = sum(weights[processor] for processor in set_bits(held))
            return option.duration * route_weights[held]

        paying = [
            j
            for j, options in enumerate(state.options)
            if self.items[j].counted and all(option.bits & weighted for option in options)
        ]
        self.work.spend(30 + len(state.options) / 8 + sum(len(self.items[j].options) for j in paying) / 2)
        costs = {j: min(map(cost, state.options[j])) for j in paying}
        weighted_room = sum(weight * self.rooms[processor] for processor, weight in weights.items())
        excess = sum(costs.values()) - weighted_room
        if excess <= 0:
            return

        # Do without the assumptions that add least, latest first, while the weights still close the case.
        narrowed = [j for j in paying if state.why[j] != 1 << j]
        added = {j: costs[j] - min(map(cost, self.items[j].options)) for j in narrowed}
        needs = sum(1 << j for j in paying)
        for j in sorted(narrowed, key=lambda j: (added[j], -state.why[j])):
            if added[j] < excess:
                excess -= added[j]
            else:
                needs |= state.why[j]
        self.activity.add(weights)
        raise ClosedError(Proof(("link-weights", *chain.from_iterable(weights.items()))), needs)

    def _choose(self, state: SearchNode, shares: Shares) -> Branch | None:
        """A long item and a processor that has often been too full, the likelier case first."""
        if self.split_only and all(len(share) == 1 for share in shares.values()):
            return None
        activity = self.activity.scores
        most_active = max(activity)
        undecided = [j for j in self.flexible if state.open[j]]
        choice: Branch | None = None
        best_score = 0.0
        for j in sorted(undecided, key=lambda j: -state.size[j]):
            length = (state.size[j] / state.horizon) ** 2 + NEVER_ZERO
            highest_possible = length * most_active * (0.5 + BRANCHING.unsplit_worth)
            if highest_possible <= best_score:
                break
            self.work.spend(1 + state.open[j].bit_count())
            for processor in set_bits(state.open[j]):
                use = sum([share for bits, share in shares[j].items() if bits >> processor & 1])
                doubt = min(use, 1 - use)
                score = length * activity[processor] * (doubt + BRANCHING.unsplit_worth)
                if score > best_score:
                    best_score = score
                    choice = (("holds", j, processor), use >= 0.5)
        return choice


def _is_open(state: SearchNode, _rule: str, *numbers: int) -> bool:
    """Whether a branch on a processor that was put off still has two possible cases."""
    j, processor = numbers
    return bool(state.open[j] >> processor & 1)
