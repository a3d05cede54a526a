"""Replanning with transceivers or regenerators, or for another objective than the span.

Each round releases a few demands, as far as the limit on changes allows, and has the usual solvers carry them
anew around all the others. The free plan, which knows no limit, says which are most worth releasing.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import ceil
from random import Random
from typing import NamedTuple

from attrs import evolve

from slotproof.base.errors import InputError
from slotproof.base.results import Result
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
        best = min(self._candidates, key=lambda candidate: candidate.score, default=None)
        hint = Plan(_listed(best.lightpaths if best else {}), unmodelled=self._doubts)
        return Free.of(find_plan(self._scoped, hint, stage))

    def _improve(self, free: Lightpaths) -> None:
        rolls = Random(self._options.seed)
        least = self._judged_candidate(free).score[:-1]
        failures = 0
        for _ in range(REFIT.most_rounds):
            best = min(self._candidates, key=lambda candidate: candidate.score)
            if self._budget.expired() or best.score[:-1] <= least or failures >= REFIT.patience:
                return
            released = self._worth_releasing(best, free, rolls, spread=failures / REFIT.patience)
            kept = {demand: own for demand, own in best.lightpaths.items() if demand not in released}
            found = (
                self._keep(self._around(self._valid_together(kept), REFIT.round_share)) if released else None
            )
            failures = 0 if found and found.score < best.score else failures + 1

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
        first = next((name for name in self._objectives if name != "blocked"), "span")
        for demand, wanted in free.items():
            bookings = state.booked(wanted)
            in_the_way = {other for clash in state.clashes(bookings) for other in clash.demands}
            if demand not in best.lightpaths:
                gain = REFIT.worth_of_carrying * float(self._traffic[demand] / max(self._traffic.values()))
            elif first == "span":
                gain = float(self._value(first, state.held[demand]) / span) ** REFIT.sharpness_at_the_top
            else:
                now = self._value(first, state.held[demand])
                gain = float((now - self._value(first, bookings)) / (now or 1))
            if gain > 0:
                for other in {demand, *in_the_way} & best.lightpaths.keys():
                    share = 1 if other == demand else 1 / (1 + len(in_the_way))
                    gains[other] = gains.get(other, 0) + gain * share

        def cost_of(demand: str) -> int:
            return len(self._in_service.get(demand, ())) - best.changes.get(demand, 0)

        ranks = {
            demand: gains[demand] * (1 - spread * rolls.random()) / max(1, cost_of(demand))
            for demand in sorted(gains)
        }
        allowed = len(self._start.lightpaths) if self._limit is None else self._limit
        changes_left = allowed - sum(best.changes.values())
        released: set[str] = set()
        for demand in sorted(ranks, key=ranks.__getitem__, reverse=True):
            if cost_of(demand) <= changes_left and len(released) < REFIT.most_released:
                changes_left -= cost_of(demand)
                released.add(demand)
        return released

    # Candidates.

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
            state.hold(demand, ())
            state.set_routes(demand, before)
            objections = [*state.clashes(before), *state.not_disjoint_from(demand)]
            if objections or state.clashes_of_backups(demand):
                state.hold(demand, now)
            else:
                state.hold(demand, before)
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
