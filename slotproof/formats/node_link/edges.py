"""A graph's edges as links. Two entries are one edge where NetworkX takes them for one."""

from collections import Counter
from itertools import count
from typing import Any, NamedTuple

from slotproof.formats.common import graph_fields, topology
from slotproof.formats.common.fields import meet, plain
from slotproof.formats.common.records import foreign, list_of, name, number, whole, within
from slotproof.formats.common.source import Source
from slotproof.formats.node_link import attributes
from slotproof.formats.node_link.graphs import label
from slotproof.formats.rows import columns
from slotproof_verify.model import Link
from slotproof_verify.rules.words import listed
from slotproof_verify.values import ModelError, require

NO_LIMIT = 2**16
"""The slots of an edge that states none, beside others that do."""
_NOISE = {plain(name) for name in graph_fields.NOISE.split()}


class Edge(NamedTuple):
    """`values` are under our names for them, and `place` is where the edge is first listed."""

    tail: str
    head: str
    key: str | None
    values: dict[str, Any]
    place: str


def _risks(value: Any) -> list[str]:
    return list_of(name)(value) if isinstance(value, list) else [name(value)]


def _slots(value: Any) -> int:
    require(whole(value) >= 0, "it is negative", "Give 0 slots or more.")
    return whole(value)


_further = foreign({}, {"slots": _slots, "risks": _risks, "cores": whole})


def _length_key(source: Source, entries: list[Any]) -> str:
    keys = list({key: None for entry in entries if isinstance(entry, dict) for key in entry})
    found = columns.matches(keys, "links", columns.renamed(source.options)).get("km")
    return keys[found[0]] if found else "km"


def _entries(source: Source, section: str, names: dict[str, str]) -> list[Edge]:
    entries = source.document[section]
    km = _length_key(source, entries)
    optional: dict[str, Any] = {km: number, "key": name, "id": name, "unusable": list_of(list_of(whole))}
    basic, found = foreign({"source": label, "target": label}, optional), []
    for index, entry in enumerate(entries):
        place = f"{section}[{index}]"
        try:
            values = basic(entry)
            ends = values.pop("source"), values.pop("target")
            require({*ends} <= names.keys(), "an end of the edge is not a node", "List it in nodes.")
            values |= _further(_with_slots(source, attributes.picked(entry, attributes.OF_EDGE), place))
        except ModelError as fault:
            raise within(place, fault) from None
        if km in values:
            values["km"] = values.pop(km)
        values |= {key: value for key, value in entry.items() if plain(key) in _NOISE}
        attributes.sort(attributes.EDGE, source, {k: v for k, v in entry.items() if k != km}, place)
        found.append(Edge(names[ends[0]], names[ends[1]], values.pop("key", None), values, place))
    return found


def _with_slots(source: Source, values: dict[str, Any], place: str) -> dict[str, Any]:
    """`capacity` is in slots, unless it is no whole number or the edge also gives its slots."""
    if (capacity := values.pop("capacity", None)) is None:
        return values
    try:
        slots = whole(capacity)
    except ModelError:
        slots = None
    if slots is None or values.get("slots", slots) != slots:
        meet(source, "capacity", graph_fields.OTHER_UNIT, place)
        return values
    if not graph_fields.capacity_counts(source):
        return values
    return {**values, "slots": slots}


def read_edges(
    source: Source, section: str, names: dict[str, str], *, directed: bool, multigraph: bool
) -> tuple[list[Edge], list[str]]:
    """The edges, and the nodes that have a self-loop.

    A later entry of an edge updates its attributes. A multigraph numbers the edges that have no key.
    """
    between: dict[object, dict[str | None, Edge]] = {}
    edges, loops, repeats = [], [], []
    for edge in _entries(source, section, names):
        if edge.tail == edge.head:
            loops.append(edge.tail)
            continue
        known = between.setdefault(_ends(edge, directed), {})
        key = edge.key if multigraph else None
        if multigraph and key is None:
            key = next(free for free in map(str, count(len(known))) if free not in known)
        if key in known:
            known[key].values.update(edge.values)
            repeats.append(f"{edge.tail} - {edge.head}")
        else:
            known[key] = edge._replace(key=key)
            edges.append(known[key])
    if loops:
        source.remark(f"self-loops carry no lightpath, and were passed over at {listed(loops)}")
    if repeats:
        source.remark(f"a repeated edge is one link, with its last attributes: {listed(repeats)}")
    return edges, loops


def _ends(edge: Edge, directed: bool) -> object:
    return (edge.tail, edge.head) if directed else frozenset((edge.tail, edge.head))


def links_of(edges: list[Edge], *, directed: bool) -> list[Link]:
    parallel = Counter(_ends(edge, directed) for edge in edges)
    # Some programs give both directions of a link one id, or number the edges of each node apart.
    ids, links = Counter(edge.values.get("id") for edge in edges), []
    for edge in edges:
        own, alone = edge.values.get("id"), parallel[_ends(edge, directed)] == 1
        if own is None or ids[own] > 1:
            own = None if alone else f"{edge.tail}-{edge.head}#{edge.key if own is None else own}"
        keys = {key: edge.values[key] for key in ("km", "unusable", "risks", "cores") if key in edge.values}
        try:
            links.append(Link(edge.tail, edge.head, id=own, one_way=directed, **keys))
        except ModelError as fault:
            raise within(edge.place, fault) from None
    return links


def limited(
    source: Source, links: list[Link], edges: list[Edge], capacity: int | None
) -> tuple[list[Link], int | None]:
    """The largest number of slots is the capacity, and a link with fewer has the rest unusable."""
    if not any("slots" in edge.values for edge in edges):
        return links, capacity
    given = source.options.get("capacity")
    slots = [edge.values.get("slots", given or capacity or NO_LIMIT) for edge in edges]
    if not (given or capacity or all("slots" in edge.values for edge in edges)):
        source.remark(f"only some edges give their slots; the others were given {NO_LIMIT:,}")
    require(max(slots) > 0, "no edge has a slot", "Give 1 slot or more.")
    return topology.narrowed(links, slots, given or 0), max(slots)
