"""The slots at which a demand could start on each arc. A set of slots is the bits of an integer."""

from collections.abc import Iterator
from heapq import heappop, heappush

from slotproof.base.errors import InputError
from slotproof_verify.intervals import divided_up
from slotproof_verify.model import Demand
from slotproof_verify.network import Network, SpectrumKey
from slotproof_verify.periods import Time, TimeKey, common_to_both, in_order
from slotproof_verify.plan import Lightpath
from slotproof_verify.rules.booking import Booking, book
from slotproof_verify.rules.occupancy import Entry, Occupancy
from slotproof_verify.rules.protection import Protection
from slotproof_verify.verdict import Violation

MOST_SLOTS = 1_000_000


class HeldSlots:
    """What is held at one instant. What follows from it for a spectrum is kept until that spectrum changes.

    Args:
        network: The instance's network.
        protection: The routes on which the sharing of backups rests.
        span: The span of the whole plan.

    Attributes:
        clear_from: From this slot up nothing is held or unusable and no band begins, so one start is as good
            as the next.
        top: No slot is used from this one up.
    """

    def __init__(self, network: Network, protection: Protection, span: int) -> None:
        self.network = network
        self.protection = protection
        instance = network.instance
        unusable_tops = [link.unusable[-1][1] for link in instance.links if link.unusable]
        self.clear_from = max([span + instance.guard, *unusable_tops, *(b.start for b in instance.bands)])
        self.top = instance.capacity or instance.bands[-1].end
        self._occupancy = Occupancy(network, protection.may_share)
        self._departures: list[tuple[TimeKey, int, Booking]] = []
        self._taken: dict[SpectrumKey, tuple[int, int]] = {}
        self._shared: dict[SpectrumKey, tuple[dict[int | str, int], list[Entry]]] = {}
        self._barred_starts: dict[SpectrumKey, dict[int, int]] = {}

    def hold(self, booking: Booking) -> None:
        """Hold a lightpath until `advance` reaches its departure."""
        self.borrow(booking)
        heappush(self._departures, (in_order(booking.period[1]), booking.serial, booking))

    def borrow(self, booking: Booking) -> None:
        """Hold a lightpath until `give_back`."""
        self._occupancy.enter(booking)
        self._forget(booking)
        if booking.extent is not None:
            self.clear_from = max(self.clear_from, booking.extent[1] + self.network.instance.guard)

    def give_back(self, booking: Booking) -> None:
        """Free the slots of a lightpath."""
        self._occupancy.leave(booking)
        self._forget(booking)

    def advance(self, time: Time) -> None:
        """Free all that has departed by this instant."""
        now = in_order(time)
        while self._departures and self._departures[0][0] <= now:
            _, _, booking = heappop(self._departures)
            self.give_back(booking)

    def clashes(self, booking: Booking) -> Iterator[Violation]:
        """The checker's violations between a lightpath and those that are held."""
        return self._occupancy.clashes(booking)

    def barred_starts(self, key: SpectrumKey, width: int) -> int:
        """The starts that a spectrum rules out for a lightpath of this width which shares with none."""
        by_width = self._barred_starts.setdefault(key, {})
        if width not in by_width:
            by_others, by_shared_backups = self._taken_slots(key)
            by_width[width] = _reaching(by_others | by_shared_backups, width)
        return by_width[width]

    def barred_starts_of_backup(self, key: SpectrumKey, width: int, backup: Booking) -> int:
        """The same for a shared backup whose working demand has a route."""
        taken, _ = self._taken_slots(key)
        by_failure, to_compare = self._shared_slots(key)
        failures = self._failures_of_working(backup)
        if failures is None:
            to_compare = [entry for entry in self._occupancy.held.get(key, ()) if _is_shared_backup(entry[3])]
        for failure in failures or ():
            taken |= by_failure.get(failure, 0)
        for low, high, _, other in to_compare:
            when = common_to_both(backup.period, other.period) or backup.period
            if not self.protection.may_share(other, backup, when):
                taken |= self._with_guard(low, high)
        return _reaching(taken, width)

    def add_route(self, booking: Booking) -> None:
        """Let the rules on sharing see the route of a lightpath."""
        self.protection.add(booking)
        self._shared.clear()

    def _shared_slots(self, key: SpectrumKey) -> tuple[dict[int | str, int], list[Entry]]:
        """The slots of the shared backups that each failure calls on, and the backups not counted there."""
        if key not in self._shared:
            by_failure: dict[int | str, int] = {}
            left_out = []
            for entry in self._occupancy.held.get(key, ()):
                low, high, _, booking = entry
                if not _is_shared_backup(booking):
                    continue
                failures = self._failures_of_working(booking)
                if failures is None:
                    left_out.append(entry)
                slots = self._with_guard(low, high)
                for failure in failures or ():
                    by_failure[failure] = by_failure.get(failure, 0) | slots
            self._shared[key] = by_failure, left_out
        return self._shared[key]

    def _failures_of_working(self, backup: Booking) -> frozenset[int | str] | None:
        """The links and risks that call on a backup, or None unless its working demand has just one route."""
        assert backup.demand is not None
        routes = self.protection.routes.get(str(backup.demand.protects), [])
        if len(routes) != 1:
            return None
        return routes[0].exposure.links | routes[0].exposure.risks

    def _taken_slots(self, key: SpectrumKey) -> tuple[int, int]:
        """Those that are unusable or kept by any but a shared backup, and those kept by shared backups."""
        if key not in self._taken:
            by_others = by_shared_backups = 0
            for low, high in self.network.arcs[key[0]].link.unusable:
                by_others |= slots_between(low, high, self.top)
            for low, high, _, booking in self._occupancy.held.get(key, ()):
                if _is_shared_backup(booking):
                    by_shared_backups |= self._with_guard(low, high)
                else:
                    by_others |= self._with_guard(low, high)
            self._taken[key] = by_others, by_shared_backups
        return self._taken[key]

    def _with_guard(self, low: int, high: int) -> int:
        guard = self.network.instance.guard
        return slots_between(low - guard, high + guard, self.top)

    def _forget(self, booking: Booking) -> None:
        for _, spectra in booking.blocks:
            for key in spectra:
                self._taken.pop(key, None)
                self._shared.pop(key, None)
                self._barred_starts.pop(key, None)


