"""Witnesses in the words of a network engineer. Slot ranges in words include both ends."""

from collections.abc import Sequence
from fractions import Fraction

from slotproof_verify.network import Arc
from slotproof_verify.values import Interval
from slotproof_verify.verdict import Rule, Violation

MOST_LISTED = 6


def listed(items: Sequence[str]) -> str:
    if len(items) > MOST_LISTED:
        return f"{', '.join(items[: MOST_LISTED - 1])} and {len(items) - MOST_LISTED + 1:,} more"
    return " and ".join([", ".join(items[:-1]), items[-1]]) if len(items) > 1 else "".join(items)


def slots(*pieces: Interval) -> str:
    if not pieces:
        return "no slots"
    spelt = [str(low) if high == low + 1 else f"{low} to {high - 1}" for low, high in pieces]
    one = len(pieces) == 1 and pieces[0][1] == pieces[0][0] + 1
    return f"{'slot' if one else 'slots'} {listed(spelt)}"


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def decimal(number: Fraction) -> str:
    whole, part = divmod(round(number * 10**9), 10**9)
    return f"{whole}.{part:09}".rstrip("0").rstrip(".")


def link(arc: Arc) -> str:
    return f"link {arc.tail} -> {arc.head}" + ("" if arc.link.id is None else f" ({arc.link.id})")


def on_arc(rule: Rule, message: str, demands: Sequence[str], arc: Arc, where: Interval | None) -> Violation:
    return Violation(rule, message, tuple(demands), (arc.tail, arc.head), where, arc.link.id)
