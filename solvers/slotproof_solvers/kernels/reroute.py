"""A mode for each task such that no processor's load passes a ceiling, by rerouting tasks in turn.

A processor's price rises exponentially with its load, and its fine for overload grows while that lasts.
"""

import math
from typing import NamedTuple

from slotproof_solvers.kernels.base import Doubles, Longs, Words, kernel, part, uniform
from slotproof_solvers.kernels.eject import Pool

SETTLING_SWEEPS = 40
"""Sweeps before a routing is accepted: by then the noise has faded and no route is needlessly long."""
NOISE, FADING = 0.3, 0.96
FINE_GROWTH, FINE_DECAY = 0.1, 0.99


class Routing(NamedTuple):
    mode: Longs
    load: Longs
    price: Doubles
    fine: Doubles
    dice: Words


@kernel
def search(pool: Pool, routing: Routing, ceiling: int, sharpness: float, sweeps: int) -> int:
    """Start from the cheapest modes. Gives the sweeps made; the loads tell whether it succeeded."""
    tasks, slope = len(routing.mode), sharpness / ceiling
    for processor in range(len(routing.load)):
        routing.load[processor], routing.fine[processor] = 0, 1.0
        routing.price[processor] = math.exp(-sharpness)
    for task in range(tasks):
        routing.mode[task] = pool.first_mode[task]
        _book(pool, routing, routing.mode[task], 1, ceiling, slope)
    for sweep in range(sweeps):
        noise = NOISE * FADING**sweep
        for _ in range(tasks):
            task = int(uniform(routing.dice) * tasks)
            _book(pool, routing, routing.mode[task], -1, ceiling, slope)
            routing.mode[task] = _cheapest_mode(pool, routing, task, ceiling, slope, noise)
            _book(pool, routing, routing.mode[task], 1, ceiling, slope)
        overloaded = False
        for processor in range(len(routing.load)):
            if routing.load[processor] > ceiling:
                routing.fine[processor] = min(1e12, routing.fine[processor] * (1 + FINE_GROWTH))
                overloaded = True
            else:
                routing.fine[processor] = max(1.0, routing.fine[processor] * FINE_DECAY)
        if sweep >= SETTLING_SWEEPS and not overloaded:
            return sweep + 1
    return sweeps


@part
def _book(pool: Pool, routing: Routing, mode: int, sign: int, ceiling: int, slope: float) -> None:
    for index in range(pool.first_processor[mode], pool.first_processor[mode + 1]):
        processor = pool.processors[index]
        routing.load[processor] += sign * pool.duration[mode]
        routing.price[processor] = math.exp(slope * min(0, routing.load[processor] - ceiling))


@part
def _cheapest_mode(pool: Pool, routing: Routing, task: int, ceiling: int, slope: float, noise: float) -> int:
    best, least = 0, math.inf
    for mode in range(pool.first_mode[task], pool.last_mode[task]):
        duration, cost = pool.duration[mode], 0.0
        for index in range(pool.first_processor[mode], pool.first_processor[mode + 1]):
            processor = pool.processors[index]
            over = min(duration, max(0, routing.load[processor] + duration - ceiling))
            within = duration - over
            cost += within * routing.price[processor] * (1 + slope * within / 2)
            cost += over * (1 + routing.fine[processor])
            if cost >= least:
                break
        if cost < least:
            cost *= 1 + noise * uniform(routing.dice)
        if cost < least:
            best, least = mode, cost
    return best
