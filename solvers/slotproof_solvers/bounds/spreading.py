"""A routing that is easy to pack: within the bound everywhere, and far below it wherever that is possible.

It is the linear program of `program`, in which a slot of a resource costs more the fuller that is.
"""

from itertools import pairwise

import numpy as np

from slotproof_solvers.bounds.params import SPREADING
from slotproof_solvers.bounds.program import INFINITY, Program, Solution, guide_from
from slotproof_solvers.job import Budget
from slotproof_solvers.view.commodities import Commodities
from slotproof_solvers.view.guide import Guide
from slotproof_solvers.view.mode_table import lost_below
from slotproof_solvers.view.resources import Resources


class Spread(Program):
    """The program of least congestion. Each resource sells its room in steps, each dearer than the last."""

    def __init__(self, commodities: Commodities, resources: Resources, ceiling: float) -> None:
        self.ceiling = ceiling
        super().__init__(commodities, resources)

    def supply(self, resources: range) -> None:
        lost = lost_below(self.resources, self.ceiling)
        for resource in resources:
            row = [self.row(resource)]
            room = max(0, self.resources.room[resource] * self.ceiling - lost[resource]) / self.scale
            for low, high in pairwise(SPREADING.levels):
                self.highs.addCol(self._price(resource, low, high), 0, (high - low) * room, 1, row, [-1.0])
            self.highs.addCol(SPREADING.overload_price, 0, INFINITY, 1, row, [-1.0])

    def _price(self, resource: int, low: float, high: float) -> float:
        """Of a slot between two shares of the ceiling."""
        price = float(np.exp(SPREADING.sharpness * ((low + high) / 2 - 1)))
        if resource < len(self.resources.arcs):
            return price + SPREADING.least_price
        return price / self.resources.room[resource] if high > SPREADING.busy else 0.0


def guide(commodities: Commodities, resources: Resources, ceiling: float, budget: Budget) -> Guide | None:
    """Spread the routes under a ceiling. None if the budget ends before there is any solution."""
    if budget.expired():
        return None
    program = Spread(commodities, resources, ceiling)
    solved: tuple[Solution, Resources] | None = None
    rounds = budget.share(SPREADING.rounds_share)
    for _ in range(SPREADING.most_rounds):
        if (solution := program.solve(rounds if solved else budget)) is None:
            break
        solved = solution, program.resources
        least = program.least_costs(solution.prices, rounds) / program.scale
        to_gain = program.table.counts @ np.maximum(0, solution.worths - least)
        more_modes = to_gain > SPREADING.least_gain * solution.value and program.add_modes(solution)
        more_junctions = program.add_junctions(solution, SPREADING.busy * ceiling, SPREADING.largest_junction)
        if not (more_modes or more_junctions):
            break
    if solved is None:
        return None
    solution, resources = solved
    return guide_from(solution, commodities, resources)
