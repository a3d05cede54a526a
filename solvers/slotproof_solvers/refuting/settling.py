"""The best plan for a small instance, under any objective, and the certificate that the checker enumerates.

The search settles each demand for its whole life. A certificate must also hold for plans that move demands,
so it speaks of one instant, or adds up groups of demands at different instants. With lifetimes, it can
therefore stay below the best plan that moves none.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import combinations
from math import ceil, lcm

from attrs import define

from slotproof_solvers.job import Budget
from slotproof_solvers.refuting.joint import Goal, JointSearch, Solution, crowds
from slotproof_solvers.refuting.params import PROOFS, SETTLING
from slotproof_solvers.refuting.work import OutOfWorkError, Work
from slotproof_verify.certificates import Enumeration, MostCarried, Prices, Subtotal
from slotproof_verify.model import Demand, Instance
from slotproof_verify.modes import FREE, Tariff
from slotproof_verify.network import Network, width_with
from slotproof_verify.periods import Time
from slotproof_verify.plan import Lightpath, Plan

TRAFFIC = "traffic"
"""The objective of carrying the most. Its value is the traffic that is blocked."""
ANY_PLAN = Goal(FREE, {})


@define
class Settlement:
    """What `settle` found. Neither the plan nor a certificate has been before the checker.

    Attributes:
        plan: The best plan, if it is better than the known value.
        certificate: The bound on the objective. If that is not `blocked` or `TRAFFIC`, and no plan carries
            every demand, it is an `Enumeration` that shows so.
        finished: Whether the search was complete, so that more effort would find nothing more.
    """

    plan: Plan | None = None
    certificate: Enumeration | Prices | MostCarried | None = None
    finished: bool = False


def settle(
    instance: Instance, objective: str, known: Fraction | int | None, budget: Budget, effort: float
) -> Settlement:
    """Try every way to carry a few demands, for about `effort` tenths of a second at most.

    Args:
        instance: The instance. With more than `SETTLING.most_demands`, nothing is tried.
        objective: "span", "cost", "km", "slot-hops", "blocked" or `TRAFFIC`.
        known: Its value in the best valid plan so far, or None if there is none.
        budget: The time, which also ends the work.
        effort: The allowance of work.
    """
    if not 0 < len(instance.demands) <= SETTLING.most_demands:
        return Settlement(finished=True)
    settler = _Settler(instance, objective, Work(effort * PROOFS.work_per_effort, budget))
    with suppress(OutOfWorkError):
        if objective == "span":
            settler.least_span(None if known is None else int(known))
        else:
            settler.least_sum(None if known is None else ceil(known * settler.scale))
        settler.found.finished = True
    return settler.found


class _Settler:
    """One run of `settle`.

    Attributes:
        scale: What makes the objective's values whole.
        found: The best so far, which outlasts the end of the work.
    """

    def __init__(self, instance: Instance, objective: str, work: Work) -> None:
        self._instance = instance
        self._network = Network(instance)
        self._objective = objective
        self._work = work
        self.scale, self._goal = _goal_for(objective, instance)
        ceilings = [instance.capacity, instance.bands[-1].end if instance.bands else None]
        self._ceiling = min((each for each in ceilings if each is not None), default=None)
        self._excesses: dict[tuple[tuple[str, ...], Time, int], int] = {}
        self._floors: dict[str, int] = {}
        self.found = Settlement()

    def least_span(self, known: int | None) -> None:
        """Lower the span until nothing fits, and then find the instant that needs most."""
        demands = self._instance.demands
        search = self._search(demands, None)
        while solution := next(search.better(self._ceiling if known is None else known - 1, None), None):
            self.found.plan = self._plan(solution)
            known = _span(solution)
        top = self._ceiling if known is None else known - 1
        if self._certify_no_room(top) or top is None:
            return
        for lower in range(top - 1, max(top - SETTLING.most_spans_below, 0), -1):
            if self._certify_no_room(lower):
                return

    def least_sum(self, known: int | None) -> None:
        """Find the least value, and then the groups of demands whose subtotals add up to most."""
        demands = self._instance.demands
        search = self._search(demands, None)
        if known is None and not self._goal.losses:
            # With no tariff there are far fewer ways to list.
            first = next(
                JointSearch(self._network, demands, ANY_PLAN, self._work).better(self._ceiling, None), None
            )
            if first is None:
                self._certify_no_room(self._ceiling)
                return
            self.found.plan = self._plan(first)
            known = self._value_of(first)
        self._floors = {demand.id: floor or 0 for demand, floor in zip(demands, search.floors(), strict=True)}
        known = sum(self._goal.losses.values()) + 1 if known is None else known
        for solution in self._improving(search, sum(self._floors.values()), known):
            self.found.plan = self._plan(solution)
            known = solution.value
        wanted = known - sum(self._floors.values())
        instants = self._instants(demands)
        if len(instants) == 1 and self._is_alike_at(instants[0]):
            self._excesses[_ids(demands), instants[0], wanted] = wanted
        best = -1
        for groups in self._groupings(wanted):
            if (excess := sum(own for _, _, own in groups)) > best:
                best = excess
                self.found.certificate = self._with_subtotals(groups)
            if best >= wanted:
                return
        if self._goal.losses:
            self._certify_by_conflicts(sum(self._floors.values()) + best, known)

    def _improving(self, search: JointSearch, floor: int, known: int) -> Iterator[Solution]:
        """Ever better solutions below a known value. Low limits leave few ways, so they come first."""
        limits = {floor + (known - 1 - floor) // share for share in SETTLING.shares_of_the_gap}
        for limit in [known - 1] if self._goal.losses else sorted(limits):
            solutions = search.better(self._ceiling, limit)
            if first := next(solutions, None):
                yield first
                yield from solutions
                return

    def _value_of(self, solution: Solution) -> int:
        """By the objective, whatever the solution was found by."""
        return sum(
            self._goal.tariff.value(mode, self._network.km(arcs, demand.duplex), len(arcs))
            for demand, way in zip(self._instance.demands, solution.ways, strict=True)
            for arcs, mode in way.stretches
        )

    def _search(self, demands: Sequence[Demand], instant: Time | None) -> JointSearch:
        return JointSearch(self._network, demands, self._goal, self._work, instant)

    def _instants(self, demands: Sequence[Demand]) -> list[Time]:
        return [time for _, time in crowds(demands, [demand.lifetime[0] for demand in demands])]

    def _is_alike_at(self, instant: Time) -> bool:
        """Whether all demands are alive, so that a search at this instant is the one for whole lives."""
        return all(each.lifetime[0] <= instant < each.lifetime[1] for each in self._instance.demands)

    def _certify_no_room(self, top: int | None) -> bool:
        """Given a top too low for the demands' whole lives, look for one instant that shows so."""
        demands = self._instance.demands
        for instant in self._instants(demands):
            search = JointSearch(self._network, demands, ANY_PLAN, self._work, instant)
            if self._is_alike_at(instant) or not any(search.better(top, None)):
                bound = (top or 0) + 1
                self.found.certificate = Enumeration(bound, _ids(demands), span=top, at=_stated(instant))
                return True
        return False

    # Subtotals. The *excess* of some demands is their least value together, less the floor of each.

    def _groupings(self, wanted: int) -> Iterator[list[tuple[list[Demand], Time, int]]]:
        """Lists of groups with no demand in common, each group with its instant and its excess."""
        demands = list(self._instance.demands)
        if not wanted:
            yield []
        instants = self._instants(demands)
        for instant in instants:
            yield [(demands, instant, self._excess(demands, instant, wanted))]
        for first in range(len(instants)):
            for order in (demands, demands[::-1]):
                groups, left = [], order
                for instant in [*instants[first:], *instants[:first]]:
                    if left and (excess := self._excess(left, instant, wanted)):
                        group = self._fewest_with(excess, left, instant)
                        groups.append((group, instant, excess))
                        left = [demand for demand in left if demand not in group]
                yield groups

    def _certify_by_conflicts(self, proved: int, known: int) -> None:
        """Groups that cannot all be carried at some instant may overlap, so they can prove more than sums do.

        Take the cheapest demands to block that include one of each such conflict, and look for a new one
        among the rest.
        """
        losses = self._goal.losses
        routable = [demand for demand in self._instance.demands if not self._floors[demand.id]]
        choices = [
            set(some) for size in range(len(routable) + 1) for some in combinations(_ids(routable), size)
        ]
        choices.sort(key=lambda blocked: sum(losses[label] for label in blocked))
        conflicts = [
            Subtotal([label], Fraction(floor, self.scale)) for label, floor in self._floors.items() if floor
        ]
        while (lost := sum(self._floors.values()) + sum(losses[label] for label in choices[0])) < known:
            carried = [demand for demand in routable if demand.id not in choices[0]]
            crowded = (time for time in self._instants(carried) if self._excess(carried, time, 1))
            if (instant := next(crowded, None)) is None:
                break
            conflict = _ids(self._fewest_with(1, carried, instant))
            conflicts.append(
                Subtotal(
                    conflict,
                    Fraction(min(map(losses.__getitem__, conflict)), self.scale),
                    at=_stated(instant),
                )
            )
            choices = [blocked for blocked in choices if not blocked.isdisjoint(conflict)]
        if lost > proved:
            self.found.certificate = self._claim(lost, conflicts)

    def _fewest_with(self, excess: int, demands: list[Demand], instant: Time) -> list[Demand]:
        """Leave out one demand after another, as long as the rest keep the excess."""
        for demand in demands.copy():
            rest = [other for other in demands if other is not demand]
            if rest and self._excess(rest, instant, excess) == excess:
                demands = rest
        return demands

    def _excess(self, demands: list[Demand], instant: Time, at_most: int) -> int:
        """The excess, or `at_most` if that is less."""
        key = (_ids(demands), instant, at_most)
        if key not in self._excesses:
            floors = sum(self._floors[demand.id] for demand in demands)
            solutions = self._improving(self._search(demands, instant), floors, floors + at_most)
            self._excesses[key] = min((each.value - floors for each in solutions), default=at_most)
        return self._excesses[key]

    def _with_subtotals(self, groups: list[tuple[list[Demand], Time, int]]) -> Prices | MostCarried:
        subtotals = []
        for demands, instant, excess in groups:
            at_least = Fraction(excess + sum(self._floors[demand.id] for demand in demands), self.scale)
            subtotals.append(Subtotal(_ids(demands), at_least, at=_stated(instant)))
        # Any other demand counts its cheapest walk, which may double back to a waypoint or a regenerator.
        grouped = {member for subtotal in subtotals for member in subtotal.demands}
        for demand in self._instance.demands:
            floor = self._floors[demand.id]
            if floor and demand.id not in grouped and (demand.via or self._instance.regenerators):
                subtotals.append(Subtotal([demand.id], Fraction(floor, self.scale)))
        return self._claim(sum(self._floors.values()) + sum(excess for _, _, excess in groups), subtotals)

    def _claim(self, value: int, subtotals: list[Subtotal]) -> Prices | MostCarried:
        bound = Fraction(value, self.scale)
        if self._objective == TRAFFIC:
            offered = Fraction(sum(self._goal.losses.values()), self.scale)
            return MostCarried(offered - bound, (), subtotals=subtotals)
        return Prices(self._objective, bound, subtotals=subtotals)

    # Plans.

    def _plan(self, solution: Solution) -> Plan:
        network = self._network
        places = iter(solution.places)
        lightpaths, blocked = [], []
        for demand, way in zip(self._instance.demands, solution.ways, strict=True):
            if not way.carriers:
                blocked.append(demand.id)
            for number, carrier in enumerate(way.carriers):
                for stretch in carrier.stretches:
                    start, cores = next(places)
                    arcs = [network.arcs[arc] for arc in stretch.arcs]
                    has_parallel = any(len(network.between[arc.tail, arc.head]) > 1 for arc in arcs)
                    core = cores[0] if len(set(cores)) == 1 else cores
                    lightpath = Lightpath(
                        demand.id,
                        (arcs[0].tail, *(arc.head for arc in arcs)),
                        start,
                        stretch.mode.width,
                        links=[arc.link.id for arc in arcs] if has_parallel else None,
                        duplex=demand.duplex,
                        core=core if max(network.cores) > 1 else None,
                        transceiver=stretch.mode.name,
                        carrier=number,
                    )
                    lightpaths.append(lightpath)
        return Plan(lightpaths, blocked)


