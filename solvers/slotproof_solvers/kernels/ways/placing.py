"""Lifting a task, and placing it carrier by carrier."""

import numpy as np

from slotproof_solvers.kernels.base import Longs, spliced, uniform
from slotproof_solvers.kernels.ejection_state import ONE
from slotproof_solvers.kernels.ways.carriers import best_carrier, cover
from slotproof_solvers.kernels.ways.slots import NONE, book, choose_slots, meets, narrow, open_all
from slotproof_solvers.kernels.ways.state import (
    CARRIER,
    END,
    ENERGY,
    FIRST,
    FORMAT,
    LEFT_OUT,
    LOST,
    MOVE,
    NO,
    PLACING,
    ROUTE,
    START,
    TOUCHED,
    TURN,
    VISIT,
    WAITING,
    WORTH,
    YES,
    Problem,
    Worker,
    step,
)

IMMOVABLE = 1e7
"""The weight of a leg that may not be lifted. Those of all others add up to far less."""


@step
def copy_legs(problem: Problem, task: int, count: int, source: Longs, target: Longs) -> None:
    for leg in range(problem.tasks.first_leg[task], problem.tasks.first_leg[task] + count):
        for column in range(source.shape[1]):
            target[leg, column] = source[leg, column]


@step
def ideal(problem: Problem, worker: Worker, task: int) -> float:
    """The least value that a task can have."""
    tasks = problem.tasks
    return min(cover(problem, tasks.family[task], tasks.need[task]), float(worker.penalty[task]))


@step
def leg_value(problem: Problem, worker: Worker, leg: int) -> tuple[float, float]:
    """What a leg is worth, and the prices that it pays."""
    routes, formats, legs = problem.routes, problem.formats, worker.legs
    each = legs[leg, FORMAT]
    worth, price = formats.once[each], -routes.turn[legs[leg, FIRST]]
    for hop in range(legs[leg, FIRST], legs[leg, END]):
        worth += formats.per_km * routes.km[hop] + formats.per_hop[each]
        price += routes.price[hop] + routes.turn[hop]
    return worth, formats.priced[each] * price


@step
def enter(problem: Problem, worker: Worker, task: int) -> None:
    """Work out the value and the exposure of a task whose legs are booked, and add it to the totals."""
    tasks, totals = problem.tasks, worker.totals
    value = worth = 0.0
    for word in range(len(tasks.failures)):
        worker.exposure[task, word] = NONE
    for leg in range(tasks.first_leg[task], tasks.first_leg[task] + worker.leg_count[task]):
        own, paid = leg_value(problem, worker, leg)
        worth += own
        value += own + paid
        for word in range(len(tasks.failures)):
            worker.exposure[task, word] |= problem.routes.exposure[worker.legs[leg, ROUTE], word]
    if not worker.leg_count[task]:
        value = worker.penalty[task]
        totals[LOST] += tasks.loss[task]
        worker.counts[LEFT_OUT] += not tasks.is_fixed[task]
    totals[ENERGY] += value - worker.value[task]
    totals[WORTH] += worth
    worker.value[task] = value
    worker.worth[task] = worth


@step
def release(problem: Problem, worker: Worker, task: int) -> None:
    """Free a task's legs."""
    for leg in range(problem.tasks.first_leg[task], problem.tasks.first_leg[task] + worker.leg_count[task]):
        book(problem, worker, leg, NO)
    worker.leg_count[task] = 0


@step
def withdraw(problem: Problem, worker: Worker, task: int) -> None:
    """Undo `enter`, and free the task's legs. It then counts at its ideal value."""
    totals = worker.totals
    if not worker.leg_count[task]:
        totals[LOST] -= problem.tasks.loss[task]
        worker.counts[LEFT_OUT] -= 1
    totals[WORTH] -= worker.worth[task]
    least = ideal(problem, worker, task)
    totals[ENERGY] += least - worker.value[task]
    worker.value[task] = least
    release(problem, worker, task)


