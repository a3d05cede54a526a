"""The cheapest *cover* of a demand: carriers whose rates add up to what it needs.

Each lightpath pays what the objective charges for it, and its size times the weight of its hops. A carrier
whose rate is r has only modes of rate r or more, so it pays at least what `carriers` finds among those modes.
Carriers are priced one by one, and so the cheapest cover is a knapsack: with n still needed, take a carrier
of some rate r, and then cover n - r.

A demand owes a link's toll once, however many of its carriers take the link. So each carrier pays a *share*
of the tolls: the part of the demand's rate that it meets. The shares add up to 1 at most.
`Proofs/Bounds/Covers.lean` proves it.
"""

from collections.abc import Callable, Mapping
from fractions import Fraction
from itertools import permutations
from math import lcm
from typing import NamedTuple

from slotproof_verify.bounds.carriers import UNLIMITED, CarrierSearch, Hop, Lane, Terrain
from slotproof_verify.bounds.cheapest import Pricer
from slotproof_verify.bounds.replay import Steps
from slotproof_verify.bounds.walks import NOT_AT_A_HUB
from slotproof_verify.model import Demand, Route
from slotproof_verify.modes import FREE, Mode, Tariff, modes_for, rate_needed
from slotproof_verify.network import Network


class _Knapsack(NamedTuple):
    """All that the demands of one size have in common. Rates are scaled to whole numbers.

    Attributes:
        lanes: For each rate that a carrier may have, the modes that it may use.
        needs: All that can be left to cover after some carriers, rising to the demand's whole rate.
    """

    lanes: dict[int, tuple[Lane, ...]]
    needs: list[int]


