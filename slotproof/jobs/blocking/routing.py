"""An exact search, over every allowed route, for a lightpath on free slots."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import cache, reduce
from heapq import heappop, heappush
from operator import or_

from slotproof.formats.common.rate_tables import serving
from slotproof.jobs.blocking.free_slots import FreeSlots
from slotproof_verify.failures import Exposure, exposure, in_common
from slotproof_verify.model import Demand, Route
from slotproof_verify.network import Network, width_with
from slotproof_verify.plan import Lightpath

MOST_PARTIAL_ROUTES = 200_000

Starts = Callable[[int], int]
"""The starts that are free on an arc, as bits."""
Found = tuple[tuple[int, ...], int]
"""A route's arcs, and the starts that are free on all of them."""


class TooManyRoutesError(Exception):
    """The search gave up, so it proves nothing."""


def free_lightpath(
    demand: Demand, free: FreeSlots, keep_off: Sequence[tuple[Exposure, tuple[str, ...]]]
) -> Lightpath | None:
    """`keep_off` has the routes that it must be disjoint from, and by what."""
    network, cores = free.network, range(max(free.network.cores))

    def usable(arc: int) -> bool:
        mine = exposure(network, [arc], (demand.source, demand.target)) if keep_off else None
        barred = demand.avoid and network.not_avoided(demand, [arc], demand.duplex)
        return not barred and not any(mine and in_common(mine, theirs, by) for theirs, by in keep_off)

    for width, reach in _widths(demand, network):
        for choices in [cores] if network.instance.core_switching else [[core] for core in cores]:

            @cache
            def starts(arc: int, width: int = width, choices: Sequence[int] = choices) -> int:
                return reduce(or_, (free.on_hop(arc, core, width) for core in choices)) if usable(arc) else 0

            if found := _route(demand, network, starts, reach):
                return _lightpath(demand, free, found, width, choices)
    return None


def _widths(demand: Demand, network: Network) -> list[tuple[int, Fraction | None]]:
    """Each width that would do, the narrowest first, with the longest route that it would do for."""
    if not network.is_adaptive(demand):
        return [(width_with(demand, None) + network.padding, demand.max_km)]
    reaches: dict[int, Fraction] = {}
    for modulation in sorted(
        serving(network.modulations, demand.gbps), key=lambda modulation: modulation.reach_km
    ):
        reach = modulation.reach_km if demand.max_km is None else min(modulation.reach_km, demand.max_km)
        reaches[width_with(demand, modulation) + network.padding] = reach
    return sorted(reaches.items())


def _route(demand: Demand, network: Network, starts: Starts, reach: Fraction | None) -> Found | None:
    """Waypoints and listed routes are tried one by one, and only where some route has room at all."""
    shortest = _shortest(demand, network, starts, reach)
    if shortest is None or (demand.routes is None and not demand.via):
        return shortest
    routes = _simple_routes(demand, network, starts, reach)
    return next((found for found in routes if network.allows(demand, found[0])), None)


def _shortest(demand: Demand, network: Network, starts: Starts, reach: Fraction | None) -> Found | None:
    """Dijkstra's search for all starts at once: a node is left again only with starts that are new to it."""
    queue: list[tuple[Fraction | int, tuple[int, ...], str, int]] = [(0, (), demand.source, -1)]
    reached: dict[str, int] = {}
    while queue:
        length, path, node, free = heappop(queue)
        if not (free := free & ~reached.get(node, 0)):
            continue
        if node == demand.target:
            return path, free
        reached[node] = reached.get(node, 0) | free
        for arc in network.leaving[node]:
            if still := free & starts(arc):
                further = length + (1 if reach is None else network.km([arc], demand.duplex))
                if reach is None or further <= reach:
                    heappush(queue, (further, (*path, arc), network.arcs[arc].head, still))
    return None


def _simple_routes(
    demand: Demand, network: Network, starts: Starts, reach: Fraction | None
) -> Iterator[Found]:
    stack: list[tuple[list[str], tuple[int, ...], int]] = [([demand.source], (), -1)]
    for _ in range(MOST_PARTIAL_ROUTES):
        if not stack:
            return
        nodes, path, free = stack.pop()
        if reach is not None and network.km(path, demand.duplex) > reach:
            continue
        if demand.routes and not _begins_one(demand.routes, nodes, path, network):
            continue
        if nodes[-1] == demand.target:
            yield path, free
            continue
        for arc in network.leaving[nodes[-1]]:
            if (head := network.arcs[arc].head) not in nodes and (still := free & starts(arc)):
                stack.append(([*nodes, head], (*path, arc), still))
    raise TooManyRoutesError


def _begins_one(routes: Sequence[Route], nodes: list[str], path: Sequence[int], network: Network) -> bool:
    return any(
        list(route.nodes[: len(nodes)]) == nodes
        and all(arc in network.matching(*hop) for arc, hop in zip(path, route.hops, strict=False))
        for route in routes
    )


def _lightpath(
    demand: Demand, free: FreeSlots, found: Found, width: int, choices: Sequence[int]
) -> Lightpath:
    network, (path, starts) = free.network, found
    start, arcs = (starts & -starts).bit_length() - 1, [network.arcs[arc] for arc in path]
    cores = [next(core for core in choices if free.on_hop(arc, core, width) >> start & 1) for arc in path]
    parallel = any(len(network.between[arc.tail, arc.head]) > 1 for arc in arcs)
    return Lightpath(
        demand.id,
        [demand.source, *(arc.head for arc in arcs)],
        start,
        width,
        links=[arc.link.id for arc in arcs] if parallel else None,
        core=None if max(network.cores) == 1 else cores[0] if len({*cores}) == 1 else cores,
        band=free.band,
    )
