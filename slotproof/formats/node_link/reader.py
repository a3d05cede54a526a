"""NetworkX graphs, as objects or as node-link JSON. Demands are where TopoHub has them: `graph.demands`."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from slotproof.formats.common import topology
from slotproof.formats.common.fields import is_ignored
from slotproof.formats.common.geography import Position
from slotproof.formats.common.graph_equipment import Sites, with_noise
from slotproof.formats.common.parts import Traffic, pair_id
from slotproof.formats.common.reading import Reading
from slotproof.formats.common.records import Record, anything, flag, foreign, list_of, number, whole, within
from slotproof.formats.common.source import Source
from slotproof.formats.native import reader as native_reader
from slotproof.formats.node_link import attributes
from slotproof.formats.node_link.edges import limited, links_of, read_edges
from slotproof.formats.node_link.graphs import label
from slotproof_verify.model import Demand, Transceiver
from slotproof_verify.values import ModelError, require

_node = Record(lambda **keys: keys, {"id": anything}, {"name": anything}, open_ended=True)
_BASIC: dict[str, Any] = {"capacity": whole, "guard": whole, "modulations": native_reader.modulations}
_FURTHER: dict[str, Any] = {
    "align": whole,
    "padding": whole,
    "cores": whole,
    "core_switching": flag,
    "disjoint": native_reader.disjoint,
    "bands": native_reader.bands,
}


def _facts(value: Any) -> dict[str, Any]:
    basic = foreign({}, {"name": str, **_BASIC})(value)
    return basic | foreign({}, _BASIC | _FURTHER)(attributes.picked(value, attributes.OF_GRAPH))


def _names(source: Source) -> dict[str, str]:
    """What each node is called, by its id."""
    nodes = Record(lambda nodes: nodes, {"nodes": list_of(_node)}, open_ended=True)(source.document)
    called = "name" if source.options.get("node_names") else "id"
    require(all(called in node for node in nodes), "a node has no name", "Leave out --node-names.")
    names = {}
    for index, node in enumerate(nodes):
        with topology.at(f"nodes[{index}]"):
            names[label(node["id"])] = label(node[called])
    require(len({*names.values()}) == len(nodes), f"two nodes have the same {called}", "Give each its own.")
    return names


def read_network(source: Source) -> Reading:
    document, names = source.document, _names(source)
    require(not {"edges", "links"} <= document.keys(), "it has both edges and links", "Keep one of them.")
    section = "edges" if "edges" in document else "links"
    optional: dict[str, Any] = {"directed": flag, "multigraph": flag, "graph": _facts, "nodes": anything}
    top = foreign({section: list_of(anything)}, optional)(document)
    attributes.sort(attributes.TOP, source, document, "")
    of_graph, sites = dict(document["graph"]) if "graph" in top else {}, Sites(source)
    transceivers = _take_equipment(source, of_graph, names, sites)
    attributes.sort(attributes.GRAPH, source, of_graph, "graph")
    for index, node in enumerate(document["nodes"]):
        attributes.sort(attributes.NODE, source, sites.rest_of(label(node["id"]), node), f"nodes[{index}]")
    # Where the file is silent, these are what NetworkX assumes.
    directed, multigraph = top.get("directed", False), top.get("multigraph", True)
    edges, loops = read_edges(source, section, names, directed=directed, multigraph=multigraph)
    if "multigraph" not in top and any(edge.key == "1" for edge in edges):
        source.remark("repeated edges are parallel links, as for NetworkX, since `multigraph` is not given")
    facts = top.get("graph", {})
    positions = _positions(source, names)
    links = topology.measured(source, links_of(edges, directed=directed), positions)
    links, facts["noise"] = with_noise(source, links, [(edge.place, edge.values) for edge in edges], number)
    facts |= sites.under(names, links) | {"transceivers": transceivers}
    facts |= topology.placed(positions or _drawn(source, names), are_degrees=bool(positions))
    links, facts["capacity"] = limited(source, links, edges, facts.get("capacity"))
    listing = topology.Listing(list(names.values()), loops if multigraph else list(dict.fromkeys(loops)))
    places: dict[str, Sequence[str]] = {"links": [edge.place for edge in edges]}
    return Reading(links=links, places=places, undirected=not directed, detail=listing, **facts)


def _positions(source: Source, names: dict[str, str]) -> dict[str, Position]:
    found = {}
    for node in source.document["nodes"]:
        try:
            given = attributes.picked(node, attributes.OF_NODE)
            found[names[label(node["id"])]] = Position(number(given["longitude"]), number(given["latitude"]))
        except (KeyError, ModelError):
            continue
    return found


def _drawn(source: Source, names: dict[str, str]) -> dict[str, Position]:
    """Where a drawing has the nodes: under `pos`, as NetworkX has it, or under `x` and `y`."""
    found = {}
    for node in source.document["nodes"]:
        with suppress(KeyError, TypeError, ModelError):
            point = node["pos"] if "pos" in node else [node["x"], node["y"]]
            found[names[label(node["id"])]] = Position(*list_of(number)(point))
    return found


def _take_equipment(
    source: Source, of_graph: dict[str, Any], names: dict[str, str], sites: Sites
) -> list[Transceiver]:
    """Take the regenerators and transceivers out of a graph's attributes, if they are lists as our own."""
    ignored, listed = source.options.get("ignore"), of_graph.get("regenerators")
    if (listed == "any" or isinstance(listed, list)) and not is_ignored("regenerators", ignored):
        with suppress(ModelError):
            ids = list(names) if listed == "any" else list_of(label)(listed)
            if {*ids} <= names.keys():
                sites.regenerators += ids
                del of_graph["regenerators"]
    modes = of_graph.get("transceivers")
    are_modes = isinstance(modes, list) and any(isinstance(mode, dict) and "gbps" in mode for mode in modes)
    if not are_modes or is_ignored("transceivers", ignored):
        return []
    try:
        return native_reader.transceivers(of_graph.pop("transceivers"))
    except ModelError as fault:
        raise within("graph.transceivers", fault) from None


def read_instance(source: Source, network: Reading | None) -> Reading:
    parts = read_network(source)
    facts = source.document.get("graph")
    given = (facts.get("demands") if isinstance(facts, dict) else None) or []
    try:
        parts.demands = _matrix(source, given) if isinstance(given, dict) else native_reader.demands(given)
    except ModelError as fault:
        raise within("graph.demands", fault) from None
    return parts


def _matrix(source: Source, rows: dict[str, Any]) -> list[Demand]:
    names, traffic, demands = _names(source), Traffic(source, None, "gbps"), []
    for first, row in rows.items():
        require(isinstance(row, dict), f"the row of {first[:40]!r} is not an object", "Write {target: rate}.")
        for second, value in row.items():
            if amount := number(value):
                ends = names.get(first, first), names.get(second, second)
                demands.append(traffic.demand(pair_id(*ends), *ends, amount))
    return demands
