"""The cheapest route of one demand under link prices and tolls of its own, by A* search.

A certificate is worth what the checker's cheapest routes cost, and those may be walks: a route may cross
itself to pass a waypoint, or to dodge a junction. This search allows the same, so that a linear program over
its routes promises no more than the checker will find.
"""

from collections.abc import Collection, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from heapq import heappop, heappush
from math import inf, lcm
from typing import NamedTuple

from slotproof_solvers.bounds.params import PROTECTION
from slotproof_solvers.view.paths import Path
from slotproof_solvers.view.resources import Resources
from slotproof_solvers.view.scheduling import Mode, Workload, rounded_up
from slotproof_verify.model import Demand
from slotproof_verify.network import passed_at_source, width_with


class Terms(NamedTuple):
    """What a demand asks of a route.

    Attributes:
        demand: As the instance gives it.
        stops: Its waypoints that are nodes, each with its place in `via`, and last its target.
        barred: The arcs that `avoid` rules out.
        formats: Each duration that it may have, with the longest route that has it. Both rise.
    """

    demand: Demand
    stops: list[tuple[int, int]]
    barred: frozenset[int]
    formats: list[tuple[int, float]]


class Graph:
    """The arcs that duplex demands can take, or those that the others can, with nodes as numbers.

    Attributes:
        node: The number of each node.
        held: For each arc, those that a hop on it holds.
        km: For each arc, in a unit that makes all whole.
        leaving, entering: For each node, its arcs with their other ends.
    """

    def __init__(self, workload: Workload, duplex: bool) -> None:
        self.workload = workload
        self.duplex = duplex
        network = workload.network
        self.node = {name: number for number, name in enumerate(network.leaving)}
        self.held = [network.held(arc, duplex) for arc in range(len(network.arcs))]
        self._per_km = lcm(*(arc.link.km.denominator for arc in network.arcs if arc.link.km))
        self.km = [int(network.km([arc], duplex) * self._per_km) for arc in range(len(network.arcs))]
        self.leaving: list[list[tuple[int, int]]] = [[] for _ in self.node]
        self.entering: list[list[tuple[int, int]]] = [[] for _ in self.node]
        for number, arc in enumerate(network.arcs):
            if self.held[number]:
                self.leaving[self.node[arc.tail]].append((number, self.node[arc.head]))
                self.entering[self.node[arc.head]].append((number, self.node[arc.tail]))
        self.km_to = Distances(self, self.km)
        self._formats: dict[object, list[tuple[int, float]]] = {}

    def terms(self, demand: Demand) -> Terms:
        """Put a demand in this graph's numbers."""
        stops = [(place, self.node[name]) for place, name in enumerate(demand.via) if name in self.node]
        stops.append((len(demand.via), self.node[demand.target]))
        barred = frozenset(arc for name in demand.avoid for arc in self._touching.get(name, ()))
        if (key := (demand.width, demand.gbps, demand.max_km)) not in self._formats:
            self._formats[key] = self._formats_of(demand)
        return Terms(demand, stops, barred, self._formats[key])

    @cached_property
    def _touching(self) -> dict[str | None, list[int]]:
        touching: dict[str | None, list[int]] = {}
        for arc in range(len(self.held)):
            for name in self.workload.network.touched(arc, self.duplex):
                touching.setdefault(name, []).append(arc)
        return touching

    def _formats_of(self, demand: Demand) -> list[tuple[int, float]]:
        network = self.workload.network
        reaches = [(width_with(demand, None), inf)]
        if network.is_adaptive(demand):
            reaches = [(width_with(demand, each), self._reach(each.reach_km)) for each in network.modulations]
        formats: list[tuple[int, float]] = []
        for width, reach in sorted(reaches, key=lambda pair: (pair[0], -pair[1])):
            furthest = min(reach, self._reach(demand.max_km))
            if not formats or furthest > formats[-1][1]:
                formats.append((width + network.padding + self.workload.guard, furthest))
        return formats

    def _reach(self, km: Fraction | None) -> float:
        """A limit on length in this graph's unit. One that no path can pass is no limit."""
        return inf if km is None or km * self._per_km >= sum(self.km) else int(km * self._per_km)


class Distances:
    """The shortest distances to each node that is asked for, under one length for each arc."""

    def __init__(self, graph: Graph, lengths: Sequence[float]) -> None:
        self.lengths = lengths
        self._entering = graph.entering
        self._known: dict[int, list[float]] = {}

    def ahead(self, terms: Terms) -> list[list[float]]:
        """For each count of waypoints passed, the least distance that is left from each node."""
        (_, target), waypoints = terms.stops[-1], dict(terms.stops[:-1])
        layers = [self._to(target)]
        for place in reversed(range(len(terms.demand.via))):
            onward = layers[-1]
            if (node := waypoints.get(place)) is not None:
                onward = [distance + onward[node] for distance in self._to(node)]
            layers.append(onward)
        return layers[::-1]

    def _to(self, target: int) -> list[float]:
        if target not in self._known:
            lengths, entering = self.lengths, self._entering
            distances = self._known[target] = [inf] * len(entering)
            distances[target] = 0
            queue: list[tuple[float, int]] = [(0, target)]
            while queue:
                distance, node = heappop(queue)
                if distance == distances[node]:
                    for arc, tail in entering[node]:
                        if (further := distance + lengths[arc]) < distances[tail]:
                            distances[tail] = further
                            heappush(queue, (further, tail))
        return self._known[target]


