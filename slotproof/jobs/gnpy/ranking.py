"""The best routes of GNPy's requests, by any weight that adds up along lines."""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction

from slotproof.formats.common.shortest_routes import RouteRanking
from slotproof.formats.gnpy import hops
from slotproof.formats.gnpy.hops import Hop
from slotproof.formats.gnpy.requests import Request
from slotproof.formats.gnpy.topology import Line, Lines
from slotproof_verify.model import Demand, Instance, Link
from slotproof_verify.network import Network

_STEPS = 10**6
"""Weights are rounded to so many steps of the largest, since the ranking works in whole numbers."""


class Ranking:
    """Routes over the lines that have a weight."""

    def __init__(self, weights: Mapping[Line, float]) -> None:
        self._lines = {f"line {line.name}": line for line in weights}
        self._scale = _STEPS / (max(weights.values(), default=0) or 1)
        links = [
            Link(line.tail, line.head, id=name, km=round(weights[line] * self._scale), one_way=True)
            for name, line in self._lines.items()
        ]
        self._network = Network(Instance(links, ()))
        self._ranking = RouteRanking(self._network)

    def best(
        self,
        request: Request,
        passed: Sequence[Hop],
        most: int = 1,
        *,
        heaviest: float | None = None,
        avoided: Iterable[Line] = (),
    ) -> list[Lines]:
        """The lightest routes between a request's ends that pass these hops, the lightest first."""
        via = [place if isinstance(place, str) else f"line {place.name}" for place in hops.places(passed)]
        ends = (request.source, request.target)
        if any(name not in self._lines and name not in self._network.leaving for name in (*ends, *via)):
            return []
        demand = Demand(
            request.id,
            *ends,
            width=1,
            via=via,
            avoid=[f"line {line.name}" for line in avoided],
            max_km=None if heaviest is None else Fraction(max(round(heaviest * self._scale), 0)),
        )
        arcs = self._network.arcs
        return [
            tuple(self._lines[arcs[arc].link.id or ""] for arc in path)
            for path in self._ranking.shortest(demand, most)
        ]

    def preferred(self, request: Request) -> Lines | None:
        """As GNPy routes a request alone: the lightest route that passes all its hops, or the STRICT ones."""
        return next(iter(self.best(request, request.hops) or self.best(request, request.strict)), None)


def by_length(lines: Iterable[Line]) -> Ranking:
    """The ranking by which GNPy itself chooses routes."""
    return Ranking({line: float(line.km) for line in lines})
