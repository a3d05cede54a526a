"""GNPy's services file to requests, and the groups of them that must be disjoint."""

from collections.abc import Hashable
from fractions import Fraction
from math import ceil
from typing import Any, NamedTuple

from attrs import evolve, field, frozen

from slotproof.base.errors import InputError
from slotproof.formats.common.fields import meet
from slotproof.formats.common.json_text import item_lines
from slotproof.formats.common.records import foreign, list_of, name, whole, within
from slotproof.formats.common.source import Source
from slotproof.formats.gnpy import common, fields, hops
from slotproof.formats.gnpy.common import Label, number
from slotproof.formats.gnpy.equipment import Equipment, Mode
from slotproof.formats.gnpy.hops import Hop
from slotproof.formats.gnpy.label_ids import LabelMarks
from slotproof.formats.gnpy.topology import Topology
from slotproof_verify.rules.words import listed
from slotproof_verify.values import ModelError, require

MOST_LABELS = 999


@frozen(kw_only=True)
class Request:
    """`labels` has at least one, perhaps wholly open. `signal` is all else that GNPy's merging compares.

    `mark` stands between its id and the number of a further label. `ends` are the elements that it names,
    and `source` and `target` their nodes.
    """

    id: str
    source: str
    target: str
    ends: tuple[str, str]
    transceiver: str
    mode: str | None
    spacing: Fraction
    bandwidth: Fraction
    labels: tuple[Label, ...]
    hops: tuple[Hop, ...]
    signal: Hashable
    mark: str = "#"
    file: str = field(eq=False)
    line: int | None
    raw: dict[str, Any] = field(eq=False, repr=False)

    @property
    def channel_slots(self) -> int:
        return 2 * ceil(self.spacing / (2 * common.SLOT_GHZ * 10**9))

    @property
    def strict(self) -> list[Hop]:
        return [hop for hop in self.hops if hop.strict]

    def error(self, cause: str, remedy: str) -> InputError:
        return InputError(cause, remedy, self.file, f"line {self.line}" if self.line else "")


class Vector(NamedTuple):
    """GNPy keeps the routes of its requests apart by link, whatever else is `asked`."""

    requests: tuple[str, ...]
    asked: tuple[str, ...]
    raw: dict[str, Any]


def _hop_type(value: Any) -> str:
    require(value in ("STRICT", "LOOSE"), "it is neither STRICT nor LOOSE", "Write one of the two.")
    return str(value)


def _usage(value: Any) -> str:
    known = ("route-include-ero", "route-exclude-ero", "route-exclude-srlg")
    require((usage := common.identity(value)) in known, "it is no usage", f"Use one of: {', '.join(known)}.")
    return usage


def _disjointness(value: Any) -> tuple[str, ...]:
    words = tuple(name(value).split())
    require({*words} <= {"node", "link", "srlg"}, "it is no kind of disjointness", "Use node, link or srlg.")
    return words


_traffic = foreign(
    {"trx_type": name, "spacing": number, "path_bandwidth": number},
    {"trx_mode": name, "effective-freq-slot": list_of(common.label)}
    | dict.fromkeys(("max-nb-of-channel", "output-power", "tx_power"), number),
)
_hop = foreign({"node-id": name, "hop-type": _hop_type})
_transponder = foreign({}, {"transponder-type": name, "transponder-mode": name})
_constraint = foreign(
    {"index": whole}, {"num-unnum-hop": _hop, "explicit-route-usage": _usage, "transponder": _transponder}
)
_request = foreign(
    {
        "request-id": name,
        "source": name,
        "destination": name,
        "path-constraints": foreign({"te-bandwidth": _traffic}),
    },
    {"explicit-route-objects": foreign({}, {"route-object-include-exclude": list_of(_constraint)})},
)
_vector = foreign({"svec": foreign({"request-id-number": list_of(name)}, {"disjointness": _disjointness})})
_services = foreign({"path-request": list_of(_request)}, {"synchronization": list_of(_vector)})


def read(
    source: Source, document: dict[str, Any], topology: Topology
) -> tuple[dict[str, Request], list[Vector]]:
    found, requests = _services(document), dict[str, Request]()
    fields.sort(source, document, fields.SERVICES)
    lines = item_lines(source.text, "path-request", document["path-request"])
    for index, (keys, raw) in enumerate(zip(found["path-request"], document["path-request"], strict=True)):
        place = f"path-request[{index}]"
        try:
            passes = _hops(source, keys, topology, place)
            request = _built(keys, raw, passes, topology, source.name, next(lines))
            require(
                request.id not in requests, f"the id {request.id[:40]!r} is used twice", "Give each its own."
            )
        except ModelError as fault:
            raise within(place, fault) from None
        requests[request.id] = request
    ids = LabelMarks(requests)
    requests = {label: evolve(request, mark=ids.mark_for(label)) for label, request in requests.items()}
    ends = (end for keys in found["path-request"] for end in (keys["source"], keys["destination"]))
    if others := list(dict.fromkeys(end for end in ends if end not in topology.transceivers)):
        source.remark(f"GNPy needs a transceiver at each end of a request, and would refuse {listed(others)}")
    vectors = []
    for index, keys in enumerate(found.get("synchronization", ())):
        members, asked = keys["svec"]["request-id-number"], keys["svec"].get("disjointness", ())
        for member in members:
            cause = f"{member[:40]!r} is not a request"
            require(member in requests, cause, "Check the spelling, or add it.", f"synchronization[{index}]")
        if "srlg" in asked:
            source.caveat("disjointness by srlg: GNPy's network has no risks, and it goes by link")
        vectors.append(Vector(tuple(dict.fromkeys(members)), asked, document["synchronization"][index]))
    return requests, vectors


