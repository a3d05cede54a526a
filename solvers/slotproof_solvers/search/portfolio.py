"""Which searches suit a workload, and how they take turns. Each is set up when its first turn comes."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from attrs import evolve

from slotproof_solvers import compiling
from slotproof_solvers.bounds import balancing
from slotproof_solvers.job import Budget, Job
from slotproof_solvers.search import (
    clique_routing,
    ejection_search,
    route_then_pack,
    skyline_search,
    wavelength_search,
)
from slotproof_solvers.search.descent import Descent, highest_better
from slotproof_solvers.search.long_routes import suits_clique_routing
from slotproof_solvers.search.params import CLIQUE_ROUTING, POOLS, PORTFOLIO, PRICED_FIT, WAVELENGTHS
from slotproof_solvers.search.pool_arrays import Pools
from slotproof_solvers.search.priced_fit import PricedFit
from slotproof_solvers.search.wavelength_state import PricedMesh
from slotproof_solvers.view.scheduling import Schedule, aligned_grain


class Turn(NamedTuple):
    """One search's place in the round.

    Attributes:
        run: Takes the turn, given the portfolio, the budget and the effort. It is no bound method, since
            that would make a cycle, which keeps large arrays alive until the collector comes.
        warm_ups: Those of the kernels that it needs.
    """

    run: Callable[["Portfolio", Budget, int], None]
    warm_ups: list[compiling.WarmUp]


def turns_for(job: Job) -> list[Turn]:
    """The searches that suit the job, in the order of their turns."""
    turns = _packing_turns(job)
    if not suits_clique_routing(job.workload):
        return turns
    route = Turn(Portfolio.route_by_cliques, [clique_routing.warm_up])
    if job.workload.plain and 0 <= _gap(job) <= PORTFOLIO.eject_first_gap:
        return [*turns, route]
    return [route, *sorted(turns, key=lambda turn: turn.run is not Portfolio.eject)]


def _packing_turns(job: Job) -> list[Turn]:
    workload = job.workload
    eject = Turn(Portfolio.eject, [ejection_search.warm_up_for(workload)])
    assign = Turn(Portfolio.assign_wavelengths, [balancing.warm_up, wavelength_search.warm_up])
    on_any_path = wavelength_search.suits(workload, highest_better(job))
    if on_any_path and wavelength_search.has_one_width(workload):
        # Rounding up to the alignment hides that the highest tasks should be the shortest.
        uneven = len({task.modes[0].duration for task in workload.tasks}) > 1
        return [assign, eject] if uneven else [assign]
    if not skyline_search.suits(workload):
        return [assign, eject] if on_any_path else [eject]
    if workload.routes_fixed and workload.independent and workload.most_cores == 1:
        pack = Portfolio.pack
        warm_ups = [skyline_search.warm_up]
    else:
        pack = Portfolio.route_and_pack
        warm_ups = [route_then_pack.warm_up, skyline_search.warm_up]
    at_bound = Turn(partial(pack, at_bound=True), warm_ups)
    descending = Turn(partial(pack, at_bound=False), warm_ups)
    if on_any_path:
        return [assign, eject, at_bound]
    if not workload.routes_fixed and _gap(job) > PORTFOLIO.eject_first_gap:
        return [eject, at_bound, descending]
    return [at_bound, descending, eject]


def _gap(job: Job) -> float:
    """How far the best makespan lies above the bound, as a share of it. It is -1 without a schedule."""
    return (job.makespan or 0) / max(1, job.lower) - 1


class Portfolio:
    """The searches of one job, each with the state that it keeps from turn to turn."""

    def __init__(self, job: Job, priced_fit: PricedFit | None = None) -> None:
        self.job = job
        self.workers = range(job.workers)
        self._turns = turns_for(job)
        self._last_to_improve: Turn | None = None
        self._priced_fit = priced_fit
        self._clique_router: clique_routing.CliqueRouter | None = None
        self._just_routed = job.guide is not None and job.guide.known_costs is not None
        self._pools: Pools | None = None
        self._ejector: ejection_search.EjectionSearch | None = None
        self._ejection_descent: Descent | None = None
        self._wavelength_descent: Descent | None = None
        self._packing: skyline_search.Packing | None = None
        self._skyline_descents: dict[bool, Descent] = {}
        """By whether they aim at the bound."""

    def run(self, budget: Budget, effort: int) -> None:
        """Give each search a turn, which lasts while it succeeds, and then in proportion to `effort`."""
        for turn in self._turns:
            if self.job.may_search(budget) and self._may_take(turn, budget):
                before = self.job.makespan
                reward = PORTFOLIO.reward if turn is self._last_to_improve else 1
                turn.run(self, budget, effort * reward)
                if self.job.makespan != before:
                    self._last_to_improve = turn

    def _may_take(self, turn: Turn, budget: Budget) -> bool:
        """Whether the turn's kernels are ready.

        One that is still being compiled makes way for the others, unless a seed must fix the result.
        """
        if self.job.budget.moves is not None:
            return compiling.ready(turn.warm_ups, budget)
        choices = [other.warm_ups for other in self._awaited()]
        if not compiling.any_ready(choices, budget, partial(self._fit_once, budget)):
            return False
        return compiling.loaded(turn.warm_ups, budget) and self.job.may_search(budget)

    def _awaited(self) -> list[Turn]:
        """The turns to compile first. On few cores, compilers side by side would all end late."""
        if self.job.workers > PORTFOLIO.few_cores:
            return self._turns
        if self.job.workload.routes_fixed or self._turns[0].run is Portfolio.assign_wavelengths:
            return self._turns[:1]
        return [turn for turn in self._turns if turn.run in (Portfolio.eject, Portfolio.route_by_cliques)]

    @property
    def _best_schedule(self) -> Schedule:
        return self.job.schedule or self.job.partial or [None] * len(self.job.workload.tasks)

    def _fit_once(self, budget: Budget) -> bool:
        """Make one pass of priced first fit. False if it has given up."""
        if self._priced_fit is None and self.job.may_search(budget):
            self._priced_fit = PricedFit(self.job, self._current_pools(budget).guide)
        return self._priced_fit is not None and self._priced_fit.one_pass(budget, PRICED_FIT.long_patience)

    def _current_pools(self, budget: Budget) -> Pools:
        """The pools, grown if the ejection search has had a turn on them and stalled."""
        job = self.job
        if self._pools is None and job.guide is not None and job.guide.known_costs is not None:
            self._pools = Pools(job.guide)
        elif self._pools is None:
            self._pools = Pools.of(
                job.workload, self._best_schedule, budget.share(POOLS.time_share), job.guide
            )
        elif self._ejector is not None and self._ejector.pools is self._pools and self._pools.can_grow:
            self._pools = self._ejector.grown_pools(self._best_schedule, budget.share(PORTFOLIO.growth_share))
        return self._pools

    def route_by_cliques(self, budget: Budget, effort: int) -> None:
        """Give the other searches new routes. Every second turn is left out, so that their pools can grow."""
        job = self.job
        self._just_routed = not self._just_routed and not 0 <= _gap(job) < CLIQUE_ROUTING.least_gap
        if not self._just_routed:
            return
        if self._clique_router is None:
            self._clique_router = clique_routing.CliqueRouter(job)
        guide = self._clique_router.run(budget, effort)
        if job.may_search(budget):
            self._priced_fit = PricedFit(job, guide)
            self._priced_fit.one_pass(budget, patience=1)
            self._pools = Pools(guide)

    def assign_wavelengths(self, budget: Budget, effort: int) -> None:
        """Take a turn of the wavelength search."""
        job = self.job
        if self._wavelength_descent is None:
            mesh = PricedMesh(job.workload, job.lower, budget.share(POOLS.time_share))
            top = highest_better(job)
            wavelengths = max(1, top // mesh.unit)
            searches = [
                wavelength_search.WavelengthSearch(mesh, wavelengths, job.seed, worker)
                for worker in self.workers
            ]
            if job.schedule is not None and top <= (1 + PORTFOLIO.warm_start_gap) * job.lower:
                searches[0].load(job.schedule)
            self._wavelength_descent = Descent(job, searches, mesh.unit, WAVELENGTHS.moves_per_round)
        moves = PORTFOLIO.ejection_rounds * WAVELENGTHS.moves_per_round
        self._wavelength_descent.run(budget, effort * moves)

    def eject(self, budget: Budget, effort: int) -> None:
        """Take a turn of the ejection search. It starts anew if it has new routes, or was overtaken."""
        job = self.job
        if self._priced_fit is None and (not job.workload.plain or job.workload.instance.bands):
            self._fit_once(budget)
        if not job.may_search(budget):
            return
        pools = self._current_pools(budget)
        descent = self._ejection_descent
        if descent is None or descent.overtaken or self._ejector is None or self._ejector.pools is not pools:
            top = highest_better(job) // pools.unit
            searches = [
                ejection_search.EjectionSearch(pools, top, job.seed, worker, effort)
                for worker in self.workers
            ]
            searches[0].load(self._best_schedule)
            for search in searches[1:]:
                search.follow(searches[0])
            self._ejector = searches[0]
            descent = self._ejection_descent = Descent(job, searches, pools.unit, pools.moves_per_round)
            if pools.guide.known_costs is not None:
                # With backups the bound may be far off, and a stride toward it would waste the turn.
                descent.stride = min(descent.stride, int(CLIQUE_ROUTING.first_stride * top))
        moves = max(
            PORTFOLIO.ejection_rounds * pools.moves_per_round,
            PORTFOLIO.ejection_passes * len(job.workload.tasks),
        )
        is_far = _gap(job) > PORTFOLIO.far_gap
        if is_far and not job.workload.routes_fixed and self._wavelength_descent is None:
            moves *= PORTFOLIO.far_reward
        descent.run(budget, effort * moves)

    def pack(self, budget: Budget, effort: int, at_bound: bool) -> None:
        """Take a turn of the skyline search on fixed routes, at the bound or just below the best."""
        job, workload = self.job, self.job.workload
        if self._packing is None:
            modes = [task.modes[0] for task in workload.tasks]
            self._packing = skyline_search.Packing(modes, workload.processors, aligned_grain(workload, modes))
        packing = self._packing
        if at_bound not in self._skyline_descents:
            searches = [skyline_search.SkylineSearch(packing, job.seed, worker) for worker in self.workers]
            descent = Descent(job, searches, packing.unit, packing.moves_per_round, at_bound)
            self._skyline_descents[at_bound] = descent
        descent = self._skyline_descents[at_bound]
        for search in descent.searches:
            search.load(self._best_schedule)
        moves = max(
            PORTFOLIO.skyline_rounds * packing.moves_per_round,
            PORTFOLIO.skyline_passes * len(workload.tasks),
        )
        descent.run(budget, effort * moves)

    def route_and_pack(self, budget: Budget, effort: int, at_bound: bool) -> None:
        """Take a turn of rerouting and packing, at the bound or just below the best."""
        job, tasks = self.job, self.job.workload.tasks
        round_size = skyline_search.moves_per_round(sum(len(task.modes[0].path) for task in tasks))
        moves = effort * PORTFOLIO.skyline_rounds * round_size
        least = PORTFOLIO.routed_passes * len(tasks)
        is_far = _gap(job) > PORTFOLIO.far_gap
        # A workload that is large for this effort gets one try, unless that would be long and hopeless.
        hopeless = job.workload.is_large and (is_far or job.schedule is None)
        if moves < least and (effort > 1 or hopeless):
            return
        if is_far and self._wavelength_descent is not None:
            return
        pools = self._current_pools(budget)
        turn = 2 * effort + at_bound
        searches = [route_then_pack.RouteThenPack(pools, job.seed, worker, turn) for worker in self.workers]
        kept_back = max(0, searches[0].routing_seconds - PORTFOLIO.slack_seconds)
        in_time = evolve(budget, deadline=budget.deadline - kept_back)
        Descent(job, searches, searches[0].unit, round_size, at_bound).run(in_time, max(moves, least))
