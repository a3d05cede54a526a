"""The gyms' text files. They make a simple, undirected graph, so a repeated edge is the same link."""

from pathlib import Path

from slotproof.formats.common.counted import Counted, require_nodes
from slotproof.formats.common.reading import Reading
from slotproof.formats.common.source import Source
from slotproof_verify.model import Link


def read_network(source: Source) -> Reading:
    file = Counted(source, ("nodes", "links"), stacked=True)
    listed = file.read(lambda tail, head, km: Link(tail, head, km=file.numbers.number(km)), 3)
    links: dict[frozenset[str], Link] = {}
    places = {}
    for link, place in zip(listed, file.places, strict=True):
        ends = frozenset((link.source, link.target))
        if links.get(ends, link).km != link.km:
            name = Path(source.name).name
            source.remark(f"{name} gives a link two lengths ({place}); the later one counts, as in the gyms")
        links[ends], places[ends] = link, place
    parts = Reading(
        links=list(links.values()),
        name=Path(source.name).stem,
        undirected=True,
        places={"links": list(places.values())},
    )
    require_nodes(parts, file.header[0])
    return parts


def read_instance(source: Source, network: Reading | None) -> Reading:
    return read_network(source)
