"""Giving a demand the routes and modes that it has in another plan, on any slots that are free here."""

from collections.abc import Sequence

from attrs import evolve

from slotproof.jobs.blocking.free_slots import MOST_SLOTS, FreeSlots, HeldSlots
from slotproof_verify.live.state import NetworkState
from slotproof_verify.network import Network
from slotproof_verify.plan import Lightpath
from slotproof_verify.rules.booking import Booking
from slotproof_verify.rules.protection import Protection


class Adopter:
    """Changes a valid plan one demand at a time, and keeps it valid.

    In looking for slots it takes every lightpath to be there for ever and to share with none, so it may miss
    some. The checker's rules have the last word on each change.

    Args:
        state: The plan. It is changed in place.
        top: No slot is used from this one up.
    """

    def __init__(self, state: NetworkState, top: int) -> None:
        self._state = state
        network = Network(evolve(state.network.instance, capacity=min(top, MOST_SLOTS)))
        self._held = HeldSlots(network, Protection(network), span=0)
        for own in state.held.values():
            for booking in own:
                self._held.borrow(booking)

    def adopt(self, demand: str, wanted: Sequence[Lightpath], *, may_interrupt: bool) -> bool:
        """Move a demand to lightpaths like these, if they fit. Only with `may_interrupt` on its own slots."""
        before = self._state.held.get(demand, ())
        after = self._placed(wanted)
        for booking in before:
            self._held.give_back(booking)
        if not after and may_interrupt:
            after = self._placed(wanted)
        if after and self._state.change_if_valid(demand, after):
            return True
        for booking in after:
            self._held.give_back(booking)
        for booking in before:
            self._held.borrow(booking)
        return False

    def _placed(self, wanted: Sequence[Lightpath]) -> list[Booking]:
        """Each at its lowest free start, and borrowed. None is, unless all fit."""
        placed: list[Booking] = []
        for booking in self._state.booked(wanted):
            start = self._lowest_start(booking)
            if start is None:
                for earlier in placed:
                    self._held.give_back(earlier)
                return []
            placed += self._state.booked([evolve(booking.lightpath, start=start, band=None)])
            self._held.borrow(placed[-1])
        return placed

    def _lowest_start(self, booking: Booking) -> int | None:
        assert booking.demand is not None
        assert booking.extent is not None
        width = booking.extent[1] - booking.extent[0]
        free = FreeSlots(self._held, booking.demand, None)
        starts = free.anywhere(width)
        for hop, arc in enumerate(booking.path or ()):
            starts &= free.on_hop(arc, booking.core(hop), width)
        return (starts & -starts).bit_length() - 1 if starts else None
