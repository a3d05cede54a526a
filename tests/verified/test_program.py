"""`slotproof-verified` as a user runs it."""

import json

import pytest

from tests.conftest import ROOT

EXAMPLES = ROOT / "examples"
METRO = EXAMPLES / "metro.json"
LINK = {"source": "A", "target": "B"}
INSTANCE = {"links": [LINK], "demands": [{"id": "d", **LINK, "width": 2}, {"id": "e", **LINK, "width": 1}]}
PATH = {"demand": "d", "route": ["A", "B"], "start": 0}
PARTIAL = {"lightpaths": [PATH], "blocked": ["e"]}


def test_an_optimal_plan_holds(run):
    result = run(METRO, EXAMPLES / "metro.plan.json", "--require-optimal")
    assert (result.returncode, result.stdout) == (0, "VALID and OPTIMAL: span 14\nlower bound 14\n")


def test_a_faulty_plan_fails_with_its_rules(run):
    result = run(METRO, EXAMPLES / "metro.broken.json", "--json")
    rules = {violation["rule"] for violation in json.loads(result.stdout)["violations"]}
    assert result.returncode == 1
    assert rules >= {"overlap", "width"}


@pytest.mark.parametrize(
    ("scope", "flags", "code"),
    [
        ({}, [], 1),
        ({"carried_only": True}, ["--allow-blocked"], 0),
        ({}, ["--allow-blocked", "--require-optimal"], 1),
        ({"carried_only": True}, ["--allow-blocked", "--require-optimal"], 0),
        ({"carried_only": True, "keep_routes": True}, ["--allow-blocked", "--require-optimal"], 1),
        (
            {"carried_only": True, "keep_routes": True},
            ["--allow-blocked", "--require-optimal", "--keep-routes"],
            0,
        ),
        ({"carried_only": True, "bound": 3}, ["--allow-blocked"], 1),
    ],
)
def test_a_scoped_bound_counts_only_with_its_flag(run, saved, scope, flags, code):
    plan = {**PARTIAL, "certificate": {"kind": "link-weights", "bound": 2, **scope}}
    assert run(saved("i.json", INSTANCE), saved("p.json", plan), *flags).returncode == code


EQUIPPED = {
    "format": "slotproof-instance/3",
    "links": [{"source": "A", "target": "B", "km": 400}, {"source": "B", "target": "C", "km": 300.5}],
    "transceivers": [
        {"name": "far", "gbps": 100, "slots": 3},
        {"name": "near", "gbps": 400, "slots": 6, "reach_km": 500, "cost": 1.5},
    ],
    "regenerators": ["B"],
    "demands": [{"id": "d", "source": "A", "target": "C", "gbps": 500}],
}
REGENERATED = {
    "format": "slotproof-plan/3",
    "lightpaths": [
        {"demand": "d", "route": ["A", "B"], "start": 0, "transceiver": "near"},
        {"demand": "d", "route": ["B", "C"], "start": 0},
        {"demand": "d", "route": ["A", "B", "C"], "start": 6, "carrier": 1},
    ],
}


def test_the_figures_and_the_first_objective_are_reported(run, saved):
    plan = {**REGENERATED, "prices": [{"objective": "cost", "bound": 4}]}
    verdict = json.loads(run(saved("i.json", EQUIPPED), saved("p.json", plan), "--json").stdout)
    assert [verdict[key] for key in ("cost", "km", "slot_hops", "regenerations")] == [4, 1401, 18, 1]
    assert verdict["objective"] == {"name": "cost", "value": 4, "bound": 4, "optimal": True}


@pytest.mark.parametrize(
    ("claims", "flags", "code"),
    [
        ({"objective": "cost", "bound": 4}, [], 0),
        ({"objective": "cost", "bound": 3.5}, [], 1),
        ({"objective": "cost", "bound": 4.5}, ["--minimise", "blocked"], 1),
        ({"objective": "cost", "bound": 4}, ["--minimise", "km,cost"], 1),
        ({"objective": "km", "bound": 1401}, ["--minimise", "km,cost"], 0),
        ({"objective": "km", "bound": 1401}, [], 1),
        ({"objective": "km", "bound": 1, "prices": [{"objective": "cost", "bound": 4}]}, [], 0),
        ({"objective": "km", "bound": 1}, ["--minimise", "blocked"], 0),
        ({"objective": "cost", "bound": 4, "keep_routes": True}, [], 1),
        ({"objective": "cost", "bound": 4, "keep_routes": True}, ["--keep-routes"], 0),
        ({"objective": "cost", "bound": 4, "discount": 1}, [], 3),
        ({"objective": "cost", "bound": 4}, ["--minimise", "power"], 2),
    ],
)
def test_require_optimal_speaks_of_the_first_objective(run, saved, claims, flags, code):
    files = saved("i.json", EQUIPPED), saved("p.json", REGENERATED)
    certificate = saved("c.json", {"kind": "prices", **claims})
    assert run(*files, "--certificate", certificate, "--require-optimal", *flags).returncode == code


