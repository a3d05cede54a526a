"""Objectives in order of priority, on any instance.

The span of undivided tasks is the work of a method such as `auto`. All else is done on ways, by `Stages`.
"""

import time

from attrs import evolve

from slotproof_solvers.job import Job
from slotproof_solvers.priorities.params import STAGES
from slotproof_solvers.priorities.undivided import SpanMethod


def needs_ways(job: Job) -> bool:
    """Whether the first objective is more than the span of undivided tasks."""
    return job.workload.is_divided or job.objectives[0] != "span" or bool(job.fixed)


def run(job: Job, on_span: SpanMethod, *, searches: bool) -> None:
    """Minimise each objective in turn.

    Args:
        job: What is to be done.
        on_span: The method for the span of undivided tasks.
        searches: If false, the first plans are all that is wanted, and the time left goes to bounds.
    """
    if needs_ways(job):
        from slotproof_solvers.priorities.stages import Stages

        Stages(job, on_span, searches=searches).run()
    elif len(job.objectives) == 1 or not searches:
        on_span(job)
    else:
        _span_first(job, on_span)


def _span_first(job: Job, on_span: SpanMethod) -> None:
    from slotproof_solvers.search import shortening

    began = time.monotonic()
    share = STAGES.later_share if job.thorough else STAGES.shortening_share
    timed = job.budget.moves is None and not job.workload.routes_fixed
    kept_back = share * job.budget.seconds_left if timed and job.budget.deadline < float("inf") else 0.0
    moves = job.budget.moves
    if job.thorough and moves is not None:
        job.budget = evolve(job.budget, moves=round(moves * (1 - share)))
    job.budget = evolve(job.budget, deadline=job.budget.deadline - kept_back)
    try:
        on_span(job)
    finally:
        job.budget = evolve(job.budget, deadline=job.budget.deadline + kept_back, moves=moves)
    if job.objectives[1] == "km":
        shortening.run(job, STAGES.brief_share * (time.monotonic() - began))
    if job.thorough and job.schedule is not None:
        from slotproof_solvers.priorities.stages import Stages

        Stages(job, on_span, searches=True).run_after_span()


def bound(job: Job) -> None:
    """Find the best bound on the first objective that the budget allows, for a job that `needs_ways`."""
    from slotproof_solvers.priorities.stages import Stages

    Stages(job, lambda _: None, searches=False).bound()
