"""`solve --from` with carriers, and for other objectives than the span."""

from attrs import evolve

from slotproof import Demand, Instance, Lightpath, Link, Plan, Transceiver, check, diff, solve
from slotproof.jobs.live.adopting import Adopter
from slotproof_verify.live.state import NetworkState
from tests import equipped, naive

MODES = [Transceiver("100G", 100, 2, 900), Transceiver("200G", 200, 3, 500, cost=1.5)]
TRIANGLE = [Link("A", "B", km=100), Link("A", "C", km=400), Link("C", "B", km=400)]
QUICK = {"moves": 2000}


def carriers(demand, route, *starts):
    return [Lightpath(demand, list(route), start, 2, transceiver="100G", carrier=start) for start in starts]


def test_each_change_that_is_allowed_goes_to_the_most_gain():
    instance = Instance(TRIANGLE, [Demand(name, "A", "B", 1) for name in "xyz"], capacity=4)
    old = Plan(
        [Lightpath("x", list("ACB"), 0), Lightpath("y", list("AB"), 3), Lightpath("z", list("ACB"), 1)]
    )
    results = [
        solve(instance, start_from=old, max_changes=k, minimise="km", **QUICK) for k in (0, 1, 3, None)
    ]
    assert [(result.verdict.km, result.changes.count) for result in results] == [
        (1700, 0),
        (1000, 1),
        (300, 2),
        (300, 2),
    ]
    assert [result.status for result in results] == ["feasible", "feasible", "optimal", "optimal"]


def test_every_carrier_that_goes_counts_against_the_limit():
    instance = Instance(TRIANGLE, [Demand("x", "A", "B", gbps=200)], transceivers=MODES, capacity=8)
    old = Plan(carriers("x", "AB", 0, 2))
    assert [solve(instance, start_from=old, max_changes=k, **QUICK).verdict.cost for k in (1, 2)] == [2, 1.5]


def test_a_demand_that_has_grown_keeps_its_carrier_though_a_new_one_would_be_cheaper():
    instance = Instance(TRIANGLE, [Demand("x", "A", "B", gbps=200)], transceivers=MODES, capacity=8)
    old = Plan(carriers("x", "AB", 2))
    result = solve(instance, start_from=old, max_changes=0, **QUICK)
    assert (result.plan.lightpaths[0], result.verdict.cost) == (old.lightpaths[0], 2)
    assert [step.action for step in result.changes.steps] == ["move"]


def test_a_lightpath_makes_way_for_a_new_demand():
    demands = [Demand("x", "A", "B", gbps=100), Demand("new", "A", "B", gbps=200, routes=[list("AB")])]
    instance = Instance(TRIANGLE, demands, transceivers=MODES, capacity=3)
    old = Plan(carriers("x", "AB", 0))
    assert solve(instance, start_from=old, max_changes=0, **QUICK).plan is None
    assert solve(instance, start_from=old, max_changes=0, allow_blocked=True, **QUICK).plan.blocked == (
        "new",
    )
    result = solve(instance, start_from=old, max_changes=1, max_outages=0, **QUICK)
    assert (result.valid, result.changes.of_kind("moved"), result.changes.outages) == (True, ("x",), ())


def test_with_every_key_the_plan_is_valid_and_diff_counts_the_same():
    for seed in range(14):
        instance = evolve(equipped.instance(seed), capacity=24)
        old = equipped.disturbed(equipped.valid_plan(instance, seed), seed)
        result = solve(instance, start_from=old, max_changes=seed % 3, allow_blocked=True, **QUICK)
        assert naive.span_if_valid(instance, result.plan, allow_blocked=True) == result.span, seed
        assert check(instance, result.plan, allow_blocked=True).holds
        review = diff(instance, old, result.plan, max_changes=seed % 3, allow_blocked=True)
        assert review.holds, seed
        assert review.changes.count == result.changes.count


def test_a_demand_adopts_a_way_on_its_own_slots_only_if_it_may_be_interrupted():
    instance = Instance(TRIANGLE, [Demand("x", "A", "B", gbps=200)], transceivers=MODES, capacity=4)
    state = NetworkState(instance)
    state.hold("x", state.booked(carriers("x", "AB", 0, 2)))
    adopter, cheaper = Adopter(state, 4), [Lightpath("x", list("AB"), 1, 3, transceiver="200G")]
    assert not adopter.adopt("x", cheaper, may_interrupt=False)
    assert not adopter.adopt("x", carriers("x", "ACB", 0), may_interrupt=True)
    assert len(state.held["x"]) == 2
    assert adopter.adopt("x", cheaper, may_interrupt=True)
    assert [booking.extent for booking in state.held["x"]] == [(0, 3)]
