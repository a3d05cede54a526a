"""Which tasks the program over ways takes together, which it counts on links, and which may pay tolls."""

from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from typing import NamedTuple

from slotproof_solvers.view.constraints import NEVER
from slotproof_solvers.view.ways import Way, Ways, legs_of
from slotproof_verify.failures import separations

Group = tuple[int, ...]
"""Tasks of which no two may take one link."""
TollKey = tuple[int, int]
"""The number of a group, and a link as the lower of its arcs."""


class Commodity(NamedTuple):
    """Tasks that the program need not tell apart.

    Attributes:
        tasks: Their numbers.
        weight: The tasks that it stands for. In a sample, those are more than its own, and need not be whole.
        is_counted: Whether they take room. A certificate speaks of one instant, and of no shared backups.
        is_fixed: Whether it is one task that must keep its way.
        groups: The numbers of those that its one task is a member of.
    """

    tasks: list[int]
    weight: float
    is_counted: bool
    is_fixed: bool
    groups: list[int]


def tolled_groups(ways: Ways, fixed: Collection[int]) -> list[Group]:
    """The groups that a certificate may give tolls: those disjoint by link or node, with one lifetime."""
    workload = ways.workload
    groups = []
    for names, by in separations(workload.instance):
        members = tuple(workload.numbers[name] for name in names)
        lifetimes = {workload.tasks[task].demand.lifetime for task in members}
        if by != ("risk",) and len(lifetimes) == 1 and not any(task in fixed for task in members):
            groups.append(members)
    return groups


def commodities_of(
    ways: Ways, first_ways: Sequence[Way | None], groups: list[Group], fixed: Collection[int]
) -> list[Commodity]:
    """Gather the tasks that have a way."""
    member_of: defaultdict[int, list[int]] = defaultdict(list)
    for number, group in enumerate(groups):
        for task in group:
            member_of[task].append(number)
    counted = _alive_at_peak(ways, first_ways)
    commodities: dict[object, Commodity] = {}
    for task, way in enumerate(first_ways):
        if way is not None:
            alike = ways.family[task], ways.need[task], ways.workload.traffic[task], task in counted
            key = task if task in member_of or task in fixed else alike
            commodity = Commodity([], 0, task in counted, task in fixed, member_of.get(task, []))
            commodities.setdefault(key, commodity).tasks.append(task)
    return [each._replace(weight=len(each.tasks)) for each in commodities.values()]


def sample_of(commodities: list[Commodity], first_ways: Sequence[Way | None], size: int) -> list[Commodity]:
    """Draw about so many commodities, with weights that make up for the rest, and keep all that are fixed.

    The sample is systematic, as that of `view.commodities` is. All are lined up by the busiest arcs of their
    first ways, each as long as its load, and one is taken at every step. It breaks groups up, so none has
    tolls.
    """
    free = [each for each in commodities if not each.is_fixed]
    legs = [legs_of(first_ways[each.tasks[0]] or ()) for each in free]
    load = Counter(processor for own in legs for leg in own for processor in leg.mode.processors)
    rank = {processor: place for place, (processor, _) in enumerate(load.most_common())}
    lines = [sorted({rank[processor] for leg in own for processor in leg.mode.processors}) for own in legs]
    work = [
        each.weight * sum(leg.mode.duration * len(leg.mode.path) for leg in own)
        for each, own in zip(free, legs, strict=True)
    ]
    step = sum(work) / size
    sample = [each for each in commodities if each.is_fixed]
    covered = step / 2
    for number in sorted(range(len(free)), key=lines.__getitem__):
        covered += min(work[number], step)
        if covered >= step:
            covered -= step
            sample.append(
                free[number]._replace(weight=free[number].weight * max(1, step / work[number]), groups=[])
            )
    return sample


def _alive_at_peak(ways: Ways, first_ways: Sequence[Way | None]) -> set[int]:
    """The tasks, other than shared backups, that are alive when these ways put most on one processor."""
    workload = ways.workload
    tasks = [j for j, task in enumerate(workload.tasks) if not task.demand.shared]
    if not workload.constraints.lifetimes:
        return set(tasks)
    lives = {j: workload.constraints.lifetimes[workload.tasks[j].demand.id] for j in tasks}
    lives = {j: life for j, life in lives.items() if life != NEVER}
    events = sorted(
        (at, sign, j) for j, life in lives.items() for at, sign in zip(life, (1, -1), strict=True)
    )
    load = [0.0] * workload.processors
    work, peak, busiest = 0, (0.0, 0), 0
    for instant, sign, task in events:
        for leg in legs_of(first_ways[task] or ()):
            work += sign * leg.mode.duration * len(leg.mode.path)
            for processor in leg.mode.processors:
                load[processor] += sign * leg.mode.duration / workload.network.cores[processor]
        if sign > 0 and (max(load), work) > peak:
            peak, busiest = (max(load), work), instant
    return {j for j, (arrives, departs) in lives.items() if arrives <= busiest < departs}
