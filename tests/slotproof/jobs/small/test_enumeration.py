"""The enumeration leaves nothing out and repeats nothing, and the packer agrees with the checker."""

from collections import Counter
from itertools import combinations_with_replacement, islice, pairwise, permutations
from random import Random

import numpy as np
import pytest

from benchmarks.conjectures import disagreements
from slotproof import Link
from slotproof.jobs.small.catalogue import every_kind, up_to_symmetry
from slotproof.jobs.small.sizes import Size, in_order
from slotproof.jobs.small.tight import TightDraws
from slotproof.jobs.small.topologies import Topology, named
from slotproof.jobs.small.traffic import Limits
from slotproof_solvers.job import Budget
from slotproof_solvers.small.engine import PLAIN, fastest
from slotproof_solvers.small.measuring import OPTIMUM, UNSETTLED
from slotproof_solvers.small.space import Rows
from tests import brute

LOPSIDED = Topology("lopsided", (Link(1, 2), Link(2, 3, one_way=True), Link(3, 1), Link(1, 4)))
SETTINGS = [
    (named("ring", 4), {"max_demands": 3, "max_width": 1}),
    (named("ring", 3), {"routes": "fixed", "max_demands": 2, "max_width": 2}),
    (named("ring", 4), {"routes": "free", "duplex": True, "max_demands": 3, "max_width": 2}),
    (named("chain", 3), {"one_per_pair": True, "max_demands": 4, "max_width": 2}),
    (named("star", 4), {"duplex": True, "max_demands": 4, "max_width": 1}),
    (LOPSIDED, {"max_demands": 2, "max_width": 2}),
]


def images(topology, limits):
    """Each way to rename the nodes, and perhaps turn all round, as a function of a demand's routes."""
    arcs = {ends for link in topology.links for ends in link.directions}
    nodes = sorted({node for arc in arcs for node in arc})

    def image(names, step):
        def of(routes):
            moved = [tuple(names[node] for node in route[::step]) for route in routes]
            return tuple(sorted(min(route, route[::-1]) if limits.duplex else route for route in moved))

        return of

    renamings = [dict(zip(nodes, order, strict=True)) for order in permutations(nodes)]
    return [
        image(names, step)
        for names in renamings
        for step in (1, -1)
        if {(names[tail], names[head])[::step] for tail, head in arcs} == arcs
    ]


def routes_of(kind):
    return [route.nodes for route in kind.routes]


@pytest.mark.parametrize(("topology", "options"), SETTINGS)
def test_one_of_each_set_of_symmetric_instances_is_listed(topology, options):
    limits = Limits(**options)
    moves, kinds = images(topology, limits), [routes_of(kind) for kind in every_kind(topology, limits).kinds]
    choices = {moves[0](routes) for routes in kinds}
    group = [move for move in moves if set(map(move, choices)) == choices]

    def least_image(demands):
        return min(tuple(sorted((move(routes), width) for routes, width in demands)) for move in group)

    items = [(routes, width) for routes in choices for width in range(1, limits.max_width + 1)]
    naive = {
        least_image(demands)
        for count in range(1, limits.max_demands + 1)
        for demands in combinations_with_replacement(items, count)
        if not limits.one_per_pair or len({(r[0][0], r[0][-1]) for r, _ in demands}) == count
    }
    listed = [
        least_image([(routes_of(catalogue.kinds[kind]), width) for kind, width in demands])
        for catalogue, demands in in_order(up_to_symmetry(topology, limits, in_parts=False))
    ]
    assert len(group) > 1
    assert Counter(listed) == Counter(naive)


def test_without_symmetry_the_count_is_the_binomial():
    catalogue = every_kind(named("ring", 3), Limits(max_demands=3, max_width=2))
    assert sum(1 for _ in in_order([catalogue])) == 12 + 78 + 364


