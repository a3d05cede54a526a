"""The cheapest carriers from one node: Dijkstra's search, in which a walk may be regenerated.

A carrier is a chain of lightpaths that join at regenerators. Its *state* after some hops is its node, the
number of waypoints behind it, the mode of its current lightpath and, where turns have costs, the arc by which
that lightpath came in. Its *wear* is the length and the noise of that lightpath so far, and the length of the
whole carrier. What it may do next depends on its state and its wear alone, and less wear allows no less. What
the next step costs depends on its state alone.

Invariant: for each beginning of a valid carrier, the search keeps a walk in the same state that is no dearer
and has no more wear of any kind.

- It holds before the first hop, since the search begins in every mode.
- The walk that stands for a beginning can take the carrier's next hop, or be regenerated where the carrier
  is, at the same cost. The search queues both.
- A queued walk is dropped only for a kept one in its state that is no dearer and has no more wear.

So no carrier is cheaper than the first walk that arrives. Walks that are no simple paths only lower that.
`Proofs/Bounds/Carriers.lean` proves it.
"""

from collections.abc import Container, Mapping, Sequence
from heapq import heappop, heappush
from typing import NamedTuple

from slotproof_verify.bounds.replay import Steps
from slotproof_verify.bounds.walks import NOT_AT_A_HUB, Turns
from slotproof_verify.network import Network, passed_at_source

Wear = tuple[int, int, int]
"""The length and the noise of the current lightpath, and the length of the whole carrier."""


class Lane(NamedTuple):
    """A mode as the search sees it, in whole numbers.

    Attributes:
        fixed: What each lightpath pays.
        per_hop: What it pays for each hop.
        size: What it pays for each unit of weight on its hops and turns.
        reach: Its greatest length. With an infinity, its length is not counted.
        noise: Its greatest noise. With an infinity, its noise is not counted.
    """

    fixed: int
    per_hop: int
    size: int
    reach: float
    noise: float

    def is_as_good_as(self, other: "Lane") -> bool:
        """Whether it serves every lightpath that the other does, at no greater price."""
        is_no_dearer = self.fixed <= other.fixed and self.per_hop <= other.per_hop and self.size <= other.size
        return is_no_dearer and self.reach >= other.reach and self.noise >= other.noise


class Hop(NamedTuple):
    """An arc that a carrier may take, in whole numbers, none of them negative.

    Attributes:
        arc: Its number.
        head: The node that it enters.
        entry: The arc again if turns have costs at its head, and otherwise `NOT_AT_A_HUB`.
        weight: The weights of the arcs that it holds.
        price: What it costs in any mode.
        length: Its length.
        noise: Its noise.
    """

    arc: int
    head: str
    entry: int
    weight: int
    price: int
    length: int
    noise: int


class Terrain(NamedTuple):
    """Where the carriers of a demand may go.

    Attributes:
        network: The instance's network.
        onward: The hops from each node that has any.
        turns: The weights of turns within one lightpath.
        barred: The arcs that may not be used.
        via: The nodes and link ids that a carrier must pass, in order.
        longest: The greatest length of a whole carrier, or None for any.
    """

    network: Network
    onward: Mapping[str, Sequence[Hop]]
    turns: Turns
    barred: Container[int]
    via: tuple[str, ...]
    longest: int | None


UNLIMITED = float("inf")


class CarrierSearch:
    """The search from one node. It goes only as far as it is asked to, and resumes when asked again.

    Args:
        terrain: The hops and the limits on a route.
        lanes: The modes that each lightpath may be in.
        tolls: What each arc costs on top, in any mode.
        source: The node at which every carrier starts.
        steps: The count of work.
    """

    def __init__(
        self, terrain: Terrain, lanes: Sequence[Lane], tolls: Mapping[int, int], source: str, steps: Steps
    ) -> None:
        self._terrain = terrain
        self._lanes = lanes
        self._tolls = tolls
        self._steps = steps
        self._kept: dict[tuple[str, int, int, int], list[Wear]] = {}
        # For each node and count of waypoints, the least length at which lightpaths were begun there.
        self._begun: dict[tuple[str, int], int] = {}
        self._cheapest: dict[str, int] = {}
        # The price, the three parts of the wear, and the four of the state. The cheapest comes out first.
        self._queue: list[tuple[int, int, int, int, str, int, int, int]] = []
        self._begin_lightpaths(0, 0, source, passed_at_source(terrain.via, source))

    def price(self, target: str) -> int | None:
        """A price that no carrier to this node is below, or None if no carrier gets there."""
        while self._queue and target not in self._cheapest:
            self._take_cheapest()
        return self._cheapest.get(target)

    def _begin_lightpaths(self, price: int, total: int, node: str, passed: int) -> None:
        """Queue a new lightpath in each mode, unless a walk that is no dearer and no longer has done so."""
        if total < self._begun.get((node, passed), UNLIMITED):
            self._begun[node, passed] = total
            for number, lane in enumerate(self._lanes):
                heappush(self._queue, (price + lane.fixed, 0, 0, total, node, passed, number, NOT_AT_A_HUB))

    def _take_cheapest(self) -> None:
        """Drop the cheapest walk in the queue, or keep it and queue each way to go on from it."""
        price, length, noise, total, node, passed, lane, entered_by = heappop(self._queue)

        # All walks kept so far are no dearer, since they left the queue earlier.
        kept = self._kept.setdefault((node, passed, lane, entered_by), [])
        for other_length, other_noise, other_total in reversed(kept):
            if other_length <= length and other_noise <= noise and other_total <= total:
                return
        kept.append((length, noise, total))

        network, onward, turns, barred, via, longest = self._terrain
        if passed == len(via):
            self._cheapest.setdefault(node, price)
        if node in network.regenerators:
            self._begin_lightpaths(price, total, node, passed)

        hops = onward.get(node, ())
        self._steps.spend((4 + len(kept)) * (1 + len(hops)))
        _, per_hop, size, reach, most_noise = self._lanes[lane]
        for arc, head, entry, weight, hop_price, hop_length, hop_noise in hops:
            new_length = 0 if reach is UNLIMITED else length + hop_length
            new_noise = 0 if most_noise is UNLIMITED else noise + hop_noise
            new_total = 0 if longest is None else total + hop_length
            if new_length > reach or new_noise > most_noise or new_total > (longest or 0) or arc in barred:
                continue
            turn = 0 if entered_by == NOT_AT_A_HUB else turns.get((entered_by, arc), 0)
            new_price = price + per_hop + size * (weight + turn) + hop_price + self._tolls.get(arc, 0)
            new_passed = network.passed(via, passed, arc) if via else 0
            heappush(
                self._queue, (new_price, new_length, new_noise, new_total, head, new_passed, lane, entry)
            )
