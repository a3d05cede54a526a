"""`with_shortest_routes`, against ranking every route that the checker accepts."""

from fractions import Fraction
from itertools import combinations, pairwise
from random import Random

import pytest
from attrs import evolve

from slotproof import Demand, InputError, Instance, Lightpath, Link, Plan, Route
from slotproof.formats.common.shortest_routes import with_shortest_routes
from slotproof_verify import checker
from slotproof_verify.network import Network


def drawn(random):
    nodes, has_km = random.sample(["a", "b", "c", "10", "2"], 5), random.random() < 0.6
    pairs = [*pairwise(nodes), *random.choices(list(combinations(nodes, 2)), k=5)]
    links = [
        Link(
            *random.sample(pair, 2),
            id=f"L{number}",
            km=Fraction(random.randint(0, 4), 2) if has_km or number else None,
            one_way=random.random() < 0.2,
        )
        for number, pair in enumerate(random.sample(pairs, len(pairs)))
    ]
    names = [*nodes, *(link.id for link in links)]
    demand = Demand(
        "d",
        *random.sample(nodes, 2),
        1,
        duplex=random.random() < 0.3,
        via=random.sample(names, random.choice([0, 0, 1, 2])),
        avoid=random.sample(names, random.choice([0, 0, 1])),
        max_km=Fraction(random.randint(0, 15), 3) if has_km and random.random() < 0.4 else None,
    )
    instance = Instance(links, [demand])
    if random.random() < 0.3 and (routes := [Route(nodes) for nodes, _, _ in every_path(instance)]):
        return evolve(instance, demands=[evolve(demand, routes=random.choices(routes, k=3))])
    return instance


def every_path(instance):
    network, (demand,) = Network(instance), instance.demands
    for end, path in network.partial_paths(demand):
        if end == demand.target:
            arcs = [network.arcs[arc] for arc in path]
            nodes = (demand.source, *(arc.head for arc in arcs))
            yield nodes, tuple(arc.link.id for arc in arcs), network.km(path, demand.duplex)


def ranked(instance):
    by_km = all(link.km is not None for link in instance.links)
    return sorted(
        (km if by_km else 0, len(nodes), nodes, ids)
        for nodes, ids, km in every_path(instance)
        if checker.check(instance, Plan([Lightpath("d", nodes, 0, links=ids)])).valid
    )


def test_the_routes_are_the_first_of_all_that_are_allowed():
    random, cut = Random(0), 0
    for _ in range(200):
        instance, k = drawn(random), random.randint(1, 4)
        allowed, held = ranked(instance), with_shortest_routes(instance, k)
        assert ranked(held) == allowed[:k]
        if allowed:
            assert [route.nodes for route in held.demands[0].routes] == [entry[2] for entry in allowed[:k]]
        cut += len(allowed) > k
    assert cut > 30


def test_a_long_ladder_has_too_many_routes_to_list():
    rails = [Link(f"{side}{n}", f"{side}{n + 1}") for side in "ab" for n in range(40)]
    links = [*rails, *(Link(f"a{n}", f"b{n}") for n in range(41))]
    (demand,) = with_shortest_routes(Instance(links, [Demand("d", "a0", "b40", 1)]), 3).demands
    assert [len(route.nodes) for route in demand.routes] == [42] * 3


@pytest.mark.parametrize("k", [0, -1, 1.5, True, "2"])
def test_a_bad_number_of_routes(k):
    with pytest.raises(InputError, match="1 or more"):
        with_shortest_routes(Instance([Link(1, 2)], []), k)
