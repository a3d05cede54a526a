"""Objectives in order of priority, on any instance.

The span of undivided tasks is the work of a method such as `auto`. All else is done on ways, by `Stages`.
Its modules are imported only when they are needed, so that a plain run starts no slower.
"""

import time
from contextlib import suppress
from math import inf

from attrs import evolve

from slotproof_solvers.job import Job
from slotproof_solvers.priorities.params import STAGES
from slotproof_solvers.priorities.undivided import SpanMethod
from slotproof_solvers.view.layouts import SUMS
from slotproof_solvers.view.scheduling import OutOfTimeError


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
        _on_ways(job, on_span, searches=searches)
    elif len(job.objectives) == 1 or not searches:
        on_span(job)
    else:
        _span_first(job, on_span)


def bound(job: Job) -> None:
    """Find the best bound on the first objective that the budget allows, for a job that `needs_ways`."""
    from slotproof_solvers.priorities import bounding
    from slotproof_solvers.priorities.first_plans import FirstWays
    from slotproof_solvers.priorities.stages import Stages

    _take_schedule_as_layout(job)
    bounding.offer_unpriced(job, job.objectives[:1])
    with suppress(OutOfTimeError):
        first = FirstWays(job)
        if job.objectives[0] == "span":
            bounding.offer_quick_span(job, first.ways)
        Stages(job, lambda _: None, first).bound()


def _on_ways(job: Job, on_span: SpanMethod, *, searches: bool) -> None:
    from slotproof_solvers.priorities import bounding
    from slotproof_solvers.priorities.first_plans import FirstWays
    from slotproof_solvers.priorities.stages import Stages

    _take_schedule_as_layout(job)
    try:
        first = FirstWays(job)
    except OutOfTimeError:
        job.notes.append("the time ended before every demand had a route")
        return
    with suppress(OutOfTimeError):
        first.offer_first_fits(more_will_follow=searches)
        bounding.offer_quick(job, first.ways)
        stages = Stages(job, on_span, first)
        if searches:
            stages.run()
        else:
            stages.bound()
    objective = job.objectives[0]
    if objective in SUMS and objective not in job.prices and job.carries_all and not job.fixed:
        remedy = "a longer --time-limit, or `slotproof bound`, can give one"
        job.notes.append(f"the run ended before a bound on {objective} was certified; {remedy}")


def _span_first(job: Job, on_span: SpanMethod) -> None:
    """Run the span method with a little kept back, and then see to the later objectives."""
    from slotproof_solvers.search import shortening

    began, budget = time.monotonic(), job.budget
    share = STAGES.later_share if job.thorough else STAGES.shortening_share
    has_later_work = job.thorough or not job.workload.routes_fixed
    kept_back = share * budget.seconds_left if has_later_work and budget.deadline < inf else 0.0
    moves = round((1 - share) * budget.moves) if job.thorough and budget.moves else budget.moves
    job.budget = evolve(budget, deadline=budget.deadline - kept_back, moves=moves)
    try:
        on_span(job)
    finally:
        # The method may have moved the deadline, to leave time for replaying its certificate.
        job.budget = evolve(budget, deadline=job.budget.deadline + kept_back)
    if job.objectives[1] == "km":
        shortening.run(job, STAGES.brief_share * (time.monotonic() - began))
    if job.thorough and job.schedule is not None:
        _after_span(job, on_span)


def _after_span(job: Job, on_span: SpanMethod) -> None:
    from slotproof_solvers.priorities import bounding
    from slotproof_solvers.priorities.first_plans import FirstWays
    from slotproof_solvers.priorities.stages import Stages

    _take_schedule_as_layout(job)
    bounding.offer_unpriced(job, job.objectives)
    with suppress(OutOfTimeError):
        Stages(job, on_span, FirstWays(job, is_needed=False)).minimise(job.objectives[1:])


def _take_schedule_as_layout(job: Job) -> None:
    if job.layout is None:
        job.adopt_schedule(job)
