"""What `failures` answers."""

from attrs import field, frozen

from slotproof_verify.survival import FailureKind, FailureOutcome
from slotproof_verify.verdict import Verdict


@frozen(kw_only=True)
class Survival:
    """How a plan fares under each single failure. It is true when it `holds`.

    Attributes:
        verdict: The verdict on the plan itself. Unless that holds, there are no `failures`.
        by: What fails in turn: each "link", "node" or "risk".
        failures: Each failure, the one that loses most first.
        unit: The unit of traffic, "Gb/s" or "slots".
        restore: Whether new lightpaths were looked for.
        failed_gates: A sentence for each threshold that is passed.
        undecided: Why it is not known whether a threshold is kept.
        notes: What else there is to know.
    """

    verdict: Verdict = field(repr=False)
    by: FailureKind
    failures: tuple[FailureOutcome, ...] = field(default=(), repr=False)
    unit: str = "slots"
    restore: bool = False
    failed_gates: tuple[str, ...] = ()
    undecided: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()

    @property
    def most_lost(self) -> int | None:
        """The most demands that one failure loses, or None if the plan itself does not hold."""
        if not self.verdict.holds:
            return None
        return max((len(failure.lost) for failure in self.failures), default=0)

    @property
    def holds(self) -> bool:
        """Whether the plan is valid, and no failure loses more than is allowed."""
        return self.verdict.holds and not self.failed_gates and not self.undecided

    def __bool__(self) -> bool:
        return self.holds
