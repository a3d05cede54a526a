"""The stages of replanning: the usual solvers give bounds and a free plan, and the live search does the rest.

A *free* plan or bound is one made without regard to the limit on changes.
"""

import time
from collections.abc import Callable
from math import ceil
from typing import NamedTuple

from attrs import evolve

from slotproof.base.errors import SolverError
from slotproof.base.results import Progress, Result, Status
from slotproof.jobs.live.ordering import Order, ordered
from slotproof.jobs.live.params import REPLAN
from slotproof.jobs.searching import Listener, SearchOptions, find_bound, find_plan
from slotproof.judge.case import modelled
from slotproof.judge.verdicts import plain_verdict
from slotproof_solvers.job import Budget
from slotproof_solvers.live.problem import live_problem
from slotproof_solvers.live.search import LiveSearch
from slotproof_solvers.view.routes import to_workload
from slotproof_solvers.view.scheduling import Workload
from slotproof_verify.bounds.link_weights import traffic
from slotproof_verify.certificates import Certificate
from slotproof_verify.live import limits
from slotproof_verify.live.changes import no_changes, with_differences
from slotproof_verify.live.old_plan import OldPlan, by_demand
from slotproof_verify.model import Instance
from slotproof_verify.plan import Plan
from slotproof_verify.scope import narrowed
from slotproof_verify.traffic import with_traffic
from slotproof_verify.unmodelled import Unmodelled
from slotproof_verify.verdict import Verdict

SEARCHING = ("auto", "search")


class _Free(NamedTuple):
    """What was found without regard to the limit. The fields are those of a `Result`."""

    method: str
    plan: Plan | None = None
    certificate: Certificate | None = None
    infeasibility: Certificate | None = None
    guarantee: str | None = None
    notes: tuple[str, ...] = ()


