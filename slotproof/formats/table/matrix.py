"""A square matrix of demands."""

from collections import Counter
from fractions import Fraction

from slotproof.formats.common import cells
from slotproof.formats.common.cells import Names, shown
from slotproof.formats.common.parts import Traffic, pair_id
from slotproof.formats.common.reading import Reading
from slotproof.formats.rows import columns
from slotproof.formats.rows.table import Row, Table
from slotproof_verify.model import Demand

_UNITS = {"slot": "slots", "gbps": "gbps", "gbs": "gbps", "gbit": "gbps", "mbps": "mbps", "mbit": "mbps"}


def read_matrix(table: Table, network: Reading) -> Reading:
    """Sources go down and targets across. With --duplex, equal cells either way round are one demand."""
    if table.kind == "bare matrix":
        table = _labelled(table, network)
    names = Names(network.nodes)
    corner = next((n for n in range(len(table.header)) if any(row[n] for _, row in table.rows)), 0)
    targets = _targets(table, corner, names)
    stated = next((unit for word, unit in _UNITS.items() if word in columns.key(table.header[corner])), None)
    traffic = Traffic(table.source, stated, "slots")
    table.numbers.learn(cell for _, row in table.rows[:100] for cell in row[corner + 1 :])
    amounts: dict[tuple[str, str], Fraction] = {}
    places = []

    def demands_from(row: Row) -> list[Demand]:
        found, tail = [], names(row.cells[corner])
        for position, head in targets.items():
            blank = row.cells[position].lower() in cells.BLANKS or (
                tail == head and row.cells[position] in "xX"
            )
            if blank or not (amount := row.read(position, table.numbers.number)):
                continue
            amounts[tail, head] = amount
            if not (
                table.source.options.get("duplex") and tail != head and amounts.get((head, tail)) == amount
            ):
                found.append(traffic.demand(pair_id(tail, head), tail, head, amount))
                places.append(f"{table.place(row.line)}, column {shown(head)}")
        return found

    return Reading(
        demands=[d for found in table.each(demands_from) for d in found], places={"demands": places}
    )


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
