"""The times of a row: its arrival, and its departure or holding time."""

from fractions import Fraction
from functools import partial

from slotproof.formats.common import times
from slotproof.formats.common.cells import shown
from slotproof.formats.common.fields import widens
from slotproof.formats.rows import vocabulary
from slotproof.formats.rows.table import Row, Table
from slotproof_verify.values import ModelError

_SAMPLE = 2000
_UNANCHORED = widens("says how long slots are held, but no column says from when", "overlap", "guard")


class Lifetimes:
    """Reads a row's arrival and departure. It is true if the table has any."""

    def __init__(self, table: Table, kind: str) -> None:
        self.table, at = table, table.at
        if "time" in at and "arrives" not in at and at.keys() & {"event", "holding_time", "departs"}:
            at["arrives"] = at.pop("time")
        table.pass_over("time", kind)
        if "arrives" not in at:
            table.pass_over("holding_time", kind, _UNANCHORED)
        self.roles: list[str] = [role for role in ("arrives", "departs", "holding_time") if role in at]
        self.form: str | None = None
        self.units = {role: _unit(table.name_key(role)) for role in self.roles}
        self.differ = len({*self.units.values()} - {None}) > 1
        if self.differ and None in self.units.values():
            raise table.error("some times name their unit and others do not", "Name it in each header.")
        self._readers = {role: partial(self._instant, role) for role in self.roles}
        usual = "arrives" in at and len(self.roles) <= 2 and not self.differ and not table.sheet
        self._plain_at = [at[role] for role in self.roles] if usual else []

    def __bool__(self) -> bool:
        return bool(self.roles)

    @property
    def are_dates(self) -> bool:
        """Whether the times read so far are dates, which count in seconds since 1970."""
        return self.form is not None and "date" in self.form

    def __call__(self, row: Row) -> tuple[Fraction | None, Fraction | None]:
        if self._plain_at and self.form == "a number" and (found := self._plain(row.cells)):
            return found
        arrives, departs = self._get(row, "arrives"), self._get(row, "departs")
        if (
            "holding_time" not in self._readers
            or (holding := row.get("holding_time", self._length, dates=True)) is None
        ):
            return arrives, departs
        if arrives is None:
            if departs is None:
                raise ModelError("the row has a holding time but no arrival", "Fill the arrival in.")
            return departs - holding, departs
        if departs is None:
            return arrives, arrives + holding
        if (apart := abs(arrives + holding - departs)) and apart > 2 * self._coarsest(row):
            remedy = "Mend the row, or leave one of the two out with --column ignore=HEADER."
            raise ModelError("the departure is not the arrival plus the holding time", remedy)
        return arrives, departs

    def _plain(self, cells: list[str]) -> tuple[Fraction, Fraction | None] | None:
        """The short way, for the bare numbers that fill a long log."""
        ratio = self.table.numbers.ratio
        if (first := ratio(cells[self._plain_at[0]])) is None:
            return None
        if len(self._plain_at) == 1 or not (text := cells[self._plain_at[1]]):
            return Fraction(*first), None
        if (second := ratio(text)) is None:
            return None
        if self.roles[1] == "holding_time":
            second = first[0] * second[1] + second[0] * first[1], first[1] * second[1]
        return Fraction(*first), Fraction(*second)

    def _get(self, row: Row, role: str) -> Fraction | None:
        return row.get(role, self._readers[role], dates=True) if role in self._readers else None

    def _coarsest(self, row: Row) -> Fraction:
        steps = ((times.rounding([row.text(role)]) or 0) * self._scale(role) for role in self.roles)
        return Fraction(max(steps))

    def _scale(self, role: str) -> int | Fraction:
        return (self.units[role] or 1) if self.differ or self.form not in (None, "a number") else 1

    def _instant(self, role: str, text: str) -> Fraction | None:
        if text[4:5] == "-" and times.is_date(text):
            value, zoned = times.date_in_seconds(text)
            form = "a date with a zone" if zoned else "a date without a zone"
        elif (
            ":" in text
            and (clock := times.duration_in_seconds(text + ":00" * (text.count(":") == 1))) is not None
        ):
            value, form = clock, "a time of day"
        elif role == "departs" and text.lower() in times.NEVER:
            return None
        else:
            value, form = self._number(text), "a number"
            value = value * self._scale(role) if self.differ else value
        if form != self.form:
            self._take_form(form, text)
        return value

    def _number(self, text: str) -> Fraction:
        try:
            return self.table.numbers.number(text)
        except ModelError as fault:
            if "not a number" not in fault.cause:
                raise
            remedy = "Write a number such as 12.5, or an ISO date such as 2025-03-01T14:30:00Z."
            raise ModelError(f"{shown(text)} is not a time", remedy) from None

    def _take_form(self, form: str, text: str) -> None:
        if self.form is not None:
            cause = f"{shown(text)} is {form}, but an earlier time is {self.form}"
            raise ModelError(cause, "Write all times in one way.")
        self.form = form
        if "date" in form:
            zone = ", and those without a zone are taken as UTC" * ("without" in form)
            self.table.source.remark(f"dates count in seconds since 1970-01-01 UTC{zone}")

    def _length(self, text: str) -> Fraction | None:
        unit = self.units["holding_time"]
        if (text[0] == "P" or ":" in text) and (seconds := times.duration_in_seconds(text)) is not None:
            if self.form != "a number" or self.differ:
                return seconds
            if (own := self.units["arrives"]) is None:
                raise ModelError("the unit of the arrivals is not known", "Name it, as in arrival_s.")
            return seconds / own
        if text.lower() in times.NEVER:
            return None
        if self.form == "a number" and not self.differ:
            return self._number(text)
        if unit is None and self.form is not None:
            header = shown(self.table.header[self.table.at["holding_time"]])
            remedy = f"Give --column holding_s={header}, or holding_min, holding_h or holding_days."
            raise ModelError(f"beside dates and clocks, {shown(text)} needs a unit", remedy)
        return self._number(text) * (unit or 1)

    def step(self) -> Fraction | None:
        """The rounding of the times, as the first and the last rows show it."""
        rows = [*self.table.rows[:_SAMPLE], *self.table.rows[-_SAMPLE:]] if self.roles else []
        alike = self.form == "a number" and not self.differ
        groups = [self.roles] if alike else [[role] for role in self.roles]
        steps = [
            step * self._scale(roles[0])
            for roles in groups
            if (step := times.rounding(cells[self.table.at[role]] for _, cells in rows for role in roles))
        ]
        return max(steps, default=None)


def _unit(name: str) -> int | Fraction | None:
    """In seconds, where a column's name ends with it."""
    plain = {"start", "end", *" ".join(vocabulary.TIMES.values()).split()}
    found = (size for unit, size in vocabulary.SECONDS.items() if name.removesuffix(unit) in plain)
    return None if name in plain else next(found, None)
