"""The routes of one demand, as modes."""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from heapq import nlargest
from itertools import islice, pairwise
from math import inf, lcm
from operator import add

from slotproof_solvers.view.paths import Path, PathFinder, Reach
from slotproof_solvers.view.restricted import Found, RestrictedSearch
from slotproof_solvers.view.scheduling import Mode, mode_on, processors_on
from slotproof_verify.model import Demand, Route
from slotproof_verify.network import Network, width_with


class Router:
    """Finds routes that are cheap under a price for each processor.

    With no prices, it finds short ones: by km where the width depends on that, and else by hops.

    Attributes:
        prices: For each processor, or None.
        turns: The price of going from one arc on to another through a junction. Only `cheap_paths` heeds it.
    """

    def __init__(
        self,
        network: Network,
        guard: int,
        prices: Sequence[float] | None = None,
        turns: Mapping[tuple[int, int], float] | None = None,
    ) -> None:
        self.network = network
        self.guard = guard
        self.prices = prices
        self.turns = turns or {}
        self._per_km = lcm(*(arc.link.km.denominator for arc in network.arcs if arc.link.km))
        self._kms: dict[bool, list[int]] = {}
        self._finders: dict[tuple[bool, bool], PathFinder] = {}
        self._by_rate: dict[Fraction | None, list[tuple[int, int]]] = {}
        self._touching: dict[bool, dict[str | None, list[int]]] = {}
        self._trade_offs: dict[tuple[str, bool, bool], dict[str, list[Path]]] = {}

    @property
    def km_unit(self) -> Fraction:
        """What a length of 1 stands for in `kms`."""
        return Fraction(1, self._per_km)

    def kms(self, duplex: bool) -> list[int]:
        """Each arc's length, in a unit that makes them all whole."""
        if duplex not in self._kms:
            arcs = range(len(self.network.arcs))
            self._kms[duplex] = [int(self.network.km([arc], duplex) * self._per_km) for arc in arcs]
        return self._kms[duplex]

    def finder(self, demand: Demand) -> PathFinder:
        """The path finder for a demand, with each arc's length as this router counts it."""
        network, duplex = self.network, demand.duplex
        by_km = self.prices is None and network.is_adaptive(demand)
        if (duplex, by_km) not in self._finders:
            arcs = range(len(network.arcs))
            lengths: Sequence[float] = self.kms(duplex) if by_km else [1] * len(arcs)
            if self.prices is not None:
                lengths = [sum(self.prices[held] for held in network.held(arc, duplex)) for arc in arcs]
            self._finders[duplex, by_km] = PathFinder(network, lengths, duplex)
        return self._finders[duplex, by_km]

    def modes(self, demand: Demand, paths: Iterable[Path | None]) -> tuple[Mode, ...]:
        """Make the modes of the usable paths, as `mode_on` does but without its slow fractions."""
        network = self.network
        wanted = [path for path in paths if path]
        if not wanted or not network.is_adaptive(demand):
            return tuple(
                dict.fromkeys(filter(None, (mode_on(network, demand, p, self.guard) for p in wanted)))
            )
        km = self.kms(demand.duplex)
        durations = self.durations(demand)
        modes = list[Mode]()
        for path in dict.fromkeys(wanted):
            length = sum(map(km.__getitem__, path))
            duration = next((duration for duration, reach in durations if length <= reach), None)
            if duration and (processors := processors_on(network, demand, path)):
                modes.append(Mode(processors, duration, path))
        return tuple(modes)

    def durations(self, demand: Demand) -> list[tuple[int, int]]:
        """List the duration and the reach of each modulation for a demand, shortest duration first."""
        if demand.gbps not in self._by_rate:
            extra = self.network.padding + self.guard
            formats = self.network.modulations
            pairs = ((width_with(demand, m) + extra, int(m.reach_km * self._per_km)) for m in formats)
            self._by_rate[demand.gbps] = sorted(pairs)
        return self._by_rate[demand.gbps]

    def paths(self, demand: Demand, count: int) -> Found:
        """Find the shortest paths of a free demand. Unless it is restricted, some may be beyond reach."""
        if demand.restricted:
            return self.restricted(demand, count)
        paths = list(islice(self.finder(demand).by_length(demand.source, demand.target), count))
        return Found(paths, len(paths) < count)

    def shortest(self, demand: Demand, count: int) -> tuple[tuple[Mode, ...], bool]:
        """Find the modes of a free demand's `count` shortest routes, and whether it has no others."""
        paths, complete = self.paths(demand, count + 1)
        modes = self.modes(demand, paths)
        return modes[:count], len(modes) <= count and (complete or len(modes) < len(paths))

    def first(self, demand: Demand) -> tuple[tuple[Mode, ...], bool]:
        """Find the mode of a free demand's shortest route, and whether it is known to have no other."""
        if demand.restricted:
            paths, complete = self.restricted(demand, 1)
            return self.modes(demand, paths), complete
        modes = self.modes(demand, [self.finder(demand).shortest(demand.source, demand.target)])
        return modes, not modes

    def restricted(self, demand: Demand, count: int, extra: Sequence[float] = ()) -> Found:
        """Find the cheapest paths that a free demand may take, with `extra` added to each arc's length."""
        return self._search(demand, extra).cheapest(count, max(self.reaches(demand)))

    def one_restricted(self, demand: Demand, extra: Sequence[float] = ()) -> list[Path]:
        """The cheapest path that a free demand may take, if one is found. It is quicker than `restricted`.

        Often the shortest paths from one node of `via` to the next make an allowed route, and then nothing
        is cheaper. Failing that, the limit on length seldom binds, so it is heeded only if it does.
        """
        furthest = max(self.reaches(demand))
        km = self.kms(demand.duplex)

        def within_reach(path: Path) -> bool:
            return sum(map(km.__getitem__, path)) <= furthest

        if not extra and (path := self._joined_legs(demand)) and within_reach(path):
            return [path]
        search = self._search(demand, extra)
        paths = search.cheapest(1).paths
        return paths if all(map(within_reach, paths)) else search.cheapest(1, furthest).paths

    def _joined_legs(self, demand: Demand) -> Path:
        """The shortest paths through the nodes of `via`, end to end. Empty unless that route is allowed."""
        finder, path = self.finder(demand), list[int]()
        nodes = [name for name in demand.via if name in finder.leaving]
        for tail, head in pairwise([demand.source, *nodes, demand.target]):
            if (leg := finder.shortest(tail, head)) is None:
                return ()
            path += leg
        allowed = finder.is_simple(tuple(path)) and self.network.allows(demand, path)
        return tuple(path) if allowed else ()

    def _search(self, demand: Demand, extra: Sequence[float] = ()) -> RestrictedSearch:
        finder = self.finder(demand)
        lengths = list(map(add, finder.lengths, extra) if extra else finder.lengths)
        for name in demand.avoid:
            for arc in self.arcs_touching(demand.duplex).get(name, ()):
                lengths[arc] = inf
        if demand.source in demand.avoid:
            lengths = [inf] * len(lengths)
        return RestrictedSearch(finder, demand, lengths, self.kms(demand.duplex))

    def arcs_touching(self, duplex: bool) -> dict[str | None, list[int]]:
        """For each name that `avoid` may give, the arcs that it rules out."""
        if duplex not in self._touching:
            touching = self._touching[duplex] = {}
            for arc in range(len(self.network.arcs)):
                for name in self.network.touched(arc, duplex):
                    touching.setdefault(name, []).append(arc)
        return self._touching[duplex]

    def reaches(self, demand: Demand) -> set[float]:
        """The lengths of route past which the demand is wider, or is not allowed at all."""
        limit = inf if demand.max_km is None else int(demand.max_km * self._per_km)
        formats = self.durations(demand) if self.network.is_adaptive(demand) else ()
        return {min(limit, reach) for _, reach in formats} or {limit}

    def _cheapest_by_reach(self, demand: Demand) -> list[Path]:
        """Find the cheapest path within each reach, since a dearer but shorter one may be narrower."""
        search = self._search(demand)
        km = self.kms(demand.duplex)
        paths = list[Path]()
        for reach in sorted(self.reaches(demand), reverse=True):
            if not paths or sum(km[arc] for arc in paths[-1]) > reach:
                paths += search.cheapest(1, reach).paths
        return paths

    def cheap_paths(self, demand: Demand) -> list[Path]:
        """Find allowed paths, among which is the one of least duration times price."""
        finder = self.finder(demand)
        if demand.routes is not None:
            routes = [hop_choices(route, demand, self.network) for route in demand.routes]
            price = finder.lengths.__getitem__
            return [tuple(min(arcs, key=price) for arcs in hops) for hops in routes if all(hops)]
        if demand.restricted:
            return self._cheapest_by_reach(demand)
        adaptive = self.network.is_adaptive(demand)
        turns = self.turns if demand.duplex else {}
        if not adaptive and not turns:
            return list(filter(None, [finder.shortest(demand.source, demand.target)]))
        if (key := (demand.target, demand.duplex, adaptive)) not in self._trade_offs:
            km = self.kms(demand.duplex)
            self._trade_offs[key] = finder.trade_offs(demand.target, km, self._reach(km, adaptive), turns)
        walks = self._trade_offs[key].get(demand.source, [])
        return list(filter(finder.is_simple, walks)) if turns else walks

    def _reach(self, km: list[int], adaptive: bool) -> Reach:
        """Past the last reach that some path could exceed, length no longer changes a width."""
        reaches = [int(m.reach_km * self._per_km) for m in self.network.modulations] if adaptive else []
        longest = sum(nlargest(2 * len(self.network.leaving), km))
        passed = [reach for reach in reaches if reach < longest]
        return Reach(max(reaches, default=inf), max(passed, default=-1) + 1)


