"""Passes of first fit on a program's advice. Tasks that fare badly in one go earlier in the next."""

from random import Random

from slotproof_solvers.job import Budget, Job
from slotproof_solvers.search.way_fit import ORDERS, WayFit, in_order
from slotproof_solvers.view.goals import Advice, Goal, valuation_at
from slotproof_solvers.view.way_pricing import Pricer, disjoint_ways
from slotproof_solvers.view.ways import Way


class WayPasses:
    """The passes for one goal. They need no compiled code, and so serve every instance.

    Args:
        job: Each pass offers it a layout.
        goal: What is minimised.
        unpriced: Finds ways under the goal's tariff alone.
        advice: The ways to try first, and the prices by which others are chosen.

    Attributes:
        fruitless: The passes since the last that gave a better layout.
    """

    def __init__(self, job: Job, goal: Goal, unpriced: Pricer, advice: Advice) -> None:
        self.job = job
        self.goal = goal
        self.unpriced = unpriced
        self.fruitless = 0
        self.priced = unpriced
        if any(advice.prices):
            valuation = valuation_at(job.ways, goal.tariff, advice.resources, advice.prices)
            self.priced = Pricer(valuation, lambda: False, with_table=advice.is_sampled)
        self.advised = advice.ways
        if advice.is_sampled:
            found = (None if job.budget.expired() else self.priced.way(j) for j in range(len(advice.ways)))
            self.advised = [
                way if new is None else new[1] for way, new in zip(advice.ways, found, strict=True)
            ]
        if job.ways.partners:
            self.advised = without_clashes(self.priced, self.advised, job.budget)
        self._order = in_order(self.advised, ORDERS[0])
        self._random = Random(job.seed)

    def one_pass(self, budget: Budget) -> None:
        """Fit all tasks anew, then let each take the cheapest way that is left, and offer the result."""
        job = self.job
        job.moves_made += len(self._order)
        ceiling = self.goal.ceiling
        if self.goal.name == "span" and job.makespan is not None and self.fruitless % 2:
            ceiling = job.makespan - 1
        fit = WayFit(job, self.priced, ceiling)
        layout = fit.fill(self._order, self.advised, budget.expired, budget.expired)
        if self.goal.name != "span" and (all(layout) or job.allow_blocked) and not budget.expired():
            fit.pricer = self.unpriced
            fit.improve(budget.expired)
        self.fruitless = 0 if job.offer_layout(fit.layout) else self.fruitless + 1
        left_out = [task for task in fit.strayed if not layout[task]]
        tops = sorted(self._order, key=lambda j: max((each.placed.end for each in layout[j]), default=0))
        for task in left_out or fit.strayed or tops[-1:]:
            place = self._order.index(task)
            self._order.insert(self._random.randrange(place // 2 + 1), self._order.pop(place))


def without_clashes(pricer: Pricer, ways: list[Way | None], budget: Budget) -> list[Way | None]:
    """These ways, with those changed that must be disjoint and are not, as far as that can be done."""
    changed = disjoint_ways(pricer, {task: way for task, way in enumerate(ways) if way}, budget.expired)
    return [changed.get(task) for task in range(len(ways))]
