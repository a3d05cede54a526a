"""A limit that the model does not hold casts no doubt on a plan that is seen to be within it.

Each test here errs towards "not within", which only leaves the doubt standing.
"""

from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from math import ceil
from typing import TypeVar

from attrs import evolve

from slotproof.formats.common import stretches
from slotproof.formats.common.reading import reading_of
from slotproof_verify import checker
from slotproof_verify.model import Demand, Instance
from slotproof_verify.network import PAPER_GBPS_PER_SLOT, Network
from slotproof_verify.plan import Lightpath, Plan
from slotproof_verify.rules.booking import book
from slotproof_verify.scope import implied
from slotproof_verify.unmodelled import Limit, Measure, Subject, Unmodelled

T = TypeVar("T", Instance, Plan)


def kept_limits(instance: Instance | None, plan: Plan) -> set[Unmodelled]:
    """The unmodelled fields of an instance and a plan that are limits, and that the plan is within."""
    fields = [*(instance.unmodelled if instance else ()), *plan.unmodelled]
    usage = _Usage(instance, plan)
    broken = {field for field in fields if field.limit is None or not usage.is_within(field.limit)}
    return {*fields} - broken


def without(value: T, fields: set[Unmodelled]) -> T:
    """An instance or a plan without these unmodelled fields."""
    if fields.isdisjoint(value.unmodelled):
        return value
    return evolve(value, unmodelled=[field for field in value.unmodelled if field not in fields])


class _Usage:
    """What a plan uses. Without an instance, it is measured on the loosest one that it implies."""

    def __init__(self, instance: Instance | None, plan: Plan) -> None:
        self._given = instance, plan

    @cached_property
    def _pair(self) -> tuple[Instance, Plan]:
        instance, plan = self._given
        if instance is None:
            instance, plan = implied(plan)
        return evolve(instance, unmodelled=()), Plan(plan.lightpaths, plan.blocked)

    @cached_property
    def _network(self) -> Network:
        return Network(self._pair[0])

    @cached_property
    def _demands(self) -> dict[str, Demand]:
        return {demand.id: demand for demand in self._pair[0].demands}

    def is_within(self, limit: Limit) -> bool:
        if limit.measure == "guard":
            return self._keeps_guard(max(map(_number, limit.values.values()), default=Fraction(0)))
        if limit.measure == "gbps":
            return self._keeps_rates(limit)
        allowed = [value for value in limit.values.values() if isinstance(value, frozenset)]
        one_suits_all = bool(allowed and frozenset.intersection(*allowed))
        return all(
            self._keeps(path, limit.measure, limit.values[subject], one_suits_all)
            for path in self._pair[1].lightpaths
            for subject in (path.demand, *_links_of(path))
            if subject in limit.values
        )

    def _keeps(
        self, path: Lightpath, measure: Measure, value: Fraction | frozenset[str], one_suits_all: bool
    ) -> bool:
        """Lightpaths that name no band are all in one, which is within the limit if some band suits all."""
        instance = self._pair[0]
        if isinstance(value, frozenset):
            name = path.band if measure == "band" else path.modulation
            if measure == "modulation" and instance.transceivers:
                name = path.transceiver or name
            if name is not None:
                return Limit.spelling(name) in value
            if measure == "band":
                return one_suits_all and not instance.bands
            # A format matters only to a demand that is given as a rate.
            demand = self._demands.get(path.demand)
            return demand is not None and demand.width is not None
        if measure == "hops":
            return sum(len(part.route) - 1 for part in self._carrier_of(path)) <= value
        if measure == "core":
            return path.core == value or (path.core is None and value == 0)
        if measure == "km":
            return self._is_no_longer(self._carrier_of(path), value)
        if (extent := book(path, self._demands.get(path.demand), self._network).extent) is None:
            return False
        first, end = extent
        if measure == "lowest slot":
            return first >= value
        if measure == "highest slot":
            return end - 1 <= value
        return first == value if measure == "first slot" else end <= value

    @cached_property
    def _regenerated(self) -> dict[str, list[Lightpath]]:
        """The lightpaths of each demand that has several in line."""
        own = stretches.by_demand(self._pair[1].lightpaths)
        return {label: paths for label, paths in own.items() if len(paths) > 1 and stretches.joints(paths)}

    def _carrier_of(self, path: Lightpath) -> list[Lightpath]:
        """The stretches of a lightpath's carrier. A limit on a route holds for them together."""
        return [part for part in self._regenerated.get(path.demand, [path]) if part.carrier == path.carrier]

    def _is_no_longer(self, paths: list[Lightpath], km: Fraction) -> bool:
        """Whether a route is within a length, whichever of any parallel links it takes."""
        total = Fraction(0)
        for hop in (hop for path in paths for hop in pairwise(path.route)):
            lengths = [self._network.arcs[arc].link.km for arc in self._network.between.get(hop, ())]
            if not lengths or None in lengths:
                return False
            total += max(length or 0 for length in lengths)
        return total <= km

    def _keeps_guard(self, slots: Fraction) -> bool:
        """Whether all lightpaths keep the widest guard band that any row asks for."""
        instance, plan = self._pair
        verdict = checker.check(evolve(instance, guard=max(ceil(slots), 0)), plan, allow_blocked=True)
        return all(violation.rule != "guard" for violation in verdict.violations)

    def _keeps_rates(self, limit: Limit) -> bool:
        """Whether each link could carry all its lightpaths at once, in both directions together."""
        carried: dict[Subject, Fraction] = {}
        stated = reading_of(self._given[1]).stated.rates
        for path in self._pair[1].lightpaths:
            demand = self._demands.get(path.demand)
            rate = (demand and demand.gbps) or stated.get(path.demand)
            rate = rate or self._rate_of_slots(path)
            for link in limit.values.keys() & _links_of(path):
                both_ways = path.duplex or bool(demand and demand.duplex)
                carried[link] = carried.get(link, 0) + rate * (2 if both_ways else 1)
        return all(total <= _number(limit.values[link]) for link, total in carried.items())

    def _rate_of_slots(self, path: Lightpath) -> Fraction:
        """The most that a lightpath's slots carry, for one whose rate nothing gives."""
        first, end = book(path, self._demands.get(path.demand), self._network).extent or (0, 0)
        instance = self._pair[0]
        rates = [modulation.gbps_per_slot for modulation in instance.modulations]
        rates += [mode.gbps / mode.slots for mode in instance.transceivers]
        return (end - first) * max(rates, default=Fraction(PAPER_GBPS_PER_SLOT))


def _links_of(path: Lightpath) -> list[Subject]:
    """The ends of each link on a route, in both orders."""
    return [ends for tail, head in pairwise(path.route) for ends in ((tail, head), (head, tail))]


def _number(value: Fraction | frozenset[str]) -> Fraction:
    assert isinstance(value, Fraction)
    return value
