"""Weighted room, and what demands need of it: the two sides of every bound that weighs links.

Grow each lightpath to its size, and look at one instant. These inequalities hold in every valid plan.

1. The lightpaths on one core of an arc are disjoint. Those in a stretch of n usable slots end at most a guard
   band past it, so their sizes add up to at most n + guard. Added over the stretches, that is the *room*.
2. Where all starts are multiples of a step, nothing can start between a lightpath's end and the next
   multiple. So sizes, and the room of each stretch, may be rounded up to the step.
3. If sizes add up to at most a room, that stays true when each is divided by a unit and rounded down.
4. A duplex lightpath that passes through a junction takes two of its links. So on one slot and core, at most
   half as many pass through as the junction has links, rounded down. Their sizes fit in that many rooms.

Multiply each inequality by its weight, which is 0 or more, and add them all. On the left, each lightpath then
counts its size times the weight of its route, and those of one demand add up to at least its `cost`. A
carrier that is regenerated at a junction does not pass through it. On the right is `Weighing.room`.
`Proofs/Bounds/Weighing.lean` proves it.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import product
from math import lcm
from typing import Any

from slotproof_verify.bounds.cheapest import Pricer
from slotproof_verify.bounds.covers import Covers
from slotproof_verify.bounds.grain import common_alignment
from slotproof_verify.bounds.naming import named_arc
from slotproof_verify.bounds.replay import RejectedError, Steps
from slotproof_verify.certificates import ArcWeight, Junction
from slotproof_verify.intervals import next_multiple
from slotproof_verify.model import Demand
from slotproof_verify.modes import FREE, Tariff
from slotproof_verify.network import Network, width_with
from slotproof_verify.periods import Time, in_order
from slotproof_verify.values import Interval

MOST_WEIGHT_BITS = 512


class Weighing:
    """The weights of a certificate, checked and scaled to whole numbers.

    Args:
        network: The network of an instance that has no bands.
        weights: The weights of arcs.
        junctions: The weights of junctions.
        steps: The count of work.
        unit: Sizes and room are counted in whole multiples of this.
        times: A further factor of the scale, which makes other amounts whole.

    Attributes:
        step: The alignment that all demands share.
        unit: As given.
        pricer: Finds the best routes under these weights.
        scale: What every weight was multiplied by to make it whole.
        arcs: The scaled weight of each arc.
        by_gaps: For each list of unusable ranges, the total weight on rooms that have just those ranges.

    Raises:
        RejectedError: A weight is negative, too long or on no arc, or a junction or the unit is faulty.
    """

    def __init__(
        self,
        network: Network,
        weights: Sequence[ArcWeight],
        junctions: Sequence[Junction],
        steps: Steps,
        unit: int = 1,
        times: int = 1,
    ) -> None:
        if unit < 1:
            raise RejectedError("its unit is not positive")
        self._network = network
        self._steps = steps
        self._guard = network.instance.guard
        self.unit = unit
        self.step = common_alignment(network.instance)

        given = _by_arc(weights, network)
        all_weights = [*given.values(), *(junction.weight for junction in junctions)]
        self.scale = times * common_denominator(all_weights)
        self.arcs = [int(given.get(arc, 0) * self.scale) for arc in range(len(network.arcs))]
        self.by_gaps: Counter[tuple[Interval, ...]] = Counter()
        for arc, weight, cores in zip(network.arcs, self.arcs, network.cores, strict=True):
            self.by_gaps[arc.link.unusable] += weight * cores

        self._turns: Counter[tuple[int | None, int]] = Counter()
        for junction in junctions:
            steps.spend(20 * len(junction.arcs) ** 2)
            arcs = [named_arc(name, network) for name in junction.arcs]
            self._add_junction(arcs, int(junction.weight * self.scale))
        self.pricer = Pricer(network, self.arcs, steps, self._turns)
        self._covers: dict[tuple[Pricer, Tariff], Covers] = {}

    def _add_junction(self, junction: list[int], weight: int) -> None:
        """Add inequality 4, for the links of these arcs, to both sides."""
        network = self._network
        tails = {network.arcs[arc].tail for arc in junction}
        are_distinct = len(set(junction)) == len(junction)
        if weight < 0 or len(junction) < 3 or not are_distinct or len(tails) > 1:
            raise RejectedError("a junction is not three or more arcs from one node, or weighs below 0")

        # With switching, any two cores of its links can be joined. Without, each core is a junction apart.
        cores = [network.cores[arc] for arc in junction]
        if network.instance.core_switching:
            most_passing = sum(cores) // 2
        else:
            most_passing = max(cores) * (len(junction) // 2)

        # Unusable ranges count only if all its links have the same. To leave them out only adds room.
        ranges = {network.arcs[arc].link.unusable for arc in junction}
        common_ranges = ranges.pop() if len(ranges) == 1 else ()
        self.by_gaps[common_ranges] += weight * most_passing

        # No simple path turns back, so that turn may have the weight too.
        for entered, left in product(junction, repeat=2):
            self._turns[network.way_back[entered], left] += weight

    def cost(self, demand: Demand, pricer: Pricer | None = None) -> int | None:
        """The least weighted room that one of the instance's demands takes, or None if it has no route.

        Args:
            demand: The demand.
            pricer: Weights to use in place of this weighing's own.
        """
        pricer = pricer or self.pricer
        if self._network.instance.divides(demand):
            return self._covers_under(pricer, FREE).cost(demand)
        return min((self.units(width) * weight for width, weight in pricer.options(demand)), default=None)

    def price(self, demand: Demand, tariff: Tariff, tolls: Mapping[int, int]) -> int | None:
        """The least of the cost, an objective's charges and the tolls together, or None with no route."""
        if tariff == FREE and not tolls:
            return self.cost(demand)
        return self._covers_under(self.pricer, tariff).cost(demand, tolls)

    def _covers_under(self, pricer: Pricer, tariff: Tariff) -> Covers:
        if (pricer, tariff) not in self._covers:
            # Where nothing has a weight sizes do not matter, and more modes and demands are then alike.
            is_weighted = pricer is not self.pricer or any(self.by_gaps.values())
            size = self.units if is_weighted else lambda _: 0
            self._covers[pricer, tariff] = Covers(self._network, pricer, size, self._steps, tariff)
        return self._covers[pricer, tariff]

    def units(self, width: int) -> int:
        """The size of a lightpath of this width, by inequalities 2 and 3."""
        size = next_multiple(width + self._guard, self.step)
        return size // self.unit

    def tolled_cost(self, demand: Demand, tolls: Mapping[int, int]) -> int | None:
        """The least of the cost and the tolls together, where each hop pays the toll of its own arc.

        A toll does not grow with the width, so each width that the demand may need has a search of its own.
        It gives the cheapest route that needs no more than that width, priced as if it needed just that.
        """
        if not tolls:
            return self.cost(demand)
        if self._network.instance.divides(demand):
            return self.price(demand, FREE, tolls)
        network, untolled = self._network, self.pricer.options(demand)
        widths = {
            width_with(demand, modulation) + network.padding for modulation in network.modulations or [None]
        }
        least = None
        for width in sorted(widths):
            # Tolls only add, so a width need not be searched if it cannot win even without them.
            floors = [self.units(width) * weight for needed, weight in untolled if needed <= width]
            if floors and (least is None or min(floors) < least):
                longest = self.pricer.longest_for(demand, width)
                options = self.pricer.tolled(self.units(width), tolls, longest).options(demand)
                costs = [cost for needed, cost in options if needed <= width]
                least = min(costs if least is None else [least, *costs], default=None)
        return least

    def room(self, span: int) -> int:
        """The weighted room of the whole network within a span. It never falls as the span grows."""
        total = 0
        for unusable, weight in self.by_gaps.items():
            total += weight * room(span, unusable, self._guard, self.step, self.unit)
        return total


