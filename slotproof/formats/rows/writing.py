"""Rows of values to CSV, TSV, JSON Lines or xlsx, in which every name stays text."""

import csv
import io
import json
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from slotproof.formats.common import json_text
from slotproof.formats.common.cells import FORMULA_STARTS
from slotproof.formats.common.export import Export

Rows = list[Sequence[Any]]

_MOST_SHEET_ROWS, _MOST_SHEET_CHARACTERS = 1_048_576, 32_767
_EXACT_IN_A_SHEET = 10**15


def without_empty_columns(header: Sequence[str], rows: Rows, keep: int) -> Rows:
    """The header and the rows, without the columns that have no value. The first `keep` stay anyway."""
    used = [n for n in range(len(header)) if n < keep or any(row[n] is not None for row in rows)]
    return [[row[n] for n in used] for row in (header, *rows)]


def _plain(value: Any) -> Any:
    if isinstance(value, bool):
        return str(value).lower()
    return json_text.number(value) if isinstance(value, Fraction) else value


def _defused(value: Any, *, runs_formulas: bool) -> Any:
    """An apostrophe keeps a spreadsheet from running `=1+1`. The readers take it off again."""
    risky = isinstance(value, str) and value.lstrip("'").startswith(FORMULA_STARTS)
    return f"'{value}" if risky and (runs_formulas or value[0] == "'") else value


def delimited(rows: Rows, delimiter: str = ",") -> str:
    """A byte-order mark tells spreadsheets that accents are UTF-8."""
    text = io.StringIO()
    writer = csv.writer(text, delimiter=delimiter, lineterminator="\r\n")
    writer.writerows([_defused(_plain(value), runs_formulas=True) for value in row] for row in rows)
    return "\ufeff" * (not text.getvalue().isascii()) + text.getvalue()


def json_lines(rows: Rows) -> str:
    """Every record has every key, so that the columns are the same in all."""
    header, *records = rows
    encode = json.JSONEncoder(ensure_ascii=False).encode

    def plain(value: Any) -> Any:
        return value if isinstance(value, bool) else _defused(_plain(value), runs_formulas=False)

    return "".join(encode(dict(zip(header, map(plain, row), strict=True))) + "\n" for row in records)


def _is_exact_in_a_sheet(value: float) -> bool:
    """A sheet keeps 15 digits, and a time may have more."""
    return abs(value) < _EXACT_IN_A_SHEET and float(f"{value:.15g}") == value


def workbook(export: Export, sheets: dict[str, Rows]) -> bytes:
    """An xlsx file with these sheets. A number that a sheet would round is written as text."""
    from xlsxwriter import Workbook  # type: ignore[import-untyped]

    content = io.BytesIO()
    with Workbook(content, {"in_memory": True}) as book:
        for name, rows in sheets.items():
            if len(rows) > _MOST_SHEET_ROWS:
                raise export.refusal(f"a sheet has at most {_MOST_SHEET_ROWS:,} rows", "Write CSV.")
            sheet = book.add_worksheet(name)
            sheet.freeze_panes(1, 0)
            for down, row in enumerate(rows):
                for across, value in enumerate(map(_plain, row)):
                    if isinstance(value, int | float) and _is_exact_in_a_sheet(value):
                        sheet.write_number(down, across, value)
                    elif value is not None:
                        text = _defused(str(value), runs_formulas=False)
                        text = text.encode(errors="backslashreplace").decode()
                        if len(text) > _MOST_SHEET_CHARACTERS:
                            raise export.refusal("a cell is too long for a sheet", "Write CSV.")
                        sheet.write_string(down, across, text)
    return content.getvalue()
