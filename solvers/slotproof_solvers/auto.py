"""The default method."""

from slotproof_solvers import first_fit
from slotproof_solvers.bounds import quick
from slotproof_solvers.job import Job


def run(job: Job) -> None:
    quick.run(job)
    first_fit.run(job)


run_search = run
