"""The search for one goal: passes of first fit, and then the compiled search where it can be had."""

from collections.abc import Callable
from functools import cached_property

from slotproof_solvers.job import Budget, Job
from slotproof_solvers.priorities.params import STAGES
from slotproof_solvers.search.way_fit import WayFit
from slotproof_solvers.search.way_passes import WayPasses
from slotproof_solvers.view.goals import Advice, Goal
from slotproof_solvers.view.way_pricing import Pricer

IsDone = Callable[[], bool]


class GoalSearch:
    def __init__(self, job: Job, goal: Goal, unpriced: Pricer, advice: Advice) -> None:
        self.job = job
        self.goal = goal
        self.unpriced = unpriced
        self.advice = advice
        self._passes_made = 0

    @cached_property
    def _passes(self) -> WayPasses:
        return WayPasses(self.job, self.goal, self.unpriced, self.advice)

    def first_passes(self, budget: Budget, is_done: IsDone) -> None:
        while self._passes_made < STAGES.first_passes and self._may_go_on(budget, is_done):
            self._passes_made += 1
            self._passes.one_pass(budget)

    def run(self, budget: Budget, is_done: IsDone, *, briefly: bool = False) -> None:
        self.first_passes(budget, is_done)
        while (
            not briefly
            and self._may_go_on(budget, is_done)
            and self._passes.fruitless < STAGES.fruitless_passes
        ):
            self._passes.one_pass(budget)

    def polish(self, budget: Budget) -> None:
        assert self.job.layout is not None
        fit = WayFit(self.job, self.unpriced, self.goal.ceiling, self.job.layout)
        fit.improve(budget.expired)
        self.job.offer_layout(fit.layout)

    def _may_go_on(self, budget: Budget, is_done: IsDone) -> bool:
        has_moves = budget.moves is None or self.job.moves_made < budget.moves
        return has_moves and not budget.expired() and not self.job.budget.expired() and not is_done()
