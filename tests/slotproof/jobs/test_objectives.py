"""`check` with objectives: the figures, the bounds that count, and the gates."""

import json
from fractions import Fraction

import pytest
from attrs import evolve

from slotproof import (
    Demand,
    InputError,
    Instance,
    Lightpath,
    Link,
    LinkWeights,
    Objective,
    Plan,
    Prices,
    Transceiver,
    check,
    check_certificate,
    read_certificate,
    write_certificate,
    write_instance,
    write_plan,
)
from slotproof.report.text import verdict_lines

TRIANGLE = [Link("A", "B", km=10), Link("A", "C", km=900), Link("C", "B", km=900)]
PLAIN = Instance(TRIANGLE, [Demand(name, "A", "B", 4) for name in "xy"], capacity=8)
DIRECT = Plan([Lightpath("x", ["A", "B"], 0), Lightpath("y", ["A", "B"], 4)])
DETOUR = Plan([Lightpath("x", ["A", "B"], 0), Lightpath("y", ["A", "C", "B"], 0)])
LEAST_KM = Prices("km", 20)


def test_the_gates_speak_of_the_first_objective_alone():
    plan = evolve(DIRECT, prices=[LEAST_KM], certificate=LinkWeights(0))
    verdict = check(PLAIN, plan, minimise="km,span", require_optimal=True)
    assert verdict.holds
    assert (verdict.objective, verdict.optimal) == (Objective("km", 20, 20, optimal=True), False)
    assert next(verdict_lines(verdict)) == "VALID and OPTIMAL in km: km 20, span 8, 2 lightpaths"
    assert not check(PLAIN, plan, require_optimal=True).holds
    assert not check(PLAIN, plan, minimise="slot-hops", require_optimal=True).holds


def test_the_gap_is_that_of_the_first_objective():
    assert check(PLAIN, DETOUR, certificate=LEAST_KM, minimise="km", max_gap=8950).holds
    assert check(PLAIN, DETOUR, certificate=LEAST_KM, minimise="km", max_gap=8949).failed_gates == (
        "the gap of 8950 % in km is above the limit of 8949 %",
    )


def test_with_transceivers_the_first_objective_is_the_cost():
    equipped = evolve(
        PLAIN, demands=[Demand("x", "A", "B", gbps=100)], transceivers=[Transceiver("m", 100, 4, cost=1.5)]
    )
    plan = Plan(DIRECT.lightpaths[:1])
    assert not check(equipped, plan, require_optimal=True).holds
    assert check(equipped, plan, certificate=Prices("cost", 1.5), require_optimal=True).cost == Fraction(3, 2)
    assert check(equipped, Plan(plan.lightpaths, prices=[Prices("cost", 1.5)]), require_optimal=True).holds


@pytest.mark.parametrize(
    "forged",
    [Prices("km", 1810), Prices("span", 1), Prices("cost", 0), Prices("blocked", 0, carried_only=True)],
)
def test_a_bound_that_is_rejected_fails_the_plan_whatever_is_minimised(forged):
    verdict = check(PLAIN, evolve(DETOUR, prices=[forged]))
    assert (verdict.valid, verdict.holds, verdict.price_bounds) == (True, False, ())
    assert next(verdict_lines(verdict)).startswith("CERTIFICATE REJECTED")


def test_a_bound_counts_only_for_plans_in_its_scope():
    on_its_routes = evolve(DETOUR, prices=[Prices("km", 1810, keep_routes=True)])
    assert check(PLAIN, on_its_routes, minimise="km").objective.bound is None
    kept = check(PLAIN, on_its_routes, minimise="km", keep_routes=True)
    assert "OPTIMAL in km only for the plan's own routes" in next(verdict_lines(kept))
    half = Plan(DETOUR.lightpaths[:1], ["y"], prices=[Prices("km", 10)])
    assert not check(PLAIN, half, minimise="km", allow_blocked=True).objective.optimal


def test_an_invalid_plan_is_never_optimal():
    clash = Plan([Lightpath(name, ["A", "B"], 0) for name in "xy"], prices=[LEAST_KM])
    assert check(PLAIN, clash, minimise="km").objective == Objective("km", 20, 20, optimal=False)


def test_to_block_nothing_needs_no_certificate():
    assert check(PLAIN, DIRECT, minimise="blocked", require_optimal=True).holds
    half = Plan(DIRECT.lightpaths[:1], ["y"])
    assert not check(PLAIN, half, minimise="blocked", allow_blocked=True, require_optimal=True).holds
    assert not check(PLAIN, half, minimise="blocked").valid


@pytest.mark.parametrize(
    ("minimise", "cause"),
    [("cost", "no transceivers"), ("km,km", "twice"), ("speed", "not an objective"), (3, "not a list")],
)
def test_an_objective_that_cannot_be_had_is_refused(minimise, cause):
    with pytest.raises(InputError, match=cause):
        check(PLAIN, DIRECT, minimise=minimise)


def test_a_bound_on_km_goes_through_a_file_and_the_command_line(cli, tmp_path):
    write_instance(PLAIN, instance := tmp_path / "instance.json")
    write_plan(DIRECT, plan := tmp_path / "plan.json")
    write_certificate(LEAST_KM, saved := tmp_path / "km.json")
    assert read_certificate(saved) == LEAST_KM
    assert check_certificate(instance, saved).lower_bound == 20

    found = json.loads(
        cli("check", instance, plan, "--certificate", saved, "--minimise", "km", "--json").stdout
    )
    assert found["objective"] == {"name": "km", "value": 20, "bound": 20, "optimal": True, "gap": 0}
    assert [found[key] for key in ("km", "slot_hops", "cost", "lower_bound", "optimal")] == [
        20,
        8,
        None,
        None,
        False,
    ]
    replayed = json.loads(cli("bound", instance, "--verify", saved, "--from", plan, "--json").stdout)
    assert (replayed["objective"], replayed["lower_bound"]) == (found["objective"], None)
    assert cli("bound", instance, "--verify", saved, "--minimise", "span").exit_code == 2
