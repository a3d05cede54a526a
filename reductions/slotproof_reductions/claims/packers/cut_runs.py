"""The methods that cut a ring, run from their entry point and held to the proved cut and packers."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial
from itertools import cycle

from attrs import evolve

from slotproof_reductions.evidence import replay
from slotproof_reductions.evidence.inquiry import Inquiry
from slotproof_reductions.evidence.ring_instances import clockwise
from slotproof_reductions.evidence.varied_rings import EACH_FEATURE, varied_ring
from slotproof_reductions.ratios import entry_runs
from slotproof_solvers.job import Budget
from slotproof_solvers.packers import boxing, chain, halving, three_layers
from slotproof_solvers.packers.chain import Item
from slotproof_solvers.rings import cut
from slotproof_solvers.rings.loads import Picks
from slotproof_solvers.rings.orders import run_of
from slotproof_solvers.rings.ring import Ring
from slotproof_verify.model import Demand, Instance, Route

SIZES = (*range(3, 18), 33, 65)
SIZES_IN_WORDS = "N=3 to 17, 33 and 65"
DEMANDS = 24
NEAR_LOAD = Fraction(21, 10)


def _proved_steps(method: str, links: int) -> tuple[Callable[[Sequence[Item]], list[int]], set[Fraction]]:
    """The packer that a method must match on a chain, and the ratios that it may state there."""
    by_halving = Fraction(next(k - 1 for k in range(2, links + 2) if links < 2**k))
    if method == "halving":
        return halving.pack, {by_halving}
    if method == "three-layers":
        return three_layers.pack, {Fraction(3)}
    if method == "boxing":
        return boxing.pack, {NEAR_LOAD, min(by_halving, Fraction(3))}
    # With time to spare, the others reach the paper's ratio on these instances.
    return halving.pack if by_halving <= 3 else three_layers.pack, {min(by_halving, NEAR_LOAD)}


def _cut_end(inquiry: Inquiry, pack: Callable[[Sequence[Item]], list[int]], ring: Ring, picks: Picks) -> int:
    """The packer's height plus the stack, in the worse direction. Each must be cut at a busiest link."""
    ways = ring.loading.picked(picks)
    loads = [[0] * ring.size for _ in range(2)]
    for way in ways.values():
        for link in run_of(way.first, way.hops, ring.size):
            loads[way.side][link] += way.width
    ends = []
    for made in cut.cut_open(ring, ways):
        side = ways[next(iter([*made.kept, *made.stacked]))].side
        stack = sum(made.stacked.values())
        inquiry.require(stack == max(loads[side]) * ring.closed, "a ring is cut at its busiest link")
        inquiry.require(made.ring_load == max(map(max, loads)), "the cut knows the load of the ring")
        ends.append(chain.height(made.items, pack(made.items)) + stack)
    return int(max(ends))


def require_runs(
    inquiry: Inquiry, method: str, sizes: Sequence[int] = SIZES, *, free: bool = False, closed: bool = True
) -> Fraction:
    """Run a method once at each size, with the features in turn. Give its worst span over the least load.

    Args:
        inquiry: The inquiry.
        method: Its name for `solve`.
        sizes: The numbers of nodes.
        free: Whether the method chooses the routes. Otherwise they are fixed, and of any length.
        closed: If false, it runs on chains.
    """
    worst = Fraction(0)
    for size, features in zip(sizes, cycle(EACH_FEATURE)):
        count, most_hops = (entry_runs.FREE_DEMANDS, None) if free else (DEMANDS, size - 1)
        if method == "paper" and not free:
            most_hops = size // 2
        instance = varied_ring(size, count, features, most_hops=most_hops, closed=closed)
        pack, on_chain = _proved_steps(method, size - 1)
        ratios = [ratio + closed for ratio in on_chain]
        proved_end = partial(_cut_end, inquiry, pack)
        worst = max(worst, entry_runs.require_kept(inquiry, method, instance, ratios, proved_end))
    return worst


def _worst_for_halving() -> Instance:
    """On 16 nodes, four wide demands that share no link. Slivers make each wait for the one before.

    One more runs the other way, so that the two directions earn different ratios.
    """
    ring = clockwise(16, [("1", 100), ("1234", 1), ("34567", 100), ("78", 1), ("89A", 100), ("G", 102)])
    return evolve(ring, demands=[*ring.demands, Demand("back", 2, 1, 1, routes=[Route([2, 1])])])


def require_run_out_of_time(inquiry: Inquiry, method: str) -> None:
    """A ratio is secured first, so a method must state and keep one even with no time at all."""
    for instance in (_worst_for_halving(), *(varied_ring(n, DEMANDS, most_hops=n - 1) for n in (6, 20))):
        size = len(instance.nodes)
        job, _, span = replay.run_job(inquiry, method, instance, Budget(deadline=0))
        ratio = entry_runs.stated_ratio(inquiry, job)
        kept = span <= ratio * entry_runs.least_load(instance) and ratio <= (5 if method == "halving" else 4)
        inquiry.require(kept, f"method {method} keeps a proved ratio with no time, on {size} nodes")


def require_packer_runs(inquiry: Inquiry, method: str) -> None:
    """Run a packer's own method on rings of every size, and on some chains and some free routes."""
    worst = require_runs(inquiry, method)
    require_runs(inquiry, method, (2, 4, 5, 9, 17), closed=False)
    require_runs(inquiry, method, (4, 9), free=True)
    require_runs(inquiry, method, (3, 6), free=True, closed=False)
    require_run_out_of_time(inquiry, method)
    inquiry.show(f"On rings of {SIZES_IN_WORDS}, the worst span over load is {float(worst):.2f}.")
