"""The most traffic that a few tasks can carry: try each set of them, from the most traffic down.

A set that does not fit leaves a refutation, whose demands are a *conflict*. No set that includes a conflict
is tried. So the first set that fits carries the most, and the conflicts prove it.
"""

from collections.abc import Iterator
from fractions import Fraction

from attrs import evolve

from slotproof_solvers.first_fit import ORDERS, first_fit, sorted_order
from slotproof_solvers.job import Job
from slotproof_solvers.refuting.cores import can_branch_on_cores
from slotproof_solvers.refuting.items import Item, every_mode, independent_parts, listed, with_listed_modes
from slotproof_solvers.refuting.params import REFUTER
from slotproof_solvers.refuting.search import Search
from slotproof_solvers.refuting.tree import ClosedError, refutation
from slotproof_solvers.refuting.work import OutOfWorkError, Work
from slotproof_solvers.view.constraints import NEVER, set_bits
from slotproof_solvers.view.scheduling import Placement, Schedule, long_enough
from slotproof_verify.certificates import MostCarried, Refutation

LONE_BACKUP = (
    "the bound on the traffic allows for a backup without its working demand, which is never planned"
)


def select(job: Job, work: Work) -> bool:
    """Offer the schedule that carries most, and the bound that shows it. False if a better one may exist."""
    items = listed(job.workload, work.share(REFUTER.listing_share))
    if not can_branch_on_cores(items, job.workload):
        return False
    selection = Selection(job, items, work)
    try:
        finished = selection.run()
    except OutOfWorkError:
        finished = False
    if selection.conflicts:
        job.offer_most_carried(MostCarried(0, (), refutations=selection.conflicts.values()))
    if finished and selection.orphan_fits and not job.carries_most:
        job.notes.append(LONE_BACKUP)
    return finished


class Selection:
    """Tries the sets of tasks of one job. A set of tasks has a bit for each.

    Attributes:
        items: The tasks whose modes could all be listed. No other is ever in a conflict.
        workload: The job's, with those modes.
        at_one_instant: The same without lifetimes, for searching among tasks that are alive together.
        horizon: The time within which a set must fit.
        conflicts: The sets that are known not to fit, each with its proof.
        orphan_fits: Whether a set was not refuted that has a backup without its working task.
    """

    def __init__(self, job: Job, items: list[Item], work: Work) -> None:
        self.job = job
        self.items = items
        self.work = work
        self.workload = with_listed_modes(job.workload, items)
        constraints = evolve(self.workload.constraints, lifetimes={})
        self.at_one_instant = evolve(self.workload, constraints=constraints)
        self.horizon = self.workload.horizon or long_enough(self.workload)
        self.conflicts: dict[int, Refutation] = {}
        self.orphan_fits = False
        self._fitting: dict[int, list[Placement]] = {}

    def run(self) -> bool:
        """Try each set that would carry more than the best schedule, and say whether that left no doubt.

        Raises:
            OutOfWorkError: The conflicts and schedules found until then stand.
        """
        self._refute_stranded()
        no_doubt = True
        for traffic, chosen in self._best_first():
            if self._carries(traffic, chosen):
                break
            self.work.spend(1 + len(self.conflicts) / 8)
            if any(not conflict & ~chosen for conflict in self.conflicts):
                continue
            has_orphan = self._has_orphan(chosen)
            if has_orphan and self.orphan_fits:
                # Such a set is tried only for the sake of the bound, which can fall no further.
                continue
            schedule = self._fit(chosen)
            if schedule is None:
                continue
            self.job.offer(schedule)
            if has_orphan:
                self.orphan_fits = True
            elif not self._carries(traffic, chosen):
                no_doubt = False
        return no_doubt

    def _carries(self, traffic: Fraction, chosen: int) -> bool:
        """Whether the job has a schedule that is as good as this set."""
        best = self.job.schedule or self.job.partial
        return best is not None and self.job.carried(best) >= (traffic, chosen.bit_count())

    def _refute_stranded(self) -> None:
        """A task with no route is a conflict by itself. Link weights miss it where a walk can pass `via`."""
        span = self.horizon - self.workload.guard
        for j, task in enumerate(self.workload.tasks):
            if (
                not task.modes
                and (modes := every_mode(self.workload, task, self.work)) is not None
                and not modes
            ):
                self.conflicts[1 << j] = Refutation(0, span, [task.demand.id], (), [("empty",)])

    def _best_first(self) -> list[tuple[Fraction, int]]:
        """Every set of tasks that have routes, with its traffic. Of equals, those that can be kept lead."""
        routed = [j for j, task in enumerate(self.workload.tasks) if task.modes]
        self.work.spend(10 * 2 ** len(routed))
        sets = [(Fraction(), 0)]
        for j in routed:
            sets += [(traffic + self.workload.traffic[j], chosen | 1 << j) for traffic, chosen in sets]
        return sorted(sets, key=lambda entry: (-entry[0], -entry[1].bit_count(), self._has_orphan(entry[1])))

    def _has_orphan(self, chosen: int) -> bool:
        """Whether the set has a backup without its working task. A job keeps no such backup."""
        pairs = self.workload.working.items()
        return any(chosen >> backup & 1 and not chosen >> working & 1 for backup, working in pairs)

    def _fit(self, chosen: int) -> Schedule | None:
        """Place as much of a set as can be. None if it has a conflict, which is then recorded."""
        workload = self.workload
        for name in ORDERS:
            self.work.spend(30 * sum(len(workload.tasks[j].modes) for j in set_bits(chosen)))
            order = [j for j in sorted_order(workload, name) if chosen >> j & 1]
            schedule = first_fit(workload, order, horizon=self.horizon)
            if all(schedule[j] for j in order):
                return schedule

        given: list[Placement | None] = [None] * len(workload.tasks)
        for alive in self._instants(chosen):
            given = [None] * len(workload.tasks)
            for part in independent_parts(alive, workload):
                if (placements := self._search(part)) is None:
                    return None
                for item, placed in zip(part, placements, strict=True):
                    given[item.task] = placed
        return first_fit(workload, order, given=given, horizon=self.horizon)

    def _instants(self, chosen: int) -> Iterator[list[Item]]:
        """Yield the items of a set that are alive together, for each instant at which one arrives."""
        items = [item for item in self.items if chosen >> item.task & 1]
        lifetimes = self.workload.constraints.lifetimes
        if not lifetimes:
            yield items
            return
        lives = [lifetimes[self.workload.tasks[item.task].demand.id] for item in items]
        for instant in sorted({life[0] for life in lives if life != NEVER}):
            yield [item for item, life in zip(items, lives, strict=True) if life[0] <= instant < life[1]]

    def _search(self, part: list[Item]) -> list[Placement] | None:
        """Place some items that are alive together, or record their conflict and return None."""
        tasks = sum(1 << item.task for item in part)
        if tasks not in self._fitting:
            try:
                self._fitting[tasks] = Search(part, self.at_one_instant, self.horizon, self.work).run()
            except ClosedError as closed:
                conflict = sum(1 << part[j].task for j in set_bits(closed.needs))
                self.conflicts[conflict] = refutation(closed, part, self.workload, self.horizon)
                return None
        return self._fitting[tasks]
