"""A mode and a core for each task such that no load passes a ceiling, by rerouting tasks in turn.

A core's price rises exponentially with its load, and its multiplier for overload grows while that lasts. The
last few slots of overload are then shifted by a tabu search, since a full cut must be shared out exactly.
The modes are those of an ejection search's `Pool`, with its `ConstraintArrays` for cores and disjointness.
"""

import math
from typing import NamedTuple

from slotproof_solvers.kernels.base import Doubles, Longs, Words, inlined, kernel, signed, uniform
from slotproof_solvers.kernels.constraint_tests import ConstraintArrays, cores_on
from slotproof_solvers.kernels.ejection_state import Pool
from slotproof_solvers.kernels.params import REROUTE

CLASH = 1e40
"""The cost of a mode for each partner that it is not disjoint from."""


class Routing(NamedTuple):
    """A mode and a core for each task, and the loads that they give. A row is one core of one processor.

    Attributes:
        mode, core: For each task.
        tabu: For each task, the step of a repair until which it may not move.
        room: For each row, the tasks that it runs at once. That is more than one only for a large junction.
        load: For each row, counted from the ceiling, so that it is positive only for an overload.
        price: For each row, of a slot below the ceiling.
        multiplier: For each row, what a slot above the ceiling costs more.
        generator: The state of the random sequence.
    """

    mode: Longs
    core: Longs
    tabu: Longs
    room: Longs
    load: Longs
    price: Doubles
    multiplier: Doubles
    generator: Words


@kernel
def search(
    pool: Pool, constraints: ConstraintArrays, routing: Routing, ceiling: int, sharpness: float, sweeps: int
) -> int:
    """Reroute from the cheapest modes on. Returns the sweeps made; the loads tell whether it succeeded."""
    tasks = len(routing.mode)
    slope = sharpness / ceiling
    for row in range(len(routing.load)):
        routing.load[row] = -ceiling * routing.room[row]
        routing.multiplier[row] = 1.0
        routing.price[row] = math.exp(-sharpness)
    for task in range(tasks):
        routing.mode[task] = pool.first_mode[task]
        routing.core[task] = 0
        _book(pool, constraints, routing, task, signed(1), slope)
    for sweep in range(1, sweeps + 1):
        noise = REROUTE.noise * REROUTE.fading**sweep
        for _ in range(tasks):
            task = int(uniform(routing.generator) * tasks)
            _book(pool, constraints, routing, task, signed(-1), slope)
            _, mode, core = _best(pool, constraints, routing, task, slope, noise, signed(-1))
            routing.mode[task], routing.core[task] = mode, core
            _book(pool, constraints, routing, task, signed(1), slope)
        if sweep % REROUTE.repair_every == 0:
            _repair(pool, constraints, routing, slope)
        if sweep >= REROUTE.settling_sweeps and _overloaded(routing) < 0:
            return sweep
        for row in range(len(routing.load)):
            growth = 1 + REROUTE.multiplier_growth if routing.load[row] > 0 else REROUTE.multiplier_decay
            routing.multiplier[row] = min(
                REROUTE.largest_multiplier, max(1.0, routing.multiplier[row] * growth)
            )
    return sweeps


@inlined
def _repair(pool: Pool, constraints: ConstraintArrays, routing: Routing, slope: float) -> None:
    """Shift overload by tabu search. Each step makes the best move off an overloaded row, even a bad one."""
    mean = 0.0
    for task in range(len(routing.tabu)):
        routing.tabu[task] = 0
        mean += pool.duration[routing.mode[task]] / len(routing.tabu)
    for step in range(REROUTE.repair_steps):
        row = _overloaded(routing)
        if row < 0:
            return
        least = math.inf
        moved = signed(-1)
        best_mode = signed(0)
        best_core = signed(0)
        for task in range(len(routing.mode)):
            if routing.tabu[task] <= step and _is_on(pool, constraints, routing, task, row):
                _book(pool, constraints, routing, task, signed(-1), 0.0)
                cost, mode, core = _best(pool, constraints, routing, task, slope, 0.0, row)
                _book(pool, constraints, routing, task, signed(1), 0.0)
                if cost > -REROUTE.overload / 2:
                    # Or tasks of the least duration would go back and forth for ever.
                    cost += REROUTE.overload * (1 + REROUTE.wandering * uniform(routing.generator) * mean)
                if cost < least:
                    least = cost
                    moved = signed(task)
                    best_mode = mode
                    best_core = core
        if least < CLASH / 2:
            _book(pool, constraints, routing, moved, signed(-1), slope)
            routing.mode[moved], routing.core[moved] = best_mode, best_core
            _book(pool, constraints, routing, moved, signed(1), slope)
            routing.tabu[moved] = step + 2 + int(REROUTE.tenure * uniform(routing.generator))


