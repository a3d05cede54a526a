"""A table of demands."""

from array import array
from collections.abc import Sequence
from fractions import Fraction
from functools import partial
from itertools import chain, count, pairwise
from operator import itemgetter
from typing import Any

from attrs import evolve

from slotproof.formats.common import cells, unconverted
from slotproof.formats.common.fields import UNKNOWN
from slotproof.formats.common.options import gives_modes
from slotproof.formats.common.parts import BACKUP, Traffic, backup_id, backup_of
from slotproof.formats.common.reading import Reading
from slotproof.formats.rows import columns, measures, units
from slotproof.formats.rows.measures import Measure, Widths
from slotproof.formats.rows.table import MOST_REMEMBERED, Row, Table
from slotproof.formats.table import content
from slotproof.formats.table.demand_keys import DemandKeys, backup_columns, places_of
from slotproof.formats.table.groups import Groups
from slotproof.formats.table.lifetimes import Lifetimes
from slotproof.formats.table.limits import note_limits
from slotproof.formats.table.plan_columns import UNMEASURED
from slotproof.formats.table.protection import AskedBackups
from slotproof.formats.table.routes import Routes
from slotproof.formats.table.rules import rules_in_columns
from slotproof.formats.table.start_and_end import settle_start_and_end
from slotproof_verify.model import Demand, Link
from slotproof_verify.values import require

_ALIKE = ("source", "target", "width", "gbps", "mbps", "amount", "route", "duplex")


def read_demands(table: Table, network: Reading) -> Reading:
    """Read a table of demands. Without a `network`, their routes may give the links."""
    reader = _DemandTable(table, network)
    table.source.forget_text()
    table.each(reader.add)
    for backup, line in reader.asked_backups.missing(reader.found, reader.lines):
        reader.found.append(backup)
        reader.lines.append(line)
    demands, places = reader.with_backups_shared(reader.found), table.places_of(reader.lines)
    protects = {demand.id: demand.protects for demand in demands if demand.protects is not None}
    _note_unlike_backups(table, demands, reader.lines)
    note_limits(table, "demands", zip(reader.lines, (demand.id for demand in demands), strict=True))
    parts = Reading(
        **rules_in_columns(table, "padding", "cores", "core_switching"),
        demands=demands,
        disjoint=reader.groups.disjoint(protects),
        places={"demands": places},
        dates=reader.lifetimes.are_dates,
        time_unit=reader.lifetimes.unit if reader.lifetimes.roles else None,
        numbered=reader.is_numbered,
    )
    return parts if network.links or not all(d.routes for d in demands) else _on_own_routes(parts)


