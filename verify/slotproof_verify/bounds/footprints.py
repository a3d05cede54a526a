"""The arcs that a demand holds on its routes, as the bits of an integer.

Core c of arc a is the bit `a + c * len(network.arcs)`. Where cores do not matter, all arcs are on core 0.
"""

from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import islice, product
from math import prod
from operator import and_

from slotproof_verify.bounds.replay import Steps
from slotproof_verify.model import Demand, Route
from slotproof_verify.network import Network
from slotproof_verify.ways import allowed_paths

MOST_PARTIAL_PATHS = 2_000
"""A free demand's routes are listed for a clique only if that takes fewer partial paths than this."""


def footprints(demand: Demand, network: Network, steps: Steps) -> frozenset[int]:
    """Sets of arcs such that, whichever allowed route the demand takes, it holds all of at least one."""
    if demand.routes is not None:
        return frozenset(_sure_arcs(route, demand, network) for route in demand.routes)
    walked = list(islice(_partial_paths(demand, network, steps), MOST_PARTIAL_PATHS))
    if len(walked) == MOST_PARTIAL_PATHS:
        return frozenset([unavoidable(demand, network, steps)])
    paths = [path for end, path in walked if end == demand.target and network.allows(demand, path)]
    return frozenset(_held_bits(path, demand, network) for path in paths)


def unavoidable(demand: Demand, network: Network, steps: Steps) -> int:
    """Arcs that the demand holds on every allowed route. There may be more."""
    if demand.routes is not None:
        return reduce(and_, footprints(demand, network, steps))
    # An arc that every path takes is on this one, and no path is left without it.
    path = _some_path(demand, network, steps, without=None) or []
    needed = [arc for arc in path if _some_path(demand, network, steps, without=arc) is None]
    return _held_bits(needed, demand, network)


def every_route(demand: Demand, network: Network, steps: Steps) -> Iterator[tuple[int, int]]:
    """Every route that the demand may take, on every choice of cores.

    Yields:
        The width that it needs there, padding included, and all the arcs that it holds, on their cores.
    """
    for path in allowed_paths(demand, network, steps.spend):
        width = network.width_on(demand, path)
        if width is not None:
            for bits in on_every_core(path, demand, network, steps):
                yield width, bits


def on_any_core(arc: int, network: Network) -> int:
    """The bits of all the cores of an arc."""
    return sum(1 << (arc + core * len(network.arcs)) for core in range(network.cores[arc]))


def arcs_in(bits: int, network: Network) -> Iterator[int]:
    """The arcs in a set of bits, whatever their cores."""
    while bits:
        highest = bits.bit_length() - 1
        yield highest % len(network.arcs)
        bits -= 1 << highest


def on_every_core(path: Sequence[int], demand: Demand, network: Network, steps: Steps) -> Iterator[int]:
    """A segment keeps to one core, which all its arcs must have. With switching, each hop is a segment."""
    segments = [[arc] for arc in path] if network.instance.core_switching else [path]
    on_core_zero = [_held_bits(segment, demand, network) for segment in segments]
    core_counts = []
    for segment in segments:
        held = [direction for arc in segment for direction in network.held(arc, demand.duplex)]
        core_counts.append(min(network.cores[arc] for arc in held))

    steps.spend((prod(core_counts) - 1) * (100 + len(network.arcs) * max(core_counts)))
    for cores in product(*map(range, core_counts)):
        yield sum(bits << (core * len(network.arcs)) for bits, core in zip(on_core_zero, cores, strict=True))


def _held_bits(path: Sequence[int], demand: Demand, network: Network) -> int:
    bits = 0
    for arc in path:
        for direction in network.held(arc, demand.duplex):
            bits |= 1 << direction
    return bits


def _sure_arcs(route: Route, demand: Demand, network: Network) -> int:
    """The arcs held on those hops of a listed route that leave no choice among parallel links."""
    arcs = network.arcs_along(route.nodes, route.links)
    return _held_bits([arc for arc in arcs if arc is not None], demand, network)


def _partial_paths(demand: Demand, network: Network, steps: Steps) -> Iterator[tuple[str, Sequence[int]]]:
    for end, path in network.partial_paths(demand):
        steps.spend((10 + len(path)) * (1 + len(network.leaving[end])))
        yield end, path


def _some_path(demand: Demand, network: Network, steps: Steps, without: int | None) -> list[int] | None:
    """The arcs, last first, of a path between the demand's ends that does not take `without`, if any does."""
    steps.spend(len(network.arcs))
    reached = {demand.source}
    entered_by: dict[str, int] = {}
    queue = [demand.source]
    for node in queue:
        for arc in network.leaving[node]:
            head = network.arcs[arc].head
            if arc != without and head not in reached and network.held(arc, demand.duplex):
                reached.add(head)
                entered_by[head] = arc
                queue.append(head)
    if demand.target not in reached:
        return None

    path = []
    node = demand.target
    while node != demand.source:
        arc = entered_by[node]
        path.append(arc)
        node = network.arcs[arc].tail
    return path
