"""The one pass, the linear program, the exact searches and brute force, against one another."""

from itertools import product

import pytest
from attrs import evolve
from hypothesis import given, settings
from hypothesis import strategies as st

from slotproof import generate_ring
from slotproof_solvers.job import Budget
from slotproof_solvers.rings import load_program
from slotproof_solvers.rings.best_routes import BestRoutes
from slotproof_solvers.rings.least_load import by_table, least_load
from slotproof_solvers.rings.load_program import by_programs, formulate, in_floats, in_integers, relaxed
from slotproof_solvers.rings.ring import recognise
from slotproof_solvers.view.routes import to_workload
from slotproof_solvers.view.scheduling import loads
from tests.solvers.rings.cases import ring, traffic_on

FEWER = settings(max_examples=settings().max_examples // 2)


def loading_of(instance):
    return recognise(to_workload(instance)).loading


@FEWER
@given(traffic_on([3, 4, 5, 8]), st.booleans())
def test_one_pass_is_within_twice_the_least_load_and_shows_it(case, duplex):
    found = recognise(workload := to_workload(ring(*case, free=True, duplex=duplex)))
    least = min(max(loads(workload, modes)) for modes in product(*found.options.values()))
    best = BestRoutes(found.loading)
    assert best.lower <= least <= best.load == max(loads(workload, found.routing(best.picks).values()))
    assert best.loss <= 2


@FEWER
@given(traffic_on([3, 4, 5, 8]), st.booleans(), st.integers(0, 2), st.integers(1, 3))
def test_all_agree_with_some_routes_fixed_and_one_way_wider(case, duplex, fixed, wider):
    loading = loading_of(ring(*case, free=True, duplex=duplex))
    ways = {j: (one, other._replace(width=wider * other.width)) for j, (one, other) in loading.ways.items()}
    loading = evolve(loading, ways={j: both[-1:] if j < fixed else both for j, both in ways.items()})
    least = min(max(loading.loads(picked)) for picked in product(*loading.ways.values()))
    program, (by_lp, *exact) = formulate(loading), (BestRoutes(loading) for _ in range(4))
    relaxed(program, by_lp, Budget())
    assert by_lp.lower <= least <= by_lp.load
    by_table(exact[0], Budget(), 10**6)
    in_floats(program, exact[1], Budget())
    in_integers(program, exact[2], Budget())
    assert {(best.lower, best.load, loading.peak(best.picks)) for best in exact} == {(least, least, least)}


@pytest.mark.parametrize("huge", [10**18, 10**400], ids=["18 digits", "400 digits"])
def test_one_slot_in_a_huge_width_is_not_lost_to_floats(huge):
    best = BestRoutes(
        loading_of(ring(4, [(0, 2, huge + extra) for extra in (1, 2, 3, 4, 6, 9, 1)], free=True))
    )
    by_programs(best, Budget())
    assert (best.load, best.least, "Z3" in best.by) == (4 * huge + 7, True, True)


@pytest.mark.parametrize(("nodes", "by"), [(4, "dynamic program"), (7, "HiGHS"), (16, "linear program")])
def test_the_table_is_used_while_it_is_small(nodes, by):
    found = least_load(loading_of(generate_ring(nodes, routes="free")), Budget())
    assert found.least
    assert by in found.by


def test_freeing_a_few_groups_makes_up_for_rounding(monkeypatch):
    monkeypatch.setattr(load_program, "RINGS", evolve(load_program.RINGS, most_groups=0))
    loading = loading_of(generate_ring(25, routes="free"))
    relaxed(formulate(loading), rounded := BestRoutes(loading), Budget())
    assert least_load(loading, Budget()).load == rounded.lower < rounded.load


def test_a_search_with_counts_kept_proves_no_bound():
    loading = loading_of(ring(4, [(0, 1, 3), (0, 1, 4)], free=True))
    in_floats(formulate(loading), best := BestRoutes(loading), Budget(), kept={0: 0, 1: 0})
    assert (best.load, best.lower) == (7, 4)


@pytest.mark.parametrize("solver", [relaxed, in_floats, in_integers])
def test_a_program_out_of_time_does_not_claim_the_least_load(solver):
    loading = loading_of(generate_ring(12, routes="free"))
    solver(formulate(loading), best := BestRoutes(loading), Budget(deadline=0))
    assert not best.least
