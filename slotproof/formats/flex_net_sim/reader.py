"""Flex Net Sim's networks. Each link is one direction, with slots of its own, by band, core and mode."""

from itertools import accumulate
from pathlib import Path
from typing import Any

from attrs import evolve

from slotproof.formats.common import topology
from slotproof.formats.common.fields import IRRELEVANT, MODELLED, Fields, meet, narrows
from slotproof.formats.common.geography import Position
from slotproof.formats.common.reading import Reading
from slotproof.formats.common.records import anything, foreign, list_of, name, number, whole
from slotproof.formats.common.source import Source
from slotproof_verify.model import Band, Link
from slotproof_verify.values import require

Spectra = dict[str, list[int]]
"""The slots of each core and mode, by band. A link without bands has the one band ""."""

NETWORK = Fields({"name": IRRELEVANT, "alias": IRRELEVANT, "nodes": MODELLED, "links": MODELLED})
NODE = Fields(
    dict.fromkeys(("label", "name", "population"), IRRELEVANT)
    | dict.fromkeys(("id", "longitude", "latitude"), MODELLED)
)
# Early releases spell it "lenght".
_OPTIONAL: dict[str, Any] = {"id": name, "length": number, "lenght": number, "slots": anything} | {
    f"number_of_{what}": whole for what in ("cores", "modes", "bands")
}
LINK = Fields(dict.fromkeys(("src", "dst", *_OPTIONAL), MODELLED))

_file = foreign(
    {"links": list_of(foreign({"src": name, "dst": name}, _OPTIONAL))},
    {"name": name, "nodes": list_of(foreign({"id": name}, {"longitude": number, "latitude": number}))},
)


def _sizes(slots: Any, link: dict[str, Any]) -> list[int]:
    """One number for all the cores and modes, or a list by core of lists by mode."""
    spectra = link.get("number_of_cores", 1) * link.get("number_of_modes", 1)
    require(0 < spectra <= 10_000, "its cores times its modes is not from 1 to 10,000", "Mend the numbers.")
    if not isinstance(slots, list):
        return [whole(slots)] * spectra
    sizes = [whole(size) for core in slots for size in (core if isinstance(core, list) else [core])]
    counted = bool(sizes) and (len(sizes) == spectra or "number_of_cores" not in link)
    require(counted, "slots does not have a number for each core and mode", "Mend it, or number_of_cores.")
    return sizes


def _spectra(link: dict[str, Any]) -> Spectra:
    slots = link.get("slots", {})
    by_band = slots if isinstance(slots, dict) else {"": slots}
    return {band: _sizes(sizes, link) for band, sizes in by_band.items()}


def _in_bands(source: Source, links: list[Link], spectra: list[Spectra]) -> tuple[list[Link], list[Band]]:
    """The file does not say where the bands lie, so they are put end to end."""
    widest: dict[str, int] = {}
    for band, sizes in (pair for found in spectra for pair in found.items()):
        widest[band] = max(widest.get(band, 0), *sizes)
    require("" not in widest, "only some links give their slots by band", "Give them so for all.")
    bands = list(map(Band, widest, accumulate(widest.values(), initial=0), widest.values()))
    source.remark(f"the bands of {Path(source.name).name} lie end to end, in the order {', '.join(widest)}")
    narrowed = []
    for link, found in zip(links, spectra, strict=True):
        tops = [(band.start + max(found.get(band.name, [0])), band.end) for band in bands]
        narrowed.append(evolve(link, unusable=[(low, high) for low, high in tops if low < high]))
    return narrowed, bands


def read_network(source: Source) -> Reading:
    document = source.document
    file = _file(document)
    NETWORK.sort(source, document, "")
    for index, node in enumerate(document.get("nodes") or ()):
        NODE.sort(source, node, f"nodes[{index}]")
    nodes = {node["id"]: node for node in file.get("nodes", ())}
    links, spectra, places = [], [], [f"links[{index}]" for index in range(len(file["links"]))]
    for index, (link, place) in enumerate(zip(file["links"], places, strict=True)):
        LINK.sort(source, document["links"][index], place)
        with topology.at(place):
            ends = link["src"], link["dst"]
            listed = not nodes or {*ends} <= nodes.keys()
            require(listed, "an end of the link is not a node", "List it in nodes.")
            spectra.append(found := _spectra(link))
            cores = max(map(len, found.values() or [_sizes(1, link)]))
            km, label = link.get("length", link.get("lenght")), link.get("id", index)
            links.append(Link(*ends, id=label, km=km, one_way=True, cores=cores if cores > 1 else None))
        if any(len(sizes) < cores or min(sizes) < max(sizes) for sizes in found.values()):
            meet(source, "slots", narrows("gives some cores or modes fewer slots than others"), place)
        if link.get("number_of_modes", 1) > 1:
            source.remark("each mode of each core is a core here, numbered as core * modes + mode")
    if any(band for found in spectra for band in found):
        links, bands = _in_bands(source, links, spectra)
        capacity: int | None = bands[-1].end
    else:
        slots = [max(found[""]) if found else None for found in spectra]
        (links, capacity), bands = topology.with_slots(source, links, slots), []
    positions = {label: Position(n["longitude"], n["latitude"]) for label, n in nodes.items() if len(n) == 3}
    return Reading(
        links=topology.measured(source, links, positions),
        capacity=capacity,
        bands=bands,
        name=file.get("name", ""),
        places={"links": places},
    )


def read_instance(source: Source, network: Reading | None) -> Reading:
    return read_network(source)
