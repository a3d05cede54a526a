"""Seeded small cases with transceivers, regenerators and noise, mixed with every older key."""

import random
from fractions import Fraction
from itertools import pairwise

from attrs import evolve

from slotproof import Band, Demand, Disjoint, Instance, Lightpath, Link, Modulation, Plan, Transceiver
from tests import naive

MODES = (
    Transceiver("slow", 100, 1, 9),
    Transceiver("fast", 200, 2, 4, cost=Fraction(3, 2)),
    Transceiver("quiet", 300, 2, max_noise=Fraction(3, 100), cost=2),
    Transceiver("wide", 200, 3, 6, max_noise=Fraction(6, 100), cost=Fraction(5, 4)),
)
FORMATS = (Modulation("dense", 3, 100), Modulation("far", 5, 50))
ENDS = ("AB", "BC", "CD", "DE", "EA", "AC", "BD")


def instance(seed):
    rolls = random.Random(seed)

    def maybe(value, otherwise=None, one_in=5):
        return value if rolls.randrange(one_in) == 0 else otherwise

    links = [
        Link(
            *ends,
            km=rolls.randint(1, 3),
            noise=Fraction(rolls.randint(1, 3), 100),
            risks=maybe(["duct"], ()),
            unusable=maybe([(2, 3)], (), 9),
        )
        for ends in ENDS
    ]
    demands = []
    for number in range(rolls.randint(1, 3)):
        source, target, inner, _, _ = rolls.sample("ABCDE", 5)
        size = maybe({"width": 2}, {"gbps": rolls.choice([100, 200, 300, 400])})
        life = maybe({"arrives": 0, "departs": rolls.choice([0, 2, 4, 4])}, {}, 3)
        limits = (
            maybe({"via": [inner]}, {}, 8) or maybe({"avoid": [inner]}, {}, 8) or maybe({"max_km": 5}, {}, 8)
        )
        demand = Demand(f"d{number}", source, target, **size, **life, **limits, duplex=maybe(True, False))
        demand = evolve(demand, start=maybe(1, one_in=15), align=maybe(2, 1, 10))
        if not limits and maybe(True, one_in=8):
            plain = Demand("any", source, target, 1)
            demand = evolve(
                demand, routes=[nodes for nodes, *_ in naive.routes_of(Instance(links, ()), plain)][:2]
            )
        demands.append(demand)
        if maybe(True, one_in=4):
            shared = rolls.random() < 0.7
            demands.append(Demand(f"b{number}", source, target, **size, protects=demand.id, shared=shared))
    groups = (
        [Disjoint([demand.id for demand in demands[-2:]], rolls.choice(["link", "node"]))]
        if demands[1:]
        else []
    )
    return Instance(
        links,
        demands,
        **maybe(maybe({"modulations": FORMATS}, {}, 2), {"transceivers": rolls.sample(MODES, 3)}, 4),
        regenerators=rolls.sample("ABCDE", rolls.choice([0, 2, 3, 5])),
        guard=maybe(1, 0),
        padding=maybe(1, 0),
        cores=maybe(2),
        disjoint=maybe(groups, ()),
        bands=maybe([Band("C", 0, 7), Band("L", 7, 30)], ()),
    )


def _carrier(problem, demand, number, rolls):
    """Lightpaths in line on some route, not yet placed. They may well be out of reach."""
    anywhere = Demand(demand.id, demand.source, demand.target, 1, routes=demand.routes)
    routes = [nodes for nodes, *_ in naive.routes_of(Instance(problem.links, ()), anywhere)]
    nodes = rolls.choice(routes[:4])
    cuts = [
        at for at in range(1, len(nodes) - 1) if nodes[at] in problem.regenerators and rolls.random() < 0.6
    ]
    names = [mode.name for mode in problem.transceivers]
    return [
        Lightpath(
            demand.id, nodes[low : high + 1], 0, carrier=number, transceiver=rolls.choice([*names, None])
        )
        for low, high in pairwise([0, *cuts, len(nodes) - 1])
    ]


def _placed(problem, demand, paths, held):
    """Each at the lowest start that agrees with all that is held. None if one has no such start."""
    for path in paths:
        for start in range(20):
            moved = evolve(path, start=start)
            if cells := naive.cells_of(problem, demand, moved):
                more = [*held, naive.Held(problem, demand, moved, cells)]
                if naive.agree_with_each_other(problem, more):
                    held = more
                    break
            elif start == 7:
                return None
        else:
            return None
    return held


def valid_plan(problem, seed):
    """A plan that the naive definition accepts. It blocks the demands for which a few tries find no way."""
    rolls = random.Random(seed)
    held, blocked = [], []
    for demand in problem.demands:
        for _ in range(12):
            carriers = rolls.randint(1, 3) if problem.transceivers and demand.gbps else 1
            paths = [path for number in range(carriers) for path in _carrier(problem, demand, number, rolls)]
            if naive.serves(problem, demand, paths) and (more := _placed(problem, demand, paths, held)):
                held = more
                break
        else:
            blocked.append(demand.id)
    return Plan([one.path for one in held], blocked)


def disturbed(plan, seed):
    """The plan with one small change, after which it may still be valid."""
    rolls = random.Random(seed)
    paths = list(plan.lightpaths)
    if not paths:
        return plan
    path = paths.pop(rolls.randrange(len(paths)))
    when = rolls.choice([0, 1, 2, 4])
    elsewhere = evolve(path, start=path.start + rolls.choice([0, 20]))
    first, second = evolve(path, route=path.route[:2]), evolve(elsewhere, route=path.route[1:])
    between_its_ends = Demand("any", path.route[0], path.route[-1], 1)
    detours = naive.routes_of(Instance([Link(*ends) for ends in ENDS], ()), between_its_ends)
    changes = [
        *([evolve(path, route=nodes, start=20)] for nodes, *_ in list(detours)[-3:]),
        [],
        [path, elsewhere],
        [path, evolve(elsewhere, carrier=7)],
        [first, second],
        [first, evolve(second, duplex=True)],
        [evolve(path, carrier=rolls.randint(-1, 2))],
        [evolve(path, start=path.start + rolls.choice([-1, 1, 20]))],
        [evolve(path, width=rolls.randint(1, 4))],
        [evolve(path, width=rolls.randint(1, 4), transceiver=None)],
        [
            evolve(
                path, start=None, slots=range(path.start, path.start + rolls.randint(1, 3)), transceiver=None
            )
        ],
        [evolve(path, transceiver=rolls.choice([*(mode.name for mode in MODES), None]))],
        [evolve(path, route=path.route[::-1])],
        [evolve(path, route=path.route[:1])],
        [evolve(path, departs=when)],
        [evolve(path, departs=when), evolve(elsewhere, arrives=when)],
        [evolve(path, departs=when), evolve(elsewhere, arrives=when, carrier=7)],
        [evolve(path, departs=when), evolve(first, arrives=when), evolve(second, arrives=when)],
        [path, evolve(path, arrives=when, departs=when)],
        [path, evolve(elsewhere, arrives=when, departs=1, carrier=7)],
        [evolve(path, core=1)],
    ]
    paths += rolls.choice(changes)
    rolls.shuffle(paths)
    return evolve(plan, lightpaths=paths)
