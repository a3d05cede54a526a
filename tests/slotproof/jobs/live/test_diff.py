"""`diff`, `solve --max-outages`, and the bound within a limit on the command line."""

import json
import random
import subprocess
import sys
from itertools import permutations
from pathlib import Path
from xml.etree import ElementTree

import pytest
from attrs import evolve

import slotproof
from slotproof import Demand, InputError, Instance, Lightpath, Link, Modulation, Plan, Step, diff, solve

AB = ["A", "B"]
LINE = Instance([Link(*AB)], [Demand("x", *AB, 2), Demand("y", *AB, 2)], capacity=8)


def plan(**starts):
    return Plan([Lightpath(name, AB, start) for name, start in starts.items()])


OLD, SWAPPED = plan(x=0, y=2), plan(x=2, y=0)


def actions(review):
    return [(step.action, step.demand) for step in review.changes.steps]


@pytest.fixture
def files(cli):
    slotproof.write_instance(LINE, "net.json")
    slotproof.write_plan(OLD, "old.json")
    slotproof.write_plan(SWAPPED, "new.json")
    return ["net.json", "old.json", "new.json"]


def test_what_is_added_moved_and_removed():
    review = diff(LINE, plan(x=4, gone=0), plan(x=0, y=4))
    assert {change.demand: change.kind for change in review.changes.items} == {
        "x": "moved",
        "y": "added",
        "gone": "removed",
    }
    assert actions(review) == [("release", "gone"), ("move", "x"), ("set-up", "y")]
    assert (review.holds, review.changes.count, review.changes.outages) == (True, 1, ())


def test_the_same_lightpath_in_other_words_is_no_change():
    instance = Instance(
        [Link(*AB, id="l", km=1)],
        [Demand("x", *AB, 2, duplex=True)],
        modulations=[Modulation("far", 9, 10), Modulation("near", 5, 20)],
    )
    old = Plan([Lightpath("x", AB, 3, modulation="far")])
    same = Plan([Lightpath("x", AB, slots=[4, 3], links=["l"], duplex=True, core=0)])
    assert diff(instance, old, same, max_changes=0).changes.items == ()
    assert not diff(instance, old, Plan([Lightpath("x", AB, 3, modulation="near")]), max_changes=0)


def test_plans_in_two_formats(cli, files, saved):
    table = saved("new.csv", "demand,route,first slot,width\nx,A-B,0,2\ny,A-B,4,2\n")
    changes = json.loads(cli("diff", *files[:2], table, "--json").stdout)["changes"]
    assert (changes["moved"], changes["count"]) == (["y"], 1)


def test_a_service_that_only_the_old_plan_knows_is_not_dropped_for_free(cli, saved):
    header = "demand,source,target,route,first slot,width\n"
    links = saved("links.csv", "source,target\nA,B\n")
    old = saved("old.csv", f"{header}x,A,B,A-B,0,2\ny,A,B,A-B,2,2\n")
    new = saved("new.csv", f"{header}x,A,B,A-B,0,2\n")
    result = cli("diff", old, new, "--network", links, "--max-outages", 0)
    assert (result.exit_code, "1 outage (y), above 0" in result.stdout) == (1, True)
    assert cli("diff", old, new).exit_code == cli("diff", old).exit_code == 2


@pytest.mark.parametrize(
    ("limits", "holds"),
    [({"max_changes": 2, "max_outages": 1}, True), ({"max_changes": 1}, False), ({"max_outages": 0}, False)],
)
def test_the_gates(limits, holds):
    review = diff(LINE, OLD, SWAPPED, **limits)
    assert (review.holds, len(review.failed_gates), len(review.changes.outages)) == (holds, not holds, 1)


def test_an_invalid_new_plan_is_listed_but_gets_no_steps():
    review = diff(LINE, OLD, plan(x=0, y=1))
    assert (review.holds, review.changes.of_kind("moved"), review.changes.steps) == (False, ("y",), None)


def test_steps_may_park_a_lightpath_to_spare_it_an_outage():
    steps = [Step("move", "x", (Lightpath("x", AB, 6),)), Step("move", "y"), Step("move", "x")]
    assert diff(LINE, OLD, SWAPPED, steps=steps, max_outages=0)


def test_a_lightpath_that_goes_away_and_back_counts_as_changed():
    steps = [Step("move", "x", (Lightpath("x", AB, 6),)), Step("move", "x")]
    review = diff(LINE, OLD, OLD, steps=steps, max_changes=0)
    assert (review.holds, review.changes.count, review.changes.outages) == (False, 1, ())
    review = diff(LINE, OLD, OLD, steps=[Step("release", "x"), Step("set-up", "x")], max_changes=0)
    assert (review.holds, review.changes.of_kind("interrupted"), review.changes.outages) == (
        True,
        ("x",),
        ("x",),
    )


