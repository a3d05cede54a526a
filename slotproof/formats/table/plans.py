"""A table of lightpaths, or of their hops, to a plan."""

from fractions import Fraction
from functools import cached_property
from itertools import chain

from attrs import evolve

from slotproof.formats.common import cells, unconverted
from slotproof.formats.common.fields import meet, narrows_and_widens
from slotproof.formats.common.limits import Allowance
from slotproof.formats.common.reading import FileFault, Reading, Stated
from slotproof.formats.rows.table import Table
from slotproof.formats.table import events
from slotproof.formats.table.entries import Entry, Held, ends_are_inclusive
from slotproof.formats.table.frequency_grid import put_on_grid
from slotproof.formats.table.grid import read_grid
from slotproof.formats.table.hops import Hop, lightpaths_of
from slotproof.formats.table.limits import note_limits
from slotproof.formats.table.matching import name_demands
from slotproof.formats.table.plan_rows import PlanRows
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
        self.by_hop = self.rows.by_hop
        padding = self.source.options.get("padding")
        self.padding = (known.padding or 0) if padding is None else padding
        self.duplex = bool(self.source.options.get("duplex")) and not known.demands
        self.stated = Statements(table, self.demands, self.padding, rated=self.rows.rated)
        self.faults: list[FileFault] = []

    def read(self) -> Reading:
        table, entries = self.table, self._entries()
        carried = [entry for entry in entries if not entry.blocked]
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
        lightpaths = self._from_hops(carried) if self.by_hop else self._from_rows(carried)
        stated = tuple(self.stated.demands.values())
        protects = {d.id: d.protects for d in chain(self.known.demands, stated) if d.protects is not None}
        return Reading(
            plan=Plan(lightpaths, blocked),
            stated=Stated(
                demands=stated,
                disjoint=tuple(self.rows.groups.disjoint(protects)),
                ends=stray,
                rates=self.stated.rates,
            ),
            faults=self.faults,
            time_step=time_step,
            dates=self.rows.lifetimes.are_dates,
        )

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
        sized = (entry.is_sized or (entry.gbps and self.rows.rated) for entry in carried)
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
        if demand is None:
            return None
        if demand.width is not None:
            return demand.width + self.padding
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
        place = self.table.place(entry.line)
        if isinstance(entry.core, tuple):
            raise ModelError("the hop has several cores", "Give each hop its own.", place)
        if slots is not None:
            if width not in (None, len(slots)) or start not in (None, min(slots, default=start)):
                raise ModelError("the row's columns disagree on its slots", "Mend the row.", place)
            return Hop(*entry.ends, link, slots, entry.line, entry.core, entry.band)
        if width is None and (width := self._needed(entry)) is None and entry.label in self.demands:
            raise ModelError("the hop has no width", "With modulations, give a width or a last slot.", place)
        assert start is not None
        held = range(start, start + (1 if width is None else width))
        return Hop(*entry.ends, link, held, entry.line, entry.core, entry.band)

    def _from_hops(self, entries: list[Entry]) -> list[Lightpath]:
        groups: dict[tuple[str, Fraction | None, Fraction | None], list[Entry]] = {}
        for entry in entries:
            groups.setdefault((entry.label or "", entry.arrives, entry.departs), []).append(entry)
        ordered = self.table.has("hop") and all(entry.hop is not None for entry in entries)
        directed = self.rows.link_of.by_ends or self.rows.link_of.has_arrows
        lightpaths = []
        for (label, arrives, departs), rows in groups.items():
            if len(formats := {row.modulation for row in rows} - {None}) > 1:
                cause = f"{cells.shown(label)} changes its modulation on the way"
                raise ModelError(
                    cause, "Make each regenerated stretch a demand.", self.table.place(rows[0].line)
                )
            hops = list(map(self._hop, sorted(rows, key=lambda row: row.hop or 0) if ordered else rows))
            found = lightpaths_of(
                label,
                hops,
                self.demands.get(label),
                directed=directed,
                ordered=ordered,
                allowance=self.allowance,
            )
            modulation, duplex = next(iter(formats), None), any(row.duplex for row in rows)
            lightpaths += [
                evolve(
                    path,
                    modulation=modulation,
                    duplex=path.duplex or duplex,
                    arrives=arrives,
                    departs=departs,
                )
                for path in found
            ]
            for row in rows:
                self.stated.add(row, found[0])
        return lightpaths
