"""What `diff` answers."""

from attrs import field, frozen

from slotproof_verify.live.changes import Changes
from slotproof_verify.verdict import Verdict


@frozen(kw_only=True)
class Review:
    """How a new plan differs from the old, and whether the change may be made. It is true when it `holds`.

    Attributes:
        verdict: The verdict on the new plan by itself.
        changes: What is added, moved and removed. It has steps only if the new plan breaks no rule.
        refused_steps: Why the steps that were given do not lead to the new plan, or None.
        failed_gates: A sentence for each limit that is passed.
        undecided: Why it is not known whether a limit is kept.
        notes: What else there is to know.
    """

    verdict: Verdict = field(repr=False)
    changes: Changes
    refused_steps: str | None = None
    failed_gates: tuple[str, ...] = ()
    undecided: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()

    @property
    def fails(self) -> bool:
        """Whether something is known to be wrong with the change itself."""
        return self.refused_steps is not None or bool(self.failed_gates)

    @property
    def holds(self) -> bool:
        """Whether the new plan is valid, any steps given are accepted, and each limit is kept."""
        return self.verdict.holds and not self.fails and not self.undecided

    def __bool__(self) -> bool:
        return self.holds
