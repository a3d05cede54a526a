"""Replanning for the least span: the usual solvers give bounds and a free plan, the live search the rest."""

import time
from math import ceil

from attrs import evolve

from slotproof.base.results import Progress, Result
from slotproof.jobs.live.changing import SEARCHING, Changing, Free
from slotproof.jobs.live.params import REPLAN
from slotproof.jobs.searching import SearchOptions, find_bound, find_plan
from slotproof.judge.case import modelled
from slotproof_solvers.live.problem import live_problem
from slotproof_solvers.live.search import LiveSearch
from slotproof_solvers.view.routes import to_workload
from slotproof_solvers.view.scheduling import Workload
from slotproof_verify.bounds.link_weights import traffic
from slotproof_verify.live import limits
from slotproof_verify.model import Instance
from slotproof_verify.plan import Plan


class Replanning(Changing):
    """One run of `solve --from` for the least span, with the arguments of `Changing`."""

    def _set_up(self) -> None:
        instance, options, old, limit = self._instance, self._options, self._old, self._limit
        self._progress = Progress(None, None, 0)
        workload = to_workload(modelled(self._scoped), routes_from=self._start)
        problem = live_problem(workload, old.sound, old.valid, limit, self._bands, traffic(instance))
        self._workload = problem.workload
        self._search = LiveSearch(
            problem, int(options.seed), options.allow_blocked, self._on_better, options.max_outages
        )
        self._keep_time_back(_seconds_to_check(workload))
        moves = options.budget.moves
        self._budget = evolve(
            self._budget, moves=None if moves is None else ceil(moves / REPLAN.moves_per_step)
        )

    def run(self) -> Result:
        """Search, and return what the checker accepts."""
        self._set_up()
        search = self._search
        search.first_fit(self._budget.share(REPLAN.first_fit_share))
        free = self._solve_freely()
        if self._limit is not None:
            self._bound_within_limit()

        is_ruled_out = self._changes.infeasible or self._for_all_plans(free.infeasibility) is not None
        search.may_fit_all = not is_ruled_out
        certificate = self._for_all_plans(free.certificate)
        least_span = max(self._changes.lower_bound or 0, certificate.bound if certificate else 0)
        search.best.least_makespan = least_span + self._instance.guard

        budget = self._budget
        if self._options.allow_blocked:
            budget = budget.share(1 - REPLAN.carried_bound_share)
        if self._options.method in SEARCHING:
            search.improve(budget)
        elif self._limit is None:
            search.tidy(budget)
        return self._result(free, search.best.plans_from_best(), has_any=search.best.plan is not None)

    # The usual solvers.

    def _solve(self, instance: Instance, hint: Plan, options: SearchOptions) -> Result:
        result = find_plan(instance, hint, options)
        if result.plan is not None:
            self._search.offer(result.plan, self._budget)
        return result

    def _solve_freely(self) -> Free:
        options = self._options
        if options.budget.stop.is_set():
            return Free(options.method)
        demands = len(self._instance.demands)
        # A free plan moves nearly everything, and takes an outage for much of it.
        limits_given = [limit for limit in (self._limit, options.max_outages) if limit is not None]
        is_few = any(limit < REPLAN.many * self._changes.valid for limit in limits_given)
        if self._is_unlimited:
            share = REPLAN.free_share_without_limit
        else:
            share = REPLAN.free_share_for_few if is_few else REPLAN.free_share_for_many
        needed = REPLAN.bound_seconds_per_demand * demands
        if needed > share * self._budget.seconds_left:
            share = min(needed / max(needed, self._budget.seconds_left), REPLAN.most_for_bound)
        stage = evolve(self._stage(share, self._on_free_progress), workload=self._workload)

        complete_plan = self._search.best.plan if self._search.best.complete else None
        hint = self._hint(complete_plan)
        if is_few and demands >= REPLAN.large and complete_plan is not None and not self._doubts:
            bound = find_bound(self._scoped, hint, evolve(stage, allow_blocked=False))
            return Free(options.method, certificate=bound)
        return Free.of(self._solve(self._scoped, hint, stage))

    def _bound_within_limit(self) -> None:
        self._changes = limits.with_scope(self._changes, self._options.keep_routes)
        if any(field.widens for field in self._doubts):
            return
        self._changes = limits.with_staying_bound(self._changes, self._old)
        if self._limit != 0 or not self._one_spectrum:
            return

        least_span = max(self._changes.lower_bound or 0, self._progress.lower_bound or 0)
        score = self._search.best.score
        is_settled = (
            score is not None and not score.lost and score.makespan - self._instance.guard <= least_span
        )
        # A run of the solvers sets up and checks a whole plan, however short its budget is.
        if is_settled or self._budget.share(REPLAN.pinned_share).seconds_left <= self._check_seconds:
            return
        pinned = limits.pinned_instance(self._scoped, self._old)
        result = self._solve(pinned, self._hint(None), self._stage(REPLAN.pinned_share))
        certificate = result.infeasibility or result.certificate
        if certificate is not None:
            self._changes, _ = limits.with_certificate(self._changes, self._scoped, self._old, certificate)

    # Progress.

    def _on_better(self, makespan: int) -> None:
        self._report(makespan - self._instance.guard, None)

    def _on_free_progress(self, progress: Progress) -> None:
        span = progress.span if self._is_unlimited else None
        self._report(span, progress.lower_bound if self._one_spectrum else None)

    def _report(self, span: int | None, lower_bound: int | None) -> None:
        known = self._progress
        span = min(filter(None, (span, known.span)), default=None)
        lower_bound = max(filter(None, (lower_bound, known.lower_bound)), default=None)
        if (span, lower_bound) == (known.span, known.lower_bound):
            return
        self._progress = Progress(span, lower_bound, time.monotonic() - self._options.began)
        if self._options.on_progress is not None:
            self._options.on_progress(self._progress)


def _seconds_to_check(workload: Workload) -> float:
    """An estimate of the time that it takes to build, check and write a plan."""
    hops = sum(REPLAN.hops_per_lightpath + len(task.modes[0].path) for task in workload.tasks if task.modes)
    is_slow = workload.constraints.lifetimes or workload.constraints.shared
    return hops * REPLAN.seconds_per_hop * (REPLAN.slow_check_factor if is_slow else 1)
