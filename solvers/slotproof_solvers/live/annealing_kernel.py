"""The compiled annealing of a live network, for tasks that conflict only by sharing a processor.

A *trial* is a short ejection chain that is accepted or undone as a whole, so a change that gains nothing is
never kept for long. The energy is the value of the tasks that wait, the penalties of the modes in use, and a
price for each change. That price rises while the limit leaves no room for another, and else falls.
"""

from typing import NamedTuple

import numpy as np

from slotproof_solvers.kernels.base import Doubles, Longs, inlined, kernel, signed, uniform
from slotproof_solvers.kernels.ejection_state import BARRED, ONE, EjectionState, Pool, Scratch, list_occupants
from slotproof_solvers.kernels.start_prices import cheapest_start, note_conflicts, window_of

COST, LOST, PENALTY, BEST_LOST, TRIAL, JOURNALED, PENDING = range(7)
"""The places in `Ledger.tally`."""


class Terms(NamedTuple):
    """What each task has at stake. Entries of the state beyond the tasks are *ghosts*, which mark homes.

    Attributes:
        home_mode, home_start: Its home. The start is -1 if it has none.
        cost: The cost of its being away.
        value: The energy of its waiting. It grows by `Aim.urging` with each trial that fails to place it.
        hardness: The price of evicting it, which only steers a chain.
        rank: For tasks and ghosts. A task keeps off the ghosts whose rank is not below its own.
    """

    home_mode: Longs
    home_start: Longs
    cost: Longs
    value: Longs
    hardness: Longs
    rank: Longs


class Ledger(NamedTuple):
    """What is kept beside the state.

    Attributes:
        tally: The cost of the changes, the value lost, the sum of penalties, the least value lost within the
            limit, the number of the trial, and the lengths of `journal` and `pending`.
        change_price: One number, the energy of a unit of cost.
        best_mode, best_start: The state that lost least within the limit.
        settled_in: For each task, the last trial that placed it. That trial does not evict it again.
        journal: Rows of a task and the mode and start that it left.
        pending: The tasks that this trial has yet to place.
    """

    tally: Longs
    change_price: Doubles
    best_mode: Longs
    best_start: Longs
    settled_in: Longs
    journal: Longs
    pending: Longs


class Aim(NamedTuple):
    """The ceiling, the limit, the cost of one change, and the numbers of `AnnealingParams`, scaled."""

    ceiling: int
    most_cost: int
    unit: int
    temperature: float
    least_change_price: float
    most_change_price: float
    change_price_step: float
    excess_price: float
    urging: int
    noise: float
    most_pushes: int
    most_pending: int
    waiting_chance: float
    home_chance: float
    narrow_chance: float


@kernel
def anneal(
    pool: Pool, terms: Terms, state: EjectionState, ledger: Ledger, scratch: Scratch, aim: Aim, moves: int
) -> int:
    """Make trials until nothing waits and the changes are within the limit. Gives the moves made."""
    tally = ledger.tally
    tasks = len(terms.cost)
    for task in range(tasks):
        if state.start[task] >= 0 and state.end[task] > aim.ceiling:
            _set(pool, terms, state, ledger, task, state.mode[task], signed(-1))
    made = 0
    while True:
        is_within = tally[COST] <= aim.most_cost
        if is_within and tally[LOST] < tally[BEST_LOST]:
            tally[BEST_LOST] = tally[LOST]
            for task in range(tasks):
                ledger.best_mode[task] = state.mode[task]
                ledger.best_start[task] = state.start[task]
        if made >= moves or (is_within and tally[LOST] == 0):
            return made
        has_room = tally[COST] + aim.unit <= aim.most_cost
        price = ledger.change_price[0] * (1 + (-1 if has_room else 1) * aim.change_price_step)
        ledger.change_price[0] = min(max(price, aim.least_change_price), aim.most_change_price)
        made += _trial(pool, terms, state, ledger, scratch, aim)


@inlined
def _energy(ledger: Ledger, aim: Aim) -> float:
    tally = ledger.tally
    for_changes = ledger.change_price[0] * tally[COST] + aim.excess_price * max(
        0, tally[COST] - aim.most_cost
    )
    return float(tally[LOST] + tally[PENALTY] + for_changes)


