"""Which placed tasks are in a task's way, under lifetimes, cores, disjointness and shared backups.

A route's exposure is a row of words, with a bit for each link, risk and node whose failure cuts it. A task
that waits keeps its last mode, and what its shared backups may share is judged by that. So the placed tasks
are valid together at all times.
"""

from typing import NamedTuple

import numpy as np

from slotproof_solvers.kernels.base import Ints, Longs, Words, inlined, signed
from slotproof_solvers.kernels.ejection_state import EjectionState, Pool, Scratch, list_occupants


class ConstraintArrays(NamedTuple):
    """A workload's constraints. They never change.

    Attributes:
        align: For each task, the number that its start is a multiple of.
        arrives, departs: For each task, its lifetime.
        hop_size: For each task, the processors in a hop: 2 if it is duplex, unless a fibre is one.
        working: For each shared backup, its working task. It is -1 for other tasks.
        first_word, last_word: For each task, the words of `occupants` that hold the tasks alive with it.
        cores: For each processor.
        switching: Whether a task may change core at a node.
        exposure: For each mode, the failures that cut it.
        triggers: For each mode, the failures that light a shared backup whose working task takes that mode.
        first_partner: For each task, where its entries of `partner` and `mask` begin.
        partner, mask: A task that it must be disjoint from, and the bits of exposure that count for that.
    """

    align: Longs
    arrives: Longs
    departs: Longs
    hop_size: Longs
    working: Longs
    first_word: Longs
    last_word: Longs
    cores: Longs
    switching: bool
    exposure: Words
    triggers: Words
    first_partner: Longs
    partner: Longs
    mask: Words


class ConstrainedState(NamedTuple):
    """What the constrained search keeps beyond an `EjectionState`.

    Attributes:
        core: For each task, its core on each processor of its mode.
        barred: Scratch. For each entry of `ConstraintArrays.partner`, the bits that would eject that partner.
        by_start: Scratch. Three rows of prices, for `core_switching`.
    """

    core: Ints
    barred: Words
    by_start: Longs


Segment = tuple[int, int]
"""A range of `Pool.processors`, within which a task stays on one core."""


@inlined
def cores_on(pool: Pool, constraints: ConstraintArrays, segment: Segment) -> int:
    """The cores that every processor of a segment has."""
    cores = constraints.cores[pool.processors[segment[0]]]
    for index in range(segment[0] + 1, segment[1]):
        cores = min(cores, constraints.cores[pool.processors[index]])
    return int(cores)


@inlined
def list_conflicts(
    pool: Pool,
    constraints: ConstraintArrays,
    state: EjectionState,
    scratch: Scratch,
    task: int,
    segment: Segment,
    core: int,
) -> int:
    """Count and list the tasks on this core of the segment with which the task cannot share a slot."""
    count, working = 0, constraints.working[task]
    for index in range(_list_alive(pool, constraints, state, scratch, task, segment, core)):
        other = scratch.conflicts[index]
        scratch.conflicts[count] = other
        if working < 0 or constraints.working[other] < 0:
            count += 1
        else:
            count += _fail_together(constraints, state.mode[working], state.mode[constraints.working[other]])
    return count


@inlined
def _list_alive(
    pool: Pool,
    constraints: ConstraintArrays,
    state: EjectionState,
    scratch: Scratch,
    task: int,
    segment: Segment,
    core: int,
) -> int:
    """List the tasks on this core of the segment that are alive with the task, and count them."""
    found = scratch.conflicts
    rows = state.occupants[core * len(constraints.cores) :]
    listed = list_occupants(
        pool, rows, found, segment[0], segment[1], constraints.first_word[task], constraints.last_word[task]
    )
    count = 0
    arrives = constraints.arrives[task]
    departs = constraints.departs[task]
    for index in range(listed):
        found[count] = other = found[index]
        count += (constraints.arrives[other] < departs) & (arrives < constraints.departs[other])
    return count


@inlined
def _fail_together(constraints: ConstraintArrays, mode: int, other: int) -> bool:
    """Whether one failure lights the shared backups of working tasks in these two modes."""
    for word in range(constraints.triggers.shape[1]):
        if constraints.triggers[mode, word] & constraints.triggers[other, word]:
            return True
    return False


@inlined
def note_partners(
    pool: Pool,
    constraints: ConstraintArrays,
    state: EjectionState,
    scratch: Scratch,
    extra: ConstrainedState,
    task: int,
) -> None:
    """Fill in `barred` for the task's partners, before its modes are priced."""
    for entry in range(constraints.first_partner[task], constraints.first_partner[task + 1]):
        partner = constraints.partner[entry]
        barred = extra.barred[entry]
        placed = state.start[partner] >= 0
        for word in range(len(barred)):
            barred[word] = constraints.exposure[state.mode[partner], word] & constraints.mask[entry, word]
            if not placed:
                barred[word] = 0
        if placed and constraints.working[partner] == task:
            _bar_sharers(pool, constraints, state, scratch, extra, partner, barred)


@inlined
def _bar_sharers(
    pool: Pool,
    constraints: ConstraintArrays,
    state: EjectionState,
    scratch: Scratch,
    extra: ConstrainedState,
    backup: int,
    barred: Words,
) -> None:
    """Bar a working task from what would light its backup together with one that it overlaps."""
    first = pool.first_processor[state.mode[backup]]
    size = constraints.hop_size[backup]
    for begin in range(first, pool.first_processor[state.mode[backup] + 1], size):
        core = signed(extra.core[backup, begin - first])
        for index in range(
            _list_alive(pool, constraints, state, scratch, backup, (begin, begin + size), core)
        ):
            other = scratch.conflicts[index]
            if (
                other != backup
                and state.start[other] < state.end[backup]
                and state.start[backup] < state.end[other]
            ):
                for word in range(len(barred)):
                    barred[word] |= constraints.triggers[state.mode[constraints.working[other]], word]


@inlined
def ejects_partner(constraints: ConstraintArrays, extra: ConstrainedState, mode: int, entry: int) -> bool:
    """Whether a mode is not disjoint enough from the partner of this entry, by `note_partners`."""
    common = np.uint64(0)
    for word in range(constraints.exposure.shape[1]):
        common |= constraints.exposure[mode, word] & extra.barred[entry, word]
    return bool(common)
