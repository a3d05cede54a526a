"""The steps for cores and for the edges of bands, and refutations as evidence of the most carried."""

import pytest
from attrs import evolve

from slotproof_verify.bounds.replay import OutOfStepsError, RejectedError
from slotproof_verify.certificates import MostCarried, Refutation
from slotproof_verify.checker import carried_at_most, check_certificate
from slotproof_verify.model import Band, Demand, Instance, Link

LINK = [Link("A", "B")]


def demands(*widths):
    return [Demand(f"d{number}", "A", "B", width) for number, width in enumerate(widths)]


def on_two_cores(span):
    """Of three demands, two are on one core."""
    if_first_on = [("core", 1, 0, 0), ("clique", 0, 1), ("core", 2, 0, 0), ("clique", 0, 2), ("clique", 1, 2)]
    otherwise = [("core", 1, 0, 1), ("clique", 0, 1), ("core", 2, 0, 1), ("clique", 0, 2), ("clique", 1, 2)]
    return Refutation(
        span + 1, span, ["d0", "d1", "d2"], [("A", "B")], [("core", 0, 0, 0), *if_first_on, *otherwise]
    )


def test_a_branch_on_cores_shows_that_two_of_three_share_one():
    instance = Instance(LINK, demands(3, 4, 5), cores=2)
    assert check_certificate(instance, on_two_cores(6)).proved == 7
    assert "does not close" in check_certificate(instance, on_two_cores(7)).error


@pytest.mark.parametrize(
    ("step", "error"),
    [(("core", 0, 0, 2), "lacks"), (("core", 0, 0, -1), "lacks"), (("core", 0, 0), "three numbers")],
)
def test_a_faulty_branch_on_cores_is_rejected(step, error):
    proof = evolve(on_two_cores(6), steps=[step])
    assert error in check_certificate(Instance(LINK, demands(3, 4, 5), cores=2), proof).error


def across(span, edges=(3,)):
    return Refutation(span + 1, span, ["d0"], [], [("edge", 0)], edges=edges)


BANDED = Instance(LINK, demands(4), bands=[Band("C", 0, 3), Band("L", 3, 9)])


def test_an_edge_proves_its_span_with_no_rounding():
    """The grain is 4, and the optimum 7."""
    assert check_certificate(BANDED, across(6)).proved == 7
    assert not check_certificate(BANDED, across(6)).infeasible
    assert "does not close" in check_certificate(BANDED, across(7)).error
    assert "does not close" in check_certificate(BANDED, across(6, ())).error
    assert "does not close" in check_certificate(evolve(BANDED, demands=demands(3)), across(3)).error


def test_an_edge_must_be_the_end_of_a_band():
    assert "no band ends" in check_certificate(BANDED, across(5, [2])).error
    with pytest.raises(RejectedError, match="no band ends"):
        carried_at_most(BANDED, MostCarried(9, [], refutations=[across(5, [2])]))


def conflict(*members, span=6, **scope):
    return Refutation(
        span + 1, span, [f"d{n}" for n in members], [], [("clique", *range(len(members)))], **scope
    )


def test_a_plan_blocks_one_demand_of_each_refutation():
    instance = Instance(LINK, demands(5, 4, 3, 2), capacity=6)
    proofs = [conflict(0, 1), conflict(0, 2), conflict(0, 3), conflict(1, 2)]
    most = [carried_at_most(instance, MostCarried(14, [], refutations=proofs[:n])) for n in range(5)]
    assert most == [14, 10, 9, 9, 6]


@pytest.mark.parametrize(
    ("proof", "error"),
    [
        (conflict(0, 1, span=5), "whole capacity"),
        (conflict(1, 3), "does not close"),
        (conflict(0, 1, keep_routes=True), "own routes"),
        (evolve(conflict(0, 1), bound=8), "proves only 7"),
    ],
)
def test_a_refutation_must_show_that_its_demands_do_not_fit(proof, error):
    with pytest.raises(RejectedError, match=error):
        carried_at_most(
            Instance(LINK, demands(5, 4, 3, 2), capacity=6), MostCarried(14, [], refutations=[proof])
        )


def test_refutations_of_too_many_demands_are_undecided():
    claim = MostCarried(99, [], refutations=[conflict(*range(17))])
    with pytest.raises(OutOfStepsError):
        carried_at_most(Instance(LINK, demands(*[1] * 17), capacity=6), claim)
