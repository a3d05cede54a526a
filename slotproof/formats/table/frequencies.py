"""A plan's frequencies to slots of a grid."""

from collections.abc import Sequence
from fractions import Fraction
from functools import partial
from math import ceil, floor

from slotproof.formats.common.cells import shown
from slotproof.formats.common.reading import FileFault, Reading
from slotproof.formats.rows.table import Row, Table
from slotproof.formats.rows.vocabulary import GIGAHERTZ
from slotproof.formats.table.entries import Entry
from slotproof_verify.rules.words import decimal
from slotproof_verify.values import ModelError, exact, require

ROLES = ("centre", "width_ghz", "lower_edge", "upper_edge", "itu_n", "itu_m")
# All in GHz. ITU-T G.694.1 puts centres on steps of 6.25 from 193.1 THz, and widths on steps of 12.5.
_ANCHOR, _USUAL_FIRST, _SLOT = Fraction(193_100), Fraction(191_300), Fraction(25, 2)
_NOISE = Fraction(1, 10**6)
"""A kilohertz, which is more than floating point adds."""
_LIGHT = (100_000, 1_000_000)
_COUNTED_IN_SLOTS = ("capacity", "guard", "unusable", "modulations", "align", "padding")

Edges = tuple[Fraction, Fraction]


class Frequencies:
    """Reads the edges of a row's spectrum, in GHz. A centre alone gives two equal edges."""

    def __init__(self, table: Table, at: dict[str, int]) -> None:
        self.table = table
        self.readers = {
            role: partial(self._gigahertz, role, table.name_key(role, at)) for role in ROLES[:4] if role in at
        }

    def __call__(self, row: Row) -> Edges | None:
        centre, width, low, high = (
            row.get(r, self.readers[r]) if r in self.readers else None for r in ROLES[:4]
        )
        stated = []
        if (n := row.get("itu_n", self.table.numbers.number)) is not None:
            middle, half = _ANCHOR + n * _SLOT / 2, row.need("itu_m", self.table.numbers.number) * _SLOT / 2
            stated.append((middle - half, middle + half))
        if low is not None and (high is not None or width is not None):
            stated.append((low, low + (width or 0) if high is None else high))
        if centre is not None and width is not None:
            stated.append((centre - width / 2, centre + width / 2))
        if not stated:
            require(
                low is None and high is None, "the row has only one edge", "Give both, or a width in GHz."
            )
            require(centre is None or "width_ghz" not in self.readers, "the width is missing", "Fill it in.")
            return None if centre is None else (centre, centre)
        (low, high), *others = stated
        agree = all(abs(low - a) <= _NOISE and abs(high - b) <= _NOISE for a, b in others)
        agree &= centre is None or abs(low + high - 2 * centre) <= 2 * _NOISE
        agree &= width is None or abs(high - low - width) <= 2 * _NOISE
        require(agree, "the row's frequencies disagree", "Mend it, or give --column ignore=HEADER.")
        require(low < high, "the lightpath is no wider than 0 GHz", "Put the lower edge first.")
        return low, high

    def _gigahertz(self, role: str, name: str, text: str) -> Fraction:
        """The unit is in the cell or the header. Without one, only one unit makes a frequency of light."""
        unit = next(
            (unit for words in (text.lower(), name) for unit in GIGAHERTZ if words.endswith(unit)), None
        )
        number = self.table.numbers.with_unit(text, "|".join(GIGAHERTZ))
        if role == "width_ghz":
            return number * GIGAHERTZ[unit or "ghz"]
        for size in [GIGAHERTZ[unit]] if unit else GIGAHERTZ.values():
            if _LIGHT[0] <= number * size < _LIGHT[1]:
                return number * size
        raise ModelError(f"{shown(text)} is not a frequency of light", "Write it in THz, such as 193.1.")


