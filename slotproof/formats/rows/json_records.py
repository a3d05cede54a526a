"""JSON Lines, and a JSON list of flat records, as rows of text cells."""

import json
import re
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

from slotproof.formats.common import limits
from slotproof.formats.rows.packed import Line
from slotproof_verify.values import ModelError

_SPACE = re.compile(r"\s*")
_RECORDS_BEFORE_PATTERN, _MOST_KEYS_IN_PATTERN = 500, 60
_CHARACTERS = r'[^"\\\x00-\x1f]*+'
_NUMBER = r"-?(?:0|[1-9][0-9]*+)(?:\.[0-9]++)?+(?:[eE][-+]?[0-9]++)?+"
_ITEM = f'(?:{_NUMBER}|"{_CHARACTERS}")'
_BARE = rf"{_NUMBER}|true|false|\[(?:{_ITEM}(?:, ?{_ITEM})*+)?\]"
# One group takes a string without its quotation marks, or any other value as it is written.
_VALUE = rf'(?:null|"?+((?<=")(?!\s){_CHARACTERS}(?<!\s)(?=")|(?<!")(?:{_BARE})(?!"))"?+)'


class _Number(str):
    """A number as it was written, so that it stays exact."""

    __slots__ = ()


# An object comes as a tuple of pairs, which keeps a key that appears twice.
_decode = json.JSONDecoder(
    object_pairs_hook=tuple, parse_float=_Number, parse_int=_Number, parse_constant=_Number
).raw_decode


def rows(text: str, header: dict[str, int], lines_before: int = 0) -> Iterator[Line]:
    """Give each record's line and cells.

    Args:
        text: JSON Lines, or a list of records.
        header: The position of each key. A new key joins it, so earlier rows may be shorter than it.
        lines_before: The lines of the file that precede `text`.

    Raises:
        ModelError: The text is not such JSON.
    """
    limits.require_within(text.count("{") + text.count("["), limits.MOST_CONTAINERS, "objects and lists")
    limits.require_within(text.count(","), limits.MOST_VALUES, "values")
    try:
        yield from _rows(text, header, lines_before)
    except json.JSONDecodeError as error:
        place = f"line {lines_before + error.lineno}, column {error.colno}"
        if error.pos >= len(text.rstrip()) or error.msg.startswith("Unterminated"):
            raise ModelError("the JSON ends too soon", "Was the file cut short?", place) from None
        raise ModelError(f"it is not valid JSON ({error.msg})", "Mend it at that place.", place) from None
    except RecursionError:
        limits.require_within(limits.MOST_LEVELS + 1, limits.MOST_LEVELS, "levels of nesting")


def _rows(text: str, header: dict[str, int], lines_before: int) -> Iterator[Line]:
    at = _after_space(text, 0)
    if is_list := text[at : at + 1] == "[":
        at = _after_space(text, at + 1)
    line, counted_to, count = lines_before + 1, 0, 0
    usual: re.Pattern[str] | None = None
    while is_list or at < len(text):
        line, counted_to, count = line + text.count("\n", counted_to, at), at, count + 1
        if usual is not None and (found := usual.match(text, at)):
            cells, at = list(found.groups("")), found.end()
        else:
            size = len(header)
            cells, at = _decoded(text, at, header, line)
            if len(header) > size:
                usual = None
            elif usual is None and count % _RECORDS_BEFORE_PATTERN == 0 and size <= _MOST_KEYS_IN_PATTERN:
                usual = _pattern_for(tuple(header))
        if count > limits.MOST_ROWS or count * len(cells) > limits.MOST_CELLS:
            limits.require_within(count, limits.MOST_ROWS, "rows")
            limits.require_within(count * len(cells), limits.MOST_CELLS, "cells")
        if any(cells):
            yield line, cells
        if is_list:
            if text[at : at + 1] == "]" and _after_space(text, at + 1) == len(text):
                return
            if text[at : at + 1] != ",":
                raise json.JSONDecodeError("Expecting ',' or the end of the list", text, at)
            at = _after_space(text, at + 1)


def _after_space(text: str, at: int) -> int:
    match = _SPACE.match(text, at)
    return match.end() if match else at


@lru_cache(maxsize=8)
def _pattern_for(keys: tuple[str, ...]) -> re.Pattern[str]:
    """A pattern for the records that fill a long log, which reads them three times as fast as the decoder.

    It matches a flat record whose keys are some of these, in their order, and has a group for each key. It
    matches only valid JSON. Whatever it does not match is left to the decoder.
    """
    pairs = (
        rf'(?:{re.escape(json.dumps(key))}: ?{_VALUE}(?:,[ \n]*+(?=")|[ \n]*+(?=\}})))?+' for key in keys
    )
    return re.compile(rf"\{{[ \n]*+{''.join(pairs)}\}}\s*+")


def _decoded(text: str, at: int, header: dict[str, int], line: int) -> tuple[list[str], int]:
    """The cells of the record that begins at a position, and where whatever follows it begins."""
    record, end = _decode(text, at)
    try:
        return _cells(record, header), _after_space(text, end)
    except ModelError as fault:
        raise ModelError(fault.cause, fault.remedy, f"line {line}") from None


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
