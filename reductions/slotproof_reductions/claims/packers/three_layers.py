"""Three layers: one step keeps the invariant on a chain of any length, and whole runs on short ones.

The invariant has three parts. No segment of the skyline is higher than the placed width on any of its links.
Each waiting item meets a segment. Each placed item that ends above the lowest segment supports a segment of
its own, which lies within its links, and it meets no other.
"""

from functools import cache, partial
from itertools import pairwise, product
from random import Random
from typing import Any

from slotproof_reductions.claims.checker.tracing import Tracer, prove_traced, term
from slotproof_reductions.claims.packers.cut_runs import SIZES_IN_WORDS, require_packer_runs
from slotproof_reductions.claims.packers.shared import (
    above,
    every_route,
    is_packing,
    overlap,
    prove_lowering,
    symbolic_items,
    within_load,
)
from slotproof_reductions.claims.shared import show_run
from slotproof_reductions.evidence.inquiry import Inquiry, claim
from slotproof_reductions.evidence.ring_instances import random_ring
from slotproof_reductions.smt.smtlib import all_of, any_of
from slotproof_solvers.packers import chain, three_layers
from slotproof_solvers.packers.chain import Item
from slotproof_solvers.packers.three_layers import LAYERS, Segment, Spot

MOST_LINKS = 4
LONG_CHAINS = range(5, 65)


def _item(tracer: Tracer, name: str) -> Item:
    first = tracer.integer(f"{name}_first", 0)
    return Item(first, tracer.integer(f"{name}_end", first + 1), tracer.integer(f"{name}_width", 1))


def _meet(one: Item | Segment, other: Item | Segment) -> str:
    return f"(and (< {one.first} {other.end}) (< {other.first} {one.end}))"


def _inside(one: Item | Segment, first: Any, end: Any) -> str:
    return f"(and (<= {first} {one.first}) (<= {one.end} {end}))"


def _three_segments(tracer: Tracer) -> list[Segment]:
    """The lowest segment between its neighbours, with holes of any length between them."""
    segments = []
    reached = 0
    for name in ("left", "lowest", "right"):
        first = tracer.integer(f"{name}_first", reached)
        reached = tracer.integer(f"{name}_end", first + (name == "lowest"))
        height = tracer.integer(f"{name}_height", 0)
        layer = tracer.integer(f"{name}_layer", 0)
        segments.append(Segment(first, reached, height, layer=layer))
    return segments


def _prove_window(inquiry: Inquiry) -> None:
    """An item in the window meets only the lowest segment, and one outside it meets a neighbour."""
    tracer = Tracer(inquiry)
    (left, lowest, right) = _three_segments(tracer)
    item = _item(tracer, "item")
    other = _item(tracer, "other")
    # `other` is any segment but the lowest. A neighbour is empty only at an end of the chain.
    tracer.script.add(
        f"(or (<= {other.end} {left.end}) (<= {right.first} {other.first}))",
        f"(or (< {left.first} {left.end}) (<= {left.end} {item.first}))",
        f"(or (< {right.first} {right.end}) (<= {item.end} {right.first}))",
    )
    taken = _inside(item, *three_layers.window(left, right))
    inquiry.prove(
        "an item in the window meets a second segment", tracer.script.plus(taken), _meet(item, other)
    )
    passed_over = tracer.script.plus(_meet(item, lowest), f"(not {taken})")
    stranded = f"(not (or {_meet(item, left)} {_meet(item, right)}))"
    inquiry.prove("giving up a segment leaves an item with none", passed_over, stranded)
    inquiry.control("an item outside the window meets a second segment", passed_over.plus(_meet(item, other)))


