"""The rows of a log, one at a time: from CSV, JSON Lines, JSON or a workbook."""

import csv
import io
import json
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import partial
from itertools import chain, islice
from typing import NamedTuple, Protocol

from slotproof.formats.common import json_rows, limits
from slotproof.formats.common.fields import UNKNOWN, meet
from slotproof.formats.common.source import Source
from slotproof.formats.simulators.enclosed import Enclosed, enclosed
from slotproof_verify.values import ModelError, require

Line = tuple[int, list[str]]
_HEADER_WITHIN, _RECORDS_SAMPLED = 20, 200
_PIECE, _LARGE = 2**20, 2**26


class Body(Protocol):
    def __call__(self, header: list[str], /) -> Iterator[Line]:
        """The rows under a header. In JSON, a record with a new key makes the header longer."""


class Candidate(NamedTuple):
    header: list[str]
    body: Body


def candidates(source: Source) -> Iterator[Candidate]:
    """Each row near the top that may be the header."""
    if source.is_workbook:
        from slotproof.formats.rows.workbook import sheets

        for name, rows in sheets(source.data).items():
            for at, (_, cells) in enumerate(rows[:_HEADER_WITHIN]):
                if source.options.get("sheet") in (None, name):
                    yield Candidate(cells, partial(_fitted, rows[at + 1 :]))
    elif source.opening.lstrip().startswith(("{", "[")):
        if (found := _enclosed_in(source)) is not None:
            text = "\n".join(json.dumps(record, default=str) for record in found.records)
            yield Candidate(_keys(text), partial(_unpacked, source, text, list(found.beside)))
        yield Candidate(_keys(source.opening), partial(_records, source))
    else:
        for delimiter in ",;\t|":
            with suppress(ModelError):
                for line, cells in islice(_delimited([source.opening], delimiter), _HEADER_WITHIN):
                    yield Candidate(cells, partial(_below, source, delimiter, line))


def _enclosed_in(source: Source) -> Enclosed | None:
    if json_rows.holds_rows(source.opening, source.name) or len(source.documents) != 1:
        return None
    return enclosed(source.documents[0]) if isinstance(source.documents[0], dict) else None


def _keys(text: str) -> list[str]:
    keys: dict[str, int] = {}
    with suppress(ModelError):
        list(islice(json_rows.rows(text, keys), _RECORDS_SAMPLED))
    return list(keys)


def _pieces(source: Source, mark: bytes) -> Iterator[str]:
    """The text, cut where `mark` has its line break. A large file gives up its bytes as they are read."""
    assert source.data, "a large log is read only once"
    if not source.data.isascii() or b"\0" in source.data:
        yield source.text
        return
    data, pieces, start = source.data, [], 0
    while start < len(data):
        end = data.find(mark, start + _PIECE) + 1 or len(data)
        pieces.append(data[start:end].decode())
        start = end
    if len(data) > _LARGE:
        source.data = b""
    del data
    pieces[-1] = pieces[-1].removesuffix("\x1a")
    pieces.reverse()
    while pieces:
        yield pieces.pop()


def _delimited(pieces: Iterable[str], delimiter: str) -> Iterator[Line]:
    lines = chain.from_iterable(io.StringIO(piece, newline=None) for piece in pieces)
    reader, line = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True), 1
    try:
        for cells in reader:
            if any(cells):
                yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        remedy = "Was the file cut short, or is a quotation mark left open?"
        raise ModelError(f"the row cannot be read ({error})", remedy, f"line {line}") from None


def _below(source: Source, delimiter: str, header_line: int, header: list[str]) -> Iterator[Line]:
    size, may_be_cut = len(header), source.data[-1:].isdigit()
    for line, cells in _delimited(_pieces(source, b"\n"), delimiter):
        if len(cells) == size and line > header_line and cells != header:
            yield line, cells
        elif line <= header_line:
            data = len(cells) == size and cells != header and any(map(str.isdecimal, cells))
            require(not data, "a row of data stands above the header", "Move the header up.", f"line {line}")
        elif cells != header and "".join(cells).strip()[:1] not in ("", "#"):
            cause = f"the row has {len(cells)} cells, but the header has {size}"
            remedy = "Was the file cut short? If not, put quotation marks around each list."
            require(len(cells) > size and not any(cells[size:]), cause, remedy, f"line {line}")
            yield line, cells[:size]
        if line > limits.MOST_ROWS:
            limits.require_within(line, limits.MOST_ROWS, "rows")
    if may_be_cut:
        source.caveat("that the log is whole: it ends in a digit, without a line break")


def _fitted(rows: list[Line], header: list[str]) -> Iterator[Line]:
    size = len(header)
    return ((line, cells[:size] + [""] * (size - len(cells))) for line, cells in rows if cells != header)


def _unpacked(source: Source, text: str, beside: list[str], header: list[str]) -> Iterator[Line]:
    source.remark("the log is one JSON object, so a line's number is that of a record")
    for key in beside:
        meet(source, key, UNKNOWN, "")
    return _in_json([text], header)


def _records(source: Source, header: list[str]) -> Iterator[Line]:
    return _in_json([source.text] if source.opening.lstrip()[0] == "[" else _pieces(source, b"\n{"), header)


def _in_json(pieces: Iterable[str], header: list[str]) -> Iterator[Line]:
    keys, before = {key: position for position, key in enumerate(header)}, 0
    for piece in pieces:
        try:
            for line, cells in json_rows.rows(piece, keys):
                if len(keys) > len(header):
                    header[:] = keys
                yield before + line, cells
        except ModelError as fault:
            line = before + int(re.findall("[0-9]+", f"{fault.place} 1")[0])
            raise ModelError(fault.cause, fault.remedy, f"line {line}") from None
        before += piece.count("\n")
        limits.require_within(before, limits.MOST_ROWS, "rows")
