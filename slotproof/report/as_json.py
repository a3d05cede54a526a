"""Verdicts and results as the objects that `--json` prints."""

import json
from fractions import Fraction
from typing import Any

import attrs

from slotproof.base.results import Result
from slotproof.formats.common.json_text import number
from slotproof.formats.native.writer import certificate_json
from slotproof.report.blocking import blocking_json
from slotproof.report.changes import changes_json
from slotproof_verify.assumptions import Assumption
from slotproof_verify.certificates import Certificate, Prices
from slotproof_verify.live.changes import Changes
from slotproof_verify.verdict import BoundVerdict, Objective, PricesVerdict, Verdict, Violation

Json = dict[str, Any]


def json_line(value: Json) -> str:
    """Written so that no name reads as a CI runner's command, which `##` can start anywhere in a line."""
    return json.dumps(value).replace("##", r"#\u0023") + "\n"


def violation_json(violation: Violation) -> Json:
    return {
        "rule": violation.rule,
        "demands": violation.demands,
        "link": violation.link,
        "link_id": violation.link_id,
        "slots": violation.slots,
        "time": violation.time and [None if time is None else number(time) for time in violation.time],
        "core": violation.core,
        "band": violation.band,
        "message": violation.message,
    }


def assumption_json(assumption: Assumption) -> Json:
    return {**attrs.asdict(assumption), "message": assumption.message}


def _bound_keys(certificate: Certificate | Prices | None) -> Json:
    """`lower_bound` speaks of the span alone."""
    return {
        "lower_bound": certificate.bound if isinstance(certificate, Certificate) else None,
        "bound_kind": certificate.kind if certificate else None,
        "bound_scope": (certificate.scope or None) if certificate else None,
    }


def amount_json(amount: Fraction | None) -> float | None:
    return None if amount is None else int(amount) if amount.denominator == 1 else float(amount)


def objective_json(objective: Objective) -> Json:
    return {
        "name": objective.name,
        "value": amount_json(objective.value),
        "bound": amount_json(objective.bound),
        "optimal": objective.optimal,
        "gap": None if objective.gap is None else float(objective.gap),
    }


def verdict_json(verdict: Verdict) -> Json:
    counted = verdict.bound.certificate if verdict.bound and verdict.lower_bound is not None else None
    return {
        "holds": verdict.holds,
        "valid": verdict.valid,
        "optimal": verdict.optimal,
        "span": verdict.span,
        **_bound_keys(counted),
        "gap": None if verdict.gap is None else float(verdict.gap),
        "objective": objective_json(verdict.objective),
        "objectives": list(map(objective_json, verdict.objectives)),
        "cost": amount_json(verdict.cost),
        "km": amount_json(verdict.km),
        "slot_hops": verdict.slot_hops,
        "regenerations": verdict.regenerations,
        "carried": verdict.carried,
        "blocked": verdict.blocked,
        "certificate_error": next((replay.error for replay in verdict.replays if not replay), None),
        "failed_gates": verdict.failed_gates,
        "undecided": verdict.undecided,
        "blocking": None if verdict.blocking is None else blocking_json(verdict.blocking),
        "carried_traffic": amount_json(verdict.carried_traffic),
        "carried_at_most": amount_json(verdict.carried_at_most),
        "remarks": verdict.remarks,
        "not_checked": verdict.not_checked,
        "assumptions": list(map(assumption_json, verdict.assumptions)),
        "verified": verdict.verified,
        "violations": [violation_json(violation) for violation in verdict.violations],
    }


def bound_json(verdict: BoundVerdict | PricesVerdict, objective: Objective) -> Json:
    claim = verdict.certificate if verdict.accepted else None
    return {
        "accepted": verdict.accepted,
        **_bound_keys(claim),
        "objective": objective_json(objective),
        "infeasible": verdict.infeasible,
        "certificate_error": verdict.error,
        "undecided": [verdict.error] if verdict.undecided else [],
        "assumptions": list(map(assumption_json, verdict.assumptions)),
    }


def limited_bound_json(verdict: BoundVerdict | PricesVerdict, changes: Changes) -> Json:
    """The same keys, for the bound that holds within a limit on changes."""
    if not verdict.accepted:
        return bound_json(verdict, Objective("span", None))
    return {
        **bound_json(verdict, Objective("span", None, Fraction(changes.lower_bound or 0))),
        "lower_bound": changes.lower_bound or 0,
        "bound_kind": changes.bound_kind,
        "bound_scope": changes.scope,
        "infeasible": changes.infeasible,
    }


def _status_scope(result: Result) -> str | None:
    """Where only the limit on changes rules a plan out, "infeasible" holds within that limit alone."""
    if result.status == "infeasible" and result.infeasibility is None and result.changes is not None:
        return result.changes.scope
    return None


def result_json(result: Result) -> Json:
    if result.verdict is not None:
        judged = verdict_json(result.verdict)
    else:
        nothing = verdict_json(Verdict(span=0, violations=(), carried=0))
        judged = {**nothing, "holds": False, "valid": False, "span": None, **_bound_keys(result.certificate)}
        judged |= {"objective": None, "objectives": []}
    return {
        "status": result.status,
        "status_scope": _status_scope(result),
        **judged,
        "undecided": result.undecided or judged["undecided"],
        "assumptions": list(map(assumption_json, result.assumptions)),
        "infeasibility": certificate_json(result.infeasibility) if result.infeasibility else None,
        "changes": result.changes and changes_json(result.changes, result.plan is not None),
        "method": result.method,
        "guarantee": result.guarantee,
        "notes": result.notes,
        "seconds": round(result.seconds, 3),
        "interrupted": result.interrupted,
    }
