"""Dropping the limits that cannot matter, so that they switch off no search."""

from attrs import evolve

from slotproof_solvers.view.scheduling import Workload
from slotproof_verify.model import Link
from slotproof_verify.network import Network


def simplified(workload: Workload, makespan: int | None) -> Workload:
    """Leave out the unusable ranges and band edges that no better schedule can meet.

    Those are the ones above the best makespan so far or the horizon, and those on links that no route uses.
    So a schedule that ends by both is valid for the result exactly if it is valid for the workload.

    Returns:
        A workload with the same tasks and processors. It is the same object if nothing can be dropped.
    """
    ceiling = workload.horizon if makespan is None else makespan
    if not workload.has_downtime:
        return workload
    used = _links_in_use(workload)

    def reachable(slot: int) -> bool:
        return ceiling is None or slot + workload.guard < ceiling

    def trimmed(link: Link) -> Link:
        in_use = used is None or id(link) in used
        kept = [(low, high) for low, high in link.unusable if in_use and reachable(low)]
        return link if len(kept) == len(link.unusable) else evolve(link, unusable=kept)

    instance = workload.network.instance
    links = tuple(map(trimmed, instance.links))
    edges = list(filter(reachable, workload.constraints.band_edges))
    if links == instance.links and edges == workload.constraints.band_edges:
        return workload
    network = Network(evolve(instance, links=links))
    return evolve(workload, network=network, constraints=evolve(workload.constraints, band_edges=edges))


def _links_in_use(workload: Workload) -> set[int] | None:
    """The identities of the links that some mode takes. None if a task may have modes that are not known."""
    if not all(task.complete for task in workload.tasks):
        return None
    processors: set[int] = set()
    for task in workload.tasks:
        for mode in task.modes:
            processors.update(mode.processors)
    return {id(workload.network.arcs[processor].link) for processor in processors}
