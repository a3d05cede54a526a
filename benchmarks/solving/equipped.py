"""Real backbones with transceivers, regenerators at every node, and a C band."""

from collections import Counter
from fractions import Fraction
from heapq import heappop, heappush
from pathlib import Path
from random import Random

from attrs import evolve

from benchmarks.solving.real_backbones import links_of, without_bridges
from slotproof import Demand, Instance, Link, Transceiver

TRANSCEIVERS = (
    Transceiver("100G-far", 100, 4, 12_000, cost=1.5),
    Transceiver("100G", 100, 3, 4_000, cost=1),
    Transceiver("200G", 200, 4, 2_000, cost=1.3),
    Transceiver("400G-75", 400, 6, 600, cost=2),
    Transceiver("400G-100", 400, 8, 1_500, cost=2.2),
    Transceiver("800G", 800, 12, 1_000, cost=3.5),
)
"""Typical figures, and no vendor's."""
RATES = (100, 200, 400, 400, 800, 1_200)
SLOTS = 384
OVERLOAD = 1.25
"""The bands that the busiest link would need if each demand took its shortest route at 50 Gb/s a slot."""
MANY_DEMANDS = 5_000


def build(network: Path, seed: int) -> Instance:
    """Demands are drawn until the busiest link is overloaded, on the part that survives any one cut."""
    links = without_bridges(links_of(network))
    demands, _ = _drawn(links, Random(f"{network.stem}-{seed}"), most_load=OVERLOAD * SLOTS)
    return _equipped(links, demands, SLOTS)


def with_wide_band(network: Path, seed: int) -> Instance:
    """The same demands in a band that does not bind."""
    return evolve(build(network, seed), capacity=4 * SLOTS)


def with_many_demands(network: Path, seed: int) -> Instance:
    """5,000 demands, in a band that they overload as much."""
    links = without_bridges(links_of(network))
    demands, load = _drawn(links, Random(f"{network.stem}-{seed}"), most_demands=MANY_DEMANDS)
    return _equipped(links, demands, round(load / OVERLOAD))


def _equipped(links: list[Link], demands: list[Demand], capacity: int) -> Instance:
    return Instance(links, demands, capacity=capacity, transceivers=TRANSCEIVERS, regenerators=_nodes(links))


def _nodes(links: list[Link]) -> list[str]:
    return sorted({node for link in links for node in (link.source, link.target)})


def _drawn(
    links: list[Link], random: Random, *, most_load: float = float("inf"), most_demands: float = float("inf")
) -> tuple[list[Demand], float]:
    """Demands up to either limit, and the load of the busiest link."""
    nodes = _nodes(links)
    routes = {node: _shortest_routes(links, node) for node in nodes}
    demands: list[Demand] = []
    load = Counter[int]()
    while max(load.values(), default=0) < most_load and len(demands) < most_demands:
        source, target = random.sample(nodes, 2)
        gbps = random.choice(RATES)
        demands.append(Demand(f"d{len(demands)}", source, target, gbps=gbps, duplex=True))
        load.update(dict.fromkeys(routes[source][target], gbps // 50))
    return demands, max(load.values())


def _shortest_routes(links: list[Link], source: str) -> dict[str, tuple[int, ...]]:
    """The numbers of the links on a shortest route to each node."""
    routes: dict[str, tuple[int, ...]] = {}
    queue: list[tuple[Fraction, str, tuple[int, ...]]] = [(Fraction(), source, ())]
    while queue:
        km, node, route = heappop(queue)
        if node not in routes:
            routes[node] = route
            for number, link in enumerate(links):
                if node in (link.source, link.target):
                    other = link.source if node == link.target else link.target
                    heappush(queue, (km + (link.km or 0), other, (*route, number)))
    return routes
