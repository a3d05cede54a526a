"""A row of units under a header, which becomes part of the columns' names."""

from slotproof.formats.rows import columns, vocabulary

_COUNTS = {"slot", "slots", "fs", "fsu", "index", "count", "number", "int", "integer", "float", "hops"}
_MEASURES = {"km", "m", "mi", "miles", "gbps", "mbps", "tbps", "bshz", "bitshz", "db", "dbm", "nm", "utc"}
_MEASURES |= {*vocabulary.SECONDS, *vocabulary.GIGAHERTZ}
_OF_TEXT = {"", "name", "names", "node", "nodes", "id", "text", "string", "list", "unit", "units", "na"}
_SPELLINGS = {"gbs": "gbps", "gbits": "gbps", "mbs": "mbps", "mbits": "mbps", "tbs": "tbps"}


def _unit(cell: str) -> str:
    name = columns.key(cell)
    return _SPELLINGS.get(name, name)


def is_units(header: list[str], cells: list[str], below: list[str]) -> bool:
    """Every cell is a unit or says nothing, and some unit stands over a number. A node may be called `m`."""
    units = list(map(_unit, cells))
    over_numbers = (unit for unit, cell in zip(units, below, strict=False) if cell[:1].isdecimal())
    naming = columns.matches(header, "links", {})
    return (
        all(unit in _COUNTS or unit in _MEASURES or unit in _OF_TEXT for unit in units)
        and any(unit not in _OF_TEXT for unit in over_numbers)
        and all(units[naming[end][0]] in _OF_TEXT for end in ("source", "target") if end in naming)
    )


def with_units(header: list[str], cells: list[str], renames: dict[str, str]) -> list[str]:
    """`length` over `m` is `length (m)`. With a unit that it cannot have, a column is no longer known."""
    named = []
    for title, cell in zip(header, cells, strict=True):
        name, unit = columns.key(title), _unit(cell)
        changes = unit in _MEASURES and not (len(unit) > 1 and unit in name) and _unit(title) != unit
        joins = unit not in _OF_TEXT and (changes or columns.is_usual(name + unit))
        named.append(f"{title} ({cell.strip('[]()')})" if joins and name not in renames else title)
    return named
