"""A table of transceivers' modes, such as a data sheet has."""

import re
from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from math import ceil

from attrs import evolve

from slotproof.base.errors import InputError
from slotproof.formats.common import cells, noise
from slotproof.formats.common.cells import shown
from slotproof.formats.common.fields import QUALITY, is_ignored
from slotproof.formats.common.rate_tables import name_at
from slotproof.formats.common.reading import Reading
from slotproof.formats.common.source import Source
from slotproof.formats.rows import columns, measures
from slotproof.formats.rows.finding import NO_HEADER, tables_in
from slotproof.formats.rows.measures import USUAL_SLOT_GHZ, Measure, Widths
from slotproof.formats.rows.picking import pick
from slotproof.formats.rows.table import Row, Table
from slotproof.formats.table.demand_keys import unless_nothing
from slotproof_verify.model import Modulation, Transceiver
from slotproof_verify.rules.words import decimal
from slotproof_verify.values import ModelError, exact, require

KIND = "transceivers"
_HEADER = (
    "A table of modes has a header such as `name,gbps,slots,reach_km,cost`, and one of modulations "
    "`name,reach_km,gbps_per_slot`; --column NAME=HEADER names other columns."
)
_LIMITS_ON_NOISE = ("max_noise", "min_snr_db", "min_osnr_db")
_BY_A_WORD = {
    "min_osnr_db": "osnr|snr.*01nm",
    "min_snr_db": "snr",
    "max_noise": "(max|limit).*noise|noise.*(max|limit)",
    "reach_km": "reach|distance|(?<!wave)length",
    "cost": "cost|price|capex",
    "baud": "baud|gbd|symbolrate",
}
"""A limit or a cost that was passed over would give a wrong answer, so one word in a header claims it."""
_OF_SOMETHING_ELSE = re.compile("margin|penalty|^tx|launch|regen|per[gtk]")
_FORMATS = ("modulation", "modulationformat", "format", "mod")
_NO_LIMIT = ("unlimited", "no limit", "any", "inf", "infinity", "\u221e")
_CURRENCY = re.compile(r"^[$€£¥]\s*|\s*(?:[$€£¥]|EUR|USD|GBP)$")
_MOST_GBPS, _MOST_GHZ, _MOST_GBAUD = 10**6, 20_000, 20_000
"""Anything above these is in some smaller unit that the header does not name."""
_FINEST_GRID_GHZ, _NARROWEST_CHANNEL_GHZ = Fraction(25, 4), 25


def read_modes_file(source: Source, known: Reading) -> Reading:
    """The modulations or the transceivers of a file that was given for nothing else."""
    source.expects = KIND
    try:
        tables_in(source)
    except InputError as error:
        is_about_header = error.remedy == NO_HEADER or error.remedy.startswith("Records need")
        raise source.error(error.cause, _HEADER, error.place) if is_about_header else error from None
    if source.options.get("transceivers") is not None and (modes := read_transceivers(source, known)):
        return Reading(transceivers=modes)
    formats = read_modulations(source, known.grid.slot_ghz if known.grid else None)
    return Reading(modulations=formats) if formats else Reading(transceivers=read_transceivers(source, known))


def read_modulations(source: Source, slot_ghz: Fraction | None = None) -> list[Modulation]:
    """A spectral efficiency in b/s/Hz becomes a rate with the width of a slot."""
    if (table := pick(source, "modulations")) is None:
        return []
    numbers, told = table.read_as("modulations").numbers, source.options.get("slot_ghz") or slot_ghz
    rates, lengths = Measure(table, "gbps_per_slot"), Measure(table, "reach_km")

    def modulation(row: Row) -> Modulation:
        rate = row.get("gbps_per_slot", rates)
        if rate is None:
            require("spectral_efficiency" in row.at, "the gbps_per_slot is missing", "Fill it in.")
            rate = row.need("spectral_efficiency", numbers.number) * exact(told or USUAL_SLOT_GHZ)
            if not told:
                measures.assume_usual_slot(table)
        reach = row.need("reach_km", lengths)
        name = row.need("name", table.name_of) if table.has("name") else f"{decimal(rate)} Gb/s a slot"
        return Modulation(name, reach, rate)

    return table.each(modulation)


def read_transceivers(source: Source, known: Reading) -> list[Transceiver]:
    """The modes in a file's table of them, if it has one. `known` has the links and the grid."""
    table = pick(source, KIND)
    if table is None and source.options.get("transceivers") is not None:
        # A table of whole modes may list their spectral efficiency too.
        table = pick(source, "modulations")
        if table and not columns.sizes_modes(table.header, table.renames):
            return []
    if table is None:
        return []
    _name_by_a_word(table)
    _settle_columns(table.read_as(KIND), known)
    return _named(table, table.each(_ModeRows(table, known)))