@step
def _enqueue(worker: Worker, task: int) -> None:
    worker.is_waiting[task] = True
    worker.waiting[worker.counts[WAITING]] = task
    worker.counts[WAITING] += 1


@step
def lift(problem: Problem, worker: Worker, task: int) -> None:
    """Take a task out to wait for a new place, with its backups, since theirs rest on its route."""
    tasks, counts = problem.tasks, worker.counts
    if worker.is_waiting[task] or tasks.is_fixed[task]:
        return
    place = counts[WAITING]
    _enqueue(worker, task)
    while place < counts[WAITING]:
        lifted = worker.waiting[place]
        place += 1
        if worker.touched_in[lifted] != counts[MOVE]:
            worker.touched_in[lifted] = counts[MOVE]
            worker.touched[counts[TOUCHED]] = lifted
            counts[TOUCHED] += 1
            worker.old_count[lifted] = worker.leg_count[lifted]
            worker.old_value[lifted] = worker.value[lifted]
            copy_legs(problem, lifted, worker.leg_count[lifted], worker.legs, worker.old_legs)
        withdraw(problem, worker, lifted)
        for entry in range(tasks.first_partner[lifted], tasks.first_partner[lifted + 1]):
            other = tasks.partner[entry]
            if tasks.working[other] == lifted and not worker.is_waiting[other] and not tasks.is_fixed[other]:
                _enqueue(worker, other)


@step
def _may_lift(problem: Problem, worker: Worker, task: int) -> bool:
    return bool(worker.placed_in[task] != worker.counts[MOVE] and not problem.tasks.is_fixed[task])


@spliced
def place(problem: Problem, worker: Worker, task: int, limit: float, forced: bool) -> bool:
    """Place a task at a value below `limit`, or else leave it without legs.

    If `forced`, those in its way are lifted, unless this move has placed them.
    """
    tasks, scratch, legs = problem.tasks, worker.scratch, worker.legs
    worker.counts[PLACING] = task
    worker.counts[TURN] += 1
    held = task
    while held >= 0:
        worker.placed_in[held] = worker.counts[MOVE]
        held = tasks.working[held]
    for word in range(len(scratch.barred)):
        scratch.barred[word] = NONE
        for entry in range(tasks.first_partner[task], tasks.first_partner[task + 1]):
            other = tasks.partner[entry]
            if worker.leg_count[other] and not (forced and _may_lift(problem, worker, other)):
                scratch.barred[word] |= worker.exposure[other, word] & tasks.mask[entry, word]

    need, carrier = tasks.need[task], 0
    while need > 0:
        route = best_carrier(problem, worker, tasks.family[task], need, limit, forced)
        if route < 0:
            break
        if forced:
            _lift_partners(problem, worker, task, route)
        base = problem.routes.first_hop[route]
        node = problem.routes.first_hop[route + 1] - base
        rate = need
        while node > 0:
            leg = tasks.first_leg[task] + worker.leg_count[task]
            if leg == tasks.first_leg[task + 1]:
                break
            legs[leg, ROUTE] = route
            legs[leg, FIRST] = base + scratch.chosen[node, 0]
            legs[leg, END] = base + node
            legs[leg, FORMAT] = scratch.chosen[node, 1]
            legs[leg, CARRIER] = carrier
            if not _find_room(problem, worker, leg):
                break
            book(problem, worker, leg, YES)
            worker.leg_count[task] += 1
            own, paid = leg_value(problem, worker, leg)
            limit -= own + paid
            rate = min(rate, problem.formats.rate[legs[leg, FORMAT]])
            node = scratch.chosen[node, 0]
        if node > 0:
            break
        need -= rate
        carrier += 1
    if need > 0:
        release(problem, worker, task)
    return bool(need <= 0)


@spliced
def _lift_partners(problem: Problem, worker: Worker, task: int, route: int) -> None:
    tasks = problem.tasks
    for entry in range(tasks.first_partner[task], tasks.first_partner[task + 1]):
        other, common = tasks.partner[entry], NONE
        for word in range(len(tasks.failures)):
            common |= (
                worker.exposure[other, word] & tasks.mask[entry, word] & problem.routes.exposure[route, word]
            )
        if worker.leg_count[other] and common != NONE:
            lift(problem, worker, other)


