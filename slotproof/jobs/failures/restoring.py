"""New lightpaths for the services that a failure strands, in the slots that are free.

First every failure gets a quick restoration, one service after another. The time that is left then goes to
the failures that still lose something: the solvers look for a better one, and for a proof that there is none.
"""

import time
from collections.abc import Callable, Sequence
from threading import Event

from attrs import evolve

from slotproof.base.errors import SolverError
from slotproof.base.interrupt import stop_on_interrupt
from slotproof.base.results import Result
from slotproof.jobs.blocking.free_slots import MOST_SLOTS, HeldSlots
from slotproof.jobs.blocking.room import Room, RoomSearch
from slotproof.jobs.blocking.routing import GaveUpError
from slotproof.jobs.searching import SearchOptions, find_plan
from slotproof.judge.verdicts import plain_verdict
from slotproof_solvers.job import Budget
from slotproof_verify.bounds.link_weights import traffic
from slotproof_verify.failures import separations_by_demand
from slotproof_verify.model import Demand, Instance
from slotproof_verify.network import Network
from slotproof_verify.plan import Lightpath
from slotproof_verify.rules.booking import book
from slotproof_verify.rules.protection import Protection
from slotproof_verify.survival import FailureOutcome, Impact, PlanUnderFailure

MOST_SECONDS_FOR_ONE = 1.0
"""What the solvers get for one failure, so that a small network does not wait out the whole limit."""


