"""Tables that are known by their shape and not by the names in their header: grids and matrices."""

import re

from slotproof.formats.common.cells import tidy
from slotproof.formats.rows import columns

_SLOT_HEADER = re.compile(r"(?:slot|fs|s|f|w|\u03bb)?[ _#]?([0-9]{1,9})", re.IGNORECASE)


def slot_columns(header: list[str]) -> dict[int, int]:
    """The positions that are headed by a slot's number, each with that number."""
    numbers = ((position, _SLOT_HEADER.fullmatch(tidy(cell))) for position, cell in enumerate(header))
    return {position: int(match[1]) for position, match in numbers if match}


def shape_of(header: list[str], below: list[list[str]], renames: dict[str, str]) -> str | None:
    """Tell whether a row heads a "grid", a "matrix", or is the first row of a "bare matrix" without names."""
    rows = [header, *below]
    diagonal = [cells[n : n + 1] for n, cells in enumerate(rows)]
    if len(below) > 1 and all(cell and tidy(cell[0]) == "0" for cell in diagonal):
        return "bare matrix"
    indent = next(n for n in range(len(header)) if any(cells[n : n + 1] != [""] for cells in rows))
    slots = slot_columns(header)
    numbers, first = list(slots.values()), min(slots, default=0)
    labels = columns.matches(header[:first], "lightpaths", renames).keys()
    has_few_labels = 1 <= first - indent <= 3 + len(labels & {"core", "band"})
    has_only_slots = len(numbers) >= max(2, sum(map(bool, header[first:])))
    may_be_grid = has_few_labels and has_only_slots and numbers == sorted(set(numbers))
    if may_be_grid and ("link" in labels or labels >= {"source", "target"}):
        return "grid"
    if _repeats_names(header, below, indent):
        return "matrix"
    if may_be_grid and numbers[0] <= 1 and numbers[-1] - numbers[0] < len(numbers):
        return "grid"
    return None


def _repeats_names(header: list[str], below: list[list[str]], indent: int) -> bool:
    """Whether most names of the header also stand down the first column."""
    across = {tidy(cell).casefold() for cell in header[indent + 1 :] if cell}
    down = [tidy(cells[indent]).casefold() for cells in below if len(cells) > indent]
    shared = len(across.intersection(down))
    return shared >= 2 and 2 * shared > min(len(across), len(down))
