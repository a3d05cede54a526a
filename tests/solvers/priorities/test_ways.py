"""`solve` and `bound` with transceivers, regenerators and objectives other than the span."""

import signal
from fractions import Fraction
from math import inf
from random import Random

import pytest
from attrs import evolve

from benchmarks.mixed_instances import any_equipment
from benchmarks.solving import backbones, equipped
from slotproof import (
    Demand,
    InputError,
    Instance,
    Lightpath,
    Link,
    Plan,
    Prices,
    Transceiver,
    bound,
    check,
    solve,
)
from slotproof.jobs.searching import SearchOptions, plan_around
from slotproof_solvers import compiling
from slotproof_solvers.job import Budget
from slotproof_solvers.priorities import bounding, exactly, stages
from slotproof_solvers.priorities.params import STAGES
from tests import brute, naive

MODES = equipped.TRANSCEIVERS
TIGHT = 82
"""A band in which the cheapest ways of `backbone(60)` do not fit, and others do."""
DETOUR = Instance(
    [Link("A", "B", km=10), Link("A", "C", km=900), Link("C", "B", km=900)],
    [Demand("x", "A", "B", 4), Demand("y", "A", "B", 4)],
)


def chain(km, gbps, **keys):
    links = [Link("A", "B", km=km), Link("B", "C", km=km)]
    return Instance(links, [Demand("x", "A", "C", gbps=gbps)], transceivers=MODES, **keys)


def backbone(demands, capacity):
    plain = backbones.build(lambda instance: instance, 12, demands)
    wanted = [evolve(demand, gbps=2 * demand.gbps) for demand in plain.demands]
    return evolve(
        plain,
        demands=wanted,
        modulations=(),
        guard=0,
        transceivers=MODES,
        regenerators=plain.nodes,
        capacity=capacity,
    )


@pytest.fixture
def no_exact_search(monkeypatch):
    monkeypatch.setattr(exactly, "settle", lambda *_: False)


@pytest.fixture
def no_numba(monkeypatch):
    monkeypatch.setattr(compiling, "load_numba", lambda _: False)


@pytest.mark.parametrize(
    ("km", "gbps", "keys", "cost", "modes"),
    [
        (250, 1_200, {}, "5.5", ["400G-75", "800G"]),
        (700, 400, {}, "2.2", ["400G-100"]),
        (7_000, 100, {"regenerators": ["B"]}, "3", ["100G-far"] * 2),
        (900, 800, {"regenerators": ["B"], "capacity": 12}, "7", ["800G"] * 2),
    ],
)
def test_modes_carriers_and_sites_are_chosen_for_the_least_cost(no_exact_search, km, gbps, keys, cost, modes):
    result = solve(chain(km, gbps, **keys), moves=0)
    assert (result.status, result.objective.value) == ("optimal", Fraction(cost))
    assert sorted(lightpath.transceiver for lightpath in result.plan.lightpaths) == modes


def test_a_demand_beyond_reach_is_infeasible_and_the_note_has_the_remedy():
    result = solve(chain(7_000, 100))
    assert result.status == "infeasible"
    assert "no mode reaches that far; --regenerators" in result.notes[0]


def test_a_quiet_route_is_taken_where_the_short_one_is_too_noisy(no_exact_search):
    links = [
        Link("A", "B", km=1, noise=0.2),
        Link("A", "C", km=5, noise=0.04),
        Link("C", "B", km=5, noise=0.06),
    ]
    mode = Transceiver("m", 100, 3, max_noise=0.1)
    result = solve(Instance(links, [Demand("x", "A", "B", gbps=100)], transceivers=[mode]))
    assert result.plan.lightpaths[0].route == ("A", "C", "B")


def test_a_converter_saves_a_slot_on_an_odd_ring(no_exact_search):
    links = [Link(*ends, one_way=True) for ends in ("AB", "BC", "CA")]
    ring = Instance(links, [Demand(ends, *ends, 1) for ends in ("AC", "BA", "CB")])
    assert solve(ring).span == 3
    result = solve(evolve(ring, regenerators=["A"]), moves=2_000)
    assert (result.status, result.span, result.verdict.regenerations) == ("optimal", 2, 1)


@pytest.mark.parametrize(("minimise", "span", "km"), [("span,km", 4, 1_810), ("km,span", 8, 20)])
def test_the_order_of_the_objectives_decides(minimise, span, km):
    result = solve(DETOUR, minimise=minimise, moves=500)
    assert (result.status, result.span, result.verdict.km) == ("optimal", span, km)
    assert [each.objective for each in result.plan.prices] == ["km"]


@pytest.mark.parametrize("seed", range(30))
def test_the_first_objective_is_that_of_brute_force(seed):
    instance = any_equipment(seed, most_demands=3)
    objective = Random(seed).choice(
        ["span", "km", "slot-hops", "blocked", *["cost"] * bool(instance.transceivers)]
    )
    result = solve(instance, minimise=objective, moves=300)
    assert (result.objective and result.objective.value) == brute.least(instance, objective)


