"""A linear program that spreads each commodity over its modes, with modes and junctions added as needed.

It has a row for each commodity, and then one for each resource. A subclass says what the resources have to
give, and what is minimised.
"""

from collections.abc import Iterable
from typing import Any, NamedTuple

import highspy
import numpy as np

from slotproof_solvers.bounds.junctions import busiest_junctions
from slotproof_solvers.bounds.params import PROGRAM
from slotproof_solvers.job import Budget
from slotproof_solvers.view.commodities import Commodities
from slotproof_solvers.view.guide import Guide, rounded
from slotproof_solvers.view.mode_table import ModeTable, Reals
from slotproof_solvers.view.resources import Resources
from slotproof_solvers.view.scheduling import Mode, rounded_up

INFINITY = highspy.kHighsInf
ABOVE = 1 + 1e-6
"""A load is above a level only by this factor or more, which rounding error does not reach."""


class Solution(NamedTuple):
    """An optimum of a program.

    Attributes:
        value: Of the objective.
        prices: The dual price of each resource, for a duration of `Program.scale`.
        worths: The most that each commodity would pay for a further mode.
        flows: Each mode that is in use, after its commodity and before the tasks that take it.
    """

    value: float
    prices: Reals
    worths: Reals
    flows: list[tuple[int, Mode, float]]


