"""The grid of slots onto which a plan's frequencies are read. All frequencies here are in GHz."""

from collections.abc import Sequence
from fractions import Fraction
from math import ceil, floor

from slotproof.formats.common.options import Options
from slotproof.formats.common.reading import FileFault, Reading
from slotproof.formats.rows.table import Table
from slotproof.formats.table.channels import ANCHOR, FIXED_SPACINGS
from slotproof.formats.table.entries import Entry
from slotproof.formats.table.frequencies import ITU_SLOT, NOISE, Edges
from slotproof_verify.rules.words import decimal
from slotproof_verify.values import ModelError, exact

_USUAL_FIRST = Fraction(191_300)
_COUNTED_IN_SLOTS = ("capacity", "guard", "unusable", "modulations", "transceivers", "align", "padding")


def put_on_grid(
    table: Table, entries: Sequence[Entry], known: Reading, *, are_channels: bool
) -> list[FileFault]:
    """Give each entry its slots.

    Args:
        table: The plan's table.
        entries: Its rows that have frequencies.
        known: The instance or the network that was given.
        are_channels: Whether the centres were names or wavelengths, which suggests a fixed grid.

    Returns:
        A fault for each entry that is off the grid. Such an entry holds the nearest slots.
    """
    options = table.source.options
    needed = {demand.id: demand.width for demand in known.demands}
    widths = [entry.width or needed.get(entry.label or "") for entry in entries]
    given = options.get("slot_ghz") or (known.grid and known.grid.slot_ghz)
    is_fixed = are_channels and all(map(_is_centre_alone, entries)) and {*widths} <= {None, 1}
    if is_fixed and not given:
        given = _fixed_spacing(table, entries)
    slot = exact(given) if given else ITU_SLOT
    spans = [
        _edges(table, entry, slot, 1 if is_fixed else width)
        for entry, width in zip(entries, widths, strict=True)
    ]
    first = _first_edge(table, known, spans, slot, is_fixed=is_fixed)
    if not given and any(_is_itu(span, first) and not _fits(span, first, slot) for span in spans):
        _require_nothing_in_slots(table, known)
        slot /= 2
    grid = f"slots of {decimal(slot)} GHz from {decimal(first / 1000)} THz"
    table.source.remark(f"frequencies were read onto {grid}; --slot-ghz and --first-thz set another grid")
    faults = []
    for entry, span in zip(entries, spans, strict=True):
        low, high = (floor((edge - first) / slot + Fraction(1, 2)) for edge in span)
        entry.start, entry.width, entry.band = (
            low + (options.get("first_slot") or 0),
            max(high - low, 1),
            None,
        )
        if not (_fits(span, first, slot) if given else _is_itu(span, first)):
            label, edges = entry.label or "", " to ".join(decimal(edge / 1000) for edge in span)
            missed = f"the grid of {decimal(slot)} GHz slots from {decimal(first / 1000)} THz"
            message = f"{label} holds {edges} THz, which is off {missed if given else 'the ITU grid'}"
            faults.append(FileFault("alignment", message, (label,), slots=(low, low + entry.width)))
    return faults


def _is_centre_alone(entry: Entry) -> bool:
    return entry.edges is not None and entry.edges[0] == entry.edges[1]


def _fixed_spacing(table: Table, entries: Sequence[Entry]) -> Fraction:
    """The widest of the ITU's fixed grids that has the most of these centres."""
    offsets = {entry.edges[0] - ANCHOR for entry in entries if entry.edges}
    spacing = max(FIXED_SPACINGS, key=lambda step: sum(_is_multiple(offset, step) for offset in offsets))
    read_as = f"one slot of a fixed grid of {decimal(spacing)} GHz"
    table.assume("the width of a channel", read_as, {}, flag="--slot-ghz")
    return spacing


def _edges(table: Table, entry: Entry, slot: Fraction, width: int | None) -> Edges:
    """Those that the row gives, or else those of `width` slots around its centre."""
    assert entry.edges is not None
    low, high = entry.edges
    if low < high:
        return low, high
    if width is None and table.source.options.get("slot_ghz") is None:
        remedy = "Add a column `Width (GHz)`. On a fixed grid, give its spacing with --slot-ghz."
        raise ModelError("the lightpath has a centre but no width", remedy, table.place(entry.line))
    half = slot * (width or 1) / 2
    return low - half, low + half


def _is_multiple(value: Fraction, step: Fraction) -> bool:
    return abs(value - round(value / step) * step) <= NOISE


def _fits(span: Edges, first: Fraction, slot: Fraction) -> bool:
    return all(_is_multiple(edge - first, slot) for edge in span)


def _is_itu(span: Edges, first: Fraction) -> bool:
    return _fits(span, first, ITU_SLOT / 2) and _is_multiple(span[1] - span[0], ITU_SLOT)


def _first_edge(
    table: Table, known: Reading, spans: Sequence[Edges], slot: Fraction, *, is_fixed: bool
) -> Fraction:
    """Where slot 0 begins. That matters only where the instance or a flag counts slots from there."""
    options = table.source.options
    if told := options.get("first_thz") or (known.grid and known.grid.first_thz):
        return exact(told) * 1000
    lowest = min(low for low, _ in spans)
    capacity = options.get("capacity") or known.capacity or (_most_channels(known) if is_fixed else None)
    if not capacity and not known.bands:
        return _edge_below(min(_USUAL_FIRST, Fraction(lowest // 100 * 100)), spans, slot, is_fixed)
    usual, tight = _edge_below(_USUAL_FIRST, spans, slot, is_fixed), lowest
    # A system of 40 channels may begin at any of them, while flexible grids do begin at the usual edge.
    fits_usual = usual <= lowest and max(high for _, high in spans) <= usual + slot * (capacity or 0)
    first, other = (tight, usual) if is_fixed and not fits_usual else (usual, tight)
    others: dict[str, Options | None] = {}
    if not fits_usual and first == usual:
        others[f"{decimal(other / 1000)} THz"] = {"first_thz": other / 1000}
    table.assume("where slot 0 begins", f"{decimal(first / 1000)} THz", others, flag="--first-thz")
    return first


def _most_channels(known: Reading) -> int | None:
    """The channels of the widest link, where a column such as `wavelengths` gives them."""
    limits = (field.limit for field in known.unmodelled if field.limit and field.limit.measure == "slots")
    return max(
        (int(v) for limit in limits for v in limit.values.values() if isinstance(v, Fraction)), default=None
    )


def _edge_below(frequency: Fraction, spans: Sequence[Edges], slot: Fraction, is_fixed: bool) -> Fraction:
    """The nearest edge of a slot. A fixed grid has its centres, and not its edges, on the anchor's steps."""
    edge = ANCHOR - ceil((ANCHOR - frequency) / slot) * slot
    choices = [edge, edge - slot / 2] if slot > ITU_SLOT or is_fixed else [edge]
    return max(choices, key=lambda first: sum(_fits(span, first, slot) for span in spans))


def _require_nothing_in_slots(table: Table, known: Reading) -> None:
    """Halving the slots would halve every width and guard band that is counted in them."""
    counted = known.demands or known.capacity or known.guard or known.padding or known.modulations
    if counted or known.transceivers or any(table.source.options.get(key) for key in _COUNTED_IN_SLOTS):
        raise table.error(
            "some edges lie in the middle of a 12.5 GHz slot, and the width of a slot is not given",
            "Give --slot-ghz 6.25, or --slot-ghz 12.5 with the --first-thz at which slot 0 begins.",
        )
