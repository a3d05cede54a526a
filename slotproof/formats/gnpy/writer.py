"""A plan as GNPy's services, with every route and every (N, M) fixed."""

import json
from collections import Counter
from collections.abc import Hashable, Iterator
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any, NamedTuple

from attrs import evolve

from slotproof.formats.common.export import Export
from slotproof.formats.gnpy import labels, merging, pins
from slotproof.formats.gnpy.carried import Carried
from slotproof.formats.gnpy.common import Label
from slotproof.formats.gnpy.label_ids import JOINT
from slotproof.formats.gnpy.orders import Order
from slotproof.formats.gnpy.requests import Request, Vector
from slotproof.formats.gnpy.sections import SECTIONS
from slotproof.formats.gnpy.services import Services, services_of
from slotproof.formats.gnpy.topology import Line
from slotproof_verify.model import Instance
from slotproof_verify.plan import Lightpath, Plan
from slotproof_verify.rules.words import count, listed

_TOP = SECTIONS["path-request"]


class _Service(NamedTuple):
    """One request of the new file. One that holds no slots may leave its `lines` to GNPy."""

    id: str
    requests: list[Request]
    labels: list[Label]
    lines: list[Line]


def write_plan(export: Export, plan: Plan, instance: Instance | None) -> None:
    """The requests keep their other keys, and the file its form. Merged requests stay one."""
    document = _document(export, plan, instance)
    export.files[export.path] = json.dumps(document, indent=2, default=_number) + "\n"


def document_for(plan: Plan, instance: Instance) -> dict[str, Any]:
    """The JSON that `write_plan` would write."""
    return _document(Export(Path(instance.name), "gnpy"), plan, instance)


def _document(export: Export, plan: Plan, instance: Instance | None) -> dict[str, Any]:
    given = services_of(instance)
    if instance is None or given is None:
        raise export.refusal("the requests are not known", "Give GNPy's services as the instance.")
    carried = given.carried(instance, plan)
    if sum(len(order.group.lightpaths) for order in carried.orders) != len(plan.lightpaths):
        raise export.refusal("a lightpath answers no request, or one that another answers", "Check the plan.")
    if left_out := [
        order.group.id for order in carried.orders if order.shares and not order.group.lightpaths
    ]:
        export.drop(f"{count(len(left_out), 'request')} that the plan does not carry ({listed(left_out)})")
    kept = [order for order in carried.orders if order.group.lightpaths or not order.shares]
    services = _premerged([_service(export, order, carried, given) for order in kept], given)
    vectors = list(_synchronisation(export, given, services))
    tied = {label for vector in vectors for label in vector["svec"]["request-id-number"]}
    body: dict[str, Any] = {"path-request": [_request(service, service.id in tied) for service in services]}
    if vectors:
        body["synchronization"] = vectors
    for name in dict.fromkeys(f.name for f in instance.unmodelled if f not in plan.unmodelled and f.why):
        export.drop(f"{name!r}, which is not modelled and may change a verdict")
    return {_TOP: body} if _TOP in given.file.document else body


def _number(value: Decimal | Fraction) -> float:
    return float(value)


def _service(export: Export, order: Order, carried: Carried, given: Services) -> _Service:
    group, lines = order.group, carried.routes.get(order.group.id, [])
    paths = [path for _, path in sorted(group.lightpaths.items())]
    if any(path.demand not in carried.bookings for path in paths):
        raise export.refusal(f"the route of {group.id!r} is no path of the network", "Check the plan.")
    if group.blocked or any(carried.bookings[path.demand].lines != lines for path in paths):
        raise export.refusal(
            f"the labels of request {group.id!r} do not all take one route", "Check the plan."
        )
    fixed = [_label(export, path, carried.terms.first) for path in paths]
    # Left open, the mode would be chosen again by GNPy, which prefers a high baud rate to a high bit rate.
    mode = given.mode_named_by(group)
    requests = [evolve(request, mode=request.mode or mode) for request in group.requests]
    if any(path.transceiver not in (None, requests[0].mode) for path in paths):
        export.drop(f"the mode of {group.id!r}, which is not one that its request can have")
    return _Service(group.id, requests, fixed + _filler(order, fixed), lines)


