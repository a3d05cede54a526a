"""What is judged where the files leave something to one another, and that no model type hides any state."""

import pkgutil
from importlib import import_module

import pytest

import slotproof
from slotproof import Demand, Instance, Lightpath, Link, Plan
from tests.slotproof.judge.test_assumptions import LINE, ROWS

HUB = [Link(*ends) for ends in ("AB", "CD", "AE", "CE", "EF", "FB", "FD")]
WORKING = [Demand("w1", "A", "B", 1, routes=[["A", "B"]]), Demand("w2", "C", "D", 1, routes=[["C", "D"]])]
BACKUPS = [Demand(f"b{w.id}", w.source, w.target, 1, protects=w.id, shared=True) for w in WORKING]
RELYING = {
    "shared": Instance(HUB, WORKING + BACKUPS),
    "core_switching": Instance(
        [Link("A", "B"), Link("B", "C"), Link("C", "A")],
        [Demand(a, a, c, 1, routes=[[a, b, c]]) for a, b, c in ("ABC", "BCA", "CAB")],
        cores=2,
        core_switching=True,
    ),
}


def rules(found):
    return [violation["rule"] for violation in found["violations"]]


def test_no_model_type_has_a_subclass():
    for package in ("formats", "judge", "jobs.live", "jobs.gnpy"):
        path = import_module(f"slotproof.{package}").__path__
        for module in pkgutil.walk_packages(path, f"slotproof.{package}."):
            import_module(module.name)
    assert [kind.__subclasses__() for kind in (Instance, Plan, Lightpath, Demand, Link)] == [[]] * 5


@pytest.mark.parametrize("key", RELYING)
def test_our_own_plan_is_not_invalid_without_its_instance(key, tmp_path):
    instance, path = RELYING[key], tmp_path / "plan.json"
    slotproof.write_plan(slotproof.solve(instance, moves=500).plan, path)
    assert slotproof.check(instance, path, require_optimal=True)
    alone = slotproof.check(path)
    assert (alone.violations, alone.in_doubt, key in alone.undecided[0]) == ((), True, True)


def test_what_a_plan_relies_on_excuses_nothing_beside_its_instance(answer):
    paths = [{"demand": name, "route": ["A", "B"], "start": 0} for name in "xy"]
    demands = [{"id": name, "source": "A", "target": "B", "width": 1} for name in "xy"]
    instance = {"links": [{"source": "A", "target": "B"}], "demands": demands}
    plan = {"lightpaths": paths, "x-relies-on": ["shared"]}
    assert rules(answer("check i.json p.json", i_json=instance, p_json=plan)) == ["overlap"]
    assert rules(answer("check p.json", p_json=plan | {"x-relies-on": ["core_switching"]})) == ["overlap"]


def test_a_route_that_joins_no_two_nodes_is_one_fault(answer):
    assert rules(answer("check p.csv --network l.csv", p_csv=ROWS + "u,P-Z,0,3\n", l_csv=LINE)) == ["route"]


@pytest.mark.parametrize("instance", ["", "d.csv --network l.csv"])
def test_a_row_is_held_once_to_the_ends_that_it_gives(answer, instance):
    plan = "id,source,target,route,first_slot,width\nu,P,R,P-Q,0,1\n"
    files = {"p_csv": plan, "l_csv": LINE, "d_csv": "id,source,target,width\nu,P,R,1\n"}
    assert rules(answer(f"check {instance} p.csv", **files)) == ["route"]


def test_a_plan_cannot_narrow_its_way_to_optimal(answer):
    """With the row's `via`, the bound of 2 would hold. The instance allows a span of 1."""
    weights = [{"source": "P", "target": "Q", "weight": 1}]
    found = answer(
        "check d.csv p.csv --network l.csv --certificate c.json --save-case case",
        l_csv=LINE + "P,R\n",
        d_csv="id,source,target,width\nu,P,R,1\nv,P,R,1\n",
        p_csv="id,route,first_slot,width,via\nu,P-Q-R,0,1,Q\nv,P-Q-R,1,1,Q\n",
        c_json={"kind": "link-weights", "bound": 2, "weights": weights},
    )
    assert (found["exit"], found["valid"], found["optimal"]) == (1, True, False)
    assert not answer("check case/instance.json case/plan.json")["optimal"]


def test_an_instance_without_demands_is_no_network_for_a_plain_plan():
    verdict = slotproof.check(Instance(HUB, []), Plan([Lightpath("x", ["A", "B"], 0)]))
    assert [violation.rule for violation in verdict.violations] == ["unknown"]
