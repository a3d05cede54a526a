"""The load that routes put on a ring, and lower bounds on it. Each takes one pass over the tasks."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import accumulate
from math import gcd
from typing import NamedTuple

from attrs import frozen

from slotproof_solvers.packers.chain import Width


class Way(NamedTuple):
    """A mode as `hops` links from link `first` on, clockwise. `side` is 0 or 1: the direction of travel."""

    side: int
    first: int
    hops: int
    width: Width


Picks = Mapping[int, int]
"""For each task, which of its ways it takes."""


@frozen(eq=False)
class Loading:
    """The one or two ways of each task. The arc of link i on side s has the number s * size + i."""

    size: int
    ways: Mapping[int, tuple[Way, ...]]

    def steps(self, way: Way) -> Iterator[tuple[int, int]]:
        """The arcs at which the way begins (1) or is over (-1), read along its side from link 0."""
        zero = way.side * self.size
        end = way.first + way.hops
        yield zero + way.first, 1
        if end > self.size:
            yield zero, 1
        if end != self.size:
            yield zero + end % self.size, -1

    def loads(self, ways: Iterable[Way]) -> list[int]:
        """The load that these ways put on each arc."""
        change = [0] * (2 * self.size)
        for way in ways:
            for arc, sign in self.steps(way):
                change[arc] += sign * way.width
        return [*accumulate(change[: self.size]), *accumulate(change[self.size :])]

    def picked(self, picks: Picks) -> dict[int, Way]:
        """The way of each task."""
        return {j: ways[picks[j]] for j, ways in self.ways.items()}

    def peak(self, picks: Picks) -> int:
        """The load of the busiest arc."""
        return max(self.loads(self.picked(picks).values()))

    def uses(self, way: Way, arc: int) -> bool:
        """Whether a way runs over an arc."""
        return way.side == arc // self.size and (arc - way.first) % self.size < way.hops

    def lightest(self) -> dict[int, int]:
        """Each task the way that takes the least spectrum in all."""
        areas = ((j, [way.width * way.hops for way in ways]) for j, ways in self.ways.items())
        return {j: area.index(min(area)) for j, area in areas}

    def lower_bound(self, weights: Sequence[int]) -> int:
        """No routes have a smaller peak: it is at least the weighted mean of the arcs' loads."""
        sides = weights[: self.size], weights[self.size :]
        sums = [list(accumulate([*side, *side], initial=0)) for side in sides]
        cost = sum(
            min(width * (sums[side][first + hops] - sums[side][first]) for side, first, hops, width in ways)
            for ways in self.ways.values()
        )
        grain = gcd(*{way.width for ways in self.ways.values() for way in ways}) or 1
        return -(-cost // (sum(weights) * grain)) * grain

    def widest(self) -> int:
        """The largest width that some task needs whichever way it goes."""
        return max((min(way.width for way in ways) for ways in self.ways.values()), default=0)

    def bottleneck(self, picks: Picks) -> list[int]:
        """Weights on the busiest arc, and on the one that most of its load would take instead.

        Shortest routes through a link all have their other way through the opposite link. So with widths
        that do not depend on the way, these weights show `lightest` to be within 2 of the least load.
        """
        picked = self.picked(picks)
        loads = self.loads(picked.values())
        weights = [0] * (2 * self.size)
        busiest = loads.index(max(loads))
        weights[busiest] = 1
        free = (j for j, way in picked.items() if len(self.ways[j]) > 1 and self.uses(way, busiest))
        if any(instead := self.loads(self.ways[j][1 - picks[j]] for j in free)):
            weights[instead.index(max(instead))] = 1
        return weights
