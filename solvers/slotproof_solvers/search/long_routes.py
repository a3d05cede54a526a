"""Which workloads are routed by cliques. It stands apart so that asking loads no numba."""

from slotproof_solvers.search.params import CLIQUE_ROUTING
from slotproof_solvers.view.disjoint import groups
from slotproof_solvers.view.scheduling import Workload


def suits_clique_routing(workload: Workload) -> bool:
    """Whether some routes are forced to be long, and tasks that share a link cannot share a slot."""
    tasks, network = workload.tasks, workload.network
    if workload.routes_fixed or workload.constraints.lifetimes or workload.most_cores > 1:
        return False
    if not workload.partners and not any(task.demand.via or task.demand.avoid for task in tasks):
        return False
    failures = len(network.arcs) if workload.constraints.shared else 1
    return (
        workload.routable
        and len(tasks) <= CLIQUE_ROUTING.most_tasks
        and max(len(tasks) * len(network.leaving), len(network.arcs) * failures) <= CLIQUE_ROUTING.most_cells
        and max(task.modes[0].duration for task in tasks) <= CLIQUE_ROUTING.most_duration
        and max(map(len, groups(workload)), default=1) <= CLIQUE_ROUTING.largest_group
    )
