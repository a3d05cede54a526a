"""Replaying a log to see, for each blocked request, whether a lightpath was free when it arrived."""

from collections.abc import Iterator, Sequence

from attrs import evolve

from slotproof.base.errors import InputError, SolverError
from slotproof.jobs.blocking.free_slots import FreeSlots
from slotproof.jobs.blocking.routing import TooManyRoutesError, free_lightpath
from slotproof_verify.failures import Exposure, separations
from slotproof_verify.model import Demand, Instance
from slotproof_verify.network import Network
from slotproof_verify.periods import Time, in_order, period
from slotproof_verify.plan import Lightpath, Plan
from slotproof_verify.rules.booking import book
from slotproof_verify.rules.lightpaths import own_violations
from slotproof_verify.rules.occupancy import Occupancy
from slotproof_verify.rules.protection import Protection, in_use
from slotproof_verify.verdict import Verdict


def explained(verdict: Verdict, instance: Instance | None, plan: Plan) -> Verdict:
    assert verdict.blocking is not None
    if not verdict.valid:
        return _noted(verdict, "why requests were blocked, since only a valid log shows what was free")
    if instance is None or not {*plan.blocked} <= {demand.id for demand in instance.demands}:
        remedy = "Give --network, and a source, a target and a size in each blocked row or in the instance."
        raise InputError(
            "--explain-blocking needs the links, and what each blocked request asked for", remedy
        )
    if instance.capacity is None and not instance.bands:
        raise InputError("--explain-blocking needs the slots on each link", "Give them with --capacity.")
    had_room, no_room, unexplained = list[Lightpath](), list[str](), list[str]()
    widened = any(field.widens for field in (*instance.unmodelled, *plan.unmodelled))
    replay = Replay(instance, plan, verdict.span)
    for demand in replay.blocked_demands():
        try:
            if (found := replay.room_for(demand)) is not None:
                had_room.append(found)
            else:
                (unexplained if widened else no_room).append(demand.id)
        except TooManyRoutesError:
            unexplained.append(demand.id)
    answers = {"had_room": (*had_room,), "no_room": (*no_room,), "unexplained": (*unexplained,)}
    verdict = evolve(verdict, blocking=evolve(verdict.blocking, **answers))  # type: ignore[arg-type]
    why = "something unmodelled may have made room" if widened else "their routes are too many to try"
    return (
        _noted(verdict, f"whether {len(unexplained):,} blocked had room: {why}") if unexplained else verdict
    )


def _noted(verdict: Verdict, note: str) -> Verdict:
    return evolve(verdict, not_checked=(*verdict.not_checked, note))


class Replay:
    """The network as it stood at each instant, kept by the checker's own rules."""

    def __init__(self, instance: Instance, plan: Plan, span: int) -> None:
        self.network, self.plan, self.span = Network(instance), plan, span
        self.demands = {demand.id: demand for demand in instance.demands}
        self.protection = Protection(self.network)
        self.occupancy = Occupancy(self.network, self.protection.may_share)
        self.partners: dict[str, list[tuple[str, tuple[str, ...]]]] = {}
        for members, by in separations(instance):
            for member in members:
                self.partners.setdefault(member, []).extend(
                    (other, by) for other in members if other != member
                )
        used = sorted({path.band for path in plan.lightpaths if path.band is not None})
        self.bands: Sequence[str | None] = [None] if instance.bands or not used else used

    def blocked_demands(self) -> Iterator[Demand]:
        """In order of arrival. While one is in hand, the lightpaths alive at its arrival are in place."""

        def arrival(path: Lightpath) -> tuple[int | float, Time]:
            return in_order(period(path.arrives, path.departs, self.demands[path.demand].lifetime)[0])

        waiting = sorted(self.plan.lightpaths, key=arrival)[::-1]
        for demand in sorted(map(self.demands.__getitem__, self.plan.blocked), key=_arrival_of):
            while waiting and arrival(waiting[-1]) <= _arrival_of(demand):
                path = waiting.pop()
                booking = book(path, self.demands[path.demand], self.network)
                self.occupancy.advance(booking.period[0])
                self.occupancy.hold(booking)
                if path.demand in self.partners:
                    self.protection.add(booking)
            self.occupancy.advance(demand.lifetime[0])
            yield demand

    def room_for(self, demand: Demand) -> Lightpath | None:
        """The checker's rules confirm the lightpath that the search finds."""
        keep_off = [
            (exposed, by)
            for other, by in self.partners.get(demand.id, ())
            for exposed in self._routes(other, demand)
        ]
        for band in self.bands:
            free = FreeSlots(self.occupancy, demand, band, self.span)
            if (found := free_lightpath(demand, free, keep_off)) is not None:
                booking = book(found, demand, self.network)
                for violation in (*own_violations(booking, self.network), *self.occupancy.clashes(booking)):
                    raise SolverError(f"the checker refused a lightpath found free: {violation.message}")
                return found
        return None

    def _routes(self, other: str, demand: Demand) -> list[Exposure]:
        return in_use(self.protection.routes.get(other, []), demand.lifetime[0])


def _arrival_of(demand: Demand) -> tuple[int | float, Time]:
    return in_order(demand.lifetime[0])
