"""A table of lightpaths, or of their hops, to a plan."""

from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property
from itertools import chain

from attrs import evolve

from slotproof.formats.common import stretches, unconverted
from slotproof.formats.common.fields import meet, narrows_and_widens
from slotproof.formats.common.limits import Allowance
from slotproof.formats.common.reading import FileFault, Reading, Stated
from slotproof.formats.rows.table import Table
from slotproof.formats.table import carriers, events
from slotproof.formats.table.entries import Entry, Held, ends_are_inclusive
from slotproof.formats.table.frequency_grid import put_on_grid
from slotproof.formats.table.grid import read_grid
from slotproof.formats.table.hops import Cuts, Hop, lightpaths_of
from slotproof.formats.table.limits import note_limits
from slotproof.formats.table.matching import name_demands
from slotproof.formats.table.plan_rows import PlanRows
from slotproof.formats.table.regenerations import Regenerations
from slotproof.formats.table.routes import name_in_doubt
from slotproof.formats.table.stated import Statements, with_backups
from slotproof_verify.model import Demand, Instance
from slotproof_verify.network import Network
from slotproof_verify.plan import Lightpath, Plan
from slotproof_verify.rules.booking import book
from slotproof_verify.values import ModelError

_ALL_AT_ONCE = narrows_and_widens(
    "is 0 in every row, as in a log of relative times (write absolute times, in XLRON with "
    "--norelative_arrival_times), so the order of the requests is not known",
    "overlap",
    "guard",
)
_DIVIDING = {
    "transceiver",
    "carrier",
    "regenerators",
    "converters",
    "backup_regenerators",
    "backup_converters",
}
"""The columns that speak of several lightpaths for one demand."""
_Rows = tuple[list[Entry], list[Lightpath]]
"""Some rows, and the lightpaths that they stand for."""


def plan_of(table: Table, known: Reading) -> Reading:
    """Read a table as a plan. `known` is the instance or the network that was given with it."""
    is_grid = table.kind == "grid"
    reading = Reading(plan=read_grid(table, known)) if is_grid else _PlanTable(table, known).read()
    assert reading.plan is not None
    plan = reading.plan
    is_open = table.source.options.get("first_slot") is None and not table.has("centre")
    if is_open and min(map(_lowest, plan.lightpaths), default=0) == 1:
        table.assume(
            "whether slots count from 1, as none is 0",
            "from 0",
            {"from 1": {"first_slot": 1}},
            flag="--first-slot 1 or 0",
        )
    if not known.links:
        routes = {path.route for path in plan.lightpaths}
        if doubt := name_in_doubt({node for route in routes for node in route}):
            table.source.caveat(f"{doubt}; --network tells")
    return reading


def _stray_ends(entries: list[Entry]) -> dict[str, tuple[str, str]]:
    """The source and target of each row whose route does not join them."""
    return {
        entry.label or "": entry.ends for entry in entries if entry.ends and entry.ends != entry.route_ends
    }


def _lowest(path: Lightpath) -> int:
    if path.start is not None:
        return path.start
    return min((slot for slots in path.slots_per_link or [path.slots or ()] for slot in slots), default=0)