class Covers:
    """Finds the cheapest covers of an instance's demands.

    Args:
        network: The instance's network.
        pricer: Gives the weights of hops and turns.
        size: What a lightpath of some width pays for each unit of weight.
        steps: The count of work.
        tariff: What the objective charges.
    """

    def __init__(
        self,
        network: Network,
        pricer: Pricer,
        size: Callable[[int], int],
        steps: Steps,
        tariff: Tariff = FREE,
    ) -> None:
        self._network = network
        self._pricer = pricer
        self._size = size
        self._steps = steps
        self._tariff = tariff

        # Lengths and noise are counted in whole ticks, because integers are far quicker than fractions.
        links = network.instance.links
        self._ticks_per_km = lcm(*(link.km.denominator for link in links if link.km))
        self._ticks_per_noise = lcm(*(link.noise.denominator for link in links if link.noise))
        self._hop_tables: dict[bool, dict[int, Hop]] = {}
        self._onward: dict[tuple[bool, Route | None], dict[str, list[Hop]]] = {}
        self._knapsacks: dict[tuple[int | None, Fraction | None], _Knapsack] = {}
        self._best_lanes: dict[frozenset[Lane], tuple[Lane, ...]] = {}
        self._searches: dict[object, CarrierSearch] = {}
        self._known: dict[object, int | None] = {}

    def cost(self, demand: Demand, tolls: Mapping[int, int] | None = None) -> int | None:
        """The least that the demand pays, or None if it cannot be carried at all.

        Args:
            demand: One of the instance's demands.
            tolls: What it owes, once, for taking each arc.
        """
        if demand.source in demand.avoid:
            return None
        tolls = tolls or {}
        ends = (demand.source, demand.target, demand.duplex)
        limits = (demand.routes, demand.via, demand.avoid, demand.max_km)
        key = (ends, limits, demand.width, demand.gbps, frozenset(tolls.items()))
        if key not in self._known:
            self._known[key] = self._cheapest_cover(demand, tolls)
        return self._known[key]

    def _cheapest_cover(self, demand: Demand, tolls: Mapping[int, int]) -> int | None:
        lanes, needs = self._knapsack(demand)
        self._steps.spend(100 + 5 * len(needs) * len(lanes))
        whole = needs[-1]
        carriers: dict[tuple[tuple[Lane, ...], int], int | None] = {}
        cheapest: dict[int, int] = {}
        for need in needs:
            prices = []
            for rate, usable in lanes.items():
                share = min(rate, need) if tolls else 0
                if (usable, share) not in carriers:
                    own_tolls = {arc: toll * share // whole for arc, toll in tolls.items()}
                    carriers[usable, share] = self._cheapest_carrier(demand, usable, own_tolls)
                carrier = carriers[usable, share]
                if carrier is not None:
                    prices.append(carrier + (cheapest[need - rate] if need > rate else 0))
            if not prices:
                return None
            cheapest[need] = min(prices)
        return cheapest[whole]

    def _cheapest_carrier(self, demand: Demand, lanes: tuple[Lane, ...], tolls: dict[int, int]) -> int | None:
        if demand.routes is None and not tolls:
            key = (demand.source, demand.duplex, demand.via, demand.avoid, demand.max_km, lanes)
            if key not in self._searches:
                self._searches[key] = self._search(demand, None, lanes, tolls)
            return self._searches[key].price(demand.target)
        routes: tuple[Route | None, ...] = demand.routes or (None,)
        prices = [self._search(demand, route, lanes, tolls).price(demand.target) for route in routes]
        return min((price for price in prices if price is not None), default=None)

    def _search(
        self, demand: Demand, route: Route | None, lanes: tuple[Lane, ...], tolls: dict[int, int]
    ) -> CarrierSearch:
        self._steps.spend(50 + len(tolls))
        terrain = Terrain(
            network=self._network,
            onward=self._hops_from_each_node(demand.duplex, route),
            turns=self._pricer.turns,
            barred=self._pricer.avoided_arcs(demand),
            via=demand.via,
            longest=None if demand.max_km is None else int(demand.max_km * self._ticks_per_km),
        )
        return CarrierSearch(terrain, lanes, tolls, demand.source, self._steps)

    # The modes that a demand may use.

    def _knapsack(self, demand: Demand) -> _Knapsack:
        key = (demand.width, demand.gbps)
        if key not in self._knapsacks:
            modes = modes_for(demand, self._network)
            whole = rate_needed(demand, self._network)
            scale = lcm(whole.denominator, *(mode.rate.denominator for mode in modes))
            # A rate above the whole need is worth no more than the whole need.
            rates = sorted({min(mode.rate, whole) for mode in modes})
            self._steps.spend(len(modes) * (100 + 10 * len(rates)))
            lanes = [(mode.rate, self._lane(mode)) for mode in modes]
            usable = {
                int(least * scale): self._best_of(frozenset(lane for rate, lane in lanes if rate >= least))
                for least in rates
            }
            self._knapsacks[key] = _Knapsack(usable, self._needs(int(whole * scale), list(usable)))
        return self._knapsacks[key]

    def _best_of(self, lanes: frozenset[Lane]) -> tuple[Lane, ...]:
        """Those that no other is as good as. Any lightpath can change to one of them and pay no more."""
        if lanes not in self._best_lanes:
            self._steps.spend(5 * len(lanes) ** 2)
            beaten = {lane for lane, other in permutations(lanes, 2) if other.is_as_good_as(lane)}
            self._best_lanes[lanes] = tuple(sorted(lanes - beaten))
        return self._best_lanes[lanes]

    def _needs(self, whole: int, rates: list[int]) -> list[int]:
        found = {whole}
        waiting = [whole]
        for need in waiting:
            self._steps.spend(5 * len(rates))
            self._steps.hold(len(found))
            smaller = {need - rate for rate in rates if rate < need} - found
            found |= smaller
            waiting += smaller
        return sorted(found)

    def _lane(self, mode: Mode) -> Lane:
        """A lightpath has whole ticks of length and noise, so the limits lose nothing by rounding down."""
        return Lane(
            fixed=int(self._tariff.per_cost * mode.cost),
            per_hop=self._tariff.per_slot_hop * mode.width,
            size=self._size(mode.width),
            reach=UNLIMITED if mode.reach is None else int(mode.reach * self._ticks_per_km),
            noise=UNLIMITED if mode.noise is None else int(mode.noise * self._ticks_per_noise),
        )

    # The hops that a demand may take.

    def _hops_from_each_node(self, duplex: bool, route: Route | None) -> dict[str, list[Hop]]:
        """A listed route is a simple path, so the only walks on its own hops are along it."""
        if (duplex, route) not in self._onward:
            hops = self._hops(duplex)
            leaving = self._network.leaving
            if route is not None:
                choices = self._network.choices(route.nodes, route.links)
                leaving = dict(zip(route.nodes, choices, strict=False))
            self._onward[duplex, route] = {
                node: [hops[arc] for arc in arcs if arc in hops] for node, arcs in leaving.items()
            }
        return self._onward[duplex, route]

    def _hops(self, duplex: bool) -> dict[int, Hop]:
        if duplex not in self._hop_tables:
            network = self._network
            self._steps.spend(100 * len(network.arcs))
            hubs = {network.arcs[left].tail for _, left in self._pricer.turns} if duplex else set()
            table = self._hop_tables[duplex] = {}
            for arc, weight in self._pricer.hop_weights(duplex).items():
                head = network.arcs[arc].head
                km = network.km([arc], duplex)
                table[arc] = Hop(
                    arc=arc,
                    head=head,
                    entry=arc if head in hubs else NOT_AT_A_HUB,
                    weight=weight,
                    price=int(self._tariff.per_km * km),
                    length=int(km * self._ticks_per_km),
                    noise=int(network.noise([arc], duplex) * self._ticks_per_noise),
                )
        return self._hop_tables[duplex]
