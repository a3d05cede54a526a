"""Which of two interchangeable routes is the working one: the shorter, since it carries the traffic."""

from collections import defaultdict
from fractions import Fraction

from attrs import evolve

from slotproof_solvers.view.constraints import ALWAYS
from slotproof_solvers.view.scheduling import Placement, Schedule, Workload
from slotproof_solvers.view.ways import Layout, path_of, way_of


def shorter_working(workload: Workload, schedule: Schedule, start: Schedule = ()) -> Schedule:
    """Swap each working task with its backup where that is shorter: in km if all are known, else in hops.

    A pair whose working task has the route that it has in `start` is not swapped: it may be in service.
    """
    if not workload.working:
        return schedule
    network, swapped = workload.network, list(schedule)
    has_km = all(arc.link.km is not None for arc in network.arcs)
    # What a shared backup may overlap rests on its working route, and a working task may overlap nothing.
    sharers = _sharers(workload, schedule)
    held = sharers | {workload.sharing.working[backup] for backup in sharers}

    def length(placed: Placement) -> tuple[Fraction, int]:
        path = placed.mode.path
        return network.km(path, placed.mode.hop_size > 1) if has_km else Fraction(), len(path)

    for backup, working in workload.working.items():
        spare, main = swapped[backup], swapped[working]
        if spare is None or main is None or backup in held or working in held:
            continue
        if start and (before := start[working]) and before.mode == main.mode:
            continue
        if length(spare) < length(main) and _interchangeable(workload, working, backup):
            swapped[backup], swapped[working] = main, spare
    return swapped


def shorter_working_legs(workload: Workload, layout: Layout) -> Layout:
    """As `shorter_working`, for tasks that are carried in legs. No pair with a shared backup is swapped."""
    swapped = list(layout)
    held = {*workload.sharing.working, *workload.sharing.working.values()}

    def length(task: int) -> tuple[int, int]:
        """That of its longest carrier."""
        return max((sum(leg.km for leg in each), len(path_of(each))) for each in way_of(swapped[task]))

    for backup, working in workload.working.items():
        may_swap = swapped[backup] and swapped[working] and held.isdisjoint((backup, working))
        if may_swap and length(backup) < length(working) and _interchangeable(workload, working, backup):
            swapped[backup], swapped[working] = swapped[working], swapped[backup]
    return swapped


def _sharers(workload: Workload, schedule: Schedule) -> set[int]:
    """The shared backups that hold a slot together with another."""
    by_row: defaultdict[int, list[tuple[int, int, int]]] = defaultdict(list)
    for backup in workload.sharing.working:
        if placed := schedule[backup]:
            for row in placed.rows(workload.processors):
                by_row[row].append((placed.start, placed.end, backup))
    lives = [workload.constraints.lifetimes.get(task.demand.id, ALWAYS) for task in workload.tasks]
    sharers: set[int] = set()
    for spans in by_row.values():
        below: list[tuple[int, int]] = []
        for first, end, backup in sorted(spans):
            below = [(top, other) for top, other in below if top > first]
            for _, other in below:
                if lives[other][0] < lives[backup][1] and lives[backup][0] < lives[other][1]:
                    sharers.update((backup, other))
            below.append((end, backup))
    return sharers


def _interchangeable(workload: Workload, working: int, backup: int) -> bool:
    """Whether the two ask for the same, and must be disjoint from the same others."""
    first, second = workload.tasks[working].demand, workload.tasks[backup].demand
    if evolve(second, id=first.id, protects=first.protects, shared=first.shared) != first:
        return False
    pair = first.id, second.id
    partners = (workload.constraints.partners.get(name, {}) for name in pair)
    of_working, of_backup = ({k: mask for k, mask in tied.items() if k not in pair} for tied in partners)
    return of_working == of_backup
