"""The arrays of the two ejection searches, and the steps on them that both take."""

from typing import Any, NamedTuple

import numpy as np
from numba import types
from numba.extending import intrinsic

from slotproof_solvers.kernels.base import Ints, Longs, Words, inlined, signed, uniform

UNIT = 64
"""Weights are integers; one placement adds about this much."""
BARRED = 1 << 44
"""The price of a start that is not allowed."""
BLOCK_WORDS, BLOCK_TASKS = 4, 256
"""Sets of tasks are read in blocks of four 64-bit words."""


class Pool(NamedTuple):
    """The modes of all tasks. They never change during a search.

    Attributes:
        first_mode, last_mode: For each task, the range of its modes, in order of their penalties.
        pin: For each task, the start that it must have, or -1.
        duration: For each mode.
        penalty: For each mode, what a move pays for taking it in place of the cheapest.
        first_processor: For each mode, where its entries of `processors` begin.
        processors: Those of all modes, one after another.
        first_downtime: For each processor, where its rows of `downtime` begin.
        downtime: Pairs of a time by which a task must end and one from which it may start.
    """

    first_mode: Longs
    last_mode: Longs
    pin: Longs
    duration: Longs
    penalty: Longs
    first_processor: Longs
    processors: Ints
    first_downtime: Longs
    downtime: Longs


class EjectionState(NamedTuple):
    """A partial schedule, in which a task that is not placed waits.

    Attributes:
        mode, start, end: For each task. The start of one that waits is -1.
        weight: For each task, what ejecting it costs. It grows each time that the task is placed.
        occupants: A bit for each task, in a row for each processor and then in further rows for each core.
        waiting: The number of tasks that wait, followed by those tasks.
    """

    mode: Longs
    start: Longs
    end: Longs
    weight: Longs
    occupants: Words
    waiting: Longs


class Scratch(NamedTuple):
    """The working memory of one move. Only the random generator lasts from one move to the next.

    Attributes:
        conflicts: The tasks that share a processor with the mode being priced.
        time, change: The starts at which the price changes, and by how much.
        bucket, marks: For sorting those where times are small. Elsewhere they are sorted in place.
        generator: The state of the random sequence.
    """

    conflicts: Longs
    time: Longs
    change: Longs
    bucket: Longs
    marks: Words
    generator: Words


def _lowest_bit_code(_: Any, word: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.cttz(values[0], context.get_constant(types.boolean, True))

    return types.int64(word), emit


lowest_bit = intrinsic(_lowest_bit_code)
ONE = np.uint64(1)


@inlined
def pick(state: EjectionState, scratch: Scratch, temperature: float) -> tuple[int, int]:
    """Choose a random place in `waiting`, and give the price at which a move of its task is too dear."""
    place = 1 + int(uniform(scratch.generator) * state.waiting[0])
    limit = BARRED // 2
    if temperature > 0:
        allowance = -int(temperature * np.log(1 - uniform(scratch.generator)))
        limit = min(limit, state.weight[state.waiting[place]] + 1 + allowance)
    return place, limit


@inlined
def wait(state: EjectionState, task: int) -> None:
    """Make a task wait."""
    state.start[task] = -1
    state.waiting[0] += 1
    state.waiting[state.waiting[0]] = task


@inlined
def stop_waiting(state: EjectionState, place: int) -> None:
    """Take the task at this place off the waiting list."""
    state.waiting[place] = state.waiting[state.waiting[0]]
    state.waiting[0] -= 1


@inlined
def gain_weight(state: EjectionState, scratch: Scratch, task: int) -> None:
    """Make a task that was just placed dearer to eject, by a random amount."""
    state.weight[task] += UNIT // 2 + int(UNIT * uniform(scratch.generator))


@inlined
def list_occupants(
    pool: Pool, occupants: Words, found: Longs, begin: int, end: int, first_word: int, last_word: int
) -> int:
    """Count and list the tasks on the processors from `begin` to `end`, each once. Words go in fours."""
    count = 0
    for block in range(np.uint64(first_word), np.uint64(last_word), np.uint64(4)):
        first = second = third = fourth = np.uint64(0)
        for index in range(np.uint64(begin), np.uint64(end)):
            row = occupants[np.uint32(pool.processors[index])]
            first = first | row[block]
            second = second | row[block + ONE]
            third = third | row[block + np.uint64(2)]
            fourth = fourth | row[block + np.uint64(3)]
        base = 64 * signed(block)
        for word in (first, second, third, fourth):
            while word:
                found[np.uint64(count)] = base + lowest_bit(word)
                word &= word - ONE
                count += 1
            base += 64
    return count
