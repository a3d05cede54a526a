"""Hypothesis strategies for small instances. None has a capacity, so each has a valid plan."""

from functools import lru_cache
from itertools import combinations, islice
from typing import TypedDict, Unpack

from hypothesis import strategies as st

from slotproof.base.errors import InputError
from slotproof.jobs.fuzz.shapes import SHAPES, Routes, Shape
from slotproof_solvers.view.router import Router
from slotproof_verify.model import Demand, Instance, Link
from slotproof_verify.network import Network

Nodes = int | tuple[int, int]
Edges = tuple[tuple[int, int], ...]

MOST_NODES = 100
ROUTES_TO_PICK_FROM = 8


class Traffic(TypedDict, total=False):
    """The keyword arguments that every strategy takes. docs/fuzz.md describes each."""

    routes: Routes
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
    return _strategy(_sizes("ring", nodes, 3).map(lambda n: (*_line(n), (n - 1, 0))), traffic)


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
    return _strategy(_sizes("chain", nodes, 2).map(_line), traffic)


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
    return _strategy(_sizes("mesh", nodes, 2).flatmap(_connected), traffic)


def _strategy(networks: st.SearchStrategy[Edges], traffic: Traffic) -> st.SearchStrategy[Instance]:
    strategy = _instances(networks, shape := Shape(**traffic))
    SHAPES[strategy] = shape
    return strategy


def _sizes(topology: str, nodes: Nodes, least: int) -> st.SearchStrategy[int]:
    ends = tuple(nodes) if isinstance(nodes, tuple | list) else (nodes, nodes)
    whole = len(ends) == 2 and all(hasattr(end, "__index__") for end in ends)
    if not (whole and least <= ends[0] <= ends[1] <= MOST_NODES):
        shown = "-".join(map(str, dict.fromkeys(ends)))
        remedy = f"Give a number from {least} to {MOST_NODES}, or a range of them with the least first."
        raise InputError(f"a {topology} of {shown} nodes cannot be drawn", remedy)
    return st.integers(int(ends[0]), int(ends[1]))


def _line(nodes: int) -> Edges:
    return tuple((node, node + 1) for node in range(nodes - 1))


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
        st.integers(0, ROUTES_TO_PICK_FROM - 1) if shape.routes == "fixed" else st.just(0),
    )
    demands = []
    for source, ahead, width, pick in draw(st.lists(wanted, min_size=1, max_size=shape.max_demands)):
        known = _routes(edges, source, (source + ahead) % nodes)
        route = known[pick % len(known)]
        routes = None if shape.routes == "free" else [route]
        demands.append(Demand("", route[0], route[-1], width, routes=routes, duplex=shape.duplex))
    return shape.filled(Instance(_links(edges), (), guard=shape.guard), demands)


def _links(edges: Edges) -> list[Link]:
    return [Link(tail + 1, head + 1) for tail, head in edges]


@lru_cache(maxsize=4096)
def _routes(edges: Edges, source: int, target: int) -> list[tuple[str, ...]]:
    """The shortest few. Of equals, the first is the one that sets out along a link as it is listed."""
    network, demand = Network(Instance(_links(edges), ())), Demand("", source + 1, target + 1, 1)
    found = Router(network, 0).finder(demand).by_length(demand.source, demand.target)
    paths = [[network.arcs[arc] for arc in path] for path in islice(found, ROUTES_TO_PICK_FROM)]
    paths.sort(key=lambda arcs: (len(arcs), arcs[0].tail != arcs[0].link.source))
    return [(demand.source, *(arc.head for arc in arcs)) for arcs in paths]
