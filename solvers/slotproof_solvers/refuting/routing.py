"""The search while routes are open: link weights close a case, or the program shows where to branch."""

from collections.abc import Iterator, Sequence
from functools import cached_property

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
    """Branches on routes. With `split_only`, it stops at the first routing that fits, and fixes no more."""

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
        state.agenda = [b for b in state.agenda if state.open[b[0][1]] >> b[0][2] & 1]
        state.agenda = state.agenda or list(self._too_long(state))
        if state.agenda:
            return state.agenda.pop()
        if state.shares is None:
            overloaded, prices, state.shares = self.program.solve(state.options)
            for weights in roundings(prices) if overloaded else ():
                self._try_weights(state, {p: w for p, w in zip(self.rooms, weights, strict=True) if w})
        return self._choose(state, state.shares)

    def _book(self, state: SearchNode) -> None:
        """Bring the processors' spare time up to date with the items whose options have changed."""
        state.spare = state.spare or dict(self.rooms)
        for j in set_bits(state.rerouted):
            options = state.options[j]
            (was_sure, was_size) = state.booked[j]
            sure, size = state.booked[j] = common(options), 0 if self.items[j].shared else state.size[j]
            state.open[j] = union(options) & ~sure
            for processor in set_bits(sure):
                state.spare[processor] += was_size * (was_sure >> processor & 1) - size
                if state.spare[processor] < 0:
                    self._try_weights(state, {processor: 1})
            if state.shares and sum(state.shares[j].get(option.bits, 0) for option in options) < WHOLE:
                state.shares = None
        state.rerouted = 0

    def _too_long(self, state: SearchNode) -> Iterator[Branch]:
        """Processors that have no time left for an item, which is made to try them first."""
        self.work.spend(5 + len(self.flexible) / 2 + len(self.rooms) / 2)
        tightest = sorted(state.spare, key=state.spare.__getitem__)
        tight = 0
        count = 0
        for j in sorted((j for j in self.flexible if not self.items[j].shared), key=state.size.__getitem__):
            while count < len(tightest) and state.spare[tightest[count]] < state.size[j]:
                tight = tight | 1 << tightest[count]
                count = count + 1
            for processor in set_bits(tight & state.open[j]):
                yield ("holds", j, processor), True

    def _try_weights(self, state: SearchNode, weights: dict[int, int]) -> None:
        """Raise `ClosedError` if these link weights show that the items cannot fit."""
        support = sum(1 << processor for processor in weights)
        route_weights = dict[int, int]()

        def cost(option: Option) -> int:
            if (key := option.bits & support) not in route_weights:
                route_weights[key] = sum(weights[processor] for processor in set_bits(key))
            return option.duration * route_weights[key]

        touching = [j for j, options in enumerate(state.options) if all(o.bits & support for o in options)]
        touching = [j for j in touching if not self.items[j].shared]
        self.work.spend(30 + len(state.options) / 8 + sum(len(self.items[j].options) for j in touching) / 2)
        costs = {j: min(map(cost, state.options[j])) for j in touching}
        over = sum(costs.values()) - sum(weight * self.rooms[p] for p, weight in weights.items())
        if over <= 0:
            return
        # Do without the assumptions that add least, while the weights still close the case.
        needs = sum(1 << j for j in costs)
        narrowed = [j for j in costs if state.why[j] != 1 << j]
        gains = [(costs[j] - min(map(cost, self.items[j].options)), -state.why[j], j) for j in narrowed]
        for gain, _, j in sorted(gains):
            if gain < over:
                over -= gain
            else:
                needs |= state.why[j]
        self.activity.add(weights)
        raise ClosedError(Proof(("link-weights", *(n for pair in weights.items() for n in pair))), needs)

    def _choose(self, state: SearchNode, shares: Shares) -> Branch | None:
        """A long item and a processor that has often been too full, the likelier case first."""
        if self.split_only and all(len(share) == 1 for share in shares.values()):
            return None
        choice: Branch | None = None
        best, activity = 0.0, self.activity.scores
        worst = max(activity)
        for j in sorted((j for j in self.flexible if state.open[j]), key=lambda j: -state.size[j]):
            length = (state.size[j] / state.horizon) ** 2 + 1e-100
            if length * worst * (0.5 + BRANCHING.unsplit_worth) <= best:
                break
            self.work.spend(1 + state.open[j].bit_count())
            for processor in set_bits(state.open[j]):
                use = sum([share for bits, share in shares[j].items() if bits >> processor & 1])
                if (
                    score := length * activity[processor] * (min(use, 1 - use) + BRANCHING.unsplit_worth)
                ) > best:
                    best = score
                    choice = (("holds", j, processor), use >= 0.5)
        return choice
