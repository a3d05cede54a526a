"""The rules of GNPy that the model cannot hold."""

from collections.abc import Iterable, Iterator
from fractions import Fraction

from slotproof.formats.gnpy import hops, labels, merging
from slotproof.formats.gnpy.carried import Booking, Carried, booking_of
from slotproof.formats.gnpy.orders import Order, held_by
from slotproof.formats.gnpy.response import answers_of
from slotproof.formats.gnpy.services import services_of
from slotproof.formats.gnpy.topology import Line, Topology
from slotproof_verify.intervals import overlaps, too_close
from slotproof_verify.model import Instance
from slotproof_verify.plan import Plan
from slotproof_verify.rules import words
from slotproof_verify.verdict import Violation

_ROUNDING_DB = Fraction(1, 200)
"""A response gives decibels to two places."""


def violations(instance: Instance | None, plan: Plan) -> list[Violation]:
    """Of GNPy's own rules. Without the services, only the booking of parallel lines can be judged."""
    if instance is None:
        return []
    services = services_of(instance)
    if services is not None:
        modes = services.settlement.modes if services.settlement else None
        return of_carried(services.carried(instance, plan, modes), plan)
    topology = answers_of(plan).topology
    if topology is None:
        return []
    bookings = filter(None, (booking_of(path, 0, topology) for path in plan.lightpaths))
    return list(_on_the_way_back(bookings, topology, instance.guard))


def of_carried(carried: Carried, plan: Plan) -> list[Violation]:
    """The violations of a plan that has been put in GNPy's terms."""
    terms = carried.terms
    found: list[Violation] = []
    for order in carried.orders:
        found += _of_labels(order, carried) if order.group.lightpaths else ()
        found += _of_route(order, carried, plan)
        found += _of_mode(order, carried, plan) if order.group.lightpaths else ()
    found += _not_disjoint(carried)
    found += _on_the_way_back(carried.bookings.values(), terms.topology, terms.rules.guard)
    return list(dict.fromkeys(found))


def _of_labels(order: Order, carried: Carried) -> Iterator[Violation]:
    group, first = order.group, carried.terms.first
    yield from (Violation("width", cause, (group.id,)) for cause in order.too_narrow())
    if group.blocked:
        yield Violation(
            "missing", f"{group.id} is carried on some labels, and blocked on others", (group.id,)
        )
    for number, path in group.lightpaths.items():
        share, label = order.shares[number], path.demand
        if number in order.unlisted:
            yield Violation("pinned", f"{label} is on none of the labels that its request fixes", (label,))
        if (booking := carried.bookings.get(label)) is None:
            continue
        low, high = booking.slots
        if share.label.m is not None and high - low > share.width:
            yield Violation(
                "pinned", f"{label} holds {high - low:,} slots, but M is {share.label.m}", (label,)
            )
        elif share.low is not None and share.low < first and low >= 0:
            yield Violation(
                "pinned", f"{label} is not at N = {share.label.n}, which is below slot 0", (label,)
            )
    if order.spare and (lines := carried.routes.get(group.id)) and None not in order.spare[0]:
        share = labels.stated_share(order.spare[0])
        slots = ((share.low or 0) - first, (share.low or 0) - first + share.width)
        if carried.terms.is_offered(slots, lines) and not _is_taken(slots, lines, carried):
            what = (
                f"{group.id} leaves out its fixed label at N = {share.label.n}, though those slots are free"
            )
            yield Violation("pinned", what, (group.id,), slots=slots)


def _of_mode(order: Order, carried: Carried, plan: Plan) -> Iterator[Violation]:
    """The equipment says what the mode needs that a response, or else the order, has."""
    group, topology, answers = order.group, carried.terms.topology, answers_of(plan)
    request, name = group.requests[0], answers.modes.get(group.id) or order.mode or ""
    mode = (topology.equipment.modes or {}).get((request.transceiver, name))
    if mode is None:
        return
    if request.spacing < mode.min_spacing:
        needs, has = (words.decimal(hertz / 10**9) for hertz in (mode.min_spacing, request.spacing))
        what = f"{group.id} is in {name!r}, which needs a spacing of {needs} GHz, but it has {has}"
        yield Violation("width", what, (group.id,))
    held = sum(held_by(path).width or order.shares[n].width for n, path in group.lightpaths.items())
    channels = merging.channels(group.requests, mode.bit_rate)
    if name != order.mode and held < channels * request.channel_slots:
        what = f"{group.id} is in {name!r}, and so needs {words.count(channels, 'channel')}, which it lacks"
        yield Violation("rate", what, (group.id,))
    snr_db = answers.snr_db.get(group.id)
    if snr_db is not None and mode.osnr_db is not None:
        has_margin = {*request.ends} <= topology.with_margin
        needed_db = mode.osnr_db + topology.equipment.margin_db * has_margin
        if snr_db + _ROUNDING_DB < needed_db:
            reported = f"the response gives {group.id} {words.decimal(snr_db)} dB of signal over noise"
            what = f"{reported}, but {name!r} needs {words.decimal(needed_db)} with GNPy's margin"
            yield Violation("signal", what, (group.id,))


