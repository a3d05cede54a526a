"""The modes in which a demand's lightpaths may be, whatever the instance's equipment, and what they cost."""

from fractions import Fraction
from typing import NamedTuple

from slotproof_verify.model import Demand
from slotproof_verify.network import Network, width_with

ONE_CARRIER = Fraction(1)
"""The rate that a demand needs, and that each of its modes has, where it takes just one carrier."""


class Mode(NamedTuple):
    """A way to light one lightpath.

    Attributes:
        rate: What it carries.
        width: The slots that it needs, padding included.
        reach: The longest lightpath that it serves, in km, or None for any.
        noise: The most noise that it bears, or None for any.
        cost: What one lightpath costs.
        name: That of its transceiver, if it has one.
    """

    rate: Fraction
    width: int
    reach: Fraction | None = None
    noise: Fraction | None = None
    cost: Fraction = Fraction()
    name: str | None = None

    def serves(self, km: Fraction, noise: Fraction) -> bool:
        """Whether it serves a lightpath of this length and noise."""
        return (self.reach is None or km <= self.reach) and (self.noise is None or noise <= self.noise)


def modes_for(demand: Demand, network: Network) -> list[Mode]:
    """Modes such that one serves each valid lightpath of the demand, at its rate and no wider or dearer."""
    padding = network.padding
    if network.instance.has_modes_for(demand):
        return [
            Mode(mode.gbps, mode.slots + padding, mode.reach_km, mode.max_noise, mode.cost, mode.name)
            for mode in network.instance.transceivers
        ]
    if network.is_adaptive(demand):
        return [
            Mode(ONE_CARRIER, width_with(demand, modulation) + padding, modulation.reach_km)
            for modulation in network.modulations
        ]
    # To name a transceiver could only make such a lightpath wider, dearer and shorter in reach.
    return [Mode(ONE_CARRIER, width_with(demand, None) + padding)]


def rate_needed(demand: Demand, network: Network) -> Fraction:
    """What the rates of the demand's carriers must add up to."""
    if demand.gbps is None or not network.instance.transceivers:
        return ONE_CARRIER
    return demand.gbps


class Tariff(NamedTuple):
    """What an objective charges for a lightpath, scaled so that each charge is a whole number.

    Attributes:
        per_cost: For each unit of its mode's cost.
        per_km: For each km of its length.
        per_slot_hop: For each slot that it holds on each hop.
    """

    per_cost: int = 0
    per_km: int = 0
    per_slot_hop: int = 0

    def value(self, mode: Mode, km: Fraction, hops: int) -> int:
        """The charge for a lightpath in this mode, of this length and with so many hops."""
        return int(self.per_cost * mode.cost) + int(self.per_km * km) + self.per_slot_hop * mode.width * hops


FREE = Tariff()
"""The tariff of the span, and of what is blocked: neither is a sum over lightpaths."""
