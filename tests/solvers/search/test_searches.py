"""The compiled searches, each on its own."""

import platform
import random
import re

import numba
import pytest
from attrs import evolve
from hypothesis import given
from hypothesis import strategies as st

import slotproof
from slotproof import Demand, Instance, Lightpath, Link, Plan, generate_ring, solve
from slotproof_solvers.job import Budget
from slotproof_solvers.kernels import skyline_state, wavelengths
from slotproof_solvers.kernels.base import generator
from slotproof_solvers.kernels.params import SKYLINE_MEMORY
from slotproof_solvers.search import ejection_search, wavelength_search, wavelength_state
from slotproof_solvers.search.params import POOLS
from slotproof_solvers.search.pool_arrays import Pools
from slotproof_solvers.search.route_then_pack import RouteThenPack
from slotproof_solvers.search.skyline_search import Packing, SkylineSearch
from slotproof_solvers.search.skyline_tasks import independent_parts
from slotproof_solvers.search.wavelength_state import WavelengthState
from slotproof_solvers.search.wavelength_strategies import EVEN, SEVERAL_WIDTHS
from slotproof_solvers.view.routes import to_workload
from slotproof_solvers.view.scheduling import loads, to_plan, to_schedule
from tests import brute, naive


def ring_of(nodes, arcs):
    """Clockwise demands, each given by its first node, its hops and its width."""
    routes = [[(first + step) % nodes for step in range(hops + 1)] for first, hops, _ in arcs]
    demands = [
        Demand(number, route[0], route[-1], arc[2], routes=[route])
        for number, (route, arc) in enumerate(zip(routes, arcs, strict=True))
    ]
    return Instance([Link(node, (node + 1) % nodes) for node in range(nodes)], demands)


def skyline_of(instance, seed=0):
    workload = to_workload(instance)
    packing = Packing([task.modes[0] for task in workload.tasks], workload.processors, 1)
    return workload, SkylineSearch(packing, seed, 0)


@given(st.lists(st.tuples(st.integers(0, 6), st.integers(1, 4), st.integers(1, 3)), min_size=1, max_size=6))
def test_the_skyline_search_is_exact(arcs):
    instance = ring_of(7, arcs)
    optimum, (workload, search) = brute.optimum(instance), skyline_of(instance)
    search.run(optimum, 100_000)
    assert naive.span_if_valid(instance, to_plan(workload, search.snapshot()())) == optimum
    if optimum > 1:
        search.run(optimum - 1, 100_000)
        assert skyline_state.IMPOSSIBLE in [s.stack.state[skyline_state.STATUS] for s in search.parts]


def cut_from_a_rectangle(seed, links=40, height=600, pieces=120):
    """A chain with a perfect packing."""
    rng, rectangles = random.Random(seed), [(0, links, height)]
    while len(rectangles) < pieces:
        first, hops, width = rectangles.pop(rng.randrange(len(rectangles)))
        if hops > 1 and rng.random() < 0.5:
            cut = rng.randrange(1, hops)
            rectangles += [(first, cut, width), (first + cut, hops - cut, width)]
        else:
            cut = rng.randrange(width)
            rectangles += [(first, hops, part) for part in (cut, width - cut) if part]
    return ring_of(links + 1, rectangles)


@pytest.mark.parametrize("cells", [SKYLINE_MEMORY.most_cells, 2_000])
@pytest.mark.parametrize("seed", range(3))
def test_a_perfect_packing_is_found_however_few_rows_the_stack_keeps(seed, cells, monkeypatch):
    monkeypatch.setattr(skyline_state, "SKYLINE_MEMORY", SKYLINE_MEMORY._replace(most_cells=cells))
    instance = cut_from_a_rectangle(seed)
    workload, search = skyline_of(instance)
    search.run(600, 2_000_000)
    verdict = slotproof.check(instance, to_plan(workload, search.snapshot()()))
    assert (verdict.valid, verdict.span) == (True, 600)


def test_the_two_directions_of_a_ring_are_searched_apart():
    modes = [task.modes[0] for task in to_workload(generate_ring(9)).tasks]
    first, second = (
        {p for task in part for p in modes[task].processors} for part in independent_parts(modes)
    )
    assert (len(first), len(second), first & second) == (9, 9, set())


