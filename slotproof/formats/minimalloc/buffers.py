"""The rows of MiniMalloc's CSV, and the class of each column."""

import re
from typing import NamedTuple

from slotproof.formats.common.cells import shown
from slotproof.formats.common.fields import IRRELEVANT, MODELLED, Fields, narrows_and_widens, widens
from slotproof.formats.common.source import Source
from slotproof.formats.rows.picking import only
from slotproof.formats.rows.table import Row, Table
from slotproof_verify.values import ModelError, require

GAPS = widens("frees a buffer's memory for a part of its life", "overlap", "guard")
GAPS_BEYOND = narrows_and_widens("moves a buffer's memory for a part of its life", "overlap", "guard")
COLUMNS = Fields(
    {
        **dict.fromkeys(["id", "buffer", "buffer_id", "lower", "begin", "start", "upper", "end"], MODELLED),
        **dict.fromkeys(["size", "alignment", "offset"], MODELLED),
        "gaps": GAPS,
        "hint": IRRELEVANT,
    }
)
_GAP = re.compile(r"([0-9]{1,19})-([0-9]{1,19})(?:@(-?[0-9]{1,19}):(-?[0-9]{1,19}))?")


class Gap(NamedTuple):
    """From `lower` up to `upper`, the buffer holds only its `window`, or else nothing."""

    lower: int
    upper: int
    window: tuple[int, int] | None

    def __str__(self) -> str:
        return f"{self.lower}-{self.upper}" + ("@{}:{}".format(*self.window) if self.window else "")


class Buffer(NamedTuple):
    """It lives from `lower` up to, and not including, `upper`."""

    id: str
    lower: int
    upper: int
    size: int
    alignment: int
    gaps: tuple[Gap, ...]
    offset: int | None
    line: int


def read_buffers(source: Source) -> tuple[Table, list[Buffer]]:
    """Read the table of buffers, with every lifetime and gap made half-open."""
    table = only(source, "buffers")
    whole = table.numbers.whole
    past_end = _includes_end(source, table)

    def gap(text: str) -> Gap:
        if (match := _GAP.fullmatch(text)) is None:
            raise ModelError(f"{shown(text)} is not a gap", "Write LOWER-UPPER, or LOWER-UPPER@FROM:TO.")
        window = (int(match[3]), int(match[4])) if match[3] else None
        return Gap(int(match[1]), int(match[2]) + past_end, window)

    def buffer(row: Row) -> Buffer:
        lower, upper = row.need("lower", whole), row.need("upper", whole) + past_end
        require(lower < upper, "the lifetime is empty", "Give an upper end above the lower one.")
        alignment = row.get("alignment", whole)
        require(alignment is None or alignment > 0, "the alignment is not positive", "Give 1 or more.")
        gaps = row.get("gaps", lambda text: tuple(map(gap, text.split()))) or ()
        label, size = row.need("id", table.name_of), row.need("size", whole)
        return Buffer(label, lower, upper, size, alignment or 1, gaps, row.get("offset", whole), row.line)

    return table, table.each(buffer)


def _includes_end(source: Source, table: Table) -> bool:
    """Whether a lifetime includes its upper end, and so does a gap. In MiniMalloc, only an `end` does."""
    if told := source.options.get("end"):
        return told == "inclusive"
    return table.header_key("upper") == "end"
