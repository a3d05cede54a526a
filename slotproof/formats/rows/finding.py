"""Finding the tables in a file: their layout, their header under any title, and their kind."""

import json
from typing import Any, NamedTuple

from slotproof.formats.common import limits
from slotproof.formats.common.cells import shown
from slotproof.formats.common.fields import UNKNOWN, meet
from slotproof.formats.common.source import Source
from slotproof.formats.rows import columns
from slotproof.formats.rows.edge_lists import EdgeList, edges_in, refuse_near_miss
from slotproof.formats.rows.filling import filled, table_under
from slotproof.formats.rows.headers import Header, possible_headers, two_row_headers
from slotproof.formats.rows.layouts import Layout, Records, layouts
from slotproof.formats.rows.marks import is_comment, is_drawn
from slotproof.formats.rows.packed import Line, PackedRows
from slotproof.formats.rows.shapes import shape_of
from slotproof.formats.rows.table import Table
from slotproof.formats.rows.unread import REGENERATORS, class_of
from slotproof_verify.values import ModelError

_NEAR_TOP = 40
"""Further down, but for comments, only names make a header: a row of numbers there is data, and no grid."""
_SHEET_KINDS = {
    **dict.fromkeys(["links", "edges", "topology", "network"], "links"),
    **dict.fromkeys(["demands", "requests", "traffic"], "demands"),
}
_SHEETS_OF_MODES = ("transceivers", "transponders", "modes")
_SHEETS_OF_RULES = {"bands": "bands", "disjoint": "disjoint", "disjointgroups": "disjoint"}
NO_HEADER = (
    "A table needs a header, such as `id,source,target,width` or `id,route,first_slot,width`; "
    "--column NAME=HEADER names other columns, and --format another format."
)


class _Found(NamedTuple):
    """A header, the kind of table that it makes, and how many of its columns are known."""

    header: Header
    kind: str
    known: int


def tables_in(source: Source) -> list[Table]:
    """The tables of a file: one, or in a workbook one for each sheet that has a header.

    Raises:
        InputError: It has none.
    """
    return source.parsed(_tables)


def encloses_table(source: Source) -> bool:
    """Whether a JSON document holds records whose keys are those of a known table."""
    [layout] = layouts(source)
    return isinstance(layout, Records) and _kind_of(source, layout.header) is not None


def _kind_of(source: Source, header: list[str]) -> str | None:
    renames = columns.renamed_in(source, header)
    kind = columns.kind_of(header, renames)
    is_expected = source.expects == "transceivers" and kind in (None, "lightpaths")
    return "transceivers" if is_expected and columns.may_list_modes(header, renames) else kind


def _tables(source: Source) -> list[Table]:
    for layout in layouts(source):
        if isinstance(layout, Records):
            return _in_records(layout)
    found = _in_workbook(source) if source.is_workbook else _in_text(source)
    if not found:
        top = "" if source.is_workbook else source.text.lstrip()[:200].partition("\n")[0].strip()
        hint = f" (the first is {shown(top)})" if top else ""
        raise ModelError(f"its format is not recognised, and no row is a known header{hint}", NO_HEADER)
    return found


def _in_records(layout: Records) -> list[Table]:
    source = layout.source
    rows = PackedRows(layout.rows())
    header = layout.header[: rows.width]
    if (kind := _kind_of(source, header)) is None:
        raise ModelError(
            f"the keys of its records are not those of a known table ({shown(', '.join(header))})",
            "Records need keys such as id, route, first_slot and width; --column NAME=KEY names others.",
        )
    table = Table(source, "", kind, (rows.lines[0], header), rows, ".")
    if not (settings := _settings(layout.beside)):
        return [table]
    return [table, Table(source, "", "settings", (1, ["setting", "value"]), settings, ".")]


def _settings(beside: dict[str, Any]) -> list[Line]:
    """What a document has beside its records, such as `"capacity": 320`, as the rows of a table."""
    rows: list[Line] = []
    for name, value in beside.items():
        if isinstance(value, dict) and class_of(columns.key(name), "settings") == UNKNOWN:
            rows += _settings(value)
        elif value not in (None, "", [], {}):
            rows.append((1, [name, json.dumps(value, default=str).strip('"')]))
    return rows


def _in_workbook(source: Source) -> list[Table]:
    tables, renames, sheets = [], columns.renamed(source.options, source.name), layouts(source)
    names = [layout.sheet for layout in sheets]
    if (wanted := source.options.get("sheet")) is not None and wanted not in names:
        raise ModelError(f"it has no sheet {wanted!r}", f"Use one of: {', '.join(names)}.")
    for layout in sheets:
        if found := _header_by_name(layout) or _header_in(layout, renames):
            tables.append(table := table_under(found.header, found.kind))
            if found.kind in ("links", "demands", "lightpaths"):
                table.kind = _SHEET_KINDS.get(columns.key(layout.sheet), table.kind)
            if columns.key(layout.sheet) in _SHEETS_OF_MODES and table.kind == "lightpaths":
                is_of_modes = columns.may_list_modes(table.header, table.renames)
                table.kind = "transceivers" if is_of_modes else table.kind
        elif layout.head:
            _sort_sheet(layout)
    return tables


def _header_by_name(layout: Layout) -> _Found | None:
    """In a sheet that is named for its kind, the row with most of that kind's columns."""
    if (kind := _SHEETS_OF_RULES.get(columns.key(layout.sheet))) is None:
        return None
    found = [
        _Found(Header(layout, at, line, cells), kind, len(columns.matches(cells, kind, {})))
        for at, (line, cells) in enumerate(layout.head[:_NEAR_TOP])
    ]
    return max((row for row in found if row.known), key=lambda row: row.known, default=None)


