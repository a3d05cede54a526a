"""Weighted ejection search over pools of modes, for any durations, pins and downtime.

A move takes a waiting task, puts it where the tasks in its way weigh least, and lifts those out.
Prices change only where a task in the way begins or ends, so a move never looks at single slots.
"""

from typing import Any, NamedTuple

import numpy as np
from numba import types
from numba.extending import intrinsic

from slotproof_solvers.kernels.base import Ints, Longs, Words, kernel, part, signed, uniform

UNIT = 64
"""Weights are integers; one placement adds about this much."""
BARRED = 1 << 44
"""The price of a start that is not allowed."""


class Pool(NamedTuple):
    """A task's modes run from `first_mode` to `last_mode`, cheapest toll first. `pin` is -1 for none."""

    first_mode: Longs
    last_mode: Longs
    pin: Longs
    duration: Longs
    toll: Longs
    first_processor: Longs
    processors: Ints
    first_downtime: Longs
    downtime: Longs


class Board(NamedTuple):
    """`tenants` has a bit for each task on each processor; `waiting[0]` counts the tasks after it."""

    mode: Longs
    start: Longs
    end: Longs
    weight: Longs
    tenants: Words
    waiting: Longs


class Scratch(NamedTuple):
    """Price changes are sorted through `bucket` and `marks` where times are small, and in place elsewhere."""

    rivals: Longs
    time: Longs
    change: Longs
    bucket: Longs
    marks: Words
    dice: Words


