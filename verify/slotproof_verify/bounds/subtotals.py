"""Subtotals: from what the enumeration shows of some groups of demands, to a bound on a whole objective.

Where no demand is in two groups, each group adds at least its subtotal, and each other demand its floor.

Groups may overlap if the objective charges only for blocking. A group with a subtotal above 0 then has a
blocked member. So the demands that are in some group add at least the least loss of a set that includes one
of each such group. `Proofs/Bounds/Subtotals.lean` proves both.
"""

from collections.abc import Sequence
from fractions import Fraction
from math import ceil

from slotproof_verify.bounds.conflicts import least_blocked
from slotproof_verify.bounds.enumeration import Enumerator, Limit
from slotproof_verify.bounds.naming import listed_demands
from slotproof_verify.bounds.replay import RejectedError, Steps
from slotproof_verify.certificates import Subtotal
from slotproof_verify.modes import FREE
from slotproof_verify.network import Network


def added_up(
    subtotals: Sequence[Subtotal],
    limit: Limit,
    scale: int,
    network: Network,
    steps: Steps,
    edges: Sequence[int],
) -> int:
    """A value that no valid plan is below.

    Args:
        subtotals: The claims, in the objective's unit.
        limit: The objective. Its `most` is not used.
        scale: What turns the objective's unit into that of the limit and of the result.
        network: The network of an instance that has no bands.
        steps: The count of work.
        edges: The slots at which its bands ended.

    Raises:
        RejectedError: The demands are faulty, or those of a subtotal can be settled for less.
        OutOfStepsError: The replay passes the limit on work.
    """
    instance = network.instance
    named = {member for subtotal in subtotals for member in subtotal.demands}
    overlap = len(named) < sum(len(subtotal.demands) for subtotal in subtotals)
    if overlap and limit.tariff != FREE:
        raise RejectedError("its subtotals list a demand more than once")

    amounts = [max(ceil(subtotal.at_least * scale), 0) for subtotal in subtotals]
    for number, (subtotal, at_least) in enumerate(zip(subtotals, amounts, strict=True)):
        steps.spend(10 * len(instance.demands))
        demands = listed_demands(subtotal.demands, instance)
        enumerator = Enumerator(network, demands, subtotal.at, instance.capacity, edges, steps)
        if at_least and enumerator.finds_a_way(limit._replace(most=at_least - 1)):
            raise RejectedError(f"the demands of subtotals[{number}] can be settled for less")

    of_the_others = sum(floor for label, floor in limit.floors.items() if label not in named)
    if not overlap:
        return of_the_others + sum(amounts)
    conflicts = [subtotal.demands for subtotal in subtotals if subtotal.at_least > 0]
    losses = {label: Fraction(loss) for label, loss in limit.losses.items()}
    return of_the_others + int(least_blocked(conflicts, losses, steps))
