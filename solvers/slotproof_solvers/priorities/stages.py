"""The work on ways: first plans, then carrying everything or the most, then one stage for each objective."""

import time
from collections.abc import Callable
from functools import partial

from attrs import evolve

from slotproof_solvers import compiling
from slotproof_solvers.job import Budget, Job
from slotproof_solvers.priorities import bounding, exactly, undivided
from slotproof_solvers.priorities.first_plans import FirstWays
from slotproof_solvers.priorities.params import STAGES
from slotproof_solvers.priorities.searching import GoalSearch
from slotproof_solvers.view.goals import Goal, goal_for
from slotproof_solvers.view.layouts import SUMS
from slotproof_solvers.view.valuation import Valuation
from slotproof_solvers.view.way_pricing import Pricer


class Stages:
    """One run on a job. Each public method raises `OutOfTimeError` if a pricer finds that the time has ended.

    Args:
        job: Any layout or schedule that it has is the one to beat.
        on_span: The method for the span of undivided tasks.
        first: The tasks' best ways in an empty network.
    """

    def __init__(self, job: Job, on_span: undivided.SpanMethod, first: FirstWays) -> None:
        self.job = job
        self.on_span = on_span
        self.first = first
        self._began = time.monotonic()
        self._searches: dict[Goal, GoalSearch] = {}
        self._settled: set[str] = set()
        self._minimised: set[str] = set()
        self._once_carried: list[Callable[[], None]] = []
        if bounding.is_plan_urgent(job):
            self._once_carried.append(partial(bounding.offer_unpriced, job, job.objectives[:1]))

    def run(self) -> None:
        """Go on from the first plans to the best that the budget allows."""
        job = self.job
        if not self._is_done(job.objectives[0]) and not job.infeasible:
            self._compile_early()
        if not job.carries_all and job.objectives[0] != "blocked":
            self._carry_all(self._share(STAGES.carry_all_share if job.allow_blocked else 1, job.budget))
        if not job.carries_all and job.allow_blocked:
            self._carry_most(self._share(1 if job.fixed else STAGES.carry_most_share, job.budget))
        self.minimise(job.objectives)

    def minimise(self, objectives: tuple[str, ...]) -> None:
        """Minimise the last objectives of the job, or all, if its layout places every task."""
        job = self.job
        if not job.carries_all:
            return
        self._catch_up()
        for name in objectives:
            if name == "blocked" or name in self._minimised:
                continue
            if name == job.objectives[0] or job.thorough:
                self._minimise(name, self._budget_for(name))
            else:
                self._improve_briefly(name)
        if "span" not in job.objectives and len(job.workload.tasks) <= STAGES.few_tasks and not job.fixed:
            self._least_load(job.budget)

    def bound(self) -> None:
        """Spend the budget on the bound of the first objective, and on showing that no plan exists."""
        job, first = self.job, self.job.objectives[0]
        if job.meets(first) or (job.infeasible and first != "blocked"):
            return
        if self._search_for(self._goal(first), job.budget).advice.overfull and first != "blocked":
            self._least_load(job.budget)
        self._settle(first, job.budget)

    # Carrying.

    def _carry_all(self, budget: Budget) -> None:
        job = self.job
        if job.infeasible or budget.expired():
            return
        self._settle(job.objectives[0], budget.share(STAGES.settling_share))
        if job.carries_all or job.infeasible or self._settled or not all(self.first.ways):
            return
        search = self._search_for(self._goal(job.objectives[0]), budget.share(STAGES.program_share))
        if search.advice.overfull:
            search = self._least_load(budget.share(STAGES.program_share))
        if job.infeasible or (job.fixed and max(search.advice.fullness) > 1):
            return
        if undivided.may_solve_whole(job):
            self._carry_all_undivided(search, budget)
        elif search.goal.name == "span":
            search.run(budget, lambda: job.carries_all)
        else:
            self._carry_all_cheaply(search, budget)

    def _carry_all_undivided(self, search: GoalSearch, budget: Budget) -> None:
        """The span method is the better packer, so it takes over if a brief search fails."""
        job = self.job
        search.run(budget, lambda: job.carries_all, briefly=True)
        if not job.carries_all and not budget.expired():
            share = STAGES.undivided_share if job.workload.is_divided else 1
            undivided.solve_whole(job, self.on_span, self._share(share, budget), any_will_do=True)
        if not job.infeasible:
            search.run(budget, lambda: job.carries_all)

    def _carry_all_cheaply(self, search: GoalSearch, budget: Budget) -> None:
        """Search for the first objective. If that is slow to place all tasks, search for a low span."""
        job, name = self.job, search.goal.name
        search.first_passes(budget, partial(self._is_done, name))
        # Among many tasks, there would be no time to begin again.
        patience = self._share(1 if bounding.is_plan_urgent(job) else STAGES.cheap_ways_share, budget)
        search.run(
            self._budget_for(name),
            lambda: self._is_done(name) if job.carries_all else not job.has_moves(patience),
        )
        if job.carries_all:
            self._minimised.add(name)
        elif job.has_moves(budget):
            self._least_load(budget.share(STAGES.program_share)).run(budget, lambda: job.carries_all)

    def _carry_most(self, budget: Budget) -> None:
        job = self.job
        name = "blocked" if job.objectives[0] == "blocked" else "traffic"
        self._settle(name, budget.share(STAGES.settling_share))
        is_done = partial(self._is_done, name)
        if job.meets(name) or (is_done() and job.fixed):
            return
        search = self._search_for(self._goal(name), budget.share(STAGES.program_share))
        search.first_passes(budget, is_done)
        if name == "traffic" and not job.workload.is_divided and not job.fixed and not is_done():
            undivided.solve_whole(job, self.on_span, budget, any_will_do=True)
        search.run(budget, is_done)

    # The objectives.

    def _is_done(self, name: str) -> bool:
        """Whether no search can lower an objective, or the traffic that is left out."""
        job = self.job
        self._catch_up()
        if job.meets(name) or name in self._settled:
            return True
        if name == "span":
            fixed = (each.placed.end for task in job.fixed for each in (job.layout or [])[task])
            return job.makespan is not None and job.makespan <= max(fixed, default=0)
        # The first ways may not be the very best, so for the first objective only the bound is trusted.
        is_minor = name in SUMS and (name != job.objectives[0] or bool(job.fixed))
        return is_minor and "span" not in self._before(name) and self.first.are_matched

    def _catch_up(self) -> None:
        """Offer the bounds that were put off until there was a plan, as far as there is time."""
        job = self.job
        while self._once_carried and job.carries_all and job.budget.seconds_left > STAGES.replay_seconds:
            self._once_carried.pop()()

    def _minimise(self, name: str, budget: Budget) -> None:
        job, is_done = self.job, partial(self._is_done, name)
        is_first = name == job.objectives[0]
        if is_first:
            self._settle(name, budget.share(STAGES.settling_share))
        if job.meets(name) or budget.expired() or (is_done() and not is_first):
            return
        search = self._search_for(self._goal(name), budget.share(STAGES.program_share))
        search.first_passes(budget, is_done)
        if name == "span" and not is_done():
            if not is_first:
                undivided.repack(job, self.on_span, self._share(STAGES.repacking_share, budget))
            elif undivided.may_solve_whole(job):
                share = self._share(STAGES.undivided_share, budget)
                undivided.solve_whole(job, self.on_span, share, any_will_do=False)
        search.run(budget, is_done)

    def _budget_for(self, name: str) -> Budget:
        job = self.job
        is_last = name == [each for each in job.objectives if each != "blocked"][-1]
        left_to_later = STAGES.later_share if job.thorough else STAGES.shortening_share
        return self._share(1 if is_last else 1 - left_to_later, job.budget)

    def _improve_briefly(self, name: str) -> None:
        """Spend on a later objective a small share of the time that the work has taken so far."""
        job, budget = self.job, self.job.budget
        if self._is_done(name):
            return
        if budget.moves is None and len(job.workload.tasks) > STAGES.few_tasks:
            now = time.monotonic()
            budget = evolve(
                budget, deadline=min(budget.deadline, now + STAGES.brief_share * (now - self._began))
            )
        goal = self._goal(name)
        GoalSearch(job, goal, self._pricer_for(goal), bounding.no_advice(job, self.first.ways)).polish(budget)

    def _settle(self, name: str, budget: Budget) -> None:
        if name not in self._settled and exactly.settle(self.job, name, budget):
            self._settled.add(name)

    # What the stages share.

    def _before(self, name: str) -> list[str]:
        """The objectives that bind a later one. Once every task is placed, "blocked" does not."""
        objectives = self.job.objectives
        earlier = objectives[: objectives.index(name)] if name in objectives else ()
        return [each for each in earlier if each != "blocked" and name != "blocked"]

    def _goal(self, name: str) -> Goal:
        job = self.job
        ceiling = job.makespan if "span" in self._before(name) else job.workload.horizon
        return goal_for(job.ways, job.objectives, name, ceiling)

    def _pricer_for(self, goal: Goal) -> Pricer:
        if goal.tariff == self.first.pricer.valuation.tariff:
            return self.first.pricer
        return Pricer(Valuation(self.job.ways, goal.tariff), self.job.budget.expired)

    def _least_load(self, budget: Budget) -> GoalSearch:
        """The search for the least span, whatever the objectives are."""
        job = self.job
        if job.objectives[0] == "span":
            return self._search_for(self._goal("span"), budget)
        return self._search_for(goal_for(job.ways, ("span",), "span", job.workload.horizon), budget)

    def _search_for(self, goal: Goal, budget: Budget) -> GoalSearch:
        """The search for a goal. The first time, the budget goes to its linear program and its bound."""
        if goal in self._searches:
            return self._searches[goal]
        job, pricer = self.job, self._pricer_for(goal)
        earlier = self._before(goal.name)
        if goal.name == "span" and goal.follows_sum:
            advice = self._least_load(budget).advice
        elif goal.name != "span" and any(
            job.prices[n].certificate.weights for n in earlier if n in job.prices
        ):
            # The prices would be the earlier objective's, and would draw the search away from its best.
            advice = bounding.no_advice(job, self.first.ways)
        else:
            advice, offer_bound = bounding.advise(job, goal, pricer, self.first.ways, budget)
            if goal.name in SUMS and not earlier and bounding.is_plan_urgent(job):
                self._once_carried.append(offer_bound)
            elif goal.name == "span" or not earlier:
                offer_bound()
        search = self._searches[goal] = GoalSearch(job, goal, pricer, advice)
        return search

    def _share(self, fraction: float, budget: Budget) -> Budget:
        """A budget with this fraction of the time and of the moves that another has left."""
        stage, made = budget.share(fraction), self.job.moves_made
        if budget.moves is None:
            return stage
        return evolve(stage, moves=made + round(fraction * max(0, budget.moves - made)))

    def _compile_early(self) -> None:
        """While the linear program runs, another core can compile the search."""
        job = self.job
        if job.workers > 1 and len(job.workload.tasks) > STAGES.few_tasks and not job.budget.expired():
            compiling.start_early("annealing", ["slotproof_solvers.search.way_search.warm_up"])
