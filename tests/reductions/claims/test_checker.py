"""The proofs about the checker are about its code: plant a fault there, and the proof must fail."""

import inspect
import textwrap

import pytest

from slotproof import prove
from slotproof_reductions.claims.checker import refutation as refutation_claim
from slotproof_reductions.claims.checker.refutation import STEPS
from slotproof_reductions.claims.checker.tracing import Tracer
from slotproof_reductions.evidence.inquiry import Inquiry, StepFailedError
from slotproof_verify import failures, intervals
from slotproof_verify.bounds import clique, demand_weights, naming, prices, refutation, weighing
from slotproof_verify.bounds.case import Case
from slotproof_verify.bounds.common_failures import CommonFailures
from slotproof_verify.bounds.refutation import Rules
from slotproof_verify.network import Network
from slotproof_verify.rules import spectrum, sweep
from slotproof_verify.rules.occupancy import Occupancy

FAULTS = [
    ("checker-overlap", intervals.overlaps, "first[0] < second[1]", "first[0] <= second[1]"),
    ("checker-overlap", sweep._close_pairs, "run[1] > highest[1]", "False"),
    ("checker-guard", intervals.too_close, "first[1] + guard", "first[1] + guard - 1"),
    ("checker-range", spectrum.within_capacity, "high > capacity", "high > capacity + 1"),
    ("checker-range", spectrum.usable, "unusable[1]", "unusable[0]"),
    ("bound-link-weights", weighing.room, "stretch_start + guard", "stretch_start"),
    ("bound-clique", clique.proved, "total_size - instance.guard", "total_size"),
    (
        "bound-demand-weights",
        demand_weights.proved,
        "divided_up(weighted_sizes, certificate.cap)",
        "weighted_sizes // 2 + 1",
    ),
    ("bound-demand-weights", demand_weights.heaviest_slot, "< total + gain", "< 0"),
    ("bound-refutation", Rules.start, "slot + 1", "slot + 2"),
    ("bound-refutation", Case._narrow, "self.top - size", "self.top - size - 1"),
    ("bound-refutation", CommonFailures.never_disjoint, "self._always_meet(case, demand, other, by)", "True"),
    ("checker-grid", Network.align, "lcm(", "max("),
    ("checker-grid", spectrum.in_one_band, "<= band.end", "<= band.end + 1"),
    ("checker-time", Occupancy.clashes, "low - guard\n", "low\n"),
    ("checker-cores", spectrum.cores_exist, "core < cores", "core <= cores"),
    ("checker-route-limits", Network.passed, "via[count] == name", "name in via"),
    ("checker-protection", failures.fail_together, " and first.risks.isdisjoint(second.risks)", ""),
    ("checker-protection", failures.in_common, "first.ends & second.ends", "first.ends | second.ends"),
    ("bound-every-key", weighing.peak, "if not demand.shared", ""),
    ("bound-every-key", weighing.Weighing.__init__, "weight * cores", "weight"),
    ("bound-every-key", naming.named_demands, "is None:", "is False:"),
    ("bound-every-key", CommonFailures.may_share, "not self._always_meet", "self._always_meet"),
    ("bound-junctions", weighing.Weighing._add_junction, "sum(cores) // 2", "max(cores)"),
    ("bound-units", weighing.Weighing.units, "size // self.unit", "-(-size // self.unit)"),
    ("bound-most-carried", prices.most_carried, "- lost", "- lost - 1"),
]


def plant(monkeypatch, function, old, new):
    source, names = textwrap.dedent(inspect.getsource(function)), {}
    assert old in source
    exec(source.replace(old, new), function.__globals__, names)
    monkeypatch.setattr(function, "__code__", names[function.__name__].__code__)


@pytest.mark.parametrize(
    ("rule", "function", "old", "new"),
    [
        ("unusable", Rules.unusable, "if not all(", "if not any("),
        ("unusable", Rules.unusable, "- self._guard", ""),
        ("demand-weights", Rules.demand_weights, "> cap", ">= cap"),
        ("link-weights", Rules.link_weights, "> weighted_room", ">= weighted_room"),
        ("below", Rules.below, "(no, other, demand)", "(no, demand, other)"),
    ],
)
def test_a_faulty_rule_of_refutation_fails_its_proof(monkeypatch, rule, function, old, new):
    plant(monkeypatch, function, old, new)
    monkeypatch.setattr(refutation_claim, "STEPS", dict.fromkeys(STEPS, ()) | {rule: STEPS[rule]})
    assert f"Z3 finds a model of: a plan that the step {rule}" in prove("bound-refutation").claims[0].reason


@pytest.mark.parametrize(("claim", "function", "old", "new"), FAULTS)
def test_a_planted_fault_fails_the_proof(monkeypatch, claim, function, old, new):
    plant(monkeypatch, function, old, new)
    (finding,) = prove(claim).claims
    assert finding.verdict == "failed"
    assert finding.reason.startswith("Z3 finds")


def test_a_new_rule_of_refutation_needs_its_proof(monkeypatch):
    monkeypatch.setitem(refutation.LEAVES, "new", lambda rules, case, numbers: True)
    assert "every rule has a proof" in prove("bound-refutation").claims[0].reason


def test_a_branch_wrongly_left_unexplored_fails_the_proof(monkeypatch):
    monkeypatch.setattr(
        "slotproof_reductions.claims.checker.tracing.satisfiable", lambda solver, budget: False
    )
    assert prove("checker-range").claims[0].verdict == "failed"


def test_sets_compare_symbols_and_impossible_branches_are_left_out():
    tracer = Tracer(Inquiry())
    x, y = tracer.integer("x", 0), tracer.integer("y")
    assert tracer.trace(lambda: len({x, y})).can_give(str) == "(ite (= x y) 1 2)"
    assert tracer.trace(lambda: bool(x < 0)).can_give(str, "never") == "(ite (< x 0) never False)"


def count_down(number):
    while number > 0:
        number -= 1


@pytest.mark.parametrize(
    "use", [int, range, lambda x: x / 2, lambda x: x // -2, lambda x: x + 0.5, count_down]
)
def test_a_use_of_a_symbol_that_the_proof_would_miss_fails_it(use):
    tracer = Tracer(Inquiry())
    symbol = tracer.integer("x")
    with pytest.raises(StepFailedError):
        tracer.trace(lambda: use(symbol))
