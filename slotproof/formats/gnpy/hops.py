"""The elements that a request's route is to pass, in order and with any others between."""

from collections.abc import Iterable, Sequence
from itertools import groupby, pairwise
from typing import Any, NamedTuple

from slotproof.formats.gnpy.topology import Line, Topology
from slotproof_verify.model import Route
from slotproof_verify.values import require


class Hop(NamedTuple):
    """`place` is the ROADM, or the line, that the element `uid` is."""

    uid: str
    strict: bool
    place: str | Line


def resolved(
    listed: list[tuple[str, bool]], ends: tuple[str, str], topology: Topology
) -> tuple[tuple[Hop, ...], list[str]]:
    """The hops, and the LOOSE ones that GNPy skips. The request's own transceivers may stand at the ends."""
    listed = listed[1:] if listed and listed[0][0] == ends[0] else listed
    listed = listed[:-1] if listed and listed[-1][0] == ends[1] else listed
    hops, skipped = [], []
    for uid, strict in listed:
        place = None if uid in topology.transceivers else topology.nodes.get(uid) or _line(uid, topology)
        what = (
            "a transceiver, which no route passes" if uid in topology.transceivers else "not in the network"
        )
        cause = f"the STRICT hop {uid[:80]!r} is {what}"
        require(place is not None or not strict, cause, "Name a ROADM, fibre or amplifier of the --network.")
        if place is None:
            skipped.append(uid)
        else:
            hops.append(Hop(uid, strict, place))
    return tuple(hops), skipped


def _line(uid: str, topology: Topology) -> Line | None:
    return topology.named.get(uid) if topology.equipment.states_spans else topology.line_with(uid)


def missed(hops: Iterable[Hop], lines: Sequence[Line]) -> list[Hop]:
    """Those that the route does not pass in their turn."""
    stops = [lines[0].tail, *(place for line in lines for place in (line, line.head))]
    position, reached, found = {place: n for n, place in enumerate(stops)}, 0, []
    for hop in hops:
        if position.get(hop.place, -1) < reached:
            found.append(hop)
        else:
            reached = position[hop.place]
    return found


def places(hops: Iterable[Hop]) -> list[str | Line]:
    """What the hops pass. A line comes with its two ends, which give it a direction."""
    once = [place for place, _ in groupby(hop.place for hop in hops)]
    spelt: list[str | Line] = []
    for place in once:
        spelt += [place] if isinstance(place, str) else [place.tail, place, place.head]
    return [place for place, _ in groupby(spelt)]


def limits(hops: Sequence[Hop], source: str, target: str, topology: Topology) -> dict[str, Any]:
    """The hops as the keys of a demand."""
    if lines := _spelt_out(hops, source, target):
        return {"routes": [route_of(lines, topology)]}
    return {"via": [p if isinstance(p, str) else topology.owner[p].name for p in places(hops)]}


def _spelt_out(hops: Sequence[Hop], source: str, target: str) -> list[Line] | None:
    """The route, if the hops name each of its lines."""
    lines = [place for place in places(hops) if isinstance(place, Line)]
    nodes = [source, *(line.head for line in lines)]
    joined = [line.tail for line in lines] == nodes[:-1] and nodes[-1] == target
    return lines if joined and len(set(nodes)) == len(nodes) and not missed(hops, lines) else None


def written_out(hops: Sequence[Hop], source: str, target: str, topology: Topology) -> list[Line] | None:
    """The route that a list of all its ROADMs means, in services that are read as a plan."""
    passed = places(hops)
    nodes = list(dict.fromkeys([source, *(place for place in passed if isinstance(place, str)), target]))
    named = {(place.tail, place.head): place.name for place in passed if isinstance(place, Line)}
    whole = bool(hops) and nodes[-1] == target
    return topology.lines_of(nodes, [named.get(ends) for ends in pairwise(nodes)]) if whole else None


def route_of(lines: Sequence[Line], topology: Topology) -> Route:
    ids = [topology.link_id(line) for line in lines]
    return Route([lines[0].tail, *(line.head for line in lines)], ids if any(ids) else None)
