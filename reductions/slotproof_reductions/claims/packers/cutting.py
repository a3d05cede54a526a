"""The cut, which turns a packer's ratio on chains into one on rings."""

from typing import Any

from attrs import frozen

from slotproof_reductions.claims.checker.tracing import SymbolicInt, Tracer, prove_traced, term
from slotproof_reductions.claims.packers.shared import above, overlap
from slotproof_reductions.evidence.inquiry import Inquiry
from slotproof_reductions.ratios import symbolic
from slotproof_reductions.ratios.layout_ratio import JUST_UNDER
from slotproof_reductions.smt.smtlib import Script, all_of, any_of, number, total
from slotproof_solvers.packers import halving, three_layers
from slotproof_solvers.packers.chain import Item
from slotproof_solvers.rings import cut
from slotproof_solvers.rings.loads import Way
from slotproof_solvers.rings.orders import run_of

FIRST_CUT_SIZE = 7
EXACT_BITS = 8
STACKED = 12


def _every_way(size: int) -> list[tuple[int, int]]:
    return [(first, hops) for first in range(size) for hops in range(1, size)]


def _prove_cut_of_any_size(inquiry: Inquiry) -> None:
    """The solver cuts a ring of any size at any link, with any two routes on it."""
    tracer = Tracer(inquiry)
    size = tracer.integer("size", 2)
    link, shared = tracer.integer("cut_link", 0), tracer.integer("shared_link", 0)
    ways = {
        j: Way(
            0, tracer.integer(f"first{j}", 0), tracer.integer(f"hops{j}", 1), tracer.integer(f"width{j}", 1)
        )
        for j in range(2)
    }
    below_size = [link, shared, *(value for way in ways.values() for value in (way.first, way.hops))]
    tracer.script.add(*(f"(< {value} {size})" for value in below_size))
    load = tracer.integer("load")

    def uses(way: Way, at: Any) -> str:
        end = way.first + way.hops
        return f"(or (and (<= {way.first} {at}) (< {at} {end})) (< {at + size} {end}))"

    # The chain's links are the others, in order from the one after the cut. So each route keeps its links.
    place = f"(ite (> {shared} {link}) {shared - link - 1} {shared - link - 1 + size})"

    def faithful(made: cut.Cut, j: int) -> str:
        way = ways[j]
        if j in made.stacked:
            return f"(and {uses(way, link)} (= {term(made.stacked[j])} {way.width}))"
        first, end, width = map(term, made.items[made.kept.index(j)])
        on_chain = f"(and (<= {first} {place}) (< {place} {end}))"
        within = f"(<= 0 {first}) (< {end} {size}) (= {width} {way.width})"
        return f"(and (not {uses(way, link)}) {within} (= {on_chain} {uses(way, shared)}))"

    def wrong(made: cut.Cut) -> str:
        whole = sorted([*made.kept, *made.stacked]) == list(ways) and len(made.items) == len(made.kept)
        inquiry.require(whole, "the cut keeps or stacks each route once")
        facts = [f"(= {term(made.links)} {size - 1})", f"(= {term(made.ring_load)} {load})"]
        return f"(not {all_of([*facts, *(faithful(made, j) for j in ways)])})"

    prove_traced(
        inquiry,
        "any N: the cut stacks a route that is not over its link, or changes the links of another",
        tracer.script,
        tracer.trace(lambda: cut.cut_at(ways, size, link, load)),
        wrong,
        ("any N: the cut stacks one route of two", lambda made: "true" if len(made.kept) == 1 else "false"),
    )


def prove_cut(inquiry: Inquiry) -> None:
    """Prove that cutting a ring adds at most one load to the height of its chain."""
    _prove_cut_of_any_size(inquiry)
    _prove_keeping_the_lowest(inquiry)
    _prove_stack(inquiry)


def _prove_keeping_the_lowest(inquiry: Inquiry) -> None:
    """First fit and the searches have no ratio. So what they offer must never replace a lower packing."""
    tracer = Tracer(inquiry)
    item = Item(0, 1, tracer.integer("width", 1))
    earlier, later = tracer.integer("earlier_start", 0), tracer.integer("later_start", 0)

    def kept() -> tuple[Any, Any]:
        made = cut.Cut(1, [0], [item], {}, 0)
        made.offer([earlier], "a packer")
        made.offer([later], "a search")
        return made.task_starts()[0], made.height

    def wrong(result: tuple[Any, Any]) -> str:
        start, height = result
        return (
            f"(or (> {start} {earlier}) (> {start} {later}) (distinct {term(height)} {start + item.width}))"
        )

    prove_traced(
        inquiry,
        "the cut keeps the higher of two packings, or mistakes its height",
        tracer.script,
        tracer.trace(kept),
        wrong,
        ("the cut keeps the later of two packings", lambda result: f"(< {result[0]} {earlier})"),
    )