def _goal_for(objective: str, instance: Instance) -> tuple[int, Goal]:
    """A scale that makes all of the objective's values whole, and the objective at that scale."""
    if objective == "cost":
        scale = lcm(*(mode.cost.denominator for mode in instance.transceivers))
        return scale, Goal(Tariff(per_cost=scale), {})
    if objective == "km":
        scale = lcm(*(link.km.denominator for link in instance.links if link.km))
        return scale, Goal(Tariff(per_km=scale), {})
    if objective == "slot-hops":
        return 1, Goal(Tariff(per_slot_hop=1), {})
    if objective == "blocked":
        return 1, Goal(FREE, {demand.id: 1 for demand in instance.demands})
    if objective == TRAFFIC:
        rates = {demand.id: demand.gbps for demand in instance.demands if demand.gbps is not None}
        if len(rates) < len(instance.demands):
            return 1, Goal(FREE, {demand.id: width_with(demand, None) for demand in instance.demands})
        scale = lcm(*(rate.denominator for rate in rates.values()))
        return scale, Goal(FREE, {label: int(rate * scale) for label, rate in rates.items()})
    return 1, ANY_PLAN


def _span(solution: Solution) -> int:
    stretches = [stretch for way in solution.ways for stretch in way.stretches]
    return max(place.start + each.mode.width for each, place in zip(stretches, solution.places, strict=True))


def _ids(demands: Sequence[Demand]) -> tuple[str, ...]:
    return tuple(demand.id for demand in demands)


def _stated(instant: Time) -> Fraction | None:
    """As a certificate gives it: None for the time before any arrival."""
    return instant if isinstance(instant, Fraction) else None
