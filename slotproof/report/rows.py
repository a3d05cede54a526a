"""The rows of the spectrum map: one for each direction of a link, on each core and in each separate band."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from attrs import Factory, define

from slotproof.report.faults import Fault
from slotproof_verify.model import Instance
from slotproof_verify.network import Network
from slotproof_verify.periods import ALWAYS, Period, common, period
from slotproof_verify.rules.booking import Booking
from slotproof_verify.scope import without_bands
from slotproof_verify.values import Interval
from slotproof_verify.verdict import Violation

MOST_IDLE_ROWS = 2000
"""Beyond so many rows, a link has a row only for the cores and bands that are used on it."""


class Bar(NamedTuple):
    """Slots on one row. `owner` is the number of a lightpath or, for a mark, of a fault."""

    low: int
    high: int
    owner: int


@define
class Row:
    """`arc` is None for a hop of the plan that names no single link. `link` numbers the drawn edge.

    `core` is None where no link has a second one, and `band` unless it is a spectrum of its own.
    """

    tail: str
    head: str
    link: int
    link_id: str | None = None
    unusable: tuple[Interval, ...] = ()
    arc: int | None = None
    core: int | None = None
    band: str | None = None
    bars: list[Bar] = Factory(list)
    marks: list[Bar] = Factory(list)

    @property
    def real(self) -> bool:
        return self.arc is not None

    def direction(self, arrow: str = "→") -> str:
        note = self.link_id if self.real else "no single link"
        return f"{self.tail} {arrow} {self.head}" + ("" if note is None else f" ({note})")

    def label(self, arrow: str = "→") -> str:
        core = "" if self.core is None else f", core {self.core}"
        return self.direction(arrow) + core + ("" if self.band is None else f", band {self.band}")

    def lanes(self) -> dict[int, int]:
        """For each bar that overlaps another, by number: 0 to draw it in the upper half, 1 in the lower."""
        found: dict[int, int] = {}
        highest = 0
        for number, bar in enumerate(self.bars):
            if number and bar.low < self.bars[highest].high:
                found[number] = 1 - found.setdefault(highest, 0)
            if bar.high > self.bars[highest].high:
                highest = number
        return found


def rows_of(instance: Instance, network: Network, bookings: list[Booking]) -> list[Row]:
    """In the network's order, and then the hops that name no single link."""
    held: dict[tuple[int, int, str | None], list[Bar]] = defaultdict(list)
    strays: dict[tuple[str, str], Row] = {}
    for number, booking in enumerate(bookings):
        last, bars = None, []
        for arc, core, pieces in booking.holdings(network):
            if pieces is not last:
                last, bars = pieces, [Bar(low, high, number) for low, high in pieces]
            held[arc, core, booking.band] += bars
        for ends, pieces in _stray_hops(booking) if None in booking.arcs else ():
            if ends not in strays:
                strays[ends] = Row(*ends, len(instance.links) + len(strays))
            strays[ends].bars += [Bar(low, high, number) for low, high in pieces]
    spectra = _spectra(network, held)
    cored = any(core for _, core, _ in spectra) or max(network.cores, default=1) > 1
    links = without_bands(instance).links
    arcs = [(ends, number, link) for number, link in enumerate(links) for ends in link.directions]
    rows = []
    for arc, core, band in spectra:
        ends, number, link = arcs[arc]
        rows.append(Row(*ends, number, link.id, link.unusable, arc, core if cored else None, band))
        rows[-1].bars = held.get((arc, core, band), [])
    rows += strays.values()
    for row in rows:
        row.bars.sort()
    return rows


def _spectra(
    network: Network, used: Iterable[tuple[int, int, str | None]]
) -> list[tuple[int, int, str | None]]:
    found = set(used)
    bands = {band for _, _, band in found} or {None}
    if sum(network.cores) * len(bands) <= MOST_IDLE_ROWS:
        found |= {(arc, c, band) for arc, n in enumerate(network.cores) for c in range(n) for band in bands}
    idle = set(range(len(network.arcs))) - {arc for arc, _, _ in found}
    found |= {(arc, 0, min(bands, key=str)) for arc in idle}
    return sorted(found, key=lambda key: (key[0], key[1], key[2] or ""))


def _stray_hops(booking: Booking) -> Iterator[tuple[tuple[str, str], tuple[Interval, ...]]]:
    per_hop = len(booking.lightpath.slots_per_link or ())
    for hop, arc in enumerate(booking.arcs):
        if arc is None and (ends := booking.hop(hop)):
            yield ends, booking.statements[hop if hop < per_hop else -1]


def period_of(violation: Violation) -> Period:
    return ALWAYS if violation.time is None else period(*violation.time)


def mark(rows: list[Row], bookings: list[Booking], faults: Sequence[Fault], network: Network) -> None:
    """Mark each witness on the link that it names, or else wherever its demand runs."""
    accused = {demand for fault in faults for demand in fault.first.demands}
    held: dict[str, list[tuple[int, Bar]]] = defaultdict(list)
    between: dict[tuple[str, str], list[int]] = defaultdict(list)
    for number, row in enumerate(rows):
        between[row.tail, row.head].append(number)
        for bar in row.bars if accused else ():
            if (demand := bookings[bar.owner].id) in accused:
                held[demand].append((number, bar))
    for owner, fault in enumerate(faults):
        when = period_of(fault.first)
        own = [place for demand in fault.first.demands[:2] for place in held[demand]]
        # Of a demand that was moved, only the lightpath of the time.
        own = [(row, bar) for row, bar in own if common([bookings[bar.owner].period, when])] or own
        if fault.rule == "disjoint" and fault.first.link is not None:
            for number, bar in _on_common_links(own, rows, bookings, network):
                rows[number].marks.append(bar._replace(owner=owner))
            if own:
                continue
        for violation in fault.witnesses:
            for number, slots in _places(violation, own, rows, between):
                rows[number].marks.append(Bar(*slots, owner))


def _on_common_links(
    own: list[tuple[int, Bar]], rows: list[Row], bookings: list[Booking], network: Network
) -> list[tuple[int, Bar]]:
    """What two demands hold on every link that both take, in either direction. A violation names only one."""

    def link_of(row: int) -> object:
        arc = rows[row].arc
        return row if arc is None else frozenset((arc, network.way_back[arc]))

    demands_on: dict[object, set[str]] = defaultdict(set)
    for row, bar in own:
        demands_on[link_of(row)].add(bookings[bar.owner].id)
    return [(row, bar) for row, bar in own if len(demands_on[link_of(row)]) > 1] or own


def _places(
    violation: Violation,
    own: list[tuple[int, Bar]],
    rows: list[Row],
    between: dict[tuple[str, str], list[int]],
) -> Iterable[tuple[int, Interval]]:
    """Rows and slots. `own` is what the violation's demands hold."""
    named: list[int] = []
    if violation.link is not None:
        # Routes that must be disjoint may pass their common link in opposite directions.
        back = between[violation.link[::-1]] if violation.rule == "disjoint" else []
        named = [
            number
            for number in (*between[violation.link], *back)
            if violation.link_id in (None, rows[number].link_id)
            and (rows[number].core is None or violation.core in (None, rows[number].core))
        ]
        own = [(number, bar) for number, bar in own if number in named]
    if violation.band is not None:
        own = [(number, bar) for number, bar in own if rows[number].band in (None, violation.band)]
    if not own and violation.slots:
        return [(number, violation.slots) for number in named]
    return dict.fromkeys((number, violation.slots or (bar.low, bar.high)) for number, bar in own)
