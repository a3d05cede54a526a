"""From the files of `solve` to its result: which work they call for, and what the result assumes."""

from functools import partial
from typing import NamedTuple

from attrs import evolve

from slotproof.base.interrupt import stop_on_interrupt
from slotproof.base.results import Result
from slotproof.formats.common.reading import Reading, Stated, reading_of
from slotproof.jobs.arguments import needs_a_plan, require_objectives, require_whole
from slotproof.jobs.rejudging import rejudged, with_verdict
from slotproof.jobs.searching import SearchOptions, find_plan, require_demands, scoped_to_plan
from slotproof.judge.case import Case, Inputs, case_of, modelled, settled, within_limits
from slotproof.judge.stated import held_to_rows
from slotproof.judge.verdicts import Question, judge, judge_certificate, plain_replay, with_assumptions
from slotproof_verify import doubts
from slotproof_verify.assumptions import Assumption
from slotproof_verify.certificates import Certificate, LinkWeights
from slotproof_verify.model import Instance
from slotproof_verify.plan import Plan
from slotproof_verify.remarks import require_pairable
from slotproof_verify.rules.words import listed


class Solution(NamedTuple):
    """A result, and the instance that its plan answers, for writing and drawing that plan."""

    result: Result
    instance: Instance


def solution(
    inputs: Inputs, options: SearchOptions, max_changes: int | None, *, verified: bool = False
) -> Solution:
    """Solve the instance of `inputs`, starting from their plan if they have one."""
    if verified:
        from slotproof.judge.verified import require_program

        require_program()  # Before the search, whose plan would else be lost.
    with stop_on_interrupt(options.budget.stop):
        return _solution(inputs, options, max_changes, verified)


def _solution(inputs: Inputs, options: SearchOptions, max_changes: int | None, verified: bool) -> Solution:
    assert inputs.instance is not None
    start = inputs.plan
    require_whole("max_changes", max_changes, 0)
    limits = {"--max-changes": max_changes, "--max-outages": options.max_outages}
    flags = [flag for flag, limit in limits.items() if limit is not None]
    if flags and start is None:
        raise needs_a_plan(flags[0])
    given = require_demands(settled(inputs.instance, start))
    require_objectives(options.minimise, given)
    held = given if start is None else held_to_rows(given, start)
    solve = partial(_in_model, max_changes=max_changes)
    if reading_of(given).format == "gnpy":
        from slotproof.jobs.gnpy.repack import solved_for_gnpy

        result = solved_for_gnpy(held, start, options, solve, limited=bool(flags))
    else:
        result = solve(held, start, options)
    if result.infeasibility is not None and result.plan is None:
        require_pairable(held)
    if start is not None and held is not given:
        result = _for_given(result, given, held, start, options.keep_routes)
    if result.plan is not None:
        case = Case(held, result.plan, given)
        if (kept := within_limits(case)) is not case:
            result = rejudged(result, kept, keep_routes=options.keep_routes)
            held, given = kept.instance or held, kept.given or given
    return Solution(_with_assumptions(result, inputs, given, held, options, verified), held)


def _in_model(
    instance: Instance, start: Plan | None, options: SearchOptions, *, max_changes: int | None
) -> Result:
    if start is None:
        return find_plan(instance, None, options)
    from slotproof.jobs.live.replan import replanned

    with stop_on_interrupt(options.budget.stop):
        scoped_to_plan(modelled(instance), start, keep_routes=options.keep_routes)  # Refuses wrong routes.
        return replanned(instance, start, options, max_changes)