def _sort_sheet(layout: Layout) -> None:
    """A sheet that is not read may still show a constraint by its name, or by a column such as a node's."""
    source, name = layout.source, layout.sheet
    kind = class_of(columns.key(name), "sheets")
    meet(source, name, kind, f"the sheet {shown(name)}, in which no header was recognised")
    wide_rows = (row for row in layout.head[:_NEAR_TOP] if sum(map(bool, row[1])) > 1)
    line, header = next(wide_rows, layout.head[0])
    if kind not in (UNKNOWN, REGENERATORS):
        return
    rows = [(at, cells + [""] * (len(header) - len(cells))) for at, cells in layout.rows() if at > line]
    source.other_sheets.append(table := Table(source, name, "sheets", (line, header), rows, "."))
    if kind == UNKNOWN:
        for position, cell in enumerate(header):
            if class_of(columns.key(cell), table.kind) != UNKNOWN:
                table.sort(position, table.kind)


def _in_text(source: Source) -> list[Table]:
    limits.require_within(source.text.count("\n"), limits.MOST_ROWS, "rows")
    best = _best_header(source)
    edges = edges_in(source.text)
    # Three rows of three numbers may be a matrix of two nodes, under their names.
    if edges and not (best and best.kind == "matrix" and len(edges.rows) == 3):
        return [_edge_table(source, edges)]
    if best is None:
        refuse_near_miss(source.text)
        return []
    return [table_under(best.header, best.kind)]


def _best_header(source: Source) -> _Found | None:
    """Of all layouts, the one whose header has most known columns."""
    renames = columns.renamed(source.options, source.name)
    best: _Found | None = None
    for layout in layouts(source):
        # No better header stands below a good one, and spaces part cells only where nothing else does.
        above = best.header.line + (not layout.by_spaces or best.header.layout.by_spaces) if best else None
        if above == 1:
            continue
        if (found := _header_in(layout, renames, above)) and (best is None or _is_better(found, best)):
            best = found
    return best


def _is_better(found: _Found, best: _Found) -> bool:
    """Single spaces cut `First Slot` into two known names, so among such layouts even rows count first."""
    if best.header.layout.by_spaces and _is_even(found.header) != _is_even(best.header):
        return _is_even(found.header)
    return found.known > best.known


def _is_even(header: Header) -> bool:
    """Whether the first rows are as wide as the header."""
    below = (cells for _, cells in header.layout.head[header.at + 1 :])
    sizes = {len(cells) for cells in below if not is_comment(cells[0]) and not is_drawn("".join(cells))}
    return sizes <= {len(header.layout.head[header.at][1])}


def _header_in(layout: Layout, renames: dict[str, str], above: int | None = None) -> _Found | None:
    """The first row that is a header, among the lines `above`. A comment gives way to a real row."""
    commented: _Found | None = None
    tried = 0
    for header in possible_headers(layout):
        tried += not header.is_comment
        if above is not None and header.line >= above and tried > 1:
            break
        found = _recognised(header, renames, is_near_top=tried <= _NEAR_TOP)
        if found and header.is_comment and header.cells[0] != "#":
            commented = found
        elif found and not (commented and found.kind in ("grid", "matrix", "bare matrix")):
            return found
        elif commented and not header.is_comment:
            break
    return commented


def _recognised(header: Header, renames: dict[str, str], *, is_near_top: bool) -> _Found | None:
    """What a row is the header of, alone or with the row above or below it."""
    head = header.layout.head
    below = [cells for _, cells in head[header.at + 1 : header.at + _NEAR_TOP]]
    if is_near_top and (shape := shape_of(head[header.at][1], below, renames)):
        return _Found(header, shape, _known(header, renames))
    if not any(columns.is_known(cell) or columns.key(cell) in renames for cell in header.cells):
        return None
    best: _Found | None = None
    for choice in (header, *two_row_headers(header)):
        own = columns.renamed_in(header.layout.source, choice.cells)
        kind = _kind_of(header.layout.source, choice.cells)
        if kind and not _is_data(choice, below, own):
            known = _known(choice, own)
            if best is None or known > best.known:
                best = _Found(choice, kind, known)
    return best


def _known(header: Header, renames: dict[str, str]) -> int:
    return max(len(columns.matches(header.cells, kind, renames)) for kind in columns.COLUMNS)


def _is_data(header: Header, below: list[list[str]], renames: dict[str, str]) -> bool:
    """`A,B,80` under a header that is not known is a link, though `a` and `b` may also head a link's ends."""
    names = {columns.key(cell) for cell in header.cells if columns.is_known(cell)}
    names |= renames.keys() & map(columns.key, header.cells)
    if any(len(name) > 1 or name in renames for name in names):
        return False
    letters = {cell for cell in header.cells if columns.key(cell) in names}
    named_again = header.at > 0 and any(not letters.isdisjoint(row) for row in below)
    is_deep = header.at > _NEAR_TOP
    return named_again or is_deep or header.height > 1 or any(cell[:1].isdecimal() for cell in header.cells)


def _edge_table(source: Source, edges: EdgeList) -> Table:
    header, rows = edges
    mark = ";" if ";" in source.text else "." if "," in source.text else ""
    for line, cells in rows:
        if len(cells) != len(header):
            cause = f"the row has {len(cells)} cells, but the first has {len(header)}"
            raise ModelError(cause, "Was the file cut short? If not, give each link alike.", f"line {line}")
    return filled(Table(source, "", "edges", (rows[0][0], header), [], mark), iter(rows))
