"""Tests on time. A period runs from its first instant up to, and not including, its second."""

from collections.abc import Iterable
from fractions import Fraction
from math import inf

Time = Fraction | float
"""An exact instant, or an infinity for an end that is not given. No other float is a time."""
Period = tuple[Time, Time]
TimeKey = tuple[int | float, Time]
"""What `in_order` makes of an instant."""

ALWAYS: Period = (-inf, inf)
TICKS_PER_UNIT = 2**64


def period(arrives: Fraction | None, departs: Fraction | None, otherwise: Period = ALWAYS) -> Period:
    """The period between two instants. An end that is None is taken from `otherwise`."""
    if arrives is None and departs is None:
        return otherwise
    start = otherwise[0] if arrives is None else arrives
    end = otherwise[1] if departs is None else departs
    return start, end


def common(periods: Iterable[Period]) -> Period | None:
    """The instants that lie in all of one or more periods, or None if there are none."""
    starts, ends = zip(*periods, strict=True)
    start = max(starts)
    end = min(ends)
    return (start, end) if start < end else None


def common_to_both(first: Period, second: Period) -> Period | None:
    """`common` for just two periods, which is far quicker."""
    start = max(first[0], second[0])
    end = min(first[1], second[1])
    return (start, end) if start < end else None


def in_order(time: Time) -> TimeKey:
    """A key that sorts exactly as the instant does, and far more quickly than a fraction.

    Its first part is the instant in whole ticks, rounded down, which never puts two instants in the wrong
    order. Only where two fall in the same tick does the second part, the instant itself, get compared.
    """
    if isinstance(time, float):
        return time, time
    numerator, denominator = time.as_integer_ratio()
    return numerator * TICKS_PER_UNIT // denominator, time


def witness(when: Period) -> tuple[Fraction | None, Fraction | None] | None:
    """A period as a violation states it: with None for an open end, and None in place of all time."""
    start, end = (None if isinstance(time, float) else time for time in when)
    if start is None and end is None:
        return None
    return start, end
