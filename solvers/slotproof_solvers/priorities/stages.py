"""The work on ways: first plans, then carrying everything or the most, then one stage for each objective."""

import time
from contextlib import suppress
from math import inf

from attrs import evolve

from slotproof_solvers.job import Budget, Job, NotCoveredError
from slotproof_solvers.priorities import bounding, exactly, undivided
from slotproof_solvers.priorities.params import STAGES
from slotproof_solvers.priorities.searching import GoalSearch
from slotproof_solvers.search.way_fit import ORDERS, WayFit, in_order
from slotproof_solvers.search.way_passes import without_clashes
from slotproof_solvers.view.goals import Advice, Goal, goal_for
from slotproof_solvers.view.layouts import SUMS, sums_of
from slotproof_solvers.view.scheduling import OutOfTimeError
from slotproof_solvers.view.valuation import Valuation, tariff_for
from slotproof_solvers.view.way_pricing import Pricer
from slotproof_solvers.view.ways import Way, legs_of, way_of


class Stages:
    """One run on a job.

    Args:
        job: Any `layout` or schedule that it has is the one to beat.
        on_span: The method for the span of undivided tasks.
        searches: If false, the first plans are all that is wanted, and the time left goes to bounds.

    Attributes:
        unpriced: Finds the ways that are best by the objectives, whatever other tasks hold.
        first_ways: That of each task, or None if none was found.

    Raises:
        NotCoveredError: The demands would take too many carriers.
    """

    def __init__(self, job: Job, on_span: undivided.SpanMethod, *, searches: bool) -> None:
        self.job = job
        self.on_span = on_span
        self.searches = searches
        self.began = time.monotonic()
        self.ways = ways = job.ways
        fewest = sum(
            need // max(f.rate for f in family.formats)
            for need, family in zip(ways.need, ways.family, strict=True)
        )
        if fewest > STAGES.most_carriers:
            cause = f"the demands would take more than {STAGES.most_carriers:,} carriers"
            raise NotCoveredError(cause, "Are their rates in Gb/s?")
        self._set_up = job.budget.at_least(STAGES.first_ways_seconds)
        # The span is kept low by taking few slots, so it stands in as slot-hops until its own stage.
        sums = ["slot-hops" if name in ("span", "blocked") else name for name in job.objectives]
        self.unpriced = Pricer(Valuation(ways, tariff_for(ways, sums)), self._must_give_up)
        self.first_ways: list[Way | None] = []
        self._searches: dict[tuple[str, float], GoalSearch] = {}
        self._settled: set[str] = set()
        if job.layout is None:
            job.adopt_schedule(job)

    def run(self) -> None:
        """Do all the work."""
        job = self.job
        with suppress(OutOfTimeError):
            self._find_first_ways()
            self._first_plans()
            self._quick_bounds()
            if not self.searches:
                self._bound_first(job.budget)
                return
            if not job.carries_all and job.objectives[0] != "blocked":
                self._carry_all(self._share(STAGES.carry_all_share if job.allow_blocked else 1))
            if not job.carries_all and job.allow_blocked:
                self._carry_most(self._share(STAGES.carry_most_share))
            self._minimise_from(0)

    def run_after_span(self) -> None:
        """Do the work for the later objectives, where the job has its schedule of least span."""
        with suppress(OutOfTimeError):
            self._set_up = self.job.budget
            self._find_first_ways()
            bounding.offer_unpriced(self.job, self.job.objectives)
            self._minimise_from(1)

    def bound(self) -> None:
        """Bound the first objective."""
        job = self.job
        bounding.offer_unpriced(job, job.objectives[:1])
        with suppress(OutOfTimeError):
            self._find_first_ways()
            if job.objectives[0] == "span":
                bounding.offer_quick_span(job, self.first_ways)
            self._bound_first(job.budget)

    # The first plans and bounds.

    def _must_give_up(self) -> bool:
        return self._set_up.expired()

    def _find_first_ways(self) -> None:
        job = self.job
        for task in range(len(job.workload.tasks)):
            if self._must_give_up():
                job.notes.append("the time ended before every demand had a route")
                raise OutOfTimeError
            if job.layout is not None and task in job.fixed:
                self.first_ways.append(way_of(job.layout[task]))
            else:
                self.first_ways.append((self.unpriced.way(task) or (0, None))[1])

    def _first_plans(self) -> None:
        """Fit the first ways around any legs that the job starts with, and then afresh in some orders."""
        job, horizon = self.job, self.job.workload.horizon
        advised = without_clashes(self.unpriced, self.first_ways, self._set_up)
        ceiling = inf if horizon is None else horizon
        hurry = self._set_up.share(STAGES.hurry_share if self.searches and job.budget.moves is None else 1)
        must_end = self._set_up.at_least(STAGES.first_ways_seconds)
        if job.layout is not None:
            fit = WayFit(job, self.unpriced, ceiling, job.layout)
            job.offer_layout(fit.fill(in_order(advised, ORDERS[0]), advised, hurry.expired, must_end.expired))
            if job.carries_all and not job.fixed and not self._may_gain_afresh(advised):
                return
        for key in ORDERS:
            fit = WayFit(job, self.unpriced, ceiling)
            job.offer_layout(fit.fill(in_order(advised, key), advised, hurry.expired, must_end.expired))
            if hurry.expired() or (self.searches and len(fit.strayed) > STAGES.few_tasks // 3):
                break

    def _may_gain_afresh(self, advised: list[Way | None]) -> bool:
        return self.job.objectives[0] == "span" or not self._is_as_cheap_as(advised)

    def _is_as_cheap_as(self, ways: list[Way | None]) -> bool:
        """Whether the best layout has no more of any named sum than these ways have."""
        least = sums_of(self.ways, [leg for way in ways for leg in legs_of(way or ())])
        return all(self.job.figures[name] <= least[name] for name in self.job.objectives if name in SUMS)

    def _quick_bounds(self) -> None:
        job = self.job
        if job.fixed:
            return
        if all(self.first_ways) or job.objectives[0] == "blocked":
            bounding.offer_unpriced(job, job.objectives)
        if not job.budget.expired() or job.objectives[0] == "span" or not all(self.first_ways):
            bounding.offer_quick_span(job, self.first_ways)

    def _bound_first(self, budget: Budget) -> None:
        """Spend a budget on the bound of the first objective, and on showing that no plan exists."""
        job, first = self.job, self.job.objectives[0]
        if not job.meets(first) and (first == "blocked" or not job.infeasible):
            search = self._search_for(first, budget)
            if search.advice.overfull and first != "blocked":
                self._search_for("span", budget)
            self._settle(first, budget)

    # Carrying.

    def _carry_all(self, budget: Budget) -> None:
        job = self.job
        if job.infeasible or budget.expired():
            return
        self._settle(job.objectives[0], budget.share(STAGES.settling_share))
        if job.carries_all or job.infeasible or self._settled or not all(self.first_ways):
            return
        search = self._search_for(job.objectives[0], budget)
        if search.advice.overfull or search.goal.name == "span":
            search = self._search_for("span", budget)
        if job.infeasible:
            return
        whole = undivided.may_solve_whole(job)
        search.run(budget, lambda: job.carries_all, briefly=whole)
        if whole and not job.carries_all and not budget.expired():
            share = STAGES.undivided_share if job.workload.is_divided else 1
            undivided.solve_whole(job, self.on_span, self._share(share, budget), any_will_do=True)
            if not job.infeasible:
                search.run(budget, lambda: job.carries_all)

    def _carry_most(self, budget: Budget) -> None:
        job = self.job
        name = "blocked" if job.objectives[0] == "blocked" else "traffic"
        if job.meets(name):
            return
        search = self._search_for(name, budget)
        search.first_passes(budget, lambda: self._is_done(name))
        self._settle(name, budget.share(STAGES.settling_share))
        if (
            name == "traffic"
            and undivided.may_solve_whole(job)
            and not job.workload.is_divided
            and not self._is_done(name)
        ):
            undivided.solve_whole(
                job, self.on_span, self._share(STAGES.undivided_share, budget), any_will_do=True
            )
        search.run(budget, lambda: self._is_done(name))

    # The objectives.

    def _minimise_from(self, place: int) -> None:
        job = self.job
        if not job.carries_all:
            return
        names = [name for name in job.objectives[place:] if name != "blocked"]
        for name in names:
            if name != job.objectives[0] and not job.thorough:
                self._improve_briefly(name)
            elif name == names[-1]:
                self._minimise(name, job.budget)
            else:
                self._minimise(
                    name, self._share(1 - (STAGES.later_share if job.thorough else STAGES.shortening_share))
                )
        if "span" not in job.objectives and len(job.workload.tasks) <= STAGES.few_tasks and not job.fixed:
            self._search_for("span", job.budget)

    def _is_done(self, name: str) -> bool:
        """Whether an objective meets its bound, or what its tasks' first ways have of it."""
        job = self.job
        if job.meets(name) or name in self._settled:
            return True
        sums_only = name in SUMS and "span" not in job.objectives[: job.objectives.index(name)]
        return sums_only and name != job.objectives[0] and self._is_as_cheap_as(self.first_ways)

    def _minimise(self, name: str, budget: Budget) -> None:
        job = self.job

        def is_done() -> bool:
            return self._is_done(name)

        if is_done() or budget.expired():
            return
        search = self._search_for(name, budget)
        search.first_passes(budget, is_done)
        if name == job.objectives[0]:
            self._settle(name, budget.share(STAGES.settling_share))
        if name == "span" and not is_done():
            if name == job.objectives[0] and undivided.may_solve_whole(job):
                undivided.solve_whole(
                    job, self.on_span, self._share(STAGES.undivided_share, budget), any_will_do=False
                )
            elif name != job.objectives[0]:
                undivided.repack(job, self.on_span, self._share(STAGES.repacking_share, budget))
        search.run(budget, is_done)

    def _improve_briefly(self, name: str) -> None:
        """Spend on a later objective a small share of the time that the work has taken so far."""
        job = self.job
        if self._is_done(name):
            return
        budget = job.budget
        if budget.moves is None:
            seconds = STAGES.brief_share * (time.monotonic() - self.began)
            budget = evolve(budget, deadline=min(budget.deadline, time.monotonic() + seconds))
        goal = self._goal(name)
        advice = bounding.no_advice(job, self.first_ways)
        GoalSearch(job, goal, self._pricer_for(goal), advice).polish(budget)

    def _settle(self, name: str, budget: Budget) -> None:
        if name not in self._settled and exactly.settle(self.job, name, budget):
            self._settled.add(name)

    # What the stages share.

    def _goal(self, name: str) -> Goal:
        job = self.job
        after_span = name in job.objectives and "span" in job.objectives[: job.objectives.index(name)]
        return goal_for(self.ways, job.objectives, name, job.makespan if after_span else job.workload.horizon)

    def _pricer_for(self, goal: Goal) -> Pricer:
        if goal.tariff == self.unpriced.valuation.tariff:
            return self.unpriced
        return Pricer(Valuation(self.ways, goal.tariff), self.job.budget.expired)

    def _search_for(self, name: str, budget: Budget) -> GoalSearch:
        """The search for a goal. The first time, its linear program is solved, and its bound is offered."""
        job, goal = self.job, self._goal(name)
        if (key := (name, goal.ceiling)) not in self._searches:
            pricer = self._pricer_for(goal)
            earlier = job.objectives[: job.objectives.index(name)] if name in job.objectives else ()
            is_free = not set(earlier) & {"span", *SUMS}
            share = budget.share(STAGES.program_share if self.searches else 1)
            advice: Advice = bounding.no_advice(job, self.first_ways)
            if (name == "span" and name in job.objectives and not is_free) or (
                name == "span" and name not in job.objectives
            ):
                alone = goal_for(self.ways, (name,), name, job.workload.horizon)
                advice = bounding.advise(
                    job, alone, self._pricer_for(alone), self.first_ways, share, certify=True
                )
                goal = goal if name in job.objectives and job.carries_all else alone
                pricer = self._pricer_for(goal)
            elif is_free or not any(
                job.prices[each].certificate.weights for each in earlier if each in job.prices
            ):
                advice = bounding.advise(job, goal, pricer, self.first_ways, share, certify=is_free)
            self._searches[key] = GoalSearch(job, goal, pricer, advice)
        return self._searches[key]

    def _share(self, fraction: float, budget: Budget | None = None) -> Budget:
        """A budget with this fraction of the time and of the moves that are left."""
        job = self.job
        budget = budget or job.budget
        stage = budget.share(fraction)
        if budget.moves is None:
            return stage
        return evolve(stage, moves=job.moves_made + round(fraction * max(0, budget.moves - job.moves_made)))
