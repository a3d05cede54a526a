"""Finding the table in a file: its delimiter, its header under any title, and its kind."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from slotproof.formats.common import json_rows, limits
from slotproof.formats.common.cells import shown, tidy
from slotproof.formats.common.fields import UNKNOWN, meet
from slotproof.formats.common.source import Source
from slotproof.formats.rows import columns
from slotproof.formats.rows.body import filled
from slotproof.formats.rows.edge_lists import EdgeList, edges_in, refuse_near_miss
from slotproof.formats.rows.packed import Line, PackedRows
from slotproof.formats.rows.table import Table
from slotproof.formats.rows.unread import class_of
from slotproof_verify.values import ModelError

_DELIMITERS = ",;\t| "
_HEADER_WITHIN = 40
_SLOT_HEADER = re.compile(r"(?:slot|fs|s|f|w|\u03bb)?[ _#]?([0-9]{1,9})", re.IGNORECASE)
_PIECE = 2**20
_SHEET_KINDS = {
    **dict.fromkeys(["links", "edges", "topology", "network"], "links"),
    **dict.fromkeys(["demands", "requests", "traffic"], "demands"),
}
_SHEETS_OF_RULES = {"bands": "bands", "disjoint": "disjoint", "disjointgroups": "disjoint"}
NO_HEADER = (
    "A table needs a header, such as `id,source,target,width` or `id,route,first_slot,width`; "
    "--column NAME=HEADER names other columns, and --format another format."
)


def tables_in(source: Source) -> list[Table]:
    return source.parsed(_tables)


def _tables(source: Source) -> list[Table]:
    if source.is_json_rows:
        return [_in_json(source)]
    found = _in_workbook(source) if source.is_workbook else _in_text(source)
    if not found:
        first = "" if source.is_workbook else source.text.lstrip()[:200].partition("\n")[0].strip()
        hint = f" (the first is {shown(first)})" if first else ""
        raise ModelError(f"its format is not recognised, and no row is a known header{hint}", NO_HEADER)
    return found


def _in_json(source: Source) -> Table:
    keys: dict[str, int] = {}
    rows = PackedRows(json_rows.rows(source.text, keys))
    header = list(keys)[: rows.width]
    if (kind := columns.kind_of(header, columns.renamed(source.options))) is None:
        raise ModelError(
            f"the keys of its records are not those of a known table ({shown(', '.join(header))})",
            "Records need keys such as id, route, first_slot and width; --column NAME=KEY names others.",
        )
    return Table(source, "", kind, (rows.lines[0], header), rows, ".")


def _in_workbook(source: Source) -> list[Table]:
    from slotproof.formats.rows.workbook import sheets_of

    found, renames, everything = [], columns.renamed(source.options), sheets_of(source)
    if (wanted := source.options.get("sheet")) is not None and wanted not in everything:
        raise ModelError(f"it has no sheet {wanted!r}", f"Use one of: {', '.join(everything)}.")
    for name, rows in everything.items():
        of_rules = _SHEETS_OF_RULES.get(columns.key(name))
        if header := _header_of(of_rules, rows) or _header(rows[:_HEADER_WITHIN], renames):
            index, kind = header
            table = _headed(source, name, kind, rows[index], ".")
            found.append(filled(table, rows[:index], rows[index + 1 :], len(rows)))
            if kind in ("links", "demands", "lightpaths"):
                table.kind = _SHEET_KINDS.get(columns.key(name), table.kind)
        elif rows:
            _sort_sheet(source, name, rows)
    return found


def _header_of(kind: str | None, rows: list[Line]) -> tuple[int, str] | None:
    """In a sheet that is named for its kind, the row with most of that kind's columns."""
    known = [len(columns.matches(cells, kind, {})) for _, cells in rows[:_HEADER_WITHIN]] if kind else []
    return (known.index(max(known)), kind) if kind and any(known) else None


