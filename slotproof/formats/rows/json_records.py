"""JSON Lines, and a JSON list of flat records, as rows of text cells."""

import json
import re
from collections.abc import Iterator
from typing import Any

from slotproof.formats.common import limits
from slotproof_verify.values import ModelError

_SPACE = re.compile(r"\s*")


class _Number(str):
    """A number as it was written, so that it stays exact."""

    __slots__ = ()


# An object comes as a tuple of pairs, which keeps a key that appears twice.
_decode = json.JSONDecoder(
    object_pairs_hook=tuple, parse_float=_Number, parse_int=_Number, parse_constant=_Number
).raw_decode


def _after_space(text: str, at: int) -> int:
    match = _SPACE.match(text, at)
    return match.end() if match else at


def rows(text: str, header: dict[str, int], lines_before: int = 0) -> Iterator[tuple[int, list[str]]]:
    """Give each record's line and cells.

    Args:
        text: JSON Lines, or a list of records.
        header: The position of each key. A new key joins it, so earlier rows may be shorter than it.
        lines_before: The lines of the file that precede `text`.
    """
    usual = tuple(header)
    for count, (line, record) in enumerate(_records(text, lines_before), 1):
        try:
            if (cells := _usual_cells(record, usual)) is None:
                cells = _cells(record, header)
                usual = usual if len(usual) == len(header) else tuple(header)
            if count > limits.MOST_ROWS or count * len(header) > limits.MOST_CELLS:
                limits.require_within(count, limits.MOST_ROWS, "rows")
                limits.require_within(count * len(header), limits.MOST_CELLS, "cells")
        except ModelError as fault:
            raise ModelError(fault.cause, fault.remedy, f"line {line}") from None
        if any(cells):
            yield line, cells


def _records(text: str, lines_before: int) -> Iterator[tuple[int, Any]]:
    limits.require_within(text.count("{") + text.count("["), limits.MOST_CONTAINERS, "objects and lists")
    limits.require_within(text.count(","), limits.MOST_VALUES, "values")
    at, line, counted = _after_space(text, 0), lines_before + 1, 0
    if listed := text[at] == "[":
        at = _after_space(text, at + 1)
    try:
        while listed or at < len(text):
            line, counted = line + text.count("\n", counted, at), at
            record, at = _decode(text, at)
            yield line, record
            at = _after_space(text, at)
            if listed and text[at : at + 1] == "]" and _after_space(text, at + 1) == len(text):
                return
            if listed and text[at : at + 1] != ",":
                raise json.JSONDecodeError("Expecting ',' or the end of the list", text, at)
            at = _after_space(text, at + 1) if listed else at
    except json.JSONDecodeError as error:
        place = f"line {lines_before + error.lineno}, column {error.colno}"
        if error.pos >= len(text.rstrip()) or error.msg.startswith("Unterminated"):
            raise ModelError("the JSON ends too soon", "Was the file cut short?", place) from None
        raise ModelError(f"it is not valid JSON ({error.msg})", "Mend it at that place.", place) from None
    except RecursionError:
        limits.require_within(limits.MOST_LEVELS + 1, limits.MOST_LEVELS, "levels of nesting")


def _usual_cells(record: Any, header: tuple[str, ...]) -> list[str] | None:
    """The short way, for a record that has every key so far in its order, and no inner object."""
    if type(record) is not tuple or not 0 < len(record) == len(header):
        return None
    keys, values = zip(*record, strict=True)
    if keys != header or tuple in map(type, values):
        return None
    return [v.strip() if isinstance(v, str) else "" if v is None else _text(v, 0) for v in values]


def _cells(record: Any, header: dict[str, int]) -> list[str]:
    if type(record) is not tuple:
        raise ModelError("this is not a record", "Write one JSON object for each row.")
    pairs = _flattened(record, "", 0)
    if len({key for key, _ in pairs}) < len(pairs):
        raise ModelError("a key appears twice in one record", "Keep one of them.")
    cells = [""] * len(header)
    for key, text in pairs:
        if (position := header.setdefault(key, len(header))) == len(cells):
            limits.require_within(len(header), limits.MOST_COLUMNS, "columns")
            cells.append("")
        cells[position] = text
    return cells


def _flattened(record: tuple[tuple[str, Any], ...], prefix: str, depth: int) -> list[tuple[str, str]]:
    """The keys of an inner object become columns such as `backup.path`."""
    limits.require_within(depth, limits.MOST_LEVELS, "levels of nesting")
    pairs: list[tuple[str, str]] = []
    for key, value in record:
        if isinstance(value, str):
            pairs.append((prefix + key, value.strip()))
        elif type(value) is tuple:
            pairs += _flattened(value, f"{prefix}{key}.", depth + 1)
        else:
            pairs.append((prefix + key, "" if value is None else _text(value, depth)))
    return pairs


def _text(value: Any, depth: int) -> str:
    """JSON again, with its numbers as they were written."""
    if type(value) is _Number:
        return value
    if type(value) is str:
        return json.encoder.encode_basestring(value)
    if value is None or type(value) is bool:
        return "null" if value is None else "true" if value else "false"
    limits.require_within(depth, limits.MOST_LEVELS, "levels of nesting")
    if type(value) is list:
        items = [item if type(item) is _Number else _text(item, depth + 1) for item in value]
        return f"[{', '.join(items)}]"
    return f"{{{', '.join(f'{_text(key, 0)}: {_text(item, depth + 1)}' for key, item in value)}}}"
