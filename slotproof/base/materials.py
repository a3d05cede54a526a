"""A bill of materials: the transceivers that a valid plan needs, by mode and by site."""

from fractions import Fraction

from attrs import frozen


@frozen(kw_only=True)
class BillItem:
    """The equipment of one mode, in the whole network or at one site.

    Attributes:
        site: The node, or None for the whole network.
        mode: The name of the mode, or None for lightpaths that have none, as with wavelength converters.
        transceivers: The ends of lightpaths. Each lightpath has two.
        regenerations: The times that a carrier is regenerated into this mode. Each takes one transceiver of
            this mode, and one of the mode before.
        cost: Half of the mode's cost for each transceiver, since that cost is for a pair.
    """

    site: str | None
    mode: str | None
    transceivers: int
    regenerations: int
    cost: Fraction


@frozen(kw_only=True)
class Bill:
    """What a plan needs. Every lightpath counts, even those that are never alive together.

    Attributes:
        by_mode: An item for each mode that is used, in the instance's order.
        by_site: An item for each site and each mode that is used there, in the order of the nodes.
    """

    by_mode: tuple[BillItem, ...]
    by_site: tuple[BillItem, ...]

    @property
    def cost(self) -> Fraction:
        """The cost of it all, which is the plan's."""
        return sum((item.cost for item in self.by_mode), Fraction())
