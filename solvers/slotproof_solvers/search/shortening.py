"""Shortening the routes of a finished schedule, at its makespan and without moving any other task."""

import time
from collections.abc import Callable
from functools import partial
from itertools import count
from math import inf

from slotproof_solvers.job import Job
from slotproof_solvers.search.way_params import SHORTENING
from slotproof_solvers.view.paths import Path, PathFinder
from slotproof_solvers.view.restricted import RestrictedSearch
from slotproof_solvers.view.router import Router
from slotproof_solvers.view.scheduling import Mode, Placement, Schedule, Workload, makespan
from slotproof_solvers.view.spectrum import Spectrum
from slotproof_verify.model import Demand
from slotproof_verify.network import width_with


def run(job: Job, seconds: float) -> None:
    """Shorten the routes of the job's schedule, for so long or, with a budget of moves, for so many tries."""
    workload = job.workload
    if job.schedule is None or workload.routes_fixed or job.budget.stop.is_set():
        return
    deadline = time.monotonic() + min(max(seconds, SHORTENING.least_seconds), job.budget.seconds_left)
    # Each task is booked and measured, and then some are rerouted.
    most_steps = 2 * len(workload.tasks) + SHORTENING.most_tries
    steps = count(1)

    def stop() -> bool:
        # A few steps take no time to speak of, and a small instance's plan should not hang on the clock.
        if (step := next(steps)) <= SHORTENING.sure_steps:
            return False
        is_over = time.monotonic() > deadline if job.budget.moves is None else step > most_steps
        return is_over or job.budget.expired()

    job.schedule = shortened(workload, job.schedule, stop)
    job.makespan = makespan(job.schedule)


def shortened(workload: Workload, schedule: Schedule, stop: Callable[[], bool]) -> Schedule:
    """Move each task to the shortest route that has room below the makespan, longest detour first.

    Large gains are sought first, since they are quicker to find. A move may make room for another, so there
    are several passes. `stop` is asked before each small step.
    """
    shortener = _Shortener(workload, makespan(schedule))
    spectrum = shortener.spectrum
    for task in workload.working_first(range(len(schedule))):
        if stop():
            return schedule
        if placed := schedule[task]:
            spectrum.book(task, placed)
    excess = {}
    for task, held in enumerate(spectrum.held):
        if held and not stop():
            excess[task] = shortener.excess(task)
    for least_gain in SHORTENING.least_gains:
        moved = []
        for task in sorted(excess, key=excess.__getitem__, reverse=True):
            furthest = shortener.km_of(task) - max(1, int(least_gain * shortener.km_of(task)))
            if shortener.km_of(task) - excess[task] <= furthest:
                if stop():
                    break
                if shortener.shorten(task, furthest):
                    moved.append(task)
        if not moved and not least_gain:
            break
        excess |= {task: shortener.excess(task) for task in moved}
    return [held[0] if held else None for held in spectrum.held]


class _Shortener:
    """The spectrum of a schedule, and the search for routes through what is free in it."""

    def __init__(self, workload: Workload, ceiling: int) -> None:
        self.workload = workload
        self.ceiling = ceiling
        self.router = Router(workload.network, workload.guard)
        self.spectrum = Spectrum(workload, ceiling)
        self._finders: dict[bool, PathFinder] = {}

    def excess(self, task: int) -> float:
        """By how much a task's route is longer than the shortest between its ends."""
        demand = self.workload.tasks[task].demand
        shortest = self._finder(demand).distances(demand.target)[demand.source]
        return self.km_of(task) - shortest

    def km_of(self, task: int) -> int:
        """The length of a task's route."""
        return self._km(self.workload.tasks[task].demand, self.spectrum.held[task][0].mode.path)

    def shorten(self, task: int, furthest: int) -> bool:
        """Move a task to a route within a length, if one has room. Its shared backups may change slots."""
        spectrum = self.spectrum
        tasks = [task, *(backup for backup in spectrum.shared_backups(task) if spectrum.held[backup])]
        barred = 0
        for other, mask in self.workload.partners.get(task, ()):
            barred |= spectrum.exposure(other) & mask
        before = {each: spectrum.lift(each)[0] for each in tasks}
        placed = self._shorter(task, furthest, barred)
        if placed is not None:
            spectrum.book(task, placed)
            if all(self._put_back(backup, before[backup].mode) for backup in tasks[1:]):
                return True
        for each in tasks:
            spectrum.lift(each)
        for each in tasks:
            spectrum.book(each, before[each])
        return False

    def _put_back(self, task: int, mode: Mode) -> bool:
        if placed := self.spectrum.under(task, mode, self.ceiling):
            self.spectrum.book(task, placed)
        return placed is not None

    def _shorter(self, task: int, furthest: int, barred: int) -> Placement | None:
        demand, modes, complete = self.workload.tasks[task]
        km = partial(self._km, demand)
        if not complete and demand.routes is None:
            modes = self.router.modes(demand, self._open_paths(task, furthest, barred))
        exposure = self.workload.constraints.exposure
        for mode in sorted(modes, key=lambda mode: km(mode.path)):
            allowed = km(mode.path) <= furthest and not exposure(mode.path) & barred
            if allowed and (placed := self.spectrum.under(task, mode, self.ceiling)):
                return placed
        return None

    def _open_paths(self, task: int, furthest: int, barred: int) -> list[Path]:
        """The shortest path with room, as far as a brief search can tell."""
        workload, network = self.workload, self.workload.network
        demand = workload.tasks[task].demand
        finder = self._finder(demand)
        ahead = finder.distances(demand.target)
        touching = self.router.arcs_touching(demand.duplex)
        avoided = {arc for name in demand.avoid for arc in touching.get(name, ())}
        durations = self._durations(demand)
        exposures = workload.constraints.exposures

        kms = self.router.kms(demand.duplex)
        known: dict[Path, tuple[int, tuple[int, ...]]] = {(): (0, ())}

        def is_open(path: Path) -> bool:
            arc = path[-1]
            if arc in avoided or (barred and exposures[arc] & barred):
                return False
            km, held = known[path[:-1]]
            km, held = known[path] = km + kms[arc], held + network.held(arc, demand.duplex)
            least_km = km + ahead[network.arcs[arc].head]
            for duration, reach in durations:
                if least_km <= reach:
                    return self.spectrum.under(task, Mode(held, duration, path), self.ceiling) is not None
            return False

        search = RestrictedSearch(finder, demand, finder.lengths, kms)
        return search.cheapest(1, furthest, is_open, brief=True).paths

    def _durations(self, demand: Demand) -> list[tuple[int, float]]:
        """Each duration that a demand may have, with the longest route that it serves."""
        network = self.workload.network
        if network.is_adaptive(demand):
            return list(self.router.durations(demand))
        return [(width_with(demand, None) + network.padding + self.workload.guard, inf)]

    def _km(self, demand: Demand, path: Path) -> int:
        return sum(map(self.router.kms(demand.duplex).__getitem__, path))

    def _finder(self, demand: Demand) -> PathFinder:
        if demand.duplex not in self._finders:
            kms = self.router.kms(demand.duplex)
            self._finders[demand.duplex] = PathFinder(self.workload.network, kms, demand.duplex)
        return self._finders[demand.duplex]
