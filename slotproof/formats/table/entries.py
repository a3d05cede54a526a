"""The rows of a plan's table, and the slots that each of them holds."""

from collections import Counter
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

from attrs import define

from slotproof.formats.common.limits import Allowance
from slotproof.formats.rows.table import Table
from slotproof.formats.table.groups import Wish
from slotproof_verify.values import ModelError

_FLAG = "--end inclusive or --end exclusive"


@define
class Entry:
    """One row: a lightpath or a hop. `end` and the ranges in `items` are as written.

    `edges` are its frequencies. `keys` and `wishes` are what it says of its demand, and `backup` is what it
    has in columns such as `backup_path`.
    """

    line: int
    label: str | None
    ends: tuple[str, str] | None = None
    route: tuple[str, ...] | None = None
    links: Sequence[str | None] | None = None
    start: int | None = None
    end: int | None = None
    width: int | None = None
    items: Sequence[tuple[int, int | None]] | None = None
    per_link: list[list[int]] | None = None
    hop: int | None = None
    modulation: str | None = None
    duplex: bool = False
    blocked: bool = False
    arrives: Fraction | None = None
    departs: Fraction | None = None
    core: int | tuple[int, ...] | None = None
    band: str | None = None
    edges: tuple[Fraction, Fraction] | None = None
    gbps: Fraction | None = None
    keys: dict[str, Any] | None = None
    wishes: Sequence[Wish] = ()
    is_backup: bool | None = None
    backup: "Entry | None" = None
    event: str | None = None

    @property
    def is_placed(self) -> bool:
        return self.start is not None or bool(self.items or self.edges) or self.per_link is not None

    @property
    def is_sized(self) -> bool:
        return self.width is not None or self.end is not None or self.start is None or bool(self.items)

    @property
    def route_ends(self) -> tuple[str, ...]:
        return self.route[:1] + self.route[-1:] if self.route else ()

    @property
    def reach(self) -> int | None:
        """The distance between the two ends of its range, if it gives exactly one."""
        if self.start is not None and self.end is not None:
            return self.end - self.start
        if self.items and len(self.items) == 1 and (end := self.items[0][1]) is not None:
            return end - self.items[0][0]
        return None

    def held(self, inclusive: bool, allowance: Allowance) -> tuple[int | None, int | None, list[int] | None]:
        """Start, width and list of slots. Where the row says a thing twice, the checker gets both."""
        if self.end is None and not self.items:
            return self.start, self.width, None
        items = self.items or ()
        spans = [(low, low + 1 if high is None else high + inclusive) for low, high in items]
        width = self.width
        if self.start is not None and self.end is not None:
            if width in (None, self.end + inclusive - self.start):
                width = self.end + inclusive - self.start
            elif not spans:
                spans = [(self.start, self.end + inclusive)]
            else:
                raise ModelError("the row's end, width and slots disagree", "Give only two of the three.")
        if not spans:
            return self.start, width, None
        low, high = spans[0]
        if len(spans) == 1 and self.start in (None, low) and width in (None, high - low):
            return low, high - low, None
        allowance.spend(sum(max(high - low, 0) for low, high in spans))
        return self.start, width, [slot for span in spans for slot in range(*span)]


def ends_are_inclusive(table: Table, entries: list[Entry], needed: Callable[[Entry], int | None]) -> bool:
    """Whether `4` to `7` is four slots or three, by what the widths say."""
    told = table.source.options.get("end")
    last = next((role for role in ("last_slot", "backup_last_slot") if table.has(role)), None)
    has_ends = (e.end is not None or any(high is not None for _, high in e.items or ()) for e in entries)
    if told is not None or not any(has_ends):
        return told != "exclusive"
    ranged = ((entry, reach) for entry in entries if (reach := entry.reach) is not None)
    votes = Counter(width - reach for entry, reach in ranged if (width := entry.width or needed(entry)))
    inclusive, exclusive = votes[1], votes[0]
    says_last = last is None or "last" in table.header_key(last)
    if inclusive == exclusive and not says_last:
        why = "the widths point both ways" if inclusive else "no width shows it"
        cause = f"it cannot be told whether the slot under {table.header[table.at[last or '']]!r} is held"
        raise table.error(f"{cause}, since {why}", f"Give {_FLAG}.")
    verdict = inclusive >= exclusive
    if (inclusive and exclusive) or not inclusive + exclusive or (says_last and not verdict):
        reading = "inclusive" if verdict else "exclusive"
        table.source.caveat(f"whether ranges include their end: they were read as {reading}; give {_FLAG}")
    return verdict
