"""What an algorithm may return, as a plan. The shorthand is spelled out and nothing is repaired."""

import json
import reprlib
from collections.abc import Iterable, Mapping, Set
from typing import Any

from slotproof.base.errors import InputError
from slotproof.base.results import Result
from slotproof.formats.common.source import Source
from slotproof.formats.native import reader as native_reader
from slotproof_verify.model import Demand, Instance, Route
from slotproof_verify.plan import Lightpath, Plan
from slotproof_verify.values import ModelError

SHAPES = (
    "Return a dict from each demand's id to its start or to (route, start), a list of those in the order "
    "of the demands, a list of Lightpaths, or a Plan."
)


def as_plan(instance: Instance, answer: Any) -> Plan:
    """An answer of no known shape is an InputError. A wrong one is for the checker to find."""
    if isinstance(answer, Result):
        answer = answer.plan
    if isinstance(answer, Plan):
        return answer
    if isinstance(answer, Mapping) and isinstance(answer.get("lightpaths"), list):
        return plan_in(json.dumps(answer, default=_plain))
    demands = {demand.id: demand for demand in instance.demands}
    if hasattr(answer, "items"):
        entries = [(key.id if isinstance(key, Demand) else key, entry) for key, entry in answer.items()]
    elif isinstance(answer, Iterable) and not isinstance(answer, str | bytes):
        listed = list(answer)
        if all(isinstance(entry, Lightpath) for entry in listed):
            return Plan(listed)
        if isinstance(answer, Set):
            raise InputError("the answer is a set, which has no order", SHAPES)
        if len(listed) != len(demands):
            raise InputError(f"the answer has {len(listed)} entries for {len(demands)} demands", SHAPES)
        entries = list(zip(demands, listed, strict=True))
    else:
        raise InputError(f"the answer is {reprlib.repr(answer)}", SHAPES)
    return Plan(
        [_lightpath(label, demands.get(str(label)), entry) for label, entry in entries if entry is not None],
        [str(label) for label, entry in entries if entry is None],
    )


def plan_in(text: str) -> Plan:
    source = Source("the answer", text.encode(errors="backslashreplace"), {})
    with source.locating_errors():
        return native_reader.plan_in(source)


def _plain(value: Any) -> Any:
    return value.tolist() if hasattr(value, "tolist") else repr(value)


def _lightpath(label: Any, demand: Demand | None, entry: Any) -> Lightpath:
    if isinstance(entry, Lightpath):
        return entry
    if demand is None:
        raise InputError(f"the answer has the key {reprlib.repr(label)}, which is no demand's id", SHAPES)
    if isinstance(entry, tuple | list) and len(entry) == 2:
        route, start = entry
    elif demand.routes is not None and len(demand.routes) == 1:
        route, start = demand.routes[0], entry
    else:
        cause = f"the answer for {demand.id} is {reprlib.repr(entry)}, but its route is not fixed"
        raise InputError(cause, "Give (route, start), with the route as a list of nodes.")
    try:
        route = route if isinstance(route, Route) else Route(route)
        return Lightpath(demand.id, route.nodes, _whole(start), links=route.links)
    except (ModelError, TypeError):
        remedy = "Give a whole start, or (route, start) with the route as a list of nodes."
        raise InputError(f"the answer for {demand.id} is {reprlib.repr(entry)}", remedy) from None


def _whole(start: Any) -> Any:
    """Solvers of linear programs give 3.0 for 3."""
    return int(start) if isinstance(start, float) and start.is_integer() else start
