"""Proofs in files, on the command line and in reports."""

import json
import subprocess
import sys

import pytest
from attrs import evolve

from benchmarks.proof_families import odd_ring
from slotproof import (
    DemandWeight,
    DemandWeights,
    InputError,
    generate_partition,
    read_certificate,
    read_plan,
    render_html,
    render_svg,
    write_certificate,
    write_instance,
    write_plan,
)
from slotproof.report.reason import reason_for
from slotproof_solvers.view.scheduling import to_plan
from tests.solvers.refuting.running import closed

INSTANCES = {"demand-weights": odd_ring(5), "refutation": generate_partition([1, 2], gadget="C")}
SOLVERS = {"numpy", "scipy", "numba", "z3", "highspy", "ortools", "hypothesis", "slotproof_solvers"}


def solved(kind):
    job = closed(INSTANCES[kind])
    assert job.bound.certificate.kind == kind
    return INSTANCES[kind], evolve(to_plan(job.workload, job.schedule), certificate=job.bound.certificate)


@pytest.mark.parametrize("kind", INSTANCES)
def test_a_saved_proof_reads_back_and_replays_with_no_solver(kind, tmp_path):
    instance, plan = solved(kind)
    write_instance(instance, tmp_path / "instance.json")
    write_plan(plan, tmp_path / "plan.json")
    write_certificate(scoped := evolve(plan.certificate, keep_routes=True), tmp_path / "proof.json")
    assert (read_plan(tmp_path / "plan.json"), read_certificate(tmp_path / "proof.json")) == (plan, scoped)
    command = "-X importtime -m slotproof check instance.json plan.json --require-optimal --json"
    run = subprocess.run(
        [sys.executable, *command.split()], cwd=tmp_path, capture_output=True, text=True, check=True
    )
    loaded = {line.rpartition("|")[2].strip().partition(".")[0] for line in run.stderr.splitlines()}
    assert json.loads(run.stdout)["optimal"]
    assert loaded & {"slotproof_verify", *SOLVERS} == {"slotproof_verify"}


REFUTATION = {
    "kind": "refutation",
    "bound": 1,
    "span": 0,
    "demands": ["d0"],
    "arcs": [],
    "steps": [["empty"]],
}
WEIGHTS = {"kind": "demand-weights", "bound": 1, "weights": [{"demand": "d0", "weight": 1}], "cap": 1}


@pytest.mark.parametrize(
    ("document", "message"),
    [
        ({**REFUTATION, "steps": [["empty"], []]}, r"steps\[1\].*does not begin with a rule"),
        ({**REFUTATION, "steps": [[0, 1]]}, r"steps\[0\].*does not begin with a rule"),
        ({**REFUTATION, "steps": ["empty"]}, r"steps\[0\].*is not a list"),
        ({**REFUTATION, "steps": [["start", 0, 1.5]]}, r"steps\[0\]\[2\].*not a whole number"),
        ({**REFUTATION, "steps": [["start", 0, [1]]]}, r"steps\[0\]\[2\].*not a whole number"),
        ({**REFUTATION, "arcs": [["A"]]}, r"arcs\[0\].*not an arc"),
        ({**REFUTATION, "span": None}, "'span' is missing"),
        (
            {**WEIGHTS, "weights": [{"demand": "d0", "weight": 0.5}]},
            r"weights\[0\].weight.*not a whole number",
        ),
        ({**WEIGHTS, "cap": None}, "'cap' is missing"),
    ],
)
def test_a_malformed_proof_is_an_input_error(document, message, saved):
    with pytest.raises(InputError, match=message):
        read_certificate(saved("proof.json", document))


def test_a_false_proof_reads_well_and_fails_the_check(cli, saved, tmp_path):
    instance, plan = solved("demand-weights")
    write_instance(instance, tmp_path / "instance.json")
    write_plan(evolve(plan, certificate=None), tmp_path / "plan.json")
    for span, code in ((0, 0), (3, 1)):
        proof = saved("proof.json", {**REFUTATION, "span": span})
        assert cli("check", "instance.json", "plan.json", "--certificate", proof).exit_code == code


@pytest.mark.parametrize("render", [render_html, render_svg])
@pytest.mark.parametrize(("kind", "word"), [("demand-weights", "1/2"), ("refutation", "ruled")])
def test_a_report_gives_the_argument(kind, word, render):
    assert word in render(*solved(kind))


def test_the_argument_in_words():
    instance, plan = solved("demand-weights")
    even = DemandWeights(3, [DemandWeight(f"d{n}", 2) for n in range(5)], 4)
    assert reason_for(even, instance, plan).argument == (
        "On the routes that the instance lists, at most 2 of d0, d1, d2, d3 and d4 can use any one slot, "
        "so together they need at least 1/2 of the sum of their widths."
    )
    uneven = DemandWeights(1, [DemandWeight("d0", 2), DemandWeight("d1", 1)], 2)
    assert "d0 (weight 2) and d1 (weight 1)" in reason_for(uneven, instance, plan).argument
    instance, plan = solved("refutation")
    reason = reason_for(plan.certificate, instance, plan)
    assert reason.demands == plan.certificate.demands
    assert f"cannot fit in {plan.certificate.span} slots" in reason.argument
    assert "split by route, order in the spectrum" in reason.argument
