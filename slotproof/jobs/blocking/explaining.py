"""Replaying a log to see, for each blocked request, whether a lightpath was free when it arrived."""

import time
from collections.abc import Callable, Iterator, Sequence

from attrs import evolve

from slotproof.base.errors import InputError, SolverError
from slotproof.jobs.arguments import DEFAULT_SECONDS
from slotproof.jobs.blocking.free_slots import HeldSlots
from slotproof.jobs.blocking.room import Room, RoomSearch
from slotproof.jobs.blocking.routing import GaveUpError, KeepOff
from slotproof_verify.carriers import lifetime_of
from slotproof_verify.failures import separations_by_demand
from slotproof_verify.model import Demand, Instance
from slotproof_verify.network import Network
from slotproof_verify.periods import in_order
from slotproof_verify.plan import Lightpath, Plan
from slotproof_verify.rules import words
from slotproof_verify.rules.booking import book
from slotproof_verify.rules.lightpaths import in_order_of_arrival, of_one_demand
from slotproof_verify.rules.protection import Protection, in_use
from slotproof_verify.verdict import Verdict

OUT_OF_TIME = "the time ran out, and a longer --time-limit would go on"
TOO_MANY_ROUTES = "their routes are too many to try"
NOT_EVERY_WAY = "not every mix of carriers and regenerators was tried"
WIDENED = "something unmodelled may have made room"


def explained(
    verdict: Verdict,
    instance: Instance | None,
    plan: Plan,
    *,
    time_limit: float | None = None,
    on_progress: Callable[[int, int], None] | None = None,
) -> Verdict:
    """Add to a verdict, for each blocked request, whether it had room.

    Args:
        verdict: The verdict on the plan, with its `blocking` counted.
        instance: The network and its demands, or None if the links are not known.
        plan: The plan or log.
        time_limit: The seconds that this may take, 10 by default.
        on_progress: Called with the number of requests that are dealt with, and the number of all.

    Returns:
        The verdict with each blocked request in `had_room`, `no_room` or `unexplained`. Those in the last
        are named under `not_checked`, with the reason. An invalid plan gets only a note.

    Raises:
        InputError: The links, the capacity or what a blocked request asked for is not known.
    """
    assert verdict.blocking is not None
    if not verdict.valid:
        return _noted(verdict, ["why requests were blocked, since only a valid log shows what was free"])
    instance = _require_enough(instance, plan)
    deadline = time.monotonic() + (DEFAULT_SECONDS if time_limit is None else float(time_limit))

    def is_late() -> bool:
        return time.monotonic() > deadline

    is_widened = any(field.widens for field in (*instance.unmodelled, *plan.unmodelled))
    replay = Replay(instance, plan, verdict.span, is_late)
    had_room: list[Lightpath] = []
    no_room: list[str] = []
    left_open: dict[str, str] = {}
    for done, demand in enumerate(replay.blocked, start=1):
        try:
            room = replay.room_for(demand)
        except GaveUpError:
            left_open[demand.id] = OUT_OF_TIME if is_late() else TOO_MANY_ROUTES
        else:
            if room.lightpaths:
                had_room += room.lightpaths
            elif not room.is_certain:
                left_open[demand.id] = NOT_EVERY_WAY
            elif is_widened:
                left_open[demand.id] = WIDENED
            else:
                no_room.append(demand.id)
        if on_progress is not None:
            on_progress(done, len(replay.blocked))

    blocking = evolve(
        verdict.blocking, had_room=tuple(had_room), no_room=tuple(no_room), unexplained=tuple(left_open)
    )
    return _noted(evolve(verdict, blocking=blocking), list(_notes_on(left_open)))


def _require_enough(instance: Instance | None, plan: Plan) -> Instance:
    if instance is None or not set(plan.blocked) <= {demand.id for demand in instance.demands}:
        cause = "--explain-blocking needs the links, and what each blocked request asked for"
        remedy = "Give --network, and a source, a target and a size in each blocked row or in the instance."
        raise InputError(cause, remedy)
    if instance.capacity is None and not instance.bands:
        raise InputError("--explain-blocking needs the slots on each link", "Give them with --capacity.")
    return instance


def _notes_on(left_open: dict[str, str]) -> Iterator[str]:
    for reason in dict.fromkeys(left_open.values()):
        requests = [request for request, why in left_open.items() if why == reason]
        yield f"whether {len(requests):,} blocked had room ({words.listed(requests)}): {reason}"


def _noted(verdict: Verdict, notes: list[str]) -> Verdict:
    return evolve(verdict, not_checked=(*verdict.not_checked, *notes))


class Replay:
    """The network of a valid plan, as it stood at the arrival of each blocked demand in turn.

    Args:
        instance: The network and its demands.
        plan: The plan.
        span: Its span.
        is_late: Once it answers True, every search gives up.

    Attributes:
        blocked: The blocked demands, in order of arrival.
    """

    def __init__(self, instance: Instance, plan: Plan, span: int, is_late: Callable[[], bool]) -> None:
        self._network = Network(instance)
        self._demands = {demand.id: demand for demand in instance.demands}
        self._separations = separations_by_demand(instance)
        self._protection = Protection(self._network)
        self._held = HeldSlots(self._network, self._protection, span)
        self._is_late = is_late
        self._still_to_arrive = in_order_of_arrival(plan.lightpaths, self._demands)[::-1]
        blocked = [self._demands[label] for label in plan.blocked]
        self.blocked = sorted(blocked, key=lambda demand: in_order(demand.lifetime[0]))

        named = sorted({lightpath.band for lightpath in plan.lightpaths if lightpath.band is not None})
        bands: Sequence[str | None] = named if named and not instance.bands else [None]
        self._search = RoomSearch(self._network, bands, is_late)

    def room_for(self, demand: Demand) -> Room:
        """The lightpaths that were free for the demand when it arrived, if any are found.

        Demands must be asked for in the order of `blocked`. The checker's rules confirm what is found.

        Raises:
            GaveUpError: The time or the search's limit ran out.
        """
        if self._is_late():
            raise GaveUpError
        self._go_to_arrival_of(demand)
        room = self._search.room_for(demand, self._held, self._routes_to_keep_off(demand))
        bookings = [book(lightpath, demand, self._network) for lightpath in room.lightpaths]
        clashes = [clash for booking in bookings for clash in self._held.clashes(booking)]
        for violation in (*of_one_demand(bookings, self._network), *clashes):
            raise SolverError(f"the checker refused a lightpath found free: {violation.message}")
        return room

    def _go_to_arrival_of(self, demand: Demand) -> None:
        now = in_order(demand.lifetime[0])
        while self._still_to_arrive:
            if self._is_late():
                raise GaveUpError
            lightpath = self._still_to_arrive[-1]
            own_demand = self._demands[lightpath.demand]
            arrives, departs = lifetime_of(lightpath, own_demand)
            if in_order(arrives) > now:
                break
            self._still_to_arrive.pop()
            is_alive = in_order(departs) > now
            if is_alive or own_demand.id in self._separations:
                booking = book(lightpath, own_demand, self._network)
                if is_alive:
                    self._held.hold(booking)
                if own_demand.id in self._separations:
                    self._held.add_route(booking)
        self._held.advance(demand.lifetime[0])

    def _routes_to_keep_off(self, demand: Demand) -> KeepOff:
        keep_off = []
        for members, by in self._separations.get(demand.id, ()):
            for other in members:
                routes = self._protection.routes.get(other, [])
                keep_off += [(exposure, by) for exposure in in_use(routes, demand.lifetime[0])]
        return keep_off
