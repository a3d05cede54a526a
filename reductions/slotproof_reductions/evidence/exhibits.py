"""What the audit of a user's gadget, reduction or order hands back beside its verdict."""

from collections.abc import Mapping
from fractions import Fraction

from attrs import field, frozen

from slotproof_verify.certificates import Certificate
from slotproof_verify.model import Instance
from slotproof_verify.plan import Plan


@frozen(kw_only=True)
class Counterexample:
    """Numbers on which a reduction from PARTITION fails.

    Attributes:
        numbers: The numbers.
        splits_evenly: Whether they split into two equal sums.
        target: The span that should be reachable exactly if they do.
        span: The span of `plan`.
        instance: The gadget's instance for the numbers.
        plan: A plan that the checker has accepted. If the numbers do not split evenly, it is within the
            target. If they do, it is a shortest one, and above the target.
    """

    numbers: tuple[int, ...]
    splits_evenly: bool
    target: int
    span: int
    instance: Instance = field(repr=False)
    plan: Plan = field(repr=False)


@frozen(kw_only=True)
class Mismatch:
    """An input on which a reduction that is given as Python functions fails.

    Attributes:
        input: The input, as `repr` shows it.
        position: Its place in the list, from 1.
        answer: What the reduction's `decide` says of it.
        target: The span that should be reachable exactly if that is true.
        span: The span of `plan`, or None.
        lower_bound: The bound of `certificate`, or None.
        instance: What the reduction's `build` makes of it.
        plan: The best plan found, which the checker has accepted. If the answer is false, it is within the
            target.
        certificate: The best bound found, which the checker has accepted. If the answer is true, it rules
            out every plan within the target.
    """

    input: str
    position: int
    answer: bool
    target: int
    span: int | None
    lower_bound: int | None
    instance: Instance = field(repr=False)
    plan: Plan | None = field(repr=False)
    certificate: Certificate | None = field(repr=False)


@frozen(kw_only=True)
class WorstCase:
    """The exact worst ratios of a list order.

    Attributes:
        ratio: The greatest ratio of its span to the load.
        ratio_to_optimum: The greatest ratio of its span to the least span.
        widths: The width of each class of routes, by name, on which it reaches `ratio`.
        instance: The instance of those widths.
        plan: The order's plan for it, which the checker has accepted.
    """

    ratio: Fraction
    ratio_to_optimum: int
    widths: Mapping[str, int] = field(hash=False)
    instance: Instance = field(repr=False)
    plan: Plan = field(repr=False)
