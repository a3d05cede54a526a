"""`solve` and `bound` through the Python API."""

import random
from itertools import permutations

import pytest
from attrs import evolve

import slotproof
from slotproof import Demand, InputError, Instance, Lightpath, Link, Plan, SolverError, generate_ring, solve
from slotproof.jobs.concluding import with_overrun
from slotproof.jobs.searching import SearchOptions, find_bound, find_plan
from slotproof_solvers import first_fit
from slotproof_solvers.bounds.params import BOUNDING
from slotproof_solvers.job import Budget
from slotproof_solvers.view.scheduling import Placement
from tests import naive

TRIANGLE = [Link("A", "B"), Link("B", "C"), Link("A", "C")]


def torus(side, **fields):
    def node(row, column):
        return row % side * side + column % side

    cells = [(row, column) for row in range(side) for column in range(side)]
    links = [Link(node(r, c), node(r + down, c + 1 - down)) for r, c in cells for down in (0, 1)]
    return Instance(links, [Demand(f"{a}-{b}", a, b, **fields) for a, b in permutations(range(side**2), 2)])


@pytest.mark.parametrize("nodes", [9, 16, 21])
def test_the_search_closes_rings_that_first_fit_leaves_open(nodes):
    instance = generate_ring(nodes, traffic="high", seed=9)
    assert not solve(instance, method="first-fit").optimal
    result = solve(instance, moves=3_000_000)
    assert result.optimal
    assert naive.span_if_valid(instance, result.plan) == result.lower_bound


@pytest.mark.parametrize(
    ("fields", "span"), [({"width": 1}, 8), ({"width": 4}, 32), ({"width": 1, "duplex": True}, 16)]
)
def test_a_torus_is_packed_without_a_free_slot(fields, span):
    result = solve(torus(4, **fields), moves=5_000_000)
    assert (result.status, result.span) == ("optimal", span)


def test_huge_widths_without_a_common_factor():
    ring, rng = generate_ring(9, traffic="high", seed=9), random.Random(0)
    wide = evolve(
        ring, demands=[evolve(d, width=d.width * 10**9 + rng.randrange(10**6)) for d in ring.demands]
    )
    result = solve(wide, moves=300_000)
    assert result.span < solve(wide, method="first-fit").span
    assert result.gap < 0.1


def test_numbers_beyond_machine_integers_still_get_a_plan():
    ring = generate_ring(9, traffic="high", seed=9)
    result = solve(evolve(ring, demands=[evolve(d, width=d.width * 10**30 + 1) for d in ring.demands]))
    assert result.valid
    assert result.lower_bound > 10**30


@pytest.mark.parametrize("workers", [1, 2])
@pytest.mark.parametrize("instance", [generate_ring(33), generate_ring(13, routes="free"), torus(5, width=1)])
def test_a_seed_and_a_budget_of_moves_fix_the_plan(instance, workers):
    first, again, other = (
        solve(instance, moves=30_000, seed=seed, workers=workers).plan for seed in (7, 7, 8)
    )
    assert first == again != other


def test_a_clique_certifies_what_the_load_cannot():
    ring = [Link(*ends, one_way=True) for ends in ("AB", "BC", "CA")]
    result = solve(Instance(ring, [Demand(1, "A", "C", 2), Demand(2, "B", "A", 3), Demand(3, "C", "B", 4)]))
    assert (result.status, result.span, result.certificate.kind) == ("optimal", 9, "clique")


def test_a_junction_certifies_what_the_links_cannot():
    star = [Link("hub", leaf) for leaf in "ABC"]
    demands = [Demand(a + b, a, b, w, duplex=True) for a, b, w in zip("ABC", "BCA", [2, 3, 4], strict=True)]
    result = solve(Instance(star, demands))
    assert (result.status, result.span, len(result.certificate.junctions)) == ("optimal", 9, 1)


def test_a_plan_may_use_a_core_beyond_the_number_of_demands():
    instance = Instance([Link("A", "B")], [Demand(name, "A", "B", 2) for name in "xy"], cores=7)
    high = Plan([Lightpath("x", ["A", "B"], 0, 2, core=6)])
    assert find_plan(instance, high, SearchOptions(budget=Budget(moves=0))).span == 2
    both = Plan([*high.lightpaths, Lightpath("y", ["A", "B"], 0, 2, core=5)])
    assert find_bound(instance, both, SearchOptions(budget=Budget(moves=0))).bound == 2


def test_where_nothing_fits_every_demand_is_blocked():
    result = solve(Instance(TRIANGLE, [Demand("x", "A", "C", 3)], capacity=2), allow_blocked=True)
    assert (result.status, result.plan.blocked, result.span) == ("partial", ("x",), 0)


def test_too_little_capacity_is_proved_and_blocking_keeps_the_most():
    demands = [Demand(name, "A", "B", width) for name, width in zip("xyz", [3, 2, 2], strict=True)]
    instance = Instance([Link("A", "B")], demands, capacity=4)
    refused = solve(instance)
    assert (refused.status, refused.plan, refused.lower_bound, bool(refused)) == (
        "infeasible",
        None,
        7,
        False,
    )
    assert slotproof.check_certificate(instance, refused.infeasibility).infeasible
    partial = solve(instance, allow_blocked=True)
    assert (partial.status, partial.plan.blocked, partial.lower_bound) == ("partial", ("x",), 4)
    assert partial.certificate.carried_only