class Replanning:
    """One run of `solve --from`.

    Args:
        instance: The network and the demands as they are today.
        start: The old plan.
        judge_old: Gives the checker's judgement of it, afresh for each order of steps that is tried.
        doubts: What the files say that the model cannot hold, and that narrows or widens what is allowed.
        options: The budget, the method and the scope.
        limit: The most valid lightpaths that may change, or None for any number.
    """

    def __init__(
        self,
        instance: Instance,
        start: Plan,
        judge_old: Callable[[], OldPlan],
        doubts: tuple[Unmodelled, ...],
        options: SearchOptions,
        limit: int | None,
    ) -> None:
        self._instance = instance
        self._old = old = judge_old()
        self._judge_old = judge_old
        self._is_unlimited = limit is None and options.max_outages is None
        self._doubts = doubts
        self._options = options
        self._limit = limit
        self._changes = no_changes(old, limit)
        self._progress = Progress(None, None, 0)
        self._scoped = narrowed(instance, start, keep_routes=options.keep_routes, carried_only=False)

        # The other solvers, and all certificates, know one spectrum only.
        unplaced_bands = [] if instance.bands else list(dict.fromkeys(path.band for path in start.lightpaths))
        bands = unplaced_bands or [None]
        self._one_spectrum = len(bands) == 1

        workload = to_workload(modelled(self._scoped), routes_from=start)
        problem = live_problem(workload, old.sound, old.valid, limit, bands, traffic(instance))
        self._workload = problem.workload
        self._search = LiveSearch(
            problem, int(options.seed), options.allow_blocked, self._on_better, options.max_outages
        )

        # Checking the plan, ordering its steps and writing it come after the search, within the time limit.
        budget = options.budget
        self._check_seconds = _seconds_to_check(workload)
        may_change = len(old.valid) if limit is None else min(limit, len(old.valid))
        steps_per_demand = 1 - (len(old.valid) - may_change) / len(instance.demands)
        finishing = self._check_seconds * (1 + REPLAN.step_factor * steps_per_demand)
        kept_back = min(REPLAN.finish_seconds + finishing, REPLAN.most_kept_back * budget.seconds_left)
        moves = None if budget.moves is None else ceil(budget.moves / REPLAN.moves_per_step)
        self._budget = evolve(budget, deadline=budget.deadline - kept_back, moves=moves)

    def run(self) -> Result:
        """Search, and return what the checker accepts."""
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
        return self._result(free)

    # The usual solvers.

    def _stage(self, share: float, on_progress: Listener | None = None) -> SearchOptions:
        """The options for a run of the usual solvers, on an instance whose routes are narrowed already."""
        stage = self._budget.share(share)
        return evolve(
            self._options,
            budget=Budget(stage.deadline, self._options.budget.moves, stage.stop),
            began=time.monotonic(),
            keep_routes=False,
            on_progress=on_progress,
            start_is_valid=True,
        )

    def _hint(self, plan: Plan | None) -> Plan:
        """Those lightpaths of the plan, or else of the valid ones, that the usual solvers can start from."""
        grouped = self._old.valid if plan is None else by_demand(plan.lightpaths)
        lightpaths = [own[0] for own in grouped.values() if len(own) == 1 and self._one_spectrum]
        return Plan(lightpaths, unmodelled=self._doubts)

    def _solve(self, instance: Instance, hint: Plan, options: SearchOptions) -> Result:
        result = find_plan(instance, hint, options)
        if result.plan is not None:
            self._search.offer(result.plan, self._budget)
        return result

    def _solve_freely(self) -> _Free:
        options = self._options
        if options.budget.stop.is_set():
            return _Free(options.method)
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
            return _Free(options.method, certificate=bound)
        result = self._solve(self._scoped, hint, stage)
        return _Free(
            result.method,
            result.plan,
            result.certificate,
            result.infeasibility,
            result.guarantee,
            result.notes,
        )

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

    def _for_all_plans(self, certificate: Certificate | None) -> Certificate | None:
        """A free certificate as one for the user's instance, or None if it is not for all its plans."""
        if certificate is None or certificate.scope or not self._one_spectrum:
            return None
        return evolve(certificate, keep_routes=self._options.keep_routes)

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

    # The result.

    def _result(self, free: _Free) -> Result:
        options = self._options
        notes = list(free.notes)
        infeasibility = self._for_all_plans(free.infeasibility)
        plan, order = self._best_within_limits()
        verdict = None
        if plan is None or order is None:
            if self._search.best.plan is not None:
                notes.append(f"each plan that was found needs more outages than {options.max_outages}")
            certificate = infeasibility or self._for_all_plans(free.certificate)
            status: Status = "infeasible" if infeasibility or self._changes.infeasible else "undecided"
            undecided = tuple(str(field) for field in self._doubts if field.widens)
        else:
            plan, verdict = self._checked(self._with_certificates(plan, free))
            notes += order.notes
            self._changes = limits.with_verdict(order.changes, verdict)
            certificate = plan.certificate
            status = _status(verdict)
            undecided = verdict.undecided

        guarantee = free.guarantee if self._is_unlimited and self._search.best.complete else None
        if guarantee and options.keep_routes:
            guarantee += ", only for the plan's own routes"
        return Result(
            status=status,
            plan=plan,
            verdict=verdict,
            certificate=certificate,
            infeasibility=infeasibility,
            method=free.method,
            guarantee=guarantee,
            notes=tuple(notes),
            seconds=time.monotonic() - options.began,
            interrupted=options.budget.stop.is_set(),
            undecided=undecided,
            changes=self._changes,
        )

    def _with_certificates(self, plan: Plan, free: _Free) -> Plan:
        """What is stored in the plan holds whatever the number of changes."""
        most_carried = None
        if free.plan is not None and self._one_spectrum and not self._options.keep_routes:
            most_carried = free.plan.most_carried
        if plan.blocked:
            certificate = self._bound_on_carried(plan, free)
        else:
            certificate = self._for_all_plans(free.certificate)
        return evolve(plan, certificate=certificate, most_carried=most_carried, unmodelled=self._doubts)

    def _bound_on_carried(self, plan: Plan, free: _Free) -> Certificate | None:
        if free.certificate is None or not plan.lightpaths or not self._one_spectrum:
            return None
        if free.plan is not None and free.plan.blocked == plan.blocked:
            certificate = free.certificate
        elif self._options.budget.stop.is_set():
            return None
        else:
            carried = narrowed(self._scoped, plan, keep_routes=False, carried_only=True)
            stage = evolve(self._stage(1), allow_blocked=False)
            certificate = evolve(find_bound(carried, self._hint(plan), stage), carried_only=True)
        return evolve(certificate, keep_routes=self._options.keep_routes)

    def _checked(self, plan: Plan) -> tuple[Plan, Verdict]:
        """The plan, less a certificate that is not accepted, and its verdict."""
        verdict = self._judged(plan)
        if verdict.bound is not None and not verdict.bound.accepted:
            plan = evolve(plan, certificate=None)
            verdict = self._judged(plan)
        in_model = verdict
        if verdict.in_doubt or self._doubts:
            # A doubt may hide a violation, which would still be the search's fault.
            bare = Plan(plan.lightpaths, plan.blocked)
            in_model = plain_verdict(
                modelled(self._instance), bare, allow_blocked=self._options.allow_blocked
            )
        reasons = [violation.message for violation in in_model.violations[:3]] or in_model.failed_gates
        if reasons:
            raise SolverError(f"the checker refused the changed plan: {'; '.join(reasons)}")
        return plan, verdict

    def _judged(self, plan: Plan) -> Verdict:
        options = self._options
        verdict = plain_verdict(
            self._instance, plan, allow_blocked=options.allow_blocked, keep_routes=options.keep_routes
        )
        return with_traffic(verdict, self._instance, plan) if options.allow_blocked else verdict

    def _best_within_limits(self) -> tuple[Plan, Order] | tuple[None, None]:
        """The best plan whose steps keep to the limit on outages, which the search can only estimate."""
        most = self._options.max_outages
        for number, plan in enumerate(self._search.best.plans_from_best()):
            order = self._ordered(plan, self._judge_old() if number else self._old)
            if most is None or len(order.changes.outages) <= most:
                return plan, order
        return None, None

    def _ordered(self, plan: Plan, old: OldPlan) -> Order:
        """Have the changes counted, and find steps for them."""
        changes = with_differences(self._changes, old, plan)
        if not changes.within_limit:
            cause = f"the plan changes {changes.count} valid lightpaths, where the limit is {changes.limit}"
            raise SolverError(cause)
        seconds = max(REPLAN.least_ordering_seconds, self._options.budget.seconds_left - self._check_seconds)
        return ordered(changes, old, plan, seconds)


def _seconds_to_check(workload: Workload) -> float:
    """An estimate of the time that it takes to build, check and write a plan."""
    hops = sum(REPLAN.hops_per_lightpath + len(task.modes[0].path) for task in workload.tasks if task.modes)
    is_slow = workload.constraints.lifetimes or workload.constraints.shared
    return hops * REPLAN.seconds_per_hop * (REPLAN.slow_check_factor if is_slow else 1)


def _status(verdict: Verdict) -> Status:
    if not verdict.valid:
        return "undecided"
    if verdict.blocked:
        return "partial"
    return "optimal" if verdict.optimal else "feasible"
