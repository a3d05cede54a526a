"""Paths, timetables and link weights, each against a plain reference."""

import random
from functools import partial
from itertools import permutations
from math import ceil

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linprog

from slotproof import Demand, Instance, Link, Modulation, check_certificate, solve
from slotproof_solvers.bounds import balancing, linear
from slotproof_solvers.job import Job
from slotproof_solvers.view.paths import PathFinder
from slotproof_solvers.view.routes import to_workload
from slotproof_solvers.view.scheduling import Mode, Placement
from slotproof_solvers.view.timetable import BitTimetable, Timetable
from slotproof_verify.network import Network
from tests import naive
from tests.strategies import links


@given(links(5), st.data())
def test_paths_come_once_each_and_shortest_first(some_links, data):
    instance = Instance(some_links, [Demand("d", "A", "B", 1)])
    network = Network(instance)
    lengths = [data.draw(st.integers(0, 4)) for _ in network.arcs]
    paths = list(PathFinder(network, lengths, False).by_length("A", "B"))
    found = [tuple((network.arcs[arc].head, network.arcs[arc].link.id) for arc in path) for path in paths]
    every = [
        tuple(zip(nodes[1:], ids, strict=True))
        for nodes, ids, _ in naive.routes_of(instance, instance.demands[0])
    ]
    assert sorted(found, key=repr) == sorted(every, key=repr)
    totals = [sum(lengths[arc] for arc in path) for path in paths]
    assert totals == sorted(totals)


@given(st.lists(st.tuples(st.sets(st.integers(0, 3), min_size=1), st.integers(1, 5), st.integers(0, 9))))
def test_both_timetables_find_the_earliest_start(requests):
    workload = to_workload(Instance([Link("A", "B"), Link("B", "C")], []))
    tables, taken = [Timetable(workload), BitTimetable(workload)], set()
    for processors, duration, release in requests:
        mode = Mode(tuple(processors), duration, ())
        cells = (
            {(p, start + t) for p in processors for t in range(duration)} for start in range(release, 10**6)
        )
        first = next(some for some in cells if not some & taken)
        taken |= first
        for table in tables:
            assert table.earliest(mode, release) == min(time for _, time in first)
            table.book(Placement(mode, min(time for _, time in first)))


@given(
    st.integers(0, 2),
    st.lists(st.tuples(st.integers(0, 30), st.integers(1, 3)), max_size=3),
    st.lists(st.tuples(st.sets(st.integers(0, 3), min_size=1), st.integers(3, 7), st.booleans())),
)
def test_both_timetables_keep_clear_of_unusable_slots_near_and_far(guard, gaps, requests):
    unusable = [(low, low + size) for low, size in gaps] + [(2**21 + 4, 2**21 + 6)]
    workload = to_workload(Instance([Link("A", "B", unusable=unusable), Link("B", "C")], [], guard=guard))
    plain, bits = Timetable(workload), BitTimetable(workload)
    for processors, duration, far in requests:
        mode, release = Mode(tuple(processors), duration, ()), 2**21 * far
        start = plain.earliest(mode, release)
        assert bits.earliest(mode, release) == start
        for table in (plain, bits):
            table.book(Placement(mode, start))


def random_mesh(seed, *, duplex=False, adaptive=False):
    rng = random.Random(seed)
    edges = {(n, (n + 1) % 6) for n in range(6)} | set(
        rng.sample([(0, 2), (0, 3), (1, 4), (2, 5), (1, 3)], 3)
    )
    demands = [
        Demand(f"{a}-{b}", a, b, gbps=rng.choice([50, 100, 400, 650]), duplex=duplex)
        for a, b in rng.sample(list(permutations(range(6), 2)), 18)
    ]
    formats = [Modulation("near", 3, 50), Modulation("far", 9, 25)] * adaptive
    return Instance(
        [Link(*edge, km=rng.randint(1, 3)) for edge in sorted(edges)], demands, modulations=formats
    )


def least_load(instance):
    """The linear program over every path, written out in full."""
    arcs = naive.arcs_of(instance)
    columns = [
        (n, d, route) for n, d in enumerate(instance.demands) for route in naive.routes_of(instance, d)
    ]
    load, choice = (
        np.zeros((len(arcs), len(columns) + 1)),
        np.zeros((len(instance.demands), len(columns) + 1)),
    )
    load[:, -1] = -1
    for column, (number, demand, (nodes, ids, width)) in enumerate(columns):
        choice[number, column] = 1
        for hop in naive.hops_of(instance, demand, nodes, ids, demand.duplex):
            load[[arcs.index(arc) for arc in hop], column] = width
    return linprog([0] * len(columns) + [1], load, np.zeros(len(arcs)), choice, np.ones(len(choice))).fun


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize(
    ("engine", "features"),
    [
        (linear, {}),
        (linear, {"duplex": True}),
        (linear, {"adaptive": True}),
        (balancing, {}),
        (balancing, {"duplex": True}),
    ],
)
def test_link_weights_reach_the_linear_program(engine, features, seed):
    instance = random_mesh(seed, **features)
    job = Job(to_workload(instance), partial(check_certificate, instance))
    engine.run(job, job.budget)
    assert job.lower == ceil(least_load(instance) - 1e-6)


def test_unpaired_fibres_block_only_the_duplex_demand_where_blocking_is_allowed():
    links = [Link(*ends, id=n, one_way=True) for n, ends in enumerate(["AB", "AB", "BA", "BA"])]
    instance = Instance(links, [Demand("both", "A", "B", 1, duplex=True), Demand("out", "A", "B", 1)])
    result = solve(instance, allow_blocked=True, moves=100)
    assert (result.status, list(result.plan.blocked)) == ("partial", ["both"])