def _for_given(result: Result, given: Instance, held: Instance, start: Plan, keep_routes: bool) -> Result:
    """The old plan's rows asked for more than the instance does. A stored bound must hold without that."""

    def if_it_holds(certificate: Certificate | None) -> Certificate | None:
        return certificate if certificate and plain_replay(given, certificate, result.plan or start) else None

    infeasibility = if_it_holds(result.infeasibility)
    ruled_out = infeasibility is not None or (result.changes is not None and result.changes.infeasible)
    if result.status == "infeasible" and not ruled_out:
        result = evolve(result, status="undecided")
    result = evolve(result, infeasibility=infeasibility, certificate=if_it_holds(result.certificate))
    if result.changes is not None and result.changes.scope is not None:
        scope = f"{result.changes.scope} and keep what the old plan's rows ask for"
        result = evolve(result, changes=evolve(result.changes, scope=scope))
    if added := [demand.id for demand in held.demands[len(given.demands) :]]:
        note = f"only the old plan's rows ask for {listed(added)}; write a table to keep those rows"
        result = evolve(result, notes=(*result.notes, note))
    if result.plan is None:
        return result
    stated = Stated(demands=reading_of(start).stated.demands, disjoint=held.disjoint)
    plan = evolve(result.plan, most_carried=None, reading=evolve(reading_of(result.plan), stated=stated))
    return rejudged(result, Case(held, plan, given), keep_routes=keep_routes)


def _with_assumptions(
    result: Result, inputs: Inputs, given: Instance, held: Instance, options: SearchOptions, verified: bool
) -> Result:
    """State what `check` would assume of the same files, and weigh it as `check` would."""
    of_start = _assumed_of_start(inputs)
    if result.plan is None or result.verdict is None:
        result = _without_plan(result, inputs, of_start)
        return _confirmed_infeasible(result, given, inputs.plan) if verified else result
    plan = evolve(result.plan, reading=_with_reliances(reading_of(result.plan), held))
    case = Case(held, plan, given, inputs=evolve(inputs, plan=plan))
    question = Question(
        allow_blocked=options.allow_blocked or bool(plan.blocked),
        keep_routes=options.keep_routes,
        minimise=options.minimise,
    )
    first_slot = next((o["first_slot"] for o in inputs.options if o.get("first_slot")), None) or 0
    verdict = with_assumptions(evolve(result.verdict, first_slot=first_slot), case, question, of_start)
    if verified:
        from slotproof.judge.verified import confirmed

        verdict = confirmed(verdict, case, question)
    result = evolve(result, plan=plan, verdict=verdict, assumptions=verdict.assumptions)
    if result.status != "undecided" and verdict.in_doubt and verdict.undecided != result.undecided:
        return with_verdict(evolve(result, infeasibility=None), verdict)
    return result


def _without_plan(result: Result, inputs: Inputs, of_start: list[Assumption]) -> Result:
    assumed = judge_certificate(inputs, result.infeasibility or LinkWeights(0, ())).assumptions
    result = evolve(
        result, assumptions=(*assumed, *(a for a in of_start if a.what not in {b.what for b in assumed}))
    )
    unsettled = doubts.unsettled(result.assumptions)
    if inputs.strict and unsettled:
        return evolve(
            result, status="undecided", infeasibility=None, undecided=(*result.undecided, *unsettled)
        )
    return result


def _confirmed_infeasible(result: Result, instance: Instance, start: Plan | None) -> Result:
    """A proof that no plan fits stands only if the verified checker accepts it too."""
    from slotproof.judge.verified import doubts_on_infeasibility

    if result.infeasibility is None:
        return result
    if differences := doubts_on_infeasibility(instance, result.infeasibility, start):
        return evolve(result, status="undecided", infeasibility=None, undecided=tuple(differences))
    return evolve(result, notes=(*result.notes, "both checkers agree that no plan fits"))


def _assumed_of_start(inputs: Inputs) -> list[Assumption]:
    """The guesses that were made in reading the old plan, weighed by the verdict on that plan."""
    guessed = {guess.assumption for guess in reading_of(inputs.plan).guesses}
    if not guessed:
        return []
    assumptions = judge(case_of(inputs), Question(allow_blocked=True)).assumptions
    return [assumed for assumed in assumptions if evolve(assumed, changes_verdict=None) in guessed]


def _with_reliances(reading: Reading, instance: Instance) -> Reading:
    """Note what the plan leaves to its instance, so that it does not look invalid on its own."""
    applies = {
        "shared": any(demand.shared for demand in instance.demands),
        "core_switching": instance.core_switching,
        "regenerators": bool(instance.regenerators),
    }
    return evolve(reading, left_to_instance=[key for key in applies if applies[key]])
