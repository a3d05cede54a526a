"""Assertions for a planner's own tests. They need no test framework."""

import os
from collections.abc import Iterable, Sequence
from threading import Event
from typing import Any, Literal

from slotproof.base.errors import InputError
from slotproof.base.files import PathLike
from slotproof.base.installation import require_solvers
from slotproof.jobs.arguments import DEFAULT_SECONDS, require_amount
from slotproof.jobs.check import case_for, check, checked, question_of
from slotproof.jobs.files import as_instance
from slotproof.judge.case import Case, settled
from slotproof.judge.verdicts import Question, doubts_on_bounds
from slotproof.report.plan_table import plan_lines
from slotproof.report.text import SMALL_PLAN, printable, verdict_lines
from slotproof_verify.certificates import Certificate, Prices
from slotproof_verify.model import Instance
from slotproof_verify.plan import Plan
from slotproof_verify.values import Number
from slotproof_verify.verdict import Verdict

MAP_COLUMNS = 100


def assert_valid(
    instance: Instance | Plan | PathLike | None,
    plan: Plan | PathLike | None = None,
    *,
    certificate: Certificate | Prices | PathLike | None = None,
    allow_blocked: bool = False,
    keep_routes: bool = False,
    max_span: int | None = None,
    max_gap: Number | None = None,
    max_blocking: Number | None = None,
    strict: bool = False,
    ignore: Iterable[str] = (),
    minimise: str | Sequence[str] | None = None,
) -> Verdict:
    """Fail a test unless `slotproof.check` holds. The arguments are those of `check`.

    Returns:
        The verdict.

    Raises:
        AssertionError: The verdict does not hold. An undecided one is a failure that says so, never a pass.
        InputError: A file cannot be read, or an argument is wrong.
    """
    __tracebackhide__ = True
    question = question_of(
        allow_blocked=allow_blocked,
        keep_routes=keep_routes,
        max_span=max_span,
        max_gap=max_gap,
        max_blocking=max_blocking,
        minimise=minimise,
    )
    return _held(case_for(instance, plan, certificate=certificate, strict=strict, ignore=ignore), question)


def _held(case: Case, question: Question) -> Verdict:
    __tracebackhide__ = True
    verdict = checked(case, question)
    if not verdict.holds:
        raise AssertionError(_failure(case.instance, case.plan, verdict))
    return verdict


def assert_optimal(
    instance: Instance | PathLike,
    plan: Plan | PathLike,
    *,
    certificate: Certificate | Prices | PathLike | None = None,
    allow_blocked: bool = False,
    keep_routes: bool = False,
    time_limit: float | None = None,
    strict: bool = False,
    ignore: Iterable[str] = (),
    minimise: str | Sequence[str] | None = None,
) -> Verdict:
    """Fail a test unless the plan is valid, and certified optimal in the first objective.

    Where no `certificate` is given and the plan's own does not settle it, `slotproof.bound` looks for one
    for up to `time_limit` seconds, 10 by default. The other arguments are those of `check`.

    Returns:
        The verdict.

    Raises:
        AssertionError: The plan is invalid, or the bound stays below its value.
        InputError: A file cannot be read, an argument is wrong, or there is no instance.
    """
    __tracebackhide__ = True
    require_amount("time_limit", time_limit, positive=True)
    case = case_for(instance, plan, strict=strict, ignore=ignore)
    problem, answer = case.given, case.plan
    if problem is None or not problem.demands:
        raise InputError("optimality cannot be told from a plan alone", "Pass the instance, then the plan.")

    def judged(proof: Certificate | Prices | PathLike | None, require_optimal: bool) -> Verdict:
        return check(
            case.inputs.instance,
            case.inputs.plan,
            certificate=proof,
            strict=strict,
            ignore=case.inputs.ignore,
            allow_blocked=allow_blocked,
            keep_routes=keep_routes,
            require_optimal=require_optimal,
            minimise=minimise,
        )

    verdict = judged(certificate, certificate is not None)
    if verdict.holds and not verdict.objective.optimal:
        _require_bounds_stand(problem, answer)
        require_solvers("`assert_optimal` without a certificate that settles it")
        from slotproof.jobs.solve import bound

        found = bound(
            problem,
            answer,
            time_limit=time_limit,
            keep_routes=keep_routes,
            allow_blocked=allow_blocked,
            minimise=verdict.objective.name,
        )
        verdict = judged(found if found.bound >= (verdict.objective.bound or 0) else None, True)
    if not verdict.holds:
        doubt = "  either a better plan exists, or the bound is not tight; `slotproof solve` may tell which"
        open_gap = verdict.valid and verdict.objective.bound is not None
        raise AssertionError(_failure(problem, answer, verdict, [doubt] * open_gap))
    return verdict


