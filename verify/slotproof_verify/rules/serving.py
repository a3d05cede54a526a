"""Rules on a demand that may hold several lightpaths at once: together, they serve it all its life."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction

from attrs import evolve

from slotproof_verify.carriers import by_carrier, in_line, joined, stages
from slotproof_verify.model import Demand, Instance
from slotproof_verify.network import Network
from slotproof_verify.periods import Period, witness
from slotproof_verify.plan import Lightpath, Plan
from slotproof_verify.rules import coverage, routing, words
from slotproof_verify.rules.booking import Booking
from slotproof_verify.verdict import Rule, Violation


def is_divided(instance: Instance, demand: Demand | None, lightpaths: Iterable[Lightpath]) -> bool:
    """Whether these rules apply to a demand's lightpaths, in place of those on a single one.

    Of a demand that is not known, it is enough that one of its lightpaths names a mode or a carrier.
    """
    if demand is not None:
        return instance.divides(demand)
    return bool(instance.transceivers or instance.regenerators) or any(map(_names_equipment, lightpaths))


def divided(instance: Instance, demands: Mapping[str, Demand], plan: Plan) -> set[str]:
    """The id of each demand in the plan that `is_divided`."""
    is_equipped = bool(instance.transceivers or instance.regenerators)
    candidates = plan.lightpaths if is_equipped else filter(_names_equipment, plan.lightpaths)
    return {each.demand for each in candidates if is_divided(instance, demands.get(each.demand), [each])}


def _names_equipment(lightpath: Lightpath) -> bool:
    return lightpath.carrier != 0 or lightpath.transceiver is not None


def over_its_life(bookings: Sequence[Booking], network: Network) -> Iterator[Violation]:
    """The stages of one demand's lightpaths tile its lifetime, and in each stage they serve it."""
    first = bookings[0]
    periods = [booking.period for booking in bookings]
    staged = list(stages(periods))
    yield from coverage.lifetime(first.id, first.demand, sorted(when for when, _ in staged), first.dates)
    yield from _no_blink_within_another(bookings)
    for when, positions in staged:
        held = [bookings[position] for position in positions]
        for violation in in_one_stage(held, network):
            during = words.during(when, first.dates) if len(staged) > 1 else ""
            yield evolve(violation, message=violation.message + during, time=witness(when))


def _no_blink_within_another(bookings: Sequence[Booking]) -> Iterator[Violation]:
    """A lightpath that holds no instant does not fall strictly inside the period of another."""
    blinks = sorted({booking.period[0] for booking in bookings if booking.period[0] == booking.period[1]})
    for booking in bookings if blinks else ():
        start, end = booking.period
        following = bisect_right(blinks, start)
        if following < len(blinks) and blinks[following] < end:
            when: Period = (blinks[following], blinks[following])
            what = f"has a lightpath for no time{words.during(when, booking.dates)}, in the midst of another"
            yield evolve(_of_demand(booking, "lifetime", what), time=witness(when))
            return


def in_one_stage(held: Sequence[Booking], network: Network) -> Iterator[Violation]:
    """Lightpaths that one demand holds together form whole carriers, which carry its rate."""
    first = held[0]
    demand = first.demand
    lightpaths = [booking.lightpath for booking in held]
    carriers = by_carrier(lightpaths, range(len(held)))
    lines = []
    for number, positions in carriers.items():
        line = in_line(lightpaths, positions)
        if line is None:
            yield _not_in_line(number, [held[position] for position in positions])
        else:
            lines.append([held[position] for position in line])
            yield from _end_to_end(lines[-1], network)

    if demand is None or len(lines) < len(carriers):
        return
    if network.instance.has_modes_for(demand):
        yield from _rate(lines, demand)
    elif len(carriers) > 1:
        why = "it gives a width" if network.transceivers else "the instance lists no transceivers"
        yield _of_demand(first, "duplicate", f"has {len(carriers):,} carriers, but may have one, since {why}")


def _not_in_line(number: int, carrier: Sequence[Booking]) -> Violation:
    routes = [booking.lightpath.route for booking in carrier]
    (ends, times), *_ = Counter(route[:1] + route[-1:] for route in routes).most_common(1)
    if times > 1:
        what = f"has {times:,} lightpaths from {' to '.join(ends)} in carrier {number}"
        return _of_demand(carrier[0], "duplicate", f"{what}; carriers side by side need a number each")
    listed = words.listed([words.route(route) for route in routes])
    return _of_demand(carrier[0], "route", f"has lightpaths in carrier {number} that do not join: {listed}")


def _end_to_end(line: Sequence[Booking], network: Network) -> Iterator[Violation]:
    """A carrier is regenerated only where that is allowed, and its whole route is one for its demand."""
    first = line[0]
    nodes = joined([booking.lightpath for booking in line]).nodes
    if len(nodes) < 2:
        return  # The rule `route` reports it for the lightpath.
    if len(line) > 1:
        yield from routing.simple(first, nodes)
    if first.demand is None:
        return
    for booking in line[1:]:
        site = booking.lightpath.route[0]
        if site not in network.regenerators:
            yield booking.violation(
                "continuity", f"starts a new lightpath at {site}, which has no regenerator"
            )
    yield from routing.for_demand(line, nodes, first.demand, network)
    if first.demand.restricted:
        yield from routing.within_limits(line, nodes, first.demand, network)


def _rate(carriers: Sequence[Sequence[Booking]], demand: Demand) -> Iterator[Violation]:
    """Each carrier has the least rate of its lightpaths' modes, and these add up to the demand's."""
    rates: list[Fraction] = []
    for carrier in carriers:
        known = [booking.mode.gbps for booking in carrier if booking.mode is not None]
        if len(known) < len(carrier):
            return  # Another rule reports why a lightpath has no mode.
        rates.append(min(known))

    assert demand.gbps is not None
    if sum(rates) < demand.gbps:
        first = carriers[0][0]
        what = f"gets {' + '.join(map(words.decimal, rates))} Gb/s, but needs {words.decimal(demand.gbps)}"
        if len(rates) == 1 and first.lightpath.transceiver is None:
            what += ": no mode that fits its route and its slots carries more, and a lightpath has one mode"
        yield _of_demand(first, "rate", what)


def _of_demand(booking: Booking, rule: Rule, what: str) -> Violation:
    """A violation by a demand as a whole, which no one range of slots shows."""
    return Violation(rule, f"{booking.id} {what}", (booking.id,))