class Program:
    """The rows and columns that all programs over routes have, and their column generation.

    Attributes:
        gains: What a task of each commodity earns. With these it may be left out, and else it must be routed.
        table: The pools, which may hold modes that have no column yet.
        scale: Durations are divided by this, to keep the numbers near 1.
        columns: The column of each commodity's modes.
    """

    def __init__(self, commodities: Commodities, resources: Resources, gains: Reals | None = None) -> None:
        self.commodities = commodities
        self.resources = resources
        self.gains = gains
        self.table = ModeTable.of(commodities, resources)
        self.scale = float(self.table.duration.max())
        self.columns: dict[tuple[int, Mode], int] = {}
        restricted = sum(task.demand.restricted for task in resources.workload.tasks)
        slow_to_replay = commodities.sparing and restricted > PROGRAM.most_restricted
        self._most_junctions = 0 if slow_to_replay else PROGRAM.most_junctions
        self.highs = highspy.Highs()
        self.highs.setOptionValue("output_flag", False)
        counts = self.table.counts
        self._add_rows(counts if gains is None else np.zeros(len(counts)), counts)
        self._add_rows(np.full(len(resources), -INFINITY), np.zeros(len(resources)))
        self.supply(range(len(resources)))
        self._add_columns(range(len(self.table.modes)))

    def supply(self, resources: range) -> None:
        """Give the rows of these resources their room."""
        raise NotImplementedError

    def row(self, resource: int) -> int:
        """The row of a resource."""
        return len(self.commodities.counts) + resource

    def solve(self, budget: Budget) -> Solution | None:
        """Solve the program as it stands. None if the budget ends first."""
        if budget.expired():
            return None
        highs = self.highs
        run_within(highs, budget)
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        solution = highs.getSolution()
        values = solution.col_value
        worths, duals = np.split(solution.row_dual, [self.row(0)])
        if self.gains is not None:
            worths = worths + self.gains
        flows = [
            (commodity, mode, values[column])
            for (commodity, mode), column in self.columns.items()
            if values[column] > PROGRAM.tolerance
        ]
        return Solution(highs.getObjectiveValue(), np.maximum(0, -duals), worths, flows)

    def least_costs(self, prices: Reals, budget: Budget, *, exact: bool = False) -> Reals:
        """Grow the pools, and return each commodity's least cost. It may be too high unless `exact`."""
        if self.commodities.grow(self.resources, prices.tolist(), budget.expired, exact=exact):
            self.table = ModeTable.of(self.commodities, self.resources)
        return self.table.cheapest(self.table.costs(prices))

    def add_modes(self, solution: Solution) -> bool:
        """Add each commodity's cheapest mode where that would improve the solution. True if any was new."""
        table = self.table
        costs = table.costs(solution.prices) / self.scale
        least = table.cheapest(costs)
        pays = least < solution.worths - PROGRAM.tolerance * (1 + np.abs(solution.worths))
        best = np.flatnonzero((costs <= least[table.commodity]) & pays[table.commodity])
        return self._add_columns(best.tolist())

    def add_junctions(
        self, solution: Solution, level: float, largest: int = PROGRAM.largest_junction
    ) -> bool:
        """Add junctions on which the solution has a load above this level. True if there were any."""
        before, step = self.resources, self.commodities.workload.constraints.step
        room = self._most_junctions - len(before.junctions)
        work = ((mode, flow * rounded_up(mode.duration, step)) for _, mode, flow in solution.flows)
        fresh = busiest_junctions(before, work, level, largest)[:room] if room > 0 else []
        if not fresh:
            return False
        self.resources = before.with_junctions([*before.junctions, *fresh])
        self.table = ModeTable.of(self.commodities, self.resources)
        added = range(len(before), len(self.resources))
        entries: dict[int, dict[int, float]] = {resource: {} for resource in added}
        for (_, mode), column in self.columns.items():
            for resource in entries.keys() & self.resources.rows(mode):
                entries[resource][column] = rounded_up(mode.duration, step) / self.scale
        for row in entries.values():
            self.highs.addRow(-INFINITY, 0, len(row), list(row), list(row.values()))
        self.supply(added)
        self.highs.setOptionValue("simplex_strategy", highspy.simplex_constants.kSimplexStrategyDual)
        return True

    def _add_rows(self, lower: Reals, upper: Reals) -> None:
        self.highs.addRows(len(lower), lower, upper, 0, np.zeros(len(lower), np.int32), [], [])

    def _add_columns(self, modes: Iterable[int]) -> bool:
        """Add the modes, given by their places in the table, that have no column. True if there were any."""
        table, first_resource = self.table, self.row(0)
        had_columns = bool(self.columns)
        first_column = self.highs.getNumCol()
        commodities = table.commodity.tolist()
        sizes = (table.duration / self.scale).tolist()
        # The new columns as a sparse matrix, and the commodity of each.
        starts: list[int] = []
        rows: list[int] = []
        values: list[float] = []
        owners: list[int] = []
        for number in modes:
            commodity = commodities[number]
            if (key := (commodity, table.modes[number])) in self.columns:
                continue
            self.columns[key] = first_column + len(starts)
            starts.append(len(rows))
            owners.append(commodity)
            rows += [commodity, *(first_resource + resource for resource in table.rows[number])]
            values += [1.0, *[sizes[number]] * len(table.rows[number])]
        zeros = np.zeros(len(starts))
        costs = zeros if self.gains is None else -self.gains[owners]
        self.highs.addCols(len(starts), costs, zeros, zeros + INFINITY, len(rows), starts, rows, values)
        if had_columns:
            # New columns keep the basis feasible, which suits the primal method. New rows suit the dual.
            self.highs.setOptionValue("simplex_strategy", highspy.simplex_constants.kSimplexStrategyPrimal)
        return bool(starts)


def run_within(highs: highspy.Highs, budget: Budget) -> None:
    """Run HiGHS until it is done, or the budget ends."""

    def stop_if_asked(event: Any) -> None:
        if budget.stop.is_set():
            event.interrupt()

    # HiGHS's limit is on the total of all its runs.
    highs.setOptionValue("time_limit", highs.getRunTime() + budget.seconds_left)
    if highs.getNumRow() < PROGRAM.rows_to_watch:
        highs.run()
        return
    # Python sees Ctrl-C only while it runs, which a callback lets it do.
    highs.cbSimplexInterrupt.subscribe(stop_if_asked)
    try:
        highs.run()
    finally:
        highs.cbSimplexInterrupt.unsubscribe(stop_if_asked)


def guide_from(solution: Solution, commodities: Commodities, resources: Resources) -> Guide:
    """Turn a solution into advice for the searches: its prices, evened out, and its flows, rounded."""
    is_link = np.arange(len(resources)) < len(resources.arcs)
    prices = solution.prices / (solution.prices[is_link].mean() or 1)
    evened = prices + PROGRAM.even_share * (is_link - prices)
    return Guide(commodities, resources, evened, rounded(commodities, solution.flows))
