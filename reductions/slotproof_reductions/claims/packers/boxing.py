"""Boxing: its packing is valid for all widths, and its bound holds on the cases tried."""

from fractions import Fraction
from random import Random
from typing import Any

from slotproof_reductions.claims.checker.tracing import Tracer, term
from slotproof_reductions.claims.packers.cut_runs import SIZES_IN_WORDS, require_packer_runs
from slotproof_reductions.claims.packers.shared import (
    above,
    every_route,
    overlap,
    prove_lowering,
    symbolic_items,
)
from slotproof_reductions.claims.shared import show_run
from slotproof_reductions.evidence.inquiry import Inquiry, claim
from slotproof_reductions.evidence.ring_instances import random_ring
from slotproof_reductions.smt.smtlib import any_of
from slotproof_solvers.packers import boxes, boxing, chain, halving
from slotproof_solvers.packers.boxes import Box
from slotproof_solvers.packers.chain import Item
from slotproof_solvers.rings import cut

LINKS = 5
CHAINS = 12
ROWS = 6
FINENESS = 5
CROSSING = 6000


def _prove_placing(inquiry: Inquiry) -> None:
    """Two groups of widths, each with every route, in boxes of two and of three rows."""
    tracer = Tracer(inquiry)
    routes = every_route(LINKS)
    items = symbolic_items(tracer, routes * 2)
    box_width = tracer.integer("box_width")
    filled: list[tuple[Any, Box]] = []
    for rows, alike in ((2, range(len(routes))), (3, range(len(routes), len(items)))):
        row_width = tracer.integer(f"one_of_{rows}_rows")
        tracer.script.add(f"(<= {rows * row_width} {box_width})")
        tracer.script.add(*(f"(<= {items[index].width} {row_width})" for index in alike))
        filled += [(row_width, box) for box in boxes.box_alike(items, alike, rows, 1)]
    colours = chain.load(boxes.outline(items, box, 1) for _, box in filled)
    placed = list(zip(items, boxing.place_boxes(items, filled, box_width), strict=True))
    wrong = any_of([overlap(placed), above(placed, term(colours * box_width))])
    inquiry.prove(f"{LINKS} links: an overlap, or a span above the boxes' load", tracer.script, wrong)
    too_low = tracer.script.plus(above(placed, term((colours - 1) * box_width)))
    inquiry.control(f"{LINKS} links: a span above one box less", too_low)


def _waste(items: list[Item], filled: list[Box]) -> Fraction:
    """The most empty places in the boxes over a link, as a share of the items on it."""
    outlines = [boxes.outline(items, box, ROWS) for box in filled]
    boxed = [items[index] for box in filled for row in box for index in row]

    def width_on(link: int, some: list[Item]) -> int:
        return sum(item.width for item in some if item.first <= link < item.end)

    used = range(min(item.first for item in items), max(item.end for item in items))
    return max(Fraction(width_on(x, outlines) - width_on(x, boxed), width_on(x, items)) for x in used)


def _check_waste(inquiry: Inquiry) -> None:
    """A few items reach far to the left and a few to the right, so a careless box is mostly empty."""
    draw = Random(0)

    def reach() -> int:
        return draw.randint(3, 12) if draw.random() < 0.06 else draw.randint(1, 2)

    items = [Item(12 - reach(), 12 + reach(), 1) for _ in range(CROSSING)]
    filled, left_over = boxes.box_crossing(items, range(len(items)), ROWS, FINENESS)
    waste = _waste(items, filled)
    allowed = Fraction(4, FINENESS)
    inquiry.require(waste <= allowed, "the boxes waste at most 4ε of the load of each link")
    inquiry.require(len(left_over) <= 2 * ROWS * FINENESS**2, "few items are left over")
    unsorted = [[[index] for index in range(at, at + ROWS)] for at in range(0, len(items), ROWS)]
    inquiry.rejects(_waste(items, unsorted) > allowed, "boxes filled in the order of the input")
    wasted = f"waste {float(waste):.2f} of a load, where 4ε is {float(allowed):g}"
    inquiry.show(f"Boxes for {CROSSING:,} items over one link {wasted}.")


def _check_bound(inquiry: Inquiry) -> None:
    draw = Random(0)
    for count in range(1, CHAINS + 1):
        inquiry.in_time()
        items = [Item(*draw.choice(every_route(LINKS)), draw.choice([2, 3, 8])) for _ in range(10 * count**2)]
        for fineness in boxing.FINENESSES:
            span = chain.height(items, boxing.in_boxes(items, fineness))
            inquiry.require(span <= boxing.most_height(items, fineness), "the span is within the bound")


def _require_fallback(inquiry: Inquiry) -> None:
    """Boxing is seldom above 2.1 loads. To make it so, the cut is told of a load that is too small."""
    items = [Item(*route, 1) for route in every_route(LINKS)]
    made = cut.Cut(LINKS, list(range(len(items))), items, {}, ring_load=1)
    ratio = cut.in_boxes(made, inquiry.budget)
    by_halving = chain.height(items, halving.pack(items))
    falls_back = ratio == halving.ratio(LINKS) and made.height <= by_halving
    inquiry.require(falls_back, "a packing above 2.1 loads gives way to a packer with a ratio")


@claim(
    "boxing",
    "checked",
    statement="One round of boxing (Buchsbaum et al., 2004) packs a chain within (1+ε)²(1+4ε) times its "
    "load, plus a term that does not grow with the load.",
    scope=f"placing is proved on {LINKS} links; the bound on {CHAINS} chains",
    argument="The solver's functions box every route of a chain and place the boxes, on symbolic widths. Z3 "
    "finds no overlap and no span above the load of the boxes, and lowering raises no item. The waste in the "
    "boxes is the lemma of Buchsbaum et al.; it is checked here, as is the whole bound. That bound is no "
    "constant ratio, so the method states 2.1 only of a packing that it has measured, and otherwise falls "
    f"back on halving or three layers. It runs on rings of {SIZES_IN_WORDS}.",
    trusted="Z3, and that these cases stand for all. No ratio that the method states rests on them.",
)
def in_boxes(inquiry: Inquiry) -> None:
    _prove_placing(inquiry)
    prove_lowering(inquiry)
    _check_waste(inquiry)
    _check_bound(inquiry)
    _require_fallback(inquiry)
    require_packer_runs(inquiry, "boxing")
    show_run(inquiry, "boxing", random_ring(8, 10, 0))
