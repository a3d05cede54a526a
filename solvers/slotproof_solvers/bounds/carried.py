"""The most traffic that fits under the capacity, by the duals of the linear program that carries most."""

from fractions import Fraction
from math import floor, log10

import numpy as np
from attrs import evolve

from slotproof_solvers.bounds.params import CARRIED
from slotproof_solvers.bounds.program import ABOVE, INFINITY, Program, Solution, guide_from
from slotproof_solvers.bounds.weights import evidence
from slotproof_solvers.job import Budget, Job
from slotproof_solvers.relaxations import relaxations
from slotproof_solvers.view.commodities import Commodities
from slotproof_solvers.view.guide import Guide
from slotproof_solvers.view.mode_table import lost_below
from slotproof_solvers.view.resources import Resources
from slotproof_solvers.view.scheduling import Workload
from slotproof_verify.certificates import MostCarried


class MostTraffic(Program):
    """The program that carries most under the horizon. Gains are in shares of `unit`, the most of a task."""

    def __init__(self, workload: Workload, horizon: float) -> None:
        commodities = Commodities(workload)
        self.horizon = horizon
        self.unit = max(workload.traffic)
        gains = np.zeros(len(commodities.tasks))
        gains[commodities.of_task] = [float(amount / self.unit) for amount in workload.traffic]
        super().__init__(commodities, Resources(workload), gains)

    def supply(self, resources: range) -> None:
        lost = lost_below(self.resources, self.horizon)
        for resource in resources:
            room = max(0, self.resources.room[resource] * self.horizon - lost[resource])
            self.highs.changeRowBounds(self.row(resource), -INFINITY, room / self.scale)

    def improve(self, budget: Budget, *, exact: bool) -> tuple[Solution, Resources] | None:
        """Generate columns, and give the last solution and its resources. `exact` ends by exact pricing."""
        solved, careful = None, False
        for _ in range(CARRIED.most_rounds):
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
        """Say what to carry and how, with some room to spare, since no packing fills every slot."""
        self.horizon *= CARRIED.packable
        self.supply(range(len(self.resources)))
        solved = self.improve(budget, exact=False)
        return None if solved is None else guide_from(solved[0], self.commodities, solved[1])

    def certificate(self, solution: Solution, resources: Resources, at_most: Fraction) -> MostCarried:
        """Round a solution's prices to a certificate that claims `at_most`."""
        per_slot = self.unit / Fraction(self.scale)
        weights = [Fraction(price) * per_slot for price in solution.prices.tolist()]
        top = max(weights) or Fraction(1)
        step = Fraction(10) ** (floor(log10(top.numerator) - log10(top.denominator)) + 1 - CARRIED.digits)
        arcs, junctions = evidence(resources, (round(weight / step) * step for weight in weights))
        return MostCarried(at_most, arcs, junctions=junctions)


def run(job: Job, budget: Budget) -> Guide | None:
    """Offer bounds on the traffic carried. Returns a guide only where the program is of all tasks."""
    workload = job.workload
    assert workload.horizon is not None
    offered = sum(workload.traffic, Fraction())
    aside = evolve(job, bound=None, on_change=lambda _: None)
    for part in relaxations(aside, most=CARRIED.instants):
        program = MostTraffic(part.workload, workload.horizon)
        if (solved := program.improve(budget, exact=True)) is not None and solved[0].prices.any():
            job.offer_most_carried(program.certificate(*solved, offered))
        if part is aside:
            return program.advice(budget)
        if budget.expired():
            break
    return None
