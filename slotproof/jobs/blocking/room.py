"""Room for one more demand among held slots: a lightpath, or as many carriers and stretches as it needs.

For a demand that has one lightpath the search is exact. For any other, carriers are taken one after another,
so to find none proves that there is none only if not even a first carrier can exist.
"""

from collections.abc import Callable, Container, Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from attrs import evolve

from slotproof.jobs.blocking.free_slots import FreeSlots, HeldSlots
from slotproof.jobs.blocking.routing import KeepOff, RouteSearch
from slotproof_verify.model import Demand, Route, Transceiver
from slotproof_verify.network import Network
from slotproof_verify.plan import Lightpath
from slotproof_verify.rules.booking import Booking, book


class Room(NamedTuple):
    """What the search found.

    Attributes:
        lightpaths: Those that would carry the demand. There are none if no room was found.
        is_certain: False if none were found, and yet there may be room.
    """

    lightpaths: tuple[Lightpath, ...] = ()
    is_certain: bool = True


class RoomSearch:
    """Finds room on a network, in any of these bands. Once `is_late` answers True, it gives up."""

    def __init__(self, network: Network, bands: Sequence[str | None], is_late: Callable[[], bool]) -> None:
        self._network = network
        self._bands = bands
        self._routes = RouteSearch(network, is_late)

    def room_for(
        self, demand: Demand, held: HeldSlots, keep_off: KeepOff, closed: Container[int] = ()
    ) -> Room:
        """Lightpaths for the demand that take no `closed` arc. What is held is left as it was."""
        return _Request(self._routes, self._bands, demand, held, keep_off, closed).room()


class _Request:
    """One demand's search. A *mode* is None here for a demand that is not carried in transceivers' modes."""

    def __init__(
        self,
        routes: RouteSearch,
        bands: Sequence[str | None],
        demand: Demand,
        held: HeldSlots,
        keep_off: KeepOff,
        closed: Container[int],
    ) -> None:
        self._routes = routes
        self._bands = bands
        self._demand = demand
        self._held = held
        self._keep_off = keep_off
        self._closed = closed
        self._network = held.network
        self._has_missed_some = False

    def room(self) -> Room:
        if not self._network.instance.has_modes_for(self._demand):
            line = self._carrier([None])
            return Room(tuple(line), bool(line) or not self._has_missed_some)
        taken: list[Booking] = []
        try:
            return self._carrier_by_carrier(taken)
        finally:
            for booking in taken:
                self._held.give_back(booking)

    def _carrier_by_carrier(self, taken: list[Booking]) -> Room:
        """Each carrier takes as much of the rate as one can, and is held so that the next keeps clear."""
        assert self._demand.gbps is not None
        missing = self._demand.gbps
        number = 0
        while missing > 0:
            line = self._fastest_carrier(missing)
            if not line:
                return Room(is_certain=not taken and not self._has_missed_some)
            for lightpath in line:
                taken.append(book(evolve(lightpath, carrier=number), self._demand, self._network))
                self._held.borrow(taken[-1])
            missing -= min(booking.mode.gbps for booking in taken[-len(line) :] if booking.mode)
            number += 1
        return Room(tuple(booking.lightpath for booking in taken))

    def _fastest_carrier(self, missing: Fraction) -> list[Lightpath]:
        modes = sorted(self._network.transceivers.values(), key=lambda mode: (mode.slots, mode.cost))
        for rate in sorted({min(mode.gbps, missing) for mode in modes}, reverse=True):
            if line := self._carrier([mode for mode in modes if mode.gbps >= rate]):
                return line
        return []

    def _carrier(self, modes: Sequence[Transceiver | None]) -> list[Lightpath]:
        """One lightpath if that will do, and else several in line."""
        if whole := self._lightpath(self._demand, modes):
            return [whole]
        if not self._network.regenerators:
            return []
        # Every hop of a regenerated carrier would have room as a lightpath of its own.
        route = self._routes.route_over(self._demand, lambda arc: self._has_room(arc, modes))
        if route is None:
            return []
        line = self._in_stretches(route, modes)
        self._has_missed_some |= not line
        return line

    def _has_room(self, arc: int, modes: Sequence[Transceiver | None]) -> bool:
        if arc in self._closed or not self._routes.is_open(arc, self._demand, self._keep_off):
            return False
        return self._stretch([arc], modes) is not None

    def _in_stretches(self, route: Sequence[int], modes: Sequence[Transceiver | None]) -> list[Lightpath]:
        """Cut a route at regenerators, each time as late as may be. A part of a free stretch is free too."""
        network = self._network
        sites = [hop + 1 for hop, arc in enumerate(route) if network.arcs[arc].head in network.regenerators]
        line: list[Lightpath] = []
        start = 0
        while start < len(route):
            ends = sorted({len(route), *(site for site in sites if site > start)}, reverse=True)
            stretches = ((end, self._stretch(route[start:end], modes)) for end in ends)
            start, lightpath = next(((end, found) for end, found in stretches if found), (0, None))
            if lightpath is None:
                return []
            line.append(lightpath)
        return line

    def _stretch(self, path: Sequence[int], modes: Sequence[Transceiver | None]) -> Lightpath | None:
        """A free lightpath on just these arcs, which are known to keep off what the demand must."""
        arcs = [self._network.arcs[arc] for arc in path]
        route = Route([arcs[0].tail, *(arc.head for arc in arcs)], [arc.link.id for arc in arcs])
        part = evolve(
            self._demand, source=arcs[0].tail, target=arcs[-1].head, routes=[route], via=(), max_km=None
        )
        return next(self._free_lightpaths(part, modes, keep_off=()), None)

    def _lightpath(self, demand: Demand, modes: Sequence[Transceiver | None]) -> Lightpath | None:
        return next(self._free_lightpaths(demand, modes, self._keep_off), None)

    def _free_lightpaths(
        self, demand: Demand, modes: Sequence[Transceiver | None], keep_off: KeepOff
    ) -> Iterator[Lightpath]:
        for mode in modes:
            for band in self._bands:
                free = FreeSlots(self._held, self._demand, band)
                found = self._routes.free_lightpath(_in_mode(demand, mode), free, keep_off, self._closed)
                if found is None:
                    continue
                if mode is None:
                    yield found
                elif self._bears(mode, found):
                    yield evolve(found, transceiver=mode.name)
                elif demand is self._demand:
                    self._has_missed_some = (
                        True  # The search knows no noise, and another route may be quieter.
                    )

    def _bears(self, mode: Transceiver, lightpath: Lightpath) -> bool:
        booking = book(lightpath, self._demand, self._network)
        return mode.bears(self._network.noise(booking.path or (), booking.duplex))


def _in_mode(demand: Demand, mode: Transceiver | None) -> Demand:
    """The demand as one that needs just this mode's slots, and goes no further than the mode reaches."""
    if mode is None:
        return demand
    limits = [km for km in (demand.max_km, mode.reach_km) if km is not None]
    return evolve(demand, width=mode.slots, gbps=None, max_km=min(limits, default=None))
