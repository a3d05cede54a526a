"""The units that a header or a cell may name, and their sizes."""

import re
import unicodedata
from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

LENGTH, RATE, TIME, FREQUENCY, WAVELENGTH, SLOTS = (
    "length",
    "rate",
    "time",
    "frequency",
    "wavelength",
    "slots",
)
DECIBELS, RATIO = "number of decibels", "plain ratio"
OTHER = "other"
"""The quantity of units that no column is read in, such as dBm."""


class Unit(NamedTuple):
    """A unit of some `quantity`. Its `size` is in km, Gb/s, seconds, GHz, nm or slots."""

    name: str
    quantity: str
    size: Fraction


def _units(quantity: str, sizes: dict[str, int | str]) -> dict[str, Unit]:
    """The first of each unit's spellings is the one that messages use."""
    return {
        spelling.replace("/s", "ps").casefold(): Unit(spellings.split()[0], quantity, Fraction(size))
        for spellings, size in sizes.items()
        for spelling in spellings.split()
    }


UNITS = {
    **_units(
        LENGTH,
        {
            "km kms kilometres kilometers": 1,
            "m metres meters metre meter": "0.001",
            "miles mi mile mileage": "1.609344",
            "nmi": "1.852",
            "feet ft": "0.0003048",
            "kft": "0.3048",
        },
    ),
    **_units(
        RATE,
        {
            "Pb/s pbit": 10**6,
            "Tb/s tbs tbit tbits tb terabit terabits": 1000,
            "Gb/s gbs gbit gbits gb gigabit gigabits": 1,
            "Mb/s mbs mbit mbits mb megabit megabits": "1e-3",
            "kb/s kbs kbit kbits": "1e-6",
            "b/s": "1e-9",
        },
    ),
    **_units(
        TIME,
        {
            "ns nsec nanoseconds": "1e-9",
            "\u03bcs us usec \u03bcsec micros microseconds": "1e-6",
            "ms msec millis milliseconds": "1e-3",
            "s sec secs second seconds": 1,
            "min mins minutes": 60,
            "h hr hrs hour hours": 3600,
            "days": 86400,
            "weeks": 7 * 86400,
        },
    ),
    **_units(FREQUENCY, {"THz": 1000, "GHz": 1, "MHz": "1e-3", "Hz": "1e-9"}),
    **_units(WAVELENGTH, {"nm nanometres nanometers": 1, "\u03bcm um": 1000}),
    **_units(SLOTS, {"slots fsu fsus slices": 1}),
    **_units(DECIBELS, {"dB": 1}),
    **_units(OTHER, dict.fromkeys(["dBm", "GBd gbaud baud", "Erlang erlangs erl", "bytes", "hops"], 1)),
}
"""By their spellings in lower case, with `ps` for `/s`."""

_IN_CELLS_ONLY = {"g": UNITS["gbps"], "t": UNITS["tbps"]}
# These may just as well be part of a name, as in `slot_min` or `path_s`.
_DOUBTFUL = {
    "m",
    "s",
    "h",
    "mi",
    "ms",
    "ns",
    "us",
    "um",
    "ft",
    "tb",
    "gb",
    "mb",
    "min",
    "second",
    "hour",
    "hops",
}
_BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_PER_SECOND = re.compile(
    r"(?<![a-z])([ptgmk]?)b(?:its?)?(?:\s*(?:/|per|_per_)\s*s(?:ec(?:ond)?)?|ps)(?![a-z])"
)
_MULTIPLE = re.compile(r"[(\[](?:[x\u00d7] ?)?([0-9]{1,9}(?:\.[0-9]{1,9})?)? ?([a-zA-Z/]+)[)\]]")
_AFTER_NUMBER = re.compile(r"(.*[0-9.])\s*([^\W\d_]+(?:/[a-zA-Z]+)?)")


def _words(text: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", unicodedata.normalize("NFKC", text)).casefold()
    return re.findall(r"[^\W_]+", _PER_SECOND.sub(r"\1bps", spaced))


def spellings_of(quantity: str) -> list[str]:
    """How the units of a quantity are spelt at the end of a column's name."""
    return [spelling for spelling, unit in UNITS.items() if unit.quantity == quantity]


class Split(NamedTuple):
    """A header as a name and a unit. The unit `is_clear` if the word can be nothing else."""

    name: str
    unit: Unit
    is_clear: bool


@lru_cache(maxsize=4096)
def split(header: str) -> Split | None:
    """Find the unit that is a word of a header: `Length (mi)`, `rate_tbps` or `Miles of fibre`."""
    header = header[:200]
    if (multiple := _multiple_in(header)) is not None:
        return multiple
    words = _words(header)
    bracketed = {word for text in _BRACKETED.findall(header) for word in _words(text)}
    for at in reversed(range(len(words))):
        word = words[at]
        if word not in UNITS or words[at - 1 : at] == ["per"] or (word == "slots" and word not in bracketed):
            continue
        is_clear = word not in _DOUBTFUL or word in bracketed
        if is_clear or 0 < at == len(words) - 1:
            name = "".join(other for other in words if other not in (word, "in"))
            return Split(name, UNITS[word], is_clear)
    return None


def _multiple_in(header: str) -> Split | None:
    """`Rate (100G)` counts in hundreds of Gb/s, `Rate (T)` in Tb/s, and `Width (12.5 GHz)` in slots."""
    if (found := _MULTIPLE.search(header)) is None:
        return None
    word = "".join(_words(found[2]))
    unit = _IN_CELLS_ONLY.get(word) or (UNITS.get(word) if found[1] else None)
    if unit is None or not Fraction(found[1] or 1):
        return None
    name = "".join(_words(header[: found.start()]))
    if unit.quantity == FREQUENCY:
        return Split(name, UNITS["slots"], is_clear=True)
    return Split(name, unit._replace(size=unit.size * Fraction(found[1] or 1)), is_clear=bool(found[1]))


def endings(name: str) -> Iterator[Split]:
    """Each way to cut a unit off a name that is written as one word, such as `lengthmi`."""
    for cut in range(max(len(name) - 12, 0), len(name)):
        if (unit := UNITS.get(name[cut:])) is not None:
            yield Split(name[:cut], unit, is_clear=False)


def in_cell(text: str) -> tuple[str, Unit | None]:
    """Part a cell such as `746 mi` or `400G` into its number and its unit."""
    if text[-1].isdecimal() or len(text) > 300 or not (found := _AFTER_NUMBER.fullmatch(text)):
        return text, None
    word = "".join(_words(found[2]))
    unit = UNITS.get(word) or _IN_CELLS_ONLY.get(word)
    return (found[1], unit) if unit else (text, None)
