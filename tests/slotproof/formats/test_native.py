"""Each version of our own formats is a promise. Files in tests/fixtures are added to, and never changed."""

import json
import re
from fractions import Fraction

import attrs
import pytest
from hypothesis import given
from jsonschema import Draft202012Validator

import slotproof
from slotproof import Demand, InputError, Lightpath, Link, Route
from slotproof.formats.common import assembly
from slotproof.formats.common.long_lists import LongList
from slotproof.formats.common.source import Source
from slotproof.formats.native import reader as native_reader
from slotproof.formats.native import writer as native_writer
from slotproof.formats.native.claims import read_claims
from slotproof_verify.checker import PROOFS
from slotproof_verify.model import Transceiver
from slotproof_verify.values import ModelError
from tests import strategies
from tests.conftest import ROOT
from tests.slotproof.formats.mutations import every_mutation

STORED = ROOT / "tests/fixtures/v1"
FILES = {path.name: path.name.split(".")[-2] for path in sorted(STORED.glob("*.json"))}
SECOND = ROOT / "tests/fixtures/v2"
FILES |= {f"../v2/{path.name}": path.name.split(".")[-2] for path in sorted(SECOND.glob("*.json"))}
THIRD = ROOT / "tests/fixtures/v3"
FILES |= {f"../v3/{path.name}": path.name.split(".")[-2] for path in sorted(THIRD.glob("*.json"))}
READERS = {
    "instance": native_reader.read_instance,
    "plan": native_reader.plan_in,
    "certificate": lambda source: read_claims(source)[0],
}
VALIDATORS = {name: Draft202012Validator(slotproof.json_schema(name)) for name in set(FILES.values())}
BEYOND_A_SCHEMA = (
    "used twice",
    "no link",
    "km is missing",
    "the route",
    "already joins",
    "range of slots",
    "itself",
    "same node",
    "is not a demand",
    "neither a node nor",
    "max_km needs",
    "protects",
    "departs before",
    "slots in common",
    "noise is missing",
)


@pytest.mark.parametrize(("name", "kind"), FILES.items())
def test_writing_a_stored_file_gives_the_same_content(tmp_path, name, kind):
    read, write = (getattr(slotproof, f"{verb}_{kind}") for verb in ("read", "write"))
    write(read(STORED / name), tmp_path / "again.json")
    assert json.loads((tmp_path / "again.json").read_bytes()) == json.loads((STORED / name).read_bytes())


def test_stored_files_keep_their_meaning():
    instance, plan = (
        slotproof.read_instance(STORED / "instance.json"),
        slotproof.read_plan(STORED / "plan.json"),
    )
    assert instance.links[:2] == (
        Link("A", "B", id="north", km=80.5, unusable=[(12, 14)]),
        Link("A", "B", id="south", km=Fraction(250, 3)),
    )
    route = Route(["A", "B", "Zürich"], ["north", None])
    assert instance.demands[0] == Demand("d1", "A", "Zürich", 3, routes=[route], duplex=True)
    assert plan.lightpaths[1] == Lightpath("d2", ["B", "Zürich"], slots=[4, 5], modulation="QPSK")
    verdict = slotproof.check(instance, plan, allow_blocked=True)
    assert (verdict.optimal, verdict.span, verdict.not_checked) == (True, 6, ("signal quality", "power"))


def test_stored_files_of_version_2_keep_their_meaning():
    files = SECOND / "instance.json", SECOND / "plan.json"
    assert (slotproof.check(*files).in_doubt, slotproof.check(*files, ignore=["latency"]).valid) == (
        True,
        True,
    )
    verdict = slotproof.check(*files, ignore=["latency", "regenerators"])
    assert (verdict.holds, verdict.span, verdict.lower_bound, verdict.carried_at_most) == (True, 14, 3, 5)


def test_stored_files_of_version_3_keep_their_meaning():
    verdict = slotproof.check(THIRD / "instance.json", THIRD / "plan.json", allow_blocked=True)
    assert (verdict.holds, verdict.optimal, verdict.span, verdict.carried_at_most) == (True, True, 7, 10)


def test_stored_files_with_transceivers_keep_their_meaning():
    verdict = slotproof.check(THIRD / "equipped.instance.json", THIRD / "equipped.plan.json")
    assert (verdict.holds, verdict.span, verdict.cost, verdict.regenerations) == (True, 7, 4, 1)
    assert (verdict.objective.name, verdict.objective.bound) == ("cost", 3)


@given(strategies.nearly_valid_plans(keys=strategies.EVERY_KEY))
def test_every_key_reads_back_and_only_a_new_key_makes_version_2(pair):
    first = "".join(path.read_text("utf-8") for path in STORED.glob("*.json"))
    for kind, value in zip(("instance", "plan"), pair, strict=True):
        text = getattr(native_writer, f"{kind}_text")(value)
        found = READERS[kind](Source("file", text.encode(), {}))
        assert (assembly.build(found, {}) if kind == "instance" else found) == value
        is_new = any(key not in first for key in re.findall(r'"\w+":', text))
        assert json.loads(text)["format"] == f"slotproof-{kind}/{1 + is_new}"
        VALIDATORS[kind].validate(json.loads(text))


