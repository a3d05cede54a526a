"""Replanning: the solvers give bounds and a free plan, and a search keeps what it can of the old plan."""

import time
from math import isinf

from attrs import evolve

from slotproof.base.changes import Changes
from slotproof.base.errors import InputError, SolverError
from slotproof.base.results import Progress, Result, Status
from slotproof.jobs.live import limits
from slotproof.jobs.live.listing import with_listing
from slotproof.jobs.live.request import Listener, Request
from slotproof.jobs.live.standing import Standing, standing_of
from slotproof.judge.case import modelled
from slotproof_solvers.live.problem import pose
from slotproof_solvers.live.search import Search
from slotproof_verify import checker
from slotproof_verify.bounds.link_weights import traffic
from slotproof_verify.certificates import Certificate
from slotproof_verify.model import Instance
from slotproof_verify.plan import Plan
from slotproof_verify.rules.words import listed
from slotproof_verify.scope import narrowed
from slotproof_verify.traffic import with_traffic
from slotproof_verify.unmodelled import distinct
from slotproof_verify.verdict import Verdict

SEARCHING = ("auto", "search")
WITH_LIMIT = (*SEARCHING, "first-fit")
# The shares of the time left for solving freely: with no limit, with one that lets much move, and else.
SHARE_WITHOUT_LIMIT, SHARE_FOR_MANY, SHARE_FOR_FEW, MANY = 0.7, 0.4, 0.15, 1 / 3
SHARE_FOR_PINNED, SHARE_FOR_CARRIED_BOUND = 0.3, 0.05
# Checking the plan and ordering its steps come after the search, and within the time limit.
FINISH_SECONDS, FINISH_SECONDS_PER_HOP, LEAST_SECONDS = 0.1, 5e-5, 0.01
MOVES_PER_STEP = 100
"""A step of the search prices every position of a lightpath, which is the work of many moves of a kernel."""


def replanned(instance: Instance, start: Plan, request: Request) -> Result:
    if request.limit is not None and request.options.method not in WITH_LIMIT:
        cause = f"method {request.options.method} cannot keep lightpaths in place"
        raise InputError(cause, f"With --max-changes, use one of: {', '.join(WITH_LIMIT)}.")
    return _Replanning(instance, _in_known_bands(instance, start, request.limit), request).run()


def _in_known_bands(instance: Instance, plan: Plan, limit: int | None) -> Plan:
    bands = {path.band for path in plan.lightpaths}
    if instance.bands or None not in bands or len(bands) == 1:
        return plan
    if limit is not None:
        cause = "some old lightpaths name a band and others none, so it is not known which meet"
        raise InputError(cause, "Name one for each, or list the bands in the instance.")
    return evolve(plan, lightpaths=[evolve(path, band=None) for path in plan.lightpaths])


