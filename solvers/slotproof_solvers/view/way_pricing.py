"""The cheapest way of each task under a valuation, whatever other tasks hold."""

from collections import Counter
from collections.abc import Callable, Mapping
from functools import partial
from math import inf
from random import Random
from typing import TYPE_CHECKING

from slotproof_solvers import libraries
from slotproof_solvers.view.params import ROUTING, WAYS
from slotproof_solvers.view.paths import Path, PathFinder
from slotproof_solvers.view.restricted import RestrictedSearch
from slotproof_solvers.view.valuation import Option, Valuation, cheapest_way
from slotproof_solvers.view.ways import Carrier, Family, Way, legs_of, path_of, rate_of, rates_for

if TYPE_CHECKING:
    from slotproof_solvers.view.leg_table import LegTable

Tolls = Mapping[int, float]
"""What a task pays for taking an arc."""
PricedWay = tuple[float, Way]


class Pricer:
    """Finds cheap ways, and adds their routes to the families' pools.

    A way is the very cheapest if its task lists its routes, or if the cheapest carriers of a task with no
    limits happen to suit it. Otherwise a few routes are searched for, and the best of those is taken.

    Args:
        valuation: What legs are worth.
        stop: If it is true while the table of legs is being built, `OutOfTimeError` is raised.
        with_table: Whether to build that table. It pays only if most tasks are asked about.
    """

    def __init__(self, valuation: Valuation, stop: Callable[[], bool], *, with_table: bool = True) -> None:
        self.valuation = valuation
        self.ways = valuation.ways
        self.stop = stop
        self._tables: dict[bool, LegTable | None] = {} if with_table else {False: None, True: None}
        self._finders: dict[object, PathFinder] = {}
        self._options: dict[tuple[Family, int], list[Option]] = {}
        self._routes: dict[Family, list[Path]] = {}
        self._along: dict[tuple[Family, Path, int], Option | None] = {}
        self._untolled: dict[tuple[Family, int], PricedWay | None] = {}

    def way(self, task: int, tolls: Tolls | None = None) -> PricedWay | None:
        """The cheapest way that is found for a task, after its value with tolls. None if none is."""
        family, need = self.ways.family[task], self.ways.need[task]
        if (family, need) not in self._untolled:
            self._untolled[family, need] = self._cover(family, self._untolled_options(family, need), need)
        found = self._untolled[family, need]
        if not tolls or found is None or not any(arc in tolls for each in found[1] for arc in path_of(each)):
            return found
        options = self._untolled_options(family, need)
        for path in self._searched(family, tolls) if family.listed is None else ():
            options += filter(None, (self.along(family, path, rate) for rate in rates_for(family, need)))
        tolled = [each._replace(toll=sum(tolls.get(a, 0) for a in path_of(each.carrier))) for each in options]
        return self._cover(family, list(dict.fromkeys(tolled)), need)

    def along(self, family: Family, path: Path, rate: int) -> Option | None:
        """The cheapest carrier of at least this rate along a path."""
        if (key := (family, path, rate)) not in self._along:
            self._along[key] = self.valuation.along(family, path, rate)
        return self._along[key]

    def search(self, family: Family, tolls: Tolls, km_share: float = 1.0) -> RestrictedSearch:
        """A search for a family's routes, by about what each arc adds to a way.

        Args:
            family: It must not list its routes.
            tolls: An infinite one rules its arc out.
            km_share: A factor on what length costs in regenerations and wider formats.
        """
        demand, ways = family.demand, self.ways
        finder = self._finder(family, km_share)
        lengths = finder.lengths
        if tolls or demand.avoid:
            lengths = list(lengths)
            for arc, toll in [*tolls.items(), *((arc, inf) for arc in self.avoided(family))]:
                lengths[arc] += toll
        return RestrictedSearch(finder, demand, lengths, ways.kms(demand.duplex))

    def avoided(self, family: Family) -> list[int]:
        """The arcs that a family's `avoid` rules out."""
        demand = family.demand
        if demand.source in demand.avoid:
            return self.ways.network.leaving[demand.source]
        touching = self.ways.router.arcs_touching(demand.duplex)
        return [arc for name in demand.avoid for arc in touching.get(name, ())]

    def furthest(self, family: Family) -> float:
        """The greatest length of a family's routes."""
        limit = inf if family.demand.max_km is None else family.demand.max_km // self.ways.km_unit
        return limit if self.ways.network.regenerators else min(limit, max(f.reach for f in family.formats))

    def _cover(self, family: Family, options: list[Option], need: int) -> PricedWay | None:
        found = cheapest_way(options, need)
        family.routes.update(dict.fromkeys(path_of(option.carrier) for option in options))
        return found

    def _untolled_options(self, family: Family, need: int) -> list[Option]:
        options = []
        for rate in rates_for(family, need):
            if (family, rate) not in self._options:
                self._options[family, rate] = self._carriers(family, rate)
            options += self._options[family, rate]
        return options

    def _carriers(self, family: Family, rate: int) -> list[Option]:
        """Some carriers of at least this rate, among which is the cheapest that can be found."""
        if family.listed is None and (table := self._table(family.demand.duplex)) is not None:
            if (carrier := table.carrier(family, rate)) is None:
                return []
            if self._is_allowed(family, carrier):
                return [Option(self.valuation.of_legs(carrier), rate_of(carrier), carrier)]
        if family not in self._routes:
            first = list(family.routes)[:1]
            searched = [*self._searched(family, {}), *first] if family.listed is None else family.listed
            self._routes[family] = list(dict.fromkeys(searched))
        return list(filter(None, (self.along(family, path, rate) for path in self._routes[family])))

    def _is_allowed(self, family: Family, carrier: Carrier) -> bool:
        path, duplex = path_of(carrier), family.demand.duplex
        noise = self.ways.noises(duplex).__getitem__
        for leg in carrier:
            if leg.km > leg.format.reach or sum(map(noise, leg.mode.path)) > leg.format.noise:
                return False
        is_simple = self.ways.router.finder(family.demand).is_simple(path)
        return is_simple and self.ways.network.allows(family.demand, path)

    def _table(self, duplex: bool) -> "LegTable | None":
        if duplex not in self._tables:
            table = None
            if len(self.ways.network.leaving) <= WAYS.most_nodes and libraries.load(libraries.NUMPY):
                from slotproof_solvers.view.leg_table import LegTable

                free = [f for f in self.ways.families if f.listed is None and f.demand.duplex == duplex]
                table = LegTable(self.valuation, free, self.stop)
            self._tables[duplex] = table
        return self._tables[duplex]

    def _searched(self, family: Family, tolls: Tolls) -> list[Path]:
        """The cheapest routes that some format serves, and the cheapest within each shorter reach."""
        search = self.search(family, tolls)
        furthest = self.furthest(family)
        paths = search.cheapest(WAYS.routes_searched, furthest, partial(self.is_served, family)).paths[::-1]
        km = self.ways.kms(family.demand.duplex).__getitem__
        for reach in sorted({each.reach for each in family.formats}, reverse=True) if paths else ():
            if sum(map(km, paths[-1])) > reach:
                if not (shorter := search.cheapest(1, reach).paths):
                    break
                paths += shorter
        if paths and any(each.reach < inf or each.noise < inf for each in family.formats):
            direct = self.search(family, tolls, WAYS.high_km_share)
            paths += direct.cheapest(1, furthest, partial(self.is_served, family)).paths
        return list(dict.fromkeys(paths))

    def is_served(self, family: Family, path: Path) -> bool:
        """Whether some format reaches from the last regenerator on a path to its end."""
        return bool(self.ways.reaching(family, self.ways.last_stretch(path)))

    def _finder(self, family: Family, km_share: float) -> PathFinder:
        """A finder whose lengths suit a family. Those of families with one set of formats are the same."""
        duplex = family.demand.duplex
        if (key := (duplex, family.formats, km_share)) not in self._finders:
            self._finders[key] = PathFinder(self.ways.network, self.lengths(family, km_share), duplex)
        return self._finders[key]

    def lengths(self, family: Family, km_share: float) -> list[float]:
        """About what each arc adds to a carrier in the format that carries most for its slots."""
        valuation, duplex = self.valuation, family.demand.duplex
        sent_as = max(family.formats, key=lambda each: each.rate / each.duration)
        once, per_hop, size = valuation.charges(sent_as)
        prices = valuation.prices(duplex)
        wear = km_share * (WAYS.km_share * once + per_hop + size * sum(prices) / len(prices))
        amounts = zip(prices, self.ways.kms(duplex), self.ways.noises(duplex), strict=True)
        return [
            size * price
            + per_hop
            + valuation.tariff.per_km * km
            + wear * max(km / max(1, sent_as.reach), noise / max(1, sent_as.noise))
            for price, km, noise in amounts
        ]


