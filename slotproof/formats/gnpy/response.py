"""GNPy's response, as JSON or CSV, to a plan. Each label of a request is a lightpath."""

import re
from collections.abc import Container, Mapping
from contextlib import suppress
from fractions import Fraction
from itertools import pairwise
from typing import Any, NamedTuple

from attrs import field, frozen

from slotproof.formats.common import sites
from slotproof.formats.common.cells import Names, shown
from slotproof.formats.common.fields import QUALITY, Fields, is_ignored, meet, plain
from slotproof.formats.common.json_text import item_lines
from slotproof.formats.common.limits import Allowance
from slotproof.formats.common.options import Options
from slotproof.formats.common.reading import FileFault, Reading, Stated, reading_of
from slotproof.formats.common.records import Record, anything, foreign, list_of, name, whole
from slotproof.formats.common.source import Source
from slotproof.formats.gnpy import common, fields
from slotproof.formats.gnpy.common import Label
from slotproof.formats.gnpy.label_ids import LabelMarks, label_id
from slotproof.formats.gnpy.topology import Topology
from slotproof.formats.rows.picking import only
from slotproof.formats.rows.table import Row
from slotproof_verify.model import Route
from slotproof_verify.plan import Lightpath, Plan
from slotproof_verify.values import ModelError, require

_CSV_LABELS = re.compile(r"\[([-0-9, ]{1,9999})\], *\[([-0-9, ]{1,9999})\]|(-?[0-9]+), *(-?[0-9]+)")
Elements = list[tuple[str, list[Label]]]
_COLUMNS = Fields(fields.COLUMNS)


@frozen(kw_only=True, eq=False)
class Answers:
    """What a plan for GNPy says beyond its lightpaths. It is the `detail` of the plan's reading.

    Attributes:
        modes: The transceiver mode that the response chose for each request.
        snr_db: The signal over noise, in 0.1 nm, that it gives for each in the worse direction.
        unlit: The routes of the requests that hold no slots.
        lists_all_unlit: Whether the file answers every request, so that one without a route is missing.
        topology: The network, where the plan was read without its services.
    """

    modes: Mapping[str, str] = field(factory=dict)
    snr_db: Mapping[str, Fraction] = field(factory=dict)
    unlit: Mapping[str, Route] = field(factory=dict)
    lists_all_unlit: bool = False
    topology: Topology | None = None


def answers_of(plan: Plan | None) -> Answers:
    """What the plan says to GNPy beyond its lightpaths, which is nothing if it came from another format."""
    detail = reading_of(plan).detail
    return detail if isinstance(detail, Answers) else Answers()


def with_unlit(plan: Plan, unlit: Mapping[str, Route]) -> Plan:
    """The plan's lightpaths and blocked demands, with these routes for the requests that hold no slots."""
    return Plan(plan.lightpaths, plan.blocked, reading=Reading(detail=Answers(unlit=unlit)))


class Answer(NamedTuple):
    """`elements` run from transceiver to transceiver, each with its labels. A blocked request has none.

    `regenerated` are the positions of the elements that a regenerator follows. A table may mark a request
    that is carried as one that `fails`.
    """

    id: str
    elements: Elements
    blocked: bool
    mode: str | None
    line: int | None
    snr_db: Fraction | None = None
    regenerated: tuple[int, ...] = ()
    fails: bool = False


def _one_label_or_more(value: Any) -> list[Label]:
    labels = list_of(common.label)(value if isinstance(value, list) else [value])
    require(all(None not in label for label in labels), "a label lacks N or M", "Give both.")
    return labels


def _inner(key: str, reader: Any, *, required: bool = True) -> Record[Any]:
    readers = ({key: reader}, {}) if required else ({}, {key: reader})
    return Record(lambda **keys: keys.get(key), *readers, open_ended=True)


_STEP: dict[str, Any] = {
    "index": whole,
    "num-unnum-hop": _inner("node-id", name),
    "label-hop": _one_label_or_more,
    "transponder": _inner("transponder-mode", name, required=False),
    "regenerator": anything,
}
_properties = foreign(
    {"path-route-objects": list_of(_inner("path-route-object", foreign({}, _STEP)))},
    {"path-metric": anything, "z-a-path-metric": anything},
)
_ANSWER: dict[str, Any] = {"path-properties": _properties, "no-path": anything}


def _metric(metrics: Any, wanted: str) -> Fraction | None:
    for metric in metrics if isinstance(metrics, list) else ():
        with suppress(ModelError, KeyError, TypeError):
            if common.identity(metric["metric-type"]) == wanted:
                return common.number(metric["accumulative-value"])
    return None


def _lowest_snr(properties: dict[str, Any]) -> Fraction | None:
    """Older releases give only the mean over the channels, which is no lower."""
    found = (
        _metric(properties.get(direction), kind)
        for direction in ("path-metric", "z-a-path-metric")
        for kind in ("lowest_SNR-0.1nm", "SNR-0.1nm")
    )
    return min((snr_db for snr_db in found if snr_db is not None), default=None)


