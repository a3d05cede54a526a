"""The networks that are known by name and size."""

from collections.abc import Callable

from attrs import frozen

from slotproof.base.errors import InputError
from slotproof_verify.model import Link

Nodes = int | tuple[int, int]
Edges = tuple[tuple[int, int], ...]

MOST_NODES = 100


@frozen
class Topology:
    """A network without traffic.

    Attributes:
        name: What a report calls it, such as "a ring of 5 nodes".
        links: Its links.
        counts_up: Of two shortest routes, the one that sets out along a link as it is listed comes first.
    """

    name: str
    links: tuple[Link, ...]
    counts_up: bool = True


def chain_edges(nodes: int) -> Edges:
    return tuple((node, node + 1) for node in range(nodes - 1))


def ring_edges(nodes: int) -> Edges:
    return (*chain_edges(nodes), (nodes - 1, 0))


def star_edges(nodes: int) -> Edges:
    return tuple((0, leaf) for leaf in range(1, nodes))


EDGES: dict[str, Callable[[int], Edges]] = {"ring": ring_edges, "chain": chain_edges, "star": star_edges}
LEAST_NODES = {"ring": 3, "chain": 2, "star": 2, "mesh": 2}


def links_of(edges: Edges) -> tuple[Link, ...]:
    """Links between the nodes "1" to "n"."""
    return tuple(Link(tail + 1, head + 1) for tail, head in edges)


def named(family: str, nodes: int) -> Topology:
    return Topology(f"a {family} of {nodes} nodes", links_of(EDGES[family](nodes)))


def node_counts(family: str, nodes: Nodes) -> range:
    """The numbers of nodes that a number, or a least and a greatest, stands for."""
    least = LEAST_NODES[family]
    ends = tuple(nodes) if isinstance(nodes, tuple | list) else (nodes, nodes)
    whole = len(ends) == 2 and all(hasattr(end, "__index__") for end in ends)
    if not (whole and least <= ends[0] <= ends[1] <= MOST_NODES):
        shown = "-".join(dict.fromkeys(map(str, ends)))
        remedy = f"Give a number from {least} to {MOST_NODES}, or a range of them with the least first."
        raise InputError(f"a {family} of {shown} nodes cannot be drawn", remedy)
    return range(int(ends[0]), int(ends[1]) + 1)
