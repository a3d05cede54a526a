"""The moves of the search over ways, and whether each is kept.

A move lifts a few tasks and places them again, one by one in random order. Its first task may force its way
in by lifting others, and so may a few of those. What the move may add to the energy is drawn before it
begins, so most options need never be tried, and a bad move ends early.
"""

from math import log

from slotproof_solvers.kernels.base import spliced, uniform
from slotproof_solvers.kernels.ways.carriers import value_options
from slotproof_solvers.kernels.ways.placing import copy_legs, enter, ideal, lift, place, withdraw
from slotproof_solvers.kernels.ways.references import by_reference
from slotproof_solvers.kernels.ways.slots import book
from slotproof_solvers.kernels.ways.state import (
    BEST_LOST,
    BEST_WORTH,
    CORE,
    END,
    ENERGY,
    FIRST,
    FORMAT,
    LEFT_OUT,
    LOST,
    MOVE,
    START,
    TOUCHED,
    WAITING,
    WORTH,
    YES,
    Problem,
    Worker,
    step,
    way_kernel,
)

TOLERANCE = 1e-9
"""Sums that differ by less than this are equal but for rounding."""


VALUE, LOAD, FILL, ANNEAL = range(4)


def value_anew(problem: Problem, worker: Worker) -> None:
    """Bring the problem's options up to date with its prices. The worker lends only its scratch."""
    _run(problem, worker, VALUE, 0, 0.0, 0.0, False)


def load(problem: Problem, worker: Worker) -> None:
    """Book the worker's `legs` on empty rows, and work out all that follows from them."""
    _run(problem, worker, LOAD, 0, 0.0, 0.0, False)


def fill(problem: Problem, worker: Worker, tasks: list[int]) -> None:
    """Give these tasks in turn the cheapest ways that fit, and lift no other."""
    worker.to_fill[: len(tasks)] = tasks
    _run(problem, worker, FILL, len(tasks), 0.0, 0.0, False)


def anneal(
    problem: Problem, worker: Worker, moves: int, temperature: float, growth: float, until_whole: bool
) -> None:
    """Make some moves.

    Args:
        problem, worker: What is searched, and the search.
        moves: The most to make.
        temperature: The mean of what a move may add to the energy.
        growth: A task's penalty grows by this share of its first each time that it fails to get in.
        until_whole: End as soon as no task is left out.
    """
    _run(problem, worker, ANNEAL, moves, temperature, growth, until_whole)


@way_kernel
def _run(
    shared: Problem,
    own: Worker,
    action: int,
    moves: int,
    temperature: float,
    growth: float,
    until_whole: bool,
) -> None:
    """The one way in from Python, since each with so many arrays takes seconds to compile."""
    problem, worker = by_reference(shared), by_reference(own)
    if action == VALUE:
        value_options(problem, worker)
    elif action == LOAD:
        _load(problem, worker)
    else:
        _anneal(problem, worker, moves, temperature, growth, until_whole, action == FILL)


@step
def _load(problem: Problem, worker: Worker) -> None:
    rows = worker.rows
    for row in range(len(rows.held)):
        rows.held[row] = 0
        rows.version[row] += 1
        for word in range(rows.busy.shape[1]):
            rows.busy[row, word] = 0
    worker.totals[ENERGY] = worker.totals[WORTH] = worker.totals[LOST] = 0.0
    worker.counts[LEFT_OUT] = 0
    for task in range(len(worker.leg_count)):
        worker.value[task] = 0.0
        worker.is_changed[task] = True
        _book_task(problem, worker, task)
    _keep_if_best(problem, worker)


@spliced
def _anneal(
    problem: Problem,
    worker: Worker,
    moves: int,
    temperature: float,
    growth: float,
    until_whole: bool,
    filling: bool,
) -> None:
    counts, totals = worker.counts, worker.totals
    for made in range(moves):
        if until_whole and not counts[LEFT_OUT]:
            return
        counts[MOVE] += 1
        counts[TOUCHED] = 0
        threshold = totals[ENERGY] - temperature * log(1 - uniform(worker.random)) + TOLERANCE
        if filling:
            first, forced = worker.to_fill[made], 0
            lift(problem, worker, first)
        else:
            first, forced = _ruin(problem, worker)
        if _recreate(problem, worker, first, forced, threshold):
            for entry in range(counts[TOUCHED]):
                worker.is_changed[worker.touched[entry]] = True
            _keep_if_best(problem, worker)
        else:
            _undo(problem, worker)
        if first >= 0 and not worker.leg_count[first]:
            more = growth * problem.tasks.penalty[first]
            worker.penalty[first] += more
            worker.value[first] += more
            totals[ENERGY] += more


@step
def _below(worker: Worker, count: int) -> int:
    return int(count * uniform(worker.random))


@spliced
def _ruin(problem: Problem, worker: Worker) -> tuple[int, int]:
    """Lift the first tasks of a move. Gives the one to place first or -1, and how many may be forced in."""
    tasks, moves = problem.tasks, problem.moves
    forced = 1 + _below(worker, moves.most_forced)
    task = _below(worker, len(worker.leg_count))
    is_window = False
    if worker.counts[LEFT_OUT] and uniform(worker.random) < moves.left_out_share:
        task = _left_out(problem, worker)
    elif worker.leg_count[task] and uniform(worker.random) < moves.window_share:
        is_window = True
    else:
        for _ in range(_below(worker, moves.tournament)):
            other = _below(worker, len(worker.leg_count))
            if _regret(problem, worker, other) > _regret(problem, worker, task):
                task = other
    if is_window:
        _lift_window(problem, worker, tasks.first_leg[task] + _below(worker, worker.leg_count[task]))
        return -1, forced - 1
    while tasks.working[task] >= 0 and not worker.leg_count[tasks.working[task]]:
        task = tasks.working[task]
    lift(problem, worker, task)
    return (-1 if tasks.is_fixed[task] else task), forced


