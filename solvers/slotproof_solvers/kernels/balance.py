"""Fractional routing of least load, by shifting flow between paths under exponential prices.

A fibre's price is multiplier * exp(sharpness * load). At balance, the prices are link weights for a bound.
The graph is a `Mesh`. `Flows` holds each pair's paths and each fibre's load, and `Tree` is scratch.
"""

import math
from typing import NamedTuple

import numpy as np

from slotproof_solvers.kernels.base import Doubles, Ints, inlined, kernel
from slotproof_solvers.view.mesh import Mesh


class Flows(NamedTuple):
    """A fractional routing between pairs of nodes, which are sorted by source.

    Attributes:
        source, target, volume: For each pair.
        paths, hops, flow: For each pair, a few paths as rows of edges, their lengths, and their flows.
        load, price: For each fibre.
    """

    source: Ints
    target: Ints
    volume: Doubles
    paths: Ints
    hops: Ints
    flow: Doubles
    load: Doubles
    price: Doubles


class Tree(NamedTuple):
    """The working memory for one shortest-path tree.

    Attributes:
        distance, via: For each node, its distance and the edge that leads to it.
        heap_key, heap_node: A binary heap of the nodes reached.
        mark: For each fibre, which of two paths being compared has it.
    """

    distance: Doubles
    via: Ints
    heap_key: Doubles
    heap_node: Ints
    mark: Ints


@kernel
def sweep(mesh: Mesh, flows: Flows, tree: Tree, sharpness: float, shift: bool) -> float:
    """The cost of all pairs on their cheapest paths. With `shift`, also move flow toward those paths."""
    total = 0.0
    for pair in range(len(flows.source)):
        if pair == 0 or flows.source[pair] != flows.source[pair - 1]:
            _grow(mesh, flows.price, tree, flows.source[pair])
        total += flows.volume[pair] * tree.distance[flows.target[pair]]
        if shift:
            best = _adopt_tree_path(mesh, flows, tree, pair)
            for other in range(flows.flow.shape[1]):
                if other != best and flows.flow[pair, other] > 0:
                    _level(mesh, flows, tree.mark, pair, other, best, sharpness)
    return total


@kernel
def distances(mesh: Mesh, length: Doubles, tree: Tree, table: Doubles) -> None:
    """Fill `table[source, target]`, for lengths by fibre."""
    for source in range(len(table)):
        _grow(mesh, length, tree, np.int32(source))
        for target in range(len(table)):
            table[source, target] = tree.distance[target]


@inlined
def _grow(mesh: Mesh, price: Doubles, tree: Tree, source: np.int32) -> None:
    """Grow the shortest-path tree from a source, by Dijkstra's method."""
    for node in range(len(tree.distance)):
        tree.distance[node] = math.inf
    tree.distance[source] = 0.0
    tree.heap_key[0] = 0.0
    tree.heap_node[0] = source
    size = 1
    while size:
        reached = tree.heap_key[0]
        node = tree.heap_node[0]
        size -= 1
        _sink(tree, size)
        if reached > tree.distance[node]:
            continue
        for edge in range(mesh.first_edge[node], mesh.first_edge[node + 1]):
            head = mesh.head[edge]
            further = reached + price[mesh.fibre[edge]]
            if further < tree.distance[head]:
                tree.distance[head] = further
                tree.via[head] = edge
                at = size
                size += 1
                while at and tree.heap_key[(at - 1) >> 1] > further:
                    above = (at - 1) >> 1
                    tree.heap_key[at] = tree.heap_key[above]
                    tree.heap_node[at] = tree.heap_node[above]
                    at = above
                tree.heap_key[at], tree.heap_node[at] = further, head


@inlined
def _sink(tree: Tree, size: int) -> None:
    """Move the entry just past the heap's end into the hole at its top."""
    key = tree.heap_key[size]
    node = tree.heap_node[size]
    at = 0
    while 2 * at + 1 < size:
        child = 2 * at + 1
        if child + 1 < size and tree.heap_key[child + 1] < tree.heap_key[child]:
            child += 1
        if tree.heap_key[child] >= key:
            break
        tree.heap_key[at] = tree.heap_key[child]
        tree.heap_node[at] = tree.heap_node[child]
        at = child
    tree.heap_key[at], tree.heap_node[at] = key, node


@inlined
def _adopt_tree_path(mesh: Mesh, flows: Flows, tree: Tree, pair: int) -> int:
    """Store the tree's path if there is room, and give the cheapest of the pair's paths."""
    spare = -1
    best = -1
    least = math.inf
    carried = 0.0
    for row in range(flows.flow.shape[1]):
        carried += flows.flow[pair, row]
        if flows.flow[pair, row] == 0:
            spare = row
            continue
        cost = _cost(mesh, flows, pair, row)
        if cost < least:
            best, least = row, cost
    node, hops = flows.target[pair], 0
    if spare < 0:
        return best
    while node != flows.source[pair]:
        flows.paths[pair, spare, hops] = tree.via[node]
        node, hops = mesh.tail[tree.via[node]], hops + 1
    flows.hops[pair, spare] = hops
    if carried == 0:
        flows.flow[pair, spare] = flows.volume[pair]
        for hop in range(hops):
            flows.load[mesh.fibre[flows.paths[pair, spare, hop]]] += flows.volume[pair]
    return spare if _cost(mesh, flows, pair, spare) < least else best


@inlined
def _cost(mesh: Mesh, flows: Flows, pair: int, row: int) -> float:
    cost = 0.0
    for hop in range(flows.hops[pair, row]):
        cost += flows.price[mesh.fibre[flows.paths[pair, row, hop]]]
    return cost


@inlined
def _level(mesh: Mesh, flows: Flows, mark: Ints, pair: int, dear: int, cheap: int, sharpness: float) -> None:
    """Shift flow until the parts of two paths that differ cost the same."""
    for row, sign in ((dear, -1), (cheap, 1)):
        for hop in range(flows.hops[pair, row]):
            mark[mesh.fibre[flows.paths[pair, row, hop]]] += sign
    saved = paid = 0.0
    for row in (dear, cheap):
        for hop in range(flows.hops[pair, row]):
            fibre = mesh.fibre[flows.paths[pair, row, hop]]
            saved += flows.price[fibre] * (mark[fibre] < 0)
            paid += flows.price[fibre] * (mark[fibre] > 0)
    amount = min(flows.flow[pair, dear], math.log(saved / paid) / (2 * sharpness)) if saved > paid else 0.0
    flows.flow[pair, dear] -= amount
    flows.flow[pair, cheap] += amount
    factor = math.exp(sharpness * amount)
    for row, scale in ((dear, 1 / factor), (cheap, factor)):
        for hop in range(flows.hops[pair, row]):
            fibre = mesh.fibre[flows.paths[pair, row, hop]]
            if mark[fibre]:
                flows.load[fibre] += mark[fibre] * amount
                flows.price[fibre] *= scale
                mark[fibre] = 0
