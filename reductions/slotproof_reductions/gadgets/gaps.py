"""The gap argument, which proves a PARTITION gadget for all lists of numbers.

A gap is a stretch of an item's route that no task of the gadget holds. If no schedule of the gadget leaves a
gap longer than B/2, or three gaps, then items that sum to B fill two gaps of B/2 exactly, which is a
partition. Each query covers every B, as `scaling` explains.
"""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import combinations

from slotproof_reductions.evidence import replay
from slotproof_reductions.evidence.inquiry import Inquiry
from slotproof_reductions.gadgets import room, scaling
from slotproof_reductions.gadgets.definition import Gadget
from slotproof_reductions.gadgets.witnesses import HALVES
from slotproof_reductions.smt import packing
from slotproof_reductions.smt.packing import Block
from slotproof_reductions.smt.smtlib import Script, all_of, any_of


def probe_width(index: int) -> str:
    """The constant for the width of one of the probes."""
    return f"width_item{index}"


def with_probes(gadget: Gadget, count: int) -> tuple[Script, list[Block], list[Block]]:
    """State that the gadget's tasks are scheduled, with `count` *probes*: items of any positive width.

    Returns:
        The script, the blocks of the tasks, and those of the probes.
    """
    script = scaling.any_sum(gadget)
    tasks, item = scaling.blocks(gadget)
    probes = [item._replace(name=f"item{i}", width=script.declare(probe_width(i))) for i in range(count)]
    script.add(*(f"(> {probe.width} 0)" for probe in probes))
    return packing.pack(script, [*tasks, *probes], scaling.span(gadget)), tasks, probes


def long_gap(gadget: Gadget) -> tuple[Script, str]:
    """A schedule with one probe, and the formula that the probe is wider than B/2."""
    script, _, (probe,) = with_probes(gadget, 1)
    return script, f"(> {probe.width} {scaling.term(gadget, scaling.HALF)})"


def separate_gaps(gadget: Gadget, count: int) -> tuple[Script, str]:
    """A schedule with `count` probes, and the formula that a task lies between every two on one route."""
    script, tasks, probes = with_probes(gadget, count)

    def parted(first: Block, second: Block) -> Iterator[str]:
        for route, arcs in enumerate(first.arcs):
            between = any_of(
                all_of([task.meets(arcs), f"(<= {low.end} {task.start})", f"(<= {task.end} {high.start})"])
                for task in tasks
                for low, high in ((first, second), (second, first))
            )
            yield f"(=> {all_of([first.takes(route), second.takes(route)])} {between})"

    return script, all_of(fact for pair in combinations(probes, 2) for fact in parted(*pair))


ESCAPES: dict[str, Callable[[Gadget], tuple[Script, str]]] = {
    "a gap longer than B/2": long_gap,
    "three gaps": partial(separate_gaps, count=3),
}


def halves_without_room(inquiry: Inquiry, gadget: Gadget, label: str) -> tuple[int, int] | None:
    """The least two equal numbers that do not fit, or None if all do. Then so does any even split."""
    if not gadget.scales:
        return room.halves_without_room(inquiry, gadget, label)
    script, _, probes = with_probes(gadget, 2)
    halves = script.plus(*(f"(= {probe.width} 1)" for probe in probes))
    return HALVES if inquiry.ask(f"{label}: room for two halves", halves) is None else None


def obstacle(inquiry: Inquiry, gadget: Gadget, label: str) -> str | None:
    """Why the argument fails; None once it has proved the reduction."""
    if (halves := halves_without_room(inquiry, gadget, label)) is not None:
        return "no schedule has room for two halves" + ("" if gadget.scales else f" of {halves[0]}")
    for name, escape in ESCAPES.items():
        if inquiry.attempt(f"{label}: {name}", *escape(gadget)) is not None:
            return f"a schedule leaves {name}"
    script, exception = separate_gaps(gadget, 2)
    inquiry.control(f"{label}: two gaps", script.plus(exception))
    return None


def reject_broken(inquiry: Inquiry, broken: Gadget, label: str) -> None:
    """A negative control: a gadget with slack, in which both queries must find a model."""
    for name, escape in ESCAPES.items():
        script, exception = escape(broken)
        inquiry.control(f"{label}: {name}", script.plus(exception))


def idle_patterns(inquiry: Inquiry, gadget: Gadget) -> tuple[int, list[tuple[int, ...]]]:
    """For the numbers 1, 1: how many schedules the gadget's tasks have, and where the two items can start."""
    instance = gadget.instance(HALVES)
    *tasks, first, second = packing.blocks_of(instance)
    script = packing.within(instance, gadget.target(HALVES))
    found: list[tuple[int, ...]] = []
    while (model := inquiry.ask(f"schedule {len(found) + 1} of the gadget", script)) is not None:
        replay.checked_span(inquiry, instance, packing.plan_of(instance, model))
        found.append(tuple(sorted(int(model.get(item.start, 0)) for item in (first, second))))
        script.add(any_of(f"(distinct {task.start} {model.get(task.start, 0)})" for task in tasks))
    return len(found), sorted(set(found))
