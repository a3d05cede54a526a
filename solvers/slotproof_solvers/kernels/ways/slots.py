"""Booking legs on rows, and finding the starts at which a leg fits."""

import numpy as np

from slotproof_solvers.kernels.base import Words, inlined, signed, spliced, uniform
from slotproof_solvers.kernels.ejection_state import ONE, lowest_bit
from slotproof_solvers.kernels.ways.state import (
    CORE,
    END,
    FIRST,
    FORMAT,
    PLACING,
    START,
    TURN,
    YES,
    Problem,
    Worker,
    step,
)

NONE = np.uint64(0)
ALL = ~NONE
WIDEST_SLIVER = 4


@step
def has_bit(words: Words, row: int, slot: int) -> bool:
    return bool((words[row, slot >> 6] >> np.uint64(slot & 63)) & ONE)


@step
def _mark(busy: Words, row: int, start: int, end: int, taken: bool) -> None:
    for word in range(start >> 6, ((end - 1) >> 6) + 1):
        bits = ALL << np.uint64(max(0, start - 64 * word))
        bits &= ALL >> np.uint64(max(0, 64 * word + 64 - end))
        busy[row, word] = busy[row, word] | bits if taken else busy[row, word] & ~bits


@step
def meets(problem: Problem, worker: Worker, task: int, other: int) -> bool:
    """Whether two tasks may not hold the same slots."""
    tasks = problem.tasks
    if task == other or not problem.band.overlaps:
        return True
    if tasks.arrives[task] >= tasks.departs[other] or tasks.arrives[other] >= tasks.departs[task]:
        return False
    if not (tasks.is_shared[task] and tasks.is_shared[other]):
        return True
    common = NONE
    for word in range(len(tasks.failures)):
        both = worker.exposure[tasks.working[task], word] & worker.exposure[tasks.working[other], word]
        common |= both & tasks.failures[word]
    return bool(common != NONE)


@step
def book(problem: Problem, worker: Worker, leg: int, taken: bool) -> None:
    """Take a leg's slots, or free them."""
    routes, band, rows, legs = problem.routes, problem.band, worker.rows, worker.legs
    start = legs[leg, START]
    end = start + problem.formats.duration[legs[leg, FORMAT]]
    for hop in range(legs[leg, FIRST], legs[leg, END]):
        offset = band.resources * legs[leg, CORE + (hop - legs[leg, FIRST] if band.switches else 0)]
        for side in range(1 + (routes.back[hop] != routes.row[hop])):
            row = offset + (routes.back[hop] if side else routes.row[hop])
            if taken:
                rows.holders[row, rows.held[row]] = leg
                rows.held[row] += 1
            else:
                place = rows.held[row] = rows.held[row] - 1
                while rows.holders[row, place] != leg:
                    place -= 1
                rows.holders[row, place] = rows.holders[row, rows.held[row]]
            if band.overlaps:
                rows.turn[row] = -1
            else:
                _mark(rows.busy, row, start, end, taken)
                rows.version[row] += 1


@inlined
def _is_stale(problem: Problem, worker: Worker, row: int, size: int) -> bool:
    rows = worker.rows
    is_of_other = problem.band.overlaps and rows.turn[row] != worker.counts[TURN]
    return bool(is_of_other or rows.starts_version[row, size] != rows.version[row])


@step
def _update(problem: Problem, worker: Worker, row: int, size: int) -> None:
    """Bring a row's starts for one duration up to date."""
    band, rows = problem.band, worker.rows
    words = rows.busy.shape[1]
    if band.overlaps and rows.turn[row] != worker.counts[TURN]:
        rows.turn[row] = worker.counts[TURN]
        rows.version[row] += 1
        for word in range(words):
            rows.busy[row, word] = NONE
        for place in range(rows.held[row]):
            leg = rows.holders[row, place]
            if meets(problem, worker, worker.counts[PLACING], problem.tasks.owner[leg]):
                start = worker.legs[leg, START]
                _mark(rows.busy, row, start, start + problem.formats.duration[worker.legs[leg, FORMAT]], YES)
    rows.starts_version[row, size] = rows.version[row]
    starts = rows.starts
    for word in range(words - 1):
        starts[row, size, word] = ~rows.busy[row, word]
    covered = 1
    while covered < band.durations[size]:
        shift = min(covered, band.durations[size] - covered, 63)
        for word in range(words - 1):
            above = starts[row, size, word + 1] << np.uint64(64 - shift)
            starts[row, size, word] &= (starts[row, size, word] >> np.uint64(shift)) | above
        covered += shift
    downtime = band.downtime[row % band.resources]
    left = NONE
    for word in range(words - 1):
        starts[row, size, word] &= band.usable[downtime, size, word]
        left |= starts[row, size, word]
    rows.has_starts[row, size] = left != NONE