@inlined
def _trial(pool: Pool, terms: Terms, state: EjectionState, ledger: Ledger, scratch: Scratch, aim: Aim) -> int:
    """Move one task, and find places for those that it evicts. Gives the number of tasks priced."""
    tally = ledger.tally
    random = scratch.generator
    threshold = _energy(ledger, aim) - aim.temperature * np.log(1 - uniform(random))
    tally[TRIAL] += 1
    tally[JOURNALED] = 0
    first = _first_task(terms, state, scratch, aim)
    ledger.pending[0] = first
    tally[PENDING] = 1
    goes_home = _has_home(pool, terms, aim, first) and uniform(random) < aim.home_chance
    is_narrow = state.start[first] >= 0 or uniform(random) < aim.narrow_chance
    pushes = 1 + int(uniform(random) * aim.most_pushes)

    moves = 0
    while 0 < tally[PENDING] <= aim.most_pending:
        moves += 1
        task = _pop_dearest(terms, ledger)
        if state.start[task] >= 0:
            _move(pool, terms, state, ledger, task, state.mode[task], signed(-1))
        mode, start = terms.home_mode[task], terms.home_start[task]
        if not goes_home and (is_narrow or not _home_is_free(pool, terms, state, scratch, aim, task)):
            mode, start = _cheapest(pool, terms, state, ledger, scratch, aim, task, pushes > 0, is_narrow)
        goes_home = is_narrow = False
        if start >= 0:
            pushes -= _land(pool, terms, state, ledger, scratch, task, mode, start)
        elif _energy(ledger, aim) - _most_to_gain(terms, ledger) > threshold:
            break

    if _energy(ledger, aim) > threshold:
        for row in range(tally[JOURNALED] - 1, -1, -1):
            journal = ledger.journal
            _set(pool, terms, state, ledger, journal[row, 0], journal[row, 1], journal[row, 2])
    if state.start[first] < 0:
        terms.value[first] += aim.urging
        tally[LOST] += aim.urging
    return moves


@inlined
def _first_task(terms: Terms, state: EjectionState, scratch: Scratch, aim: Aim) -> int:
    """A random task among those that wait, or else among those that are not at home."""
    must_wait = uniform(scratch.generator) < aim.waiting_chance
    found = 0
    for task in range(len(terms.cost)):
        if (
            state.start[task] < 0
            if must_wait
            else state.start[task] >= 0 and not _at_home(terms, state, task)
        ):
            scratch.conflicts[found] = task
            found += 1
    if found == 0:
        return int(uniform(scratch.generator) * len(terms.cost))
    return signed(scratch.conflicts[int(uniform(scratch.generator) * found)])


@inlined
def _pop_dearest(terms: Terms, ledger: Ledger) -> int:
    pending = ledger.pending
    last = ledger.tally[PENDING] - 1
    for index in range(last):
        if terms.value[pending[index]] > terms.value[pending[last]]:
            pending[index], pending[last] = pending[last], pending[index]
    ledger.tally[PENDING] = last
    return signed(pending[last])


@inlined
def _most_to_gain(terms: Terms, ledger: Ledger) -> int:
    gain = 0
    for index in range(ledger.tally[PENDING]):
        gain += terms.value[ledger.pending[index]]
    return gain


@inlined
def _at_home(terms: Terms, state: EjectionState, task: int) -> bool:
    is_there = state.start[task] == terms.home_start[task] and state.mode[task] == terms.home_mode[task]
    return bool(is_there and state.start[task] >= 0)


@inlined
def _has_home(pool: Pool, terms: Terms, aim: Aim, task: int) -> bool:
    """Whether the task has a home below the ceiling."""
    start = terms.home_start[task]
    return bool(start >= 0 and start + pool.duration[terms.home_mode[task]] <= aim.ceiling)


@inlined
def _home_is_free(
    pool: Pool, terms: Terms, state: EjectionState, scratch: Scratch, aim: Aim, task: int
) -> bool:
    if not _has_home(pool, terms, aim, task):
        return False
    start = terms.home_start[task]
    end = start + pool.duration[terms.home_mode[task]]
    for index in range(_list_conflicts(pool, state, scratch, terms.home_mode[task])):
        other = scratch.conflicts[index]
        if other < len(terms.cost) and state.start[other] < end and start < state.end[other]:
            return False
    return True


