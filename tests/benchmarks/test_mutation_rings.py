"""The search that says which mutants of the ring methods the audit must notice."""

from benchmarks import mutation_ring_cases
from benchmarks.mutation_rings import RATIO_CLAIMS
from slotproof_reductions.claims import CLAIMS
from slotproof_solvers.rings import cut


def test_the_search_passes_the_true_code_and_finds_a_fault(monkeypatch):
    monkeypatch.setattr(mutation_ring_cases, "ROUNDS", 1)
    cases = mutation_ring_cases.every_case()
    assert [fault for case in cases if (fault := case())] == []
    monkeypatch.setattr(cut.Cut, "task_starts", lambda made: dict.fromkeys([*made.kept, *made.stacked], 0))
    assert any(case() == "an overlap" for case in cases)


def test_its_claims_are_claims_of_the_audit():
    assert set(RATIO_CLAIMS.split()) <= set(CLAIMS)
