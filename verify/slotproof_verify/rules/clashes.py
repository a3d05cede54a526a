"""The violations of `overlap` and `guard`, in one form for both of the ways in which they are found."""

from collections.abc import Iterable

from slotproof_verify.periods import ALWAYS, Period
from slotproof_verify.rules import words
from slotproof_verify.rules.words import Spectrum
from slotproof_verify.values import Interval
from slotproof_verify.verdict import Violation

HeldRun = tuple[int, int, str]
"""A run of slots on one spectrum: its first slot, the slot above its last, and the demand that holds it."""


def overlap(
    where: Spectrum, demands: Iterable[str], slots: Interval, first_slot: int, when: Period = ALWAYS
) -> Violation:
    """The violation that these demands hold the same slots.

    Args:
        where: The spectrum on which they do.
        demands: Their ids, perhaps with repeats.
        slots: The slots that are contested.
        first_slot: The number of the first slot in the plan's file.
        when: The period in which they do.
    """
    holders = list(dict.fromkeys(demands))
    clash = f"{words.listed(holders)} overlap" if len(holders) > 1 else f"{holders[0]} overlaps itself"
    message = f"{clash} in {words.slots(slots, first=first_slot)} on {where}"
    return where.violation("overlap", message, holders, slots, when)


def narrow_guard(
    where: Spectrum, lower: HeldRun, upper: HeldRun, guard: int, first_slot: int, when: Period = ALWAYS
) -> Violation:
    """The violation that two neighbours have fewer than `guard` free slots between them.

    Its slots are the guard band above the lower one, which the upper one enters. The other arguments are
    those of `overlap`.
    """
    lower_start, lower_end, lower_demand = lower
    upper_start, upper_end, upper_demand = upper
    below = f"{lower_demand} ({words.slots((lower_start, lower_end), first=first_slot)})"
    above = f"{upper_demand} ({words.slots((upper_start, upper_end), first=first_slot)})"
    gap = words.count(upper_start - lower_end, "free slot")
    message = f"{below} and {above} have {gap} between them on {where}, but the guard band is {guard}"
    guard_band = (lower_end, lower_end + guard)
    return where.violation(
        "guard", message, list(dict.fromkeys([lower_demand, upper_demand])), guard_band, when
    )
