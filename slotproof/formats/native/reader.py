"""Reading slotproof's own instances, plans and certificates."""

from functools import lru_cache
from operator import itemgetter
from sys import intern
from typing import Any

from slotproof.formats.common import json_text, unconverted
from slotproof.formats.common.reading import LEFT_TO_INSTANCE, Reading
from slotproof.formats.common.records import Record, flag, list_of, name, nullable, number, whole
from slotproof.formats.common.source import Source
from slotproof.formats.native import certificates
from slotproof.formats.native.versions import CERTIFICATE, ENVELOPE, INSTANCE, PLAN, RELIES_ON, labels
from slotproof_verify.model import Band, Demand, Disjoint, Grid, Link, Modulation, Route, Transceiver
from slotproof_verify.plan import Lightpath, Plan
from slotproof_verify.unmodelled import Unmodelled
from slotproof_verify.values import ModelError

_names, _wholes, _link_ids = list_of(name), list_of(whole), list_of(nullable(name))
_ENDS = {"source": name, "target": name}
_LIFETIME = {"arrives": number, "departs": number}
_PLAIN_DEMAND, _PLAIN_LIGHTPATH = {"id", "source", "target", "width"}, {"demand", "route", "start", "width"}
_of_demand = itemgetter("id", "source", "target", "width")
_of_lightpath = itemgetter("demand", "route", "start", "width")
_SMALL = 2**30
_named_route = Record(Route, {"nodes": _names}, {"links": _link_ids})


def _node(value: Any) -> str:
    """One copy of each node's name, however many demands and routes mention it."""
    return intern(name(value))


@lru_cache(maxsize=2**15)
def _shared(*nodes: str) -> tuple[str, ...]:
    return tuple(map(intern, nodes))


def _nodes(value: Any) -> tuple[str, ...]:
    """One copy of each route that comes up often."""
    try:
        if type(value) is list:
            return _shared(*value)
    except TypeError:
        pass
    return tuple(_names(value))


def _route(value: Any) -> Route:
    return _named_route(value) if isinstance(value, dict) else Route(_names(value))


_link = Record(
    Link,
    _ENDS,
    {
        "id": name,
        "km": number,
        "one_way": flag,
        "unusable": list_of(_wholes),
        "risks": _names,
        "cores": whole,
        "noise": number,
    },
)
_demand = Record(
    Demand,
    {"id": name, "source": _node, "target": _node},
    {
        "width": whole,
        "gbps": number,
        "routes": list_of(_route),
        "duplex": flag,
        "start": whole,
        "via": _names,
        "avoid": _names,
        "max_km": number,
        "align": whole,
        "protects": name,
        "shared": flag,
        **_LIFETIME,
    },
)


def _plain_demand(value: Any) -> Demand:
    """Most have an id, two ends and a width. `_demand` reads any other, and says what is wrong with it."""
    if type(value) is dict and value.keys() == _PLAIN_DEMAND:
        label, source, target, width = _of_demand(value)
        if type(label) is type(source) is type(target) is str and type(width) is int and 0 < width < _SMALL:
            return unconverted.demand(label, intern(source), intern(target), width)
    return _demand(value)


demands = list_of(_plain_demand)
modulations = list_of(Record(Modulation, {"name": name, "reach_km": number, "gbps_per_slot": number}))
transceivers = list_of(
    Record(
        Transceiver,
        {"name": name, "gbps": number, "slots": whole},
        {"reach_km": number, "max_noise": number, "cost": number},
    )
)
disjoint = list_of(Record(Disjoint, {"demands": _names}, {"by": name}))
bands = list_of(Record(Band, {"name": name, "start": whole, "slots": whole}))
_unmodelled = list_of(
    Record(
        Unmodelled,
        {"name": name, "place": name, "effect": name},
        {"why": name, "excuses": _names, "demands": _names},
    )
)
_instance = Record(
    Reading,
    {},
    {
        "links": list_of(_link),
        "demands": demands,
        "name": name,
        "capacity": whole,
        "guard": whole,
        "modulations": modulations,
        "transceivers": transceivers,
        "regenerators": _names,
        "grid": Record(Grid, {"slot_ghz": number, "first_thz": number}),
        "caveats": _names,
        "align": whole,
        "padding": whole,
        "disjoint": disjoint,
        "cores": whole,
        "core_switching": flag,
        "bands": bands,
        "unmodelled": _unmodelled,
    },
    ignored=ENVELOPE,
)


_PLACEMENT: dict[str, Any] = {
    "start": whole,
    "width": whole,
    "slots": _wholes,
    "slots_per_link": list_of(_wholes),
    "links": _link_ids,
    "modulation": name,
    "duplex": flag,
    **_LIFETIME,
    "core": lambda value: _wholes(value) if isinstance(value, list) else whole(value),
    "band": name,
    "transceiver": name,
    "carrier": whole,
}
lightpath = Record(Lightpath, {"demand": name, "route": _nodes}, _PLACEMENT)


def document_of(source: Source, wanted: str) -> dict[str, Any]:
    """The file's one object, unless its label is that of another kind of file or of an unknown version."""
    document = source.document
    found = document.get("format", labels(wanted)[0])
    if found in labels(wanted):
        return document
    if any(found in labels(kind) for kind in (INSTANCE, PLAN, CERTIFICATE)):
        remedy = "Check the order of the files: the instance comes first."
        raise source.error(f"it is a {found} file, where a {wanted} file is needed", remedy, "format")
    remedy = f"This release reads {', '.join(labels(wanted))}; a later version needs a later slotproof."
    raise source.error(f"{str(found)[:40]!r} is not a known format", remedy, "format")


def read_instance(source: Source, network: Reading | None = None) -> Reading:
    if source.has_key("lightpaths") and not source.has_key("format"):
        raise source.error("it is a plan, where an instance is needed", "Give the instance first.")
    return _instance(document_of(source, INSTANCE))


read_network = read_instance


def read_plan(source: Source, known: Reading) -> Reading:
    plan = plan_in(source)
    relied_on = source.document.get(RELIES_ON)
    keys = [key for key in LEFT_TO_INSTANCE if isinstance(relied_on, list) and key in relied_on]
    return Reading(plan=plan, left_to_instance=keys)


def plan_in(source: Source) -> Plan:
    document = document_of(source, PLAN)
    lines = json_text.item_lines(source.text, "lightpaths", document.get("lightpaths"))
    with_line = Record(
        lambda **keys: Lightpath(**keys, line=next(lines)), {"demand": name, "route": _nodes}, _PLACEMENT
    )

    def plain_lightpath(value: Any) -> Lightpath:
        if type(value) is dict and value.keys() == _PLAIN_LIGHTPATH:
            label, route, start, width = _of_lightpath(value)
            if type(label) is str and type(start) is type(width) is int and 0 <= start | width < _SMALL:
                try:
                    return unconverted.lightpath(label, _nodes(route), start, width, line=next(lines))
                except ModelError:
                    pass
        return with_line(value)

    optional: dict[str, Any] = {
        "blocked": _names,
        "certificate": certificates.certificate,
        "most_carried": certificates.most_carried,
        "prices": list_of(certificates.prices),
        "caveats": _names,
        "unmodelled": _unmodelled,
    }
    return Record(Plan, {"lightpaths": list_of(plain_lightpath)}, optional, ignored=ENVELOPE)(document)