class _Replanning:
    """`held` is the `given` instance with what the old plan's rows add. `scoped` has any kept routes too."""

    def __init__(self, given: Instance, start: Plan, request: Request) -> None:
        self.given, self.start, self.request = given, start, request
        self.held = given
        self.fields = distinct(f for f in (*given.unmodelled, *start.unmodelled) if f.narrows or f.widens)
        self.standing = standing_of(self.held, start, request.faults)
        self._refuse_doubt(self.standing)
        self.scoped = narrowed(self.held, start, keep_routes=request.options.keep_routes, carried_only=False)
        named = () if given.bands else dict.fromkeys(path.band for path in start.lightpaths)
        self.bands = list(named) or [None]
        valid = self.standing.valid
        self.changes = Changes(limit=request.limit, valid=sum(map(len, valid.values())))
        problem = pose(self.scoped, self.standing.sound, valid, request.limit, self.bands, traffic(self.held))
        hops = sum(3 + len(task.modes[0].path) for task in problem.workload.tasks if task.modes)
        budget = request.options.budget
        reserve = min(FINISH_SECONDS + FINISH_SECONDS_PER_HOP * hops, budget.seconds_left / 3)
        moves = None if budget.moves is None else -(-budget.moves // MOVES_PER_STEP)
        self.budget = evolve(budget, deadline=budget.deadline - reserve, moves=moves)
        self.search = Search(
            problem, int(request.options.seed), request.options.allow_blocked, self._on_better
        )
        self.progress = Progress(None, None, 0)

    def _refuse_doubt(self, standing: Standing) -> None:
        """A lightpath that only seems broken would be moved outside the limit."""
        for field in self.fields if self.request.limit is not None else ():
            for label, cause in standing.causes.items():
                if cause.partition(":")[0] in field.excuses and (not field.demands or label in field.demands):
                    doubt = f"it is not known whether the lightpath of {label} is valid: {field}"
                    raise InputError(doubt, f"Give --ignore {field.name} to have it repaired.")

    def run(self) -> Result:
        request, search = self.request, self.search
        if request.limit is not None:
            search.first_fit(self.budget.share(0.1))
        free = self._solve_freely()
        if request.limit is None:
            search.first_fit(self.budget.share(0.2))
        else:
            self._bound_within(request.limit)
        search.may_fit_all = not self.changes.infeasible and (
            free.infeasibility is None or len(self.bands) > 1
        )
        bounds = [self.changes.lower_bound or 0, self._bound_for_all(free)]
        search.lower = max(bounds) + self.held.guard
        budget = (
            self.budget.share(1 - SHARE_FOR_CARRIED_BOUND) if request.options.allow_blocked else self.budget
        )
        if request.options.method in SEARCHING:
            search.improve(budget)
        elif request.limit is None:
            search.tidy(budget)
        return self._result(free, search.plan)

    def _seconds(self, share: float) -> float | None:
        return None if isinf(self.budget.deadline) else max(LEAST_SECONDS, share * self.budget.seconds_left)

    def _solve(self, instance: Instance, share: float, on_progress: Listener | None = None) -> Result:
        whole = (paths for paths in self.standing.valid.values() if len(paths) == 1 and len(self.bands) == 1)
        hint = Plan([path for [path] in whole], unmodelled=self.fields)
        result = self.request.solved(instance, hint, self._seconds(share), on_progress)
        if result.plan is not None:
            self.search.offer(result.plan, self.budget)
        return result

    def _solve_freely(self) -> Result:
        limit = self.request.limit
        if limit is None:
            return self._solve(
                self.scoped, SHARE_WITHOUT_LIMIT, lambda at: self._report(at.span, at.lower_bound)
            )
        share = SHARE_FOR_MANY if limit >= MANY * self.changes.valid else SHARE_FOR_FEW
        return self._solve(self.scoped, share, lambda at: self._report(None, at.lower_bound))

    def _bound_within(self, limit: int) -> None:
        self.changes = evolve(self.changes, scope=limits.scope_of(limit, self.request.options.keep_routes))
        if any(field.widens for field in self.fields):
            return
        self.changes = limits.raised_to(
            self.changes, limits.staying_top(self.standing, limit), limits.STAYING
        )
        least = max(self.changes.lower_bound or 0, self.progress.lower_bound or 0) + self.held.guard
        settled = (
            self.search.complete and self.search.score is not None and self.search.score.makespan <= least
        )
        if limit == 0 and len(self.bands) == 1 and not settled and not self.budget.expired():
            pinned = limits.pinned(self.scoped, self.standing)
            self.changes = limits.with_pinned_bound(
                self.changes, pinned, self._solve(pinned, SHARE_FOR_PINNED)
            )

    def _bound_for_all(self, free: Result) -> int:
        certificate = free.certificate
        return 0 if certificate is None or certificate.scope or len(self.bands) > 1 else certificate.bound

    def _on_better(self, makespan: int) -> None:
        self._report(makespan - self.held.guard, None)

    def _report(self, span: int | None, lower_bound: int | None) -> None:
        known = self.progress
        span = min(filter(None, (span, known.span)), default=None)
        lower_bound = max(filter(None, (lower_bound, known.lower_bound)), default=None)
        if (span, lower_bound if len(self.bands) == 1 else None) != (known.span, known.lower_bound):
            lower_bound = lower_bound if len(self.bands) == 1 else None
            self.progress = Progress(span, lower_bound, time.monotonic() - self.request.options.began)
            if self.request.options.on_progress is not None:
                self.request.options.on_progress(self.progress)

    def _result(self, free: Result, plan: Plan | None) -> Result:
        request, notes = self.request, [*free.notes]
        infeasibility = self._for_given(free.infeasibility)
        certificate, verdict = infeasibility or self._for_given(free.certificate), None
        status: Status = "infeasible" if infeasibility or self.changes.infeasible else "undecided"
        if plan is not None:
            plan, verdict = self._checked(plan, free)
            certificate, status = plan.certificate, "undecided"
            if verdict.valid:
                status = "partial" if plan.blocked else "optimal" if verdict.optimal else "feasible"
            self.changes, on_order = with_listing(
                self.changes, self.standing, plan, request.options.budget.deadline
            )
            notes += on_order
            self._judge_within(verdict)
        if extra := [demand.id for demand in self.held.demands[len(self.given.demands) :]]:
            notes.append(
                f"only the old plan's rows ask for {listed(extra)}; write a table to keep those rows"
            )
        guaranteed = free.guarantee and request.limit is None and self.search.complete
        own_routes = ", only for the plan's own routes" * request.options.keep_routes
        return Result(
            status=status,
            plan=plan,
            verdict=verdict,
            certificate=certificate,
            infeasibility=infeasibility,
            method=free.method,
            guarantee=f"{free.guarantee}{own_routes}" if guaranteed else None,
            notes=tuple(notes),
            seconds=time.monotonic() - request.options.began,
            interrupted=request.options.budget.stop.is_set(),
            undecided=tuple(str(f) for f in self.fields if f.widens)
            if verdict is None
            else verdict.undecided,
            changes=self.changes,
        )

    def _for_given(self, certificate: Certificate | None) -> Certificate | None:
        """A bound of the scoped instance, as far as it says anything of the one that the user has."""
        if certificate is None or certificate.scope or len(self.bands) > 1:
            return None
        certificate = evolve(certificate, keep_routes=self.request.options.keep_routes)
        if self.held is not self.given and not checker.check_certificate(self.given, certificate, self.start):
            return None
        return certificate

    def _certificate(self, plan: Plan, free: Result) -> Certificate | None:
        if not plan.blocked:
            return self._for_given(free.certificate)
        if free.certificate is None or len(self.bands) > 1:
            return None
        certificate = free.certificate
        if free.plan is None or free.plan.blocked != plan.blocked:
            certificate = self.request.bound(self.scoped, plan, self._seconds(1))
        return evolve(certificate, keep_routes=self.request.options.keep_routes)

    def _checked(self, plan: Plan, free: Result) -> tuple[Plan, Verdict]:
        """The stored certificates are for the given instance, whatever may move."""
        most_carried = None
        if free.plan and self.scoped is self.given and len(self.bands) == 1:
            most_carried = free.plan.most_carried
        certificate = self._certificate(plan, free)
        plan = evolve(plan, certificate=certificate, most_carried=most_carried, unmodelled=self.fields)
        verdict = self._judged(plan)
        if verdict.bound is not None and not verdict.bound.accepted:
            verdict = self._judged(plan := evolve(plan, certificate=None))
        in_model = self._judged_in_model(plan) if verdict.in_doubt or self.fields else verdict
        if in_model.violations or in_model.failed_gates:
            reasons = [violation.message for violation in in_model.violations[:3]] or in_model.failed_gates
            raise SolverError(f"the checker refused the changed plan: {'; '.join(reasons)}")
        return plan, verdict

    def _judged(self, plan: Plan) -> Verdict:
        scope = {
            "allow_blocked": self.request.options.allow_blocked,
            "keep_routes": self.request.options.keep_routes,
        }
        verdict = checker.check(self.held, plan, **scope)
        return with_traffic(verdict, self.given, plan) if self.request.options.allow_blocked else verdict

    def _judged_in_model(self, plan: Plan) -> Verdict:
        bare = Plan(plan.lightpaths, plan.blocked)
        return checker.check(modelled(self.held), bare, allow_blocked=self.request.options.allow_blocked)

    def _judge_within(self, verdict: Verdict) -> None:
        """Spans are compared only among plans that carry every demand."""
        changes = self.changes
        if verdict.blocked and not changes.infeasible:
            changes = evolve(changes, lower_bound=None, bound_kind=None, certificate=None, pinned=None)
        elif changes.limit is not None and not verdict.blocked:
            kind = verdict.bound.certificate.kind if verdict.bound else None
            changes = limits.raised_to(changes, verdict.lower_bound, kind)
            changes = evolve(changes, optimal=verdict.valid and verdict.span == changes.lower_bound)
        self.changes = changes