def json_answers(source: Source, document: dict[str, Any], known: Reading) -> list[Answer]:
    """A path without a label is that of a request of no bandwidth, for which the services have no demand."""
    demands = {demand.id for demand in known.demands}
    lines = item_lines(source.text, "response", document["response"])

    def answer(**keys: Any) -> Answer:
        one_fate = ("no-path" in keys) != ("path-properties" in keys)
        require(
            one_fate, "a response needs either path-properties or no-path", "Give exactly one of the two."
        )
        elements: Elements = []
        regenerated = []
        properties = keys.get("path-properties", {})
        steps = sorted(properties.get("path-route-objects", ()), key=lambda step: step.get("index", 0))
        for step in steps:
            if "num-unnum-hop" in step:
                elements.append((step["num-unnum-hop"], []))
            if "label-hop" in step and elements:
                elements[-1][1].extend(step["label-hop"])
            if "regenerator" in step:
                regenerated.append(len(elements) - 1)
        blocked = "no-path" in keys
        unlit = _metric(properties.get("path-metric"), "path_bandwidth") == 0 or bool(
            demands and keys["response-id"] not in demands
        )
        labelled = any(labels for _, labels in elements) or (unlit and bool(elements))
        require(blocked or labelled, "the path has no label", "Give its N and M.")
        mode = next((step["transponder"] for step in steps if "transponder" in step), None)
        snr_db = None if regenerated else _lowest_snr(properties)
        return Answer(keys["response-id"], elements, blocked, mode, next(lines), snr_db, tuple(regenerated))

    answers: list[Answer] = _inner(
        "response", list_of(Record(answer, {"response-id": name}, _ANSWER, open_ended=True))
    )(document)
    fields.sort(source, document, fields.RESPONSE)
    return answers


def csv_answers(source: Source, known: Reading) -> list[Answer]:
    table, ids, nodes = only(source, "responses"), Names(d.id for d in known.demands), Names(known.nodes)

    for title in table.header:
        if title and _COLUMNS.kind(title) != QUALITY and plain(title) not in table.renames:
            meet(source, title, _COLUMNS.kind(title), table.place(table.header_line))

    def labels(text: str) -> list[Label]:
        if text.replace(" ", "") == "[],[]":
            return []
        match = _CSV_LABELS.fullmatch(text)
        centres, halves = (
            ((match[1] or match[3]).split(","), (match[2] or match[4]).split(",")) if match else ([], [])
        )
        if not centres or len(centres) != len(halves):
            raise ModelError(f"{shown(text)} is not a list of N and one of M", "Write `[-284], [4]`.")
        numbers = (map(table.numbers.whole, map(str.strip, cells)) for cells in (centres, halves))
        return list(map(Label, *numbers))

    def answer(row: Row) -> Answer:
        held, status = row.get("labels", labels), row.text("status")
        unlit = held == [] and row.get("bandwidth", table.numbers.number) == 0
        carried = bool(held) or unlit
        require(carried or status.lower() not in ("true", ""), "the path has no label", "Give its N and M.")
        elements = (
            [(nodes(uid), held or []) for uid in row.need("route", str).split(" | ")] if carried else []
        )
        fails = carried and status.lower() == "false"
        return Answer(row.need("id", ids), elements, not carried, row.get("mode", str), row.line, fails=fails)

    return table.each(answer)


def _likely_nodes(answers: list[Answer], known: Reading) -> set[str]:
    """Without the network: what is next to a transceiver, where paths fork or join, and what is so named."""
    paths = [[uid for uid, _ in answer.elements] for answer in answers if answer.elements]
    steps = {step for path in paths for step in pairwise(path)}
    after, before = dict(steps), {head: tail for tail, head in steps}
    forks = {tail for tail, head in steps if after[tail] != head}
    joins = {head for tail, head in steps if before[head] != tail}
    ends = {uid for path in paths for uid in (*path[1:2], *path[-2:-1])}
    named = {uid for path in paths for uid in path if uid.lower().startswith("roadm")}
    nodes = (forks | joins | ends | named) - {uid for path in paths for uid in (path[0], path[-1])}
    between: dict[tuple[str, str], str] = {}
    for path in paths if not known.links else ():
        for low, high in pairwise(n for n, uid in enumerate(path) if uid in nodes):
            if between.setdefault((path[low], path[high]), path[low + 1]) != path[low + 1]:
                cause = f"two lines run from {shown(path[low])} to {shown(path[high])}"
                raise ModelError(cause, "Give the --network, which tells how they pair up.")
    return nodes | set(known.nodes)