@pytest.mark.parametrize("compiled", [True, False])
def test_the_searches_keep_to_every_key(no_exact_search, request, compiled):
    if not compiled:
        request.getfixturevalue("no_numba")
    plans = 0
    for seed in range(100, 125):
        instance = any_equipment(seed)
        minimise = Random(seed).sample(["span", "km", "slot-hops", "blocked"], 2)
        if (
            plan := solve(instance, minimise=minimise, allow_blocked=True, moves=200).plan
        ) and plan.lightpaths:
            assert naive.span_if_valid(instance, plan, allow_blocked=True) is not None
            plans += 1
    assert plans > 20


def test_a_band_that_does_not_bind_is_closed_without_compiled_code(monkeypatch):
    monkeypatch.setattr(compiling, "load_numba", lambda _: pytest.fail("numba was asked for"))
    assert solve(backbone(60, capacity=1_000)).status == "optimal"


def test_in_a_tight_band_prices_raise_the_bound_and_the_search_nears_it():
    free = solve(backbone(60, capacity=None)).objective.value
    tight = backbone(60, capacity=TIGHT)
    result = solve(tight, moves=4_000)
    assert free < result.objective.bound == bound(tight).bound
    assert result.objective.gap < 3
    assert solve(tight, moves=4_000).plan == result.plan


def test_first_fit_alone_finds_a_plan_in_a_tight_band(no_numba):
    assert solve(backbone(60, capacity=TIGHT), moves=1_500).valid


@pytest.mark.parametrize("time_for_replay", [True, False])
def test_among_many_demands_a_plan_comes_first_and_a_missing_bound_is_noted(monkeypatch, time_for_replay):
    monkeypatch.setattr(bounding, "STAGES", evolve(STAGES, many_tasks=0))
    monkeypatch.setattr(stages, "STAGES", evolve(STAGES, replay_seconds=0 if time_for_replay else inf))
    result = solve(backbone(60, capacity=TIGHT), moves=4_000)
    assert result.valid
    assert (result.objective.bound is not None) == time_for_replay
    assert any("before a bound on cost" in note for note in result.notes) != time_for_replay


def test_link_weights_prove_that_a_band_is_too_narrow():
    narrow = backbone(60, capacity=30)
    result = solve(narrow, moves=0)
    assert (result.status, result.infeasibility.kind) == ("infeasible", "link-weights")
    assert bound(narrow, minimise="span").bound > 30


def test_tolls_bound_the_km_of_disjoint_pairs(no_exact_search):
    protected = evolve(DETOUR, demands=[DETOUR.demands[0], evolve(DETOUR.demands[1], protects="x")])
    result = solve(protected, minimise="km", moves=0)
    assert (result.status, result.verdict.km) == ("optimal", 1_810)
    assert result.plan.prices[0].tolls


def test_bound_gives_prices_for_the_fewest_blocked():
    found = bound(evolve(DETOUR, capacity=3), minimise="blocked")
    assert (type(found), found.bound) == (Prices, 2)


def test_ctrl_c_keeps_the_best_plan():
    def interrupt(progress):
        if progress.value is not None:
            signal.raise_signal(signal.SIGINT)

    result = solve(backbone(60, capacity=TIGHT + 10), on_progress=interrupt, time_limit=600)
    assert result.interrupted
    assert result.valid


@pytest.mark.parametrize(
    ("instance", "minimise", "cause"),
    [(chain(1, 100), None, "does not cover `transceivers`"), (DETOUR, "km", "only the span, and not km")],
)
def test_a_method_for_the_span_alone_refuses(instance, minimise, cause):
    with pytest.raises(InputError, match=cause):
        solve(instance, method="z3", minimise=minimise)


def test_absurd_rates_are_refused():
    with pytest.raises(InputError, match="carriers"):
        solve(chain(1, 10**15))


def test_others_are_carried_around_lightpaths_that_stay():
    kept = Lightpath("x", ["A", "B"], 1, 6)
    instance = evolve(DETOUR, demands=[*DETOUR.demands, Demand("z", "A", "B", 5)], capacity=8)
    plan = plan_around(instance, Plan([kept]), SearchOptions(budget=Budget(moves=200)))
    assert plan.lightpaths[0] is kept
    assert plan.blocked == ("y",)
    assert check(instance, plan, allow_blocked=True).valid


def test_the_working_carrier_is_the_shorter_of_a_pair():
    demands = [Demand("x", "A", "B", gbps=100), Demand("y", "A", "B", gbps=100, protects="x")]
    for listed in (demands, demands[::-1]):
        plan = solve(evolve(DETOUR, demands=listed, transceivers=MODES), moves=0).plan
        assert {each.demand: len(each.route) for each in plan.lightpaths} == {"x": 2, "y": 3}


def test_a_start_of_least_cost_is_not_changed():
    old = Plan([Lightpath("x", ["A", "B", "C"], 40, 3, transceiver="100G")])
    assert solve(chain(10, 100), start_from=old, moves=0).plan.lightpaths[0].start == 40
