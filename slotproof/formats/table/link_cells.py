"""Which link a row of a grid or of hops is about."""

from functools import partial

from slotproof.formats.common.cells import Names
from slotproof.formats.common.reading import Reading
from slotproof.formats.rows.table import Row, Table
from slotproof.formats.table.routes import ARROWS, Routes


class LinkCells:
    """Reads a row's link: from a source and a target, from one cell such as `A-B`, or from its id."""

    def __init__(self, table: Table, known: Reading) -> None:
        self.by_id = {link.id: link for link in known.links if link.id is not None}
        self.ids = Names(self.by_id)
        self.routes = Routes(table.source, known.links, partial(table.cells, "link"))
        self.by_ends = table.has("source", "target")
        self.parallel = len({frozenset((k.source, k.target)) for k in known.links}) < len(known.links)
        self.has_arrows = any(
            "<" not in cell and any(arrow in cell for arrow in ARROWS) for cell in table.cells("link")
        )

    def __call__(self, row: Row) -> tuple[str, str, str | None]:
        label = row.get("link", self.ids)
        if self.by_ends:
            label = label if label in self.by_id or self.parallel else None
            return row.need("source", self.routes.names), row.need("target", self.routes.names), label
        if label is not None and label in self.by_id:
            return self.by_id[label].source, self.by_id[label].target, label
        return *row.need("link", self.routes.link), None
