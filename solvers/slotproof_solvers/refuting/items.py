"""Tasks with every one of their modes, since a proof must cover them all."""

from collections.abc import Sequence
from contextlib import suppress
from functools import reduce
from itertools import islice
from operator import and_, or_
from typing import NamedTuple

from attrs import evolve

from slotproof_solvers.first_fit import sorted_order
from slotproof_solvers.refuting.params import LISTING
from slotproof_solvers.refuting.work import OutOfWorkError, Work
from slotproof_solvers.view.constraints import ALWAYS, Lifetime
from slotproof_solvers.view.router import commodity_key
from slotproof_solvers.view.scheduling import Mode, Task, Workload, mode_on


class Option(NamedTuple):
    """A mode, with its processors as bits, and the failures that it is exposed to."""

    duration: int
    bits: int
    mode: Mode
    exposure: int


class Item(NamedTuple):
    """A task with all of its modes.

    Attributes:
        task: Its place in the workload.
        options: Its modes, shortest first.
        pinned: The start that it must have, if any.
        align: The number that its start is a multiple of.
        shared: Whether it is a shared backup, which may lie on top of another.
        counted: Whether it adds to the loads. Those that do are unshared, and all alive at one instant.
    """

    task: int
    options: tuple[Option, ...]
    pinned: int | None
    align: int
    shared: bool
    counted: bool


def common(options: Sequence[Option]) -> int:
    """The processors that all of these options need."""
    return reduce(and_, [option.bits for option in options])


def union(options: Sequence[Option]) -> int:
    """The processors that any of these options needs."""
    return reduce(or_, [option.bits for option in options])


def lifetime_of(item: Item, workload: Workload) -> Lifetime:
    """The ranks of an item's arrival and departure."""
    return workload.constraints.lifetimes.get(workload.tasks[item.task].demand.id, ALWAYS)


def on_each_core(option: Option, workload: Workload) -> list[int]:
    """The option's bits on each core that it could keep to. Core c of processor p is p + c * processors."""
    cores = min(workload.network.cores[processor] for processor in option.mode.processors)
    return [option.bits << (core * workload.processors) for core in range(cores)]


def listed(workload: Workload, work: Work) -> list[Item]:
    """The tasks that have few enough modes to list, longest first, as far as the work goes."""
    known: dict[object, tuple[Option, ...]] = {}
    items = []
    misses = 0
    with suppress(OutOfWorkError):
        for index in sorted_order(workload, "widest"):
            task = workload.tasks[index]
            key = commodity_key(task.demand)
            if key not in known:
                known[key] = _options(workload, task, work)
            if known[key]:
                shared = task.demand.shared
                items.append(Item(index, known[key], task.pinned, workload.align(task), shared, not shared))
                continue
            misses += 1
            if misses > LISTING.most_misses + len(items):
                break
    return items


def with_listed_modes(workload: Workload, items: Sequence[Item]) -> Workload:
    """The workload in which the task of each item has all of its modes."""
    tasks = list(workload.tasks)
    for item in items:
        modes = tuple(option.mode for option in item.options)
        tasks[item.task] = tasks[item.task]._replace(modes=modes)
    return evolve(workload, tasks=tuple(tasks))


def independent_parts(items: Sequence[Item], workload: Workload) -> list[list[Item]]:
    """Groups that share no processor with one another, and that neither protection nor disjointness ties."""
    parts: list[tuple[int, list[Item]]] = []
    for item in items:
        tied = {item.task, workload.working.get(item.task, item.task)}
        tied.update(other for other, _ in workload.partners.get(item.task, ()))
        # What an item touches has a bit for each processor, and above those a bit for each task.
        touched = union(item.options) | sum(1 << (workload.processors + task) for task in tied)

        joined = [part for part in parts if part[0] & touched]
        parts = [part for part in parts if not part[0] & touched]
        members = []
        for their_bits, their_members in joined:
            touched |= their_bits
            members += their_members
        parts.append((touched, [*members, item]))
    return [members for _, members in parts]


def _options(workload: Workload, task: Task, work: Work) -> tuple[Option, ...]:
    options = []
    for mode in every_mode(workload, task, work) or ():
        bits = sum(1 << processor for processor in mode.processors)
        options.append(Option(mode.duration, bits, mode, workload.constraints.exposure(mode.path)))
    work.spend(5 + 10 * len(options))
    return tuple(sorted(options, key=lambda option: (option.duration, len(option.mode.path))))


def every_mode(workload: Workload, task: Task, work: Work) -> Sequence[Mode] | None:
    """List all modes of a task, or give None if it has too many."""
    network, demand = workload.network, task.demand
    if demand.routes is not None:
        return task.modes if task.complete else None
    most = LISTING.most_partial_paths
    if len(workload.tasks) <= LISTING.few_tasks:
        most *= LISTING.patience_for_few
    walked = list(islice(network.partial_paths(demand), most))
    work.spend(3 * len(walked))
    if len(walked) == most:
        return None
    paths = [path for end, path in walked if end == demand.target]
    return [mode for path in paths if (mode := mode_on(network, demand, path, workload.guard))]
