"""A claim is read as its author meant it, or refused with the place."""

import operator
from fractions import Fraction
from itertools import product

import numpy as np
import pytest

from slotproof import InputError
from slotproof.jobs.conjecture.claims import Claim
from slotproof_solvers.small.engine import PLAIN
from slotproof_solvers.small.space import Rows, Space

RELATIONS = {"<=": operator.le, "<": operator.lt, ">=": operator.ge, ">": operator.gt, "==": operator.eq}


@pytest.mark.parametrize(
    "text",
    [
        "optimum <= 3/2*load",
        "optimum<=1.5 load",
        "optimum <= 1.5load",
        "optimum <= 3/2 load",
        "2 Optimum \N{LESS-THAN OR EQUAL TO} 3\N{MIDDLE DOT}load",
        "load + load/2 >= optimum",
        "0 <= -(optimum - (load*3)/2)",
        "optimum - load <= .5(load)",
    ],
)
def test_spellings_of_three_halves(text):
    assert Claim.parse(text).without_span == [(2, -3, 0, 0, 0)]


@pytest.mark.parametrize("relation", RELATIONS)
def test_the_claim_and_the_packer_compare_exactly(relation):
    """Three demands that meet pairwise have optimum 3 and load 2."""
    space, rows = Space((((0, 1),), ((1, 2),), ((0, 2),))), Rows.of([0, 1, 2], [1, 1, 1])
    for factor, halves in product([-2, 0, Fraction(2, 3), 1], range(-18, 5)):
        claim = Claim.parse(f"{factor}*optimum {relation} load + {halves}/2")
        truth = RELATIONS[relation](3 * factor, 2 + Fraction(halves, 2))
        assert claim.holds({"optimum": 3, "load": 2}) == truth
        assert PLAIN.judged(space, rows, np.array(claim.without_span), 999)[0] == truth


def test_a_chain_of_comparisons_claims_each():
    claim = Claim.parse("load <= optimum < 2 load")
    assert [claim.holds({"load": 2, "optimum": optimum}) for optimum in (1, 2, 3, 4)] == [0, 1, 1, 0]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "character 1 of the claim: it ends where it needs a number"),
        ("optimum", "one of <="),
        ("optimum <= laod", "character 12 .* Did you mean load"),
        ("OPT <= 2L", "Did you mean optimum"),
        ("optimum/load <= 2", "not linear"),
        ("optimum <= load load", "not linear"),
        ("optimum <= load**2", r"it has '\*\*'"),
        ("optimum != load", "it has '!='"),
        ("optimum <= 1,5 load", "it has ','"),
        ("optimum <= 1 5", "it has '5'"),
        ("optimum <= 1.5.2", "it has '.2'"),
        ("optimum <= load/(1-1)", "divides by 0"),
        ("optimum <= (load", "closing bracket"),
        ("optimum <= ceil(load)", "not a quantity"),
        ("optimum <= load and 1", "not a quantity"),
        ("__import__('os') < load", "not a quantity"),
        ("1 <= 2", "names no quantity"),
        ("optimum <= 1.00000000001 load", "too large or too fine"),
        ("(" * 300, "it ends"),
        ("(" * 5000, "over 300 characters"),
        (None, "claim is needed"),
    ],
)
def test_bad_claims(text, words):
    with pytest.raises(InputError, match=words):
        Claim.parse(text)
