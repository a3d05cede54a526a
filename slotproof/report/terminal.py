"""A spectrum map in plain ASCII."""

from collections.abc import Iterator
from math import ceil
from string import ascii_letters
from textwrap import wrap

from rich.cells import cell_len, set_cell_size

from slotproof.report.picture import Picture, Row
from slotproof.report.text import printable

MOST_ROWS = 40
WIDEST_LABEL = 28
MOST_COLUMNS_PER_SLOT = 3


def fits(picture: Picture, columns: int) -> bool:
    """Every used link gets a row, and every slot a column."""
    used = sum(bool(row.bars) for row in picture.rows)
    return 0 < used <= MOST_ROWS and picture.axis.length <= columns - WIDEST_LABEL - 6


def map_lines(picture: Picture, columns: int) -> Iterator[str]:
    rows, axis, weighted = picture.rows, picture.axis, picture.bound_arcs
    used = [number for number, row in enumerate(rows) if row.bars or row.marks or number in weighted]
    urgent = sorted(used, key=lambda n: (not rows[n].marks, n not in weighted, -rows[n].load))
    labels = {number: printable(rows[number].label("->")) for number in sorted(urgent[:MOST_ROWS])}
    room = min(WIDEST_LABEL, max(map(cell_len, ["slot", *labels.values()])))
    width = max(10, columns - room - 6)
    if axis.length <= width:
        width = axis.length * min(MOST_COLUMNS_PER_SLOT, width // axis.length)
    lettered = len(picture.bookings) <= len(ascii_letters)
    ruler = ""
    for slot in axis.ticks(width):
        if (column := round(axis.at(slot) * width)) < width:
            ruler = f"{ruler:{column}}{slot} "
    yield f"  {'slot':{room}}  {ruler}".rstrip()
    for number, label in labels.items():
        broken = dict.fromkeys(picture.verdict.violations[mark.owner].rule for mark in rows[number].marks)
        name = set_cell_size(label, room) if cell_len(label) <= room else set_cell_size(label, room - 1) + "~"
        cells = _cells(picture, rows[number], width, lettered)
        yield f"{'*' if number in weighted else ' '} {name} |{cells}| {', '.join(broken)}".rstrip()
    if len(used) > MOST_ROWS:
        yield f"  and {len(used) - MOST_ROWS:,} more links; --html shows them all"
    yield from wrap(
        "  ".join(_key(picture, lettered)), max(20, columns), initial_indent="  ", subsequent_indent="  "
    )
    if axis.folds or axis.length > width:
        yield "  not to scale: a column may stand for several slots"


def _cells(picture: Picture, row: Row, width: int, lettered: bool) -> str:
    layers = [(low, high, "#") for low, high in row.unusable if low < picture.axis.high]
    layers += [(low, high, ascii_letters[owner] if lettered else "=") for low, high, owner in row.bars]
    layers += [(low, high, "!") for low, high, _ in row.marks]
    cells = ["."] * width
    for low, high, symbol in layers:
        first = min(width - 1, int(picture.axis.at(low) * width + 1e-9))
        last = max(first + 1, ceil(picture.axis.at(high) * width - 1e-9))
        cells[first:last] = symbol * (last - first)
    return "".join(cells)


def _key(picture: Picture, lettered: bool) -> Iterator[str]:
    if lettered:
        members = picture.bound_lightpaths
        for number, booking in enumerate(picture.bookings):
            yield f"{ascii_letters[number]}={printable(booking.id)}{'*' * (number in members)}"
    else:
        yield "= used"
    yield ". free"
    if any(row.unusable for row in picture.rows):
        yield "# unusable"
    if any(row.marks for row in picture.rows):
        yield "! violation"
    if picture.verdict.bound and (picture.bound_arcs or (lettered and picture.bound_lightpaths)):
        scope = picture.verdict.bound.certificate.scope
        yield f"* behind the bound{f' ({scope})' if scope else ''}"