class _PlanTable:
    """Turns the entries of a table into lightpaths, and into what they state of their demands."""

    def __init__(self, table: Table, known: Reading) -> None:
        self.table, self.known, self.source = table, known, table.source
        self.rows, self.allowance = PlanRows(table, known), Allowance()
        self.demands = {demand.id: demand for demand in known.demands}
        self._modes = {mode.name: mode for mode in known.transceivers}
        self.by_hop = self.rows.by_hop
        padding = self.source.options.get("padding")
        self.padding = (known.padding or 0) if padding is None else padding
        self.duplex = bool(self.source.options.get("duplex")) and not known.demands
        self.stated = Statements(table, self.demands, self.padding, rated=self.rows.rated)
        self.faults: list[FileFault] = []

    def read(self) -> Reading:
        table, entries = self.table, self._entries()
        carried = [entry for entry in entries if not entry.blocked]
        if self.known.transceivers:
            carriers.name_modes(table, carried, self.known, self.demands)
        if tuned := [entry for entry in carried if entry.edges]:
            are_channels = self.rows.frequencies[""].names_channels
            self.faults += put_on_grid(table, tuned, self.known, are_channels=are_channels)
        self.inclusive = ends_are_inclusive(table, carried, self._needed)
        self._size_backups(carried)
        self._note_doubts(entries, carried)
        blocked = [entry.label or "" for entry in entries if entry.blocked]
        for entry in entries:
            if entry.blocked:
                self.stated.add(entry, None)
            if entry.wishes:
                self.rows.groups.add(entry.label or "", entry.line, entry.wishes)
        note_limits(table, "lightpaths", ((entry.line, entry.label or "") for entry in carried))
        time_step = self.rows.lifetimes.step()
        table.release_if_large()
        # From here on, each entry is let go as its lightpath is made.
        del entries, tuned
        stray = {} if self.by_hop else _stray_ends(carried)
        claimed: list[str] = []
        if self._may_divide():
            regenerations = Regenerations(table, self.known, carried)
            lightpaths = self._divided(carried, regenerations)
            claimed = regenerations.claimed(lightpaths)
        else:
            lightpaths = self._undivided(carried)
        stated = tuple(self.stated.demands.values())
        protects = {d.id: d.protects for d in chain(self.known.demands, stated) if d.protects is not None}
        return Reading(
            plan=Plan(lightpaths, blocked),
            stated=Stated(
                demands=stated,
                disjoint=tuple(self.rows.groups.disjoint(protects)),
                ends=stray,
                rates=self.stated.rates,
                sites=tuple(claimed),
            ),
            faults=self.faults,
            time_step=time_step,
            dates=self.rows.lifetimes.are_dates,
        )

    def _may_divide(self) -> bool:
        known, has_columns = self.known, not self.table.at.keys().isdisjoint(_DIVIDING)
        is_told = self.source.options.get("regenerators") is not None
        return has_columns or is_told or bool(known.transceivers or known.regenerators)

    def _entries(self) -> list[Entry]:
        """One for each lightpath, hop or blocked request, under the id of its demand."""
        table = self.table
        self.source.forget_text()
        if table.has("event"):
            entries, self.faults = events.paired(table, self.rows.entries, self.demands, self.rows.lifetimes)
        else:
            entries = list(self.rows.entries())
        # A row that looked like a total is a blocked demand after all, if the instance has one of that name.
        named = [(line, label) for label, line in table.totals.items() if label in self.demands]
        entries += [Entry(line, label, blocked=True) for line, label in named]
        if self.by_hop and self._are_whole_demands(entries):
            self.by_hop = False
        if self.by_hop and self._lack_routes(entries):
            table.require("route")
        if self.by_hop or table.has("role"):
            table.require("id")
        if not self.by_hop:
            name_demands(table, entries, self.known)
        if self.rows.has_keys or self.rows.backup_at or any(d.protects for d in self.known.demands):
            entries = with_backups(table, entries, self.demands)
        if not self.by_hop:
            self._take_fixed_routes(entries)
        self._spread_excuses(entries)
        return entries

    def _spread_excuses(self, entries: list[Entry]) -> None:
        """What may excuse the faults of a row's id may excuse those of each demand that its line became."""
        if not any(field.excuses and None not in labels for field, labels in self.source.met.values()):
            return
        table = self.table
        written = table.lined_cells_at(table.at["id"]) if table.has("id") else ()
        ids = {line: table.name_of(text) for line, text in written}
        for _, labels in self.source.met.values():
            labels |= {entry.label: None for entry in entries if ids.get(entry.line, "") in labels}

    def _size_backups(self, carried: list[Entry]) -> None:
        """A backup that gives only its first slot is as wide as the lightpath in its row."""
        for entry in carried if self.rows.backup_at else ():
            if (backup := entry.backup) and not backup.blocked and not backup.is_sized:
                _, width, slots = self._held(entry)
                backup.width = len(slots) if width is None and slots else width

    def _note_doubts(self, entries: list[Entry], carried: list[Entry]) -> None:
        table, source = self.table, self.source
        sized = (
            entry.is_sized or (entry.gbps and self.rows.rated) or entry.transceiver in self._modes
            for entry in carried
        )
        if not self.demands and not table.has("wavelength") and not all(sized):
            source.caveat("the widths that the plan leaves open, each counted as 1 slot")
        single = self.by_hop and len({entry.label for entry in carried}) == len(carried)
        if single and not (self.known.links or table.has("link")):
            table.assume(
                "the routes, which no column gives", "a single hop for each row", {}, flag="--network"
            )
        scheduled = any(demand.arrives is not None for demand in self.known.demands)
        if table.has("arrives") and not scheduled and all(entry.arrives == 0 for entry in entries):
            requests = {entry.label for entry in entries if "protects" not in (entry.keys or ())}
            releases_later = table.has("event") and any(entry.departs for entry in entries)
            if len(requests) > 1 and not releases_later:
                meet(source, table.header[table.at["arrives"]], _ALL_AT_ONCE, table.place(table.header_line))

    def _are_whole_demands(self, entries: list[Entry]) -> bool:
        """Rows with ends and no route are hops, unless one is a demand whose ends no link joins."""
        labels = [entry.label for entry in entries]
        if len(set(labels)) < len(labels) or self.table.has("link") or self.table.has("hop"):
            return False
        rows = [(entry, self.demands.get(entry.label or "")) for entry in entries if not entry.blocked]
        return all(
            demand and entry.ends == (demand.source, demand.target) and len(demand.routes or ()) == 1
            for entry, demand in rows
        ) and any(entry.ends not in self.rows.routes.hops for entry, _ in rows)

    def _lack_routes(self, entries: list[Entry]) -> bool:
        """Rows are requests, not hops, if each id has one and many have ends that no link joins."""
        if self.table.has("link") or self.table.has("hop") or not self.known.links:
            return False
        carried = [entry for entry in entries if not entry.blocked]
        strays = sum(entry.ends not in self.rows.routes.hops for entry in carried)
        return len({entry.label for entry in carried}) == len(carried) and strays > max(1, len(carried) // 4)

    def _take_fixed_routes(self, entries: list[Entry]) -> None:
        """Plain spectrum assignment leaves no route to choose, and its plans often give none."""
        for entry in entries if not self.table.has("route") else ():
            demand = self.demands.get(entry.label or "")
            if demand and demand.routes and len(demand.routes) == 1:
                entry.route, entry.links = demand.routes[0].nodes, demand.routes[0].links
            elif not entry.blocked and (demand or not self.demands):
                self.table.require("route")

    @cached_property
    def _network(self) -> Network:
        links, formats = self.known.links, self.known.modulations
        measured = all(link.km is not None for link in links)
        return Network(Instance(links, (), modulations=formats if measured else (), padding=self.padding))

    def _needed(self, entry: Entry) -> int | None:
        """The slots that a row's demand needs on its route, if that can be told."""
        demand: Demand | None = self.demands.get(entry.label or "")
        if (mode := self._modes.get(entry.transceiver or "")) is not None:
            return max(mode.slots, (demand and demand.width) or 0) + self.padding
        if demand is None:
            return None
        if demand.width is not None:
            return demand.width + self.padding
        if self._modes or (entry.regenerators and self.known.modulations):
            return None
        if self.by_hop and self.known.modulations and not entry.modulation:
            return None
        path = Lightpath(demand.id, entry.route or (), 0, modulation=entry.modulation)
        return book(path, demand, self._network).needed

    def _held(self, entry: Entry) -> Held:
        try:
            return entry.held(self.inclusive, self.allowance)
        except ModelError as fault:
            raise ModelError(fault.cause, fault.remedy, self.table.place(entry.line)) from None

    def _from_rows(self, entries: list[Entry]) -> list[Lightpath]:
        lightpaths = []
        entries.reverse()
        while entries:
            lightpaths.append(self._lightpath(entry := entries.pop()))
            if entry.gbps is not None or entry.keys:
                self.stated.add(entry, lightpaths[-1])
        return lightpaths

    def _lightpath(self, entry: Entry) -> Lightpath:
        start, width, slots = entry.start, entry.width, None
        if entry.end is not None or entry.items:
            start, width, slots = self._held(entry)
        path = unconverted.lightpath(
            entry.label or "",
            entry.route or (),
            start or 0,
            width,
            links=tuple(entry.links) if entry.links and any(entry.links) else None,
            modulation=entry.modulation,
            transceiver=entry.transceiver,
            carrier=entry.carrier or 0,
            duplex=entry.duplex or self.duplex,
            arrives=entry.arrives,
            departs=entry.departs,
            core=entry.core,
            band=entry.band,
            line=entry.line,
        )
        if start is None or slots is not None or entry.per_link is not None:
            return evolve(path, start=start, slots=slots, slots_per_link=entry.per_link)
        return path

    def _hop(self, entry: Entry) -> Hop:
        assert entry.ends is not None
        link = entry.links[0] if entry.links else None
        start, width, slots = self._held(entry)
        place, names = self.table.place(entry.line), (entry.modulation, entry.transceiver)
        if isinstance(entry.core, tuple):
            raise ModelError("the hop has several cores", "Give each hop its own.", place)
        if slots is not None:
            if width not in (None, len(slots)) or start not in (None, min(slots, default=start)):
                raise ModelError("the row's columns disagree on its slots", "Mend the row.", place)
            return Hop(*entry.ends, link, slots, entry.line, entry.core, entry.band, *names)
        if width is None and (width := self._needed(entry)) is None and entry.label in self.demands:
            raise ModelError("the hop has no width", "Give a width or a last slot, or name its mode.", place)
        assert start is not None
        held = range(start, start + (1 if width is None else width))
        return Hop(*entry.ends, link, held, entry.line, entry.core, entry.band, *names)

    def _from_hops(self, entries: list[Entry], regenerations: Regenerations | None) -> Iterator[_Rows]:
        groups: dict[tuple[str, Fraction | None, Fraction | None, int], list[Entry]] = {}
        for entry in entries:
            key = entry.label or "", entry.arrives, entry.departs, entry.carrier or 0
            groups.setdefault(key, []).append(entry)
        ordered = self.table.has("hop") and all(entry.hop is not None for entry in entries)
        directed = self.rows.link_of.by_ends or self.rows.link_of.has_arrows
        for (label, arrives, departs, carrier), rows in groups.items():
            hops = list(map(self._hop, sorted(rows, key=lambda row: row.hop or 0) if ordered else rows))
            found = lightpaths_of(
                label,
                hops,
                self.demands.get(label),
                directed=directed,
                ordered=ordered,
                allowance=self.allowance,
                cuts=regenerations.on(rows) if regenerations else Cuts(),
            )
            duplex = any(row.duplex for row in rows)
            yield (
                rows,
                [
                    evolve(
                        path, duplex=path.duplex or duplex, arrives=arrives, departs=departs, carrier=carrier
                    )
                    for path in found
                ],
            )

    def _undivided(self, entries: list[Entry]) -> list[Lightpath]:
        """The lightpaths, where nothing speaks of modes, carriers or regenerators."""
        if not self.by_hop:
            return self._from_rows(entries)
        lightpaths = []
        for rows, paths in self._from_hops(entries, None):
            lightpaths += paths
            for row in rows:
                self.stated.add(row, paths[0])
        return lightpaths

    def _divided(self, entries: list[Entry], regenerations: Regenerations) -> list[Lightpath]:
        """The lightpaths, where a demand may have several. What its rows state is stated of them together."""
        if self.by_hop:
            found = self._from_hops(entries, regenerations)
        else:
            found = (([entry], regenerations.cut(entry, self._lightpath(entry))) for entry in entries)
        by_demand: dict[str, _Rows] = {}
        for rows, paths in found:
            own = by_demand.setdefault(paths[0].demand, ([], []))
            own[0].extend(rows)
            own[1].extend(paths)
        told_apart, lightpaths = carriers.Carriers(self.table, self.known, self.padding), []
        for label, (rows, paths) in by_demand.items():
            demand = self.demands.get(label)
            lightpaths += (paths := told_apart(paths, demand, rows[0].gbps))
            gbps = carriers.rate_of(rows, paths)
            narrowest = min(paths, key=lambda path: path.width or 0)
            whole = evolve(narrowest, route=stretches.ends_of(paths))
            for row in rows:
                # Beside a demand's own rate, that of a row may be the line rate of one of its lightpaths.
                row.gbps = None if demand and len(paths) > 1 else gbps
                self.stated.add(row, whole)
        return sorted(lightpaths, key=lambda path: path.line or 0)
