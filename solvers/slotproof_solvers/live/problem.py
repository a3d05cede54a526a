"""A workload with the lightpaths that are in place. Where a task lies now is its home."""

from collections.abc import Collection, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from math import lcm
from typing import NamedTuple

from attrs import evolve, frozen

from slotproof_solvers.view.scheduling import (
    Mode,
    Placement,
    Schedule,
    Workload,
    mode_on,
    to_plan,
    to_schedule,
)
from slotproof_verify.model import Demand
from slotproof_verify.periods import Period, period
from slotproof_verify.plan import Lightpath, Plan


class Spot(NamedTuple):
    """Where one lightpath lies.

    Attributes:
        placed: Its route, first slot and cores.
        band: Its place in the problem's `bands`.
    """

    placed: Placement
    band: int = 0


Position = tuple[Spot, ...]
"""One spot; none for a task that is left out; several only for a home that changes in the task's life."""


@frozen(eq=False)
class LiveProblem:
    """The tasks to place, and the lightpaths that are in place already.

    Attributes:
        workload: The tasks.
        old: For each task that has them, old lightpaths that could stay, each with `start` and `width`.
        valid: The tasks whose old lightpaths also agree with one another.
        limit: The most lightpaths of those that may change, or None for any number.
        bands: The spectra that the old plan names and the instance does not place, or just None.
        worth: The traffic of each task, in whole numbers.
    """

    workload: Workload
    old: Mapping[int, Sequence[Lightpath]]
    valid: frozenset[int]
    limit: int | None
    bands: Sequence[str | None]
    worth: list[int]

    @cached_property
    def homes(self) -> dict[int, Position]:
        """Where each task that has old lightpaths lies in the old plan."""
        return {task: tuple(self._spot(task, path) for path in paths) for task, paths in self.old.items()}

    @cached_property
    def unit(self) -> int:
        """The cost of changing one valid lightpath, which is more than that of changing all the others."""
        return len(self.old) - len(self.valid) + 1

    @cached_property
    def cost(self) -> list[int]:
        """For each task, the cost of leaving its home: a `unit` for each valid lightpath, and else 1."""
        costs = [0] * len(self.workload.tasks)
        for task, lightpaths in self.old.items():
            costs[task] = self.unit * len(lightpaths) if task in self.valid else 1
        return costs

    @cached_property
    def most_cost(self) -> int:
        """The greatest cost of changes that is within the limit."""
        return sum(self.cost) if self.limit is None else (self.limit + 1) * self.unit - 1

    @cached_property
    def backups(self) -> dict[int, list[int]]:
        """The backups of each working task that has any."""
        found: dict[int, list[int]] = {}
        for backup, working in self.workload.working.items():
            found.setdefault(working, []).append(backup)
        return found

    def must_carry(self, task: int) -> bool:
        """Under a limit, no valid lightpath gives way to other traffic."""
        return self.limit is not None and task in self.valid

    def lifetimes(self, task: int) -> list[Period]:
        """The period of each spot of the task's home."""
        life = self.workload.tasks[task].demand.lifetime
        return [period(path.arrives, path.departs, life) for path in self.old[task]]

    def _spot(self, task: int, path: Lightpath) -> Spot:
        workload, network = self.workload, self.workload.network
        assert path.start is not None
        assert path.width is not None
        arcs = tuple(arc for arc in network.arcs_along(path.route, path.links) if arc is not None)
        duplex = path.duplex or workload.tasks[task].demand.duplex
        held = tuple(processor for arc in arcs for processor in network.held(arc, duplex))
        shift = next((band.start for band in workload.instance.bands if band.name == path.band), 0)
        cores = path.core if isinstance(path.core, tuple) else (path.core or 0,) * len(arcs)
        placed = Placement(Mode(held, path.width + workload.guard, arcs), path.start + shift, cores)
        return Spot(_plain(placed), self.bands.index(path.band) if path.band in self.bands else 0)

    def positions_of(self, plan: Plan) -> list[Position]:
        """The positions in a plan that moves no demand in its life, and lies in one spectrum."""
        return self.positions_in(to_schedule(self.workload, plan))

    def positions_in(self, schedule: Schedule) -> list[Position]:
        """The positions in a schedule of the other solvers, all in the first band."""
        return [(Spot(_plain(placed)),) if placed else () for placed in schedule]

    def schedule_of(self, positions: Sequence[Position]) -> Schedule | None:
        """Positions as a schedule of the other solvers, or None if that cannot hold them."""
        schedule: list[Placement | None] = []
        for position in positions:
            if not position:
                schedule.append(None)
                continue
            spot = position[0]
            if len(position) > 1 or spot.band or not self.workload.has_cores_for(spot.placed):
                return None
            schedule.append(spot.placed)
        return schedule

    def plan_of(self, positions: Sequence[Position]) -> Plan:
        """The plan of these positions. A task that is at home keeps its lightpaths as they are."""
        plan = to_plan(self.workload, [position[0].placed if position else None for position in positions])
        carried = ((task, position) for task, position in enumerate(positions) if position)
        paths: list[Lightpath] = []
        for (task, position), path in zip(carried, plan.lightpaths, strict=True):
            if position == self.homes.get(task):
                paths += self.old[task]
            else:
                band = self.bands[position[0].band]
                paths.append(path if band is None else evolve(path, band=band))
        return Plan(paths, plan.blocked)


def _plain(placed: Placement) -> Placement:
    """With no cores where all are 0, so that equal positions compare equal."""
    return placed if any(placed.cores) else placed._replace(cores=())


def live_problem(
    workload: Workload,
    old: Mapping[str, Sequence[Lightpath]],
    valid: Collection[str],
    limit: int | None,
    bands: Sequence[str | None],
    traffic: Sequence[Fraction],
) -> LiveProblem:
    """State the problem of changing an old plan.

    Args:
        workload: The tasks of today's instance.
        old: The old lightpaths that break no rule by themselves, by demand, each with `start` and `width`.
        valid: The ids of the demands whose old lightpaths are valid.
        limit: The most valid lightpaths that may change, or None.
        bands: As in `LiveProblem`.
        traffic: The traffic of each demand.
    """
    tasks = list(workload.tasks)
    old_by_task = {workload.numbers[demand]: lightpaths for demand, lightpaths in old.items()}
    for task, lightpaths in old_by_task.items():
        # The search for a route gives up on hard limits, and an old route shows that there is one.
        if not tasks[task].modes:
            tasks[task] = tasks[task].preferring(*_modes_along(workload, tasks[task].demand, lightpaths[0]))
    scale = lcm(*{amount.denominator for amount in traffic})
    return LiveProblem(
        workload=evolve(workload, tasks=tuple(tasks)),
        old=old_by_task,
        valid=frozenset(workload.numbers[demand] for demand in valid),
        limit=limit,
        bands=bands,
        worth=[amount.numerator * (scale // amount.denominator) for amount in traffic],
    )


def _modes_along(workload: Workload, demand: Demand, path: Lightpath) -> list[Mode]:
    arcs = [arc for arc in workload.network.arcs_along(path.route, path.links) if arc is not None]
    mode = mode_on(workload.network, demand, arcs, workload.guard)
    return [] if mode is None else [mode]
