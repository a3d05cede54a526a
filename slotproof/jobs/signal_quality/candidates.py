"""The routes and the mode on which each request is likely to pass GNPy's test of its signal.

GNPy gives the noise of each line, and judges each request on its quietest route. The margin that it finds
there is the request's budget: another route is allowed if the sum of its lines' noise leaves enough of that
margin. The budget thus holds all that GNPy counts, such as the transmitter's noise, adding and dropping, its
system margin and the penalties for dispersion.
"""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from itertools import chain
from math import inf
from random import Random

from attrs import define, field, frozen

from slotproof.formats.gnpy import hops
from slotproof.formats.gnpy.hops import Hop
from slotproof.formats.gnpy.requests import Request
from slotproof.formats.gnpy.services import Services
from slotproof.formats.gnpy.topology import Line, Lines, Topology
from slotproof.jobs.gnpy.ranking import Ranking, by_length
from slotproof.judge.gnpy.engine import Outcome
from slotproof.judge.gnpy.simulator import Simulator, is_bidirectional


@frozen
class CandidateParams:
    """How many routes a request is offered.

    Attributes:
        quietest: The routes of least noise.
        detours: The rankings in which each line's noise is scaled at random. Each adds its best route,
            since on a large network the quietest routes differ only in details.
        spread: The largest such factor.
        second_chances: The quietest routes that GNPy is asked about before a mode is given up.
        hopeless_db: A mode that is so much short on the quietest route gets no second chance.
        partner_routes: A request gets a route apart from each of so many of its partner's.
    """

    quietest: int = 12
    detours: int = 24
    spread: float = 20.0
    second_chances: int = 4
    hopeless_db: float = 1.0
    partner_routes: int = 6


PARAMS = CandidateParams()


class NoiseMap:
    """The noise that each line adds to one kind of signal. A line that cannot carry it has none."""

    def __init__(self, noise: Mapping[Line, float], topology: Topology) -> None:
        self._noise, self._topology = noise, topology
        self.quietest = Ranking(noise)

    @cached_property
    def shortest(self) -> Ranking:
        return by_length(self._noise)

    @cached_property
    def shaken(self) -> list[Ranking]:
        """Rankings that each favour other lines."""
        rng = Random(0)
        return [
            Ranking({line: noise * PARAMS.spread ** rng.random() for line, noise in self._noise.items()})
            for _ in range(PARAMS.detours)
        ]

    def along(self, lines: Lines, *, both_ways: bool) -> float:
        """The sum over a route, or over its way back if that counts too and is noisier."""
        ways = [lines, map(self._topology.back, lines)] if both_ways else [lines]
        return max(sum(self._noise.get(line, inf) if line else inf for line in way) for way in ways)


@define(eq=False)
class Candidates:
    """What is known of the routes of requests that have one signal and the same hops.

    Attributes:
        requests: The requests.
        mode: The mode that they name, or the one chosen. If GNPy refuses all, it is the last one tried.
        noise: The lines' noise for their kind of signal. None if they are held to one route.
        tried: What GNPy made of each route that it was asked about, in that mode.
        untried: The other routes that were found for them.
    """

    requests: Sequence[Request]
    mode: str | None = None
    noise: NoiseMap | None = None
    tried: dict[Lines, Outcome] = field(factory=dict)
    untried: list[Lines] = field(factory=list)

    @property
    def confirmed(self) -> list[Lines]:
        """The routes on which GNPy passes the signal."""
        return [lines for lines, outcome in self.tried.items() if not outcome.refusal]

    @property
    def strict(self) -> list[Hop]:
        """The longest list of STRICT hops among the requests."""
        return max((request.strict for request in self.requests), key=len)

    def allowed(self, margin_db: float) -> list[Lines]:
        """The confirmed routes, and those that are estimated to have this margin to spare."""
        budget = self.budget(margin_db)
        likely = [lines for lines in self.untried if lines not in self.tried and self._along(lines) <= budget]
        return [*self.confirmed, *likely]

    def budget(self, margin_db: float) -> float:
        """The most that a route's noise may add up to, by the least hopeful of GNPy's answers so far."""
        budgets = []
        for lines, outcome in self.tried.items():
            noise = self._along(lines)
            if outcome.margin_db is None or not outcome.line_noise:
                continue
            if outcome.margin_db == -inf:
                # Past the end of a table of penalties, all that is known is that this was too far.
                budgets.append(noise * 10 ** (-max(margin_db, PARAMS.hopeless_db) / 10))
                continue
            borne = (outcome.line_noise + outcome.end_noise) * 10 ** ((outcome.margin_db - margin_db) / 10)
            budgets.append((borne - outcome.end_noise) * noise / outcome.line_noise)
        return min(budgets, default=0.0)

    def add(self, routes: Iterator[Lines] | Sequence[Lines]) -> None:
        """Take those of the routes that keep to the STRICT hops of all the requests."""
        self.untried = list(dict.fromkeys([*self.untried, *filter(self.keeps_hops, routes)]))

    def keeps_hops(self, lines: Lines) -> bool:
        """Whether a route joins the requests' ends, and passes their STRICT hops."""
        nodes = [lines[0].tail, *(line.head for line in lines)]
        joins = (nodes[0], nodes[-1]) == (self.requests[0].source, self.requests[0].target)
        is_simple = len(set(nodes)) == len(nodes)
        return joins and is_simple and not any(hops.missed(each.strict, lines) for each in self.requests)

    def _along(self, lines: Lines) -> float:
        return (
            inf if self.noise is None else self.noise.along(lines, both_ways=is_bidirectional(self.requests))
        )


