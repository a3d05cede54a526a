"""A user's own algorithms in a campaign."""

import json
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

from slotproof import Demand, InputError, Instance, Link, solve_batch
from slotproof.jobs.batch.summary import groups
from tests.conftest import ROOT
from tests.slotproof.jobs.batch.helpers import lines

MINE = """
def stacked(instance):
    return [sum(d.width for d in instance.demands[:n]) for n in range(len(instance.demands))]
def clashing(instance):
    return [0] * len(instance.demands)
def boastful(instance):
    return stacked(instance), 1
def crashing(instance):
    raise RuntimeError("out of ideas")
"""
CHAIN = Instance(
    [Link("A", "B"), Link("B", "C")],
    [
        Demand(name, *route, 2, routes=[list(route)])
        for name, route in [("x", "AB"), ("y", "BC"), ("z", "AB")]
    ],
)


@pytest.fixture
def mine(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("mine.py").write_text(MINE)
    return Path("mine.py")


def test_each_algorithm_is_judged_and_set_against_the_certified_bound(mine):
    functions = [f"mine.py:{name}" for name in ("stacked", "clashing", "boastful", "crashing")]
    program = {
        "script": [sys.executable, str(ROOT / "examples/algorithms/program.py"), "{instance}", "{plan}"]
    }
    campaign = solve_batch(
        {"<chain>": CHAIN}, "results.jsonl", method="first-fit", algorithm=functions, command=program
    )
    assert {record["asked"]: record["status"] for record in campaign.records} == {
        "first-fit": "optimal",
        "stacked": "feasible",
        "clashing": "invalid",
        "boastful": "failed",
        "crashing": "crash",
        "script": "optimal",
    }
    gaps = {group["method"]: group["mean_gap"] for group in groups(campaign)}
    assert (gaps["first-fit"], gaps["stacked"], gaps["clashing"]) == (0, 50, None)
    dots = ElementTree.parse(campaign.plot).findall(".//{*}circle/{*}title")
    assert [dot.text for dot in dots][:2] == ["<chain>: 0.00 %", "<chain>: 50.00 %"]


def test_a_case_runs_again_once_its_function_has_changed(mine, cli):
    given = [
        "batch",
        "solve",
        "--ring",
        4,
        "--method",
        "first-fit",
        "--algorithm",
        "mine.py:stacked",
        "--json",
    ]
    assert json.loads(cli(*given).stdout)["plot"] == "results.gaps.svg"
    assert json.loads(cli(*given).stdout)["resumed"] == 2
    mine.write_text(MINE + "stacked = clashing\n")
    assert json.loads(cli(*given).stdout)["resumed"] == 1
    assert [record["status"] for record in lines() if record["asked"] == "stacked"] == ["invalid"]


@pytest.mark.parametrize(
    ("wrong", "cause"),
    [
        ({"algorithm": "mine.py:absent"}, "no function"),
        ({"command": "no-such-program"}, "no program"),
        ({"algorithm": {"auto": "mine.py:stacked"}}, "cannot name"),
        ({"plot": "results.jsonl"}, "SVG"),
    ],
)
def test_an_algorithm_that_cannot_run_stops_the_campaign_before_it_starts(mine, wrong, cause):
    with pytest.raises(InputError, match=cause):
        solve_batch({"chain": CHAIN}, "results.jsonl", **wrong)
    assert not Path("results.jsonl").exists()
