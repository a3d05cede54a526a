"""The Python checker is held to the verified one. `compare.py` does so on many more seeds."""

import json
from collections import Counter

import pytest
from attrs import evolve

import slotproof
from slotproof.formats.common import assembly
from slotproof.formats.common.source import Source
from slotproof.formats.native import reader
from slotproof.jobs.files import as_claims
from slotproof.judge.case import modelled
from slotproof_verify.bounds import refutation, weighing
from slotproof_verify.rules import serving, spectrum
from tests.conftest import ROOT
from tests.slotproof.formats.mutations import every_mutation
from tests.verified.compare import compared, on_seed

pytestmark = pytest.mark.usefixtures("program")
FIXTURES, EXAMPLES = ROOT / "tests" / "fixtures", ROOT / "examples"
CERTIFIED = dict.fromkeys(["enumeration.certificate.json", "prices.certificate.json"], "contested.")
"""For a stored certificate, how the names of its instance and its plan begin."""
BOTH_FLAGS = {"allow_blocked": True, "keep_routes": True}


def test_seeded_cases_of_every_kind():
    counts = Counter()
    for seed in range(20):
        more, failures = on_seed(seed)
        assert [found for *_, found in failures] == []
        counts += more
    kinds = ["link-weights", "protection-weights", "clique", "demand-weights", "refutation", "most carried"]
    kinds += ["enumeration", "prices"]
    assert all(counts[f"{kind} {outcome}"] for kind in kinds for outcome in ("accepted", "not accepted"))
    assert min(counts["plans valid"], counts["plans not valid"]) > 40
    assert min(counts["plans valid with regenerations"], counts["plans valid with several carriers"]) > 0


@pytest.mark.parametrize(
    ("owner", "name", "faulty"),
    [
        (spectrum, "aligned", lambda *_: []),
        (weighing, "room", lambda *rest, right=weighing.room: max(right(*rest) - 1, 0)),
        (refutation, "heaviest_slot", lambda *_: 0),
        (serving, "_rate", lambda *_: []),
    ],
)
def test_a_fault_in_the_python_checker_is_noticed(monkeypatch, owner, name, faulty):
    monkeypatch.setattr(owner, name, faulty)
    assert any(on_seed(seed)[1] for seed in range(100))


@pytest.mark.parametrize(
    "stored",
    [*sorted(FIXTURES.glob("v*/*plan.json")), *sorted(FIXTURES.glob("v*/*.certificate.json"))],
    ids=lambda path: f"{path.parent.name}/{path.name}",
)
def test_every_stored_plan_and_certificate_is_accepted_by_both(stored):
    is_plan = stored.name.endswith("plan.json")
    prefix = stored.name.removesuffix("plan.json") if is_plan else CERTIFIED.get(stored.name, "")
    instance = modelled(slotproof.read_instance(stored.parent / f"{prefix}instance.json"))
    plan = evolve(slotproof.read_plan(stored.parent / f"{prefix}plan.json"), unmodelled=())
    if not is_plan:
        plan = plan.with_claims(as_claims(stored))
    found, labels = compared(instance, plan, BOTH_FLAGS)
    assert found == []
    assert {"plans valid", *(f"{claim.kind} accepted" for claim in plan.claims)} <= {*labels}
    assert not [label for label in labels if label.endswith("not accepted")]


def test_a_stored_certificate_is_read_from_its_own_file(run, saved):
    instance = slotproof.read_instance(EXAMPLES / "five-ring.json")
    plan = saved("p.json", {"lightpaths": [], "blocked": [demand.id for demand in instance.demands]})
    flags = "--certificate", EXAMPLES / "five-ring.refutation.json", "--allow-blocked", "--json"
    assert json.loads(run(EXAMPLES / "five-ring.json", plan, *flags).stdout)["proved"] == 3


def python_reads(document):
    try:
        assembly.build(reader.read_instance(Source("file", json.dumps(document).encode(), {})), {})
    except (slotproof.InputError, slotproof.ModelError):
        return False
    return True


@pytest.mark.parametrize("name", ["v2/instance.json", "v3/equipped.instance.json"])
def test_both_refuse_the_same_instances(run, saved, name):
    stored = json.loads((FIXTURES / name).read_bytes())
    judged = {key: value for key, value in stored.items() if key not in ("format", "name", "unmodelled")}
    plan, outcomes = saved("p.json", {"lightpaths": []}), Counter()
    for document in [*every_mutation(judged)][::9]:
        is_read = python_reads(document)
        assert (run(saved("i.json", document), plan).returncode == 1) == is_read, document
        outcomes[is_read] += 1
    assert min(outcomes[True], outcomes[False]) > 10