@spliced
def _find_room(problem: Problem, worker: Worker, leg: int) -> bool:
    """Choose a leg's slots. Where it has no room, which only a forced one lacks, some is made."""
    legs = worker.legs
    for attempt in range(2):
        open_all(problem, worker)
        hop = legs[leg, FIRST]
        while hop < legs[leg, END] and narrow(problem, worker, hop, problem.formats.size[legs[leg, FORMAT]]):
            hop += 1
        if hop == legs[leg, END]:
            choose_slots(problem, worker, leg)
            return True
        if attempt or not _make_room(problem, worker, leg):
            break
    return False


@spliced
def _make_room(problem: Problem, worker: Worker, leg: int) -> bool:
    """Lift the legs in the way at the start where they weigh least, on a core drawn at random."""
    routes, band, tasks, legs, rows = problem.routes, problem.band, problem.tasks, worker.legs, worker.rows
    blocking, opened = worker.scratch.blocking, worker.scratch.open
    task, size = tasks.owner[leg], problem.formats.size[legs[leg, FORMAT]]
    duration = band.durations[size]
    cores = routes.cores[legs[leg, FIRST]]
    open_all(problem, worker)
    for hop in range(legs[leg, FIRST], legs[leg, END]):
        cores = min(cores, routes.cores[hop])
        for word in range(opened.shape[1]):
            opened[0, word] &= band.usable[band.downtime[routes.row[hop]], size, word]
            opened[0, word] &= band.usable[band.downtime[routes.back[hop]], size, word]
    offset = band.resources * int(cores * uniform(worker.random))
    for slot in range(band.ceiling + 1):
        blocking[slot] = 0.0

    # The first round weighs the legs on its rows, and the second lifts those at the best start.
    best = -1
    for lifting in range(2):
        worker.counts[VISIT] += 1
        for side in range(2 * legs[leg, FIRST], 2 * legs[leg, END]):
            hop = side >> 1
            if side & 1 and routes.back[hop] == routes.row[hop]:
                continue
            row = offset + (routes.back[hop] if side & 1 else routes.row[hop])
            entry = rows.held[row]
            while entry > 0:
                entry -= 1
                other = rows.holders[row, entry]
                if worker.scratch.visited[other] == worker.counts[VISIT]:
                    continue
                worker.scratch.visited[other] = worker.counts[VISIT]
                owner = tasks.owner[other]
                low = max(0, legs[other, START] - duration + 1)
                high = min(band.ceiling, legs[other, START] + problem.formats.duration[legs[other, FORMAT]])
                if low >= high or not meets(problem, worker, task, owner):
                    continue
                if not lifting:
                    weight = _weight(problem, worker, owner)
                    blocking[low] += weight
                    blocking[high] -= weight
                elif low <= best < high:
                    lift(problem, worker, owner)
                    entry = rows.held[row]
        if not lifting:
            best = _least_blocked(worker, band.ceiling)
            if best < 0:
                return False
    return True


@step
def _weight(problem: Problem, worker: Worker, task: int) -> float:
    """How unwelcome it is to lift a task. It is more for one that has often been left out."""
    if not _may_lift(problem, worker, task):
        return IMMOVABLE
    size = 1 + problem.moves.weight_per_leg * worker.leg_count[task]
    return float(size * worker.penalty[task] / problem.tasks.penalty[task] * (0.5 + uniform(worker.random)))


@step
def _least_blocked(worker: Worker, ceiling: int) -> int:
    """The open start at which the least weight is in the way, or -1 if an immovable leg is at each."""
    best, least, weight = -1, IMMOVABLE / 2, 0.0
    for start in range(ceiling):
        weight += worker.scratch.blocking[start]
        if weight < least and (worker.scratch.open[0, start >> 6] >> np.uint64(start & 63)) & ONE:
            best, least = start, weight
    return best
