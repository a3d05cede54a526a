"""How well a task fits the skyline, as a weighted sum of features, for `skyline` to choose by.

It reads the processors' `top` and `load` in the `Stack`, and fills in their `urgency`.
"""

import math

from slotproof_solvers.kernels.base import inlined
from slotproof_solvers.kernels.params import SKYLINE_FIT
from slotproof_solvers.kernels.skyline_state import UNPLACED, Stack, Tasks


@inlined
def rate_processors(arrays: Tasks, stack: Stack, row: int, level: int, ceiling: int) -> int:
    """Share out an urgency of 1 among the processors, by `stack.load`. Gives the longest duration left."""
    widest, latest, total = 1, 0, 0.0
    for place in range(stack.steps[row, UNPLACED]):
        widest = max(widest, arrays.duration[stack.order[row, place]])
    for processor in range(len(stack.load)):
        stack.urgency[processor] = finish = max(stack.top[row, processor], level) + stack.load[processor]
        latest = max(latest, finish)
    scale = SKYLINE_FIT.spare_share * (ceiling - level) + SKYLINE_FIT.spare_widths * widest
    for processor in range(len(stack.load)):
        stack.urgency[processor] = math.exp((stack.urgency[processor] - latest) / scale)
        total += stack.urgency[processor]
    for processor in range(len(stack.load)):
        stack.urgency[processor] /= total
    return widest


@inlined
def merit(arrays: Tasks, stack: Stack, row: int, task: int, widest: int) -> float:
    """Rate a task for being placed at its floor now. Higher is better."""
    first = arrays.first_processor[task]
    last = arrays.first_processor[task + 1]
    urgency = 0.0
    for index in range(first, last):
        urgency += stack.urgency[arrays.processors[index]]
    start = stack.floor[row, task]
    duration = arrays.duration[task]
    share = (last - first) / len(stack.load)
    total = (
        SKYLINE_FIT.urgent * urgency
        + SKYLINE_FIT.long * share * share
        + SKYLINE_FIT.short / (last - first)
        + SKYLINE_FIT.wide * duration / widest
    )
    walls = 0
    for side in range(2):
        beside = arrays.beside[task, side]
        if beside >= 0 and stack.top[row, beside] > start:
            step = abs(stack.top[row, beside] - start - duration)
            walls = walls + 1
            total += SKYLINE_FIT.against_wall + (
                SKYLINE_FIT.uneven_top * step / widest if step else SKYLINE_FIT.level_top
            )
    return float(total + SKYLINE_FIT.between_walls * (walls == 2))
