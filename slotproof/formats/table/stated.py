"""What a plan's rows say of their demands: backups, limits on routes, rates and blocked requests."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from attrs import evolve

from slotproof.formats.common import unconverted
from slotproof.formats.common.cells import shown
from slotproof.formats.common.fields import meet, widens
from slotproof.formats.common.parts import BACKUP, backup_id
from slotproof.formats.common.times import is_before
from slotproof.formats.rows.table import Table
from slotproof.formats.table.entries import Entry
from slotproof_verify.model import Demand
from slotproof_verify.plan import Lightpath
from slotproof_verify.values import ModelError

_SHARED = widens("lets a lightpath share slots, but it is the backup of no demand", "overlap", "guard")


def with_backups(table: Table, entries: list[Entry], known: Mapping[str, Demand]) -> list[Entry]:
    """Each backup as an entry of its own, under the id of its demand and with the demand that it protects."""
    listed: dict[str | None, list[str]] = {}
    for demand in known.values():
        listed.setdefault(demand.protects, []).append(demand.id)
    present = {entry.label for entry in entries}

    def adopt(backup: Entry, working: str) -> None:
        """The instance may know the backup by another id."""
        usual = backup_id(working)
        others = [label for label in listed.get(working, ()) if label not in present]
        backup.label = others[0] if usual not in known and len(others) == 1 else usual
        backup.keys = {**(backup.keys or {}), "protects": working}

    found = []
    for entry in entries:
        label, keys = entry.label or "", entry.keys or {}
        is_listed = label in known and known[label].protects is not None
        if entry.is_backup and not is_listed and keys.get("protects", label) == label:
            adopt(entry, label.removesuffix(BACKUP))
        found.append(entry)
        if (backup := entry.backup) is not None:
            adopt(backup, label)
            backup.arrives, backup.departs, backup.duplex = entry.arrives, entry.departs, entry.duplex
            backup.band, backup.carrier = backup.band or entry.band, entry.carrier
            if backup.core is None and isinstance(entry.core, int):
                backup.core = entry.core
            found.append(backup)
    _inherit(table, found, known)
    present = {entry.label for entry in found}
    blocked = (entry for entry in entries if entry.blocked)
    lost = [(e.line, label) for e in blocked for label in listed.get(e.label, ()) if label not in present]
    return found + [Entry(line, label, blocked=True) for line, label in lost]


def _inherit(table: Table, entries: list[Entry], known: Mapping[str, Demand]) -> None:
    """A backup has its working demand's rate, lifetime and `shared`, where its own row gives none."""
    rows: dict[str | None, list[Entry]] = {}
    for entry in entries:
        rows.setdefault(entry.label, []).append(entry)
    has_backups = False
    for entry in entries:
        if not entry.keys or "protects" not in entry.keys:
            continue
        has_backups = True
        if not (working := rows.get(entry.keys["protects"])):
            continue
        first, keys = working[0], working[0].keys or {}
        entry.gbps = entry.gbps or first.gbps
        entry.keys = {key: keys[key] for key in ("shared", "align") if key in keys} | entry.keys
        if entry.arrives is None and entry.departs is None and entry.label not in known:
            entry.arrives, entry.departs = _whole_life(working)
        if any(key in keys and key not in entry.keys for key in ("via", "avoid", "max_km")):
            table.source.caveat(
                "that backups keep to the via, avoid and max_km of their working demands; "
                "columns such as backup_avoid give them their own"
            )
    if not has_backups and table.has("shared"):
        _note_lone_sharing(table, entries, known)


def _note_lone_sharing(table: Table, entries: list[Entry], known: Mapping[str, Demand]) -> None:
    """Where no row is a backup, `shared` may still be meant to let lightpaths share their slots."""
    for entry in entries:
        if entry.keys and entry.keys.get("shared") and entry.label not in known:
            meet(
                table.source, table.header[table.at["shared"]], _SHARED, table.place(entry.line), entry.label
            )


def _whole_life(rows: list[Entry]) -> tuple[Fraction | None, Fraction | None]:
    """From the first arrival of these rows to their last departure."""
    arrivals = [row.arrives for row in rows if row.arrives is not None]
    departures = [row.departs for row in rows if row.departs is not None]
    return (
        min(arrivals) if len(arrivals) == len(rows) else None,
        max(departures) if len(departures) == len(rows) else None,
    )


class Statements:
    """Gathers a demand for each request whose rows say more than its lightpaths can."""

    def __init__(self, table: Table, known: Mapping[str, Demand], padding: int, *, rated: bool) -> None:
        self.table, self.known, self.padding, self.rated = table, known, padding, rated
        self.demands: dict[str, Demand] = {}
        self.rates: dict[str, Fraction] = {}

    def add(self, entry: Entry, path: Lightpath | None) -> None:
        """Note what an entry says of its demand. A blocked entry has no `path`."""
        label, rate = entry.label or "", entry.gbps
        if rate is not None and not self.rated and not self.known:
            self.rates[label] = rate
        if label in self.known and (path is None or rate == self.known[label].gbps):
            rate = None
        if not (entry.keys or (self.rated and rate) or (path is None and label not in self.known)):
            return
        route = path.route if path else entry.ends or entry.route or ()
        if len(route) < 2 or route[0] == route[-1]:
            return
        try:
            demand = self._demand(entry, route, path, rate)
            earlier = self.demands.setdefault(label, demand)
            self.demands[label] = demand if earlier is demand else _joined(earlier, demand)
        except ModelError as fault:
            raise ModelError(fault.cause, fault.remedy, self.table.place(entry.line)) from None

    def _demand(
        self, entry: Entry, route: tuple[str, ...], path: Lightpath | None, rate: Fraction | None
    ) -> Demand:
        keys = entry.keys or {}
        if "protects" not in keys and "shared" in keys:
            keys = {key: value for key, value in keys.items() if key != "shared"}
        width = entry.width if path is None else path.width
        is_listed = path is not None and bool(path.slots or path.slots_per_link)
        if is_listed or (width is not None and width < 1):
            width = None
        if rate is not None and (self.rated or (path is None and width is None)):
            width = None
        else:
            if path is None and width is None and not self.table.has("wavelength"):
                self.table.source.caveat(
                    "the sizes of blocked requests that give none, each counted as 1 slot"
                )
            width, rate = max((width or 1) - self.padding, 1), None
        arrives, departs = entry.arrives, entry.departs
        if arrives is not None and departs is not None and is_before(departs, arrives):
            departs = arrives
        duplex = path is None and bool(entry.duplex or self.table.source.options.get("duplex"))
        label = entry.label or ""
        return (Demand if keys else unconverted.demand)(
            label,
            route[0],
            route[-1],
            width,
            gbps=rate,
            duplex=duplex,
            arrives=arrives,
            departs=departs,
            **keys,
        )


def _joined(earlier: Demand, later: Demand) -> Demand:
    """The rows of a demand that is moved, or of its hops, need give each key only once."""
    blank, changes = Demand("", "a", "b", 1), dict[str, Any]()
    for key in ("via", "avoid", "max_km", "align", "protects", "shared", "gbps"):
        before, now, unset = (getattr(demand, key) for demand in (earlier, later, blank))
        if now != unset:
            if before not in (unset, now):
                raise ModelError(f"the rows of {shown(later.id)} differ in {key}", "Give each the same.")
            changes[key] = now
    width = None if earlier.width is None or later.width is None else min(earlier.width, later.width)
    return evolve(earlier, width=width, **changes)
