"""Which bounds to look for, and in what order. The libraries behind each are loaded only when it runs."""

from typing import TYPE_CHECKING

from attrs import evolve

from slotproof_solvers import compiling, libraries, refuting
from slotproof_solvers.bounds import quick
from slotproof_solvers.bounds.params import BOUNDING
from slotproof_solvers.job import Budget, Job
from slotproof_solvers.relaxations import relaxations

if TYPE_CHECKING:
    from slotproof_solvers.bounds.linear import LeastLoad
    from slotproof_solvers.bounds.protection import Advice
    from slotproof_solvers.view.guide import Guide

LARGEST_TIME = 1 << 52
"""Beyond this, times are not exact in the floats of numpy and the kernels."""
EFFORTS = [2**turn for turn in range(40)]
"""The length of each turn of the searches and proofs, in units of the first."""


def run(job: Job, patience: int = BOUNDING.fruitless_turns) -> None:
    """Find the best bound that the budget allows. The job keeps its plan, even if a better one turns up."""
    aside = evolve(job, on_change=job.adopt_bound)
    if aside.bound is None:
        quick.run(aside)
    weigh_links(aside, job.budget.share(BOUNDING.link_weights_share))
    weigh_protection(aside, job.budget.share(BOUNDING.protection_share))
    find_clique(aside, job.budget)
    weigh_in_units(aside, job.budget.share(BOUNDING.units_share))
    prove_more(aside, job.budget, patience)


def prove_more(job: Job, budget: Budget, patience: int = BOUNDING.fruitless_turns) -> None:
    """Look for demand weights and refutations, until `patience` turns running raise nothing."""
    fruitless = 0
    for effort in EFFORTS:
        before = job.lower
        refuting.strengthen(job, budget, effort)
        fruitless = 0 if job.lower > before else fruitless + 1
        if fruitless == patience:
            return


def fits_machine(job: Job) -> bool:
    """Whether all times are small enough to be exact in floats."""
    workload = job.workload
    tasks, links = workload.tasks, workload.network.instance.links
    total = sum(max((mode.duration for mode in task.modes), default=0) + (task.pinned or 0) for task in tasks)
    total += sum(workload.constraints.band_edges)
    if not workload.plain:
        total += sum(map(workload.align, tasks))
    total += max(link.unusable[-1][1] if link.unusable else 0 for link in links)
    return total < LARGEST_TIME


def weigh_links(job: Job, budget: Budget, *, sample_will_do: bool = False) -> "LeastLoad | None":
    """Offer the best link weights. With fixed routes, `quick` has found them already.

    Args:
        job: The job whose bound is raised.
        budget: For this stage.
        sample_will_do: Leave a large linear program at its sample, since the caller has more urgent work.

    Returns:
        The linear program, if one was solved and it leaves out no task.
    """
    if job.finished() or job.workload.routes_fixed:
        return None
    for part in relaxations(job):
        if part is job:
            return _weigh_links(job, budget, sample_will_do)
        _weigh_links(part, budget, sample_will_do=False)
        if budget.expired():
            break
    return None


def _weigh_links(job: Job, budget: Budget, sample_will_do: bool) -> "LeastLoad | None":
    if job.finished() or job.workload.routes_fixed or not _may_use(libraries.NUMPY, job):
        return None
    if _balance_flows(job, budget):
        return None
    if budget.expired() and compiling.is_compiling():
        # A first run has spent this share on waiting for the compiler. The linear program needs none.
        budget = job.budget.share(BOUNDING.after_compiling_share)
    if budget.expired() or not libraries.load(libraries.HIGHS):
        return None
    from slotproof_solvers.bounds import linear

    return linear.run(job, budget, sample_will_do=sample_will_do)


def _balance_flows(job: Job, budget: Budget) -> bool:
    """Weigh the links of a large mesh by a kernel. False if that does not apply, or is not ready."""
    from slotproof_solvers.view.mesh import is_mesh

    if len(job.workload.tasks) <= BOUNDING.most_tasks_for_program or not is_mesh(job.workload):
        return False
    if not compiling.load_numba(job.budget):
        return False
    from slotproof_solvers.bounds import balancing

    # One round takes a moment and gives a fair bound, even if loading has used up the budget.
    if compiling.loaded([balancing.warm_up], job.budget) or compiling.ready([balancing.warm_up], budget):
        balancing.run(job, budget)
        return True
    return False


def weigh_protection(job: Job, budget: Budget) -> "Advice | None":
    """Offer the bounds that know of disjoint routes, of shared backups and of detours to waypoints.

    Returns:
        The prices and routes of the linear program, if one was solved for all the tasks' lifetimes at once.
    """
    workload = job.workload
    has_waypoints = not workload.routes_fixed and any(task.demand.via for task in workload.tasks)
    if not (workload.constraints.partners or workload.constraints.shared or has_waypoints):
        return None
    if job.finished() or budget.expired() or not _may_use(libraries.HIGHS, job):
        return None
    from slotproof_solvers.bounds import protection

    advice = None
    for part in relaxations(job, one_shared=False):
        advice = protection.run(part, budget)
        if budget.expired():
            break
    return None if workload.constraints.lifetimes else advice


def weigh_in_units(job: Job, budget: Budget) -> None:
    """Offer link weights that count sizes in units of a wide demand."""
    if job.finished() or budget.expired() or not _may_use(libraries.HIGHS, job):
        return
    from slotproof_solvers.bounds import units

    if units.may_help(job):
        for part in relaxations(job):
            units.run(part, budget)


def bound_traffic(job: Job, budget: Budget) -> "Guide | None":
    """Offer a bound on the traffic that can be carried, and return the program's advice on what to carry."""
    if job.workload.horizon is None or budget.expired() or not _may_use(libraries.HIGHS, job):
        return None
    from slotproof_solvers.bounds import carried

    return carried.run(job, budget)


def find_clique(job: Job, budget: Budget) -> None:
    """Offer a heavy clique of tasks that conflict whatever their routes."""
    if job.finished() or not _may_use(libraries.NUMPY, job):
        return
    from slotproof_solvers.bounds import cliques

    for part in relaxations(job):
        cliques.run(part, budget)
        if budget.expired():
            break


def _may_use(library: libraries.Library, job: Job) -> bool:
    return fits_machine(job) and libraries.load(library)
