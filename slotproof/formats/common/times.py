"""Lengths of time as people write them, and the rounding of printed times."""

import re
from collections.abc import Iterable
from decimal import Decimal, InvalidOperation
from fractions import Fraction

NEVER = frozenset({"inf", "+inf", "infinity", "\u221e", "never", "permanent", "forever"})
_PART_OF_SECOND = re.compile(r"(?<=:[0-9]{2}:[0-9]{2})[.,]([0-9]{1,30})")
_AMOUNT = r"([0-9]{1,12}(?:\.[0-9]{1,30})?)"
_CLOCK = re.compile(rf"(?:([0-9]{{1,9}}) days?,? )?([0-9]{{1,9}}):([0-5][0-9]):(?=[0-5]){_AMOUNT}")
_ISO_DURATION = re.compile(rf"P(?=.*[0-9])(?:{_AMOUNT}D)?(?:T(?:{_AMOUNT}H)?(?:{_AMOUNT}M)?(?:{_AMOUNT}S)?)?")
_DIGITS_OF_A_DOUBLE = 15


def is_before(first: Fraction, second: Fraction) -> bool:
    """As `<`, in a third of its time."""
    (above, below), (other_above, other_below) = first.as_integer_ratio(), second.as_integer_ratio()
    return above * other_below < other_above * below


def duration_in_seconds(text: str) -> Fraction | None:
    """Of `1:30:00`, `2 days, 0:00:00` or `PT90M`. None for any other text."""
    if (match := _CLOCK.fullmatch(text) or _ISO_DURATION.fullmatch(text)) is None:
        return None
    days, hours, minutes, seconds = (Fraction(amount or 0) for amount in match.groups())
    return ((days * 24 + hours) * 60 + minutes) * 60 + seconds


def rounding(cells: Iterable[str]) -> Fraction | None:
    """The last place of times that were printed to so many decimals, or to so many digits.

    Whole numbers are taken to be exact.
    """
    places = digits = 0
    before_point = []
    for cell in cells:
        if part := _PART_OF_SECOND.search(cell):
            cell = f"1.{part[1]}"
        try:
            _, written, exponent = Decimal(cell.replace(",", ".")).as_tuple()
        except InvalidOperation:
            continue
        if isinstance(exponent, int) and any(written) and abs(exponent) < 100:
            places, digits = max(places, -exponent), max(digits, len(written))
            before_point.append(len(written) + exponent)
    if not places:
        return None
    return Fraction(10) ** max(-places, max(before_point) - min(digits, _DIGITS_OF_A_DOUBLE))
