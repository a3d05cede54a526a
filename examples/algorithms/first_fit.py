"""First fit on fixed routes. Each function takes a slotproof.Instance and gives each demand's first slot."""

from collections import defaultdict
from itertools import pairwise


def place(demands):
    taken = defaultdict(set)
    starts = {}
    for demand in demands:
        arcs = list(pairwise(demand.routes[0].nodes))
        start = 0
        while any(slot in taken[arc] for arc in arcs for slot in range(start, start + demand.width)):
            start += 1
        for arc in arcs:
            taken[arc].update(range(start, start + demand.width))
        starts[demand.id] = start
    return starts


def in_input_order(instance):
    """Always valid, but more than 1.5 times the optimum on some 5-rings."""
    return place(instance.demands)


def longest_first(instance):
    """Demands with the most hops go first."""
    return place(sorted(instance.demands, key=lambda demand: -len(demand.routes[0].nodes)))