class Survey:
    """Finds the candidates of requests, with GNPy's help."""

    def __init__(self, services: Services, gnpy: Simulator, margin_db: float) -> None:
        self._services, self._gnpy, self._margin_db = services, gnpy, margin_db
        self._maps: dict[object, NoiseMap] = {}

    def candidates(
        self, requests: Sequence[Request], old: Lines | None, old_mode: str | None, *, keep_route: bool
    ) -> Candidates:
        """Take the first mode that GNPy passes on some route, and find the routes that suit it.

        Args:
            requests: They have one signal, and share a mode.
            old: Their route in the plan to start from, which GNPy is always asked about.
            old_mode: Their mode in that plan. It stays if GNPy passes it on that route.
            keep_route: Whether they may take no other route than the old one.
        """
        found = Candidates(requests)
        old = old if old and found.keeps_hops(old) else None
        modes = self._services.modes_for(requests)
        if old and old_mode in modes and not self._gnpy.outcome(requests, old_mode, old).refusal:
            modes = [old_mode]
        for mode in modes:
            found = Candidates(requests, mode, None if old and keep_route else self._map(requests[0], mode))
            if old:
                self.ask(found, old)
            self._try_the_best(found)
            if found.confirmed:
                found.add(self._likely_routes(found))
                break
        return found

    def ask(self, candidates: Candidates, lines: Lines) -> Outcome:
        """Have GNPy judge one route, and remember its answer."""
        assert candidates.mode is not None
        if lines not in candidates.tried:
            candidates.tried[lines] = self._gnpy.outcome(candidates.requests, candidates.mode, lines)
        return candidates.tried[lines]

    def keep_apart(self, one: Candidates, other: Candidates) -> None:
        """Give two requests that must be disjoint routes that avoid each other's."""
        topology = self._services.topology
        for own, partner in ((one, other), (other, one)):
            for lines in partner.allowed(0)[: PARAMS.partner_routes] if own.noise else ():
                assert own.noise is not None
                own.add(own.noise.quietest.best(own.requests[0], own.strict, avoided=topology.booked(lines)))

    def _map(self, request: Request, mode: str) -> NoiseMap:
        """One signal stands for all in the same band, since each budget is set by the request's own."""
        topology = self._services.topology
        band = topology.equipment.tuning_of(request.transceiver)
        if band not in self._maps:
            lines = [line for line in topology.owner if topology.back(line)]
            noise = {line: self._gnpy.line_noise(request, mode, line) for line in lines}
            self._maps[band] = NoiseMap({line: n for line, n in noise.items() if n is not None}, topology)
        return self._maps[band]

    def _try_the_best(self, found: Candidates) -> None:
        """The quietest route sets the budget. GNPy's own is tried too, unless the budget settles it."""
        if found.noise is None:
            return
        request, quietest = found.requests[0], found.noise.quietest
        for lines in filter(found.keeps_hops, quietest.best(request, found.strict, PARAMS.second_chances)):
            outcome = self.ask(found, lines)
            if not outcome.refusal or -inf < (outcome.margin_db or 0) < -PARAMS.hopeless_db:
                break
        own = found.noise.shortest.preferred(request)
        if own is not None and found.keeps_hops(own):
            found.add([own])
            is_near = own in found.allowed(-PARAMS.hopeless_db) or not found.confirmed
            if is_near and own not in found.allowed(self._margin_db):
                self.ask(found, own)

    def _likely_routes(self, found: Candidates) -> Iterator[Lines]:
        if found.noise is None:
            return iter(())
        request, budget = found.requests[0], found.budget(0)
        quietest = found.noise.quietest
        return chain(
            quietest.best(request, found.strict, PARAMS.quietest, heaviest=budget if budget < inf else None),
            quietest.best(request, request.hops),
            *(ranking.best(request, found.strict) for ranking in found.noise.shaken),
        )