def _label(export: Export, path: Lightpath, first: int) -> Label:
    plain = path.slots is None and path.slots_per_link is None
    if not plain or path.start is None or not path.width or path.width % 2:
        raise export.refusal(
            f"{path.demand!r} is not one range of an even number of slots", "Check the plan."
        )
    return Label(first + path.start + path.width // 2, path.width // 2)


def _filler(order: Order, fixed: list[Label]) -> list[Label]:
    """GNPy counts whole channels only where every M is stated, so a request may need to keep one open."""
    requests, channel = order.group.requests, order.group.requests[0].channel_slots
    slots = labels.channels_in(fixed, 1) or 0
    needed = merging.channels(requests, order.rate) if order.rate else slots // channel
    if fixed and (labels.channels_in(fixed, channel) or 0) >= needed:
        return []
    centres = [label for label in order.spare if label.m is None and label.n not in (n for n, _ in fixed)]
    is_open = any(label.m is None for request in requests for label in request.labels)
    return centres[:1] or [Label()] * (not fixed or (is_open and slots == needed * channel))


def _premerged(services: list[_Service], given: Services) -> list[_Service]:
    """GNPy merges like requests on one route, and may stop if they are synchronised or a label is open."""
    ids = {request.id: service.id for service in services for request in service.requests}
    partners: dict[str, set[str]] = {}
    for vector in given.vectors:
        for member in (members := _members(vector, ids)):
            partners.setdefault(member, set()).update({*members} - {member})
    twins: dict[Hashable, list[_Service]] = {}
    for service in services:
        request, others = service.requests[0], frozenset(partners.get(service.id, ()))
        key = (request.transceiver, request.mode, request.spacing, request.signal, *service.lines, others)
        twins.setdefault(key if request.mode and service.lines else service.id, []).append(service)
    merged: dict[str, _Service] = {}
    for like in twins.values():
        listed_labels = [label for service in like for label in service.labels]
        if len(like) > 1 and (partners.get(like[0].id) or any(label.m is None for label in listed_labels)):
            lit = [label for service in like if any(m for _, m in service.labels) for label in service.labels]
            requests = [request for service in like for request in service.requests]
            if _hold_more_than_needed(lit, requests, given):
                lit = [label for label in lit if label != Label()]
            label = JOINT.join(service.id for service in like)
            merged |= dict.fromkeys(
                (s.id for s in like), _Service(label, requests, lit or [Label()], like[0].lines)
            )
    return list({(one := merged.get(service.id, service)).id: one for service in services}.values())


def _hold_more_than_needed(fixed: list[Label], requests: list[Request], given: Services) -> bool:
    """GNPy then stops at a wholly open label, to which it gives less than nothing."""
    first = requests[0]
    mode = (given.topology.equipment.modes or {}).get((first.transceiver, first.mode or ""))
    held = sum(2 * (m or 0) for _, m in fixed)
    return mode is not None and held > merging.channels(requests, mode.bit_rate) * first.channel_slots


def _members(vector: Vector, ids: dict[str, str]) -> list[str]:
    return list(dict.fromkeys(ids[member] for member in vector.requests if member in ids))


def _synchronisation(export: Export, given: Services, services: list[_Service]) -> Iterator[dict[str, Any]]:
    ids = {request.id: service.id for service in services for request in service.requests}
    routes = {service.id: service.lines for service in services}
    groups = {frozenset(_members(vector, ids)) for vector in given.vectors}
    times, written = Counter(member for group in groups if len(group) > 1 for member in group), set()
    for vector in given.vectors:
        members, title = _members(vector, ids), f"the synchronisation {vector.raw.get('synchronization-id')}"
        routed = [member for member in members if routes[member]]
        why = pins.obstacle([routes[m] for m in routed], [times[m] > 1 for m in routed], given.topology)
        if len(members) < 2:
            export.drop(f"{title}, which has under two requests left")
        elif why is not None:
            export.warnings.append(f"dropped: {title}, since {why}; its routes are fixed")
        elif frozenset(members) not in written:
            written.add(frozenset(members))
            yield {**vector.raw, "svec": {**vector.raw["svec"], "request-id-number": members}}


def _request(service: _Service, synchronised: bool) -> dict[str, Any]:
    requests, raw = service.requests, service.requests[0].raw
    traffic = dict(raw["path-constraints"]["te-bandwidth"])
    traffic["effective-freq-slot"] = [{"N": n, "M": m} for n, m in service.labels]
    if requests[0].mode is not None:
        traffic["trx_mode"] = requests[0].mode
    if service.labels == [Label()]:
        del traffic["effective-freq-slot"]
    written = {**raw, "request-id": service.id}
    if len(requests) > 1:
        total = float(sum(request.bandwidth for request in requests))
        traffic["path_bandwidth"] = f"{total:.1f}" if isinstance(traffic["path_bandwidth"], str) else total
        written["bidirectional"] = any(request.raw.get("bidirectional") is True for request in requests)
    written["path-constraints"] = {**raw["path-constraints"], "te-bandwidth": traffic}
    if service.lines:
        own = [hop for request in requests for hop in request.hops]
        objects = pins.route_objects(service.lines, own, synchronised=synchronised)
        written["explicit-route-objects"] = {"route-object-include-exclude": objects}
    return written