def test_routing_then_packing_beats_any_plan_on_shortest_routes():
    free, fixed = generate_ring(15, routes="free"), to_workload(generate_ring(15))
    bound, workload = slotproof.bound(free).bound, to_workload(free)
    assert bound < max(loads(fixed, [task.modes[0] for task in fixed.tasks]))
    search = RouteThenPack(Pools.of(workload, None, Budget()), 0, 0, 0)
    search.run(bound, 1_000_000)
    assert naive.span_if_valid(free, to_plan(workload, search.snapshot()())) == bound


def test_pools_grow_where_the_search_stalls(monkeypatch):
    monkeypatch.setattr("slotproof_solvers.search.pools.POOLS", evolve(POOLS, most_paths=1))
    grid = [Link(4 * row + c, 4 * row + c + 1) for row in range(4) for c in range(3)]
    grid += [Link(node, node + 4) for node in range(12)]
    instance = Instance(grid, [Demand(node, node, 15 - node, 1 + node % 3) for node in range(16)])
    search = ejection_search.EjectionSearch(Pools.of(to_workload(instance), None, Budget()), 3, 0, 0)
    search.run(3, 5_000)
    before = set(search.pools.table.modes)
    assert search.waiting
    assert set(search.grown_pools(None, Budget()).table.modes) > before


def test_pins_and_band_gaps_go_to_the_ejection_search():
    ring = generate_ring(21, traffic="high", seed=9)
    links = [evolve(link, unusable=[(60, 64)]) for link in ring.links]
    instance = evolve(ring, links=links, demands=[evolve(ring.demands[0], start=7), *ring.demands[1:]])
    result = solve(instance, moves=3_000_000)
    assert naive.span_if_valid(instance, result.plan) == result.lower_bound < solve(instance, moves=0).span


@pytest.mark.parametrize("name", "ABCEFGHIK")
def test_the_hard_chains_are_packed_to_their_load(data, name):
    result = solve(data / "chains" / f"{name}.1048576.csv", moves=5_000_000)
    assert result.optimal
    assert result.span <= 1048576


def test_a_path_pays_once_for_a_task_that_it_runs_along():
    links = [Link(*ends) for ends in ("AB", "BC", "AX", "XC", "CD")]
    demands = [Demand("long", "A", "D", 1), Demand("short", "A", "X", 1), Demand("new", "A", "D", 1)]
    workload = to_workload(Instance(links, demands))
    search = WavelengthState(wavelength_state.PricedMesh(workload, 1, Budget()), EVEN, 1, generator(0))
    search.load(
        to_schedule(workload, Plan([Lightpath("long", [*"ABCD"], 0), Lightpath("short", [*"AX"], 0)]))
    )
    search.run(1, 1)
    # The way through X is the cheaper one as far as C, but then it has both tasks to lift.
    assert search.state.wavelength.tolist() == [-1, 0, 0]


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("strategy", SEVERAL_WIDTHS)
def test_wide_tasks_are_packed_on_any_path(seed, strategy):
    rng, duplex = random.Random(seed), bool(seed % 2)
    torus = [Link(n, m) for n in range(16) for m in (n // 4 * 4 + (n + 1) % 4, (n + 4) % 16)]
    demands = [
        Demand(n, *rng.sample(range(16), 2), rng.choice([1, 2, 7, 18]), duplex=duplex) for n in range(80)
    ]
    instance = Instance(torus, demands, guard=seed % 3)
    first_fit, workload = solve(instance, method="first-fit", moves=0), to_workload(instance)
    ceiling = first_fit.span + instance.guard - 1
    search = WavelengthState(
        wavelength_state.PricedMesh(workload, ceiling, Budget()), strategy, ceiling, generator(0)
    )
    search.load(to_schedule(workload, first_fit.plan))
    assert 0 < search.waiting < len(demands)
    search.run(ceiling, 500_000)
    span = naive.span_if_valid(instance, to_plan(workload, search.snapshot()()))
    assert span + instance.guard == search.makespan() <= ceiling


@pytest.mark.skipif(platform.machine() not in ("x86_64", "AMD64"), reason="reads x86 assembly")
def test_the_wavelength_state_is_vector_code():
    wavelength_search.warm_up()
    # Code from the cache cannot be read, so the kernel is compiled again.
    fresh = numba.njit(wavelengths.search.signatures[0], error_model="numpy", _nrt=False)(
        wavelengths.search.py_func
    )
    assembly = fresh.inspect_asm(fresh.signatures[0])
    assert re.search(r"addps\s", assembly)
    assert re.search(r"cmp\w*ps\s", assembly)