def _name_by_a_word(table: Table) -> None:
    claimed = columns.matches(table.header, KIND, table.renames)
    taken = {position for positions in claimed.values() for position in positions}
    for position, name in enumerate(map(columns.key, table.header)):
        if position in taken or name in table.renames or _OF_SOMETHING_ELSE.search(name):
            continue
        role = next((role for role, words in _BY_A_WORD.items() if re.search(words, name)), None)
        if role is not None and role not in claimed:
            table.renames[name] = columns.key(role)


def _settle_columns(table: Table, known: Reading) -> None:
    at = table.at
    for role in [*at]:
        if role not in ("name", "gbps", "width") and is_ignored(
            table.header[at[role]], table.source.options.get("ignore")
        ):
            del at[role]
    if table.has("amount") and not table.has("gbps"):
        at["gbps"] = at.pop("amount")
    table.require("gbps")
    if not table.has("width") and not table.has("width_ghz"):
        if table.has("amount"):
            table.refuse_doubt(at["amount"], "the modes' widths", "width_ghz", "slots")
        remedy = "Name it with --column slots=HEADER, or width_ghz=HEADER."
        raise table.error("no column gives the modes' widths, in slots or in GHz", remedy)
    measures.require_suitable_units(table)
    if table.header_key("width") in ("width", "size", "spectrum") and _look_like_ghz(table):
        remedy = f"Give --column width_ghz={table.title('width')} or slots={table.title('width')}."
        raise table.error(f"{table.title('width')} may be in GHz or in slots", remedy)
    for role, positions in columns.matches(table.header, KIND, table.renames).items():
        if role in ("gbps", "reach_km", "cost", *_LIMITS_ON_NOISE) and role in at:
            table.require_one_column(role, positions)
    _settle_limits_on_noise(table, known)


def _look_like_ghz(table: Table) -> bool:
    """Whether bare widths are all such as 37.5, 50 and 75, or too large to be slots."""
    if table.is_told("width"):
        return False
    try:
        widths = [table.numbers.number(text) for text in table.cells("width") if text]
    except ModelError:
        return False
    return bool(widths) and all(
        width >= _NARROWEST_CHANNEL_GHZ and width % _FINEST_GRID_GHZ == 0 for width in widths
    )


def _settle_limits_on_noise(table: Table, known: Reading) -> None:
    """Keep one column of limits: the one that counts noise as the links do, if there is such a one."""
    given = [role for role in _LIMITS_ON_NOISE if table.has(role) and table.words_at(table.at[role])]
    is_osnr = known.noise is not None and known.noise.is_osnr
    given.sort(key=lambda role: (role == "min_osnr_db") != is_osnr)
    has_noise = known.noise is not None or any(link.noise is not None for link in known.links)
    has_reach = table.has("reach_km") and not any(map(cells.asks_nothing, table.cells("reach_km")))
    # A data sheet gives both a reach and an OSNR. Where the links have only lengths, the reach serves.
    reach_serves = (
        has_reach and not has_noise and "max_noise" not in given and not any(map(table.is_told, given))
    )
    kept = [] if reach_serves else given[:1]
    for role in filter(table.has, _LIMITS_ON_NOISE):
        if role not in kept:
            position = table.at.pop(role)
            if role in given:
                table.sort(position, KIND, QUALITY)
    if not kept or not has_noise or (kept == ["min_osnr_db"]) == is_osnr:
        table.at.pop("baud", None)
        return
    own, of_links = ("the signal's band", "0.1 nm") if is_osnr else ("0.1 nm", "the signal's band")
    if not table.has("baud"):
        cause = f"{table.title(kept[0])} counts the noise in {own}, and the links count it in {of_links}"
        remedy = (
            "Give the modes' symbol rates in a column baud_gbd, or give both tables in SNR or both in OSNR."
        )
        raise table.error(cause, remedy)
    table.assume(
        f"the band of {table.title(kept[0])}",
        f"{own}, and converted to {of_links} by the symbol rate",
        {},
        flag="giving both tables in SNR or both in OSNR",
    )