def assert_ratio(
    instance: Instance | PathLike,
    plan: Any,
    ratio: Number | str,
    *,
    against: Literal["optimum", "load"] = "optimum",
    time_limit: float | None = None,
    strict: bool = False,
    ignore: Iterable[str] = (),
) -> Verdict:
    """Fail a test unless the plan is valid and its span is within a ratio of the optimum or the load.

    Args:
        instance: The instance or its path.
        plan: A plan, its path, or anything that `slotproof.fuzz` lets an algorithm return.
        ratio: The ratio, such as 1.5 or "3/2".
        against: What the span is compared with.
        time_limit: Seconds for settling the comparison. The default is 10.
        strict: As for `check`.
        ignore: As for `check`.

    Returns:
        The verdict on the plan.

    Raises:
        AssertionError: The plan is invalid, the ratio is broken, or the time ran out, which is never a pass.
        InputError: A file cannot be read, an argument is wrong, or there is no instance.
    """
    __tracebackhide__ = True
    require_solvers("`assert_ratio`")
    from slotproof.jobs.fuzz.answers import as_plan
    from slotproof.jobs.fuzz.ratios import Claim, compare
    from slotproof.jobs.fuzz.spans import misreport, split_span

    claim, stop = Claim.of(ratio, against), Event()
    require_amount("time_limit", time_limit, positive=True)
    reported = None
    if not isinstance(plan, str | os.PathLike | Plan):
        instance = settled(as_instance(instance))
        placed, reported = split_span(instance, plan)
        plan = as_plan(instance, placed)
    case = case_for(instance, plan, strict=strict, ignore=ignore)
    problem, answer = case.given, case.plan
    if problem is None or not problem.demands:
        raise InputError("a ratio cannot be told from a plan alone", "Pass the instance, then the plan.")
    verdict = _held(case, Question())
    if (wrong := misreport(reported, verdict.span)) is not None:
        raise AssertionError(f"WRONG SPAN: {wrong}")
    _require_bounds_stand(problem, answer)
    found = compare(problem, answer, verdict.span, claim, float(time_limit or DEFAULT_SECONDS), stop)
    if stop.is_set():
        raise KeyboardInterrupt
    if found.holds is None:
        raise AssertionError(
            f"UNDECIDED: span {verdict.span} was shown neither to keep a ratio of {claim.number} nor to "
            "break it; try a longer time_limit"
        )
    if not found.holds:
        better = (
            ["", "the better plan:", *plan_lines(found.witness, problem, verdict.first_slot)]
            if found.witness
            else []
        )
        raise AssertionError("\n".join(map(printable, [f"RATIO BROKEN: {found.words(claim)}", *better])))
    return verdict


def _require_bounds_stand(instance: Instance, plan: Plan) -> None:
    __tracebackhide__ = True
    if doubts := doubts_on_bounds(instance, plan):
        raise AssertionError(printable(f"UNDECIDED: no bound on the span stands: {'. '.join(doubts)}"))


def _failure(instance: Instance | None, plan: Plan, verdict: Verdict, advice: Iterable[str] = ()) -> str:
    lines = [*verdict_lines(verdict, grid=instance.grid if instance else None), *advice]
    if len(plan.lightpaths) <= SMALL_PLAN:
        from slotproof.report import picture, terminal

        drawn = picture.picture_of(instance, plan, verdict)
        if terminal.fits(drawn, MAP_COLUMNS):
            lines += ["", *terminal.map_lines(drawn, MAP_COLUMNS)]
    return "\n".join(map(printable, lines))
