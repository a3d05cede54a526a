"""Writing slotproof's own instances, plans and certificates."""

from fractions import Fraction
from functools import cache
from typing import Any

import attrs

from slotproof.formats.common import json_text
from slotproof.formats.common.export import Export
from slotproof.formats.common.reading import reading_of
from slotproof.formats.native.versions import CERTIFICATE, INSTANCE, PLAN, RELIES_ON, label_for
from slotproof_verify.certificates import Claim
from slotproof_verify.model import Instance, Route
from slotproof_verify.plan import Plan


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
        return list(value) if {*map(type, value)} <= {str, int} else list(map(to_json, value))
    if isinstance(value, Fraction):
        return json_text.number(value)
    if isinstance(value, Route) and value.links is None:
        return list(value.nodes)
    return {"kind": value.kind, **_record(value)} if isinstance(value, Claim) else _record(value)


def _document(kind: str, value: Instance | Plan | Claim) -> dict[str, Any]:
    """A field that is merely unknown is written as a caveat, which every version can hold."""
    record = to_json(value)
    if not isinstance(value, Claim) and value.unmodelled:
        unknown = [field for field in value.unmodelled if field.effect == "unknown"]
        notes = [f"{field.name!r} ({field.place}), which is not a known field" for field in unknown]
        record["caveats"] = [*value.caveats, *notes]
        record["unmodelled"] = [field for field in record["unmodelled"] if field["effect"] != "unknown"]
        record = {key: item for key, item in record.items() if item or key not in ("caveats", "unmodelled")}
    return {"format": label_for(kind, record), **record}


def instance_json(instance: Instance) -> dict[str, Any]:
    return dict(
        sorted(_document(INSTANCE, instance).items(), key=lambda item: item[0] in ("links", "demands"))
    )


def plan_json(plan: Plan) -> dict[str, Any]:
    document = {"format": PLAN, "lightpaths": [], "blocked": [], **_document(PLAN, plan)}
    if relied_on := reading_of(plan).left_to_instance:
        document[RELIES_ON] = list(relied_on)
    return document


def certificate_json(certificate: Claim) -> dict[str, Any]:
    return _document(CERTIFICATE, certificate)


def instance_text(instance: Instance) -> str:
    return json_text.dump(instance_json(instance))


def plan_text(plan: Plan) -> str:
    return json_text.dump(plan_json(plan))


def certificate_text(certificate: Claim) -> str:
    return json_text.dump(certificate_json(certificate))


def write_instance(export: Export, instance: Instance) -> None:
    export.files[export.path] = instance_text(instance)


def write_plan(export: Export, plan: Plan, instance: Instance | None) -> None:
    export.files[export.path] = plan_text(plan)
    if export.options.get("first_slot"):
        export.warnings.append("slotproof's own plans count from 0, so read this one without --first-slot")
