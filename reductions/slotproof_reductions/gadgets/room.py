"""Whether a gadget with constants has room for two halves at every B.

A plan for one B does not scale to another, but its routes and its order may serve: place the demands in that
order, each on top of the earlier ones that it meets. That is a valid plan for any B, and its span is a term
in B. Orders are gathered until Z3 finds no B at which they all exceed the target.
"""

from functools import reduce

from slotproof_reductions.evidence import replay
from slotproof_reductions.evidence.inquiry import Inquiry
from slotproof_reductions.gadgets import scaling
from slotproof_reductions.gadgets.definition import Gadget
from slotproof_reductions.smt import packing
from slotproof_reductions.smt.packing import Block
from slotproof_reductions.smt.smtlib import Model, Script, all_of, any_of


def halves_without_room(inquiry: Inquiry, gadget: Gadget, label: str) -> tuple[int, int] | None:
    """The least two equal numbers that do not fit, or None once it is proved that all do."""
    script = scaling.any_sum(gadget)
    tasks, item = scaling.blocks(gadget)
    blocks = [*tasks, *[item._replace(width=scaling.term(gadget, scaling.HALF))] * 2]
    too_long: list[str] = []
    name = f"{label}: a B at which none of the orders so far has room for two halves"
    while inquiry.attempt(name, script, all_of(too_long)) is not None:
        units = inquiry.optimum(name, script.plus(*too_long), [scaling.UNITS])[scaling.UNITS]
        half = int(units) * gadget.unit // 2
        instance, target = gadget.instance((half, half)), gadget.target((half, half))
        model = inquiry.ask(f"{label}: room for two halves of {half}", packing.within(instance, target))
        if model is None:
            return half, half
        span = replay.checked_span(inquiry, instance, packing.plan_of(instance, model))
        inquiry.require(span <= target, f"two halves of {half} fit within the target")
        ends = _ends_in_order(script, blocks, packing.blocks_of(instance), model)
        too_long.append(any_of(f"(> {end} {scaling.span(gadget)})" for end in ends))
    return None


def _ends_in_order(script: Script, blocks: list[Block], placed: list[Block], model: Model) -> list[str]:
    """The terms at which the blocks end, on the routes and in the order that the model gives to `placed`."""

    def later(one: str, other: str) -> str:
        return script.define(f"(ite (> {one} {other}) {one} {other})")

    ends: list[tuple[frozenset[int], str]] = []
    for block, twin in sorted(zip(blocks, placed, strict=True), key=lambda pair: model.get(pair[1].start, 0)):
        arcs = twin.arcs[twin.route_in(model)]
        start = reduce(later, [end for held, end in ends if held & arcs], "0")
        ends.append((arcs, script.define(f"(+ {start} {block.width})")))
    return [end for _, end in ends]
