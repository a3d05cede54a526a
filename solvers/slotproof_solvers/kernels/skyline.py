"""Branch and bound for tasks of one mode each, building the schedule from the bottom up.

Each task has a `floor`, below which it cannot start. A node takes a task with the lowest floor and puts it
there, under all its neighbours. It fails once a processor has wasted so much that its tasks no longer fit.

Every failure is explained by a nogood: floors that leave no schedule. The search jumps back to the last step
that the nogood depends on. Only if the task was in the way of some neighbours is there a second branch, in
which one of them lies beneath it. Nogoods are kept, since many orders build the same skyline.

A task's neighbours are those that share a processor with it. The arrays are in `skyline_state`.
"""

import numpy as np

from slotproof_solvers.kernels import skyline_fit
from slotproof_solvers.kernels.base import Ints, inlined, kernel, signed
from slotproof_solvers.kernels.skyline_state import (
    BENEATH,
    BY_FIT,
    DEPTH,
    IMPOSSIBLE,
    LEARNED,
    LOST,
    OLD_REASON,
    OLDEST,
    RAISED,
    REASON,
    SOLVED,
    STATUS,
    TASK,
    UNPLACED,
    Nogoods,
    Stack,
    Tasks,
)


@kernel
def search(arrays: Tasks, stack: Stack, nogoods: Nogoods, ceiling: int, nodes: int) -> int:
    """Go on from where the stack stands, while its status is `SEARCHING`. Gives the nodes visited."""
    for node in range(nodes):
        depth = signed(stack.state[DEPTH])
        if stack.steps[_row(stack, depth), UNPLACED] == 0:
            stack.state[STATUS] = SOLVED
            return node
        if _overflows(arrays, stack, depth, ceiling) or _meets_nogood(stack, nogoods, depth):
            depth = _jump_back(arrays, stack, nogoods, depth)
            if depth < 0:
                stack.state[STATUS] = LOST if stack.state[OLDEST] else IMPOSSIBLE
                return node
        else:
            _choose(arrays, stack, depth, ceiling)
        _descend(arrays, stack, depth)
    return nodes


@inlined
def _overflows(arrays: Tasks, stack: Stack, depth: int, ceiling: int) -> bool:
    """Whether, on some processor, the tasks above some floor need more time than is left above it."""
    order = stack.order[_row(stack, depth)]
    load = stack.load
    unplaced = stack.steps[_row(stack, depth), UNPLACED]
    for processor in range(len(load)):
        load[processor] = 0
    for place in range(unplaced - 1, -1, -1):
        task, most = np.uint32(order[place]), 0
        duration = arrays.duration[task]
        for index in range(arrays.first_processor[task], arrays.first_processor[task + 1]):
            used = np.uint32(arrays.processors[np.uint32(index)])
            load[used] += duration
            most = max(most, load[used])
        if stack.floor[_row(stack, depth), task] + most > ceiling:
            full = 0
            while load[full] != most or not arrays.uses[full, task]:
                full += 1
            _clear(stack.nogood)
            for above in range(place, unplaced):
                stack.nogood[order[above]] = (ceiling - most + 1) * arrays.uses[full, order[above]]
            return True
    return False


@inlined
def _meets_nogood(stack: Stack, nogoods: Nogoods, depth: int) -> bool:
    """Whether the floors just raised complete a learnt nogood. Others move on to wait for another task."""
    floor = stack.floor[_row(stack, depth)]
    for index in range(stack.state[RAISED]):
        task = stack.raised[index]
        previous = -1
        known = signed(nogoods.first_waiting[task])
        while known >= 0:
            following = signed(nogoods.next_waiting[known])
            if floor[task] < nogoods.awaited[known]:
                previous, known = known, following
                continue
            entry = signed(nogoods.first_entry[known])
            end = nogoods.first_entry[known + 1]
            while entry < end and floor[nogoods.task[entry]] >= nogoods.floor[entry]:
                entry += 1
            if entry == end:
                _clear(stack.nogood)
                for entry in range(nogoods.first_entry[known], end):
                    stack.nogood[nogoods.task[entry]] = nogoods.floor[entry]
                return True
            if previous < 0:
                nogoods.first_waiting[task] = following
            else:
                nogoods.next_waiting[previous] = following
            _wait(nogoods, known, entry)
            known = following
    return False


@inlined
def _choose(arrays: Tasks, stack: Stack, depth: int, ceiling: int) -> None:
    """Take the best of the lowest tasks. It is lifted again while all that may lie beneath it wait."""
    row = _row(stack, depth)
    floor = stack.floor[row]
    order = stack.order[row]
    step = stack.steps[row]
    task = order[0]
    level = floor[order[0]]
    best = -np.inf
    widest = skyline_fit.rate_processors(arrays, stack, row, level, ceiling) if stack.state[BY_FIT] else 0
    for place in range(step[UNPLACED]):
        if floor[order[place]] > level:
            break
        merit = stack.priority[order[place]]
        if widest:
            merit += skyline_fit.merit(arrays, stack, row, order[place], widest)
        if merit > best:
            task, best = order[place], merit
    reason = stack.lifted_by[task] if stack.lifted_by[task] >= stack.state[OLDEST] else -1
    step[TASK], step[REASON] = task, reason
    for earlier in range(reason if reason >= 0 else depth, depth):
        if (
            stack.steps[_row(stack, earlier), REASON] < 0
            and stack.failed[_row(stack, reason), stack.steps[_row(stack, earlier), TASK]] == BENEATH
        ):
            step[REASON] = -1


