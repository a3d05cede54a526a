"""Which mode each row of a plan names, and which of a demand's lightpaths are carriers side by side."""

import re
from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from math import lcm

from attrs import evolve

from slotproof.formats.common import stretches
from slotproof.formats.common.fields import UNKNOWN, is_ignored
from slotproof.formats.common.options import Options
from slotproof.formats.common.rate_tables import ModeNames
from slotproof.formats.common.reading import Reading
from slotproof.formats.rows import columns
from slotproof.formats.rows.table import Table
from slotproof.formats.table import content, mixes
from slotproof.formats.table.entries import Entry
from slotproof_verify.model import Demand, Instance, Transceiver
from slotproof_verify.network import Network
from slotproof_verify.periods import period
from slotproof_verify.plan import Lightpath

_KIND = "lightpaths"
_WHOLE = re.compile(r"(-?[0-9]{1,18}([.,]0+)?)?")
_NOT_AS_CARRIERS: Options = {"ignore": ["carriers"]}
_SETTLED_BY = "a row for each carrier, with a column `carrier`, or --ignore carriers"


def pass_over_margins(table: Table, known: Reading) -> None:
    """A margin in dB is no unchecked claim where the noise is judged."""
    if any(mode.max_noise is not None for mode in known.transceivers):
        table.renames.setdefault("margindb", columns.IGNORE)


def settle_columns(table: Table, known: Reading) -> None:
    """`mode` may be a fibre's mode, and `carrier` a company or a frequency. Their cells show which."""
    ignored = table.source.options.get("ignore")
    for role in ("transceiver", "mode", "carrier", "regenerators", "converters"):
        for own in filter(table.has, (role, f"backup_{role}")):
            if is_ignored(table.header[table.at[own]], ignored):
                table.pass_over(own, _KIND)
    if table.has("mode") and table.is_told("mode") and not table.has("transceiver"):
        table.at["transceiver"] = table.at.pop("mode")
    if table.has("mode") and (not known.transceivers or content.sets_rows_apart(table, table.at["mode"])):
        table.pass_over("mode", _KIND)
    if table.has("carrier") and not table.is_told("carrier"):
        are_numbers = all(map(_WHOLE.fullmatch, table.cells("carrier")))
        if not are_numbers and not known.transceivers:
            table.pass_over("carrier", _KIND)
    if table.has("event", "carrier", "id"):
        _require_one_carrier_each(table)


def _require_one_carrier_each(table: Table) -> None:
    pairs = {pair for pair in zip(table.cells("id"), table.cells("carrier"), strict=True) if pair[1]}
    if len({label for label, _ in pairs}) < len(pairs):
        remedy = "Give each carrier one row, with arrives and departs, or else an id of its own."
        raise table.error(
            f"in a log of events, an id has several values under {table.title('carrier')}", remedy
        )


class CarrierNumbers:
    """Reads the cells under `carrier`. Where any is no whole number, they are labels, and are counted."""

    def __init__(self, table: Table) -> None:
        self._whole, texts = table.numbers.whole, dict.fromkeys(table.cells("carrier"))
        are_numbers = all(map(_WHOLE.fullmatch, texts))
        self._counted = {} if are_numbers else {text: n for n, text in enumerate(filter(None, texts), 1)}

    def __call__(self, text: str) -> int:
        return self._counted[text] if self._counted else self._whole(text)


def name_modes(table: Table, entries: Sequence[Entry], known: Reading, demands: Mapping[str, Demand]) -> None:
    """Give each entry the instance's name of the mode that its transceiver, mode or modulation names."""
    names, unmatched = ModeNames(known.transceivers), []
    has_named_mode = False
    for entry in entries:
        demand = demands.get(entry.label or "")
        rate = entry.gbps or (demand.gbps if demand else None)
        both = f"{entry.transceiver} {entry.mode}" if entry.transceiver and entry.mode else None
        by_mode = names.find(both) or names.find(entry.mode, rate)
        has_named_mode = has_named_mode or bool(by_mode)
        if found := by_mode or names.find(entry.transceiver or entry.modulation, rate):
            entry.transceiver, entry.modulation = found, None
        elif entry.transceiver is None and entry.mode:
            unmatched.append(entry)
    if has_named_mode:
        for entry in unmatched:
            entry.transceiver = entry.mode
    elif table.has("mode"):
        table.sort(table.at["mode"], _KIND, UNKNOWN)


