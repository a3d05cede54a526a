"""Instances with symbols for their numbers, and what it means for such an instance to have a valid plan."""

from collections.abc import Collection
from typing import Any

from slotproof_reductions.claims.checker.tracing import Tracer, term, with_fields
from slotproof_reductions.smt import packing
from slotproof_reductions.smt.smtlib import Script
from slotproof_verify.model import Instance
from slotproof_verify.network import Network

SPAN = "span"


def with_symbols(
    tracer: Tracer, shape: Instance, *, pinned: Collection[int] = (), ranges: int = 0
) -> Instance:
    """Any widths and guard band, any pins for the demands at `pinned`, and ranges on the first link."""
    demands = tuple(
        with_fields(
            demand,
            width=tracer.integer(f"width{index}", 1),
            start=tracer.integer(f"pin{index}", 0) if index in pinned else None,
        )
        for index, demand in enumerate(shape.demands)
    )
    links = (with_fields(shape.links[0], unusable=tracer.ranges(ranges)), *shape.links[1:])
    return with_fields(shape, links=links, demands=demands, guard=tracer.integer("guard", 0))


def with_valid_plan(script: Script, shape: Instance, instance: Instance) -> Script:
    """A copy of the script in which `instance`, made from `shape`, has a valid plan within `SPAN`."""
    script = script.plus()
    arcs = Network(instance).arcs
    guard = instance.guard
    blocks = [
        block._replace(width=f"(+ {demand.width} {guard})")
        for block, demand in zip(packing.blocks_of(shape), instance.demands, strict=True)
    ]
    packing.pack(script, blocks, f"(+ {script.declare(SPAN)} {guard})")
    for block, demand in zip(blocks, instance.demands, strict=True):
        if demand.start is not None:
            script.add(f"(= {block.start} {demand.start})")
        for number, arc in enumerate(arcs):
            for unusable in arc.link.unusable:
                clear = clear_of(block.start, demand.width, unusable)
                script.add(f"(=> {block.meets(frozenset([number]))} {clear})")
    return script


def clear_of(start: Any, width: Any, unusable: tuple[Any, Any]) -> str:
    """The formula that a lightpath holds no slot of an unusable range."""
    return f"(or (<= (+ {start} {width}) {unusable[0]}) (<= {unusable[1]} {start}))"


def beats(bound: Any) -> str:
    """That the plan contradicts a bound. None is the claim that there is no plan at all."""
    return "true" if bound is None else f"(< {SPAN} {term(bound)})"


def meets(bound: Any) -> str:
    """The formula that the plan is no longer than a bound: the control for `beats`."""
    return "false" if bound is None else beats(bound + 1)
