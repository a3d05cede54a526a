"""The most traffic that a few tasks can carry: try each set of them, from the most traffic down.

A set that does not fit leaves a refutation, whose demands are a *conflict*. No set that includes a conflict
is tried. So the first set that fits carries the most, and the conflicts prove it.

A set may also fail for a reason that no refutation can state, and then the bound stays above the best plan.
A refutation speaks of one instant, and lets a shared backup share unless it lists the working demand too.
"""

from collections.abc import Iterator
from fractions import Fraction
from math import lcm

from attrs import evolve

from slotproof_solvers.first_fit import ORDERS, first_fit, sorted_order
from slotproof_solvers.job import Job
from slotproof_solvers.refuting.cores import can_branch_on_cores
from slotproof_solvers.refuting.items import (
    Item,
    every_mode,
    independent_parts,
    lifetime_of,
    listed,
    with_listed_modes,
)
from slotproof_solvers.refuting.params import REFUTER
from slotproof_solvers.refuting.search import Search
from slotproof_solvers.refuting.tree import ClosedError, refutation
from slotproof_solvers.refuting.work import OutOfWorkError, Work
from slotproof_solvers.view.constraints import set_bits
from slotproof_solvers.view.scheduling import Placement, Schedule, long_enough
from slotproof_verify.certificates import MostCarried, Refutation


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
    # Other searches drop lone backups, so those are kept only where no search is to follow.
    if finished and selection.with_lone_backups is not None:
        _keep_if_more_traffic(job, selection.with_lone_backups)
    return finished


def _keep_if_more_traffic(job: Job, schedule: Schedule) -> None:
    """Keep a schedule with its lone backups, which `Job.offer` would drop, if it carries strictly more."""
    if job.partial is not None and job.carried(schedule)[0] <= job.carried(job.partial)[0]:
        return
    job.partial = schedule
    names = [task.demand.id for task in job.workload.tasks]
    for backup, working in job.workload.working.items():
        if schedule[backup] and not schedule[working]:
            note = f"the backup {names[backup]} is carried without {names[working]}, to carry more traffic"
            job.notes.append(note)


