"""Replanning with transceivers or regenerators, or for another objective than the span.

The free plan, which knows no limit, says which demands have most to gain. Within the limit, they first
get its routes and modes where those fit. Each round then releases a few, and has the usual solvers carry them
anew around all the others.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import ceil
from random import Random
from typing import NamedTuple

from attrs import evolve

from slotproof.base.errors import InputError
from slotproof.base.results import Result
from slotproof.jobs.blocking.free_slots import MOST_SLOTS
from slotproof.jobs.live.adopting import Adopter
from slotproof.jobs.live.changing import SEARCHING, Changing, Free
from slotproof.jobs.live.growing import with_carriers_added
from slotproof.jobs.live.params import REFIT
from slotproof.jobs.searching import SearchOptions, find_plan, plan_around
from slotproof.judge.case import modelled
from slotproof.judge.verdicts import plain_verdict
from slotproof_verify.bounds.link_weights import traffic
from slotproof_verify.live import limits
from slotproof_verify.live.old_plan import Lightpaths, by_demand
from slotproof_verify.live.state import NetworkState, not_among
from slotproof_verify.objectives import default_order
from slotproof_verify.plan import Lightpath, Plan
from slotproof_verify.rules.booking import Booking
from slotproof_verify.rules.figures import Tally

_Score = tuple[Fraction | int, ...]


class _Candidate(NamedTuple):
    """A plan that is valid if blocking is allowed.

    Attributes:
        score: Lower is better: the traffic lost, each objective, and the changes.
        lightpaths: Those of each demand that it carries.
        changes: For each demand that has given up any lightpaths in service, their number.
    """

    score: _Score
    lightpaths: Lightpaths
    changes: dict[str, int]


class Refitting(Changing):
    """One run of `solve --from`, with the arguments of `Changing`."""

    def run(self) -> Result:
        """Search, and return what the checker accepts."""
        if not self._one_spectrum:
            cause = "the old plan uses several bands that the instance does not place"
            raise InputError(cause, "List the instance's `bands`.")
        self._model = modelled(self._scoped)
        self._objectives = self._options.minimise or default_order(self._model)[:1]
        self._traffic = dict(zip(self._old.state.demands, traffic(self._model), strict=True))
        self._most_traffic = max(self._traffic.values())
        self._first_objective = next((name for name in self._objectives if name != "blocked"), "span")
        self._candidates: list[_Candidate] = []
        # The checker takes an outgrown demand for broken, but its carriers are up, and so are spared too.
        self._in_service = dict(self._old.valid)

        lightpaths = max(len(self._start.lightpaths), len(self._model.demands))
        self._keep_time_back(REFIT.check_seconds_per_lightpath * lightpaths)

        self._keep(self._first_plan())
        free = self._solve_freely()
        if self._limit is not None:
            self._changes = limits.with_scope(self._changes, self._options.keep_routes)
            if not any(field.widens for field in self._doubts):
                self._changes = limits.with_staying_bound(self._changes, self._old)
        if free.plan is not None:
            self._keep(by_demand(free.plan.lightpaths))
            if self._options.method in SEARCHING and not self._is_unlimited:
                self._improve(by_demand(free.plan.lightpaths))
        plans = list(self._plans_from_best())
        return self._result(free, plans, has_any=bool(plans))

    # Stages.

    def _first_plan(self) -> Lightpaths:
        """The valid lightpaths in place, and all else around them."""
        kept = self._valid_together(self._old.valid)
        stage = self._round(REFIT.first_share)
        grown = with_carriers_added(self._model, self._old, kept, stage)
        self._in_service |= {demand: self._old.lightpaths[demand] for demand in grown if demand not in kept}
        return self._around(grown, REFIT.first_share)

    def _solve_freely(self) -> Free:
        options = self._options
        if options.budget.stop.is_set():
            return Free(options.method)
        share = REFIT.free_share_without_limit if self._is_unlimited else REFIT.free_share
        stage = self._stage(share, options.on_progress if self._is_unlimited else None)
        hint = Plan(_listed(self._best.lightpaths), unmodelled=self._doubts)
        return Free.of(find_plan(self._scoped, hint, stage))

    def _improve(self, free: Lightpaths) -> None:
        rolls = Random(self._options.seed)
        in_all = self._value(self._first_objective, self._old.state.booked(_listed(free)))
        self._mean_value = float(in_all) / max(1, len(free)) or 1.0
        least = self._judged_candidate(free).score[:-1]
        self._keep(self._with_ways_of(free))
        failures = 0
        for _ in range(REFIT.most_rounds):
            best = self._best
            if self._budget.expired() or best.score[:-1] <= least or failures >= REFIT.patience:
                return
            released = self._worth_releasing(best, free, rolls, spread=failures / REFIT.patience)
            kept = {demand: own for demand, own in best.lightpaths.items() if demand not in released}
            found = (
                self._keep(self._around(self._valid_together(kept), REFIT.round_share)) if released else None
            )
            failures = 0 if found and found.score < best.score else failures + 1

    def _with_ways_of(self, free: Lightpaths) -> Lightpaths:
        """Give demands their ways in the free plan where those fit, the most gain for each change first."""
        best = self._best
        state = self._holding(best.lightpaths)
        span = max((self._value("span", own) for own in state.held.values()), default=0)
        is_for_span = self._first_objective == "span" and free.keys() <= best.lightpaths.keys()
        adopter = Adopter(state, int(max(span, 1) if is_for_span else self._model.capacity or MOST_SLOTS))
        gains = {demand: self._gain(demand, state.booked(own), state, span) for demand, own in free.items()}
        ranks = {
            demand: gain / max(1, self._price_of(demand, best)) for demand, gain in gains.items() if gain > 0
        }
        changes_left = self._changes_left(best)
        for demand in sorted(ranks, key=ranks.__getitem__, reverse=True):
            if self._budget.expired():
                break
            price = self._price_of(demand, best)
            may_interrupt = self._options.max_outages is None or not price
            if price <= changes_left and adopter.adopt(demand, free[demand], may_interrupt=may_interrupt):
                changes_left -= price
        return {demand: tuple(each.lightpath for each in own) for demand, own in state.held.items()}

    def _around(self, kept: Lightpaths, share: float) -> Lightpaths:
        return by_demand(plan_around(self._model, Plan(_listed(kept)), self._round(share)).lightpaths)

    def _round(self, share: float) -> SearchOptions:
        stage = self._stage(share)
        moves = None if stage.budget.moves is None else ceil(share * stage.budget.moves)
        return evolve(stage, budget=evolve(stage.budget, moves=moves), minimise=self._objectives)

    def _valid_together(self, lightpaths: Lightpaths) -> Lightpaths:
        """Without the backups whose right to share rests on a working demand that is not among them."""
        demands = self._old.state.demands
        if all(demands[label].protects in lightpaths for label in lightpaths if demands[label].shared):
            return lightpaths
        violations = plain_verdict(self._model, self._plan_of(lightpaths), allow_blocked=True).violations
        orphans = {
            label
            for violation in violations
            for label in violation.demands
            if demands[label].protects not in lightpaths
        }
        return {label: own for label, own in lightpaths.items() if label not in orphans}

    # Choosing what to release.

    def _worth_releasing(self, best: _Candidate, free: Lightpaths, rolls: Random, spread: float) -> set[str]:
        """Those that gain most for each change, with more chance in the choice as `spread` rises to 1."""
        state = self._holding(best.lightpaths)
        gains: dict[str, float] = {}
        span = max((self._value("span", own) for own in state.held.values()), default=0)
        for demand, wanted in free.items():
            bookings = state.booked(wanted)
            in_the_way = {other for clash in state.clashes(bookings) for other in clash.demands}
            gain = self._gain(demand, bookings, state, span)
            if gain > 0:
                for other in {demand, *in_the_way} & best.lightpaths.keys():
                    share = 1 if other == demand else 1 / (1 + len(in_the_way))
                    gains[other] = gains.get(other, 0) + gain * share

        ranks = {
            demand: gains[demand] * (1 - spread * rolls.random()) / max(1, self._price_of(demand, best))
            for demand in sorted(gains)
        }
        changes_left = self._changes_left(best)
        released: set[str] = set()
        for demand in sorted(ranks, key=ranks.__getitem__, reverse=True):
            if self._price_of(demand, best) <= changes_left and len(released) < REFIT.most_released:
                changes_left -= self._price_of(demand, best)
                released.add(demand)
        return released

    def _gain(
        self, demand: str, wanted: Sequence[Booking], state: NetworkState, span: Fraction | int
    ) -> float:
        """How much better it would be if the demand had these lightpaths, in place of those in `state`."""
        objective = self._first_objective
        if demand not in state.held:
            return REFIT.worth_of_carrying * float(self._traffic[demand] / self._most_traffic)
        now = self._value(objective, state.held[demand])
        if objective == "span":
            return float(now / span) ** REFIT.sharpness_at_the_top
        return float(now - self._value(objective, wanted)) / self._mean_value

    def _price_of(self, demand: str, plan: _Candidate) -> int:
        """The further changes that it may take to release a demand."""
        return len(self._in_service.get(demand, ())) - plan.changes.get(demand, 0)

    def _changes_left(self, plan: _Candidate) -> int:
        allowed = len(self._start.lightpaths) if self._limit is None else self._limit
        return allowed - sum(plan.changes.values())

    # Candidates.

    @property
    def _best(self) -> _Candidate:
        return min(self._candidates, key=lambda candidate: candidate.score)

    def _keep(self, lightpaths: Lightpaths) -> _Candidate | None:
        """Keep a plan if it is within the limit, once its needless changes are undone."""
        candidate = self._judged_candidate(self._with_fewer_changes(lightpaths))
        if self._candidates and not self._is_within_limit(candidate):
            return None
        self._candidates.append(candidate)
        return candidate

    def _is_within_limit(self, candidate: _Candidate) -> bool:
        return self._limit is None or sum(candidate.changes.values()) <= self._limit

    def _with_fewer_changes(self, lightpaths: Lightpaths) -> Lightpaths:
        """Put each demand back on its valid lightpaths, where those are free and no objective suffers."""
        state = self._holding(lightpaths)
        span = max((self._value("span", own) for own in state.held.values()), default=0)
        sums = [name for name in self._objectives if name not in ("span", "blocked")]
        restored = dict(lightpaths)
        for demand, own in self._old.valid.items():
            before, now = self._old.bookings[demand], state.held.get(demand, ())
            if not now or restored[demand] == own:
                continue
            raises_span = "span" in self._objectives and self._value("span", before) > span
            if raises_span or [self._value(n, before) for n in sums] > [self._value(n, now) for n in sums]:
                continue
            if state.change_if_valid(demand, before):
                restored[demand] = own
        return restored

    def _judged_candidate(self, lightpaths: Lightpaths) -> _Candidate:
        state = self._old.state
        booked = {demand: state.booked(own) for demand, own in lightpaths.items()}
        changes = {
            demand: len(not_among(self._old.bookings[demand], booked.get(demand, ()), state.network))
            for demand, own in self._in_service.items()
            if lightpaths.get(demand) != own
        }
        bookings = [booking for own in booked.values() for booking in own]
        blocked = self._traffic.keys() - lightpaths.keys()
        values = [
            len(blocked) if name == "blocked" else self._value(name, bookings) for name in self._objectives
        ]
        lost = 0 if self._objectives[0] == "blocked" else sum(self._traffic[demand] for demand in blocked)
        return _Candidate((lost, *values, sum(changes.values())), lightpaths, changes)

    def _value(self, objective: str, bookings: Sequence[Booking]) -> Fraction | int:
        """What some lightpaths have of an objective other than `blocked`."""
        if objective == "span":
            return max((booking.extent[1] for booking in bookings if booking.extent), default=0)
        tally = Tally(self._old.state.network)
        for booking in bookings:
            tally.add(booking)
        figures = tally.figures()
        return {"cost": figures.cost, "km": figures.km, "slot-hops": figures.slot_hops}[objective] or 0

    def _holding(self, lightpaths: Lightpaths) -> NetworkState:
        state = NetworkState(self._model)
        for demand, own in lightpaths.items():
            state.hold(demand, state.booked(own))
        return state

    def _plan_of(self, lightpaths: Lightpaths) -> Plan:
        """In the order of the demands."""
        in_order = {demand: lightpaths[demand] for demand in self._traffic if demand in lightpaths}
        return Plan(_listed(in_order), [demand for demand in self._traffic if demand not in lightpaths])

    def _plans_from_best(self) -> Iterator[Plan]:
        for candidate in sorted(self._candidates, key=lambda candidate: candidate.score):
            plan = self._plan_of(candidate.lightpaths)
            if self._is_within_limit(candidate) and (self._options.allow_blocked or not plan.blocked):
                yield plan


def _listed(lightpaths: Lightpaths) -> list[Lightpath]:
    return [lightpath for own in lightpaths.values() for lightpath in own]
