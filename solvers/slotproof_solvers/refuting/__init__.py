"""Certificates for where the simple bounds fall short: demand weights and refutations."""

from heapq import nlargest

from slotproof_solvers import libraries
from slotproof_solvers.job import Budget, Job
from slotproof_solvers.refuting.work import Work
from slotproof_solvers.relaxations import part_of, relaxations
from slotproof_solvers.view.disjoint import clashing_groups

WORK_PER_EFFORT = 200_000
FEW_TASKS, MOST_TASKS = 150, 1_000
"""Between the two, the work falls with the chance of success."""
MOST_MODES_TO_WEIGH = 400
MOST_SUSPECTS = 3
DEEPEST_STACK = 16
"""A search can refute a horizon only if about so many tasks, end to end, fill it."""
SHARE_FOR_SEARCH = 0.85
"""The rest of the time is for the checker, which replays a proof when it is offered and again at the end."""


def strengthen(job: Job, budget: Budget, effort: int) -> None:
    """Try to raise the bound, or to find a shorter schedule, in about `effort` tenths of a second."""
    if job.settled or budget.expired():
        return
    if job.schedule is None:
        _refute_hopeless(job, budget, effort)
    parts = list(relaxations(job, one_shared=False))
    for part in parts:
        part.bound = job.bound
        _strengthen(part, budget, effort / len(parts))


def _refute_hopeless(job: Job, budget: Budget, effort: int) -> None:
    """Look alone, and harder, at tasks that seem unable to run whatever the others do."""
    workload = job.workload
    suspects = clashing_groups(workload)
    suspects += [[j] for j, task in enumerate(workload.tasks) if (task.pinned or 0) % workload.align(task)]
    for group in suspects[:MOST_SUSPECTS]:
        if len(group) < len(workload.tasks) and not job.settled:
            _strengthen(part_of(job, group), budget, effort)


def _strengthen(job: Job, budget: Budget, effort: float) -> None:
    tasks = job.workload.tasks
    if job.settled or budget.expired() or len(tasks) > MOST_TASKS:
        return
    durations = [task.modes[0].duration for task in tasks if task.modes]
    search = len(tasks) <= 2 * DEEPEST_STACK or sum(nlargest(DEEPEST_STACK, durations)) >= job.lower
    weigh = sum(len(task.modes) for task in tasks) <= MOST_MODES_TO_WEIGH
    if (search or (weigh and all(task.complete for task in tasks))) and libraries.load(libraries.HIGHS):
        from slotproof_solvers.refuting.refuter import Refuter

        work = Work(effort * WORK_PER_EFFORT * min(1, FEW_TASKS / len(tasks)), budget.share(SHARE_FOR_SEARCH))
        Refuter(job, work).run(work, weigh, search)
