"""The rows under a header: without comments, rulers and totals, and each as wide as the header."""

import re
from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import Path

from slotproof.formats.common import limits
from slotproof.formats.common.cells import BLANKS, UNCALCULATED, shown
from slotproof.formats.rows.headers import Header
from slotproof.formats.rows.layouts import Delimited, Records
from slotproof.formats.rows.marks import TOTAL, is_comment, is_drawn
from slotproof.formats.rows.packed import Line
from slotproof_verify.values import ModelError

_COUNTED = re.compile("[0-9]+ [a-z]{3,}s")
"""A count of things, such as `12 routes`."""


def rows_below(header: Header, naming: Sequence[int], *, is_grid: bool = False) -> Iterator[Line]:
    """Give the rows of data under a header, one at a time.

    Args:
        header: The header that was found.
        naming: The columns that say what a row is about, such as its route. A row of totals has none filled.
        is_grid: Whether the cells form a grid or a matrix, in which a row may be short or hold only dashes.

    Raises:
        ModelError: A row has the wrong length, or stands above the header.
    """
    if isinstance(header.layout, Records):
        return header.layout.rows()
    return _Body(header, naming, is_grid).rows()


class _Body:
    def __init__(self, header: Header, naming: Sequence[int], is_grid: bool) -> None:
        self.header, self.layout, self.naming, self.is_grid = header, header.layout, naming, is_grid
        self.size = len(header.cells)

    def rows(self) -> Iterator[Line]:
        rows = self.layout.rows()
        top = list(islice(rows, self.header.at + 1))
        if not self.is_grid:
            self._require_only_titles(top[: -self.header.height])
        names, size = self.header.cells, self.size
        probe = self.naming[-1] if self.naming else 0
        row = top[-1]
        for row in rows:
            cells = row[1]
            # Nearly every row is whole, starts with a letter or a digit, and names something.
            is_usual = len(cells) == size and cells[0][:1].isalnum() and cells != names
            if is_usual and probe and cells[probe] not in BLANKS and " " not in cells[probe]:
                yield row
            elif (cleaned := self._cleaned(row)) is not None:
                yield row[0], cleaned
        self._check_ending(row)

    def _check_ending(self, last: Line) -> None:
        """CSV has no mark for its end, but a row that is cut short often shows."""
        line, cells = last
        if self.layout.ends_mid_line and len(cells) < self.size and self.is_grid and not is_comment(cells[0]):
            raise ModelError("the last row ends too soon", "Was the file cut short?", self.layout.place(line))
        if isinstance(self.layout, Delimited) and self.layout.ends_in_digit and cells[-1][:1].isdecimal():
            name = Path(self.layout.source.name).name
            self.layout.source.caveat(f"that {name} is whole: it ends in a digit, without a line break")

    def _cleaned(self, row: Line) -> list[str] | None:
        """The row's cells, or None if it holds no data."""
        line, cells = row
        if (len(cells) == 1 or not cells[0][:1].isdecimal()) and self._is_decoration(line, cells):
            return None
        if len(cells) < self.size and not self.is_grid and self._is_total(line, self._padded(cells)):
            return None
        if len(cells) != self.size:
            cells = self._fitted(line, cells)
        if cells == self.header.cells or self._is_total(line, cells):
            return None
        return cells

    def _is_decoration(self, line: int, cells: list[str]) -> bool:
        if is_comment(cells[0]) and (len(cells) < self.size or not any(cells[1:])):
            return True
        if len(cells) == 1 and self.layout.is_boxed(self.header.cells):
            return True  # Each row of a box begins with its side, so this is text around the table.
        text = "".join(cells)
        if self.is_grid:
            return is_drawn(text) and is_drawn(max(cells, key=len))
        # Under the header, a row of units may have nothing but dashes.
        return is_drawn(text) or (line == self.header.line + 1 and not text.strip("-:+"))

    def _is_total(self, line: int, cells: list[str]) -> bool:
        """Whether a row has the label of a total, names nothing, and otherwise holds only numbers."""
        at, label = next((at, cell) for at, cell in enumerate(cells) if cell)
        if not self.naming or label[0].isdecimal() or len(label) > 80 or not TOTAL.fullmatch(label):
            return False
        # In a workbook, a label that is merged over several cells stands in each.
        others = {n: cell for n, cell in enumerate(cells) if cell != label and cell.lower() not in BLANKS}
        names = [cell for n, cell in others.items() if n in self.naming and not _COUNTED.fullmatch(cell)]
        if names or list(self.naming) == [at] or not all(map(_is_figure, others.values())):
            return False
        self.layout.totals[label] = line
        self.layout.source.assume(
            f"the row {shown(label)}",
            "a row of totals, and passed over",
            {},
            flag="removing that row",
            place=self.layout.place(line),
        )
        return True

    def _padded(self, cells: list[str]) -> list[str]:
        return cells[: self.size] + [""] * (self.size - len(cells))

    def _fitted(self, line: int, cells: list[str]) -> list[str]:
        place = self.layout.place(line)
        if any(cells[self.size :]):
            cells = _with_lists_joined(cells)
        cause = f"the row has {len(cells)} cells, but the header has {self.size}"
        if any(cells[self.size :]):
            remedy = "Put quotation marks around a cell that holds the delimiter, or a decimal comma."
            raise ModelError(cause, remedy, place)
        if len(cells) < self.size:
            limits.require_within((line - self.header.line) * self.size, limits.MOST_CELLS, "cells")
            if not self.is_grid:
                raise ModelError(
                    cause, "Was the file cut short? If not, give every row all its cells.", place
                )
        return self._padded(cells)

    def _require_only_titles(self, above: Sequence[Line]) -> None:
        """Sorting a whole file, or joining two, leaves rows above the header."""
        headed = [bool(cell) for cell in self.header.cells]
        for line, cells in above:
            filled = [bool(cell) for cell in cells[: self.size]]
            is_like_a_row = filled[1:] == headed[1:] and filled[0] >= headed[0] and len({*cells} - {""}) > 2
            if is_like_a_row and any(map(str.isdecimal, cells)) and not is_comment(cells[0]):
                place = self.layout.place(line)
                raise ModelError("a row of data stands above the header", "Move the header up.", place)


def _is_figure(cell: str) -> bool:
    return cell[0].isdecimal() or cell == UNCALCULATED or bool(TOTAL.fullmatch(cell[:80]))


def _with_lists_joined(cells: list[str]) -> list[str]:
    """Programs that print `[1, 2, 3]` into a CSV often leave it unquoted."""
    groups: list[list[str]] = []
    for cell in cells:
        if groups and groups[-1][0].startswith("[") and not groups[-1][-1].endswith("]"):
            groups[-1].append(cell)
        else:
            groups.append([cell])
    return [", ".join(group) for group in groups]
