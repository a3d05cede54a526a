"""A linear program that gains rows and columns between solves, and keeps its basis."""

from collections.abc import Iterable, Mapping
from itertools import accumulate, chain

import highspy
import numpy as np

from slotproof_solvers.bounds.program import INFINITY, run_within
from slotproof_solvers.job import Budget

Entries = dict[int, float]


class GrowingProgram:
    """A minimisation over columns that are 0 or more. What is added goes to HiGHS at the next solve.

    Attributes:
        value, values, duals: The objective, the columns and the rows' duals, at the latest optimum.
    """

    def __init__(self) -> None:
        self.highs = highspy.Highs()
        self.highs.setOptionValue("output_flag", False)
        self.value = 0.0
        self.values: list[float] = []
        self.duals: list[float] = []
        self._old_rows = self._old_columns = 0
        self._rows: list[tuple[float, float, Entries]] = []
        self._columns: list[tuple[float, Entries]] = []

    def add_row(self, entries: Mapping[int, float], lower: float = -INFINITY, upper: float = INFINITY) -> int:
        """Add a row with these entries by column, and return its number."""
        self._rows.append((lower, upper, dict(entries)))
        return self._old_rows + len(self._rows) - 1

    def add_column(self, entries: Mapping[int, float], cost: float = 0.0) -> int:
        """Add a column with these entries by row, and return its number."""
        column = self._old_columns + len(self._columns)
        in_old_rows = {}
        for row, entry in entries.items():
            if row < self._old_rows:
                in_old_rows[row] = entry
            else:
                self._rows[row - self._old_rows][2][column] = entry
        self._columns.append((cost, in_old_rows))
        return column

    def solve(self, budget: Budget) -> bool:
        """Solve the program as it stands. False if the budget ends first."""
        if budget.expired():
            return False
        highs, strategies = self.highs, highspy.simplex_constants
        # New columns keep the basis feasible, which suits the primal method. New rows suit the dual.
        primal = self._old_columns and len(self._columns) > len(self._rows)
        strategy = strategies.kSimplexStrategyPrimal if primal else strategies.kSimplexStrategyDual
        highs.setOptionValue("simplex_strategy", strategy)
        self.hand_over()
        run_within(highs, budget)
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return False
        solution = highs.getSolution()
        self.value, self.values, self.duals = highs.getObjectiveValue(), solution.col_value, solution.row_dual
        return True

    def hand_over(self) -> None:
        """Give HiGHS what has been added."""
        if self._columns:
            costs, entries = zip(*self._columns, strict=True)
            zeros = np.zeros(len(costs))
            self.highs.addCols(len(costs), np.array(costs), zeros, zeros + INFINITY, *_sparse(entries))
        if self._rows:
            lower, upper, entries = zip(*self._rows, strict=True)
            self.highs.addRows(len(lower), np.array(lower, float), np.array(upper, float), *_sparse(entries))
        self._old_rows += len(self._rows)
        self._old_columns += len(self._columns)
        self._rows, self._columns = [], []


def _sparse(vectors: Iterable[Entries]) -> tuple[int, list[int], list[int], list[float]]:
    """The count of entries, where each vector starts, and all their places and values."""
    *starts, count = accumulate(map(len, vectors), initial=0)
    places = list(chain.from_iterable(vectors))
    return count, starts, places, [value for vector in vectors for value in vector.values()]
