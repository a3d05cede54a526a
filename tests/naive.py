"""The definition of a valid plan again, over sets of slots. It shares no code with the checker."""

from itertools import combinations, pairwise, permutations, product
from math import ceil, inf

from attrs import evolve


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
    return None if any(None in hop for hop in hops) or not keeps_to_limits(instance, demand, hops) else hops


def length_of(hops):
    return sum(max(arc[2].km for arc in hop) for hop in hops)


def keeps_to_limits(instance, demand, hops):
    passed = [demand.source]
    for (_, head, link), *_ in hops:
        passed += [head] if link.id in instance.nodes else [link.id, head]
    touched = {name for hop in hops for tail, head, link in hop for name in (tail, head, link.id)}
    return (
        demand.via in combinations(passed, len(demand.via))
        and not touched & set(demand.avoid)
        and (demand.max_km is None or length_of(hops) <= demand.max_km)
    )


def width_needed(instance, demand, hops, modulation=None):
    """None where no format, or not the named one, reaches."""
    if not instance.modulations or (modulation is None and demand.width):
        return (demand.width or ceil(demand.gbps / 50)) + instance.padding
    km = length_of(hops)
    formats = [m for m in instance.modulations if km <= m.reach_km and modulation in (None, m.name)]
    widths = [(demand.width or ceil(demand.gbps / m.gbps_per_slot)) + instance.padding for m in formats]
    return min(widths, default=None)


def is_divided(instance, demand):
    return bool(instance.regenerators or (instance.transceivers and demand.gbps))


def own_hops(instance, demand, path):
    """Those of one lightpath, which for a divided demand may be any stretch of a route."""
    if is_divided(instance, demand):
        if len(set(path.route[:1] + path.route[-1:])) < 2:
            return None
        demand = evolve(demand, source=path.route[0], target=path.route[-1], routes=None, via=(), max_km=None)
    return hops_of(instance, demand, path.route, path.links, demand.duplex or path.duplex)


def mode_of(instance, demand, path, hops):
    """The transceiver that it names or is given, if that can serve it."""
    modes = [
        mode
        for mode in instance.transceivers
        if path.transceiver in (None, mode.name)
        and (mode.reach_km is None or length_of(hops) <= mode.reach_km)
        and (
            mode.max_noise is None or sum(max(arc[2].noise for arc in hop) for hop in hops) <= mode.max_noise
        )
    ]
    if path.transceiver is not None or demand.width:
        return modes[0] if modes and path.transceiver is not None else None
    lists = [path.slots] if path.slots is not None else path.slots_per_link or []
    widths = [path.width] if path.width is not None else [len(slots) for slots in lists[:1]]
    modes = [mode for mode in modes if all(mode.slots + instance.padding <= width for width in widths)]
    modes.sort(key=lambda mode: mode.cost)
    if not widths:
        modes.sort(key=lambda mode: mode.slots)
    return max(modes, key=lambda mode: min(mode.gbps, demand.gbps), default=None)


def need_of(instance, demand, path, hops):
    if not instance.transceivers or (demand.width and path.transceiver is None):
        return width_needed(instance, demand, hops, path.modulation)
    mode = mode_of(instance, demand, path, hops)
    return mode and max(mode.slots, demand.width or 0) + instance.padding


def is_carrier(instance, demand, line):
    """Whether these lightpaths, in this order, lead the demand from its source to its target."""
    hops = [own_hops(instance, demand, path) for path in line]
    if None in hops or any(
        a.route[-1] != b.route[0] or b.route[0] not in instance.regenerators for a, b in pairwise(line)
    ):
        return False
    nodes = [line[0].route[0], *(node for path in line for node in path.route[1:])]
    ids = [hop[0][2].id for own in hops for hop in own]
    within_km = demand.max_km is None or sum(map(length_of, hops)) <= demand.max_km
    return within_km and hops_of(instance, evolve(demand, max_km=None), nodes, ids, False) is not None


