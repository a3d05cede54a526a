"""Certificates for where the simple bounds fall short: demand weights and refutations."""

from heapq import nlargest

from slotproof_solvers import libraries
from slotproof_solvers.job import Budget, Job
from slotproof_solvers.refuting.params import PROOFS
from slotproof_solvers.refuting.work import Work
from slotproof_solvers.relaxations import part_of, relaxations
from slotproof_solvers.view.disjoint import clashing_groups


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
    for group in suspects[: PROOFS.most_suspects]:
        if len(group) < len(workload.tasks) and not job.settled:
            _strengthen(part_of(job, group), budget, effort)


def _strengthen(job: Job, budget: Budget, effort: float) -> None:
    tasks = job.workload.tasks
    if job.settled or budget.expired() or len(tasks) > PROOFS.most_tasks:
        return
    durations = [task.modes[0].duration for task in tasks if task.modes]
    search = (
        len(tasks) <= 2 * PROOFS.deepest_stack or sum(nlargest(PROOFS.deepest_stack, durations)) >= job.lower
    )
    weigh = sum(len(task.modes) for task in tasks) <= PROOFS.most_modes_to_weigh
    if (search or (weigh and all(task.complete for task in tasks))) and libraries.load(libraries.HIGHS):
        from slotproof_solvers.refuting.refuter import Refuter

        work = Work(
            effort * PROOFS.work_per_effort * min(1, PROOFS.few_tasks / len(tasks)),
            budget.share(PROOFS.time_share),
        )
        Refuter(job, work).run(work, weigh, search)
