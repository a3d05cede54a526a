"""A reduction in Python: each verdict, its evidence, and code that fails or returns nonsense."""

import json
import sys
import time
from itertools import count

import pytest

from slotproof import Demand, InputError, Instance, Link, check, read_certificate
from slotproof.base.isolation import CrashError
from slotproof.jobs.prove import check_reduction
from slotproof.jobs.reduction import comparing, subject
from tests.conftest import ROOT

EXAMPLES = ROOT / "examples" / "reductions"
HEAD = "from slotproof import *\n"
INPUTS = "def inputs(): return [1, 2, 3]\n"
DECIDE = "def decide(n): return n <= 2\n"
BUILD = "def build(n): return Instance([Link(1, 2)], [Demand('d', 1, 2, n)]), 2\n"


def on_one_link(widths, **keys):
    return Instance([Link(1, 2)], [Demand(f"d{i}", 1, 2, width) for i, width in enumerate(widths)], **keys)


def within_four(widths):
    return on_one_link(widths), 4


def test_the_right_example_is_checked_and_never_proved(cli):
    result = cli("prove", "--reduction", EXAMPLES / "three_partition.py", "--json")
    answer = json.loads(result.stdout)
    (found,) = answer["claims"]
    assert (result.exit_code, answer["holds"]) == (3, False)
    assert (found["verdict"], found["scope"], found["mismatch"]) == ("checked", "34 inputs", None)
    assert found["evidence"] == ["The reduction is right on 34 inputs: 29 yes and 5 no."]


def test_a_yes_that_does_not_fit_comes_with_a_certificate(cli, saved):
    path = saved("mine.py", HEAD + INPUTS + "def decide(n): return True\n" + BUILD)
    result = cli("prove", "--reduction", path, "--save", "out", "--json")
    found = json.loads(result.stdout)["claims"][0]["mismatch"]
    assert (result.exit_code, found["input"], found["target"], found["lower_bound"]) == (1, "3", 2, 3)
    assert check("out/instance.json", "out/plan.json").lower_bound == 3
    assert read_certificate("out/certificate.json").bound == found["certificate"]["bound"] == 3


def test_the_smallest_mismatch_is_found_in_any_order_and_its_plan_replays():
    """The list that `decide` empties is a copy, and a crash on a later input does not lose the mismatch."""

    def never(widths):
        widths.clear()
        return False

    found = check_reduction(inputs=[[1, 1, 1], [9], [1, 2], [1, 1], None], decide=never, build=within_four)
    mismatch = found.mismatch
    assert (found.verdict, mismatch.input, mismatch.position, mismatch.answer) == (
        "refuted",
        "[1, 2]",
        3,
        False,
    )
    assert check(mismatch.instance, mismatch.plan, max_span=mismatch.target)


def test_an_instance_without_any_plan_is_a_no(monkeypatch):
    monkeypatch.setattr(comparing, "LOOK_AHEAD", 3)
    found = check_reduction(
        inputs=lambda: count(1), decide=lambda n: True, build=lambda n: (on_one_link([1] * n, capacity=1), 9)
    )
    assert (found.mismatch.input, found.mismatch.plan, "no plan at all" in found.reason) == ("2", None, True)


@pytest.mark.parametrize(
    ("settles", "verdict", "scope"),
    [(1, "checked", "1 input; 1 left open"), (0, "unknown", "no input; 2 left open")],
)
def test_an_input_with_neither_plan_nor_bound_is_left_open(monkeypatch, settles, verdict, scope):
    solved = comparing._solved

    def giving_up(instance, seconds):
        return solved(instance, seconds) if len(instance.demands) <= settles else (None, None, None, False)

    monkeypatch.setattr(comparing, "_solved", giving_up)
    found = check_reduction(inputs=[[1], [3, 3]], decide=lambda widths: sum(widths) <= 4, build=within_four)
    assert (found.verdict, found.scope) == (verdict, scope)
    assert "Left open: input 2, [3, 3]" in found.evidence[-1]
    assert ("every answer was yes" in found.reason) == bool(settles)


def test_code_that_hangs_is_stopped_at_the_time_limit():
    found = check_reduction(
        inputs=[[1]], decide=lambda widths: time.sleep(600), build=within_four, time_limit=0.5
    )
    assert (found.verdict, "the time ran out" in found.reason) == ("unknown", True)


@pytest.mark.parametrize(
    ("code", "words"),
    [
        (INPUTS + "def decide(n):\n    return 1 // 0\n" + BUILD, "decide(1): it raised ZeroDivisionError"),
        (
            INPUTS + DECIDE + "def build(n): import os; os._exit(7)\n",
            "build(1): its process exited with code 7",
        ),
        (INPUTS + DECIDE + "def build(n): return {'links': 3}, 2\n", "build(1): its instance"),
        ("def inputs(): return []\n" + DECIDE + BUILD, "it lists no input"),
    ],
)
def test_code_that_fails_is_explained(cli, saved, code, words):
    result = cli("prove", "--reduction", saved("mine.py", HEAD + code))
    assert (result.exit_code, "mine.py: " in result.stderr) == (2, True)
    assert words in result.stderr


@pytest.mark.parametrize(
    ("code", "words"),
    [
        (INPUTS + BUILD, "does not define decide"),
        (INPUTS + "decide = 3\n" + BUILD, "decide is 3, which is not a function"),
        ("def inputs(size): return []\n" + DECIDE + BUILD, "inputs cannot be called with no argument"),
        ("def inputs(): pass\n" + DECIDE + BUILD, "it gave None"),
        (INPUTS + "def decide(n): return [0]\n" + BUILD, "it returned [0]. Return True or False"),
        (INPUTS + DECIDE + BUILD.replace(", 2\n", "\n"), "an instance without a span"),
        (INPUTS + DECIDE + BUILD.replace(", 2\n", ", 2.5\n"), "2.5 as the span"),
        (INPUTS + DECIDE + BUILD.replace(", 2\n", ", '2'\n"), "'2' as the span"),
        (INPUTS + DECIDE + "def build(n): return 2, 2\n", "2 as the instance"),
        (INPUTS + DECIDE + BUILD.replace("2, n)", "2, -n)"), "it raised ModelError"),
    ],
)
def test_nonsense_is_refused(monkeypatch, tmp_path, code, words):
    """As the child process would, but without the time that starting one takes."""
    monkeypatch.setattr("sys.path", [])
    monkeypatch.setitem(sys.modules, "nonsense", None)
    path = tmp_path / "nonsense.py"
    path.write_text(HEAD + code)

    def use():
        subject.load(path)
        subject.next_input()
        subject.built()
        subject.decided()

    with pytest.raises((InputError, CrashError)) as refusal:
        use()
    assert words in str(refusal.value)


@pytest.mark.parametrize(
    "arguments",
    [
        {},
        {"inputs": [1]},
        {"file": "a.py", "inputs": [1]},
        {"file": "gadget.json"},
        {"file": "a.py", "time_limit": 0},
    ],
)
def test_wrong_arguments_are_refused(arguments):
    with pytest.raises(InputError):
        check_reduction(**arguments)


@pytest.mark.parametrize("others", [["--gadget", "a.json"], ["lemma-III.1"], ["--smtlib", "out"]])
def test_a_reduction_is_a_job_of_its_own(cli, others):
    assert cli("prove", "--reduction", "mine.py", *others).exit_code == 2
