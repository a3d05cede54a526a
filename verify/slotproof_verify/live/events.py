"""Judging allocations and releases one at a time, as a running simulator makes them."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import inf

from slotproof_verify.carriers import joined, lines_of
from slotproof_verify.live.state import NetworkState
from slotproof_verify.model import Demand, Instance
from slotproof_verify.periods import Time, witness
from slotproof_verify.plan import Lightpath, Plan
from slotproof_verify.rules import coverage, words
from slotproof_verify.rules.booking import Booking, book
from slotproof_verify.values import ModelError
from slotproof_verify.verdict import Rule, Violation


class MixedBandsError(ModelError):
    """Some lightpaths name a band that is not placed and others name none, so it is not known which meet."""


class EventChecker:
    """A network that takes each event that breaks no rule, and is left as it was by each that does.

    Args:
        instance: The network, and any demands that lightpaths are held to.
        first_slot: The number that the user gives the first slot, for messages.
    """

    def __init__(self, instance: Instance, first_slot: int = 0) -> None:
        self._state = NetworkState(instance, first_slot)
        self._first_slot = first_slot
        self._now: Time = -inf

    @property
    def held(self) -> tuple[str, ...]:
        """The ids of the demands that hold slots now, the oldest first."""
        return tuple(self._state.held)

    def allocate(
        self, lightpaths: Sequence[Lightpath], time: Fraction | None, gbps: Fraction | None
    ) -> Violation | None:
        """Hold one demand's lightpaths until it is released, or return the first rule that they break.

        Args:
            lightpaths: One, or all its carriers and their stretches. Their own times are not used.
            time: When they are allocated. With None, that is the time of the last event.
            gbps: The rate that they are held to, if the instance has no demand of its id.

        Raises:
            MixedBandsError: One names a band and those that are held do not, or the reverse.
        """
        label = lightpaths[0].demand
        state = self._state
        now = self._now if time is None else time
        if time is not None and time < self._now:
            return _out_of_order(label, time)
        if label in state.held:
            return _at("duplicate", label, "is allocated again before its release", now)

        demand = self._demand_of(lightpaths, gbps)
        bookings = [book(lightpath, demand, state.network, self._first_slot) for lightpath in lightpaths]
        for booking in bookings:
            booking.period = (now, inf)
        state.set_routes(label, bookings)
        try:
            violation = next(self._violations(bookings), None)
        finally:
            state.set_routes(label, [])
        if violation is None:
            state.hold(label, bookings)
            self._now = now
        return violation

    def release(self, label: str, time: Fraction | None) -> Violation | None:
        """Free what the demand with this id holds, or return the rule that this breaks."""
        now = self._now if time is None else time
        if time is not None and time < self._now:
            return _out_of_order(label, time)
        if label not in self._state.held:
            return _at("lifetime", label, "is released, but holds nothing", now)
        self._state.hold(label, [])
        self._now = now
        return None

    def _demand_of(self, lightpaths: Sequence[Lightpath], gbps: Fraction | None) -> Demand | None:
        """The instance's demand, or else one of this rate between the first carrier's ends, if two."""
        label = lightpaths[0].demand
        if label in self._state.demands:
            return self._state.demands[label]
        if gbps is None:
            return None
        route = joined(next(lines_of(lightpaths, None))).nodes
        return Demand(label, route[0], route[-1], gbps=gbps) if route and route[0] != route[-1] else None

    def _violations(self, bookings: Sequence[Booking]) -> Iterator[Violation]:
        state = self._state
        label = bookings[0].id
        lightpaths = [booking.lightpath for booking in bookings]
        if any((each.modulation, each.transceiver, each.band) != (None, None, None) for each in lightpaths):
            yield from coverage.unknown(state.network.instance, Plan(lightpaths), {label})
        yield from state.own_violations(bookings, at_once=True)
        oldest = next(iter(state.held.values()), bookings)[0]
        if any((booking.band is None) != (oldest.band is None) for booking in bookings):
            raise MixedBandsError("some lightpaths name a band, and others none", "Name one for each.")
        yield from state.clashes(bookings)
        if label in state.separations:
            yield from state.not_disjoint_from(label)
            yield from state.clashes_of_backups(label)


def _out_of_order(label: str, time: Fraction) -> Violation:
    return _at("lifetime", label, "has an event that is earlier than the one before it", time)


def _at(rule: Rule, label: str, what: str, now: Time) -> Violation:
    message = f"{label} {what}"
    if not isinstance(now, float):
        message += f", at time {words.instant(now)}"
    return Violation(rule, message, (label,), time=witness((now, inf)))
