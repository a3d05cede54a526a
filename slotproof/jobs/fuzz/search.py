"""`fuzz`: draw instances until one fails, shrink it, and confirm it in a new process."""

import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import count
from random import Random
from threading import Event

import hypothesis
from attrs import define, evolve, field
from hypothesis import HealthCheck, Phase, Verbosity
from hypothesis.errors import Unsatisfiable
from hypothesis.strategies import SearchStrategy

from slotproof.base.errors import InputError
from slotproof.base.files import PathLike
from slotproof.base.interrupt import stop_on_interrupt
from slotproof.base.isolation import StoppedError
from slotproof.jobs.arguments import require_amount, require_whole
from slotproof.jobs.files import as_instance
from slotproof.jobs.fuzz.findings import FuzzFailure, FuzzReport
from slotproof.jobs.fuzz.openings import Openings
from slotproof.jobs.fuzz.ratios import Against, Claim
from slotproof.jobs.fuzz.shapes import SHAPES, Shape, size
from slotproof.jobs.fuzz.strategies import rings
from slotproof.jobs.fuzz.subjects import Function
from slotproof.jobs.fuzz.trials import CALL_SECONDS, Runner, Trial
from slotproof.judge.case import settled
from slotproof_verify.model import Instance
from slotproof_verify.values import Number

SEARCH_SECONDS, SHRINK_SECONDS = 30.0, 20.0
ROUND = 100
"""Examples in one run of Hypothesis. Between runs, the worst ratio of the run is raised by small steps."""
SIFTED = {"load": 4_000, "optimum": 200, None: 200}
"""Tight instances that are packed in a round, to find hard ones. A claim on the load needs them most."""
PATIENCE = 100
IDLE_ROUNDS = 3
"""After so many runs with no new instance, the strategy is taken to have no more."""
MOST_REMEMBERED = 50_000


class _FoundError(Exception):
    """Tells Hypothesis that an instance fails."""


class _OutOfBudgetError(Exception):
    """The time or the examples are used up."""


class _Abort(BaseException):
    """Carries an error out of Hypothesis, which would take an Exception for a failure to shrink."""

    def __init__(self, error: Exception) -> None:
        self.error = error


def fuzz(
    function: Function | str | None = None,
    instances: SearchStrategy[Instance] | Instance | PathLike | None = None,
    *,
    command: str | Sequence[str] | None = None,
    ratio: Number | str | None = None,
    against: Against = "optimum",
    time_limit: float | None = None,
    examples: int | None = None,
    timeout: float | None = None,
    seed: int = 0,
    on_progress: Callable[[FuzzReport], None] | None = None,
) -> FuzzReport:
    """Hunt for an invalid plan, a crash, a hang, a wrong report or a broken ratio in an algorithm.

    Args:
        function: The algorithm, which takes an instance and gives a plan, or its name as "module:function".
        instances: A Hypothesis strategy, by default `rings()`, or one instance or its path to replay.
        command: A program to run in place of a function. docs/fuzz.md says how it is called.
        ratio: The ratio that the algorithm is claimed to keep.
        against: What the span is compared with: "optimum" or "load".
        time_limit: Seconds for the hunt. The default is 30, or no limit if `examples` is given.
        examples: The most instances to try.
        timeout: A call that takes more seconds than this is a hang. The default is 10.
        seed: The seed of all random choices.
        on_progress: Called with the report so far.

    Returns:
        A `FuzzReport`. After Ctrl-C it has what there is so far.

    Raises:
        InputError: An argument is wrong, or the algorithm cannot be loaded.
    """
    require_amount("time_limit", time_limit, positive=True)
    require_amount("timeout", timeout, positive=True)
    require_whole("examples", examples, 1)
    require_whole("seed", seed, 0)
    if ratio is None and against != "optimum":
        raise InputError(f"there is no ratio to take against {against!r}", "Give one with --ratio.")
    if instances is None:
        instances = rings()
    drawn = instances if isinstance(instances, SearchStrategy) else settled(as_instance(instances))
    runner = Runner(function, command, None if ratio is None else Claim.of(ratio, against), Event())
    seconds = float(time_limit or (SEARCH_SECONDS if examples is None else "inf"))
    search = _Search(runner, float(timeout or CALL_SECONDS), examples, int(seed), on_progress)
    try:
        with stop_on_interrupt(runner.stop), suppress(StoppedError):
            runner.loaded()
            if isinstance(drawn, Instance):
                search.replay(drawn)
            else:
                search.run(drawn, seconds)
    finally:
        runner.reset()
    return search.report()


