"""The course of a search: the smallest instances, a try at a proof, then larger ones and guided search."""

import time
from collections.abc import Callable, Iterator
from itertools import count
from math import factorial, inf

from attrs import define, evolve, field, frozen

from slotproof.base.errors import SolverError
from slotproof.jobs.conjecture import guided
from slotproof.jobs.conjecture.evidence import established
from slotproof.jobs.conjecture.ledger import Ledger
from slotproof.jobs.conjecture.listing import STEPS, Listing
from slotproof.jobs.conjecture.subjects import Subject, in_every_order
from slotproof.jobs.small.catalogue import Catalogue, Demands
from slotproof.jobs.small.shrinking import shrunk
from slotproof.jobs.small.sizes import Size
from slotproof_solvers.job import Budget
from slotproof_solvers.small.engine import PLAIN, Engine, fastest
from slotproof_solvers.small.space import Rows


@frozen
class SearchParams:
    """How the work is shared out. The amounts are in instances, or in runs of the algorithm.

    Attributes:
        plain_amount: So many are tried in plain Python before the compiled code is waited for.
        first_amount: So many are listed before a proof is tried.
        spare_amount: So many more are listed once the answer is known, to make it fuller.
        algorithm_cost: How many instances a run of the algorithm counts for in those amounts.
        guided_share: The guided search's instances for each listed one, while not all can be listed.
        proof_share: The share of the time that the proof may take.
        late_proof_share: The same, where all instances within the limits are already settled.
        proof_seconds: Its time, if there is no time limit.
        certifying_seconds: For the evidence of one instance, even past the time limit.
        timing_seconds: A size that takes less says too little of the pace.
    """

    plain_amount: int = 1_000
    first_amount: int = 300_000
    spare_amount: int = 5_000_000
    algorithm_cost: int = 5_000
    guided_share: float = 0.03
    proof_share: float = 0.25
    late_proof_share: float = 0.08
    proof_seconds: float = 10.0
    certifying_seconds: float = 20.0
    timing_seconds: float = 0.3


SEARCH = SearchParams()


