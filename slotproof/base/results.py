"""What `solve` and `bound` answer, and report along the way."""

from fractions import Fraction
from typing import Literal

from attrs import field, frozen

from slotproof_verify.assumptions import Assumption
from slotproof_verify.certificates import Certificate
from slotproof_verify.live.changes import Changes
from slotproof_verify.plan import Plan
from slotproof_verify.verdict import Objective, Verdict

Status = Literal["optimal", "feasible", "partial", "infeasible", "undecided"]


def status_of(verdict: Verdict) -> Status:
    """That of a plan with this verdict. To block demands is optimal only if their number is minimised."""
    if not verdict.valid:
        return "undecided"
    if verdict.objective.optimal and (not verdict.blocked or verdict.objective.name == "blocked"):
        return "optimal"
    return "partial" if verdict.blocked else "feasible"


@frozen
class Progress:
    """The state of a search, as `solve` and `bound` pass it to `on_progress`.

    Attributes:
        span: The span of the best plan so far, or None if there is none yet.
        lower_bound: The best certified bound so far, or None.
        seconds: The time since the work began.
        objective: The name of the first objective. The next two are given only if that is not the span.
        value: What the best plan so far has of it.
        bound: The best certified bound on it so far.
    """

    span: int | None
    lower_bound: int | None
    seconds: float
    objective: str = "span"
    value: Fraction | None = None
    bound: Fraction | None = None


@frozen(kw_only=True)
class Result:
    """The outcome of `solve`. It is true when it has a valid plan. All that it holds has passed the checker.

    Attributes:
        status: "optimal", "feasible", "partial" (some demands are blocked), "infeasible" or "undecided".
        plan: The best plan, or None if none was found.
        verdict: The checker's verdict on that plan.
        certificate: The evidence for the best lower bound on the span. The plan's `prices` have any others.
        infeasibility: The proof that not every demand can be carried, if one was found.
        method: The method that ran.
        guarantee: What that method promises of the span, in words.
        notes: What else there is to know of the search.
        seconds: The time taken.
        interrupted: Whether Ctrl-C, or a signal to end, cut the search short.
        undecided: A sentence for each thing that leaves the plan, or the lack of one, in doubt.
        changes: What changed, where there was a plan to start from.
        assumptions: What was assumed in reading the files.
    """

    status: Status
    plan: Plan | None = field(repr=False)
    verdict: Verdict | None = field(repr=False)
    certificate: Certificate | None = field(repr=False)
    infeasibility: Certificate | None = field(repr=False)
    method: str
    guarantee: str | None
    notes: tuple[str, ...]
    seconds: float
    interrupted: bool
    undecided: tuple[str, ...] = ()
    changes: Changes | None = None
    assumptions: tuple[Assumption, ...] = field(default=(), repr=False)

    @property
    def valid(self) -> bool:
        return self.verdict is not None and self.verdict.valid

    @property
    def optimal(self) -> bool:
        """The span meets the certified bound, within that bound's scope."""
        return self.verdict is not None and self.verdict.optimal

    @property
    def span(self) -> int | None:
        return None if self.verdict is None else self.verdict.span

    @property
    def lower_bound(self) -> int | None:
        return None if self.certificate is None else self.certificate.bound

    @property
    def gap(self) -> Fraction | None:
        return None if self.verdict is None else self.verdict.gap

    @property
    def objective(self) -> Objective | None:
        """The first objective, of which `status` speaks. None where there is no plan."""
        return None if self.verdict is None else self.verdict.objective

    def __bool__(self) -> bool:
        return self.valid
