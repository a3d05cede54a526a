"""Rules on where a lightpath runs: route, reach, signal."""

from collections import Counter
from collections.abc import Iterator, Sequence

from slotproof_verify.model import Demand, Route
from slotproof_verify.network import NO_KM, Network
from slotproof_verify.rules import words
from slotproof_verify.rules.booking import Booking
from slotproof_verify.verdict import Violation


def route(booking: Booking, network: Network, *, divided: bool = False) -> Iterator[Violation]:
    """The route is a simple path of the network and, unless its demand is `divided`, one for that demand."""
    nodes = booking.lightpath.route
    link_ids = booking.lightpath.links
    demand = booking.demand
    hops = len(nodes) - 1
    if hops < 1:
        yield booking.violation("route", "has a route of fewer than two nodes")
        return

    if demand is not None and not divided:
        yield from for_demand((booking,), nodes, demand, network)
    if len(set(nodes)) != len(nodes):
        yield from simple(booking, nodes)
    if link_ids is not None and len(link_ids) != hops:
        named = words.count(len(link_ids), "link")
        yield booking.violation("route", f"names {named} for {words.count(hops, 'hop')}")
    if booking.duplex or None in booking.arcs:
        yield from _faulty_hops(booking, network)
    if demand is not None and demand.restricted and not divided:
        yield from within_limits((booking,), nodes, demand, network)


def simple(booking: Booking, nodes: Sequence[str]) -> Iterator[Violation]:
    """No node comes twice on a lightpath's route, or on that of the carrier that it begins."""
    if revisited := [node for node, visits in Counter(nodes).items() if visits > 1]:
        yield booking.violation("route", f"visits {words.listed(revisited)} more than once")


def for_demand(
    line: Sequence[Booking], nodes: tuple[str, ...], demand: Demand, network: Network
) -> Iterator[Violation]:
    """A carrier runs between its demand's ends, on one of its routes if it lists any.

    Args:
        line: The carrier's lightpaths, in order. Most have just one.
        nodes: Its nodes, from end to end.
        demand: Its demand.
        network: The instance's network.
    """
    if nodes[0] != demand.source or nodes[-1] != demand.target:
        wanted = f"the demand is from {demand.source} to {demand.target}"
        yield line[0].violation("route", f"runs from {nodes[0]} to {nodes[-1]}, but {wanted}")
    elif demand.routes is not None and not _follows_one(demand.routes, line, nodes, network):
        yield line[0].violation(
            "route", f"takes {words.route(nodes)}, which is not one of its allowed routes"
        )


def _follows_one(
    routes: tuple[Route, ...], line: Sequence[Booking], nodes: tuple[str, ...], network: Network
) -> bool:
    """Whether the carrier takes one of these routes. A hop with no single arc is reported elsewhere."""
    for allowed in routes:
        if allowed.nodes != nodes:
            continue
        if allowed.links is None:
            return True
        hops = zip(allowed.links, [arc for booking in line for arc in booking.arcs], strict=True)
        if all(wanted is None or arc is None or network.arcs[arc].link.id == wanted for wanted, arc in hops):
            return True
    return False


def _faulty_hops(booking: Booking, network: Network) -> Iterator[Violation]:
    """Each hop names exactly one arc, which has a way back if the lightpath is duplex."""
    nodes = booking.lightpath.route
    for number, arcs in enumerate(network.choices(nodes, booking.lightpath.links)):
        tail = nodes[number]
        head = nodes[number + 1]
        if not arcs:
            fault = "no link of that id does" if (tail, head) in network.between else "no link does"
        elif len(arcs) > 1:
            fault = f"{len(arcs)} parallel links do, and its `links` does not say which"
        elif network.held(arcs[0], booking.duplex):
            continue
        elif (head, tail) in network.between:
            fault = "it is duplex, and it is not known which link is the way back of that one-way link"
            fault += " (list each pair of opposite fibres as one link, with an id and without one_way)"
        else:
            fault = "it is duplex, and that one-way link has no way back"
        yield booking.violation("route", f"runs from {tail} to {head}, but {fault}", hop=(tail, head))


