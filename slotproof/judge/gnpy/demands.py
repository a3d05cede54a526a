"""GNPy's requests as demands.

GNPy merges like requests, may split one over several labels, and chooses modes. So the demands are settled
only beside a plan, or for the solver. The model then allows all that GNPy does and a little more, so that
its bounds hold. What it cannot hold is in `rules` for a verdict, and in `jobs/gnpy` for the solver.
"""

from collections.abc import Iterator, Mapping

from attrs import evolve

from slotproof.formats.common.fields import with_field_flags
from slotproof.formats.common.reading import reading_of
from slotproof.formats.gnpy import hops, merging
from slotproof.formats.gnpy.network import PAIRING
from slotproof.formats.gnpy.orders import Order
from slotproof.formats.gnpy.requests import Request
from slotproof.formats.gnpy.response import answers_of
from slotproof.formats.gnpy.services import Services, Settlement, services_of
from slotproof.formats.gnpy.topology import Line
from slotproof.judge.gnpy.wishes import missed_wishes
from slotproof_verify.model import Demand, Disjoint, Instance, Route
from slotproof_verify.plan import Plan
from slotproof_verify.rules.words import count, listed
from slotproof_verify.scope import with_only
from slotproof_verify.unmodelled import Unmodelled


def settled(instance: Instance, plan: Plan | None, modes: Mapping[str, str] | None = None) -> Instance:
    """The instance with a demand for each label of each group of requests. Any other is left as it is.

    Args:
        instance: GNPy's services as they were read, with one demand of one channel for each request.
        plan: The plan that shows how the requests are merged and split, or None to choose that here.
        modes: The modes of the response that the plan was made from, if it is no response itself.

    Raises:
        InputError: There is no plan, and a request has no known width or cannot be served as it is fixed.
    """
    services = services_of(instance)
    if services is None or services.settlement is not None:
        return instance
    answers = answers_of(plan)
    modes = modes or services.modes_in(plan)
    caveats = [caveat for caveat in instance.caveats if caveat != PAIRING]
    remarks = list(instance.remarks)
    unmodelled = list(instance.unmodelled)
    if plan is None:
        orders = _planned(services, instance, modes)
    else:
        carried = services.carried(instance, plan, modes)
        orders = carried.orders
        remarks += missed_wishes(carried)
        caveats += [*_caveats(services, orders, modes), *carried.caveats()]
    unmodelled += _doubts(orders, services.ordering(instance).unmerged(orders))
    first_step = services.terms(instance).first
    unlit = {**answers.unlit, **_chosen_for_unlit(services, orders)}
    settlement = Settlement(as_read=instance, orders=orders, modes=modes, unlit=unlit)
    answered = evolve(
        instance,
        links=services.topology.links(services.gaps, _named_lines(services)),
        demands=[demand for order in orders for demand in _demands(services, order, first_step)],
        disjoint=_disjoint(services, orders),
        caveats=caveats,
        remarks=remarks,
        unmodelled=unmodelled,
        reading=evolve(reading_of(instance), detail=evolve(services, settlement=settlement)),
    )
    return with_field_flags(answered, False, services.ignore)


def settled_anew(instance: Instance, plan: Plan) -> Instance:
    """The instance that judges a plan which a solver made for this settled one, perhaps with other labels."""
    services = services_of(instance)
    if services is None or services.settlement is None:
        return instance
    settlement = services.settlement
    whole = settled(settlement.as_read, plan, settlement.modes)
    own_requests = {request.id for order in orders_in(instance) for request in order.group.requests}
    ids = {
        label
        for order in orders_in(whole)
        if order.group.blocked or order.group.requests[0].id in own_requests
        for label in order.ids
    }
    return with_only(whole, [demand for demand in whole.demands if demand.id in ids])


def orders_in(instance: Instance) -> list[Order]:
    """The orders of a settled instance, which may have been narrowed to the demands that a plan carries."""
    services = services_of(instance)
    if services is None or services.settlement is None:
        return []
    ids = {demand.id for demand in instance.demands}
    return [
        order for order in services.settlement.orders if not order.shares or not ids.isdisjoint(order.ids)
    ]


