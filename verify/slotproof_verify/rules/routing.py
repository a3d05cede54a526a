"""Rules on where a lightpath runs: route, reach."""

from collections import Counter
from collections.abc import Iterator

from slotproof_verify.model import Demand, Route
from slotproof_verify.network import Network
from slotproof_verify.rules import words
from slotproof_verify.rules.booking import Booking
from slotproof_verify.verdict import Violation


def route(booking: Booking, network: Network) -> Iterator[Violation]:
    """The route is a simple path of the network between the demand's ends, and one that it allows."""
    nodes = booking.lightpath.route
    link_ids = booking.lightpath.links
    demand = booking.demand
    hops = len(nodes) - 1
    if hops < 1:
        yield booking.violation("route", "has a route of fewer than two nodes")
        return

    if demand is not None:
        if nodes[0] != demand.source or nodes[-1] != demand.target:
            wanted = f"the demand is from {demand.source} to {demand.target}"
            yield booking.violation("route", f"runs from {nodes[0]} to {nodes[-1]}, but {wanted}")
        elif demand.routes is not None and not _follows_one(demand.routes, booking, network):
            what = f"takes {words.route(nodes)}, which is not one of its allowed routes"
            yield booking.violation("route", what)
    if len(set(nodes)) != len(nodes):
        revisited = [node for node, visits in Counter(nodes).items() if visits > 1]
        yield booking.violation("route", f"visits {words.listed(revisited)} more than once")
    if link_ids is not None and len(link_ids) != hops:
        named = words.count(len(link_ids), "link")
        yield booking.violation("route", f"names {named} for {words.count(hops, 'hop')}")
    if booking.duplex or None in booking.arcs:
        yield from _faulty_hops(booking, network)
    if demand is not None and demand.restricted:
        yield from _broken_limits(booking, demand, network)


def _follows_one(routes: tuple[Route, ...], booking: Booking, network: Network) -> bool:
    """Whether the lightpath takes one of these routes. A hop with no single arc is reported elsewhere."""
    for allowed in routes:
        if allowed.nodes != booking.lightpath.route:
            continue
        if allowed.links is None:
            return True
        hops = zip(allowed.links, booking.arcs, strict=True)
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


def _broken_limits(booking: Booking, demand: Demand, network: Network) -> Iterator[Violation]:
    """The route obeys the demand's `via`, `avoid` and `max_km`."""
    path = booking.path
    if path is None:
        return

    missed = network.missed_waypoint(demand, path)
    if missed is not None:
        what = f"takes {words.route(booking.lightpath.route)}, which does not pass {missed}"
        if len(demand.via) > 1:
            what += f" in the order {', '.join(demand.via)}"
        yield booking.violation("route", what)

    touched = network.not_avoided(demand, path, booking.duplex)
    if touched:
        yield booking.violation("route", f"touches {words.listed(touched)}, which it must avoid")

    if demand.max_km is not None:
        km = network.km(path, booking.duplex)
        if km > demand.max_km:
            limit = f"its longest route is {words.decimal(demand.max_km)} km"
            yield booking.violation("route", f"runs {words.decimal(km)} km, but {limit}")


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
