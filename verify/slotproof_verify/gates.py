"""The thresholds that a caller sets on a verdict, and whether a verdict that does not hold is a failure."""

from fractions import Fraction

from attrs import evolve, frozen

from slotproof_verify.rules import words
from slotproof_verify.verdict import Objective, Verdict


@frozen(kw_only=True)
class Gates:
    """What a valid plan must also meet. By default, nothing.

    Attributes:
        max_span: The greatest span.
        max_gap: How far the first objective may lie above its certified bound, in percent of the bound.
        require_optimal: Whether the first objective must meet its certified bound.
        max_blocking: The greatest share of the requests that may be blocked, in percent.
    """

    max_span: int | None = None
    max_gap: Fraction | None = None
    require_optimal: bool = False
    max_blocking: Fraction | None = None


def gated(verdict: Verdict, gates: Gates) -> Verdict:
    """The verdict, with a sentence for each gate that it fails.

    The span and the blocking are facts of any plan. The gap is only defined for a valid one.
    """
    failures = [
        _of_span(verdict, gates.max_span),
        _of_gap(verdict, gates.max_gap) if verdict.valid else "",
        _of_optimality(verdict) if verdict.valid and gates.require_optimal else "",
        _of_blocking(verdict, gates.max_blocking),
    ]
    return evolve(verdict, failed_gates=(*filter(None, failures), *verdict.failed_gates))


def is_undecided(verdict: Verdict, gates: Gates) -> bool:
    """Whether no verdict stands, and the plan does not fail a gate whatever the answer would be.

    The gates on the gap do not count here, since an undecided certificate fails them too.
    """
    if not verdict.undecided:
        return False
    if verdict.in_doubt:
        return not verdict.failed_gates
    return not _of_span(verdict, gates.max_span) and not _of_blocking(verdict, gates.max_blocking)


def _of_span(verdict: Verdict, limit: int | None) -> str:
    if limit is None or verdict.span <= limit:
        return ""
    return f"span {verdict.span} is above the limit of {limit}"


def _of_gap(verdict: Verdict, limit: Fraction | None) -> str:
    if limit is None:
        return ""
    objective = verdict.objective
    if objective.bound is None:
        return f"the gap is unknown: {_no_bound(objective)}"
    if objective.gap is None:
        return f"the gap has no percentage: {_above_bound(objective)}"
    if objective.gap <= limit:
        return ""
    gap = words.decimal(round(objective.gap, 3))
    of_what = "" if objective.name == "span" else f" in {objective.name}"
    return f"the gap of {gap} %{of_what} is above the limit of {words.decimal(limit)} %"


def _of_optimality(verdict: Verdict) -> str:
    objective = verdict.objective
    if objective.optimal:
        return ""
    why = _no_bound(objective) if objective.bound is None else _above_bound(objective)
    return f"not certified optimal: {why}"


def _no_bound(objective: Objective) -> str:
    if objective.name == "span":
        return "no certified bound applies to this plan; `slotproof bound` makes one for --certificate"
    remedy = f"`slotproof bound --minimise {objective.name}` makes one for --certificate"
    return f"no certified bound on {objective.name} applies to this plan; {remedy}"


def _above_bound(objective: Objective) -> str:
    value, bound = (words.decimal(number or Fraction()) for number in (objective.value, objective.bound))
    return f"{objective.name} {value} is above the lower bound of {bound}"


def _of_blocking(verdict: Verdict, limit: Fraction | None) -> str:
    if limit is None or verdict.blocking is None:
        return ""
    percent = 100 * verdict.blocking.probability
    if percent <= limit:
        return ""
    return f"blocking of {words.decimal(round(percent, 6))} % is above the limit of {words.decimal(limit)} %"
