"""Rules on one lightpath's slots and cores: contiguity, continuity, width, range, alignment, pinned."""

from bisect import bisect_right
from collections.abc import Iterator
from itertools import pairwise

from attrs import evolve

from slotproof_verify.intervals import intersection, overlaps
from slotproof_verify.network import Network
from slotproof_verify.rules import words
from slotproof_verify.rules.booking import Booking, Pieces
from slotproof_verify.rules.words import Spectrum
from slotproof_verify.verdict import Violation


def contiguity(booking: Booking) -> Iterator[Violation]:
    """Each list of slots has no hole, and no slot twice. A list that is repeated is reported once."""
    lightpath = booking.lightpath
    lists = list(lightpath.slots_per_link or ())
    if lightpath.slots is not None:
        lists.append(lightpath.slots)

    seen = set()
    for number, slots in enumerate(lists):
        if slots in seen:
            continue
        seen.add(slots)
        hop = _hop_of_statement(booking, number)
        where = f" on link {hop[0]} -> {hop[1]}" if hop else ""

        pieces = booking.statements[number]
        if len(pieces) > 1:
            hole = (pieces[0][1], pieces[1][0])
            what = f"holds {booking.slots(*pieces)}{where}, but not {booking.slots(hole)} between them"
            yield booking.violation("contiguity", what, hole, hop)
        if len(set(slots)) != len(slots):
            repeated = next(slot for slot, following in pairwise(sorted(slots)) if slot == following)
            twice = (repeated + booking.shift, repeated + booking.shift + 1)
            yield booking.violation("contiguity", f"lists {booking.slots(twice)} twice{where}", twice, hop)


def continuity(booking: Booking) -> Iterator[Violation]:
    """The lightpath has the same slots on every link, and all its ways of stating them agree."""
    lightpath = booking.lightpath
    hops = len(booking.arcs)
    if lightpath.slots_per_link is not None and len(lightpath.slots_per_link) != hops:
        given = words.count(len(lightpath.slots_per_link), "link")
        yield booking.violation("continuity", f"gives slots for {given}, but its route has {hops}")

    for number, (before, after) in enumerate(pairwise(booking.statements), start=1):
        if before == after:
            continue
        old = booking.slots(*before)
        new = booking.slots(*after)
        hop = _hop_of_statement(booking, number)
        if hop:
            what = f"changes from {old} to {new} on link {hop[0]} -> {hop[1]}"
        else:
            what = f"is given both as {old} and as {new}"
        yield booking.violation("continuity", what, after[0] if after else None, hop)

    # Beside a list, a `start` with no `width`, or a `width` with no `start`, is no statement of its own.
    held = booking.statements[-1]
    if not held:
        return
    if lightpath.start is not None:
        start = lightpath.start + booking.shift
        if start != held[0][0]:
            what = f"has start {start + booking.origin}, but holds {booking.slots(*held)}"
            yield booking.violation("continuity", what)
    if lightpath.width is not None and lightpath.width != _slot_count(held):
        yield booking.violation(
            "continuity", f"has width {lightpath.width}, but holds {booking.slots(*held)}"
        )


def core_continuity(booking: Booking, network: Network) -> Iterator[Violation]:
    """A list of cores has one for each hop, and the core stays the same unless cores may be switched."""
    given = booking.lightpath.core
    hops = len(booking.arcs)
    if isinstance(given, tuple) and len(given) != hops:
        what = f"gives cores for {words.count(len(given), 'link')}, but its route has {hops}"
        yield booking.violation("continuity", what)
    if network.instance.core_switching:
        return
    for hop in range(1, hops):
        before = booking.core(hop - 1)
        after = booking.core(hop)
        if before != after:
            what = f"changes from core {before} to core {after} at {booking.lightpath.route[hop]}"
            yield evolve(booking.violation("continuity", what, hop=booking.hop(hop)), core=after)


def cores_exist(booking: Booking, network: Network) -> Iterator[Violation]:
    """Each arc has the core that the lightpath takes on it. Only the first that does not is reported."""
    for number, core, _ in booking.holdings(network):
        cores = network.cores[number]
        if not 0 <= core < cores:
            arc = network.arcs[number]
            what = (
                f"is on core {core}, but {words.link(arc)} has {words.count(cores, 'core')}, counted from 0"
            )
            violation = booking.violation("range", what, hop=(arc.tail, arc.head))
            yield evolve(violation, core=core, link_id=arc.link.id)
            return