def _lowest_bit_code(_: Any, word: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.cttz(values[0], context.get_constant(types.boolean, True))

    return types.int64(word), emit


_lowest_bit = intrinsic(_lowest_bit_code)
_ONE = np.uint64(1)


@kernel
def search(pool: Pool, board: Board, scratch: Scratch, ceiling: int, moves: int, temperature: float) -> int:
    """Place waiting tasks below `ceiling`, until none waits. Gives the number of moves made.

    At temperature 0 every move is made, and the task gains weight. Above 0, weights are fixed worths and
    a move that loses worth is seldom made: that anneals toward the most that fits.
    """
    waiting = board.waiting
    for task in range(len(board.start)):
        if board.start[task] >= 0 and board.end[task] > ceiling:
            _lift(pool, board, task)
    for move in range(moves):
        if waiting[0] == 0:
            return move
        pick = 1 + int(uniform(scratch.dice) * waiting[0])
        task, least, best_mode, best_start = waiting[pick], BARRED // 2, -1, 0
        if temperature > 0:
            least = min(least, board.weight[task] + 1 - int(temperature * np.log(1 - uniform(scratch.dice))))
        rivals = 0
        for mode in range(pool.first_mode[task], pool.last_mode[task]):
            if pool.toll[mode] >= least:
                break
            rivals = _list_rivals(pool, board, scratch, mode)
            price, start = _cheapest_start(pool, board, scratch, task, mode, rivals, ceiling)
            if price + pool.toll[mode] < least:
                least, best_mode, best_start = price + pool.toll[mode], mode, start
        if best_mode < 0:
            continue
        waiting[pick] = waiting[waiting[0]]
        waiting[0] -= 1
        if pool.last_mode[task] - pool.first_mode[task] > 1:
            rivals = _list_rivals(pool, board, scratch, best_mode)
        _place(pool, board, scratch, task, best_mode, best_start, rivals)
        if temperature == 0:
            board.weight[task] += UNIT // 2 + int(UNIT * uniform(scratch.dice))
    return moves


@part
def _toggle(pool: Pool, board: Board, task: int) -> None:
    mode = board.mode[task]
    for index in range(pool.first_processor[mode], pool.first_processor[mode + 1]):
        board.tenants[pool.processors[index], task >> 6] ^= _ONE << np.uint64(task & 63)


@part
def _lift(pool: Pool, board: Board, task: int) -> None:
    _toggle(pool, board, task)
    board.start[task] = -1
    board.waiting[0] += 1
    board.waiting[board.waiting[0]] = task


@part
def _place(pool: Pool, board: Board, scratch: Scratch, task: int, mode: int, start: int, rivals: int) -> None:
    end = start + pool.duration[mode]
    for index in range(rivals):
        rival = np.uint64(scratch.rivals[index])
        if (board.start[rival] < end) & (start < board.end[rival]):
            _lift(pool, board, signed(rival))
    board.mode[task], board.start[task], board.end[task] = mode, start, end
    _toggle(pool, board, task)


@part
def _list_rivals(pool: Pool, board: Board, scratch: Scratch, mode: int) -> int:
    """The placed tasks that share a processor with the mode, each once."""
    count = 0
    for block in range(np.uint64(0), np.uint64(board.tenants.shape[1]), np.uint64(4)):
        first = second = third = fourth = np.uint64(0)
        for index in range(np.uint64(pool.first_processor[mode]), np.uint64(pool.first_processor[mode + 1])):
            row = board.tenants[np.uint32(pool.processors[index])]
            first, second = first | row[block], second | row[block + _ONE]
            third, fourth = third | row[block + np.uint64(2)], fourth | row[block + np.uint64(3)]
        base = 64 * signed(block)
        for word in (first, second, third, fourth):
            while word:
                scratch.rivals[np.uint64(count)] = base + _lowest_bit(word)
                word &= word - _ONE
                count += 1
            base += 64
    return count


@part
def _cheapest_start(
    pool: Pool, board: Board, scratch: Scratch, task: int, mode: int, rivals: int, ceiling: int
) -> tuple[int, int]:
    """The least price, and a start at that price that rests against a neighbour or an edge."""
    earliest, latest = 0, ceiling - pool.duration[mode]
    if pool.pin[task] >= 0:
        earliest, latest = pool.pin[task], min(latest, pool.pin[task])
    if earliest > latest:
        return BARRED, 0
    changes = _price_changes(pool, board, scratch, mode, rivals, earliest, latest + 1)
    changes = (
        _bucket_sort(scratch, changes, ceiling) if len(scratch.bucket) > ceiling else _sort(scratch, changes)
    )
    price, least, since, low, high, ties = 0, BARRED, earliest, 0, 0, 0
    for index in range(np.uint64(changes)):
        now = scratch.time[index]
        if (now > since) & (price <= least):
            ties = ties + 1 if price == least else 1
            if ties == 1 or uniform(scratch.dice) * ties < 1:
                least, low, high = price, since, now - 1
        price, since = price + scratch.change[index], now
    return least, low if uniform(scratch.dice) < 0.5 else high


@part
def _price_changes(
    pool: Pool, board: Board, scratch: Scratch, mode: int, rivals: int, low: int, high: int
) -> int:
    """List where the price of a start rises and falls, within [low, high]. The last entry is at `high`."""
    reach, count = pool.duration[mode] - 1, np.uint64(0)
    for index in range(np.uint64(rivals)):
        rival = np.uint64(scratch.rivals[index])
        count = _note(
            scratch, count, board.start[rival] - reach, board.end[rival], board.weight[rival], low, high
        )
    if len(pool.downtime):
        for position in range(pool.first_processor[mode], pool.first_processor[mode + 1]):
            processor = pool.processors[position]
            for gap in range(pool.first_downtime[processor], pool.first_downtime[processor + 1]):
                if pool.downtime[gap, 0] - reach < pool.downtime[gap, 1]:
                    count = _note(
                        scratch,
                        count,
                        pool.downtime[gap, 0] - reach,
                        pool.downtime[gap, 1],
                        BARRED,
                        low,
                        high,
                    )
    scratch.time[count], scratch.change[count] = high, 0
    return signed(count) + 1


@part
def _note(
    scratch: Scratch, count: np.uint64, rises: int, falls: int, price: int, low: int, high: int
) -> np.uint64:
    scratch.time[count], scratch.change[count] = min(max(rises, low), high), price
    scratch.time[count + _ONE], scratch.change[count + _ONE] = min(max(falls, low), high), -price
    return count + np.uint64(2)


@part
def _bucket_sort(scratch: Scratch, changes: int, ceiling: int) -> int:
    for index in range(np.uint64(changes)):
        time = np.uint64(scratch.time[index])
        scratch.bucket[time] += scratch.change[index]
        scratch.marks[time >> np.uint64(6)] |= _ONE << (time & np.uint64(63))
    count = np.uint64(0)
    for block in range(np.uint64(ceiling // 64 + 1)):
        word, scratch.marks[block] = scratch.marks[block], 0
        while word:
            time = np.uint64(64 * signed(block) + _lowest_bit(word))
            scratch.time[count], scratch.change[count], scratch.bucket[time] = time, scratch.bucket[time], 0
            word &= word - _ONE
            count += _ONE
    return signed(count)


@part
def _sort(scratch: Scratch, changes: int) -> int:
    """Shell sort, since a kernel cannot allocate."""
    stride = changes
    while stride > 1:
        stride = max(1, stride * 4 // 9)
        for index in range(stride, changes):
            time, change, at = scratch.time[index], scratch.change[index], index
            while at >= stride and scratch.time[at - stride] > time:
                scratch.time[at], scratch.change[at] = scratch.time[at - stride], scratch.change[at - stride]
                at -= stride
            scratch.time[at], scratch.change[at] = time, change
    return changes
