"""Cheapest simple paths that pass `via` in order and stay within a length, by A* search.

That problem is NP-hard. So each arc is entered only a few times for each count of `via` passed, which keeps
the search polynomial, and it says whether that limit cut anything off.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from heapq import heappop, heappush
from math import inf
from typing import NamedTuple

from slotproof_solvers.view.params import ROUTING
from slotproof_solvers.view.paths import Path, PathFinder
from slotproof_verify.model import Demand

Distances = list[dict[str, float]]
"""For each count of `via` passed, the shortest walk on to the target from each node."""
Viable = Callable[[Path], bool]


class Found(NamedTuple):
    """The paths that a search found, cheapest first.

    Attributes:
        paths: Each as its arcs.
        complete: Whether there are no other paths.
    """

    paths: list[Path]
    complete: bool


class RestrictedSearch:
    """The search for one demand's paths.

    Attributes:
        lengths: For each arc. One of infinite length is not used.
        km: For each arc, in the router's whole units.
        ahead: The least length that is left from each node, which is the estimate for A*.
    """

    def __init__(
        self, finder: PathFinder, demand: Demand, lengths: Sequence[float], km: Sequence[int]
    ) -> None:
        self.finder = finder
        self.demand = demand
        self.lengths = lengths
        self.km = km
        is_plain = lengths is finder.lengths and not demand.via
        self.ahead = [finder.distances(demand.target)] if is_plain else self._distances(lengths)
        self._km_ahead: Distances = []

    def cheapest(
        self, count: int, furthest: float = inf, is_viable: Viable | None = None, *, brief: bool = False
    ) -> Found:
        """Find the cheapest paths, cheapest first.

        Args:
            count: The most that are wanted.
            furthest: The most km of each.
            is_viable: A test that each must pass at every node on its way.
            brief: Do not search harder if none is found at first.
        """
        if furthest < inf and not self._km_ahead:
            self._km_ahead = self.ahead if self.km is self.lengths else self._distances(self._usable_km())
        for visits in ROUTING.visits_per_path:
            found = self._search(count, furthest, visits + 2 * count, is_viable)
            if found.paths or found.complete or brief:
                break
        return found

    def _usable_km(self) -> list[float]:
        return [km if length < inf else inf for km, length in zip(self.km, self.lengths, strict=True)]

    def _search(self, count: int, furthest: float, most_visits: int, is_viable: Viable | None) -> Found:
        network, demand, via = self.finder.network, self.demand, self.demand.via
        paths = list[Path]()
        complete = True
        visits = Counter[tuple[Path, int]]()
        # Of equal estimates the path that has come furthest goes first, so that ties are not all explored.
        queue: list[tuple[float, float, int, int, Path, tuple[str, ...]]]
        queue = [(0, 0, 0, int(via[:1] == (demand.source,)), (), (demand.source,))]
        while queue and len(paths) < count:
            _, behind, km, passed, path, nodes = heappop(queue)
            if is_viable is not None and path and not is_viable(path):
                continue
            if nodes[-1] == demand.target:
                if passed == len(via):
                    paths.append(path)
                continue
            visits[path[-1:], passed] += 1
            if visits[path[-1:], passed] > most_visits:
                complete = False
                continue
            for arc, head in self.finder.leaving[nodes[-1]]:
                after = network.passed(via, passed, arc) if via else 0
                length = self.lengths[arc] - behind
                further = km + self.km[arc]
                estimate = length + self.ahead[after].get(head, inf)
                if estimate == inf or head in nodes or head in via[after:]:
                    continue
                if furthest == inf or further + self._km_ahead[after].get(head, inf) <= furthest:
                    heappush(queue, (estimate, -length, further, after, (*path, arc), (*nodes, head)))
        return Found(paths, complete and not queue)

    def _distances(self, lengths: Sequence[float]) -> Distances:
        """Work out the shortest walks to the target, from the last name of `via` back to the first."""
        finder, demand = self.finder, self.demand
        layers = [self._walks_to({demand.target: 0}, lengths)]
        for name in reversed(demand.via):
            onward = layers[-1]
            if name in finder.leaving:
                goals = {name: onward.get(name, inf)}
            else:
                arcs = ((n, arc) for n, arc in enumerate(finder.network.arcs) if arc.link.id == name)
                goals = {arc.tail: lengths[n] + onward.get(arc.head, inf) for n, arc in arcs}
            layers.append(self._walks_to(goals, lengths))
        return layers[::-1]

    def _walks_to(self, goals: dict[str, float], lengths: Sequence[float]) -> dict[str, float]:
        """Dijkstra's method, backwards. A simple path passes no end and no node of `via` out of its turn."""
        stops = {self.demand.source, self.demand.target, *self.demand.via} - goals.keys()
        distances: dict[str, float] = {}
        queue = sorted((distance, node) for node, distance in goals.items())
        while queue and queue[0][0] < inf:
            distance, node = heappop(queue)
            if node not in distances:
                distances[node] = distance
                for arc, tail in () if node in stops else self.finder.entering[node]:
                    if tail not in distances:
                        heappush(queue, (distance + lengths[arc], tail))
        return distances
