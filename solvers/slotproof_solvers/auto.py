"""The default method: cheap steps first, and each only while the plan is still above the bound."""

from slotproof_solvers import compiling, first_fit
from slotproof_solvers.bounds import best, quick
from slotproof_solvers.job import Job
from slotproof_solvers.routes import with_shortest_paths

SMALL = 300
"""Up to this many tasks, all of first fit and the bounds cost less than loading the compiled code."""
STALL_MOVES_PER_TASK = 300
SHARE_FOR_ALL = 0.4
"""With blocking allowed, the share of the time that goes to trying to carry everything."""


def run(job: Job) -> None:
    workload = job.workload
    small = len(workload.tasks) <= SMALL
    quick.run(job)
    first_fit.try_orders(job, workload, first_fit.ORDERS if small else ["widest"])
    if small and not job.finished() and not all(task.complete for task in workload.tasks):
        wider = with_shortest_paths(workload, first_fit.SHORTEST_PATHS, job.budget.expired)
        first_fit.try_orders(job, wider, first_fit.ORDERS)
    best.weigh_links(job, job.budget.share(0.4))
    if small:
        best.find_clique(job, job.budget.share(0.2))
    _search(job, cliques_tried=small)


def run_search(job: Job) -> None:
    quick.run(job)
    first_fit.try_orders(job, job.workload, ["widest"])
    best.weigh_links(job, job.budget.share(0.4))
    _search(job, cliques_tried=False)


def _search(job: Job, cliques_tried: bool) -> None:
    if not best.fits_machine(job):
        if not job.settled:
            job.notes.append("the slot numbers are too large for the search, so this is first fit")
        return
    moves = job.budget.moves
    if not job.finished() and moves != 0:
        from slotproof_solvers.search.descent import prepare

        if (descent := prepare(job)) is not None:
            budget = job.budget.share(SHARE_FOR_ALL) if job.allow_blocked else job.budget
            descent.run(budget, patience=STALL_MOVES_PER_TASK * len(job.workload.tasks))
            if not cliques_tried:
                best.find_clique(job, job.budget.share(0.2))
            descent.run(budget)
            if job.schedule is not None:
                descent.run(job.budget)
    if job.allow_blocked and job.schedule is None and not job.budget.expired() and moves != 0:
        from slotproof_solvers.search import filling

        filling.run(job, job.budget.share(0.8), moves)
        if job.schedule is not None:
            _search(job, cliques_tried=True)
    if compiling.is_compiling():
        job.notes.append(
            "time ran out while the search was being compiled; that happens once, so run it again"
        )