class TolledRouter:
    """Finds cheapest routes in one graph, under one price for each resource. It takes no arc that is `down`.

    A route costs its size times its price, plus the tolls of its arcs.
    """

    def __init__(
        self, graph: Graph, resources: Resources, prices: Sequence[float], down: Collection[int] = ()
    ) -> None:
        self.graph = graph
        self._step = graph.workload.constraints.step
        by_row = [prices[row] for row in resources.row_of]
        # Where both directions of a fibre share a row, a duplex hop pays it once.
        lengths = [sum(by_row[arc] for arc in held[: 1 if resources.paired else 2]) for held in graph.held]
        for arc in down:
            lengths[arc] = inf
        self._price_to = Distances(graph, lengths)
        self._turns = resources.turn_prices(prices) if graph.duplex else {}
        self._hubs = {graph.node[graph.workload.network.arcs[left].tail] for _, left in self._turns}

    def floor(self, terms: Terms) -> float:
        """A cost that no route of the demand is below."""
        source = self.graph.node[terms.demand.source]
        shortest = self.graph.km_to.ahead(terms)[0][source]
        duration = next((duration for duration, reach in terms.formats if reach >= shortest), 0)
        return rounded_up(duration, self._step) * self._price_to.ahead(terms)[0][source] if duration else inf

    def cheapest(self, terms: Terms, tolls: Mapping[int, float], below: float = inf) -> Mode | None:
        """Find the cheapest route, if it costs less than `below`."""
        graph, best = self.graph, None
        source = graph.node[terms.demand.source]
        price_ahead, km_ahead = self._price_to.ahead(terms), graph.km_to.ahead(terms)
        for duration, reach in terms.formats:
            size = rounded_up(duration, self._step)
            if km_ahead[0][source] > reach or size * price_ahead[0][source] >= below:
                continue
            if found := self._search(terms, size, reach, tolls, below, price_ahead, km_ahead):
                below, path = found
                best = Mode(tuple(held for arc in path for held in graph.held[arc]), duration, path)
        return best

    def _search(
        self,
        terms: Terms,
        size: int,
        reach: float,
        tolls: Mapping[int, float],
        below: float,
        price_ahead: list[list[float]],
        km_ahead: list[list[float]],
    ) -> tuple[float, Path] | None:
        """The cheapest walk within a reach, at one size. A walk is dropped for a cheaper and shorter one."""
        graph, via, barred = self.graph, terms.demand.via, terms.barred
        network, leaving, kms = graph.workload.network, graph.leaving, graph.km
        lengths, turns = self._price_to.lengths, self._turns
        source, target = graph.node[terms.demand.source], terms.stops[-1][1]
        # With `weights.hubs`, the checker lets no duplex route turn back from a waypoint.
        hubs = range(len(leaving)) if via and graph.duplex else self._hubs
        measured = reach < inf
        least_km: dict[tuple[int, int], float] = {}
        # The estimate, km, cost, node, waypoints passed, last hub and path.
        queue: list[tuple[float, int, float, int, int, int, Path]]
        queue = [(0, 0, 0, source, passed_at_source(via, terms.demand.source), source, ())]
        for _ in range(PROTECTION.most_walks):
            if not queue:
                break
            _, km, cost, node, passed, last_hub, path = heappop(queue)
            if node == target and passed == len(via):
                return cost, path
            entered = path[-1] if path and node in hubs else -1
            state = (entered if entered >= 0 else ~node, passed)
            if least_km.get(state, inf) <= km:
                continue
            least_km[state] = km
            back = network.way_back[path[-1]] if path and (entered >= 0 or not via) else None
            for arc, head in leaving[node]:
                if arc == back or head in (last_hub, source) or arc in barred:
                    continue
                after = network.passed(via, passed, arc) if via else 0
                further = km + kms[arc] if measured else 0
                if further + km_ahead[after][head] > reach:
                    continue
                price = lengths[arc] + turns.get((entered, arc), 0) if entered >= 0 else lengths[arc]
                paid = cost + size * price + tolls.get(arc, 0)
                if (estimate := paid + size * price_ahead[after][head]) < below:
                    hub = head if head in hubs else last_hub
                    heappush(queue, (estimate, further, paid, head, after, hub, (*path, arc)))
        return None


def is_simple(mode: Mode, workload: Workload) -> bool:
    """Whether a route passes no node twice, so that a plan may take it."""
    arcs = workload.network.arcs
    return len({arcs[mode.path[0]].tail, *(arcs[arc].head for arc in mode.path)}) > len(mode.path)
