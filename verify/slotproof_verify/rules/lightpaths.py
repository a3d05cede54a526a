"""All the rules on lightpaths, applied in one pass that keeps no more in memory than it needs."""

from collections.abc import Container, Iterable, Iterator, Mapping, Sequence

from slotproof_verify.carriers import lifetime_of
from slotproof_verify.failures import Separation, separations
from slotproof_verify.model import Demand
from slotproof_verify.network import Network
from slotproof_verify.periods import TimeKey, in_order
from slotproof_verify.plan import Lightpath, Plan
from slotproof_verify.rules import coverage, routing, serving, spectrum
from slotproof_verify.rules.booking import Booking, book
from slotproof_verify.rules.figures import Figures, Tally
from slotproof_verify.rules.occupancy import Occupancy
from slotproof_verify.rules.protection import Protection
from slotproof_verify.rules.sweep import SlotSweep
from slotproof_verify.verdict import Violation


def judged(
    network: Network, demands: Mapping[str, Demand], plan: Plan, divided: Container[str]
) -> tuple[int, Figures, list[Violation]]:
    """Apply every rule but those of `coverage` to the lightpaths of a plan.

    Args:
        network: The instance's network.
        demands: The instance's demands, by id.
        plan: The plan.
        divided: The ids of the demands that may hold several lightpaths at once.

    Returns:
        The span, the plan's sums, and the violations: those of single lightpaths, those of divided demands,
        those of `disjoint`, then the clashes.
    """
    groups = list(separations(network.instance))
    protection = _routes_of_members(groups, network, demands, plan)

    # Where all lightpaths stay for ever and none may share, one sweep of each spectrum finds every clash.
    # Otherwise they are taken in order of arrival, and each is compared with those that are in place.
    has_shared_backups = any(demand.shared for demand in demands.values())
    is_static = not has_shared_backups and not is_timed(demands, plan)
    sweep = SlotSweep(network, plan.first_slot, divided)
    occupancy = Occupancy(network, protection.may_share, plan.first_slot)

    span = 0
    tally = Tally(network)
    of_divided: dict[str, list[Booking]] = {}
    violations: list[Violation] = []
    clashes: list[Violation] = []
    for lightpath in plan.lightpaths if is_static else in_order_of_arrival(plan.lightpaths, demands):
        booking = book(lightpath, demands.get(lightpath.demand), network, plan.first_slot, plan.dates)
        if booking.extent is not None and booking.extent[1] > span:
            span = booking.extent[1]
        tally.add(booking)
        is_divided = lightpath.demand in divided
        violations += own_violations(booking, network, divided=is_divided)
        if is_divided:
            of_divided.setdefault(lightpath.demand, []).append(booking)
        if is_static:
            sweep.add(booking)
        else:
            occupancy.advance(booking.period[0])
            clashes += occupancy.clashes(booking)
            occupancy.hold(booking)

    for bookings in of_divided.values():
        violations += serving.over_its_life(bookings, network)
    for members, by in groups:
        violations += protection.disjoint(members, by)
    violations += sweep.violations() if is_static else clashes
    return span, tally.figures(), violations


def of_one_demand(
    bookings: Sequence[Booking], network: Network, *, at_once: bool = False
) -> Iterator[Violation]:
    """The rules that the lightpaths of one demand can break, whatever else is in the network.

    Args:
        bookings: Its lightpaths. There may be none.
        network: The instance's network.
        at_once: They are all held together, so their periods are not looked at.
    """
    if not bookings:
        return
    lightpaths = [booking.lightpath for booking in bookings]
    first = bookings[0]
    demands = {} if first.demand is None else {first.id: first.demand}
    is_divided = serving.is_divided(network.instance, first.demand, lightpaths)
    for booking in bookings:
        yield from own_violations(booking, network, divided=is_divided)
    if not is_divided:
        if not at_once:
            yield from coverage.once_each(Plan(lightpaths, dates=first.dates), demands)
        elif len(bookings) > 1:
            yield Violation("duplicate", f"{first.id} has {len(bookings):,} lightpaths", (first.id,))
        return

    yield from (serving.in_one_stage if at_once else serving.over_its_life)(bookings, network)
    # Two lightpaths of one demand never share slots, even those of a shared backup.
    siblings = Occupancy(network, lambda *_: False, first.origin + first.shift)
    for booking in bookings:
        yield from siblings.clashes(booking)
        siblings.enter(booking)


def own_violations(booking: Booking, network: Network, *, divided: bool = False) -> Iterator[Violation]:
    """The rules that one lightpath can break by itself. Those whose keys are not used are passed over.

    Where its demand is `divided`, the rules on the route from end to end are left to `serving`.
    """
    lightpath = booking.lightpath
    demand = booking.demand
    instance = network.instance

    yield from routing.route(booking, network, divided=divided)
    if instance.modulations:
        yield from routing.reach(booking, network)
    if instance.transceivers:
        yield from routing.within_mode(booking, network)
    if lightpath.slots is not None or lightpath.slots_per_link is not None:
        yield from spectrum.contiguity(booking)
        yield from spectrum.continuity(booking)
    if lightpath.core is not None:
        yield from spectrum.core_continuity(booking, network)
        yield from spectrum.cores_exist(booking, network)
    yield from spectrum.width(booking, instance.padding)
    yield from spectrum.within_capacity(booking, instance.capacity)
    if instance.bands:
        yield from spectrum.in_one_band(booking, network)
    if network.has_unusable:
        yield from spectrum.usable(booking, network)
    if instance.align > 1 or (demand is not None and demand.align > 1):
        yield from spectrum.aligned(booking, network.align(demand))
    if demand is not None and demand.start is not None:
        yield from spectrum.pinned(booking, demand.start)


def is_timed(demands: Mapping[str, Demand], plan: Plan) -> bool:
    """Whether any demand or lightpath arrives or departs."""
    return _any_timed(demands.values()) or _any_timed(plan.lightpaths)


def in_order_of_arrival(lightpaths: Iterable[Lightpath], demands: Mapping[str, Demand]) -> list[Lightpath]:
    """The lightpaths from the first to arrive to the last. Those that arrive together keep their order."""

    def arrival(lightpath: Lightpath) -> TimeKey:
        if lightpath.arrives is not None:
            return in_order(lightpath.arrives)
        arrives, _ = lifetime_of(lightpath, demands.get(lightpath.demand))
        return in_order(arrives)

    return sorted(lightpaths, key=arrival)


def _any_timed(items: Iterable[Demand | Lightpath]) -> bool:
    return any(item.arrives is not None or item.departs is not None for item in items)


def _routes_of_members(
    groups: list[Separation], network: Network, demands: Mapping[str, Demand], plan: Plan
) -> Protection:
    """The routes of all demands in these groups. A backup's right to share may rest on a later lightpath."""
    protection = Protection(network, plan.dates)
    grouped = {member for members, _ in groups for member in members}
    if grouped:
        for lightpath in plan.lightpaths:
            if lightpath.demand in grouped:
                protection.add(book(lightpath, demands.get(lightpath.demand), network))
    return protection
