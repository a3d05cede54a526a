"""The cheapest way to carry a demand under arc weights, over every route that the instance allows.

Weights and lengths are never negative, so no walk beats the best simple path, and walks may be searched.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from heapq import heappop, heappush
from math import lcm

from slotproof_verify.bounds.replay import Steps
from slotproof_verify.model import Demand, Route
from slotproof_verify.network import Network, width_with

Label = tuple[int, int]
"""The weight and the length of a path."""
Hop = tuple[str, int, int]
"""Where an arc leads, with its weight and length."""


class Pricer:
    def __init__(self, network: Network, weights: Sequence[int], steps: Steps) -> None:
        self.network, self.weights, self.steps = network, weights, steps
        # Lengths are counted in this fraction of a km, because integers are far quicker than fractions.
        self.per_km = lcm(*(arc.link.km.denominator for arc in network.arcs if arc.link.km))
        self.furthest = int(max((m.reach_km for m in network.modulations), default=0) * self.per_km)
        self._hops: dict[tuple[bool, bool], list[Hop | None]] = {}
        self._fronts: dict[tuple[str, bool, bool], dict[str, list[Label]]] = {}

    def options(self, demand: Demand) -> Iterator[tuple[int, int]]:
        """(width, weight) pairs, such that every allowed route is at least as wide and heavy as one."""
        adaptive = self.network.is_adaptive(demand)
        if demand.routes is None:
            labels = self._front(demand.source, demand.duplex, adaptive).get(demand.target, [])
        else:
            hops = self._hop_table(demand.duplex, adaptive)
            labels = [label for route in demand.routes for label in self._along(route, hops)]
        self.steps.spend(len(labels) * (1 + 10 * len(self.network.modulations)))
        for weight, length in labels:
            km = Fraction(length, self.per_km) if adaptive else None
            width = width_with(demand, None) if km is None else self.network.width_at(demand, km)
            if width is not None:
                yield width, weight

    def _hop_table(self, duplex: bool, adaptive: bool) -> list[Hop | None]:
        if (duplex, adaptive) not in self._hops:
            table: list[Hop | None] = []
            for number, arc in enumerate(self.network.arcs):
                held = self.network.held(number, duplex)
                length = int(self.network.km([number], duplex) * self.per_km) if adaptive else 0
                table.append((arc.head, sum(self.weights[a] for a in held), length) if held else None)
            self._hops[duplex, adaptive] = table
        return self._hops[duplex, adaptive]

    def _along(self, route: Route, hops: list[Hop | None]) -> list[Label]:
        """The best labels of a listed route, which may leave a choice of parallel links."""
        labels = [(0, 0)]
        for step in route.hops:
            choices = [hop for arc in self.network.matching(*step) if (hop := hops[arc])]
            self.steps.spend(len(labels) * len(choices))
            longer = sorted((weight + w, length + k) for weight, length in labels for _, w, k in choices)
            labels = []
            for label in longer:
                if not labels or label[1] < labels[-1][1]:
                    labels.append(label)
        return labels

    def _front(self, source: str, duplex: bool, adaptive: bool) -> dict[str, list[Label]]:
        """For each node, the labels of paths to it that no other path beats in both weight and length."""
        if (source, duplex, adaptive) not in self._fronts:
            hops = self._hop_table(duplex, adaptive)
            front: dict[str, list[Label]] = {}
            queue = [(0, 0, source)]
            while queue:
                weight, length, node = heappop(queue)
                if length > self.furthest or (node in front and front[node][-1][1] <= length):
                    continue
                front.setdefault(node, []).append((weight, length))
                self.steps.spend(5 * len(self.network.leaving[node]))
                for arc in self.network.leaving[node]:
                    if hop := hops[arc]:
                        heappush(queue, (weight + hop[1], length + hop[2], hop[0]))
            self._fronts[source, duplex, adaptive] = front
        return self._fronts[source, duplex, adaptive]
