"""The cheapest start for a mode, where a start costs the weight of the tasks in its way.

That price changes only where such a task begins or ends. The changes are listed in `Scratch.time` and
`Scratch.change`, sorted, and swept once, so that no single slot is looked at. Starts are counted in `step`s.
"""

import numpy as np

from slotproof_solvers.kernels.base import inlined, signed, uniform
from slotproof_solvers.kernels.ejection_state import BARRED, ONE, EjectionState, Pool, Scratch, lowest_bit

Window = tuple[int, int, int]
"""The first start, one past the last, and the step in which both are counted."""


@inlined
def window_of(pool: Pool, task: int, mode: int, ceiling: int, step: int) -> Window:
    """The starts that a task may have in a mode, below the ceiling."""
    earliest = 0
    latest = ceiling - pool.duration[mode]
    if pool.pin[task] >= 0:
        earliest = pool.pin[task]
        latest = min(latest, pool.pin[task])
    return in_steps(earliest, step), in_steps(latest + 1, step), signed(step)


@inlined
def in_steps(time: int, step: int) -> int:
    """A time in steps, rounded up."""
    return time if step == 1 else -(-time // step)


@inlined
def clamped(time: int, window: Window) -> int:
    """A time in steps, moved into the window."""
    return min(max(in_steps(time, window[2]), window[0]), window[1])


@inlined
def note_conflicts(
    pool: Pool, state: EjectionState, scratch: Scratch, mode: int, conflicts: int, window: Window
) -> int:
    """List the changes that the tasks in `Scratch.conflicts` make, and count them."""
    reach = pool.duration[mode] - 1
    count = np.uint64(0)
    for index in range(np.uint64(conflicts)):
        other = np.uint64(scratch.conflicts[index])
        count = _note(
            scratch, count, state.start[other] - reach, state.end[other], state.weight[other], window
        )
    return signed(count)


@inlined
def cheapest_start(pool: Pool, scratch: Scratch, mode: int, changes: int, window: Window) -> tuple[int, int]:
    """Find the least price, and a start at that price that rests against another task or an edge."""
    changes = _note_downtime(pool, scratch, mode, changes, window)
    scratch.time[changes] = window[1]
    scratch.change[changes] = 0
    if len(scratch.bucket) > window[1]:
        changes = _bucket_sort(scratch, changes + 1, window[1])
    else:
        changes = _sort(scratch, changes + 1)
    price = 0
    least = BARRED
    since = window[0]
    low = 0
    high = 0
    ties = 0
    for index in range(np.uint64(changes)):
        now = scratch.time[index]
        if (now > since) & (price <= least):
            ties = ties + 1 if price == least else 1
            if ties == 1 or uniform(scratch.generator) * ties < 1:
                least = price
                low = since
                high = now - 1
        price = price + scratch.change[index]
        since = now
    return least, window[2] * (low if uniform(scratch.generator) < 0.5 else high)


@inlined
def _note_downtime(pool: Pool, scratch: Scratch, mode: int, changes: int, window: Window) -> int:
    reach = pool.duration[mode] - 1
    count = np.uint64(changes)
    if len(pool.downtime):
        for position in range(pool.first_processor[mode], pool.first_processor[mode + 1]):
            processor = pool.processors[position]
            for gap in range(pool.first_downtime[processor], pool.first_downtime[processor + 1]):
                rises = pool.downtime[gap, 0] - reach
                falls = pool.downtime[gap, 1]
                if rises < falls:
                    count = _note(scratch, count, rises, falls, BARRED, window)
    return signed(count)


@inlined
def _note(
    scratch: Scratch, count: np.uint64, rises: int, falls: int, price: int, window: Window
) -> np.uint64:
    """List a price that holds from one start up to another, and give the new count of changes."""
    scratch.time[count] = clamped(rises, window)
    scratch.change[count] = price
    scratch.time[count + ONE] = clamped(falls, window)
    scratch.change[count + ONE] = -price
    return count + np.uint64(2)


@inlined
def _bucket_sort(scratch: Scratch, changes: int, latest: int) -> int:
    for index in range(np.uint64(changes)):
        time = np.uint64(scratch.time[index])
        scratch.bucket[time] += scratch.change[index]
        scratch.marks[time >> np.uint64(6)] |= ONE << (time & np.uint64(63))
    count = np.uint64(0)
    for block in range(np.uint64(latest // 64 + 1)):
        word = scratch.marks[block]
        scratch.marks[block] = 0
        while word:
            time = np.uint64(64 * signed(block) + lowest_bit(word))
            scratch.time[count], scratch.change[count], scratch.bucket[time] = time, scratch.bucket[time], 0
            word &= word - ONE
            count += ONE
    return signed(count)


@inlined
def _sort(scratch: Scratch, changes: int) -> int:
    """Sort the changes by Shell's method, since a kernel cannot allocate."""
    stride = changes
    while stride > 1:
        stride = max(1, stride * 4 // 9)
        for index in range(stride, changes):
            time = scratch.time[index]
            change = scratch.change[index]
            at = index
            while at >= stride and scratch.time[at - stride] > time:
                scratch.time[at], scratch.change[at] = scratch.time[at - stride], scratch.change[at - stride]
                at -= stride
            scratch.time[at], scratch.change[at] = time, change
    return changes
