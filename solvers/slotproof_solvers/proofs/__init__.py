"""Certificates for where the simple bounds fall short: demand weights and refutations."""

from contextlib import suppress

from slotproof_solvers.job import Budget, Job
from slotproof_solvers.proofs.work import OutOfWorkError, Work

WORK_PER_EFFORT = 200_000
MOST_TASKS = 1_000
SHARE_FOR_SEARCH = 0.85
"""The rest of the time is for the checker, which replays a proof when it is offered and again at the end."""


def strengthen(job: Job, budget: Budget, effort: int) -> None:
    """Try to raise the bound, or to find a shorter schedule, in about `effort` tenths of a second."""
    if job.settled or budget.expired() or len(job.workload.tasks) > MOST_TASKS:
        return
    from slotproof_solvers.proofs.closing import Closer

    work = Work(effort * WORK_PER_EFFORT, budget.share(SHARE_FOR_SEARCH))
    with suppress(OutOfWorkError):
        Closer(job, work).run(work)
