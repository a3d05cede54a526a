"""The span that an algorithm may report beside its plan."""

import json
import math
import reprlib
from collections.abc import Iterable, Mapping
from numbers import Real
from pathlib import Path
from typing import Any

from slotproof.base.errors import InputError
from slotproof.base.results import Result
from slotproof_verify.model import Instance, Route
from slotproof_verify.plan import Plan

TOLERANCE = 1e-6
"""Solvers of linear programs give 2.9999999 for 3."""


def split_span(instance: Instance, answer: Any) -> tuple[Any, float | None]:
    """The answer without the span that it reports, and that span if there is one."""
    if isinstance(answer, Result):
        return answer, answer.span
    if isinstance(answer, Mapping) and "span" in answer and all(d.id != "span" for d in instance.demands):
        return {key: value for key, value in answer.items() if key != "span"}, _number(answer["span"])
    if isinstance(answer, tuple | list) and len(answer) == 2:
        for plan, span in (answer, answer[::-1]):
            if _is_number(span) and not _is_one_entry(plan):
                return plan, _number(span)
    return answer, None


def take_span(path: Path) -> float | None:
    """The `span` of a plan in JSON. It is taken out of the file, since a plan has no such key."""
    try:
        document = json.loads(path.read_bytes())
    except (ValueError, RecursionError):
        return None
    if not isinstance(document, dict) or "span" not in document or "lightpaths" not in document:
        return None
    span = _number(document.pop("span"))
    path.write_text(json.dumps(document), "utf-8")
    return span


def misreport(reported: float | None, span: int) -> str | None:
    """What is wrong with the report, if anything."""
    if reported is None or span - TOLERANCE <= reported <= span + TOLERANCE or reported == span:
        return None
    return f"it reports span {reported}, but its plan has span {span}"


def _is_number(value: Any) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool)


def _is_one_entry(value: Any) -> bool:
    """Whether it is the answer for one demand, so that a list of two is the answers for two demands."""
    if isinstance(value, tuple | list) and len(value) == 2 and _is_number(value[1]):
        return isinstance(value[0], Route) or hasattr(value[0], "__len__")
    if isinstance(value, Plan | Result):
        return False
    return isinstance(value, str) or not isinstance(value, Iterable) or getattr(value, "ndim", None) == 0


def _number(span: Any) -> float:
    """A plain number, so that none of the algorithm's own objects reach the process that judges it."""
    if not _is_number(span):
        raise InputError(f"the reported span is {reprlib.repr(span)}", "Report a number, or leave it out.")
    return int(span) if abs(span) < math.inf and int(span) == span else float(span)
