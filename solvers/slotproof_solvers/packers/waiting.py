"""The items that are not placed yet, searched by where they lie in logarithmic time."""

from bisect import bisect_left
from collections.abc import Sequence
from math import inf

from slotproof_solvers.packers.chain import Item


class Waiting:
    """A binary tree over the items in order of first link. Each node holds the least end below it."""

    def __init__(self, items: Sequence[Item]) -> None:
        self.order = sorted(range(len(items)), key=lambda index: (items[index].first, -items[index].end))
        self.firsts = [items[index].first for index in self.order]
        self.leaves = 1 << len(items).bit_length()
        self.least_end: list[float] = [inf] * (2 * self.leaves)
        self.least_end[self.leaves : self.leaves + len(items)] = [items[index].end for index in self.order]
        for node in reversed(range(1, self.leaves)):
            self.least_end[node] = min(self.least_end[2 * node], self.least_end[2 * node + 1])

    def take_within(self, first: int, end: int) -> int | None:
        """Remove the leftmost item that lies within these links, the longest of those, and give its index."""
        least_end = self.least_end
        node = self.leaves + bisect_left(self.firsts, first)
        while least_end[node] > end:
            # On to the largest subtree that begins just right of this one.
            node += 1
            node //= node & -node
            if node == 1:
                return None
        while node < self.leaves:
            node = 2 * node + (least_end[2 * node] > end)
        self._remove(node)
        return self.order[node - self.leaves]

    def _remove(self, node: int) -> None:
        least_end, least = self.least_end, inf
        while node and least_end[node] != least:
            least_end[node] = least
            least = min(least, least_end[node ^ 1])
            node //= 2
