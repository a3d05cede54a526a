"""A plan in GNPy's terms: the lines that each group of requests takes, and the slots that it books there."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations
from typing import NamedTuple, Self

from attrs import frozen

from slotproof.formats.gnpy.orders import Order, held_by
from slotproof.formats.gnpy.requests import Vector
from slotproof.formats.gnpy.topology import Line, Lines, Topology
from slotproof_verify.intervals import overlaps
from slotproof_verify.model import Instance, Route
from slotproof_verify.plan import Lightpath
from slotproof_verify.rules.words import listed
from slotproof_verify.values import Interval


class Choice(NamedTuple):
    """The mode that a request is to have for the sake of its signal, and the routes that it may then take."""

    mode: str
    routes: Sequence[Lines]


class Terms(NamedTuple):
    """`rules` has the capacity and the guard. `first` is the step of slot 0; no link offers the `gaps`.

    `choices` are by the ids of requests. One that has none may take any route.
    """

    rules: Instance
    topology: Topology
    vectors: Sequence[Vector]
    first: int
    gaps: tuple[Interval, ...]
    choices: Mapping[str, Choice]

    def routes_of(self, order: Order) -> Sequence[Lines] | None:
        """The routes that its signal allows an order, or None for any."""
        choice = self.choices.get(order.group.requests[0].id)
        return None if choice is None else choice.routes

    def synchronised(self, orders: Sequence[Order]) -> Iterator[tuple[Order, Order, Vector]]:
        """The pairs that must be disjoint. Both are the same where a plan has merged two such requests."""
        of = {request.id: order for order in orders for request in order.group.requests}
        for vector in self.vectors:
            for first, second in combinations([of[r] for r in vector.requests if r in of], 2):
                yield first, second, vector

    def is_offered(self, slots: Interval, lines: Sequence[Line]) -> bool:
        """For certain, in both directions."""
        closed = (gap for line in self.topology.booked(lines) for gap in (*line.unusable, *line.doubtful))
        within = slots[0] >= 0 and slots[1] <= (self.rules.capacity or slots[1])
        return within and not any(overlaps(slots, gap) for gap in (*self.gaps, *closed))


class Booking(NamedTuple):
    lightpath: Lightpath
    slots: Interval
    lines: list[Line]


def booking_of(lightpath: Lightpath, needed: int, topology: Topology) -> Booking | None:
    """None where the route is no path of the network."""
    held, lines = held_by(lightpath), topology.lines_of(lightpath.route, lightpath.links)
    low = held.low or 0
    return None if lines is None else Booking(lightpath, (low, low + (held.width or needed)), lines)


@frozen
class Carried:
    """`routes` has the lines of each group by its id: those of its first label, if they differ."""

    terms: Terms
    orders: list[Order]
    routes: dict[str, list[Line]]
    bookings: dict[str, Booking]

    @classmethod
    def of(cls, terms: Terms, orders: list[Order], unlit: Mapping[str, Route]) -> Self:
        routes, bookings = dict[str, list[Line]](), dict[str, Booking]()
        for order in orders:
            for number, path in sorted(order.group.lightpaths.items()):
                if booking := booking_of(path, order.shares[number].width, terms.topology):
                    bookings[path.demand] = booking
                    routes.setdefault(order.group.id, booking.lines)
            if (route := unlit.get(order.group.id)) and (
                lines := terms.topology.lines_of(route.nodes, route.links)
            ):
                routes.setdefault(order.group.id, lines)
        return cls(terms, orders, routes, bookings)

    def in_doubt(self) -> list[str]:
        """The lightpaths in slots that an amplifier offers only if GNPy's design picks a wide enough type."""
        return [
            label
            for label, (_, slots, lines) in self.bookings.items()
            if any(
                overlaps(slots, gap) for line in self.terms.topology.booked(lines) for gap in line.doubtful
            )
        ]

    def caveats(self) -> list[str]:
        doubtful = self.in_doubt()
        picked = "the amplifiers that GNPy's design picks; its --save-network writes them out"
        return [f"that {listed(doubtful)} stay within the bands of {picked}"] if doubtful else []
