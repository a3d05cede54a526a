"""A `--column` that no file can follow is an error, since a guess would take its place in silence."""

from slotproof.formats.common.cells import shown
from slotproof.formats.common.options import gives_modes, told_columns
from slotproof.formats.common.reading import Reading
from slotproof.formats.rows import columns
from slotproof.formats.rows.finding import tables_in
from slotproof.formats.rows.table import Table
from slotproof_verify.rules.words import listed


def require_applicable_flags(table: Table, kind: str, known: Reading) -> None:
    """Refuse a flag that names a column which only this table could have, and which it lacks.

    One flag holds for all files of a command, so one that may be meant for another file is let be.

    Args:
        table: A table of links or of lightpaths.
        kind: Which of the two.
        known: What the other files have given.
    """
    own = {columns.key(cell) for other in tables_in(table.source) for cell in other.header}
    for name in dict.fromkeys(table.told.values()):
        headers = [header for header, told in table.told.items() if told == name]
        roles = columns.matches([name], kind, {}).keys()
        if gives_modes(table.source.options) and columns.matches([name], "transceivers", {}):
            continue
        if roles and own.isdisjoint(headers) and not _may_be_elsewhere(name, kind, known):
            typed = [text for pair in told_columns(table.source.options) for text in pair]
            if written := next(
                (text for text in typed if columns.key(text) in headers and ":" not in text), None
            ):
                cause = (
                    f"--column names {shown(written)}, which is none of {listed([*map(shown, table.header)])}"
                )
                raise table.error(cause, "Check its spelling, or leave the flag out.")


def _may_be_elsewhere(name: str, kind: str, known: Reading) -> bool:
    def role_in(other: str) -> str | None:
        return next(iter(columns.matches([name], other, {})), None)

    if kind == "links":
        return any(map(role_in, ("lightpaths", "demands", "modulations")))
    if role_in("modulations") or (known.links and role_in("links")):
        return True
    if role_in("demands") == "first_slot":
        return any(demand.start is not None for demand in known.demands)
    if role_in("demands") == "route":
        return any(demand.routes for demand in known.demands)
    return bool(known.demands and role_in("demands"))
