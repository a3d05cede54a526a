"""Reading a PARTITION gadget from its JSON file, or from the same thing as a dict."""

import json
import os
import re
from collections.abc import Mapping
from fractions import Fraction
from itertools import islice
from pathlib import Path
from typing import Any

from slotproof.base.errors import InputError
from slotproof.base.files import PathLike
from slotproof.formats.common.records import Record, flag, list_of, name, nullable, number
from slotproof.formats.common.source import Source
from slotproof_reductions.gadgets.definition import Gadget, GadgetTask, Place
from slotproof_reductions.smt.packing import each_path
from slotproof_verify.model import Instance, Link, Route
from slotproof_verify.network import Network
from slotproof_verify.values import ModelError, require

FORMAT = "slotproof-gadget/1"
MOST_LINKS, MOST_DEMANDS, MOST_ROUTES = 200, 100, 32
# Whoever quotes "3/2" will quote "1" too.
DECIMAL = re.compile(r"[0-9]{1,50}(\.[0-9]{1,50})?")
_NUMBER = r"[0-9]{1,50}(?:\.[0-9]{1,50})?"
_DIVISOR = r"[1-9][0-9]{0,50}"
_SHARE = rf"(?:(?P<times>{_NUMBER}|[0-9]{{1,50}}/{_DIVISOR}) *\*? *)?B(?: */ *(?P<over>{_DIVISOR}))?"
FORMULAS = (
    re.compile(rf"{_SHARE}(?: *(?P<sign>[+-]) *(?P<slots>[0-9]{{1,50}}))?"),
    re.compile(rf"(?P<slots>[0-9]{{1,50}}) *(?P<sign>\+) *{_SHARE}"),
)
"""A share of B and a whole number of slots, in either order: "3B/2 - 1" or "1 + B/2"."""
SIZE_REMEDY = 'Give it in units of B, such as 1, 1.5 or "3/2", or with whole slots, as in "B/2+1" or "0B+1".'
ITEM_ID = re.compile(r"a[0-9]+")

GadgetSource = PathLike | Mapping[str, Any]

_names = list_of(name)
_ENDS = {"source": name, "target": name}
_full_link = Record(Link, _ENDS, {"id": name, "one_way": flag})
_full_route = Record(Route, {"nodes": _names}, {"links": list_of(nullable(name))})


def _link(value: Any) -> Link:
    if isinstance(value, dict):
        return _full_link(value)
    ends = _names(value)
    require(len(ends) == 2, f"a link has 2 ends, and this lists {len(ends)}", 'Write it as ["A", "B"].')
    return Link(ends[0], ends[1])


def _route(value: Any) -> Route:
    route = _full_route(value) if isinstance(value, dict) else Route(_names(value))
    require(len(route.nodes) > 1, "a route needs two nodes or more", "List its nodes, not its links.")
    return route


def _size(value: Any) -> tuple[Fraction, int]:
    """A width or the span, as a share of B and a constant. A bare number is a share."""
    if isinstance(value, str) and "B" in value:
        return _formula(value)
    try:
        share = Fraction(value) if isinstance(value, str) and DECIMAL.fullmatch(value) else number(value)
    except ModelError as fault:
        raise ModelError(fault.cause, SIZE_REMEDY) from None
    require(share > 0, f"{share} is not positive", "Give a number above 0, in units of B.")
    return share, 0


def _formula(text: str) -> tuple[Fraction, int]:
    parts = next(filter(None, (form.fullmatch(text.strip()) for form in FORMULAS)), None)
    if parts is None:
        raise ModelError(f"{text[:40]!r} is not a share of B plus a whole number", SIZE_REMEDY)
    share = Fraction(parts["times"] or 1) / int(parts["over"] or 1)
    slots = int(parts["sign"] + parts["slots"]) if parts["slots"] else 0
    require(share > 0 or slots > 0, f"{text[:40]!r} is not positive for any B", SIZE_REMEDY)
    return share, slots


def _place(
    source: str | None = None,
    target: str | None = None,
    route: Route | None = None,
    routes: list[Route] | None = None,
    duplex: bool = False,
) -> Place:
    require(route is None or routes is None, "it has both route and routes", "Keep one of the two.")
    listed = routes if route is None else [route]
    if listed:
        source, target = source or listed[0].nodes[0], target or listed[0].nodes[-1]
    if source is None or target is None:
        raise ModelError("it has no route", "Give a route, or a source and a target for any route.")
    place = Place(source, target, None if listed is None else tuple(listed), duplex)
    place.demand("any", 1)
    return place


def _task(id: str, width: tuple[Fraction, int], **where: Any) -> GadgetTask:
    if ITEM_ID.fullmatch(id):
        raise ModelError(f"{id!r} is the id of an item", "Choose another: the items are a1, a2, ...", "id")
    share, slots = width
    return GadgetTask(id, share, _place(**where), slots)


def _gadget(
    name: str, links: list[Link], demands: list[GadgetTask], items: Place, span: tuple[Fraction, int]
) -> Gadget:
    for key, count, most in (("links", len(links), MOST_LINKS), ("demands", len(demands), MOST_DEMANDS)):
        require(count <= most, f"there are {count:,}", f"A gadget may have {most} at most.", key)
    gadget = Gadget(name, tuple(links), tuple(demands), items, *span)
    last = f"demands[{len(demands)}]"
    try:
        _require_routes(gadget.instance([1]))
    except ModelError as fault:
        raise ModelError(fault.cause, fault.remedy, fault.place.replace(last, "items")) from None
    return gadget


def _require_routes(instance: Instance) -> None:
    network = Network(instance)
    for index, demand in enumerate(instance.demands):
        count, place = len(list(islice(each_path(network, demand), MOST_ROUTES + 1))), f"demands[{index}]"
        cause = f"no route leads from {demand.source!r} to {demand.target!r}{' and back' * demand.duplex}"
        require(count > 0, cause, "Add the links that it needs.", place)
        require(count <= MOST_ROUTES, f"it has over {MOST_ROUTES} routes", "List those it may take.", place)


_WHERE: dict[str, Any] = {**_ENDS, "route": _route, "routes": list_of(_route), "duplex": flag}
_file = Record(
    _gadget,
    {
        "name": name,
        "links": list_of(_link),
        "demands": list_of(Record(_task, {"id": name, "width": _size}, _WHERE)),
        "items": Record(_place, {}, _WHERE),
        "span": _size,
    },
    ignored=("format", "$schema", "comment", "meta"),
)


def read_gadget(given: GadgetSource) -> Gadget:
    source = Source.open(given) if isinstance(given, str | os.PathLike) else _as_source(given)
    with source.locating_errors():
        if source.first_mark != "{":
            raise ModelError("it is not a JSON object", "See docs/gadgets.md for the format of a gadget.")
        document = source.document
        if (found := document.get("format")) != FORMAT:
            cause = "it is missing" if found is None else f"{str(found)[:40]!r} is not {FORMAT}"
            raise ModelError(cause, f'This release reads gadgets with "format": "{FORMAT}".', "format")
        return _file({**document, "name": document.get("name") or Path(source.name).stem})


def _as_source(given: object) -> Source:
    def exact(value: object) -> object:
        if isinstance(value, Fraction):
            return f"{value.numerator}/{value.denominator}"
        if isinstance(value, Mapping):
            return dict(value)
        raise TypeError(f"{type(value).__name__} has no place in a gadget")

    try:
        return Source("gadget", json.dumps(given, default=exact).encode(), {})
    except (TypeError, ValueError) as error:
        raise InputError(str(error), "Pass the path of a gadget file, or its content as a dict.") from None
