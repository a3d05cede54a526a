"""Conversions that keep the model exact, whatever a caller passes in.

Each is the converter of some fields of the model. It returns the value in its one exact form, or raises
`ModelError`. The commonest input is tested first, since a large file makes millions of calls.
"""

import operator
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from typing import Any

Number = int | float | Fraction | Decimal
Name = str | int
Interval = tuple[int, int]
"""Slots from the first up to, and not including, the second."""


class ModelError(ValueError):
    """A value that no instance, plan or certificate can hold.

    Attributes:
        cause: What is wrong.
        remedy: What to do about it, as a sentence.
        place: Where it is, such as `demands[3]`. Empty where only the caller knows.
    """

    def __init__(self, cause: str, remedy: str, place: str = "") -> None:
        super().__init__(cause, remedy, place)
        self.cause = cause
        self.remedy = remedy
        self.place = place

    def __str__(self) -> str:
        prefix = f"{self.place}: " if self.place else ""
        return f"{prefix}{self.cause}. {self.remedy}"


def require(holds: bool, cause: str, remedy: str, place: str = "") -> None:
    """Raise a `ModelError` with this cause, remedy and place, unless the condition holds."""
    if not holds:
        raise ModelError(cause, remedy, place)


def whole(value: int) -> int:
    """An integer of any library, such as NumPy's, as a Python integer. A truth value is refused."""
    if type(value) is int:
        return value
    if isinstance(value, bool) or not hasattr(value, "__index__"):
        raise ModelError(f"{value!r} is not a whole number", "Count slots in integers.")
    return operator.index(value)


def exact(value: Number) -> Fraction:
    """A finite number as a fraction.

    A float is read as the decimal that it prints as, so that 0.1 + 0.2 km is within a reach of 0.3.
    """
    if type(value) is Fraction:
        return value
    if type(value) is int:
        return Fraction(value)
    try:
        return Fraction(str(value))
    except (ValueError, ZeroDivisionError):
        raise ModelError(f"{value!r} is not a finite number", "Give a number such as 80 or 12.5.") from None


def flag(value: bool) -> bool:
    """True or False. Text such as "no" is refused, since Python would take it for true."""
    if value is False or value is True:
        return value
    raise ModelError(f"{value!r} is not a truth value", "Give True or False.")


def name(value: Name) -> str:
    """A name as text, so that node 7 and node "7" are the same node."""
    if isinstance(value, str):
        return value
    if isinstance(value, bool) or not hasattr(value, "__index__"):
        raise ModelError(f"{value!r} is not a name", "Name things with text or whole numbers.")
    return str(operator.index(value))


def names(values: Iterable[Name]) -> tuple[str, ...]:
    """Several names. One text is refused, since it would fall apart into its letters."""
    if type(values) is tuple:
        for value in values:
            if type(value) is not str:
                break
        else:
            # Not a copy, so that the lightpaths on one route can share its nodes.
            return values
    if isinstance(values, str):
        raise ModelError(f"{values!r} is one name, not a list of names", "Give a list such as ['A', 'B'].")
    return tuple([value if type(value) is str else name(value) for value in values])


def records(values: Iterable[Any]) -> tuple[Any, ...]:
    """Objects of the model, such as links, in a form that cannot change."""
    return tuple(values)


def link_ids(values: Iterable[Name | None]) -> tuple[str | None, ...]:
    """A link's id for each hop, or None for a hop that names no link."""
    return tuple(None if value is None else name(value) for value in values)


def wholes(values: Iterable[int]) -> tuple[int, ...]:
    """Several integers."""
    return tuple(map(whole, values))


def whole_or_wholes(value: int | Iterable[int]) -> int | tuple[int, ...]:
    """One integer, or several."""
    return wholes(value) if isinstance(value, Iterable) else whole(value)


def lists_of_wholes(values: Iterable[Iterable[int]]) -> tuple[tuple[int, ...], ...]:
    """Several lists of integers."""
    return tuple(map(wholes, values))


def intervals(values: Iterable[Iterable[int]]) -> tuple[Interval, ...]:
    """Half-open ranges of slots, sorted, with those that touch or overlap joined into one."""
    joined: list[Interval] = []
    for pair in sorted(lists_of_wholes(values)):
        if len(pair) != 2 or not 0 <= pair[0] < pair[1]:
            remedy = "Write [first, last + 1]: slot 4 alone is [4, 5]."
            raise ModelError(f"{list(pair)} is not a range of slots", remedy)
        low, high = pair
        if joined and low <= joined[-1][1]:
            earlier_low, earlier_high = joined.pop()
            joined.append((earlier_low, max(earlier_high, high)))
        else:
            joined.append((low, high))
    return tuple(joined)
