"""Dates as people write them, to exact seconds since 1970. A date with two meanings is refused."""

import re
from collections.abc import Callable, Iterable
from datetime import date
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import NamedTuple

from slotproof.formats.common.cells import shown
from slotproof_verify.values import ModelError

_MONTHS = (
    *("january", "february", "march", "april", "may", "june", "july", "august", "september", "october"),
    *("november", "december"),
)
_MONTH_NUMBERS = {name[:size]: number for number, name in enumerate(_MONTHS, 1) for size in (3, 4, 9)}
_ZONES = {
    **dict.fromkeys(["z", "utc", "gmt", "ut", "wet"], 0),
    "west": 1,
    "cet": 1,
    "mez": 1,
    "cest": 2,
    "mesz": 2,
    "eet": 2,
    "eest": 3,
    "jst": 9,
    "kst": 9,
    "edt": -4,
    "est": -5,
    "cdt": -5,
    "mdt": -6,
    "mst": -7,
    "pdt": -7,
    "pst": -8,
}
"""Hours ahead of UTC. Names with several meanings, such as IST and CST, are left out."""

_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +)?"
_DAY = (
    r"(?P<day>[0-9]{1,4}(?P<mark>[-/.])[0-9]{1,2}(?P=mark)[0-9]{1,4}"
    r"|[0-9]{1,2}(?:st|nd|rd|th|\.)?[- /]?[a-z]{3,9}[-. /,]{1,2}[0-9]{2,4}"
    r"|[a-z]{3,9}\.? +[0-9]{1,2}(?:st|nd|rd|th)?,? [0-9]{4}"
    r"|[0-9]{8}(?=t))"
)
_CLOCK = (
    r"(?P<hour>[0-9]{1,2})(?::?(?P<minute>[0-9]{2})(?::?(?P<second>[0-9]{2}(?:[.,][0-9]{1,30})?))?)?"
    r" ?(?P<half>[ap]\.?m\.?)?"
)
_ZONE = r" ?(?P<zone>[a-z]{1,4})? ?(?:(?P<sign>[-+])(?P<hours>[0-9]{1,2}):?(?P<minutes>[0-9]{2})?)?"
_DATE = re.compile(rf"{_WEEKDAY}{_DAY}(?:(?:t|,? +(?:at )?|_){_CLOCK})?{_ZONE}")
# As C and the `date` command print it: `Sun Mar  1 09:00:00 UTC 2026`.
_YEAR_LAST = re.compile(r"(.*[a-z]{3} +[0-9]{1,2}) ([0-9]{1,2}:[0-9:.]+(?: [a-z]{3,4})?) ([0-9]{4})")
_ORDERS = ("ymd", "mdy", "dmy")
_FIRST_DAY = date(1970, 1, 1).toordinal()
_AS_ISO = "Write it as in 2025-03-01T14:30:00Z."


class Instant(NamedTuple):
    """Seconds since 1970 in UTC. A date that does not name its zone is taken as UTC."""

    seconds: Fraction
    has_zone: bool


def _parts(text: str) -> re.Match[str] | None:
    if not 6 <= len(text) <= 100:
        return None
    text = text.lower().replace("\u202f", " ").replace("\u00a0", " ")
    if moved := _YEAR_LAST.fullmatch(text):
        text = f"{moved[1]} {moved[3]} {moved[2]}"
    return _DATE.fullmatch(text)


def is_date(text: str) -> bool:
    """Whether a text has the shape of a date."""
    return _parts(text) is not None


class Dates:
    """Reads the dates of one table. `3/13/2026` anywhere in it shows that `3/1/2026` is in March too."""

    def __init__(self, all_cells: Callable[[], Iterable[str]]) -> None:
        """`all_cells` gives every cell that may hold a date. It is called only if the order is in doubt."""
        self._all_cells = all_cells

    def __call__(self, text: str) -> Instant | None:
        """None if the text is no date. It is an error if it looks like one, and has not just one meaning."""
        if (parts := _parts(text)) is None:
            return None
        meanings = _days(parts["day"])
        if len({*meanings.values()}) > 1:
            meanings = {order: day for order, day in meanings.items() if order in self._orders} or meanings
        days = sorted({*meanings.values()})
        if len(days) > 1:
            raise ModelError(f"the date {shown(text)} may be {days[0]} or {days[1]}", _AS_ISO)
        if not days or (seconds := _seconds_of_day(parts)) is None:
            raise ModelError(f"{shown(text)} is not a date", _AS_ISO)
        if parts["zone"] and parts["zone"] not in _ZONES:
            raise ModelError(f"the zone in {shown(text)} is not known, or has several meanings", _AS_ISO)
        seconds += (days[0].toordinal() - _FIRST_DAY) * 86_400 - _offset(parts)
        return Instant(seconds, bool(parts["zone"] or parts["sign"]))

    @cached_property
    def _orders(self) -> set[str]:
        """The orders of day, month and year under which every date that ends in its year is one."""
        orders = set(_ORDERS)
        for parts in filter(None, map(_parts, self._all_cells())):
            if parts["mark"] and not parts["day"][:3].isdecimal():
                orders &= _days(parts["day"]).keys()
        return orders


@lru_cache(maxsize=4096)
def _days(text: str) -> dict[str, date]:
    """The day that a text means under each order in which it means one."""
    fields = re.findall("[0-9]+|[a-z]{3,}", text)
    if len(fields) == 1:
        fields = [text[:4], text[4:6], text[6:]]
    if len(fields[0]) == 4 and fields[0].isdecimal():
        orders = ["ymd"]
    elif fields[0].isalpha():
        orders = ["mdy"]
    elif fields[1].isalpha() or "." in text:
        orders = ["dmy"]
    else:
        # Whoever writes the year first fills every field up to two digits.
        orders = ["mdy", "dmy", *["ymd"] * ({*map(len, fields)} == {2})]
    days = {order: _day(*(fields[order.index(field)] for field in "ymd")) for order in orders}
    return {order: day for order, day in days.items() if day is not None}


def _day(year: str, month: str, day: str) -> date | None:
    if len(year) not in (2, 4):
        return None
    century = 0 if len(year) == 4 else 2000 if int(year) < 69 else 1900
    try:
        return date(century + int(year), int(month) if month.isdecimal() else _MONTH_NUMBERS[month], int(day))
    except (KeyError, ValueError):
        return None


def _seconds_of_day(parts: re.Match[str]) -> Fraction | None:
    hour, minute = int(parts["hour"] or 0), int(parts["minute"] or 0)
    second = Fraction((parts["second"] or "0").replace(",", "."))
    if parts["half"]:
        if not 1 <= hour <= 12:
            return None
        hour = hour % 12 + 12 * parts["half"].startswith("p")
    seconds = second + (hour * 60 + minute) * 60
    return seconds if minute < 60 and second < 60 and seconds <= 86_400 else None


def _offset(parts: re.Match[str]) -> int:
    """The seconds by which the date's zone is ahead of UTC."""
    if not parts["sign"]:
        return _ZONES[parts["zone"] or "utc"] * 3600
    seconds = (int(parts["hours"]) * 60 + int(parts["minutes"] or 0)) * 60
    return seconds if parts["sign"] == "+" else -seconds
