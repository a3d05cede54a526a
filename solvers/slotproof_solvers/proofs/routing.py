"""The search while routes are open: link weights from a linear program close a case, or show where to branch."""

from collections.abc import Sequence
from functools import reduce
from operator import or_

import highspy

from slotproof_solvers.proofs.items import Item, Option, common, members
from slotproof_solvers.proofs.sharing import TOLERANCE, new_program, roundings
from slotproof_solvers.proofs.state import Branch, State
from slotproof_solvers.proofs.tree import ClosedError, Proof
from slotproof_solvers.proofs.work import Work
from slotproof_solvers.scheduling import Workload

WHOLE = 1 - 1e-6


def room(workload: Workload, processor: int, horizon: int) -> int:
    """The most work that a processor can do by the horizon."""
    padding, total, start = workload.padding, 0, 0
    for end_by, start_from in (*workload.downtime(processor), (horizon, horizon)):
        if (stretch := min(end_by, horizon) - start) > padding:
            total += stretch
        start = start_from
    return total


class Routing:
    """Least z, with each processor's load at most its room plus z, and each item spread over its options."""

    def __init__(self, items: Sequence[Item], workload: Workload, horizon: int, work: Work) -> None:
        self.items, self.work = items, work
        self.processors = list(members(reduce(or_, (o.bits for item in items for o in item.options))))
        self.rooms = [room(workload, processor, horizon) for processor in self.processors]
        self.flexible = [j for j, item in enumerate(items) if len(item.options) > 1]
        self.columns = [(j, option) for j in self.flexible for option in items[j].options]
        work.spend(500 + 20 * len(self.columns))
        self.program = self._program(max(horizon, *(item.options[-1].duration for item in items)))
        self.allowed = [item.options for item in items]
        self.first_column = {j: column for column, (j, _) in reversed(list(enumerate(self.columns)))}

    def _program(self, scale: int) -> highspy.Highs:
        program, rows = new_program(), {processor: row for row, processor in enumerate(self.processors)}
        free = self.rooms[:]
        for item in self.items:
            for processor in item.options[0].mode.processors if len(item.options) == 1 else ():
                free[rows[processor]] -= item.options[0].duration
        for time in free:
            program.addRow(-highspy.kHighsInf, time / scale, 0, [], [])
        row_of = {j: len(rows) + number for number, j in enumerate(self.flexible)}
        for _ in self.flexible:
            program.addRow(1, 1, 0, [], [])
        for j, (duration, _, mode) in self.columns:
            entries = [*(rows[processor] for processor in mode.processors), row_of[j]]
            program.addCol(0, 0, 1, len(entries), entries, [duration / scale] * (len(entries) - 1) + [1.0])
        program.addCol(1, -1, highspy.kHighsInf, len(rows), list(rows.values()), [-1.0] * len(rows))
        return program

    def check(self, state: State) -> None:
        """Raise if not even a fractional routing fits. If one does, leave it in the state."""
        if state.shares is not None and all(
            sum(state.shares[j].get(o.bits, 0) for o in state.options[j]) > WHOLE
            for j in members(state.rerouted)
        ):
            return
        for j in self.flexible:
            if (options := state.options[j]) is not self.allowed[j]:
                self.allowed[j], every, first = options, self.items[j].options, self.first_column[j]
                for column, option in enumerate(every, first):
                    self.program.changeColBounds(column, 0, option in options)
        self.work.spend(200 + 2 * len(self.columns))
        self.program.run()
        solution = self.program.getSolution()
        if self.program.getObjectiveValue() > TOLERANCE:
            for weights in roundings([-dual for dual in solution.row_dual[: len(self.processors)]]):
                self._try_weights(state, weights)
        state.shares = {j: {} for j in self.flexible}
        for (j, option), share in zip(self.columns, solution.col_value, strict=False):
            if share > TOLERANCE:
                state.shares[j][option.bits] = share

    def _try_weights(self, state: State, weights: Sequence[int]) -> None:
        weighed = {p: weight for p, weight in zip(self.processors, weights, strict=True) if weight}
        support, route_weights = sum(1 << p for p in weighed), dict[int, int]()

        def cost(option: Option) -> int:
            if (key := option.bits & support) not in route_weights:
                route_weights[key] = sum(weighed[p] for p in members(key))
            return option.duration * route_weights[key]

        self.work.spend(20 + len(self.columns) / 2)
        costs = [min(map(cost, options)) for options in state.options]
        over = sum(costs) - sum(weight * time for weight, time in zip(weights, self.rooms, strict=True))
        if over <= 0:
            return
        # Do without the assumptions that add least, while the weights still close the case.
        needs, gains = 0, []
        for j, item in enumerate(self.items):
            if costs[j]:
                needs |= 1 << j
                if state.why[j] != 1 << j:
                    gains.append((costs[j] - min(map(cost, item.options)), -state.why[j], j))
        for gain, _, j in sorted(gains):
            if gain < over:
                over -= gain
            else:
                needs |= state.why[j]
        raise ClosedError(Proof(("link-weights", *(n for pair in weighed.items() for n in pair))), needs)

    def branch(self, state: State, blame: Sequence[float], split_only: bool) -> Branch | None:
        """The processor that best parts the options of the longest item, the likelier case first.

        With `split_only`, just the items that the fractional routing splits are candidates.
        """
        assert state.shares is not None
        shares = state.shares
        self.work.spend(10 + len(self.flexible) / 2)
        open_ = [
            j for j in self.flexible if len(state.options[j]) > 1 and (len(shares[j]) > 1 or not split_only)
        ]
        if not open_:
            return None
        j = max(open_, key=lambda j: state.size[j] / state.horizon * blame[j] * (1 + (len(shares[j]) > 1)))
        options, share = state.options[j], shares[j]
        likely = max(options, key=lambda option: share.get(option.bits, 0))

        def balance(processor: int) -> tuple[float, float]:
            using = [option for option in options if option.bits >> processor & 1]
            return abs(sum(share.get(option.bits, 0) for option in using) - 0.5), abs(
                len(using) - len(options) / 2
            )

        processor = min(members(reduce(or_, (o.bits for o in options)) & ~common(options)), key=balance)
        return ("holds", j, processor), bool(likely.bits >> processor & 1)
