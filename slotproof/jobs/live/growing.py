"""Demands whose rate has outgrown their carriers. Those stay up, and further ones are added beside them."""

from fractions import Fraction

from attrs import evolve

from slotproof.jobs.searching import SearchOptions, plan_around
from slotproof.judge.verdicts import plain_verdict
from slotproof_verify.live.old_plan import Lightpaths, OldPlan, by_demand
from slotproof_verify.model import Demand, Instance
from slotproof_verify.plan import Plan


def with_carriers_added(
    instance: Instance, old: OldPlan, kept: Lightpaths, options: SearchOptions
) -> Lightpaths:
    """The `kept` lightpaths, and the old and new carriers of each outgrown demand that finds room.

    The solvers see such a demand as two: what its old carriers carry, which is kept, and the rest.
    """
    rates = _rates_of_outgrown(instance, old, kept)
    if not rates:
        return kept
    # No demand's id is so long, so these are all new.
    padding = "+" * max(len(demand.id) for demand in instance.demands)
    rest_of = {label: label + padding for label in rates}
    demands = [_with_rate(demand, rates.get(demand.id)) for demand in instance.demands]
    for label, rate in rates.items():
        whole = old.state.demands[label]
        demands.append(evolve(whole, id=rest_of[label], gbps=(whole.gbps or 0) - rate))

    staying = kept | {label: old.lightpaths[label] for label in rates}
    waiting = [demand.id for demand in instance.demands if demand.id not in staying]
    in_place = Plan([lightpath for own in staying.values() for lightpath in own], waiting)
    added = by_demand(plan_around(evolve(instance, demands=demands), in_place, options).lightpaths)

    grown = dict(kept)
    for label, rest in rest_of.items():
        if rest in added:
            first = max(each.carrier for each in staying[label]) + 1
            new = [evolve(each, demand=label, carrier=first + each.carrier) for each in added[rest]]
            grown[label] = (*staying[label], *new)
    return grown


def _rates_of_outgrown(instance: Instance, old: OldPlan, kept: Lightpaths) -> dict[str, Fraction]:
    """What the old carriers carry, for each demand whose only fault is that this is too little.

    A demand that must be disjoint from another is left out, as the rest would have to be so too.
    """
    rates = {}
    for label, cause in old.causes.items():
        bookings = old.bookings.get(label, [])
        is_plain = label not in old.state.separations and len({each.period for each in bookings}) == 1
        if cause.rule == "rate" and is_plain and all(each.lightpath.transceiver for each in bookings):
            carriers: dict[int, list[Fraction]] = {}
            for booking in bookings:
                assert booking.mode is not None
                carriers.setdefault(booking.lightpath.carrier, []).append(booking.mode.gbps)
            rates[label] = sum(map(min, carriers.values()), Fraction())
    if not rates:
        return rates

    at_old_rates = evolve(
        instance, demands=[_with_rate(each, rates.get(each.id)) for each in instance.demands]
    )
    staying = [*kept.values(), *(old.lightpaths[label] for label in rates)]
    violations = plain_verdict(at_old_rates, Plan([each for own in staying for each in own])).violations
    faulty = {label for found in violations if found.rule != "missing" for label in found.demands}
    return {label: rate for label, rate in rates.items() if label not in faulty}


def _with_rate(demand: Demand, gbps: Fraction | None) -> Demand:
    return demand if gbps is None else evolve(demand, gbps=gbps)
