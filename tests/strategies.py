"""Small instances with every feature of the model, and plans for them, right and wrong."""

from collections import Counter
from fractions import Fraction
from itertools import pairwise

from attrs import evolve
from hypothesis import assume
from hypothesis import strategies as st

from slotproof import Demand, Instance, Lightpath, Link, Modulation, Plan, Route
from tests import naive

MODULATIONS = (
    Modulation("dense", 2, 100),
    Modulation("middle", Fraction(7, 2), 50),
    Modulation("far", 6, 40),
)


def sometimes(strategy, otherwise=None, one_in=4):
    return st.integers(1, one_in).flatmap(lambda roll: strategy if roll == one_in else st.just(otherwise))


@st.composite
def links(draw, most_nodes):
    nodes = "ABCDE"[: draw(st.integers(2, most_nodes))]
    pairs = st.permutations(nodes).map(lambda order: tuple(order[:2]))
    ends = [*pairwise(nodes), *draw(st.lists(pairs, max_size=3))]
    times = Counter(map(frozenset, ends))
    gap = st.tuples(st.integers(0, 6), st.integers(1, 2)).map(lambda pair: (pair[0], sum(pair)))
    return [
        Link(
            *pair,
            id=f"L{number}" if times[frozenset(pair)] > 1 or draw(st.booleans()) else None,
            km=Fraction(draw(st.integers(0, 6)), 2),
            one_way=draw(sometimes(st.just(True), False)),
            unusable=draw(sometimes(st.lists(gap, max_size=2), (), one_in=6)),
        )
        for number, pair in enumerate(ends)
    ]


@st.composite
def demands(draw, network, name):
    source, target, *_ = draw(st.permutations(network.nodes))
    size = draw(st.sampled_from([{"width": 1}, {"width": 2}, {"width": 3}, {"gbps": 40}, {"gbps": 100}]))
    paths = list(naive.routes_of(network, Demand(name, source, target, 1)))
    routes = None
    if paths and draw(st.booleans()):
        picked = draw(st.lists(st.sampled_from(paths), min_size=1, max_size=2))
        routes = [Route(nodes, ids if draw(st.booleans()) else None) for nodes, ids, _ in picked]
    duplex, start = draw(sometimes(st.just(True), False)), draw(sometimes(st.integers(0, 5), one_in=7))
    return Demand(name, source, target, **size, routes=routes, duplex=duplex, start=start)


@st.composite
def instances(draw, most_demands=4, most_nodes=4, capped=True):
    network = Instance(draw(links(most_nodes)), ())
    return Instance(
        network.links,
        [draw(demands(network, f"d{number}")) for number in range(draw(st.integers(1, most_demands)))],
        capacity=draw(sometimes(st.integers(2, 12))) if capped else None,
        guard=draw(sometimes(st.integers(1, 2), 0, one_in=3)),
        modulations=draw(sometimes(st.just(MODULATIONS), (), one_in=3)),
    )


@st.composite
def valid_plans(draw, most_demands=5):
    """An instance, cut to the demands that fit, and a valid plan for it."""
    instance = draw(instances(most_demands, capped=False))
    kept, paths, taken = [], [], set()
    for demand in instance.demands:
        if not (routes := list(naive.routes_of(instance, demand))):
            continue
        nodes, ids, width = draw(st.sampled_from(routes))
        for start in range(draw(sometimes(st.integers(0, 3), 0)), 40):
            path = Lightpath(demand.id, nodes, start, width, links=ids)
            cells = naive.cells_of(instance, demand, path)
            if cells and not naive.with_guard(instance, cells) & taken:
                kept.append(demand)
                paths.append(path)
                taken |= cells
                break
    assume(paths)
    return evolve(instance, demands=kept), Plan(paths)


@st.composite
def respelt(draw, path):
    """The same slots, said in any of the ways that a lightpath allows."""
    slots = draw(st.permutations(range(path.start, path.start + path.width)))
    ways = {"slots": slots, "slots_per_link": [slots] * (len(path.route) - 1), "start": path.start}
    kept = draw(st.sets(st.sampled_from(sorted(ways)), min_size=1))
    spelling = {key: value if key in kept else None for key, value in ways.items()}
    return evolve(path, **spelling, width=draw(st.sampled_from([path.width, None])))


@st.composite
def disturbed(draw, path):
    """One field of a lightpath changed at random. It may well still be valid."""
    slots, hops = st.lists(st.integers(-1, 7), max_size=3), len(path.route) - 1
    per_link = list(path.slots_per_link or [path.slots or [0]] * hops)
    changes = {
        "demand": st.sampled_from(["d0", "d1", "stranger"]),
        "route": st.lists(st.sampled_from("ABCDX"), max_size=4) | st.just(path.route[::-1]),
        "start": st.integers(-1, 9),
        "width": st.integers(-1, 4),
        "slots": slots,
        "slots_per_link": slots.map(lambda last: [*per_link[:-1], last]) | st.lists(slots, max_size=3),
        "links": st.none()
        | st.lists(st.sampled_from([None, "L0", "L1", "L2", "L3"]), min_size=hops, max_size=hops + 1),
        "modulation": st.sampled_from(["dense", "middle", "far", "magic"]),
        "duplex": st.just(True),
    }
    key = draw(st.sampled_from([*sorted(changes), "start", "start"]))
    return evolve(path, **{key: draw(changes[key])})


@st.composite
def nearly_valid_plans(draw):
    instance, plan = draw(valid_plans())
    paths, blocked = [draw(respelt(path)) for path in plan.lightpaths], []
    for _ in range(draw(st.integers(0, 2))):
        index = draw(st.integers(0, len(paths) - 1))
        if len(paths[index].route) > 1:
            paths[index] = draw(disturbed(paths[index]))
    match draw(sometimes(st.sampled_from(["drop", "block", "repeat", "both"]), one_in=6)):
        case "drop":
            paths.pop()
        case "block":
            blocked.append(paths.pop().demand)
        case "repeat":
            paths.append(paths[0])
        case "both":
            blocked.append(paths[0].demand)
    guard = instance.guard + draw(sometimes(st.just(1), 0, one_in=6))
    return evolve(instance, guard=guard, capacity=draw(sometimes(st.integers(1, 12)))), Plan(paths, blocked)
