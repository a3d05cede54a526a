"""The room on each arc, and what a way takes of it, counted in slots and in whole wide lightpaths."""

from collections.abc import Sequence
from itertools import pairwise
from math import gcd

from slotproof_verify.intervals import next_multiple
from slotproof_verify.model import Demand
from slotproof_verify.network import Network
from slotproof_verify.values import intervals
from slotproof_verify.ways import Way, telling_units


class Gauge:
    """Measures the ways of some demands against the slots below a top.

    Attributes:
        rooms: For each unit and then each arc, the units that it holds.
    """

    def __init__(self, network: Network, demands: Sequence[Demand], top: int) -> None:
        self._network = network
        self._step = gcd(*map(network.align, demands))
        self._units = telling_units(demands, network, top, self._step)
        sizes = [self._usable_sizes(arc, top) for arc in range(len(network.arcs))]
        self.rooms = [
            cores * sum(size // unit for size in own)
            for unit in self._units
            for own, cores in zip(sizes, network.cores, strict=True)
        ]

    def loads(self, demand: Demand, way: Way) -> tuple[int, ...]:
        """What the way takes of each room."""
        sizes: list[list[int]] = [[] for _ in self._network.arcs]
        for stretch in way.stretches:
            size = self._size(stretch.mode.width)
            for hop in stretch.arcs:
                for arc in self._network.held(hop, demand.duplex):
                    sizes[arc].append(size)
        return tuple(sum(size // unit for size in own) if own else 0 for unit in self._units for own in sizes)

    def _size(self, width: int) -> int:
        """Nothing else can start within its guard band, or before the next aligned slot."""
        return next_multiple(width + self._network.instance.guard, self._step)

    def _usable_sizes(self, arc: int, top: int) -> list[int]:
        """The size of the widest lightpath in each run of usable slots."""
        bands = self._network.instance.bands
        between = [(below.end, above.start) for below, above in pairwise(bands)]
        outside = [(0, band.start) for band in bands[:1]] + between
        barred = intervals(
            [*self._network.arcs[arc].link.unusable, *(gap for gap in outside if gap[0] < gap[1])]
        )
        starts = [0, *(next_multiple(high, self._step) for _, high in barred)]
        ends = [*(min(low, top) for low, _ in barred), top]
        return [self._size(end - start) for start, end in zip(starts, ends, strict=True) if start < end]
