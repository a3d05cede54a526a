"""Choosing the table of a file that holds what is wanted."""

from slotproof.formats.common.cells import shown
from slotproof.formats.common.source import Source
from slotproof.formats.rows import columns
from slotproof.formats.rows.finding import NO_HEADER, tables_in
from slotproof.formats.rows.table import Table
from slotproof_verify.rules.words import listed
from slotproof_verify.values import ModelError


def pick(source: Source, *kinds: str) -> Table | None:
    """The table of the first of these kinds that the file has. `--sheet` chooses among several."""
    wanted = source.options.get("sheet")
    if (
        source.is_workbook
        and wanted is not None
        and all(table.sheet != wanted for table in tables_in(source))
    ):
        raise ModelError(f"no row of the sheet {shown(wanted)} is a known header", NO_HEADER)
    for kind in kinds:
        found = [table for table in tables_in(source) if table.kind == kind]
        found = [table for table in found if table.sheet == wanted] or found
        if len(found) > 1:
            cause = f"the sheets {listed([shown(table.sheet) for table in found])} all hold {kind}"
            raise ModelError(cause, "Choose one with --sheet.")
        if found:
            return found[0]
    return None


def only(source: Source, kind: str) -> Table:
    """The table of this kind, with its columns settled. It is an error if the file has none."""
    if (table := pick(source, kind)) is None:
        names = ", ".join(names[0] for names in columns.COLUMNS[kind].values())
        raise ModelError(f"it holds no table of {kind}", f"Such a table has the columns {names}.")
    return table.read_as(kind)