class FreeSlots:
    """Where one demand could start, in one band, at the instant that the held slots have reached.

    Attributes:
        band: The band, if the instance does not place it.

    Raises:
        InputError: There are more than `MOST_SLOTS` starts to tell apart.
    """

    def __init__(self, held: HeldSlots, demand: Demand, band: str | None) -> None:
        self.band = band
        self._held = held
        self._network = held.network
        self._demand = demand
        # The first aligned start that is clear of everything is the highest that needs trying.
        self._starts = min(max(held.clear_from, demand.start or 0) + held.network.align(demand), held.top)
        if self._starts > MOST_SLOTS:
            cause = f"--explain-blocking is past its limit of {MOST_SLOTS:,} slots"
            raise InputError(cause, "Count the spectrum in wider slots.")
        may_share = demand.shared and demand.protects in held.protection.routes
        self._as_backup = book(Lightpath(demand.id, (), 0), demand, held.network) if may_share else None

    def anywhere(self, width: int) -> int:
        """The starts that the capacity, the bands, the alignment and the pin allow at this width."""
        instance = self._network.instance
        starts = slots_between(0, self._held.top - width + 1, self._starts)
        step = self._network.align(self._demand)
        if step > 1:
            one_step = "1".rjust(min(step, self._starts), "0")
            starts &= int(one_step * divided_up(self._starts, step), 2)
        if instance.bands:
            in_bands = [
                slots_between(band.start, band.end - width + 1, self._starts) for band in instance.bands
            ]
            starts &= sum(in_bands)
        if self._demand.start is not None:
            starts &= slots_between(self._demand.start, self._demand.start + 1, self._starts)
        return starts

    def on_hop(self, arc: int, core: int, width: int) -> int:
        """The starts that nothing on this core of the hop rules out. The set has no end, or is empty."""
        directions = self._network.held(arc, self._demand.duplex)
        barred = 0
        for direction in directions:
            if core >= self._network.cores[direction]:
                return 0
            key = (direction, core, self.band)
            if self._as_backup is None:
                barred |= self._held.barred_starts(key, width)
            else:
                barred |= self._held.barred_starts_of_backup(key, width, self._as_backup)
        return ~barred if directions else 0


def slots_between(low: int, high: int, end: int) -> int:
    """The slots from `low` up to `high`, as far as they lie from 0 up to `end`."""
    low = max(low, 0)
    high = min(high, end)
    return (1 << high) - (1 << low) if low < high else 0


def _reaching(slots: int, width: int) -> int:
    """The starts from which a lightpath of this width covers one of these slots."""
    covered = 1
    while covered < width:
        # Each start so far covers a slot within `covered`; a shift by no more than that leaves no hole.
        shift = min(covered, width - covered)
        slots |= slots >> shift
        covered += shift
    return slots


def _is_shared_backup(booking: Booking) -> bool:
    return booking.demand is not None and booking.demand.shared
