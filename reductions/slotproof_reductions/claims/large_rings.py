"""Spectrum assignment on shortest routes, on rings of eight nodes or more."""

from fractions import Fraction

from slotproof_reductions.claims.packers.cut_runs import SIZES_IN_WORDS, require_run_out_of_time, require_runs
from slotproof_reductions.claims.packers.cutting import prove_cut
from slotproof_reductions.claims.shared import BY_COVER, prove_all, show_run
from slotproof_reductions.evidence.inquiry import Inquiry, claim
from slotproof_reductions.evidence.ring_instances import random_ring
from slotproof_reductions.ratios.layout_ratio import JUST_UNDER
from slotproof_reductions.smt.smtlib import Script, number
from slotproof_solvers.rings.layouts import SHORTEST


@claim(
    "ring8-2",
    "proved",
    statement="Beyond the paper, which has 3+ε: on 8 nodes with shortest routes, one list order has ratio 2.",
    scope="N=8, all widths",
    argument="The span of a list schedule is the weight of a chain of classes that wait for one another. "
    "The solver's own function reports which classes wait for which, and Z3 finds no chain that two links "
    "fail to cover.",
    trusted=BY_COVER,
)
def ring8(inquiry: Inquiry) -> None:
    prove_all(inquiry, "ring-order", 2, SHORTEST["ring-order"][8])


@claim(
    "ring16-3",
    "proved",
    statement="Beyond the paper: on 9 to 16 nodes with shortest routes, one list order has ratio 3, in "
    "linear time.",
    scope="N=9 to 16, all widths",
    argument="The order for 16 nodes came from a search. A smaller ring inherits it, by splitting its links "
    "until there are 16. For each size apart, Z3 finds no chain of waiting classes that three links fail to "
    "cover.",
    trusted=BY_COVER,
)
def ring16(inquiry: Inquiry) -> None:
    prove_all(inquiry, "ring-order", 3, *(SHORTEST["ring-order"][size] for size in range(9, 17)))


def composition(chain_within: str) -> Script:
    """The ring's optimum is 1, and the chain is packed within the term given."""
    script = Script("Real")
    script.add(*(f"(>= {script.declare(name)} 0)" for name in ("epsilon", "stack", "chain", "load")))
    script.add("(<= load 1)", "(<= stack load)", f"(<= chain {chain_within})")
    return script


def above(ratio: Fraction | int) -> str:
    """The formula that the chain and the stack together exceed the ratio plus epsilon."""
    return f"(> (+ chain stack) (+ {number(ratio)} epsilon))"


def prove_composition(inquiry: Inquiry) -> None:
    """Prove that a chain packed within 2+ε, with the stack on top, is within 3+ε."""
    script = composition("(+ 2 epsilon)")
    inquiry.prove("chain and stack together above 3+epsilon", script, above(3))
    inquiry.control("chain and stack together above 2.99+epsilon", script.plus(above(3 - JUST_UNDER)))


@claim(
    "ring-3+eps",
    "checked",
    statement="On 8 nodes or more, cutting the dominant link, packing the chain and stacking the rest has "
    "ratio 3+ε.",
    scope=f"the sum is proved; runs at {SIZES_IN_WORDS}",
    argument="The stack is the load of one link, and the chain is part of the instance, so neither's "
    "optimum exceeds the ring's. Z3 confirms that a chain packed within 2+ε then gives 3+ε. The part "
    "of the cited packer that reaches 2+ε cannot run at any real size. So the solver first secures 3 up to 8 "
    "nodes and 4 beyond, and states 3.1 only of a packing that it has measured, which is proved of its test. "
    "The cut is proved for a symbolic N. In the runs, the checker confirms each plan.",
    trusted="That a chain can be packed within 2+ε in polynomial time (Buchsbaum et al., reference 29 of "
    "the paper).",
)
def cut_and_stack(inquiry: Inquiry) -> None:
    prove_composition(inquiry)
    prove_cut(inquiry)
    worst = require_runs(inquiry, "ring-cut")
    require_runs(inquiry, "paper", (8, 9))
    require_run_out_of_time(inquiry, "ring-cut")
    inquiry.show(f"The worst span over load in these runs is {float(worst):.2f}.")
    show_run(inquiry, "ring-cut", random_ring(8, 10, 0))
