"""The driver of the compiled search over ways: annealings that grow longer, each from the best layout.

Workers advance in rounds of so many moves, so with a budget of moves a seed fixes the result.
"""

import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from math import inf
from random import Random

import numpy as np

from slotproof_solvers import compiling
from slotproof_solvers.job import Budget, Job
from slotproof_solvers.kernels.ways import annealing
from slotproof_solvers.kernels.ways.state import (
    BEST_LOST,
    BEST_WORTH,
    ENERGY,
    FORMAT,
    START,
    Worker,
)
from slotproof_solvers.search import way_pools
from slotproof_solvers.search.params import WAY_POOLS, WAY_SEARCH
from slotproof_solvers.search.way_arrays import WayArrays
from slotproof_solvers.view.goals import Advice, Goal, goal_for, valuation_at
from slotproof_solvers.view.valuation import Valuation
from slotproof_solvers.view.way_pricing import Pricer
from slotproof_solvers.view.ways import Ways, legs_of

IsDone = Callable[[], bool]


def top_for(job: Job, goal: Goal) -> int:
    """The ceiling of a search. Where the goal's is far above the best layout, a lower one serves as well."""
    reached = max((each.placed.end for legs in job.layout or () for each in legs), default=0)
    longest = max(each.duration for family in job.ways.families for each in family.formats)
    pins = max(task.pinned or 0 for task in job.workload.tasks)
    if goal.name == "span" and job.carries_all:
        return reached
    enough = 2 * max(reached, pins) + 4 * longest
    return int(goal.ceiling if goal.ceiling < inf and not job.carries_all else min(goal.ceiling, enough))


class WaySearch:
    """The search for one goal.

    Args:
        job: It must have a layout.
        goal: What is minimised.
        advice: Its prices guide the search.

    Attributes:
        length: The moves for each task in the next annealing.
    """

    def __init__(self, job: Job, goal: Goal, advice: Advice) -> None:
        self.job = job
        self.goal = goal
        self.advice = advice
        self.length = WAY_SEARCH.first_moves
        self._annealings = 0
        self._moves_per_second = inf
        self._random = Random(job.seed)
        links = len(advice.resources.arcs)
        crowded = np.clip(advice.fullness[:links], 0, 1) ** WAY_SEARCH.crowding_power
        self._tightness = (WAY_SEARCH.slack_tightness + crowded).tolist()
        self._prices = np.array(advice.prices)
        self._prices[:links] += (
            WAY_SEARCH.crowding * self._prices[:links].mean() * (crowded + WAY_SEARCH.even_share)
        )
        if not self._prices.any() and (goal.name == "span" or goal.losses is not None):
            legs = [leg for way in advice.ways if way for leg in legs_of(way)]
            slot_hops = sum(leg.mode.duration * len(leg.mode.path) for leg in legs)
            self._prices[:links] = WAY_SEARCH.even_share * len(advice.ways) / max(1, slot_hops)

    def run(self, budget: Budget, is_done: IsDone, *, once: bool = False) -> None:
        """Anneal until the goal is reached, the budget ends, or the longest annealings gain nothing."""
        fruitless = 0
        with ThreadPoolExecutor(self.job.workers) as threads:
            while fruitless < WAY_SEARCH.fruitless and self.job.has_moves(budget) and not is_done():
                before = self.job.layout
                self._anneal(threads, budget, is_done)
                fruitless += self.length == WAY_SEARCH.most_moves and self.job.layout is before
                self.length = min(WAY_SEARCH.most_moves, self.length * WAY_SEARCH.lengthening)
                if once:
                    return

    def _valuation(self, pricing: float) -> Valuation:
        prices = (pricing * self._prices).tolist()
        return valuation_at(self.job.ways, self.goal.tariff, self.advice.resources, prices)

    def _anneal(self, threads: ThreadPoolExecutor, budget: Budget, is_done: IsDone) -> None:
        job, name = self.job, self.goal.name
        rounds = WAY_POOLS.later_rounds if self._annealings else WAY_POOLS.first_rounds
        pricer = Pricer(self._valuation(1), budget.expired, with_table=False)
        way_pools.grow(pricer, rounds, self._random, budget.share(WAY_POOLS.time_share))
        self._annealings += 1
        if budget.expired():
            return
        crew = _Crew(job, self.goal, pricer.valuation, self._annealings)
        moves = self._moves_for(budget)
        began, seconds, made, phase, offered_at = time.monotonic(), budget.seconds_left, 0, -1, 0
        while made < moves and job.has_moves(budget) and not is_done():
            progress = made / moves
            if budget.moves is None:
                progress = max(progress, (time.monotonic() - began) / seconds)
            if phase < int(progress * WAY_SEARCH.phases):
                phase = int(progress * WAY_SEARCH.phases)
                fallen = (
                    (WAY_SEARCH.first_pricing - WAY_SEARCH.last_pricing) * phase / (WAY_SEARCH.phases - 1)
                )
                crew.set_prices(self._valuation(WAY_SEARCH.first_pricing - fallen), self._tightness)
            temperature = WAY_SEARCH.hot[name] * (WAY_SEARCH.cold[name] / WAY_SEARCH.hot[name]) ** progress
            size = int(min(WAY_SEARCH.round_moves, moves / WAY_SEARCH.phases / 2 + 1))
            made += size
            job.moves_made += size * job.workers
            crew.advance(threads, size, temperature)
            if crew.is_whole_anew or made - offered_at >= WAY_SEARCH.moves_per_offer * len(
                job.workload.tasks
            ):
                offered_at = made
                crew.offer()
        crew.offer()
        self._moves_per_second = made / max(time.monotonic() - began, 1e-3)

    def _moves_for(self, budget: Budget) -> float:
        """The moves of the next annealing. If the one after it would not fit the budget, it takes it all."""
        job = self.job
        moves = self.length * len(job.workload.tasks)
        if budget.moves is not None:
            left = (budget.moves - job.moves_made) / job.workers
            return left if left < moves * (1 + WAY_SEARCH.lengthening) else moves
        affordable = self._moves_per_second * budget.seconds_left
        is_last = self.length < WAY_SEARCH.most_moves and affordable < moves * (1 + WAY_SEARCH.lengthening)
        return 2 * affordable if is_last else moves


