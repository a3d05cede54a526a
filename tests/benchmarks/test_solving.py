"""The benchmarks resume, check every plan, and report what they measured."""

import json

import pytest

from benchmarks import checking, conditions
from benchmarks.solving import real_backbones, trials
from benchmarks.solving.__main__ import main
from benchmarks.solving.suites import SUITES
from slotproof import Lightpath, Plan, write_instance


def test_a_suite_resumes_and_writes_its_table_and_plot(tmp_path, capsys):
    def run(pattern):
        main(["small-rings", "--only", pattern, "--time-limit", "60", "--folder", str(tmp_path)])
        return [line.split()[0] for line in capsys.readouterr().err.splitlines()]

    assert run("5-low-100") == ["5-low-100"] * 2
    assert run("5-low-10[01]") == ["5-low-101"] * 2
    ours = [
        t for t in json.loads((tmp_path / "small-rings.json").read_text()) if t["contender"] == "slotproof"
    ]
    total = sum(trial["value"] for trial in ours)
    assert f"| **all** | 2 | 2 | {total} | {total} |" in (tmp_path / "small-rings.md").read_text()
    assert "first-fit (2 cases)" in (tmp_path / "small-rings.svg").read_text()


def test_a_contender_that_cheats_stops_the_run(monkeypatch):
    def all_at_zero(instance, *_):
        return Plan([Lightpath(d.id, d.routes[0].nodes, 0) for d in instance.demands])

    monkeypatch.setitem(trials.CONTENDERS, "cheat", all_at_zero)
    with pytest.raises(RuntimeError, match="the checker refuses"):
        trials.run_trial(next(SUITES["small-rings"].cases()), "cheat", 1, 1)


def test_the_suites_of_outside_data_are_whole(data):
    sizes = {"min-rwa": 113, "rsa-instances": 9, "sndlib": 6, "chains": 11, "backbones": 24}
    assert {name: len(list(SUITES[name].cases())) for name in sizes} == sizes


def test_the_timed_plan_is_valid(tmp_path, cli):
    checking.write_ring(1_000, tmp_path, "json")
    result = cli("check", tmp_path / "instance.json", tmp_path / "plan.json")
    assert (result.exit_code, result.stdout.splitlines()[0]) == (0, "VALID: span 400, 1,000 lightpaths")


def test_the_conditions_are_measured_against_the_usual_run(data, tmp_path):
    write_instance(
        real_backbones.build(data / "topologies" / "sunet.json", 0), path := tmp_path / "sunet.json"
    )
    *_, row = conditions.table([path], [conditions.USUAL])
    assert row.split(" | ")[:3:2] == ["| 10 s", "0.00 / 0.00"]
    assert conditions.loss("2 s", {"span": 150}, {"span": 100}) == 50
    assert conditions.loss(conditions.FULL, {"carried_traffic": 75, "carried_at_most": 100}, None) == 25


@pytest.mark.parametrize("name", ["dedicated", "shared", "via-avoid"])
def test_the_quick_cases_are_held_out_and_have_a_plan(data, name):
    quick = [case for case in SUITES[name].cases() if case.quick]
    assert [case.group for case in quick] == ["held out"] * 6
    assert len(quick[0].build().demands) == 400
    assert trials.run_trial(quick[0], "first-fit", 10, 1).value > 0