def serves(instance, demand, paths):
    """Whether lightpaths that are held together form carriers, and enough of them."""
    carriers = [[path for path in paths if path.carrier == number] for number in {p.carrier for p in paths}]
    if not all(any(is_carrier(instance, demand, line) for line in permutations(own)) for own in carriers):
        return False
    if not (instance.transceivers and demand.gbps):
        return len(carriers) == 1
    modes = [[mode_of(instance, demand, p, own_hops(instance, demand, p)) for p in own] for own in carriers]
    return all(map(all, modes)) and sum(min(mode.gbps for mode in own) for own in modes) >= demand.gbps


def always_served(instance, demand, paths):
    arrives, departs = life_of(demand)
    lives = {path: life_of(path, demand) for path in paths}
    if not all(arrives <= start <= end <= departs for start, end in lives.values()):
        return False
    for time in {arrives, *(time for life in lives.values() for time in life)}:
        alive = [path for path in paths if lives[path][0] <= time < lives[path][1]]
        if time < departs and not serves(instance, demand, alive):
            return False
        blinking = [path for path in paths if lives[path] == (time, time)]
        is_amid_another = any(start < time < end for start, end in lives.values())
        if blinking and (is_amid_another or not serves(instance, demand, blinking)):
            return False
    return True


def sums(instance, plan):
    """The cost, km and slot-hops of a valid plan on links with lengths."""
    demands = {demand.id: demand for demand in instance.demands}
    cost = km = slot_hops = 0
    for path in plan.lightpaths:
        demand = demands[path.demand]
        hops = own_hops(instance, demand, path)
        mode = mode_of(instance, demand, path, hops)
        cost += mode.cost if mode else 0
        km += length_of(hops)
        slot_hops += len(hops) * len({slot for _, slot in cells_of(instance, demand, path)})
    return cost if instance.transceivers else None, km, slot_hops


def cells_of(instance, demand, path):
    """The ((*arc, core, band), slot) pairs that a lightpath holds, or None if it is wrong in itself."""
    hops = own_hops(instance, demand, path)
    needed = hops and need_of(instance, demand, path, hops)
    if not needed or (path.slots_per_link is not None and len(path.slots_per_link) != len(hops)):
        return None
    lists = [*(path.slots_per_link or ()), *([] if path.slots is None else [path.slots])]
    first = path.start if path.start is not None else min(lists[0], default=0)
    size = path.width if path.width is not None else len(lists[0]) if lists else needed
    slots = list(range(first, first + size))
    if size < needed or any(sorted(given) != slots for given in lists):
        return None
    band = None if instance.bands else path.band
    if instance.bands:
        slots = [slot + sum(b.start for b in instance.bands if b.name == path.band) for slot in slots]
        homes = [range(b.start, b.start + b.slots) for b in instance.bands if path.band in (None, b.name)]
        if not any(set(slots) <= set(home) for home in homes):
            return None
    if demand.start not in (None, slots[0]) or slots[0] % instance.align or slots[0] % demand.align:
        return None
    cores = path.core if isinstance(path.core, tuple) else [path.core or 0] * len(hops)
    if len(cores) != len(hops) or (len(set(cores)) > 1 and not instance.core_switching):
        return None
    cells = {
        ((*arc, core, band), slot)
        for hop, core in zip(hops, cores, strict=True)
        for arc in hop
        for slot in slots
    }
    for (_, _, link, core, _), slot in cells:
        barred = any(low <= slot < high for low, high in link.unusable) or core not in cores_of(
            instance, link
        )
        if barred or slot < 0 or (instance.capacity is not None and slot >= instance.capacity):
            return None
    return cells


def cores_of(instance, link):
    return range(link.cores or instance.cores or 1)


def with_guard(instance, cells):
    return {
        (arc, slot + shift) for arc, slot in cells for shift in range(-instance.guard, instance.guard + 1)
    }


def life_of(*owners):
    """Each end from the first of them that gives it."""
    arrives = [owner.arrives for owner in owners if owner.arrives is not None]
    departs = [owner.departs for owner in owners if owner.departs is not None]
    return [*arrives, -inf][0], [*departs, inf][0]