def least_span(weighing: Weighing, needed: int) -> int:
    """The least span whose weighted room is `needed` or more. Some link must have a positive weight."""
    # Bisection. Invariant: every span below `low` has too little room. That alone makes `low` a bound, and
    # it is kept because room never falls as the span grows. At `high`, one weighted arc has room enough.
    last_unusable = max((ranges[-1][1] for ranges in weighing.by_gaps if ranges), default=0)
    low = 0
    high = last_unusable + weighing.step + needed * weighing.unit
    while low < high:
        middle = (low + high) // 2
        if weighing.room(middle) >= needed:
            high = middle
        else:
            low = middle + 1
    return low


def room(span: int, unusable: tuple[Interval, ...], guard: int, step: int = 1, unit: int = 1) -> int:
    """The most that the sizes on one core of an arc add up to, by inequalities 1 to 3.

    Args:
        span: No slot is used from this one up.
        unusable: The arc's unusable ranges, sorted and apart.
        guard: The guard band.
        step: Every start is a multiple of this.
        unit: The result is in whole multiples of this.
    """
    total = 0
    stretch_start = 0
    for low, high in (*unusable, (span, span)):
        stretch_end = min(low, span)
        if stretch_end > stretch_start:
            total += next_multiple(stretch_end - stretch_start + guard, step) // unit
        stretch_start = next_multiple(high, step)
    return total


def peak(demands: Sequence[Demand], costs: Sequence[Any]) -> Any:
    """The most that the demands which are alive at one instant cost together.

    Shared backups may lie on the same slots, so only the costliest of them counts. Any one of them overlaps
    nothing else that is counted, so inequality 1 holds for what is.

    Args:
        demands: The demands.
        costs: The cost of each: integers or fractions, none negative.
    """
    counted = [number for number, demand in enumerate(demands) if not demand.shared]
    backups = [number for number, demand in enumerate(demands) if demand.shared]
    if backups:
        counted.append(max(backups, key=lambda number: costs[number]))

    changes: Counter[Time] = Counter()
    for number in counted:
        arrives, departs = demands[number].lifetime
        changes[arrives] += costs[number]
        changes[departs] -= costs[number]
    alive = highest = 0
    for time in sorted(changes, key=in_order):
        alive += changes[time]
        highest = max(highest, alive)
    return highest


def _by_arc(listed: Sequence[ArcWeight], network: Network) -> dict[int, Fraction]:
    weights: dict[int, Fraction] = {}
    for entry in listed:
        label = f"{entry.source} -> {entry.target}"
        found = network.matching(entry.source, entry.target, entry.id)
        if len(found) != 1:
            raise RejectedError(f"it weighs {label}, which is not one link of this instance")
        (arc,) = found
        if arc in weights:
            raise RejectedError(f"it weighs {label} twice")
        if entry.weight < 0:
            raise RejectedError(f"the weight of {label} is negative")
        weights[arc] = entry.weight
    return weights


def common_denominator(weights: list[Fraction]) -> int:
    """The least one. It is tested as it grows, so that a hostile certificate cannot make it huge first."""
    denominator = 1
    for weight in weights:
        denominator = lcm(denominator, weight.denominator)
        if max(denominator, weight.numerator).bit_length() > MOST_WEIGHT_BITS:
            raise RejectedError(f"its weights need more than {MOST_WEIGHT_BITS} bits")
    return denominator
