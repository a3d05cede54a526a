"""The search for one goal: passes of first fit, and then the compiled search where it can be had."""

from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING

from slotproof_solvers import compiling
from slotproof_solvers.job import Budget, Job
from slotproof_solvers.priorities.params import STAGES
from slotproof_solvers.search.way_fit import WayFit
from slotproof_solvers.search.way_passes import WayPasses
from slotproof_solvers.view.goals import Advice, Goal
from slotproof_solvers.view.way_pricing import Pricer

if TYPE_CHECKING:
    from slotproof_solvers.search.way_search import WaySearch

IsDone = Callable[[], bool]


class GoalSearch:
    """The search for one goal, which can be taken up again. Each step offers the job what it finds.

    Args:
        job: It must have a layout.
        goal: What is minimised.
        unpriced: Finds ways under the goal's tariff alone.
        advice: The ways to try first, and the prices that guide the search.
    """

    def __init__(self, job: Job, goal: Goal, unpriced: Pricer, advice: Advice) -> None:
        self.job = job
        self.goal = goal
        self.unpriced = unpriced
        self.advice = advice
        self._passes_made = 0
        self._compiled: WaySearch | None = None

    def first_passes(self, budget: Budget, is_done: IsDone) -> None:
        """Make the few passes that often close an easy instance before numba would be loaded."""
        if len(self.job.workload.tasks) > STAGES.many_tasks:
            return
        budget = budget.share(STAGES.first_passes_share)
        while self._wants_pass() and self._one_pass(budget, is_done):
            pass

    def _wants_pass(self) -> bool:
        """The compiled search does better from a layout that has all tasks, in ways that leave some room."""
        seeks_room = self.advice.with_spare is not None and not self.job.carries_all and not self.job.fixed
        return self._passes_made < (STAGES.passes_to_fit if seeks_room else STAGES.first_passes)

    def run(self, budget: Budget, is_done: IsDone, *, briefly: bool = False) -> None:
        """Search until `is_done`, until the budget ends, or until the search stalls."""
        self.first_passes(budget, is_done)
        if not self.job.has_moves(budget) or is_done():
            return
        if (search := self._compiled_search(budget, is_done, wait=not briefly)) is not None:
            if len(self.job.workload.tasks) > STAGES.many_tasks and not self._passes_made:
                self._passes_made += 1
                search.starts_afresh = not self.job.fixed and (
                    self.advice.is_sampled or not self.job.carries_all
                )
            search.run(budget, is_done, once=briefly)
            return
        while not briefly and self._one_pass(budget, is_done):
            pass

    def polish(self, budget: Budget) -> None:
        """Give each task of the best layout the best way that fits beside the others."""
        assert self.job.layout is not None
        fit = WayFit(self.job, self.unpriced, self.goal.ceiling, self.job.layout)
        fit.improve(budget.expired)
        self.job.offer_layout(fit.layout)

    @cached_property
    def _passes(self) -> WayPasses:
        return WayPasses(self.job, self.goal, self.unpriced, self.advice)

    def _one_pass(self, budget: Budget, is_done: IsDone) -> bool:
        """Make a pass if that can still help, and say whether it did."""
        # Like the first fit before it, the first pass is made even with no moves to spend.
        may_move = self.job.has_moves(budget) or not (self._passes_made or budget.expired())
        if not may_move or is_done() or self._passes.fruitless >= STAGES.fruitless_passes:
            return False
        self._leave_more_spare(budget)
        self._passes_made += 1
        self._passes.one_pass(budget)
        return True

    def _leave_more_spare(self, budget: Budget) -> None:
        """The program fills links to the brim, which first fit cannot. So it is asked to leave some room."""
        job, with_spare = self.job, self.advice.with_spare
        times, since = divmod(self._passes_made, STAGES.passes_per_advice)
        if (
            with_spare is None
            or job.carries_all
            or since
            or not times
            or times * STAGES.spare_step > STAGES.most_spare
        ):
            return
        advice = with_spare(times * STAGES.spare_step, STAGES.program_share * budget.seconds_left)
        self._passes = WayPasses(job, self.goal, self.unpriced, advice)

    def _compiled_search(self, budget: Budget, is_done: IsDone, *, wait: bool) -> "WaySearch | None":
        """The compiled search, once it is ready. Passes go on while it is being compiled."""
        job = self.job
        if not compiling.load_numba(budget):
            return None
        from slotproof_solvers.search import way_arrays, way_crew, way_search

        if not way_arrays.fits(job.ways, way_crew.top_for(job, self.goal)):
            return None
        warm_ups = [way_search.warm_up]
        if budget.moves is not None:
            # The result must not depend on what is compiled yet.
            compiling.ready(warm_ups, budget)
        elif wait:
            while not compiling.loaded(warm_ups, budget) and self._one_pass(budget, is_done):
                pass
            if not is_done():
                compiling.ready(warm_ups, budget)
        if self._compiled is None and compiling.loaded(warm_ups, budget):
            self._compiled = way_search.WaySearch(job, self.goal, self.advice)
        return self._compiled
