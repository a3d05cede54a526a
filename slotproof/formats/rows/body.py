"""The rows under a header: without comments, rulers and units, and each as wide as the header."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice

from slotproof.formats.common import limits
from slotproof.formats.common.fields import UNKNOWN, meet
from slotproof.formats.rows import columns, units
from slotproof.formats.rows.packed import Line, PackedRows
from slotproof.formats.rows.table import Table
from slotproof_verify.values import ModelError

_RULER = re.compile(r"[-:+]+")
TOTAL = re.compile(r"(grand )?(totals?|sum):?", re.IGNORECASE)


def filled(table: Table, above: Sequence[Line], below: Iterable[Line], most_rows: int) -> Table:
    """The table, which has its header so far, with the rows below it."""
    rows = _data(table, below, most_rows)
    first = list(islice(rows, 2))
    is_list = table.kind not in ("grid", "matrix", "bare matrix")
    if is_list and len(first) == 2 and units.is_units(table.header, first[0][1], first[1][1]):
        table.header = units.with_units(table.header, first.pop(0)[1], table.renames)
        table.kind = columns.kind_of(table.header, table.renames) or table.kind
    # A workbook's cells know whether they are dates, which packing would lose.
    table.rows = [*first, *rows] if table.sheet else PackedRows(chain(first, rows))
    _require_no_totals(table)
    if table.kind not in ("grid", "matrix"):
        _report_headless(table)
        _require_only_titles(table, above)
    return table


def _data(table: Table, rows: Iterable[Line], most_rows: int) -> Iterator[Line]:
    header, size = table.header, len(table.header)
    for line, cells in rows:
        if cells[0][:1] == "#" and (len(cells) < size or not any(cells[1:])):
            continue
        if line == table.header_line + 1 and _is_ruler(cells, table.kind):
            continue
        if len(cells) != size:
            limits.require_within(most_rows * size, limits.MOST_CELLS, "cells")
            cells = _fitted(cells, size, table.place(line), may_be_short=table.kind in ("grid", "matrix"))
        if cells != header or table.kind == "bare matrix":
            yield line, cells


def _is_ruler(cells: list[str], kind: str) -> bool:
    """Or a row of units that has only dashes. In a grid or a matrix, a dash is an empty cell."""
    is_drawn = "---" in max(cells, key=len)
    return bool(_RULER.fullmatch("".join(cells))) and (is_drawn or kind not in ("grid", "matrix"))


def _require_no_totals(table: Table) -> None:
    line, last = table.rows[-1] if table.rows else (0, [""])
    total, kind = TOTAL.fullmatch(next((cell for cell in last if cell), "")), table.kind
    # These tables have no cell that a row of totals leaves empty. A buffer may well be called "sum".
    all_numbers = kind in ("matrix", "modulations") or (kind == "buffers" and "total" in last[0].lower())
    if total and ("" in last or all_numbers):
        raise ModelError("this looks like a row of totals", "Remove it.", table.place(line))


def _report_headless(table: Table) -> None:
    """Values under no heading are a rule unread, unless they are the row numbers that pandas writes."""
    for position, cell in enumerate(table.header):
        if position and not cell and any(table.cells_at(position)):
            place = f"{table.place(table.header_line)}, which has no header for it"
            meet(table.source, f"column {position + 1}", UNKNOWN, place)


def _require_only_titles(table: Table, above: Sequence[Line]) -> None:
    """Sorting a whole file, or joining two, leaves rows above the header."""
    headed = [bool(cell) for cell in table.header]
    for line, cells in above:
        as_wide = [bool(cell) for cell in cells[: len(headed)]] == headed and len({*cells} - {""}) > 2
        if as_wide and any(map(str.isdecimal, cells)) and not cells[0].startswith("#"):
            raise ModelError(
                "a row of data stands above the header", "Move the header up.", table.place(line)
            )


def _fitted(cells: list[str], size: int, place: str, *, may_be_short: bool) -> list[str]:
    if any(cells[size:]):
        cells = _with_lists_joined(cells)
    if any(cells[size:]):
        remedy = "Put quotation marks around a cell that holds the delimiter, or a decimal comma."
        raise ModelError(f"the row has {len(cells)} cells, but the header has {size}", remedy, place)
    if len(cells) < size and not may_be_short:
        remedy = "Was the file cut short? If not, give every row all its cells, or remove the row."
        raise ModelError(f"the row has {len(cells)} cells, but the header has {size}", remedy, place)
    return cells[:size] + [""] * (size - len(cells))


def _with_lists_joined(cells: list[str]) -> list[str]:
    """Programs that print `[1, 2, 3]` into a CSV often leave it unquoted."""
    groups: list[list[str]] = []
    for cell in cells:
        if groups and groups[-1][0].startswith("[") and not groups[-1][-1].endswith("]"):
            groups[-1].append(cell)
        else:
            groups.append([cell])
    return [", ".join(group) for group in groups]
