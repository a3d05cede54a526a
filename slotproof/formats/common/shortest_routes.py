"""Holding each demand to its K shortest routes, as link-path models do."""

from collections.abc import Iterator
from heapq import heappop, heappush
from itertools import islice
from math import inf, lcm
from typing import NamedTuple

from attrs import evolve

from slotproof.base.errors import InputError
from slotproof_verify.model import Demand, Instance, Route
from slotproof_verify.network import Network, passed_at_source

MOST_DEAD_ENDS = 5_000
"""To pass waypoints on a simple path is NP-hard, so the search gives up after so many walks that are none."""

_State = tuple[str, int]
"""A node, and how many of the demand's waypoints are behind."""


class _Walk(NamedTuple):
    """A way from a demand's source. Walks compare in the order in which routes are ranked."""

    length: int
    nodes: tuple[str, ...]
    link_ids: tuple[str, ...]
    arcs: tuple[int, ...]
    passed: int


def with_shortest_routes(instance: Instance, k: int) -> Instance:
    """The instance with each demand held to its `k` shortest allowed simple routes, the shortest first.

    Routes are ranked by km if every link has a length, then by hops, then by the names of their nodes and
    then by the ids of their links, both as text and from the source on. A demand that lists routes keeps the
    shortest of those. One with no allowed route is left as it is, since it cannot be carried either way.

    Raises:
        InputError: `k` is no whole number of 1 or more, or a demand's waypoints make the search too long.
    """
    if isinstance(k, bool) or not hasattr(k, "__index__") or k < 1:
        raise InputError(f"paths is {k!r}", "Give a whole number, 1 or more.")
    ranking = RouteRanking(Network(instance))
    found: dict[object, list[Route]] = {}
    demands = []
    for demand in instance.demands:
        limits = (demand.routes, demand.via, demand.avoid, demand.max_km)
        key = (demand.source, demand.target, demand.duplex, limits)
        if key not in found:
            found[key] = [ranking.route(path) for path in ranking.shortest(demand, int(k))]
        demands.append(evolve(demand, routes=found[key]) if found[key] else demand)
    return evolve(instance, demands=demands)