class Restorer:
    """Restores each of many failures of one plan.

    Args:
        subject: The plan.
        capacity: The slots on each link.
        deadline: When to stop, by `time.monotonic`.
        may_certify: False if something that is not modelled might let a restoration carry more.

    Attributes:
        unfinished: The positions of the failures whose quick restoration the time or Ctrl-C cut short.
    """

    def __init__(
        self, subject: PlanUnderFailure, capacity: int, deadline: float, *, may_certify: bool
    ) -> None:
        self._subject = subject
        self._capacity = capacity
        self._deadline = deadline
        self._may_certify = may_certify
        self._stop = Event()
        instance = subject.network.instance
        self._network = Network(evolve(instance, capacity=capacity))
        self._separations = separations_by_demand(instance)
        named = {booking.band for own in subject.bookings.values() for booking in own}
        self._bands = sorted(named, key=str) or [None]
        self._search = RoomSearch(self._network, self._bands, self._is_late)
        self.unfinished: list[int] = []

    def _is_late(self) -> bool:
        return self._stop.is_set() or time.monotonic() > self._deadline

    def restored(
        self, impacts: Sequence[Impact], on_progress: Callable[[int, int], None] | None
    ) -> list[FailureOutcome]:
        """The outcome of each impact, in their order."""
        report = on_progress or (lambda done, total: None)
        found = []
        with stop_on_interrupt(self._stop):
            for number, impact in enumerate(impacts):
                found.append(self._quickly(number, impact))
                report(number + 1, 2 * len(impacts))
            open_ones = [number for number, failure in enumerate(found) if not failure.least]
            open_ones.sort(key=lambda number: found[number].lost_traffic)
            while open_ones and len(self._bands) == 1 and not self._is_late():
                seconds = min((self._deadline - time.monotonic()) / len(open_ones), MOST_SECONDS_FOR_ONE)
                number = open_ones.pop()
                found[number] = self._by_solvers(impacts[number], found[number], time.monotonic() + seconds)
                report(2 * len(impacts) - len(open_ones), 2 * len(impacts))
        return found

    def _quickly(self, number: int, impact: Impact) -> FailureOutcome:
        """The most traffic first. Any that this loses get the first choice in a second try."""
        subject = self._subject
        reachable = [service for service in impact.stranded if not subject.is_cut_off(service, impact.cut)]
        order = sorted(reachable, key=lambda service: -subject.traffic[service])
        best: list[Lightpath] = []
        try:
            if order and self._capacity <= MOST_SLOTS:
                best = self._one_by_one(impact, order)
                carried = {path.demand for path in best}
                if best and len(carried) < len(order):
                    second = self._one_by_one(impact, sorted(order, key=carried.__contains__))
                    best = max(best, second, key=self._worth)
        except GaveUpError:
            self.unfinished.append(number)
        if best and not self._is_valid(impact, best):
            raise SolverError(f"the checker refused the restoration after the failure of {impact.cut.name}")
        return subject.outcome(impact, best)

    def _worth(self, restoration: Sequence[Lightpath]) -> tuple[object, int]:
        restored = {path.demand for path in restoration}
        return self._subject.traffic_of(restored), len(restored)

    def _is_valid(self, impact: Impact, restoration: Sequence[Lightpath]) -> bool:
        damaged = self._subject.damaged(impact.cut, self._capacity)
        plan = self._subject.plan_after(impact, restoration)
        return not plain_verdict(damaged, plan, allow_blocked=True).violations

    def _one_by_one(self, impact: Impact, order: Sequence[str]) -> list[Lightpath]:
        if self._is_late():
            raise GaveUpError
        subject = self._subject
        protection = Protection(self._network)
        held = HeldSlots(self._network, protection, self._capacity)
        for label in subject.carried_after(impact):
            for booking in subject.bookings[label]:
                held.hold(booking)
                if label in self._separations:
                    protection.add(booking)
        restoration = []
        for service in order:
            for lightpath in self._room_for(subject.demands[service], impact, held).lightpaths:
                restoration.append(lightpath)
                booking = book(lightpath, subject.demands[service], self._network)
                held.hold(booking)
                protection.add(booking)
        return restoration

    def _room_for(self, demand: Demand, impact: Impact, held: HeldSlots) -> Room:
        keep_off = [
            (route.exposure, by)
            for members, by in self._separations.get(demand.id, ())
            for other in members
            for route in held.protection.routes.get(other, ())
        ]
        return self._search.room_for(demand, held, keep_off, closed=impact.cut.arcs)

    def _by_solvers(self, impact: Impact, known: FailureOutcome, deadline: float) -> FailureOutcome:
        """The better of the `known` outcome and the solvers', with whether its loss is the least."""
        free = self._subject.what_is_free(impact, self._capacity)
        result = self._solved(free, deadline, share=0.7)
        restoration: Sequence[Lightpath] = known.restoration
        if result.plan is not None:
            other = [evolve(path, band=path.band or self._bands[0]) for path in result.plan.lightpaths]
            if self._worth(other) > self._worth(restoration) and self._is_valid(impact, other):
                restoration = other
        outcome = self._subject.outcome(impact, restoration)
        # Where backups contend for slots, another choice among them might have lost less.
        if outcome.least or impact.outrun or not self._may_certify:
            return outcome
        least = self._meets_bound(outcome, free, result) or self._none_fits_alone(
            outcome.lost, free, deadline
        )
        return evolve(outcome, least=least)

    def _solved(self, instance: Instance, deadline: float, share: float) -> Result:
        now = time.monotonic()
        budget = Budget(now + share * max(deadline - now, 0), None, self._stop)
        return find_plan(instance, None, SearchOptions(budget=budget, workers=1, allow_blocked=True))

    def _meets_bound(self, outcome: FailureOutcome, free: Instance, result: Result) -> bool:
        """The checker's bound is in the unit of the stranded demands, which may not be that of them all."""
        same_unit = traffic(free) == [self._subject.traffic[demand.id] for demand in free.demands]
        most = result.verdict.carried_at_most if result.verdict else None
        return same_unit and most is not None and outcome.restored_traffic >= most

    def _none_fits_alone(self, lost: Sequence[str], free: Instance, deadline: float) -> bool:
        for service in lost:
            if time.monotonic() > deadline:
                return False
            alone = evolve(free, demands=[self._subject.demands[service]])
            if self._solved(alone, deadline, share=1).infeasibility is None:
                return False
        return True
