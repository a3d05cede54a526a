"""A dump of Flex Net Sim's events: a row for each arrival, with its connection, and each departure."""

from fractions import Fraction
from typing import NamedTuple

from slotproof.formats.common.cells import shown
from slotproof.formats.common.fields import IRRELEVANT, Fields, narrows_and_widens, plain
from slotproof.formats.rows.printed import (
    inner_lists,
    is_blank,
    items,
    name,
    remembered,
    truth,
    without_ranges,
)
from slotproof.formats.simulators.ledger import Ledger, Request
from slotproof.formats.simulators.log import Columns, Log
from slotproof.formats.simulators.numbering import Hop, Walk, has_parallel_links, walked
from slotproof.formats.simulators.simulator import Simulator
from slotproof_verify.values import ModelError, require

COLUMNS = Columns(
    read={
        "type": "event_type event.type event",
        "time": "event.time clock arrival_time time_connection",
        "id_connection": "event.id_connection connection.id",
        "src": "source",
        "dst": "destination",
        "bit_rate": "bit_rate.bit_rate",
        "allocationStatus": "status controller.allocationStatus",
        "links": "connection.links",
        "slots": "connection.slots",
        "cores": "connection.cores",
        "modulation": "",
        "departure_time": "",
    },
    others=Fields(
        dict.fromkeys(("length", "hops", "route_index", "blocking_probability"), IRRELEVANT)
        | dict.fromkeys(
            ("modes", "bands"), narrows_and_widens("picks a spectrum", "overlap", "guard", "range")
        )
    ),
    signs=("id_connection", "time", "links", "slots"),
    telltales=("allocationStatus id_connection", "allocationStatus links slots"),
)

_BUILT_IN_SLOTS = {10: 1, 40: 4, 100: 8, 400: 32, 1000: 80}
"""The slots that each rate in Gb/s takes in the simulator's own table."""


class Slots(NamedTuple):
    """A block that is the same on every link has a `start`. Any other is given link by link."""

    start: int | None
    width: int
    per_link: list[list[int]]


class Connection(NamedTuple):
    """A request that was allocated, with the cells that say where."""

    request: Request
    links: str
    slots: str
    cores: str
    modulation: str


@remembered
def _is_arrival(kind: str) -> bool:
    arrives, departs = "arriv" in kind.lower(), "depart" in kind.lower()
    require(arrives != departs, f"{shown(kind)} is no type of event", "Write ARRIVE or DEPARTURE.")
    return arrives


@remembered
def _is_allocated(status: str) -> bool | None:
    """None where the log does not say, as with `status.N_A`."""
    word = plain(status)
    if "allocated" in word:
        return "notallocated" not in word
    return None if word.endswith("na") else truth(status)


def _is_same(freed: str, held: str) -> bool:
    """A departure need not say what it frees."""
    if freed == held or not items(freed):
        return True
    first, second = ({*map(name, items(without_ranges(text)))} for text in (freed, held))
    return first == second


