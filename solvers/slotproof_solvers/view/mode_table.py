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
    """The pools of all commodities, one after another. Its processors are the rows of `resources`.

    Attributes:
        modes: All of them.
        counts: For each commodity, its tasks.
        first_mode: For each commodity, where its modes begin.
        commodity, duration, rows: For each mode. Durations are rounded up to where the next task may start.
        first_processor: For each mode, where its entries of `processors` begin.
        processors: The rows of all modes, one after another.
    """

    def __init__(
        self, pools: Sequence[Sequence[Mode]], counts: Sequence[float], resources: Resources
    ) -> None:
        self.modes = list(chain.from_iterable(pools))
        self.resources = resources
        self.counts = np.array(counts, float)
        self.processor_count = len(resources)
        self.first_mode = np.cumsum([0, *map(len, pools)])
        self.commodity = np.repeat(np.arange(len(pools)), np.diff(self.first_mode))
        self.rows = list(map(resources.rows, self.modes))
        step = resources.workload.constraints.step
        self.first_processor = np.cumsum([0, *map(len, self.rows)])
        self.processors = np.fromiter(chain.from_iterable(self.rows), np.int32)
        self.duration = np.array([rounded_up(mode.duration, step) for mode in self.modes], float)

    @classmethod
    def of(cls, commodities: Commodities, resources: Resources) -> "ModeTable":
        """Build the table of the pools as they are now."""
        return cls(commodities.modes, commodities.counts, resources)

    def costs(self, prices: Reals) -> Reals:
        """Duration times price, for each mode."""
        costs: Reals = self.duration * np.add.reduceat(prices[self.processors], self.first_processor[:-1])
        return costs

    def cheapest(self, costs: Reals) -> Reals:
        """The least of the costs, for each commodity."""
        return np.minimum.reduceat(costs, self.first_mode[:-1])

    def loads(self, flows: Reals) -> Reals:
        """The load on each processor, with so many tasks in each mode."""
        work = np.repeat(flows * self.duration, np.diff(self.first_processor))
        return np.bincount(self.processors, work, self.processor_count).astype(float)

    def smooth_prices(self, sharpness: float, rounds: int = 60) -> Reals:
        """Find prices that rise exponentially with load, by spreading tasks to their cheapest modes."""
        prices = np.ones(self.processor_count)
        load = np.zeros(self.processor_count)
        room = np.minimum(self.resources.room, max(1, self.counts.sum()))
        for done in range(rounds):
            costs = self.costs(prices)
            chosen = (costs <= self.cheapest(costs)[self.commodity]).astype(float)
            share = chosen * (self.counts / np.add.reduceat(chosen, self.first_mode[:-1]))[self.commodity]
            load += (self.loads(share) / room - load) * 2 / (done + 2)
            prices = np.exp(sharpness * (load / load.max() - 1)) / room
        return prices / float(prices[load > 0].mean())


def lost_below(resources: Resources, makespan: float) -> Reals:
    """For each resource, the downtime that a schedule of this length runs into."""
    workload = resources.workload
    lost = np.zeros(len(resources))
    if workload.has_downtime:
        for row, arc in enumerate(resources.arcs):
            lost[row] = sum(max(0, min(top, makespan) - end_by) for end_by, top in workload.downtime(arc))
    lost *= resources.room
    return lost


def room_below(resources: Resources, makespan: float) -> Reals:
    """For each resource, the time on all its cores that a schedule of this length can use."""
    room: Reals = np.maximum(0, np.array(resources.room) * makespan - lost_below(resources, makespan))
    return room
