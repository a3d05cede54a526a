"""Certificates for where the simple bounds fall short: demand weights and refutations."""

from heapq import nlargest

from attrs import evolve

from slotproof_solvers import libraries
from slotproof_solvers.job import Budget, Job
from slotproof_solvers.refuting.params import PROOFS
from slotproof_solvers.refuting.work import Work
from slotproof_solvers.relaxations import part_of, relaxations
from slotproof_solvers.view.disjoint import clashing_groups
from slotproof_verify.periods import common


def strengthen(job: Job, budget: Budget, effort: int) -> None:
    """Try to raise the bound, or to find a shorter schedule, in about `effort` tenths of a second."""
    if job.settled or budget.expired():
        return
    if job.schedule is None:
        _refute_hopeless(job, budget, effort)
    parts = _parts(job)
    for part in parts:
        part.bound = job.bound
        _strengthen(part, budget, effort / len(parts))


def carry_most(job: Job, budget: Budget, effort: int) -> bool:
    """Where not all of a few tasks fit, try to find the most traffic that does, and to prove it.

    Returns:
        Whether the job then has a partial schedule on which no search could improve.
    """
    few = len(job.workload.tasks) <= PROOFS.most_tasks_to_select
    if not few or job.schedule is not None or budget.expired() or not libraries.load(libraries.HIGHS):
        return False
    from slotproof_solvers.refuting.selection import select

    finished = select(job, Work(effort * PROOFS.work_per_effort, budget.share(PROOFS.time_share)))
    return finished and job.schedule is None


def _parts(job: Job) -> list[Job]:
    """The parts that a refutation can speak of: the whole job, or else the tasks alive at one instant."""
    if job.workload.routable and not job.workload.constraints.lifetimes:
        return [job]
    return [_with_edges(part, job) for part in relaxations(job, one_shared=False)]


def _with_edges(part: Job, whole: Job) -> Job:
    """Give a part back the edges between bands, which a refutation knows of and other certificates do not."""
    constraints = evolve(part.workload.constraints, band_edges=whole.workload.constraints.band_edges)
    return evolve(part, workload=evolve(part.workload, constraints=constraints))


def _refute_hopeless(job: Job, budget: Budget, effort: int) -> None:
    """Look alone, and harder, at tasks that seem unable to run whatever the others do."""
    workload = job.workload
    suspects = clashing_groups(workload)
    suspects += [[j] for j, task in enumerate(workload.tasks) if (task.pinned or 0) % workload.align(task)]
    for group in suspects[: PROOFS.most_suspects]:
        alive_together = common([workload.tasks[j].demand.lifetime for j in group]) is not None
        if alive_together and len(group) < len(workload.tasks) and not job.settled:
            _strengthen(_with_edges(part_of(job, group), job), budget, effort)


def _strengthen(job: Job, budget: Budget, effort: float) -> None:
    tasks = job.workload.tasks
    if job.settled or budget.expired() or len(tasks) > PROOFS.most_tasks:
        return
    durations = [task.modes[0].duration for task in tasks if task.modes]
    few = len(tasks) <= 2 * PROOFS.deepest_stack
    search = few or sum(nlargest(PROOFS.deepest_stack, durations)) >= job.lower
    weigh = sum(len(task.modes) for task in tasks) <= PROOFS.most_modes_to_weigh
    all_modes_known = all(task.complete for task in tasks)
    if (search or (weigh and all_modes_known)) and libraries.load(libraries.HIGHS):
        from slotproof_solvers.refuting.refuter import Refuter

        chance = min(1, PROOFS.few_tasks / len(tasks))
        work = Work(effort * PROOFS.work_per_effort * chance, budget.share(PROOFS.time_share))
        Refuter(job, work).run(work, weigh, search)