@step
def _regret(problem: Problem, worker: Worker, task: int) -> float:
    return -1.0 if problem.tasks.is_fixed[task] else float(worker.value[task] - ideal(problem, worker, task))


@step
def _left_out(problem: Problem, worker: Worker) -> int:
    """One of the tasks that are left out, at random."""
    skipped = _below(worker, worker.counts[LEFT_OUT])
    for task in range(len(worker.leg_count)):
        if not worker.leg_count[task] and not problem.tasks.is_fixed[task]:
            if not skipped:
                return task
            skipped -= 1
    return 0


@spliced
def _lift_window(problem: Problem, worker: Worker, leg: int) -> None:
    """Lift the tasks that lie near a leg, on one of its hops. Of two hops drawn, it takes the tighter."""
    routes, band, rows, legs = problem.routes, problem.band, worker.rows, worker.legs
    hops = legs[leg, END] - legs[leg, FIRST]
    hop, rival = legs[leg, FIRST] + _below(worker, hops), legs[leg, FIRST] + _below(worker, hops)
    if routes.tightness[rival] > routes.tightness[hop]:
        hop = rival
    row = (
        routes.row[hop] + band.resources * legs[leg, CORE + (hop - legs[leg, FIRST] if band.switches else 0)]
    )
    duration = problem.formats.duration[legs[leg, FORMAT]]
    margin = duration * problem.moves.widest_window * uniform(worker.random)
    low, high = legs[leg, START] - margin, legs[leg, START] + duration + margin
    entry = rows.held[row]
    while entry > 0 and worker.counts[WAITING] < problem.moves.most_in_window:
        entry -= 1
        other = rows.holders[row, entry]
        if (
            legs[other, START] < high
            and legs[other, START] + problem.formats.duration[legs[other, FORMAT]] > low
        ):
            lift(problem, worker, problem.tasks.owner[other])
            entry = min(entry, rows.held[row])


@spliced
def _recreate(problem: Problem, worker: Worker, first: int, forced: int, threshold: float) -> bool:
    """Place the waiting tasks, `first` first. False as soon as the energy cannot stay below the threshold."""
    tasks, totals = problem.tasks, worker.totals
    while worker.counts[WAITING]:
        task = _next_waiting(problem, worker, first)
        if tasks.working[task] < 0 or worker.leg_count[tasks.working[task]]:
            limit = min(worker.penalty[task], worker.value[task] + threshold - totals[ENERGY])
            # A task first looks for a place as good as its last, then forces its way in, and last takes any.
            may_force = forced > 0 and (task == first or worker.counts[WAITING] <= problem.moves.few_waiting)
            for attempt in range(2 if not may_force else 1 if task == first else 0, 3):
                at_most = min(limit, worker.old_value[task] + TOLERANCE) if attempt == 0 else limit
                forced -= attempt == 1
                if place(problem, worker, task, at_most, attempt == 1):
                    break
        first = -1
        enter(problem, worker, task)
        if totals[ENERGY] > threshold:
            return False
    return True


@step
def _next_waiting(problem: Problem, worker: Worker, wanted: int) -> int:
    """Take a task from those that wait: the one wanted, or else any. A backup waits for its working task."""
    task = wanted if wanted >= 0 else worker.waiting[_below(worker, worker.counts[WAITING])]
    while problem.tasks.working[task] >= 0 and worker.is_waiting[problem.tasks.working[task]]:
        task = problem.tasks.working[task]
    entry = worker.counts[WAITING] = worker.counts[WAITING] - 1
    while worker.waiting[entry] != task:
        entry -= 1
    worker.waiting[entry] = worker.waiting[worker.counts[WAITING]]
    worker.is_waiting[task] = False
    return int(task)


@spliced
def _undo(problem: Problem, worker: Worker) -> None:
    for entry in range(worker.counts[TOUCHED]):
        task = worker.touched[entry]
        if not worker.is_waiting[task]:
            withdraw(problem, worker, task)
        worker.is_waiting[task] = False
    worker.counts[WAITING] = 0
    for entry in range(worker.counts[TOUCHED]):
        task = worker.touched[entry]
        worker.leg_count[task] = worker.old_count[task]
        copy_legs(problem, task, worker.leg_count[task], worker.old_legs, worker.legs)
        _book_task(problem, worker, task)


@spliced
def _book_task(problem: Problem, worker: Worker, task: int) -> None:
    for leg in range(problem.tasks.first_leg[task], problem.tasks.first_leg[task] + worker.leg_count[task]):
        book(problem, worker, leg, YES)
    enter(problem, worker, task)


@step
def _keep_if_best(problem: Problem, worker: Worker) -> None:
    totals = worker.totals
    if totals[LOST] > totals[BEST_LOST] + TOLERANCE:
        return
    if totals[LOST] > totals[BEST_LOST] - TOLERANCE and totals[WORTH] > totals[BEST_WORTH] - TOLERANCE:
        return
    totals[BEST_LOST] = totals[LOST]
    totals[BEST_WORTH] = totals[WORTH]
    for task in range(len(worker.leg_count)):
        if worker.is_changed[task]:
            worker.is_changed[task] = False
            worker.best_count[task] = worker.leg_count[task]
            copy_legs(problem, task, worker.leg_count[task], worker.legs, worker.best_legs)
