"""SNDlib's networks: links, demands, and lengths from the nodes' coordinates."""

from collections import Counter
from contextlib import suppress
from pathlib import Path
from xml.etree.ElementTree import Element

from attrs import evolve

from slotproof.formats.common import topology, xml_text
from slotproof.formats.common.geography import Position
from slotproof.formats.common.parts import Traffic
from slotproof.formats.common.reading import Reading
from slotproof.formats.common.source import Source
from slotproof.formats.common.topology import NUMBERS, at
from slotproof.formats.common.xml_text import place_of
from slotproof.formats.sndlib import native, schema
from slotproof_verify.model import Demand, Link, Route
from slotproof_verify.values import ModelError

_UNITS = {"MBITPERSEC": "mbps", "GBITPERSEC": "gbps"}
_DEMAND_TAGS = {"source", "target", "demandValue", "admissiblePaths", "routingUnit", "maxPathLength"}


def _root(source: Source) -> Element:
    if source.first_mark == "<":
        return xml_text.root_of(source, "network", "an SNDlib")
    return native.root_of(source)


def _text(element: Element, path: str) -> str:
    found = element.findall(path)
    if len(found) != 1 or not (text := (found[0].text or "").strip()):
        raise ModelError(f"it needs exactly one <{path}>, with a value", "Mend it.")
    return text


def _positions(root: Element) -> dict[str, Position]:
    nodes, found = root.find("networkStructure/nodes"), {}
    if nodes is None or nodes.get("coordinatesType") != "geographical":
        return {}
    for node in nodes.iterfind("node[coordinates]"):
        with at(place_of(node)):
            x, y = (NUMBERS.number(_text(node, f"coordinates/{axis}")) for axis in "xy")
        found[node.get("id", "").strip()] = Position(x, y)
    return found


def _drawn(root: Element) -> dict[str, Position]:
    """The nodes' coordinates of any type. They decide nothing, so one that cannot be read is left out."""
    found = {}
    for node in root.iterfind("networkStructure/nodes/node[coordinates]"):
        with suppress(ModelError):
            x, y = (NUMBERS.number(_text(node, f"coordinates/{axis}")) for axis in "xy")
            found[node.get("id", "").strip()] = Position(x, y)
    return found


def _network(source: Source, root: Element) -> Reading:
    for section in root:
        if section.tag != "demands":
            schema.sort(source, section)
    elements, links = root.findall("networkStructure/links/link"), []
    for element in elements:
        with at(place_of(element)):
            links.append(Link(_text(element, "source"), _text(element, "target"), id=element.get("id")))
    links = topology.measured(source, links, _positions(root))
    if _is_listed_both_ways(links) and _are_directions(source, root, links):
        links = [evolve(link, one_way=True) for link in links]
    elif max(Counter(arc for link in links for arc in link.directions).values(), default=0) > 1:
        source.caveat("whether links between the same two nodes are parallel fibre pairs, as they were read")
    nodes = [node.get("id", "").strip() for node in root.iterfind("networkStructure/nodes/node")]
    return Reading(
        **topology.placed(_drawn(root), are_degrees=bool(_positions(root))),
        links=links,
        name=Path(source.name).stem,
        undirected=not any(link.one_way for link in links),
        places={"links": list(map(place_of, elements))},
        detail=topology.Listing(nodes=nodes, coordinates=_positions(root)),
    )


def _is_listed_both_ways(links: list[Link]) -> bool:
    """Whether every link comes with exactly one that has its source and target swapped."""
    ends = {(link.source, link.target) for link in links}
    return bool(links) and len(ends) == len(links) and all((head, tail) in ends for tail, head in ends)


def _are_directions(source: Source, root: Element, links: list[Link]) -> bool:
    """SNDlib leaves it to a model file whether links have a direction. Such twins suggest that they do."""
    told = source.options.get("opposite_links")
    if told is not None:
        return told == "directions"
    by_id = {link.id: link for link in links}
    for demand in root.iterfind("demands/demand"):
        for path in demand.iterfind("admissiblePaths/admissiblePath"):
            with at(place_of(demand)):
                hops = _route(path, _text(demand, "source"), by_id).hops
            if any(by_id[link_id].source != tail for tail, _, link_id in hops):
                return False
    source.assume(
        "the links, which are each listed once each way",
        "the two directions of one fibre pair",
        {"two parallel fibre pairs": {"opposite_links": "parallel"}},
        flag="--opposite-links",
    )
    return True


def _route(path: Element, start: str, links: dict[str | None, Link]) -> Route:
    nodes, ids = [start], [(step.text or "").strip() for step in path.iterfind("linkId")]
    for link_id in ids:
        if (link := links.get(link_id)) is None or nodes[-1] not in (link.source, link.target):
            raise ModelError(f"no link {link_id[:40]!r} leaves {nodes[-1]!r}", "Mend the admissible path.")
        nodes.append(link.target if nodes[-1] == link.source else link.source)
    return Route(nodes, ids)


def read_network(source: Source) -> Reading:
    return _network(source, _root(source))


def read_instance(source: Source, network: Reading | None) -> Reading:
    root = _root(source)
    parts = _network(source, root)
    traffic = Traffic(source, _UNITS.get((root.findtext("meta/unit") or "").strip()), "gbps")
    links = {link.id: link for link in (network or parts).links}
    demands: list[Demand] = []
    places = []
    for number, element in enumerate(root.iterfind("demands/*")):
        with at(place_of(element)):
            if unknown := ({child.tag for child in element} - _DEMAND_TAGS) | ({element.tag} - {"demand"}):
                raise ModelError(f"<{min(unknown)[:40]}> is not known here", "Check its spelling.")
            if not (amount := NUMBERS.number(_text(element, "demandValue"))):
                continue
            ends = _text(element, "source"), _text(element, "target")
            demand = traffic.demand(element.get("id", str(number)), *ends, amount)
            routes = [_route(path, ends[0], links) for path in element.iterfind("admissiblePaths/*")]
        schema.sort(source, element)
        demands.append(evolve(demand, routes=routes or None))
        places.append(place_of(element))
    return evolve(parts, demands=demands, places={**parts.places, "demands": places})
