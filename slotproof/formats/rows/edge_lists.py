"""A topology without a header: two nodes a line, and perhaps a length or NetworkX's attributes."""

import csv
import re
from typing import NamedTuple

from slotproof.formats.common.cells import shown
from slotproof.formats.rows import columns
from slotproof.formats.rows.packed import Line
from slotproof_verify.values import ModelError

_NUMBER = re.compile(r"[0-9]+([.,][0-9]*)?([eE][-+]?[0-9]+)?")
# NetworkX's `write_edgelist` ends each line with the edge's attributes, as Python prints a dictionary.
_ATTRIBUTES = re.compile(r"[\s,;]\{([^{}]*)\}$")
_ATTRIBUTE = re.compile(r"""\s*'([^']*)':\s*('[^']*'|\[[^\]]*\]|\([^)]*\)|[^,]*)(?:,|$)""")
_NUMPY = re.compile(r"np\.\w+\((.*)\)")
_COMMENT = re.compile(r"\s#\s.*")
_DELIMITERS = ("\t", ",", ";", None)
_SAMPLE = 20_000


class EdgeList(NamedTuple):
    """The edges as rows, under the header that a table of them would have."""

    header: list[str]
    rows: list[Line]


def edges_in(text: str) -> EdgeList | None:
    """Read a text that starts as an edge list. Its first line may well be `A,B`, like a header."""
    for delimiter in _DELIMITERS:
        if _are_edges([cells for _, cells in _sample(text, delimiter)]):
            rows = _rows(text, delimiter)
            return _with_attributes(text, EdgeList(["source", "target", "km"][: len(rows[0][1])], rows))
    return None


def refuse_near_miss(text: str) -> None:
    """Name the line that keeps a text from being an edge list, if most of its lines are edges."""
    for delimiter in _DELIMITERS:
        rows = _sample(text, delimiter)
        faults = [(line, fault) for line, cells in rows if (fault := _fault(cells))]
        if faults and 2 * len(faults) < len(rows) and not _may_be_header(rows[0][1]):
            remedy = "Mend it, start it with #, or put a header such as `source target km` above the edges."
            raise ModelError(f"in this list of edges, {faults[0][1]}", remedy, f"line {faults[0][0]}")


def _may_be_header(cells: list[str]) -> bool:
    return len(cells) == 3 and not any(cell[:1].isdecimal() for cell in cells)


def _fault(cells: list[str]) -> str | None:
    if len(cells) != 3 or not all(cells):
        return "the line is not two nodes and a length"
    if cells[0] == cells[1]:
        return f"the line joins {shown(cells[0])} to itself"
    return None if _NUMBER.fullmatch(cells[2]) else f"{shown(cells[2])} is not a length in km"


def _sample(text: str, delimiter: str | None) -> list[Line]:
    return _rows(text[:_SAMPLE], delimiter)[: -1 if len(text) > _SAMPLE else None]


def _rows(text: str, delimiter: str | None) -> list[Line]:
    rows = []
    for number, line in enumerate(text.splitlines(), 1):
        line = _ATTRIBUTES.sub("", _bare(line))
        if line[:1] not in ("", "#", "%") and line[:4] != "sep=" and any(cells := _cells(line, delimiter)):
            while not cells[-1]:
                cells.pop()
            rows.append((number, cells))
    return rows


def _bare(line: str) -> str:
    return (line if '"' in line else _COMMENT.sub("", line)).strip()


def _with_attributes(text: str, edges: EdgeList) -> EdgeList:
    """Each attribute is a column. Where there is no other length, the weight is one."""
    lines = text.splitlines() if "{" in text else []
    records = [_attributes(lines[line - 1], line) if lines else {} for line, _ in edges.rows]
    keys = list(dict.fromkeys(key for record in records for key in record))
    header = [*edges.header, *keys]
    if columns.matches(header, "links", {}).keys().isdisjoint({"km", "metres"}):
        header = ["km" if name == "weight" else name for name in header]
    for (_, cells), record in zip(edges.rows, records, strict=True):
        cells += [record.get(key, "") for key in keys]
    return EdgeList(header, edges.rows)


def _attributes(line: str, number: int) -> dict[str, str]:
    inner = found[1] if (found := _ATTRIBUTES.search(_bare(line))) else ""
    if _ATTRIBUTE.sub("", inner).strip():
        raise ModelError("the edge's attributes cannot be read", "Save the graph as GML.", f"line {number}")
    return {key: _NUMPY.sub(r"\1", value).strip("'") for key, value in _ATTRIBUTE.findall(inner)}


def _cells(line: str, delimiter: str | None) -> list[str]:
    if '"' in line and len(line) < _SAMPLE:
        cells = next(csv.reader([line], delimiter=delimiter or " ", skipinitialspace=True))
    else:
        cells = line.split(delimiter)
    return [cell.strip() for cell in cells]


def _are_edges(rows: list[list[str]]) -> bool:
    if not rows or {len(cells) for cells in rows} not in ({2}, {3}):
        return False
    first, others = rows[0], rows[1:]
    if any(len(name) > 1 and columns.is_usual(name) for name in map(columns.key, first[:2])):
        return False
    if len(first) == 3:
        return not any(map(_fault, rows))
    if not all(cells[0] and cells[1] and cells[0] != cells[1] for cells in rows):
        return False
    named_again = any(not {*first}.isdisjoint(cells) for cells in others) and first not in others
    return named_again or all(map(str.isdecimal, first))
