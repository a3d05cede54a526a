"""The sheets of an xls file. Unlike the library that reads xlsx, xlrd tells `#REF!` from an empty cell."""

import io
from datetime import timedelta
from typing import Any

import xlrd  # type: ignore[import-untyped]

from slotproof.formats.common import limits
from slotproof_verify.values import ModelError

Merged = list[tuple[tuple[int, int], tuple[int, int]]]


def grids(data: bytes) -> dict[str, tuple[list[list[Any]], Merged]]:
    """Each sheet's values, and the corners of its merged cells."""
    found, cells, characters = {}, 0, 0
    try:
        book = xlrd.open_workbook(
            file_contents=data, logfile=io.StringIO(), formatting_info=True, on_demand=True, ragged_rows=True
        )
        for sheet in map(book.sheet_by_index, range(book.nsheets)):
            limits.require_within(cells := cells + sheet.nrows * sheet.ncols, limits.MOST_CELLS, "cells")
            grid = [[_value(cell, book.datemode) for cell in row] for row in sheet.get_rows()]
            characters += sum(len(value) for row in grid for value in row if isinstance(value, str))
            limits.require_modest(characters, len(data))
            merged = [((top, left), (end - 1, right - 1)) for top, end, left, right in sheet.merged_cells]
            found[sheet.name] = [row and row + [""] * (sheet.ncols - len(row)) for row in grid], merged
    except (ModelError, MemoryError):
        raise
    except Exception as error:  # On a damaged file, xlrd raises whatever its parser runs into.
        cause = f"the xls workbook is damaged, or has a password ({str(error)[:80]})"
        raise ModelError(cause, "Save it as xlsx or CSV.") from None
    return found


def _value(cell: Any, date_mode: int) -> Any:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code.get(cell.value, "#ERROR")
    if cell.ctype == xlrd.XL_CELL_DATE:
        # A sheet counts in days, and one of less than a year is no date but a length of time.
        if cell.value < 366:
            return timedelta(milliseconds=round(cell.value * 86_400_000))
        return xlrd.xldate_as_datetime(cell.value, date_mode)
    return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value
