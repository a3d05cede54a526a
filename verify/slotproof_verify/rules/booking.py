"""A lightpath set against the network: the arcs and slots that it takes, whether or not it is valid."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import count

from attrs import define, field

from slotproof_verify.carriers import lifetime_of
from slotproof_verify.intervals import runs
from slotproof_verify.model import Demand, Transceiver
from slotproof_verify.network import Network, SpectrumKey, width_with
from slotproof_verify.periods import Period, witness
from slotproof_verify.plan import Lightpath
from slotproof_verify.rules import words
from slotproof_verify.values import Interval
from slotproof_verify.verdict import Rule, Violation

Pieces = tuple[Interval, ...]
"""A set of slots, as its maximal runs from the lowest up. A valid lightpath's slots are one piece."""
Block = tuple[Interval, tuple[SpectrumKey, ...]]
"""One run of slots, and the spectra on which it is held. Most valid lightpaths are a single block."""


@define(eq=False)
class Booking:
    """A lightpath with all that the rules need worked out. `book` makes one.

    All slots here count from the instance's slot 0, whatever band the lightpath names.

    Attributes:
        lightpath: The lightpath as the plan gives it.
        demand: Its demand, or None if the instance has no such demand.
        duplex: Whether it holds both directions, by its own mark or its demand's.
        arcs: The arc of each hop, or None for a hop that names no single arc.
        needed: The slots that it must hold, padding included. None with no demand, or out of reach.
        statements: Each set of slots that it states: those of `slots_per_link` hop by hop, then `slots`,
            then `start` and `width`. There is at least one, and in a valid lightpath all are equal.
        extent: The range from its lowest slot to its highest, or None if it states no slots.
        period: When it holds them.
        band: Its band, if the instance does not place that band, which makes it a spectrum of its own.
        shift: The first slot of its band, if the instance places that band, and otherwise 0.
        origin: The number by which the plan's file would call slot 0. Messages add it to each slot.
        dates: Whether messages give times as dates.
        blocks: What it takes from the network, which is all that `overlap` and `guard` look at.
        mode: The transceiver that it names, or else the best that fits. None if it has none, or needs none.
        serial: A number that no other booking has, to break ties in sorted lists.
    """

    lightpath: Lightpath
    demand: Demand | None
    duplex: bool
    arcs: tuple[int | None, ...]
    needed: int | None
    statements: list[Pieces]
    extent: Interval | None
    period: Period
    band: str | None
    shift: int
    origin: int
    dates: bool
    blocks: list[Block]
    mode: Transceiver | None = None
    serial: int = field(factory=count().__next__, init=False)

    @property
    def id(self) -> str:
        """The id of the demand that it names."""
        return self.lightpath.demand

    @property
    def path(self) -> list[int] | None:
        """Its arcs, or None if some hop names no single arc."""
        known = [arc for arc in self.arcs if arc is not None]
        return known if len(known) == len(self.arcs) else None

    def hop(self, number: int) -> tuple[str, str] | None:
        """The two nodes of the hop with this number, from 0. None past the end of the route."""
        route = self.lightpath.route
        if number + 1 >= len(route):
            return None
        return route[number], route[number + 1]

    def core(self, hop: int) -> int:
        """Its core on this hop. A list of cores that is too short goes on with its last."""
        given = self.lightpath.core
        if not isinstance(given, tuple):
            return given or 0
        if not given:
            return 0
        return given[min(hop, len(given) - 1)]

    def pieces(self, hop: int) -> Pieces:
        """Its slots on this hop: those that it gives for the hop, or else the last that it states."""
        if hop < len(self.lightpath.slots_per_link or ()):
            return self.statements[hop]
        return self.statements[-1]

    def holdings(self, network: Network) -> Iterator[tuple[int, int, Pieces]]:
        """Each arc on which it takes spectrum, in the order of its route, with its core and slots there."""
        for hop, arc in enumerate(self.arcs):
            if arc is None:
                continue
            for direction in network.both_directions(arc) if self.duplex else (arc,):
                yield direction, self.core(hop), self.pieces(hop)

    def slots(self, *pieces: Interval) -> str:
        """These slots in words, numbered as the plan's file numbers them."""
        return words.slots(*pieces, first=self.origin)

    def violation(
        self, rule: Rule, what: str, slots: Interval | None = None, hop: tuple[str, str] | None = None
    ) -> Violation:
        """A violation by this lightpath alone.

        Args:
            rule: The rule that it breaks.
            what: The message, less the demand's id at its start.
            slots: The slots at fault, if not all of them.
            hop: The hop at fault, if there is one.
        """
        core = self.lightpath.core
        return Violation(
            rule,
            f"{self.id} {what}",
            demands=(self.id,),
            link=hop,
            slots=slots or self.extent,
            time=witness(self.period),
            core=core if isinstance(core, int) else None,
            band=self.band,
        )


