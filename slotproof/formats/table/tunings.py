"""Columns that each say where a lightpath lies: a channel, a wavelength, a frequency. They must agree."""

from contextlib import suppress
from fractions import Fraction

from slotproof.formats.common.cells import BLANKS, shown
from slotproof.formats.rows import columns
from slotproof.formats.rows.table import Table
from slotproof.formats.table import channels
from slotproof.formats.table.frequencies import Frequencies
from slotproof_verify.values import ModelError

_MEND = "Mend the row, or leave one of the two out with --column ignore=HEADER."


def keep_one_centre(table: Table) -> None:
    """Before the columns are settled: of those that give the centre, in nm or in THz, read only one.

    Raises:
        ModelError: They disagree.
    """
    if "centre" in table.told.values():
        return
    centres, channel_columns = [], []
    for position, cell in enumerate(table.header):
        if columns.key(cell) not in table.renames:
            roles = columns.matches([cell], "lightpaths", {})
            centres += [position] if "centre" in roles else []
            channel_columns += [position] if "wavelength" in roles else []
    if len(centres) + len(channel_columns) < 2:
        return
    centres += [position for position in channel_columns if channels.are_light({*table.cells_at(position)})]
    if not centres:
        return
    first, *others = sorted(
        centres, key=lambda position: columns.is_derived(table.header[position], "lightpaths")
    )
    if first in channel_columns:
        table.renames[columns.key(table.header[first])] = "centre"
    for other in others:
        if columns.key(table.header[other]) != columns.key(table.header[first]):
            _require_same_centres(table, first, other)
            table.renames[columns.key(table.header[other])] = columns.IGNORE


def _require_same_centres(table: Table, first: int, second: int) -> None:
    ours, theirs = _centres(table, first), _centres(table, second)
    for (line, text), other in zip(table.lined_cells_at(first), table.cells_at(second), strict=True):
        if text in ours and other in theirs and ours[text] != theirs[other]:
            names = f"{shown(table.header[first])} and {shown(table.header[second])}"
            raise ModelError(f"the columns {names} disagree", _MEND, table.place(line))


def _centres(table: Table, position: int) -> dict[str, Fraction]:
    """The frequency, to a hundredth of a GHz, of each cell of a column that gives one."""
    settled, table.at = table.at, {"centre": position}
    reader, table.at = Frequencies(table), settled
    found = {}
    for text in {*table.cells_at(position)} - {""}:
        with suppress(ModelError):
            found[text] = round(reader.centre(text), 2)
    return found


def require_channels_to_agree(table: Table, prefix: str, *, evenly_spaced: bool) -> None:
    """Refuse a table whose channels do not suit its centres. `prefix` is "backup_" for those of backups."""
    channel, centre = f"{prefix}wavelength", f"{prefix}centre"
    if table.header_key(channel).endswith("slot"):
        # A first slot goes with the lower edge, and not with the centre.
        table.source.caveat(f"that {table.title(channel)} and {table.title(centre)} agree")
        return
    centres = _centres(table, table.at[centre])
    rows: dict[tuple[str, str], channels.Tuning] = {}
    for (line, name), text in zip(table.lined_cells_at(table.at[channel]), table.cells(centre), strict=True):
        if text in centres and name.lower() not in BLANKS:
            rows.setdefault((name, text), channels.Tuning(line, name, centres[text]))
    if found := channels.disagreement(rows.values(), table.numbers, evenly_spaced=evenly_spaced):
        line, why = found
        cause = f"the columns {table.title(channel)} and {table.title(centre)} disagree: {why}"
        raise ModelError(cause, _MEND, table.place(line))
