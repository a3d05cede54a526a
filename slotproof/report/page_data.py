"""What the page's script gets. Its numbers are not exact, so slots and times go as positions and words."""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from typing import Any, Generic, TypeVar

from slotproof.base.survival import Survival
from slotproof.formats.common.reading import reading_of
from slotproof.report import text
from slotproof.report.blocking import place_words
from slotproof.report.changes import step_words
from slotproof.report.picture import Picture
from slotproof.report.plan_table import margin_words, mode_words
from slotproof.report.rows import Bar
from slotproof.report.survival import failure_words
from slotproof.report.text import visible
from slotproof_verify.live.changes import Changes
from slotproof_verify.model import Instance
from slotproof_verify.network import Network
from slotproof_verify.objectives import lightpath_figures
from slotproof_verify.rules import words
from slotproof_verify.rules.booking import Booking, book
from slotproof_verify.survival import cuts

ZOOMS = (1, 2, 4, 8, 16, 32, 64)
RULER_CHARACTERS = 90
RULER_CHARACTERS_WITH_GRID = 64
MOST_LIT = 99
LARGEST_NUMBER = 10**300

Json = dict[str, Any]
T = TypeVar("T", bound=Hashable)


class Numbering(dict[T, int], Generic[T]):
    """Gives each value a number at first sight, so that a long log's page holds it once."""

    def __missing__(self, value: T) -> int:
        self[value] = number = len(self)
        return number


def page_data(
    picture: Picture, nodes: dict[str, int], changes: Changes | None = None, survival: Survival | None = None
) -> Json:
    """`nodes` has the number of each node in the drawn topology."""
    axis, grid, first_slot = picture.axis, picture.instance.grid, picture.verdict.first_slot
    edges, phrases = Numbering[int](), Numbering[str]()
    rows = _rows(picture, edges)
    partners = _partners(picture.instance)
    lightpaths = [
        (
            visible(booking.id),
            phrases[" → ".join(booking.lightpath.route)],
            phrases[", ".join([*_spectrum(booking, picture.instance), *own, *partners.get(booking.id, ())])],
        )
        for booking, own in zip(picture.bookings, _equipment(picture), strict=True)
    ]
    is_equipped = bool(picture.instance.transceivers or picture.instance.regenerators)
    outlines = _Outlines(picture)
    zooms = [zoom for zoom in ZOOMS if zoom == 1 or zoom * 8 <= axis.length]
    room = RULER_CHARACTERS if grid is None else RULER_CHARACTERS_WITH_GRID
    return {
        "rows": rows,
        "positions": [round(axis.at(slot), 8) for slot in edges],
        "slots": [max(-LARGEST_NUMBER, min(slot, LARGEST_NUMBER)) for slot in edges],
        "lightpaths": lightpaths,
        "phrases": [visible(phrase) for phrase in phrases],
        "members": sorted(picture.bound_lightpaths),
        "backups": sorted(picture.backups),
        "shared": sorted(picture.shared_backups),
        "partners": _protection(picture),
        "siblings": [own for own in _by_demand(picture).values() if own[1:]] if is_equipped else [],
        "regenerated": _regenerated(picture, nodes) if is_equipped else {},
        "outlines": [(visible(name), outlines.of(own)) for name, own in picture.outlines.items()],
        "failures": [] if survival is None else _failures(picture, survival, outlines),
        "blocked": _blocked(picture, nodes),
        "violations": _faults(picture, nodes),
        "steps": [] if changes is None else _steps(picture, nodes, changes),
        "rules": [(label, axis.at(slot)) for label, slot in picture.rules],
        "bands": [(visible(band.name), axis.at(band.start), axis.at(band.end)) for band in picture.bands],
        "folds": [(axis.at(low) + axis.at(high)) / 2 for low, high in axis.folds],
        "ticks": [
            [(axis.at(s), str(s + first_slot), grid and text.thz(grid, s)) for s in axis.ticks(room * zoom)]
            for zoom in zooms
        ],
        "hasGrid": grid is not None,
        "guard": min(picture.instance.guard, LARGEST_NUMBER) / axis.length,
        "time": _time(picture) if picture.timeline.is_timed else None,
    }


def _rows(picture: Picture, edges: Numbering[int]) -> list[Json]:
    shares = picture.reason.arcs if picture.reason else {}

    def flat(bars: Iterable[Bar]) -> list[int]:
        return [number for low, high, owner in bars for number in (edges[low], edges[high], owner)]

    return [
        {
            "label": visible(row.label()),
            "link": row.link,
            "core": None if row.core is None else str(row.core),
            "band": row.band and visible(row.band),
            "share": text.percent(100 * shares[row.arc]) if row.arc in shares else None,
            "bars": flat(row.bars),
            "marks": flat(row.marks),
            "twice": [(*steps, min(excess, LARGEST_NUMBER)) for steps, excess in picture.shared_twice(row)],
            "unusable": flat(Bar(low, high, 0) for low, high in row.unusable),
        }
        for row in picture.rows
    ]


