"""A routing that is easy to pack, for workloads too large for the linear program of `bounds.spreading`.

It is the Frank-Wolfe method on whole tasks. Each resource has a price that rises steeply with its load. In
each step a random share of the tasks moves to its cheapest mode, and that share falls from step to step. It
can be stopped at any time.
"""

import numpy as np
from numpy.typing import NDArray

from slotproof_solvers.bounds.params import PROGRAM
from slotproof_solvers.job import Budget
from slotproof_solvers.search.params import REROUTING
from slotproof_solvers.view.commodities import Commodities
from slotproof_solvers.view.guide import Guide
from slotproof_solvers.view.mode_table import ModeTable, Reals, lost_below
from slotproof_solvers.view.resources import Resources
from slotproof_solvers.view.scheduling import Workload


class Rerouting:
    """A mode for every task, and the prices that their loads give.

    Attributes:
        ceiling: The load that counts as full. With None, it is the highest load of the moment.
        choice: For each task, the place of its mode in its commodity's pool.
        prices: Of each resource, averaged over the last steps.
    """

    def __init__(
        self, commodities: Commodities, resources: Resources, ceiling: float | None, prices: Reals
    ) -> None:
        self.commodities = commodities
        self.resources = resources
        self.ceiling = ceiling
        self.prices = prices
        self.of_task = np.array(commodities.of_task)
        self.choice = np.zeros(len(self.of_task), np.int64)
        self.random = np.random.default_rng(0)
        self.room = np.array(resources.room, float)
        self.lost = lost_below(resources, ceiling or 0)

    def settle(self, steps: range, budget: Budget) -> None:
        """Take these steps on the pools as they are. Step t moves a share 2 / (t + 2) of the tasks."""
        table = ModeTable.of(self.commodities, self.resources)
        first_mode = table.first_mode[self.of_task]
        for step in steps:
            prices = self._prices_of(table, first_mode + self.choice) if step else self.prices
            moving = self.random.random(len(self.choice)) < 2 / (step + 2)
            self.choice[moving] = _cheapest_places(table, prices)[self.of_task[moving]]
            self.prices += REROUTING.averaging * (prices - self.prices)
            if budget.expired():
                break

    def _prices_of(self, table: ModeTable, modes: NDArray[np.int64]) -> Reals:
        tasks_in_mode = np.bincount(modes, minlength=len(table.modes)).astype(float)
        load = (table.loads(tasks_in_mode) + self.lost) / self.room
        fullness = load / (self.ceiling or load.max())
        overload = np.clip(fullness - REROUTING.full, 0, REROUTING.most_overload)
        prices: Reals = np.exp(
            REROUTING.sharpness * np.minimum(fullness, 2) + REROUTING.overload_sharpness * overload
        )
        prices /= self.room
        links = len(self.resources.arcs)
        prices /= prices[:links].mean()
        prices[:links] += REROUTING.least_price
        return prices

    def guide(self) -> Guide:
        """The prices and the routing, as advice for the searches."""
        is_link = np.arange(len(self.resources)) < len(self.resources.arcs)
        prices = self.prices / self.prices[is_link].mean()
        prices += PROGRAM.even_share * (is_link - prices)
        pools = self.commodities.modes
        routing = [
            pools[c][place] for c, place in zip(self.commodities.of_task, self.choice.tolist(), strict=True)
        ]
        return Guide(self.commodities, self.resources, prices, list(routing))


def _cheapest_places(table: ModeTable, prices: Reals) -> NDArray[np.int64]:
    """For each commodity, the place of its cheapest mode in its pool."""
    costs = table.costs(prices)
    cheapest = np.flatnonzero(costs <= table.cheapest(costs)[table.commodity])
    places = np.zeros(len(table.counts), np.int64)
    places[table.commodity[cheapest]] = cheapest
    places -= table.first_mode[:-1]
    return places


def guide(
    commodities: Commodities, resources: Resources, ceiling: float | None, prices: Reals, budget: Budget
) -> Guide:
    """Spread the routes under a ceiling, from a first guess at the prices. Pools grow between the steps."""
    rerouting = Rerouting(commodities, resources, ceiling, prices / prices.mean() + REROUTING.least_price)
    growing = budget.share(REROUTING.growing_share)
    step = 0
    for done in range(REROUTING.rounds):
        commodities.grow(resources, rerouting.prices.tolist(), growing.expired if done else budget.expired)
        rerouting.settle(range(step, step + REROUTING.steps_per_round), budget)
        # New routes need steps that are large enough to fill them.
        step = REROUTING.restart_step * (done + 1)
        if growing.expired():
            break
    first = step + REROUTING.steps_per_round
    rerouting.settle(range(first, first + REROUTING.last_steps), budget)
    return rerouting.guide()


def from_nothing(workload: Workload, budget: Budget) -> Guide:
    """Spread the routes where neither a ceiling nor any prices are known yet."""
    resources = Resources(workload)
    return guide(Commodities(workload), resources, None, np.ones(len(resources)), budget)
