"""Settling claims, and what comes of it."""

import time

from attrs import field, frozen

from slotproof_reductions.evidence.exhibits import Counterexample, Mismatch, WorstCase
from slotproof_reductions.evidence.inquiry import (
    Claim,
    Conclusion,
    Inquiry,
    Outcome,
    Query,
    StepFailedError,
    UndecidedError,
)
from slotproof_solvers.job import Budget


@frozen(kw_only=True)
class Finding:
    """What the audit found for one claim. It is true when the verdict is the expected one.

    Attributes:
        id: The claim's name.
        verdict: "proved", "checked" on some cases, "refuted" or "cited". It is "unknown" where a solver gave
            up, and "failed" where a step or a control came out wrong.
        expected: The verdict that the claim should have.
        scope: The sizes and inputs that the verdict covers.
        statement: The claim, in words.
        argument: How it is settled.
        trusted: What no machine checked.
        evidence: Lines to print: schedules, counterexamples and counts.
        queries: Every question that was put to Z3, with its answer.
        reason: Why the verdict is unknown, failed, refuted or only checked, where that needs saying.
        seconds: The time that it took.
        counterexample: The numbers on which a refuted gadget fails.
        worst_case: The worst widths for a list order.
        mismatch: The smallest input on which a refuted reduction in Python fails.
    """

    id: str
    verdict: Outcome
    expected: Outcome
    scope: str
    statement: str = field(repr=False)
    argument: str = field(repr=False)
    trusted: str = field(repr=False)
    evidence: tuple[str, ...] = field(repr=False)
    queries: tuple[Query, ...] = field(repr=False)
    reason: str | None
    seconds: float
    counterexample: Counterexample | None = None
    worst_case: WorstCase | None = None
    mismatch: Mismatch | None = None

    @property
    def as_expected(self) -> bool:
        """Whether the verdict is the expected one."""
        return self.verdict == self.expected

    def __bool__(self) -> bool:
        return self.as_expected


@frozen
class Audit:
    """The outcome of `prove`. It is true when it `holds`.

    Attributes:
        claims: What was found for each claim, in order.
    """

    claims: tuple[Finding, ...]

    @property
    def holds(self) -> bool:
        """Whether every verdict is the expected one, refutations included."""
        return all(self.claims)

    def __bool__(self) -> bool:
        return self.holds


def settle(claim: Claim, budget: Budget) -> Finding:
    """Carry out a claim's argument within a budget.

    A claim with no negative control fails, and so does a "proved" one with no proof from hypotheses that can
    be met. A step that goes wrong or runs out of time is reported in the finding, and raises nothing.
    """
    began = time.monotonic()
    inquiry = Inquiry(budget)
    try:
        inquiry.in_time()
        found = claim.settle(inquiry) or Conclusion(claim.expected)
        inquiry.require(inquiry.controls or found.counterexample, "the claim has a negative control")
        if found.verdict == "proved":
            roles = {query.role for query in inquiry.queries}
            inquiry.require({"proof", "hypotheses"} <= roles, "a proof ran, with satisfiable hypotheses")
    except UndecidedError as error:
        found = Conclusion("unknown", reason=str(error))
    except StepFailedError as error:
        found = Conclusion("failed", reason=str(error))
    except MemoryError:
        raise
    except Exception as error:
        # The claims run the solver's and the checker's own code, so a crash there is a finding.
        found = Conclusion("failed", reason=f"a step raised {type(error).__name__}: {error}")
    return finding_of(claim, inquiry, found, time.monotonic() - began)


def finding_of(claim: Claim, inquiry: Inquiry, found: Conclusion, seconds: float) -> Finding:
    """The report of an inquiry that has ended."""
    return Finding(
        id=claim.id,
        verdict=found.verdict,
        expected=claim.expected,
        scope=found.scope or claim.scope,
        statement=claim.statement,
        argument=claim.argument,
        trusted=claim.trusted,
        evidence=tuple(inquiry.evidence),
        queries=tuple(inquiry.queries),
        reason=found.reason,
        counterexample=found.counterexample,
        worst_case=found.worst_case,
        mismatch=found.mismatch,
        seconds=seconds,
    )
