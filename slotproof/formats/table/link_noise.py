"""The column of a table of links that gives their noise."""

from collections.abc import Sequence
from fractions import Fraction
from pathlib import Path

from attrs import evolve

from slotproof.formats.common import noise
from slotproof.formats.common.fields import QUALITY, is_ignored
from slotproof.formats.common.noise import LinkNoise
from slotproof.formats.rows.measures import Measure
from slotproof.formats.rows.table import Row, Table
from slotproof_verify.model import Link
from slotproof_verify.values import ModelError

ROLES = ("noise", "snr_db", "osnr_db")
"""In the order in which they count: an OSNR leaves out the noise that the signal itself causes."""


def set_aside(table: Table) -> dict[str, int]:
    """Take the columns of noise out of those that are read, and give the position of the one that counts."""
    given = {role: table.at.pop(role) for role in ROLES if table.has(role)}
    ignored = table.source.options.get("ignore")
    roles = [
        role for role, at in given.items() if table.words_at(at) and not is_ignored(table.header[at], ignored)
    ]
    for role in roles[1:]:
        table.sort(given[role], "links", QUALITY)
    return {role: given[role] for role in roles[:1]}


def with_noise(
    table: Table, column: dict[str, int], links: Sequence[Link]
) -> tuple[list[Link], LinkNoise | None]:
    """The links, one for each row, with the noise in the `column` that was set aside.

    A column that cannot be read is no error yet, since it decides nothing unless a mode limits the noise.
    """
    if not column:
        return list(links), None
    [role] = column
    table.at |= column
    where = table.sheet or Path(table.source.name).name
    found = LinkNoise(f"signal quality, which {where} has under {table.title(role)}", role == "osnr_db")
    try:
        measure = Measure(table, role)

        def read(text: str) -> Fraction:
            return measure(text) if role == "noise" else noise.noise_at(measure(text))

        rest = iter(links)

        def link(row: Row) -> Link:
            return evolve(next(rest), noise=row.get(role, read))

        return table.each(link), found
    except ModelError as fault:
        return list(links), found._replace(fault=table.source.error(fault.cause, fault.remedy, fault.place))
