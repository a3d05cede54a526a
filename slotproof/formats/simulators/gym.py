"""A dump of optical-rl-gym's `Service` objects, from RMSA or RMCSA."""

import re
from collections.abc import Iterator
from fractions import Fraction
from itertools import chain, pairwise
from math import asin, ceil, cos, radians, sin, sqrt
from typing import NamedTuple

from attrs import evolve

from slotproof.formats.common import times
from slotproof.formats.common.fields import IRRELEVANT, QUALITY, Fields, narrows, plain
from slotproof.formats.common.geography import Position
from slotproof.formats.rows import printed
from slotproof.formats.rows.printed import is_blank, name, remembered, truth
from slotproof.formats.simulators.ledger import Ledger, Request
from slotproof.formats.simulators.log import Columns, Log
from slotproof.formats.simulators.numbering import node_at, numbered_nodes
from slotproof.formats.simulators.simulator import Simulator
from slotproof_verify.model import Modulation
from slotproof_verify.values import ModelError, require

_FORMATS = "current_modulation best_modulation path.best_modulation route.best_modulation modulation"
_OBJECTS = [f"{name}." for name in _FORMATS.split()]
_DERIVED = (
    "path_id path.path_id hops path.hops length path.length path_length k capacity service_class episode"
)
_QUALITY = "launch_power minimum_osnr inband_xt osnr gsnr ase nli"

COLUMNS = Columns(
    read={
        "service_id": "",
        "source": "",
        "destination": "",
        "source_id": "",
        "destination_id": "",
        "arrival_time": "",
        "holding_time": "",
        "departure_time": "release_time end_time",
        "bit_rate": "",
        "accepted": "",
        "path": "path.node_list node_list route route.node_list",
        "initial_slot": "",
        "number_slots": "",
        "core": "",
        "current_modulation": _FORMATS,
        "current_modulation.name": " ".join(f"{start}name {start}modulation" for start in _OBJECTS),
        "spectral_efficiency": " ".join(f"{start}spectral_efficiency" for start in _OBJECTS),
        "maximum_length": " ".join(f"{start}maximum_length" for start in _OBJECTS),
    },
    others=Fields(
        dict.fromkeys([*_DERIVED.split(), "path.current_modulation"], IRRELEVANT)
        | dict.fromkeys(_QUALITY.split(), QUALITY)
        | dict.fromkeys(("backup_path", "backup_route"), narrows("holds slots on a second route"))
    ),
    signs=(
        *("arrival_time", "holding_time departure_time", "path", "initial_slot"),
        *("service_id source_id accepted bit_rate", "number_slots source_id"),
    ),
    telltales=(
        "initial_slot source_id destination_id arrival_time",
        "initial_slot source_id destination_id holding_time",
        "initial_slot number_slots service_id arrival_time",
        "initial_slot number_slots service_id holding_time",
    ),
)

# The table in the script that makes the gym's topologies: spectral efficiency and reach in km.
_BUILT_IN = {
    "BPSK": (1, 100_000),
    "QPSK": (2, 2000),
    "8QAM": (3, 1000),
    "16QAM": (4, 500),
    "32QAM": (5, 250),
    "64QAM": (6, 125),
}
_EARTH_RADIUS_KM = 6373
_NODE_LIST = re.compile(r"node_list['\"]?\s*[=:]\s*([\[(][^\])]*[\])])")


class Format(NamedTuple):
    """A modulation as the log prints it. Its efficiency is in b/s/Hz."""

    name: str
    efficiency: Fraction | None
    reach_km: Fraction | None


def _inside(text: str, key: str) -> str:
    """A value in a printed object or dictionary."""
    found = re.search(rf"(?<!\w){key}['\"]?\s*[=:]\s*([^,)}}]*)", text)
    return name(found[1]) if found else ""


class _Services:
    """Reads the printed objects, each once."""

    def __init__(self, ledger: Ledger) -> None:
        self.ledger, self.formats = ledger, dict[Format, None]()
        self.route, self.format = remembered(self._route), remembered(self._format)
        self.node = remembered(lambda text: node_at(numbered_nodes(ledger), text, ledger))

    def _route(self, text: str, source: str, target: str) -> tuple[str, ...]:
        """Both directions of a pair share one path object, so its nodes may run backwards."""
        listed = _NODE_LIST.search(printed.unwrapped(text))
        require(bool(listed) or "Path" not in text, "the path shows no node_list", "Dump path.node_list.")
        nodes = printed.route(listed[1] if listed else text, self.ledger.nodes)
        backwards = nodes[:1] != (source,) and (nodes[:1] == (target,) or nodes[-1:] == (source,))
        return nodes[::-1] if backwards else nodes

    def _format(self, given: str, path: str, efficiency: str, reach: str) -> Format:
        text = printed.unwrapped(path if is_blank(given) else given)
        # Early releases keep a format in a dictionary, with its name under "modulation".
        label = _inside(text, "name") or _inside(text, "'modulation") or _inside(text, '"modulation')
        label = label or ("" if is_blank(given) else name(given))
        amount = self.ledger.values.amount
        per_hertz = amount(_inside(text, "spectral_efficiency") or efficiency)
        found = Format(label, per_hertz, amount(_inside(text, "maximum_length") or reach))
        self.formats[found] = None
        return found

    def table(self) -> list[Modulation]:
        """The gym's own, unless the log shows that the run had another."""
        seen = {
            plain(f.name): (f.efficiency, f.reach_km) for f in self.formats if f.efficiency and f.reach_km
        }
        usual = {plain(label): facts for label, facts in _BUILT_IN.items()}
        table = _BUILT_IN if seen.items() <= usual.items() else {k.upper(): v for k, v in seen.items()}
        return [Modulation(label, km, rate * self.ledger.slot_ghz) for label, (rate, km) in table.items()]


