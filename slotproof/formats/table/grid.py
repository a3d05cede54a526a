"""A plan as a grid: a row for each link, a column for each slot, and demands' ids in the cells."""

import re
from functools import cache
from itertools import pairwise

from slotproof.formats.common import sites
from slotproof.formats.common.cells import BLANKS, Names, tidy
from slotproof.formats.common.limits import Allowance
from slotproof.formats.common.reading import Reading
from slotproof.formats.rows import columns
from slotproof.formats.rows.marks import TOTAL
from slotproof.formats.rows.shapes import slot_columns
from slotproof.formats.rows.table import Row, Table
from slotproof.formats.table.hops import Cuts, Hop, lightpaths_of
from slotproof.formats.table.link_cells import LinkCells
from slotproof_verify.plan import Plan

_FREE = BLANKS | {".", "_", "\u00b7", "--", "-1", "free"}
_GUARD = {"g", "gb", "guard"}


def read_grid(table: Table, known: Reading) -> Plan:
    """Read a grid. Its last row may count the slots in use, and is then passed over."""
    table.require_calculated(*range(len(table.header)))
    if table.rows and TOTAL.fullmatch(next(filter(None, table.rows[-1][1]))[:80]):
        table.source.remark(f"{table.place(table.rows[-1][0])} was read as a row of totals")
        table.rows = table.rows[:-1]
    slots = slot_columns(table.header)
    first = min(slots, default=0)
    claims = columns.matches(table.header[:first], "lightpaths", table.renames)
    table.at = {role: claims[role][0] for role in ("source", "target", "link") if role in claims}
    if not table.has("source", "target"):
        spare = [n for n in range(first) if not any(n in claims.get(role, ()) for role in ("core", "band"))]
        table.at = {"link": table.at.get("link", spare[-1] if spare else first - 1)}
    table.at |= {role: claims[role][0] for role in ("core", "band") if role in claims}
    for position in range(first):
        is_read = position in table.at.values() or [position] == claims.get("link")
        if not is_read and not table.is_ignored(position):
            table.sort(position, "lightpaths")
    link_of, demands = LinkCells(table, known), {demand.id: demand for demand in known.demands}
    names = Names(demands)
    free = _free_marks(table, names, first)

    @cache
    def demands_in(text: str) -> list[str]:
        if text in names:
            return [names(text)]
        if tidy(text).lower() in free:
            return []
        return [names(piece) for piece in re.split(r"[,;/+|&]", text.strip("[]")) if piece.strip()]

    hops: dict[str, list[Hop]] = {}

    def add(row: Row) -> tuple[str, str, str | None]:
        link, held = link_of(row), dict[str, list[int]]()
        for position, slot in slots.items():
            for label in row.read(position, demands_in) if row.cells[position] else ():
                held.setdefault(label, []).append(slot)
        core, band = row.get("core", table.numbers.whole), row.get("band", table.name_of)
        for label, own in held.items():
            hops.setdefault(label, []).append(Hop(*link, own, row.line, core, band))
        return link

    listed = set(table.each(add))
    directed = link_of.has_arrows or any((head, tail, link) in listed for tail, head, link in listed)
    if any(high != low + 1 for low, high in pairwise(slots.values())):
        table.source.caveat("the slots that the grid's header skips")
    allowance = Allowance()
    cuts = Cuts(at_a_change=set(sites.given(known, table.source.options, known.nodes)))
    return Plan(
        lightpath
        for label, own in hops.items()
        for lightpath in lightpaths_of(
            label, own, demands.get(label), directed=directed, ordered=False, allowance=allowance, cuts=cuts
        )
    )


def _free_marks(table: Table, names: Names, first: int) -> frozenset[str]:
    """`0` and `G` mark free slots in some grids and name demands in others. An instance settles which."""
    marks = {tidy(cell).lower() for cell in {cell for _, cells in table.rows for cell in cells[first:]}}
    if marks & _GUARD and not any(mark in names or mark.upper() in names for mark in marks & _GUARD):
        table.assume("the cells marked as guard slots", "free", {}, flag="--guard")
    if not names.known and "0" in marks:
        if marks & _FREE:
            return _FREE | _GUARD
        table.assume(
            "whether 0 in the grid is a demand", "a free slot", {"a demand": None}, flag="an instance"
        )
    return _FREE | _GUARD | {"0"}
