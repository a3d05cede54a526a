"""Instances on the paper's ring: nodes 1 to N, where link i runs clockwise from node i."""

from collections.abc import Iterable
from random import Random

from slotproof_solvers.rings.orders import Links, first_link, name_of, parse
from slotproof_verify.model import Demand, Instance, Link, Route


def ring_links(size: int, *, one_way: bool = False) -> tuple[Link, ...]:
    """The links of a ring of this many nodes, in clockwise order."""
    return tuple(Link(node + 1, (node + 1) % size + 1, one_way=one_way) for node in range(size))


def _walk(first: int, hops: int, size: int) -> Route:
    """From a node counted from 0; counter-clockwise if `hops` is negative."""
    step = 1 if hops > 0 else -1
    return Route([(first + step * hop) % size + 1 for hop in range(abs(hops) + 1)])


def ring_route(links: Links, size: int) -> Route:
    """The clockwise route over these adjacent links of a ring."""
    return _walk(first_link(links, size), len(links), size)


def clockwise(size: int, widths: Iterable[tuple[Links | str, int]]) -> Instance:
    """A ring with a demand for each pair of a class and a width, named after the class.

    A *class* is the set of links of a clockwise route, or a name for it such as "12". It may come repeatedly.
    """
    demands: dict[str, Demand] = {}
    for links, width in widths:
        links = parse(links)[0] if isinstance(links, str) else links
        name = name_of(links, size)
        route = ring_route(links, size)
        while name in demands:
            name += "'"
        demands[name] = Demand(name, route.nodes[0], route.nodes[-1], width, routes=[route])
    return Instance(ring_links(size), demands.values())


def random_ring(size: int, count: int, seed: int, *, most_hops: int = 0, free: bool = False) -> Instance:
    """Demands of 1 to 4 slots in both directions, on shortest routes unless `most_hops` allows longer."""
    draw = Random(f"{size}-{seed}")
    demands = []
    for index in range(count):
        hops = draw.randint(1, most_hops or size // 2) * (-1) ** index
        route = _walk(draw.randrange(size), hops, size)
        ends = route.nodes[0], route.nodes[-1]
        demands.append(Demand(f"d{index}", *ends, draw.randint(1, 4), routes=None if free else [route]))
    return Instance(ring_links(size), demands)
