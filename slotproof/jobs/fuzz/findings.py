"""What `fuzz` answers."""

from fractions import Fraction
from typing import Literal

from attrs import field, frozen

from slotproof_verify.model import Instance
from slotproof_verify.plan import Plan
from slotproof_verify.verdict import Verdict

Kind = Literal["invalid", "ratio", "span", "crash", "hang", "unreadable"]


@frozen
class FuzzFailure:
    """An instance on which the algorithm fails.

    Attributes:
        kind: How it fails: "invalid", "ratio", "span" (wrongly reported), "crash", "hang" or "unreadable".
        message: The failure in words.
        instance: The instance.
        plan: The algorithm's plan, if it gave one.
        verdict: The verdict on that plan.
        ratio: For a broken ratio, the span over `reference`.
        reference: The load, or the span of `witness`.
        witness: A checked plan that shows how low the span can be.
        output: The last lines that a crash printed.
        repeats: False if the algorithm did not fail so again in a new process.
    """

    kind: Kind
    message: str
    instance: Instance = field(repr=False)
    plan: Plan | None = field(default=None, repr=False)
    verdict: Verdict | None = field(default=None, repr=False)
    ratio: Fraction | None = None
    reference: int | None = None
    witness: Plan | None = field(default=None, repr=False)
    output: tuple[str, ...] = ()
    repeats: bool = True


@frozen(kw_only=True)
class FuzzReport:
    """The outcome of `fuzz`. It is true when nothing was found, which is no proof that nothing is there.

    Attributes:
        failure: The failure that was found, or None.
        tried: The number of distinct instances.
        answered: How many of them got a plan.
        undecided: How many ran out of time, or got no verdict.
        worst_ratio: The highest ratio that was witnessed.
        seed: The seed of the hunt.
        seconds: The time that it took.
        interrupted: Whether Ctrl-C ended it.
        doubts: Why the first undecided instance got no verdict.
    """

    failure: FuzzFailure | None
    tried: int
    answered: int
    undecided: int
    worst_ratio: Fraction | None
    seed: int
    seconds: float
    interrupted: bool
    doubts: tuple[str, ...] = ()

    @property
    def status(self) -> Literal["failed", "nothing-found", "undecided"]:
        if self.failure is not None:
            return "failed"
        return "undecided" if self.interrupted or self.undecided or not self.tried else "nothing-found"

    def __bool__(self) -> bool:
        return self.status == "nothing-found"
