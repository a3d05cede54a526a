"""One run of a method: its input, its budget, and the best plan and bound so far."""

import time
from collections.abc import Callable
from fractions import Fraction
from itertools import compress
from threading import Event
from typing import TYPE_CHECKING

from attrs import define, evolve, field, frozen

from slotproof_solvers.view.layouts import Figures, figures_of, layout_of, plan_of, schedule_of
from slotproof_solvers.view.scheduling import Schedule, Workload, makespan, to_plan, without_orphans
from slotproof_solvers.view.ways import Layout, Ways
from slotproof_verify.certificates import Certificate, MostCarried, Prices
from slotproof_verify.model import Instance
from slotproof_verify.plan import Plan
from slotproof_verify.verdict import BoundVerdict, PricesVerdict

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
        replay_prices: The checker of bounds on objectives other than the span.
        replay_on: The checker of bounds on the span of another instance, such as a part of this one.
        objectives: In order of priority.
        thorough: Whether the user named them. Otherwise only the first is worth much time.
        breaks_ties: Whether of two layouts that are equal by the objectives, the more frugal is better.
        fixed: The tasks that must keep the legs that they have in `layout`.
        enough: A makespan that ends the search for a shorter one, even if it is above the bound.
        schedule: The best that places every task within the horizon.
        partial: The one that carries most among those that do not.
        makespan: Of `schedule`, or of a valid plan that is known only by its span.
        layout: The best by the objectives, once the work is on ways. It need not place every task. Where no
            task is divided, `schedule` or `partial` is kept the same.
        figures: What `layout` has of each objective.
        bound: The checker's verdict on the best certificate for the span.
        prices: Its verdict on the best for each other objective.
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
    replay_prices: Callable[[Prices], PricesVerdict] = lambda prices: PricesVerdict(prices, "not replayed")
    replay_on: Callable[[Instance, Certificate], BoundVerdict] = lambda _, it: BoundVerdict(
        it, "not replayed"
    )
    objectives: tuple[str, ...] = ("span",)
    thorough: bool = False
    breaks_ties: bool = True
    fixed: frozenset[int] = frozenset()
    enough: int = 0

    schedule: Schedule | None = None
    partial: Schedule | None = None
    makespan: int | None = None
    layout: Layout | None = None
    figures: Figures = field(factory=dict)
    bound: BoundVerdict | None = None
    prices: dict[str, PricesVerdict] = field(factory=dict)
    most_carried: MostCarried | None = None
    method: str = ""
    guarantee: str | None = None
    notes: list[str] = field(factory=list)
    moves_made: int = 0
    replay_seconds: float = 0.0
    guide: "Guide | None" = None
    spare_seconds: float = 0.0
    _ways: Ways | None = None
    _prices_seconds: dict[str, float] = field(factory=dict)

    @property
    def ways(self) -> Ways:
        """The workload as tasks that are carried in legs. It is built when it is first asked for."""
        if self._ways is None or self._ways.workload is not self.workload:
            self._ways = Ways(self.workload)
        return self._ways

    @property
    def moves_left(self) -> bool:
        """Whether the budget allows further moves."""
        return self.budget.moves is None or self.moves_made < self.budget.moves

    def has_moves(self, budget: Budget) -> bool:
        """Whether a stage's budget has time and moves left. Its moves count from the start of the job."""
        within = budget.moves is None or self.moves_made < budget.moves
        return within and not budget.expired() and not self.budget.expired()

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
        return self.infeasible or (
            self.makespan is not None and self.makespan <= max(self.lower, self.enough)
        )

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

    def offer_layout(self, layout: Layout) -> bool:
        """Keep a layout if it is the best so far, and say whether it is. It must end by the horizon."""
        figures = figures_of(self.ways, layout)
        if self.layout is not None and self._rank(figures) >= self._rank(self.figures):
            return False
        self.layout, self.figures = list(layout), figures
        if not self.workload.is_divided:
            schedule = schedule_of(layout)
            self.schedule, self.partial = (None, schedule) if figures["blocked"] else (schedule, None)
        if not figures["blocked"]:
            self.makespan = int(figures["span"]) + self.workload.guard
        self.on_change(self)
        return True

    def adopt_schedule(self, other: "Job") -> None:
        """Offer as a layout the best schedule of a job that treats these tasks as undivided."""
        if (schedule := other.schedule or other.partial) is not None:
            self.offer_layout(layout_of(self.ways, schedule))

    def _rank(self, figures: Figures) -> list[Fraction]:
        """What is carried comes first, unless the fewest are to be blocked. Unnamed ties come last."""
        first, *later = self.objectives
        names = [first, *later, "traffic"] if first == "blocked" else ["traffic", first, *later]
        if first == "span" and "blocked" not in later:
            names.insert(1, "blocked")
        ties = ("blocked", "cost", "span", "slot-hops", "km", "legs") if self.breaks_ties else ("blocked",)
        return [figures[name] for name in (*names, *ties)]

    @property
    def carries_all(self) -> bool:
        """Whether the best schedule or layout places every task."""
        return self.schedule is not None or (self.layout is not None and all(self.layout))

    def plan(self) -> Plan | None:
        """The best plan, without certificates. Only with `allow_blocked` may it leave demands out."""
        if not self.carries_all and not self.allow_blocked:
            return None
        if self.workload.is_divided:
            return None if self.layout is None else plan_of(self.ways, self.layout)
        schedule = self.schedule or self.partial
        return None if schedule is None else to_plan(self.workload, schedule)

    def least(self, objective: str) -> Fraction:
        """The certified bound on an objective, or on "traffic", which is the traffic that is left out."""
        if objective == "span":
            return Fraction(self.bound.certificate.bound if self.bound else 0)
        if objective == "traffic":
            offered = sum(self.workload.traffic, Fraction())
            return offered - (self.most_carried.at_most if self.most_carried else offered)
        return self.prices[objective].certificate.bound if objective in self.prices else Fraction()

    def meets(self, objective: str) -> bool:
        """Whether the best layout meets the certified bound on an objective."""
        counts = self.carries_all or (self.layout is not None and objective in ("blocked", "traffic"))
        return counts and self.figures[objective] <= self.least(objective)

    def offer_prices(self, certificate: Prices) -> None:
        """Keep it if it proves the most so far of its objective. Its `bound` is raised to what it proves."""
        began, objective = time.monotonic(), certificate.objective
        verdict = self.replay_prices(certificate)
        if not verdict or (objective in self.prices and (verdict.proved or 0) <= self.least(objective)):
            return
        self.prices[objective] = evolve(verdict, certificate=evolve(certificate, bound=verdict.proved or 0))
        # As for the span, the caller will replay it once more.
        seconds = time.monotonic() - began
        deadline = self.budget.deadline + self._prices_seconds.get(objective, 0.0) - seconds
        self.budget = evolve(self.budget, deadline=deadline)
        self._prices_seconds[objective] = seconds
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
