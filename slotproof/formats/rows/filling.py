"""A table from its header and the rows below it, with any row of units or of sums taken out."""

from collections.abc import Iterator
from itertools import chain, islice

from slotproof.formats.common.cells import UNCALCULATED
from slotproof.formats.common.fields import UNKNOWN, meet
from slotproof.formats.rows import columns, unit_rows
from slotproof.formats.rows.body import rows_below
from slotproof.formats.rows.headers import Header
from slotproof.formats.rows.packed import Line, PackedRows
from slotproof.formats.rows.table import Table
from slotproof_verify.values import ModelError

_GRIDS = ("grid", "matrix", "bare matrix")
_NAMING = ("link", "route", "source", "target", "event")
"""The columns that a row of totals leaves empty. The later in this list, the more rows fill it."""


def table_under(header: Header, kind: str) -> Table:
    """Read the rows below a header into a table of this kind."""
    layout = header.layout
    table = Table(layout.source, layout.sheet, kind, (header.line, header.cells), [], layout.decimal_mark)
    if kind == "bare matrix":
        # Its first row is data, and so is any other that is just like it.
        header = header._replace(cells=[""] * len(header.cells))
    filled(table, rows_below(header, _naming(table), is_grid=kind in _GRIDS))
    table.ends_mid_line = layout.ends_mid_line
    table.totals = layout.totals
    return table


def _naming(table: Table) -> list[int]:
    if table.kind not in ("lightpaths", "demands", "links"):
        return []
    claims = columns.matches(table.header, "lightpaths", table.renames)
    roles = [role for role in _NAMING if role in claims] or claims.keys() & {"first_slot", "wavelength"}
    return [claims[role][0] for role in roles]


def filled(table: Table, rows: Iterator[Line]) -> Table:
    """Give a table, which so far has only its header, its rows."""
    first = list(islice(rows, 2))
    has_units = len(first) == 2 and unit_rows.is_units(table.header, first[0][1], first[1][1])
    if has_units and table.kind not in _GRIDS:
        table.header = unit_rows.with_units(table.header, first.pop(0)[1], table.renames)
        table.told = dict(table.renames)
        table.kind = columns.kind_of(table.header, table.renames) or table.kind
    # A workbook's cells know whether they are dates, which packing would lose.
    table.rows = [*first, *rows] if table.sheet else PackedRows(chain(first, rows))
    if len(table.rows) > 1 and _ends_in_sums(table):
        table.source.remark(f"{table.place(table.rows[-1][0])} only sums up the rows above it")
        table.rows = table.rows[:-1] if table.sheet else PackedRows(islice(table.rows, len(table.rows) - 1))
    _require_no_totals(table)
    if table.kind not in ("grid", "matrix"):
        _report_headless(table)
    return table


def _ends_in_sums(table: Table) -> bool:
    """Whether the last row names nothing, and each of its numbers is the sum of its column."""
    last, naming = table.rows[-1][1], _naming(table)
    ids = columns.matches(table.header, "lightpaths", table.renames).get("id", [])
    if not naming or any(last[position] for position in (*naming, *ids)):
        return False
    for position, cell in enumerate(last):
        if cell and cell != UNCALCULATED:
            try:
                *above, total = (table.numbers.number(text) for text in table.cells_at(position) if text)
            except ModelError:
                return False
            if len(above) < 2 or sum(above) != total:
                return False
    return True


def _require_no_totals(table: Table) -> None:
    """A row that is labelled as a total, and yet is filled in like any other, may be either."""
    line, last = table.rows[-1] if table.rows else (0, [""])
    label = next((cell for cell in last if cell), "").lower().rstrip(":")
    # A buffer may well be called "sum".
    is_full = table.kind in ("modulations", "transceivers") or (table.kind == "buffers" and "total" in label)
    is_bare = label in ("total", "totals", "grand total", "sum")
    routes = columns.matches(table.header, "lightpaths", table.renames).get("route", []) if is_bare else []
    has_route = any(last[position] and not last[position].isdecimal() for position in routes)
    if is_bare and not has_route and table.kind not in _GRIDS and ("" in last or is_full):
        raise ModelError("this looks like a row of totals", "Remove it.", table.place(line))


def _report_headless(table: Table) -> None:
    """Values under no heading are a rule unread, unless they are the row numbers that pandas writes."""
    for position, cell in enumerate(table.header):
        if position and not cell and any(table.cells_at(position)):
            place = f"{table.place(table.header_line)}, which has no header for it"
            meet(table.source, f"column {position + 1}", UNKNOWN, place)
