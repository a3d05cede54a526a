"""The scheduling view of Lemma II.1, which is the solvers' one internal form.

| here      | in the model                                                              |
|-----------|---------------------------------------------------------------------------|
| processor | an arc, which is one direction of a link                                  |
| task      | a demand                                                                  |
| mode      | a route: its processors, and the task's duration on it                    |
| time      | a slot's number. Lifetimes are not this time, and only say who can meet.  |
| duration  | width + guard                                                             |
| makespan  | span + guard                                                              |
| horizon   | capacity + guard                                                          |
| downtime  | unusable slots, and the edges between bands                               |

A processor with several cores runs a task on each.
"""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import chain
from math import gcd
from typing import NamedTuple

from attrs import frozen

from slotproof_solvers.view.constraints import Constraints
from slotproof_solvers.view.params import ROUTING
from slotproof_solvers.view.sharing import BackupSharing
from slotproof_verify.model import Demand, Instance
from slotproof_verify.network import Network, width_with
from slotproof_verify.plan import Lightpath, Plan


class OutOfTimeError(Exception):
    """The time ended before every demand had a first route, so there is no workload."""


class Mode(NamedTuple):
    """One way to run a task.

    Attributes:
        processors: The arcs on which it takes spectrum. If it is duplex, each is followed by its way back.
        duration: Its width on this route, plus the guard band.
        path: Its route, as arcs.
    """

    processors: tuple[int, ...]
    duration: int
    path: tuple[int, ...]

    @property
    def hop_size(self) -> int:
        """The processors that each hop takes."""
        return len(self.processors) // len(self.path)


class Task(NamedTuple):
    """A demand with the modes that are known for it.

    Attributes:
        demand: As the instance gives it.
        modes: The first is the one to take by default. There are none only if no route was found.
        complete: Whether the demand has no other modes.
    """

    demand: Demand
    modes: tuple[Mode, ...]
    complete: bool

    @property
    def pinned(self) -> int | None:
        """The start that it must have, if any."""
        return self.demand.start

    def preferring(self, *modes: Mode) -> "Task":
        """This task with these modes put first."""
        return self._replace(modes=tuple(dict.fromkeys([*modes, *self.modes])))


class Placement(NamedTuple):
    """Where a task runs.

    Attributes:
        mode: Its route and duration.
        start: Its first slot.
        cores: One for each hop, or none if all are 0.
    """

    mode: Mode
    start: int
    cores: tuple[int, ...] = ()

    @property
    def end(self) -> int:
        """Where the next task on its processors may start."""
        return self.start + self.mode.duration

    @property
    def core_by_processor(self) -> list[int]:
        """Its core on each of its mode's processors."""
        return [core for core in self.cores for _ in range(self.mode.hop_size)]

    def rows(self, processors: int) -> list[int]:
        """The rows that it takes, where core c of processor p is row p + c * processors."""
        if not self.cores:
            return list(self.mode.processors)
        return [p + c * processors for p, c in zip(self.mode.processors, self.core_by_processor, strict=True)]


Schedule = Sequence[Placement | None]
"""A placement for each task, in order; None for a task that is left out."""


