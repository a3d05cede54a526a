"""First fit: take tasks in order, and start each as early as it can go, in the mode that ends soonest."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from math import inf

from attrs import evolve, frozen

from slotproof_solvers.job import Job
from slotproof_solvers.view.occupancy import Bookings, Occupancy, StackedBookings, bookings_for
from slotproof_solvers.view.reservations import Reservations
from slotproof_solvers.view.routes import with_shortest_paths
from slotproof_solvers.view.scheduling import Mode, Placement, Schedule, Workload
from slotproof_solvers.view.timetable import new_timetable


@frozen
class FirstFitParams:
    """The routes and the time that first fit gets.

    Attributes:
        shortest_paths: The routes of each free demand, after the passes on its shortest alone.
        first_pass_share: The share of the time left that the first pass may take. The rest is for stacking
            what it has not placed, and for a bound.
        first_pass_seconds: The first pass gets at least this long, however little time is left.
    """

    shortest_paths: int = 5
    first_pass_share: float = 0.85
    first_pass_seconds: float = 1.0


FIRST_FIT = FirstFitParams()

Handicaps = Sequence[Mapping[Mode, float]]
"""For each task, how much later than it does a mode is taken to end."""

ORDERS: dict[str, Callable[[Mode], tuple[int, ...]]] = {
    "widest": lambda mode: (-mode.duration, -len(mode.processors)),
    "longest": lambda mode: (-len(mode.processors), -mode.duration),
    "largest": lambda mode: (-mode.duration * len(mode.processors),),
    "input": lambda mode: (),
}


def _never() -> bool:
    return False


def first_fit(
    workload: Workload,
    order: Iterable[int],
    *,
    given: Schedule | None = None,
    horizon: int | None = None,
    stop: Callable[[], bool] = _never,
    handicaps: Handicaps = (),
    backups_last: bool = True,
) -> Schedule:
    """Place tasks one by one, each at its lowest start.

    Args:
        workload: The tasks and their modes.
        order: The tasks to place. Pinned ones go first.
        given: Placements that stay as they are.
        horizon: The time by which a task must end.
        stop: Asked before each task that is not pinned. Once it is true, the rest are left out.
        handicaps: What makes a mode less welcome than its end alone would.
        backups_last: Place dedicated backups after all working tasks, so that none holds slots for a task
            that is left out. Shared ones always come last.

    Returns:
        The schedule, with None for each task that was left out.
    """
    limit = inf if horizon is None else horizon + 1
    schedule = list(given or [None] * len(workload.tasks))
    if workload.plain:
        return _plain_fit(workload, order, schedule, limit, stop, handicaps)
    bookings = bookings_for(workload, schedule)
    return _constrained_fit(workload, order, schedule, limit, stop, handicaps, bookings, backups_last)


def stacked(workload: Workload, order: Iterable[int], given: Schedule, horizon: int | None) -> Schedule:
    """Complete a schedule quickly, by putting each task above all others on its route."""
    limit = inf if horizon is None else horizon + 1
    return _constrained_fit(workload, order, list(given), limit, _never, (), StackedBookings(workload))


def _plain_fit(
    workload: Workload,
    order: Iterable[int],
    schedule: list[Placement | None],
    limit: float,
    stop: Callable[[], bool],
    handicaps: Handicaps,
) -> Schedule:
    tasks = workload.tasks
    timetable = new_timetable(workload, schedule)
    for placed in filter(None, schedule):
        timetable.book(placed)
    for index in sorted(order, key=lambda index: tasks[index].pinned is None):
        if schedule[index] is not None:
            continue
        pin = tasks[index].pinned
        if pin is None and stop():
            break
        best, best_end = None, inf
        for mode in tasks[index].modes:
            handicap = handicaps[index].get(mode, 0) if handicaps else 0
            give_up = min(limit, best_end - handicap) - mode.duration
            if give_up <= 0:
                continue
            start = timetable.earliest(mode, pin or 0, give_up)
            if start < give_up and pin in (None, start):
                best = Placement(mode, start)
                best_end = start + mode.duration + handicap
        if best is not None:
            timetable.book(best)
            schedule[index] = best
    return schedule


def _constrained_fit(
    workload: Workload,
    order: Iterable[int],
    given: list[Placement | None],
    limit: float,
    stop: Callable[[], bool],
    handicaps: Handicaps,
    bookings: Bookings,
    backups_last: bool = True,
) -> Schedule:
    _lift_unfounded_backups(workload, given)
    occupancy = Occupancy(workload, given, bookings)
    reservations = Reservations(workload, given)
    schedule, working = occupancy.schedule, workload.working
    pinned = {j for j, task in enumerate(workload.tasks) if task.pinned is not None}
    # What a backup may share depends on its working route, so backups come after working tasks.
    early = pinned | {working[j] for j in pinned if j in working and j in workload.sharing.working}
    failed: set[int] = set()
    late = working if backups_last else workload.sharing.working
    for index in sorted(order, key=lambda j: (j not in early, j in late, j not in pinned)):
        if schedule[index] is not None or working.get(index) in failed:
            continue
        if index not in early and stop():
            break
        best, best_end = None, inf
        for mode in reservations.open_modes(index):
            handicap = handicaps[index].get(mode, 0) if handicaps else 0
            give_up = min(limit, best_end - handicap) - mode.duration
            if placed := occupancy.earliest(index, mode, give_up):
                best, best_end = placed, placed.end + handicap
        if best is None:
            failed.add(index)
        else:
            occupancy.book(index, best)
            reservations.take(index, best.mode)
    return schedule


def _lift_unfounded_backups(workload: Workload, schedule: list[Placement | None]) -> None:
    """Take out each shared backup whose working task is not placed, since its place rests on that route."""
    while unfounded := [
        backup
        for backup, working in workload.sharing.working.items()
        if schedule[backup] and (working is None or schedule[working] is None)
    ]:
        for backup in unfounded:
            schedule[backup] = None


def sorted_order(workload: Workload, name: str) -> Sequence[int]:
    """The tasks that have a route, in one of the `ORDERS`. With lifetimes, ties go by arrival."""
    key = ORDERS[name]
    tasks = workload.tasks
    lifetimes = workload.constraints.lifetimes
    routed = [j for j, task in enumerate(tasks) if task.modes]
    if lifetimes:
        routed.sort(key=lambda j: lifetimes[tasks[j].demand.id][0])
    return sorted(routed, key=lambda j: key(tasks[j].modes[0]))


def offer_first_plan(job: Job, workload: Workload, name: str, given: Schedule | None = None) -> None:
    """Offer one pass of first fit. If the time ends during it, the rest is stacked, so there is a plan."""
    budget = evolve(job.budget, deadline=job.budget.deadline + job.spare_seconds)
    budget = budget.share(FIRST_FIT.first_pass_share).at_least(FIRST_FIT.first_pass_seconds)
    order = sorted_order(workload, name)
    schedule = first_fit(workload, order, given=given, horizon=workload.horizon, stop=budget.expired)
    if budget.expired() and not all(schedule[task] for task in order):
        schedule = stacked(workload, order, schedule, workload.horizon)
        job.notes.append("the time ended during the first pass, so the last demands were stacked on top")
    job.offer(schedule)


def try_orders(job: Job, workload: Workload, names: Iterable[str]) -> None:
    """Offer first fit in each of the named orders, while there is time."""
    for name in names:
        if job.settled and not job.infeasible:
            return
        if job.schedule is None and job.partial is None:
            offer_first_plan(job, workload, name)
        elif not job.budget.expired():
            order = sorted_order(workload, name)
            job.offer(first_fit(workload, order, horizon=workload.horizon, stop=job.budget.expired))


def run(job: Job) -> None:
    """Run the method `first-fit`: every order on shortest paths, and then on the k shortest."""
    try_orders(job, job.workload, ORDERS)
    if not all(task.complete for task in job.workload.tasks) and not job.budget.expired():
        wider = with_shortest_paths(job.workload, FIRST_FIT.shortest_paths, job.budget.expired)
        try_orders(job, wider, ORDERS)
