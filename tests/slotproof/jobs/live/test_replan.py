import json
from pathlib import Path

import pytest
from attrs import evolve

from benchmarks.solving import backbones
from slotproof import Demand, Instance, Lightpath, Link, Plan, check, solve, write_instance, write_plan
from tests import naive
from tests.conftest import ROOT

LIVE = ROOT / "examples" / "live"
EXAMPLE = LIVE / "network.json", "--from", LIVE / "current.plan.json"


def test_the_json_lists_each_change_and_step(cli):
    changes = json.loads(cli("solve", *EXAMPLE, "--max-changes", "1", "--json").stdout)["changes"]
    assert (changes["moved"], changes["added"], changes["outages"]) == (["voice"], ["storage"], [])
    steps = [(step["action"], step["demand"]) for step in changes["steps"]]
    assert steps == [("move", "voice"), ("set-up", "storage")]


def test_a_limit_that_rules_every_plan_out_says_so_and_writes_no_plan(cli):
    result = cli("solve", *EXAMPLE, "--max-changes", "0", "-o", "next.json")
    assert (result.exit_code, Path("next.json").exists()) == (1, False)
    assert result.stdout.startswith("INFEASIBLE among plans that change no valid lightpath")


@pytest.mark.parametrize(
    ("capacity", "scope"), [(8, "among plans that change no valid lightpath"), (7, None)]
)
def test_the_json_says_when_only_the_limit_makes_it_infeasible(cli, capacity, scope):
    printed = json.loads(cli("solve", *EXAMPLE, "--max-changes", 0, "--capacity", capacity, "--json").stdout)
    assert (printed["status"], printed["status_scope"]) == ("infeasible", scope)
    assert (printed["infeasibility"] is None) == (scope is not None)


def test_a_bound_within_the_limit_is_not_stored_as_a_bound_on_all_plans(cli):
    wider = "--capacity", "12"
    printed = json.loads(
        cli("solve", *EXAMPLE, *wider, "--max-changes", "0", "-o", "next.json", "--json").stdout
    )
    assert (printed["span"], printed["optimal"], printed["changes"]["optimal"]) == (10, False, True)
    assert cli("check", EXAMPLE[0], "next.json", *wider, "--require-optimal").exit_code == 1


def test_the_limit_needs_a_plan(cli):
    result = cli("solve", EXAMPLE[0], "--max-changes", "1")
    assert (result.exit_code, "--from" in result.stderr) == (2, True)


def test_a_move_onto_its_own_slots_is_an_outage_in_the_text_and_on_the_page(cli):
    name = "<b>old</b>"
    write_instance(
        Instance([Link("A", "B")], [Demand(name, "A", "B", 3), Demand("new", "A", "B", 2)], capacity=5),
        "i.json",
    )
    write_plan(Plan([Lightpath(name, ["A", "B"], 1, 3)]), "old.json")
    result = cli("solve", "i.json", "--from", "old.json", "--max-changes", "1", "--html", "page.html")
    page = Path("page.html").read_text("utf-8")
    assert (result.exit_code, f"release {name} from" in result.stdout, "OUTAGE" in result.stdout) == (
        0,
        True,
        True,
    )
    assert ("1 outage" in page, name in page) == (True, False)


@pytest.mark.parametrize("limit", [0, 5])
def test_a_backbone_grows_within_the_limit_and_each_step_lands_on_free_spectrum(limit):
    instance = backbones.build(lambda plain: plain, 14, 60)
    before = solve(evolve(instance, demands=instance.demands[:50]), method="first-fit", moves=0).plan
    result = solve(instance, start_from=before, max_changes=limit, moves=2_000)
    assert naive.span_if_valid(instance, result.plan) == result.span
    assert len(set(before.lightpaths) - set(result.plan.lightpaths)) == result.changes.count <= limit
    held = {path.demand: path for path in before.lightpaths}
    for step in result.changes.steps:
        old = held.pop(step.demand, None)
        if step.action != "release":
            (held[step.demand],) = step.lightpaths
            both = [evolve(old, demand="before")] * (step.action == "move") if old else []
            assert check(Plan([evolve(path, duplex=True) for path in (*held.values(), *both)])).valid
    assert set(held.values()) == set(result.plan.lightpaths)