@step
def has_room(problem: Problem, worker: Worker, hop: int, size: int) -> bool:
    """Whether a duration fits anywhere on a hop's own direction."""
    for core in range(problem.routes.cores[hop]):
        row = problem.routes.row[hop] + core * problem.band.resources
        if _is_stale(problem, worker, row, size):
            _update(problem, worker, row, size)
        if worker.rows.has_starts[row, size]:
            return True
    return False


@step
def open_all(problem: Problem, worker: Worker) -> None:
    """Begin a leg of the task being placed, with every start that its pin and alignment allow."""
    band = problem.band
    pattern = problem.tasks.pattern[worker.counts[PLACING]]
    for lane in range(band.lanes):
        for word in range(band.allowed.shape[1]):
            worker.scratch.open[lane, word] = band.allowed[pattern, word]


@step
def narrow(problem: Problem, worker: Worker, hop: int, size: int) -> bool:
    """Keep the open starts that fit one more hop, and say whether there are any."""
    routes, band, starts, opened = problem.routes, problem.band, worker.rows.starts, worker.scratch.open
    words = opened.shape[1] - 1
    left = NONE
    for lane in range(band.lanes):
        for word in range(words):
            opened[band.lanes, word] = NONE
        for core in range(lane, routes.cores[hop] if band.switches else min(lane + 1, routes.cores[hop])):
            row = routes.row[hop] + core * band.resources
            back = routes.back[hop] + core * band.resources
            for side in range(1 + (back != row)):
                if _is_stale(problem, worker, back if side else row, size):
                    _update(problem, worker, back if side else row, size)
            for word in range(words):
                opened[band.lanes, word] |= starts[row, size, word] & starts[back, size, word]
        for word in range(words):
            opened[lane, word] &= opened[band.lanes, word]
            left |= opened[lane, word]
    return bool(left != NONE)


@step
def choose_slots(problem: Problem, worker: Worker, leg: int) -> None:
    """Of the open starts, give a leg the one at which it lies most snugly against others."""
    band, legs, opened = problem.band, worker.legs, worker.scratch.open
    size = problem.formats.size[legs[leg, FORMAT]]
    least, best_lane = np.inf, signed(0)
    for lane in range(band.lanes):
        for word in range(opened.shape[1] - 1):
            bits = opened[lane, word]
            below = bits << ONE | (opened[lane, word - 1] >> np.uint64(63) if word else NONE)
            above = bits >> ONE | opened[lane, word + 1] << np.uint64(63)
            edges = bits & ~(below & above)
            while edges:
                start = 64 * word + lowest_bit(edges)
                edges &= edges - ONE
                waste = _waste(problem, worker, leg, lane, start)
                if waste < least:
                    least, best_lane, legs[leg, START] = waste, lane, start
    for place in range(legs[leg, END] - legs[leg, FIRST] if band.switches else 1):
        hop = legs[leg, FIRST] + place
        legs[leg, CORE + place] = _core_at(problem, worker, hop, size, best_lane, legs[leg, START])


@step
def _core_at(problem: Problem, worker: Worker, hop: int, size: int, lane: int, start: int) -> int:
    """The core that a leg takes on a hop: its lane or, if it may switch, the first with room there."""
    routes, band, starts = problem.routes, problem.band, worker.rows.starts
    for core in range(routes.cores[hop] if band.switches else 0):
        offset = core * band.resources
        fits = (
            starts[routes.row[hop] + offset, size, start >> 6]
            & starts[routes.back[hop] + offset, size, start >> 6]
        )
        if (fits >> np.uint64(start & 63)) & ONE:
            return core
    return lane


@spliced
def _waste(problem: Problem, worker: Worker, leg: int, lane: int, start: int) -> float:
    """How badly a leg at this start breaks up what is free, on average over its hops."""
    routes, band, moves, legs = problem.routes, problem.band, problem.moves, worker.legs
    size = problem.formats.size[legs[leg, FORMAT]]
    sliver = min(band.durations[0], WIDEST_SLIVER)
    waste = weight = 0.0
    for hop in range(legs[leg, FIRST], legs[leg, END]):
        row = routes.row[hop] + band.resources * _core_at(problem, worker, hop, size, lane, start)
        weight += routes.tightness[hop]
        for side in range(2):
            gap = 0
            slot = start + band.durations[size] if side else start - 1
            while gap < sliver and 0 <= slot < band.ceiling and not has_bit(worker.rows.busy, row, slot):
                gap += 1
                slot += 2 * side - 1
            if gap:
                waste += routes.tightness[hop] * (1.0 if gap == sliver else moves.sliver)
    return float(
        waste / weight + moves.low_bias * start / band.ceiling + moves.slot_noise * uniform(worker.random)
    )
