"""What a plan uses, summed over its lightpaths: cost, km, slot-hops and regenerations."""

from collections import Counter
from fractions import Fraction
from typing import NamedTuple

from slotproof_verify.model import Transceiver
from slotproof_verify.network import Network
from slotproof_verify.rules.booking import Booking


class Figures(NamedTuple):
    """A plan's sums. Each is None where the instance does not define it, or a lightpath leaves it open.

    Attributes:
        cost: Of the lightpaths' modes.
        km: Of their routes. A duplex lightpath counts once.
        slot_hops: The slots that each holds, times its hops.
        regenerations: The lightpaths that start elsewhere than at their demand's source.
    """

    cost: Fraction | None
    km: Fraction | None
    slot_hops: int | None
    regenerations: int | None


class Tally:
    """Adds lightpaths up. It counts equal ones first, since adding a million fractions takes seconds."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self._is_equipped = bool(network.transceivers or network.regenerators)
        self._routes: Counter[tuple[tuple[int | None, ...], bool]] = Counter()
        self._modes: Counter[str] = Counter()
        self._slot_hops = 0
        self._regenerations = 0
        self._open: set[str] = set()

    def add(self, booking: Booking) -> None:
        """Count one lightpath."""
        self._routes[booking.arcs, booking.duplex] += 1
        if booking.extent is not None:
            low, high = booking.extent
            self._slot_hops += (high - low) * len(booking.arcs)
        if booking.needed is None and booking.lightpath.stated_width is None:
            self._open.add("slot_hops")
        if self._is_equipped:
            self._add_equipment(booking, booking.mode)

    def _add_equipment(self, booking: Booking, mode: Transceiver | None) -> None:
        demand = booking.demand
        if demand is None:
            self._open.add("regenerations")
        elif booking.lightpath.route[:1] != (demand.source,):
            self._regenerations += 1

        needs_no_mode = demand is not None and demand.gbps is None and booking.lightpath.transceiver is None
        if mode is not None:
            self._modes[mode.name] += 1
        elif not needs_no_mode:
            self._open.add("cost")

    def figures(self) -> Figures:
        """The sums of all that was added."""
        modes = self._network.transceivers
        cost = sum((modes[name].cost * times for name, times in self._modes.items()), Fraction())
        return Figures(
            cost=cost if modes and "cost" not in self._open else None,
            km=self._km(),
            slot_hops=None if "slot_hops" in self._open else self._slot_hops,
            regenerations=self._regenerations
            if self._is_equipped and "regenerations" not in self._open
            else None,
        )

    def _km(self) -> Fraction | None:
        network = self._network
        if not network.arcs or any(arc.link.km is None for arc in network.arcs):
            return None
        hops: Counter[tuple[int, bool]] = Counter()
        for (arcs, duplex), times in self._routes.items():
            for arc in arcs:
                if arc is None:
                    return None
                hops[arc, duplex] += times
        return sum((network.km([arc], duplex) * times for (arc, duplex), times in hops.items()), Fraction())