def _prove_split(inquiry: Inquiry) -> None:
    """Placing an item splits its segment into pieces that tile it, and that keep the invariant."""
    tracer = Tracer(inquiry)
    (_, segment, _) = _three_segments(tracer)
    item = _item(tracer, "item")
    link = tracer.integer("link")
    filled = tracer.integer("filled", segment.height)
    load = tracer.integer("load")
    here = Item(link, link + 1, 0)
    layer = tracer.integer("layer", 0)
    filled_now = f"(+ {filled} (ite {_meet(item, here)} {item.width} 0))"
    tracer.script.add(_meet(item, segment), f"(<= {filled_now} {load})")

    def too_high(pieces: list[Segment], limit: object) -> str:
        return any_of(f"(and {_meet(piece, here)} (> {piece.height} {limit}))" for piece in pieces)

    def sound(piece: Segment) -> str:
        if piece.support is not item:
            return f"(and (not {_meet(piece, item)}) (= {piece.height} {segment.height}))"
        raised = f"(= {piece.height} {segment.height + item.width}) (= {term(piece.layer)} {layer})"
        return f"(and {_inside(piece, item.first, item.end)} {raised})"

    def wrong(pieces: list[Segment]) -> str:
        inquiry.require(sum(piece.support is item for piece in pieces) == 1, "an item supports one segment")
        edges = [segment.first, *(edge for piece in pieces for edge in (piece.first, piece.end)), segment.end]
        tiled = [f"({'<' if at % 2 else '='} {a} {b})" for at, (a, b) in enumerate(pairwise(edges))]
        kept = all_of([*tiled, *map(sound, pieces)])
        return any_of([f"(not {kept})", too_high(pieces, filled_now), too_high(pieces, load)])

    prove_traced(
        inquiry,
        "placing an item breaks the invariant, or ends above the load",
        tracer.script,
        tracer.trace(lambda: three_layers.split(segment, item, layer)),
        wrong,
        ("an item ends at the load", lambda pieces: too_high(pieces, load - 1)),
    )


def _prove_free_layer(inquiry: Inquiry, held: tuple[bool, ...]) -> None:
    """`earlier` is any item that the new one would overlap, and `own` the segment that it supports."""
    tracer = Tracer(inquiry)
    left, _, right = _three_segments(tracer)
    item, earlier, own = (_item(tracer, name) for name in ("item", "earlier", "own"))
    its_layer = tracer.integer("earlier_layer", 0)
    places = []
    beyond = f"(<= {own.end} {left.first})", f"(<= {right.end} {own.first})"
    for name, segment, has_support, further in zip(
        ("left", "right"), (left, right), held, beyond, strict=True
    ):
        places.append(f"(and {further} (not {_meet(earlier, segment)}))")
        if has_support:
            segment.support = support = _item(tracer, f"{name}_support")
            same = zip([*support, segment.layer], [*earlier, its_layer], strict=True)
            places.append(all_of(f"(= {one} {other})" for one, other in same))
    tracer.script.add(
        _inside(item, *three_layers.window(left, right)), _inside(own, earlier.first, earlier.end)
    )
    tracer.script.add(any_of(places))
    trace = tracer.trace(lambda: three_layers.free_layer(item, left, right))
    shared = trace.can_give(lambda layer: f"(or (>= {layer} {LAYERS}) (= {layer} {its_layer}))")
    name = f"{sum(held)} neighbours supported: an item shares a layer with one"
    inquiry.prove(f"{name} that it overlaps", tracer.script, f"(and {_meet(item, earlier)} {shared})")
    if all(held):
        last = trace.can_give(lambda layer: f"(= {layer} {LAYERS - 1})", unexplored="false")
        inquiry.control("an item needs the third layer", tracer.script.plus(last))


def _prove_stacking(inquiry: Inquiry) -> None:
    """Three layers, each valid and within the load, stack to a valid packing within three loads."""
    tracer = Tracer(inquiry)
    items = symbolic_items(tracer, [(0, 1)] * 2 * LAYERS)
    load = tracer.integer("load")
    spots = [Spot(index % LAYERS, tracer.integer(f"start{index}", 0)) for index in range(len(items))]
    tracer.script.add(f"(not {_misplaced(items, spots, load)})")
    limit = three_layers.RATIO * load

    def wrong(starts: list[Any]) -> str:
        placed = list(zip(items, starts, strict=True))
        return any_of([overlap(placed), above(placed, term(limit))])

    prove_traced(
        inquiry,
        "the stacked layers overlap, or end above 3 loads",
        tracer.script,
        tracer.trace(lambda: three_layers.stacked(items, spots)),
        wrong,
        ("they end at 3 loads", lambda starts: above(zip(items, starts, strict=True), term(limit - 1))),
    )


