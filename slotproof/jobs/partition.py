"""From a partition of numbers to a plan for their gadget, and back."""

from collections.abc import Iterable

from slotproof.base.errors import InputError, SolverError
from slotproof.base.files import PathLike
from slotproof.jobs.arguments import require_whole
from slotproof.jobs.files import as_plan
from slotproof.jobs.generate import GadgetChoice, partition_arguments
from slotproof.judge.verdicts import plain_verdict
from slotproof_reductions.evidence.inquiry import UndecidedError
from slotproof_reductions.gadgets.witnesses import partition_from_plan, plan_from_partition
from slotproof_verify.plan import Plan

AUDIT_IT = "Audit the gadget with `slotproof prove --gadget`."


def target_span(numbers: Iterable[int], *, gadget: GadgetChoice = "B") -> int:
    """The span that the numbers' instance can reach exactly if they split into two equal sums.

    Args:
        numbers: Positive whole numbers.
        gadget: The reduction, as for `generate_partition`.

    Raises:
        InputError: The numbers or the gadget are not valid.
    """
    values, chosen = partition_arguments(numbers, gadget)
    return chosen.target(values)


def partition_to_plan(numbers: Iterable[int], half: Iterable[int], *, gadget: GadgetChoice = "B") -> Plan:
    """Build a checked plan of the target span from a partition.

    Args:
        numbers: Positive whole numbers.
        half: The positions, from 0, of the numbers on one side.
        gadget: The reduction, as for `generate_partition`.

    Raises:
        InputError: An argument is not valid, or the numbers at those positions are not half of the sum.
        SolverError: The checker refused the plan, which is a bug.
    """
    values, chosen = partition_arguments(numbers, gadget)
    positions = list(half) if isinstance(half, Iterable) else [None]
    if None in positions:
        raise InputError(f"half is {half!r}", "Give a list of positions, counted from 0.")
    for position in positions:
        require_whole("a position in half", position, 0)
    picked = {int(position or 0) for position in positions}
    if len(picked) < len(positions) or max(picked, default=0) >= len(values):
        raise InputError(f"half is {positions}", f"Give different positions from 0 to {len(values) - 1}.")
    if 2 * (part := sum(values[position] for position in picked)) != sum(values):
        cause = f"the numbers at those positions add up to {part}, which is not half of {sum(values)}"
        raise InputError(cause, "Give the positions of one side of a partition.")
    try:
        plan = plan_from_partition(chosen, values, picked)
    except UndecidedError as error:
        raise InputError(str(error), AUDIT_IT) from None
    verdict = plain_verdict(chosen.instance(values), plan)
    if not verdict.valid or verdict.span > chosen.target(values):
        raise SolverError("the checker refused the plan made from a partition")
    return plan


def plan_to_partition(
    numbers: Iterable[int], plan: Plan | PathLike, *, gadget: GadgetChoice = "B"
) -> tuple[tuple[int, ...], tuple[int, ...]]:
    """Read a partition from any valid plan of the target span.

    Args:
        numbers: Positive whole numbers.
        plan: The plan, or the path of a file that holds it.
        gadget: The reduction, as for `generate_partition`.

    Returns:
        The positions, from 0, of the numbers on each of the two sides.

    Raises:
        InputError: An argument is not valid, or the plan is not valid or is above the target span.
    """
    values, chosen = partition_arguments(numbers, gadget)
    given, target = as_plan(plan), chosen.target(values)
    verdict = plain_verdict(chosen.instance(values), given)
    if not verdict.valid:
        cause = f"the plan is not valid: {verdict.violations[0].message}"
        raise InputError(cause, "Give a plan for the same numbers and the same gadget.")
    if verdict.span > target:
        cause = f"the plan has span {verdict.span}, so it shows no partition"
        raise InputError(cause, f"Give a plan of span {target}; there is one only if a partition exists.")
    sides = partition_from_plan(chosen, values, given)
    if [2 * sum(values[position] for position in side) for side in sides] != [sum(values)] * 2:
        raise InputError("the plan reaches the target, but its items do not lie in two equal gaps", AUDIT_IT)
    return sides[0], sides[1]
