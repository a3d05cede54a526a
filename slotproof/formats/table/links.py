"""A table of links."""

import re
from pathlib import Path
from statistics import median

from attrs import evolve

from slotproof.formats import simulators
from slotproof.formats.common import cells
from slotproof.formats.common.options import gives_modes
from slotproof.formats.common.parts import fibre_pairs
from slotproof.formats.common.reading import Reading
from slotproof.formats.rows import columns, measures
from slotproof.formats.rows.measures import Measure
from slotproof.formats.rows.table import Row, Table
from slotproof.formats.table import content, link_noise
from slotproof.formats.table.demand_keys import names_in, unless_nothing
from slotproof.formats.table.flags import require_applicable_flags
from slotproof.formats.table.limits import note_limits
from slotproof.formats.table.rules import rules_in_columns
from slotproof.formats.table.sites import sites_beside_links
from slotproof_verify.model import Link

_LONGEST_LINK_KM = 15_000


def read_links(table: Table) -> Reading:
    """Read a network. Its capacity is that of its widest link, and the others lack their top slots."""
    require_applicable_flags(table, "links", Reading())
    table.read_as("links").require("source", "target")
    noise_column = link_noise.set_aside(table)
    measures.require_suitable_units(table)
    content.drop_empty_rules(table, set())
    content.pass_over_misfits(table, "links")
    _refuse_thousands(table)
    links = table.each(_LinkRows(table))
    _state_guesses(table, links)
    capacity = None
    if table.has("capacity"):
        sizes = table.each(lambda row: row.need("capacity", table.numbers.whole))
        capacity = max(sizes, default=0)
        links = [
            evolve(link, unusable=(*link.unusable, (size, capacity))) if size < capacity else link
            for link, size in zip(links, sizes, strict=True)
        ]
    links, noise = link_noise.with_noise(table, noise_column, links)
    places, ends = table.places, [(link.source, link.target) for link in links]
    if (
        _has_two_lengths(links)
        and table.source.beside
        and simulators.name_of(table.source.beside) == "fusion"
    ):
        links, places = _with_first_lengths(table, links, places)
    note_limits(table, "links", zip((line for line, _ in table.rows), ends, strict=True))
    paired = list(enumerate(links)) if table.has("one_way") else fibre_pairs(links)
    if noise is not None and not table.has("one_way"):
        without_noise = fibre_pairs([evolve(link, noise=None) for link in links])
        if len(without_noise) < len(paired):
            noise, paired = noise._replace(by_direction=[link for _, link in paired]), without_noise
    has_directions = table.has("one_way") or len(paired) < len(links) or any(k.one_way for _, k in paired)
    nodes = list(dict.fromkeys(end for pair in ends for end in pair))
    return Reading(
        regenerators=sites_beside_links(table, nodes),
        **rules_in_columns(table, "align", "padding", "core_switching"),
        undirected=not has_directions,
        links=[link for _, link in paired],
        capacity=capacity,
        noise=noise,
        places={"links": [places[number] for number, _ in paired]},
    )


class _LinkRows:
    """Reads each row as a link."""

    def __init__(self, table: Table) -> None:
        self.table, self.risks = table, unless_nothing(_Risks(table))
        self.km, self.metres = Measure(table, "km"), Measure(table, "metres")
        first_slot = table.source.options.get("first_slot") or 0
        self.unusable = unless_nothing(lambda text: cells.closed_ranges(text, first_slot))

    def __call__(self, row: Row) -> Link:
        km, name_of = row.get("km", self.km), self.table.name_of
        unusable, risks = row.get("unusable", self.unusable), row.get("risks", self.risks)
        return Link(
            row.need("source", name_of),
            row.need("target", name_of),
            id=row.get("id", name_of),
            km=row.get("metres", self.metres) if km is None else km,
            one_way=row.get("one_way", cells.truth) or False,
            unusable=unusable or (),
            risks=risks or (),
            cores=row.get("cores", self.table.numbers.whole),
        )


def _refuse_thousands(table: Table) -> None:
    """`1.200` is how many countries write 1,200 km. With modulations, that decides widths."""
    lengths = {*table.cells("km")}
    dotted = {text for text in lengths if re.fullmatch("[1-9][.][0-9]{3}", text)}
    # No link is 12,345 km long, so `12.345` shows the point to be a decimal mark.
    shows_point = any(re.fullmatch("[0-9]{2,}[.][0-9]+", text) for text in lengths)
    is_open = table.decimal_mark != "." and table.numbers.mark is None
    if dotted and not shows_point and is_open and gives_modes(table.source.options):
        table.each(lambda row: row.text("km") in dotted and row.get("km", cells.refuse_two_readings))


def _state_guesses(table: Table, links: list[Link]) -> None:
    if table.kind == "edges":
        third = ", and the third as km" if table.header[2:] == ["km"] else ""
        name = Path(table.source.name).name
        table.source.remark(f"{name} has no header: two columns were read as ends{third}")
    if table.header_key("capacity") == "capacity" and not table.is_told("capacity"):
        others = {"some other unit": table.naming(ignore=table.at["capacity"])}
        table.assume("the unit of the links' capacity", "slots", others, flag="--column capacity=")
    lengths = [link.km for link in links if link.km]
    is_bare = (
        table.has("km")
        and "km" not in table.name_key("km")
        and columns.unit_of(table.header[table.at["km"]]) is None
    )
    if is_bare and lengths and median(lengths) > _LONGEST_LINK_KM:
        others = {"metres": table.naming(metres=table.at["km"])}
        table.assume(f"the unit of {table.title('km')}", "km", others, flag="--column km= or metres=")


def _has_two_lengths(links: list[Link]) -> bool:
    """Whether a link is listed twice in one direction, or with another length in the other."""
    pairs = {frozenset((link.source, link.target)) for link in links}
    measured = {(frozenset((link.source, link.target)), link.km) for link in links}
    return len(measured) > len(pairs) or len({(link.source, link.target) for link in links}) < len(links)


def _with_first_lengths(table: Table, links: list[Link], places: list[str]) -> tuple[list[Link], list[str]]:
    """FUSION has one link between two nodes, and keeps the first length that its topology gives it."""
    first: dict[frozenset[str], Link] = {}
    kept: dict[tuple[str, str], tuple[Link, str]] = {}
    for link, place in zip(links, places, strict=True):
        earlier = first.setdefault(frozenset((link.source, link.target)), link)
        if earlier.km != link.km:
            name = Path(table.source.name).name
            table.source.remark(f"{name} gives a link two lengths ({place}); the first counts, as in FUSION")
        kept.setdefault((link.source, link.target), (evolve(link, km=earlier.km), place))
    return [link for link, _ in kept.values()], [place for _, place in kept.values()]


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
            self.table.assume("whether spaces part the names of risks", "not", {}, flag="a `;` between them")
        return names_in(text, self.table.name_of)