def plan_of(source: Source, answers: list[Answer], known: Reading) -> Reading:
    topology = known.detail if isinstance(known.detail, Topology) else None
    nodes = set(topology.nodes.values()) if topology else _likely_nodes(answers, known)
    if not known.links:
        source.assume("which elements are ROADMs", "the paths and the names suggest", {}, flag="--network")
    first = common.first_step(known.grid or common.grid_of(source.options))
    allowance, lightpaths, unlit = Allowance(), list[Lightpath](), dict[str, Route]()
    marks = LabelMarks([*(answer.id for answer in answers), *(demand.id for demand in known.demands)])
    joints = []
    for answer in (answer for answer in answers if not answer.blocked):
        if any(labels for _, labels in answer.elements):
            stretches = _stretches(source, answer, nodes, topology)
            joints += [stretch.elements[0][0] for stretch in stretches[1:]]
            for stretch in stretches:
                route, hops = _route(stretch, nodes, topology)
                lightpaths += _lightpaths(stretch, marks.mark_for(answer.id), route, hops, first, allowance)
        else:
            require(answer.id not in unlit, f"{shown(answer.id)} is answered twice", "Remove one answer.")
            unlit[answer.id] = _route(answer, nodes, topology)[0]
    blocked = [answer.id for answer in answers if answer.blocked]
    modes = {answer.id: answer.mode for answer in answers if answer.mode}
    snr_db = {answer.id: answer.snr_db for answer in answers if answer.snr_db is not None}
    faults = [
        FileFault("signal", f"GNPy itself marks {answer.id} as not passing", (answer.id,))
        for answer in answers
        if answer.fails
    ]
    if joints:
        without: Options = {"ignore": ["regenerator"]}
        joints = sites.claimed(source, known, joints, field="regenerator", place="", without=without)
    return Reading(
        plan=Plan(lightpaths, blocked),
        caveats=[common.QUALITY],
        faults=faults,
        stated=Stated(sites=tuple(joints)),
        detail=Answers(modes=modes, snr_db=snr_db, unlit=unlit, lists_all_unlit=True),
    )


def _stretches(
    source: Source, answer: Answer, nodes: Container[str], topology: Topology | None
) -> list[Answer]:
    """The answer, cut at each ROADM on its way where a regenerator moves it onto other slots.

    Any other regenerator is not modelled. Nor is one in a network with parallel lines, whose booking is
    judged for whole routes.
    """
    elements = answer.elements
    inner = [n for n, (uid, _) in enumerate(elements) if uid in nodes][1:-1]
    cuts = [n for n in inner if n in answer.regenerated and elements[n - 1][1] != elements[n + 1][1]]
    if (topology and topology.has_parallel_lines) or is_ignored("regenerator", source.options.get("ignore")):
        cuts = []
    if {*answer.regenerated} - {*cuts}:
        meet(source, "regenerator", fields.REGENERATOR, f"response {shown(answer.id)}")
    # The ROADM itself may be listed with the label of either side.
    elements = [(uid, [] if n in cuts else labels) for n, (uid, labels) in enumerate(elements)]
    return [
        answer._replace(elements=elements[low : high + 1])
        for low, high in pairwise([0, *cuts, len(elements)])
    ]


def _route(answer: Answer, nodes: Container[str], topology: Topology | None) -> tuple[Route, list[Elements]]:
    """With the elements of each hop."""
    stops = [n for n, (uid, _) in enumerate(answer.elements) if uid in nodes]
    route = [answer.elements[n][0] for n in stops]
    # Both ROADMs of a hop, and the transceivers at the route's ends, must agree with the line between.
    bounds = [0, *stops[1:-1], len(answer.elements) - 1]
    hops = [answer.elements[low : high + 1] for low, high in pairwise(bounds)]
    links = [_link_id(hop, ends, topology) for hop, ends in zip(hops, pairwise(route), strict=False)]
    return Route(route, links if any(links) else None), hops


def _lightpaths(
    answer: Answer, mark: str, route: Route, hops: list[Elements], first: int, allowance: Allowance
) -> list[Lightpath]:
    found = []
    for number in range(max(len(labels) for _, labels in answer.elements)):
        held = [{_slots(labels, number, first) for _, labels in hop if labels} for hop in hops]
        keys: dict[str, Any] = {"links": route.links, "duplex": True, "line": answer.line}
        if len(spans := {span for hop in held for span in hop}) == 1 and all(held):
            low, high = spans.pop()
            keys |= {"start": low, "width": high - low}
        else:
            allowance.spend(sum(max(high - low, 0) for hop in held for low, high in hop))
            keys["slots_per_link"] = [_union(hop) for hop in held]
            keys["slots"] = _union({min(spans)}) if spans else None
        found.append(Lightpath(label_id(answer.id, number, mark), route.nodes, **keys))
    return found


def _union(spans: set[tuple[int, int]]) -> list[int]:
    """Slots that two labels share are listed twice, so that labels which differ never pass."""
    return sorted(slot for span in spans for slot in range(*span))


def _slots(labels: list[Label], number: int, first: int) -> tuple[int, int]:
    n, m = labels[number] if number < len(labels) else (first, 0)
    if n is None or m is None:
        raise ModelError("a label lacks N or M", "Give both.")
    return n - m - first, n + m - first


def _link_id(hop: Elements, ends: tuple[str, str], topology: Topology | None) -> str | None:
    """An element of another link is given as the id, which the checker then does not find."""
    label = None
    for uid, _ in hop if topology else ():
        if topology and topology.nodes.get(uid, ends[0]) not in ends:
            return f"{uid} (of another node)"
        if topology and (line := topology.line_with(uid)):
            if (line.tail, line.head) != ends or label not in (None, topology.link_id(line)):
                return f"{uid} (of another link)"
            label = topology.link_id(line)
    return label