def _spectrum(booking: Booking, instance: Instance) -> Iterable[str]:
    path = booking.lightpath
    yield " / ".join(booking.slots(*pieces) for pieces in dict.fromkeys(booking.statements))
    if instance.grid is not None and booking.extent is not None and booking.band is None:
        yield text.frequencies(instance.grid, booking.extent)
    if path.core is not None:
        yield f"core {' → '.join(map(str, path.core)) if isinstance(path.core, tuple) else path.core}"
    yield from filter(None, [path.band and f"band {path.band}", path.modulation, "duplex" * booking.duplex])


def _equipment(picture: Picture) -> list[list[str]]:
    """For each lightpath its carrier, mode, length and margin, where the instance has such equipment."""
    has_margins = bool(reading_of(picture.plan).margins_db)
    if not (picture.instance.transceivers or picture.instance.regenerators or has_margins):
        return [[]] * len(picture.bookings)
    split = {booking.id for booking in picture.bookings if booking.lightpath.carrier}
    described = []
    for figures in lightpath_figures(picture.instance, picture.plan):
        path = figures.lightpath
        mode, margin = mode_words(figures, picture.plan), margin_words(figures, picture.plan)
        facts = [
            f"carrier {path.carrier}" if path.demand in split else "",
            f"regenerated at {''.join(path.route[:1])}" if figures.regenerated else "",
            f"mode {mode}" if mode else "",
            "" if figures.km is None else f"{text.figure(figures.km)} km",
            f"margin {margin}" if margin else "",
        ]
        described.append(list(filter(None, facts)))
    return described


def _by_demand(picture: Picture) -> dict[str, list[int]]:
    """The numbers of each demand's lightpaths."""
    numbers: dict[str, list[int]] = defaultdict(list)
    for number, booking in enumerate(picture.bookings):
        numbers[booking.id].append(number)
    return numbers


def _regenerated(picture: Picture, nodes: dict[str, int]) -> dict[int, int]:
    """For each lightpath that starts at a regenerator, the number of that node."""
    return {
        number: nodes[site]
        for number, booking in enumerate(picture.bookings)
        for site in booking.lightpath.route[:1]
        if booking.demand is not None and site != booking.demand.source and site in nodes
    }


def _partners(instance: Instance) -> dict[str, list[str]]:
    """For each demand, what it must do beyond joining its ends."""
    found: dict[str, list[str]] = defaultdict(list)
    for demand in instance.demands:
        if demand.protects is not None:
            found[demand.id].append(f"{'shared ' * demand.shared}backup of {demand.protects}")
            found[demand.protects].append(f"protected by {demand.id}")
        if demand.via:
            found[demand.id].append(f"via {words.listed(demand.via)}")
        if demand.avoid:
            found[demand.id].append(f"avoids {words.listed(demand.avoid)}")
        if demand.max_km is not None:
            found[demand.id].append(f"at most {words.decimal(demand.max_km)} km")
        if demand.align > 1:
            found[demand.id].append(f"starts come every {demand.align:,}")
    for group in instance.disjoint:
        members = words.listed(group.demands)
        for member in group.demands:
            found[member].append(f"{members} disjoint by {group.by}")
    return found


def _protection(picture: Picture) -> dict[int, list[int]]:
    """For each lightpath of a protected demand those of its backups, and the other way round."""
    numbers = _by_demand(picture) if picture.backups else {}
    partners: dict[int, list[int]] = defaultdict(list)
    for backup in sorted(picture.backups):
        demand = picture.bookings[backup].demand
        for working in numbers.get(demand.protects or "", ()) if demand else ():
            partners[working].append(backup)
            partners[backup].append(working)
    return partners


class _Outlines:
    """Finds where on the map a lightpath that the plan does not hold would lie."""

    def __init__(self, picture: Picture) -> None:
        self.network, self.axis = Network(picture.instance), picture.axis
        self.rows = {(row.arc, row.core or 0, row.band): number for number, row in enumerate(picture.rows)}

    def of(self, bookings: Iterable[Booking]) -> list[Json]:
        return [
            {"row": self.rows[arc, core, booking.band], "from": self.axis.at(low), "to": self.axis.at(high)}
            for booking in bookings
            for arc, core, pieces in booking.holdings(self.network)
            if (arc, core, booking.band) in self.rows
            for low, high in pieces
        ]


