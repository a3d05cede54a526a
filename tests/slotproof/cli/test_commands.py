"""Exit codes, JSON keys and files of check, solve, bound and generate."""

import json
from pathlib import Path

import pytest

from slotproof.cli import COMMANDS
from slotproof.cli.help import USERS
from slotproof.jobs import searching
from slotproof_verify.bounds.replay import Steps

INSTANCE = {
    "format": "slotproof-instance/1",
    "capacity": 320,
    "links": [{"source": "A", "target": "B", "km": 80}, {"source": "B", "target": "C"}],
    "demands": [
        {"id": "d1", "source": "A", "target": "C", "width": 2, "routes": [["A", "B", "C"]]},
        {"id": "d2", "source": "A", "target": "B", "width": 3},
    ],
}


def plan(start=2, bound=5):
    lightpaths = [
        {"demand": "d1", "route": ["A", "B", "C"], "start": 0, "width": 2},
        {"demand": "d2", "route": ["A", "B"], "start": start, "width": 3},
    ]
    certificate = bound and {"kind": "link-weights", "bound": bound}
    return {"format": "slotproof-plan/1", "lightpaths": lightpaths, "blocked": [], "certificate": certificate}


@pytest.fixture
def instance(saved):
    return saved("instance.json", INSTANCE)


def answer(result, *keys):
    return result.exit_code, *(json.loads(result.stdout)[key] for key in keys)


@pytest.mark.parametrize(
    ("given", "flags", "expected"),
    [
        (plan(), [], (0, True, 5, 5, True)),
        (plan(bound=None), [], (0, True, 5, None, False)),
        (plan(bound=6), [], (1, True, 5, None, False)),
        (plan(start=1), [], (1, False, 4, 5, False)),
        (plan(start=3), ["--require-optimal"], (1, True, 6, 5, False)),
        (plan(bound=None), ["--require-optimal"], (1, True, 5, None, False)),
        (plan(start=3), ["--max-gap", 20, "--max-span", 6], (0, True, 6, 5, False)),
        (plan(start=3), ["--max-gap", 19.9], (1, True, 6, 5, False)),
        (plan(start=3), ["--max-span", 5], (1, True, 6, 5, False)),
    ],
)
def test_check(cli, saved, instance, given, flags, expected):
    arguments = ["check", instance, saved("plan.json", given), *flags]
    assert answer(cli(*arguments, "--json"), "valid", "span", "lower_bound", "optimal") == expected
    text = cli(*arguments)
    assert text.exit_code == expected[0]
    assert text.stdout.startswith("VALID") == (expected[0] == 0)
    assert ("OPTIMAL" in text.stdout) == expected[-1]


def test_a_violation_in_json(cli, saved, instance):
    _, (violation,) = answer(
        cli("check", instance, saved("plan.json", plan(start=1)), "--json"), "violations"
    )
    witness = {"rule": "overlap", "demands": ["d1", "d2"], "link": ["A", "B"], "slots": [1, 2]}
    assert witness.items() <= violation.items()


def test_a_plan_alone_is_never_optimal_and_says_what_was_not_checked(cli, saved):
    result = cli("check", saved("plan.json", plan()))
    assert result.exit_code == 0
    assert "OPTIMAL" not in result.stdout
    assert "not checked: the certificate" in result.stdout


def test_solve_then_check(cli, instance):
    solved = cli("solve", instance, "-o", "plan.json", "--json")
    assert answer(solved, "valid", "span", "lower_bound", "optimal", "violations") == (
        0,
        True,
        5,
        5,
        True,
        [],
    )
    assert cli("check", instance, "plan.json", "--require-optimal").exit_code == 0
    assert sorted(path.name for path in Path().iterdir()) == ["instance.json", "plan.json"]


def test_solve_prints_the_plan_when_there_is_nowhere_to_write_it(cli, instance):
    assert "A -> B -> C" in cli("solve", instance).stdout
    assert len(answer(cli("solve", instance, "--json"), "plan")[1]["lightpaths"]) == 2


def test_bound_certifies_someone_elses_plan(cli, saved, instance):
    assert answer(cli("bound", instance, "-o", "bound.json", "--json"), "lower_bound") == (0, 5)
    theirs = saved("plan.json", plan(bound=None))
    assert cli("check", instance, theirs, "--certificate", "bound.json", "--require-optimal").exit_code == 0
    assert cli("bound", instance, "--verify", "bound.json").exit_code == 0
    forged = saved("forged.json", {**json.loads(Path("bound.json").read_text()), "bound": 6})
    assert cli("bound", instance, "--verify", forged).exit_code == 1
    assert cli("check", instance, theirs, "--certificate", forged).exit_code == 1
    assert cli("check", instance, "bound.json").exit_code == 2


def test_proved_infeasible_is_1_with_a_certificate_and_keeps_the_old_plan(cli, saved):
    tight, old = saved("tight.json", {**INSTANCE, "capacity": 4}), saved("plan.json", "an older plan")
    result = cli("solve", tight, "-o", old, "--json")
    assert answer(result, "status", "valid", "span", "lower_bound") == (1, "infeasible", False, None, 5)
    assert old.read_text() == "an older plan"
    assert answer(cli("bound", tight, "--verify", "plan.certificate.json", "--json"), "infeasible") == (
        0,
        True,
    )
    assert cli("bound", tight).exit_code == 1


