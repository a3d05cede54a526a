"""The least-load linear program over listed options, solved again as the search rules options out."""

from collections.abc import Sequence

import highspy

from slotproof_solvers.refuting.demand_weights import TOLERANCE, new_program
from slotproof_solvers.refuting.items import Item, Option
from slotproof_solvers.refuting.work import Work

Shares = dict[int, dict[int, float]]
"""A fractional routing: for each item with a choice, the share of each option in use, by its bits."""


class LoadProgram:
    """Finds the least z such that a fractional routing loads each processor with at most its room plus z."""

    def __init__(self, items: Sequence[Item], rooms: dict[int, int], work: Work) -> None:
        self.items = items
        self.processors = list(rooms)
        self.work = work
        self.allowed: dict[int, Sequence[Option]] = {
            j: item.options for j, item in enumerate(items) if len(item.options) > 1
        }
        self.columns = [(j, option) for j, options in self.allowed.items() for option in options]
        self.first_column = {j: column for column, (j, _) in reversed(list(enumerate(self.columns)))}
        work.spend(500 + 20 * len(self.columns))
        self.highs = highs = new_program()
        scale = max(*rooms.values(), *(item.options[-1].duration for item in items))
        free = dict(rooms)
        for item in items:
            if len(item.options) == 1 and not item.shared:
                for processor in item.options[0].mode.processors:
                    free[processor] -= item.options[0].duration
        for time in free.values():
            highs.addRow(-highspy.kHighsInf, time / scale, 0, [], [])
        for _ in self.allowed:
            highs.addRow(1, 1, 0, [], [])
        rows = {processor: row for row, processor in enumerate(rooms)}
        item_rows = {j: row for row, j in enumerate(self.allowed, len(rows))}
        for j, option in self.columns:
            mode = option.mode
            duration = 0 if items[j].shared else option.duration
            entries = [*(rows[processor] for processor in mode.processors), item_rows[j]]
            highs.addCol(0, 0, 1, len(entries), entries, [duration / scale] * (len(entries) - 1) + [1.0])
        highs.addCol(1, -1, highspy.kHighsInf, len(rows), list(rows.values()), [-1.0] * len(rows))

    def solve(self, options: Sequence[Sequence[Option]]) -> tuple[bool, list[float], Shares]:
        """Whether these options overload the processors; a price for each processor; and the best routing."""
        for j, allowed in self.allowed.items():
            if options[j] is not allowed:
                self.allowed[j] = options[j]
                kept = {option.bits for option in options[j]}
                for column, option in enumerate(self.items[j].options, self.first_column[j]):
                    self.highs.changeColBounds(column, 0, option.bits in kept)
        self.work.spend(200 + 2 * len(self.columns))
        self.highs.run()
        solution = self.highs.getSolution()
        shares: Shares = {j: {} for j in self.allowed}
        for (j, option), share in zip(self.columns, solution.col_value, strict=False):
            if share > TOLERANCE:
                shares[j][option.bits] = share
        prices = [-dual for dual in solution.row_dual[: len(self.processors)]]
        return self.highs.getObjectiveValue() > TOLERANCE, prices, shares
