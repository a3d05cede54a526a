"""The audit is about the code that runs: break that code, and the proofs must fail."""

from fractions import Fraction

import pytest
from attrs import evolve

from slotproof import prove
from slotproof_reductions.audit import settle
from slotproof_reductions.claims import CLAIMS
from slotproof_reductions.evidence.inquiry import Inquiry, StepFailedError
from slotproof_reductions.gadgets.definition import GADGETS
from slotproof_reductions.ratios import symbolic
from slotproof_reductions.ratios.layout_ratio import prove_ratio
from slotproof_reductions.smt.smtlib import Script
from slotproof_solvers.job import Budget
from slotproof_solvers.rings import assign, layouts
from slotproof_solvers.rings.layouts import ANY_ROUTE, SHORTEST, Timing, always
from slotproof_solvers.rings.orders import parse


def failure(claim):
    (finding,) = prove(claim).claims
    assert finding.verdict == "failed"
    return finding.reason


@pytest.mark.parametrize(
    ("claim", "table", "size"),
    [
        ("lemma-III.2", SHORTEST["ring4"], 4),
        ("lemma-III.5", SHORTEST["two-part"], 7),
        ("ring8-2", SHORTEST["ring-order"], 8),
        ("ring16-3", SHORTEST["ring-order"], 13),
        ("two-phase", ANY_ROUTE, 4),
        ("two-phase-ring6-2", ANY_ROUTE, 6),
    ],
)
def test_a_worse_order_in_the_solvers_table_fails(monkeypatch, claim, table, size):
    right = table[size]
    monkeypatch.setitem(table, size, always(size, right.most_hops, right.ratio, (right.classes,)))
    assert f"Z3 finds a model of: N={size}" in failure(claim)


def test_a_failed_claim_is_exit_1(cli, monkeypatch):
    monkeypatch.setitem(SHORTEST["ring4"], 4, always(4, 2, 1, (parse("12 34 1 2 3 4 23"),)))
    result = cli("prove", "lemma-III.2")
    assert result.exit_code == 1
    assert "lists each class once" in result.stdout


@pytest.mark.parametrize("claim", ["lemma-III.4", "ring5-1.4"])
def test_setting_aside_the_wrong_class_fails(monkeypatch, claim):
    monkeypatch.setattr(layouts, "min", max, raising=False)
    assert "Z3 finds a model" in failure(claim)


@pytest.mark.parametrize(("ratio", "words"), [("1.49", "finds a model"), ("1.6", "finds no model")])
def test_a_ratio_that_is_not_the_true_one_fails(monkeypatch, ratio, words):
    monkeypatch.setitem(SHORTEST["ring5"], 5, SHORTEST["ring5"][5]._replace(ratio=Fraction(ratio)))
    assert "is the claim's" in failure("lemma-III.4")
    with pytest.raises(StepFailedError, match=words):
        prove_ratio(Inquiry(), SHORTEST["ring5"][5])


@pytest.mark.parametrize(("claim", "words"), [("lemma-III.2", "an overlap"), ("ring8-2", "never overlap")])
def test_a_scheduler_that_overlaps_classes_fails(monkeypatch, claim, words):
    def all_at_once(layout, widths, latest=max):
        starts = dict.fromkeys(widths, latest([0]))
        return Timing(starts, latest([starts[links] + widths[links] for links in widths]))

    monkeypatch.setattr(assign, "list_schedule", all_at_once)
    monkeypatch.setattr(symbolic, "list_schedule", all_at_once)
    assert words in failure(claim)


@pytest.mark.parametrize(
    ("claim", "gadget", "task", "width", "words"),
    [
        ("lemma-III.3", "A", "T3", "1/2", "cannot be split evenly, but a plan fits"),
        ("theorem-III.1", "B", "T1", "2", "split evenly, but Z3 finds no plan"),
        ("theorem-IV.1", "C", "T2", "1/2", "cannot be split evenly, but a plan fits"),
    ],
)
def test_a_changed_gadget_fails(monkeypatch, claim, gadget, task, width, words):
    monkeypatch.setitem(GADGETS, gadget, GADGETS[gadget].with_width(task, Fraction(width)))
    assert words in failure(claim)


def vacuous(inquiry):
    inquiry.prove("anything", Script("Bool").plus("false"), "true")


def uncontrolled(inquiry):
    inquiry.prove("nothing", Script("Bool"), "false")


def unproved(inquiry):
    inquiry.control("something", Script("Bool"))


@pytest.mark.parametrize(
    ("steps", "words"),
    [(vacuous, "the hypotheses"), (uncontrolled, "negative control"), (unproved, "a proof ran")],
)
def test_an_empty_proof_is_not_a_proof(steps, words):
    finding = settle(evolve(CLAIMS["lemma-III.1"], settle=steps), Budget())
    assert (finding.verdict, bool(finding)) == ("failed", False)
    assert words in finding.reason


def test_z3_giving_up_is_unknown(monkeypatch):
    monkeypatch.setattr("slotproof_reductions.smt.smtlib.satisfiable", lambda solver, budget: None)
    audit = prove(["lemma-III.1", "theorem-IV.1-gaps"])
    assert ([finding.verdict for finding in audit.claims], audit.holds) == (["unknown"] * 2, False)


def test_every_outcome_of_the_comparisons_is_explored():
    explorer = symbolic.Explorer(Script("Real"))
    symbols = {name: symbolic.Symbol(name, explorer) for name in "abc"}
    assert dict(explorer.outcomes(lambda: max(symbols, key=symbols.get))) == {
        "(and (> b a) (> c b))": "c",
        "(and (> b a) (not (> c b)))": "b",
        "(and (not (> b a)) (> c a))": "c",
        "(and (not (> b a)) (not (> c a)))": "a",
    }


@pytest.mark.parametrize("use", [bool, lambda x: x == 0, lambda x: x + 1, lambda x: x > 5, lambda x: 2 * x])
def test_a_use_of_a_width_that_the_proof_would_miss_is_an_error(use):
    with pytest.raises(TypeError):
        use(symbolic.Symbol("w", symbolic.Explorer(Script("Real"))))
