"""The rules `overlap` and `guard` for lightpaths that come and go, or that may share slots."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Iterator
from heapq import heappop, heappush
from math import inf

from slotproof_verify.intervals import intersection, overlaps
from slotproof_verify.network import Network, SpectrumKey
from slotproof_verify.periods import Period, Time, common_to_both, in_order
from slotproof_verify.rules import clashes
from slotproof_verify.rules.booking import Booking
from slotproof_verify.rules.words import Spectrum
from slotproof_verify.values import Interval
from slotproof_verify.verdict import Violation

MOST_PAIRS = 100_000
"""After so many clashes, a lightpath gets one on each arc, so that n on one slot do not make n squared."""

Entry = tuple[int, int, int, Booking]
"""A run that is held: its first slot, the slot above its last, and its booking's serial and booking."""
MayShare = Callable[[Booking, Booking, Period], bool]
"""Whether two lightpaths may hold the same slots throughout a period."""


class Occupancy:
    """The slots that are held at one moment, against which each new lightpath is tested.

    Use either `enter` and `leave`, or `hold` and `advance`, which release each lightpath as it departs.

    Attributes:
        network: The instance's network.
        may_share: Excuses a clash between two shared backups.
        first_slot: The number of the first slot in the plan's file, for messages.
        held: For each spectrum, the runs that are held on it, sorted. They may overlap.
        pairs: The clashes found so far, to be held against `MOST_PAIRS`.
    """

    def __init__(self, network: Network, may_share: MayShare, first_slot: int = 0) -> None:
        self.network = network
        self.may_share = may_share
        self.first_slot = first_slot
        self.held: defaultdict[SpectrumKey, list[Entry]] = defaultdict(list)
        self.pairs = 0
        # For each spectrum on which two runs have ever overlapped, a width that no held run exceeds. On any
        # other the runs are apart, so a new one overlaps some run only if it overlaps a neighbour.
        self._widest: dict[SpectrumKey, int] = {}
        self._departures: list[tuple[int | float, Time, int, Booking]] = []

    def clashes(self, booking: Booking) -> Iterator[Violation]:
        """The violations between a lightpath that is not held and those that are.

        A held run is too close exactly if it starts below `high + guard` and ends above `low - guard`, the
        floor. The search begins at the last run that meets the first condition, and goes down until no
        earlier one can meet the second. The claim `checker-time` proves it.
        """
        guard = self.network.instance.guard
        for (low, high), spectra in booking.blocks:
            above = (high + guard,)
            floor = low - guard
            for key in spectra:
                held = self.held[key]
                position = bisect_left(held, above)
                while position > 0:
                    position -= 1
                    other_low, other_high, _, other = held[position]
                    if other_high <= floor:
                        # An earlier run can end higher than this one only where runs overlap, and even
                        # there it ends within the greatest width of this one's start.
                        if key in self._widest and other_low + self._widest[key] > floor:
                            continue
                        break
                    violation = self._clash(key, other, (other_low, other_high), booking, (low, high))
                    if violation is not None:
                        self.pairs += 1
                        yield violation
                        if self.pairs > MOST_PAIRS:
                            break

    def _clash(
        self, key: SpectrumKey, first: Booking, first_slots: Interval, second: Booking, second_slots: Interval
    ) -> Violation | None:
        """The violation between two runs that are too close, unless they never meet in time or may share."""
        when = common_to_both(first.period, second.period)
        if when is None or self.may_share(first, second, when):
            return None
        where = Spectrum.of(key, self.network, second.dates)
        if overlaps(first_slots, second_slots):
            slots = intersection(first_slots, second_slots)
            return clashes.overlap(where, [first.id, second.id], slots, self.first_slot, when)
        lower, upper = sorted([(*first_slots, first.id), (*second_slots, second.id)])
        return clashes.narrow_guard(where, lower, upper, self.network.instance.guard, self.first_slot, when)

    def enter(self, booking: Booking) -> None:
        """Hold a lightpath's slots until `leave`, whatever else holds them."""
        for (low, high), spectra in booking.blocks:
            entry = (low, high, booking.serial, booking)
            for key in spectra:
                held = self.held[key]
                position = bisect_left(held, entry)
                overlaps_lower = position > 0 and held[position - 1][1] > low
                overlaps_higher = position < len(held) and held[position][0] < high
                held.insert(position, entry)
                if key in self._widest:
                    self._widest[key] = max(self._widest[key], high - low)
                elif overlaps_lower or overlaps_higher:
                    self._widest[key] = max(end - start for start, end, _, _ in held)

    def leave(self, booking: Booking) -> None:
        """Free the slots of a lightpath that has entered."""
        for (low, high), spectra in booking.blocks:
            start_of_entry = (low, high, booking.serial)
            for key in spectra:
                held = self.held[key]
                del held[bisect_left(held, start_of_entry)]

    def hold(self, booking: Booking) -> None:
        """Hold a lightpath's slots until `advance` reaches the end of its period."""
        self.enter(booking)
        tick, departs = in_order(booking.period[1])
        heappush(self._departures, (tick, departs, booking.serial, booking))

    def advance(self, time: Time) -> None:
        """Free all that departs at this instant or before it, since a departure comes before an arrival."""
        tick, _ = in_order(time)
        after_every_serial = (tick, time, inf)
        departures = self._departures
        while departures and departures[0] < after_every_serial:
            _, _, _, booking = heappop(departures)
            self.leave(booking)