def disjoint_ways(pricer: Pricer, ways: dict[int, Way], stop: Callable[[], bool]) -> dict[int, Way]:
    """Change the ways of tasks that clash with their partners, until none does or the rounds are used up.

    This is negotiated congestion: tasks that clash reroute in turn, and each clash costs more than the last.
    """
    view, random = pricer.ways, Random(0)
    exposures = view.workload.constraints.exposures
    ways = dict(ways)
    exposed = {task: view.exposure(legs_of(ways[task])) for task in view.partners if task in ways}
    history = {task: Counter[int]() for task in exposed}
    for _ in range(ROUTING.negotiation_rounds):
        clashed = False
        for task in reversed(exposed):
            barred = 0
            for other, mask in view.partners[task]:
                barred |= exposed.get(other, 0) & mask
            if not barred & exposed[task] or stop():
                continue
            clashed = True
            clash = WAYS.clash_toll * pricer.valuation.of_legs(legs_of(ways[task]))
            tolls = {arc: clash for arc, bits in enumerate(exposures) if bits & barred}
            for arc, times in history[task].items():
                tolls[arc] = tolls.get(arc, 0) + clash * times / 2
            if found := pricer.way(task, tolls):
                ways[task] = found[1]
                exposed[task] = view.exposure(legs_of(found[1]))
            taken = {arc for carrier in ways[task] for arc in path_of(carrier)}
            history[task].update({a: random.randint(1, 2) for a in sorted(taken) if exposures[a] & barred})
        if not clashed:
            break
    return ways
