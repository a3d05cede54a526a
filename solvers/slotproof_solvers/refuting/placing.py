"""Slots and cores for a few lightpaths whose routes are given, by a complete search."""

from collections.abc import Callable, Sequence
from itertools import product
from typing import NamedTuple

from slotproof_solvers.refuting.params import SETTLING
from slotproof_solvers.refuting.work import Work
from slotproof_solvers.view.constraints import set_bits
from slotproof_verify.model import Demand
from slotproof_verify.network import Network
from slotproof_verify.ways import Stretch

Light = tuple[int, Stretch]
"""A lightpath that wants a place: the position of its demand, and its hops and mode."""


class Place(NamedTuple):
    """Where a lightpath lies.

    Attributes:
        start: Its first slot.
        cores: Its core on each hop.
    """

    start: int
    cores: tuple[int, ...]


class Layout(NamedTuple):
    """One choice of cores for a lightpath.

    Attributes:
        cores: Its core on each hop.
        spectra: A bit for each core of an arc that it then holds.
    """

    cores: tuple[int, ...]
    spectra: int


Starts = dict[int, list[int]]
"""For each lightpath that has no place yet and each of its layouts, a bit for each start that is left."""


class Placer:
    """Places lightpaths of some demands.

    Args:
        network: The instance's network.
        demands: The demands, which lightpaths know by their positions.
        work: The allowance.
    """

    def __init__(self, network: Network, demands: Sequence[Demand], work: Work) -> None:
        self._network = network
        self._demands = demands
        self._work = work
        self._layouts: dict[tuple[int, tuple[int, ...]], list[Layout]] = {}
        self._starts: dict[tuple[int, tuple[int, ...], int, int], int] = {}
        self._outcomes: dict[object, list[Place] | None] = {}

    def places(
        self, lights: list[Light], top: int | None, compete: Callable[[int, int], bool]
    ) -> list[Place] | None:
        """A place below the top for each, with those of two demands that `compete` apart. None if none is."""
        top = self._room_for_all(lights) if top is None else top
        if len(lights) > SETTLING.most_lightpaths or top > SETTLING.most_slots:
            self._work.use_up()
        self._work.spend(len(lights) ** 2)
        reach = [self._reach(light) for light in lights]
        rivals = [
            {j for j, other in enumerate(lights) if j != i and reach[i] & reach[j] and compete(own, other[0])}
            for i, (own, _) in enumerate(lights)
        ]
        placed: dict[int, Place] = {}
        for first in range(len(lights)):
            if first in placed:
                continue
            group = [first]
            for member in group:
                group += sorted(rivals[member].difference(group))
            local = tuple(tuple(sorted(map(group.index, rivals[member]))) for member in group)
            places = self._group_places([lights[member] for member in group], local, top)
            if places is None:
                return None
            placed.update(zip(group, places, strict=True))
        return [placed[number] for number in range(len(lights))]

    def _room_for_all(self, lights: list[Light]) -> int:
        """Enough to lay them one above another, past every pin and unusable range."""
        instance = self._network.instance
        fixed = [high for link in instance.links for _, high in link.unusable]
        fixed += [demand.start or 0 for demand in self._demands]
        sizes = [stretch.mode.width + self._network.align(self._demands[owner]) for owner, stretch in lights]
        return max(fixed) + sum(sizes) + instance.guard * len(lights)

    def _group_places(
        self, lights: list[Light], rivals: tuple[tuple[int, ...], ...], top: int
    ) -> list[Place] | None:
        """The same group comes up again whenever a demand elsewhere changes, so the outcome is kept."""
        key = (tuple((owner, stretch.arcs, stretch.mode.width) for owner, stretch in lights), rivals, top)
        if key not in self._outcomes:
            layouts = [self._layouts_of(light) for light in lights]
            sizes = [stretch.mode.width + self._network.instance.guard for _, stretch in lights]
            starts = {
                number: [self._starts_of(light, top)] * len(layouts[number])
                for number, light in enumerate(lights)
            }
            found = _Packing(layouts, sizes, rivals, self._work).completed(starts)
            self._outcomes[key] = None if found is None else [found[each] for each in range(len(lights))]
        return self._outcomes[key]

    def _reach(self, light: Light) -> int:
        """The arcs that it holds, on core 0."""
        return self._layouts_of(light)[0].spectra

    def _layouts_of(self, light: Light) -> list[Layout]:
        owner, stretch = light
        if (owner, stretch.arcs) not in self._layouts:
            network = self._network
            hops = [network.held(arc, self._demands[owner].duplex) for arc in stretch.arcs]
            counts = [min(network.cores[arc] for arc in hop) for hop in hops]
            choices = product(*map(range, counts))
            same_core = ((core,) * len(hops) for core in range(min(counts)))
            layouts = []
            for cores in choices if network.instance.core_switching else same_core:
                self._work.spend(5 * len(hops))
                held = [
                    arc * max(network.cores) + core
                    for hop, core in zip(hops, cores, strict=True)
                    for arc in hop
                ]
                layouts.append(Layout(cores, sum(1 << spectrum for spectrum in held)))
            self._layouts[owner, stretch.arcs] = layouts
        return self._layouts[owner, stretch.arcs]

    def _starts_of(self, light: Light, top: int) -> int:
        owner, (arcs, mode) = light
        key = (owner, arcs, mode.width, top)
        if key not in self._starts:
            self._work.spend(top + top**2 / 10_000)
            network, demand = self._network, self._demands[owner]
            ranges = [(band.start, min(band.end, top)) for band in network.instance.bands] or [(0, top)]
            starts = {start for low, high in ranges for start in range(low, high - mode.width + 1)}
            for arc in (direction for hop in arcs for direction in network.held(hop, demand.duplex)):
                for low, high in network.arcs[arc].link.unusable:
                    starts.difference_update(range(max(low - mode.width + 1, 0), min(high, top)))
            if demand.start is not None:
                starts &= {demand.start}
            self._starts[key] = sum(1 << start for start in starts if start % network.align(demand) == 0)
        return self._starts[key]


