"""A saved case gets the verdict of the files that it came from."""

import shutil
from pathlib import Path

import pytest

import slotproof
from tests.conftest import ROOT
from tests.slotproof.judge.test_assumptions import GRAPH, LINE, OPPOSED, ROWS, on_graph

GNPY = "formats/gnpy/services.json formats/gnpy/response.json --network formats/gnpy/network.json"
FILES = {
    "g_json": GRAPH,
    "narrow_json": on_graph(1),
    "line_csv": LINE,
    "opposed_csv": OPPOSED,
    "stray_csv": ROWS + "u,P-Z,0,3\nv,Q,0,3\n",
    "blocked_json": {"lightpaths": [{"demand": "u", "route": ["P", "Q"], "start": 0}], "blocked": ["v"]},
    "zoned_csv": "id,route,first_slot,width,zone\nu,P-Q,0,3,north\n",
}
SAME = ("exit", "valid", "optimal", "span", "lower_bound", "blocked", "carried")


@pytest.mark.parametrize(
    ("files", "question", "code"),
    [
        ("metro.json metro.plan.json", "--require-optimal", 0),
        ("metro.json metro.broken.json", "", 1),
        ("metro.plan.json", "", 0),
        ("metro.broken.json", "", 1),
        ("formats/demands.csv formats/plan.csv --network formats/links.csv", "", 0),
        ("formats/backups.csv", "", 1),
        ("formats/events.csv", "--allow-blocked", 0),
        ("formats/buffers.csv --capacity 4095", "", 1),
        (GNPY, "", 0),
        ("simulators/gym.csv --network simulators/square.txt", "--allow-blocked", 0),
        ("simulators/gym.csv --network simulators/square.txt", "", 1),
        ("opposed.csv --network line.csv --duplex", "", 1),
        ("opposed.csv --network line.csv --strict", "", 3),
        ("stray.csv --network line.csv", "", 1),
        ("blocked.json", "--allow-blocked", 0),
        ("blocked.json --network line.csv", "", 1),
        ("zoned.csv --strict", "", 3),
        ("g.json narrow.json --strict", "", 3),
    ],
)
def test_the_saved_files_get_the_same_verdict(answer, files, question, code):
    shutil.copytree(ROOT / "examples", ".", dirs_exist_ok=True)
    first = answer(f"check {files} {question} --save-case out/case", **FILES)
    again = answer(f"check out/case/instance.json out/case/plan.json {question}")
    assert first["exit"] == code
    assert [again[key] for key in SAME] == [first[key] for key in SAME]
    assert {found["rule"] for found in again["violations"]} == {
        found["rule"] for found in first["violations"]
    }


def test_a_case_is_not_saved_over_its_own_files(answer):
    found = answer("check instance.json plan.json --save-case .", instance_json=GRAPH, plan_json=on_graph(2))
    assert (found["exit"], found["error"]["cause"]) == (2, "the output would replace an input")
    assert "nodes" in Path("instance.json").read_text()
    assert "cannot be used as a folder" in answer("check plan.json --save-case plan.json")["error"]["cause"]


def test_the_function_saves_it_too(tmp_path):
    slotproof.check(ROOT / "examples/metro.json", ROOT / "examples/metro.plan.json", save_case=tmp_path)
    assert slotproof.read_instance(tmp_path / "instance.json") == slotproof.read_instance(
        ROOT / "examples/metro.json"
    )
