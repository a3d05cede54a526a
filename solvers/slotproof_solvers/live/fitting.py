"""First layouts: the other tasks are fitted around the valid lightpaths, none of which moves."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from slotproof_solvers.first_fit import ORDERS, first_fit, sorted_order
from slotproof_solvers.job import Budget
from slotproof_solvers.live.best import Best, Stop
from slotproof_solvers.live.ejection import EjectionChains
from slotproof_solvers.live.layout import Layout
from slotproof_solvers.live.params import PHASES
from slotproof_solvers.live.pricing import BARRED


class Fitting:
    """First fit on a layout. `fullest` is its result that lost least, whether or not that is allowed."""

    def __init__(self, layout: Layout, chains: EjectionChains, best: Best) -> None:
        self._layout = layout
        self._problem = problem = layout.problem
        self._chains = chains
        self._best = best
        tasks = range(len(problem.worth))
        self._valid_alone = [problem.homes[task] if task in problem.valid else () for task in tasks]
        self.fullest = self._valid_alone
        self._least_lost: int | None = None

    def run(self, budget: Budget) -> None:
        """Fit the other tasks around the valid lightpaths, in several orders while the budget lasts."""
        waiting = sum(not position for position in self._valid_alone)
        if waiting >= PHASES.quick_fit_from:
            self._quick_fit(budget)
        for order in ORDERS:
            # Until there is a first layout, only Ctrl-C stops it.
            stop = budget.stop.is_set if self._best.score is None else budget.expired
            if stop() and self._best.score is not None:
                return
            self._start_from_old_plan(stop)
            self._fit_the_rest(order, stop)
            if not waiting:
                return

    def _quick_fit(self, budget: Budget) -> None:
        """Get a first layout from the shared first fit."""
        layout = self._layout
        workload = self._problem.workload
        self._start_from_old_plan(budget.stop.is_set)
        if not self._take_shared_first_fit(budget):
            return
        self._fit_the_rest("widest", budget.expired)

        # A partner may lie on a route that leaves no disjoint one. Placed afresh, the two get a pair.
        partners = {other for task in layout.left_out for other, _ in workload.partners.get(task, ())}
        if partners:
            for task in partners:
                layout.move(task, ())
            self._take_shared_first_fit(budget)
            self._best.record()

    def _take_shared_first_fit(self, budget: Budget) -> bool:
        """Take the positions that it proposes, as far as they are free. False if it cannot be asked."""
        workload = self._problem.workload
        given = self._problem.schedule_of(self._layout.positions)
        if given is None:
            return False
        order = sorted_order(workload, "widest")
        schedule = first_fit(workload, order, given=given, horizon=workload.horizon, stop=budget.stop.is_set)
        proposed = self._problem.positions_in(schedule)
        for task in self._in_turn(order):
            if proposed[task]:
                self._best.take_if_free(task, proposed[task])
        return True

    def _start_from_old_plan(self, stop: Stop) -> None:
        self._layout.restore(self._valid_alone)
        self._best.send_home_where_free(stop)

    def _fit_the_rest(self, order: str, stop: Stop) -> None:
        layout = self._layout
        for task in self._in_turn(sorted_order(self._problem.workload, order)):
            if stop():
                break
            self._fit(task)
        if self._least_lost is None or layout.lost < self._least_lost:
            self.fullest = list(layout.positions)
            self._least_lost = layout.lost
        self._best.record()

    def _in_turn(self, order: Sequence[int]) -> list[int]:
        """Those of the tasks that are left out: the pinned first, and working tasks before backups."""
        workload = self._problem.workload
        waiting = [task for task in order if not self._layout.positions[task]]
        return sorted(
            waiting, key=lambda task: (workload.tasks[task].pinned is None, task in workload.working)
        )

    def _fit(self, task: int) -> None:
        """Give the task its lowest free position. If it has none, try once more with a new route."""

        def all_barred(holdings: NDArray[np.intp]) -> NDArray[np.float64]:
            return np.full(len(holdings), BARRED)

        layout = self._layout
        for _ in range(2):
            pricer = self._chains.pricer
            _, position = pricer.cheapest(task, layout.headroom, layout.active, all_barred, PHASES.first_fit)
            if position and self._best.take_if_free(task, position):
                return
            self._chains.pools.grow(task)