def tiles(demand, paths):
    lives = sorted(life_of(path, demand) for path in paths)
    ends = [life_of(demand)[0], *(time for life in lives for time in life), life_of(demand)[1]]
    return ends[::2] == ends[1::2] and ends == sorted(ends) and len(set(lives)) == len(lives)


def failures_of(instance, demand, path):
    """The links, risks and nodes whose failure cuts a lightpath."""
    arcs = [hop[0] for hop in own_hops(instance, demand, path)]
    fibres = {frozenset(filter(None, [arc, way_back(instance, arc)])) for arc in arcs}
    risks = {risk for fibre in fibres for arc in fibre for risk in arc[2].risks}
    return {"link": fibres, "risk": risks, "node": set(path.route), "ends": {demand.source, demand.target}}


def fail_together(first, second, by):
    if "node" in by and (first["node"] & second["node"]) - (first["ends"] & second["ends"]):
        return True
    return any(first[kind] & second[kind] for kind in {"link" if kind == "node" else kind for kind in by})


def kept_apart_by(instance, first, second):
    by = {group.by for group in instance.disjoint if {first.id, second.id} <= set(group.demands)}
    return by | {"link", "risk"} if first.protects == second.id or second.protects == first.id else by


class Held:
    """A lightpath that is right in itself."""

    def __init__(self, instance, demand, path, cells):
        self.demand, self.path, self.life = demand, path, life_of(path, demand)
        self.cells, self.shadow = frozenset(cells), frozenset(with_guard(instance, cells))
        self.failures = failures_of(instance, demand, path)

    def alive(self, time):
        return self.life[0] <= time < self.life[1]


def may_share(first, second, held, time):
    working = [[other for other in held if other.demand.id == one.demand.protects] for one in (first, second)]
    in_use = [[one for one in some if one.alive(time)] or some for some in working]
    return (
        first.demand.shared
        and second.demand.shared
        and all(working)
        and not any(fail_together(a.failures, b.failures, ["link", "risk"]) for a, b in product(*in_use))
    )


def agree_with_each_other(instance, held):
    instants = {time for one in held for time in one.life}
    for time, (a, b) in product(instants, combinations(held, 2)):
        if a.alive(time) and b.alive(time) and a.shadow & b.cells and not may_share(a, b, held, time):
            return False
    for first, second in combinations(instance.demands, 2):
        pairs = [(a, b) for a in held if a.demand is first for b in held if b.demand is second]
        together = [(a, b) for a, b in pairs if any(a.alive(time) and b.alive(time) for time in instants)]
        by = kept_apart_by(instance, first, second)
        if any(fail_together(a.failures, b.failures, by) for a, b in together or pairs):
            return False
    return True


def span_if_valid(instance, plan, allow_blocked=False):
    demands = {demand.id: demand for demand in instance.demands}
    served = list({path.demand for path in plan.lightpaths}) + list(plan.blocked)
    if sorted(served) != sorted(demands) or not served or (plan.blocked and not allow_blocked):
        return None
    bands = {path.band for path in plan.lightpaths}
    if not instance.bands and None in bands and len(bands) > 1:
        return None
    held = []
    for path in plan.lightpaths:
        demand = demands[path.demand]
        cells = cells_of(instance, demand, path)
        own = [p for p in plan.lightpaths if p.demand == demand.id]
        is_served = (
            always_served(instance, demand, own) if is_divided(instance, demand) else tiles(demand, own)
        )
        if cells is None or not is_served:
            return None
        held.append(Held(instance, demand, path, cells))
    return (
        max((slot + 1 for one in held for _, slot in one.cells), default=0)
        if agree_with_each_other(instance, held)
        else None
    )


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


def core_choices(instance, hops):
    """Every `core` that might suit a route of so many hops."""
    cores = range(max(len(cores_of(instance, link)) for link in instance.links))
    if len(cores) == 1:
        return [None]
    return list(product(cores, repeat=hops)) if instance.core_switching else list(cores)
