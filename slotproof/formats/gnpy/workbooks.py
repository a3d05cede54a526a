"""GNPy's workbooks. Only GNPy can say what network they make, so they are recognised and turned away."""

from slotproof.formats.common.fields import plain
from slotproof.formats.common.source import Source

_HEADERS = {"Nodes": {"city"}, "Links": {"nodea", "nodez"}, "Service": {"routeid", "trxtype"}}
_HEADER_ROWS = 12


def sheets_in(source: Source) -> set[str]:
    """GNPy's sheets with its headers, if they make a network or services."""
    return source.parsed(_sheets) if source.is_workbook else set()


def _sheets(source: Source) -> set[str]:
    from slotproof.formats.rows.workbook import sheets_of

    found = {
        name
        for name, rows in sheets_of(source).items()
        for _, cells in rows[:_HEADER_ROWS]
        if name in _HEADERS and _HEADERS[name] <= set(map(plain, cells))
    }
    return found if "Service" in found or found == {"Nodes", "Links"} else set()


def refuse(source: Source) -> None:
    if sheets_in(source):
        raise source.error(
            "it is a workbook of GNPy's, which only GNPy can turn into a network",
            "Run `gnpy-path-request BOOK BOOK --save-network network.json`, which also writes the services "
            "as BOOK_services.json; without a Service sheet, `gnpy-transmission-example` takes the same "
            "flag.",
        )
