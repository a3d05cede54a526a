"""The whole audit: its verdicts, a second opinion on its queries, and the page that reports it."""

import json
from pathlib import Path

import pytest

from slotproof import InputError, prove
from slotproof_reductions.claims import CLAIMS
from slotproof_reductions.claims.hardness import example_picture
from slotproof_reductions.evidence.inquiry import Inquiry
from slotproof_reductions.gadgets.definition import GADGETS
from tests.reductions.second_opinion import cvc5_answer

PAGE = (Path(__file__).parents[2] / "proofs_README.md").read_text(encoding="utf-8")
VERDICTS = {
    "proved": "lemma-II.2 lemma-III.1 lemma-III.2 lemma-III.3 theorem-III.1 lemma-III.4 ring5-1.4 "
    "lemma-III.5 ring8-2 ring16-3 lemma-IV.1 theorem-IV.1 two-phase two-phase-ring6-2 checker-overlap "
    "checker-guard checker-range bound-link-weights bound-clique bound-demand-weights bound-refutation "
    "checker-grid checker-time checker-cores checker-route-limits checker-protection bound-every-key "
    "bound-junctions bound-units bound-most-carried halving three-layers",
    "checked": "boxing lemma-II.1 directions theorem-III.1-larger ring-3+eps two-phase-3+eps "
    "least-load ring-methods",
    "refuted": "lemma-II.2-parallel lemma-IV.1-repeated theorem-IV.1-gaps",
    "cited": "unidirectional-3",
}


@pytest.fixture(scope="module")
def queries(tmp_path_factory):
    return tmp_path_factory.mktemp("audit") / "queries"


@pytest.fixture(scope="module")
def audit(queries):
    return prove(smtlib=queries)


def test_every_verdict_is_the_expected_one(audit):
    expected = {claim: verdict for verdict, claims in VERDICTS.items() for claim in claims.split()}
    assert {finding.id: finding.verdict for finding in audit.claims} == expected
    assert audit.holds
    assert all(finding.evidence for finding in audit.claims)


def test_every_proof_has_satisfiable_hypotheses_and_a_control(audit):
    for finding in audit.claims:
        answers = {(query.role, query.answer) for query in finding.queries}
        if finding.verdict == "proved":
            assert answers >= {("proof", "unsat"), ("hypotheses", "sat"), ("control", "sat")}, finding.id


def test_cvc5_agrees_on_every_query(audit, queries):
    answers = {
        f"{finding.id}.{number:03}.{query.role}.smt2": query.answer
        for finding in audit.claims
        for number, query in enumerate(finding.queries, 1)
    }
    assert set(answers.values()) == {"sat", "unsat"}
    assert {path.name: cvc5_answer(path.read_text()) for path in queries.iterdir()} == answers


def test_the_page_has_the_table_that_prove_finds(audit):
    table = PAGE.partition("| claim | verdict | scope |\n|---|---|---|\n")[2].partition("\n\n")[0]
    assert table.splitlines() == [f"| `{f.id}` | {f.verdict} | {f.scope} |" for f in audit.claims]


def test_the_page_has_each_argument_and_command(audit):
    sections = {part.partition("\n")[0]: " ".join(part.split()) for part in PAGE.split("\n### ")}
    for f in audit.claims:
        if f.id.startswith(("checker-", "bound-")):
            assert f"| `slotproof prove {f.id}` | {f.statement} | {f.argument} | {f.trusted} |" in PAGE
            continue
        for words in (
            f.statement,
            f"**{f.verdict}** ({f.scope})",
            f.argument,
            f.trusted,
            f"slotproof prove {f.id}`",
        ):
            assert words in sections[f"`{f.id}`"]


@pytest.mark.parametrize("name", GADGETS)
def test_the_page_has_pictures_of_real_plans(name):
    assert "\n".join(line[2:] for line in example_picture(Inquiry(), GADGETS[name])) in PAGE


def test_the_counts_that_an_argument_states_are_those_found(audit):
    evidence = {finding.id: "\n".join(finding.evidence) for finding in audit.claims}
    patterns = evidence["theorem-IV.1-gaps"].splitlines()[0]
    assert ("12 schedules" in patterns, patterns.count("{")) == (True, 9)
    assert "link 2: {0, 3}, {2, 5}." in evidence["lemma-III.3"]
    assert "link 2: {0, 6}, {3, 9}." in evidence["theorem-III.1"]
    small_cases = "all 69 multisets of up to 4 numbers from 1 to 4"
    assert small_cases in evidence["theorem-IV.1"]
    assert small_cases in " ".join(PAGE.split())


def test_one_claim_is_explained_with_its_counterexample(cli):
    result = cli("prove", "lemma-iv.1-repeated")
    assert result.exit_code == 0
    for words in ("lemma-IV.1-repeated: refuted", "Argument:", "Trusted:", "link 2'"):
        assert words in result.stdout


def test_the_table_has_claim_verdict_scope_and_time(cli, monkeypatch):
    monkeypatch.setattr("slotproof.jobs.prove.CLAIMS", {"lemma-III.2": CLAIMS["lemma-III.2"]})
    result = cli("prove", "--smtlib", "out/queries")
    heading, row, _, summary, wrote = result.stdout.splitlines()
    assert heading.split() == ["claim", "verdict", "scope", "time"]
    assert row.split()[:5] == ["lemma-III.2", "proved", "N=4,", "all", "widths"]
    assert (result.exit_code, summary) == (0, "1 proved: every verdict is the expected one")
    assert wrote.startswith(f"wrote {len(list(Path('out/queries').iterdir()))} queries")


def test_json_is_one_object(cli):
    answer = json.loads(cli("prove", "ring8-2", "unidirectional-3", "--json").stdout)
    found = [(claim["id"], claim["verdict"], bool(claim["scope"])) for claim in answer["claims"]]
    assert found == [("ring8-2", "proved", True), ("unidirectional-3", "cited", True)]


def test_running_out_of_time_is_unknown_and_exit_3(cli):
    result = cli("prove", "--time-limit", "1e-9", "--json")
    assert result.exit_code == 3
    assert {claim["verdict"] for claim in json.loads(result.stdout)["claims"]} == {"unknown"}


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["lemma-III.9"], "Did you mean lemma-III."),
        (["--time-limit", "0"], "above 0"),
        (["--smtlib", "taken"], "cannot be used as a folder"),
    ],
)
def test_bad_usage_is_exit_2(cli, saved, arguments, words):
    saved("taken", "a file")
    result = cli("prove", *arguments)
    assert result.exit_code == 2
    assert words in result.stderr


@pytest.mark.parametrize("claims", [[], 3])
def test_naming_no_claim_proves_nothing(claims):
    with pytest.raises(InputError):
        prove(claims)
