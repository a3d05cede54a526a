"""The cut, which turns a packer's ratio on chains into one on rings."""

from itertools import combinations
from typing import Any

from slotproof_reductions.claims.checker.tracing import Tracer, prove_traced, term
from slotproof_reductions.claims.packers.shared import above, overlap
from slotproof_reductions.evidence.inquiry import Inquiry
from slotproof_reductions.ratios import symbolic
from slotproof_reductions.ratios.layout_ratio import JUST_UNDER
from slotproof_reductions.smt.smtlib import Script, any_of, number, total
from slotproof_solvers.packers import halving
from slotproof_solvers.packers.chain import Item
from slotproof_solvers.rings import cut
from slotproof_solvers.rings.loads import Way
from slotproof_solvers.rings.orders import run_of

MOST_NODES = 4096


def _every_way(size: int) -> list[tuple[int, int]]:
    return [(first, hops) for first in range(size) for hops in range(1, size)]


def _cut_faithfully(inquiry: Inquiry, ways: dict[int, Way], size: int, link: int, load: Any) -> cut.Cut:
    """The solver's cut, which must keep which routes meet, and stack only routes over the link."""
    made = cut.cut_at(ways, size, link, load)
    links = {j: run_of(way.first, way.hops, size) for j, way in ways.items()}
    over = [j for j in ways if link in links[j]]
    inquiry.require(list(made.stacked) == over, "the stack is the routes over the cut link")
    for (j, one), (k, other) in combinations(zip(made.kept, made.items, strict=True), 2):
        meet = one.first < other.end and other.first < one.end
        inquiry.require(meet == bool(links[j] & links[k]), "routes meet on the chain as they do on the ring")
    return made


def prove_cut(inquiry: Inquiry, size: int) -> None:
    """For any packing of the chain, of any height. Any link may be the one that is cut."""
    tracer = Tracer(inquiry)
    ways = {j: Way(0, *way, tracer.integer(f"width{j}", 0)) for j, way in enumerate(_every_way(size))}
    load = tracer.integer("load")
    cuts = [_cut_faithfully(inquiry, ways, size, link, load) for link in range(size)]
    made = cuts[-1]
    made.height, made.starts = tracer.integer("chain", 0), [0] * len(made.items)
    tracer.script.add(f"(<= {total(map(term, made.stacked.values()))} {load})")
    starts = made.task_starts()
    stack = [(Item(0, 1, width), starts[j]) for j, width in made.stacked.items()]
    on_cut_link = [(Item(0, 1, made.height), 0), *stack]
    wrong = any_of([overlap(on_cut_link), above(stack, term(made.height + load))])
    inquiry.prove(f"N={size}: the stack overlaps, or adds more than the load", tracer.script, wrong)

    def over_ratio(near: bool, slots: int = 0) -> str:
        top = cut.RATIO.denominator * (made.height + load + slots)
        return f"(> {top} {cut.RATIO.numerator * load})" if near else "false"

    prove_traced(
        inquiry,
        f"N={size}: a packing is accepted, and the span is above {float(cut.RATIO):g} loads",
        tracer.script,
        tracer.trace(lambda: made.near_load),
        over_ratio,
        (f"N={size}: a packing is accepted with no slot to spare", lambda near: over_ratio(near, 1)),
    )


def prove_whole_ring(inquiry: Inquiry, size: int) -> None:
    """The cut and halving together, on routes of any length, with the load scaled to 1."""
    script = Script("Real")
    explorer = symbolic.Explorer(script)
    widths = {way: script.declare("w{}_{}".format(*way)) for way in _every_way(size)}
    script.add(*(f"(>= {width} 0)" for width in widths.values()))
    for link in range(size):
        script.add(f"(<= {total(width for way, width in widths.items() if link in run_of(*way, size))} 1)")
    ways = {j: Way(0, *way, symbolic.Symbol(widths[way], explorer)) for j, way in enumerate(widths)}
    made = _cut_faithfully(inquiry, ways, size, 0, 1)
    inquiry.require(
        cut.best_packer(made.links).pack is halving.pack, f"the solver packs by halving at N={size}"
    )
    made.starts = halving.pack(made.items, explorer.latest)
    made.height = explorer.latest(start + i.width for i, start in zip(made.items, made.starts, strict=True))
    span = explorer.latest(start + ways[j].width for j, start in made.task_starts().items()).term
    inquiry.prove(f"N={size}: a span above 3 loads", script, f"(> {span} 3)")
    inquiry.control(f"N={size}: a span above 2.99 loads", script.plus(f"(> {span} {number(3 - JUST_UNDER)})"))


def require_half_the_size(inquiry: Inquiry) -> None:
    """The solver takes the better of its two packers, so no ring's ratio is above that of three layers."""
    ratios = {size: cut.best_packer(size - 1).ratio(size - 1) + 1 for size in range(7, MOST_NODES)}
    inquiry.require(all(2 * ratio <= size for size, ratio in ratios.items()), "each ratio is at most N/2")
    inquiry.require(max(ratios.values()) == cut.THREE_LAYERS.ratio(MOST_NODES) + 1 == 4, "none is above 4")
    inquiry.rejects(2 * (cut.THREE_LAYERS.ratio(6) + 1) > 7, "three layers alone is within N/2 at N=7")