def _failures(picture: Picture, survival: Survival, outlines: _Outlines) -> list[Json]:
    """For each, the links that fail, the lightpaths that it hits, and where those go."""
    numbers = _by_demand(picture)
    demands = {demand.id: demand for demand in picture.instance.demands}
    arcs = {cut.name: cut.arcs for cut in cuts(outlines.network, survival.by)}
    link_of = {row.arc: row.link for row in picture.rows}
    return [
        {
            "name": visible(failure.fails),
            "words": visible(failure_words(failure, survival)),
            "links": sorted({link_of[arc] for arc in arcs[failure.fails]}),
            "hit": [number for service in failure.hit for number in numbers[service]],
            "backups": [number for backup in failure.backups for number in numbers[backup]],
            "outlines": outlines.of(
                book(p, demands[p.demand], outlines.network) for p in failure.restoration
            ),
        }
        for failure in survival.failures
    ]


def _faults(picture: Picture, nodes: dict[str, int]) -> list[Json]:
    accused = {demand for fault in picture.faults for demand in fault.first.demands}
    owners: dict[str, list[int]] = defaultdict(list)
    for number, booking in enumerate(picture.bookings):
        if booking.id in accused:
            owners[booking.id].append(number)
    ends = {d.id: [nodes[d.source], nodes[d.target]] for d in picture.instance.demands if d.id in accused}
    return [
        {
            "rule": fault.rule,
            "demands": [visible(demand) for demand in fault.first.demands[:MOST_LIT]],
            "message": visible(text.fault_words(fault, picture.instance.grid, picture.verdict.first_slot)),
            "lightpaths": [owner for demand in fault.first.demands for owner in owners[demand][:MOST_LIT]],
            "nodes": [node for demand in fault.first.demands[:1] for node in ends.get(demand, ())],
            "steps": fault.first.time and picture.fault_steps(number),
        }
        for number, fault in enumerate(picture.faults)
    ]


def _steps(picture: Picture, nodes: dict[str, int], changes: Changes) -> list[Json]:
    """Each with the lightpath that its demand ends up on, if any."""
    numbers = {booking.id: number for number, booking in enumerate(picture.bookings)}
    return [
        {
            "words": visible(line),
            "demand": visible(change.demand),
            "outage": change.outage,
            "lightpath": numbers.get(change.demand),
            "nodes": [nodes[name] for path in change.before for name in path.route if name in nodes],
        }
        for change, line in step_words(changes, picture.verdict.first_slot)
    ]


def _blocked(picture: Picture, nodes: dict[str, int]) -> list[Json]:
    room: dict[str, str] = {}
    if (blocking := picture.verdict.blocking) is not None:
        room = dict.fromkeys(blocking.no_room, ", and had no room")
        for path in blocking.had_room:
            place = place_words(path, picture.verdict.first_slot)
            room[path.demand] = (
                f"{room[path.demand]}, and {place}" if path.demand in room else f", but had room: {place}"
            )
    return [
        {
            "name": visible(demand.id),
            "words": visible(f"blocked from {demand.source} to {demand.target}{room.get(demand.id, '')}"),
            "nodes": [nodes[demand.source], nodes[demand.target]],
            "step": None if demand.arrives is None else picture.timeline.step(demand.arrives),
        }
        for demand in picture.blocked
    ]


def _time(picture: Picture) -> Json:
    timeline, plan = picture.timeline, picture.plan
    requests = reading_of(plan).stated.part_of
    # A request counts once, even if it is sliced or moved, and a backup is no request.
    carried: dict[str, int] = {}
    for number, (booking, (arrival, _)) in enumerate(zip(picture.bookings, picture.lifetimes, strict=True)):
        if number not in picture.backups:
            request = requests.get(booking.id, booking.id)
            carried[request] = min(arrival, carried.get(request, arrival))
    refused = {
        requests.get(demand.id, demand.id): timeline.step(demand.arrives)
        for demand in picture.blocked
        if demand.arrives is not None and demand.protects is None
    }
    return {
        "labels": [timeline.label(step) for step in range(len(timeline.times))],
        "numbers": [timeline.number(step) for step in range(len(timeline.times))] if timeline.dates else None,
        "lifetimes": [step for lifetime in picture.lifetimes for step in lifetime],
        "carried": sorted(step for request, step in carried.items() if request not in refused),
        "refused": sorted(refused.values()),
        "untimed": len(set(plan.blocked)) - sum(demand.arrives is not None for demand in picture.blocked),
        "first": picture.first_view[0],
    }
