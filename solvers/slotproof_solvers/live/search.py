"""The best plan within the limit: most carried, then least span, fewest changes and fewest outages."""

from collections.abc import Callable, Iterator, Sequence
from math import log
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from slotproof_solvers.first_fit import ORDERS, first_fit, sorted_order
from slotproof_solvers.job import Budget
from slotproof_solvers.live.cycles import feedback_set
from slotproof_solvers.live.ejection import EjectionChains
from slotproof_solvers.live.layout import Layout
from slotproof_solvers.live.params import EJECTION, FILLING, PHASES
from slotproof_solvers.live.pricing import BARRED
from slotproof_solvers.live.problem import LiveProblem, Position
from slotproof_verify.plan import Plan

Attempt = Callable[[int], bool | None]
"""Makes a chain of at most so many moves. It says whether that was a gain, or None to end the phase."""
Stop = Callable[[], bool]


class Score(NamedTuple):
    """How good a layout is. Lower is better, field by field.

    Attributes:
        lost: The worth of the tasks left out.
        makespan: The span plus the guard band. It is 0, and so does not count, unless nothing is lost.
        cost: The cost of the changes.
    """

    lost: int
    makespan: int
    cost: int


class LiveSearch:
    """Keeps the best layout found, and improves it in phases.

    Args:
        problem: The tasks, their homes and the limit on changes.
        seed: The seed of all random choices.
        allow_blocked: Whether a plan may leave tasks out.
        on_better: Told each lower makespan of a plan that carries everything.
        most_outages: The most valid tasks that may be taken down on the way, or None for any number.

    Attributes:
        score: That of the best layout within the limit, or None before there is one.
        least_makespan: The caller knows that no plan within the limit beats this.
        may_fit_all: The caller knows of no proof that some task must be left out.
    """

    def __init__(
        self,
        problem: LiveProblem,
        seed: int,
        allow_blocked: bool,
        on_better: Callable[[int], None],
        most_outages: int | None = None,
    ) -> None:
        self.score: Score | None = None
        self.least_makespan = 0
        self.may_fit_all = True
        self._problem = problem
        self._allow_blocked = allow_blocked
        self._on_better = on_better
        self._most_outages = most_outages
        self._earlier_best: list[list[Position]] = []
        self._layout = Layout(problem)
        self._chains = EjectionChains(self._layout, seed)

        tasks = range(len(problem.worth))
        self._patience = PHASES.patience + PHASES.patience_per_task * len(tasks)
        self._best: list[Position] = []
        self._valid_alone = [problem.homes[task] if task in problem.valid else () for task in tasks]
        self._fullest_first_fit = self._valid_alone
        self._least_lost_by_first_fit: int | None = None
        self._offered: list[Position] | None = None

    @property
    def plan(self) -> Plan | None:
        """The best plan, or None if there is none that leaves out only what it may."""
        return self._problem.plan_of(self._best) if self._has_plan else None

    def plans_from_best(self) -> Iterator[Plan]:
        """The best plan and, under a limit on outages, ever earlier ones, back to the first."""
        if not self._has_plan:
            return
        yield self._problem.plan_of(self._best)
        remaining = len(self._earlier_best)
        while remaining:
            remaining //= 2
            yield self._problem.plan_of(self._earlier_best[remaining])

    @property
    def complete(self) -> bool:
        """Whether the best plan carries every task."""
        return self.score is not None and not self.score.lost

    @property
    def _has_plan(self) -> bool:
        return self.complete or (self.score is not None and self._allow_blocked)

    # First plans.

    def first_fit(self, budget: Budget) -> None:
        """Fit the other tasks around the valid lightpaths, in several orders while the budget lasts."""
        waiting = sum(not position for position in self._valid_alone)
        if waiting >= PHASES.quick_fit_from:
            self._quick_fit(budget)
        for order in ORDERS:
            # Until there is a first layout, only Ctrl-C stops it.
            stop = budget.stop.is_set if self.score is None else budget.expired
            if stop() and self.score is not None:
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
            self._record()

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
                self._take_if_free(task, proposed[task])
        return True

    def _start_from_old_plan(self, stop: Stop) -> None:
        self._layout.restore(self._valid_alone)
        self._send_home_where_free(stop)

    def _fit_the_rest(self, order: str, stop: Stop) -> None:
        layout = self._layout
        for task in self._in_turn(sorted_order(self._problem.workload, order)):
            if stop():
                break
            self._fit(task)
        if self._least_lost_by_first_fit is None or layout.lost < self._least_lost_by_first_fit:
            self._fullest_first_fit = list(layout.positions)
            self._least_lost_by_first_fit = layout.lost
        self._record()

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
            if position and self._take_if_free(task, position):
                return
            self._chains.pools.grow(task)

    def offer(self, plan: Plan, budget: Budget) -> None:
        """Take a plan that was made without regard to the old one. Its routes are of use in any case."""
        layout = self._layout
        positions = self._problem.positions_of(plan)
        layout.restore(positions)
        self._record()
        self._send_home_where_free(budget.expired)
        self._record()
        if not layout.left_out:
            self._offered = list(layout.positions)
        for task, position in enumerate(positions):
            if position and not budget.expired():
                self._chains.pools.add(task, position[0].placed.mode)

    # What the phases share.

    def _ceiling(self) -> int:
        """The highest that a task may end without making the layout worse."""
        return self._layout.headroom if self._layout.left_out else max(self._layout.tops)

    def _take_if_free(self, task: int, position: Position) -> bool:
        mark = len(self._layout.journal)
        evicted = self._layout.put(task, position)
        if evicted:
            self._layout.undo(mark)
        return not evicted

    def _send_home_where_free(self, stop: Stop) -> None:
        """Undo each change that nothing depends on, the dearest first, without raising the span."""
        layout = self._layout
        ceiling = self._ceiling()
        while True:
            away = sorted(layout.away, key=lambda task: (-self._problem.cost[task], task))
            for task in away:
                if stop():
                    return
                if layout.home_top[task] <= ceiling:
                    self._take_if_free(task, self._problem.homes[task])
            if len(layout.away) == len(away):
                return

    def _record(self) -> bool:
        """Keep a copy of the layout if it is allowed and the best so far, and say whether it was."""
        layout = self._layout
        if any(self._problem.must_carry(task) for task in layout.left_out):
            return False
        mark = len(layout.journal)
        self._lift_orphans()
        score = Score(layout.lost, 0 if layout.lost else max(layout.tops), layout.cost)
        before = self.score
        is_better = layout.cost <= self._problem.most_cost and (before is None or score < before)
        is_better = is_better and self._keeps_to_outages()
        if is_better:
            if self._most_outages is not None and self._has_plan:
                self._earlier_best.append(self._best)
            self._best = list(layout.positions)
            self.score = score
            if not score.lost and (before is None or before.lost or score.makespan < before.makespan):
                self._on_better(score.makespan)
        layout.undo(mark)
        return is_better

    def _keeps_to_outages(self) -> bool:
        """Whether few enough valid tasks are left out, or wait for one another in cycles."""
        if self._most_outages is None:
            return True
        dropped = self._layout.left_out & self._problem.valid
        return len(dropped) + len(feedback_set(self._waits(), exact=False)) <= self._most_outages

    def _shun_old_slots(self, wanted: bool) -> None:
        """A task that lands clear of all old slots waits for nobody, so it needs no outage."""
        chains = self._chains
        homes = sum(self._layout.home_bits[task] for task in self._problem.valid) if wanted else 0
        chains.shunned = homes
        chains.shunned_price = (
            chains.random.choice(PHASES.shunned_prices) if wanted else EJECTION.own_home_price
        )

    def _lift_orphans(self) -> None:
        """A backup goes with its working task. A valid one may stay, but only where it shares no slots."""
        layout = self._layout
        backups = self._problem.backups
        absent = sorted(layout.left_out & backups.keys())
        for working in absent:
            for backup in backups.get(working, ()):
                position = layout.positions[backup]
                if not position:
                    continue
                if not self._problem.must_carry(backup) or layout.overlapping(backup, position):
                    layout.move(backup, ())
                    absent.append(backup)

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

    # The phases.

    def improve(self, budget: Budget) -> None:
        """Carry more, then lower the span, then `tidy`."""
        main = budget.share(PHASES.main_share)
        self._cut_down_offer(main.share(PHASES.offer_share))
        if not self.complete and self.may_fit_all:
            self._fit_all(main.share(PHASES.fit_all_share) if self._allow_blocked else budget)
        if not self.complete and self._allow_blocked:
            self._fill(main)
        if self.complete:
            self._shorten(main)
        self.tidy(budget)

    def tidy(self, budget: Budget) -> None:
        """Look for fewer changes and outages, at no greater span and with no less carried."""
        if self._has_plan:
            self._change_less(self._best, budget.share(PHASES.fewer_changes_share))
            self._avoid_outages(budget)

    def _cut_down_offer(self, budget: Budget) -> None:
        """A shorter plan with too many changes may come within the limit."""
        if self._offered is None or self._problem.limit is None or budget.expired():
            return
        self._layout.restore(self._offered)
        makespan = max(self._layout.tops)
        is_shorter = self.score is None or self.score.lost or makespan < self.score.makespan
        if is_shorter and self._chains.aim(makespan, self._problem.most_cost):
            self._change_less(self._offered, budget)

    def _fit_all(self, budget: Budget) -> None:
        """Start chains from the tasks that first fit left out, until one places them all."""
        layout = self._layout

        def attempt(moves: int) -> bool | None:
            layout.restore(self._fullest_first_fit)
            self._chains.aim(layout.headroom, self._problem.most_cost)
            if self._chains.run(sorted(layout.left_out), moves, budget):
                self._record()
            return None if self.complete else False

        self._retry(attempt, PHASES.long_chain, PHASES.long_chain_growth, budget)

    def _shorten(self, budget: Budget) -> None:
        """Start chains from the tasks that end highest, under a ceiling one slot lower."""
        layout = self._layout

        def attempt(moves: int) -> bool | None:
            assert self.score is not None
            ceiling = self.score.makespan - 1
            if ceiling < self.least_makespan or not self._chains.aim(ceiling, self._problem.most_cost):
                return None
            layout.restore(self._best)
            self._shun_old_slots(self._most_outages is not None)
            waiting = [task for task, top in enumerate(layout.tops) if top > ceiling]
            for task in waiting:
                layout.move(task, ())
            if not self._chains.run(waiting, moves, budget):
                return False
            gained = self._record()
            self._send_home_where_free(budget.expired)
            return self._record() or gained

        self._retry(attempt, PHASES.long_chain, PHASES.long_chain_growth, budget)
        self._shun_old_slots(False)

    def _change_less(self, start: Sequence[Position], budget: Budget) -> None:
        """From this layout, start chains that must end with cheaper changes than they began with."""
        if self._chains.is_spent(budget):
            return
        layout = self._layout
        current = list(start)
        layout.restore(current)
        ceiling = self._ceiling()

        def attempt(moves: int) -> bool | None:
            layout.restore(current)
            if not self._chains.aim(ceiling, layout.cost - 1):
                return None
            if not self._chains.run([], moves, budget):
                return False
            current[:] = layout.positions
            self._record()
            return True

        self._retry(attempt, PHASES.short_chain, PHASES.short_chain_growth, budget)

    def _fill(self, budget: Budget) -> None:
        """Simulated annealing, where a move is the best beginning of the chain that a blocked task starts."""
        layout = self._layout
        chains = self._chains
        problem = self._problem
        layout.restore(self._best or self._fullest_first_fit)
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
                gained |= self._record_if_fuller()
                now = energy()
                if now <= threshold:
                    best_mark = len(layout.journal)
                    threshold = now
            layout.undo(best_mark)
            return None if self.complete else gained

        self._retry(attempt, FILLING.chain, 1, budget)

    def _record_if_fuller(self) -> bool:
        """Record a layout that carries no less than the best, and say whether it carries more."""
        if self.score is None:
            return self._record()
        lost_before = self.score.lost
        return self._layout.lost <= lost_before and self._record() and self._layout.lost < lost_before

    def _waits(self) -> dict[int, set[int]]:
        """For each valid task that moves, those whose homes it lands on, and so must wait for."""
        layout = self._layout
        moved = [task for task in sorted(layout.away & self._problem.valid) if layout.positions[task]]
        homes = sum(layout.home_bits[task] for task in moved)
        return {task: layout.touched(task, layout.positions[task], homes) for task in moved}

    def _avoid_outages(self, budget: Budget) -> None:
        """Moves that wait for one another in a cycle take an outage, so try them clear of all old slots."""
        layout = self._layout
        chains = self._chains
        if chains.is_spent(budget):
            return
        layout.restore(self._best)
        ceiling = self._ceiling()
        waits = self._waits()
        outages = feedback_set(waits, exact=False, stop=budget.expired)

        def attempt(moves: int) -> bool | None:
            nonlocal waits, outages
            if not outages:
                return None
            layout.restore(self._best)
            chains.aim(ceiling, layout.cost)
            self._shun_old_slots(True)
            suffering = chains.random.choice(outages)
            task = chains.random.choice([suffering, *sorted(waits[suffering] & waits.keys())])
            layout.move(task, ())
            if not chains.run([task], moves, budget) or layout.positions == self._best:
                return False

            new_waits = self._waits()
            new_outages = feedback_set(new_waits, exact=False, stop=budget.expired)
            gained = self._record() or len(new_outages) < len(outages)
            if gained or len(new_outages) == len(outages):
                self._best = list(layout.positions)
                waits = new_waits
                outages = new_outages
            return gained

        self._retry(attempt, PHASES.short_chain, 1, budget)
        self._shun_old_slots(False)
