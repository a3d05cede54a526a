"""Settling which columns of a plan's table are read, where several could give one thing."""

import re

from slotproof.formats.common.fields import IRRELEVANT, UNKNOWN, narrows
from slotproof.formats.common.options import gives_modes
from slotproof.formats.common.reading import Reading
from slotproof.formats.rows import columns, measures
from slotproof.formats.rows.table import Table
from slotproof.formats.rows.unread import BACKUPS, LAYERS, SPECTRA, TIMING, class_of
from slotproof.formats.table import carriers, channels, content, events, frequencies, tunings
from slotproof.formats.table.demand_keys import backup_columns
from slotproof.formats.table.flags import require_applicable_flags
from slotproof.formats.table.start_and_end import settle_start_and_end
from slotproof_verify.values import ModelError

_KIND = "lightpaths"
SINGLE = re.compile(r"(-?[0-9]+([.,]0+)?)?")
"""A cell under `slots` that is one number, and so may be a slot or a count of them."""
_SLOT_ROLES = ("first_slot", "wavelength", "slots", "slots_per_link")
_TUNING_ROLES = ("centre", "lower_edge", "itu_n")
PLACING = {*_SLOT_ROLES, *_TUNING_ROLES}
"""Each of these columns says where in the spectrum a lightpath lies."""
UNMEASURED = narrows("limits a route's length, but not every link has km")
_GIVEN_BY_SLOTS, _GIVEN_BY_FREQUENCIES = "others give the slots", "the frequencies give the slots"


