"""What can fail under a route, and which routes must not fail together."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from slotproof_verify.model import Instance
from slotproof_verify.network import Network

PROTECTION = ("link", "risk")
"""What a backup must not have in common with its working demand."""

Separation = tuple[tuple[str, ...], tuple[str, ...]]
"""The ids of demands that must be disjoint, and by what: some of "link", "node" and "risk"."""
CommonPart = tuple[str, int | str]
"""Something that two routes both use: ("link", arc), ("node", name) or ("risk", name)."""


class Exposure(NamedTuple):
    """Everything whose failure cuts a route.

    Attributes:
        links: Its links. Both directions fail as one, so each is known by the lower of its arcs.
        risks: The shared-risk groups of those links, in either direction.
        nodes: Its nodes, ends included.
        ends: Its source and its target.
    """

    links: frozenset[int]
    risks: frozenset[str]
    nodes: frozenset[str]
    ends: frozenset[str]


def exposure(network: Network, arcs: Iterable[int], ends: Iterable[str]) -> Exposure:
    """The exposure of the route that takes these arcs between these two end nodes."""
    links: set[int] = set()
    risks: set[str] = set()
    nodes: set[str] = set()
    for arc in arcs:
        directions = network.both_directions(arc)
        links.add(min(directions))
        nodes.update((network.arcs[arc].tail, network.arcs[arc].head))
        for direction in directions:
            risks.update(network.arcs[direction].link.risks)
    return Exposure(frozenset(links), frozenset(risks), frozenset(nodes), frozenset(ends))


def in_common(first: Exposure, second: Exposure, by: Iterable[str]) -> list[CommonPart]:
    """All that keeps two routes from being disjoint by these kinds. It is empty if they are disjoint.

    Routes that are disjoint by node share no link either, and may share a node only if it is an end of both.
    """
    found: list[CommonPart] = []
    if "link" in by or "node" in by:
        found += [("link", arc) for arc in sorted(first.links & second.links)]
    if "node" in by:
        ends_of_both = first.ends & second.ends
        nodes = (first.nodes & second.nodes) - ends_of_both
        found += [("node", name) for name in sorted(nodes)]
    if "risk" in by:
        found += [("risk", name) for name in sorted(first.risks & second.risks)]
    return found


def fail_together(first: Exposure, second: Exposure) -> bool:
    """Whether one link or one risk cuts both routes: whether they have anything `in_common` by PROTECTION."""
    return not (first.links.isdisjoint(second.links) and first.risks.isdisjoint(second.risks))


def separations(instance: Instance) -> Iterator[Separation]:
    """Each group of demands that must be disjoint: those listed, then each backup with its working demand."""
    for group in instance.disjoint:
        yield group.demands, (group.by,)
    for demand in instance.demands:
        if demand.protects is not None:
            yield (demand.protects, demand.id), PROTECTION


def separations_by_demand(instance: Instance) -> dict[str, list[Separation]]:
    """The separations that each demand is a member of. A demand that is in none is left out."""
    found: dict[str, list[Separation]] = {}
    for separation in separations(instance):
        members, _ = separation
        for member in members:
            found.setdefault(member, []).append(separation)
    return found
