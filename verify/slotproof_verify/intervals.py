"""Tests on ranges of slots. They look at the ends alone, so a wide range costs no more than a narrow one."""

from collections.abc import Iterable

from slotproof_verify.values import Interval


def overlaps(first: Interval, second: Interval) -> bool:
    """Whether two non-empty ranges have a slot in common."""
    return (first[0] < second[1]) & (second[0] < first[1])


def too_close(first: Interval, second: Interval, guard: int) -> bool:
    """Whether two non-empty ranges overlap, or have fewer than `guard` slots between them."""
    return (first[0] < second[1] + guard) & (second[0] < first[1] + guard)


def intersection(first: Interval, second: Interval) -> Interval:
    """The slots that two overlapping ranges have in common."""
    return max(first[0], second[0]), min(first[1], second[1])


def runs(slots: Iterable[int]) -> tuple[Interval, ...]:
    """The maximal runs of adjacent slots among these, lowest first."""
    found: list[Interval] = []
    for slot in sorted(set(slots)):
        if found and found[-1][1] == slot:
            low, _ = found.pop()
            found.append((low, slot + 1))
        else:
            found.append((slot, slot + 1))
    return tuple(found)


def divided_up(dividend: int, divisor: int) -> int:
    """The quotient by a positive divisor, rounded up."""
    return -(-dividend // divisor)


def next_multiple(number: int, step: int) -> int:
    """The least multiple of a positive step that is not below the number."""
    if step == 1:
        return number
    return divided_up(number, step) * step
