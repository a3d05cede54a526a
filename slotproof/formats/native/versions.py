"""The labels of each kind of file. A file is of version 2 only if it uses what version 2 added."""

from typing import Any

INSTANCE, PLAN, CERTIFICATE = "slotproof-instance", "slotproof-plan", "slotproof-certificate"
VERSIONS = (1, 2)
RELIES_ON = "x-relies-on"
"""The key under which a plan lists what it leaves to its instance. Every version passes over such a key."""

_ADDED_KEYS = {
    *("via", "avoid", "max_km", "align", "padding", "risks", "disjoint", "protects", "shared"),
    *("arrives", "departs", "cores", "core", "core_switching", "band", "bands", "unmodelled"),
    *("junctions", "unit", "most_carried"),
}
_ADDED_STEPS = {"disjoint"}


def labels(kind: str) -> list[str]:
    return [f"{kind}/{version}" for version in VERSIONS]


def label_for(kind: str, document: dict[str, Any]) -> str:
    return f"{kind}/{2 if _needs_second(document) else 1}"


def _needs_second(document: dict[str, Any]) -> bool:
    lists = (document.get(key, ()) for key in ("links", "demands", "lightpaths"))
    records = [document, *(record for items in lists for record in items if isinstance(record, dict))]
    return (
        not all(map(_ADDED_KEYS.isdisjoint, records))
        or any(step[0] in _ADDED_STEPS for step in document.get("steps", ()))
        or ("certificate" in document and _needs_second(document["certificate"]))
    )
