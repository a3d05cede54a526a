"""The definition of a valid plan again, over sets of (arc, slot). It shares no code with the checker."""

from itertools import pairwise, product
from math import ceil


def arcs_of(instance):
    """An arc is (tail, head, link)."""
    forward = [(link.source, link.target, link) for link in instance.links]
    return forward + [(head, tail, link) for tail, head, link in forward if not link.one_way]


def way_back(instance, arc):
    tail, head, link = arc
    if not link.one_way:
        return head, tail, link
    others = [a for a in arcs_of(instance) if {a[0], a[1]} == {tail, head} and a != arc]
    return others[0] if len(others) == 1 and others[0][:2] == (head, tail) else None


def hops_of(instance, demand, nodes, ids, duplex):
    """For each hop the arcs that it holds, or None if this is no route for the demand."""
    if (
        len(nodes) < 2
        or len(set(nodes)) < len(nodes)
        or (nodes[0], nodes[-1]) != (demand.source, demand.target)
    ):
        return None
    ids = [None] * (len(nodes) - 1) if ids is None else ids
    fits = [
        [a for a in arcs_of(instance) if a[:2] == hop and i in (None, a[2].id)]
        for hop, i in zip(pairwise(nodes), ids, strict=False)
    ]
    if len(ids) != len(nodes) - 1 or any(len(arcs) != 1 for arcs in fits):
        return None
    path = [arcs[0] for arcs in fits]
    if demand.routes is not None and not any(
        route.nodes == tuple(nodes)
        and all(i in (None, a[2].id) for i, a in zip(route.links or (), path, strict=False))
        for route in demand.routes
    ):
        return None
    hops = [[arc, way_back(instance, arc)] if duplex else [arc] for arc in path]
    return None if any(None in hop for hop in hops) else hops


def width_needed(instance, demand, hops, modulation=None):
    """None where no format, or not the named one, reaches."""
    if not instance.modulations or (modulation is None and demand.width):
        return demand.width or ceil(demand.gbps / 50)
    km = sum(max(arc[2].km for arc in hop) for hop in hops)
    formats = [m for m in instance.modulations if km <= m.reach_km and modulation in (None, m.name)]
    return min((demand.width or ceil(demand.gbps / m.gbps_per_slot) for m in formats), default=None)


def cells_of(instance, demand, path):
    """The (arc, slot) pairs that a lightpath holds, or None if it is wrong in itself."""
    hops = hops_of(instance, demand, path.route, path.links, demand.duplex or path.duplex)
    needed = hops and width_needed(instance, demand, hops, path.modulation)
    if not needed or (path.slots_per_link is not None and len(path.slots_per_link) != len(hops)):
        return None
    lists = [*(path.slots_per_link or ()), *([] if path.slots is None else [path.slots])]
    first = path.start if path.start is not None else min(lists[0], default=0)
    size = path.width if path.width is not None else len(lists[0]) if lists else needed
    slots = list(range(first, first + size))
    if size < needed or demand.start not in (None, first) or any(sorted(given) != slots for given in lists):
        return None
    cells = {(arc, slot) for hop in hops for arc in hop for slot in slots}
    for arc, slot in cells:
        barred = any(low <= slot < high for low, high in arc[2].unusable)
        if barred or slot < 0 or (instance.capacity is not None and slot >= instance.capacity):
            return None
    return cells


def with_guard(instance, cells):
    return {
        (arc, slot + shift) for arc, slot in cells for shift in range(-instance.guard, instance.guard + 1)
    }


def span_if_valid(instance, plan, allow_blocked=False):
    demands = {demand.id: demand for demand in instance.demands}
    served = [path.demand for path in plan.lightpaths] + list(plan.blocked)
    if sorted(served) != sorted(demands) or not plan.lightpaths or (plan.blocked and not allow_blocked):
        return None
    taken = set()
    for path in plan.lightpaths:
        cells = cells_of(instance, demands[path.demand], path)
        if cells is None or with_guard(instance, cells) & taken:
            return None
        taken |= cells
    return max(slot for _, slot in taken) + 1


def routes_of(instance, demand):
    """Every (nodes, link ids, width) that the demand may take."""
    walks = [[demand.source]]
    for walk in walks:
        walks += [
            [*walk, h] for h in sorted({a[1] for a in arcs_of(instance) if a[0] == walk[-1]}) if h not in walk
        ]
    for nodes in walks:
        for ids in product(
            *([a[2].id for a in arcs_of(instance) if a[:2] == hop] for hop in pairwise(nodes))
        ):
            hops = hops_of(instance, demand, nodes, ids, demand.duplex)
            if hops and (width := width_needed(instance, demand, hops)):
                yield nodes, ids, width
