"""The rows of a layout that may be its header, with headers of two rows joined into one."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from slotproof.formats.common import limits
from slotproof.formats.rows import columns
from slotproof.formats.rows.layouts import Layout
from slotproof.formats.rows.marks import is_comment

_CHANGES_MEANING = re.compile(r"backup|protect|secondary|spare|restoration|max|min|limit", re.IGNORECASE)
_BRACKETED = re.compile(r"\s*([(\[].*[)\]])$")


class Header(NamedTuple):
    """A row that may be the header.

    Attributes:
        layout: How the file was cut to find it.
        at: Its index among the layout's rows. For a header of two rows, that of the lower.
        line: Its line in the file.
        cells: The names of the columns, without empty cells at the end.
        height: The number of rows that it takes.
    """

    layout: Layout
    at: int
    line: int
    cells: list[str]
    height: int = 1

    @property
    def is_comment(self) -> bool:
        """NumPy writes its header as a comment, but a comment may also just describe the columns."""
        return is_comment(self.cells[0])

    def with_unnamed_end(self) -> "Header":
        """With the empty cells at its end, if the next row has a value under them."""
        (_, cells), *below = self.layout.head[self.at : self.at + 2]
        is_filled = any(len(row) == len(cells) and row[-1] for _, row in below)
        return self._replace(cells=cells) if is_filled else self


def possible_headers(layout: Layout) -> Iterator[Header]:
    """Each row near the top that has two cells or more, in order."""
    for at, (line, cells) in enumerate(layout.head):
        limits.require_within(len(cells), limits.MOST_COLUMNS, "columns")
        if len(cells) > 1 and any(cells[1:]):
            yield Header(layout, at, line, _trimmed(cells))


def _trimmed(cells: list[str]) -> list[str]:
    size = len(cells)
    while not cells[size - 1]:
        size -= 1
    return cells if size == len(cells) else cells[:size]


def two_row_headers(found: Header) -> Iterator[Header]:
    """The row that was found, joined with the one above it, and with the one below it."""
    head = found.layout.head
    for at in (found.at, found.at + 1):
        if 0 < at < len(head):
            (upper_line, upper), (line, lower) = head[at - 1], head[at]
            is_title = len({*upper} - {""}) == 1 and bool(upper[0])
            if line == upper_line + 1 and not is_title and not any(map(_is_value, [*upper, *lower])):
                yield Header(found.layout, at, line, _trimmed(_joined(upper, lower)), height=2)


def _is_value(cell: str) -> bool:
    return cell[:1].isdecimal() or (is_comment(cell) and len(cell) > 2)


def _joined(upper: list[str], lower: list[str]) -> list[str]:
    """A merged cell is repeated over its columns in a workbook, and followed by empty cells in CSV."""
    size = max(len(upper), len(lower))
    upper, lower = (["" if cell.startswith("Unnamed:") else cell for cell in row] for row in (upper, lower))
    upper, lower = (row + [""] * (size - len(row)) for row in (upper, lower))
    groups: list[str] = []
    for above, below in zip(upper, lower, strict=True):
        goes_on = not above and bool(below) and bool(groups) and bool(lower[len(groups) - 1])
        groups.append(groups[-1] if goes_on else above)
    return [_name(group, below) for group, below in zip(groups, lower, strict=True)]


def _name(group: str, own: str) -> str:
    """`Slots` over `first` is `first Slot`, and `Backup` over `path` is `Backup path`."""
    if not group or not own or group == own:
        return own or group
    unit = found[0] if (found := _BRACKETED.search(group)) else ""
    word = group.removesuffix(unit)
    singular = word.removesuffix("s")
    choices = [
        f"{word} {own}{unit}",
        f"{own} {word}{unit}",
        f"{singular} {own}{unit}",
        f"{own} {singular}{unit}",
    ]
    if not _CHANGES_MEANING.search(group):
        choices.append(f"{own}{unit}")
    return next((name for name in choices if columns.is_known(name)), choices[0])