@inlined
def _cheapest(
    pool: Pool,
    terms: Terms,
    state: EjectionState,
    ledger: Ledger,
    scratch: Scratch,
    aim: Aim,
    task: int,
    may_evict: bool,
    is_narrow: bool,
) -> tuple[int, int]:
    """The cheapest mode and start, or a start of -1. A narrow look is at one mode and a few starts."""
    random = scratch.generator
    first_mode, last_mode = pool.first_mode[task], pool.last_mode[task]
    if is_narrow:
        first_mode += int(uniform(random) ** 2 * (last_mode - first_mode))
        last_mode = first_mode + 1
    change_price = ledger.change_price[0]
    if ledger.tally[COST] + aim.unit > aim.most_cost:
        change_price += aim.excess_price
    least = signed(BARRED // 2)
    best_mode, best_start = first_mode, signed(-1)
    for mode in range(first_mode, last_mode):
        if pool.penalty[mode] >= least:
            break
        low, high, step = window_of(pool, task, mode, aim.ceiling, signed(1))
        if low >= high:
            continue
        if is_narrow:
            reach = 1 + int(uniform(random) ** 2 * (high - low))
            middle = low + int(uniform(random) * (high - low))
            low, high = max(low, middle - reach), min(high, middle + reach)
        conflicts = _list_conflicts(pool, state, scratch, mode)
        for index in range(conflicts):
            other = scratch.conflicts[index]
            if other >= len(terms.cost):
                state.weight[other] = BARRED if terms.rank[other] >= terms.rank[task] else 0
            elif not may_evict or ledger.settled_in[other] == ledger.tally[TRIAL]:
                state.weight[other] = BARRED
            else:
                change = change_price * terms.cost[other] * _at_home(terms, state, other)
                state.weight[other] = int(
                    (terms.hardness[other] + change) * (1 + aim.noise * uniform(random))
                )
        changes = note_conflicts(pool, state, scratch, mode, conflicts, (low, high, step))
        price, start = cheapest_start(pool, scratch, mode, changes, (low, high, step))
        if price + pool.penalty[mode] < least:
            least = price + pool.penalty[mode]
            best_mode, best_start = mode, start
    return best_mode, best_start


@inlined
def _list_conflicts(pool: Pool, state: EjectionState, scratch: Scratch, mode: int) -> int:
    begin, end = pool.first_processor[mode], pool.first_processor[mode + 1]
    words = state.occupants.shape[1]
    return list_occupants(pool, state.occupants, scratch.conflicts, begin, end, signed(0), words)


@inlined
def _land(
    pool: Pool,
    terms: Terms,
    state: EjectionState,
    ledger: Ledger,
    scratch: Scratch,
    task: int,
    mode: int,
    start: int,
) -> bool:
    """Place the task, make those in its way pending, and say whether there were any."""
    before = ledger.tally[PENDING]
    end = start + pool.duration[mode]
    for index in range(_list_conflicts(pool, state, scratch, mode)):
        other = scratch.conflicts[index]
        if other < len(terms.cost) and state.start[other] < end and start < state.end[other]:
            _move(pool, terms, state, ledger, other, state.mode[other], signed(-1))
            ledger.pending[ledger.tally[PENDING]] = other
            ledger.tally[PENDING] += 1
    _move(pool, terms, state, ledger, task, mode, start)
    ledger.settled_in[task] = ledger.tally[TRIAL]
    return bool(ledger.tally[PENDING] > before)


@inlined
def _move(
    pool: Pool, terms: Terms, state: EjectionState, ledger: Ledger, task: int, mode: int, start: int
) -> None:
    """`_set`, with a row in the journal. A trial lifts each task at most once, and places it at most once."""
    row = ledger.tally[JOURNALED]
    ledger.journal[row, 0] = task
    ledger.journal[row, 1] = state.mode[task]
    ledger.journal[row, 2] = state.start[task]
    ledger.tally[JOURNALED] += 1
    _set(pool, terms, state, ledger, task, mode, start)


@inlined
def _set(
    pool: Pool, terms: Terms, state: EjectionState, ledger: Ledger, task: int, mode: int, start: int
) -> None:
    """Place a task that waits or, with a start of -1, lift one that is placed."""
    sign = 1 if start >= 0 else -1
    if start < 0:
        mode = state.mode[task]
    was_at_home = _at_home(terms, state, task)
    state.mode[task], state.start[task], state.end[task] = mode, start, start + pool.duration[mode]
    if was_at_home or _at_home(terms, state, task):
        ledger.tally[COST] -= sign * terms.cost[task]
    ledger.tally[LOST] -= sign * terms.value[task]
    ledger.tally[PENALTY] += sign * pool.penalty[mode]
    for index in range(pool.first_processor[mode], pool.first_processor[mode + 1]):
        state.occupants[pool.processors[index], task >> 6] ^= ONE << np.uint64(task & 63)