@frozen(eq=False)
class Workload:
    """An instance as the solvers see it.

    Attributes:
        instance: As it was given.
        network: Its links as numbered arcs. The slots outside the bands are unusable here, and ranges that
            cannot matter may have been dropped.
        tasks: One for each demand, or for some of them in a part of a workload.
        constraints: What it asks beyond routes and widths.
    """

    instance: Instance
    network: Network
    tasks: tuple[Task, ...]
    constraints: Constraints

    @property
    def processors(self) -> int:
        """The number of processors."""
        return len(self.network.arcs)

    @cached_property
    def routes_fixed(self) -> bool:
        """Whether every task has exactly one mode."""
        return all(task.complete and len(task.modes) == 1 for task in self.tasks)

    @property
    def is_large(self) -> bool:
        """Whether there are so many tasks that routes are searched for sparingly."""
        return len(self.tasks) > ROUTING.many_demands

    @property
    def is_divided(self) -> bool:
        """Whether a task may take several lightpaths. Its modes are then no more than routes: see `ways`."""
        return bool(self.instance.transceivers or self.instance.regenerators)

    @property
    def guard(self) -> int:
        """The guard band, in slots."""
        return self.instance.guard

    @property
    def horizon(self) -> int | None:
        """The time by which every task must end."""
        capacity = self.network.instance.capacity
        return None if capacity is None else capacity + self.guard

    @cached_property
    def routable(self) -> bool:
        """Whether every task has a mode."""
        return all(task.modes for task in self.tasks)

    @cached_property
    def most_cores(self) -> int:
        """The most cores that any processor has."""
        return max(self.constraints.cores)

    @cached_property
    def is_multicore(self) -> bool:
        """Whether any link has several cores, even if there are too few tasks to use them."""
        return max(self.network.cores) > 1

    @cached_property
    def parallel_arcs(self) -> frozenset[int]:
        """The arcs that join the same nodes as another does."""
        return frozenset(arc for arcs in self.network.between.values() if len(arcs) > 1 for arc in arcs)

    @property
    def has_downtime(self) -> bool:
        """Whether any processor has unusable slots, or any band ends where the next begins."""
        return self.network.has_unusable or bool(self.constraints.band_edges)

    @property
    def independent(self) -> bool:
        """Whether tasks bear on one another only by the processors that they need."""
        return not (self.constraints.lifetimes or self.constraints.partners or self.constraints.shared)

    @property
    def plain(self) -> bool:
        """Whether tasks may start at any time, and conflict exactly where they share a processor."""
        return self.independent and self.most_cores == 1 and not self.constraints.aligned

    @cached_property
    def numbers(self) -> dict[str, int]:
        """The place of each demand's task."""
        return {task.demand.id: number for number, task in enumerate(self.tasks)}

    @cached_property
    def partners(self) -> dict[int, list[tuple[int, int]]]:
        """For each task, those that it must be disjoint from, with the bits of exposure that count."""
        if not (partners := self.constraints.partners):
            return {}
        tied = {name: j for name, j in self.numbers.items() if name in partners and self.tasks[j].modes}
        return {
            j: [(tied[other], mask) for other, mask in partners[name].items() if other in tied]
            for name, j in tied.items()
        }

    @cached_property
    def working(self) -> dict[int, int]:
        """The working task of each backup, where that is in the workload too."""
        backups = ((j, task.demand.protects) for j, task in enumerate(self.tasks))
        return {j: self.numbers[name] for j, name in backups if name is not None and name in self.numbers}

    @cached_property
    def sharing(self) -> BackupSharing:
        """The shared backups, and the rule by which they may overlap."""
        backups = (j for j, task in enumerate(self.tasks) if task.demand.shared)
        return BackupSharing({j: self.working.get(j) for j in backups}, self.constraints.failures)

    @cached_property
    def traffic(self) -> list[Fraction]:
        """What each task is worth when not all fit: Gb/s if all demands have rates, and else slots."""
        rated = all(demand.gbps is not None for demand in self.instance.demands)
        return [
            task.demand.gbps if rated and task.demand.gbps else Fraction(width_with(task.demand, None))
            for task in self.tasks
        ]

    def working_first(self, tasks: Iterable[int]) -> list[int]:
        """Sort tasks so that each backup comes after its working task, and otherwise keep their order."""

        def depth(task: int) -> int:
            line = [task]
            while line[-1] in self.working and self.working[line[-1]] not in line:
                line.append(self.working[line[-1]])
            return len(line)

        return sorted(tasks, key=depth) if self.working else list(tasks)

    def has_cores_for(self, placed: Placement) -> bool:
        """Whether the solvers keep a placement's cores. They keep no more of them than there are demands."""
        kept = self.constraints.cores
        return all(core < kept[arc] for arc, core in zip(placed.mode.path, placed.cores, strict=False))

    def align(self, task: Task) -> int:
        """The number that a task's start must be a multiple of."""
        return self.network.align(task.demand)

    def downtime(self, processor: int) -> list[tuple[int, int]]:
        """List pairs (a, b) such that a task must end by a or start from b. A guard band may make a > b."""
        ranges = [*self.network.arcs[processor].link.unusable, *((e, e) for e in self.constraints.band_edges)]
        return [(low + self.guard, high) for low, high in ranges]


def processors_on(network: Network, demand: Demand, path: tuple[int, ...]) -> tuple[int, ...]:
    """The processors of a path. There are none if it is not allowed, or lacks a way back that it needs."""
    if not network.allows(demand, path):
        return ()
    if not demand.duplex:
        return path
    held = [network.held(arc, True) for arc in path]
    return tuple(chain.from_iterable(held)) if all(held) else ()


def mode_on(network: Network, demand: Demand, path: Iterable[int], guard: int) -> Mode | None:
    """Make the mode of a demand on a path. None where the path has no processors, or is beyond reach."""
    path = tuple(path)
    processors = processors_on(network, demand, path)
    width = network.width_on(demand, path) if processors else None
    return None if width is None else Mode(processors, width + guard, path)


def grain(workload: Workload, modes: Iterable[Mode]) -> int:
    """The largest unit in which durations, pins, alignments and the ends of downtime are all whole."""
    fixed = [task.pinned or 0 for task in workload.tasks]
    fixed += [top for link in workload.network.instance.links for _, top in link.unusable]
    fixed += workload.constraints.band_edges
    if workload.constraints.aligned:
        fixed += [step for task in workload.tasks if (step := workload.align(task)) > 1]
    return gcd(*fixed, *{mode.duration for mode in modes}) or 1


def rounded_up(time: int, step: int) -> int:
    """Round a time up to a multiple of the step."""
    return time + -time % step


def aligned_grain(workload: Workload, modes: Iterable[Mode]) -> int:
    """The largest unit in which durations are whole, once each runs on to where the next task may start."""
    return gcd(*{rounded_up(mode.duration, workload.constraints.step) for mode in modes}) or 1


