"""Shortest simple paths over arcs, in plain Python, so that small instances load no compiled code."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from heapq import heappop, heappush
from itertools import count
from math import inf
from typing import NamedTuple

from slotproof_verify.network import Network

Path = tuple[int, ...]


class Reach(NamedTuple):
    """The lengths of route that matter.

    Attributes:
        furthest: No path may be longer.
        alike: All paths from this length on are equally good.
    """

    furthest: float
    alike: float


class PathFinder:
    """Finds paths under one length for each arc. A duplex finder uses only arcs that have a way back."""

    def __init__(self, network: Network, lengths: Sequence[float], duplex: bool) -> None:
        self.network = network
        self.lengths = lengths
        self.leaving: dict[str, list[tuple[int, str]]] = {node: [] for node in network.leaving}
        self.entering: dict[str, list[tuple[int, str]]] = {node: [] for node in network.leaving}
        for number, arc in enumerate(network.arcs):
            if network.held(number, duplex):
                self.leaving[arc.tail].append((number, arc.head))
                self.entering[arc.head].append((number, arc.tail))
        self._trees: dict[str, dict[str, tuple[float, int]]] = {}
        self._distances: dict[str, dict[str, float]] = {}

    def distances(self, target: str) -> dict[str, float]:
        """For each node that can reach `target`, its distance."""
        if target not in self._distances:
            self._distances[target] = {node: distance for node, (distance, _) in self.tree(target).items()}
        return self._distances[target]

    def tree(self, target: str) -> dict[str, tuple[float, int]]:
        """For each node that can reach `target`, its distance and the first arc of a shortest path.

        Of equally short paths it takes one with the fewest hops.
        """
        if target not in self._trees:
            tree: dict[str, tuple[float, int]] = {}
            reached: dict[str, tuple[float, int, str, int]] = {}
            queue: list[tuple[float, int, str, int]] = [(0, 0, target, -1)]
            while queue:
                distance, hops, node, onward = heappop(queue)
                if node in tree:
                    continue
                tree[node] = distance, onward
                for arc, tail in self.entering[node]:
                    if tail not in tree:
                        entry = distance + self.lengths[arc], hops + 1, tail, arc
                        if tail not in reached or entry < reached[tail]:
                            reached[tail] = entry
                            heappush(queue, entry)
            self._trees[target] = tree
        return self._trees[target]

    def shortest(self, source: str, target: str) -> Path | None:
        """A shortest path, or None if the target cannot be reached."""
        tree, arcs = self.tree(target), self.network.arcs
        if source not in tree:
            return None
        path, node = [], source
        while node != target:
            path.append(arc := tree[node][1])
            node = arcs[arc].head
        return tuple(path)

    def by_length(self, source: str, target: str) -> Iterator[Path]:
        """Every simple path, shortest first: Yen's method, with each detour searched only when it is due."""
        tree, ticket = self.tree(target), count()
        if source not in tree:
            return
        # An entry stands for the paths that begin with `root` and do not go on by a `banned` arc.
        queue: list[tuple[float, int, Path, frozenset[int], Path | None]]
        queue = [(tree[source][0], next(ticket), (), frozenset(), self.shortest(source, target))]
        while queue:
            _, _, root, banned, rest = heappop(queue)
            visited = {source, *(self.network.arcs[arc].head for arc in root)}
            node = self.network.arcs[root[-1]].head if root else source
            so_far = sum(self.lengths[arc] for arc in root)
            if rest is None:
                if detour := self._detour(node, target, visited, banned):
                    heappush(queue, (so_far + detour[0], next(ticket), root, banned, detour[1]))
                continue
            yield root + rest
            for taken in rest:
                banned |= {taken}
                exits = [(a, h) for a, h in self.leaving[node] if a not in banned and h not in visited]
                least = min((self.lengths[a] + tree[h][0] for a, h in exits if h in tree), default=inf)
                if least < inf:
                    heappush(queue, (so_far + least, next(ticket), root, banned, None))
                root = (*root, taken)
                banned = frozenset()
                so_far = so_far + self.lengths[taken]
                node = self.network.arcs[taken].head
                visited.add(node)

    def trade_offs(
        self, target: str, km: Sequence[float], reach: Reach, turns: Mapping[tuple[int, int], float]
    ) -> dict[str, list[Path]]:
        """From each node, the walks to `target` that no other beats in both length and km.

        `turns` adds to the length of going on from one arc to another. A walk is a simple path unless a loop
        saves it such a cost. As in the checker, it never returns to the last node at which turns cost.
        """
        paths: dict[str, list[Path]] = {}
        for node, _, _, path in self.labels(target, km, reach, turns):
            paths.setdefault(node, []).append(path)
        return paths

    def labels(
        self, target: str, km: Sequence[float], reach: Reach, turns: Mapping[tuple[int, int], float]
    ) -> Iterator[tuple[str, float, float, Path]]:
        """Yield the walks of `trade_offs`, shortest first, each after its first node, length and km."""
        hubs = {self.network.arcs[left].tail for _, left in turns}
        lengths = self.lengths
        least_km: defaultdict[object, dict[str, float]] = defaultdict(dict)
        queue: list[tuple[float, float, str, Path, str]] = [(0, 0, target, (), target)]
        while queue:
            length, distance, node, path, hub = heappop(queue)
            onward = path[0] if path and node in hubs else -1
            known = least_km[node if onward < 0 else onward]
            counted = min(distance, reach.alike)
            if known and (known.get(hub, inf) <= counted or sum(d <= counted for d in known.values()) > 1):
                continue
            known[hub] = counted
            yield node, length, distance, path
            for arc, tail in self.entering[node]:
                further = distance + km[arc]
                behind = tail if tail in hubs else hub
                if tail == hub or further > reach.furthest:
                    continue
                if onward >= 0 and self.network.way_back[arc] == onward:
                    continue
                if least_km[tail].get(behind, inf) > min(further, reach.alike):
                    longer = length + lengths[arc] + (turns.get((arc, onward), 0) if onward >= 0 else 0)
                    heappush(queue, (longer, further, tail, (arc, *path), behind))

    def is_simple(self, path: Path) -> bool:
        """Whether a walk passes no node twice."""
        arcs = self.network.arcs
        return len({arcs[path[0]].tail, *(arcs[arc].head for arc in path)}) > len(path)

    def _detour(
        self, start: str, target: str, visited: set[str], banned: frozenset[int]
    ) -> tuple[float, Path] | None:
        """Find the shortest way on to the target that avoids the visited nodes and the banned arcs, by A*."""
        tree = self.tree(target)
        settled = visited - {start}
        queue: list[tuple[float, float, str, Path]] = [(0, 0, start, ())]
        while queue:
            _, behind, node, path = heappop(queue)
            if node == target:
                return -behind, path
            if node not in settled:
                settled.add(node)
                for arc, head in self.leaving[node]:
                    if head not in settled and head in tree and arc not in banned:
                        length = self.lengths[arc] - behind
                        heappush(queue, (length + tree[head][0], -length, head, (*path, arc)))
        return None
