"""The workers of one annealing over ways, and the ceiling that they are under."""

from concurrent.futures import ThreadPoolExecutor
from math import inf

import numpy as np

from slotproof_solvers.job import Budget, Job
from slotproof_solvers.kernels.base import Doubles
from slotproof_solvers.kernels.ways import annealing
from slotproof_solvers.kernels.ways.state import (
    BEST_LOST,
    BEST_WORTH,
    ENERGY,
    FORMAT,
    START,
    Worker,
)
from slotproof_solvers.search.way_arrays import WayArrays
from slotproof_solvers.search.way_params import WAY_SEARCH
from slotproof_solvers.view.goals import Goal
from slotproof_solvers.view.valuation import Valuation


def top_for(job: Job, goal: Goal) -> int:
    """The ceiling of a search. Where the goal's is far above the best layout, a lower one serves as well."""
    reached = max((each.placed.end for legs in job.layout or () for each in legs), default=0)
    longest = max(each.duration for family in job.ways.families for each in family.formats)
    pins = max(task.pinned or 0 for task in job.workload.tasks)
    if goal.name == "span" and job.carries_all:
        return reached
    enough = 2 * max(reached, pins) + 4 * longest
    return int(goal.ceiling if goal.ceiling < inf and not job.carries_all else min(goal.ceiling, enough))


class Crew:
    """The workers of one annealing, which all start from the job's layout.

    Attributes:
        round_moves: Between two looks at the clock. A move takes longer in a wider band.
        is_whole_anew: Whether a worker has just placed every task, which the best layout offered did not.
    """

    def __init__(
        self, job: Job, goal: Goal, valuation: Valuation, annealing_number: int, *, is_empty: bool
    ) -> None:
        assert job.layout is not None
        self.job = job
        self.goal = goal
        self.arrays = WayArrays(valuation, job.layout, job.fixed, top_for(job, goal))
        self.problem = self.arrays.problem
        self.workers = [self.arrays.new_worker(job.seed, annealing_number, n) for n in range(job.workers)]
        self._offered = (inf, inf)
        self._has_annealed = False
        traffic = (
            [1.0] * len(job.layout) if goal.name == "blocked" else list(map(float, job.workload.traffic))
        )
        self.problem.tasks.loss[:] = np.array(traffic) / np.mean(traffic)
        self.round_moves = max(1, WAY_SEARCH.round_moves * 8 // max(8, self.arrays.words))
        self._cut(self.workers[0], 0 if is_empty else self.problem.band.ceiling)
        if goal.name == "span" and job.makespan is not None:
            self._lower_ceiling(self.workers[0], job.makespan)

    @property
    def is_whole_anew(self) -> bool:
        return self._offered[0] > annealing.TOLERANCE >= min(each.totals[BEST_LOST] for each in self.workers)

    def set_prices(self, valuation: Valuation, tightness: list[float]) -> None:
        """Value everything anew. All workers go on from the one that last filled, or is of least energy."""
        self.arrays.set_prices(valuation, tightness)
        annealing.value_anew(self.problem, self.workers[0])
        if not self._has_annealed:
            self._set_penalties()
        rivals = self.workers if self._has_annealed else self.workers[:1]
        self._follow(min(rivals, key=lambda worker: worker.totals[ENERGY]))

    @property
    def left_out(self) -> list[int]:
        """The tasks that the first worker has not placed."""
        return list(np.flatnonzero(self.workers[0].leg_count == 0).tolist())

    def loads(self) -> Doubles:
        """What the first worker has put on each link, on all its cores together."""
        worker = self.workers[0]
        durations = self.problem.formats.duration[worker.legs[:, FORMAT]]
        rows = zip(worker.rows.holders, worker.rows.held, strict=True)
        loads = np.array([durations[holders[:held]].sum() for holders, held in rows], float)
        by_link: Doubles = loads.reshape(-1, self.problem.band.resources).sum(axis=0)
        return by_link

    def fill(self, tasks: list[int], budget: Budget) -> None:
        """Have the first worker give these tasks in turn the cheapest ways that fit."""
        tasks = [
            task for task in self.job.workload.working_first(tasks) if not self.problem.tasks.is_fixed[task]
        ]
        for first in range(0, len(tasks), self.round_moves):
            if not budget.expired():
                annealing.fill(self.problem, self.workers[0], tasks[first : first + self.round_moves])
        self.job.moves_made += len(tasks)

    def advance(self, threads: ThreadPoolExecutor, moves: int, temperature: float) -> None:
        """Have each worker make so many moves."""
        self._has_annealed = True
        growth = WAY_SEARCH.growth if self.goal.losses is None else 0.0
        until_whole = self.goal.name == "span" and not self.goal.follows_sum

        def work(worker: Worker) -> None:
            annealing.anneal(self.problem, worker, moves, temperature, growth, until_whole)

        list(threads.map(work, self.workers) if len(self.workers) > 1 else map(work, self.workers))

    def offer(self) -> None:
        """Offer the best layout, if it is new. For the span, a whole one then brings the ceiling down."""
        best = min(self.workers, key=_standing)
        if _standing(best) < self._offered:
            self._offered = _standing(best)
            layout = self.arrays.best_layout(best)
            is_better = self.job.offer_layout(layout)
            if self.goal.name == "span" and all(layout) and is_better:
                assert self.job.makespan is not None
                best.legs[:], best.leg_count[:] = best.best_legs, best.best_count
                self._lower_ceiling(best, self.job.makespan)
                self._follow(best)

    def _set_penalties(self) -> None:
        tasks, options = self.problem.tasks, self.problem.options
        if self.goal.losses is not None:
            tasks.penalty[:] = self.goal.losses
        else:
            ideal = options.cover[tasks.family, -(-tasks.need // options.step)]
            ideal = np.where(np.isfinite(ideal), ideal, 0)
            share = WAY_SEARCH.span_penalty if self.goal.name == "span" else WAY_SEARCH.penalty
            tasks.penalty[:] = ideal + share * (ideal + (ideal.mean() or 1))
        for worker in self.workers:
            worker.penalty[:] = tasks.penalty

    def _follow(self, leader: Worker) -> None:
        for worker in self.workers:
            worker.legs[:], worker.leg_count[:], worker.penalty[:] = (
                leader.legs,
                leader.leg_count,
                leader.penalty,
            )
            annealing.load(self.problem, worker)

    def _lower_ceiling(self, leader: Worker, makespan: int) -> None:
        self.problem = self.problem._replace(band=self.arrays.band(makespan - 1))
        self._cut(leader, makespan - 1)
        leader.penalty[:] = self.problem.tasks.penalty
        self._offered = (inf, inf)
        for worker in self.workers:
            worker.totals[BEST_LOST] = inf

    def _cut(self, worker: Worker, ceiling: int) -> None:
        """Leave out the tasks that end above a ceiling, and the backups of tasks that are left out."""
        tasks = self.problem.tasks
        in_use = np.arange(len(tasks.owner)) < (tasks.first_leg[:-1] + worker.leg_count)[tasks.owner]
        ends = worker.legs[:, START] + self.problem.formats.duration[worker.legs[:, FORMAT]]
        worker.leg_count[tasks.owner[in_use & (ends > ceiling) & ~tasks.is_fixed[tasks.owner]]] = 0
        for backup in self.job.workload.working_first(self.arrays.working):
            if not worker.leg_count[self.arrays.working[backup]]:
                worker.leg_count[backup] = 0


def _standing(worker: Worker) -> tuple[float, float]:
    return round(float(worker.totals[BEST_LOST]), 6), float(worker.totals[BEST_WORTH])
