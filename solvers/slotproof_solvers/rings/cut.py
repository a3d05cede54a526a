"""Large rings: cut the dominant link, pack the chain that remains, and stack the cut demands on top.

The stack is at most one load, so a ring's ratio is one more than its chain's.
"""

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from math import floor
from typing import NamedTuple

from attrs import define, evolve

from slotproof_solvers.first_fit import ORDERS, first_fit, sorted_order
from slotproof_solvers.job import Budget
from slotproof_solvers.packers import boxing, chain, halving, three_layers
from slotproof_solvers.packers.chain import Item, Width
from slotproof_solvers.rings.loads import Way
from slotproof_solvers.rings.ring import Ring, Routing
from slotproof_solvers.view.scheduling import Schedule, Workload

EPSILON = Fraction(1, 10)
CHAIN_RATIO = 2 + EPSILON
"""The paper's ratio for the chain. It is stated only of a packing that is measured to be within it."""
RATIO = 1 + CHAIN_RATIO


class Packer(NamedTuple):
    """It packs any chain within `ratio(links)` times its load."""

    name: str
    pack: Callable[[Sequence[Item]], list[int]]
    ratio: Callable[[int], int]


HALVING = Packer("halving", halving.pack, halving.ratio)
THREE_LAYERS = Packer("three-layers", three_layers.pack, lambda links: three_layers.RATIO)


def best_packer(links: int) -> Packer:
    """The packer with the best ratio on a chain of so many links."""
    return min((HALVING, THREE_LAYERS), key=lambda packer: packer.ratio(links))


@define(eq=False)
class Cut:
    """One direction as a chain of `items`, which are the tasks `kept`, with the best `starts` so far.

    `stacked` has the width of each task over the cut. `ring_load` is that of both directions.
    """

    links: int
    kept: list[int]
    items: list[Item]
    stacked: dict[int, Width]
    ring_load: int
    starts: list[int] | None = None
    height: Width = 0
    packed_by: str = ""

    def offer(self, starts: list[int], packed_by: str) -> None:
        """Keep a packing of the chain if it is the lowest so far."""
        height = chain.height(self.items, starts)
        if self.starts is None or height < self.height:
            self.starts = starts
            self.height = height
            self.packed_by = packed_by

    def pack(self, packer: Packer) -> Fraction:
        """Offer a packer's packing, and give its ratio."""
        self.offer(packer.pack(self.items), packer.name)
        return Fraction(packer.ratio(self.links))

    @property
    def near_load(self) -> bool:
        """Whether the best packing is within the paper's ratio of the ring's load."""
        return bool(CHAIN_RATIO.denominator * self.height <= CHAIN_RATIO.numerator * self.ring_load)

    def task_starts(self) -> dict[int, Width]:
        """The start of every task: the chain as it is packed, and those over the cut on top."""
        starts = dict(zip(self.kept, self.starts or (), strict=True))
        top = self.height
        for j, width in self.stacked.items():
            starts[j], top = top, top + width
        return starts


def cut_open(ring: Ring, ways: Mapping[int, Way]) -> list[Cut]:
    """A cut for each direction in use. A chain is cut where it has no link."""
    size = ring.size
    loads = ring.loading.loads(ways.values())
    cuts = []
    for side in sorted({way.side for way in ways.values()}):
        own = loads[side * size : (side + 1) * size]
        dominant = own.index(max(own)) if ring.closed else size - 1
        cuts.append(
            cut_at({j: way for j, way in ways.items() if way.side == side}, size, dominant, max(loads))
        )
    return cuts


def cut_at(ways: Mapping[int, Way], size: int, link: int, ring_load: int) -> Cut:
    """Cut one direction of a ring open at a link."""
    cut = Cut(size - 1, [], [], {}, ring_load)
    for j, way in ways.items():
        first = (way.first - link - 1) % size
        if first + way.hops > cut.links:
            cut.stacked[j] = way.width
        else:
            cut.kept.append(j)
            cut.items.append(Item(first, first + way.hops, way.width))
    return cut


def in_boxes(cut: Cut, budget: Budget) -> Fraction:
    """Boxing has no constant ratio, so a packer that has one follows where it is not close enough."""
    cut.offer(boxing.pack(cut.items, budget.expired), "boxing")
    return CHAIN_RATIO if cut.near_load else cut.pack(best_packer(cut.links))


def by_first_fit(cut: Cut, workload: Workload, routing: Routing, budget: Budget) -> None:
    """Offer first fit in each order. It has no ratio, but is usually the best."""
    tasks = _chain_tasks(cut, workload, routing)
    least = chain.load(cut.items)
    for name in ORDERS:
        if cut.height > least and not budget.expired():
            _offer_whole(cut, first_fit(tasks, sorted_order(tasks, name), stop=budget.expired), "first fit")


def search(cut: Cut, workload: Workload, routing: Routing, budget: Budget) -> None:
    """Go for the paper's ratio until the time is up: by boxing, and then by an exact search."""
    if not cut.near_load and not budget.expired():
        cut.offer(boxing.pack(cut.items, budget.expired), "boxing")
    if not cut.near_load and not budget.expired():
        from slotproof_solvers.exact.minimise import shorten

        def offer(schedule: Schedule) -> None:
            _offer_whole(cut, schedule, "an exact search")

        enough = floor(CHAIN_RATIO * cut.ring_load)
        shorten(_chain_tasks(cut, workload, routing), enough, cut.height - 1, offer, budget)


def _chain_tasks(cut: Cut, workload: Workload, routing: Routing) -> Workload:
    return evolve(workload, tasks=tuple(workload.tasks[j]._replace(modes=(routing[j],)) for j in cut.kept))


def _offer_whole(cut: Cut, schedule: Schedule, packed_by: str) -> None:
    if all(schedule):
        cut.offer([placed.start for placed in schedule if placed], packed_by)
