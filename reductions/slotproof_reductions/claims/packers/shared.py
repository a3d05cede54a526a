"""Terms about items on a chain, and the steps that the packers' claims have in common."""

from collections.abc import Callable, Iterable, Sequence
from itertools import combinations
from typing import Any

from slotproof_reductions.claims.checker.tracing import Tracer, prove_traced, term
from slotproof_reductions.evidence.inquiry import Inquiry
from slotproof_reductions.smt.smtlib import any_of, total
from slotproof_solvers.packers import chain
from slotproof_solvers.packers.chain import Item

Term = Callable[[Any], str]
"""Writes a symbol, or a plain number, as SMT-LIB."""


def every_route(links: int) -> list[tuple[int, int]]:
    """Each route of a chain of this many links, as its first link and the link after its last."""
    return list(combinations(range(links + 1), 2))


def symbolic_items(tracer: Tracer, routes: Iterable[tuple[int, int]]) -> list[Item]:
    """An item of any positive whole width on each of these routes."""
    return [Item(*route, tracer.integer(f"width{index}", 1)) for index, route in enumerate(routes)]


def within_load(items: Sequence[Item], load: str, written: Term = term) -> list[str]:
    """For each link, the formula that the widths on it add up to at most `load`."""
    on_links = ([i for i in items if i.first <= link < i.end] for link in range(max(i.end for i in items)))
    return [f"(<= {total(written(item.width) for item in on_link)} {load})" for on_link in on_links]


def overlap(placed: Iterable[tuple[Item, Any]], written: Term = term) -> str:
    """That two of the items, each given with its start, hold the same slot of a link."""
    spans = [(item, written(start), written(start + item.width)) for item, start in placed]
    return any_of(
        f"(and (< {low} {other_high}) (< {other_low} {high}))"
        for (item, low, high), (other, other_low, other_high) in combinations(spans, 2)
        if item.first < other.end and other.first < item.end
    )


def above(placed: Iterable[tuple[Item, Any]], limit: str, written: Term = term) -> str:
    """The formula that one of the items, each given with its start, ends above `limit`."""
    return any_of(f"(> {written(start + item.width)} {limit})" for item, start in placed)


def is_packing(items: Sequence[Item], starts: Sequence[int]) -> bool:
    """Whether these plain starts are 0 or more, and let no two items hold the same slot of a link."""
    placed = [(item, start, start + item.width) for item, start in zip(items, starts, strict=True)]
    return min(starts, default=0) >= 0 and not any(
        item.first < other.end and other.first < item.end and low < other_high and other_low < high
        for (item, low, high), (other, other_low, other_high) in combinations(placed, 2)
    )


def prove_lowering(inquiry: Inquiry) -> None:
    """Prove that lowering a packing keeps it valid and raises no item.

    Every order of the starts is a branch, so this covers whatever packing came before.
    """
    tracer = Tracer(inquiry)
    items = symbolic_items(tracer, [(0, 2), (1, 3), (0, 1), (2, 3)])
    before = [tracer.integer(f"start{index}", 0) for index in range(len(items))]
    tracer.script.add(f"(not {overlap(zip(items, before, strict=True))})")

    def moved(how: str, after: list[Any]) -> str:
        return any_of(f"({how} {term(new)} {old})" for new, old in zip(after, before, strict=True))

    prove_traced(
        inquiry,
        "lowering a packing makes an overlap, or raises an item",
        tracer.script,
        tracer.trace(lambda: chain.lowered(items, before)),
        lambda after: any_of([overlap(zip(items, after, strict=True)), moved(">", after)]),
        ("lowering a packing moves an item", lambda after: moved("<", after)),
    )
