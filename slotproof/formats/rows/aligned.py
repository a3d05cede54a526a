"""Text whose columns are lined up with spaces, as programs print tables, to rows."""

import re
from collections.abc import Iterator
from itertools import islice

from slotproof.formats.common import limits
from slotproof.formats.common.fields import UNKNOWN
from slotproof.formats.rows import columns
from slotproof.formats.rows.marks import TOTAL, is_comment, is_drawn
from slotproof.formats.rows.packed import Line
from slotproof.formats.rows.unread import class_of

_GAP = re.compile(r" {2,}|\s*\t\s*")
_MOST_TOPS = 8
_WIDEST_LINE = 10_000
_AS_BITS = bytes(ord("0" if byte == ord(" ") else "1") for byte in range(256))

Span = tuple[int, int]


def possible_tops(text: str) -> list[int]:
    """The numbers of the lines at which an aligned table may begin: those with a gap, or over a ruler."""
    lines = text.splitlines()
    tops = (
        number
        for number, (line, below) in enumerate(zip(lines, [*lines[1:], ""], strict=False), 1)
        if " " in line.strip() and _may_be_header(line) and ("  " in line or is_drawn(below))
    )
    return list(islice(tops, _MOST_TOPS))


def _may_be_header(line: str) -> bool:
    return not is_drawn(line) and not any(word.isdecimal() for word in line.split())


def aligned_rows(text: str, top: int) -> Iterator[Line]:
    """Cut the lines from number `top` on into cells. That line is the header.

    Where gaps of two spaces cut every line into as many cells, those are the cells, even if a long one
    pushes the others aside. If not, the columns lie between the places at which every line is blank.
    """
    limits.require_within(text.count("\n"), limits.MOST_ROWS, "rows")
    header, *below = islice(enumerate(text.splitlines(), 1), top - 1, None)
    rulers = [line for _, line in below[:1] if is_drawn(line) and " " in line.strip()]
    lines = [header, *(row for row in below if _is_row(row[1]))]
    cells = [_GAP.split(line.strip()) for _, line in lines]
    if len({*map(len, cells)}) == 1 < len(cells[0]) and not _joins_columns(cells[0]):
        return zip((number for number, _ in lines), cells, strict=True)
    texts = [line.expandtabs() for _, line in lines]
    if max(map(len, texts)) > _WIDEST_LINE:
        return iter(())
    spans = _columns(texts[0], [*rulers, *texts[1:]])
    if any(_GAP.search(texts[0][start:end].strip()) for start, end in spans):
        return iter(())  # Two headings fall into one column, so the rows are not lined up under them.
    limits.require_within(len(spans) * len(texts), limits.MOST_CELLS, "cells")
    return (
        (number, [line[start:end].strip() for start, end in spans])
        for (number, _), line in zip(lines, texts, strict=True)
    )


def _is_row(line: str) -> bool:
    text = line.strip()
    is_footer = ":" in text and not _GAP.search(text) and TOTAL.fullmatch(text[:80])
    return bool(text) and not (is_drawn(text) or is_comment(text) or is_footer)


def _joins_columns(header: list[str]) -> bool:
    """Whether a cell such as `id path` is two names with only one space between them."""
    for cell in header:
        is_unknown = not _is_name(cell) and class_of(columns.key(cell), "") == UNKNOWN
        if " " in cell and is_unknown and all(len(word) > 1 and _is_name(word) for word in cell.split()):
            return True
    return False


def _is_name(text: str) -> bool:
    return columns.is_known(text)


def _ink(line: str) -> int:
    """A bit for each character that is no space, with the lowest bit for the first."""
    return int(line.encode("ascii", "replace").translate(_AS_BITS)[::-1], 2)


def _columns(header: str, body: list[str]) -> list[Span]:
    """Each stretch that some line writes in is a column, unless it only continues the one before it."""
    body_ink = 0
    for line in body:
        body_ink |= _ink(line)
    below = f"{body_ink:b}"[::-1]
    spans: list[Span] = []
    for stretch in re.finditer("1+", f"{body_ink | _ink(header):b}"[::-1]):
        if spans and _continues(header, below, spans[-1], stretch.span()):
            spans[-1] = (spans[-1][0], stretch.end())
        else:
            spans.append(stretch.span())
    return spans


def _continues(header: str, below: str, left: Span, right: Span) -> bool:
    """Whether a stretch holds further words of the cells, or of the heading, to its left."""
    first, second = header[slice(*left)], header[slice(*right)]
    if not second.strip():
        return True
    if not first.strip():
        return False  # The first column may number the rows, under no heading.
    one_space_apart = right[0] - left[1] == 1 and not first.endswith(" ") and not second.startswith(" ")
    both_filled = "1" in below[slice(*left)] and "1" in below[slice(*right)]
    return one_space_apart and (not both_filled or _is_name(first + second) or second.startswith(("(", "[")))