class _Crew:
    """The workers of one annealing, which all start from the job's layout.

    Attributes:
        is_whole_anew: Whether a worker has just placed every task, which the best layout offered did not.
    """

    def __init__(self, job: Job, goal: Goal, valuation: Valuation, annealing_number: int) -> None:
        assert job.layout is not None
        self.job = job
        self.goal = goal
        self.arrays = WayArrays(valuation, job.layout, job.fixed, top_for(job, goal))
        self.problem = self.arrays.problem
        self.workers = [self.arrays.new_worker(job.seed, annealing_number, n) for n in range(job.workers)]
        self._offered = (inf, inf)
        self._is_loaded = False
        traffic = (
            [1.0] * len(job.layout) if goal.name == "blocked" else list(map(float, job.workload.traffic))
        )
        self.problem.tasks.loss[:] = np.array(traffic) / np.mean(traffic)
        self._cut(self.workers[0], self.problem.band.ceiling)
        if goal.name == "span" and job.makespan is not None:
            self._lower_ceiling(self.workers[0], job.makespan)

    @property
    def is_whole_anew(self) -> bool:
        return self._offered[0] > annealing.TOLERANCE >= min(each.totals[BEST_LOST] for each in self.workers)

    def set_prices(self, valuation: Valuation, tightness: list[float]) -> None:
        """Value everything anew. All workers go on from the one whose energy is least."""
        self.arrays.set_prices(valuation, tightness)
        annealing.value_anew(self.problem, self.workers[0])
        if not self._is_loaded:
            self._set_penalties()
        self._follow(min(self.workers, key=lambda worker: worker.totals[ENERGY]))

    def advance(self, threads: ThreadPoolExecutor, moves: int, temperature: float) -> None:
        """Have each worker make so many moves."""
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
                best.legs[:], best.count[:] = best.best_legs, best.best_count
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
            worker.legs[:], worker.count[:], worker.penalty[:] = leader.legs, leader.count, leader.penalty
            annealing.load(self.problem, worker)
        self._is_loaded = True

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
        in_use = np.arange(len(tasks.owner)) < (tasks.first_leg[:-1] + worker.count)[tasks.owner]
        ends = worker.legs[:, START] + self.problem.formats.duration[worker.legs[:, FORMAT]]
        worker.count[tasks.owner[in_use & (ends > ceiling) & ~tasks.is_fixed[tasks.owner]]] = 0
        for backup in self.job.workload.working_first(self.arrays.working):
            if not worker.count[self.arrays.working[backup]]:
                worker.count[backup] = 0


def _standing(worker: Worker) -> tuple[float, float]:
    return round(float(worker.totals[BEST_LOST]), 6), float(worker.totals[BEST_WORTH])


def warm_up() -> None:
    """Run the kernels on a tiny workload."""
    ways = Ways(compiling.tiny_workload())
    arrays = WayArrays(Valuation(ways, goal_for(ways, ("span",), "span", 2).tariff), [()], (), 2)
    worker = arrays.new_worker(0)
    annealing.load(arrays.problem, worker)