@pytest.mark.parametrize(
    ("family", "nodes", "options", "kinds"),
    [
        ("ring", 5, {}, [10]),
        ("ring", 4, {}, [8]),
        ("chain", 4, {}, [6]),
        ("ring", 4, {"routes": "free"}, [12]),
        ("star", 3, {"duplex": True}, [3]),
    ],
)
def test_a_direction_that_is_like_the_other_is_left_out(family, nodes, options, kinds):
    parts = up_to_symmetry(named(family, nodes), Limits(**options), in_parts=True)
    assert [len(part.kinds) for part in parts] == kinds


def test_a_part_that_is_like_no_other_is_kept():
    triangle = [Link(1, 2), Link(2, 3), Link(3, 1)]
    parts = up_to_symmetry(Topology("two", (*triangle, Link(4, 5), Link(5, 6))), Limits(), in_parts=True)
    assert sorted(len(part.kinds) for part in parts) == [1, 3]


def test_no_instance_comes_before_a_smaller_one():
    catalogues = up_to_symmetry(named("chain", 3), Limits(), in_parts=True)
    sizes = [(len(demands), max(w for _, w in demands)) for _, demands in islice(in_order(catalogues), 500)]
    distinct = list(dict.fromkeys(sizes))
    for place, (demands, widest) in enumerate(distinct):
        assert not any(n <= demands and w <= widest for n, w in distinct[place + 1 :])


def test_the_shares_of_the_compiled_walk_make_up_the_plain_one():
    (catalogue,) = up_to_symmetry(named("ring", 5), Limits(), in_parts=True)
    size = Size(catalogue, 4, 2)

    def listed(engine, *share):
        return [rows.demands(n) for rows in engine.listed(size.walk(*share)) for n in range(len(rows.kinds))]

    shares = [listed(fastest(Budget()), share, 3) for share in range(3)]
    assert all(shares)
    assert sorted(demands for share in shares for demands in share) == sorted(listed(PLAIN))


def test_the_compiled_packer_agrees_with_certified_values():
    assert disagreements(instances=40, seed=0) == []


def test_the_plain_packer_agrees_with_brute_force():
    random = Random(0)
    for options in [{"routes": "free", "duplex": True}, {"routes": "fixed", "guard": 1}]:
        catalogue = every_kind(named("ring", 3), Limits(**options))
        for _ in range(10):
            demands = [(random.randrange(len(catalogue.kinds)), random.randint(1, 2)) for _ in range(3)]
            found = PLAIN.measured(
                catalogue.space, Rows.of(*zip(*demands, strict=True)), 999, with_clique=True
            )
            assert found.values[0, OPTIMUM] == brute.optimum(catalogue.instance(demands))


def test_too_few_steps_give_no_answer_and_never_a_wrong_one():
    space = every_kind(named("star", 4), Limits(duplex=True)).space
    rows, at_load = Rows.of([4, 5, 8], [1, 1, 1]), np.array([[1, 0, 0, 0, -2]])
    optima = {PLAIN.measured(space, rows, steps, with_clique=True).values[0, OPTIMUM] for steps in range(40)}
    assert optima == {UNSETTLED, 3}
    assert {PLAIN.judged(space, rows, at_load, steps)[0] for steps in range(40)} == {UNSETTLED, 0}


@pytest.mark.parametrize("options", [{}, {"guard": 1}, {"one_per_pair": True, "max_demands": 7}])
def test_every_link_of_a_tight_instance_is_equally_full(options):
    (catalogue,) = up_to_symmetry(named("ring", 5), limits := Limits(**options), in_parts=True)
    draws, random = TightDraws(catalogue), Random(0)
    instances = [catalogue.instance(demands) for _ in range(30) if (demands := draws.draw(random))]
    assert len(instances) > 10
    for instance in instances:
        loads = Counter()
        for demand in instance.demands:
            loads.update(dict.fromkeys(pairwise(demand.routes[0].nodes), demand.width + limits.guard))
        assert (len(loads), len(set(loads.values()))) == (5, 1)
        assert len(instance.demands) <= limits.max_demands
        if limits.one_per_pair:
            assert len({(d.source, d.target) for d in instance.demands}) == len(instance.demands)
