"""Rounding a lower bound up to a span that a best plan can have.

Take a best plan, cut each lightpath to the width that it needs, and slide each down as far as it goes. The
plan stays valid, and its span does not grow. Each lightpath then starts at 0, at its pin, at the top of an
unusable range, at a multiple of its alignment, or one size above the start of another lightpath.

The *grain* is the greatest number that divides all pins, tops of unusable ranges, alignments above 1 and
sizes. By induction from the lowest lightpath up, it divides every start. The highest lightpath ends one size
above its start, at span + guard, so the grain divides that too.

Besides, where every start is a multiple of one step, the span is such a multiple plus some lightpath's width.
"""

from math import gcd, lcm

from slotproof_verify.intervals import next_multiple
from slotproof_verify.model import Demand, Instance
from slotproof_verify.network import width_with


def common_alignment(instance: Instance) -> int:
    """A number that every lightpath starts at a multiple of. It is 1 where nothing is aligned."""
    of_all_demands = gcd(*{demand.align for demand in instance.demands}) or 1
    return lcm(instance.align, of_all_demands)


def rounded_up(bound: int, instance: Instance) -> int:
    """A lower bound on the span, raised by the two arguments above. The instance must have no bands."""
    if not instance.demands:
        return bound
    step = common_alignment(instance)
    grain = gcd(*(top for link in instance.links for _, top in link.unusable))
    widths: set[int] = set()
    for demand in instance.demands:
        if demand.start is not None:
            grain = gcd(grain, demand.start)
        align = lcm(instance.align, demand.align)
        if align > 1:
            grain = gcd(grain, align)
        for width in _widths(demand, instance):
            widths.add(width)
            grain = gcd(grain, width + instance.guard)
        if grain == 1 and step == 1:
            return bound

    bound = next_multiple(bound + instance.guard, grain) - instance.guard
    return min(next_multiple(bound - width, step) + width for width in widths)


def _widths(demand: Demand, instance: Instance) -> list[int]:
    """The widths that a lightpath of the demand may need."""
    if instance.has_modes_for(demand):
        return [mode.slots + instance.padding for mode in instance.transceivers]
    return [
        width_with(demand, modulation) + instance.padding for modulation in instance.modulations or [None]
    ]
