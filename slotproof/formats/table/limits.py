"""Limits in columns that the model does not hold. Their values are kept, since a plan may be within them."""

import re
from collections.abc import Iterable
from fractions import Fraction

from attrs import evolve

from slotproof.formats.common import cells
from slotproof.formats.common.fields import Kind
from slotproof.formats.rows import columns, units, unread
from slotproof.formats.rows.measures import USUAL_SLOT_GHZ
from slotproof.formats.rows.table import Table
from slotproof_verify.unmodelled import Limit, Measure, Subject
from slotproof_verify.values import ModelError, exact

_OF_DEMANDS: dict[Kind, Measure] = {
    unread.MOST_HOPS: "hops",
    unread.MOST_KM: "km",
    unread.GUARD: "guard",
    unread.LOWEST_SLOT: "lowest slot",
    unread.HIGHEST_SLOT: "highest slot",
    unread.OWN_CHANNEL: "first slot",
    unread.OWN_CORE: "core",
    unread.OWN_BAND: "band",
    unread.OWN_MODULATION: "modulation",
}
_OF_LINKS: dict[Kind, Measure] = {
    unread.GUARD: "guard",
    unread.CHANNELS: "slots",
    unread.LINK_WIDTH: "slots",
    unread.LINK_RATE: "gbps",
    unread.LINK_BANDS: "band",
    unread.ONE_BAND: "band",
}


def note_limits(table: Table, kind: str, subjects: Iterable[tuple[int, Subject]]) -> None:
    """Give each unmodelled column that is a plain limit its values. One that cannot be read stays a doubt.

    Args:
        table: A table whose columns are settled.
        kind: What it was read as.
        subjects: The line of each row that counts, with the id of its demand or the ends of its link.
    """
    measures, met = _OF_LINKS if kind == "links" else _OF_DEMANDS, table.source.met
    limiting = {at: found for at in table.unread for found in measures if (table.header[at], found) in met}
    rows = list(subjects) if limiting else []
    for position, found in limiting.items():
        field, demands = met[table.header[position], found]
        # Two sheets may have a column of one name, and so share the field.
        is_shared = field.limit is not None or table.sheet not in field.place
        limit = None if is_shared else _limit(table, position, measures[found], rows)
        met[table.header[position], found] = evolve(field, limit=limit), demands


def _limit(table: Table, position: int, measure: Measure, rows: list[tuple[int, Subject]]) -> Limit | None:
    texts = dict(table.lined_cells_at(position))
    values: dict[Subject, Fraction | frozenset[str]] = {}
    for line, subject in rows:
        if cells.asks_nothing(text := texts.get(line, "")):
            continue
        try:
            value = _value(table, table.header[position], measure, text)
        except ModelError:
            return None
        if values.setdefault(subject, value) != value:
            return None
    return Limit(measure, values)


def _value(table: Table, header: str, measure: Measure, text: str) -> Fraction | frozenset[str]:
    if measure in ("band", "modulation"):
        return frozenset(Limit.spelling(name) for name in re.split("[,;|/+&]", text))
    written, unit = units.in_cell(text)
    in_name = (end.unit for end in units.endings(columns.key(header)) if len(end.unit.name) > 2)
    ending = found.unit if (found := units.split(header)) else next(in_name, None)
    value, unit = table.numbers.number(written), unit or ending
    options = table.source.options
    if unit and unit.quantity == units.FREQUENCY:
        return value * unit.size / exact(options.get("slot_ghz") or USUAL_SLOT_GHZ)
    if unit and unit.quantity in (units.RATE, units.LENGTH):
        return value * unit.size
    return value - (options.get("first_slot") or 0) if measure.endswith(" slot") else value
