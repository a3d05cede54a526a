"""What a leg is worth under objectives and prices, and the cheapest carriers and ways that follow."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from heapq import heappop, heappush
from itertools import accumulate, count, pairwise
from math import gcd, inf
from typing import NamedTuple

from slotproof_solvers.view.layouts import SUMS
from slotproof_solvers.view.params import WAYS
from slotproof_solvers.view.paths import Path
from slotproof_solvers.view.resources import Turn
from slotproof_solvers.view.scheduling import rounded_up
from slotproof_solvers.view.ways import Carrier, Family, Format, Leg, Way, Ways


class Tariff(NamedTuple):
    """Objectives in order of priority, as one sum. Each weighs so little that it only breaks ties.

    Attributes:
        per_cost, per_km, per_slot_hop, per_leg: What a leg pays for one of each, in the units of `Ways`.
        counts_hops: Whether fewer hops can be worth more km.
    """

    per_cost: float
    per_km: float
    per_slot_hop: float
    per_leg: float
    counts_hops: bool

    def weight(self, name: str) -> float:
        """The weight of one of the `SUMS`."""
        return {"cost": self.per_cost, "km": self.per_km, "slot-hops": self.per_slot_hop}[name]

    def share_of(self, ways: Ways, name: str) -> float:
        """What a short leg pays for one of the `SUMS`, or 1 if no leg has any of that."""
        return self.weight(name) * typical(ways, name) or 1.0

    def scaled(self, factor: float) -> "Tariff":
        """The same priorities, at a multiple of each weight."""
        per_cost, per_km, per_slot_hop, per_leg = (factor * weight for weight in self[:4])
        return Tariff(per_cost, per_km, per_slot_hop, per_leg, self.counts_hops)


def typical(ways: Ways, name: str) -> float:
    """About what a short leg has of one of the `SUMS`. It is never 0."""
    formats = {each for kind in {family.formats for family in ways.families} for each in kind}
    if name == "cost":
        return max(1, min((each.cost for each in formats if each.cost), default=1))
    if name == "km":
        kms = ways.kms(False)
        return max(1, WAYS.typical_hops * sum(kms) / len(kms))
    return WAYS.typical_hops * sum(each.duration for each in formats) / len(formats)


def tariff_for(ways: Ways, objectives: Iterable[str]) -> Tariff:
    """Weigh the sums among the objectives, so that a short leg pays about 1 for the first.

    The sums that are not named follow, and last the number of legs, so that no tie is broken wastefully.
    """
    costs = {each.cost for kind in {family.formats for family in ways.families} for each in kind}
    grains = {"cost": gcd(*costs), "km": gcd(*ways.kms(False)), "slot-hops": 1}
    named = [name for name in objectives if name in SUMS]
    order = [name for name in dict.fromkeys([*named, "cost", "slot-hops", "km"]) if grains[name]]
    weights = dict.fromkeys(SUMS, 0.0)
    worth = 1.0
    for name in order:
        weights[name] = worth / typical(ways, name)
        worth = max(weights[name] * grains[name], worth * WAYS.finest_grain) / WAYS.widest_range
    counts_hops = "km" not in order or order.index("slot-hops") < order.index("km")
    per_leg = max(worth, WAYS.least_weight)
    return Tariff(weights["cost"], weights["km"], weights["slot-hops"], per_leg, counts_hops)


class Option(NamedTuple):
    """A carrier that a way may take any number of times.

    Attributes:
        value: What it is worth, without tolls.
        rate: What it carries.
        carrier: Its legs.
        toll: What it pays if it carries the whole need. For a share of the need it pays that share.
    """

    value: float
    rate: int
    carrier: Carrier
    toll: float = 0.0


class Valuation:
    """A tariff, with a price on each slot of each arc and of each turn through a junction."""

    def __init__(
        self,
        ways: Ways,
        tariff: Tariff,
        prices: Sequence[float] = (),
        turns: Mapping[Turn, float] | None = None,
    ) -> None:
        self.ways = ways
        self.tariff = tariff
        self.is_priced = any(prices) or bool(turns)
        self._guard = ways.workload.guard
        self._step = ways.workload.constraints.step
        self._turns = turns or {}
        network = ways.network
        arcs = range(len(network.arcs))
        one_way = list(prices) or [0.0] * len(arcs)
        both_ways = [sum(one_way[held] for held in network.held(arc, True)) for arc in arcs]
        self._prices = {False: one_way, True: both_ways}

    def prices(self, duplex: bool) -> list[float]:
        """The price of a slot on each hop."""
        return self._prices[duplex]

    def turns(self, duplex: bool) -> Mapping[Turn, float]:
        """The price of a slot on each turn. Only a duplex leg takes a junction."""
        return self._turns if duplex else {}

    def charges(self, sent_as: Format) -> tuple[float, float, int]:
        """What a leg in a format pays once and for each hop, and the slots on which it pays prices."""
        tariff = self.tariff
        once = tariff.per_leg + tariff.per_cost * sent_as.cost
        per_hop = tariff.per_slot_hop * (sent_as.duration - self._guard)
        return once, per_hop, rounded_up(sent_as.duration, self._step)

    def of_leg(self, leg: Leg) -> float:
        """What a leg is worth."""
        once, per_hop, size = self.charges(leg.format)
        path, duplex = leg.mode.path, leg.mode.hop_size > 1
        value = once + self.tariff.per_km * leg.km + per_hop * len(path)
        if not self.is_priced:
            return value
        price = sum(map(self._prices[duplex].__getitem__, path))
        if duplex and self._turns:
            price += sum(self._turns.get(turn, 0.0) for turn in pairwise(path))
        return value + size * price

    def of_legs(self, legs: Iterable[Leg]) -> float:
        """What some legs are worth together."""
        return sum(map(self.of_leg, legs))

    def along(
        self, family: Family, path: Path, rate: int, fits: Callable[[Leg], bool] | None = None
    ) -> Option | None:
        """The cheapest carrier of at least this rate along a path, all of whose legs pass `fits`.

        That test is dear, so legs are tried best first, by their value and the least that can follow them.
        """
        duplex = family.demand.duplex
        onward = self._legs_along(family, path, rate)
        rest = [inf] * len(path) + [0.0]
        for first in reversed(onward):
            rest[first] = min((value + rest[end] for value, end, _ in onward[first]), default=inf)
        ticket = count()
        reached: set[int] = set()
        queue: list[tuple[float, int, float, int, int, Format | None, Carrier]] = [(0, 0, 0, 0, 0, None, ())]
        while queue:
            _, _, so_far, first, end, sent_as, carrier = heappop(queue)
            if end in reached:
                continue
            if sent_as is not None:
                leg = self.ways.leg(path[first:end], duplex, sent_as)
                if fits is not None and not fits(leg):
                    continue
                carrier = (*carrier, leg)
            if end == len(path):
                return Option(so_far, min(leg.format.rate for leg in carrier), carrier)
            reached.add(end)
            for value, further, next_format in onward[end]:
                if (estimate := so_far + value + rest[further]) < inf:
                    heappush(
                        queue, (estimate, next(ticket), so_far + value, end, further, next_format, carrier)
                    )
        return None

    def _legs_along(
        self, family: Family, path: Path, rate: int
    ) -> dict[int, list[tuple[float, int, Format]]]:
        """For each hop at which a leg may begin: the value, the end and the format of each such leg."""
        ways, duplex = self.ways, family.demand.duplex

        def running(amounts: Sequence[float]) -> list[float]:
            return list(accumulate(map(amounts.__getitem__, path), initial=0))

        km, noise, price = (
            running(ways.kms(duplex)),
            running(ways.noises(duplex)),
            running(self.prices(duplex)),
        )
        turns = self.turns(duplex)
        turned = list(accumulate((turns.get(turn, 0.0) for turn in pairwise(path)), initial=0.0))
        stops = [0, *(hop for hop in range(1, len(path)) if ways.is_site[path[hop - 1]]), len(path)]
        formats = [(each, *self.charges(each)) for each in family.formats if each.rate >= rate]
        onward: dict[int, list[tuple[float, int, Format]]] = {}
        for place, first in enumerate(stops[:-1], 1):
            legs = onward[first] = []
            for sent_as, once, per_hop, size in formats:
                for end in stops[place:]:
                    length = km[end] - km[first]
                    if length > sent_as.reach or noise[end] - noise[first] > sent_as.noise:
                        break
                    paid = price[end] - price[first] + turned[end - 1] - turned[first]
                    value = once + self.tariff.per_km * length + per_hop * (end - first) + size * paid
                    legs.append((value, end, sent_as))
        return onward


def cheapest_way(options: Sequence[Option], need: int) -> tuple[float, Way] | None:
    """The cheapest carriers whose rates meet a need, with their value and tolls. None without options."""
    if not options:
        return None
    if all(option.rate >= need for option in options):
        best = min(options, key=lambda option: option.value + option.toll)
        return best.value + best.toll, (best.carrier,)
    # Of a need far above any rate, nearly all goes in the carrier that is cheapest for its rate.
    bulk = min(options, key=lambda option: option.value / option.rate + option.toll / need)
    times = max(0, need - WAYS.exact_carriers * max(option.rate for option in options)) // bulk.rate
    ticket = count(1)
    paid = times * (bulk.value + bulk.toll * bulk.rate / need)
    queue: list[tuple[float, int, int, Way]] = [(paid, need - times * bulk.rate, 0, ())]
    least_left = inf
    while True:
        value, left, _, way = heappop(queue)
        if left == 0:
            return value, (bulk.carrier,) * times + way
        if left < least_left:
            least_left = left
            for option in options:
                share = min(option.rate, left)
                further = value + option.value + option.toll * share / need
                heappush(queue, (further, left - share, next(ticket), (*way, option.carrier)))