def test_a_demand_with_no_route_and_clashing_pins_are_proved_infeasible():
    one_way = Instance(
        [Link("A", "B", one_way=True)], [Demand("up", "A", "B", 1), Demand("down", "B", "A", 1)]
    )
    assert solve(one_way).notes == ("down has no usable route from B to A",)
    assert solve(one_way, allow_blocked=True).plan.blocked == ("down",)
    pinned = Instance(
        [Link("A", "B")], [Demand("x", "A", "B", 2, start=0), Demand("y", "A", "B", 1, start=1)]
    )
    assert solve(one_way).status == solve(pinned).status == "infeasible"


def test_starting_from_a_plan_and_keeping_its_routes():
    instance = Instance(TRIANGLE, [Demand(name, "A", "C", 2) for name in "xy"])
    loose = Plan([Lightpath("x", ["A", "C"], 5, 2), Lightpath("y", ["A", "C"], 6, 2)])
    assert solve(instance, start_from=loose).span == 2
    kept = solve(instance, start_from=loose, keep_routes=True)
    assert (kept.span, kept.optimal, kept.certificate.keep_routes) == (4, True, True)
    assert not slotproof.check(instance, kept.plan).optimal
    assert slotproof.bound(instance, loose, keep_routes=True).bound == 4
    with pytest.raises(InputError, match="routes cannot be kept"):
        solve(instance, start_from=Plan([Lightpath("x", ["A", "Z"], 0)]), keep_routes=True)


def test_a_guarantee_on_kept_routes_says_so():
    instance = Instance(TRIANGLE, [Demand(name, "A", "C", 1) for name in "xy"])
    direct = Plan([Lightpath("x", ["A", "C"], 0), Lightpath("y", ["A", "C"], 5)])
    result = solve(instance, method="paper", start_from=direct, keep_routes=True)
    assert result.span == 2 > solve(instance).span
    assert result.guarantee == "no plan has a smaller span, only for the plan's own routes"


def test_a_good_starting_plan_is_never_made_worse():
    instance = generate_ring(16, traffic="high", seed=9)
    best = solve(instance, moves=3_000_000)
    assert solve(instance, start_from=best.plan, moves=0).span == best.span < solve(instance, moves=0).span


def test_progress_only_improves():
    seen = []
    result = solve(generate_ring(16, traffic="high", seed=9), moves=3_000_000, on_progress=seen.append)
    spans = [progress.span for progress in seen if progress.span]
    assert spans == sorted(spans, reverse=True)
    assert (seen[-1].span, seen[-1].lower_bound) == (result.span, result.lower_bound)


def test_a_solver_that_cheats_is_caught(monkeypatch):
    def all_at_zero(workload, *_, **__):
        return [Placement(task.modes[0], 0) for task in workload.tasks]

    monkeypatch.setattr(first_fit, "first_fit", all_at_zero)
    with pytest.raises(SolverError, match="overlap"):
        solve(generate_ring(5), method="first-fit")


@pytest.mark.parametrize(
    "arguments",
    [
        {"method": "magic"},
        {"time_limit": 0},
        {"time_limit": float("nan")},
        {"moves": -1},
        {"workers": 0},
        {"seed": 1.5},
        {"keep_routes": True},
        {"start_from": 3},
    ],
)
def test_bad_arguments(arguments):
    with pytest.raises(InputError):
        solve(generate_ring(3), **arguments)


def test_generated_rings_are_the_papers():
    ring = generate_ring(40, traffic="low", seed=2)
    assert len({(d.source, d.target) for d in ring.demands}) == len(ring.demands) == 40 * 39
    assert max(len(d.routes[0].nodes) - 1 for d in ring.demands) == 20
    shares = [sum(d.width == width for d in ring.demands) / len(ring.demands) for width in (1, 2, 8, 20)]
    assert shares == pytest.approx([0.55, 0.20, 0.15, 0.10], abs=0.03)
    free = generate_ring(40, traffic="low", seed=2, routes="free")
    assert free.demands == tuple(evolve(d, routes=None) for d in ring.demands)


def test_a_first_run_gets_its_bound_without_the_compiler(monkeypatch):
    def never_ready(name, budget):
        object.__setattr__(budget, "deadline", 0)
        return False

    ring = generate_ring(13, routes="free")
    monkeypatch.setattr("slotproof_solvers.bounds.best.BOUNDING", evolve(BOUNDING, most_tasks_for_program=0))
    monkeypatch.setattr("slotproof_solvers.compiling.ready", never_ready)
    monkeypatch.setattr("slotproof_solvers.compiling.is_compiling", lambda: True)
    assert solve(ring, moves=0).verdict.lower_bound == 171


@pytest.mark.parametrize(
    ("seconds", "limit", "said"), [(1.4, 0.5, 0), (1.6, 0.5, 1), (109, 100, 0), (111, 100, 1)]
)
def test_an_overrun_is_explained_once(seconds, limit, said):
    result = solve(Instance([Link("A", "B")], [Demand("d", "A", "B", 1)]), time_limit=1000)
    notes = with_overrun(with_overrun(result, seconds, limit), seconds, limit).notes
    assert sum("the time limit was passed" in note for note in notes) == said
