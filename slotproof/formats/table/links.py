"""A table of links."""

import re
from pathlib import Path

from attrs import evolve

from slotproof.formats.common import cells
from slotproof.formats.common.parts import fibre_pairs
from slotproof.formats.common.reading import Reading
from slotproof.formats.rows.table import Row, Table
from slotproof.formats.table.demand_keys import names_in
from slotproof.formats.table.rules import rules_in_columns
from slotproof_verify.model import Link


def read_links(table: Table) -> Reading:
    table.read_as("links").require("source", "target")
    risks = _Risks(table)
    if table.kind == "edges":
        third = ", and the third as km" * (table.header[2:] == ["km"])
        table.source.remark(
            f"{Path(table.source.name).name} has no header: two columns were read as ends{third}"
        )
    first_slot, capacities = table.source.options.get("first_slot") or 0, []

    def link(row: Row) -> Link:
        capacities.append(row.need("capacity", table.numbers.whole) if table.has("capacity") else 0)
        km = row.get("km", lambda text: table.numbers.with_unit(text, "km"))
        metres = row.get("metres", lambda text: table.numbers.with_unit(text, "m") / 1000)
        return Link(
            row.need("source", table.name_of),
            row.need("target", table.name_of),
            id=row.get("id", table.name_of),
            km=metres if km is None else km,
            one_way=row.get("one_way", cells.truth) or False,
            unusable=row.get("unusable", lambda text: cells.closed_ranges(text, first_slot)) or (),
            risks=row.get("risks", risks) or (),
            cores=row.get("cores", table.numbers.whole),
        )

    links, places = table.each(link), table.places
    if table.header_key("capacity") == "capacity":
        table.source.caveat("the unit of the links' capacity, which was read as slots")
    top = max(capacities, default=0)
    links = [
        evolve(link, unusable=(*link.unusable, (own, top))) if own < top else link
        for link, own in zip(links, capacities, strict=True)
    ]
    paired = list(enumerate(links)) if table.has("one_way") else fibre_pairs(links)
    return Reading(
        **rules_in_columns(table, "align", "padding", "core_switching"),
        undirected=not table.has("one_way")
        and len(paired) == len(links)
        and not any(k.one_way for _, k in paired),
        links=[link for _, link in paired],
        capacity=top if table.has("capacity") else None,
        places={"links": [places[number] for number, _ in paired]},
    )


class _Risks:
    """Spaces part `r1 r2`, but not `duct 1`: they part words that have digits or stand alone elsewhere."""

    def __init__(self, table: Table) -> None:
        self.table, self.alone = table, {text for text in table.cells("risks") if " " not in text}
        self.punctuated = any(re.search("[,;|]", text) for text in table.cells("risks"))

    def __call__(self, text: str) -> list[str]:
        words = text.split()
        if len(words) > 1 and not self.punctuated and text[0] not in "[(":
            if all(re.search("[0-9]", word) for word in words) or not self.alone.isdisjoint(words):
                return list(map(self.table.name_of, words))
            self.table.source.caveat(
                "whether spaces part the names of risks: they were read as not; `;` does"
            )
        return names_in(text, self.table.name_of)
