"""First fit with a planted fault, which shows only when a demand is one slot too wide for a gap."""

from itertools import pairwise


def solve(instance):
    placed = []
    starts = {}
    for demand in instance.demands:
        arcs = set(pairwise(demand.routes[0].nodes))
        start = 0
        for low, high in sorted((low, high) for used, low, high in placed if used & arcs):
            if start + demand.width <= low + 1 and start < low:  # The fault: "low + 1" should be "low".
                break
            start = max(start, high)
        placed.append((arcs, start, start + demand.width))
        starts[demand.id] = start
    return starts