class _DemandTable:
    """Reads the rows of a table of demands.

    Attributes:
        found: The demands so far, and `lines` the place of each.
        sharing: The working demands whose rows say that their backups are shared.
        latest: The demands by id, so that a backup's row can take after its working demand.
    """

    def __init__(self, table: Table, network: Reading) -> None:
        settle_start_and_end(table, "demands")
        content.name_roles(table, "demands")
        has_row_labels = content.name_row_labels(table)
        self.table, self.source, self.numbers = table.read_as("demands"), table.source, table.numbers
        self.is_numbered = has_row_labels or not table.has("id")
        _settle_columns(table, network)
        self._rates = {role: Measure(table, role) for role in ("gbps", "mbps", "amount")}
        self._widths, self._backup_widths = (
            Widths(table, "width", network.grid),
            Widths(table, "backup_width", network.grid),
        )
        self.lifetimes = Lifetimes(table, "demands")
        self.sized = any(map(table.has, ("width", "gbps", "mbps", "amount")))
        if not self.sized:
            _require_no_sizes(table)
        ends = [] if network.links else [*dict.fromkeys(chain(table.cells("source"), table.cells("target")))]
        self.routes = Routes(self.source, network.links, partial(table.cells, "route"), ends)
        self.keys = DemandKeys(table, "demands", places_of(network.links) or ends, table.name_of)
        self.groups = Groups(table, table.name_of)
        self.traffic, self.ids = Traffic(self.source, None, "gbps"), count()
        self.backup_at, self.sharing = backup_columns(table), set[str]()
        self.asked_backups = AskedBackups(table)
        self._has_assumed_widths = False
        self.latest: dict[str, Demand] = {}
        self.found, self.lines = list[Demand](), array("q")
        alike = [at for role, at in table.at.items() if role in _ALIKE]
        plain = table.at.keys() <= {*_ALIKE, "id", *self.lifetimes.roles} and not table.sheet
        self._likeness = itemgetter(*alike) if plain else None
        self._alike: dict[object, Demand] = {}

    def add(self, row: Row) -> None:
        """Most rows of a long table differ from an earlier one only in their ids and times."""
        likeness = self._likeness and self._likeness(row.cells)
        if (earlier := self._alike.get(likeness)) is not None:
            self.found.append(self._like(earlier, row))
            self.lines.append(row.line)
            return
        self.found += (demands := self._demands(row))
        self.lines.extend([row.line] * len(demands))
        if likeness and len(self._alike) < MOST_REMEMBERED:
            self._alike[likeness] = demands[0]

    def _label(self, row: Row) -> str:
        return row.need("id", self.table.name_of) if "id" in row.at else str(next(self.ids))

    def _like(self, earlier: Demand, row: Row) -> Demand:
        label = self._label(row)
        arrives, departs = self.lifetimes(row) if self.lifetimes.roles else (None, None)
        return unconverted.demand(
            label,
            earlier.source,
            earlier.target,
            earlier.width,
            gbps=earlier.gbps,
            routes=earlier.routes,
            duplex=earlier.duplex,
            arrives=arrives,
            departs=departs,
        )

    def _demands(self, row: Row) -> list[Demand]:
        """The row's demand, and the backup that it may have in columns of its own."""
        label, keys = self._label(row), self.keys(row)
        if self.keys.is_backup(row) and keys.get("protects", label) == label:
            self.table.require("id")
            keys["protects"] = label.removesuffix(BACKUP)
            label = backup_id(keys["protects"])
        if "protects" not in keys and keys.pop("shared", False):
            self.sharing.add(label)
        self.groups.add(label, row.line, self.groups.wishes_in(row))
        self.asked_backups.note(label, row)
        demand = self._demand(
            row, label, self._placement(row) | keys, self.latest.get(keys.get("protects", ""))
        )
        if self.table.has("role") or self.table.has("protects"):
            self.latest[label] = demand
        if not self.backup_at:
            return [demand]
        beside = row.under(self.backup_at)
        own = self._placement(beside) | self.keys(beside)
        if (width := beside.get("width", self._backup_widths)) is not None:
            own |= {"width": width, "gbps": None}
        return [demand, backup_of(demand, **own)] if own else [demand]

    def _placement(self, row: Row) -> dict[str, Any]:
        routes, start = row.get("route", self._alternatives), row.get("first_slot", self.numbers.whole)
        pin = {} if start is None else {"start": start - (self.source.options.get("first_slot") or 0)}
        return pin if routes is None else {**pin, "routes": routes}

    def _demand(self, row: Row, label: str, keys: dict[str, Any], working: Demand | None) -> Demand:
        """A backup's row may leave out what the row of its working demand has said."""
        allowed = keys.get("routes")
        if allowed and allowed[0] and not self.table.has("source", "target"):
            tail, head = allowed[0][0], allowed[0][-1]
        elif working and not (row.text("source") or row.text("target")):
            tail, head = working.source, working.target
        else:
            tail, head = row.need("source", self.routes.names), row.need("target", self.routes.names)
        width, gbps = self._size(row, label, tail, head, working)
        arrives, departs = self.lifetimes(row)
        if working and not any(map(row.text, self.lifetimes.roles)):
            arrives, departs = working.arrives, working.departs
        duplex = row.get("duplex", cells.truth)
        duplex = bool(working and working.duplex) if duplex is None else duplex
        return Demand(
            label, tail, head, width, gbps=gbps, duplex=duplex, arrives=arrives, departs=departs, **keys
        )

    def _size(
        self, row: Row, label: str, tail: str, head: str, working: Demand | None
    ) -> tuple[int | None, Fraction | None]:
        """The demand's width or its rate."""
        width = row.get("width", self._widths)
        gbps = row.get("gbps", self._rates["gbps"])
        if gbps is None:
            gbps = row.get("mbps", self._rates["mbps"])
        amount = row.text("amount")
        if gbps is None and amount and (units.in_cell(amount)[1] or self._rates["amount"].unit):
            gbps = row.get("amount", self._rates["amount"])
        if width is not None:
            if gbps is not None or amount:
                self._assume_widths_count()
            return width, None
        if gbps is not None:
            return None, gbps
        if working and not amount:
            return working.width, working.gbps
        if "amount" in row.at:
            bare = self.traffic.demand(label, tail, head, row.need("amount", self.numbers.number))
            return bare.width, bare.gbps
        require(not self.sized, "the size is missing", "Fill it in.")
        return 1, None

    def _assume_widths_count(self) -> None:
        """Only modulations give a rate a width that could differ from the one in the table."""
        table = self.table
        if self._has_assumed_widths or table.is_told("width"):
            return
        self._has_assumed_widths = True
        is_rated = gives_modes(self.source.options)
        others = {"their rates": table.naming(ignore=table.at["width"])} if is_rated else {}
        table.assume(
            "the size of demands that have a width and a rate",
            "their widths",
            others,
            flag="--column ignore=",
        )

    def _alternatives(self, text: str) -> list[tuple[str, ...]]:
        """Routes are parted by ` | `, where that leaves more than one node on either side."""
        found = [self.routes(piece.strip()) for piece in text.split(" | ") if piece.strip()]
        return found if all(len(route) > 1 for route in found) else [self.routes(text)]

    def with_backups_shared(self, demands: list[Demand]) -> list[Demand]:
        """`shared` in a working demand's row is meant for its backup."""
        if self.sharing and self.table.has("shared") and not any(demand.protects for demand in demands):
            self.table.sort(self.table.at["shared"], "demands", UNKNOWN)
        return [evolve(d, shared=True) if d.protects in self.sharing else d for d in demands]