@define
class _Search:
    runner: Runner
    timeout: float
    examples: int | None
    seed: int
    on_progress: Callable[[FuzzReport], None] | None
    began: float = field(factory=time.monotonic)
    deadline: float = float("inf")
    seen: dict[Instance, Trial] = field(factory=dict)
    tried: int = 0
    undecided: int = 0
    doubts: tuple[str, ...] = ()
    worst: Fraction | None = None
    first: FuzzFailure | None = None
    """The failure that was found, under the full timeout."""
    smallest: FuzzFailure | None = None
    reported: FuzzFailure | None = None

    def report(self) -> FuzzReport:
        return FuzzReport(
            failure=self.reported,
            tried=self.tried,
            answered=self.runner.answered,
            undecided=self.undecided,
            doubts=self.doubts,
            worst_ratio=self.worst,
            seed=self.seed,
            seconds=time.monotonic() - self.began,
            interrupted=self.runner.stop.is_set(),
        )

    def replay(self, instance: Instance) -> None:
        self.reported = self._trial(instance, self.timeout).failure

    def run(self, instances: SearchStrategy[Instance], seconds: float) -> None:
        end, shape, idle = time.monotonic() + seconds, SHAPES.get(instances), 0
        openings = None if shape is None else Openings(shape)
        for number in count():
            before, self.deadline, seed = self.tried, end, f"{self.seed}-{number}"
            try:
                drawn = {} if openings is None else self._open(openings, Random(seed))
                if self.first is None:
                    drawn |= self._round(instances, seed)
                if shape is not None and self.first is None and self.runner.claim is not None:
                    self._climb(shape, drawn, Random(seed))
                if shape is not None:
                    self._shrink(shape)
                idle = idle + 1 if self.tried == before else 0
            except _OutOfBudgetError:
                idle = IDLE_ROUNDS
            if (self.first is not None and self._confirmed(self.first)) or idle == IDLE_ROUNDS:
                return

    def _open(self, openings: Openings, random: Random) -> dict[Instance, Fraction]:
        """Try the next smallest instances and some tight ones. It gives them with their ratios."""
        drawn, claim = {}, self.runner.claim
        for instance in openings.of_a_round(SIFTED[claim.against if claim else None], random):
            if instance is None:
                self._require_budget()
                continue
            drawn[instance] = self._step(instance).ratio or Fraction(0)
            if self.first is not None:
                break
        return drawn

    def _round(self, instances: SearchStrategy[Instance], seed: str) -> dict[Instance, Fraction]:
        """One run of Hypothesis, which shrinks what it finds. It gives the instances with their ratios."""
        drawn = {}

        @hypothesis.seed(seed)
        @hypothesis.settings(
            hypothesis.settings.get_profile("default"),
            max_examples=ROUND if instances in SHAPES else 10 * ROUND,
            database=None,
            deadline=None,
            derandomize=False,
            phases=[Phase.generate, Phase.target, Phase.shrink],
            report_multiple_bugs=False,
            suppress_health_check=list(HealthCheck),
            verbosity=Verbosity.quiet,
        )
        @hypothesis.given(instances)
        def holds(instance: Instance) -> None:
            try:
                trial = self._step(settled(as_instance(instance)))
            except Exception as error:
                raise _Abort(error) from None
            if self._is_sought(trial):
                raise _FoundError
            drawn[instance] = trial.ratio or Fraction(0)
            if trial.ratio is not None and instances not in SHAPES:
                hypothesis.target(float(trial.ratio))

        try:
            with suppress(_FoundError):
                holds()
        except Unsatisfiable:
            raise InputError("the strategy gives no instance", "Loosen its filters.") from None
        except _Abort as abort:
            raise abort.error from None
        return drawn

    def _climb(self, shape: Shape, drawn: dict[Instance, Fraction], random: Random) -> None:
        best, pool, stalled = max(drawn, key=drawn.__getitem__), list(drawn), 0
        height = drawn[best]
        while stalled < PATIENCE and self.first is None:
            varied = shape.varied(best, random.choice(pool), random)
            ratio = self._step(varied).ratio or Fraction(0)
            stalled = 0 if ratio > height else stalled + 1
            if ratio >= height:
                best, height = varied, ratio

    def _shrink(self, shape: Shape) -> None:
        while self.smallest is not None:
            now = self.smallest.instance
            smaller = (other for other in shape.smaller(now) if size(other) < size(now))
            if not any(self._is_sought(self._step(other)) for other in smaller):
                return

    def _is_sought(self, trial: Trial) -> bool:
        return self.first is not None and trial.failure is not None and trial.failure.kind == self.first.kind

    def _require_budget(self) -> None:
        if self.runner.stop.is_set():
            raise StoppedError
        if time.monotonic() >= self.deadline or (self.first is None and self.tried == self.examples):
            raise _OutOfBudgetError

    def _step(self, instance: Instance) -> Trial:
        """Each instance runs once, so that Hypothesis sees one outcome even of a random algorithm."""
        self._require_budget()
        if instance in self.seen:
            return self.seen[instance]
        if self.first is None and len(self.seen) > MOST_REMEMBERED:
            self.seen.clear()
        # Shrinking cannot afford the full wait for every hang; its result gets that wait afterwards.
        brief = min(self.timeout, 0.1 + 5 * self.runner.slowest)
        trial = self.seen[instance] = self._trial(instance, self.timeout if self.first is None else brief)
        if trial.failure is not None:
            self._keep(trial.failure)
        if self.on_progress is not None:
            self.on_progress(self.report())
        return trial

    def _trial(self, instance: Instance, timeout: float) -> Trial:
        trial = self.runner.run(instance, timeout)
        self.tried += 1
        self.undecided += not trial.decided
        self.doubts = self.doubts or trial.doubts
        self.worst = max(filter(None, [self.worst, trial.ratio]), default=None)
        return trial

    def _keep(self, failure: FuzzFailure) -> None:
        if self.first is None or self.smallest is None:
            self.first = self.smallest = self.reported = failure
            self.deadline = time.monotonic() + SHRINK_SECONDS
        elif failure.kind == self.first.kind and size(failure.instance) <= size(self.smallest.instance):
            self.smallest = failure
            if failure.kind != "hang":
                self.reported = failure

    def _confirmed(self, first: FuzzFailure) -> bool:
        """Try the failure in a new process. A hang that does not repeat may be a busy machine's fault."""
        smallest = self.smallest or first
        for failure in [smallest] if smallest is first else [smallest, first]:
            self.runner.reset()
            again = self.runner.run(failure.instance, self.timeout).failure
            if again is not None and (again.kind == failure.kind or failure.kind == "hang"):
                self.reported = again
                return True
        if first.kind != "hang":
            self.reported = evolve(smallest, repeats=False)
            return True
        self.first = self.smallest = self.reported = None
        self.seen = {instance: trial for instance, trial in self.seen.items() if trial.failure is None}
        self.undecided += 1
        return False
