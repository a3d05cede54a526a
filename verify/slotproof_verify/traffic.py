"""The traffic that a plan with blocked demands carries, and the certified most that any plan could."""

from collections import Counter
from collections.abc import Iterable
from fractions import Fraction

from attrs import evolve

from slotproof_verify import checker
from slotproof_verify.bounds.link_weights import traffic
from slotproof_verify.bounds.replay import OutOfStepsError, RejectedError
from slotproof_verify.certificates import MostCarried
from slotproof_verify.model import Instance
from slotproof_verify.plan import Plan
from slotproof_verify.rules.words import decimal
from slotproof_verify.verdict import Verdict

_THE_BOUND = "the bound on the traffic carried"


def with_traffic(verdict: Verdict, instance: Instance | None, plan: Plan) -> Verdict:
    """Add the traffic that a valid plan carries, and replay the plan's `most_carried`.

    A plan that blocks nothing carries the most that any can, and needs no certificate for that.
    """
    if instance is None or not instance.demands:
        return _not_checked(verdict, "there is no instance") if plan.most_carried else verdict
    if not verdict.valid:
        return verdict
    blocked = set(plan.blocked)
    offered = zip(instance.demands, traffic(instance), strict=True)
    carried = total(amount for demand, amount in offered if demand.id not in blocked)
    verdict = evolve(verdict, carried_traffic=carried, carried_at_most=None if blocked else carried)
    if plan.most_carried is None:
        return verdict
    if any(field.widens for field in (*instance.unmodelled, *plan.unmodelled)):
        return _undecided(verdict, "something that is not modelled may let a plan carry more")
    if checker.uses_unplaced_bands(instance, plan):
        return _not_checked(verdict, "it is for one spectrum, and the plan uses several bands")
    return _with_replay(verdict, instance, plan.most_carried, carried)


def total(amounts: Iterable[Fraction | int]) -> Fraction:
    """Their exact sum. Equal amounts are counted first, since adding a million fractions takes seconds."""
    counts = Counter(amount.as_integer_ratio() for amount in amounts)
    return sum((Fraction(*ratio) * times for ratio, times in counts.items()), Fraction())


def _with_replay(verdict: Verdict, instance: Instance, claim: MostCarried, carried: Fraction) -> Verdict:
    try:
        most = checker.carried_at_most(instance, claim)
    except RejectedError as rejection:
        return evolve(verdict, failed_gates=(*verdict.failed_gates, f"{_THE_BOUND} is rejected: {rejection}"))
    except OutOfStepsError:
        return _undecided(verdict, "its replay is past the checker's limits on work")
    unit = "Gb/s" if all(demand.gbps is not None for demand in instance.demands) else "slots"
    share = "which is the certified most" if carried == most else f"of a certified most of {decimal(most)}"
    remark = f"the plan carries {decimal(carried)} {unit}, {share}"
    return evolve(verdict, carried_at_most=most, remarks=(*verdict.remarks, remark))


def _not_checked(verdict: Verdict, why: str) -> Verdict:
    return evolve(verdict, not_checked=(*verdict.not_checked, f"{_THE_BOUND}, since {why}"))


def _undecided(verdict: Verdict, why: str) -> Verdict:
    return evolve(verdict, undecided=(*verdict.undecided, f"{_THE_BOUND}: {why}"))
