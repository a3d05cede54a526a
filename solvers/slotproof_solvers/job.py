"""One run of a method: its input, its budget, and the best plan and bound so far."""

import time
from collections.abc import Callable
from fractions import Fraction
from itertools import compress
from threading import Event
from typing import TYPE_CHECKING

from attrs import define, evolve, field, frozen

from slotproof_solvers.view.scheduling import Schedule, Workload, makespan, without_orphans
from slotproof_verify.certificates import Certificate, MostCarried
from slotproof_verify.verdict import BoundVerdict

if TYPE_CHECKING:
    from slotproof_solvers.view.guide import Guide


class NotCoveredError(Exception):
    """The method does not apply to this instance. `cause` says why, and `remedy` what to use."""

    def __init__(self, cause: str, remedy: str) -> None:
        super().__init__(cause, remedy)
        self.cause = cause
        self.remedy = remedy


@frozen
class Budget:
    """What ends the work.

    Attributes:
        deadline: On the clock of `time.monotonic`.
        moves: The most moves that the searches may make, or None for no such limit.
        stop: Setting it ends the work early, as Ctrl-C does.
    """

    deadline: float = float("inf")
    moves: int | None = None
    stop: Event = field(factory=Event)

    @property
    def seconds_left(self) -> float:
        """The time until the deadline, or 0 once the work is stopped."""
        return 0.0 if self.stop.is_set() else max(0.0, self.deadline - time.monotonic())

    def expired(self) -> bool:
        """Whether the work is stopped or past its deadline."""
        return self.stop.is_set() or time.monotonic() >= self.deadline

    def share(self, fraction: float) -> "Budget":
        """Make a budget for one stage, with this fraction of the time that is left."""
        return evolve(self, deadline=time.monotonic() + fraction * self.seconds_left)

    def at_least(self, seconds: float) -> "Budget":
        """Lengthen this budget if it has less than so many seconds left."""
        return evolve(self, deadline=max(self.deadline, time.monotonic() + seconds))


@define(eq=False)
class Job:
    """One run of a method. It reports through `offer` and `offer_bound`, so its best outlasts any stop.

    Attributes:
        workload: What is to be scheduled.
        replay: The checker, handed in by the caller. A method learns from it what a certificate proves.
        budget: What ends the work. It keeps back the time that the best certificate takes to replay.
        seed: Of all random choices.
        workers: The threads that search.
        allow_blocked: Whether a schedule that leaves tasks out is of use.
        on_change: Called with each better makespan or bound.
        replay_carried: The checker of bounds on the traffic carried. It gives None for a useless one.
        schedule: The best that places every task within the horizon.
        partial: The one that carries most among those that do not.
        makespan: Of `schedule`, or of a valid plan that is known only by its span.
        bound: The checker's verdict on the best certificate.
        most_carried: The best bound on the traffic carried.
        method: Its name.
        guarantee: What the method proves of its result, in words. Never set it for a heuristic.
        notes: Sentences for the user.
        moves_made: By all searches together.
        replay_seconds: What the best certificate took to replay.
        guide: The routes and prices that the searches start from.
        spare_seconds: By this much the first plan may pass the deadline, since the caller keeps a margin.
    """

    workload: Workload
    replay: Callable[[Certificate], BoundVerdict]
    budget: Budget = field(factory=Budget)
    seed: int = 0
    workers: int = 1
    allow_blocked: bool = False
    on_change: Callable[["Job"], None] = lambda job: None
    replay_carried: Callable[[MostCarried], Fraction | None] = lambda certificate: None

    schedule: Schedule | None = None
    partial: Schedule | None = None
    makespan: int | None = None
    bound: BoundVerdict | None = None
    most_carried: MostCarried | None = None
    method: str = ""
    guarantee: str | None = None
    notes: list[str] = field(factory=list)
    moves_made: int = 0
    replay_seconds: float = 0.0
    guide: "Guide | None" = None
    spare_seconds: float = 0.0

    @property
    def moves_left(self) -> bool:
        """Whether the budget allows further moves."""
        return self.budget.moves is None or self.moves_made < self.budget.moves

    @property
    def lower(self) -> int:
        """The certified bound, as a makespan."""
        return self.bound.certificate.bound + self.workload.guard if self.bound else 0

    @property
    def infeasible(self) -> bool:
        """Whether a certificate shows that no schedule exists."""
        return self.bound is not None and self.bound.infeasible

    @property
    def settled(self) -> bool:
        """Whether nothing is left to find: the best schedule meets the bound, or none exists."""
        return self.infeasible or (self.makespan is not None and self.makespan <= self.lower)

    def finished(self) -> bool:
        """Whether the job is settled or out of time."""
        return self.settled or self.budget.expired()

    def may_search(self, budget: Budget) -> bool:
        """Whether a search could still help, within a stage's budget."""
        return self.workload.routable and self.moves_left and not self.settled and not budget.expired()

    def offer(self, schedule: Schedule) -> None:
        """Keep a schedule if it is the best so far. Tasks that end past the horizon count as left out."""
        horizon = self.workload.horizon
        length = makespan(schedule)
        if horizon is not None and length > horizon:
            schedule = [placed if placed and placed.end <= horizon else None for placed in schedule]
        if not all(schedule):
            schedule = without_orphans(self.workload, schedule)
            if self.partial is None or self.carried(schedule) > self.carried(self.partial):
                self.partial = list(schedule)
        elif self.makespan is None or length < self.makespan:
            self.schedule = list(schedule)
            self.makespan = length
            self.on_change(self)

    def offer_bound(self, certificate: Certificate) -> None:
        """Keep a certificate if it proves the most so far. Its `bound` is raised to what it proves."""
        began = time.monotonic()
        verdict = self.replay(certificate)
        if not verdict or self.infeasible:
            return
        # Where no plan exists at all every bound holds, so claim one that shows it.
        proved = verdict.proved
        if proved is None:
            proved = max(certificate.bound, (self.workload.network.instance.capacity or 0) + 1)
        if self.bound is None or verdict.infeasible or proved > self.bound.certificate.bound:
            self.bound = evolve(verdict, certificate=evolve(certificate, bound=proved))
            self._reserve_for_replay(time.monotonic() - began)
            self.on_change(self)

    def adopt_bound(self, other: "Job") -> None:
        """Take over the bound of a job that was split off from this one, if that has changed."""
        if other.bound is not self.bound:
            self.bound = other.bound
            self._reserve_for_replay(other.replay_seconds)
            self.on_change(self)

    def _reserve_for_replay(self, seconds: float) -> None:
        """The caller will replay the certificate once more, within the same time limit."""
        self.budget = evolve(self.budget, deadline=self.budget.deadline + self.replay_seconds - seconds)
        self.replay_seconds = seconds

    def offer_most_carried(self, certificate: MostCarried) -> None:
        """Keep it if it proves the least so far. Its `at_most` is lowered to what it proves."""
        proved = self.replay_carried(certificate)
        if proved is not None and (self.most_carried is None or proved < self.most_carried.at_most):
            self.most_carried = evolve(certificate, at_most=proved)

    def carried(self, schedule: Schedule) -> tuple[Fraction, int]:
        """The traffic that a schedule carries, then its number of tasks."""
        kept = list(compress(self.workload.traffic, schedule))
        return sum(kept, Fraction()), len(kept)

    @property
    def carries_most(self) -> bool:
        """Whether the best partial schedule meets the certified most."""
        if self.partial is None or self.most_carried is None:
            return False
        return self.carried(self.partial)[0] >= self.most_carried.at_most
