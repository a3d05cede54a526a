"""One fault is one entry, in every report, and counts slots as the plan's file does."""

import json
import re
from itertools import pairwise
from xml.etree import ElementTree

import pytest
from attrs import evolve

from slotproof import Demand, Grid, Instance, Lightpath, Link, Plan, check, write_instance, write_plan
from slotproof.report.faults import faults_of

ROUTE = list("ABCD")
LINE = [Link(*ends) for ends in pairwise(ROUTE)]


def pair(first=None, second=None, links=LINE, **settings):
    """Two demands from A to D, which overlap in slot 1 unless the changes part them."""
    demands = [Demand(name, "A", "D", 2) for name in "pq"]
    paths = Lightpath("p", ROUTE, 0), Lightpath("q", ROUTE, 1)
    plan = Plan([evolve(path, **changes or {}) for path, changes in zip(paths, (first, second), strict=True)])
    return Instance(links, demands, **settings), plan


def messages(instance, plan):
    return [fault.message for fault in faults_of(check(instance, plan).violations)]


BOTH = {"duplex": True}
ALL = "links A -> B, B -> C and C -> D"


@pytest.mark.parametrize(
    ("case", "message"),
    [
        (pair(), f"p and q overlap in slot 1 on {ALL}"),
        (pair(links=LINE[::-1]), f"p and q overlap in slot 1 on {ALL}"),
        (pair(BOTH, BOTH), f"p and q overlap in slot 1 on {ALL} (both ways)"),
        (pair({"core": 1}, {"core": 1}, cores=2), f"p and q overlap in slot 1 on {ALL}, core 1"),
        (pair({"band": "L"}, {"band": "L"}), f"p and q overlap in slot 1 on {ALL}, band L"),
        (
            pair({"core": [0, 1, 1]}, {"core": [0, 0, 1]}, cores=2, core_switching=True),
            "p and q overlap in slot 1 on links A -> B (core 0) and C -> D (core 1)",
        ),
        (
            pair(None, {"start": 2}, guard=1),
            f"p (slots 0 to 1) and q (slots 2 to 3) have 0 free slots between them on {ALL}, "
            "but the guard band is 1",
        ),
        (
            pair(None, {"start": 2}, links=[evolve(link, unusable=[(3, 4)]) for link in LINE]),
            f"q holds unusable slot 3 on {ALL}",
        ),
    ],
)
def test_a_fault_lists_its_links(case, message):
    assert messages(*case) == [message]


def test_clashes_at_two_times_are_two_faults():
    instance, plan = pair()
    moved = [
        Lightpath("q", ROUTE, start, arrives=time, departs=time + 1) for time, start in enumerate([1, 2, 1])
    ]
    instance = evolve(instance, demands=[evolve(demand, arrives=0, departs=3) for demand in instance.demands])
    assert messages(instance, Plan([plan.lightpaths[0], *moved])) == [
        f"p and q overlap in slot 1 on {ALL} from time {time} until {time + 1}" for time in (0, 2)
    ]


def test_parallel_links_are_not_taken_for_the_way_back():
    links = [Link("A", "B", id="x"), Link("A", "B", id="y")]
    instance = Instance(links, [Demand(name, "A", "B", 1) for name in "pq"])
    paths = [Lightpath(name, list("ABA"), 0, links=["x", "y"]) for name in "pq"]
    assert "p and q overlap in slot 0 on links A -> B (x) and B -> A (y)" in messages(instance, Plan(paths))


def test_every_report_has_one_entry_and_counts_from_the_first_slot(cli, tmp_path):
    instance, plan = pair({"start": 1}, {"start": 2}, grid=Grid(12.5, 191.3))
    write_instance(instance, tmp_path / "i.json")
    write_plan(plan, tmp_path / "p.json")
    arguments = ["check", "i.json", "p.json", "--duplex", "--first-slot", 1]
    result = cli(
        *arguments, "--map", "--annotations", "--junit", "r.xml", "--html", "r.html", "--svg", "r.svg"
    )
    entry = f"p and q overlap in slot 2 on {ALL} (both ways) (slot 2: 191.3125 to 191.325 THz)"
    assert result.stdout.splitlines()[:2] == [
        "INVALID: 1 violation (span 3, 2 lightpaths)",
        f"  overlap: {entry}",
    ]
    assert re.search(r"\n  slot +1\n", result.stdout)
    assert [line.split("::")[2] for line in result.stderr.splitlines()] == [entry]
    (failure,) = ElementTree.parse(tmp_path / "r.xml").iter("failure")
    assert failure.text.split(": ", 1)[1] == f"{entry}\nat p.json:5"
    attributes = {
        name for case in ElementTree.parse(tmp_path / "r.xml").iter("testcase") for name in case.attrib
    }
    assert attributes == {"name", "classname", "time"}, (
        "Jenkins's junit-10 schema allows only these and `group`"
    )
    data = json.loads(re.search(r'id="data">(.*?)</script>', (tmp_path / "r.html").read_text("utf-8"))[1])
    assert [violation["message"] for violation in data["violations"]] == [entry]
    assert data["ticks"][0][0] == [0, "1", "191.3"]
    assert data["phrases"][data["lightpaths"][0][2]].startswith("slots 1 to 2, 191.3 to 191.325 THz")
    labels = [text.text for text in ElementTree.parse(tmp_path / "r.svg").iterfind(".//{*}text")]
    assert labels[labels.index("191.3") - 1] == "1"
    witnesses = json.loads(cli(*arguments, "--json").stdout)["violations"]
    assert [witness["slots"] for witness in witnesses] == [[1, 2]] * 6


def test_the_table_of_solve_counts_from_the_first_slot(cli, tmp_path):
    write_instance(pair()[0], tmp_path / "i.json")
    lines = cli("solve", "i.json", "--first-slot", 1, "--map").stdout.splitlines()
    assert sorted(line.split()[1] for line in lines[-2:]) == ["1", "3"]
    assert any(line.split()[:2] == ["slot", "1"] for line in lines)
