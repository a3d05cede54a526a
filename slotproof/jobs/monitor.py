"""`Monitor`: the checker's rules, applied one event at a time inside a running simulator."""

from collections.abc import Iterable, Iterator
from math import inf
from typing import Any, cast

from attrs import evolve

from slotproof.base.errors import InputError
from slotproof.base.files import PathLike
from slotproof.formats import loading
from slotproof.formats.common.adapting import renumbered
from slotproof.formats.common.options import Options, validate
from slotproof.formats.common.reading import Reading
from slotproof.judge.case import settled
from slotproof_verify.failures import separations
from slotproof_verify.model import Demand, Instance
from slotproof_verify.network import Network
from slotproof_verify.periods import Time, witness
from slotproof_verify.plan import Lightpath, Plan
from slotproof_verify.rules import coverage, words
from slotproof_verify.rules.booking import Booking, book
from slotproof_verify.rules.lightpaths import own_violations
from slotproof_verify.rules.occupancy import Occupancy
from slotproof_verify.rules.protection import Protection
from slotproof_verify.values import Name, Number, exact, name
from slotproof_verify.verdict import Rule, Violation


class ViolationError(AssertionError):
    """An event that breaks a rule. `violation` is the witness, and the monitor is as it was before."""

    def __init__(self, violation: Violation) -> None:
        super().__init__(violation)
        self.violation = violation

    def __str__(self) -> str:
        return f"{self.violation.rule}: {self.violation.message}"


class Monitor:
    """Watches the allocations and releases on a network, and raises `ViolationError` at the first wrong one.

    `network` is an `Instance`, a NetworkX graph or a file, and the other keywords are the options
    of `read_instance`. A lightpath that has the id of one of an instance's demands is held to that demand.
    """

    def __init__(self, network: Instance | PathLike | Any, **reading: Any) -> None:
        validate(options := cast(Options, reading))
        instance = _instance_of(network, options)
        for field in instance.unmodelled:
            if field.effect != "unknown":
                raise InputError(
                    f"a monitor gives no verdict here: {field}", f"Pass ignore=[{field.name!r}]."
                )
        self._network, self._first_slot = Network(instance), options.get("first_slot") or 0
        self._duplex = bool(options.get("duplex"))
        self._demands = {demand.id: demand for demand in instance.demands}
        self._groups: dict[str, list[tuple[tuple[str, ...], tuple[str, ...]]]] = {}
        for group in separations(instance):
            for member in group[0]:
                self._groups.setdefault(member, []).append(group)
        self._protection = Protection(self._network)
        self._occupancy = Occupancy(self._network, self._protection.may_share, self._first_slot)
        self._held: dict[str, Booking] = {}
        self._now: Time = -inf

    @property
    def held(self) -> tuple[str, ...]:
        """The demands that hold slots now, the oldest first."""
        return tuple(self._held)

    def allocate(
        self,
        demand: Name | Lightpath,
        route: Iterable[Name] = (),
        start: int | None = None,
        width: int | None = None,
        *,
        gbps: Number | None = None,
        time: Number | None = None,
        **details: Any,
    ) -> None:
        """Take a `Lightpath`, or its arguments. With `gbps`, its width and reach are held to that rate.

        The slots are held until `release`. `time` goes in the witness, and must never fall.
        """
        path = demand if isinstance(demand, Lightpath) else Lightpath(demand, route, start, width, **details)
        now = self._instant(path.demand, path.arrives if time is None else time)
        if path.demand in self._held:
            raise self._error("duplicate", path.demand, "is allocated again before its release", now)
        booking = self._booked(path, gbps)
        booking.period = now, inf
        if path.demand in self._groups:
            self._protection.add(booking)
        if (violation := next(self._violations(booking), None)) is not None:
            self._protection.routes.pop(path.demand, None)
            raise ViolationError(violation)
        self._occupancy.enter(booking)
        self._held[path.demand], self._now = booking, now

    def release(self, demand: Name | Lightpath, *, time: Number | None = None) -> None:
        """Free the slots that a demand holds."""
        label = demand.demand if isinstance(demand, Lightpath) else name(demand)
        now = self._instant(label, time)
        if label not in self._held:
            raise self._error("lifetime", label, "is released, but holds nothing", now)
        self._occupancy.leave(self._held.pop(label))
        self._protection.routes.pop(label, None)
        self._now = now

    def _instant(self, label: str, time: Number | None) -> Time:
        now = self._now if time is None else exact(time)
        if time is not None and now < self._now:
            raise self._error("lifetime", label, "has an event that is earlier than the one before it", now)
        return now

    def _error(self, rule: Rule, label: str, what: str, now: Time) -> ViolationError:
        when = "" if isinstance(now, float) else f", at time {words.instant(now)}"
        return ViolationError(Violation(rule, f"{label} {what}{when}", (label,), time=witness((now, inf))))

    def _booked(self, path: Lightpath, gbps: Number | None) -> Booking:
        if self._duplex:
            path = evolve(path, duplex=True)
        if self._first_slot:
            (path,) = renumbered(Plan([path]), -self._first_slot).lightpaths
        demand = self._demands.get(path.demand)
        if demand is None and gbps is not None and len({*path.route[:1], *path.route[-1:]}) == 2:
            demand = Demand(path.demand, path.route[0], path.route[-1], gbps=gbps, duplex=path.duplex)
        return book(path, demand, self._network, self._first_slot)

    def _violations(self, booking: Booking) -> Iterator[Violation]:
        path = booking.lightpath
        if path.modulation is not None or path.band is not None:
            yield from coverage.unknown(self._network.instance, Plan([path]), {path.demand})
        yield from own_violations(booking, self._network)
        if self._held and (booking.band is None) != (next(iter(self._held.values())).band is None):
            raise InputError("some lightpaths name a band, and others none", "Name one for each.")
        yield from self._occupancy.clashes(booking)
        for members, by in self._groups.get(booking.id, ()):
            yield from self._protection.disjoint(members, by)
            for member in members:
                backup = self._held.get(member)
                if backup is not None and self._demands[member].protects == booking.id:
                    yield from self._clashes_of_held(backup)

    def _clashes_of_held(self, backup: Booking) -> list[Violation]:
        """A working demand's new route may end its backup's right to share."""
        self._occupancy.leave(backup)
        found = list(self._occupancy.clashes(backup))
        self._occupancy.enter(backup)
        return found


def _instance_of(network: Instance | PathLike | Any, options: Options) -> Instance:
    if isinstance(network, Instance):
        return loading.built(Reading.of(settled(network)), options)
    source = loading.opened(network, options)
    with source.locating_errors():
        return loading.built(loading.network_in(source, None), options)
