"""A row of units under a header, which becomes part of the columns' names."""

from slotproof.formats.rows import columns
from slotproof.formats.rows.units import SLOTS, UNITS

_COUNTS = {"slot", "slots", "fs", "fsu", "index", "count", "number", "int", "integer", "float", "hops"}
_MEASURES = {spelling for spelling, unit in UNITS.items() if unit.quantity != SLOTS} - _COUNTS
_MEASURES |= {"bshz", "bitshz", "utc"}
_OF_TEXT = {"", "name", "names", "node", "nodes", "id", "text", "string", "list", "unit", "units", "na"}


def is_units(header: list[str], cells: list[str], below: list[str]) -> bool:
    """Every cell is a unit or says nothing, and some unit stands over a number. A node may be called `m`."""
    units = list(map(columns.key, cells))
    if not all(unit in _COUNTS or unit in _MEASURES or unit in _OF_TEXT for unit in units):
        return False
    over_numbers = (unit for unit, cell in zip(units, below, strict=False) if cell[:1].isdecimal())
    naming = columns.matches(header, "links", {})
    under_ends = (units[naming[end][0]] for end in ("source", "target") if end in naming)
    return not _OF_TEXT.issuperset(over_numbers) and _OF_TEXT.issuperset(under_ends)


def with_units(header: list[str], cells: list[str], renames: dict[str, str]) -> list[str]:
    """`length` over `m` is `length (m)`. With a unit that it cannot have, a column is no longer known.

    What `renames` says of a column is made to hold for its longer name too.
    """
    named = []
    for title, cell in zip(header, cells, strict=True):
        name, unit = columns.key(title), columns.key(cell)
        is_repeated = (len(unit) > 1 and unit in name) or UNITS.get(unit, unit) == columns.unit_of(title)
        changes = unit in _MEASURES and not is_repeated and name != unit
        if unit not in _OF_TEXT and (changes or columns.is_usual(name + unit)):
            title = f"{title} ({cell.strip('[]()')})"
            if name in renames:
                renames[columns.key(title)] = renames[name]
        named.append(title)
    return named