def commodity_key(demand: Demand) -> object:
    """A value that is equal for demands that have the same modes. Backups need a pool of their own."""
    limits = demand.routes, demand.via, demand.avoid, demand.max_km, demand.protects is None
    return demand.source, demand.target, demand.width, demand.gbps, demand.duplex, limits


def hop_choices(route: Route, demand: Demand, network: Network) -> list[list[int]]:
    """List the usable arcs for each hop of a listed route, shortest first."""
    hops = network.choices(route.nodes, route.links)
    if all(len(arcs) == 1 for arcs in hops):
        return hops
    usable = [[arc for arc in arcs if network.held(arc, demand.duplex)] for arcs in hops]
    if demand.restricted:
        usable = [_allowed(arcs, demand, network) for arcs in usable]
    return [sorted(arcs, key=lambda arc: network.km([arc], demand.duplex)) for arcs in usable]


def _allowed(parallel: list[int], demand: Demand, network: Network) -> list[int]:
    """Narrow the parallel arcs of a hop to those that `avoid` and `via` leave."""
    arcs = [arc for arc in parallel if network.touched(arc, demand.duplex).isdisjoint(demand.avoid)]
    links = {name for name in demand.via if name not in network.leaving}
    return [arc for arc in arcs if network.arcs[arc].link.id in links] or arcs