def put_on_grid(table: Table, entries: Sequence[Entry], known: Reading) -> list[FileFault]:
    """Give each entry its slots. One that is off the grid is a violation, and holds the nearest slots."""
    options, widths = table.source.options, {demand.id: demand.width for demand in known.demands}
    told = options.get("slot_ghz") or (known.grid and known.grid.slot_ghz)
    slot = exact(told) if told else _SLOT
    spans = [_edges(table, entry, slot, widths.get(entry.label or "")) for entry in entries]
    first = _first_edge(table, known, spans, slot)
    halves = [span for span in spans if not _fits(span, first, slot) and _is_itu(span, first)]
    if halves and not told:
        _require_nothing_in_slots(table, known)
        slot /= 2
    table.source.remark(
        f"frequencies were read onto slots of {decimal(slot)} GHz from {decimal(first / 1000)} THz; "
        "--slot-ghz and --first-thz set another grid"
    )
    faults, shift = [], options.get("first_slot") or 0
    for entry, span in zip(entries, spans, strict=True):
        low, high = (floor((edge - first) / slot + Fraction(1, 2)) for edge in span)
        entry.start, entry.width, entry.band = low + shift, max(high - low, 1), None
        if not (_fits(span, first, slot) if told else _is_itu(span, first)):
            label, edges = entry.label or "", " to ".join(decimal(edge / 1000) for edge in span)
            grid = f"the grid of {decimal(slot)} GHz slots from {decimal(first / 1000)} THz"
            message = f"{label} holds {edges} THz, which is off {grid if told else 'the ITU grid'}"
            faults.append(FileFault("alignment", message, (label,), slots=(low, low + entry.width)))
    return faults


def _edges(table: Table, entry: Entry, slot: Fraction, needed: int | None) -> Edges:
    assert entry.edges is not None
    low, high = entry.edges
    if low < high:
        return low, high
    if (width := entry.width or needed) is None and table.source.options.get("slot_ghz") is None:
        remedy = "Add a column `Width (GHz)`. On a fixed grid, give its spacing with --slot-ghz."
        raise ModelError("the lightpath has a centre but no width", remedy, table.place(entry.line))
    half = slot * (width or 1) / 2
    return low - half, low + half


def _is_multiple(value: Fraction, step: Fraction) -> bool:
    return abs(value - round(value / step) * step) <= _NOISE


def _fits(span: Edges, first: Fraction, slot: Fraction) -> bool:
    return all(_is_multiple(edge - first, slot) for edge in span)


def _is_itu(span: Edges, first: Fraction) -> bool:
    return _fits(span, first, _SLOT / 2) and _is_multiple(span[1] - span[0], _SLOT)


def _first_edge(table: Table, known: Reading, spans: Sequence[Edges], slot: Fraction) -> Fraction:
    """Where slot 0 begins. A fixed grid has centres, and not edges, on the anchor's steps."""
    options = table.source.options
    if told := options.get("first_thz") or (known.grid and known.grid.first_thz):
        return exact(told) * 1000
    lowest = _USUAL_FIRST
    if not (options.get("capacity") or known.capacity or known.bands):
        lowest = min(lowest, Fraction(min(low for low, _ in spans) // 100 * 100))
    first = _ANCHOR - ceil((_ANCHOR - lowest) / slot) * slot
    choices = [first, first - slot / 2] if slot > _SLOT else [first]
    return max(choices, key=lambda edge: sum(_fits(span, edge, slot) for span in spans))


def _require_nothing_in_slots(table: Table, known: Reading) -> None:
    """Halving the slots would halve every width and guard band that is counted in them."""
    counted = known.demands or known.capacity or known.guard or known.padding or known.modulations
    if counted or any(table.source.options.get(key) for key in _COUNTED_IN_SLOTS):
        raise table.error(
            "some edges lie in the middle of a 12.5 GHz slot, and the width of a slot is not given",
            "Give --slot-ghz 6.25, or --slot-ghz 12.5 with the --first-thz at which slot 0 begins.",
        )
