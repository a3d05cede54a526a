"""The least length that a route still has to go, which steers and prunes the search for a free one."""

from collections.abc import Sequence
from heapq import heappop, heappush
from itertools import pairwise
from math import inf

from slotproof_verify.network import Network


class Distances:
    """Shortest distances in the empty network, each worked out when it is first needed.

    Attributes:
        lengths: The length of each arc.
    """

    def __init__(self, network: Network, lengths: Sequence[int]) -> None:
        self.lengths = lengths
        self._network = network
        self._entering: dict[str, list[int]] = {node: [] for node in network.leaving}
        for number, arc in enumerate(network.arcs):
            self._entering[arc.head].append(number)
        self._to: dict[str, dict[str, int]] = {}

    def still_to_go(self, via: Sequence[str], target: str) -> list[tuple[dict[str, int], float]]:
        """For each number of waypoints passed: the distances to the next stop, and the length from there on.

        The stops are the target and those waypoints that are nodes. A node with no way to a stop is left out.
        """
        found = []
        for passed in range(len(via) + 1):
            stops = [*(name for name in via[passed:] if name in self._entering), target]
            onward = sum(self._distances_to(goal).get(start, inf) for start, goal in pairwise(stops))
            found.append((self._distances_to(stops[0]), onward))
        return found

    def _distances_to(self, goal: str) -> dict[str, int]:
        if goal not in self._to:
            distances = self._to[goal] = {}
            queue = [(0, goal)]
            while queue:
                distance, node = heappop(queue)
                if node not in distances:
                    distances[node] = distance
                    for arc in self._entering[node]:
                        heappush(queue, (distance + self.lengths[arc], self._network.arcs[arc].tail))
        return self._to[goal]