def _hops(source: Source, keys: dict[str, Any], topology: Topology, place: str) -> tuple[Hop, ...]:
    items = keys.get("explicit-route-objects", {}).get("route-object-include-exclude", [])
    if any("exclude" in item.get("explicit-route-usage", "") for item in items):
        meet(source, "explicit-route-usage", fields.EXCLUSION, place)
    traffic = keys["path-constraints"]["te-bandwidth"]
    own = {"transponder-type": traffic["trx_type"], "transponder-mode": traffic.get("trx_mode")}
    if any(own[key] != value for item in items for key, value in item.get("transponder", {}).items()):
        meet(source, "transponder", fields.OTHER_TRANSPONDER, place)
    passes = (item.get("num-unnum-hop") for item in sorted(items, key=lambda item: item["index"]))
    named = [(hop["node-id"], hop["hop-type"] == "STRICT") for hop in passes if hop]
    found, skipped = hops.resolved(named, (keys["source"], keys["destination"]), topology)
    for uid in skipped:
        source.remark(
            f"the LOOSE hop {uid!r} is no ROADM, fibre or amplifier, and is skipped as GNPy skips it"
        )
    return found


def _built(
    keys: dict[str, Any],
    raw: dict[str, Any],
    passes: tuple[Hop, ...],
    topology: Topology,
    file: str,
    line: int | None,
) -> Request:
    for end in (keys["source"], keys["destination"]):
        require(end in topology.nodes, f"{end[:40]!r} is not in the network", "Is it the right --network?")
    traffic = keys["path-constraints"]["te-bandwidth"]
    require(traffic["spacing"] > 0, "spacing is not positive", "Give it in Hz.")
    require(traffic["path_bandwidth"] >= 0, "path_bandwidth is negative", "Give it in b/s.")
    labels = tuple(traffic.get("effective-freq-slot") or [Label()])
    require(len(labels) <= MOST_LABELS, "it has a thousand labels or more", "Split the request.")
    require(all(m is None or m > 0 for _, m in labels), "an M is not positive", "Give 1 or more, or null.")
    source, target = topology.nodes[keys["source"]], topology.nodes[keys["destination"]]
    require(source != target, "source and destination are at one ROADM", "Remove the request.")
    mode = (topology.equipment.modes or {}).get((traffic["trx_type"], traffic.get("trx_mode")))
    if mode is not None and traffic["spacing"] < mode.min_spacing:
        cause = f"spacing is below the min_spacing of {traffic['trx_mode'][:40]!r}"
        raise ModelError(cause, f"Give {int(mode.min_spacing)} Hz or more.")
    return Request(
        id=keys["request-id"],
        source=source,
        target=target,
        ends=(keys["source"], keys["destination"]),
        transceiver=traffic["trx_type"],
        mode=traffic.get("trx_mode"),
        spacing=traffic["spacing"],
        bandwidth=traffic["path_bandwidth"],
        labels=labels,
        hops=passes,
        signal=(keys["source"], keys["destination"], *_signal(traffic, mode, topology.equipment)),
        file=file,
        line=line,
        raw=raw,
    )


def _watts(dbm: Fraction) -> float:
    return float(10 ** (float(max(min(dbm, Fraction(100)), Fraction(-100))) / 10 - 3))


def _signal(traffic: dict[str, Any], mode: Mode | None, equipment: Equipment) -> tuple[Hashable, ...]:
    """The powers and the top channel, with the equipment's defaults for those that the request leaves out."""
    power = traffic.get("output-power", _watts(equipment.power_dbm))
    usual = equipment.tx_dbm if mode is None or mode.tx_dbm is None else mode.tx_dbm
    sent = traffic.get("tx_power", power if usual is None else _watts(usual))
    low, high = equipment.tuning_of(traffic["trx_type"])
    top = low + traffic["spacing"] * traffic["max-nb-of-channel"] if "max-nb-of-channel" in traffic else high
    return round(Fraction(power), 15), round(Fraction(sent), 15), top