def within_limits(
    line: Sequence[Booking], nodes: tuple[str, ...], demand: Demand, network: Network
) -> Iterator[Violation]:
    """The carrier obeys the demand's `via`, `avoid` and `max_km`. The arguments are those of `for_demand`."""
    stretches = [(booking, path) for booking in line if (path := booking.path) is not None]
    if len(stretches) < len(line):
        return

    missed = network.missed_waypoint(demand, [arc for _, path in stretches for arc in path])
    if missed is not None:
        what = f"takes {words.route(nodes)}, which does not pass {missed}"
        if len(demand.via) > 1:
            what += f" in the order {', '.join(demand.via)}"
        yield line[0].violation("route", what)

    for booking, path in stretches:
        touched = network.not_avoided(demand, path, booking.duplex)
        if touched:
            yield booking.violation("route", f"touches {words.listed(touched)}, which it must avoid")

    if demand.max_km is not None:
        km = sum((network.km(path, booking.duplex) for booking, path in stretches), NO_KM)
        if km > demand.max_km:
            limit = f"its longest route is {words.decimal(demand.max_km)} km"
            yield line[0].violation("route", f"runs {words.decimal(km)} km, but {limit}")


def reach(booking: Booking, network: Network) -> Iterator[Violation]:
    """The route is within the reach of the modulation that the lightpath names, or else of some modulation.

    A demand that gives a width, on a lightpath that names no modulation, may go any distance.
    """
    path = booking.path
    if path is None:
        return
    km = network.km(path, booking.duplex)

    for named in network.modulations:
        if named.name == booking.lightpath.modulation:
            if km > named.reach_km:
                limit = f"{named.name} reaches {words.decimal(named.reach_km)} km"
                yield booking.violation("reach", f"runs {words.decimal(km)} km, but {limit}")
            return

    # A demand has no width that it needs exactly where it has a rate, and no modulation reaches.
    if booking.demand is not None and booking.needed is None:
        furthest = max(network.modulations, key=lambda modulation: modulation.reach_km)
        limit = f"{furthest.name}, the furthest of all, reaches {words.decimal(furthest.reach_km)} km"
        yield booking.violation("reach", f"runs {words.decimal(km)} km, but {limit}")


def within_mode(booking: Booking, network: Network) -> Iterator[Violation]:
    """The lightpath is within the reach and the noise of the mode that it names, or else of some one mode.

    A demand that gives a width, on a lightpath that names no mode, may go any distance.
    """
    path = booking.path
    demand = booking.demand
    if path is None:
        return
    if booking.lightpath.transceiver is not None:
        modes = [] if booking.mode is None else [booking.mode]
    else:
        modes = [] if demand is None or demand.gbps is None else list(network.transceivers.values())
    if not modes:
        return

    km = network.km(path, booking.duplex)
    reaching = [mode for mode in modes if mode.reaches(km)]
    if not reaching:
        furthest = max(modes, key=lambda mode: mode.reach_km or 0)
        which = furthest.name if len(modes) == 1 else f"{furthest.name}, the furthest of all,"
        limit = f"{which} reaches {words.decimal(furthest.reach_km or NO_KM)} km"
        yield booking.violation("reach", f"runs {words.decimal(km)} km, but {limit}")

    noise = network.noise(path, booking.duplex)
    if not any(mode.bears(noise) for mode in reaching or modes):
        hardiest = max(reaching or modes, key=lambda mode: mode.max_noise or 0)
        which = hardiest.name if len(modes) == 1 else f"{hardiest.name}, which bears most,"
        has, needs = words.decibels(noise, hardiest.max_noise or noise)
        yield booking.violation("signal", f"has a signal-to-noise ratio of {has}, but {which} needs {needs}")
