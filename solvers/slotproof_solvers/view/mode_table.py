"""The pools of all commodities of task as flat arrays, to price every mode at once."""

from collections.abc import Sequence
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from slotproof_solvers.view.commodities import Commodities
from slotproof_solvers.view.resources import Resources
from slotproof_solvers.view.scheduling import Mode, rounded_up

Reals = NDArray[np.float64]


class ModeTable:
    """Its processors are the rows of `resources`. Durations are rounded up to where a task may start."""

    def __init__(
        self, pools: Sequence[Sequence[Mode]], counts: Sequence[float], resources: Resources
    ) -> None:
        self.modes, self.resources = list(chain.from_iterable(pools)), resources
        self.counts, self.processor_count = np.array(counts, float), len(resources)
        self.first_mode = np.cumsum([0, *map(len, pools)])
        self.commodity = np.repeat(np.arange(len(pools)), np.diff(self.first_mode))
        self.rows, step = list(map(resources.rows, self.modes)), resources.workload.constraints.step
        self.first_processor = np.cumsum([0, *map(len, self.rows)])
        self.processors = np.fromiter(chain.from_iterable(self.rows), np.int32)
        self.duration = np.array([rounded_up(mode.duration, step) for mode in self.modes], float)

    @classmethod
    def of(cls, commodities: Commodities, resources: Resources) -> "ModeTable":
        return cls(commodities.modes, commodities.counts, resources)

    def costs(self, prices: Reals) -> Reals:
        """Duration times price, for each mode."""
        costs: Reals = self.duration * np.add.reduceat(prices[self.processors], self.first_processor[:-1])
        return costs

    def cheapest(self, costs: Reals) -> Reals:
        """The least of the costs, for each commodity."""
        return np.minimum.reduceat(costs, self.first_mode[:-1])

    def loads(self, flows: Reals) -> Reals:
        """On each processor, with so many tasks in each mode."""
        work = np.repeat(flows * self.duration, np.diff(self.first_processor))
        return np.bincount(self.processors, work, self.processor_count).astype(float)

    def smooth_prices(self, sharpness: float, rounds: int = 60) -> Reals:
        """Prices that rise exponentially with load, once tasks have spread to their cheapest modes."""
        prices, load = np.ones(self.processor_count), np.zeros(self.processor_count)
        room = np.minimum(self.resources.room, max(1, self.counts.sum()))
        for done in range(rounds):
            costs = self.costs(prices)
            chosen = (costs <= self.cheapest(costs)[self.commodity]).astype(float)
            share = chosen * (self.counts / np.add.reduceat(chosen, self.first_mode[:-1]))[self.commodity]
            load += (self.loads(share) / room - load) * 2 / (done + 2)
            prices = np.exp(sharpness * (load / load.max() - 1)) / room
        return prices / float(prices[load > 0].mean())
