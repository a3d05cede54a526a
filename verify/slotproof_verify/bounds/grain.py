"""Rounding a bound up to a span that a best plan can have.

Cut every lightpath of a valid plan to the width it needs, and slide each down as far as it goes. It then
starts at 0, at its pin, at the top of an unusable range, or a guard band above another lightpath. So if
some number divides all pins, those tops and every width + guard, it divides span + guard too.
"""

from math import gcd

from slotproof_verify.model import Instance
from slotproof_verify.network import width_with


def rounded_up(bound: int, instance: Instance) -> int:
    grain = gcd(*(top for link in instance.links for _, top in link.unusable))
    for demand in instance.demands:
        widths = (width_with(demand, modulation) for modulation in instance.modulations or [None])
        grain = gcd(grain, demand.start or 0, *(width + instance.guard for width in widths))
        if grain == 1:
            break
    return bound + -(bound + instance.guard) % grain if instance.demands else bound
