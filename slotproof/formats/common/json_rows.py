"""Telling JSON that is a table, which `formats.rows` reads, from JSON that is a document."""

import json
from typing import Any

from slotproof.formats.common import limits

_SUFFIXES = (".jsonl", ".ndjson")
_decode = json.JSONDecoder(parse_float=str, parse_int=str).raw_decode


def holds_rows(text: str, name: str) -> bool:
    """Whether a file is a list whose first item is a flat record, or JSON Lines of flat records.

    One record alone counts only where the file's `name` says JSON Lines. Two count if they share a key.
    """
    start = text[: limits.MOST_CELL_CHARACTERS].lstrip()
    try:
        if start[:1] == "[":
            first, _ = _decode(start[1:].lstrip())
            return _is_flat(first)
        first, end = _decode(start)
        if not _is_flat(first):
            return False
        if name.lower().removesuffix(".gz").endswith(_SUFFIXES):
            return True
        second, _ = _decode(start[end:].lstrip())
    except (ValueError, RecursionError):
        return False
    return _is_flat(second) and not first.keys().isdisjoint(second)


def _is_flat(record: Any) -> bool:
    """A document of another format has lists of objects."""
    if not isinstance(record, dict):
        return False
    lists = (value for value in record.values() if isinstance(value, list))
    return not any(isinstance(item, dict) for items in lists for item in items)
