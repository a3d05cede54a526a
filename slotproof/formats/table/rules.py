"""Tables of settings, bands and disjoint groups, and columns that hold a setting."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from attrs import evolve

from slotproof.formats.common import cells
from slotproof.formats.common.cells import Names, shown
from slotproof.formats.common.fields import UNKNOWN, is_ignored, meet
from slotproof.formats.common.options import gives_modes
from slotproof.formats.common.reading import Reading
from slotproof.formats.common.records import one_slip_apart
from slotproof.formats.common.source import Source
from slotproof.formats.rows import columns
from slotproof.formats.rows.finding import tables_in
from slotproof.formats.rows.measures import USUAL_SLOT_GHZ
from slotproof.formats.rows.picking import pick
from slotproof.formats.rows.table import Row, Table
from slotproof.formats.rows.unread import class_of
from slotproof.formats.table.demand_keys import names_in
from slotproof.formats.table.groups import kind_of_disjointness
from slotproof.formats.table.modes import read_modulations, read_transceivers
from slotproof.formats.table.sites import sites_listed, with_sheets_of_nodes
from slotproof_verify.model import Band, Disjoint, Grid, Transceiver
from slotproof_verify.values import ModelError, require

_SYNONYMS = {
    "capacity": "capacity slots numslots slotsperlink",
    "guard": "guard guardband guardslots",
    "align": "align alignment",
    "padding": "padding",
    "cores": "cores numcores",
    "core_switching": "coreswitching",
    "slot_ghz": "slotghz slotwidthghz",
    "first_thz": "firstthz",
}
_OF_SITES = ("regenerators", "regeneratorsites", "regeneratornodes")
_SETTINGS = {name: setting for setting, names in _SYNONYMS.items() for name in names.split()}


def with_rules(parts: Reading, source: Source, network: Reading | None = None) -> Reading:
    """With what the file's other sheets say. The `network` has the links, if the parts do not."""
    nodes = parts.nodes or (network.nodes if network else [])
    parts, settings = with_sheets_of_nodes(parts, source, nodes), _settings(source, nodes)
    slot_ghz, first_thz = settings.pop("slot_ghz", None), settings.pop("first_thz", None)
    if first_thz is not None:
        settings["grid"] = Grid(slot_ghz or USUAL_SLOT_GHZ, first_thz)
    known = parts if parts.links or network is None else network
    if slot_ghz is not None:
        known = evolve(known, grid=Grid(slot_ghz, first_thz or 0))
    modulations = read_modulations(source, slot_ghz)
    return evolve(
        parts,
        **settings,
        modulations=modulations,
        transceivers=_transceivers(source, known, has_modulations=bool(modulations)),
        bands=_bands(source),
        disjoint=[*parts.disjoint, *_disjoint(source, Names(demand.id for demand in parts.demands))],
    )


def _transceivers(source: Source, known: Reading, *, has_modulations: bool) -> list[Transceiver]:
    """A sheet of modes gives way to the options, and beside one of modulations it may be a mere catalogue."""
    if gives_modes(source.options):
        return []
    if not has_modulations:
        return read_transceivers(source, known)
    for table in tables_in(source):
        if table.kind == "transceivers":
            meet(source, table.sheet, UNKNOWN, f"the sheet {shown(table.sheet)}, beside one of modulations")
    return []


def _reader(table: Table, setting: str) -> Callable[[str], Any]:
    if setting == "core_switching":
        return cells.truth
    return table.numbers.number if setting.endswith("hz") else table.numbers.whole


def rules_in_columns(table: Table, *settings: str) -> dict[str, Any]:
    """A file of one table has no other place for what holds for the whole instance."""
    found = {}
    for setting in filter(table.has, settings):
        values = {*table.each(partial(Row.get, role=setting, read=_reader(table, setting)))} - {None}
        if len(values) > 1:
            cause = f"the rows differ in {setting}, which is one value for the whole instance"
            raise table.error(cause, "Give every row the same.")
        if values:
            found[setting] = values.pop()
    return found


def _settings(source: Source, nodes: Sequence[str]) -> dict[str, Any]:
    if (table := pick(source, "settings")) is None:
        return {}
    settings: dict[str, Any] = {}

    def note(row: Row) -> None:
        name = row.need("setting", columns.key)
        if (setting := _SETTINGS.get(name)) is not None:
            require(setting not in settings, f"{shown(name)} is repeated", "Set it once.")
            settings[setting] = value = row.need("value", _reader(table, setting))
            require(
                value > 0 or not setting.endswith("hz"), f"{setting} is not positive", "Give more than 0."
            )
            return
        if name in _OF_SITES and not is_ignored(name, source.options.get("ignore")):
            # Beside nodes that are numbers, a lone number may as well count the regenerators.
            text = row.text("value")
            if text and not text.isdecimal() and (sites := sites_listed(text, nodes)) is not None:
                settings["regenerators"] = sites
                return
        kind = class_of(name, "settings")
        if kind == UNKNOWN and any(one_slip_apart(name, usual) for usual in _SETTINGS):
            raise ModelError(f"{shown(name)} looks misspelt", f"The settings are {', '.join(_SYNONYMS)}.")
        if kind == UNKNOWN or not (cells.asks_nothing(row.text("value")) or row.text("value") == "0"):
            meet(source, row.text("setting"), kind, table.place(row.line))

    table.read_as("settings").each(note)
    return settings


def _bands(source: Source) -> list[Band]:
    if (table := pick(source, "bands")) is None:
        return []
    table.read_as("bands").require("name", "start", "last_slot" if table.has("last_slot") else "slots")
    whole, first_slot = table.numbers.whole, source.options.get("first_slot") or 0

    def band(row: Row) -> Band:
        start, last = row.need("start", whole), row.get("last_slot", whole)
        slots = row.need("slots", whole) if last is None else last + 1 - start
        require(
            row.get("slots", whole) in (None, slots), "the band's slots and last slot disagree", "Mend it."
        )
        return Band(row.need("name", table.name_of), start - first_slot, slots)

    return table.each(band)


def _disjoint(source: Source, labels: Names) -> list[Disjoint]:
    """A row is a group, or adds to the `group` that it names."""
    if (table := pick(source, "disjoint")) is None:
        return []
    table.read_as("disjoint").require("demands")
    groups: dict[tuple[object, str], tuple[int, list[str]]] = {}
    kinds: dict[object, str] = {}

    def add(row: Row) -> None:
        name = row.text("group") or row.line
        by = kinds[name] = row.get("by", kind_of_disjointness) or kinds.get(name, "link")
        members = row.need("demands", lambda text: names_in(text, labels, " "))
        groups.setdefault((name, by), (row.line, []))[1].extend(members)

    table.each(add)
    found = []
    for (_, by), (line, members) in groups.items():
        try:
            found.append(Disjoint(members, by))
        except ModelError as fault:
            raise ModelError(fault.cause, fault.remedy, table.place(line)) from None
    return found
