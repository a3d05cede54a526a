"""Tasks with every one of their modes, since a proof must cover them all."""

from collections.abc import Sequence
from contextlib import suppress
from functools import reduce
from itertools import islice
from operator import and_, or_
from typing import NamedTuple

from slotproof_solvers.first_fit import sorted_order
from slotproof_solvers.refuting.params import LISTING
from slotproof_solvers.refuting.work import OutOfWorkError, Work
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
        shared: Whether it is a shared backup, which may lie on top of another and so adds to no load.
    """

    task: int
    options: tuple[Option, ...]
    pinned: int | None
    align: int
    shared: bool


def common(options: Sequence[Option]) -> int:
    """The processors that all of these options need."""
    return reduce(and_, [option.bits for option in options])


def union(options: Sequence[Option]) -> int:
    """The processors that any of these options needs."""
    return reduce(or_, [option.bits for option in options])


def listed(workload: Workload, work: Work) -> list[Item]:
    """The tasks that have few enough modes to list, longest first, as far as the work goes."""
    known: dict[object, tuple[Option, ...]] = {}
    tasks = workload.tasks
    items = []
    misses = 0
    with suppress(OutOfWorkError):
        for index in sorted_order(workload, "widest"):
            if (options := known.get(key := commodity_key(tasks[index].demand))) is None:
                found = [
                    Option(
                        mode.duration,
                        sum(1 << processor for processor in mode.processors),
                        mode,
                        workload.constraints.exposure(mode.path),
                    )
                    for mode in _every_mode(workload, tasks[index], work)
                ]
                work.spend(5 + 10 * len(found))
                options = known[key] = tuple(sorted(found, key=lambda o: (o.duration, len(o.mode.path))))
            if options:
                task = tasks[index]
                items.append(Item(index, options, task.pinned, workload.align(task), task.demand.shared))
            elif (misses := misses + 1) > LISTING.most_misses + len(items):
                break
    return items


def _every_mode(workload: Workload, task: Task, work: Work) -> Sequence[Mode]:
    """List all modes of a task, or none if it has too many."""
    network, demand = workload.network, task.demand
    if demand.routes is not None:
        return task.modes if task.complete else ()
    most = LISTING.most_partial_paths * (
        LISTING.patience_for_few if len(workload.tasks) <= LISTING.few_tasks else 1
    )
    walked = list(islice(network.partial_paths(demand), most))
    work.spend(3 * len(walked))
    paths = [path for end, path in walked if end == demand.target and len(walked) < most]
    return [mode for path in paths if (mode := mode_on(network, demand, path, workload.guard))]