class PlanColumns:
    """Gives the columns of a plan's table their roles.

    Attributes:
        rated: Whether there are modulations or transceivers, which hold a lightpath to its rate.
    """

    def __init__(self, table: Table, known: Reading) -> None:
        settle_start_and_end(table, _KIND)
        content.name_roles(table, _KIND)
        content.name_bands(table)
        events.name_by_content(table)
        events.name_the_clock(table)
        tunings.keep_one_centre(table)
        carriers.pass_over_margins(table, known)
        require_applicable_flags(table, _KIND, known)
        self.table, self.known, self.source = table.read_as(_KIND), known, table.source
        self.rated = bool(known.modulations or known.transceivers) or gives_modes(self.source.options)
        measures.require_suitable_units(table)
        carriers.settle_columns(table, known)
        self._settle_by_content()
        events.settle_column(table)
        self._settle_ends()
        self._settle_fibres()
        self._put_flags_first()
        self._settle_frequencies("")
        self._settle_slots()
        self._settle_width()
        self._settle_backups()
        if table.has("route"):
            self._leave("the routes give the links", "link", "hop")
        if not known.links or any(link.km is None for link in known.links):
            self._settle_unmeasured()

    def _settle_by_content(self) -> None:
        table, known = self.table, self.known
        names = content.names_for_rules(table, known)
        content.drop_empty_rules(table, names)
        content.pass_over_misfits(table, _KIND, names)
        has_times = table.has("arrives") or table.has("departs")
        if (
            has_times
            and known.demands
            and all(d.arrives is None and d.departs is None for d in known.demands)
        ):
            content.pass_over_calendar(table)
        for position in table.unread:
            is_unknown = class_of(columns.key(table.header[position]), _KIND) == UNKNOWN
            if is_unknown and content.sets_rows_apart(table, position):
                table.sort(position, _KIND, LAYERS)
        content.settle_band(table, {band.name for band in known.bands})
        content.settle_channels(table, "")
        content.settle_channels(table, "backup_")

    def _settle_ends(self) -> None:
        """One end without the other is not compared with the route. A lone `t` or `d` may be no end."""
        table, ends = self.table, [*filter(self.table.has, ("source", "target"))]
        if len(ends) != 1 or not table.has("route"):
            return
        if len(name := table.name_key(ends[0])) == 1:
            table.pass_over(ends[0], _KIND, TIMING if name == "t" else None)
        else:
            self.source.caveat(f"the column {table.title(ends[0])}, as none gives the other end")

    def _settle_fibres(self) -> None:
        """Beside a route, a number under `fibre` is no link but one of its spectra."""
        table, known = self.table, self.known
        if not table.has("route") or table.header_key("link") not in ("fibre", "fiber"):
            return
        has_cores = known.cores or self.source.options.get("cores") or any(k.cores for k in known.links)
        is_numbered = all(map(str.isdecimal, table.words_at(table.at["link"])))
        if is_numbered and not table.has("core") and (has_cores or not known.demands):
            table.assume(
                f"the column {table.title('link')}",
                "one that counts the fibres of a link from 0",
                {} if has_cores else {"a label": table.naming(ignore=table.at["link"])},
                flag="--column core= or ignore=",
            )
            table.at["core"] = table.at.pop("link")
        else:
            table.pass_over("link", _KIND, SPECTRA)

    def _put_flags_first(self) -> None:
        """A channel or a frequency that `--column` names counts before slots that only a header names."""
        table = self.table
        is_named = any(map(table.is_told, ("wavelength", *_TUNING_ROLES)))
        if is_named and not any(map(table.is_told, ("first_slot", "slots", "slots_per_link"))):
            if self._holds_counts("slots") and not table.has("width"):
                table.at["width"] = table.at.pop("slots")
            self._leave("--column names another", "first_slot", "last_slot", "slots", "slots_per_link")

    def _holds_counts(self, role: str) -> bool:
        return self.table.has(role) and all(map(SINGLE.fullmatch, self.table.cells(role)))

    def _settle_frequencies(self, prefix: str) -> None:
        """Frequencies are read where no column gives slots, or where they are the finer of the two."""
        table, at = self.table, self.table.at
        if not table.has(f"{prefix}itu_n", f"{prefix}itu_m"):
            table.pass_over(f"{prefix}itu_n", _KIND)
            table.pass_over(f"{prefix}itu_m", _KIND)
        given = [prefix + role for role in frequencies.ROLES if prefix + role in at]
        if not any(table.has(prefix + role) for role in _TUNING_ROLES):
            self._settle_without_tuning(prefix, given)
            return
        is_sized = given != [f"{prefix}centre"]
        if self._holds_counts(f"{prefix}slots") and at.keys().isdisjoint(
            {f"{prefix}first_slot", f"{prefix}width"}
        ):
            at[f"{prefix}width"] = at.pop(f"{prefix}slots")
        placing = [role for role in _SLOT_ROLES if table.has(prefix + role)]
        if placing == ["wavelength"]:
            if table.has(f"{prefix}centre"):
                tunings.require_channels_to_agree(table, prefix, evenly_spaced=not is_sized)
            is_named = channels.are_itu_names({*table.cells(f"{prefix}wavelength")})
            if is_named and not is_sized:
                at[f"{prefix}centre"] = at.pop(f"{prefix}wavelength")
                return
            if not is_sized:
                del at[f"{prefix}centre"]
                return
            del at[f"{prefix}wavelength"]
        elif placing:
            self._leave(_GIVEN_BY_SLOTS, *given)
            return
        if is_sized:
            self._leave(_GIVEN_BY_FREQUENCIES, f"{prefix}width")
        elif self._has_bare_width(prefix):
            remedy = "Give --column width_ghz=width, or --column width=width for slots."
            raise table.error("beside a frequency, 'width' may be in GHz or in slots", remedy)

    def _has_bare_width(self, prefix: str) -> bool:
        """Whether a column is only called `width`. No signal is 1 GHz wide, so ones are slots."""
        table, role = self.table, f"{prefix}width"
        is_bare = table.name_key(role) == "width" and "width" not in table.renames
        return is_bare and table.words_at(table.at[role]) != {"1"}

    def _settle_without_tuning(self, prefix: str, given: list[str]) -> None:
        """Where no frequency places a lightpath, a width in GHz can still size it."""
        table = self.table
        sizing = {prefix + role for role in ("width", "last_slot", "slots", "slots_per_link")}
        is_needed = table.has(f"{prefix}width_ghz", f"{prefix}first_slot") and table.at.keys().isdisjoint(
            sizing
        )
        if is_needed and measures.unit_of(table, f"{prefix}width_ghz") is not None:
            table.at[f"{prefix}width"] = table.at.pop(f"{prefix}width_ghz")
        for role in given:
            table.pass_over(role, _KIND)

    def _leave(self, why: str, *roles: str) -> None:
        """Leave columns unread because others say the same, and note that they were not compared."""
        table = self.table
        for role in filter(table.has, roles):
            table.require_not_told(role, f"is not needed, as {why}")
            if table.header_key(role) in ("colour", "color"):
                table.pass_over(role, _KIND, IRRELEVANT)
            else:
                self.source.caveat(f"the column {table.title(role)}, as {why}")
                del table.at[role]

    def _settle_slots(self) -> None:
        table, at = self.table, self.table.at
        if table.has("first_slot") or table.has("slots"):
            self._leave(_GIVEN_BY_SLOTS, "wavelength")
        holds_counts = self._holds_counts("slots")
        if holds_counts and table.has("first_slot") and not table.has("width"):
            pairs = set(zip(table.cells("first_slot"), table.cells("slots"), strict=True))
            if all(start == slots for start, slots in pairs) and pairs - {("1", "1"), ("", "")}:
                remedy = "Give --column width=slots, or ignore=slots."
                raise table.error("`slots` may be a width or the slot held", remedy)
            at["width"] = at.pop("slots")
        elif (
            holds_counts and table.has("first_slot") and columns.is_derived(table.header[at["slots"]], _KIND)
        ):
            table.pass_over("slots", _KIND)  # Beside a width, `slices` counts the parts of a demand.
        if at.keys().isdisjoint(PLACING) or (table.kind == "demands" and holds_counts):
            remedy = (
                "Name the column with --column first_slot=HEADER, or centre=HEADER for a frequency. "
                "The instance comes first, then the plan."
            )
            raise table.error("no column gives the first slot, so this is not a plan", remedy)

    def _settle_width(self) -> None:
        """Where no column gives the width, none that is unread may have numbers."""
        table, at, unit = self.table, self.table.at, self.source.options.get("unit")
        if at.keys().isdisjoint({"width", "last_slot", "slots", "slots_per_link", *frequencies.ROLES[1:]}):
            if table.has("amount") and unit == "slots":
                at["width"] = at.pop("amount")
            else:
                if table.has("amount") and not (self.rated or unit):
                    table.unread.append(at["amount"])
                table.refuse_unread_numbers("the width", "width_ghz" if table.has("centre") else "width")
        if unit == "slots":
            self._leave(_GIVEN_BY_SLOTS, "amount")

    def _settle_backups(self) -> None:
        """A backup can be checked only with a route and slots of its own."""
        table, at = self.table, self.table.at
        self._settle_frequencies("backup_")
        if table.has("backup_centre", "width_ghz") and not table.has("backup_width_ghz"):
            at["backup_width_ghz"] = at["width_ghz"]
        if (
            table.has("backup_first_slot")
            and self._holds_counts("backup_slots")
            and not table.has("backup_width")
        ):
            at["backup_width"] = at.pop("backup_slots")
        if table.has("backup_first_slot") or table.has("backup_slots"):
            self._leave(_GIVEN_BY_SLOTS, "backup_wavelength")
        if table.has("backup_wavelength") and not table.has("wavelength"):
            at["backup_first_slot"] = at.pop("backup_wavelength")
        own = backup_columns(table)
        if "route" not in own or own.keys().isdisjoint(PLACING) or not table.has("route"):
            for role in own:
                table.sort(at.pop(f"backup_{role}"), _KIND, BACKUPS)

    def _settle_unmeasured(self) -> None:
        """Without the lengths of the links, only a row's own length can show that it keeps its limit."""
        table = self.table
        if table.has("max_km") and self._lengths_are_within():
            self.source.caveat(f"the lengths that the rows give, which are within {table.title('max_km')}")
            del table.at["max_km"]
        for role in filter(table.has, ("max_km", "backup_max_km")):
            table.sort(table.at.pop(role), _KIND, UNMEASURED)

    def _lengths_are_within(self) -> bool:
        table = self.table
        names = [re.sub("^(path|route|total)", "", columns.key(cell)) for cell in table.header]
        if (found := columns.matches(names, "links", {}).get("km")) is None:
            return False
        table.at["km"] = found[0]
        try:
            length, limit = measures.Measure(table, "km"), measures.Measure(table, "max_km")
            pairs = {*zip(table.cells("km"), table.cells("max_km"), strict=True)}
            return all(not most or (bool(own) and length(own) <= limit(most)) for own, most in pairs)
        except ModelError:
            return False
        finally:
            del table.at["km"]
