"""The ejection search of `ejection`, under alignment, lifetimes, cores, disjointness and shared backups.

A move also chooses a core, and pays for the partners that its route would eject. It is a kernel apart so that
instances without those keys pay nothing for them. The further arrays are in `constraint_tests`.
"""

import numpy as np

from slotproof_solvers.kernels.base import inlined, kernel, signed, uniform
from slotproof_solvers.kernels.constraint_tests import (
    ConstrainedState,
    ConstraintArrays,
    cores_on,
    ejects_partner,
    list_conflicts,
    note_partners,
)
from slotproof_solvers.kernels.core_switching import cheapest_core, note_hops
from slotproof_solvers.kernels.ejection_state import (
    BARRED,
    ONE,
    EjectionState,
    Pool,
    Scratch,
    gain_weight,
    pick,
    stop_waiting,
    wait,
)
from slotproof_solvers.kernels.start_prices import cheapest_start, note_conflicts, window_of


@kernel
def search(
    pool: Pool,
    constraints: ConstraintArrays,
    state: EjectionState,
    scratch: Scratch,
    extra: ConstrainedState,
    ceiling: int,
    moves: int,
    temperature: float,
) -> int:
    """Place waiting tasks below the ceiling, as `ejection.search` does. Returns the moves made."""
    for task in range(len(state.start)):
        if state.start[task] >= 0 and state.end[task] > ceiling:
            _eject(pool, constraints, state, extra, task)
    for move in range(moves):
        if state.waiting[0] == 0:
            return move
        place, least = pick(state, scratch, temperature)
        task = state.waiting[place]
        best_mode = -1
        best_start = 0
        best_core = signed(0)
        note_partners(pool, constraints, state, scratch, extra, task)
        for mode in range(pool.first_mode[task], pool.last_mode[task]):
            penalty = pool.penalty[mode]
            if penalty >= least:
                break
            for entry in range(constraints.first_partner[task], constraints.first_partner[task + 1]):
                if ejects_partner(constraints, extra, mode, entry):
                    penalty += state.weight[constraints.partner[entry]]
            if penalty < least:
                price, start, core = _cheapest_place(
                    pool, constraints, state, scratch, extra, task, mode, ceiling
                )
                if price + penalty < least:
                    least = price + penalty
                    best_mode = mode
                    best_start = start
                    best_core = core
        if best_mode < 0:
            continue
        stop_waiting(state, place)
        state.mode[task], state.start[task] = best_mode, best_start
        state.end[task] = best_start + pool.duration[best_mode]
        _place(pool, constraints, state, scratch, extra, task, best_core)
        if temperature == 0:
            gain_weight(state, scratch, task)
    return moves


@inlined
def _cheapest_place(
    pool: Pool,
    constraints: ConstraintArrays,
    state: EjectionState,
    scratch: Scratch,
    extra: ConstrainedState,
    task: int,
    mode: int,
    ceiling: int,
) -> tuple[int, int, int]:
    """Find the least price of a mode, with its start and its core."""
    window = window_of(pool, task, mode, ceiling, constraints.align[task])
    route = pool.first_processor[mode], pool.first_processor[mode + 1]
    least, best_start, best_core = BARRED, 0, 0
    by_hop = constraints.switching and window[1] < extra.by_start.shape[1]
    cores = 1 if by_hop else cores_on(pool, constraints, route)
    first = int(uniform(scratch.generator) * cores)
    for turn in range(cores if window[0] < window[1] else 0):
        core = (first + turn) % cores
        if by_hop:
            changes = note_hops(pool, constraints, state, scratch, extra, task, mode, window)
        else:
            conflicts = list_conflicts(pool, constraints, state, scratch, task, route, core)
            changes = note_conflicts(pool, state, scratch, mode, conflicts, window)
        price, start = cheapest_start(pool, scratch, mode, changes, window)
        if price < least:
            least, best_start, best_core = price, start, core
        if least == 0:
            break
    return least, best_start, best_core


@inlined
def _place(
    pool: Pool,
    constraints: ConstraintArrays,
    state: EjectionState,
    scratch: Scratch,
    extra: ConstrainedState,
    task: int,
    core: int,
) -> None:
    """Eject all that is in the way of a task whose mode, start and end are set."""
    mode = state.mode[task]
    for entry in range(constraints.first_partner[task], constraints.first_partner[task + 1]):
        if ejects_partner(constraints, extra, mode, entry):
            _eject(pool, constraints, state, extra, constraints.partner[entry])
    first = pool.first_processor[mode]
    last = pool.first_processor[mode + 1]
    size = constraints.hop_size[task] if constraints.switching else last - first
    for begin in range(first, last, size):
        if constraints.switching:
            core = cheapest_core(pool, constraints, state, scratch, task, (begin, begin + size))
        for position in range(begin - first, begin - first + size):
            extra.core[task, position] = core
        for index in range(
            list_conflicts(pool, constraints, state, scratch, task, (begin, begin + size), core)
        ):
            other = scratch.conflicts[index]
            if state.start[other] < state.end[task] and state.start[task] < state.end[other]:
                _eject(pool, constraints, state, extra, other)
    _toggle(pool, constraints, state, extra, task)


@inlined
def _eject(
    pool: Pool, constraints: ConstraintArrays, state: EjectionState, extra: ConstrainedState, task: int
) -> None:
    _toggle(pool, constraints, state, extra, task)
    wait(state, task)


@inlined
def _toggle(
    pool: Pool, constraints: ConstraintArrays, state: EjectionState, extra: ConstrainedState, task: int
) -> None:
    first = pool.first_processor[state.mode[task]]
    for index in range(first, pool.first_processor[state.mode[task] + 1]):
        row = pool.processors[index] + extra.core[task, index - first] * len(constraints.cores)
        state.occupants[row, task >> 6] ^= ONE << np.uint64(task & 63)
