"""Graphs whose nodes and edges carry free attributes, as in GML and GraphML."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

from attrs import evolve

from slotproof.formats.common import graph_fields as usual
from slotproof.formats.common import topology
from slotproof.formats.common.fields import (
    IRRELEVANT,
    MODELLED,
    Fields,
    meet,
    narrows,
    narrows_and_widens,
    plain,
)
from slotproof.formats.common.geography import Position
from slotproof.formats.common.graph_equipment import Sites, with_noise
from slotproof.formats.common.graph_fields import each, with_value
from slotproof.formats.common.options import told_columns
from slotproof.formats.common.reading import Reading
from slotproof.formats.common.source import Source
from slotproof.formats.common.topology import NUMBERS, at
from slotproof_verify.model import Link
from slotproof_verify.rules.words import count
from slotproof_verify.values import ModelError, require

_DRAWING = "LabelGraphics nodegraphics edgegraphics portgraphics resources fill edgeAnchor"
# The attributes of the Internet Topology Zoo, which tell where a map came from and how it was drawn.
_ZOO_GRAPH = """
    Access Backbone Classification Commercial Creator Customer DateModifier DateMonth DateObtained DateType
    DateYear Developed GeoExtent GeoLocation IX LastAccess LastProcessed Layer Network NetworkDate Provenance
    Source SourceGitVersion SvnVersion Testbed ToolsetVersion Transit Type Version hierarchic"""
_ZOO_NODE = "Country Internal type hyperedge geocode_id geocode_country geocode_append geocode_extent"
_ZOO_EDGE = "LinkLabel LinkNote LinkSpeed LinkSpeedRaw LinkSpeedUnits LinkType LinkStatus"

_RULES = ("guard", "align", "padding", "cores")
_IN_JSON_ONLY = "is read only from node-link JSON"

GRAPH = Fields(
    usual.ON_GRAPH
    | each(IRRELEVANT, f"id label name {_DRAWING} {_ZOO_GRAPH}")
    | each(MODELLED, " ".join(["directed multigraph capacity core_switching", usual.SLOTS, *_RULES]))
    | each(narrows_and_widens(_IN_JSON_ONLY, "width", "reach", "unknown"), "modulations bands disjoint")
)
NODE = Fields(
    usual.ON_NODE
    | each(IRRELEVANT, f"{_DRAWING} {_ZOO_NODE}")
    | each(MODELLED, f"id label name {usual.LONGITUDE} {usual.LATITUDE}")
)
EDGE = Fields(
    usual.ON_EDGE
    | each(IRRELEVANT, f"{_DRAWING} {_ZOO_EDGE}")
    | each(
        MODELLED, f"source target id key capacity {usual.LENGTH} {usual.SLOTS} {usual.CORES} {usual.RISKS}"
    )
    | each(narrows(_IN_JSON_ONLY), "unusable")
)


class Element(NamedTuple):
    """A node has an `id` among its attributes, and an edge a `source` and a `target`."""

    place: str
    attributes: Mapping[str, str]
    directed: bool = False


def _values(source: Source, element: Element, table: Fields) -> dict[str, str]:
    """The attributes that have a value, by their plain names."""
    given = {name: value.strip() for name, value in element.attributes.items() if value.strip()}
    if table is EDGE:
        lengths = {plain(header) for name, header in told_columns(source.options) if plain(name) == "km"}
        for name in [name for name in given if plain(name) in lengths]:
            given["km"] = given.pop(name)
    for name, value in given.items():
        meet(source, name, with_value(table.kind(name), value), element.place)
    return {plain(name): value for name, value in given.items()}


def _first(values: Mapping[str, str], names: str) -> str | None:
    return next((values[plain(name)] for name in names.split() if plain(name) in values), None)


def _number(values: Mapping[str, str], names: str) -> Fraction | None:
    text = _first(values, names)
    return None if text is None or text.lower() in ("nan", "none") else NUMBERS.number(text)


def _whole(values: Mapping[str, str], names: str) -> int | None:
    text = _first(values, names)
    return None if text is None else NUMBERS.whole(text)


def _slots(source: Source, values: Mapping[str, str], place: str) -> int | None:
    """`capacity` is in slots, unless it is no whole number or the slots are given too."""
    slots, capacity = _whole(values, usual.SLOTS), values.get("capacity", "").removesuffix(".0")
    if slots is None and capacity.isdecimal():
        return NUMBERS.whole(capacity) if usual.capacity_counts(source) else None
    if capacity and capacity != str(slots):
        meet(source, "capacity", usual.OTHER_UNIT, place)
    return slots


def _nodes(
    source: Source, nodes: Sequence[Element], usually_labels: bool, sites: Sites
) -> tuple[dict[str, str], dict[str, Position], dict[str, Position]]:
    """The nodes' names by their ids, and by those names their places on the globe and in a drawing."""
    labels, positions, drawn = {}, {}, {}
    for node in nodes:
        with at(node.place):
            label = _first({plain(name): value.strip() for name, value in node.attributes.items()}, "id")
            values = _values(
                source, node._replace(attributes=sites.rest_of(label or "", node.attributes)), NODE
            )
            require("id" in values, "the node has no id", "Give it one.")
            require(values["id"] not in labels, "another node has the same id", "Give each its own.")
            labels[values["id"]] = _first(values, "label name") or ""
            x, y = _number(values, usual.LONGITUDE), _number(values, usual.LATITUDE)
            if x is not None and y is not None:
                positions[values["id"]] = Position(x, y)
        with suppress(KeyError, TypeError, ModelError):
            point = values["pos"].replace(",", " ").split() if "pos" in values else [values["x"], values["y"]]
            drawn[values["id"]] = Position(*map(NUMBERS.number, point))
    names = topology.node_names(source, labels, usually_labels=usually_labels)
    on_globe, in_drawing = ({names[node]: at for node, at in found.items()} for found in (positions, drawn))
    return names, on_globe, in_drawing