def book(
    lightpath: Lightpath, demand: Demand | None, network: Network, first_slot: int = 0, dates: bool = False
) -> Booking:
    """Work out what a lightpath takes. It judges nothing, and so never fails.

    Args:
        lightpath: Any lightpath, however wrong.
        demand: The demand that it names, or None if the instance has none of that id.
        network: The instance's network.
        first_slot: The number of the first slot in the plan's file, for messages.
        dates: Whether that file gives times as dates, for messages.
    """
    arcs = network.arcs_along(lightpath.route, lightpath.links)
    duplex = lightpath.duplex or (demand is not None and demand.duplex)
    mode = needed = None
    if network.transceivers:
        mode, needed = _mode_and_need(lightpath, demand, arcs, duplex, network)
    elif demand is not None:
        needed = _needed_width(lightpath, demand, arcs, duplex, network)
    when = lifetime_of(lightpath, demand)

    band = lightpath.band
    shift = 0
    if band is not None and band in network.bands:
        shift = network.bands[band].start
        band = None
    origin = first_slot - shift

    statements = _stated_slots(lightpath, needed, shift)
    is_one_run = len(statements) == 1 and len(statements[0]) == 1
    extent = statements[0][0] if is_one_run else _extent(statements)

    blocks: list[Block] = []
    booking = Booking(
        lightpath,
        demand,
        duplex,
        arcs,
        needed,
        statements,
        extent,
        when,
        band,
        shift,
        origin,
        dates,
        blocks,
        mode,
    )
    if is_one_run and not isinstance(lightpath.core, tuple):
        blocks.append((statements[0][0], network.spectra(arcs, duplex, lightpath.core or 0, band)))
    else:
        blocks += _blocks_hop_by_hop(booking, network)
    return booking


def _mode_and_need(
    lightpath: Lightpath, demand: Demand | None, arcs: tuple[int | None, ...], duplex: bool, network: Network
) -> tuple[Transceiver | None, int | None]:
    """In an instance with transceivers: the lightpath's mode, and the slots that it needs with padding."""
    own_width = None if demand is None else demand.width
    if lightpath.transceiver is not None:
        mode = network.transceivers.get(lightpath.transceiver)
        slots = max(own_width or 0, 0 if mode is None else mode.slots)
        return mode, slots + network.padding if slots else None
    if demand is None or demand.gbps is None:
        return None, None if own_width is None else own_width + network.padding

    usable = network.transceivers_for([arc for arc in arcs if arc is not None], duplex)
    if not usable:
        return None, None
    room = lightpath.stated_width
    mode = _best_mode(usable, demand.gbps, None if room is None else room - network.padding)
    slots = min(each.slots for each in usable) if mode is None else mode.slots
    return mode, slots + network.padding


def _best_mode(usable: list[Transceiver], gbps: Fraction, room: int | None) -> Transceiver | None:
    """Of the modes that carry most of a rate within so many slots, the cheapest.

    Where no width is stated, the mode sets it, and so the narrowest comes before the cheapest.
    """
    if room is None:
        return min(usable, key=lambda mode: (-min(mode.gbps, gbps), mode.slots, mode.cost))
    fitting = [mode for mode in usable if mode.slots <= room]
    return min(fitting, key=lambda mode: (-min(mode.gbps, gbps), mode.cost), default=None)


def _needed_width(
    lightpath: Lightpath, demand: Demand, arcs: tuple[int | None, ...], duplex: bool, network: Network
) -> int | None:
    """A rate needs the width of the modulation that the lightpath names, or else of the best that reaches."""
    if demand.width is not None:
        return demand.width + network.padding
    if not network.modulations:
        return width_with(demand, None) + network.padding
    for modulation in network.modulations:
        if modulation.name == lightpath.modulation:
            return width_with(demand, modulation) + network.padding
    known_arcs = [arc for arc in arcs if arc is not None]
    return network.width_at(demand, network.km(known_arcs, duplex))


def _stated_slots(lightpath: Lightpath, needed: int | None, shift: int) -> list[Pieces]:
    """The `statements` of a booking, moved up by `shift`."""
    statements: list[Pieces] = []
    if lightpath.slots_per_link is not None:
        for slots in lightpath.slots_per_link:
            statements.append(_shifted_runs(slots, shift))
    if lightpath.slots is not None:
        statements.append(_shifted_runs(lightpath.slots, shift))

    width = lightpath.width
    if width is None and not statements:
        # With `start` alone, it is as wide as it needs to be.
        width = needed or 1
    if lightpath.start is not None and width is not None:
        low = lightpath.start + shift if shift else lightpath.start
        statements.append(((low, low + width),) if width > 0 else ())
    return statements or [()]


def _shifted_runs(slots: tuple[int, ...], shift: int) -> Pieces:
    return tuple((low + shift, high + shift) for low, high in runs(slots))


def _extent(statements: list[Pieces]) -> Interval | None:
    pieces = [piece for statement in statements for piece in statement]
    if not pieces:
        return None
    return min(low for low, _ in pieces), max(high for _, high in pieces)


def _blocks_hop_by_hop(booking: Booking, network: Network) -> Iterator[Block]:
    for hop, arc in enumerate(booking.arcs):
        spectra = network.spectra((arc,), booking.duplex, booking.core(hop), booking.band)
        for piece in booking.pieces(hop):
            yield piece, spectra
