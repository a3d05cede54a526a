"""slotproof's own JSON: instances, plans and certificates."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cache
from typing import Any

import attrs

from slotproof.formats import json_text, proof_kinds
from slotproof.formats.parts import Parts
from slotproof.formats.records import Record, anything, flag, list_of, name, nullable, number, whole
from slotproof.formats.source import Source
from slotproof_verify.certificates import ArcWeight, Certificate, Clique, LinkWeights
from slotproof_verify.model import Demand, Grid, Instance, Link, Modulation, Route
from slotproof_verify.plan import Lightpath, Plan
from slotproof_verify.values import ModelError

INSTANCE, PLAN, CERTIFICATE = "slotproof-instance/1", "slotproof-plan/1", "slotproof-certificate/1"

_names, _wholes, _link_ids = list_of(name), list_of(whole), list_of(nullable(name))
_ENDS = {"source": name, "target": name}
_ENVELOPE = ("format", "$schema", "comment", "meta")
_named_route = Record(Route, {"nodes": _names}, {"links": _link_ids})


def _route(value: Any) -> Route:
    return _named_route(value) if isinstance(value, dict) else Route(_names(value))


_link = Record(Link, _ENDS, {"id": name, "km": number, "one_way": flag, "unusable": list_of(_wholes)})
_demand = Record(
    Demand,
    {"id": name, **_ENDS},
    {"width": whole, "gbps": number, "routes": list_of(_route), "duplex": flag, "start": whole},
)
demands = list_of(_demand)
modulations = list_of(Record(Modulation, {"name": name, "reach_km": number, "gbps_per_slot": number}))
_instance = Record(
    Parts,
    {},
    {
        "links": list_of(_link),
        "demands": demands,
        "name": name,
        "capacity": whole,
        "guard": whole,
        "modulations": modulations,
        "grid": Record(Grid, {"slot_ghz": number, "first_thz": number}),
        "caveats": _names,
    },
    ignored=_ENVELOPE,
)


def _kind(
    build: type[Certificate], required: dict[str, Any], optional: dict[str, Any]
) -> Record[Certificate]:
    scope = {"keep_routes": flag, "carried_only": flag}
    return Record(build, {"bound": whole, **required}, {**scope, **optional}, ignored=("kind", *_ENVELOPE))


_weight = Record(ArcWeight, {**_ENDS, "weight": number}, {"id": name})
_KINDS = {
    LinkWeights.kind: _kind(LinkWeights, {}, {"weights": list_of(_weight)}),
    Clique.kind: _kind(Clique, {"demands": _names}, {}),
    **{kind.kind: _kind(kind, keys, {}) for kind, keys in proof_kinds.KEYS.items()},
}


def _certificate(value: Any) -> Certificate:
    kind = Record(lambda kind: kind, {"kind": anything}, open_ended=True)(value)
    if not isinstance(kind, str) or kind not in _KINDS:
        raise ModelError(f"{str(kind)[:40]!r} is no kind of certificate", f"Use {', '.join(_KINDS)}.", "kind")
    return _KINDS[kind](value)


_PLACEMENT: dict[str, Any] = {
    "start": whole,
    "width": whole,
    "slots": _wholes,
    "slots_per_link": list_of(_wholes),
    "links": _link_ids,
    "modulation": name,
    "duplex": flag,
}


def _document(source: Source, wanted: str) -> dict[str, Any]:
    document = source.document
    found = document.get("format", wanted)
    if found == wanted:
        return document
    if found in (INSTANCE, PLAN, CERTIFICATE):
        remedy = "Check the order of the files: the instance comes first."
        raise source.error(f"it is a {found} file, where a {wanted} is needed", remedy, "format")
    remedy = f"This release reads {wanted}; a later version needs a later slotproof."
    raise source.error(f"{str(found)[:40]!r} is not a known format", remedy, "format")


def read_instance(source: Source, network: Parts | None = None) -> Parts:
    if source.has_key("lightpaths") and not source.has_key("format"):
        raise source.error("it is a plan, where an instance is needed", "Give the instance first.")
    return _instance(_document(source, INSTANCE))


read_network = read_instance


def read_modulations(source: Source) -> Sequence[Modulation]:
    """From a bare list, or from an instance."""
    if len(source.documents) == 1 and isinstance(source.documents[0], list):
        return modulations(source.documents[0])
    return read_instance(source).modulations


def read_plan(source: Source, known: Parts | None = None) -> Plan:
    document = _document(source, PLAN)
    lines = json_text.item_lines(source.text, "lightpaths", document.get("lightpaths"))
    lightpath = Record(
        lambda **keys: Lightpath(**keys, line=next(lines)), {"demand": name, "route": _names}, _PLACEMENT
    )
    optional: dict[str, Any] = {"blocked": _names, "certificate": _certificate, "caveats": _names}
    return Record(Plan, {"lightpaths": list_of(lightpath)}, optional, ignored=_ENVELOPE)(document)


def read_certificate(source: Source) -> Certificate:
    """From a certificate file, or from a plan that holds one."""
    if not source.has_key("lightpaths"):
        return _certificate(_document(source, CERTIFICATE))
    if (certificate := read_plan(source).certificate) is None:
        raise source.error("this plan holds no certificate", "Make one with `slotproof bound`.")
    return certificate


@cache
def _written_fields(kind: type) -> list[tuple[str, Any]]:
    return [(field.name, field.default) for field in attrs.fields(kind) if field.eq]


def _record(value: Any) -> dict[str, Any]:
    """A model object's keys are its fields' names; those at their default are left out."""
    kind: type = type(value)
    pairs = ((key, getattr(value, key), default) for key, default in _written_fields(kind))
    return {key: to_json(item) for key, item, default in pairs if item != default}


def to_json(value: Any) -> Any:
    """Any part of an instance, plan or certificate as JSON values."""
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, tuple):
        return [item if isinstance(item, str | int) else to_json(item) for item in value]
    if isinstance(value, Fraction):
        return json_text.number(value)
    if isinstance(value, Route) and value.links is None:
        return list(value.nodes)
    return {"kind": value.kind, **_record(value)} if isinstance(value, Certificate) else _record(value)


def instance_json(instance: Instance) -> dict[str, Any]:
    record = to_json(instance)
    return {
        "format": INSTANCE,
        **dict(sorted(record.items(), key=lambda item: item[0] in ("links", "demands"))),
    }


def plan_json(plan: Plan) -> dict[str, Any]:
    return {"format": PLAN, "lightpaths": [], "blocked": [], **to_json(plan)}


def certificate_json(certificate: Certificate) -> dict[str, Any]:
    return {"format": CERTIFICATE, **to_json(certificate)}


def instance_text(instance: Instance) -> str:
    return json_text.dump(instance_json(instance))


def plan_text(plan: Plan) -> str:
    return json_text.dump(plan_json(plan))


def certificate_text(certificate: Certificate) -> str:
    return json_text.dump(certificate_json(certificate))