class _ModeRows:
    """Reads each row as a mode, as yet without its name."""

    def __init__(self, table: Table, known: Reading) -> None:
        self.table, self.known = table, known
        self.rates, self.lengths = Measure(table, "gbps"), Measure(table, "reach_km")
        self.widths, self.ghz = Widths(table, "width", known.grid), Measure(table, "width_ghz")
        self.slot_ghz = table.source.options.get("slot_ghz") or (known.grid and known.grid.slot_ghz)
        self.limit = next(filter(table.has, _LIMITS_ON_NOISE), None)
        # In JSON, a key that is left out has its default. In a table, an empty cell may have been forgotten.
        self.blanks_are_meant = table.source.first_mark in ("{", "[")

    def __call__(self, row: Row) -> Transceiver:
        gbps = row.need("gbps", self._rate)
        reach_km = row.get("reach_km", unless_nothing(self.lengths))
        max_noise = self._max_noise(row)
        if reach_km is None and max_noise is None:
            self._require_no_limit_meant(row)
        cost = row.get("cost", self._cost)
        if cost is None and "cost" in row.at and not self.blanks_are_meant:
            require(not self.table.words_at(row.at["cost"]), "the cost is missing", "Fill it in.")
        slots = self._slots(row)
        return Transceiver("", gbps, slots, reach_km, max_noise=max_noise, cost=1 if cost is None else cost)

    def _require_no_limit_meant(self, row: Row) -> None:
        """A dash or `n/a` is as likely to say that the mode cannot be used as that it goes anywhere."""
        limits = [role for role in ("reach_km", self.limit) if role is not None and role in row.at]
        words = {cells.tidy(row.text(role)).lower() for role in limits}
        if limits and words.isdisjoint(_NO_LIMIT) and not (self.blanks_are_meant and words == {""}):
            raise ModelError(f"the {limits[0]} is missing", "Fill it in, or write `unlimited`.")

    def _rate(self, text: str) -> Fraction:
        rate = self.rates(text)
        require(rate <= _MOST_GBPS, f"{shown(text)} is too much for Gb/s", "Name the unit in the header.")
        return rate

    def _cost(self, text: str) -> Fraction:
        return self.table.numbers.number(_CURRENCY.sub("", text))

    def _slots(self, row: Row) -> int:
        """Beside a count of slots, a width in GHz may be that of the bare signal, but it must fit."""
        slots, ghz = row.get("width", self.widths), row.get("width_ghz", self.ghz)
        if ghz is None:
            require(slots is not None, "the width is missing", "Fill it in, or remove the row.")
            return slots or 0
        require(ghz <= _MOST_GHZ, "the width is too much for GHz", "Name the unit in the header.")
        if not self.slot_ghz:
            measures.assume_usual_slot(self.table)
        slot_ghz = exact(self.slot_ghz or USUAL_SLOT_GHZ)
        if slots is None:
            return ceil(ghz / slot_ghz)
        cause = f"{decimal(ghz)} GHz do not fit in {slots} slots of {decimal(slot_ghz)} GHz"
        require(ghz <= slots * slot_ghz, cause, "Mend the row, or give --slot-ghz.")
        return slots

    def _max_noise(self, row: Row) -> Fraction | None:
        if self.limit is None:
            return None
        given = row.get(self.limit, unless_nothing(Measure(self.table, self.limit)))
        if given is None:
            return None
        factor = Fraction(1)
        if "baud" in row.at:
            # Noise is white, so a signal's band holds as much more of it as it is wider than 0.1 nm.
            factor = row.need("baud", self._gbaud) / noise.OSNR_GHZ
            factor = factor if self.limit == "min_osnr_db" else 1 / factor
        if self.limit == "max_noise":
            return given * factor
        links = (self.known.noise and self.known.noise.by_direction) or self.known.links
        return noise.limit_at(given, links, factor)

    def _gbaud(self, text: str) -> Fraction:
        gbaud = self.table.numbers.number(re.sub(r"(?i)\s*g(bd|baud)$", "", text))
        require(0 < gbaud <= _MOST_GBAUD, f"{shown(text)} is no symbol rate in GBd", "Write one such as 64.")
        return gbaud


def _named(table: Table, modes: Sequence[Transceiver]) -> list[Transceiver]:
    """Name the modes by the first column that tells them apart, by several, or by format and rate."""
    positions = columns.matches(table.header, KIND, table.renames).get("name", [])
    labels = [[table.name_of(text) for text in table.cells_at(position)] for position in positions]
    joined = [" ".join(filter(None, words)) for words in zip(*labels, strict=True)]
    choices = [*labels, joined] if labels else []
    if all(columns.key(table.header[position]) in _FORMATS for position in positions):
        formats = joined or [f"{mode.slots} slots" for mode in modes]
        choices.append([name_at(format, mode.gbps) for format, mode in zip(formats, modes, strict=True)])
        choices.append([f"{name} ({number})" for number, name in enumerate(choices[-1], 1)])
    names = next((names for names in choices if all(names) and len({*names}) == len(names)), joined)
    uses: Counter[str] = Counter()
    for name, place in zip(names, table.places, strict=True):
        uses[name] += 1
        require(bool(name), "the name is missing", "Fill it in, or remove the row.", place)
        require(uses[name] == 1, f"{shown(name)} is used twice", "Give each mode its own name.", place)
    return [evolve(mode, name=name) for mode, name in zip(modes, names, strict=True)]
