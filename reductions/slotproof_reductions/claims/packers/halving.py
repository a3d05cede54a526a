"""Halving: whole chains of up to 31 links, and the step from one size to the next."""

from collections.abc import Iterable
from itertools import combinations

from slotproof_reductions.claims.packers.cut_runs import SIZES_IN_WORDS, require_packer_runs
from slotproof_reductions.claims.packers.shared import above, every_route, overlap, within_load
from slotproof_reductions.claims.shared import show_run
from slotproof_reductions.evidence.inquiry import Inquiry, claim
from slotproof_reductions.evidence.ring_instances import random_ring
from slotproof_reductions.ratios.layout_ratio import JUST_UNDER, declare_chain
from slotproof_reductions.ratios.symbolic import Explorer, Opaque, Symbol, after_all, only_waiting, term
from slotproof_reductions.smt.smtlib import Script, any_of, number
from slotproof_solvers.packers import chain, halving
from slotproof_solvers.packers.chain import Item

MOST_LEVELS = 8


def real_items(explorer: Explorer, routes: Iterable[tuple[int, int]]) -> list[Item]:
    """An item of any real width, 0 or more, on each of these routes."""
    names = {route: explorer.script.declare("w{}_{}".format(*route)) for route in routes}
    explorer.script.add(*(f"(>= {name} 0)" for name in names.values()))
    return [Item(*route, Symbol(name, explorer)) for route, name in names.items()]


def _prove_on_widths(inquiry: Inquiry, links: int) -> None:
    script = Script("Real")
    explorer = Explorer(script)
    ratio = halving.ratio(links)
    items = real_items(explorer, every_route(links))
    script.add(*within_load(items, "1", term))
    placed = list(zip(items, halving.pack(items, explorer.latest), strict=True))
    wrong = any_of([overlap(placed, term), above(placed, number(ratio), term)])
    inquiry.prove(f"{links} links: an overlap, or a span above {ratio} loads", script, wrong)
    too_low = script.plus(above(placed, number(ratio - JUST_UNDER), term))
    inquiry.control(f"{links} links: a span above {float(ratio - JUST_UNDER):g} loads", too_low)


def _prove_by_cover(inquiry: Inquiry, links: int) -> None:
    items = [Item(*route, Opaque(frozenset(range(*route)))) for route in every_route(links)]
    widths = {item.width.links: item.width for item in items}
    starts = only_waiting(dict(zip(widths, halving.pack(items, after_all), strict=True)), widths)
    ordered = {frozenset((one, other)) for one, earlier in starts.items() for other in earlier}
    apart = all(frozenset((one, other)) in ordered for one, other in combinations(widths, 2) if one & other)
    inquiry.require(apart, "items that share a link never overlap")
    script = Script("Bool")
    ratio = halving.ratio(links)
    on = declare_chain(script, widths, ordered)
    # Routes that k links cannot cover include k + 1 that share no link. After round r, `before[x]` says
    # that r chosen routes with no link in common lie before link x, and `that_many[-1]` that r do at all.
    before = ["true"] * (links + 1)
    that_many = []
    for _ in range(ratio + 1):
        one_fewer = before
        before = ["false"]
        for end in range(1, links + 1):
            ending_here = [
                f"(and {one_fewer[first]} {on[frozenset(range(first, end))]})" for first in range(end)
            ]
            before.append(script.define(any_of([before[-1], *ending_here])))
        that_many.append(before[-1])
    inquiry.prove(f"{links} links: waiting items that no {ratio} links cover", script, that_many[-1])
    inquiry.control(f"{links} links: waiting items that need {ratio} links", script.plus(that_many[-2]))


def _prove_step(inquiry: Inquiry) -> None:
    """Links 0 and 2 stand for the halves, each filled by one item as high as its packing."""
    script = Script("Real")
    explorer = Explorer(script)
    halves = real_items(explorer, [(0, 1), (2, 3)])
    crossing = real_items(explorer, [(1, 2), (0, 2), (1, 3), (0, 3)])
    script.declare("ratio")
    script.add(*within_load(halves, "ratio", term), *within_load(crossing, "1", term))
    items = [*halves, *crossing]
    placed = list(zip(items, chain.settle(items, range(len(items)), explorer.latest), strict=True))
    wrong = any_of([overlap(placed, term), above(placed, "(+ ratio 1)", term)])
    inquiry.prove("the step makes an overlap, or adds more than one load", script, wrong)
    too_low = above(placed, f"(+ ratio {number(1 - JUST_UNDER)})", term)
    inquiry.control("the step adds more than 0.99 loads", script.plus(too_low))


def _require_recursion(inquiry: Inquiry) -> None:
    def order(links: int) -> list[tuple[int, int]]:
        return sorted(every_route(links), key=lambda route: halving.rank(Item(route[0], route[1], 1)))

    half = order(3)
    for levels in range(3, MOST_LEVELS + 1):
        middle = 2 ** (levels - 1) - 1
        whole = order(2 * middle + 1)
        early = whole[: 2 * len(half)]
        left = [(first, end) for first, end in early if end <= middle]
        right = [(first - middle - 1, end - middle - 1) for first, end in early if first > middle]
        inquiry.require(left == right == half, "both halves come first, each in the order of a shorter chain")
        inquiry.require(halving.ratio(2 * middle + 1) == halving.ratio(middle) + 1, "a step adds one load")
        shorter = {halving.ratio(links) for links in range(middle + 1, 2 * middle + 2)}
        inquiry.require(shorter == {levels - 1}, "a chain between two sizes has the ratio of the longer")
        half = whole


@claim(
    "halving",
    "proved",
    statement="Beyond the paper: halving packs a chain of up to 2^k - 1 links within k - 1 times its load, "
    "for k of 2 or more.",
    scope="up to 31 links, all widths; by induction to 255",
    argument="The solver's function runs on symbols for every route of a chain. On 3 and 7 links Z3 "
    "finds no widths that exceed the ratio. On 15 and 31 it finds no items that wait for one another and "
    "that three, or four, links fail to cover. "
    "The step is proved apart, for halves of any height: what crosses the middle link adds "
    "at most one load. The solver's order is that recursion, which is checked up to 255 links. "
    f"The method runs on rings of {SIZES_IN_WORDS}.",
    trusted="Z3; induction; beyond 255 links, that the order goes on as that recursion; "
    "that routes which k links cannot cover include k + 1 with no link in common; "
    "and that leaving an item out, or splitting it into several on the same links, "
    "raises no other.",
)
def by_halves(inquiry: Inquiry) -> None:
    for links in (3, 7):
        _prove_on_widths(inquiry, links)
    for links in (15, 31):
        _prove_by_cover(inquiry, links)
    _prove_step(inquiry)
    _require_recursion(inquiry)
    require_packer_runs(inquiry, "halving")
    show_run(inquiry, "halving", random_ring(8, 10, 0))
