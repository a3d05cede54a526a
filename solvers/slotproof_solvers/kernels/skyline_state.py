"""The arrays of `kernels.skyline`, and how they start."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from slotproof_solvers.kernels.base import Doubles, Ints
from slotproof_solvers.kernels.params import SKYLINE_MEMORY

SEARCHING, SOLVED, IMPOSSIBLE, LOST = range(4)
DEPTH, OLDEST, STATUS, RAISED, LEARNED, BY_FIT = range(6)
"""The entries of `Stack.state`. `OLDEST` is the least depth whose row has not been written over."""
TASK, UNPLACED, REASON, OLD_REASON = range(4)
"""The columns of `Stack.steps`. `REASON` is -1 for a placement, else the step with the lift's nogood."""
BENEATH = -1
"""In a step's nogood, marks the neighbours of which one must lie beneath the task."""


class Tasks(NamedTuple):
    """Tasks of one mode each.

    Attributes:
        duration: For each task.
        first_processor: For each task, where its entries of `processors` begin.
        processors: Those of all tasks, one after another.
        uses: By processor and task, whether the task needs it.
        neighbours: A bit for each pair of tasks that share a processor.
        beside: For each task, the processor just beyond each of its ends, or -1.
    """

    duration: Ints
    first_processor: Ints
    processors: Ints
    uses: NDArray[np.bool_]
    neighbours: NDArray[np.uint8]
    beside: Ints


class Stack(NamedTuple):
    """The path from the root of the search to the present node.

    The first five arrays have a row for each depth. The rows are a power of two in number and are reused in
    turn, which caps the memory.

    Attributes:
        floor: For each task, the least start that is left to it.
        order: The tasks that are not placed, by floor.
        failed: The nogood that turned the step at this depth into a lift.
        top: For each processor, the end of its last task.
        steps: The columns from `TASK` to `OLD_REASON`.
        state: The entries from `DEPTH` to `BY_FIT`.
        priority: For each task, its merit before any for its fit.
        lifted_by: For each task, the depth whose nogood lifted it last, or -1.
        raised: The tasks whose floors the last step raised.
        nogood: For each task, its floor in the nogood at hand, or 0.
        load, urgency: For each processor, the time that its unplaced tasks need, and how pressing that is.
    """

    floor: Ints
    order: Ints
    failed: Ints
    top: Ints
    steps: Ints
    state: Ints
    priority: Doubles
    lifted_by: Ints
    raised: Ints
    nogood: Ints
    load: Ints
    urgency: Doubles


class Nogoods(NamedTuple):
    """The nogoods learnt. Each waits in the linked list of one task that has not reached its floor in it.

    Attributes:
        first_entry: For each nogood, where its entries of `task` and `floor` begin.
        task, floor: The entries of all nogoods.
        first_waiting: For each task, the first nogood in its list, or -1.
        next_waiting, awaited: For each nogood, the next in its list, and the floor that it waits for.
    """

    first_entry: Ints
    task: Ints
    floor: Ints
    first_waiting: Ints
    next_waiting: Ints
    awaited: Ints


def _zeros(*shape: int) -> Ints:
    return np.zeros(shape, np.int32)


def new_stack(arrays: Tasks) -> Stack:
    """Allocate the stack for these tasks."""
    processors, tasks = arrays.uses.shape
    rows = 1 << min(SKYLINE_MEMORY.rows_per_task * tasks, SKYLINE_MEMORY.most_cells // tasks).bit_length()
    return Stack(
        floor=_zeros(rows, tasks),
        order=_zeros(rows, tasks),
        failed=_zeros(rows, tasks),
        top=_zeros(rows, processors),
        steps=_zeros(rows, 4),
        state=_zeros(6),
        priority=np.zeros(tasks),
        lifted_by=_zeros(tasks),
        raised=_zeros(tasks),
        nogood=_zeros(tasks),
        load=_zeros(processors),
        urgency=np.zeros(processors),
    )


def new_nogoods(tasks: int) -> Nogoods:
    """Allocate the nogoods for so many tasks."""
    return Nogoods(
        first_entry=_zeros(SKYLINE_MEMORY.most_nogoods + 1),
        task=_zeros(SKYLINE_MEMORY.most_entries),
        floor=_zeros(SKYLINE_MEMORY.most_entries),
        first_waiting=_zeros(tasks) - 1,
        next_waiting=_zeros(SKYLINE_MEMORY.most_nogoods),
        awaited=_zeros(SKYLINE_MEMORY.most_nogoods),
    )


def restart(stack: Stack, nogoods: Nogoods, by_fit: bool, forget: bool) -> None:
    """Go back to an empty schedule. Nogoods are also forgotten once they nearly fill their arrays."""
    learned = stack.state[LEARNED]
    tasks = len(stack.priority)
    entries = nogoods.first_entry[learned]
    fullness = max(learned / SKYLINE_MEMORY.most_nogoods, entries / SKYLINE_MEMORY.most_entries)
    if forget or fullness > SKYLINE_MEMORY.nearly_full:
        nogoods.first_waiting[:] = -1
        stack.state[LEARNED] = 0
    stack.floor[0] = 0
    stack.top[0] = 0
    stack.order[0] = np.arange(tasks)
    stack.steps[0, UNPLACED] = tasks
    stack.lifted_by[:] = -1
    stack.state[STATUS] = SEARCHING
    stack.state[BY_FIT] = by_fit
    stack.state[[DEPTH, OLDEST, RAISED]] = 0
