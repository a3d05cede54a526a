"""Prices for a task that may change core at every node.

A start then costs, on each hop, what its cheapest core does. That is no sum over the tasks in the way, so it
is worked out start by start, in the rows of `ConstrainedState.by_start`. A task in the way on two hops counts
twice.
"""

from slotproof_solvers.kernels.base import inlined
from slotproof_solvers.kernels.constraint_tests import (
    ConstrainedState,
    ConstraintArrays,
    Segment,
    cores_on,
    list_conflicts,
)
from slotproof_solvers.kernels.ejection_state import BARRED, EjectionState, Pool, Scratch
from slotproof_solvers.kernels.start_prices import Window, clamped


@inlined
def note_hops(
    pool: Pool,
    constraints: ConstraintArrays,
    state: EjectionState,
    scratch: Scratch,
    extra: ConstrainedState,
    task: int,
    mode: int,
    window: Window,
) -> int:
    """List the changes in the price of a start, and count them."""
    total = extra.by_start[0]
    least = extra.by_start[1]
    change = extra.by_start[2]
    low, high = window[0], window[1]
    size = constraints.hop_size[task]
    reach = pool.duration[mode] - 1
    for start in range(low, high):
        total[start] = 0
    for begin in range(pool.first_processor[mode], pool.first_processor[mode + 1], size):
        for start in range(low, high):
            least[start] = BARRED
        for core in range(cores_on(pool, constraints, (begin, begin + size))):
            for index in range(
                list_conflicts(pool, constraints, state, scratch, task, (begin, begin + size), core)
            ):
                other = scratch.conflicts[index]
                change[clamped(state.start[other] - reach, window)] += state.weight[other]
                change[clamped(state.end[other], window)] -= state.weight[other]
            price, change[high] = 0, 0
            for start in range(low, high):
                price, change[start] = price + change[start], 0
                least[start] = min(least[start], price)
        for start in range(low, high):
            total[start] += least[start]
    count, before = 0, 0
    for start in range(low, high):
        if total[start] != before:
            scratch.time[count], scratch.change[count] = start, total[start] - before
            count, before = count + 1, total[start]
    return count


@inlined
def cheapest_core(
    pool: Pool, constraints: ConstraintArrays, state: EjectionState, scratch: Scratch, task: int, hop: Segment
) -> int:
    """The core of a hop on which the tasks in the way weigh least. The start and the end must be set."""
    best, least = 0, BARRED
    for core in range(cores_on(pool, constraints, hop)):
        price = 0
        for index in range(list_conflicts(pool, constraints, state, scratch, task, hop, core)):
            other = scratch.conflicts[index]
            if state.start[other] < state.end[task] and state.start[task] < state.end[other]:
                price += state.weight[other]
        if price < least:
            best, least = core, price
    return best