def _by_episode(log: Log) -> Iterator[tuple[int, str, tuple[str, ...]]]:
    """Each row with its line and its id.

    Ids start again with each episode. A new one begins where 0 or 1 comes a second time, some rows after the
    first time, and the next row counts on from it.
    """
    rows = ((log.line, row[0] if row[0].isdecimal() else name(row[0]), row) for row in log)
    with_next = pairwise(chain(rows, [(0, "", ())]))
    episode, first_ids, began_at = 1, set[str](), 0
    for number, ((line, label, row), (_, next_label, _)) in enumerate(with_next):
        if label in ("0", "1"):
            if label in first_ids and next_label == str(int(label) + 1) and number - began_at > 2:
                episode += 1
                first_ids.clear()
            first_ids.add(label)
            began_at = number
        if episode > 1:
            label = f"{label}@{episode}"
        yield line, label or str(number), row


def read(log: Log, ledger: Ledger) -> None:
    """Enter each service of a log in the ledger."""
    for fields in (["arrival_time"], ["holding_time", "departure_time"], ["path"], ["initial_slot"]):
        log.require(*fields)
    ledger.adopt(duplex=True, padding=1)
    ledger.conventions += ["guard slots are inside number_slots", "a path may be listed from either end"]
    _measure_as_the_gym_does(ledger)
    services, values = _Services(ledger), ledger.values
    for line, label, row in _by_episode(log):
        _, source, target, source_id, target_id, arrives, holds, departs, rate, accepted = row[:10]
        path, slot, size, core, format_object, format_name, efficiency, reach = row[10:]
        try:
            source = name(source) or (source_id and services.node(source_id))
            target = name(target) or (target_id and services.node(target_id))
            route = services.route(path, source, target)
            if route and not (source and target):
                source, target = route[0], route[-1]
            arrival = ledger.time(arrives)
            stay = ledger.end_time(holds or departs)
            departure = arrival + stay if holds and stay is not None else stay
            if holds and not is_blank(departs):
                _require_agreement(departure, ledger.end_time(departs), departs)
            asked = Request(label, source, target, arrival, departure, values.amount(rate), line)
            if (request := ledger.admitted(asked)) is None:
                continue
            start, width, carried = values.whole(slot), values.whole(size), truth(accepted)
            if carried is False or (carried is None and (start is None or not route)):
                ledger.block(request, None if width is None else max(width - ledger.padding, 1))
            elif start is None or not route:
                ledger.lose(request)
            else:
                format = services.format(format_object or format_name, path, efficiency, reach)
                width = _needed(ledger, request, format) if width is None else width
                rated = request.gbps if ledger.by_rate else None
                modulation = ledger.modulation(format.name, rated)
                ledger.carry(request, route, start, width, modulation, values.whole(core))
        except ModelError as fault:
            raise ModelError(fault.cause, fault.remedy, fault.place or f"line {line}") from None
    if "@" in next(reversed(ledger.demands), ""):
        ledger.conventions.append("ids start again with each episode, so 7@2 is service 7 of the second")
    if all(link.km is not None for link in ledger.network.links):
        ledger.formats = services.table()


def _measure_as_the_gym_does(ledger: Ledger) -> None:
    """From an SNDlib file, the gym takes x as the latitude. Its formats follow from those lengths."""
    if not (coordinates := ledger.listing.coordinates) or not ledger.nodes <= coordinates.keys():
        return
    links = [
        evolve(k, km=_gyms_km(coordinates[k.source], coordinates[k.target])) for k in ledger.network.links
    ]
    ledger.redraw(links)
    ledger.source.remark(
        "optical-rl-gym takes a node's longitude for its latitude, so its lengths are no true distances; "
        "its log is judged by those lengths"
    )


def _gyms_km(start: Position, end: Position) -> Fraction:
    """The haversine formula with the two coordinates swapped, to the metre."""
    north, east = radians(end.longitude - start.longitude), radians(end.latitude - start.latitude)
    across = cos(radians(start.longitude)) * cos(radians(end.longitude)) * sin(east / 2) ** 2
    angle = 2 * asin(sqrt(min(max(sin(north / 2) ** 2 + across, 0), 1)))
    return Fraction(round(_EARTH_RADIUS_KM * angle * 1000), 1000)


def _require_agreement(departure: Fraction | None, stated: Fraction | None, text: str) -> None:
    """But for the rounding of floats of single precision, or of a dump that keeps few digits."""
    if departure is None or stated is None:
        agree = departure == stated
    else:
        apart = abs(departure - stated)
        agree = apart * 10**6 <= abs(stated) or apart <= 2 * (times.rounding([text]) or 0)
    remedy = "Mend the row, or leave one of the two out with --column ignore=HEADER."
    require(agree, "the departure is not the arrival plus the holding time", remedy)


def _needed(ledger: Ledger, request: Request, format: Format) -> int:
    if not request.gbps or not format.efficiency:
        raise ModelError("number_slots is missing", "Give it, or the bit_rate and the modulation.")
    return ceil(request.gbps / (format.efficiency * ledger.slot_ghz)) + ledger.padding


SIMULATOR = Simulator(
    "optical-rl-gym", "optical-rl-gym", COLUMNS, read, arrival="arrival_time", own_flags=("first_node",)
)
