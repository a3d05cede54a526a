"""Sets of demands that cannot all be carried, and the traffic that a plan must block because of them."""

from collections.abc import Mapping, Sequence
from fractions import Fraction

from slotproof_verify.bounds import refutation
from slotproof_verify.bounds.replay import OutOfStepsError, RejectedError, Steps
from slotproof_verify.certificates import Refutation
from slotproof_verify.model import Instance
from slotproof_verify.network import Network

MOST_DEMANDS = 16
"""Every choice of the demands to block is tried, so the conflicts may name only so many in all."""


def require_conflict(proof: Refutation, instance: Instance, network: Network, steps: Steps) -> None:
    """Raise `RejectedError` unless the proof shows that no valid plan carries all of its demands.

    A refutation looks at its own demands alone, and lets two backups share unless it lists their working
    demands too. So it holds whichever other demands a plan carries.
    """
    if proof.scope:
        raise RejectedError(f"a refutation holds {proof.scope}")
    proved = refutation.proved(proof, instance, network, steps)
    if proved is not None and (instance.capacity is None or proved <= instance.capacity):
        raise RejectedError("a refutation does not refute the whole capacity")
    if proved is not None and proved < proof.bound:
        raise RejectedError(f"a refutation claims a bound of {proof.bound}, but proves only {proved}")


def least_blocked(
    conflicts: Sequence[Sequence[str]], amounts: Mapping[str, Fraction], steps: Steps
) -> Fraction:
    """The least traffic of a set of demands that includes one of each conflict."""
    named = sorted({member for conflict in conflicts for member in conflict})
    if len(named) > MOST_DEMANDS:
        raise OutOfStepsError
    steps.spend(2 ** len(named) * (10 + len(conflicts)))
    bit = {member: 1 << number for number, member in enumerate(named)}
    masks = [sum(bit[member] for member in conflict) for conflict in conflicts]

    # The traffic of each set of the named demands, at the position whose bits are that set.
    traffic = [Fraction()]
    for member in named:
        traffic += [others + amounts[member] for others in traffic]
    return min(total for blocked, total in enumerate(traffic) if all(blocked & mask for mask in masks))
