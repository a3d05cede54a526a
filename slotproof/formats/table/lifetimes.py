"""The times of a row: its arrival, and its departure or holding time."""

from enum import Enum
from fractions import Fraction
from functools import partial
from itertools import chain

from slotproof.formats.common import times
from slotproof.formats.common.cells import shown
from slotproof.formats.common.fields import widens
from slotproof.formats.rows import measures, units
from slotproof.formats.rows.dates import Dates
from slotproof.formats.rows.table import Row, Table
from slotproof_verify.values import ModelError

_ROWS_SAMPLED = 2000
_UNANCHORED = widens("says how long slots are held, but no column says from when", "overlap", "guard")

Lifetime = tuple[Fraction | None, Fraction | None]


class _Form(Enum):
    """How a table writes its instants. All must be written alike."""

    NUMBER = "a number"
    WITH_UNIT = "a number with a unit"
    CLOCK = "a time of day"
    DATE = "a date without a zone"
    ZONED_DATE = "a date with a zone"


class Lifetimes:
    """Reads a row's arrival and departure.

    Numbers keep their unit where all columns have the same. All other times count in seconds.

    Attributes:
        roles: Those of "arrives", "departs" and "holding_time" that the table has.
    """

    def __init__(self, table: Table, kind: str, wanted_unit: Fraction | None = None) -> None:
        """`wanted_unit` is that of the instance's times, in seconds, if it names one."""
        self._table, at = table, table.at
        if "time" in at and "arrives" not in at and at.keys() & {"event", "holding_time", "departs"}:
            at["arrives"] = at.pop("time")
        table.pass_over("time", kind)
        if "arrives" not in at:
            table.pass_over("holding_time", kind, _UNANCHORED)
        self.roles: list[str] = [role for role in ("arrives", "departs", "holding_time") if role in at]
        self._form: _Form | None = None
        self._units = {role: (unit := measures.unit_of(table, role)) and unit.size for role in self.roles}
        named = {*self._units.values()} - {None}
        self._wanted_unit, self._ratio = wanted_unit, table.numbers.ratio
        self._converts = len(named) > 1 or (wanted_unit is not None and bool(named - {wanted_unit}))
        if len(named) > 1 and None in self._units.values():
            raise table.error("some times name their unit and others do not", "Name it in each header.")
        self._common_unit = named.pop() if len(named) == 1 else None
        self._dates = Dates(lambda: chain(table.cells("arrives"), table.cells("departs")))
        self._readers = {role: partial(self._instant, role) for role in self.roles}
        is_plain = "arrives" in at and len(self.roles) <= 2 and not self._converts and not table.sheet
        self._plain_at = [at[role] for role in self.roles] if is_plain else []

    @property
    def are_dates(self) -> bool:
        """Whether the times read so far are dates, which count in seconds since 1970."""
        return self._form in (_Form.DATE, _Form.ZONED_DATE)

    @property
    def unit(self) -> Fraction | None:
        """The unit of the times that were read, in seconds, if the table shows it."""
        return self._common_unit if self._keeps_numbers else Fraction(1)

    @property
    def _keeps_numbers(self) -> bool:
        return self._form in (None, _Form.NUMBER) and not self._converts

    def __call__(self, row: Row) -> Lifetime:
        if self._plain_at and self._form is _Form.NUMBER:
            # The short way, for the bare numbers that fill a long log.
            first = self._ratio(row.cells[self._plain_at[0]])
            if first is not None and len(self._plain_at) == 1:
                return Fraction(*first), None
            if first is not None and (found := self._with_end(first, row.cells[self._plain_at[1]])):
                return found
        arrives, departs = self._lifetime(row)
        if self._wanted_unit is None or self._keeps_numbers:
            return arrives, departs
        return arrives and arrives / self._wanted_unit, departs and departs / self._wanted_unit

    def _with_end(self, first: tuple[int, int], text: str) -> Lifetime | None:
        """The lifetime from an arrival's ratio and the second column's cell, if that is a bare number too."""
        if not text:
            return Fraction(*first), None
        if (second := self._ratio(text)) is None:
            return None
        if self.roles[1] == "holding_time":
            second = first[0] * second[1] + second[0] * first[1], first[1] * second[1]
        return Fraction(*first), Fraction(*second)

    def _lifetime(self, row: Row) -> Lifetime:
        arrives, departs = self._get(row, "arrives"), self._get(row, "departs")
        holding = row.get("holding_time", self._length, dates=True) if "holding_time" in self.roles else None
        if holding is None:
            return arrives, departs
        if arrives is None:
            if departs is None:
                raise ModelError("the row has a holding time but no arrival", "Fill the arrival in.")
            return departs - holding, departs
        if departs is None:
            return arrives, arrives + holding
        apart = abs(arrives + holding - departs)
        if apart and apart > 2 * self._coarsest_rounding(row):
            remedy = "Mend the row, or leave one of the two out with --column ignore=HEADER."
            raise ModelError("the departure is not the arrival plus the holding time", remedy)
        return arrives, departs

    def _get(self, row: Row, role: str) -> Fraction | None:
        return row.get(role, self._readers[role], dates=True) if role in self._readers else None

    def _coarsest_rounding(self, row: Row) -> Fraction:
        steps = ((times.rounding([row.text(role)]) or 0) * self._scale(role) for role in self.roles)
        return Fraction(max(steps))

    def _scale(self, role: str) -> int | Fraction:
        """What a bare number in a column is multiplied by."""
        return 1 if self._keeps_numbers else self._units[role] or self._common_unit or 1

    def _instant(self, role: str, text: str) -> Fraction | None:
        if role == "departs" and text.lower() in times.NEVER:
            return None
        as_clock = f"{text}:00" if text.count(":") == 1 else text
        if date := self._dates(text):
            value, form = date.seconds, _Form.ZONED_DATE if date.has_zone else _Form.DATE
        elif ":" in text and (clock := times.duration_in_seconds(as_clock)) is not None:
            value, form = clock, _Form.CLOCK
        elif (seconds := self._with_unit(text)) is not None:
            value, form = seconds, _Form.WITH_UNIT
        else:
            value, form = self._number(text) * self._scale(role), _Form.NUMBER
        if form is not self._form:
            self._take_form(form, text)
        return value

    def _with_unit(self, text: str) -> Fraction | None:
        """A cell such as `5 ms`, in seconds."""
        number, unit = units.in_cell(text)
        return self._number(number) * unit.size if unit and unit.quantity == units.TIME else None

    def _number(self, text: str) -> Fraction:
        try:
            return self._table.numbers.number(text)
        except ModelError as fault:
            if "not a number" not in fault.cause:
                raise
            remedy = "Write a number such as 12.5, or an ISO date such as 2025-03-01T14:30:00Z."
            raise ModelError(f"{shown(text)} is not a time", remedy) from None

    def _take_form(self, form: _Form, text: str) -> None:
        if self._form is not None:
            cause = f"{shown(text)} is {form.value}, but an earlier time is {self._form.value}"
            raise ModelError(cause, "Write all times in one way.")
        self._form = form
        if self.are_dates:
            zone = ", and those without a zone are taken as UTC" if form is _Form.DATE else ""
            self._table.source.remark(f"dates count in seconds since 1970-01-01 UTC{zone}")

    def _length(self, text: str) -> Fraction | None:
        """A holding time, in the unit that the instants are read in."""
        if text.lower() in times.NEVER:
            return None
        seconds = times.duration_in_seconds(text) if text[0] == "P" or ":" in text else self._with_unit(text)
        if seconds is not None:
            if self._form is not _Form.NUMBER or self._converts:
                return seconds
            if (own := self._units["arrives"]) is None:
                raise ModelError("the unit of the arrivals is not known", "Name it, as in arrival_s.")
            return seconds / own
        if self._units["holding_time"] is None and self._form not in (None, _Form.NUMBER):
            header = self._table.title("holding_time")
            remedy = f"Give --column holding_s={header}, or holding_min, holding_h or holding_days."
            raise ModelError(f"beside dates and clocks, {shown(text)} needs a unit", remedy)
        return self._number(text) * self._scale("holding_time")

    def step(self) -> Fraction | None:
        """The rounding of the times, as the first and the last rows show it."""
        table = self._table
        rows = [*table.rows[:_ROWS_SAMPLED], *table.rows[-_ROWS_SAMPLED:]] if self.roles else []
        steps = []
        for roles in [self.roles] if self._keeps_numbers else [[role] for role in self.roles]:
            if step := times.rounding(cells[table.at[role]] for _, cells in rows for role in roles):
                steps.append(
                    step * self._scale(roles[0]) / (1 if self._keeps_numbers else self._wanted_unit or 1)
                )
        return max(steps, default=None)