def _with_ids(links: Sequence[Link]) -> list[Link]:
    """Parallel links need an id each, and an id that several links have is none."""
    uses, arcs = Counter(link.id for link in links), Counter(arc for link in links for arc in link.directions)
    found, seen = [], Counter[frozenset[str]]()
    for link in links:
        label = link.id if uses[link.id] == 1 else None
        if any(arcs[arc] > 1 for arc in link.directions):
            ends = frozenset((link.source, link.target))
            label = label or f"{link.source}-{link.target}#{seen[ends]}"
            seen[ends] += 1
        found.append(evolve(link, id=label))
    return found


def network(
    source: Source, graph: Element, nodes: Sequence[Element], edges: Sequence[Element], *, by_label: bool
) -> Reading:
    """`by_label` says what the format's users call a node by, where nothing else tells."""
    facts, file = _values(source, graph, GRAPH), Path(source.name)
    sites = Sites(source)
    names, positions, drawn = _nodes(source, nodes, by_label, sites)
    with at(graph.place):
        usual_slots = _slots(source, facts, graph.place)
        guard, align, padding, cores = (_whole(facts, rule) for rule in _RULES)
    links, slots, places, attributes = [], [], [], []
    for edge in edges:
        with at(edge.place):
            values = _values(source, edge, EDGE)
            for end in ("source", "target"):
                if values.get(end) not in names:
                    raise ModelError(f"the {end} of the edge is not a node", "Give the id of a node.")
            if values["source"] == values["target"]:
                continue
            link = Link(
                names[values["source"]],
                names[values["target"]],
                id=values.get("id"),
                km=_number(values, usual.LENGTH),
                one_way=edge.directed,
                cores=_whole(values, usual.CORES),
                risks=re.findall(r"[^\s,;|\[\]'\"]+", _first(values, usual.RISKS) or ""),
            )
            size = _slots(source, values, edge.place)
        links.append(link)
        slots.append(usual_slots if size is None else size)
        places.append(edge.place)
        attributes.append(
            (edge.place, {name: text.strip() or None for name, text in edge.attributes.items()})
        )
    if loops := len(edges) - len(links):
        source.remark(f"passed over in {file.name}: {count(loops, 'edge')} from a node to itself")
    if (
        "multigraph" not in facts
        and max(Counter(a for k in links for a in k.directions).values(), default=0) > 1
    ):
        source.remark(f"edges of {file.name} between the same two nodes are parallel links")
    links, capacity = topology.with_slots(source, _with_ids(links), slots)
    links, noise = with_noise(source, links, attributes, NUMBERS.number)
    return Reading(
        **sites.under(names, links),
        **topology.placed(positions or drawn, are_degrees=bool(positions)),
        noise=noise,
        links=topology.measured(source, links, positions),
        capacity=capacity,
        guard=guard,
        align=align,
        padding=padding,
        cores=cores,
        core_switching=facts.get("coreswitching", "0").lower() not in usual.OFF,
        name=_first(facts, "name label network") or file.stem,
        undirected=not any(link.one_way for link in links),
        places={"links": places},
    )