def _sort_sheet(source: Source, name: str, rows: list[Line]) -> None:
    """A sheet that is not read may still show a constraint by its name, or by a column such as a node's."""
    kind = class_of(columns.key(name), "sheets")
    meet(source, name, kind, f"the sheet {shown(name)}, in which no header was recognised")
    line, header = next((row for row in rows[:_HEADER_WITHIN] if sum(map(bool, row[1])) > 1), rows[0])
    if kind == UNKNOWN and len(header) <= limits.MOST_COLUMNS:
        table = Table(source, name, "sheets", (line, header), [row for row in rows if row[0] > line], ".")
        for position, cell in enumerate(header):
            if class_of(columns.key(cell), table.kind) != UNKNOWN:
                table.sort(position, table.kind)


def _in_text(source: Source) -> list[Table]:
    text, renames = source.text, columns.renamed(source.options)
    limits.require_within(lines := max(text.count("\n"), text.count("\r")), limits.MOST_ROWS, "rows")
    declared = re.match(r'"?sep=([^\r\n"])"?[\r\n]', text)
    best: tuple[int, int, str, str] | None = None
    for delimiter in declared[1] if declared else _DELIMITERS:
        sample = _sample(text[:500_000], delimiter)
        if header := _header(sample, renames):
            cells = sample[header[0]][1]
            known = max(len(columns.matches(cells, kind, renames)) for kind in columns.COLUMNS)
            if best is None or (known > best[0] and delimiter != " "):
                best = (known, *header, delimiter)
    # Three rows of three numbers may be a matrix of two nodes, under their names.
    if (edges := edges_in(text)) and not (best and best[2] == "matrix" and len(edges.rows) == 3):
        return [_edge_table(source, edges)]
    if best is None:
        refuse_near_miss(text)
        return []
    _, index, kind, delimiter = best
    limits.require_within(text.count(delimiter), limits.MOST_CELLS, "cells")
    rows = _rows(text, delimiter)
    *above, top = islice(rows, index + 1)
    table = _headed(source, "", kind, top, None if delimiter == ";" else ".")
    return [filled(table, above, _whole_rows(source, top, rows, delimiter), lines)]


def _edge_table(source: Source, edges: EdgeList) -> Table:
    header, rows = edges
    table = Table(source, "", "edges", (rows[0][0], header), [], None if ";" in source.text else ".")
    return filled(table, [], rows, len(rows))


def _sample(text: str, delimiter: str) -> list[Line]:
    rows: list[Line] = []
    try:
        rows.extend(islice(_rows(text, delimiter), _HEADER_WITHIN))
    except ModelError:
        return rows
    return rows


