"""The exact answer for a few tasks, by trying every way."""

from slotproof_solvers.job import Budget, Job
from slotproof_solvers.priorities.params import STAGES
from slotproof_solvers.refuting.params import SETTLING
from slotproof_solvers.view.layouts import layout_from
from slotproof_verify.certificates import MostCarried, Prices


def settle(job: Job, name: str, budget: Budget) -> bool:
    """Offer the best layout by one objective or by "traffic", and its proof. True if no better one exists."""
    if job.fixed or len(job.workload.tasks) > SETTLING.most_demands:
        return False
    from slotproof_solvers.refuting import settling

    for effort in STAGES.settling_efforts:
        if job.meets(name) or budget.expired() or (job.infeasible and name not in ("blocked", "traffic")):
            break
        counts = job.carries_all or name in ("blocked", "traffic")
        found = settling.settle(
            job.workload.instance, name, job.figures.get(name) if counts else None, budget, effort
        )
        if found.plan is not None:
            layout = layout_from(job.ways, found.plan.lightpaths)
            if not all(job.workload.has_cores_for(each.placed) for legs in layout for each in legs):
                return False
            job.offer_layout(layout)
        if isinstance(found.certificate, Prices):
            job.offer_prices(found.certificate)
        elif isinstance(found.certificate, MostCarried):
            job.offer_most_carried(found.certificate)
        elif found.certificate is not None:
            job.offer_bound(found.certificate)
        if found.finished:
            return True
    return False
