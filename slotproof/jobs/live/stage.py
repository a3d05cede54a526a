"""The lightpaths that are held at one moment of a migration, under the checker's rules."""

from collections.abc import Iterable, Iterator, Sequence

from slotproof_verify.failures import separations
from slotproof_verify.model import Instance
from slotproof_verify.network import Network
from slotproof_verify.plan import Lightpath
from slotproof_verify.rules.booking import Booking, book
from slotproof_verify.rules.lightpaths import own_violations
from slotproof_verify.rules.occupancy import Occupancy
from slotproof_verify.rules.protection import Protection
from slotproof_verify.verdict import Violation


class Stage:
    """Each lightpath is held for its own lifetime, so two that never meet may lie on the same slots."""

    def __init__(self, instance: Instance, first_slot: int) -> None:
        self.network, self.first_slot = Network(instance), first_slot
        self.demands = {demand.id: demand for demand in instance.demands}
        self.groups: dict[str, list[tuple[tuple[str, ...], tuple[str, ...]]]] = {}
        for group in separations(instance):
            for member in group[0]:
                self.groups.setdefault(member, []).append(group)
        self.shared_backups: dict[str | None, list[str]] = {}
        for demand in instance.demands:
            if demand.shared:
                self.shared_backups.setdefault(demand.protects, []).append(demand.id)
        self.protection = Protection(self.network)
        self.occupancy = Occupancy(self.network, self.protection.may_share, first_slot)
        self.held: dict[str, Sequence[Booking]] = {}

    def booked(self, paths: Iterable[Lightpath]) -> list[Booking]:
        return [book(path, self.demands.get(path.demand), self.network, self.first_slot) for path in paths]

    def route(self, label: str, bookings: Sequence[Booking]) -> None:
        """Let the rules on protection see these routes, in place of the demand's others."""
        self.protection.routes.pop(label, None)
        for booking in bookings if label in self.groups else ():
            self.protection.add(booking)

    def hold(self, label: str, bookings: Sequence[Booking]) -> None:
        """In place of what the demand holds. With no bookings, that is a release."""
        for booking in self.held.pop(label, ()):
            self.occupancy.leave(booking)
        for booking in bookings:
            self.occupancy.enter(booking)
        self.route(label, bookings)
        if bookings:
            self.held[label] = bookings

    def faults(self, bookings: Iterable[Booking]) -> Iterator[Violation]:
        return (violation for booking in bookings for violation in own_violations(booking, self.network))

    def clashes(self, bookings: Iterable[Booking]) -> list[Violation]:
        return [violation for booking in bookings for violation in self.occupancy.clashes(booking)]

    def objections(self, label: str, bookings: Sequence[Booking]) -> list[Violation]:
        """What setting these up would break, while all that is held stays, even the demand's old slots."""
        self.occupancy.pairs = 0
        self.route(label, bookings)
        found = [*self.faults(bookings), *self.clashes(bookings)]
        for members, by in self.groups.get(label, ()):
            for other in members:
                found += self.protection.disjoint((label, other), by) if other != label else ()
        for backup in self.shared_backups.get(label, ()):
            found += self._lost_sharing(backup)
        self.route(label, self.held.get(label, ()))
        return found

    def _lost_sharing(self, backup: str) -> list[Violation]:
        """A sharer whose own working demand is down is judged when that comes back."""
        bookings = self.held.get(backup, ())
        for booking in bookings:
            self.occupancy.leave(booking)
        found = self.clashes(bookings)
        for booking in bookings:
            self.occupancy.enter(booking)
        return [violation for violation in found if self.protection.routes.keys() >= self.workings(violation)]

    def workings(self, violation: Violation) -> set[str]:
        """The working demands on whose routes it depends: those of two shared backups."""
        demands = [self.demands.get(label) for label in set(violation.demands)]
        found = [demand.protects for demand in demands if demand is not None and demand.shared]
        return set(filter(None, found)) if len(found) > 1 else set()
