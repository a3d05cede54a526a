"""Hypothesis strategies for small instances. None has a capacity, so each has a valid plan."""

from collections.abc import Callable
from functools import lru_cache
from itertools import combinations, islice
from typing import TypedDict, Unpack

from hypothesis import strategies as st

from slotproof.formats.common.shortest_routes import with_shortest_routes
from slotproof.jobs.fuzz.shapes import SHAPES, Shape
from slotproof.jobs.small.topologies import (
    EDGES,
    LEAST_NODES,
    Edges,
    Nodes,
    chain_edges,
    links_of,
    named,
    node_counts,
    ring_edges,
)
from slotproof.jobs.small.traffic import Routes
from slotproof_solvers.view.router import Router
from slotproof_verify.model import Demand, Instance
from slotproof_verify.network import Network

MOST_LISTED_NODES, MOST_LISTED_NETWORKS = 20, 8
ROUTES_TO_PICK_FROM = 8


class Traffic(TypedDict, total=False):
    """The keyword arguments that every strategy takes. docs/fuzz.md describes each."""

    routes: Routes
    paths: int | None
    max_demands: int
    max_width: int
    guard: int
    duplex: bool
    one_per_pair: bool


def rings(nodes: Nodes = (3, 8), **traffic: Unpack[Traffic]) -> st.SearchStrategy[Instance]:
    """Rings of nodes "1" to "n". Between opposite nodes, the shortest route is the one that counts up.

    Args:
        nodes: The number of nodes, or its least and its greatest value.
        **traffic: The shape of the demands, as `Traffic` lists it.

    Returns:
        A strategy that draws instances.

    Raises:
        InputError: An argument is wrong.
    """
    return _strategy("ring", nodes, lambda n: st.just(ring_edges(n)), traffic)


def chains(nodes: Nodes = (2, 8), **traffic: Unpack[Traffic]) -> st.SearchStrategy[Instance]:
    """Nodes "1" to "n" in a line.

    Args:
        nodes: The number of nodes, or its least and its greatest value.
        **traffic: The shape of the demands, as `Traffic` lists it.

    Returns:
        A strategy that draws instances.

    Raises:
        InputError: An argument is wrong.
    """
    return _strategy("chain", nodes, lambda n: st.just(chain_edges(n)), traffic)


def meshes(nodes: Nodes = (3, 7), **traffic: Unpack[Traffic]) -> st.SearchStrategy[Instance]:
    """Connected networks of nodes "1" to "n": a tree, and up to n more links.

    Args:
        nodes: The number of nodes, or its least and its greatest value.
        **traffic: The shape of the demands, as `Traffic` lists it.

    Returns:
        A strategy that draws instances.

    Raises:
        InputError: An argument is wrong.
    """
    return _strategy("mesh", nodes, _connected, traffic)


def _strategy(
    family: str, nodes: Nodes, edges: Callable[[int], st.SearchStrategy[Edges]], traffic: Traffic
) -> st.SearchStrategy[Instance]:
    counts = node_counts(family, nodes)
    # Of meshes, three plain sorts are listed. Hypothesis draws the others.
    families = list(EDGES) if family == "mesh" else [family]
    listed = [(sort, n) for n in counts for sort in families if LEAST_NODES[sort] <= n <= MOST_LISTED_NODES]
    shape = Shape(**traffic, topologies=tuple(named(*one) for one in listed[:MOST_LISTED_NETWORKS]))
    strategy = _instances(st.integers(counts[0], counts[-1]).flatmap(edges), shape)
    SHAPES[strategy] = shape
    return strategy


@st.composite
def _connected(draw: st.DrawFn, nodes: int) -> Edges:
    tree = [(node - draw(st.integers(1, node)), node) for node in range(1, nodes)]
    others = [pair for pair in combinations(range(nodes), 2) if pair not in tree]
    return (*tree, *(draw(st.lists(st.sampled_from(others), max_size=nodes, unique=True)) if others else ()))


@st.composite
def _instances(draw: st.DrawFn, networks: st.SearchStrategy[Edges], shape: Shape) -> Instance:
    edges = draw(networks)
    nodes = 1 + max(map(max, edges))
    # Demands spread evenly seldom meet, so most instances keep to a few sources and one direction.
    sources, reach = draw(st.integers(1, nodes)), draw(st.integers(1, nodes - 1))
    narrow = st.integers(1, min(3, shape.max_width))
    wanted = st.tuples(
        st.integers(0, nodes - 1).map(lambda source: source % sources),
        st.integers(0, nodes - 2).map(lambda ahead: 1 + ahead % reach),
        st.integers(1, shape.max_width) | narrow,
        st.integers(0, (shape.paths or ROUTES_TO_PICK_FROM) - 1) if shape.routes == "fixed" else st.just(0),
    )
    demands = []
    for source, ahead, width, pick in draw(st.lists(wanted, min_size=1, max_size=shape.max_demands)):
        ends = (source, (source + ahead) % nodes)
        known = _routes(edges, *ends) if shape.paths is None else _shortest(edges, *ends, shape.paths)
        route = known[pick % len(known)]
        routes = None if shape.routes == "free" else [route]
        if shape.paths is not None and shape.routes != "fixed":
            routes = known
        demands.append(Demand("", route[0], route[-1], width, routes=routes, duplex=shape.duplex))
    return shape.filled(Instance(links_of(edges), (), guard=shape.guard), demands)


@lru_cache(maxsize=4096)
def _shortest(edges: Edges, source: int, target: int, paths: int) -> list[tuple[str, ...]]:
    """The routes that `--paths` gives."""
    alone = Instance(links_of(edges), [Demand("d", source + 1, target + 1, 1)])
    return [route.nodes for route in with_shortest_routes(alone, paths).demands[0].routes or ()]


@lru_cache(maxsize=4096)
def _routes(edges: Edges, source: int, target: int) -> list[tuple[str, ...]]:
    """The shortest few. Of equals, the first is the one that sets out along a link as it is listed."""
    network, demand = Network(Instance(links_of(edges), ())), Demand("", source + 1, target + 1, 1)
    found = Router(network, 0).finder(demand).by_length(demand.source, demand.target)
    paths = [[network.arcs[arc] for arc in path] for path in islice(found, ROUTES_TO_PICK_FROM)]
    paths.sort(key=lambda arcs: (len(arcs), arcs[0].tail != arcs[0].link.source))
    return [(demand.source, *(arc.head for arc in arcs)) for arcs in paths]
