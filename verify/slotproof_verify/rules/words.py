"""Witnesses in the words of a network engineer. Nothing here decides a verdict."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from fractions import Fraction
from math import log10
from typing import NamedTuple

from slotproof_verify.network import Arc, Network, SpectrumKey
from slotproof_verify.periods import ALWAYS, Period, witness
from slotproof_verify.values import Interval
from slotproof_verify.verdict import Rule, Violation

MOST_LISTED = 6
DECIMAL_PLACES = 9
EPOCH = datetime(1970, 1, 1)
"""Where times are dates, they count seconds from this one, in UTC."""


def listed(items: Sequence[str]) -> str:
    """A list such as "a, b and c". A long one ends with the number of those left out."""
    if len(items) > MOST_LISTED:
        shown = items[: MOST_LISTED - 1]
        return f"{', '.join(shown)} and {len(items) - len(shown):,} more"
    if len(items) > 1:
        return f"{', '.join(items[:-1])} and {items[-1]}"
    return "".join(items)


def slots(*pieces: Interval, first: int = 0) -> str:
    """Half-open ranges as "slot 3" or "slots 3 to 5 and 8", with both ends included.

    Args:
        pieces: The ranges.
        first: The number that the reader knows slot 0 by.
    """
    if not pieces:
        return "no slots"
    ranges = []
    noun = "slot" if len(pieces) == 1 else "slots"
    for low, high in pieces:
        if high == low + 1:
            ranges.append(f"{low + first}")
        else:
            ranges.append(f"{low + first} to {high - 1 + first}")
            noun = "slots"
    return f"{noun} {listed(ranges)}"


def count(number: int, noun: str) -> str:
    """A number of things, such as "1 slot" or "2,000 slots"."""
    ending = "" if number == 1 else "s"
    return f"{number:,} {noun}{ending}"


def decimal(number: Fraction) -> str:
    """A number in decimals, rounded to nine places."""
    if number.denominator == 1:
        return str(number)
    return _with_point(round(number * 10**DECIMAL_PLACES), DECIMAL_PLACES)


def decibels(noise: Fraction, limit: Fraction) -> tuple[str, str]:
    """Two positive shares of noise as signal over noise in dB, with enough places to tell them apart."""
    ratios = [10 * (log10(share.denominator) - log10(share.numerator)) for share in (noise, limit)]
    places = 2
    while places < DECIMAL_PLACES and round(ratios[0], places) == round(ratios[1], places):
        places += 1
    first, second = (f"{ratio:.{places}f} dB" for ratio in ratios)
    return first, second


def instant(time: Fraction, dates: bool = False) -> str:
    """An instant in full, since two may differ in their last digit alone. A third stays a fraction.

    With `dates`, it is written as "2026-03-01 09:00:00", if the calendar goes so far.
    """
    if dates:
        seconds, rest = divmod(time, 1)
        try:
            date = EPOCH + timedelta(seconds=seconds)
        except OverflowError:
            return instant(time)
        decimals = instant(rest).removeprefix("0")
        return f"{date} and {decimals} s" if "/" in decimals else f"{date}{decimals}"

    # If any power of ten is a multiple of the denominator, this one is.
    places = time.denominator.bit_length()
    if time.denominator == 1 or 10**places % time.denominator:
        return str(time)
    return _with_point(int(time * 10**places), places)


def _with_point(scaled: int, places: int) -> str:
    """The number `scaled / 10**places`, with no zeros at its end."""
    sign = "-" if scaled < 0 else ""
    whole, fraction = divmod(abs(scaled), 10**places)
    return f"{sign}{whole}.{fraction:0{places}}".rstrip("0").rstrip(".")


def during(when: Period, dates: bool = False) -> str:
    """Words such as " from time 1 until 2", to follow a fault. There are none for all time."""
    start, end = witness(when) or (None, None)
    phrase = ""
    if start is not None:
        phrase += f" from {instant(start, dates)}" if dates else f" from time {instant(start)}"
    if end is not None:
        phrase += f" until {instant(end, dates)}"
    return phrase


def route(nodes: Sequence[str]) -> str:
    """A route such as "A -> B -> C"."""
    return " -> ".join(nodes)


def link(arc: Arc) -> str:
    """An arc such as "link A -> B", with the link's id if it has one."""
    name = f"link {arc.tail} -> {arc.head}"
    return name if arc.link.id is None else f"{name} ({arc.link.id})"


class Spectrum(NamedTuple):
    """One row of slots, as a witness names it.

    Attributes:
        arc: The arc that it is on.
        core: Its core, or None if that is the arc's only one.
        band: Its band, if the instance does not place that band.
        dates: Whether messages give times as dates.
    """

    arc: Arc
    core: int | None = None
    band: str | None = None
    dates: bool = False

    @classmethod
    def of(cls, key: SpectrumKey, network: Network, dates: bool = False) -> "Spectrum":
        """The spectrum that a key of this network stands for."""
        arc, core, band = key
        is_only_core = core == 0 and network.cores[arc] == 1
        return cls(network.arcs[arc], None if is_only_core else core, band, dates)

    def __str__(self) -> str:
        parts = [link(self.arc)]
        if self.core is not None:
            parts.append(f"core {self.core}")
        if self.band is not None:
            parts.append(f"band {self.band}")
        return ", ".join(parts)

    def violation(
        self, rule: Rule, message: str, demands: Sequence[str], where: Interval, when: Period = ALWAYS
    ) -> Violation:
        """A violation by these demands on this spectrum, in the slots `where` and the period `when`."""
        return Violation(
            rule,
            message + during(when, self.dates),
            demands=tuple(demands),
            link=(self.arc.tail, self.arc.head),
            slots=where,
            link_id=self.arc.link.id,
            time=witness(when),
            core=self.core,
            band=self.band,
        )
