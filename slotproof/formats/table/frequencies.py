"""The frequencies in a row of a plan: a centre and a width, two edges, or the ITU's N and M."""

from fractions import Fraction
from functools import partial

from slotproof.formats.common.cells import shown
from slotproof.formats.rows import measures, units
from slotproof.formats.rows.table import Row, Table
from slotproof.formats.rows.units import FREQUENCY, UNITS, WAVELENGTH
from slotproof.formats.table import channels
from slotproof.formats.table.channels import ANCHOR, NANOMETRES
from slotproof_verify.values import ModelError, require

_IN_HERTZ = ("centre", "width_ghz", "lower_edge", "upper_edge")
ROLES = (*_IN_HERTZ, "itu_n", "itu_m")
NOISE = Fraction(1, 10**6)
"""A kilohertz, which is more than floating point adds."""
ITU_SLOT = Fraction(25, 2)
"""ITU-T G.694.1 puts widths on steps of this many GHz, and centres on steps of half as many."""
_LIGHT = (100_000, 1_000_000)

Edges = tuple[Fraction, Fraction]


class Frequencies:
    """Reads the edges of a row's spectrum, in GHz. A centre alone gives two equal edges.

    Attributes:
        names_channels: Whether some centre was a channel's name or a wavelength, as on a fixed grid.
    """

    def __init__(self, table: Table, prefix: str = "") -> None:
        """With the `prefix` "backup_", it reads the columns of the row's backup."""
        self._numbers = table.numbers
        self._readers = {
            role: partial(self._gigahertz, role, measures.unit_of(table, prefix + role))
            for role in _IN_HERTZ
            if table.has(prefix + role)
        }
        self.names_channels = False

    def __call__(self, row: Row) -> Edges | None:
        centre, width, low, high = (self._get(row, role) for role in _IN_HERTZ)
        stated = []
        if (n := row.get("itu_n", self._numbers.number)) is not None:
            middle = ANCHOR + n * ITU_SLOT / 2
            half = row.need("itu_m", self._numbers.number) * ITU_SLOT / 2
            stated.append((middle - half, middle + half))
        if low is not None and high is not None:
            stated.append((low, high))
        elif low is not None and width is not None:
            stated.append((low, low + width))
        if centre is not None and width is not None:
            stated.append((centre - width / 2, centre + width / 2))
        if stated:
            return _agreed(stated, centre, width)
        require(low is None and high is None, "the row has only one edge", "Give both, or a width in GHz.")
        require(centre is None or "width_ghz" not in self._readers, "the width is missing", "Fill it in.")
        return None if centre is None else (centre, centre)

    def centre(self, text: str) -> Fraction:
        """Read a cell of the column of centres."""
        return self._readers["centre"](text)

    def _get(self, row: Row, role: str) -> Fraction | None:
        return row.get(role, self._readers[role]) if role in self._readers else None

    def _gigahertz(self, role: str, in_header: units.Unit | None, text: str) -> Fraction:
        """The unit is in the cell or the header. Without one, only one unit makes a frequency of light."""
        if role == "centre" and in_header is None and (named := channels.itu_centre(text)) is not None:
            self.names_channels = True
            return named
        written, in_cell = units.in_cell(text)
        number, unit = self._numbers.number(written), in_cell or in_header
        if role == "centre" and unit is None and NANOMETRES[0] < number < NANOMETRES[1]:
            unit = UNITS["nm"]
        if role == "centre" and unit is not None and unit.quantity == WAVELENGTH:
            self.names_channels = True
            return channels.centre_of_wavelength(number * unit.size, text)
        if unit is not None and unit.quantity != FREQUENCY:
            raise ModelError(f"{shown(text)} is in {unit.name}, which is no frequency", "Write it in GHz.")
        if role == "width_ghz":
            return number * (unit.size if unit else 1)
        for choice in [unit] if unit else map(UNITS.__getitem__, units.spellings_of(FREQUENCY)):
            if _LIGHT[0] <= number * choice.size < _LIGHT[1]:
                return number * choice.size
        raise ModelError(f"{shown(text)} is not a frequency of light", "Write it in THz, such as 193.1.")


def _agreed(stated: list[Edges], centre: Fraction | None, width: Fraction | None) -> Edges:
    """The edges that all of a row's columns give."""
    (low, high), *others = stated
    agree = all(abs(low - a) <= NOISE and abs(high - b) <= NOISE for a, b in others)
    agree &= centre is None or abs(low + high - 2 * centre) <= 2 * NOISE
    agree &= width is None or abs(high - low - width) <= 2 * NOISE
    require(agree, "the row's frequencies disagree", "Mend it, or give --column ignore=HEADER.")
    require(low < high, "the lightpath is no wider than 0 GHz", "Put the lower edge first.")
    return low, high
