"""The cheapest carrier between any two nodes, for tasks that may take any route.

First come the legs: between every two nodes, each path that no other beats in both price and length. A
carrier is then a shortest path whose steps are whole legs, and whose stops are regenerators.
"""

from collections.abc import Callable
from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from slotproof_solvers.view.paths import Path, PathFinder, Reach
from slotproof_solvers.view.scheduling import OutOfTimeError
from slotproof_solvers.view.valuation import Valuation
from slotproof_solvers.view.ways import Carrier, Family, Format, Leg


class _Steps(NamedTuple):
    """The cheapest legs of one rate.

    Attributes:
        value: From each node to each other.
        of_path, format_of_path: For each path of the table, its least value, and the format that has it.
        onward: For the targets asked so far, the next stop from each node, or -1 if there is no carrier.
        legs: Those asked for so far, by their ends.
    """

    value: NDArray[np.float64]
    of_path: NDArray[np.float64]
    format_of_path: NDArray[np.intp]
    onward: dict[int, list[int]]
    legs: dict[tuple[int, int], Leg]


class LegTable:
    """The legs that some families could take, all of which are duplex or none.

    Raises:
        OutOfTimeError: `stop` was true before the table was whole.
    """

    def __init__(self, valuation: Valuation, families: list[Family], stop: Callable[[], bool]) -> None:
        self.valuation = valuation
        self.ways = ways = valuation.ways
        self.duplex = duplex = families[0].demand.duplex
        self.number = {node: number for number, node in enumerate(ways.network.leaving)}
        self.sites = np.array([node in ways.network.regenerators for node in self.number])
        formats = {each for kind in {family.formats for family in families} for each in kind}
        self._by_noise = any(each.noise < inf for each in formats)
        tariff = valuation.tariff
        self._per_hop = tariff.per_slot_hop * tariff.counts_hops
        self._finder = PathFinder(ways.network, [p + self._per_hop for p in valuation.prices(duplex)], duplex)
        self._limits = [(ways.kms(duplex), max(each.reach for each in formats))]
        if self._by_noise:
            self._limits.append((ways.noises(duplex), max(each.noise for each in formats)))

        self.paths: list[Path] = []
        self._between: dict[tuple[int, int], slice] = {}
        measures: list[tuple[float, float]] = []
        ends = {family.demand.target for family in families} | ways.network.regenerators
        for end in (node for node in self.number if node in ends):
            if stop():
                raise OutOfTimeError
            for node, found in self._paths_to(end).items():
                first = len(self.paths)
                self.paths += found
                measures += found.values()
                self._between[self.number[node], self.number[end]] = slice(first, len(self.paths))
        self._hops = np.array(list(map(len, self.paths)), float)
        lengths, self._km = np.array(measures, float).reshape(-1, 2).T
        self._price = np.maximum(0, lengths - self._per_hop * self._hops)
        noises = ways.noises(duplex).__getitem__
        self._noise = np.array(
            [sum(map(noises, path)) for path in self.paths] if self._by_noise else 0, float
        )
        self._firsts = np.array([part.start for part in self._between.values()], int)
        self._ends = tuple(np.array(list(self._between), int).reshape(-1, 2).T)
        self._steps: dict[tuple[tuple[Format, ...], int], _Steps] = {}

    def _paths_to(self, end: str) -> dict[str, dict[Path, tuple[float, float]]]:
        """From each node, the paths that trade price against km or against noise, with both of the former."""
        found: dict[str, dict[Path, tuple[float, float]]] = {}
        turns, kms = self.valuation.turns(self.duplex), self.ways.kms(self.duplex)
        for amounts, most in self._limits:
            for node, length, amount, path in self._finder.labels(end, amounts, Reach(most, inf), turns):
                if node != end:
                    km = amount if amounts is kms else sum(map(kms.__getitem__, path))
                    found.setdefault(node, {})[path] = length, km
        return found

    def carrier(self, family: Family, rate: int) -> Carrier | None:
        """The cheapest carrier of at least this rate, if any reaches. It may pass a node twice.

        Lengths are compared as floats here, so the caller must test that the legs are within reach.
        """
        if not self.paths:
            return None
        if (steps := self._steps.get((family.formats, rate))) is None:
            steps = self._steps[family.formats, rate] = self._steps_for(family.formats, rate)
        node, target = self.number[family.demand.source], self.number[family.demand.target]
        if target not in steps.onward:
            steps.onward[target] = self._next_stops(steps.value, target)
        legs = []
        while node != target:
            stop = steps.onward[target][node]
            if stop < 0:
                return None
            if (node, stop) not in steps.legs:
                part = self._between[node, stop]
                best = part.start + int(steps.of_path[part].argmin())
                sent_as = family.formats[steps.format_of_path[best]]
                steps.legs[node, stop] = self.ways.leg(self.paths[best], self.duplex, sent_as)
            legs.append(steps.legs[node, stop])
            node = stop
        return tuple(legs)

    def _steps_for(self, formats: tuple[Format, ...], rate: int) -> _Steps:
        values = np.full((len(formats), len(self.paths)), inf)
        for row, each in enumerate(formats):
            if each.rate >= rate:
                once, per_hop, size = self.valuation.charges(each)
                value = once + self.valuation.tariff.per_km * self._km + per_hop * self._hops
                serves = (self._km <= float(each.reach)) & (self._noise <= float(each.noise))
                values[row] = np.where(serves, value + float(size) * self._price, inf)
        of_path = values.min(axis=0)
        value = np.full((len(self.number), len(self.number)), inf)
        value[self._ends] = np.minimum.reduceat(of_path, self._firsts)
        return _Steps(value, of_path, values.argmin(axis=0), {}, {})

    def _next_stops(self, value: NDArray[np.float64], target: int) -> list[int]:
        """By the method of Bellman and Ford, in which each round allows one more regeneration."""
        least = value[:, target].copy()
        stops = np.where(least < inf, target, -1)
        improved = np.flatnonzero(self.sites & (least < inf))
        while len(improved):
            through = value[:, improved] + least[improved]
            better = through.min(axis=1) < least
            better[target] = False
            stops[better] = improved[through[better].argmin(axis=1)]
            least[better] = through[better].min(axis=1)
            improved = np.flatnonzero(self.sites & better)
        return list(stops.tolist())
