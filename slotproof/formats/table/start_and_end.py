"""Whether the columns `start` and `end` hold times or slots."""

import re
from collections.abc import Iterator
from itertools import islice
from typing import NoReturn

from slotproof.formats.common.cells import BLANKS, shown, slot_items
from slotproof.formats.rows import columns
from slotproof.formats.rows.dates import is_date
from slotproof.formats.rows.table import Table
from slotproof_verify.values import ModelError

_STARTS, _ENDS = ("start", "begin"), ("end", "stop", "finish")
_GIVE_SLOTS = {"first_slot", "wavelength", "slots_per_link", "centre", "lower_edge", "itu_n"}
_NOT_WHOLE = re.compile(r"[.,]0*[1-9]|:[0-9]{2}")
_SAMPLE = 2000


def settle_start_and_end(table: Table, kind: str) -> None:
    """`start` and `end` may be times or slots. The other columns settle it, or else the user must."""
    names = list(map(columns.key, table.header))

    def position_of(choices: tuple[str, ...]) -> int | None:
        return next(
            (names.index(name) for name in choices if name in names and name not in table.renames), None
        )

    start, end = position_of(_STARTS), position_of(_ENDS)
    if _StartAndEnd(table, kind, start, end).are_times():
        for position, role in ((start, "arrives"), (end, "departs")):
            if position is not None:
                table.renames[names[position]] = role


class _StartAndEnd:
    """The positions of the two columns, if the table has them, and the roles of all `others`."""

    def __init__(self, table: Table, kind: str, start: int | None, end: int | None) -> None:
        self.table, self.kind, self.start, self.end = table, kind, start, end
        rest = ["" if n in (start, end) else cell for n, cell in enumerate(table.header)]
        self.others = {role: at[0] for role, at in columns.matches(rest, "lightpaths", table.renames).items()}
        if pins := columns.matches(rest, kind, table.renames).get("first_slot"):
            self.others["first_slot"] = pins[0]

    def are_times(self) -> bool:
        others = self.others
        if self.start is None:
            return self.end is not None and self._end_alone_is_a_time(self.end)
        if "arrives" in others or ("time" in others and "event" in others):
            return False
        if self._holds_instants(self.start) or (self.end is not None and self._holds_instants(self.end)):
            return self.kind == "demands" or self._has_own_slots(self.start)
        if self._has_own_slots(self.start):
            return self.end is not None or "holding_time" in others or "departs" in others
        if "holding_time" in others or "departs" in others:
            return self.kind == "demands"
        if self.end is not None and self.table.source.options.get("end") is None:
            self._require_widths_to_agree(self.start, self.end)
        return False

    def _end_alone_is_a_time(self, end: int) -> bool:
        """Beside an arrival and a first slot, `end` may close either."""
        if "arrives" not in self.others or self.others.keys() & {"departs", "holding_time"}:
            return False
        first = self.others.get("first_slot")
        if first is None or self.kind == "demands" or "last_slot" in self.others or self._holds_instants(end):
            return True
        agreeing, sized = self._agreement(first, end)
        if 2 * agreeing <= sized and self.table.source.options.get("end") is None:
            header = shown(self.table.header[end])
            remedy = f"Give --column departs={header} or --column last_slot={header}."
            raise self.table.error(f"is {header} a time or a slot? No other column settles it", remedy)
        return False

    def _filled(self, *positions: int) -> Iterator[tuple[str, ...]]:
        rows = zip(*map(self.table.cells_at, positions), strict=True)
        return islice((row for row in rows if not any(cell.lower() in BLANKS for cell in row)), _SAMPLE)

    def _holds_instants(self, position: int) -> bool:
        """A slot is a whole number."""
        return any(is_date(cell) or _NOT_WHOLE.search(cell) for (cell,) in self._filled(position))

    def _has_own_slots(self, start: int) -> bool:
        """Whether another column places the lightpaths, and `start` does not merely repeat it."""
        if "first_slot" in self.others:
            return any(first != other for first, other in self._filled(start, self.others["first_slot"]))
        if self.others.keys() & _GIVE_SLOTS - {"wavelength"} or self._has_wavelengths():
            return self.kind == "lightpaths" and self._are_not_slots(start)
        if "slots" not in self.others:
            return False
        pairs = list(self._filled(start, self.others["slots"]))
        if all(slots.isdecimal() for _, slots in pairs):
            return False
        repeating = sum(first == _lowest(slots) for first, slots in pairs)
        return 2 * repeating < len(pairs) or self._holds_instants(start)

    def _has_wavelengths(self) -> bool:
        """`colour` may be a mere label."""
        position = self.others.get("wavelength")
        return position is not None and all(cell.isdecimal() for (cell,) in self._filled(position))

    def _are_not_slots(self, start: int) -> bool:
        """A channel's number or a frequency may stand beside slots, which the widths then show."""
        if self.end is None or self._holds_instants(start) or self._holds_instants(self.end):
            return True
        agreeing, sized = self._agreement(start, self.end)
        return not sized or 2 * agreeing < sized

    def _agreement(self, start: int, end: int) -> tuple[int, int]:
        """In how many rows the two are as far apart as the width says, and how many rows have a width."""
        if (width := self.others.get("width", self.others.get("slots"))) is None:
            return 0, 0
        rows = [
            row for row in self._filled(start, end, width) if all(c.isdecimal() and len(c) < 99 for c in row)
        ]
        return sum(int(size) - int(high) + int(low) in (0, 1) for low, high, size in rows), len(rows)

    def _require_widths_to_agree(self, start: int, end: int) -> None:
        """A plan needs slots, so these are its slots unless its widths say otherwise. Demands need none."""
        agreeing, sized = self._agreement(start, end)
        if self.kind == "lightpaths":
            if 2 * agreeing < sized:
                self._ask(start, end)
        elif agreeing < sized or not (sized or "route" in self.others):
            self._ask(start, end)
        else:
            first, last = (shown(self.table.header[position]) for position in (start, end))
            self.table.renames[columns.key(self.table.header[end])] = columns.IGNORE
            self.table.assume(
                f"whether {first} and {last} are times",
                "the slots that the demands are pinned to",
                {"times": self.table.naming(arrives=start, departs=end)},
                flag="--column arrives= or first_slot=",
            )

    def _ask(self, start: int, end: int) -> NoReturn:
        first, last = (shown(self.table.header[position]) for position in (start, end))
        closing = "last_slot" if self.kind == "lightpaths" else columns.IGNORE
        raise self.table.error(
            f"are {first} and {last} times or slots? No other column settles it",
            f"For times, give --column arrives={first} --column departs={last}. "
            f"For slots, give --column first_slot={first} --column {closing}={last}.",
        )


def _lowest(slots: str) -> str | None:
    try:
        return str(min(slot_items(slots), key=lambda item: item[0])[0])
    except (ModelError, ValueError):
        return None
