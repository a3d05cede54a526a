"""Where to draw the nodes of a network that has no coordinates.

A ring is a circle and a chain a line. Anything else gets the layout whose distances best match hop counts,
by stochastic gradient descent on stress (Zheng, Pawar and Goodman, 2018), with a fixed seed.
"""

import cmath
import math
from collections.abc import Iterable
from random import Random

Neighbours = list[list[int]]
Term = tuple[int, int, int]
"""Two nodes, and the distance wanted between them."""

MOST_TERMS = 20_000
ROUNDS = 25
LONGEST_STRAIGHT_CHAIN = 9


def layout(nodes: int, edges: Iterable[tuple[int, int]]) -> list[complex]:
    """A point for each node, at any scale, with the longer side level."""
    neighbours: Neighbours = [[] for _ in range(nodes)]
    for first, second in dict.fromkeys((min(edge), max(edge)) for edge in edges if edge[0] != edge[1]):
        neighbours[first].append(second)
        neighbours[second].append(first)
    if nodes < 2:
        return [0j] * nodes
    if max(map(len, neighbours)) <= 2 and len(_hops(neighbours, 0)) == nodes:
        return _ring_or_chain(neighbours)
    terms, random = _terms(neighbours), Random(0)
    tries = [_relaxed(nodes, terms, random) for _ in range(max(1, min(8, MOST_TERMS // 2 // len(terms))))]
    return _levelled(min(tries, key=lambda points: _stress(points, terms)))


def _ring_or_chain(neighbours: Neighbours) -> list[complex]:
    total = len(neighbours)
    end = next((node for node, near in enumerate(neighbours) if len(near) == 1), None)
    places = {end or 0: 0}
    node = end or 0
    while len(places) < total:
        node = next(other for other in neighbours[node] if other not in places)
        places[node] = len(places)
    if end is None:
        return [cmath.rect(1, math.tau * (places[node] / total - 0.25)) for node in range(total)]
    per_line = total if total <= LONGEST_STRAIGHT_CHAIN else math.ceil(math.sqrt(2 * total))
    cells = [divmod(places[node], per_line) for node in range(total)]
    return [complex(per_line - 1 - column if line % 2 else column, line) for line, column in cells]


def _hops(neighbours: Neighbours, source: int) -> dict[int, int]:
    hops, queue = {source: 0}, [source]
    for node in queue:
        for other in neighbours[node]:
            if other not in hops:
                hops[other] = hops[node] + 1
                queue.append(other)
    return hops


def _terms(neighbours: Neighbours) -> list[Term]:
    """Every pair in a small network; in a large one, the links and the pairs with a few far-flung nodes."""
    total = len(neighbours)
    wanted = {(a, b): 1 for a, near in enumerate(neighbours) for b in near if a < b}
    nearest = [total] * total
    for _ in range(min(total, max(4, MOST_TERMS // total))):
        pivot = max(range(total), key=nearest.__getitem__)
        hops = _hops(neighbours, pivot)
        apart = max(2, max(hops.values()) + 1, math.isqrt(total))
        for node in range(total):
            nearest[node] = min(nearest[node], hops.get(node, total))
            if node != pivot:
                wanted.setdefault((min(node, pivot), max(node, pivot)), hops.get(node, apart))
    return [(a, b, distance) for (a, b), distance in wanted.items()]


def _relaxed(nodes: int, terms: list[Term], random: Random) -> list[complex]:
    points = [complex(random.random(), random.random()) for _ in range(nodes)]
    hottest = max(distance for _, _, distance in terms) ** 2
    for done in range(ROUNDS):
        heat = hottest * (0.03 / hottest) ** (done / (ROUNDS - 1))
        random.shuffle(terms)
        for a, b, distance in terms:
            apart = points[a] - points[b] or 1e-6
            move = apart * (1 - distance / abs(apart)) * min(1, heat / distance**2) / 2
            points[a] -= move
            points[b] += move
    return points


def _stress(points: list[complex], terms: list[Term]) -> float:
    return sum((abs(points[a] - points[b]) / distance - 1) ** 2 for a, b, distance in terms)


def _levelled(points: list[complex]) -> list[complex]:
    centre = sum(points) / len(points)
    tilt = cmath.phase(sum((point - centre) ** 2 for point in points)) / 2
    return [(point - centre) * cmath.rect(1, -tilt) for point in points]
