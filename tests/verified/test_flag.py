"""`check --verified` and `solve --verified`."""

import json
import sys

import pytest

import slotproof
from slotproof import Clique, Demand, Instance, Lightpath, Link, LinkWeights, Plan, Prices, Transceiver
from slotproof.judge import verified
from slotproof_verify.bounds import prices
from slotproof_verify.rules import spectrum
from tests.conftest import ROOT

EXAMPLES = ROOT / "examples"
METRO = EXAMPLES / "metro.json", EXAMPLES / "metro.plan.json"
TABLES = EXAMPLES / "formats"


@pytest.mark.parametrize(
    ("arguments", "code"),
    [
        (["check", *METRO, "--require-optimal"], 0),
        (["check", *METRO, "--max-span", 3], 1),
        (["check", METRO[0], EXAMPLES / "metro.broken.json"], 1),
        (["check", METRO[1]], 0),
        (["check", TABLES / "demands.csv", TABLES / "plan.csv", "--network", TABLES / "links.csv"], 0),
        (["check", *(TABLES / "gnpy" / name for name in ("services.json", "response.json")),
          "--network", TABLES / "gnpy" / "network.json"], 0),
        (["solve", EXAMPLES / "five-ring.json"], 0),
    ],
)  # fmt: skip
def test_both_checkers_agree_whatever_the_format(cli, program, arguments, code):
    result = cli(*arguments, "--verified")
    assert (result.exit_code, "both checkers agree" in result.stdout) == (code, True), result.output


def test_a_false_valid_ends_as_undecided_with_both_verdicts(cli, program, monkeypatch, saved):
    link = {"source": "A", "target": "B"}
    instance = saved("i.json", {"links": [link], "demands": [{"id": "d", **link, "width": 1, "start": 4}]})
    plan = saved("p.json", {"lightpaths": [{"demand": "d", "route": ["A", "B"], "start": 0}]})
    monkeypatch.setattr(spectrum, "pinned", lambda *_: [])
    assert cli("check", instance, plan).exit_code == 0
    result = cli("check", instance, plan, "--verified", "--json")
    verdict = json.loads(result.stdout)
    assert (result.exit_code, verdict["valid"]) == (3, False)
    assert (
        "Python checker says valid, and the verified checker says invalid (d does not"
        in verdict["undecided"][0]
    )


def test_a_false_bound_on_the_cost_is_withdrawn(program, monkeypatch):
    modes = [Transceiver("cheap", 100, 2), Transceiver("dear", 100, 2, cost=2)]
    instance = Instance([Link("A", "B")], [Demand("d", "A", "B", gbps=100)], transceivers=modes)
    plan = Plan([Lightpath("d", ["A", "B"], 0, transceiver="dear")], prices=[Prices("cost", 2)])
    monkeypatch.setattr(prices, "proved", lambda *_: 2)
    assert slotproof.check(instance, plan).objective.optimal
    verdict = slotproof.check(instance, plan, verified=True)
    assert (verdict.valid, verdict.objective.bound, verdict.prices) == (False, None, ())
    assert "proves only 1" in verdict.undecided[0]


def test_a_program_that_gives_no_verdict_confirms_nothing(monkeypatch):
    monkeypatch.setenv(verified.VARIABLE, sys.executable)
    monkeypatch.setattr(verified, "instance_text", lambda _: "raise SystemExit(9)")
    verdict = slotproof.check(*METRO, verified=True)
    assert (verdict.valid, verdict.optimal, verdict.verified) == (False, False, False)
    assert "exit code 9" in verdict.undecided[0]


@pytest.mark.parametrize("variable", ["", "no/such/program"])
def test_a_missing_program_is_an_error_that_says_how_to_build_it(cli, monkeypatch, tmp_path, variable):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setenv(verified.VARIABLE, variable)
    result = cli("check", *METRO, "--verified")
    assert (result.exit_code, verified.BUILD_COMMAND in " ".join(result.stderr.split())) == (2, True)


def test_that_no_plan_fits_is_confirmed_only_where_it_is_so(program):
    instance = Instance([Link("A", "B")], [Demand(name, "A", "B", 2) for name in "de"], capacity=3)
    assert verified.doubts_on_infeasibility(instance, LinkWeights(4)) == []
    assert "only a span of 2" in verified.doubts_on_infeasibility(instance, Clique(2, ["d"]))[0]
    assert "only a bound of 4" in verified.doubts_on_infeasibility(instance, Prices("slot-hops", 4))[0]