@inlined
def _jump_back(arrays: Tasks, stack: Stack, nogoods: Nogoods, depth: int) -> int:
    """Turn the last placement that the nogood depends on into a lift, and give its depth; -1 if none."""
    nogood = stack.nogood
    for back in range(depth - 1, stack.state[OLDEST] - 1, -1):
        floor = stack.floor[_row(stack, back)]
        task = stack.steps[_row(stack, back), TASK]
        reason = stack.steps[_row(stack, back), REASON]
        if reason < 0:
            pushed = 0
            for neighbour in range(len(nogood)):
                pushed = max(pushed, nogood[neighbour] * (nogood[neighbour] > floor[neighbour]))
            if pushed:
                for neighbour in range(len(nogood)):
                    stack.failed[_row(stack, back), neighbour] = (
                        BENEATH if nogood[neighbour] > floor[neighbour] else nogood[neighbour]
                    )
                stack.failed[_row(stack, back), task] = max(nogood[task], pushed - arrays.duration[task])
                stack.steps[_row(stack, back), REASON] = back
                return back
            continue
        stack.lifted_by[task] = stack.steps[_row(stack, back), OLD_REASON]
        if nogood[task] > floor[task]:
            if reason < stack.state[OLDEST]:
                break
            lifted, nogood[task], failed = nogood[task], 0, stack.failed[_row(stack, reason)]
            for neighbour in range(len(nogood)):
                needed = (
                    lifted - arrays.duration[neighbour] if failed[neighbour] == BENEATH else failed[neighbour]
                )
                nogood[neighbour] = max(nogood[neighbour], needed)
            if reason == back:
                _learn(stack, nogoods, back)
    return -1


@inlined
def _learn(stack: Stack, nogoods: Nogoods, depth: int) -> None:
    """Keep the nogood, waiting on the floor that was reached last, which backtracking undoes first."""
    known = signed(stack.state[LEARNED])
    nogood = stack.nogood
    entry = signed(nogoods.first_entry[known])
    last = -1
    unmet_at = signed(stack.state[OLDEST])
    if known == len(nogoods.awaited) or entry + len(nogood) > len(nogoods.task):
        return
    for task in range(len(nogood)):
        if nogood[task] > 0:
            nogoods.task[entry], nogoods.floor[entry] = task, nogood[task]
            while unmet_at < depth and stack.floor[_row(stack, unmet_at), task] < nogood[task]:
                last, unmet_at = entry, unmet_at + 1
            entry += 1
    if last >= 0:
        nogoods.first_entry[known + 1] = entry
        stack.state[LEARNED] = known + 1
        _wait(nogoods, known, last)


@inlined
def _wait(nogoods: Nogoods, known: int, entry: int) -> None:
    """Put a nogood on the list of the task of one of its entries."""
    task = nogoods.task[entry]
    nogoods.next_waiting[known] = nogoods.first_waiting[task]
    nogoods.first_waiting[task] = known
    nogoods.awaited[known] = nogoods.floor[entry]


@inlined
def _descend(arrays: Tasks, stack: Stack, depth: int) -> None:
    """Take the step. A placement raises the task's neighbours to its end, and a lift raises the task."""
    floor = stack.floor[_row(stack, depth)]
    order = stack.order[_row(stack, depth)]
    step = stack.steps[_row(stack, depth)]
    task, raised = step[TASK], 0
    level = floor[task] + arrays.duration[task]
    top = stack.top[_row(stack, depth)]
    new_top = stack.top[_row(stack, depth + 1)]
    for processor in range(len(top)):
        new_top[processor] = top[processor]
    if step[REASON] < 0:
        for index in range(arrays.first_processor[task], arrays.first_processor[task + 1]):
            new_top[arrays.processors[index]] = level
        for place in range(step[UNPLACED]):
            if floor[order[place]] >= level:
                break
            stack.raised[raised] = order[place]
            raised += arrays.neighbours[task, order[place] >> 3] >> (order[place] & 7) & 1
    else:
        level = 1 << 31
        raised = 1
        stack.raised[0] = task
        for neighbour in range(len(floor)):
            if stack.failed[_row(stack, step[REASON]), neighbour] == BENEATH:
                level = min(level, floor[neighbour] + arrays.duration[neighbour])
        step[OLD_REASON], stack.lifted_by[task] = stack.lifted_by[task], step[REASON]
    stack.state[RAISED] = raised
    stack.state[DEPTH] = depth + 1
    stack.state[OLDEST] = max(stack.state[OLDEST], depth + 2 - len(stack.steps))
    _raise(stack, depth, level)


@inlined
def _raise(stack: Stack, depth: int, level: int) -> None:
    """Fill the next row: the raised tasks move up to `level`, and the order is kept by merging them in."""
    floor = stack.floor[_row(stack, depth)]
    order = stack.order[_row(stack, depth)]
    step = stack.steps[_row(stack, depth)]
    new_floor = stack.floor[_row(stack, depth + 1)]
    new_order = stack.order[_row(stack, depth + 1)]
    count = 0
    place = 0
    for task in range(len(floor)):
        new_floor[task] = floor[task]
    for index in range(stack.state[RAISED]):
        new_floor[stack.raised[index]] = level
    while place < step[UNPLACED] and floor[order[place]] < level:
        new_order[count] = order[place]
        count += (new_floor[order[place]] < level) & (order[place] != step[TASK])
        place += 1
    for index in range(stack.state[RAISED]):
        new_order[count + index] = stack.raised[index]
    count += stack.state[RAISED]
    for rest in range(place, step[UNPLACED]):
        new_order[count + rest - place] = order[rest]
    stack.steps[_row(stack, depth + 1), UNPLACED] = count + step[UNPLACED] - place


@inlined
def _clear(values: Ints) -> None:
    for index in range(len(values)):
        values[index] = 0


@inlined
def _row(stack: Stack, depth: int) -> int:
    """The row of the stack that holds a depth."""
    return depth & (len(stack.steps) - 1)
