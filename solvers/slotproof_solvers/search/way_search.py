"""The driver of the compiled search over ways: annealings that grow longer, each from the best layout.

Workers advance in rounds of so many moves, so with a budget of moves a seed fixes the result.
"""

import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from math import inf
from random import Random

import numpy as np
from attrs import evolve

from slotproof_solvers import compiling
from slotproof_solvers.job import Budget, Job
from slotproof_solvers.kernels.base import Doubles
from slotproof_solvers.kernels.ways import annealing
from slotproof_solvers.search import way_pools
from slotproof_solvers.search.way_arrays import WayArrays
from slotproof_solvers.search.way_crew import Crew
from slotproof_solvers.search.way_params import WAY_POOLS, WAY_SEARCH
from slotproof_solvers.view.goals import Advice, Goal, goal_for, valuation_at
from slotproof_solvers.view.layouts import SUMS
from slotproof_solvers.view.mode_table import room_below
from slotproof_solvers.view.valuation import Valuation
from slotproof_solvers.view.way_pricing import Pricer
from slotproof_solvers.view.ways import Ways, legs_of

IsDone = Callable[[], bool]


class WaySearch:
    """The search for one goal.

    Args:
        job: It must have a layout.
        goal: What is minimised.
        advice: Its prices guide the search.

    Attributes:
        length: The moves for each task in the next annealing.
        starts_afresh: Whether the next annealing begins by placing all tasks anew.
    """

    def __init__(self, job: Job, goal: Goal, advice: Advice) -> None:
        self.job = job
        self.goal = goal
        self.advice = advice
        self.length = WAY_SEARCH.first_moves
        self.starts_afresh = False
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
        legs = [leg for way in advice.ways if way for leg in legs_of(way)]
        is_sum = goal.name in SUMS or goal.follows_sum
        worth = Valuation(job.ways, goal.tariff).of_legs(legs) if is_sum else len(advice.ways)
        slot_hops = sum(leg.mode.duration * len(leg.mode.path) for leg in legs)
        self._least_step = WAY_SEARCH.even_share * worth / max(1, slot_hops)
        if not self._prices.any() and not is_sum:
            self._prices[:links] = self._least_step
        self._first_prices = self._prices.copy()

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
        """Add routes to the pools, and anneal once from the job's layout."""
        job = self.job
        rounds = WAY_POOLS.later_rounds if self._annealings else WAY_POOLS.first_rounds
        pricer = Pricer(self._valuation(1), budget.expired, with_table=False)
        way_pools.grow(pricer, rounds, self._random, budget.share(WAY_POOLS.time_share))
        self._annealings += 1
        if budget.expired():
            return
        crew = Crew(job, self.goal, pricer.valuation, self._annealings, is_empty=self.starts_afresh)
        if self.starts_afresh:
            self.starts_afresh = False
            self._fill(crew, budget)
            self._use_what_is_spare(crew, budget, is_done)
        self._cool(crew, threads, budget, is_done)

    def _cool(self, crew: Crew, threads: ThreadPoolExecutor, budget: Budget, is_done: IsDone) -> None:
        """Make the moves of one annealing. If time is short, the temperature falls by the clock instead."""
        job = self.job
        hot, cold = WAY_SEARCH.hot[self.goal.name], WAY_SEARCH.cold[self.goal.name]
        phases = max(1, min(WAY_SEARCH.phases, WAY_SEARCH.most_valued // len(crew.problem.options.route)))
        moves = self._moves_for(budget)
        round_moves = int(min(crew.round_moves, moves / phases / 2 + 1))
        moves_per_offer = WAY_SEARCH.moves_per_offer * len(job.workload.tasks)
        began, seconds = time.monotonic(), budget.seconds_left
        made = offered_at = 0
        priced_for = None
        while made < moves and job.has_moves(budget) and not is_done():
            progress = made / moves
            if budget.moves is None:
                progress = max(progress, (time.monotonic() - began) / seconds)
            phase = int(progress * phases)
            must_fit = not job.carries_all and self.goal.losses is None
            if priced_for != (phase, must_fit):
                priced_for = phase, must_fit
                if must_fit and made:
                    self._raise_prices_where_full(crew)
                self._price(crew, (phase + 0.5) / phases, must_fit=must_fit)
            crew.advance(threads, round_moves, hot * (cold / hot) ** progress)
            made += round_moves
            job.moves_made += round_moves * job.workers
            if crew.is_whole_anew or made - offered_at >= moves_per_offer:
                offered_at = made
                crew.offer()
        crew.offer()
        if made:
            self._moves_per_second = made / max(time.monotonic() - began, 1e-3)

    def _price(self, crew: Crew, progress: float, *, must_fit: bool) -> None:
        """Set the prices of a phase. Those that were raised to make all tasks fit fall back once they do."""
        pricing = WAY_SEARCH.pricing_to_fit
        if not must_fit:
            self._prices = self._first_prices.copy()
            pricing = (1 - progress) * WAY_SEARCH.first_pricing + progress * WAY_SEARCH.last_pricing
        crew.set_prices(self._valuation(pricing), self._tightness)

    def _fill(self, crew: Crew, budget: Budget) -> None:
        """Place all tasks in random batches, and after each move the prices of the links that fill too fast.

        At fixed prices, all tasks for which two ways cost about the same would take the same one. While
        tasks that must be carried are left out, the full links grow dearer, and all tasks choose again.
        """
        job, room = self.job, self._room(crew)
        tasks = job.workload.tasks
        order = self._random.sample(range(len(tasks)), len(tasks))
        order.sort(key=lambda task: tasks[task].pinned is None)
        before = np.zeros(len(room))
        for to_come, batch in zip(
            reversed(range(WAY_SEARCH.batches)), np.array_split(order, WAY_SEARCH.batches), strict=True
        ):
            if budget.expired():
                break
            crew.set_prices(self._valuation(1), self._tightness)
            crew.fill(sorted(batch.tolist(), key=self._hops, reverse=True), budget)
            loads = crew.loads()
            if to_come and not crew.problem.band.overlaps:
                affordable = (WAY_SEARCH.packable * room - loads) / to_come
                self._move_prices(WAY_SEARCH.batches * (loads - before - affordable) / room)
            before = loads
        for _ in range(WAY_SEARCH.most_sweeps if self.goal.losses is None else 0):
            if not crew.left_out or budget.expired():
                break
            self._raise_prices_where_full(crew)
            crew.set_prices(self._valuation(1), self._tightness)
            left_out = crew.left_out
            crew.fill(sorted(set(order).difference(left_out), key=lambda _: self._random.random()), budget)
            crew.fill(left_out, budget)
        crew.offer()

    def _use_what_is_spare(self, crew: Crew, budget: Budget, is_done: IsDone) -> None:
        """Let all tasks choose again at falling prices. Among very many, that gains sooner than annealing."""
        tasks = range(len(self.job.workload.tasks))
        for pricing in WAY_SEARCH.falling_prices if self.goal.name != "span" else ():
            if (crew.left_out and self.goal.losses is None) or is_done() or not self.job.has_moves(budget):
                break
            crew.set_prices(self._valuation(pricing), self._tightness)
            crew.fill(
                self._random.sample(tasks, len(tasks)),
                evolve(budget, deadline=min(budget.deadline, self.job.budget.deadline)),
            )
        crew.offer()

    def _hops(self, task: int) -> int:
        return sum(len(leg.mode.path) for leg in legs_of(self.advice.ways[task] or ()))

    def _room(self, crew: Crew) -> Doubles:
        """The slots of each link below the ceiling or, for the span, below its bound."""
        resources, ceiling = self.advice.resources, crew.problem.band.ceiling
        top = min(ceiling, self.job.lower or ceiling) if self.goal.name == "span" else ceiling
        return room_below(resources, top)[: len(resources.arcs)].clip(1)

    def _raise_prices_where_full(self, crew: Crew) -> None:
        fullness = crew.loads() / self._room(crew)
        least = min(WAY_SEARCH.packable, fullness.max()) - WAY_SEARCH.nearly
        if crew.problem.band.overlaps:
            # Loads that overlap say only which links are the fuller.
            least = WAY_SEARCH.full_if_overlapping * fullness.max()
        self._move_prices(np.where(fullness > least, WAY_SEARCH.rise_if_full, 0.0))

    def _move_prices(self, changes: Doubles) -> None:
        """Move each link's price by a multiple of a typical one. It falls by half at most."""
        prices = self._prices[: len(changes)]
        step = WAY_SEARCH.price_step * max(self._least_step, np.sqrt(np.mean(prices**2)))
        prices[:] = np.maximum(prices / 2, prices + step * np.clip(changes, -1, 1))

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


def warm_up() -> None:
    """Run the kernels on a tiny workload."""
    ways = Ways(compiling.tiny_workload())
    arrays = WayArrays(Valuation(ways, goal_for(ways, ("span",), "span", 2).tariff), [()], (), 2)
    worker = arrays.new_worker(0)
    annealing.load(arrays.problem, worker)
