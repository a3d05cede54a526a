"""Nodes by their position, and routes from their links."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple

from slotproof.formats.simulators.ledger import Ledger
from slotproof_verify.values import ModelError


class Hop(NamedTuple):
    """One direction of a link."""

    tail: str
    head: str
    id: str | None
    km: Fraction | None


class Walk(NamedTuple):
    """A route as far as its links join up. It is `whole` if that is all of them."""

    nodes: tuple[str, ...]
    links: tuple[str | None, ...] | None
    km: Fraction
    whole: bool


def walked(hops: Sequence[Hop], *, whole: bool, with_ids: bool) -> Walk:
    """The route over these hops. It names its links only `with_ids`, where there are parallel ones."""
    nodes = (*(hop.tail for hop in hops[:1]), *(hop.head for hop in hops))
    ids = tuple(hop.id for hop in hops) if with_ids and hops else None
    return Walk(nodes, ids, Fraction(sum(hop.km or 0 for hop in hops)), whole)


def has_parallel_links(ledger: Ledger) -> bool:
    arcs = [arc for link in ledger.network.links for arc in link.directions]
    return len(set(arcs)) < len(arcs)


def numbered_nodes(ledger: Ledger) -> list[str]:
    """The nodes in the order in which a simulator counts them: that of the topology's own list.

    A topology that has no such list is counted by the nodes' numbers.
    """
    if ledger.nodes <= {*ledger.listing.nodes}:
        return list(ledger.listing.nodes)
    if not are_numbers(ledger.nodes):
        cause = "the log counts the nodes, but the topology gives them names and does not list them"
        raise ModelError(cause, "Give the run's own topology file.")
    return sorted(ledger.nodes, key=int)


def are_numbers(nodes: Iterable[str]) -> bool:
    return all(node.isdecimal() and len(node) < 20 for node in nodes)


def node_at(nodes: Sequence[str], text: str, ledger: Ledger) -> str:
    """The node that a cell gives by its position among `nodes`."""
    first, number = ledger.options.get("first_node") or 0, ledger.values.whole(text)
    if number is None or not first <= number < first + len(nodes):
        cause = f"there is no node {text[:40]!r} among the topology's {len(nodes)}, counted from {first}"
        raise ModelError(cause, "Is --network the topology of this run? --first-node sets the first number.")
    return nodes[number - first]
