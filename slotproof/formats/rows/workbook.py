"""The sheets of a workbook as rows of text, after checks that it is safe to open."""

import io
import re
import zipfile
import zlib
from datetime import date, time, timedelta
from functools import partial
from typing import Any

from python_calamine import CalamineWorkbook

from slotproof.formats.common import limits
from slotproof.formats.common.cells import UNCALCULATED, Dated
from slotproof.formats.common.source import Source
from slotproof.formats.rows import sheet_sizes
from slotproof.formats.rows.packed import Line
from slotproof_verify.values import ModelError

_SAVE_AS = "Save it as xlsx or CSV."
# The library gives #REF! and its like as empty cells, so they are handed to it as text.
_ERROR_CELL = re.compile(rb"""(\st\s*=\s*)["']e["']""")
_FORMULA_CELL = re.compile(
    rb"<(?P<tag>(?P<space>\w+:|)c)\b(?P<keys>[^<>]*)>\s*<(?P=space)f\b(?:[^<>]*/>|[^<>]*>[^<]*</(?P=space)f>)"
    rb"\s*(?:<(?P=space)v\s*/>|<(?P=space)v>(?P<value>[^<]*)</(?P=space)v>)?\s*</(?P=tag)>"
)
_TYPE = re.compile(rb"""\st\s*=\s*["'](\w*)["']""")
# Programs that calculate nothing ask for this, and store 0 or no value for each formula.
_TO_BE_CALCULATED = re.compile(rb"""fullCalcOnLoad\s*=\s*["'](1|true)""")


def sheets_of(source: Source) -> dict[str, list[Line]]:
    """The rows that are not empty, for each sheet by its name."""
    return source.parsed(_sheets_of)


def _sheets_of(source: Source) -> dict[str, list[Line]]:
    return sheets(source.data)


def sheets(data: bytes) -> dict[str, list[Line]]:
    if not data.startswith(b"PK"):
        from slotproof.formats.rows import old_workbook

        return {name: _rows(_unmerged(*grid)) for name, grid in old_workbook.grids(data).items()}
    unpacked = _unpacked(data)
    try:
        book = CalamineWorkbook.from_filelike(unpacked)
        grids = {}
        for name in book.sheet_names:
            sheet = book.get_sheet_by_name(name)
            grids[name] = sheet.to_python(skip_empty_area=False), sheet.merged_cell_ranges or []
    except (KeyboardInterrupt, MemoryError):
        raise
    except BaseException as error:  # A panic in the library's Rust is no Exception.
        raise ModelError(f"the workbook is damaged ({str(error)[:80]})", _SAVE_AS) from None
    return {name: _rows(_unmerged(*grid)) for name, grid in grids.items()}


def _unmerged(
    grid: list[list[Any]], merged: list[tuple[tuple[int, int], tuple[int, int]]]
) -> list[list[Any]]:
    """A merged cell is stored once, and is meant for every cell that it covers."""
    covered = 0
    for (top, left), (bottom, right) in merged:
        for row in grid[top : bottom + 1]:
            span = len(row[left : right + 1])
            limits.require_within(covered := covered + 1 + span, limits.MOST_CELLS, "cells")
            row[left : left + span] = grid[top][left : left + 1] * span
    return grid


def _rows(grid: list[list[Any]]) -> list[Line]:
    rows = ((number, [_text(value) for value in values]) for number, values in enumerate(grid, 1))
    return [(number, cells) for number, cells in rows if any(cells)]


def _text(value: object) -> str:
    if isinstance(value, float):
        text = str(int(value)) if value.is_integer() else f"{value:.15g}"
        # A trailing zero shows that the point in 1.234 is no thousands separator.
        return text + "0" * (text[-4:-3] == "." and "e" not in text)
    return Dated(value) if isinstance(value, date | time | timedelta) else str(value).strip()


def _unpacked(data: bytes) -> io.BytesIO:
    """A copy without compression, so that the library reads only the bytes that were checked here."""
    copy = io.BytesIO()
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as packed, zipfile.ZipFile(copy, "w") as plain:
            members = {member.filename: member for member in packed.infolist()}
            if "xl/workbook.xml" not in members:
                raise ModelError("it is a zip file, but not an xlsx workbook", f"Unpack it. Or: {_SAVE_AS}")
            size = sum(member.file_size for member in members.values())
            limits.require_modest(size, len(data))
            contents = {name: _content(packed, member) for name, member in members.items()}
            limits.require_modest(size + _expansion(contents), len(data))
            marked = partial(
                _marked, zero_is_stale=bool(_TO_BE_CALCULATED.search(contents["xl/workbook.xml"]))
            )
            for name, content in contents.items():
                plain.writestr(name, _ERROR_CELL.sub(rb'\1"str"', _FORMULA_CELL.sub(marked, content)))
    except ModelError:
        raise
    except (
        zipfile.BadZipFile,
        zlib.error,
        EOFError,
        RuntimeError,
        ValueError,
        OverflowError,
        IndexError,
    ) as error:
        raise ModelError(f"the workbook is damaged ({str(error)[:80]})", "Was it cut short?") from None
    copy.seek(0)
    return copy


def _marked(cell: re.Match[bytes], *, zero_is_stale: bool) -> bytes:
    """A formula's cell, with a mark in the place of a value that was never calculated."""
    value, kind = cell["value"], _TYPE.search(cell["keys"])
    is_empty_text = kind is not None and kind[1] == b"str"
    if (value or is_empty_text) and not (zero_is_stale and value in (b"0", b"0.0")):
        return cell[0]
    tag, space, keys = cell["tag"], cell["space"], _TYPE.sub(b"", cell["keys"])
    return b'<%s%s t="str"><%sv>%s</%sv></%s>' % (tag, keys, space, UNCALCULATED.encode(), space, tag)


def _content(packed: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise NotImplementedError("an unusual compression")
    with packed.open(member) as stream:
        content = stream.read(member.file_size)
    if b"<!DOCTYPE" in content or b"<!ENTITY" in content:
        raise ModelError("the workbook declares XML entities", _SAVE_AS)
    return content


def _expansion(contents: dict[str, bytes]) -> int:
    """The bytes that shared strings add to the sheets, if those are within the limit on cells."""
    grids = [content for content in contents.values() if b"sheetData" in content]
    limits.require_within(sum(map(sheet_sizes.area, grids)), limits.MOST_CELLS, "cells")
    shared = b"".join(content for name, content in contents.items() if "sharedstrings" in name.lower())
    lengths = sheet_sizes.string_lengths(shared)
    return sum(sheet_sizes.repeated_text(grid, lengths) for grid in grids)
