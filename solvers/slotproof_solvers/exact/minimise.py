"""Method `z3`: ask for a shorter schedule until there is none."""

from collections.abc import Callable
from typing import Any

from attrs import evolve

from slotproof_solvers import first_fit
from slotproof_solvers.bounds import quick
from slotproof_solvers.coverage import require_only
from slotproof_solvers.exact.asking import integer, new_solver, satisfiable_within
from slotproof_solvers.exact.encoding import statements
from slotproof_solvers.exact.params import EXACT
from slotproof_solvers.job import Budget, Job, NotCoveredError
from slotproof_solvers.view.routes import with_shortest_paths
from slotproof_solvers.view.scheduling import Schedule, Workload, long_enough, makespan

COVERED = ("bands",)


def run(job: Job) -> None:
    """Run the method `z3`."""
    require_only(job.workload, COVERED)
    workload = with_shortest_paths(job.workload, EXACT.z3_routes, job.budget.expired)
    listed = all(task.complete for task in workload.tasks)
    if not listed and not job.budget.expired():
        demand = next(task.demand for task in workload.tasks if not task.complete)
        cause = f"{demand.id} has more than {EXACT.z3_routes} routes, and an exact search needs them all"
        raise NotCoveredError(cause, "List the routes that each demand may take, or use --method auto.")
    quick.run(job)
    first_fit.try_orders(job, workload, first_fit.ORDERS)
    if job.settled:
        return
    longest = long_enough(workload) if job.makespan is None else job.makespan - 1
    budget = job.budget.share(EXACT.z3_share)
    if not (listed and shorten(workload, job.lower, longest, job.offer, budget, job.seed)):
        job.notes.append("Z3 did not finish, so a shorter plan may exist")
    elif job.schedule is None:
        job.notes.append("Z3 finds that no plan carries every demand; the checker has not replayed that")
    elif not job.settled:
        job.guarantee = "Z3 finds no plan of smaller span; the checker has not replayed that"


def shorten(
    workload: Workload,
    enough: int,
    longest: int,
    offer: Callable[[Schedule], None],
    budget: Budget,
    seed: int = 0,
) -> bool:
    """Offer ever shorter schedules that end by `longest`, until one ends by `enough` or none is shorter.

    False if the budget ran out first.
    """
    require_only(workload, COVERED)
    solver = new_solver(seed)
    for text in statements(workload):
        if budget.expired():
            return False
        solver.from_string(text)
    step = 1
    while longest >= enough:
        limit = max(enough, longest + 1 - step)
        answer, model = satisfiable_within(solver, "makespan", limit, budget)
        if answer is None:
            return False
        if answer:
            offer(schedule := _packed(workload, model))
            longest, step = makespan(schedule) - 1, 2 * step
        else:
            enough, step = limit + 1, max(1, step // 2)
    return True


def _packed(workload: Workload, model: Any) -> Schedule:
    """First fit in the model's modes and order of starts, which can only move each task earlier."""
    tasks = [
        task._replace(modes=(task.modes[integer(model, f"m{j}")],)) for j, task in enumerate(workload.tasks)
    ]
    order = sorted(range(len(tasks)), key=lambda j: integer(model, f"s{j}"))
    return first_fit.first_fit(evolve(workload, tasks=tuple(tasks)), order)
