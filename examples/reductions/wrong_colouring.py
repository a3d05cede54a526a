"""A wrong reduction: colouring a graph with 3 colours to wavelength assignment on a chain.

Each edge becomes a link, and each vertex a demand over the links of its edges. But a route on a chain also
crosses the links in between, where it meets vertices that are not its neighbours.
"""

from collections.abc import Iterator
from itertools import combinations, product

from slotproof import Demand, Instance, Link

Edges = tuple[tuple[int, int], ...]
COLOURS = 3


def inputs() -> Iterator[Edges]:
    """Every graph on up to five numbered vertices, with the fewest edges first."""
    pairs = list(combinations(range(5), 2))
    for count in range(1, len(pairs) + 1):
        yield from combinations(pairs, count)


def decide(edges: Edges) -> bool:
    """Try every colouring."""
    colourings = product(range(COLOURS), repeat=5)
    return any(all(colour[a] != colour[b] for a, b in edges) for colour in colourings)


def build(edges: Edges) -> tuple[Instance, int]:
    """Link i joins nodes i and i + 1. A colour is a slot."""
    demands = []
    for vertex in sorted({vertex for edge in edges for vertex in edge}):
        own = [index for index, edge in enumerate(edges) if vertex in edge]
        demands.append(Demand(f"v{vertex}", own[0], own[-1] + 1, 1))
    return Instance([Link(index, index + 1) for index in range(len(edges))], demands), COLOURS