class _Connections:
    """Enters connections in the ledger, once their departures are known."""

    def __init__(self, ledger: Ledger) -> None:
        self.ledger, self.with_ids = ledger, has_parallel_links(ledger)
        links = ledger.network.links
        self.hops = {
            k.id: Hop(k.source, k.target, k.id, k.km) for k in links if k.one_way and k.id is not None
        }
        remedy = "Give Flex Net Sim's own network file with --network."
        require(len(self.hops) == len(links), "the topology has no id for each direction of a link", remedy)
        self.walk, self.slots = remembered(self._walk), remembered(self._slots)

    def _walk(self, text: str) -> Walk:
        hops: list[Hop] = []
        for label in items(text):
            if (hop := self.hops.get(name(label))) is None or (hops and hops[-1].head != hop.tail):
                break
            hops.append(hop)
        return walked(hops, whole=len(hops) == len(items(text)), with_ids=self.with_ids)

    def _slots(self, text: str, hops: int) -> Slots:
        """One list for each link, or one for them all."""
        inner = inner_lists(text := without_ranges(text))
        read = {hop: self.ledger.values.wholes(hop) for hop in {*inner} or [text]}
        lists = [read[hop] for hop in inner or [text] * hops]
        block = sorted(lists[0])
        is_block = bool(block) and block == list(range(block[0], block[0] + len(block)))
        if is_block and len(read) == 1 and len(lists) == hops:
            return Slots(block[0], len(block), [])
        return Slots(None, min(len(set(hop)) for hop in lists), lists)

    def enter(self, connection: Connection, departs: Fraction | None) -> None:
        try:
            self._enter(connection, departs)
        except ModelError as fault:
            raise ModelError(fault.cause, fault.remedy, f"line {connection.request.line}") from None

    def _enter(self, connection: Connection, departs: Fraction | None) -> None:
        ledger, walk = self.ledger, self.walk(connection.links)
        label, source, target, arrives, _, gbps, line = connection.request
        if walk.nodes and not (source and target):
            source, target = walk.nodes[0], walk.nodes[-1]
        request = Request(label, source, target, arrives, departs, gbps, line)
        if is_blank(connection.links) or is_blank(connection.slots):
            ledger.lose(request)
            return
        start, width, per_link = self.slots(connection.slots, len(items(connection.links)))
        if not walk.whole:
            per_link = per_link[: max(len(walk.nodes) - 1, 1)]
            if walk.nodes[-1:] == (target,):
                ledger.fault("route", label, f"has links that do not join up: {shown(connection.links)}")
        cores = tuple(ledger.values.wholes(connection.cores)) if connection.cores else ()
        core = cores[0] if len({*cores}) == 1 else cores or None
        if ledger.by_rate:
            format = ledger.modulation(connection.modulation, gbps, walk.km)
        else:
            format = ledger.modulation(connection.modulation, None)
        ledger.carry(request, walk.nodes, start, width, format, core, None, walk.links, per_link or None)


def read(log: Log, ledger: Ledger) -> None:
    """Enter each connection of a log in the ledger, from its arrival to its departure."""
    for fields in (["time"], ["id_connection"], ["links"], ["slots"], ["type", "departure_time"]):
        log.require(*fields)
    ledger.adopt(duplex=False, padding=0)
    ledger.conventions += ["a route is a list of link ids", "a connection without a departure stays for ever"]
    connections = _Connections(ledger)
    alive: dict[str, Connection] = {}
    early: dict[str, Fraction] = {}  # Departures whose rows stand above those of their arrivals.
    rows = log.regrouped(alike="id_connection type time", listed="links slots cores")
    for kind, time, label, source, target, rate, status, links, slots, cores, format, departs in rows:
        label, when = label if label.isdecimal() else name(label), ledger.time(time)
        if not label:
            raise ModelError("the id_connection is missing", "Fill it in, or remove the row.")
        if kind and not _is_arrival(kind):
            if label in alive:
                connections.enter(held := alive.pop(label), when)
                if (links or slots) and not (_is_same(links, held.links) and _is_same(slots, held.slots)):
                    ledger.fault("lifetime", label, f"frees other slots on line {log.line} than it holds")
            elif label in ledger.demands or label in early:
                ledger.fault("lifetime", label, f"departs on line {log.line}, but holds no slots then")
            else:
                early[label] = when
            continue
        gbps = ledger.values.amount(rate)
        request = ledger.admitted(Request(label, name(source), name(target), when, None, gbps, log.line))
        if request is None:
            continue
        allocated = _is_allocated(status)
        if allocated is False or (allocated is None and is_blank(links)):
            ledger.block(request)
            continue
        ledger.demands[request.id] = None
        connection = Connection(request, links, slots, cores, "" if is_blank(format) else name(format))
        if label in early:
            connections.enter(connection, early.pop(label))
        elif not is_blank(departs):
            connections.enter(connection, ledger.end_time(departs))
        else:
            alive[request.id] = connection
    for connection in alive.values():
        connections.enter(connection, None)
    for label in early:
        ledger.fault("unknown", label, "departs, but never arrives")
    entered = {path.demand: path for path in ledger.lightpaths}
    ledger.lightpaths = [entered[label] for label in ledger.demands if label in entered]
    ledger.widths = {(gbps, 1): slots for gbps, slots in _BUILT_IN_SLOTS.items()} | ledger.widths


SIMULATOR = Simulator("flex-net-sim", "Flex Net Sim", COLUMNS, read, arrival="time", needs_network=True)
