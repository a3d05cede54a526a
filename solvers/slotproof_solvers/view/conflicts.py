"""Which tasks conflict whatever modes they take."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from slotproof_solvers.view.mode_table import ModeTable
from slotproof_solvers.view.params import CONFLICTS
from slotproof_solvers.view.resources import Resources
from slotproof_solvers.view.routes import with_shortest_paths
from slotproof_solvers.view.scheduling import Workload


class Conflicts(NamedTuple):
    """A graph on groups of tasks. Those of a group conflict with one another, and with the same others.

    Attributes:
        groups: The tasks of each.
        durations: For each group, the sum of its tasks' least durations.
        adjacent: For each two groups, whether they conflict whatever their modes.
    """

    groups: list[list[int]]
    durations: list[int]
    adjacent: NDArray[np.bool_]


def conflict_graph(workload: Workload) -> Conflicts | None:
    """Build the graph of the tasks whose modes are all known. None where there are none, or too many."""
    if len(workload.tasks) <= CONFLICTS.most_free_tasks:
        workload = with_shortest_paths(workload, CONFLICTS.few_paths)
    tasks = workload.tasks
    least = [min((mode.duration for mode in task.modes), default=0) for task in tasks]
    alike: dict[frozenset[frozenset[int]], list[int]] = {}
    for index, task in enumerate(tasks):
        if task.complete and task.modes:
            alike.setdefault(frozenset(frozenset(mode.processors) for mode in task.modes), []).append(index)
    groups = [
        members if all(a & b for a in sets for b in sets) else [max(members, key=least.__getitem__)]
        for sets, members in alike.items()
    ]
    if not 0 < sum(len(tasks[group[0]].modes) for group in groups) <= CONFLICTS.most_modes:
        return None
    table = ModeTable([tasks[group[0]].modes for group in groups], [1] * len(groups), Resources(workload))
    uses = np.zeros((len(table.modes), table.processor_count), np.float32)
    uses[np.repeat(np.arange(len(table.modes)), np.diff(table.first_processor)), table.processors] = 1
    adjacent = uses @ uses.T > 0
    for axis in (0, 1) if len(table.modes) > len(groups) else ():
        adjacent = np.logical_and.reduceat(adjacent, table.first_mode[:-1], axis)
    np.fill_diagonal(adjacent, False)
    return Conflicts(groups, [sum(least[index] for index in group) for group in groups], adjacent)
