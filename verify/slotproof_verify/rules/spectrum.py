"""Rules on one lightpath's slots: contiguity, continuity, width, range, pinned."""

from bisect import bisect_right
from collections.abc import Iterator
from itertools import pairwise

from slotproof_verify.intervals import overlaps
from slotproof_verify.network import Network
from slotproof_verify.rules import words
from slotproof_verify.rules.booking import Booking, Pieces
from slotproof_verify.verdict import Violation


def contiguity(booking: Booking) -> Iterator[Violation]:
    lightpath, seen = booking.lightpath, set()
    if lightpath.slots is None and lightpath.slots_per_link is None:
        return
    per_hop = lightpath.slots_per_link or ()
    for number, slots in enumerate(per_hop if lightpath.slots is None else [*per_hop, lightpath.slots]):
        if slots in seen:
            continue
        seen.add(slots)
        pieces = booking.statements[number]
        hop = booking.hop(number) if number < len(per_hop) else None
        where = f" on link {hop[0]} -> {hop[1]}" if hop else ""
        if len(pieces) > 1:
            hole = (pieces[0][1], pieces[1][0])
            what = f"holds {words.slots(*pieces)}{where}, but not {words.slots(hole)} between them"
            yield booking.violation("contiguity", what, hole, hop)
        if len(set(slots)) != len(slots):
            slot = next(low for low, high in pairwise(sorted(slots)) if low == high)
            yield booking.violation("contiguity", f"lists slot {slot} twice{where}", (slot, slot + 1), hop)


def continuity(booking: Booking) -> Iterator[Violation]:
    lightpath, per_hop = booking.lightpath, booking.lightpath.slots_per_link
    if per_hop is None and lightpath.slots is None:
        return
    if per_hop is not None and len(per_hop) != len(booking.arcs):
        given = f"gives slots for {words.count(len(per_hop), 'link')}"
        yield booking.violation("continuity", f"{given}, but its route has {len(booking.arcs)}")
    for number, (before, after) in enumerate(pairwise(booking.statements), start=1):
        if before != after:
            hop = booking.hop(number) if number < len(per_hop or ()) else None
            change = f"{words.slots(*before)} to {words.slots(*after)}"
            what = f"is given both as {words.slots(*before)} and as {words.slots(*after)}"
            if hop:
                what = f"changes from {change} on link {hop[0]} -> {hop[1]}"
            yield booking.violation("continuity", what, after[0] if after else None, hop)
    last = booking.statements[-1]
    if last and lightpath.start not in (None, last[0][0]):
        yield booking.violation("continuity", f"has start {lightpath.start}, but holds {words.slots(*last)}")
    if last and lightpath.width not in (None, _size(last)):
        yield booking.violation("continuity", f"has width {lightpath.width}, but holds {words.slots(*last)}")


def width(booking: Booking) -> Iterator[Violation]:
    held, needed = min(map(_size, booking.statements)), booking.needed or 1
    if held < needed:
        yield booking.violation("width", f"holds {words.count(held, 'slot')}, but needs {needed:,}")


def _size(pieces: Pieces) -> int:
    return sum([high - low for low, high in pieces])


def in_band(booking: Booking, capacity: int | None) -> Iterator[Violation]:
    low, high = booking.extent or (0, 0)
    if low < 0:
        below = (low, min(high, 0))
        yield booking.violation("range", f"holds {words.slots(below)}, but slots count from 0", below)
    if capacity is not None and high > capacity:
        above = (max(low, capacity), high)
        what = f"holds {words.slots(above)}, but the band ends with slot {capacity - 1}"
        yield booking.violation("range", what, above)


def usable(booking: Booking, network: Network) -> Iterator[Violation]:
    for number, pieces in booking.holdings(network):
        arc = network.arcs[number]
        gaps = arc.link.unusable
        for piece in pieces if gaps else ():
            # Ranges are sorted and apart: if any is hit, so is the first to end above the piece's start.
            first = bisect_right(gaps, piece[0], key=lambda gap: gap[1])
            if first < len(gaps) and overlaps(piece, gaps[first]):
                hit = (max(piece[0], gaps[first][0]), min(piece[1], gaps[first][1]))
                what = f"{booking.id} holds unusable {words.slots(hit)} on {words.link(arc)}"
                yield words.on_arc("range", what, [booking.id], arc, hit)


def pinned(booking: Booking) -> Iterator[Violation]:
    pin = None if booking.demand is None else booking.demand.start
    if pin is not None and (extent := booking.extent) and extent[0] != pin:
        yield booking.violation("pinned", f"starts at slot {extent[0]}, but is pinned to slot {pin}")
