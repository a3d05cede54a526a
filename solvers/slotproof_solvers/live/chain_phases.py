"""The phases that improve a layout by ejection chains. They serve every kind of instance."""

from collections.abc import Callable, Sequence
from math import log

import numpy as np

from slotproof_solvers.job import Budget
from slotproof_solvers.live.best import Best
from slotproof_solvers.live.cycles import feedback_set
from slotproof_solvers.live.ejection import EjectionChains
from slotproof_solvers.live.layout import Layout
from slotproof_solvers.live.params import EJECTION, FILLING, PHASES
from slotproof_solvers.live.problem import Position

Attempt = Callable[[int], bool | None]
"""Makes a chain of at most so many moves. It says whether that was a gain, or None to end the phase."""


class ChainPhases:
    """Each phase makes chains on the layout, and has `best` record what they reach."""

    def __init__(self, layout: Layout, chains: EjectionChains, best: Best) -> None:
        self._layout = layout
        self._problem = layout.problem
        self._chains = chains
        self._best = best
        self._patience = PHASES.patience + PHASES.patience_per_task * len(layout.positions)

    def fit_all(self, start: Sequence[Position], budget: Budget) -> None:
        """Start chains from the tasks that this layout leaves out, until one places them all."""
        layout = self._layout

        def attempt(moves: int) -> bool | None:
            layout.restore(start)
            self._chains.aim(layout.headroom, self._problem.most_cost)
            if self._chains.run(sorted(layout.left_out), moves, budget):
                self._best.record()
            return None if self._best.complete else False

        self._retry(attempt, PHASES.long_chain, PHASES.long_chain_growth, budget)

    def shorten(self, budget: Budget) -> None:
        """Start chains from the tasks that end highest, under a ceiling one slot lower."""
        layout = self._layout

        def attempt(moves: int) -> bool | None:
            assert self._best.score is not None
            ceiling = self._best.score.makespan - 1
            if ceiling < self._best.least_makespan or not self._chains.aim(ceiling, self._problem.most_cost):
                return None
            layout.restore(self._best.positions)
            self._shun_old_slots(self._best.most_outages is not None)
            waiting = [task for task, top in enumerate(layout.tops) if top > ceiling]
            for task in waiting:
                layout.move(task, ())
            if not self._chains.run(waiting, moves, budget):
                return False
            gained = self._best.record()
            self._best.send_home_where_free(budget.expired)
            return self._best.record() or gained

        self._retry(attempt, PHASES.long_chain, PHASES.long_chain_growth, budget)
        self._shun_old_slots(False)

    def change_less(self, start: Sequence[Position], budget: Budget) -> None:
        """From this layout, start chains that must end with cheaper changes than they began with."""
        if self._chains.is_spent(budget):
            return
        layout = self._layout
        current = list(start)
        layout.restore(current)
        ceiling = self._best.ceiling()

        def attempt(moves: int) -> bool | None:
            layout.restore(current)
            if not self._chains.aim(ceiling, layout.cost - 1):
                return None
            if not self._chains.run([], moves, budget):
                return False
            current[:] = layout.positions
            self._best.record()
            return True

        self._retry(attempt, PHASES.short_chain, PHASES.short_chain_growth, budget)

    def fill(self, start: Sequence[Position], budget: Budget) -> None:
        """Simulated annealing, where a move is the best beginning of the chain that a blocked task starts."""
        layout = self._layout
        chains = self._chains
        problem = self._problem
        layout.restore(start)
        tasks = len(problem.worth)
        total_worth = sum(problem.worth)
        weights = np.array([worth * tasks / total_worth for worth in problem.worth])
        carried = tasks - len(layout.left_out)
        mean_area = max(1, layout.area // max(1, carried))
        chains.aim(layout.headroom, problem.most_cost)

        def energy() -> float:
            lost = layout.lost
            for working in layout.left_out & problem.backups.keys():
                lost += sum(problem.worth[one] for one in problem.backups[working] if layout.positions[one])
            for_area = FILLING.area_penalty * (layout.area / mean_area)
            for_changes = FILLING.change_penalty * layout.cost / problem.unit
            return lost * tasks / total_worth + for_area + for_changes

        def attempt(moves: int) -> bool | None:
            blocked = [task for task in sorted(layout.left_out) if problem.workload.tasks[task].modes]
            if not blocked:
                return None
            layout.journal.clear()
            chains.weights = weights.copy()
            waiting = [chains.random.choice(blocked)]
            working = problem.workload.working.get(waiting[0])
            if working is not None and working in layout.left_out:
                waiting.append(working)

            gained = False
            best_mark = 0
            threshold = energy() - FILLING.temperature * log(1 - chains.random.random())
            for _ in range(chains.random.randint(1, moves)):
                if chains.is_done(waiting) or not chains.step(waiting):
                    break
                if layout.cost > problem.most_cost or any(problem.must_carry(task) for task in waiting):
                    continue
                gained |= self._best.record_if_fuller()
                now = energy()
                if now <= threshold:
                    best_mark = len(layout.journal)
                    threshold = now
            layout.undo(best_mark)
            return None if self._best.complete else gained

        self._retry(attempt, FILLING.chain, 1, budget)

    def avoid_outages(self, budget: Budget) -> None:
        """Moves that wait for one another in a cycle take an outage, so try them clear of all old slots."""
        layout = self._layout
        chains = self._chains
        if chains.is_spent(budget):
            return
        layout.restore(self._best.positions)
        ceiling = self._best.ceiling()
        waits = self._best.waits()
        outages = feedback_set(waits, exact=False, stop=budget.expired)

        def attempt(moves: int) -> bool | None:
            nonlocal waits, outages
            if not outages:
                return None
            layout.restore(self._best.positions)
            chains.aim(ceiling, layout.cost)
            self._shun_old_slots(True)
            suffering = chains.random.choice(outages)
            task = chains.random.choice([suffering, *sorted(waits[suffering] & waits.keys())])
            layout.move(task, ())
            if not chains.run([task], moves, budget) or layout.positions == self._best.positions:
                return False

            new_waits = self._best.waits()
            new_outages = feedback_set(new_waits, exact=False, stop=budget.expired)
            gained = self._best.record() or len(new_outages) < len(outages)
            if gained or len(new_outages) == len(outages):
                self._best.positions = list(layout.positions)
                waits = new_waits
                outages = new_outages
            return gained

        self._retry(attempt, PHASES.short_chain, 1, budget)
        self._shun_old_slots(False)

    def _shun_old_slots(self, wanted: bool) -> None:
        """A task that lands clear of all old slots waits for nobody, so it needs no outage."""
        chains = self._chains
        homes = sum(self._layout.home_bits[task] for task in self._problem.valid) if wanted else 0
        chains.shunned = homes
        chains.shunned_price = (
            chains.random.choice(PHASES.shunned_prices) if wanted else EJECTION.own_home_price
        )

    def _retry(self, attempt: Attempt, moves: int, growth: float, budget: Budget) -> None:
        """Make attempts until one ends the phase, or the budget or the patience runs out.

        The first is allowed `moves`. Each failure multiplies that by `growth`, and each gain halves it.
        """
        chains = self._chains
        allowed = float(moves)
        last_gain = chains.moves
        while not chains.is_spent(budget) and chains.moves - last_gain < self._patience:
            chains.moves += 1
            gained = attempt(int(allowed))
            if gained is None:
                return
            if gained:
                allowed = max(moves, allowed / 2)
                last_gain = chains.moves
            else:
                allowed = min(allowed * growth, PHASES.longest_chain)