class RouteRanking:
    """Finds the shortest routes of demands in one network."""

    def __init__(self, network: Network) -> None:
        self.network = network
        lengths = [link.km for link in network.instance.links]
        self._by_km = None not in lengths
        # A length is a whole number, in which the least step in km outweighs all the hops of a route.
        self._nodes = len(network.leaving)
        self._per_km = self._nodes * lcm(*(km.denominator for km in lengths if km is not None))
        self._hops: dict[object, dict[int, int]] = {}
        self._distances: dict[object, dict[_State, int]] = {}

    def shortest(self, demand: Demand, k: int) -> list[tuple[int, ...]]:
        """The arcs of the demand's `k` shortest allowed routes, or of all if it has fewer."""
        if demand.source in demand.avoid:
            return []
        if demand.routes is None:
            return [walk.arcs for walk in islice(self._in_order(demand), min(k, 2**31))]
        listed = {walk for route in demand.routes for walk in self._along(demand, route, k)}
        return [walk.arcs for walk in sorted(listed)[:k]]

    def route(self, path: tuple[int, ...]) -> Route:
        """A path as a route, which names its links only where they have parallel ones."""
        arcs = [self.network.arcs[arc] for arc in path]
        ids = [arc.link.id if len(self.network.between[arc.tail, arc.head]) > 1 else None for arc in arcs]
        named = any(link_id is not None for link_id in ids)
        return Route([arcs[0].tail, *(arc.head for arc in arcs)], ids if named else None)

    def _along(self, demand: Demand, route: Route, k: int) -> list[_Walk]:
        """The best allowed ways to take a listed route, which may leave the choice of parallel links open."""
        usable = self._usable(demand)
        walks = [_start(demand)]
        for choices in self.network.choices(route.nodes, route.links):
            longer = [self._onward(demand, w, arc) for w in walks for arc in choices if arc in usable]
            by_passed: dict[int, list[_Walk]] = {}
            for walk in sorted(longer):
                by_passed.setdefault(walk.passed, []).append(walk)
            walks = [walk for alike in by_passed.values() for walk in alike[:k]]
        return [walk for walk in walks if self.network.allows(demand, walk.arcs)]

    def _in_order(self, demand: Demand) -> Iterator[_Walk]:
        """Yen's algorithm, in Lawler's form.

        An entry of the queue stands for the routes that begin with its root and do not go on by a barred arc.
        It holds the best walk among those. With waypoints that walk may visit a node twice. It is then no
        route, but the entry is split along it all the same.
        """
        queue: list[tuple[_Walk, _Walk, frozenset[int]]] = []
        too_long = inf
        if demand.max_km is not None:
            too_long = (demand.max_km * self._per_km // self._nodes + 1) * self._nodes

        def add(root: _Walk, barred: frozenset[int]) -> None:
            best = self._completed(demand, root, barred)
            if best is not None and best.length < too_long:
                heappush(queue, (best, root, barred))

        add(_start(demand), frozenset())
        dead_ends = 0
        while queue:
            walk, root, barred = heappop(queue)
            if len(set(walk.nodes)) == len(walk.nodes):
                yield walk
            elif (dead_ends := dead_ends + 1) > MOST_DEAD_ENDS:
                cause = f"the shortest routes of {demand.id} through its waypoints cannot be found"
                raise InputError(cause, "Check that a simple path passes them in order, or list its routes.")
            for arc in walk.arcs[len(root.arcs) :]:
                add(root, barred | {arc})
                if self.network.arcs[arc].head in root.nodes:
                    break
                root, barred = self._onward(demand, root, arc), frozenset()

    def _completed(self, demand: Demand, root: _Walk, barred: frozenset[int]) -> _Walk | None:
        """The best walk that goes on from the root, and returns to none of its nodes. It is an A* search."""
        network, usable, distance = self.network, self._usable(demand), self._to_target(demand)
        behind = set(root.nodes)
        settled: set[_State] = set()
        queue = [(0, root.nodes, root)]
        while queue:
            _, nodes, walk = heappop(queue)
            if nodes[-1] == demand.target:
                return walk
            if (nodes[-1], walk.passed) in settled:
                continue
            settled.add((nodes[-1], walk.passed))
            for arc in network.leaving[nodes[-1]]:
                head = network.arcs[arc].head
                if arc in usable and head not in behind and arc not in barred:
                    onward = self._onward(demand, walk, arc)
                    if (left := distance.get((head, onward.passed))) is not None:
                        heappush(queue, (onward.length + left, onward.nodes, onward))
        return None

    def _onward(self, demand: Demand, walk: _Walk, number: int) -> _Walk:
        arc = self.network.arcs[number]
        return _Walk(
            walk.length + self._usable(demand)[number],
            (*walk.nodes, arc.head),
            (*walk.link_ids, arc.link.id or ""),
            (*walk.arcs, number),
            self.network.passed(demand.via, walk.passed, number) if demand.via else 0,
        )

    def _usable(self, demand: Demand) -> dict[int, int]:
        """The length of each arc that the demand may take."""
        network, duplex = self.network, demand.duplex
        key = (duplex, demand.avoid)
        if key not in self._hops:
            self._hops[key] = {
                arc: 1 + (int(network.km([arc], duplex) * self._per_km) if self._by_km else 0)
                for arc in range(len(network.arcs))
                if network.held(arc, duplex) and network.touched(arc, duplex).isdisjoint(demand.avoid)
            }
        return self._hops[key]

    def _to_target(self, demand: Demand) -> dict[_State, int]:
        """From each state, the length of the shortest walk that passes the other waypoints and then ends."""
        key = (demand.target, demand.duplex, demand.via, demand.avoid)
        if key in self._distances:
            return self._distances[key]
        entering: dict[_State, list[tuple[int, _State]]] = {}
        for number, length in self._usable(demand).items():
            arc = self.network.arcs[number]
            for passed in range(len(demand.via) + 1) if arc.tail != demand.target else ():
                after = (arc.head, self.network.passed(demand.via, passed, number))
                entering.setdefault(after, []).append((length, (arc.tail, passed)))
        distance = self._distances[key] = {}
        queue = [(0, (demand.target, len(demand.via)))]
        while queue:
            far, state = heappop(queue)
            if state not in distance:
                distance[state] = far
                for length, before in entering.get(state, ()):
                    heappush(queue, (far + length, before))
        return distance


def _start(demand: Demand) -> _Walk:
    return _Walk(0, (demand.source,), (), (), passed_at_source(demand.via, demand.source))