@define
class Search:
    """One run of `conjecture`. All that it finds out goes into the ledger."""

    subject: Subject
    ledger: Ledger
    budget: Budget
    examples: float
    workers: int
    on_tick: Callable[[], None]
    _engine: Engine = field(default=PLAIN, init=False)
    _rate: float = field(default=inf, init=False)
    """Instances a second, in the last size that was large enough to tell."""

    def run(self) -> None:
        ledger = self.ledger
        self._list_while(
            lambda size: self._is_within(size, SEARCH.first_amount) and self._amount(size) <= self._room
        )
        if ledger.found is None:
            self._prove()
        if ledger.proved:
            if ledger.frontier.left <= SEARCH.spare_amount:
                self._list_while(lambda _: True)
            return
        self._list_and_climb()
        self._look_for_smaller()

    def _list_and_climb(self) -> None:
        ledger, climbing = self.ledger, self._climbing()
        share = SEARCH.guided_share if self.subject.runner is None else 1.0
        while ledger.found is None and self._room > 0 and (size := ledger.frontier.next()) is not None:
            is_out_of_reach = not self._can_finish(self._amount(size))
            is_due = ledger.guided < share * ledger.listed and not self._can_finish(self._amount_left(size))
            if is_out_of_reach or is_due:
                next(climbing)
            else:
                self._list(size)

    def _look_for_smaller(self) -> None:
        """Rule out all that is smaller and no wider, and as much that is wider as takes little time."""
        ledger = self.ledger
        spare = ledger.listed * self._cost + SEARCH.spare_amount

        def is_wanted(size: Size) -> bool:
            if ledger.found is None or not ledger.is_smaller(size):
                return False
            is_no_wider = size.widest <= ledger.found.size.widest
            return self._can_finish(self._amount(size)) and (is_no_wider or self._is_within(size, spare))

        while self._room > 0 and (size := ledger.frontier.next(is_wanted)) is not None:
            self._list(size)

    # What there is room for.

    @property
    def _room(self) -> float:
        """The instances that may still be tried."""
        return 0 if self.budget.expired() else self.examples - self.ledger.listed - self.ledger.guided

    @property
    def _cost(self) -> int:
        return 1 if self.subject.runner is None else SEARCH.algorithm_cost

    def _amount(self, size: Size) -> int:
        """An algorithm gets the demands in every order."""
        if self.subject.runner is None:
            return size.estimate
        kinds = len(size.catalogue.kinds)
        sequences: int = (kinds * size.widest) ** size.demands - (kinds * (size.widest - 1)) ** size.demands
        return min(sequences, size.estimate * factorial(size.demands))

    def _amount_left(self, size: Size) -> int:
        return self.ledger.frontier.left * (self._amount(size) // size.estimate)

    def _is_within(self, size: Size, amount: int) -> bool:
        return (self.ledger.listed + self._amount(size)) * self._cost <= amount

    def _can_finish(self, amount: int) -> bool:
        """The rate differs from size to size, so a size that is doubtful or small is tried."""
        in_time = max(SEARCH.plain_amount, 2 * self._rate * self.budget.seconds_left) if self._room else 0
        return amount <= min(self._room, in_time)

    def _engine_for(self, amount: float) -> Engine:
        if self._engine is PLAIN and (self.ledger.listed + amount) > SEARCH.plain_amount:
            self._engine = fastest(self.budget)
        return self._engine

    # Listing.

    def _list_while(self, is_cheap: Callable[[Size], bool]) -> None:
        while self.ledger.found is None and self._room > 0:
            size = self.ledger.frontier.next()
            if size is None or not is_cheap(size):
                return
            self._list(size)

    def _list(self, size: Size) -> None:
        engine = self._engine_for(size.estimate)
        began, before = time.monotonic(), self.ledger.listed
        if self.subject.runner is None:
            self._list_alone(size, engine)
        else:
            self._list_for_algorithm(size, engine)
        if (seconds := time.monotonic() - began) > SEARCH.timing_seconds and self.ledger.listed > before:
            is_passing = engine is PLAIN and self.subject.runner is None
            self._rate = inf if is_passing else (self.ledger.listed - before) / seconds
        self.on_tick()

    def _list_alone(self, size: Size, engine: Engine) -> None:
        ledger, before = self.ledger, self.ledger.listed
        listing = Listing(size, self.subject.claim, engine, self.budget, self._room)

        def tick() -> None:
            ledger.listed = before + listing.tried
            self.on_tick()

        listing.run(self.workers, tick)
        tick()
        unsettled = listing.unsettled
        if listing.breaking is not None:
            if self._breaks(size.catalogue, listing.breaking, is_expected=True):
                return
            unsettled += 1
        for demands in listing.hard:
            breaks = None if self.budget.expired() else self._breaks(size.catalogue, demands)
            if breaks:
                return
            unsettled -= breaks is not None
        ledger.note(size, unsettled, is_whole=not listing.cut_short)

    def _list_for_algorithm(self, size: Size, engine: Engine) -> None:
        unsettled = 0
        for rows in engine.listed(size.walk()):
            for row in range(len(rows.kinds)):
                for demands in in_every_order(rows.demands(row)):
                    if self._room <= 0:
                        self.ledger.note(size, unsettled, is_whole=False)
                        return
                    self.ledger.listed += 1
                    breaks = self._seems_to_break(size.catalogue, demands)
                    if breaks is not False:
                        breaks = self._breaks(size.catalogue, demands, is_expected=bool(breaks))
                    if breaks:
                        return
                    unsettled += breaks is None
                    self.on_tick()
        self.ledger.note(size, unsettled, is_whole=True)

    # Beyond the listing.

    def _prove(self) -> None:
        from slotproof_reductions.ratios.all_widths import attempt

        claim, ledger = self.subject.claim, self.ledger
        if self.subject.runner is not None:
            return
        is_exhausted = ledger.frontier.next() is None
        seconds = self.budget.seconds_left * (SEARCH.late_proof_share if is_exhausted else SEARCH.proof_share)
        budget = None
        for catalogue in sorted(ledger.catalogues, key=lambda catalogue: len(catalogue.kinds)):
            if not catalogue.space.is_fixed:
                ledger.obstacles[catalogue] = "a proof needs one route for each demand"
                continue
            engine = self._engine_for(inf if len(catalogue.kinds) > 6 else 0)
            if budget is None:
                end = time.monotonic() + (SEARCH.proof_seconds if seconds == inf else seconds)
                budget = evolve(self.budget, deadline=min(end, self.budget.deadline))
            outcome = attempt(catalogue.space, claim.without_span, engine, budget)
            if outcome.query is not None:
                ledger.queries[catalogue] = f"{outcome.query.text}(check-sat)\n"
                continue
            ledger.obstacles[catalogue] = "it was stopped" if budget.stop.is_set() else outcome.obstacle
            if outcome.suspect and self._seems_to_break(catalogue, outcome.suspect):
                self._pursue(catalogue, outcome.suspect)
            if ledger.found is not None:
                return

    def _climbing(self) -> Iterator[None]:
        """One generation of the guided search at a time, on each catalogue in turn."""
        for turn in count():
            catalogue = self.ledger.catalogues[turn % len(self.ledger.catalogues)]
            engine = self._engine_for(inf if self.subject.runner is None else 0)
            is_quick = self.subject.runner is None and engine is not PLAIN
            climbers = int(
                min(guided.GUIDED.climbers if is_quick else guided.GUIDED.slow_climbers, self._room)
            )
            seed = f"{self.ledger.seed}-{turn}"
            for demands in guided.climb(catalogue, self.subject, engine, max(1, climbers), seed):
                self.ledger.guided += climbers
                if demands is not None:
                    self._pursue(catalogue, demands)
                self.on_tick()
                yield
                if self._room < climbers:
                    break

    def _pursue(self, catalogue: Catalogue, demands: Demands) -> None:
        """Shrink an instance that seems to break the claim, and have it certified."""
        budget = self.budget.at_least(SEARCH.certifying_seconds)

        def still_breaks(smaller: Demands) -> bool:
            return not budget.expired() and bool(self._seems_to_break(catalogue, smaller))

        if self._breaks(catalogue, shrunk(demands, still_breaks), is_expected=True) is None:
            self.ledger.notes.add("an instance seems to break the claim, but was not certified in time")

    # One instance.

    def _seems_to_break(self, catalogue: Catalogue, demands: Demands) -> bool | None:
        readings = self.subject.read(catalogue, Rows.of(*zip(*demands, strict=True)), self._engine, STEPS)
        return bool(readings.breaks[0]) if readings.settled[0] else None

    def _breaks(self, catalogue: Catalogue, demands: Demands, *, is_expected: bool = False) -> bool | None:
        """Whether the instance breaks the claim, by certified values. If it does, the ledger gets it."""
        claim, answer = self.subject.claim, self.subject.trial(catalogue, demands).plan
        if self.subject.runner is not None and answer is None:
            return None
        seconds = SEARCH.certifying_seconds
        if not is_expected:
            seconds = min(seconds, self.budget.seconds_left)
        budget = evolve(self.budget, deadline=time.monotonic() + seconds)
        if (example := established(catalogue, demands, claim.names, answer, budget)) is None:
            return None
        if not claim.holds(example.values):
            self.ledger.refute(catalogue, demands, example)
            return True
        if is_expected:
            raise SolverError("the checker refused a counterexample that the search found")
        return False
