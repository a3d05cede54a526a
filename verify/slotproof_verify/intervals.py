"""Every test on slots, on half-open intervals, so that width costs nothing."""

from collections.abc import Iterable

from slotproof_verify.values import Interval


def overlaps(first: Interval, second: Interval) -> bool:
    """Two non-empty intervals have a slot in common."""
    return (first[0] < second[1]) & (second[0] < first[1])


def too_close(first: Interval, second: Interval, guard: int) -> bool:
    """Two non-empty intervals overlap, or have fewer than `guard` slots between them."""
    return (first[0] < second[1] + guard) & (second[0] < first[1] + guard)


def runs(slots: Iterable[int]) -> tuple[Interval, ...]:
    """The maximal runs of adjacent slots, lowest first."""
    found: list[Interval] = []
    for slot in sorted(set(slots)):
        if found and found[-1][1] == slot:
            found[-1] = (found[-1][0], slot + 1)
        else:
            found.append((slot, slot + 1))
    return tuple(found)
