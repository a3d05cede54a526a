"""The text of one cell to a number, a name, a truth value or slots."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import cached_property

from slotproof.formats.common import limits
from slotproof.formats.common.options import Options
from slotproof_verify.values import Interval, ModelError

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
BLANKS = frozenset({"", "-", "\u2013", "\u2014", "na", "n/a", "nan", "none", "null", "[]", "\\n"})

UNCALCULATED = "=(not calculated)"
"""Stands in a workbook's cell whose formula was saved without its value."""

_POWERS_OF_TEN = [10**power for power in range(40)]
_PLAIN = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]{1,2})?")
_RATIO = re.compile(r"[0-9]+/[1-9][0-9]*")
_GROUPED = re.compile(r"[-+]?[1-9][0-9]{0,2}([., '\u2019])[0-9]{3}(\1[0-9]{3})*([.,][0-9]+)?")
_WHOLE_AS_DECIMAL = re.compile(r"(-?[0-9]+)[.,]0{1,2}")
_RANGE = re.compile(r"(-?[0-9]+)(?:\.0+)?(?:(?:-|\.\.\.?|:|~)(-?[0-9]+)(?:\.0+)?)?")
_RANGE_MARK = re.compile(r" ?(\.\.\.?|:|~) ?| (?:-|to) ")
_TRUTHS = {
    **dict.fromkeys(["true", "yes", "y", "t", "1", "x", "wahr", "vrai", "ja", "oui"], True),
    **dict.fromkeys(["false", "no", "n", "f", "0", "falsch", "faux", "nein", "non"], False),
}
_NOTHING = BLANKS | {word for word, value in _TRUTHS.items() if not value and word != "0"}
_NOTHING |= {
    "off",
    "nil",
    "--",
    "{}",
    "()",
    "any",
    "inf",
    "infinity",
    "\u221e",
    "unlimited",
    "no limit",
    "not required",
}
_NOTHING |= {"unprotected", "no protection", "not applicable", "n.a.", "#n/a", "1+0"}


class Dated(str):
    """A cell that a spreadsheet holds as a date or a time, as it does when `1-2-3` or `4-7` is typed."""


def shown(text: str) -> str:
    """A cell as a message quotes it, cut short if it is long."""
    return repr(text if len(text) <= 40 else f"{text[:37]}...")


def tidy(text: str) -> str:
    """One spelling for text that looks the same: composed accents, plain spaces, and 4 for 4.0."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text).translate({0xA0: " ", 0x202F: " ", 0x200B: "", 0xFEFF: ""})
    text = text.strip()
    if text[-1:] == "0" and (match := _WHOLE_AS_DECIMAL.fullmatch(text)):
        return match[1]
    return text


class Names:
    """Gives a name the spelling that it has in the instance, where it is one of the instance's."""

    def __init__(self, known: Iterable[str] = ()) -> None:
        self.known = {name: name for name in known}

    @cached_property
    def _tidied(self) -> dict[str, str]:
        return {tidy(name): name for name in self.known}

    def __call__(self, text: str, *, starts_cell: bool = True) -> str:
        """At the start of a cell, an apostrophe only keeps a spreadsheet from running what follows."""
        if text in self.known:
            return self.known[text]
        if text[:1] == "'" and starts_cell and text.lstrip("'").startswith(FORMULA_STARTS):
            text = text[1:]
        text = tidy(text)
        return self._tidied.get(text, text)

    def __contains__(self, text: object) -> bool:
        return isinstance(text, str) and self(text) in self.known


