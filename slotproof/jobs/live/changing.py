"""What the two searches behind `solve --from` share.

A *free* plan or bound is one made without regard to the limit on changes.
"""

import time
from collections.abc import Callable, Iterable
from typing import NamedTuple

from attrs import evolve

from slotproof.base.errors import SolverError
from slotproof.base.results import Result, Status, status_of
from slotproof.jobs.live.ordering import Order, ordered
from slotproof.jobs.live.params import REPLAN
from slotproof.jobs.searching import Listener, SearchOptions, find_bound
from slotproof.judge.case import modelled
from slotproof.judge.verdicts import plain_verdict
from slotproof_solvers.job import Budget
from slotproof_verify.certificates import Certificate, Prices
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


class Free(NamedTuple):
    """What was found without regard to the limit. The fields are those of a `Result`."""

    method: str
    plan: Plan | None = None
    certificate: Certificate | None = None
    infeasibility: Certificate | None = None
    guarantee: str | None = None
    notes: tuple[str, ...] = ()

    @classmethod
    def of(cls, result: Result) -> "Free":
        return cls(
            result.method,
            result.plan,
            result.certificate,
            result.infeasibility,
            result.guarantee,
            result.notes,
        )


class Changing:
    """What every run of `solve --from` has: the old plan, the clock, and the way from a plan to a result.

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
        self._start = start
        self._scoped = narrowed(instance, start, keep_routes=options.keep_routes, carried_only=False)

        # The other solvers, and all certificates, know one spectrum only.
        unplaced_bands = [] if instance.bands else list(dict.fromkeys(path.band for path in start.lightpaths))
        self._bands = unplaced_bands or [None]
        self._one_spectrum = len(self._bands) == 1
        self._check_seconds = 0.0
        self._budget = options.budget

    def _keep_time_back(self, check_seconds: float) -> None:
        """Checking the plan, ordering its steps and writing it follow the search, within the time limit."""
        budget, valid = self._options.budget, len(self._old.valid)
        may_change = valid if self._limit is None else min(self._limit, valid)
        steps_per_demand = 1 - (valid - may_change) / len(self._instance.demands)
        finishing = check_seconds * (1 + REPLAN.step_factor * steps_per_demand)
        kept_back = min(REPLAN.finish_seconds + finishing, REPLAN.most_kept_back * budget.seconds_left)
        self._check_seconds = check_seconds
        self._budget = evolve(budget, deadline=budget.deadline - kept_back)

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

    def _for_all_plans(self, certificate: Certificate | None) -> Certificate | None:
        """A free certificate as one for the user's instance, or None if it is not for all its plans."""
        if certificate is None or certificate.scope or not self._one_spectrum:
            return None
        return evolve(certificate, keep_routes=self._options.keep_routes)

    # The result.

    def _result(self, free: Free, from_best: Iterable[Plan], *, has_any: bool) -> Result:
        """Conclude with the first of the plans `from_best` that keeps to the limit on outages."""
        options = self._options
        notes = list(free.notes)
        infeasibility = self._for_all_plans(free.infeasibility)
        plan, order = self._best_within_limits(from_best)
        verdict = None
        if plan is None or order is None:
            if has_any:
                notes.append(f"each plan that was found needs more outages than {options.max_outages}")
            certificate = infeasibility or self._for_all_plans(free.certificate)
            status: Status = "infeasible" if infeasibility or self._changes.infeasible else "undecided"
            undecided = tuple(str(field) for field in self._doubts if field.widens)
        else:
            plan, verdict = self._checked(self._with_certificates(plan, free))
            notes += order.notes
            self._changes = limits.with_verdict(order.changes, verdict)
            certificate = plan.certificate
            status = status_of(verdict)
            undecided = verdict.undecided

        is_complete = plan is not None and not plan.blocked
        guarantee = free.guarantee if self._is_unlimited and is_complete else None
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

    def _with_certificates(self, plan: Plan, free: Free) -> Plan:
        """What is stored in the plan holds whatever the number of changes."""
        most_carried = None
        if free.plan is not None and self._one_spectrum and not self._options.keep_routes:
            most_carried = free.plan.most_carried
        if plan.blocked:
            certificate = self._bound_on_carried(plan, free)
        else:
            certificate = self._for_all_plans(free.certificate)
        prices = self._prices_for(plan, free)
        return evolve(
            plan, certificate=certificate, most_carried=most_carried, prices=prices, unmodelled=self._doubts
        )

    def _prices_for(self, plan: Plan, free: Free) -> list[Prices]:
        """The free plan's bounds on other objectives, as far as they are for the same demands."""
        if free.plan is None or not self._one_spectrum:
            return []
        carries_the_same = set(free.plan.blocked) == set(plan.blocked)
        return [
            evolve(claim, keep_routes=self._options.keep_routes)
            for claim in free.plan.prices
            if carries_the_same or claim.objective == "blocked"
        ]

    def _bound_on_carried(self, plan: Plan, free: Free) -> Certificate | None:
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
        """The plan, less any certificate that is not accepted, and its verdict."""
        verdict = self._judged(plan)
        if not all(verdict.replays):
            accepted = [replay.certificate for replay in verdict.replays if replay]
            plan = evolve(plan, certificate=None, prices=()).with_claims(accepted)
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
            self._instance,
            plan,
            allow_blocked=options.allow_blocked,
            keep_routes=options.keep_routes,
            minimise=options.minimise,
        )
        return with_traffic(verdict, self._instance, plan) if options.allow_blocked else verdict

    def _best_within_limits(self, from_best: Iterable[Plan]) -> tuple[Plan, Order] | tuple[None, None]:
        """The best plan whose steps keep to the limit on outages, which the search can only estimate."""
        most = self._options.max_outages
        for number, plan in enumerate(from_best):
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
