"""The lightest and shortest walks from one node: Dijkstra's search with two criteria, waypoints and turns.

What the bounds need of it is this. For every simple path P from the start, the search lists a walk to the
same node, past as many waypoints, that is no heavier and no longer than P. It may list walks that are no
simple paths, which can only make a bound lower.

A *hub* is a node at which some turn has a cost. A walk could dodge that cost by leaving the hub and coming
back, so two moves are forbidden: turning back at a hub, and entering the last hub again (or the start, until
there is a hub). No simple path makes either move. The *state* of a walk is its node, the number of waypoints
that it has passed and, at a hub, the arc that it came in by. Going on costs the same from equal states.

Invariant: for each prefix Q of P, the search keeps a walk in Q's state that is no heavier and no longer than
Q, and whose last hub is not the next hub that P enters.

- It holds for the empty prefix, by the empty walk.
- Let the walk W stand for Q. P's next arc is allowed to W, since it does not turn back, and does not enter
  W's last hub. If that arc enters a hub, the hub becomes the walk's last, and P never enters it again. So the
  longer walk, which is put in the queue, could stand for the longer prefix.
- That walk is dropped only for kept walks in its state that are no heavier and no longer. Either one of them
  has the same last hub, or two have different last hubs, of which at least one is not P's next. In both
  cases a kept walk stands for the longer prefix.

The claim `bound-junctions` proves the resulting bound on a star.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from heapq import heappop, heappush
from typing import Any, NamedTuple

from slotproof_verify.bounds.replay import Steps
from slotproof_verify.network import Network, passed_at_source

Label = tuple[int, int]
"""The weight and the length of a hop, a walk or a route."""
Turns = Mapping[tuple[int | None, int], int]
"""What a route pays for going on from one arc to another."""
Trail = tuple[Any, ...]
"""The arcs of a walk: empty, or its last arc and the trail before that. Walks share their beginnings."""

NOT_AT_A_HUB = -1


class Walk(NamedTuple):
    """A walk that the search has kept.

    Attributes:
        weight: The weights of its hops and turns, added up.
        length: The lengths of its hops, added up.
        trail: Its arcs.
    """

    weight: int
    length: int
    trail: Trail

    def arcs(self) -> Iterator[int]:
        """Its arcs, from the last to the first."""
        trail = self.trail
        while trail:
            arc, trail = trail
            yield arc


class Graph(NamedTuple):
    """What a search runs on.

    Attributes:
        network: The arcs.
        hops: The label of each arc, or None if it cannot be used. No weight or length is negative.
        barred: More arcs that cannot be used.
        turns: The costs of turns, none of them negative.
        longest: Walks that are longer than this are of no use.
    """

    network: Network
    hops: Sequence[Label | None]
    barred: frozenset[int]
    turns: Turns
    longest: int


class WalkSearch:
    """The search from one node. It goes only as far as it is asked to, and resumes when asked again.

    Args:
        graph: The arcs and their costs.
        start: The node at which every walk starts.
        via: The nodes and link ids that a walk must pass, in order.
        steps: The count of work.
    """

    def __init__(self, graph: Graph, start: str, via: tuple[str, ...], steps: Steps) -> None:
        self._graph = graph
        self._via = via
        self._steps = steps
        self._hubs = {graph.network.arcs[leaving].tail for _, leaving in graph.turns}
        # For each state, and each last hub, the least length of a walk that was kept.
        self._kept: defaultdict[tuple[str, int, int], dict[str, int]] = defaultdict(dict)
        # For each node, the walks that have passed all waypoints, each heavier and shorter than the last.
        self._best: defaultdict[str, list[Walk]] = defaultdict(list)
        # Weight, length, the three parts of the state, last hub and trail. The lightest comes out first.
        self._queue: list[tuple[int, int, str, int, int, str, Trail]] = [
            (0, 0, start, passed_at_source(via, start), NOT_AT_A_HUB, start, ())
        ]

    def best_walks(self, goal: str, least_length: int = 0) -> list[Walk]:
        """The walks to a node, past all waypoints, that no other beats in both weight and length.

        Args:
            goal: The node.
            least_length: A length that no walk to it is known to beat. Once one is this short, all later
                ones are heavier and no shorter, so the search can pause.

        Returns:
            The walks, from the lightest to the shortest.
        """
        best = self._best[goal]
        while self._queue and not (best and best[-1].length <= least_length):
            self._take_lightest()
        return best

    def _take_lightest(self) -> None:
        """Drop the lightest walk in the queue, or keep it and queue each way to go on from it."""
        weight, length, node, passed, entered_by, last_hub, trail = heappop(self._queue)

        # All walks kept so far are no heavier, since they left the queue earlier.
        kept = self._kept[node, passed, entered_by]
        hubs_of_better = [hub for hub, least in kept.items() if least <= length]
        if last_hub in hubs_of_better or len(hubs_of_better) > 1:
            return
        kept[last_hub] = length
        if passed == len(self._via):
            best = self._best[node]
            if not best or length < best[-1].length:
                best.append(Walk(weight, length, trail))

        network, hops, barred, turns, longest = self._graph
        self._steps.spend(5 * len(network.leaving[node]))
        for arc in network.leaving[node]:
            hop = hops[arc]
            head = network.arcs[arc].head
            if hop is None or arc in barred or head == last_hub or network.way_back[arc] == entered_by:
                continue
            hop_weight, hop_length = hop
            new_length = length + hop_length
            if new_length > longest:
                continue
            new_weight = weight + hop_weight + turns.get((entered_by, arc), 0)
            new_passed = network.passed(self._via, passed, arc) if self._via else 0
            if head in self._hubs:
                longer = (new_weight, new_length, head, new_passed, arc, head, (arc, trail))
            else:
                longer = (new_weight, new_length, head, new_passed, NOT_AT_A_HUB, last_hub, (arc, trail))
            heappush(self._queue, longer)
