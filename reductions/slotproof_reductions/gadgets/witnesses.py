"""The two witness maps of a reduction. Neither vouches for its result: the caller has it checked."""

from collections.abc import Collection, Sequence
from functools import lru_cache

from attrs import evolve

from slotproof_reductions.evidence.inquiry import UndecidedError
from slotproof_reductions.gadgets.definition import Gadget
from slotproof_reductions.smt import packing
from slotproof_reductions.smt.smtlib import first_model, total
from slotproof_solvers.job import Budget
from slotproof_solvers.view.routes import to_workload
from slotproof_solvers.view.scheduling import Placement, to_schedule
from slotproof_verify.plan import Plan

HALVES = (1, 1)
"""The smallest numbers that split evenly. In a plan for them, each item stands for one half."""


def even_split(numbers: Sequence[int]) -> tuple[int, ...] | None:
    """The positions of numbers that make half the sum: plain subset sum, with no solver."""
    reached: dict[int, tuple[int, ...]] = {0: ()}
    for position, value in enumerate(numbers):
        reached = {partial + value: (*used, position) for partial, used in reached.items()} | reached
    half, odd = divmod(sum(numbers), 2)
    return None if odd else reached.get(half)


def halves_for(gadget: Gadget, numbers: Sequence[int]) -> tuple[int, int]:
    """Two equal numbers whose plan gives one for these. With constants, they must have the same B."""
    if gadget.scales:
        return HALVES
    half = gadget.scale(numbers) * sum(numbers) // 2
    return half, half


@lru_cache
def _lowest_plan(gadget: Gadget, halves: tuple[int, int]) -> Plan:
    """The plan for two equal numbers with the first routes and the lowest starts."""
    instance = gadget.instance(halves)
    blocks = packing.blocks_of(instance)
    routes = []
    for block in blocks:
        if len(block.paths) > 1:
            routes.append(
                total(f"(ite {block.takes(route)} {route} 0)" for route in range(1, len(block.paths)))
            )
    script = packing.within(instance, gadget.target(halves))
    model = first_model(script, [*routes, *(block.start for block in blocks)], Budget())
    if model is None:
        raise UndecidedError(f"Z3 found no schedule of gadget {gadget.name} with room for two halves")
    return packing.plan_of(instance, model)


def plan_from_partition(
    gadget: Gadget, numbers: Sequence[int], half: Collection[int], for_halves: Plan | None = None
) -> Plan:
    """A plan within the target span, made by scaling a plan for two halves and filling its two gaps.

    Args:
        gadget: The gadget.
        numbers: The numbers.
        half: The positions of numbers that make half the sum. They go in the first gap.
        for_halves: The plan for the numbers that `halves_for` gives. By default Z3 finds one.

    Raises:
        UndecidedError: Z3 found no plan for two halves.
    """
    halves = halves_for(gadget, numbers)
    factor = gadget.target(numbers) // gadget.target(halves)
    chosen = set(half)
    template = (for_halves or _lowest_plan(gadget, halves)).lightpaths
    gaps = template[-2:]
    tops = [factor * (gap.start or 0) for gap in template[-2:]]
    demands = gadget.instance(numbers).demands
    lightpaths = [
        evolve(path, start=factor * (path.start or 0), width=demand.width)
        for path, demand in zip(template[:-2], demands, strict=False)
    ]
    for position, demand in enumerate(demands[len(gadget.tasks) :]):
        side = 0 if position in chosen else 1
        lightpaths.append(evolve(gaps[side], demand=demand.id, start=tops[side], width=demand.width))
        tops[side] += demand.width or 0
    return Plan(lightpaths)


def partition_from_plan(gadget: Gadget, numbers: Sequence[int], plan: Plan) -> list[tuple[int, ...]]:
    """The positions of the numbers in each gap of a valid plan. Within the target span there are two."""
    schedule = list(filter(None, to_schedule(to_workload(gadget.instance(numbers)), plan)))
    tasks = schedule[: len(gadget.tasks)]
    items = schedule[len(gadget.tasks) :]

    def gap_of(item: Placement) -> tuple[tuple[int, ...], int]:
        """A gap is known by its route, and by the number of tasks below it on that route."""
        arcs = set(item.mode.processors)
        below = [task for task in tasks if task.start < item.start and arcs & set(task.mode.processors)]
        return item.mode.path, len(below)

    gaps: dict[object, list[int]] = {}
    for position, item in enumerate(items):
        gaps.setdefault(gap_of(item), []).append(position)
    return [tuple(positions) for positions in gaps.values()]
