"""Tying a proved ratio to the method that `solve` runs.

A proof on symbols covers a method's steps, and not the code that joins them. So each method also runs from
its entry point, on real instances. Its plan must pass the checker, its guarantee must be the claim's and
true, and its span must be no more than the proved steps give. That last test needs no worst case to fail.
"""

import re
from collections.abc import Callable, Collection, Iterable
from fractions import Fraction
from itertools import combinations

from slotproof_reductions.evidence import replay
from slotproof_reductions.evidence.inquiry import Inquiry, StepFailedError
from slotproof_reductions.evidence.varied_rings import EACH_FEATURE, varied_ring
from slotproof_reductions.smt.packing import each_path
from slotproof_solvers.job import Job
from slotproof_solvers.rings.layouts import Algorithm, list_schedule
from slotproof_solvers.rings.loads import Picks
from slotproof_solvers.rings.orders import run_of
from slotproof_solvers.rings.ring import Ring, recognise
from slotproof_verify.model import Demand, Instance
from slotproof_verify.network import Network

FREE_DEMANDS = 7
"""Few enough to try every routing."""

_GUARANTEE = re.compile(
    r"the span is at most ([0-9.]+) times the least possible(?:, plus ([0-9.]+) for the guard band)?"
)

ProvedEnd = Callable[[Ring, Picks], int]
"""The span, plus one guard band, that the proved steps give on some routes."""


def require_kept(
    inquiry: Inquiry,
    method: str,
    instance: Instance,
    ratios: Collection[Fraction | int],
    proved_end: ProvedEnd,
    *,
    to_load: bool = True,
) -> Fraction:
    """Run a method from its entry point, and hold it to what is proved.

    Args:
        inquiry: The inquiry.
        method: Its name for `solve`.
        instance: A ring or a chain. Few of its demands may have a choice of routes.
        ratios: The method must state one of these.
        proved_end: What the proved steps give.
        to_load: Whether the ratio holds against the least load, and not only against the optimum.

    Returns:
        The span over the least load, each with one guard band.
    """
    job, _, span = replay.run_job(inquiry, method, instance)
    where = f"method {method} on {len(instance.nodes)} nodes"
    ratio = stated_ratio(inquiry, job)
    inquiry.require(ratio in ratios, f"{where} states the proved ratio ({job.guarantee})")

    ring = recognise(job.workload, or_chain=True)
    _require_faithful(inquiry, ring)
    picks = {j: ring.options[j].index(placed.mode) for j, placed in enumerate(job.schedule or ()) if placed}
    end = span + instance.guard
    inquiry.require(end <= proved_end(ring, picks), f"{where} is as short as its proved steps")
    least = least_load(instance)
    inquiry.require(routed_load(job) == least, f"{where} takes routes of the least load")
    inquiry.require(end <= ratio * least or not to_load, f"{where} keeps its ratio")
    return Fraction(end, least)


def stated_ratio(inquiry: Inquiry, job: Job) -> Fraction:
    """The ratio in the guarantee that the user reads, which must allow for the guard band."""
    if job.guarantee == "no plan has a smaller span":
        return Fraction(1)
    if (words := _GUARANTEE.fullmatch(job.guarantee or "")) is None:
        raise StepFailedError(f"method {job.method} states no ratio ({job.guarantee})")
    ratio, for_guard = Fraction(words[1]), Fraction(words[2] or 0)
    inquiry.require(for_guard == (ratio - 1) * job.workload.guard, "the guarantee allows for the guard band")
    return ratio


def routed_load(job: Job) -> int:
    """The load of the job's schedule, with a guard band for each demand."""
    modes = [placed.mode for placed in job.schedule or () if placed]
    arcs = range(len(job.workload.network.arcs))
    return max(sum(mode.duration for mode in modes if arc in mode.processors) for arc in arcs)


def _allowed(network: Network, demand: Demand) -> set[tuple[frozenset[int], int]]:
    """For each route that a demand may take, the arcs that it holds and its width with a guard band."""
    routes = set()
    for path in each_path(network, demand):
        if network.allows(demand, path) and (width := network.width_on(demand, path)) is not None:
            held = frozenset(one for arc in path for one in network.held(arc, demand.duplex))
            routes.add((held, width + network.instance.guard))
    return routes


def least_load(instance: Instance) -> int:
    """The least load of any routes, with a guard band for each demand, by trying them all."""
    network = Network(instance)
    arcs = range(len(network.arcs))
    reached = {(0,) * len(arcs)}
    for demand in instance.demands:
        steps = [[width * (arc in held) for arc in arcs] for held, width in _allowed(network, demand)]
        reached = {tuple(map(sum, zip(loads, step, strict=True))) for loads in reached for step in steps}
    return min(map(max, reached))


def _require_faithful(inquiry: Inquiry, ring: Ring) -> None:
    """The proofs speak of ways on a numbered ring. Those must be the real routes, and meet as they do."""
    for j, task in enumerate(ring.workload.tasks):
        known = {(frozenset(mode.processors), mode.duration) for mode in ring.options[j]}
        allowed = _allowed(ring.workload.network, task.demand)
        inquiry.require(known == allowed, "a demand's ways are the routes that it may take")
    routes = [
        (set(mode.processors), way.side, run_of(way.first, way.hops, ring.size))
        for j, modes in ring.options.items()
        for mode, way in zip(modes, ring.loading.ways[j], strict=True)
    ]
    alike = all(
        arcs.isdisjoint(other_arcs) == (side != other_side or links.isdisjoint(other_links))
        for (arcs, side, links), (other_arcs, other_side, other_links) in combinations(routes, 2)
    )
    inquiry.require(alike, "routes meet on the numbered ring as they do in the network")


def layout_end(algorithm: Algorithm) -> ProvedEnd:
    """What the best of an algorithm's layouts gives, in the worse direction."""

    def end(ring: Ring, picks: Picks) -> int:
        ends = []
        for side in (0, 1):
            widths = dict.fromkeys(algorithm.classes, 0)
            for way in ring.loading.picked(picks).values():
                if way.side == side:
                    widths[run_of(way.first, way.hops, ring.size)] += way.width
            ends.append(min(list_schedule(layout, widths).end for layout in algorithm.layouts(widths)))
        return int(max(ends))

    return end


def varied_for(algorithm: Algorithm, *, free: bool) -> Iterable[Instance]:
    """Instances of an algorithm's size: with few demands and with many, and one with each feature."""
    size, most_hops = algorithm.size, algorithm.most_hops
    yield varied_ring(size, 3, most_hops=most_hops)
    for features in EACH_FEATURE:
        yield varied_ring(size, 4 * size, features, most_hops=most_hops)
        if free:
            yield varied_ring(size, FREE_DEMANDS, features, most_hops=None)