def width(booking: Booking, padding: int) -> Iterator[Violation]:
    """The lightpath holds the slots that it needs. Where its need is not known, that is 1 and the padding."""
    needed = booking.needed or 1 + padding
    held = None
    for pieces in booking.statements:
        count = _slot_count(pieces)
        if held is None or count < held:
            held = count
    if held is not None and held < needed:
        what = f"holds {words.count(held, 'slot')}, but needs {needed:,}"
        if padding:
            what += f", with its padding of {padding:,}"
        yield booking.violation("width", what)


def within_capacity(booking: Booking, capacity: int | None) -> Iterator[Violation]:
    """No slot is below 0, and none is at the capacity or above it."""
    if booking.extent is None:
        return
    low, high = booking.extent
    if low < 0:
        below = (low, min(high, 0))
        first_slot = booking.origin + booking.shift
        what = f"holds {booking.slots(below)}, but slots count from {first_slot}"
        yield booking.violation("range", what, below)
    if capacity is not None and high > capacity:
        above = (max(low, capacity), high)
        last_slot = capacity - 1 + booking.origin
        what = f"holds {booking.slots(above)}, but the band ends with slot {last_slot}"
        yield booking.violation("range", what, above)


def in_one_band(booking: Booking, network: Network) -> Iterator[Violation]:
    """All slots lie within the band that the lightpath names or, if it names none, within some one band.

    A band that the instance does not list is for the rule `unknown`.
    """
    named = booking.lightpath.band
    bands = [band for band in network.bands.values() if named is None or named == band.name]
    if not bands or booking.extent is None:
        return
    low, high = booking.extent
    if any(band.start <= low and high <= band.end for band in bands):
        return
    names = words.listed([f"{band.name} ({booking.slots((band.start, band.end))})" for band in bands])
    among = "one of the bands" if len(bands) > 1 else "band"
    yield booking.violation("range", f"holds {booking.slots(booking.extent)}, not all within {among} {names}")


def usable(booking: Booking, network: Network) -> Iterator[Violation]:
    """No slot lies in an unusable range of a link that the lightpath holds."""
    for piece, spectra in booking.blocks:
        for key in spectra:
            ranges = network.arcs[key[0]].link.unusable
            if not ranges:
                continue
            # Ranges are sorted and apart: if any is hit, so is the first to end above the piece's start.
            first = bisect_right(ranges, piece[0], key=lambda unusable: unusable[1])
            if first < len(ranges) and overlaps(piece, ranges[first]):
                hit = intersection(piece, ranges[first])
                where = Spectrum.of(key, network, booking.dates)
                message = f"{booking.id} holds unusable {booking.slots(hit)} on {where}"
                yield where.violation("range", message, [booking.id], hit, booking.period)


def aligned(booking: Booking, step: int) -> Iterator[Violation]:
    """The first slot is a multiple of `step`."""
    if booking.extent is None:
        return
    excess = booking.extent[0] % step
    if excess:
        start = booking.extent[0] + booking.origin
        nearest = f"the nearest are {start - excess} and {start - excess + step}"
        yield booking.violation("alignment", f"starts at slot {start}, off its steps of {step}: {nearest}")


def pinned(booking: Booking, pin: int) -> Iterator[Violation]:
    """The first slot is the one that the demand is pinned to."""
    if booking.extent is not None and booking.extent[0] != pin:
        start = booking.extent[0] + booking.origin
        what = f"starts at slot {start}, but is pinned to slot {pin + booking.origin}"
        yield booking.violation("pinned", what)


def _hop_of_statement(booking: Booking, number: int) -> tuple[str, str] | None:
    """The hop that one of the booking's statements is for, or None if it is for the whole route."""
    if number < len(booking.lightpath.slots_per_link or ()):
        return booking.hop(number)
    return None


def _slot_count(pieces: Pieces) -> int:
    count = 0
    for low, high in pieces:
        count += high - low
    return count
