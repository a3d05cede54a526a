"""The parts of a workload that a certificate can speak of, each as a job of its own.

A certificate counts only demands that are alive at one instant, and knows nothing of an edge between two
bands. Most kinds also count no more than one shared backup.
"""

from collections.abc import Iterator, Sequence
from itertools import chain
from typing import NamedTuple

from attrs import evolve, frozen

from slotproof_solvers.job import Job
from slotproof_solvers.view.constraints import NEVER, Lifetime
from slotproof_solvers.view.scheduling import makespan


@frozen
class InstantParams:
    """Which instants of a workload with lifetimes get a bound of their own.

    Attributes:
        most: The instants that are tried.
        candidates_for_each: For each of those, the busiest instants that are looked at.
        least_change: Of many instants, one is tried only if this share of its tasks is not alive at any
            tried before.
    """

    most: int = 8
    candidates_for_each: int = 20
    least_change: float = 0.3


INSTANTS = InstantParams()


class Peak(NamedTuple):
    """An instant after which the next change is a departure.

    Attributes:
        instant: Its rank among all arrivals and departures.
        left_out: The tasks alive then that the best schedule does not place.
        load: The highest load on a core.
        work: The sum of all loads.
    """

    instant: int
    left_out: int
    load: float
    work: int


def relaxations(job: Job, *, one_shared: bool = True, most: int = INSTANTS.most) -> Iterator[Job]:
    """Yield the parts of a job's workload that a certificate can speak of, as jobs that pass their bounds on.

    A workload with nothing to leave out is its own only part.

    Args:
        job: The whole.
        one_shared: Keep only the widest shared backup, as most kinds of certificate require.
        most: The most instants to yield a part for.
    """
    workload, constraints = job.workload, job.workload.constraints
    too_many_shared = one_shared and len(constraints.shared) > 1
    if workload.routable and not (constraints.lifetimes or constraints.band_edges or too_many_shared):
        yield job
        return
    tasks = workload.tasks
    routed = [j for j, task in enumerate(tasks) if task.modes]
    for alive in _busiest_instants(job, routed, most) if constraints.lifetimes else [routed]:
        shared = sorted(
            (j for j in alive if tasks[j].demand.shared), key=lambda j: tasks[j].modes[0].duration
        )
        dropped = set(shared[:-1] if one_shared else ())
        if alive and not job.settled:
            part = part_of(job, [j for j in alive if j not in dropped])
            if not part.settled:
                yield part


def part_of(job: Job, kept: Sequence[int]) -> Job:
    """Make a job of some tasks, which must be alive at one instant. It starts from their best placements."""
    constraints = evolve(job.workload.constraints, lifetimes={}, band_edges=[])
    workload = evolve(job.workload, tasks=tuple(job.workload.tasks[j] for j in kept), constraints=constraints)
    schedule = job.schedule and [job.schedule[j] for j in kept]
    length = makespan(schedule) if schedule else job.makespan
    return evolve(
        job, workload=workload, on_change=job.adopt_bound, schedule=schedule, makespan=length, partial=None
    )


def _busiest_instants(job: Job, routed: list[int], most: int) -> Iterator[list[int]]:
    """Yield the tasks alive at busy instants, by the busiest processor and by all work together in turn."""
    tasks = job.workload.tasks
    lifetimes = {
        j: life for j in routed if (life := job.workload.constraints.lifetimes[tasks[j].demand.id]) != NEVER
    }
    peaks = list(_peaks(job, lifetimes))
    by_load = sorted(peaks, key=lambda peak: (peak.left_out, peak.load), reverse=True)
    by_work = sorted(peaks, key=lambda peak: peak.work, reverse=True)
    instants = dict.fromkeys(peak.instant for peak in chain.from_iterable(zip(by_load, by_work, strict=True)))
    tried = set[int]()
    few = len(peaks) <= most
    count = 0
    for instant in list(instants)[: INSTANTS.candidates_for_each * most]:
        alive = [j for j, (arrives, departs) in lifetimes.items() if arrives <= instant < departs]
        if few or len(set(alive) - tried) >= INSTANTS.least_change * len(alive):
            tried.update(alive)
            yield alive
            if (count := count + 1) == most:
                return


def _peaks(job: Job, lifetimes: dict[int, Lifetime]) -> Iterator[Peak]:
    """Sweep through the arrivals and departures, and yield each peak."""
    workload = job.workload
    schedule = job.schedule or job.partial
    events = sorted(
        (time, sign, j) for j, life in lifetimes.items() for time, sign in zip(life, (1, -1), strict=True)
    )
    load = [0.0] * workload.processors
    left_out = 0
    work = 0
    arrived = None
    for time, sign, j in events:
        if sign < 0 and arrived is not None:
            yield Peak(arrived, left_out, max(load), work)
        arrived = time if sign > 0 else None
        placed = schedule[j] if schedule else None
        mode = placed.mode if placed else workload.tasks[j].modes[0]
        left_out += sign * (placed is None and schedule is not None)
        work += sign * mode.duration * len(mode.processors)
        for processor in mode.processors:
            load[processor] += sign * mode.duration / workload.network.cores[processor]
