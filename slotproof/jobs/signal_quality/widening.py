"""From a result for the routes that were allowed to one that `check` gives for the services as they are.

Noise only nearly adds up, and a request is offered only some routes. So a bound on those routes says nothing
of all plans that GNPy carries. It becomes a note, and the plan gets a bound that holds whatever the noise.
"""

from collections.abc import Iterator

from attrs import evolve

from slotproof.base.results import Result, status_of
from slotproof.formats.gnpy import merging
from slotproof.formats.gnpy.services import services_of
from slotproof.jobs.searching import SearchOptions, find_claim
from slotproof.jobs.solution import Solution
from slotproof.judge.case import Case, Inputs, case_of
from slotproof.judge.gnpy.demands import orders_in
from slotproof.judge.verdicts import Question, as_read, with_assumptions
from slotproof.report.text import figure
from slotproof_verify.live.changes import Changes
from slotproof_verify.model import Instance
from slotproof_verify.plan import Plan
from slotproof_verify.scope import with_only


def for_all_routes(
    result: Result, inputs: Inputs, options: SearchOptions, scope: str, *, verified: bool
) -> Solution:
    """Judge a result's plan against the whole of the services, with a bound that holds for them.

    Args:
        result: It has a plan, and its bounds hold only for the routes that were allowed.
        inputs: The services as they were read.
        options: The budget for the new bound.
        scope: The allowed routes, in words.
        verified: Whether to run the verified checker too.
    """
    assert result.plan is not None
    plan = evolve(result.plan, certificate=None, prices=(), most_carried=None, unmodelled=())
    question = Question(
        allow_blocked=options.allow_blocked or bool(plan.blocked),
        keep_routes=options.keep_routes,
        minimise=options.minimise,
    )
    case = _bounded(case_of(evolve(inputs, plan=plan)), inputs, question, options)
    assert case.instance is not None
    plain = as_read(case, question)
    verdict = with_assumptions(plain, case, question)
    of_start = [each for each in result.assumptions if each.what not in {a.what for a in verdict.assumptions}]
    verdict = with_assumptions(plain, case, question, of_start) if of_start else verdict
    if verified:
        from slotproof.judge.verified import confirmed

        verdict = confirmed(verdict, case, question)
    notes = [*_bounds_in_words(result, case.plan, scope, keep_routes=options.keep_routes), *result.notes]
    result = evolve(
        result,
        status=status_of(verdict),
        plan=case.plan,
        verdict=verdict,
        certificate=case.plan.certificate,
        infeasibility=None,
        guarantee=None,
        notes=tuple(notes),
        undecided=verdict.undecided,
        changes=_without_bounds(result.changes),
        assumptions=verdict.assumptions,
    )
    return Solution(result, case.instance)


def without_plan(result: Result, instance: Instance) -> Solution:
    """That nothing fits on the routes that were allowed is no proof that GNPy carries no plan."""
    is_ruled_out = result.infeasibility is not None or (result.changes and result.changes.infeasible)
    notes = ["no plan fits on the routes that were allowed; a lower --margin-db allows more"] * bool(
        is_ruled_out
    )
    result = evolve(
        result,
        status="undecided",
        certificate=None,
        infeasibility=None,
        changes=_without_bounds(result.changes),
        notes=(*notes, *result.notes),
    )
    return Solution(result, instance)


def _bounded(case: Case, inputs: Inputs, question: Question, options: SearchOptions) -> Case:
    """The case with a bound on its first objective, if one is found and stands."""
    assert case.given is not None
    if not case.plan.lightpaths or options.budget.stop.is_set():
        return case
    loosest = _in_fastest_modes(case.given)
    kept = {demand.id for demand in loosest.demands}
    plan = evolve(case.plan, lightpaths=[path for path in case.plan.lightpaths if path.demand in kept])
    claim = find_claim(loosest, plan, evolve(options, allow_blocked=question.allow_blocked))
    bounded = case_of(evolve(inputs, plan=case.plan.with_claims([claim])))
    return bounded if claim.bound and all(as_read(bounded, question).replays) else case


def _in_fastest_modes(instance: Instance) -> Instance:
    """The instance with no request wider than its fastest mode needs, which might pass on an untried route.

    A request that was given a slower mode keeps its first label alone, unpinned and at most that wide. One
    with several labels keeps a single channel, since they could be spread in other ways.
    """
    services = services_of(instance)
    assert services is not None
    ordering = services.ordering(instance)
    demands = {demand.id: demand for demand in instance.demands}
    for order in orders_in(instance):
        requests = order.group.requests
        if not (order.group.lightpaths and order.rate and requests[0].mode is None):
            continue
        rates = (ordering.rate(requests[0], mode) or order.rate for mode in services.modes_for(requests))
        fewest = merging.channels(requests, max(rates, default=order.rate))
        if fewest < merging.channels(requests, order.rate):
            first, *others = order.ids
            width = (1 if others else fewest) * requests[0].channel_slots
            demands[first] = evolve(demands[first], width=width, start=None)
            for label in others:
                del demands[label]
    return with_only(instance, list(demands.values()))


def _bounds_in_words(result: Result, plan: Plan, scope: str, *, keep_routes: bool) -> Iterator[str]:
    """With `keep_routes`, a bound names its routes itself."""
    if plan.claims and not keep_routes:
        yield "the lower bound holds for all routes and modes, whatever the noise"
    objective = result.objective
    if objective is not None and objective.bound and objective.name != "blocked" and not keep_routes:
        least = f"no plan has {objective.name} below {figure(objective.bound)}"
        yield f"in these modes and on {scope}, {least} for the requests that are carried"


def _without_bounds(changes: Changes | None) -> Changes | None:
    if changes is None:
        return None
    return Changes(
        limit=changes.limit,
        valid=changes.valid,
        count=changes.count,
        items=changes.items,
        steps=changes.steps,
    )
