"""Which of two interchangeable routes is the working one: the shorter, since it carries the traffic."""

from fractions import Fraction

from attrs import evolve

from slotproof_solvers.view.scheduling import Placement, Schedule, Workload


def shorter_working(workload: Workload, schedule: Schedule, start: Schedule = ()) -> Schedule:
    """Swap each working task with its backup where that is shorter: in km if all are known, else in hops.

    A pair whose working task has the route that it has in `start` is not swapped: it may be in service.
    """
    network, swapped = workload.network, list(schedule)
    has_km = all(arc.link.km is not None for arc in network.arcs)
    share_backups = set(workload.sharing.working.values())

    def length(placed: Placement) -> tuple[Fraction, int]:
        path = placed.mode.path
        return network.km(path, placed.mode.hop_size > 1) if has_km else Fraction(), len(path)

    for backup, working in workload.working.items():
        spare, main = swapped[backup], swapped[working]
        if spare is None or main is None:
            continue
        if start and (before := start[working]) and before.mode == main.mode:
            continue
        # What a shared backup may overlap depends on its working route, so that route must stay.
        is_free = share_backups.isdisjoint((backup, working))
        if is_free and length(spare) < length(main) and _interchangeable(workload, working, backup):
            swapped[backup], swapped[working] = main, spare
    return swapped


def _interchangeable(workload: Workload, working: int, backup: int) -> bool:
    """Whether the two ask for the same, and must be disjoint from the same others."""
    first, second = workload.tasks[working].demand, workload.tasks[backup].demand
    if evolve(second, id=first.id, protects=first.protects) != first:
        return False
    partners = workload.constraints.partners
    pair = first.id, second.id
    others = [
        {name: mask for name, mask in partners.get(one, {}).items() if name not in pair} for one in pair
    ]
    return others[0] == others[1]