class Carriers:
    """Tells the carriers of a demand apart, where its rows do not number them."""

    def __init__(self, table: Table, known: Reading, padding: int) -> None:
        self.table, self.known, self.padding = table, known, padding
        options = table.source.options
        guard = options.get("guard")
        self.guard = (known.guard or 0) if guard is None else guard
        self.align = options.get("align") or known.align or 1
        self.may_guess = bool(known.transceivers) and not is_ignored("carriers", options.get("ignore"))

    def __call__(
        self, paths: list[Lightpath], demand: Demand | None, gbps: Fraction | None
    ) -> list[Lightpath]:
        """The lightpaths of one demand, with their carriers. `gbps` is the rate that its rows give."""
        if not self.may_guess or (demand is not None and demand.gbps is None):
            return paths
        if not self.table.has("carrier") and (numbered := _numbered(paths)):
            self.table.assume(
                "rows of one id that run side by side",
                "its carriers",
                {"one lightpath that is listed twice": _NOT_AS_CARRIERS},
                flag=_SETTLED_BY,
            )
            return numbered
        rate = demand.gbps if demand else gbps
        if rate is None or not (mix := self._mix_for(paths, demand, rate)):
            return paths
        self.table.assume(
            "a row that no one mode serves, but that is as wide as several",
            "the cheapest carriers that fit side by side",
            {"one lightpath": _NOT_AS_CARRIERS},
            flag=_SETTLED_BY,
        )
        return [carrier for path in paths for carrier in mixes.side_by_side(path, mix, self.guard)]

    @cached_property
    def _network(self) -> Network:
        return Network(Instance(self.known.links, ()))

    def _mix_for(self, paths: Sequence[Lightpath], demand: Demand | None, gbps: Fraction) -> mixes.Mix | None:
        """The modes that one carrier's slots stand for, if it names none and no single one will do."""
        if len({(path.carrier, path.arrives, path.departs) for path in paths}) > 1:
            return None
        if any(p.transceiver or p.start is None or not p.width or p.slots or p.slots_per_link for p in paths):
            return None
        duplex = bool(demand and demand.duplex) or bool(self.table.source.options.get("duplex"))
        modes = tuple(m for m in self.known.transceivers if all(self._serves(m, p, duplex) for p in paths))
        width = min(path.width or 0 for path in paths)
        has_one_mode_each = all(
            any(
                mode.gbps >= gbps
                and mode.slots + self.padding <= (path.width or 0)
                and self._serves(mode, path, duplex)
                for mode in self.known.transceivers
            )
            for path in paths
        )
        if has_one_mode_each:
            return None
        align = lcm(self.align, demand.align if demand else 1)
        return mixes.cheapest_mix(modes, gbps, width, padding=self.padding, guard=self.guard, align=align)

    def _serves(self, mode: Transceiver, path: Lightpath, duplex: bool) -> bool:
        if mode.reach_km is None and mode.max_noise is None:
            return True
        network, both_ways = self._network, duplex or path.duplex
        if path.links is not None and len(path.links) != len(path.route) - 1:
            return False
        arcs = [arc for arc in network.arcs_along(path.route, path.links) if arc is not None]
        if len(arcs) != len(path.route) - 1:
            return False
        return mode.reaches(network.km(arcs, both_ways)) and mode.bears(network.noise(arcs, both_ways))


def _numbered(paths: Sequence[Lightpath]) -> list[Lightpath] | None:
    """Each lightpath from the source starts a carrier. None unless two of them are alive at once."""
    if len(paths) < 2 or not (ends := stretches.ends_of(paths)):
        return None
    firsts = [at for at, path in enumerate(paths) if path.route[:1] == ends[:1]]
    periods = sorted(period(paths[at].arrives, paths[at].departs) for at in firsts)
    if not any(later[0] < earlier[1] or later == earlier for earlier, later in pairwise(periods)):
        return None
    leaving: dict[tuple[str, ...], list[int]] = {}
    for at in reversed(range(len(paths))):
        if paths[at].route[:1] != ends[:1]:
            leaving.setdefault(paths[at].route[:1], []).append(at)
    numbers = {}
    for number, at in enumerate(firsts):
        numbers[at] = number
        while following := leaving.get(paths[at].route[-1:]):
            numbers[at := following.pop()] = number
    return [evolve(path, carrier=numbers.get(at, 0)) for at, path in enumerate(paths)]


def rate_of(rows: Sequence[Entry], paths: Sequence[Lightpath]) -> Fraction | None:
    """The rate of a demand whose rows differ in theirs, so that each must give that of its own lightpath."""
    rates = {row.line: row.gbps for row in rows if row.gbps is not None}
    if len({*rates.values()}) < 2 or len({(path.arrives, path.departs) for path in paths}) > 1:
        return min(rates.values(), default=None)
    least: dict[int, Fraction] = {}
    for path in paths:
        if (rate := rates.get(path.line or 0)) is not None:
            least[path.carrier] = min(rate, least.get(path.carrier, rate))
    return sum(least.values(), Fraction(0)) or None
