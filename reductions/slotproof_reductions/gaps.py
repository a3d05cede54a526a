"""Auditing any PARTITION gadget: for all lists of numbers by the gap argument, and on small lists by search.

Take B/2 as the unit, and let starts be real numbers, so that one query covers every B. A gap is a stretch
of an item's route that no task of the gadget holds. If no schedule of the gadget leaves a gap longer than
1, or three gaps, then items that sum to 2 fill two gaps of 1 exactly, which is a partition.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations, combinations_with_replacement

from slotproof_reductions import packing, replay
from slotproof_reductions.gadgets import Gadget
from slotproof_reductions.inquiry import Inquiry
from slotproof_reductions.packing import Block
from slotproof_reductions.smt import Script, all_of, any_of, number
from slotproof_reductions.witnesses import HALVES, partition_from_plan, plan_from_partition


def with_probes(gadget: Gadget, count: int) -> tuple[Script, list[Block], list[Block]]:
    """A schedule of the gadget's tasks, with some items of any positive width placed among them."""
    *blocks, item = packing.blocks_of(gadget.instance([1]))
    tasks = [b._replace(width=number(2 * task.width)) for b, task in zip(blocks, gadget.tasks, strict=True)]
    script = Script("Real")
    probes = [item._replace(name=f"item{i}", width=script.declare(f"width_item{i}")) for i in range(count)]
    script.add(*(f"(> {probe.width} 0)" for probe in probes))
    return packing.pack(script, [*tasks, *probes], number(2 * gadget.span)), tasks, probes


def long_gap(gadget: Gadget) -> tuple[Script, str]:
    script, _, (probe,) = with_probes(gadget, 1)
    return script, f"(> {probe.width} 1)"


def three_gaps(gadget: Gadget) -> tuple[Script, str]:
    script, tasks, probes = with_probes(gadget, 3)

    def parted(a: Block, b: Block) -> Iterator[str]:
        for route, arcs in enumerate(a.arcs):
            between = any_of(
                all_of([task.meets(arcs), f"(<= {low.end} {task.start})", f"(<= {task.end} {high.start})"])
                for task in tasks
                for low, high in ((a, b), (b, a))
            )
            yield f"(=> {all_of([a.takes(route), b.takes(route)])} {between})"

    return script, all_of(fact for a, b in combinations(probes, 2) for fact in parted(a, b))


ESCAPES = {"a gap longer than B/2": long_gap, "three gaps": three_gaps}


def prove_reduction(inquiry: Inquiry, gadget: Gadget, label: str) -> None:
    """The span is reached exactly if a partition exists, for every list of numbers."""
    script, _, probes = with_probes(gadget, 2)
    inquiry.find(f"{label}: room for two halves", script.plus(*(f"(= {probe.width} 1)" for probe in probes)))
    for name, escape in ESCAPES.items():
        inquiry.prove(f"{label}: {name}", *escape(gadget))


def reject_broken(inquiry: Inquiry, broken: Gadget, label: str) -> None:
    """The negative control: a gadget with slack, in which both queries must find a model."""
    for name, escape in ESCAPES.items():
        script, exception = escape(broken)
        inquiry.control(f"{label}: {name}", script.plus(exception))


def even_split(numbers: Sequence[int]) -> tuple[int, ...] | None:
    """The positions of numbers that make half the sum: plain subset sum, with no solver."""
    reached: dict[int, tuple[int, ...]] = {0: ()}
    for position, value in enumerate(numbers):
        reached = {partial + value: (*used, position) for partial, used in reached.items()} | reached
    half, odd = divmod(sum(numbers), 2)
    return None if odd else reached.get(half)


def confirm_small_cases(inquiry: Inquiry, gadget: Gadget, most_numbers: int, largest: int) -> None:
    """Z3 against subset sum on every small multiset, with both witness maps through the checker."""
    values = range(1, largest + 1)
    lists = [c for size in range(1, most_numbers + 1) for c in combinations_with_replacement(values, size)]
    for numbers in lists:
        instance, target, half = gadget.instance(numbers), gadget.target(numbers), even_split(numbers)
        plan = replay.plan_within(inquiry, f"numbers {' '.join(map(str, numbers))}", instance, target)
        inquiry.require((plan is None) == (half is None), f"Z3 and subset sum agree on {numbers}")
        if plan is not None and half is not None:
            sums = [sum(numbers[i] for i in gap) for gap in partition_from_plan(gadget, numbers, plan)]
            inquiry.require(sums == [sum(numbers) // 2] * 2, f"Z3's plan for {numbers} gives a partition")
            span = replay.checked_span(inquiry, instance, plan_from_partition(gadget, numbers, half))
            inquiry.require(span <= target, f"the partition of {numbers} gives a plan within the span")
    odd, split = sum(sum(c) % 2 for c in lists), sum(even_split(c) is not None for c in lists)
    inquiry.show(
        f"Z3 agrees with subset sum on all {len(lists)} multisets of up to {most_numbers} numbers from 1 to "
        f"{largest}: {split} have a partition, and {odd} have an odd sum."
    )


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