def _settle_columns(table: Table, network: Reading) -> None:
    if not table.has("route"):
        table.require("source", "target")
    measures.require_suitable_units(table)
    names = content.names_for_rules(table, network)
    content.drop_empty_rules(table, names)
    content.pass_over_misfits(table, "demands", names)
    rates = [*filter(table.has, ("gbps", "mbps", "amount"))]
    if rates and table.has("width") and not table.is_told("width"):
        is_derived = columns.is_derived(table.header[table.at["width"]], "demands")
        # Beside a rate, `slices` counts the parts of a demand. A rate that a flag names is the size.
        if is_derived:
            table.pass_over("width", "demands")
        elif any(map(table.is_told, rates)) and all(
            text.lower() not in cells.BLANKS for text in table.cells(rates[0])
        ):
            table.source.caveat(f"the column {table.title('width')}, as --column names the rates")
            del table.at["width"]
    if any(link.km is None for link in network.links) or not network.links:
        for role in filter(table.has, ("max_km", "backup_max_km")):
            table.sort(table.at.pop(role), "demands", UNMEASURED)


def _note_unlike_backups(table: Table, demands: list[Demand], lines: Sequence[int]) -> None:
    """A backup between other nodes, or for less traffic, does not stand in for its working demand."""
    if not table.has("protects") and not table.has("role"):
        return
    by_id = {demand.id: demand for demand in demands}
    for backup, line in zip(demands, lines, strict=True):
        if (working := by_id.get(backup.protects or "")) is None:
            continue
        if {backup.source, backup.target} != {working.source, working.target}:
            difference = "joins other nodes"
        elif backup.gbps and working.gbps and backup.gbps < working.gbps:
            difference = "has a lower rate"
        elif backup.width and working.width and backup.width < working.width:
            difference = "is narrower"
        else:
            continue
        table.source.assume(
            f"that {backup.id} protects {working.id}, though it {difference}",
            "protecting a part of it",
            {"a slip, which leaves it unprotected": None},
            flag="a backup with the same ends and size",
            place=table.place(line),
        )
        return


def _require_no_sizes(table: Table) -> None:
    """Demands take one slot each, unless a column may hold their sizes: `demand` is an id or an amount."""
    table.refuse_unread_numbers("the demands' sizes", "width", "gbps")
    if table.header_key("id") == "demand" and "demand" not in table.renames:
        labels = list(map(cells.tidy, table.column("id")))
        counting = any(labels == [str(first + n) for n in range(len(labels))] for first in (0, 1))
        if not counting and all(label[:1].isdecimal() for label in labels):
            table.refuse_doubt(table.at["id"], "the demands' sizes", "width", "gbps", "id")
    table.assume(
        "the widths, since the demands have no width or gbps column",
        "1 slot each",
        {},
        flag="--column width=",
    )


def _on_own_routes(parts: Reading) -> Reading:
    """Where every demand has its routes, those are all of the network that matters."""
    hops = (hop for demand in parts.demands for route in demand.routes or () for hop in pairwise(route.nodes))
    pairs = dict.fromkeys(tuple(sorted(hop)) for hop in hops if hop[0] != hop[1])
    caveat = "that the links exist, since they were taken from the demands' routes; --network gives them"
    return evolve(parts, links=[Link(*pair) for pair in pairs], caveats=[caveat])
