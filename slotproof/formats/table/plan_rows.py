"""Each row of a plan's table as an entry."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from fractions import Fraction
from functools import partial
from operator import attrgetter, itemgetter
from typing import Any

import attrs

from slotproof.formats.common import cells
from slotproof.formats.common.cells import BLANKS, Names
from slotproof.formats.common.reading import Reading
from slotproof.formats.rows.dated import sign_of_date, turned_into_date
from slotproof.formats.rows.measures import Measure, Widths
from slotproof.formats.rows.table import MOST_REMEMBERED, Row, Table
from slotproof.formats.table import channels, events, frequencies, plan_cells
from slotproof.formats.table.carriers import CarrierNumbers
from slotproof.formats.table.demand_keys import DemandKeys, backup_columns, places_of
from slotproof.formats.table.entries import Entry
from slotproof.formats.table.frequencies import Frequencies
from slotproof.formats.table.groups import Groups
from slotproof.formats.table.lifetimes import Lifetimes
from slotproof.formats.table.link_cells import LinkCells
from slotproof.formats.table.plan_columns import PLACING, SINGLE, PlanColumns
from slotproof.formats.table.routes import Routes
from slotproof_verify.values import ModelError, exact

_KIND = "lightpaths"
_NEW = object()
_Field = tuple[str, Callable[[Row], Any]]
_REST_OF_ENTRY = attrgetter(*[field.name for field in attrs.fields(Entry)[5:]])
"""All fields of an entry after its line, its id, its times and its first slot."""


def _is_plain(label: str) -> bool:
    """Whether an id stands as it is written, with no accent, apostrophe or `.0` for `Names` to tidy."""
    return label.isascii() and (label.isalnum() or label[:1].isalpha())


class _Cells:
    """Reads one column. A log repeats few routes and numbers many times, so each is read once."""

    def __init__(self, role: str, position: int, read: Callable[[str], Any]) -> None:
        self.role, self.position, self.read = role, position, read
        self.seen: dict[str, Any] = {}

    def __call__(self, row: Row) -> Any:
        if (value := self.seen.get(text := row.cells[self.position], _NEW)) is _NEW:
            value = row.get(self.role, self.read)
            if len(self.seen) < MOST_REMEMBERED:
                self.seen[text] = value
        return value


class PlanRows:
    """Reads each row of a plan's table.

    Attributes:
        rated: Whether there are modulations, which hold a lightpath to its rate.
        by_hop: Whether a row is one hop, and not a whole lightpath.
        has_keys: Whether rows say more of their demands than ends, size and times.
        backup_at: The columns of a row's backup, under the roles that they have for it.
    """

    def __init__(self, table: Table, known: Reading) -> None:
        self.rated = PlanColumns(table, known).rated
        self.table, self.known, self.source = table, known, table.source
        self.labels = Names(demand.id for demand in known.demands)
        self.lifetimes = Lifetimes(table, _KIND, known.time_unit)
        self.link_of = LinkCells(table, known)
        ends = () if known.links else {*table.cells("source"), *table.cells("target")}
        self.routes = Routes(self.source, known.links, partial(table.cells, "route"), ends)
        is_whole = table.has("route") or table.has("slots_per_link") or table.has("event")
        self.by_hop = not is_whole and (table.has("link") or table.has("source", "target"))
        self.keys = DemandKeys(table, _KIND, places_of(known.links) or self._nodes(), self.labels)
        self.groups, self.backup_at = Groups(table, self.labels), backup_columns(table)
        self.has_keys = bool(self.keys or self.groups)
        self.frequencies = {prefix: Frequencies(table, prefix) for prefix in ("", "backup_")}
        self._own, self._backups = self._readers(table.at, ""), self._readers(self.backup_at, "backup_")
        self._marks = self._columns(
            status=plan_cells.is_blocked, blocked=cells.truth, accepted=lambda text: not cells.truth(text)
        )
        self._rates = self._columns(**{role: self._rate_reader(role) for role in ("gbps", "mbps", "amount")})
        self._placing_at = [table.at[role] for role in ("route", "width", *PLACING) if role in table.at]
        self._ends: dict[tuple[str, str], tuple[str, str]] = {}
        self._unended_line = table.rows[-1][0] if table.ends_mid_line and table.rows else None

    def entries(self) -> Iterator[Entry]:
        """An entry for each row.

        Most rows of a long table differ from an earlier one only in their id, their times and their first
        slot. The rest of such a row is not read again.
        """
        table, at = self.table, self.table.at
        alike = [
            position
            for role, position in at.items()
            if role not in ("id", "first_slot", *self.lifetimes.roles)
        ]
        if self.backup_at or table.sheet or not alike or not table.has("id", "first_slot"):
            return table.one_by_one(self._entry)
        likeness, id_at, start_at = itemgetter(*alike), at["id"], at["first_slot"]
        lifetimes = self.lifetimes if self.lifetimes.roles else None
        known_ids = self.labels.known  # The instance's own strings, so that no id is held twice.
        seen: dict[tuple[object, bool], tuple[Any, ...]] = {}

        def entry(row: Row) -> Entry:
            texts = row.cells
            label, start = texts[id_at], texts[start_at]
            is_usual = _is_plain(label) and (not start or (start.isdecimal() and len(start) < 20))
            key = likeness(texts), not start
            if is_usual and (rest := seen.get(key)) is not None and row.line != self._unended_line:
                arrives, departs = lifetimes(row) if lifetimes else (None, None)
                return Entry(
                    row.line,
                    known_ids.get(label, label),
                    arrives,
                    departs,
                    int(start) if start else None,
                    *rest,
                )
            found = self._entry(row)
            if is_usual and (found.start is None) == (not start) and len(seen) < MOST_REMEMBERED:
                seen[key] = _REST_OF_ENTRY(found)
            return found

        return table.one_by_one(entry)

    def _nodes(self) -> list[str]:
        """Without a network, the routes show where the names under `via` and `avoid` end."""
        if self.table.at.keys().isdisjoint({"via", "avoid", "backup_via", "backup_avoid"}):
            return []
        nodes = [*self.routes.names.known]
        for text in {*self.table.cells("route"), *self.table.cells("backup_route")} - BLANKS:
            with suppress(ModelError):
                nodes += self.routes(text)
        return nodes

    def _columns(self, **readers: Callable[[str], Any]) -> list[_Cells]:
        at = self.table.at
        return [_Cells(role, at[role], read) for role, read in readers.items() if role in at]

    def _readers(self, at: dict[str, int], prefix: str) -> list[_Field]:
        """For each column that places a lightpath, the field of an entry that it fills, and its reader."""
        table, whole = self.table, self.table.numbers.whole
        fields: dict[str, tuple[str, Callable[[str], Any]]] = {
            "route": ("route", self.routes),
            "links": ("links", plan_cells.link_ids),
            "first_slot": ("start", whole),
            "wavelength": ("start", partial(channels.number, numbers=table.numbers)),
            "last_slot": ("end", whole),
            "width": ("width", Widths(table, f"{prefix}width", self.known.grid)),
            "hop": ("hop", whole),
            "slots": ("items", self._slots_reader(f"{prefix}slots")),
            "slots_per_link": ("per_link", plan_cells.slots_per_link),
            "modulation": ("modulation", cells.tidy),
            "transceiver": ("transceiver", Names(mode.name for mode in self.known.transceivers)),
            "mode": ("mode", cells.tidy),
            "carrier": ("carrier", CarrierNumbers(table)),
            "regenerators": ("regenerators", str),
            "converters": ("converters", str),
            "duplex": ("duplex", cells.truth),
            "core": ("core", lambda text: plan_cells.cores(text, whole)),
            "band": ("band", Names(band.name for band in self.known.bands)),
        }
        found: list[_Field] = [
            (name, _Cells(role, at[role], read)) for role, (name, read) in fields.items() if role in at
        ]
        if not at.keys().isdisjoint(frequencies.ROLES):
            found.append(("edges", self.frequencies[prefix]))
        return found

    def _slots_reader(self, role: str) -> Callable[[str], list[tuple[int, int | None]]]:
        table = self.table
        if all(map(SINGLE.fullmatch, table.cells(role))):
            return lambda text: [(table.numbers.whole(text), None)]
        # Among short ranges, a lone 46119 is the range 4-7, as a date that has lost its format.
        has_high_ranges = any(
            re.search("[0-9]{4}", text) and not text.isdecimal() for text in table.cells(role)
        )

        def read(text: str) -> list[tuple[int, int | None]]:
            if text.isdecimal() and not has_high_ranges and sign_of_date(text):
                raise turned_into_date(text)
            return cells.slot_items(text)

        return read

    def _rate_reader(self, role: str) -> Callable[[str], Fraction | None]:
        """Without modulations a rate decides no verdict, so a label such as OTU4 does no harm."""
        options, measure = self.source.options, Measure(self.table, role)

        def read(text: str) -> Fraction | None:
            try:
                rate = measure(text)
            except ModelError:
                if self.rated:
                    raise
                return None
            if role == "amount" and measure.unit is None and text[-1].isdecimal():
                if self.rated and not options.get("unit"):
                    self.table.assume(
                        "the unit of the rates", "Gb/s", {"Mb/s": {"unit": "mbps"}}, flag="--unit"
                    )
                rate *= exact(options.get("scale") or 1) / (1000 if options.get("unit") == "mbps" else 1)
            return rate if rate > 0 else None

        return read

    def _entry(self, row: Row) -> Entry:
        at = row.at
        entry = Entry(row.line, row.need("id", self.labels) if "id" in at else None)
        if self.lifetimes.roles:
            entry.arrives, entry.departs = self.lifetimes(row)
        if self.has_keys:
            entry.keys, entry.wishes = self.keys(row) or None, self.groups.wishes_in(row) or ()
            entry.is_backup = self.keys.is_backup(row)
        if "event" in at:
            entry.event = row.need("event", events.kind_of_event)
            if entry.event == events.RELEASE:
                return self._released(entry, row)
        for rate in self._rates:
            entry.gbps = entry.gbps or rate(row)
        if "source" in at and "target" in at and row.text("source"):
            entry.ends = self._ends_of(row)
        entry.blocked = entry.event == events.BLOCK
        for mark in self._marks:
            entry.blocked = mark(row) or entry.blocked
        self._place(entry, row, self._own)
        if self.backup_at and not entry.blocked:
            entry.backup = self._backup(row.under(self.backup_at))
        return entry

    def _released(self, entry: Entry, row: Row) -> Entry:
        """With what the row says that it frees. A first slot of -1, or a width of 0, only fills the cells."""
        if any(map(row.cells.__getitem__, self._placing_at)) and not (
            row.text("first_slot") == "-1" or row.text("width") == "0"
        ):
            for name, read in self._own:
                try:
                    setattr(entry, name, read(row))
                except ModelError:
                    # A release may give a centre without its width.
                    if name != "edges":
                        raise
        return entry

    def _ends_of(self, row: Row) -> tuple[str, str]:
        texts = row.text("source"), row.text("target")
        if (ends := self._ends.get(texts)) is None:
            ends = row.need("source", self.routes.names), row.need("target", self.routes.names)
            if len(self._ends) < MOST_REMEMBERED:
                self._ends[texts] = ends
        return ends

    def _backup(self, row: Row) -> Entry | None:
        if all(row.text(role).lower() in (*BLANKS, "-1") for role in ("route", *PLACING)):
            return None
        entry = Entry(row.line, None, keys=self.keys(row))
        self._place(entry, row, self._backups)
        return entry

    def _place(self, entry: Entry, row: Row, readers: list[_Field]) -> None:
        at, route = row.at, row.text("route")
        words = ("blocked", "rejected")
        if entry.blocked or route.lower() in words or row.text("first_slot").lower() in words:
            self._block(entry, row, readers)
            return
        for name, read in readers:
            setattr(entry, name, read(row))
        if entry.route is None and (not entry.is_placed or (entry.start == -1 and "route" in at)):
            entry.blocked = True
            return
        if entry.width is None or entry.start is None:
            self._require_slots(entry, row)
        if "wavelength" in at and entry.width is None:
            entry.width = 1
        if self.by_hop:
            tail, head, link = self.link_of(row)
            entry.ends, entry.links = (tail, head), [link]
        entry.duplex = bool(entry.duplex) or "<->" in route

    def _block(self, entry: Entry, row: Row, readers: list[_Field]) -> None:
        """Programs leave anything in a blocked row. What it asked for is kept, where that can be read."""
        entry.blocked = True
        if row.text("route") and any(row.text(role).isdecimal() for role in ("first_slot", "wavelength")):
            self.source.caveat("the routes and slots in rows that are marked as blocked")
        for name, read in readers:
            if name in ("width", "duplex") or (name == "route" and entry.ends is None):
                with suppress(ModelError):
                    setattr(entry, name, read(row))

    def _require_slots(self, entry: Entry, row: Row) -> None:
        if not entry.is_placed:
            remedy = "Fill them in. For a blocked demand, leave the route empty too."
            raise ModelError("the lightpath has no slots", remedy)
        if entry.end is not None and entry.start is None:
            raise ModelError(
                "the row has an end but no first slot", "Name it with --column first_slot=HEADER."
            )
        if entry.width is not None or entry.end is not None or entry.items or entry.edges:
            return
        if "last_slot" in row.at:
            raise ModelError("the last slot is missing", "Was the file cut short? If not, fill it in.")
        if "width" in row.at and row.line == self._unended_line:
            raise ModelError(
                "the last row has no width", "Was the file cut short? If not, end it with a newline."
            )
