"""A square matrix of demands."""

from collections import Counter
from fractions import Fraction

from slotproof.formats.common import cells
from slotproof.formats.common.cells import Names, shown
from slotproof.formats.common.parts import Traffic, pair_id
from slotproof.formats.common.reading import Reading
from slotproof.formats.rows import columns
from slotproof.formats.rows.marks import TOTAL
from slotproof.formats.rows.table import Row, Table
from slotproof.formats.rows.units import RATE, SLOTS
from slotproof_verify.model import Demand

_UNITS = {"slot": "slots", "gbps": "gbps", "gbs": "gbps", "gbit": "gbps", "mbps": "mbps", "mbit": "mbps"}


def read_matrix(table: Table, network: Reading) -> Reading:
    """Sources go down and targets across. With --duplex, equal cells either way round are one demand."""
    if table.kind == "bare matrix":
        table = _labelled(table, network)
    names = Names(network.nodes)
    corner = next((n for n in range(len(table.header)) if any(table.cells_at(n))), 0)
    _drop_totals(table, corner, names)
    targets = _targets(table, corner, names)
    table.require_calculated(corner, *targets)
    stated, scale = _unit_in_corner(table, table.header[corner])
    traffic = Traffic(table.source, stated, "slots")
    table.numbers.learn(cell for _, row in table.rows[:100] for cell in row[corner + 1 :])
    amounts: dict[tuple[str, str], Fraction] = {}
    demands, places = list[Demand](), list[str]()

    def add(row: Row) -> None:
        tail = names(row.cells[corner])
        for position, head in targets.items():
            text = row.cells[position].lower()
            if text in cells.BLANKS or (tail == head and text == "x"):
                continue
            if not (amount := row.read(position, table.numbers.number)):
                continue
            amounts[tail, head] = amount
            is_way_back = tail != head and amounts.get((head, tail)) == amount
            if not (is_way_back and table.source.options.get("duplex")):
                demands.append(traffic.demand(pair_id(tail, head), tail, head, amount * scale))
                places.append(f"{table.place(row.line)}, column {shown(head)}")

    table.each(add)
    return Reading(demands=demands, places={"demands": places})


def _unit_in_corner(table: Table, corner: str) -> tuple[str | None, Fraction]:
    """The unit as `--unit` names it, and the factor that takes the cells to that unit."""
    unit, told = columns.unit_of(corner), table.source.options.get("unit")
    if unit is None:
        return next((unit for word, unit in _UNITS.items() if word in columns.key(corner)), None), Fraction(1)
    if unit.quantity == SLOTS:
        return "slots", Fraction(1)
    if unit.quantity == RATE and told != "slots":
        return "gbps", unit.size * (1000 if told == "mbps" else 1)
    if unit.quantity == RATE:
        raise table.error(f"the matrix is in {unit.name}, but --unit says slots", "Leave that flag out.")
    raise table.error(f"the matrix is in {unit.name}, which is no size of a demand", "Give slots or Gb/s.")


def _drop_totals(table: Table, corner: int, names: Names) -> None:
    """Pass over a last row and a last column of totals, unless a node is called so."""

    def is_total(label: str) -> bool:
        return bool(TOTAL.fullmatch(label[:80])) and label not in names

    has_row, has_column = bool(table.rows) and is_total(table.rows[-1][1][corner]), is_total(table.header[-1])
    if has_row:
        table.rows = table.rows[:-1]
    if has_column:
        table.header = table.header[:-1]
    if has_row or has_column:
        table.source.remark("the totals at the edge of the matrix were passed over")


def _targets(table: Table, corner: int, names: Names) -> dict[int, str]:
    """The node of each column. The header may be in another case than the rows."""
    down = [names(row[corner]) for _, row in table.rows]
    spelt = {name.casefold(): name for name in down} | {name: name for name in down}
    across = {n: names(cell) for n, cell in enumerate(table.header) if n > corner}
    targets = {n: spelt.get(name) or spelt.get(name.casefold(), name) for n, name in across.items()}
    targets = {n: name for n, name in targets.items() if name in spelt or not (name and table.is_remark(n))}
    rows, headings = Counter(down), Counter(targets.values())
    if odd := [*(rows - headings), *(headings - rows), *(name for name in rows if rows[name] > 1)]:
        cause = f"the matrix does not have one row and one column for {shown(odd[0])}"
        raise table.error(cause, "Was the file cut short? List every node once down and once across.")
    return targets


def _labelled(table: Table, network: Reading) -> Table:
    """A matrix of numbers alone can only be for nodes that are numbered."""
    rows = [(table.header_line, table.header), *table.rows]
    for first in (0, 1):
        labels = [str(first + number) for number in range(len(table.header))]
        if set(labels) == set(network.nodes) and len(rows) == len(labels):
            body = [(line, [label, *row]) for label, (line, row) in zip(labels, rows, strict=True)]
            return Table(table.source, table.sheet, "matrix", (table.header_line, ["", *labels]), body, ".")
    cause = f"the {len(rows)} by {len(table.header)} matrix names no nodes"
    raise table.error(cause, "Add names down and across, or give a --network of as many numbered nodes.")
