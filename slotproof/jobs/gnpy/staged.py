"""Solving GNPy's services: the bound comes from the model, and the plan may need further stages."""

import time
from collections.abc import Callable

from attrs import evolve

from slotproof.base.results import Result, Status
from slotproof.formats.gnpy.carried import Carried
from slotproof.formats.gnpy.services import services_of
from slotproof.jobs.gnpy.stages import Stages
from slotproof.jobs.rejudging import rejudged
from slotproof.jobs.searching import SearchOptions, find_plan
from slotproof.judge.case import Case
from slotproof.judge.gnpy.demands import left_out, orders_in, settled_anew
from slotproof.judge.gnpy.wishes import has_wishes
from slotproof.judge.verdicts import plain_verdict
from slotproof_verify.model import Instance
from slotproof_verify.plan import Plan
from slotproof_verify.rules.words import listed

FIRST_SHARE = 0.4
"""The share of the time for solving the model itself, where further stages may follow."""
_LEAST_SECONDS = 0.05
_ON_ANY_NETWORK = ("auto", "search", "first-fit")

ModelSolver = Callable[[Instance, Plan | None, SearchOptions], Result]


def in_stages(
    instance: Instance, start: Plan | None, options: SearchOptions, solve: ModelSolver, *, limited: bool
) -> Result:
    """A plan that GNPy carries, with the model's bound.

    Args:
        instance: GNPy's services, settled.
        start: The plan to start from, if any.
        options: The budget and the method for all the stages.
        solve: What solves the model itself.
        limited: Whether changes to `start` are limited. Only the model's own plan keeps to such a limit.
    """
    services = services_of(instance)
    assert services is not None
    assert services.settlement is not None
    settlement, terms, orders = services.settlement, services.terms(instance), orders_in(instance)
    takes_stages = bool(left_out(instance)) or has_wishes(terms, orders)
    first = solve(instance, start, _with_share(options, FIRST_SHARE if takes_stages else 1))
    if first.plan is None:
        return first
    results = [first]

    def stage(part: Instance, share: float) -> Plan | None:
        method = options.method if options.method in _ON_ANY_NETWORK else "auto"
        if any(result.interrupted for result in results):
            method, share = "first-fit", 0
        own = evolve(_with_share(options, share), method=method, keep_routes=False, on_progress=None)
        results.append(find_plan(part, None, own))
        return results[-1].plan

    def carried(plan: Plan) -> Carried:
        return services.carried(instance, plan, settlement.modes)

    plans = [first.plan]
    if start is not None and not plain_verdict(instance, start, allow_blocked=True).violations:
        plans.append(start)
    plan = Stages(terms, orders, settlement.unlit, carried, stage).best(
        plans, keep_routes=options.keep_routes
    )
    interrupted = any(result.interrupted for result in results)
    result = evolve(first, seconds=time.monotonic() - options.began, interrupted=interrupted)
    if plan is None or plan.lightpaths != first.plan.lightpaths:
        # The guarantee and the list of changes are those of the first plan, and so is the limit on them.
        result = evolve(result, guarantee=None, changes=None)
        plan = None if limited else plan
    if plan is None:
        note = f"no plan was found that also keeps what the model leaves out: {listed(left_out(instance))}"
        status: Status = "infeasible" if first.infeasibility else "undecided"
        return evolve(result, status=status, plan=None, verdict=None, notes=(*first.notes, note))
    plan = evolve(plan, certificate=first.certificate, unmodelled=first.plan.unmodelled)
    result = evolve(result, status="partial" if plan.blocked else "feasible")
    return rejudged(result, Case(settled_anew(instance, plan), plan), keep_routes=options.keep_routes)


def _with_share(options: SearchOptions, share: float) -> SearchOptions:
    budget = options.budget
    if budget.seconds_left == float("inf"):
        return evolve(options, budget=evolve(budget))
    seconds = max(share * budget.seconds_left, _LEAST_SECONDS)
    return evolve(options, budget=evolve(budget, deadline=time.monotonic() + seconds))