def _is_taken(slots: tuple[int, int], lines: list[Line], carried: Carried) -> bool:
    topology, guard = carried.terms.topology, carried.terms.rules.guard
    booked = set(topology.booked(lines))
    return any(
        too_close(slots, other.slots, guard) and not booked.isdisjoint(topology.booked(other.lines))
        for other in carried.bookings.values()
    )


def _of_route(order: Order, carried: Carried, plan: Plan) -> Iterator[Violation]:
    """The checker holds each label to the first request's hops, and knows nothing of one without slots."""
    group, lines = order.group, carried.routes.get(order.group.id)
    request, answers = group.requests[0], answers_of(plan)
    unlit = answers.unlit
    for path in group.lightpaths.values():
        if (booking := carried.bookings.get(path.demand)) and booking.lines != lines:
            what = f"{path.demand} takes another route than {group.id}, though they are labels of one request"
            yield Violation("route", what, (group.id, path.demand))
        elif booking is None and (hop := _against_the_line(path.route, path.links, carried.terms.topology)):
            what = f"{path.demand} runs from {hop[0]} to {hop[1]} on a line that runs only the other way"
            yield Violation("route", what, (path.demand,), hop)
    if group.id in unlit and not (
        lines and (lines[0].tail, lines[-1].head) == (request.source, request.target)
    ):
        what = f"{group.id} does not run over the network from {request.source} to {request.target}"
        yield Violation("route", what, (group.id,))
    if not order.shares and group.id not in unlit and answers.lists_all_unlit:
        yield Violation(
            "missing", f"{group.id} ({request.source} to {request.target}) has no answer", (group.id,)
        )
    for member in group.requests if lines else ():
        is_checked = group.lightpaths and member.strict == request.strict
        if lines and not is_checked and (missed := hops.missed(member.strict, lines)):
            yield Violation("route", f"{member.id} does not pass {missed[0].uid} in its turn", (group.id,))


def _against_the_line(
    nodes: tuple[str, ...], ids: tuple[str | None, ...] | None, topology: Topology
) -> tuple[str, str] | None:
    for tail, head, link in zip(nodes, nodes[1:], ids or (), strict=False):
        opposite = any(line.name == link for line in topology.between.get((head, tail), ()))
        if opposite and (tail, head) in topology.between and not topology.lines_of((tail, head), [link]):
            return tail, head
    return None


def _not_disjoint(carried: Carried) -> Iterator[Violation]:
    owner = carried.terms.topology.owner
    for first, second, _ in carried.terms.synchronised(carried.orders):
        pair = first.group.id, second.group.id
        mine, theirs = (carried.routes.get(label, []) for label in pair)
        if first is second and mine:
            yield Violation(
                "disjoint", f"{pair[0]} is carried as one, but its requests must be disjoint", pair[:1]
            )
            continue
        links = {owner[line] for line in theirs}
        shared = [line for line in mine if owner[line] in links]
        if shared and not _checker_sees(first, second):
            ends = shared[0].tail, shared[0].head
            meeting = f"{pair[0]} and {pair[1]} share link {ends[0]} -> {ends[1]}"
            what = f"{meeting}, but they must be disjoint by link"
            yield Violation("disjoint", what, pair, ends)


def _checker_sees(*orders: Order) -> bool:
    links = []
    for paths in (order.group.lightpaths for order in orders):
        path = paths[min(paths)] if paths else None
        route, ids = (path.route, path.links or [None] * len(path.route)) if path else ((), ())
        links.append({(frozenset(hop[:2]), hop[2]) for hop in zip(route, route[1:], ids, strict=False)})
    return any(
        ends == other and (None in (one, two) or one == two)
        for ends, one in links[0]
        for other, two in links[1]
    )


def _on_the_way_back(bookings: Iterable[Booking], topology: Topology, guard: int) -> Iterator[Violation]:
    """Clashes on the first of parallel lines, between lightpaths that the model has on different links."""
    on_line: dict[Line, list[tuple[Booking, str | None]]] = {}
    for booking in bookings if topology.has_parallel_lines else ():
        for line, link in zip(booking.lines, booking.lightpath.links or (), strict=False):
            for held in topology.booked([line]) if topology.is_parallel(line) else ():
                on_line.setdefault(held, []).append((booking, link))
    for line, found in on_line.items():
        found.sort(key=lambda entry: entry[0].slots)
        highest, its_link = found[0]
        for booking, link in found[1:]:
            if link != its_link and too_close(booking.slots, highest.slots, guard):
                yield _clash(highest, booking, line, topology)
            if booking.slots[1] > highest.slots[1]:
                highest, its_link = booking, link


def _clash(lower: Booking, upper: Booking, line: Line, topology: Topology) -> Violation:
    pair, ends = (lower.lightpath.demand, upper.lightpath.demand), (line.tail, line.head)
    slots = (upper.slots[0], min(lower.slots[1], upper.slots[1]))
    where = (
        f"on link {line.tail} -> {line.head} ({line.name}), where GNPy books the way back of parallel lines"
    )
    if overlaps(lower.slots, upper.slots):
        what = f"{pair[0]} and {pair[1]} overlap in {words.slots(slots)} {where}"
        return Violation("overlap", what, pair, ends, slots, topology.link_id(line))
    what = f"{pair[0]} and {pair[1]} are closer than the guard band {where}"
    return Violation("guard", what, pair, ends, None, topology.link_id(line))
