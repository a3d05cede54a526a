"""Method `cpsat`: Google's CP-SAT from a first-fit plan. What it rules out is its word only."""

from importlib import import_module

from attrs import evolve

from slotproof_solvers import first_fit, libraries
from slotproof_solvers.bounds import best, quick
from slotproof_solvers.coverage import require_only
from slotproof_solvers.exact.params import EXACT
from slotproof_solvers.job import Budget, Job, NotCoveredError
from slotproof_solvers.view.router import Router
from slotproof_solvers.view.routes import with_shortest_paths
from slotproof_solvers.view.scheduling import Schedule, Workload, long_enough, makespan

COVERED = ("bands", "disjoint", "protects", "shared")
UNCHECKED = "the checker has not replayed that"


def run(job: Job) -> None:
    """Run the method `cpsat`."""
    _require_usable(job)
    quick.run(job)
    first_fit.try_orders(job, job.workload, first_fit.ORDERS)
    workload = with_shortest_paths(job.workload, first_fit.FIRST_FIT.shortest_paths, job.budget.expired)
    workload = _with_detours(workload, job.budget)
    if workload.tasks != job.workload.tasks:
        first_fit.try_orders(job, workload, first_fit.ORDERS)
    best.weigh_links(job, job.budget.share(EXACT.cpsat_bound_share))
    if job.settled or not workload.routable:
        return
    routes = "" if all(task.complete for task in workload.tasks) else " on the routes that it was given"
    if not _exhausted(job, workload):
        job.notes += [] if job.settled else ["CP-SAT did not finish, so a shorter plan may exist"]
    elif job.schedule is None:
        job.notes.append(f"CP-SAT finds that no plan carries every demand{routes}; {UNCHECKED}")
    elif not job.settled and routes:
        job.notes.append(f"CP-SAT finds no plan of smaller span{routes}; {UNCHECKED}")
    elif not job.settled:
        job.guarantee = f"CP-SAT finds no plan of smaller span; {UNCHECKED}"


def _require_usable(job: Job) -> None:
    require_only(job.workload, COVERED)
    try:
        import_module("ortools.sat.python.cp_model")
    except ImportError as fault:
        if (reason := libraries.why_not_loaded(fault)) == libraries.CLASH_REMEDY:
            raise NotCoveredError("it needs OR-Tools, which cannot be loaded", f"{reason}.") from None
        cause = f"it needs OR-Tools, which cannot be loaded ({reason})"
        raise NotCoveredError(cause, "Install it with: pip install ortools") from None
    if not best.fits_machine(job):
        raise NotCoveredError("the slot numbers are too large for CP-SAT", "Use --method auto.")


def _exhausted(job: Job, workload: Workload) -> bool:
    """Let CP-SAT search, and say whether it found that no better schedule is left."""
    from slotproof_solvers.exact.cpsat_model import Model
    from slotproof_solvers.exact.cpsat_solver import solve

    hint = job.schedule or job.partial or [None] * len(workload.tasks)
    workload = _with_modes_of(hint, workload)
    model = Model(workload, job.lower, makespan(hint) if all(hint) else long_enough(workload))
    if not model.build(job.budget.expired):
        return False
    model.hint(hint)
    return solve(model, job)


def _with_detours(workload: Workload, budget: Budget) -> Workload:
    """Give a task a mode that is disjoint from each of a partner's, where it has none.

    The shortest paths between two nodes mostly have links in common, so alone they leave few pairs to choose.
    """
    router = Router(workload.network, workload.guard)
    exposure = workload.constraints.exposure
    tasks = list(workload.tasks)
    for j, partners in workload.partners.items():
        task = tasks[j]
        if task.complete or task.demand.routes is not None or budget.expired():
            continue
        longer_than_any_path = 1 + sum(router.finder(task.demand).lengths)
        modes = list(task.modes)
        for other, mask in partners:
            for their_mode in workload.tasks[other].modes:
                barred = exposure(their_mode.path) & mask
                if any(not exposure(mode.path) & barred for mode in modes):
                    continue
                tolls = [
                    longer_than_any_path if bits & barred else 0.0 for bits in workload.constraints.exposures
                ]
                detours = router.modes(task.demand, router.one_restricted(task.demand, tolls))
                modes += [mode for mode in detours if not exposure(mode.path) & barred]
        tasks[j] = task._replace(modes=tuple(modes))
    return evolve(workload, tasks=tuple(tasks))


def _with_modes_of(schedule: Schedule, workload: Workload) -> Workload:
    """Add a schedule's modes to the tasks, since a starting plan may use routes that are not short."""
    tasks = (
        task._replace(modes=(*task.modes, placed.mode)) if placed and placed.mode not in task.modes else task
        for task, placed in zip(workload.tasks, schedule, strict=True)
    )
    return evolve(workload, tasks=tuple(tasks))
