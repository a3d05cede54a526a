"""The least-load linear program over listed options, solved again as the search rules options out."""

from collections.abc import Sequence

import highspy

from slotproof_solvers.refuting.demand_weights import TOLERANCE, new_program
from slotproof_solvers.refuting.items import Item, Option
from slotproof_solvers.refuting.work import Work

Shares = dict[int, dict[int, float]]
"""A fractional routing: for each item with a choice, the share of each option in use, by its bits."""


class LoadProgram:
    """Finds the least z such that a fractional routing loads each processor with at most its room plus z.

    It has a row for each processor, and then one for each item with a choice, whose shares add up to 1.

    Attributes:
        processors: In the order of their rows.
        allowed: For each item with a choice, the options that the program may use at present.
        columns: The item and option of each column. One more column, the last, is z.
        first_column: For each item with a choice, the column of its first option.
    """

    def __init__(self, items: Sequence[Item], rooms: dict[int, int], work: Work) -> None:
        self.items = items
        self.processors = list(rooms)
        self.work = work
        self.allowed: dict[int, Sequence[Option]] = {}
        self.columns: list[tuple[int, Option]] = []
        self.first_column: dict[int, int] = {}
        for j, item in enumerate(items):
            if len(item.options) > 1:
                self.allowed[j] = item.options
                self.first_column[j] = len(self.columns)
                self.columns += [(j, option) for option in item.options]
        work.spend(500 + 20 * len(self.columns))

        # Times may be of any size, so they are scaled to at most 1.
        scale = max(*rooms.values(), *(item.options[-1].duration for item in items))
        self.highs = new_program()
        self._add_rows(rooms, scale)
        self._add_columns(scale)

    def _add_rows(self, rooms: dict[int, int], scale: int) -> None:
        """An item with no choice has no column, and is taken off the rooms instead."""
        free = dict(rooms)
        for item in self.items:
            if len(item.options) == 1 and item.counted:
                for processor in item.options[0].mode.processors:
                    free[processor] -= item.options[0].duration
        for time in free.values():
            self.highs.addRow(-highspy.kHighsInf, time / scale, 0, [], [])
        for _ in self.allowed:
            self.highs.addRow(1, 1, 0, [], [])

    def _add_columns(self, scale: int) -> None:
        processor_row = {processor: row for row, processor in enumerate(self.processors)}
        item_row = {j: row for row, j in enumerate(self.allowed, len(processor_row))}
        for j, option in self.columns:
            load = option.duration / scale if self.items[j].counted else 0
            rows = [processor_row[processor] for processor in option.mode.processors]
            self.highs.addCol(0, 0, 1, len(rows) + 1, [*rows, item_row[j]], [load] * len(rows) + [1.0])
        rows = list(processor_row.values())
        self.highs.addCol(1, -1, highspy.kHighsInf, len(rows), rows, [-1.0] * len(rows))

    def solve(self, options: Sequence[Sequence[Option]]) -> tuple[bool, list[float], Shares]:
        """Whether these options overload the processors; a price for each processor; and the best routing."""
        for j, allowed in self.allowed.items():
            if options[j] is not allowed:
                self._allow(j, options[j])
        self.work.spend(200 + 2 * len(self.columns))
        self.highs.run()
        solution = self.highs.getSolution()

        shares: Shares = {j: {} for j in self.allowed}
        for (j, option), share in zip(self.columns, solution.col_value, strict=False):
            if share > TOLERANCE:
                shares[j][option.bits] = share
        prices = [-dual for dual in solution.row_dual[: len(self.processors)]]
        return self.highs.getObjectiveValue() > TOLERANCE, prices, shares

    def _allow(self, j: int, options: Sequence[Option]) -> None:
        """Let an item use just these of its options."""
        self.allowed[j] = options
        kept = {option.bits for option in options}
        for column, option in enumerate(self.items[j].options, self.first_column[j]):
            self.highs.changeColBounds(column, 0, 1 if option.bits in kept else 0)
