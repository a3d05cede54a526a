"""The most traffic that fits under the capacity, by the duals of the linear program that carries most."""

from fractions import Fraction
from math import floor, log10

import numpy as np
from attrs import evolve

from slotproof_solvers.bounds.program import ABOVE, INFINITY, Program, Solution, guide_from, lost_below
from slotproof_solvers.bounds.weights import evidence
from slotproof_solvers.job import Budget, Job
from slotproof_solvers.relaxations import relaxations
from slotproof_solvers.view.commodities import Commodities
from slotproof_solvers.view.guide import Guide
from slotproof_solvers.view.resources import Resources
from slotproof_solvers.view.scheduling import Workload
from slotproof_verify.certificates import MostCarried

MOST_ROUNDS, MOST_INSTANTS = 100, 3
PACKABLE = 0.94
DIGITS = 9
"""Of the largest weight."""


class MostTraffic(Program):
    """Gains are in shares of `unit`, the most that one task is worth."""

    def __init__(self, workload: Workload, horizon: float) -> None:
        commodities, self.horizon, self.unit = Commodities(workload), horizon, max(workload.traffic)
        gains = np.zeros(len(commodities.tasks))
        gains[commodities.of_task] = [float(amount / self.unit) for amount in workload.traffic]
        super().__init__(commodities, Resources(workload), gains)

    def supply(self, resources: range) -> None:
        lost = lost_below(self.resources, self.horizon)
        for resource in resources:
            room = max(0, self.resources.room[resource] * self.horizon - lost[resource])
            self.highs.changeRowBounds(self.row(resource), -INFINITY, room / self.scale)

    def improve(self, budget: Budget, *, exact: bool) -> tuple[Solution, Resources] | None:
        """The last solution, and the resources that it prices. With `exact`, the last pricing is exact."""
        solved, careful = None, False
        for _ in range(MOST_ROUNDS):
            if (solution := self.solve(budget)) is None:
                break
            solved = solution, self.resources
            self.least_costs(solution.prices, budget, exact=careful)
            if not (self.add_modes(solution) or self.add_junctions(solution, self.horizon * ABOVE)):
                if careful == exact:
                    break
                careful = True
        return solved

    def advice(self, budget: Budget) -> Guide | None:
        """What to carry and how, with some room to spare, since no packing fills every slot."""
        self.horizon *= PACKABLE
        self.supply(range(len(self.resources)))
        solved = self.improve(budget, exact=False)
        return None if solved is None else guide_from(solved[0], self.commodities, solved[1])

    def certificate(self, solution: Solution, resources: Resources, at_most: Fraction) -> MostCarried:
        per_slot = self.unit / Fraction(self.scale)
        weights = [Fraction(price) * per_slot for price in solution.prices.tolist()]
        top = max(weights) or Fraction(1)
        step = Fraction(10) ** (floor(log10(top.numerator) - log10(top.denominator)) + 1 - DIGITS)
        arcs, junctions = evidence(resources, (round(weight / step) * step for weight in weights))
        return MostCarried(at_most, arcs, junctions=junctions)


def run(job: Job, budget: Budget) -> Guide | None:
    """Offer the bounds. There is a guide only where the program is of the whole workload."""
    workload = job.workload
    assert workload.horizon is not None
    offered = sum(workload.traffic, Fraction())
    aside = evolve(job, bound=None, on_change=lambda _: None)
    for part in relaxations(aside, most=MOST_INSTANTS):
        program = MostTraffic(part.workload, workload.horizon)
        if (solved := program.improve(budget, exact=True)) is not None and solved[0].prices.any():
            job.offer_most_carried(program.certificate(*solved, offered))
        if part is aside:
            return program.advice(budget)
        if budget.expired():
            break
    return None