def _misplaced(items: list[Item], spots: list[Spot], limit: Any) -> str:
    """The formula that two items of one layer overlap, or that one ends above the limit."""
    layers: list[list[tuple[Item, Any]]] = [[] for _ in range(LAYERS)]
    for item, spot in zip(items, spots, strict=True):
        layers[spot.layer].append((item, spot.start))
    return any_of(wrong for placed in layers for wrong in (overlap(placed), above(placed, term(limit))))


def _prove_whole_run(inquiry: Inquiry, links: int) -> None:
    """The whole loop, with an item on every route of a short chain, fills valid layers within the load."""
    tracer = Tracer(inquiry)
    items = symbolic_items(tracer, every_route(links))
    load = tracer.integer("load")
    tracer.script.add(*within_load(items, term(load)))
    trace = tracer.trace(lambda: three_layers.fill_strip(items))
    # Many branches end in the same packing, which is then written out once.
    named = cache(partial(tracer.script.define, sort="Bool"))
    prove_traced(
        inquiry,
        f"{links} links: an overlap within a layer, or an item above the load",
        tracer.script,
        trace,
        lambda spots: named(_misplaced(items, spots, load)),
        (f"{links} links: an item ends at the load", lambda spots: named(_misplaced(items, spots, load - 1))),
    )
    inquiry.show(f"On {links} links with every route, the solver's function can go {trace.ways} ways.")


def _check_long_chains(inquiry: Inquiry) -> None:
    """The heap of segments and the search tree of items do real work only on chains too long to trace."""
    draw = Random(0)
    for links in LONG_CHAINS:
        firsts = [draw.randrange(links) for _ in range(links)]
        longest = draw.choice([3, 6, links])
        items = [Item(at, min(links, at + draw.randint(1, longest)), draw.randint(1, 9)) for at in firsts]
        spots = three_layers.fill_strip(items)
        load = max(sum(i.width for i in items if i.first <= link < i.end) for link in range(links))
        within = chain.height(items, [spot.start for spot in spots]) <= load
        inquiry.require(within, f"on {links} links, each layer is within the load")
        starts = three_layers.pack(items)
        inquiry.require(is_packing(items, starts), f"on {links} links, no two items overlap")
        inquiry.require(chain.height(items, starts) <= 3 * load, f"on {links} links, the ratio is kept")


@claim(
    "three-layers",
    "proved",
    statement="Three layers (Gergov, 1999) packs any chain within 3 times its load.",
    scope=f"{MOST_LINKS} links, all widths; the induction step on any chain",
    argument="The solver's functions for one step run on symbolic links, heights and widths. Z3 finds no "
    "case where the step breaks its invariant, ends above the load, or puts an item in the layer of one that "
    "it overlaps. Stacking the three layers then stays within 3 loads, and lowering raises no item. The "
    "whole loop also runs on symbolic widths, down every branch, with one item on every route. It is "
    f"run on one chain of each length from {LONG_CHAINS[0]} to {LONG_CHAINS[-1]} links, and the method on "
    f"rings of {SIZES_IN_WORDS}.",
    trusted=f"Z3 and the tracer; induction; and beyond {MOST_LINKS} links, the heap of segments, the search "
    "tree of items and the lowering, which are only run.",
)
def in_layers(inquiry: Inquiry) -> None:
    _prove_window(inquiry)
    _prove_split(inquiry)
    for held in product((True, False), repeat=2):
        _prove_free_layer(inquiry, held)
    _prove_stacking(inquiry)
    prove_lowering(inquiry)
    _check_long_chains(inquiry)
    require_packer_runs(inquiry, "three-layers")
    _prove_whole_run(inquiry, MOST_LINKS)
    show_run(inquiry, "three-layers", random_ring(8, 10, 0))
