"""What `conjecture` answers."""

from collections.abc import Mapping
from typing import Literal

from attrs import field, frozen

from slotproof.jobs.fuzz.findings import FuzzFailure
from slotproof_verify.model import Instance
from slotproof_verify.plan import Plan


@frozen(kw_only=True)
class Counterexample:
    """An instance that breaks a claim. Each of its plans has passed the checker, with its certificate.

    Attributes:
        instance: The instance.
        topology: Its network, in words.
        values: Its `optimum`, and each other quantity that the claim names.
        plan: A best plan, with the certificate that no span is lower.
        evidence: For `load` and `clique`, a plan on routes that have that value, with a certificate for it.
            For `span`, the algorithm's plan.
        smallest: Whether every instance within the limits was ruled out that has fewer demands, or as many
            with a narrower widest one.
    """

    instance: Instance = field(repr=False)
    topology: str
    values: Mapping[str, int]
    plan: Plan = field(repr=False)
    evidence: Mapping[str, Plan] = field(repr=False)
    smallest: bool = False

    @property
    def demands(self) -> int:
        """The number of its demands."""
        return len(self.instance.demands)


@frozen(kw_only=True)
class Coverage:
    """How far a claim is known to hold on one network.

    Attributes:
        topology: The network, in words.
        sizes: Pairs of a number of demands and a width. The claim holds on every instance that has at most
            so many demands, none of them wider.
        proved: Whether it holds for any number of demands of any widths.
        obstacle: If a proof was wanted and not found, why.
        queries: The proof, as SMT-LIB scripts that have no model.
    """

    topology: str
    sizes: tuple[tuple[int, int], ...]
    proved: bool = False
    obstacle: str | None = None
    queries: tuple[str, ...] = field(default=(), repr=False)


@frozen(kw_only=True)
class ConjectureReport:
    """The outcome of `conjecture`. It is true when the claim is proved, or the stated sizes are exhausted.

    Attributes:
        claim: The claim.
        traffic: The kind of demands that it was put to, in words.
        counterexample: The smallest that was found, or None.
        failure: An instance on which the algorithm gave no valid plan, or None.
        proved: Whether Z3 proved the claim on every network, for any number of demands of any widths.
        exhausted: Whether every instance within the limits was settled, and keeps the claim.
        coverage: How far it came on each network.
        listed: The instances that were tried in order of size.
        guided: Those that the guided search tried.
        total: About how many there are to list within the limits.
        unsettled: Listed instances that were not settled. Their sizes do not count as covered.
        notes: What else there is to know.
        seed: The seed of the guided search.
        seconds: The time that it took.
        interrupted: Whether Ctrl-C ended it.
    """

    claim: str
    traffic: str
    counterexample: Counterexample | None
    failure: FuzzFailure | None
    proved: bool
    exhausted: bool
    coverage: tuple[Coverage, ...]
    listed: int
    guided: int
    total: int
    unsettled: int
    notes: tuple[str, ...]
    seed: int
    seconds: float
    interrupted: bool

    @property
    def status(self) -> Literal["refuted", "failed", "proved", "exhausted", "undecided"]:
        """The outcome in a word. It is "failed" if the algorithm gave no valid plan."""
        if self.counterexample is not None:
            return "refuted"
        if self.failure is not None:
            return "failed"
        if self.proved:
            return "proved"
        return "exhausted" if self.exhausted else "undecided"

    def __bool__(self) -> bool:
        return self.status in ("proved", "exhausted")
