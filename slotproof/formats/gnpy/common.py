"""What GNPy's files share: their two forms, their numbers, and the flexible grid."""

from fractions import Fraction
from typing import Any, NamedTuple

from slotproof.formats.common import records
from slotproof.formats.common.cells import Numbers
from slotproof.formats.common.options import Options
from slotproof.formats.common.parts import ASSUMED_BAND
from slotproof.formats.common.source import Source
from slotproof.formats.gnpy.sections import SECTIONS, document_in
from slotproof_verify.model import Grid
from slotproof_verify.values import ModelError, exact, require

SLOT_GHZ = Fraction(25, 4)
ANCHOR_THZ = Fraction("193.1")
USUAL_FIRST_THZ = Fraction("191.3")
# With its default amplifiers, the last step that GNPy hands out is the one that begins at 196.1 THz.
USUAL_CAPACITY = 769
QUALITY = "signal quality, which is GNPy's to judge"

Hertz = tuple[Fraction, Fraction]
"""The lowest and the highest frequency of a band."""

_from_text = Numbers({"decimal": "point"}).number


class Label(NamedTuple):
    """The steps from n - m up to, and not including, n + m. A request may leave either open."""

    n: int | None = None
    m: int | None = None


def number(value: Any) -> Fraction:
    """The YANG form has its decimals in quotation marks."""
    return _from_text(value) if isinstance(value, str) else records.number(value)


def identity(value: Any) -> str:
    """The YANG form may put its module's name in front."""
    return records.name(value).rpartition(":")[2]


def km(length: Fraction, units: str) -> Fraction:
    units = identity(units)
    require(units in ("km", "m"), f"{units[:40]!r} is not a unit of length", "Use km or m.")
    return length / (1000 if units == "m" else 1)


def hertz(low: Fraction, high: Fraction) -> Hertz:
    require(10**14 <= low < high < 10**15, "f_min and f_max are not a band of light", "Give both in Hz.")
    return low, high


def step_of(frequency: Fraction) -> int:
    """GNPy rounds towards 193.1 THz."""
    return int((frequency / 10**9 - ANCHOR_THZ * 1000) / SLOT_GHZ)


def _step(value: Any) -> int | None:
    return None if value == records.YANG_NULL else records.whole(value)


label = records.Record(lambda **keys: Label(keys.get("N"), keys.get("M")), {}, {"N": _step, "M": _step})


def body(source: Source, key: str) -> dict[str, Any] | None:
    """The object that holds `key`, in the older form or under the YANG form's prefixed top key."""
    document = document_in(source) or {}
    found = document.get(SECTIONS[key], document)
    return found if isinstance(found, dict) and key in found else None


def grid_of(options: Options, lowest_step: int = 0) -> Grid:
    """Unless the options say where, slot 0 begins at the usual frequency, or lower for a lower band."""
    usual = min(USUAL_FIRST_THZ, ANCHOR_THZ + lowest_step * SLOT_GHZ / 1000)
    grid = Grid(SLOT_GHZ, exact(options.get("first_thz") or usual))
    first_step(grid)
    return grid


def first_step(grid: Grid) -> int:
    """The N at which slot 0 begins."""
    step = (grid.first_thz - ANCHOR_THZ) * 1000 / SLOT_GHZ
    if step.denominator != 1:
        raise ModelError("slot 0 is not on GNPy's grid", "Give a --first-thz of 193.1 plus steps of 0.00625.")
    return int(step)


def assumed_capacity(source: Source) -> int | None:
    """The capacity of a network whose amplifiers' bands are not known, unless the options give one."""
    if source.options.get("capacity") is not None:
        return None
    if grid_of(source.options).first_thz != USUAL_FIRST_THZ:
        source.caveat("the top of the band; --capacity gives it, in slots of 6.25 GHz")
        return None
    flags = "--equipment, or --first-thz with --capacity and --unusable,"
    source.assume(ASSUMED_BAND, "GNPy's usual 191.3 to 196.1 THz", {}, flag=flags)
    return USUAL_CAPACITY
