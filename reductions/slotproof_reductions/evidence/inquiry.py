"""The steps by which one claim is settled, each recorded with the answer that it must have."""

from collections.abc import Callable, Iterable
from typing import Literal

from attrs import define, evolve, field, frozen

from slotproof_reductions.evidence.exhibits import Counterexample, Mismatch, WorstCase
from slotproof_reductions.smt.smtlib import Model, Script, decide, first_model
from slotproof_solvers.job import Budget

Outcome = Literal["proved", "checked", "refuted", "cited", "unknown", "failed"]
Role = Literal["proof", "hypotheses", "witness", "case", "control"]
"""A proof must be unsat; hypotheses and witnesses must be sat; a case may be either."""


class UndecidedError(Exception):
    """A solver gave up, which shows nothing either way."""


class StepFailedError(Exception):
    """A step did not come out as the argument needs."""


@frozen
class Query:
    """A question that was put to Z3.

    Attributes:
        name: What a model would be, in words.
        role: What the argument needs of the answer.
        answer: "sat", "unsat" or "unknown".
        smtlib: The whole question as SMT-LIB text, which any solver can be given.
    """

    name: str
    role: Role
    answer: str
    smtlib: str = field(repr=False)


@define
class Inquiry:
    """The record of settling one claim, and the steps that an argument is made of.

    Each step raises `UndecidedError` if Z3 gives no answer, and `StepFailedError` if it gives the wrong one.
    A step's `name` says in words what a model of its script would be.

    Attributes:
        budget: The time limit, and the event that Ctrl-C sets.
        queries: The questions put to Z3 so far.
        evidence: The lines to print.
        controls: The number of negative controls so far.
    """

    budget: Budget = field(factory=Budget)
    queries: list[Query] = field(factory=list)
    evidence: list[str] = field(factory=list)
    controls: int = 0

    def ask(self, name: str, script: Script, role: Role = "case") -> Model | None:
        """Return a model of the script, or None if there is none. Either answer will do."""
        answer, model = decide(script, self.budget)
        word = {True: "sat", False: "unsat", None: "unknown"}[answer]
        text = f"; {name}\n(set-info :status {word})\n{script.text}(check-sat)\n"
        self.queries.append(Query(name, role, word, text))
        if answer is None:
            raise self._undecided(name)
        return model if answer else None

    def optimum(self, name: str, script: Script, objectives: Iterable[str]) -> Model:
        """A model with the least objectives. It only guides a search, so it is not among the queries."""
        model = first_model(script, objectives, self.budget)
        if model is None:
            raise self._undecided(name)
        return model

    def _undecided(self, name: str) -> UndecidedError:
        self.in_time()
        return UndecidedError(f"Z3 gave no answer on: {name}")

    def find(self, name: str, script: Script, role: Role = "witness") -> Model:
        """Return a model of the script, which must have one."""
        model = self.ask(name, script, role)
        if model is None:
            raise StepFailedError(f"Z3 finds no model of: {name}")
        return model

    def rule_out(self, name: str, script: Script) -> None:
        """Confirm that the script has no model."""
        if self.ask(name, script, "proof") is not None:
            raise StepFailedError(f"Z3 finds a model of: {name}")

    def prove(self, name: str, hypotheses: Script, exception: str) -> None:
        """The hypotheses can be met, and never together with the exception, which `name` describes."""
        if self.attempt(name, hypotheses, exception) is not None:
            raise StepFailedError(f"Z3 finds a model of: {name}")

    def attempt(self, name: str, hypotheses: Script, exception: str) -> Model | None:
        """As `prove`, for what may be false: a model of the exception, or None once it is ruled out."""
        self.find(f"the hypotheses of: {name}", hypotheses, "hypotheses")
        model = self.ask(name, hypotheses.plus(exception), "proof")
        if model is not None:
            self.queries[-1] = evolve(self.queries[-1], role="witness")
        return model

    def control(self, name: str, script: Script) -> Model:
        """A broken variant of a query that was ruled out, which must have a model."""
        self.controls += 1
        return self.find(name, script, "control")

    def rejects(self, rejected: bool, variant: str) -> None:
        """A negative control that needs no query."""
        self.controls += 1
        self.require(rejected, f"the control is rejected: {variant}")

    def require(self, holds: object, what: str) -> None:
        """Fail the claim unless `holds` is true. `what` says in words what must hold."""
        if not holds:
            raise StepFailedError(f"it is not so that {what}")

    def in_time(self) -> None:
        """Leave the claim undecided if the time has run out, or Ctrl-C was pressed."""
        if self.budget.expired():
            raise UndecidedError("stopped by Ctrl-C" if self.budget.stop.is_set() else "the time ran out")

    def show(self, *lines: str) -> None:
        """Add lines to the evidence."""
        self.evidence.extend(lines)


@frozen
class Conclusion:
    """The end of an inquiry whose verdict is not known beforehand.

    The fields become those of the `Finding`. A `scope` replaces the claim's own.
    """

    verdict: Outcome
    scope: str | None = None
    reason: str | None = None
    counterexample: Counterexample | None = None
    worst_case: WorstCase | None = None
    mismatch: Mismatch | None = None


@frozen(kw_only=True)
class Claim:
    """A statement, and the argument that settles it.

    Attributes:
        id: Its name in the audit.
        statement: What is claimed.
        expected: The verdict that it should get.
        scope: The sizes and inputs that the argument covers.
        argument: The argument in words.
        trusted: What no machine checks.
        settle: Carries the argument out. If it returns None, the verdict is the expected one.
    """

    id: str
    statement: str
    expected: Outcome
    scope: str
    argument: str
    trusted: str
    settle: Callable[[Inquiry], Conclusion | None]


def claim(
    id: str, expected: Outcome, *, statement: str, scope: str, argument: str, trusted: str
) -> Callable[[Callable[[Inquiry], None]], Claim]:
    """A decorator that makes a `Claim` with these fields of the function that settles it."""
    return lambda settle: Claim(
        id=id,
        statement=statement,
        expected=expected,
        scope=scope,
        argument=argument,
        trusted=trusted,
        settle=settle,
    )