def test_allow_blocked(cli, saved):
    tight = saved("tight.json", {**INSTANCE, "capacity": 4})
    result = cli("solve", tight, "-o", "plan.json", "--allow-blocked")
    assert result.exit_code == 0
    assert "blocked: d1" in result.stdout
    assert "OPTIMAL only for the demands that the plan carries" in result.stdout
    assert cli("check", tight, "plan.json").exit_code == 1
    assert cli("check", tight, "plan.json", "--allow-blocked", "--require-optimal").exit_code == 0


def test_undecided_is_3(cli):
    cli("generate", "ring", "--nodes", 21, "--traffic", "high", "--seed", 9, "-o", "ring.json")
    _, load = answer(cli("bound", "ring.json", "--json", "--time-limit", 1), "lower_bound")
    cli(
        "generate",
        "ring",
        "--nodes",
        21,
        "--traffic",
        "high",
        "--seed",
        9,
        "--capacity",
        load,
        "-o",
        "ring.json",
    )
    result = cli("solve", "ring.json", "-o", "plan.json", "--moves", 0, "--json")
    assert answer(result, "status", "valid") == (3, "undecided", False)
    assert not Path("plan.json").exists()
    assert cli("solve", "ring.json", "-o", "plan.json", "--moves", 5_000_000).exit_code == 0


def test_a_certificate_too_long_to_replay_is_3(cli, saved, instance, monkeypatch):
    monkeypatch.setattr(Steps, "LIMIT", 1)
    assert cli("check", instance, saved("plan.json", plan())).exit_code == 3
    assert cli("check", instance, saved("plan.json", plan(start=1))).exit_code == 1


@pytest.mark.parametrize("crash", [ZeroDivisionError, MemoryError, KeyboardInterrupt])
def test_a_crash_is_3_without_a_traceback(cli, instance, monkeypatch, crash):
    def fail(*_):
        raise crash

    monkeypatch.setattr(searching, "to_workload", fail)
    result = cli("solve", instance)
    assert (result.exit_code, result.stdout, len(result.stderr.splitlines())) == (3, "", 1)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["check", "instance.json", "absent.json"], "absent.json: it cannot be read"),
        (["check", "plan.json", "instance.json"], "the instance comes first"),
        (["check", "instance.json", "plan.json", "plan.json"], "3 files"),
        (["check", "instance.json", "plan.json", "--max-gap", "nan"], "--max-gap is nan"),
        (["solve", "instance.json", "--method", "magic"], "first-fit"),
        (["solve", "instance.json", "--time-limit", "-1"], "above 0"),
        (["solve", "instance.json", "--keep-routes"], "--from"),
        (["solve", "instance.json", "-o", "nowhere/plan.json"], "folder does not exist"),
        (["solve", "instance.json", "-o", "instance.json"], "would replace an input"),
        (["bound", "instance.json", "--from", "plan.json", "-o", "plan.json"], "would replace an input"),
        (["generate", "ring", "--nodes", "2"], "3 or more"),
        (["generate", "ring", "--nodes", "5", "--traffic", "heavy"], "uniform, low, high"),
    ],
)
def test_bad_usage_is_2(cli, saved, instance, arguments, words):
    saved("plan.json", plan())
    result = cli(*arguments, "--json")
    assert result.exit_code == 2
    assert words in result.stderr
    assert words in json.loads(result.stdout)["error"]["message"]


def test_names_cannot_drive_the_terminal(cli, saved):
    lightpaths = [{"demand": name, "route": ["A", "B"], "start": 0} for name in ("\x1b[2J", "x\nVALID")]
    output = cli("check", saved("plan.json", {"lightpaths": lightpaths})).stdout
    assert "\\x1b[2J and x\\nVALID overlap" in output


def test_help_lists_every_command_under_those_who_use_it(cli):
    listed = cli("--help").stdout
    assert sorted(" ".join(USERS.values()).split()) == sorted(COMMANDS)
    assert all(f"{heading}:\n  {names.split()[0]} " in listed for heading, names in USERS.items())


@pytest.mark.parametrize("group", [[], ["generate"], ["batch"]])
def test_help_cuts_off_no_summary(cli, group):
    summaries = cli(*group, "--help").stdout.partition("Show this message and exit.")[2]
    assert summaries
    assert "..." not in summaries


@pytest.mark.parametrize(
    ("command", "flag"),
    [("check i.json p.json", "--max-gap"), ("solve i.json", "--workers"), ("generate ring", "--nodes")],
)
def test_an_error_names_the_flag_as_it_is_typed(cli, saved, command, flag):
    saved("i.json", INSTANCE)
    saved("p.json", plan())
    result = cli(*command.split(), flag, -1)
    assert result.exit_code == 2
    assert result.stderr.startswith(f"error: {flag} is -1")