@pytest.mark.parametrize("objective", ["cost", "km"])
def test_an_objective_that_the_instance_lacks_is_refused(run, saved, objective):
    result = run(saved("i.json", INSTANCE), saved("p.json", PARTIAL), "--minimise", objective)
    assert (result.returncode, f"{objective} is not defined" in result.stderr) == (2, True)


@pytest.mark.parametrize(
    ("instance", "plan"),
    [
        ({"amplifiers": ["A"]}, {}),
        ({"format": "slotproof-instance/9"}, {}),
        ({"unmodelled": [{"name": "latency", "place": "line 1", "effect": "narrows"}]}, {}),
        ({}, {"lightpaths": [{**PATH, "power": 1}]}),
        ({}, {"certificate": {"kind": "magic", "bound": 1}}),
        ({}, {"lightpaths": [PATH, {**PATH, "demand": "e", "band": "L"}], "blocked": []}),
        (
            {"cores": 10**30},
            {
                "certificate": {
                    "kind": "demand-weights",
                    "bound": 1,
                    "cap": 1,
                    "weights": [{"demand": "d", "weight": 1}],
                }
            },
        ),
    ],
)
def test_what_it_does_not_know_or_cannot_afford_is_undecided(run, saved, instance, plan):
    files = saved("i.json", INSTANCE | instance), saved("p.json", PARTIAL | plan)
    result = run(*files, "--allow-blocked")
    assert result.returncode == 3
    assert "undecided: " in result.stdout + result.stderr


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "ends too soon"),
        ('{"lightpaths": [', "ends too soon"),
        ("[" * 1_000_000, "200 levels"),
        ('{"meta":' * 100_000, "200 levels"),
        ('{"lightpaths": [], "x-n": 1e999999999}', "over 200 digits"),
        ('{"lightpaths": [], "x-n": ' + "9" * 100_000 + "}", "over 200 digits"),
        ('{"lightpaths": [], "lightpaths": []}', "appears twice"),
        ('{"lightpaths": []}\n{}', "line 2"),
        ('{"lightpaths": [NaN]}', "a value is expected"),
        ('{"lightpaths": [01]}', "needless 0"),
        ('{"lightpaths": [], "blocked": ["\\ud800"]}', "surrogate"),
        (b'{"lightpaths": [], "blocked": ["\xff"]}', "not UTF-8"),
        ("[]", "not an object"),
        ('{"format": "slotproof-instance/1"}', "The instance comes first"),
        ('{"lightpaths": [{"demand": "d", "route": ["A", "B"], "start": 0.5}]}', "lightpaths[0].start"),
    ],
    ids=lambda value: repr(value[:30]),
)
def test_bad_json_is_refused_with_its_cause(run, saved, text, words):
    result = run(saved("i.json", INSTANCE), saved("p.json", text))
    assert (result.returncode, result.stdout) == (2, "")
    assert "p.json" in result.stderr
    assert words in result.stderr


def test_a_huge_file_is_refused(run, saved):
    huge = saved("p.json", "")
    with huge.open("wb") as file:
        file.truncate(2**30)
    result = run(METRO, huge)
    assert (result.returncode, "past the limit" in result.stderr) == (2, True)


@pytest.mark.parametrize(
    "arguments", [[], [METRO], [METRO, "absent.json"], [METRO, ROOT], [METRO, METRO, "--fast"]]
)
def test_wrong_arguments_are_refused(run, arguments):
    result = run(*arguments)
    assert (result.returncode, result.stderr[:7]) == (2, "error: ")


def test_an_ill_formed_instance_is_refused_by_name(run, saved):
    instance = {**INSTANCE, "demands": [{"id": "d", "source": "A", "target": "X", "width": 1}]}
    result = run(saved("i.json", instance), saved("p.json", PARTIAL))
    assert (result.returncode, "the demand d: no link touches" in result.stderr) == (2, True)


def test_names_and_numbers_are_read_however_they_are_spelt(run, saved):
    instance = """\ufeff{"links": [{"source": 7.0, "target": "\\ud83d\\ude00\\n\\/", "km": 1E-1}],
        "demands": [{"id": "é", "source": "7", "target": "😀\\u000A/", "width": 20e-1, "max_km": "1/10"}]}"""
    plan = '{"lightpaths": [{"demand": "\\u00e9", "route": [7, "😀\\n/"], "start": -0, "core": null}]}'
    assert run(saved("i.json", instance), saved("p.json", plan)).stdout == "VALID: span 2\n"


def test_a_name_cannot_drive_the_terminal(run, saved):
    files = saved("i.json", INSTANCE), saved("p.json", {**PARTIAL, "blocked": ['\x1b[2J"']})
    assert "\x1b" not in run(*files).stdout
    assert '\x1b[2J"' in json.loads(run(*files, "--json").stdout)["violations"][0]["message"]


def test_long_lists_need_no_stack(run, saved):
    hops = 20_000
    instance = {
        "links": [{"source": n, "target": n + 1} for n in range(hops)],
        "demands": [{"id": "d", "source": 0, "target": hops, "width": hops}],
    }
    path = {"demand": "d", "route": [*range(hops + 1)], "slots": [*range(hops)]}
    assert (
        run(saved("i.json", instance), saved("p.json", {"lightpaths": [path]})).stdout
        == "VALID: span 20000\n"
    )
