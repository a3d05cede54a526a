"""The sheets of an xlsx file as rows of text, after checks that it is safe to open."""

import io
import re
import zipfile
import zlib
from datetime import date, time, timedelta

from python_calamine import CalamineWorkbook

from slotproof.formats import limits
from slotproof.formats.tables.cells import Dated
from slotproof.formats.tables.table import Line
from slotproof_verify.values import ModelError

_SAVE_AS = "Save it as xlsx or CSV."
_SMALL = 2**22
_COLUMN = re.compile(rb"""\sr\s*=\s*["']\$?([A-Za-z]+)""")
_ROW = re.compile(rb"""\sr\s*=\s*["'][$A-Za-z]*([0-9]+)""")
_UNSAVED_FORMULA = re.compile(rb"</f>\s*(?:<v\s*/>|<v></v>)?\s*</c>")


def sheets(data: bytes) -> dict[str, list[Line]]:
    if not data.startswith(b"PK"):
        raise ModelError("it is an old xls workbook, or one with a password", _SAVE_AS)
    unpacked = _unpacked(data)
    try:
        book = CalamineWorkbook.from_filelike(unpacked)
        grids = {
            name: book.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in book.sheet_names
        }
    except (KeyboardInterrupt, MemoryError):
        raise
    except BaseException as error:  # A panic in the library's Rust is no Exception.
        raise ModelError(f"the workbook is damaged ({str(error)[:80]})", _SAVE_AS) from None
    return {name: _rows(grid) for name, grid in grids.items()}


def _rows(grid: list[list[object]] | object) -> list[Line]:
    assert isinstance(grid, list)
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
            limits.require_within(size, limits.MOST_BYTES, "bytes once unpacked")
            if size > _SMALL:
                limits.require_within(size // len(data), limits.MOST_PACKING_RATIO, "times its packed size")
            cells = 0
            for name, member in members.items():
                if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                    raise NotImplementedError("an unusual compression")
                with packed.open(member) as stream:
                    content = stream.read(member.file_size)
                limits.require_within(cells := cells + _area(content), limits.MOST_CELLS, "cells")
                plain.writestr(name, content)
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


def _area(content: bytes) -> int:
    """The cells of the rectangle that a sheet spans, all of which the library allocates."""
    if b"<!DOCTYPE" in content or b"<!ENTITY" in content:
        raise ModelError("the workbook declares XML entities", _SAVE_AS)
    if b"sheetData" not in content:
        return 0
    if _UNSAVED_FORMULA.search(content):
        remedy = "Open it in a spreadsheet program and save it, so that the values are stored."
        raise ModelError("the workbook has formulas without their values", remedy)
    letters = max(
        {found.upper()[:9] for found in _COLUMN.findall(content)}, key=lambda s: (len(s), s), default=b"A"
    )
    width = sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters)))
    return width * max((int(found[:18]) for found in set(_ROW.findall(content))), default=1)
