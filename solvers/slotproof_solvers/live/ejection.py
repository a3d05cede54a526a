"""Ejection chains: a waiting task takes its cheapest position, and the tasks that it evicts wait in turn.

A task that evicts others gets dearer to evict. A lightpath at home has a surcharge, which rises while too
many are away.
"""

from random import Random

import numpy as np
from attrs import evolve
from numpy.typing import NDArray

from slotproof_solvers.job import Budget
from slotproof_solvers.live.layout import Layout
from slotproof_solvers.live.params import EJECTION
from slotproof_solvers.live.pools import Pools
from slotproof_solvers.live.pricing import BARRED, Pricer
from slotproof_solvers.live.problem import Position

_NOISE_TABLES = 4
"""The noise is drawn once, this many times as long as needed. Each move reads it from a random place."""


class EjectionChains:
    """Makes chains of moves on a layout. `aim` says what they must reach.

    Attributes:
        random: The source of all random choices.
        pools: The routes of each task.
        pricer: Finds a task's cheapest position.
        moves: The moves made so far.
        weights: The price of evicting each task.
        shunned: Holdings of homes that a task pays to land on even while they are empty.
        shunned_price: What it pays for each.
    """

    def __init__(self, layout: Layout, seed: int) -> None:
        self._layout = layout
        self._problem = layout.problem
        self.random = Random(seed)
        self.pools = Pools(layout, self.random)
        self.pricer = Pricer(layout, self.pools)
        self.moves = 0
        tasks = len(layout.positions)
        holdings = len(layout.owner)
        self.weights = np.ones(tasks)
        self.shunned = 0
        self.shunned_price = EJECTION.own_home_price

        self._ceiling = 0
        self._most_cost = 0
        self._home_price = EJECTION.least_home_price
        self._evictions = [0] * tasks
        self._noise = 1 + EJECTION.noise * np.random.default_rng(seed).random(_NOISE_TABLES * holdings)

        # For each holding: its task, what evicting it costs in changes, and BARRED if that is too much.
        self._owners = np.array(layout.owner)
        self._costs = np.array([0] * tasks + [self._problem.cost[task] for task in layout.owner[tasks:]])
        self._changes = self._costs / self._problem.unit
        self._barriers = np.zeros(holdings)

    def aim(self, ceiling: int, most_cost: int) -> bool:
        """Start afresh, for layouts that end by `ceiling` and whose changes cost at most `most_cost`.

        Returns:
            False if that cannot be, since moving the homes above the ceiling costs too much already.
        """
        home_tops = self._layout.home_top.items()
        forced = sum(self._problem.cost[task] for task, top in home_tops if top > ceiling)
        self._ceiling = ceiling
        self._most_cost = most_cost
        self._home_price = EJECTION.least_home_price
        self.weights = np.ones(len(self.weights))
        self._barriers = np.where(self._costs > most_cost - forced, BARRED, 0.0)
        return forced <= most_cost

    def run(self, waiting: list[int], most_moves: int, budget: Budget) -> bool:
        """Make one chain from these waiting tasks, and say whether it reached the aim."""
        for _ in range(most_moves):
            if self.is_done(waiting) or self.is_spent(budget) or not self.step(waiting):
                break
        return self.is_done(waiting)

    def is_done(self, waiting: list[int]) -> bool:
        """Whether no task waits, and the changes are few enough."""
        return not waiting and self._layout.cost <= self._most_cost

    def is_spent(self, budget: Budget) -> bool:
        """Whether the budget's time or moves have run out."""
        return budget.expired() or (budget.moves is not None and self.moves >= budget.moves)

    def share(self, budget: Budget, fraction: float) -> Budget:
        """A budget for one stage, with this fraction of the time and of the moves that are left."""
        moves = None if budget.moves is None else self.moves + int(fraction * (budget.moves - self.moves))
        return evolve(budget.share(fraction), moves=moves)

    def step(self, waiting: list[int]) -> bool:
        """Make one move, and update `waiting`. False if the chosen task has no position at any price."""
        self.moves += 1
        too_many_away = self._layout.cost > self._most_cost
        if too_many_away and (not waiting or self.random.random() < EJECTION.send_home_chance):
            task = self._one_to_send_home()
            if task is not None:
                self._home_price += EJECTION.home_price_rise
                self._land(task, self._problem.homes[task], waiting)
                return True
            if not waiting:
                return False

        self._home_price = max(EJECTION.least_home_price, self._home_price * EJECTION.home_price_decay)
        task = self.random.choice(waiting)
        position = self._cheapest(task)
        if not position:
            self.pools.grow(task)
            position = self._cheapest(task)
        if position:
            self._land(task, position, waiting)
        return bool(position)

    def _land(self, task: int, position: Position, waiting: list[int]) -> None:
        if not self._layout.positions[task] and task in waiting:
            waiting.remove(task)
        evicted = self._layout.put(task, position)
        if evicted:
            waiting += evicted
            self.weights[task] += 1
            self._evictions[task] += 1
            if self._evictions[task] % EJECTION.evictions_per_route == 1:
                self.pools.grow(task)

    def _cheapest(self, task: int) -> Position:
        """The task's cheapest position, which may be its home."""
        layout = self._layout
        holdings = len(layout.owner)
        noise_at = self.random.randrange((_NOISE_TABLES - 1) * holdings)
        shunned = 0
        if task in self._problem.valid:
            shunned = (self.shunned | layout.home_bits[task]) & ~layout.active
        is_shunned = layout.as_mask(shunned)

        def prices(chosen: NDArray[np.intp]) -> NDArray[np.float64]:
            evicting = self.weights[self._owners[chosen]] * self._noise[noise_at + chosen]
            evicting += self._home_price * self._changes[chosen] + self._barriers[chosen]
            return np.where(is_shunned[chosen], self.shunned_price, evicting)

        among = layout.active | shunned
        cost, position = self.pricer.cheapest(task, self._ceiling, among, prices, EJECTION.preference)
        if task in layout.away and layout.home_top[task] <= self._ceiling:
            saved = self._home_price * self._problem.cost[task] / self._problem.unit
            if self._price_of_home(task) + EJECTION.preference.area - saved <= cost:
                return self._problem.homes[task]
        return position

    def _price_of_home(self, task: int) -> float:
        """The price of the evictions that sending the task home would take."""
        layout = self._layout
        home = self._problem.homes[task]
        evicted = layout.in_the_way(task, home) | layout.route_clashes(task, layout.exposure_of(home))
        cost_of_changes = sum(self._problem.cost[other] for other in evicted if layout.at_home(other))
        noise = 1 + EJECTION.noise * self.random.random()
        weight = sum(self.weights[other] for other in evicted) * noise
        return float(weight + self._home_price * cost_of_changes / self._problem.unit)

    def _one_to_send_home(self) -> int | None:
        layout = self._layout
        away = [task for task in sorted(layout.away) if layout.home_top[task] <= self._ceiling]
        sample_size = min(len(away), self.random.randint(1, EJECTION.send_home_sample))
        return min(self.random.sample(away, sample_size), key=self._price_of_home, default=None)
