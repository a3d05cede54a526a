"""Finding the junctions through which a fractional routing sends most."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from heapq import nlargest
from itertools import combinations, pairwise

from slotproof_solvers.bounds.params import PROGRAM
from slotproof_solvers.view.resources import Junction, Resources
from slotproof_solvers.view.scheduling import Mode


def busiest_junctions(
    resources: Resources, work: Iterable[tuple[Mode, float]], level: float, largest: int
) -> list[Junction]:
    """Find new junctions of up to `largest` arcs with a load above the level. `work` has each mode's load."""
    network = resources.workload.network
    through: defaultdict[str, defaultdict[tuple[int, int], float]] = defaultdict(lambda: defaultdict(float))
    for mode, load in work:
        for inward, left in pairwise(mode.path) if mode.hop_size == 2 else ():
            if (entered := network.way_back[inward]) is not None:
                through[network.arcs[left].tail][min(entered, left), max(entered, left)] += load
    known = set(resources.junctions)
    found = list[tuple[float, Junction]]()
    for pairs in through.values():
        if len(pairs) > 2 and sum(pairs.values()) > level:
            loads = ((load / resources.passing(arcs), arcs) for load, arcs in _odd_sets(pairs, largest))
            found += nlargest(
                PROGRAM.junctions_per_node, (e for e in loads if e[0] > level and e[1] not in known)
            )
    return [junction for _, junction in sorted(found, reverse=True)]


def _odd_sets(pairs: dict[tuple[int, int], float], largest: int) -> Iterator[tuple[float, Junction]]:
    """With its load, each odd set of arcs in which every arc is joined to two others.

    Any other set holds no more than its links do.
    """
    on_arc: defaultdict[int, float] = defaultdict(float)
    for pair, load in pairs.items():
        for arc in pair:
            on_arc[arc] += load
    arcs = sorted(nlargest(PROGRAM.largest_junction, on_arc, on_arc.__getitem__))
    for size in range(3, min(largest, len(arcs)) + 1, 2):
        for chosen in combinations(arcs, size):
            inside = [pair for pair in combinations(chosen, 2) if pair in pairs]
            if all(sum(arc in pair for pair in inside) > 1 for arc in chosen):
                yield sum(pairs[pair] for pair in inside), chosen
