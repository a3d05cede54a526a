"""Rules on routes that must not fail together: `disjoint`, and which backups may share slots."""

from collections.abc import Iterator
from itertools import combinations, product
from typing import NamedTuple

from slotproof_verify.failures import PROTECTION, CommonPart, Exposure, exposure, fail_together, in_common
from slotproof_verify.network import Network
from slotproof_verify.periods import ALWAYS, Period, Time, common_to_both, witness
from slotproof_verify.rules import words
from slotproof_verify.rules.booking import Booking
from slotproof_verify.verdict import Violation


class RouteInUse(NamedTuple):
    """The route of one lightpath.

    Attributes:
        period: When the lightpath is held.
        exposure: What can cut it.
    """

    period: Period
    exposure: Exposure


class Protection:
    """The routes of the demands that must be disjoint from others, and the rules on them.

    Attributes:
        network: The instance's network.
        dates: Whether messages give times as dates.
        routes: For each demand that was added, the route of each of its lightpaths.
    """

    def __init__(self, network: Network, dates: bool = False) -> None:
        self.network = network
        self.dates = dates
        self.routes: dict[str, list[RouteInUse]] = {}

    def add(self, booking: Booking) -> None:
        """Note a lightpath's route, as far as its hops name arcs."""
        nodes = booking.lightpath.route
        demand = booking.demand
        if demand is not None and self.network.instance.divides(demand):
            ends: tuple[str, ...] = (demand.source, demand.target)
        else:
            ends = nodes[:1] + nodes[-1:]
        arcs = [arc for arc in booking.arcs if arc is not None]
        route = RouteInUse(booking.period, exposure(self.network, arcs, ends))
        self.routes.setdefault(booking.id, []).append(route)

    def remove(self, demand: str) -> None:
        """Forget the routes of the demand with this id, if it has any."""
        self.routes.pop(demand, None)

    def disjoint(self, demands: tuple[str, ...], by: tuple[str, ...]) -> Iterator[Violation]:
        """No two of these demands have routes with a link, node or risk in common, as `by` lists them."""
        carried = [demand for demand in demands if demand in self.routes]
        for first, second in combinations(carried, 2):
            for mine, theirs, when in _pairs_to_compare(self.routes[first], self.routes[second]):
                shared = in_common(mine, theirs, by)
                if shared:
                    yield self._violation(first, second, by, shared, when)

    def _violation(
        self, first: str, second: str, by: tuple[str, ...], shared: list[CommonPart], when: Period
    ) -> Violation:
        arcs = [self.network.arcs[part] for _, part in shared if isinstance(part, int)]
        names = [words.link(arc) for arc in arcs]
        names += [f"{kind} {part}" for kind, part in shared if kind != "link"]
        duty = f"{second} protects {first}" if by == PROTECTION else f"they must be disjoint by {by[0]}"
        during = words.during(when, self.dates)
        message = f"{first} and {second} share {words.listed(names)}{during}, but {duty}"
        if not arcs:
            return Violation("disjoint", message, (first, second), time=witness(when))
        arc = arcs[0]
        hop = (arc.tail, arc.head)
        return Violation("disjoint", message, (first, second), hop, link_id=arc.link.id, time=witness(when))

    def may_share(self, first: Booking, second: Booking, when: Period) -> bool:
        """Whether two lightpaths may hold the same slots throughout a period.

        Both must be shared backups whose working demands are carried, and at no instant may one link or
        risk cut both working routes. Those routes change only where one of their lightpaths starts or ends,
        so it is enough to test those instants and the start of the period.
        """
        mine = self._working_routes(first)
        theirs = self._working_routes(second)
        if not mine or not theirs:
            return False
        if len(mine) == 1 and len(theirs) == 1:
            return not fail_together(mine[0].exposure, theirs[0].exposure)
        start, end = when
        changes = [time for route in mine + theirs for time in route.period if start < time < end]
        for time in [start, *changes]:
            for my_route, their_route in product(in_use(mine, time), in_use(theirs, time)):
                if fail_together(my_route, their_route):
                    return False
        return True

    def _working_routes(self, backup: Booking) -> list[RouteInUse]:
        """The routes of a shared backup's working demand. Any other lightpath has none."""
        demand = backup.demand
        if demand is None or demand.protects is None or not demand.shared:
            return []
        return self.routes.get(demand.protects, [])


def in_use(routes: list[RouteInUse], time: Time) -> list[Exposure]:
    """Of one demand's routes, those that it has at an instant, or all of them if it is not alive then."""
    alive = [route for route in routes if route.period[0] <= time < route.period[1]]
    return [route.exposure for route in alive or routes]


def _pairs_to_compare(
    mine: list[RouteInUse], theirs: list[RouteInUse]
) -> list[tuple[Exposure, Exposure, Period]]:
    """The routes of two demands that are held together, and when. If none ever are, every pair counts."""
    together = []
    for first, second in product(mine, theirs):
        when = common_to_both(first.period, second.period)
        if when is not None:
            together.append((first.exposure, second.exposure, when))
    if together:
        return together
    return [(first.exposure, second.exposure, ALWAYS) for first, second in product(mine, theirs)]