def _prove_stack(inquiry: Inquiry) -> None:
    """For any packing of the chain, of any height. No step here knows the size of the ring."""
    tracer = Tracer(inquiry)
    load = tracer.integer("load")
    stacked = {j: tracer.integer(f"width{j}", 0) for j in range(STACKED)}
    made = cut.Cut(tracer.integer("links", 1), [], [], stacked, load, [], tracer.integer("chain", 0))
    tracer.script.add(f"(<= {total(map(term, made.stacked.values()))} {load})")
    starts = made.task_starts()
    stack = [(Item(0, 1, width), starts[j]) for j, width in made.stacked.items()]
    on_cut_link = [(Item(0, 1, made.height), 0), *stack]
    wrong = any_of([overlap(on_cut_link), above(stack, term(made.height + load))])
    inquiry.prove("the stack overlaps, or adds more than the load", tracer.script, wrong)

    def over_ratio(near: bool, slots: int = 0) -> str:
        top = cut.RATIO.denominator * (made.height + load + slots)
        return f"(> {top} {cut.RATIO.numerator * load})" if near else "false"

    prove_traced(
        inquiry,
        f"a packing is accepted, and the span is above {float(cut.RATIO):g} loads",
        tracer.script,
        tracer.trace(lambda: made.near_load),
        over_ratio,
        ("a packing is accepted with no slot to spare", lambda near: over_ratio(near, 1)),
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
    made = cut.cut_at(ways, size, 0, 1)
    inquiry.require(
        cut.best_packer(made.links).pack is halving.pack, f"the solver packs by halving at N={size}"
    )
    made.starts = halving.pack(made.items, explorer.latest)
    made.height = explorer.latest(start + i.width for i, start in zip(made.items, made.starts, strict=True))
    span = explorer.latest(start + ways[j].width for j, start in made.task_starts().items()).term
    inquiry.prove(f"N={size}: a span above 3 loads", script, f"(> {span} 3)")
    inquiry.control(f"N={size}: a span above 2.99 loads", script.plus(f"(> {span} {number(3 - JUST_UNDER)})"))


@frozen(eq=False)
class _WithBits(SymbolicInt):
    """A symbol, with another that stands for its number of bits."""

    bits: SymbolicInt

    def bit_length(self) -> SymbolicInt:
        return self.bits


def prove_half_the_size(inquiry: Inquiry) -> None:
    """On every ring from 7 nodes, the solver's packer has a ratio that gives at most N/2, and at most 4."""
    tracer = Tracer(inquiry)
    size = tracer.integer("size", FIRST_CUT_SIZE)
    bits = tracer.integer("bits", 1)
    links = _WithBits((size - 1).term, size.decided, bits)
    # These fix the bits up to `EXACT_BITS`, and leave larger numbers any count above that.
    tracer.script.add(*(f"(= (< {links} {2**k}) (<= {bits} {k}))" for k in range(1, EXACT_BITS + 1)))

    def choice(links: Any) -> tuple[bool, Any]:
        packer = cut.best_packer(links)
        known = packer.pack in (halving.pack, three_layers.pack)
        inquiry.require(known, "the solver packs by halving or by three layers")
        return packer.pack is halving.pack, packer.ratio(links) + 1

    def wrong(chosen: tuple[bool, Any]) -> str:
        by_halving, ratio = chosen[0], term(chosen[1])
        # Halving is proved whole up to 31 links: up to 2^k nodes, its ratio on a ring is k.
        earned = any_of(f"(and (<= {size} {2**k}) (>= {ratio} {k}))" for k in range(2, 6))
        earned = earned if by_halving else f"(>= {ratio} 4)"
        return f"(not (and {earned} (<= {ratio} 4) (<= (* 2 {ratio}) {size})))"

    prove_traced(
        inquiry,
        "any N from 7: the packer's ratio is not its proved one, or is not at most N/2 and 4",
        tracer.script,
        tracer.trace(lambda: choice(links)),
        wrong,
        ("any N from 7: a ratio above 3", lambda chosen: f"(> {term(chosen[1])} 3)"),
    )
