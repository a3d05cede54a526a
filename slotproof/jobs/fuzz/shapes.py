"""The limits of a published strategy, and small changes to an instance that stay within them.

Hypothesis changes one drawn value at a time. A bad ratio rests on widths that fit each other, so raising it
and shrinking it both need steps that know what a demand is.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations
from random import Random
from weakref import WeakKeyDictionary

from attrs import evolve, frozen

from slotproof.jobs.small.topologies import Topology
from slotproof.jobs.small.traffic import Limits
from slotproof_verify.model import Demand, Instance

SHAPES: "WeakKeyDictionary[object, Shape]" = WeakKeyDictionary()
"""By strategy. One that a user has mapped or filtered is not here, so its instances are never changed."""


@frozen(kw_only=True)
class Shape(Limits):
    """The limits, with the `topologies` on which the smallest instances and tight ones are made."""

    topologies: tuple[Topology, ...] = ()

    def filled(self, network: Instance, demands: Sequence[Demand]) -> Instance:
        """The network with those of the demands that the limits allow, named in order."""
        kept: dict[object, Demand] = {}
        for number, demand in enumerate(demands):
            kept.setdefault(self.pair(demand.source, demand.target) if self.one_per_pair else number, demand)
        allowed = list(kept.values())[: self.max_demands]
        return evolve(network, demands=[evolve(d, id=f"d{number}") for number, d in enumerate(allowed, 1)])

    def varied(self, instance: Instance, donor: Instance, random: Random) -> Instance:
        """One demand dropped, moved, resized, or joined by one of the donor's if that has the same links."""
        demands = list(instance.demands)
        chosen, other = demands.pop(index := random.randrange(len(demands))), random.choice(instance.demands)
        step = random.choice(["drop", "move", "add", "resize", "resize", "resize"])
        if step == "move":
            demands.insert(random.randint(0, len(demands)), chosen)
        elif step == "add":
            demands.insert(index, chosen)
            added = random.choice((donor if donor.links == instance.links else instance).demands)
            demands.insert(
                random.randint(0, len(demands)), self._sized(added, random.choice([1, _width(other)]))
            )
        elif step == "resize" or not demands:
            near = random.choice([_width(chosen), _width(other), _width(chosen) + _width(other)])
            width = random.choice([1, near - 1, near, near + 1, random.randint(1, self.max_width)])
            demands.insert(index, self._sized(chosen, width))
        return self.filled(instance, demands)

    def smaller(self, instance: Instance) -> Iterator[Instance]:
        """Instances with fewer demands, and then with narrower ones."""
        demands, places = instance.demands, range(len(instance.demands))

        def less(cuts: dict[int, int]) -> Instance:
            widths = [_width(demand) - cuts.get(j, 0) for j, demand in enumerate(demands)]
            left = [self._sized(d, width) for d, width in zip(demands, widths, strict=True) if width > 0]
            return self.filled(instance, left or demands)

        yield from (less({j: _width(demands[j])}) for j in places)
        for i, j in combinations(places, 2):
            if evolve(demands[j], id=demands[i].id, width=demands[i].width) == demands[i]:
                yield less({i: -_width(demands[j]), j: _width(demands[j])})
        yield less({j: _width(demands[j]) // 2 for j in places})
        yield less({j: 1 for j in places if _width(demands[j]) > 1})
        for size in (1, 2):
            yield from (less(dict.fromkeys(group, 1)) for group in combinations(places, size))

    def _sized(self, demand: Demand, width: int) -> Demand:
        return evolve(demand, width=max(1, min(width, self.max_width)))


def size(instance: Instance) -> tuple[int, int, int]:
    return len(instance.demands), len(instance.links), sum(map(_width, instance.demands))


def _width(demand: Demand) -> int:
    return demand.width or 0