class _Packing(NamedTuple):
    """A depth-first search that next places the lightpath with the fewest starts left.

    Attributes:
        layouts: The choices of cores of each lightpath.
        sizes: The width of each, with the guard band.
        rivals: For each, those that it must keep apart from where they meet.
        work: The allowance.
    """

    layouts: list[list[Layout]]
    sizes: list[int]
    rivals: tuple[tuple[int, ...], ...]
    work: Work

    def completed(self, starts: Starts) -> dict[int, Place] | None:
        """A place for each of these lightpaths among its starts, or None if there is no such packing."""
        if not starts:
            return {}
        effort = 5 + 2 * sum(map(len, starts.values()))
        light = min(starts, key=lambda each: (sum(map(int.bit_count, starts[each])), -self.sizes[each]))
        for layout, own_starts in zip(self.layouts[light], starts[light], strict=True):
            for start in set_bits(own_starts):
                self.work.spend(effort)
                left = self._left_by(light, layout, start, starts)
                placed = None if left is None else self.completed(left)
                if placed is not None:
                    return {light: Place(start, layout.cores), **placed}
        return None

    def _left_by(self, light: int, layout: Layout, start: int, starts: Starts) -> Starts | None:
        """The starts that the others keep once this one is placed, or None if one keeps none."""
        left = {other: masks for other, masks in starts.items() if other != light}
        below_end = (1 << start + self.sizes[light]) - 1
        for rival in left.keys() & self.rivals[light]:
            clear_below = max(start + 1 - self.sizes[rival], 0)
            taken = below_end >> clear_below << clear_below
            left[rival] = [
                mask & ~taken if theirs.spectra & layout.spectra else mask
                for theirs, mask in zip(self.layouts[rival], left[rival], strict=True)
            ]
            if not any(left[rival]):
                return None
        return left
