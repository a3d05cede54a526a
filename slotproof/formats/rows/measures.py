"""Reading a column in the unit that its header or its cells name. A unit is converted, or refused by name."""

import re
from fractions import Fraction
from math import ceil

from slotproof.formats.common.cells import shown
from slotproof.formats.rows import columns, units
from slotproof.formats.rows.table import Table
from slotproof.formats.rows.units import FREQUENCY, RATE, SLOTS, WAVELENGTH, Unit
from slotproof.formats.rows.vocabulary import QUANTITIES, TIMES
from slotproof_verify.model import Grid
from slotproof_verify.values import ModelError, exact

USUAL_SLOT_GHZ = Fraction(25, 2)
_ALSO_IN = {"centre": WAVELENGTH, "width": FREQUENCY, "amount": SLOTS}
"""The other quantity in which a column may be given."""
_WITHOUT_UNIT = {name for names in TIMES.values() for name in names.split()} | {"slots", "fs", "nfs"}
"""Names such as `arrives`, whose last letter is no unit."""
_BYTES = re.compile(r"[TGM]B(/s|ps)|[Bb]ytes?")


def unit_of(table: Table, role: str) -> Unit | None:
    """The unit of a column: the one in its header, or else in the name that `--column` gives it.

    Raises:
        ModelError: The header names a unit that does not suit the role.
    """
    header = table.header[table.at[role]]
    own = role.removeprefix("backup_")
    suitable = (QUANTITIES[own], _ALSO_IN.get(own))
    found = units.split(header)
    if found and found.unit.quantity in suitable:
        return found.unit
    if found and found.is_clear:
        cause = f"the column {shown(header)} is in {found.unit.name}, which cannot be read as the {role}"
        raise table.error(cause, "Convert the column and change its header, or name another with --column.")
    name = columns.key(header)
    for spelling in (name, table.renames.get(name, name)):
        if columns.is_known(spelling) and spelling not in _WITHOUT_UNIT:
            for ending in units.endings(spelling):
                if ending.unit.quantity in suitable:
                    return ending.unit
    return None


def require_suitable_units(table: Table) -> None:
    """Refuse a column whose header names a unit of something else than the column is read as."""
    for role in table.at:
        if role.removeprefix("backup_") in QUANTITIES:
            unit_of(table, role)


class Measure:
    """Reads the cells of a column in km, Gb/s or GHz. A unit in a cell counts before the header's.

    Attributes:
        unit: The unit of the bare numbers, if the header names one.
    """

    def __init__(self, table: Table, role: str) -> None:
        self._numbers, self._quantity = table.numbers, QUANTITIES[role.removeprefix("backup_")]
        self.unit = unit_of(table, role) if table.has(role) else None
        if self.unit and self.unit.quantity == RATE and _BYTES.search(table.header[table.at[role]]):
            table.assume(f"the B in {table.title(role)}", "bits, not bytes", {}, flag="a header in Gb/s")

    def __call__(self, text: str) -> Fraction:
        number, own = units.in_cell(text)
        if own is not None and own.quantity != self._quantity:
            raise ModelError(
                f"{shown(text)} is in {own.name}, which is no {self._quantity}", "Mend the cell."
            )
        unit, value = own or self.unit, self._numbers.number(number)
        return value if unit is None or unit.size == 1 else value * unit.size


class Widths:
    """Reads a column of widths in slots. One in GHz takes as many slots as cover it."""

    def __init__(self, table: Table, role: str, grid: Grid | None) -> None:
        """`grid` is the instance's, if it has one."""
        self._table, self._slot_ghz = (
            table,
            table.source.options.get("slot_ghz") or (grid.slot_ghz if grid else None),
        )
        self._unit = unit_of(table, role) if table.has(role) else None

    def __call__(self, text: str) -> int:
        number, own = units.in_cell(text)
        unit = own or self._unit
        if unit is None or unit.quantity != FREQUENCY:
            return self._table.numbers.whole(number if own and own.quantity == SLOTS else text)
        if self._slot_ghz is None:
            assume_usual_slot(self._table)
        return ceil(self._table.numbers.number(number) * unit.size / exact(self._slot_ghz or USUAL_SLOT_GHZ))


def assume_usual_slot(table: Table) -> None:
    """State that a slot is as wide as the ITU's flexible grid has it."""
    table.assume("the width of a slot", "12.5 GHz", {}, flag="--slot-ghz")