@pytest.mark.parametrize("kind", PROOFS, ids=lambda kind: kind.kind)
def test_a_stored_certificate_of_each_kind_proves_its_bound_and_no_more(kind):
    folder = THIRD if kind.kind == "protection-weights" else STORED
    certificate = slotproof.read_certificate(folder / f"{kind.kind}.certificate.json")
    assert type(certificate) is kind
    for bound, accepted in ((certificate.bound, True), (certificate.bound + 1, False)):
        claim = attrs.evolve(certificate, bound=bound)
        assert (
            slotproof.check_certificate(folder / "instance.json", claim, folder / "plan.json").accepted
            == accepted
        )


@pytest.mark.parametrize(
    "model", [slotproof.Instance, Link, Demand, Transceiver, slotproof.Plan, Lightpath, *PROOFS]
)
def test_the_stored_files_use_every_key(model):
    text = "".join((STORED / name).read_text("utf-8") for name in FILES)
    assert [field.name for field in attrs.fields(model) if field.eq and f'"{field.name}":' not in text] == []


def refusal(kind, document):
    source = Source("file", json.dumps(document).encode(), {})
    try:
        found = READERS[kind](source)
        if kind == "instance":
            assembly.build(found, {})
    except (InputError, ModelError) as error:
        return error.cause
    return None


@pytest.mark.parametrize(("name", "kind"), FILES.items())
def test_schema_and_reader_agree_on_every_small_change(name, kind):
    outcomes = set()
    for document in every_mutation(json.loads((STORED / name).read_bytes())):
        cause, valid = refusal(kind, document), VALIDATORS[kind].is_valid(document)
        outcomes.add(valid)
        if valid and cause:
            assert any(words in cause for words in BEYOND_A_SCHEMA), (cause, document)
        else:
            assert valid == (cause is None), document
    assert outcomes == {True, False}


@given(strategies.nearly_valid_plans())
def test_what_we_write_meets_the_schemas(pair):
    VALIDATORS["instance"].validate(json.loads(native_writer.instance_text(pair[0])))
    VALIDATORS["plan"].validate(json.loads(native_writer.plan_text(pair[1])))


def test_the_schemas_are_well_formed_and_share_their_certificates():
    for validator in VALIDATORS.values():
        Draft202012Validator.check_schema(validator.schema)
    assert VALIDATORS["certificate"].schema["$defs"].items() <= VALIDATORS["plan"].schema["$defs"].items()
    with pytest.raises(InputError, match="instance, plan, certificate"):
        slotproof.json_schema("verdict")


@pytest.mark.parametrize("name", ["instance.json", "plan.json"])
def test_a_large_file_is_read_item_by_item_to_the_same_end(monkeypatch, name):
    """Whole, cut short or with any one character changed, the file gives the same value or an error."""

    def outcome(text):
        try:
            with (source := Source("file", text.encode(), {})).locating_errors():
                found = READERS[FILES[name]](source)
        except InputError:
            return None
        return repr(found), [path.line for path in getattr(found, "lightpaths", ())]

    text = (STORED / name).read_text("utf-8")
    marks = [at for at, character in enumerate(text) if character in "[]{},:"]
    texts = [text, text + "x", *(text[:at] + new + text[at + 1 :] for at in marks for new in ("", ",", "]"))]
    expected = list(map(outcome, texts))
    monkeypatch.setattr("slotproof.formats.common.long_lists.LARGE_TEXT", 0)
    assert LongList in map(type, Source("file", text.encode(), {}).document.values())
    assert list(map(outcome, texts)) == expected
    monkeypatch.setattr("slotproof.formats.common.long_lists.BATCH_TEXT", 120)
    assert list(map(outcome, texts)) == expected


@pytest.mark.parametrize("odd", ["r", "}, {", "a:b", '\\"}, {', "{"])
@pytest.mark.parametrize("indent", [None, 1])
def test_batches_keep_names_lines_and_repeated_keys(monkeypatch, odd, indent):
    def read(text):
        with (source := Source("file", text.encode(), {})).locating_errors():
            return [(path, path.line) for path in native_reader.plan_in(source).lightpaths]

    paths = [{"demand": f"{odd}{n}", "route": ["A", odd], "start": n, "width": 1} for n in range(40)]
    text = json.dumps({"lightpaths": paths}, indent=indent)
    expected = read(text)
    assert [path.demand for path, _ in expected] == [path["demand"] for path in paths]
    monkeypatch.setattr("slotproof.formats.common.long_lists.LARGE_TEXT", 0)
    monkeypatch.setattr("slotproof.formats.common.long_lists.BATCH_TEXT", 300)
    assert read(text) == expected
    with pytest.raises(InputError, match="'start' appears twice"):
        read(text.replace('"start": 17', '"start": 3, "start": 17'))
