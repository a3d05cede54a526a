"""Routes for tasks that must be disjoint."""

from collections import Counter
from collections.abc import Callable, Iterator
from random import Random

from attrs import evolve

from slotproof_solvers.view.params import ROUTING
from slotproof_solvers.view.router import Router, commodity_key
from slotproof_solvers.view.scheduling import Mode, OutOfTimeError, Task, Workload


def groups(workload: Workload) -> Iterator[list[int]]:
    """Yield the sets of tasks that disjointness ties together, directly or through others."""
    seen: set[int] = set()
    for first in workload.partners:
        if first not in seen:
            seen.add(first)
            group = [first]
            for task in group:
                fresh = [other for other, _ in workload.partners[task] if other not in seen]
                seen.update(fresh)
                group += fresh
            yield group


def clashing_groups(workload: Workload) -> list[list[int]]:
    """List the groups whose first modes are not disjoint."""
    first = {j: workload.tasks[j].modes[0] for j in workload.partners}
    return [group for group in groups(workload) if any(_clashes(workload, j, first) for j in group)]


def with_disjoint_routes(workload: Workload, router: Router, stop: Callable[[], bool]) -> Workload:
    """Give the tasks of each group first modes that are disjoint, wherever such are found."""
    tasks = list(workload.tasks)
    known = dict[object, list[Mode]]()
    for group in clashing_groups(workload):
        place = {j: number for number, j in enumerate(group)}
        alike = tuple(
            (commodity_key(tasks[j].demand), *((place[other], mask) for other, mask in workload.partners[j]))
            for j in group
        )
        if alike not in known:
            if stop():
                raise OutOfTimeError
            known[alike] = _negotiated(workload, router, group)
        for j, mode in zip(group, known[alike], strict=True):
            tasks[j] = tasks[j].preferring(mode)
    return evolve(workload, tasks=tuple(tasks))


def _barred(workload: Workload, task: int, chosen: dict[int, Mode]) -> int:
    """The failures to which a task may not be exposed, given its partners' modes."""
    barred = 0
    for other, mask in workload.partners[task]:
        barred |= workload.constraints.exposure(chosen[other].path) & mask
    return barred


def _clashes(workload: Workload, task: int, chosen: dict[int, Mode]) -> bool:
    return bool(workload.constraints.exposure(chosen[task].path) & _barred(workload, task, chosen))


def _negotiated(workload: Workload, router: Router, group: list[int]) -> list[Mode]:
    """Route a group by negotiated congestion: tasks that clash reroute in turn, and each clash costs more.

    So a shortest route that leaves its partner no way through is given up.
    """
    exposures = workload.constraints.exposures
    random = Random(0)
    chosen = {j: workload.tasks[j].modes[0] for j in group}
    history = {j: Counter[int]() for j in group}
    for _ in range(ROUTING.negotiation_rounds):
        for j in reversed(group):
            if not _clashes(workload, j, chosen):
                continue
            barred = _barred(workload, j, chosen)
            penalty = [1.0 if bits & barred else 0.0 for bits in exposures]
            for arc, clashes in history[j].items():
                penalty[arc] += clashes / 2
            chosen[j] = _least_penalised(workload.tasks[j], router, penalty)
            history[j].update(
                {arc: random.randint(1, 2) for arc in chosen[j].path if exposures[arc] & barred}
            )
        if not any(_clashes(workload, j, chosen) for j in group):
            break
    return list(chosen.values())


def _least_penalised(task: Task, router: Router, penalty: list[float]) -> Mode:
    """The mode whose arcs have the least penalty, and of those the shortest."""
    options = task.modes
    if task.demand.routes is None:
        scale = 1 + sum(router.finder(task.demand).lengths)
        paths = router.one_restricted(task.demand, [scale * amount for amount in penalty])
        options = router.modes(task.demand, paths) or options
    return min(options, key=lambda mode: sum(map(penalty.__getitem__, mode.path)))
