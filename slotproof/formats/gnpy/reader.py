"""Which of GNPy's files this is, and what it can serve as."""

from pathlib import Path

from attrs import evolve

from slotproof.formats.common.assembly import unusable_in
from slotproof.formats.common.reading import Reading
from slotproof.formats.common.source import Source
from slotproof.formats.gnpy import common, hops, network, requests, response, workbooks
from slotproof.formats.gnpy.common import Label
from slotproof.formats.gnpy.label_ids import label_id
from slotproof.formats.gnpy.requests import Request
from slotproof.formats.gnpy.response import Answers
from slotproof.formats.gnpy.sections import File, document_in
from slotproof.formats.gnpy.services import Services
from slotproof.formats.gnpy.topology import Topology
from slotproof_verify.model import Demand, Instance, Route
from slotproof_verify.plan import Lightpath, Plan
from slotproof_verify.values import ModelError, require

_ORDER = "Write `check SERVICES RESPONSE --network NETWORK`."


def read_network(source: Source) -> Reading:
    workbooks.refuse(source)
    if (document := common.body(source, "elements")) is None:
        raise source.error("it is not GNPy's network file", _ORDER)
    return network.read(source, document)


def _topology(known: Reading | None) -> Topology:
    if known is None or not isinstance(known.detail, Topology):
        raise ModelError("GNPy's services need GNPy's network", "Give that file with --network.")
    return known.detail


def read_instance(source: Source, known: Reading | None) -> Reading:
    workbooks.refuse(source)
    if (document := common.body(source, "path-request")) is None:
        raise source.error("it is not GNPy's services file", _ORDER)
    found, vectors = requests.read(source, document, topology := _topology(known))
    lit = {n: r for n, r in enumerate(found.values()) if r.bandwidth or any(m for _, m in r.labels)}
    require(bool(lit) or not found, "no request has a bandwidth or a label", "Give one a path_bandwidth.")
    return Reading(
        demands=[Demand(r.id, r.source, r.target, r.channel_slots, duplex=True) for r in lit.values()],
        name=Path(source.name).stem,
        caveats=[common.QUALITY],
        places={"demands": [f"path-request[{index}]" for index in lit]},
        detail=Services(
            requests=found,
            vectors=vectors,
            topology=topology,
            file=File(source.name, document_in(source) or {}),
            gaps=unusable_in(source.options),
            ignore=source.options.get("ignore"),
        ),
    )


def read_plan(source: Source, known: Reading) -> Reading:
    workbooks.refuse(source)
    require(not source.options.get("first_slot"), "GNPy's labels are frequencies", "Leave out --first-slot.")
    if known.grid is not None and known.grid.slot_ghz != common.SLOT_GHZ:
        raise source.error(
            "the instance's slots are not of 6.25 GHz", "Give GNPy's services as the instance."
        )
    if (document := common.body(source, "path-request")) is not None:
        reading = _fixed_by(list(requests.read(source, document, _topology(known))[0].values()), known)
    elif (document := common.body(source, "response")) is not None:
        reading = response.plan_of(source, response.json_answers(source, document, known), known)
    elif source.documents:
        raise source.error("it is not GNPy's response", _ORDER)
    else:
        reading = response.plan_of(source, response.csv_answers(source, known), known)
    return reading if known.demands else _alone(reading, source, known)


def _alone(reading: Reading, source: Source, known: Reading) -> Reading:
    """Without the services, parallel lines are still booked as GNPy books them."""
    if not isinstance(topology := known.detail, Topology):
        capacity = common.assumed_capacity(source)
        grid = common.grid_of(source.options)
        return evolve(reading, setting=Instance((), (), capacity=capacity, grid=grid))
    if not topology.has_parallel_lines:
        return reading
    setting = Instance(
        topology.links(),
        (),
        capacity=known.capacity,
        grid=known.grid,
        caveats=[caveat for caveat in known.caveats if caveat != network.PAIRING],
        unmodelled=known.unmodelled,
        reading=Reading(guesses=known.guesses),
    )
    detail = evolve(reading.detail, topology=topology)
    return evolve(reading, setting=setting, redraws_network=True, detail=detail)


def _fixed_by(found: list[Request], known: Reading) -> Reading:
    """Services with every route and label fixed are a plan."""
    assert known.grid is not None
    lightpaths, first, topology = [], common.first_step(known.grid), _topology(known)
    unlit: dict[str, Route] = {}
    for request in found:
        labels = [(n, m) for n, m in request.labels if n is not None and m is not None]
        lines = hops.written_out(request.hops, request.source, request.target, topology)
        if not request.bandwidth and not labels:
            unlit |= {request.id: hops.route_of(lines, topology)} if lines else {}
            continue
        if lines is None or not labels or not _all_stated(request):
            raise ModelError(
                f"request {request.id!r} leaves its route, N or M open, so this is not a plan", _ORDER
            )
        route, line = hops.route_of(lines, topology), request.line
        for number, (n, m) in enumerate(labels):
            label, start = label_id(request.id, number, request.mark), n - m - first
            lightpaths.append(
                Lightpath(label, route.nodes, start, 2 * m, links=route.links, duplex=True, line=line)
            )
    return Reading(plan=Plan(lightpaths), caveats=[common.QUALITY], detail=Answers(unlit=unlit))


def _all_stated(request: Request) -> bool:
    """But for wholly open labels, and the centre that the writer keeps beside labels of broken channels."""
    broken = any(2 * (m or 0) % request.channel_slots for _, m in request.labels)
    rest = [label for label in request.labels if None in label and label != Label()]
    return not rest or (broken and rest == [request.labels[-1]] and rest[0].m is None)