def _rows(text: str, delimiter: str) -> Iterator[Line]:
    """Rows that are not empty, each with the line on which it starts."""
    reader = csv.reader(_lines(text), delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if any(cells := list(map(str.strip, cells))):
                yield line, cells
            line = reader.line_num + 1
    except csv.Error:
        cause = f"a cell is past the limit of {limits.MOST_CELL_CHARACTERS:,} characters"
        raise ModelError(cause, "Is a quotation mark left open?", f"line {line}") from None


def _lines(text: str) -> Iterator[str]:
    """A piece at a time, since StringIO takes four bytes for each character."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + _PIECE) + 1 or len(text)
        yield from io.StringIO(text[start:end], newline=None)
        start = end


def _whole_rows(source: Source, header: Line, rows: Iterator[Line], delimiter: str) -> Iterator[Line]:
    """The rows, each held back until it is known not to be a last one that was cut short."""
    size, last = len(header[1]), header
    quoted = size > 2 and delimiter != " " and '"' in source.text
    for row in rows:
        if quoted and row[0] > last[0] + 1:
            _require_closed_quotes(last, delimiter, size)
        if last is not header:
            yield last
        last = row
    _require_whole_ending(source, last, size)
    if quoted:
        _require_closed_quotes(last, delimiter, size)
    if last is not header:
        yield last


def _require_whole_ending(source: Source, last: Line, size: int) -> None:
    text, (line, cells) = source.text, last
    if '"' in text and '"' not in "".join(cells):
        lines = text.count("\n") + text.count("\r") - text.count("\r\n") + 1
        tail = re.split(r"\r\n|\r|\n", text[-_PIECE:])[line - lines - 1 :]
        if sum(piece.count('"') for piece in tail) % 2:
            raise ModelError("a quotation mark is never closed", "Was the file cut short?", f"line {line}")
    if len(cells) < size and not text.endswith(("\n", "\r")) and not cells[0].startswith("#"):
        raise ModelError("the last row ends too soon", "Was the file cut short?", f"line {line}")
    if text[-1].isdecimal() and cells[-1][:1].isdecimal():
        source.caveat(f"that {Path(source.name).name} is whole: it ends in a digit, without a line break")


def _require_closed_quotes(row: Line, delimiter: str, size: int) -> None:
    """A stray quotation mark swallows the rows up to the next one."""
    inner = (piece for cell in row[1] for piece in cell.split("\n")[1:])
    if any(piece.count(delimiter) >= size - 1 for piece in inner):
        raise ModelError(
            "a cell seems to hold other rows", "Is a quotation mark left open?", f"line {row[0]}"
        )


def _header(rows: list[Line], renames: dict[str, str]) -> tuple[int, str] | None:
    for index, (_, cells) in enumerate(rows):
        limits.require_within(len(cells), limits.MOST_COLUMNS, "columns")
        below = [cells for _, cells in rows[index + 1 :]]
        if kind := _shape(cells, below, renames):
            return index, kind
        if (kind := columns.kind_of(cells, renames)) and not _is_data(cells, rows[:index], below, renames):
            return index, kind
    return None


def _is_data(cells: list[str], above: list[Line], below: list[list[str]], renames: dict[str, str]) -> bool:
    """`A,B,80` under a header that is not known is a link, though `a` and `b` may also head a link's ends."""
    names = [name for name in map(columns.key, cells) if columns.is_usual(name) or name in renames]
    if any(len(name) > 1 or name in renames for name in names):
        return False
    letters = {cell for cell in cells if columns.key(cell) in names}
    named_again = bool(above) and any(not letters.isdisjoint(row) for row in below)
    return named_again or any(cell[:1].isdecimal() for cell in cells)


def slot_columns(header: list[str]) -> dict[int, int]:
    """The positions that are headed by a slot's number, with that number."""
    numbers = ((position, _SLOT_HEADER.fullmatch(tidy(cell))) for position, cell in enumerate(header))
    return {position: int(match[1]) for position, match in numbers if match}


def _shape(header: list[str], below: list[list[str]], renames: dict[str, str]) -> str | None:
    """A matrix has its header's names down its first column too. A grid is headed by slots in order."""
    diagonal = [cells[n : n + 1] for n, cells in enumerate([header, *below])]
    if len(below) > 1 and all(cell and tidy(cell[0]) == "0" for cell in diagonal):
        return "bare matrix"
    rows = [header, *below]
    indent = next(n for n in range(len(header)) if any(cells[n : n + 1] != [""] for cells in rows))
    slots = slot_columns(header)
    numbers, first = list(slots.values()), min(slots, default=0)
    labels = columns.matches(header[:first], "lightpaths", renames).keys()
    slotted = 1 <= first - indent <= 3 + len(labels & {"core", "band"}) and numbers == sorted(set(numbers))
    slotted &= len(numbers) >= max(2, sum(map(bool, header[first:])))
    if slotted and ("link" in labels or labels >= {"source", "target"}):
        return "grid"
    across = {tidy(cell).casefold() for cell in header[indent + 1 :] if cell}
    down = [tidy(cells[indent]).casefold() for cells in below if len(cells) > indent]
    if len(shared := across.intersection(down)) >= 2 and 2 * len(shared) > min(len(across), len(down)):
        return "matrix"
    return "grid" if slotted and numbers[0] <= 1 and numbers[-1] - numbers[0] < len(numbers) else None


def _headed(source: Source, sheet: str, kind: str, header: Line, decimal_mark: str | None) -> Table:
    line, cells = header
    while not cells[-1]:
        cells = cells[:-1]
    return Table(source, sheet, kind, (line, cells), [], decimal_mark)
