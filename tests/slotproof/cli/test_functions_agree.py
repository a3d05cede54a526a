"""Each command gives what its Python function gives."""

import json
import shutil
from pathlib import Path

import pytest

import slotproof
from slotproof.formats.native.writer import certificate_json, plan_json
from slotproof.report.as_json import bound_json, result_json, verdict_json
from tests.conftest import ROOT

GNPY = {"network": "formats/gnpy/network.json", "equipment": "formats/gnpy/equipment.json"}
TABLES = {"network": "formats/links.csv"}
PAIRS = [
    ("metro.json", "metro.plan.json", {}),
    ("metro.json", "metro.broken.json", {}),
    ("formats/demands.csv", "formats/plan.csv", TABLES),
    ("formats/gnpy/services.json", "formats/gnpy/response.json", GNPY),
    ("formats/gnpy/services.json", "one-blocked.json", GNPY),
    ("live/network.json", "live/current.plan.json", {}),
]


@pytest.fixture
def command(cli):
    shutil.copytree(ROOT / "examples", ".", dirs_exist_ok=True)
    response = json.loads(Path("formats/gnpy/response.json").read_text())
    answers = response.get("gnpy-path-computation:responses", response)["response"]
    answers[0] = {"response-id": answers[0]["response-id"], "no-path": {"no-path": "NO_FEASIBLE_MODE"}}
    Path("one-blocked.json").write_text(json.dumps(response))

    def run(*words, **keywords):
        flags = [
            f"--{key.replace('_', '-')}" + f"={value}" * (value is not True)
            for key, value in keywords.items()
        ]
        return json.loads(cli(*words, *flags, "--json").stdout)

    return run


def read(instance, plan, options):
    instance = slotproof.read_instance(instance, **options)
    return instance, slotproof.read_plan(plan, instance=instance, **options)


def assert_agree(printed, returned):
    returned = json.loads(json.dumps(returned))
    for key in returned.keys() - {"seconds"}:
        assert printed[key] == returned[key], key


@pytest.mark.parametrize("question", [{}, {"allow_blocked": True, "max_span": 20}])
@pytest.mark.parametrize(("instance", "plan", "options"), PAIRS)
def test_check(command, instance, plan, options, question):
    verdict = slotproof.check(*read(instance, plan, options), **question)
    assert_agree(command("check", instance, plan, **options, **question), verdict_json(verdict))


@pytest.mark.parametrize("scope", [{"keep_routes": True}, {"max_changes": 1}])
@pytest.mark.parametrize(("instance", "plan", "options"), PAIRS[:1] + PAIRS[2:])
def test_solve(command, instance, plan, options, scope):
    settings = {"method": "first-fit", "moves": 50, **scope}
    problem, start = read(instance, plan, options)
    result = slotproof.solve(problem, start_from=start, **settings)
    printed = command("solve", instance, "--from", plan, **options, **settings)
    assert_agree(printed, result_json(result) | ({"plan": plan_json(result.plan)} if result.plan else {}))
    assert bool(printed["blocked"]) == (plan == "one-blocked.json")


@pytest.mark.parametrize(("instance", "plan", "options"), PAIRS[:1] + PAIRS[2:5])
def test_bound(command, instance, plan, options):
    problem, start = read(instance, plan, options)
    certificate = slotproof.bound(problem, start, keep_routes=True, allow_blocked=True)
    printed = command("bound", instance, "--from", plan, keep_routes=True, allow_blocked=True, **options)
    replay = slotproof.check_certificate(problem, certificate, start)
    objective = slotproof.check(
        problem, start, certificate=certificate, keep_routes=True, allow_blocked=True
    ).objective
    assert_agree(printed, bound_json(replay, objective) | {"certificate": certificate_json(certificate)})


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(("instance", "plan", "options"), PAIRS)
def test_convert(command, instance, plan, options):
    command("convert", instance, plan, output="by-command.csv", **options)
    slotproof.convert(plan, "by-function.csv", instance=instance, **options)
    assert Path("by-command.csv").read_text() == Path("by-function.csv").read_text()


def test_generate_and_render(command):
    command("generate", "ring", nodes=5, seed=3, output="ring.json")
    assert slotproof.read_instance("ring.json") == slotproof.generate_ring(5, seed=3)
    command("check", "metro.json", "metro.broken.json", svg="figure.svg")
    assert Path("figure.svg").read_text("utf-8") == slotproof.render_svg("metro.json", "metro.broken.json")