def left_out(instance: Instance) -> list[str]:
    """In words, the rules of GNPy that a plan must keep beyond those of this instance."""
    services = services_of(instance)
    if services is None:
        return []
    topology, orders = services.topology, orders_in(instance)
    applies = {
        "that GNPy books the way back of parallel lines on the first": topology.has_parallel_lines,
        "that the labels of a request take one route": any(len(order.shares) > 1 for order in orders),
        "the spare labels": any(order.spare for order in orders),
        "the requests of no bandwidth": any(not order.shares for order in orders),
        "that an amplifier's band may turn out narrower": any(line.doubtful for line in topology.owner),
    }
    return [rule for rule in applies if applies[rule]]


def _planned(services: Services, instance: Instance, modes: Mapping[str, str]) -> list[Order]:
    """The orders for a solver, in the order of the file."""
    ordering = services.ordering(instance)
    first_step = services.terms(instance).first
    classes = merging.classes(services.requests.values(), ordering.alike)
    orders = [order for like in classes for order in ordering.planned(like, modes.get(like[0].id))]
    position = {label: number for number, label in enumerate(services.requests)}
    orders.sort(key=lambda order: position[order.group.requests[0].id])
    for order in orders:
        order.require_wide_enough()
        if any(share.low is not None and share.low < first_step for share in order.shares.values()):
            remedy = "Raise its N, or give a lower --first-thz if the band reaches there."
            raise order.group.requests[0].error(f"request {order.group.id!r} is fixed below slot 0", remedy)
    return orders


def _chosen_for_unlit(services: Services, orders: list[Order]) -> dict[str, Route]:
    """A request that holds no slots has no demand to be routed, but GNPy judges its signal all the same."""
    return {
        order.group.id: hops.route_of(choice.routes[0], services.topology)
        for order in orders
        if not order.shares and (choice := services.choices.get(order.group.requests[0].id))
    }


def _named_lines(services: Services) -> list[Line]:
    places = (hop.place for request in services.requests.values() for hop in request.hops)
    return [place for place in places if isinstance(place, Line)]


def _demands(services: Services, order: Order, first_step: int) -> Iterator[Demand]:
    request = order.group.requests[0]
    limits = hops.limits(request.strict, request.source, request.target, services.topology)
    if choice := services.choices.get(request.id):
        limits = {"routes": [hops.route_of(lines, services.topology) for lines in choice.routes]}
    for label, share in zip(order.ids, order.shares.values(), strict=True):
        start = None if share.low is None or share.low < first_step else share.low - first_step
        yield Demand(label, request.source, request.target, share.width, duplex=True, start=start, **limits)


def _disjoint(services: Services, orders: list[Order]) -> list[Disjoint]:
    """A group's first label stands for its route."""
    first_label = {
        request.id: order.ids[0] for order in orders if order.shares for request in order.group.requests
    }
    groups: dict[tuple[str, ...], None] = {}
    for vector in services.vectors:
        members = dict.fromkeys(first_label[request] for request in vector.requests if request in first_label)
        if len(members) > 1:
            groups[tuple(members)] = None
    return [Disjoint(members) for members in groups]


def _doubts(orders: list[Order], unmerged: list[Request]) -> Iterator[Unmodelled]:
    """Where GNPy could need fewer slots than these demands do, no bound on them holds for GNPy."""
    if unmerged:
        place = f"requests {listed([request.id for request in unmerged])}"
        why = "may take fewer slots once GNPy merges these like requests"
        yield Unmodelled("path_bandwidth", place, "widens", why=why)
    loose = [order.group.id for order in orders if order.loose]
    if loose:
        why = "lets GNPy spread the channels over the labels in other ways"
        yield Unmodelled("effective-freq-slot", f"request {listed(loose)}", "widens", why=why)


def _caveats(services: Services, orders: list[Order], modes: Mapping[str, str]) -> Iterator[str]:
    asked = {order.group.id: order.group.requests[0].mode for order in orders}
    if any(asked.get(label) not in (None, mode) for label, mode in modes.items()):
        yield "the modes in the response that are not those of their requests"
    carried = not_carried = 0
    for order in orders:
        if order.rate is not None or not any(request.bandwidth for request in order.group.requests):
            continue
        if order.group.lightpaths:
            carried += 1
        elif not any(share.label.m for share in order.shares.values()):
            not_carried += 1
    if carried:
        has_equipment = services.topology.equipment.modes is not None
        why = "their modes are open" if has_equipment else "--equipment gives the bit rates"
        yield f"the widths of {count(carried, 'request')}, which were taken from the plan; {why}"
    if not_carried:
        yield f"the widths of {count(not_carried, 'request')} not carried, each counted as one channel"