def time_for_all(workload: Workload, stretch: int = 1) -> int:
    """The time in which the tasks can run one after another, above all pins and downtime.

    It allows for modes `stretch` times as long as the longest known.
    """
    ends = [high for processor in range(workload.processors) for _, high in workload.downtime(processor)]
    clear = max([0, *ends, *(task.pinned or 0 for task in workload.tasks)])
    in_turn = sum(max((mode.duration for mode in task.modes), default=0) for task in workload.tasks)
    waits = 2 * sum(map(workload.align, workload.tasks)) if workload.constraints.aligned else 0
    return clear + stretch * in_turn + waits


def long_enough(workload: Workload, stretch: int = 1) -> int:
    """A time by which some schedule ends if any exists, in modes up to `stretch` times as long."""
    longest = time_for_all(workload, stretch)
    return longest if workload.horizon is None else min(longest, workload.horizon)


def makespan(schedule: Schedule) -> int:
    """The latest end of any placed task."""
    return max((placed.start + placed.mode.duration for placed in schedule if placed), default=0)


def is_gridded(workload: Workload) -> bool:
    """Whether all tasks have one alignment, so that longer durations can stand in for it."""
    step = workload.constraints.step
    return not workload.constraints.aligned or all(workload.align(task) == step for task in workload.tasks)


def without_orphans(workload: Workload, schedule: Schedule) -> Schedule:
    """Leave out each backup whose working task is left out."""
    kept = list(schedule)
    while orphans := [j for j, working in workload.working.items() if kept[j] and not kept[working]]:
        for j in orphans:
            kept[j] = None
    return kept


def loads(workload: Workload, modes: Iterable[Mode]) -> list[int]:
    """Sum the durations of these modes on each processor."""
    load = [0] * workload.processors
    for mode in modes:
        for processor in mode.processors:
            load[processor] += mode.duration
    return load


def to_plan(workload: Workload, schedule: Schedule) -> Plan:
    """Turn a schedule into a plan. The tasks that it leaves out are listed as blocked."""
    lightpaths = []
    blocked = []
    for task, placed in zip(workload.tasks, schedule, strict=True):
        if placed is None:
            blocked.append(task.demand.id)
        else:
            lightpaths.append(lightpath_of(workload, task.demand, placed))
    return Plan(lightpaths, blocked)


def lightpath_of(
    workload: Workload, demand: Demand, placed: Placement, transceiver: str | None = None, carrier: int = 0
) -> Lightpath:
    """Turn a placement into a lightpath of its demand."""
    network, path = workload.network, placed.mode.path
    adaptive = network.is_adaptive(demand)
    modulation = network.best_modulation(network.km(path, demand.duplex)) if adaptive else None
    names_links = not workload.parallel_arcs.isdisjoint(path)
    return Lightpath(
        demand.id,
        [network.arcs[path[0]].tail, *[network.arcs[arc].head for arc in path]],
        placed.start,
        placed.mode.duration - workload.guard,
        links=[network.arcs[arc].link.id for arc in path] if names_links else None,
        modulation=modulation.name if modulation else None,
        arrives=demand.arrives,
        departs=demand.departs,
        core=_core(placed.cores) if workload.is_multicore else None,
        transceiver=transceiver,
        carrier=carrier,
    )


def _core(cores: tuple[int, ...]) -> int | tuple[int, ...]:
    """A lightpath's `core`: one number, unless it changes along the route."""
    return cores if len(set(cores)) > 1 else max(cores, default=0)


def to_schedule(workload: Workload, plan: Plan) -> Schedule:
    """Turn a plan's lightpaths into placements, each cut to the width that it needs.

    Each must be valid by itself. Its core is kept as it is, so ask `Workload.has_cores_for` before placing
    other tasks around it.
    """
    given = {lightpath.demand: lightpath for lightpath in plan.lightpaths}
    lightpaths = (given.get(task.demand.id) for task in workload.tasks)
    return [
        None if lightpath is None else _placement(workload, task, lightpath)
        for task, lightpath in zip(workload.tasks, lightpaths, strict=True)
    ]


def _placement(workload: Workload, task: Task, lightpath: Lightpath) -> Placement | None:
    network = workload.network
    path = arcs_of(network, lightpath)
    known = (mode for mode in task.modes if mode.path == path)
    mode = next(known, None) or mode_on(network, task.demand, path, workload.guard)
    return None if mode is None else placed_on(workload, mode, lightpath)


def arcs_of(network: Network, lightpath: Lightpath) -> tuple[int, ...]:
    """The path of a lightpath whose route is valid."""
    return tuple(arcs[0] for arcs in network.choices(lightpath.route, lightpath.links or None))


def placed_on(workload: Workload, mode: Mode, lightpath: Lightpath) -> Placement:
    """A mode at a lightpath's first slot, and on its cores."""
    start = lightpath.start
    if start is None:
        start = min(lightpath.slots or (lightpath.slots_per_link or [()])[0])
    if lightpath.band is not None:
        start += next((band.start for band in workload.instance.bands if band.name == lightpath.band), 0)
    core = lightpath.core or ()
    cores = core if isinstance(core, tuple) else (core,) * len(mode.path)
    return Placement(mode, start, cores)
