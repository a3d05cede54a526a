"""The lightpaths that a network holds at one moment, and what the rules say to one more."""

from collections.abc import Hashable, Iterable, Iterator, Sequence

from slotproof_verify.failures import separations_by_demand
from slotproof_verify.model import Instance
from slotproof_verify.network import Network
from slotproof_verify.plan import Lightpath
from slotproof_verify.rules.booking import Booking, book
from slotproof_verify.rules.lightpaths import of_one_demand
from slotproof_verify.rules.occupancy import Occupancy
from slotproof_verify.rules.protection import Protection
from slotproof_verify.verdict import Violation


class NetworkState:
    """What each demand holds. It holds whatever it is told to: the callers ask the rules first.

    Each lightpath is held for its own period, so two that never meet in time may lie on the same slots.

    Args:
        instance: The network and its demands.
        first_slot: The number of the first slot in the user's files, for messages.
        dates: Whether those files give times as dates, for messages.

    Attributes:
        network: The instance's network.
        demands: The instance's demands, by id.
        separations: For each demand that is in any, the groups whose routes must be disjoint.
        shared_backups: For each working demand that has any, the ids of its shared backups.
        held: The bookings of each demand that holds any, the oldest first.
    """

    def __init__(self, instance: Instance, first_slot: int = 0, dates: bool = False) -> None:
        self.network = Network(instance)
        self.demands = {demand.id: demand for demand in instance.demands}
        self.separations = separations_by_demand(instance)
        self.shared_backups: dict[str | None, list[str]] = {}
        for demand in instance.demands:
            if demand.shared:
                self.shared_backups.setdefault(demand.protects, []).append(demand.id)
        self.held: dict[str, Sequence[Booking]] = {}
        self._first_slot = first_slot
        self._dates = dates
        self._protection = Protection(self.network, dates)
        self._occupancy = Occupancy(self.network, self._protection.may_share, first_slot)

    def booked(self, lightpaths: Iterable[Lightpath]) -> list[Booking]:
        """These lightpaths, each set against the network and its demand."""
        return [
            book(lightpath, self.demands.get(lightpath.demand), self.network, self._first_slot, self._dates)
            for lightpath in lightpaths
        ]

    def hold(self, demand: str, bookings: Sequence[Booking]) -> None:
        """Let a demand hold these bookings in place of what it held. With none, that is a release."""
        for booking in self.held.pop(demand, ()):
            self._occupancy.leave(booking)
        for booking in bookings:
            self._occupancy.enter(booking)
        if bookings:
            self.held[demand] = bookings
        self.set_routes(demand, bookings)

    def set_routes(self, demand: str, bookings: Sequence[Booking]) -> None:
        """Let the rules on disjointness and sharing see these routes for a demand, whatever it holds."""
        if demand in self.separations:
            self._protection.remove(demand)
            for booking in bookings:
                self._protection.add(booking)

    def change_if_valid(self, demand: str, bookings: Sequence[Booking]) -> bool:
        """Let a demand hold these bookings in place of its own, unless that would break a rule."""
        before = self.held.get(demand, ())
        self.hold(demand, ())
        self.set_routes(demand, bookings)
        objections = [
            *self.own_violations(bookings),
            *self.clashes(bookings),
            *self.not_disjoint_from(demand),
        ]
        is_valid = not objections and not self.clashes_of_backups(demand)
        self.hold(demand, bookings if is_valid else before)
        return is_valid

    def own_violations(self, bookings: Sequence[Booking], *, at_once: bool = False) -> Iterator[Violation]:
        """The rules that one demand's bookings break by themselves, as `of_one_demand` finds them."""
        return of_one_demand(bookings, self.network, at_once=at_once)

    def not_yet_held(self, demand: str, bookings: Sequence[Booking]) -> list[Booking]:
        """Those of these bookings that would have to be set up, if the demand went over to them."""
        return not_among(bookings, self.held.get(demand, ()), self.network)

    def clashes(self, bookings: Iterable[Booking]) -> list[Violation]:
        """The violations of `overlap` and `guard` between these bookings and all that is held."""
        self._occupancy.pairs = 0
        return [violation for booking in bookings for violation in self._occupancy.clashes(booking)]

    def not_disjoint(self, members: tuple[str, ...], by: tuple[str, ...]) -> Iterator[Violation]:
        """The violations of `disjoint` among the routes of these demands."""
        return self._protection.disjoint(members, by)

    def not_disjoint_from(self, demand: str) -> Iterator[Violation]:
        """The violations of `disjoint` between a demand's routes and those of any other."""
        for members, by in self.separations.get(demand, ()):
            position = members.index(demand)
            for earlier in members[:position]:
                yield from self.not_disjoint((earlier, demand), by)
            for later in members[position + 1 :]:
                yield from self.not_disjoint((demand, later), by)

    def clashes_of_backups(self, working: str) -> list[Violation]:
        """The clashes of a demand's shared backups, whose right to share depends on that demand's routes."""
        violations = []
        for backup in self.shared_backups.get(working, ()):
            bookings = self.held.get(backup, ())
            # Taken out for the test, so that it does not clash with itself.
            for booking in bookings:
                self._occupancy.leave(booking)
            violations += self.clashes(bookings)
            for booking in bookings:
                self._occupancy.enter(booking)
        return violations


def not_among(bookings: Sequence[Booking], others: Sequence[Booking], network: Network) -> list[Booking]:
    """Those of one demand's lightpaths that another set of its lightpaths does not keep.

    A carrier or a stretch is kept if the others have one in the same place and mode, whatever its number. The
    lightpaths of a demand that is not divided change all together, so none of them counts as kept.
    """
    demand = bookings[0].demand if bookings else None
    if demand is None or not network.instance.divides(demand):
        return list(bookings)
    kept = {(place_of(other), other.lightpath.modulation) for other in others}
    return [booking for booking in bookings if (place_of(booking), booking.lightpath.modulation) not in kept]


def place_of(booking: Booking) -> Hashable:
    """What a lightpath holds, when, and in which mode, however its file words that."""
    held = frozenset((slots, spectrum) for slots, spectra in booking.blocks for spectrum in spectra)
    return held, booking.period, booking.mode
