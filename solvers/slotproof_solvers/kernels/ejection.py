"""Weighted ejection search over pools of modes, for any durations, pins and downtime.

A move takes a waiting task, puts it where the tasks in its way weigh least, and ejects those. The task gains
weight, so that one which is hard to place comes to stay. The arrays are in `ejection_state`.
"""

import numpy as np

from slotproof_solvers.kernels.base import inlined, kernel, signed
from slotproof_solvers.kernels.ejection_state import (
    ONE,
    EjectionState,
    Pool,
    Scratch,
    gain_weight,
    list_occupants,
    pick,
    stop_waiting,
    wait,
)
from slotproof_solvers.kernels.start_prices import cheapest_start, note_conflicts, window_of


@kernel
def search(
    pool: Pool, state: EjectionState, scratch: Scratch, ceiling: int, moves: int, temperature: float
) -> int:
    """Place waiting tasks below `ceiling`, until none waits. Gives the number of moves made.

    At temperature 0 every move is made, and the task gains weight. Above 0, weights are fixed worths and
    a move that loses worth is seldom made: that anneals toward the most that fits.
    """
    for task in range(len(state.start)):
        if state.start[task] >= 0 and state.end[task] > ceiling:
            _eject(pool, state, task)
    for move in range(moves):
        if state.waiting[0] == 0:
            return move
        place, least = pick(state, scratch, temperature)
        task = state.waiting[place]
        best_mode = signed(-1)
        best_start = signed(0)
        conflicts = signed(0)
        for mode in range(pool.first_mode[task], pool.last_mode[task]):
            if pool.penalty[mode] >= least:
                break
            window = window_of(pool, task, mode, ceiling, signed(1))
            if window[0] >= window[1]:
                continue
            conflicts = _list_conflicts(pool, state, scratch, mode)
            changes = note_conflicts(pool, state, scratch, mode, conflicts, window)
            price, start = cheapest_start(pool, scratch, mode, changes, window)
            if price + pool.penalty[mode] < least:
                least = price + pool.penalty[mode]
                best_mode = mode
                best_start = start
        if best_mode < 0:
            continue
        stop_waiting(state, place)
        if pool.last_mode[task] - pool.first_mode[task] > 1:
            conflicts = _list_conflicts(pool, state, scratch, best_mode)
        _place(pool, state, scratch, task, best_mode, best_start, conflicts)
        if temperature == 0:
            gain_weight(state, scratch, task)
    return moves


@inlined
def _list_conflicts(pool: Pool, state: EjectionState, scratch: Scratch, mode: int) -> int:
    begin = pool.first_processor[mode]
    end = pool.first_processor[mode + 1]
    words = state.occupants.shape[1]
    return list_occupants(pool, state.occupants, scratch.conflicts, begin, end, signed(0), words)


@inlined
def _eject(pool: Pool, state: EjectionState, task: int) -> None:
    _toggle(pool, state, task)
    wait(state, task)


@inlined
def _toggle(pool: Pool, state: EjectionState, task: int) -> None:
    mode = state.mode[task]
    for index in range(pool.first_processor[mode], pool.first_processor[mode + 1]):
        state.occupants[pool.processors[index], task >> 6] ^= ONE << np.uint64(task & 63)


@inlined
def _place(
    pool: Pool, state: EjectionState, scratch: Scratch, task: int, mode: int, start: int, conflicts: int
) -> None:
    end = start + pool.duration[mode]
    for index in range(conflicts):
        other = np.uint64(scratch.conflicts[index])
        if (state.start[other] < end) & (start < state.end[other]):
            _eject(pool, state, signed(other))
    state.mode[task], state.start[task], state.end[task] = mode, start, end
    _toggle(pool, state, task)
