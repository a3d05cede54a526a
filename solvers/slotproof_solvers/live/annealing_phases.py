"""The phases that improve a layout by compiled annealing, which makes some twenty moves for one of a chain.

Each phase goes in rounds. Between two, some tasks get new routes, and arcs get new prices.
"""

from collections.abc import Callable, Iterator, Sequence
from math import ceil
from typing import TYPE_CHECKING

from slotproof_solvers import compiling
from slotproof_solvers.job import Budget
from slotproof_solvers.live.best import Best
from slotproof_solvers.live.ejection import EjectionChains
from slotproof_solvers.live.layout import EVERY_HOLDING, Layout
from slotproof_solvers.live.params import ANNEALING, ROUNDS
from slotproof_solvers.live.problem import Position

if TYPE_CHECKING:
    from slotproof_solvers.live.annealing import Annealing

Aim = tuple[int, int]
"""A ceiling, and the most that the changes may cost."""


class AnnealingPhases:
    """Each phase anneals from a layout, and has `best` record what it reaches. Ask `is_ready` first."""

    def __init__(self, layout: Layout, chains: EjectionChains, best: Best) -> None:
        self._layout = layout
        self._problem = problem = layout.problem
        self._chains = chains
        self._best = best
        may_change = len(problem.valid) if problem.limit is None else problem.limit
        self._without_outages = best.most_outages is not None and best.most_outages < may_change
        self._is_covered = (
            len(layout.positions) >= ROUNDS.fewest_tasks
            and layout.workload.plain
            and layout.workload.routable
            and len(problem.bands) == 1
            and all(len(home) == 1 and not home[0].placed.cores for home in problem.homes.values())
            and layout.dtype is not object
            and layout.meeting(0) == EVERY_HOLDING
        )

    def is_ready(self, budget: Budget) -> bool:
        """Whether the kernel serves and can run. A budget of moves waits for it, so as to be repeatable."""
        if not self._is_covered or self._chains.is_spent(budget) or not compiling.load_numba(budget):
            return False
        from slotproof_solvers.live.annealing import warm_up

        return (compiling.loaded if budget.moves is None else compiling.ready)([warm_up], budget)

    def is_compiling(self, budget: Budget) -> bool:
        """Whether the kernel would serve, but is not there yet."""
        return self._is_covered and not self.is_ready(budget) and compiling.is_compiling()

    def fit_all(self, start: Sequence[Position], budget: Budget) -> None:
        """Place the tasks that this layout leaves out."""
        self._descend(start, (self._layout.headroom, self._problem.most_cost), lambda *_: None, budget)

    def shorten(self, budget: Budget) -> None:
        """Lower the ceiling each time that everything fits."""
        most_cost = self._problem.most_cost

        def lower(makespan: int, cost: int) -> Aim | None:
            return (makespan - 1, most_cost) if makespan > self._best.least_makespan else None

        self._descend_from_best(lower, budget)

    def change_less(self, budget: Budget) -> None:
        """Lower the limit each time that everything fits."""
        self._descend_from_best(lambda makespan, cost: (makespan, cost - 1), budget)

    def fill(self, start: Sequence[Position], budget: Budget) -> None:
        """Carry as much traffic as fits."""
        layout = self._layout
        for annealing, heats in self._rounds(start, budget, for_traffic=True):
            for heat in heats:
                self._run(annealing, (layout.headroom, self._problem.most_cost), heat)
                if annealing.is_done:
                    break
            self._record(annealing.positions(annealing.fullest()), budget)
            if self._best.complete:
                return

    def _descend_from_best(self, next_aim: Callable[[int, int], Aim | None], budget: Budget) -> None:
        score = self._best.score
        assert score is not None
        self._descend(self._best.positions, next_aim(score.makespan, score.cost), next_aim, budget)

    def _descend(
        self,
        start: Sequence[Position],
        aim: Aim | None,
        next_aim: Callable[[int, int], Aim | None],
        budget: Budget,
    ) -> None:
        """Reach one aim after another. `next_aim` is given the makespan and the cost that were reached."""
        if aim is None or not self._chains.aim(*aim):
            return
        for annealing, heats in self._rounds(start, budget, for_traffic=False):
            reached = None
            for heat in heats:
                self._run(annealing, aim, heat)
                if annealing.is_done:
                    reached = annealing.current()
                    aim = next_aim(annealing.makespan, annealing.cost)
                    if aim is None or not self._chains.aim(*aim):
                        self._record(annealing.positions(reached), budget)
                        return
            if reached is not None:
                self._record(annealing.positions(reached), budget)

    def _run(self, annealing: "Annealing", aim: Aim, heat: float) -> None:
        moves = annealing.run(*aim, ROUNDS.moves_per_run, heat)
        self._chains.moves += max(1, ceil(moves / ROUNDS.moves_per_step))

    def _record(self, positions: Sequence[Position], budget: Budget) -> None:
        self._layout.restore(positions)
        self._best.record()
        self._best.send_home_where_free(budget.expired)
        self._best.record()

    def _grow_pools(self, budget: Budget) -> None:
        """Give new routes to random tasks, mostly to those that wait or that lie on a busy arc."""
        layout = self._layout
        busiest = max(layout.load) or 1
        needs = []
        for position in layout.positions:
            load = (
                max(layout.load[arc] for arc in position[0].placed.mode.processors) if position else busiest
            )
            needs.append((load / busiest) ** ANNEALING.load_power)
        for task in self._chains.random.choices(range(len(needs)), needs, k=ROUNDS.new_routes):
            if not budget.expired():
                self._chains.pools.grow(task)

    def _rounds(
        self, start: Sequence[Position], budget: Budget, *, for_traffic: bool
    ) -> Iterator[tuple["Annealing", Iterator[float]]]:
        """Each round, with the heat of each of its runs, until the budget or the patience is spent."""
        from slotproof_solvers.live.annealing import Annealing

        layout, chains = self._layout, self._chains
        tasks = len(layout.positions)
        first_move = last_gain = chains.moves
        seconds = budget.seconds_left
        patience = ROUNDS.patience_per_task * tasks

        def heats(until: int) -> Iterator[float]:
            while chains.moves < until and not chains.is_spent(budget):
                spent = [(chains.moves - last_gain) / patience]
                if budget.moves is not None:
                    spent.append((chains.moves - first_move) / (budget.moves - first_move))
                elif 0 < seconds < float("inf"):
                    spent.append(1 - budget.seconds_left / seconds)
                yield ANNEALING.cooling ** max(spent)

        while not chains.is_spent(budget) and chains.moves - last_gain < patience:
            if budget.seconds_left < ROUNDS.seconds_per_task * tasks:
                return
            layout.restore(start)
            self._grow_pools(budget)
            annealing = Annealing(
                layout,
                chains.pools,
                ANNEALING,
                for_traffic=for_traffic,
                without_outages=self._without_outages,
                seed=chains.random.getrandbits(32),
                budget=budget.share(ROUNDS.routing_share),
            )
            before = self._best.score
            yield annealing, heats(chains.moves + ROUNDS.steps_per_task * tasks)
            if self._best.score != before:
                last_gain = chains.moves
            start = annealing.positions(annealing.current())
