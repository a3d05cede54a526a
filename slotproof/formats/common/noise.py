"""Signal quality: decibels to the model's exact ratios, and what a file says of its links' noise."""

from collections.abc import Iterable, Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from fractions import Fraction
from functools import lru_cache
from math import log10
from typing import NamedTuple

from slotproof.base.errors import InputError
from slotproof_verify.model import Link
from slotproof_verify.values import require

DIGITS = 10
"""The significant digits that a ratio keeps. It is then off by less than 0.000,000,005 dB."""
OSNR_GHZ = Fraction(25, 2)
"""The band of 0.1 nm in which an OSNR counts the noise."""
_MOST_DECIBELS = 100
_EXACT = Context(prec=50)


class LinkNoise(NamedTuple):
    """How a file gives its links' noise. All of this matters only once a mode has a limit on noise.

    Attributes:
        caveat: What is not checked until then.
        is_osnr: Whether the noise is counted in 0.1 nm, and not in the signal's own band.
        fault: Why it could not be read, if it could not.
        by_direction: Where the noise alone tells two directions apart, the links with those as one-way links.
    """

    caveat: str
    is_osnr: bool = False
    fault: InputError | None = None
    by_direction: Sequence[Link] = ()


def _rounded(ratio: Decimal, rounding: str) -> Fraction:
    return Fraction(Context(prec=DIGITS, rounding=rounding).plus(ratio))


def _as_decimal(number: Fraction) -> Decimal:
    return _EXACT.divide(Decimal(number.numerator), Decimal(number.denominator))


@lru_cache(maxsize=4096)
def _noise_over_signal(snr_db: Fraction) -> Decimal:
    remedy = "Give signal over noise in dB, such as 18.5."
    require(abs(snr_db) <= _MOST_DECIBELS, "the number is too large for decibels", remedy)
    return _EXACT.power(10, _as_decimal(-snr_db / 10))


def noise_at(snr_db: Fraction) -> Fraction:
    """The noise of a link that has this signal over noise. It is rounded up."""
    return _rounded(_noise_over_signal(snr_db), ROUND_CEILING)


def limit_at(snr_db: Fraction, links: Iterable[Link], factor: Fraction = Fraction(1)) -> Fraction:
    """The most noise that a mode bears if it needs this signal over noise, times a `factor`.

    It is rounded down, with one exception. One link of 14 dB meets a limit of 14 dB exactly, and so do ten of
    24 dB, which rounding the two sides apart would deny. Powers of ten add up to another one exactly only if
    all have the same digits. So where one of the `links` has the limit's digits, the two are rounded alike.
    """
    ratio = _EXACT.multiply(_noise_over_signal(snr_db), _as_decimal(factor))
    above = _rounded(ratio, ROUND_CEILING)
    can_be_met_exactly = any(link.noise and _is_power_of_ten(above / link.noise) for link in links)
    return above if can_be_met_exactly else _rounded(ratio, ROUND_FLOOR)


def _is_power_of_ten(number: Fraction) -> bool:
    return number.denominator == 1 and str(number.numerator).rstrip("0") == "1"


def decibels(ratio: Fraction) -> float:
    """A positive ratio in dB, for people to read."""
    return 10 * (log10(ratio.numerator) - log10(ratio.denominator))
