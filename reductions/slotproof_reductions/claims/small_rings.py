"""Spectrum assignment on shortest routes, on rings of up to seven nodes (Section III of the paper)."""

from fractions import Fraction

from slotproof_reductions.claims.shared import BY_COVER, BY_LOAD, prove_all, prove_method
from slotproof_reductions.evidence import replay
from slotproof_reductions.evidence.inquiry import Inquiry, claim
from slotproof_reductions.evidence.pictures import picture
from slotproof_reductions.evidence.ring_instances import clockwise
from slotproof_reductions.ratios.layout_ratio import layout_lines
from slotproof_solvers.rings.layouts import SHORTEST
from slotproof_verify.model import Instance


@claim(
    "lemma-III.1",
    "proved",
    statement="On 3 nodes with shortest routes, the least span is found in linear time.",
    scope="N=3, all widths",
    argument="Every route is one link, so the demands of each link are stacked from slot 0. The solver's "
    "own function runs on symbolic widths, and Z3 finds none for which the span exceeds the load.",
    trusted=BY_LOAD,
)
def ring3(inquiry: Inquiry) -> None:
    prove_all(inquiry, "ring3", 1, SHORTEST["ring3"][3])


@claim(
    "lemma-III.2",
    "proved",
    statement="On 4 nodes with shortest routes, the least span is found in linear time.",
    scope="N=4, all widths",
    argument="Take the classes in the order 12, 34, the single links, 23, 41, each as early as those before "
    "it allow. Z3 finds no widths for which the span exceeds the load. A width may be 0, which covers every "
    "choice of direction for the demands between opposite nodes.",
    trusted=BY_LOAD,
)
def ring4(inquiry: Inquiry) -> None:
    prove_all(inquiry, "ring4", 1, SHORTEST["ring4"][4])


def _show_tight(inquiry: Inquiry, method: str, instance: Instance) -> None:
    plan, span = replay.run_method(inquiry, method, instance)
    best, least = replay.best_plan(inquiry, "the tight case", instance)
    inquiry.require(span == SHORTEST[method][5].ratio * least, "the ratio is reached")
    inquiry.show(*layout_lines(SHORTEST[method][5]))
    inquiry.show(f"The ratio is tight. Method {method} needs {span} slots:", *picture(instance, plan))
    inquiry.show(f"{least} are enough:", *picture(instance, best))


@claim(
    "lemma-III.4",
    "proved",
    statement="On 5 nodes with shortest routes, the paper's algorithm is within 1.5 of the optimum.",
    scope="N=5, all widths; 1.5 is tight",
    argument="Set aside the lighter two-link class of the dominant link, which is at most half the load. If "
    "that is 34, the order 45, 12, the single links, 51, 23 meets the load; the paper asserts this step "
    "without proof. The class set aside goes on top. The solver's function runs on symbols through every "
    "outcome of its comparisons. Widths 1 on 12, 1 on 51 and 2 on 3 take 3 slots where 2 are enough, so 1.5 "
    "is tight.",
    trusted=BY_LOAD,
)
def ring5(inquiry: Inquiry) -> None:
    prove_method(inquiry, "ring5", Fraction(3, 2), SHORTEST["ring5"][5])
    _show_tight(inquiry, "ring5", clockwise(5, [("12", 1), ("51", 1), ("3", 2)]))


@claim(
    "ring5-1.4",
    "proved",
    statement="Beyond the paper: on 5 nodes with shortest routes, a ratio of 1.4 is reached in linear time.",
    scope="N=5, all widths; 1.4 is tight",
    argument="Put last the lightest of all five two-link classes. No three of them can share a slot, so "
    "together they weigh at most twice the optimum, and the lightest at most 0.4 of it. The rest meets the "
    "load. Two demands of width 1 on each two-link route and one on each link take 7 slots where 5 are "
    "enough.",
    trusted="Z3, and counting: classes of which at most k share a slot weigh at most k times the span.",
)
def ring5_improved(inquiry: Inquiry) -> None:
    algorithm = SHORTEST["ring5-1.4"][5]
    pairs = [links for links in algorithm.classes if len(links) == 2]
    prove_method(inquiry, "ring5-1.4", Fraction(7, 5), algorithm, [(pairs, 2)])
    _show_tight(inquiry, "ring5-1.4", clockwise(5, [(links, 1) for links in (*algorithm.classes, *pairs)]))


@claim(
    "lemma-III.5",
    "proved",
    statement="On 6 and 7 nodes with shortest routes, a ratio of 2 is reached in linear time.",
    scope="N=6 and 7, all widths",
    argument="The paper calls for a schedule in two parts, and leaves the details to a dissertation. Ours "
    "takes first the routes that lie within two separate chains of three links, and then all others. A "
    "single list order for each size is proved too. In each case the span is the weight of a chain of "
    "classes that wait for one another, and Z3 finds no chain that two links fail to cover.",
    trusted=BY_COVER,
)
def two_parts(inquiry: Inquiry) -> None:
    for method in ("two-part", "ring-order"):
        prove_all(inquiry, method, 2, *(SHORTEST[method][size] for size in (6, 7)))
