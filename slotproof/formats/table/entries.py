"""The rows of a plan's table, and the slots that each of them holds."""

from collections import Counter
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from attrs import define

from slotproof.formats.common.limits import Allowance
from slotproof.formats.common.options import Options
from slotproof.formats.rows.table import Table
from slotproof.formats.table.groups import Wish
from slotproof_verify.values import ModelError


class Held(NamedTuple):
    """The slots of a row. Where it says a thing twice and the two differ, the checker gets both."""

    start: int | None
    width: int | None
    slots: list[int] | None


@define
class Entry:
    """One row of a plan: a lightpath, a hop, an event or a blocked request.

    Attributes:
        line: Its place in the file.
        label: The id of its demand.
        arrives: When it arrives, or for an event when it happens.
        departs: When it departs.
        start: Its first slot.
        event: What happens, in a log of events.
        ends: The source and the target that it gives.
        route: Its nodes.
        links: The ids of its links.
        end: Its last slot as written, which may or may not be held.
        width: The number of its slots.
        items: Its list of slots and ranges, as written.
        per_link: A list of slots for each hop.
        hop: Its number among the hops of its lightpath.
        modulation: The name of its format.
        transceiver: The name of its mode.
        mode: Its cell under `mode`, which may name one too.
        carrier: The number of its carrier.
        regenerators: Its cell that names where it is regenerated.
        converters: Its cell that names where it may change its slots.
        duplex: Whether it holds the way back too.
        blocked: Whether the request got no lightpath.
        core: Its core, or one for each hop.
        band: The name of its band.
        edges: Its frequencies in GHz.
        gbps: Its rate.
        keys: What it says of its demand, as the arguments of a `Demand`.
        wishes: What it asks to be disjoint from.
        is_backup: Whether it is a backup, if it says.
        backup: What it has in columns such as `backup_path`.
    """

    line: int
    label: str | None
    arrives: Fraction | None = None
    departs: Fraction | None = None
    start: int | None = None
    event: str | None = None
    ends: tuple[str, str] | None = None
    route: tuple[str, ...] | None = None
    links: Sequence[str | None] | None = None
    end: int | None = None
    width: int | None = None
    items: Sequence[tuple[int, int | None]] | None = None
    per_link: list[list[int]] | None = None
    hop: int | None = None
    modulation: str | None = None
    transceiver: str | None = None
    mode: str | None = None
    carrier: int | None = None
    regenerators: str | None = None
    converters: str | None = None
    duplex: bool = False
    blocked: bool = False
    core: int | tuple[int, ...] | None = None
    band: str | None = None
    edges: tuple[Fraction, Fraction] | None = None
    gbps: Fraction | None = None
    keys: dict[str, Any] | None = None
    wishes: Sequence[Wish] = ()
    is_backup: bool | None = None
    backup: "Entry | None" = None

    @property
    def is_placed(self) -> bool:
        return self.start is not None or bool(self.items or self.edges) or self.per_link is not None

    @property
    def is_sized(self) -> bool:
        return self.width is not None or self.end is not None or self.start is None or bool(self.items)

    @property
    def route_ends(self) -> tuple[str, ...]:
        return (self.route[0], self.route[-1]) if self.route else ()

    @property
    def distance(self) -> int | None:
        """How far the two ends of its range are apart, if it gives exactly one range."""
        if self.start is not None and self.end is not None:
            return self.end - self.start
        if self.items and len(self.items) == 1 and (end := self.items[0][1]) is not None:
            return end - self.items[0][0]
        return None

    @property
    def has_range(self) -> bool:
        return self.end is not None or (
            self.items is not None and any(end is not None for _, end in self.items)
        )

    def held(self, inclusive: bool, allowance: Allowance) -> Held:
        """Its slots, given whether a range includes its end."""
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
            return Held(self.start, width, None)
        low, high = spans[0]
        if len(spans) == 1 and self.start in (None, low) and width in (None, high - low):
            return Held(low, high - low, None)
        allowance.spend(sum(max(high - low, 0) for low, high in spans))
        return Held(self.start, width, [slot for span in spans for slot in range(*span)])


def ends_are_inclusive(table: Table, entries: list[Entry], needed: Callable[[Entry], int | None]) -> bool:
    """Tell whether `4` to `7` is four slots or three, by what the widths say.

    Args:
        table: The plan's table.
        entries: Its rows that are carried.
        needed: Gives the width that a row's demand needs, if that is known.

    Raises:
        ModelError: Neither the header nor the widths settle it.
    """
    told = table.source.options.get("end")
    may_have_ranges = not table.at.keys().isdisjoint(
        {"last_slot", "slots", "backup_last_slot", "backup_slots"}
    )
    if told is not None or not may_have_ranges or not any(entry.has_range for entry in entries):
        return told != "exclusive"
    votes: Counter[int] = Counter()
    for entry in entries:
        if (distance := entry.distance) is not None and (width := entry.width or needed(entry)):
            votes[width - distance] += 1
    for_inclusive, for_exclusive = votes[1], votes[0]
    column = next(filter(table.has, ("last_slot", "backup_last_slot")), None)
    header_says_last = column is not None and "last" in table.header_key(column)
    usually_inclusive = column is None or header_says_last
    if column is not None and not usually_inclusive and for_inclusive == for_exclusive:
        why = "the widths point both ways" if for_inclusive else "no width shows it"
        cause = f"it cannot be told whether the slot under {table.title(column)} is held, since {why}"
        raise table.error(cause, "Give --end inclusive or --end exclusive.")
    inclusive = for_inclusive >= for_exclusive
    taken, other = ("inclusive", "exclusive") if inclusive else ("exclusive", "inclusive")
    is_against_usual = usually_inclusive and not inclusive
    is_open = not for_inclusive + for_exclusive and not header_says_last
    if is_against_usual or is_open or (for_inclusive and for_exclusive):
        others: dict[str, Options | None] = {other: {"end": other}}
        table.assume("whether ranges include their end", taken, others, flag="--end")
    return inclusive