@pytest.mark.parametrize(
    ("steps", "reason"),
    [
        ([Step("move", "x")], "step 1 (move x) is refused: overlap"),
        ([Step("set-up", "x")], "still holds a lightpath"),
        ([Step("release", "x"), Step("move", "x")], "step 2 (move x) is refused: the demand holds nothing"),
        ([Step("release", "x", OLD.lightpaths[:1])], "a release has no lightpaths"),
        ([Step("release", "z")], "holds nothing"),
        ([Step("set-up", "z")], "neither has the new plan"),
        ([Step("move", "x", (Lightpath("y", AB, 6),))], "another demand"),
        ([Step("move", "x", (Lightpath("x", AB, 7),))], "range"),
        ([Step("release", "x"), Step("move", "y")], "differs from the new plan in x"),
        ([], "differs from the new plan in x and y"),
    ],
)
def test_wrong_steps_are_refused(steps, reason):
    review = diff(LINE, OLD, SWAPPED, steps=steps)
    assert not review
    assert reason in review.refused_steps


def test_the_order_has_as_few_outages_as_any():
    generator = random.Random(5)
    instance = Instance([Link(*AB)], [Demand(name, *AB, 2) for name in "wxyz"])
    for _ in range(40):
        old, new = ({}, {})
        for starts in (old, new):
            lows = sorted(generator.sample(range(7), 4))
            starts.update(
                zip(generator.sample("wxyz", 4), [low + n for n, low in enumerate(lows)], strict=True)
            )
        moved = [name for name in old if old[name] != new[name]]
        # A lightpath must go down early if it, or one before it, lands on its old slots.
        least = min(
            sum(any(abs(new[a] - old[b]) < 2 for a in order[: n + 1]) for n, b in enumerate(order))
            for order in permutations(moved)
        )
        review = diff(instance, plan(**old), plan(**new))
        assert len(review.changes.outages) == least
        assert diff(instance, plan(**old), plan(**new), steps=review.changes.steps, max_outages=least)


def test_the_command_and_its_reports(cli, files):
    result = cli("diff", *files, "--max-outages", 0, "--html", "d.html", "--junit", "d.xml")
    assert (result.exit_code, result.stdout.split(":")[0]) == (1, "GATE FAILED")
    page = Path("d.html").read_text(encoding="utf-8")
    assert (page.count("data:image/svg+xml"), "<h1>GATE FAILED</h1>" in page) == (2, True)
    failed = [case.get("name") for case in ElementTree.parse("d.xml").iter("testcase") if len(case)]
    assert failed == ["limits"]


def test_its_own_json_serves_as_steps(cli, files, saved):
    steps = saved("steps.json", cli("diff", *files, "--json").stdout)
    assert cli("diff", *files, "--steps", steps).exit_code == 0
    assert cli("diff", files[0], files[2], files[1], "--steps", steps).exit_code == 1


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ([{"action": "jump", "demand": "x"}], "'jump' is no action"),
        ([{"action": "move"}], "demand"),
        ({"steps": [{"action": "move", "demand": "x", "start": 3}]}, "start"),
        ({"changes": {"steps": None}}, "it holds no steps"),
        ("move x\n", "steps.json"),
    ],
)
def test_a_bad_file_of_steps(cli, files, saved, content, words):
    result = cli("diff", *files, "--steps", saved("steps.json", content))
    assert (result.exit_code, words in result.stderr) == (2, True)


def test_diff_loads_no_solver_library(files):
    code = "import slotproof, sys; assert slotproof.diff(*sys.argv[1:]); assert 'numpy' not in sys.modules"
    assert subprocess.run([sys.executable, "-c", code, *files], check=False).returncode == 0


def test_no_service_is_taken_down_to_gain_a_slot():
    instance = evolve(LINE, capacity=5)
    old = plan(x=1, y=3)
    assert solve(instance, start_from=old, moves=2000).changes.outages
    result = solve(instance, start_from=old, max_outages=0, moves=2000)
    assert (result.verdict.span, result.changes.items) == (5, ())
    result = solve(evolve(LINE, capacity=9), start_from=plan(x=1, y=7), max_outages=0, moves=2000)
    assert (result.verdict.span, result.changes.outages) == (5, ())
    with pytest.raises(InputError, match="--max-outages refers to a plan"):
        solve(instance, max_outages=0)


def test_a_bound_within_the_limit_is_saved_and_replayed(cli, files):
    instance = Instance([Link(*AB)], [*LINE.demands, Demand("z", *AB, 3)])
    slotproof.write_instance(instance, "net.json")
    slotproof.write_plan(plan(x=1, y=4), "old.json")
    within = ["net.json", "--from", "old.json", "--max-changes", 0]
    assert cli("solve", *within, "--save-bound", "solved.json").exit_code == 0
    assert cli("bound", *within, "-o", "found.json").exit_code == 0
    for name in ("solved.json", "found.json"):
        replay = json.loads(cli("bound", *within, "--verify", name, "--json").stdout)
        assert (replay["lower_bound"], replay["bound_scope"]) == (
            9,
            "among plans that change no valid lightpath",
        )
        # Seven slots hold all three once a lightpath may move.
        assert cli("bound", *within[:-1], 1, "--verify", name).exit_code == 1
        assert cli("bound", "net.json", "--verify", name).exit_code == 1
