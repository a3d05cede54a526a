"""The key that marks each of GNPy's files, the one that wraps it in the YANG form, and other envelopes."""

from typing import Any, NamedTuple

from slotproof.formats.common.source import Source

SECTIONS = {
    "elements": "gnpy-network-topology:topology",
    "path-request": "gnpy-path-computation:services",
    "response": "gnpy-path-computation:responses",
    "Transceiver": "gnpy-eqpt-config:equipment",
}
_DEEPEST_ENVELOPE = 3


class File(NamedTuple):
    """The name of one of GNPy's files, and its own part of the JSON, to be handed to GNPy."""

    name: str
    document: dict[str, Any]


def document_in(source: Source) -> dict[str, Any] | None:
    """GNPy's own document: the file's, or the only one that a server's reply has wrapped. None if neither."""
    candidates = source.documents
    if source.has_key("format", "lightpaths", "links"):
        return source.document if source.has_key(*SECTIONS, *SECTIONS.values()) else None
    for depth in range(_DEEPEST_ENVELOPE + 1):
        objects = [value for value in candidates if isinstance(value, dict)]
        found = [value for value in objects if _has_section(value, wrapped=depth > 0)]
        if found and depth == 0:
            return source.document
        if found:
            return found[0] if len(found) == 1 else None
        candidates = [inner for value in objects for inner in value.values()]
    return None


def _has_section(document: dict[str, Any], *, wrapped: bool) -> bool:
    """An envelope may itself call its content `response`, which is then no list."""
    if any(key in document for key in SECTIONS.values()):
        return True
    values = [document[key] for key in SECTIONS if key in document]
    return any(isinstance(value, list) if wrapped else not isinstance(value, dict) for value in values)