class Numbers:
    """Reads numbers exactly. `1,200` may be a thousand times `1.200`, so such a number needs a known mark.

    Attributes:
        told: The decimal mark that the options name.
        mark: That mark, or else the one that the cells show.
        undecided_point: Is called with a number such as `1.200` while no mark is known. If it returns, the
            point is read as the decimal mark.
    """

    def __init__(self, options: Options, usual_mark: str | None = ".") -> None:
        self.told = {"point": ".", "comma": ","}.get(options.get("decimal") or "")
        self.mark = self.told
        self.undecided_point: Callable[[str], object] = str if usual_mark == "." else refuse_two_readings

    def learn(self, cells: Iterable[str]) -> None:
        """Take the decimal mark from cells that show it beyond doubt, if they agree."""
        marks = set()
        for cell in cells:
            is_marked = ("," in cell or "." in cell) and not _GROUPED.fullmatch(cell)
            if is_marked and _PLAIN.fullmatch(cell.replace(",", ".")):
                marks.add("," if "," in cell else ".")
        self.mark = self.told or (marks.pop() if len(marks) == 1 else None)

    def ratio(self, text: str) -> tuple[int, int] | None:
        """The numerator and the denominator of bare digits, with perhaps a point that cannot be misread."""
        whole, _, part = text.partition(".")
        if (len(part) != 3 or self.mark == ".") and len(text) < 40 and (digits := whole + part).isdecimal():
            return int(digits), _POWERS_OF_TEN[len(part)]
        return None

    def number(self, text: str) -> Fraction:
        """Read a decimal number, perhaps with thousands separators, or a ratio such as `1/3`."""
        if ratio := self.ratio(text):
            return Fraction(*ratio)
        limits.require_within(len(text), limits.MOST_DIGITS, "digits in a number", "Use a smaller one.")
        plain = text if text.isascii() else unicodedata.normalize("NFKC", text).replace("\u2212", "-")
        if grouped := _GROUPED.fullmatch(plain):
            plain = self._ungrouped(plain, grouped)
        plain = plain.replace(",", ".")
        if not (_PLAIN.fullmatch(plain) or _RATIO.fullmatch(plain)):
            raise ModelError(f"{shown(text)} is not a number", "Write a number such as 80 or 12.5.")
        return Fraction(plain)

    def _ungrouped(self, text: str, grouped: re.Match[str]) -> str:
        """The text without its thousands separators."""
        separator, more_groups, decimals = grouped.groups()
        if separator in ".," and not (more_groups or decimals):
            if self.mark is None:
                (self.undecided_point if separator == "." else refuse_two_readings)(text)
            if self.mark in (None, separator):
                return text
        is_also_the_decimal_mark = bool(decimals) and decimals[0] == separator
        return text if is_also_the_decimal_mark else text.replace(separator, "")

    def whole(self, text: str) -> int:
        if text.isdecimal() and len(text) < 20:
            return int(text)
        if (value := self.number(text)).denominator != 1:
            remedy = "Count in whole slots. If that is a thousands separator, name the --decimal mark."
            raise ModelError(f"{shown(text)} is not a whole number", remedy)
        return int(value)


def refuse_two_readings(text: str) -> None:
    """Raise the error for a number whose decimal mark nothing shows."""
    cause = f"{shown(text)} may have a decimal mark or a thousands separator"
    raise ModelError(cause, "Give --decimal point or --decimal comma.")


def uncalculated(place: str = "") -> ModelError:
    """The error for a cell whose formula was saved without its value."""
    remedy = "Open the workbook in a spreadsheet program and save it, so that the values are stored."
    return ModelError("the cell has a formula that was never calculated", remedy, place)


def asks_nothing(text: str) -> bool:
    """Whether a cell under the name of a rule says that there is no such rule."""
    return tidy(text).lower() in _NOTHING


def is_truth(text: str) -> bool:
    return tidy(text).lower() in _TRUTHS


def truth(text: str) -> bool:
    """Read a cell such as `yes`, `N` or `TRUE`."""
    if (value := _TRUTHS.get(tidy(text).lower())) is None:
        raise ModelError(f"{shown(text)} is neither true nor false", "Write true or false.")
    return value


def slot_items(text: str) -> list[tuple[int, int | None]]:
    """`4-7, 9` as [(4, 7), (9, None)]. Whether 7 is part of the range is for the caller to say."""
    if text[:1] + text[-1:] in ("[)", "(]"):
        remedy = "Write a range as `4-8`; --end exclusive leaves out its end."
        raise ModelError(f"{shown(text)} is an interval, not a list of slots", remedy)
    plain = " ".join(text.strip("[](){}").replace("\u2013", "-").split())
    plain = _RANGE_MARK.sub(lambda mark: mark[1] or "-", plain)
    items: list[tuple[int, int | None]] = []
    for piece in filter(None, re.split(r"[ ,;|]+", plain)):
        limits.require_within(len(piece), limits.MOST_DIGITS, "digits in a number", "Use a smaller one.")
        if not (match := _RANGE.fullmatch(piece)):
            raise ModelError(f"{shown(text)} is not a list of slots", "Write `4-7` or `4 5 6 7`.")
        first, end = int(match[1]), None if match[2] is None else int(match[2])
        if end is not None:
            what = f"slots in a range, with {shown(piece)}"
            limits.require_within(end - first, limits.MOST_SLOTS_IN_RANGE, what, "Is the range mistyped?")
            if end < first:
                raise ModelError(f"the range {shown(piece)} runs backwards", "Put the lower slot first.")
        items.append((first, end))
    return items


def closed_ranges(text: str, first_slot: int) -> list[Interval]:
    """Ranges that include both ends, as half-open ranges counted from 0."""
    items = slot_items(text)
    return [(low - first_slot, (low if high is None else high) + 1 - first_slot) for low, high in items]