class Selection:
    """Tries the sets of tasks of one job. A set of tasks has a bit for each.

    Attributes:
        items: The tasks whose modes could all be listed. No other is ever in a conflict.
        workload: The job's, with those modes.
        at_one_instant: The same without lifetimes, for searching among tasks that are alive together.
        horizon: The time within which a set must fit.
        conflicts: The sets that are known not to fit, each with its proof.
        with_lone_backups: The best schedule that has a backup without its working task.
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
        self.with_lone_backups: Schedule | None = None
        self._fitting: dict[tuple[Item, ...], list[Placement]] = {}

    def run(self) -> bool:
        """Try each set that would carry more than the best schedule, and say whether that left no doubt.

        Raises:
            OutOfWorkError: The conflicts and schedules found until then stand.
        """
        self._refute_stranded()
        no_doubt = True
        for traffic, chosen in self._best_first():
            self.work.spend(3 + len(self.conflicts) / 16)
            if any(not conflict & ~chosen for conflict in self.conflicts):
                continue
            if not self._would_improve(traffic, chosen):
                break
            schedule = self._by_first_fit(chosen) or self._by_search(chosen)
            if schedule is None:
                continue
            self.job.offer(schedule)
            if not all(schedule[j] for j in set_bits(chosen)):
                no_doubt = False
            elif self._lone_backups(chosen) and self.with_lone_backups is None:
                self.with_lone_backups = schedule
        return no_doubt

    def _would_improve(self, traffic: Fraction, chosen: int) -> bool:
        """Whether a set beats the job's schedule, and has as much traffic as any with lone backups."""
        job = self.job
        if self.with_lone_backups is not None and traffic < job.carried(self.with_lone_backups)[0]:
            return False
        best = job.schedule or job.partial
        return best is None or (traffic, chosen.bit_count()) > job.carried(best)

    def _refute_stranded(self) -> None:
        """A task with no route is a conflict by itself. Link weights miss it where a walk can pass `via`."""
        span = self.horizon - self.workload.guard
        for j, task in enumerate(self.workload.tasks):
            if task.modes:
                continue
            modes = every_mode(self.workload, task, self.work)
            if modes is not None and not modes:
                self.conflicts[1 << j] = Refutation(0, span, [task.demand.id], (), [("empty",)])

    def _best_first(self) -> Iterator[tuple[Fraction, int]]:
        """Yield every set of tasks that have routes, with its traffic. Of equal traffic, larger sets lead."""
        traffic = self.workload.traffic
        routed = [j for j, task in enumerate(self.workload.tasks) if task.modes]
        self.work.spend(2 * 2 ** len(routed))
        # Whole numbers sort much faster than fractions.
        scale = lcm(*(amount.denominator for amount in traffic))
        sets = [(0, 0, 0)]
        for j in routed:
            amount = int(traffic[j] * scale)
            sets += [(total + amount, count + 1, chosen | 1 << j) for total, count, chosen in sets]
        for total, _, chosen in sorted(sets, reverse=True):
            yield Fraction(total, scale), chosen

    def _lone_backups(self, chosen: int) -> set[int]:
        """The backups in a set that lacks their working tasks."""
        pairs = self.workload.working.items()
        return {backup for backup, working in pairs if chosen >> backup & 1 and not chosen >> working & 1}

    def _order(self, chosen: int, name: str) -> list[int]:
        return [j for j in sorted_order(self.workload, name) if chosen >> j & 1]

    def _by_first_fit(self, chosen: int) -> Schedule | None:
        """A schedule of the whole set, if first fit finds one."""
        for name in ORDERS:
            order = self._order(chosen, name)
            self.work.spend(30 * sum(len(self.workload.tasks[j].modes) for j in order))
            schedule = first_fit(self.workload, order, horizon=self.horizon)
            if all(schedule[j] for j in order):
                return schedule
        return None

    def _by_search(self, chosen: int) -> Schedule | None:
        """A schedule of a set, or None if it has none. It may leave out tasks that are no items."""
        items = [item for item in self.items if chosen >> item.task & 1]
        instants = self._instants(items)
        for alive in instants:
            if not all(self._fits(part) for part in independent_parts(alive, self.workload)):
                return None

        # What follows is held to more than a refutation can state, so a failure here leaves no conflict.
        lone = self._lone_backups(chosen)
        busiest = {item.task for item in max(instants, key=len, default=[])}
        strict = []
        for item in items:
            shared = item.shared and item.task not in lone
            strict.append(item._replace(shared=shared, counted=not shared and item.task in busiest))
        given: list[Placement | None] = [None] * len(self.workload.tasks)
        for part in independent_parts(strict, self.workload):
            placements = self._place(part)
            if placements is None:
                return None
            for item, placed in zip(part, placements, strict=True):
                given[item.task] = placed
        if len(items) == chosen.bit_count():
            return given
        return first_fit(self.workload, self._order(chosen, "widest"), given=given, horizon=self.horizon)

    def _place(self, part: list[Item]) -> list[Placement] | None:
        """Place some items under their lifetimes, or give None if they do not fit."""
        if tuple(part) in self._fitting:
            return self._fitting[tuple(part)]
        try:
            return Search(part, self.workload, self.horizon, self.work).run()
        except ClosedError:
            return None

    def _instants(self, items: list[Item]) -> list[list[Item]]:
        """For each instant at which one of these items arrives, those that are alive then."""
        lives = [lifetime_of(item, self.workload) for item in items]
        arrivals = sorted({arrives for arrives, departs in lives if arrives < departs})
        return [
            [
                item
                for item, (arrives, departs) in zip(items, lives, strict=True)
                if arrives <= instant < departs
            ]
            for instant in arrivals
        ]

    def _fits(self, part: list[Item]) -> bool:
        """Whether some items that are alive together fit. If not, a least conflict among them is recorded."""
        refuted = self._refute(part)
        if refuted is None:
            return True
        # A smaller conflict rules out more sets.
        members, proof = refuted
        try:
            for item in sorted(members, key=lambda item: self.workload.traffic[item.task]):
                others = [member for member in members if member is not item]
                if 0 < len(others) < len(members) and (smaller := self._refute(others)):
                    members, proof = smaller
        finally:
            self.conflicts[sum(1 << item.task for item in members)] = proof
        return False

    def _refute(self, part: list[Item]) -> tuple[list[Item], Refutation] | None:
        """The items that do not fit among some that are alive together, with the proof. None if all fit."""
        if tuple(part) in self._fitting:
            return None
        try:
            self._fitting[tuple(part)] = Search(part, self.at_one_instant, self.horizon, self.work).run()
        except ClosedError as closed:
            members = [part[j] for j in set_bits(closed.needs)]
            return members, refutation(closed, part, self.workload, self.horizon)
        return None
