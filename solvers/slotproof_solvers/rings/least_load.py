"""The first phase of `two-phase`: the routes that make the busiest arc as light as it can be.

That is NP-hard. So one pass comes first, then a linear program, and exact searches have the time left.
"""

from collections.abc import Iterable
from operator import add

from slotproof_solvers.job import Budget
from slotproof_solvers.rings.best_routes import BestRoutes
from slotproof_solvers.rings.load_program import by_programs
from slotproof_solvers.rings.loads import Loading
from slotproof_solvers.rings.params import RINGS


def least_load(loading: Loading, budget: Budget) -> BestRoutes:
    """Find the routes of least load, or the best that the budget allows."""
    best = BestRoutes(loading)
    if not best.least and 2 * loading.size <= RINGS.most_arcs:
        by_table(best, budget, RINGS.most_cells)
    if not best.least and not budget.expired():
        by_programs(best, budget)
    return best


def by_table(best: BestRoutes, budget: Budget, most_cells: int) -> None:
    """The pseudopolynomial dynamic program over vectors of loads. It gives up on too large a table."""
    loading, ways = best.loading, best.loading.ways
    tasks = sorted(ways, key=lambda j: (len(ways[j]), -ways[j][0].width))
    rows: list[dict[tuple[int, ...], tuple[tuple[int, ...], int]]] = []
    reached: Iterable[tuple[int, ...]] = [(0,) * (2 * loading.size)]
    for j in tasks:
        row = {}
        for pick, way in enumerate(ways[j]):
            step = loading.loads([way])
            for before in reached:
                if max(after := tuple(map(add, before, step))) < best.load:
                    row[after] = before, pick
        most_cells -= len(row)
        if most_cells < 0 or budget.expired():
            return
        rows.append(row)
        if not (reached := row):
            break
    else:
        picks, cell = {}, min(reached, key=max)
        for j, row in zip(reversed(tasks), reversed(rows), strict=True):
            cell, picks[j] = row[cell]
        best.offer(picks)
    best.offer_lower(best.load, "the dynamic program")
