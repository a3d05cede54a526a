"""Settling which columns of a plan's table are read, where several could give one thing."""

import re

from slotproof.formats.common import cells
from slotproof.formats.common.fields import IRRELEVANT, narrows
from slotproof.formats.common.reading import Reading
from slotproof.formats.rows.table import Table
from slotproof.formats.rows.unread import BACKUPS, SPECTRA, TIMING
from slotproof.formats.table import events, frequencies
from slotproof.formats.table.demand_keys import (
    backup_columns,
    name_by_content,
    words_in,
)
from slotproof.formats.table.start_and_end import settle_start_and_end

_KIND = "lightpaths"
SINGLE = re.compile(r"(-?[0-9]+([.,]0+)?)?")
_SLOT_ROLES = ("first_slot", "wavelength", "slots", "slots_per_link")
PLACING = {*_SLOT_ROLES, "centre", "lower_edge", "itu_n"}
_UNMEASURED = narrows("limits a route's length, but not every link has km")


class PlanColumns:
    """`rated` is set where modulations hold a lightpath to its rate."""

    def __init__(self, table: Table, known: Reading) -> None:
        settle_start_and_end(table, _KIND)
        name_by_content(table, _KIND)
        events.name_by_content(table)
        events.name_the_clock(table)
        self.table, self.known, self.source = table.read_as(_KIND), known, table.source
        self.rated = bool(known.modulations) or self.source.options.get("modulations") is not None
        events.settle_column(table)
        self._settle_ends()
        self._settle_fibres()
        self._settle_frequencies("")
        self._settle_slots()
        self._settle_backups()
        if not known.links or any(link.km is None for link in known.links):
            for role in ("max_km", "backup_max_km"):
                table.pass_over(role, _KIND, _UNMEASURED)

    def _settle_ends(self) -> None:
        """One end without the other is not compared with the route. A lone `t` or `d` may be no end."""
        table, ends = self.table, [*filter(self.table.has, ("source", "target"))]
        if len(ends) != 1 or not table.has("route"):
            return
        if len(name := table.name_key(ends[0])) == 1:
            table.pass_over(ends[0], _KIND, TIMING if name == "t" else None)
        else:
            self.source.caveat(f"the column {table.header[table.at[ends[0]]]!r}, as none gives the other end")

    def _settle_fibres(self) -> None:
        """Beside a route, a number under `fibre` is no link but one of its spectra."""
        table, known = self.table, self.known
        if not table.has("route") or table.header_key("link") not in ("fibre", "fiber"):
            return
        has_cores = known.cores or self.source.options.get("cores") or any(k.cores for k in known.links)
        numbered = all(map(str.isdecimal, words_in(table, table.at["link"])))
        if numbered and not table.has("core") and (has_cores or not known.demands):
            table.at["core"] = table.at.pop("link")
            header = cells.shown(table.header[table.at["core"]])
            self.source.caveat(f"that {header} counts the fibres of a link from 0, as it was read")
        else:
            table.pass_over("link", _KIND, SPECTRA)

    def _settle_frequencies(self, prefix: str) -> None:
        table, at = self.table, self.table.at
        if not table.has(f"{prefix}itu_n", f"{prefix}itu_m"):
            table.pass_over(f"{prefix}itu_n", _KIND)
            table.pass_over(f"{prefix}itu_m", _KIND)
        given = [prefix + role for role in frequencies.ROLES if prefix + role in at]
        if not any(table.has(prefix + role) for role in ("centre", "lower_edge", "itu_n")):
            for role in given:
                table.pass_over(role, _KIND)
            return
        sized = given != [f"{prefix}centre"]
        counts = table.has(f"{prefix}slots") and all(map(SINGLE.fullmatch, table.cells(f"{prefix}slots")))
        if counts and not table.has(f"{prefix}first_slot") and not table.has(f"{prefix}width"):
            at[f"{prefix}width"] = at.pop(f"{prefix}slots")
        placing = [role for role in _SLOT_ROLES if table.has(prefix + role)]
        if placing and (placing != ["wavelength"] or not sized):
            self._leave("as others give the slots", *given)
            return
        self._leave("as the frequencies give the slots", f"{prefix}wavelength")
        bare = table.name_key(f"{prefix}width") == "width" and "width" not in table.renames
        if sized:
            self._leave("as the frequencies give the slots", f"{prefix}width")
        elif bare:
            remedy = "Give --column width_ghz=width, or --column width=width for slots."
            raise table.error("beside a frequency, 'width' may be in GHz or in slots", remedy)

    def _leave(self, why: str, *roles: str) -> None:
        for role in filter(self.table.has, roles):
            if self.table.header_key(role) in ("colour", "color"):
                self.table.pass_over(role, _KIND, IRRELEVANT)
            else:
                self.source.caveat(f"the column {self.table.header[self.table.at.pop(role)]!r}, {why}")

    def _settle_slots(self) -> None:
        table, at = self.table, self.table.at
        if table.has("first_slot") or table.has("slots"):
            self._leave("as others give the slots", "wavelength")
        counts = table.has("slots") and all(map(SINGLE.fullmatch, table.cells("slots")))
        if counts and table.has("first_slot") and not table.has("width"):
            pairs = set(zip(table.cells("first_slot"), table.cells("slots"), strict=True))
            if all(start == slots for start, slots in pairs) and pairs - {("1", "1"), ("", "")}:
                raise table.error(
                    "`slots` may be a width or the slot held", "Give --column width=slots, or ignore=slots."
                )
            at["width"] = at.pop("slots")
        if at.keys().isdisjoint(PLACING) or (table.kind == "demands" and counts):
            remedy = (
                "Name the column with --column first_slot=HEADER, or centre=HEADER for a frequency. "
                "The instance comes first, then the plan."
            )
            raise table.error("no column gives the first slot, so this is not a plan", remedy)
        unit = self.source.options.get("unit")
        if at.keys().isdisjoint({"width", "last_slot", "slots", "slots_per_link", *frequencies.ROLES[1:]}):
            if table.has("amount") and unit == "slots":
                at["width"] = at.pop("amount")
            else:
                table.unread += [at["amount"]] if table.has("amount") and not (self.rated or unit) else []
                table.refuse_unread_numbers("the width", "width_ghz" if table.has("centre") else "width")
        if unit == "slots":
            self._leave("as others give the slots", "amount")
        if table.has("route"):
            self._leave("as the routes give the links", "link", "hop")

    def _settle_backups(self) -> None:
        """A backup can be checked only with a route and slots of its own."""
        table, at = self.table, self.table.at
        self._settle_frequencies("backup_")
        if table.has("backup_centre", "width_ghz") and not table.has("backup_width_ghz"):
            at["backup_width_ghz"] = at["width_ghz"]
        counts = all(map(SINGLE.fullmatch, table.cells("backup_slots")))
        if table.has("backup_slots", "backup_first_slot") and counts and not table.has("backup_width"):
            at["backup_width"] = at.pop("backup_slots")
        if table.has("backup_first_slot") or table.has("backup_slots"):
            self._leave("as others give the slots", "backup_wavelength")
        if table.has("backup_wavelength") and not table.has("wavelength"):
            at["backup_first_slot"] = at.pop("backup_wavelength")
        own = backup_columns(table)
        if "route" not in own or own.keys().isdisjoint(PLACING) or not table.has("route"):
            for role in own:
                table.pass_over(f"backup_{role}", _KIND, BACKUPS)
