"""The best bound within a budget."""

from slotproof_solvers.bounds import quick
from slotproof_solvers.job import Job


def run(job: Job) -> None:
    if job.bound is None:
        quick.run(job)
