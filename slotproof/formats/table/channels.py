"""Channels as people name them: by a number, by the ITU's name such as C34, or by a wavelength in nm."""

import re
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from slotproof.formats.common.cells import BLANKS, Numbers, shown, tidy
from slotproof_verify.values import ModelError

ANCHOR = Fraction(193_100)
"""In GHz. ITU-T G.694.1 counts all its grids from here."""
FIXED_SPACINGS = tuple(map(Fraction, ("100", "50", "25", "12.5")))
NANOMETRES = (1200, 1700)
"""The wavelengths that fibres carry lie between these."""

_LIGHT_SPEED = 299_792_458
"""In nm times GHz."""
_FINEST_STEP = Fraction(25, 4)
_WIDEST_SPACING = 400
_NUMBERED = re.compile(
    r"(?:ch(?:an(?:nel)?)?|itu|dwdm|wl?|lambda|\u03bb|slot|#)[ ._#-]?([0-9]{1,9})", re.IGNORECASE
)
_ITU_NAME = re.compile(
    r"(?:(?:itu|dwdm|ch)[ ._-]?)*([chlq]?)[ -]?([0-9]{1,2})(?:[.,](0|50?|25|75))?", re.IGNORECASE
)
# The channel n lies n times 100 GHz above these. H and Q are the channels halfway between.
_ZEROS = {"": 190_000, "c": 190_000, "h": 190_050, "l": 180_000, "q": 180_050}


def number(text: str, numbers: Numbers) -> int:
    """A channel's number, perhaps after a word: `34`, `Ch 34` or `W3`."""
    found = _NUMBERED.fullmatch(text)
    return int(found[1]) if found else numbers.whole(text)


def itu_centre(text: str) -> Fraction | None:
    """The frequency in GHz of a channel such as C34, H34 or 34.5. None for any other text."""
    if (found := _ITU_NAME.fullmatch(text)) is None:
        return None
    letter, whole, part = found.groups()
    return _ZEROS[letter.lower()] + 100 * Fraction(f"{whole}.{part or 0}")


def are_itu_names(cells: Iterable[str]) -> bool:
    """Whether a column has only the ITU's channels, and some of them are more than a whole number."""
    names = [
        _ITU_NAME.fullmatch(text) for text in map(tidy, cells) if text.lower() not in (*BLANKS, "blocked")
    ]
    return all(names) and any(name and (name[1] or name[3]) for name in names)


def are_light(cells: Iterable[str]) -> bool:
    """Whether a column has wavelengths or frequencies, such as `1550.12`, `1550 nm` or `193.1`."""
    texts = [text.lower() for text in map(tidy, cells) if text.lower() not in BLANKS]
    shaped = all(re.fullmatch(r"(1[2-6][0-9]{2}|1[89][0-9])([.,][0-9]+)? ?(nm|thz)?", text) for text in texts)
    return shaped and not all(map(str.isdecimal, texts))


def centre_of_wavelength(nanometres: Fraction, written: str) -> Fraction:
    """The frequency in GHz. A wavelength is rounded, so any centre of the ITU's within that counts."""
    if not NANOMETRES[0] < nanometres < NANOMETRES[1]:
        raise ModelError(f"{shown(written)} is no wavelength of a fibre", "Write it in nm, such as 1550.12.")
    exact = _LIGHT_SPEED / nanometres
    # Tables of channels are cut off, or rounded, at a hundredth of a nm.
    places = -int((Decimal(nanometres.numerator) / nanometres.denominator).normalize().as_tuple().exponent)
    places = max(places, len(re.sub(r"^[0-9]{4}[.,]([0-9]*).*|.*", r"\1", written)))
    rounding = exact / nanometres / 10 ** min(max(places, 0), 2)
    for step in (*FIXED_SPACINGS, _FINEST_STEP):
        nearest = ANCHOR + round((exact - ANCHOR) / step) * step
        if abs(nearest - exact) <= rounding:
            return nearest
    return round(exact, 3)


class Tuning(NamedTuple):
    """A row that gives both a channel and a frequency, in GHz."""

    line: int
    channel: str
    centre: Fraction


def disagreement(rows: Iterable[Tuning], numbers: Numbers, *, evenly_spaced: bool) -> tuple[int, str] | None:
    """The first line whose channel does not suit its frequency, and why.

    The ITU's names say what their frequency is. Plain numbers differ between vendors, but a channel has one
    frequency and a frequency one channel, and on a fixed grid they are `evenly_spaced`.
    """
    by_channel: dict[int, Tuning] = {}
    by_centre: dict[Fraction, int] = {}
    for row in rows:
        if row.channel[0].lower() in "chlq" and not _NUMBERED.fullmatch(row.channel):
            if (named := itu_centre(row.channel)) not in (None, row.centre):
                return row.line, f"the channel {shown(row.channel)} lies at {_terahertz(named)}"
            continue
        try:
            channel = number(row.channel, numbers)
        except ModelError:
            continue
        earlier = by_channel.setdefault(channel, row)
        other = by_channel[by_centre.setdefault(row.centre, channel)]
        if earlier.centre != row.centre or other.channel != earlier.channel:
            other = earlier if earlier.centre != row.centre else other
            return (
                row.line,
                f"line {other.line} has the channel {other.channel} at {_terahertz(other.centre)}",
            )
    return _uneven(by_channel) if evenly_spaced and len(by_channel) > 1 else None


def _uneven(by_channel: dict[int, Tuning]) -> tuple[int, str] | None:
    (first_number, first), (second_number, second), *_ = by_channel.items()
    spacing = (second.centre - first.centre) / (second_number - first_number)
    is_grid = spacing % _FINEST_STEP == 0 and abs(spacing) <= _WIDEST_SPACING
    for channel, row in by_channel.items():
        is_in_step = is_grid and row.centre == first.centre + (channel - first_number) * spacing
        if row is not first and not is_in_step:
            return row.line, "no grid of evenly spaced channels has it together with those above it"
    return None


def _terahertz(gigahertz: Fraction | None) -> str:
    return f"{float(gigahertz or 0) / 1000:.9g} THz"