@inlined
def _overloaded(routing: Routing) -> int:
    """Choose one of the overloaded rows at random. -1 if there is none."""
    chosen, count = signed(-1), 0
    for row in range(len(routing.load)):
        if routing.load[row] > 0:
            count += 1
            if uniform(routing.generator) * count < 1:
                chosen = row
    return chosen


@inlined
def _is_on(pool: Pool, constraints: ConstraintArrays, routing: Routing, task: int, row: int) -> bool:
    mode = routing.mode[task]
    processor = row - routing.core[task] * len(constraints.cores)
    found = False
    for index in range(pool.first_processor[mode], pool.first_processor[mode + 1]):
        found |= pool.processors[index] == processor
    return found


@inlined
def _book(
    pool: Pool, constraints: ConstraintArrays, routing: Routing, task: int, sign: int, slope: float
) -> None:
    """Add a task's load, or with a sign of -1 remove it. With a slope of 0, prices stay as they are."""
    mode = routing.mode[task]
    offset = routing.core[task] * len(constraints.cores)
    for index in range(pool.first_processor[mode], pool.first_processor[mode + 1]):
        row = pool.processors[index] + offset
        routing.load[row] += sign * pool.duration[mode]
        if slope:
            routing.price[row] = math.exp(slope * min(0, routing.load[row]) / routing.room[row])


@inlined
def _best(
    pool: Pool,
    constraints: ConstraintArrays,
    routing: Routing,
    task: int,
    slope: float,
    noise: float,
    relieved: int,
) -> tuple[float, int, int]:
    """Find a task's cheapest place: its cost, mode and core.

    In a repair, `relieved` is the row that the move must relieve, and the cost is relative to staying.
    Otherwise it is -1.
    """
    least = math.inf
    best_mode = routing.mode[task]
    best_core = routing.core[task]
    present = 0.0
    for mode in range(pool.first_mode[task], pool.last_mode[task]):
        duration = pool.duration[mode]
        route = (pool.first_processor[mode], pool.first_processor[mode + 1])
        clashes = _clashes(constraints, routing, task, mode)
        for core in range(
            cores_on(pool, constraints, route) if len(routing.load) > len(constraints.cores) else 1
        ):
            cost = CLASH * clashes
            stays = (relieved >= 0) & (mode == routing.mode[task]) & (core == routing.core[task])
            for index in range(route[0], route[1]):
                row = pool.processors[index] + core * len(constraints.cores)
                over = min(duration, max(0, routing.load[row] + duration))
                within = duration - over
                cost += within * routing.price[row] * (1 + slope * within / 2) / routing.room[row]
                cost += over * (REROUTE.overload if relieved >= 0 else 1 + routing.multiplier[row])
                if stays:
                    continue
                if row == relieved and duration >= pool.duration[routing.mode[task]]:
                    cost = math.inf
                if cost >= least:
                    break
            if stays:
                present = cost
            elif cost < least:
                cost *= 1 + noise * uniform(routing.generator)
                if cost < least:
                    least, best_mode, best_core = cost, mode, core
    return least - present, best_mode, best_core


@inlined
def _clashes(constraints: ConstraintArrays, routing: Routing, task: int, mode: int) -> int:
    """Count the partners that a mode is not disjoint from."""
    count = 0
    for entry in range(constraints.first_partner[task], constraints.first_partner[task + 1]):
        theirs = routing.mode[constraints.partner[entry]]
        for word in range(constraints.exposure.shape[1]):
            if (
                constraints.exposure[mode, word]
                & constraints.exposure[theirs, word]
                & constraints.mask[entry, word]
            ):
                count += 1
                break
    return count
