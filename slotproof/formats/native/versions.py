"""The labels of each kind of file. A file has the lowest version that holds all that it uses."""

from typing import Any

INSTANCE, PLAN, CERTIFICATE = "slotproof-instance", "slotproof-plan", "slotproof-certificate"
VERSIONS = {INSTANCE: (1, 2, 3), PLAN: (1, 2, 3), CERTIFICATE: (1, 2, 3)}
ENVELOPE = ("format", "$schema", "comment", "meta")
"""The keys of a whole file that say nothing of its content."""
RELIES_ON = "x-relies-on"
"""The key under which a plan lists what it leaves to its instance. Every version passes over such a key."""

_ADDED_KEYS = {
    *("via", "avoid", "max_km", "align", "padding", "risks", "disjoint", "protects", "shared"),
    *("arrives", "departs", "cores", "core", "core_switching", "band", "bands", "unmodelled"),
    *("junctions", "unit", "most_carried"),
}
_ADDED_STEPS = {"disjoint"}
_THIRD_KEYS = {
    *("edges", "refutations", "transceivers", "regenerators", "noise", "transceiver", "carrier", "prices"),
    "subtotals",
}
_THIRD_KINDS = {"protection-weights", "prices", "enumeration"}
_THIRD_STEPS = {"core", "edge"}


def labels(kind: str) -> list[str]:
    return [f"{kind}/{version}" for version in VERSIONS[kind]]


def label_for(kind: str, document: dict[str, Any]) -> str:
    return f"{kind}/{3 if _needs_third(document) else 2 if _needs_second(document) else 1}"


def _needs_third(document: dict[str, Any]) -> bool:
    return (
        document.get("kind") in _THIRD_KINDS
        or not all(map(_THIRD_KEYS.isdisjoint, _records(document)))
        or any(step[0] in _THIRD_STEPS for step in document.get("steps", ()))
        or any(_needs_third(document[key]) for key in ("certificate", "most_carried") if key in document)
    )


def _records(document: dict[str, Any]) -> list[dict[str, Any]]:
    """The document, and each of its links, demands and lightpaths."""
    lists = (document.get(key, ()) for key in ("links", "demands", "lightpaths"))
    return [document, *(record for items in lists for record in items if isinstance(record, dict))]


def _needs_second(document: dict[str, Any]) -> bool:
    return (
        not all(map(_ADDED_KEYS.isdisjoint, _records(document)))
        or any(step[0] in _ADDED_STEPS for step in document.get("steps", ()))
        or ("certificate" in document and _needs_second(document["certificate"]))
    )
