"""Routing by cliques: advice for the searches where backups or `via` make routes long.

Long routes nearly all meet one another, so routes that only balance the links can hold a clique far above any
link's load, and no packing is shorter than that. Here heavy cliques are priced as the links are, and a demand
and its backup are rerouted as one. A shared backup pays only for the failures that light it.
"""

import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from math import inf

import numpy as np
from numpy.typing import NDArray

from slotproof_solvers.compiling import tiny_workload
from slotproof_solvers.job import Budget, Job
from slotproof_solvers.kernels import group_routing, heavy_cliques
from slotproof_solvers.kernels.base import Longs
from slotproof_solvers.kernels.route_loads import WITNESSES, Routes, RoutingProblem, Tariff
from slotproof_solvers.search import routing_arrays
from slotproof_solvers.search.params import CLIQUE_ROUTING
from slotproof_solvers.search.priced_fit import fit_as_advised
from slotproof_solvers.view.commodities import Commodities
from slotproof_solvers.view.guide import Guide
from slotproof_solvers.view.resources import Resources
from slotproof_solvers.view.router import Router
from slotproof_solvers.view.scheduling import Mode


class Routing:
    """One worker's routes, loads and cliques.

    Attributes:
        clock: The rounds so far.
        peak: The highest load of any link or clique, when the prices were last set.
    """

    def __init__(self, problem: RoutingProblem, routes: Routes, seed: int, worker: int) -> None:
        self.problem = problem
        self.routes = Routes._make(array.copy() for array in routes)
        self.loads = routing_arrays.first_loads(problem, routes)
        self.paths = routing_arrays.path_scratch(problem, seed, worker)
        self.cliques = routing_arrays.clique_scratch(problem, self.loads, self.paths.generator)
        self.random = np.random.default_rng([seed, worker])
        self.clock = 0
        self.peak = inf

    def anneal(self, moves: int, budget: Budget) -> int:
        """Reroute with sharper prices and less noise as the moves or the time run out. Counts the moves."""
        problem, routes, loads = self.problem, self.routes, self.loads
        began, seconds = time.monotonic(), budget.seconds_left
        blunt, sharp = CLIQUE_ROUTING.sharpness
        made = 0
        for batch in self._batches():
            if made >= moves or budget.expired():
                break
            # With a budget of moves, the clock must not bear on the result.
            late = (time.monotonic() - began) / seconds if budget.moves is None else 0
            progress = min(1.0, max(made / moves, late))
            heavy_cliques.renew(problem, routes, loads, self.cliques, CLIQUE_ROUTING.renewals)
            tariff = self._set_prices(blunt * (sharp / blunt) ** progress)
            self.clock += 1
            noise = CLIQUE_ROUTING.noise * (1 - progress)
            group_routing.sweep(problem, routes, loads, self.paths, tariff, batch, self.clock, noise)
            made += len(batch)
        self._set_prices(sharp)
        return made

    def _batches(self) -> Iterator[Longs]:
        """The groups to reroute in each round, sweep after sweep."""
        count = len(self.problem.first_member) - 1
        while True:
            order = self.random.permutation(count)
            yield from np.array_split(order, -(-count // CLIQUE_ROUTING.moves_per_round))

    def _set_prices(self, sharpness: float) -> Tariff:
        loads = self.loads
        most_spare = loads.spare.max(axis=1)
        self.peak = top = float(max((loads.lit + most_spare).max(), loads.clique.max()))
        steepness = min(sharpness / top, CLIQUE_ROUTING.steepest_task / float(self.routes.duration.max()))
        np.exp(steepness * (loads.lit - top), out=loads.lit_price)
        np.exp(steepness * loads.spare, out=loads.spare_price)
        loads.spare_price.sum(axis=1, out=loads.spare_total)
        np.exp(steepness * (loads.clique - top), out=loads.clique_price)
        witnesses = np.unpackbits(loads.on_row.view(np.uint8)).reshape(*loads.on_row.shape, -1).sum(axis=2)
        loads.crowding[:] = (witnesses * loads.clique_price).sum(axis=1) / WITNESSES
        floor = CLIQUE_ROUTING.floor * float((loads.lit_price * loads.spare_total + loads.crowding).mean())
        return Tariff(steepness, top, floor, floor * CLIQUE_ROUTING.shared_floor)

    def guide(self, resources: Resources) -> Guide:
        """Advise the chosen routes, with the others that cost little more."""
        workload, routes, loads = resources.workload, self.routes, self.loads
        tariff = self._set_prices(CLIQUE_ROUTING.sharpness[0])
        costs: NDArray[np.float64] = np.zeros(routes.hops.shape)
        group_routing.price_pools(self.problem, routes, loads, tariff, costs)
        prices = loads.lit_price * loads.spare_total + loads.crowding + tariff.floor
        costs /= tariff.steepness * prices.mean()
        router = Router(workload.network, workload.guard)
        commodities = Commodities(workload, apart=True)
        known = []
        for task, (by_place, hops) in enumerate(zip(costs.tolist(), routes.hops.tolist(), strict=True)):
            chosen = int(routes.chosen[task])
            least = by_place[chosen]
            others = sorted((cost, place) for place, cost in enumerate(by_place) if place != chosen)
            pool: dict[Mode, float] = {}
            for cost, place in [(least, chosen), *others[: CLIQUE_ROUTING.kept_modes - 1]]:
                if cost <= (1 + CLIQUE_ROUTING.tolerance) * least:
                    path = tuple(routes.arcs[task, place, : hops[place]].tolist())
                    for mode in router.modes(workload.tasks[task].demand, [path]):
                        pool[mode] = max(cost, least) + CLIQUE_ROUTING.least_regret * least * bool(pool)
            known.append(pool or {workload.tasks[task].modes[0]: least})
            commodities.adopt(task, pool)
        return Guide(commodities, resources, prices / prices.mean(), [next(iter(p)) for p in known], known)


class CliqueRouter:
    """The workers that route one job. Each turn goes on from the routes of the last."""

    def __init__(self, job: Job) -> None:
        workload = job.workload
        self.job = job
        self.resources = Resources(workload)
        problem = routing_arrays.routing_problem(self.resources)
        routes = routing_arrays.first_routes(workload, problem, _known_modes(job))
        self.workers = [Routing(problem, routes, job.seed, worker) for worker in range(job.workers)]

    def run(self, budget: Budget, effort: int) -> Guide:
        """Let each worker anneal, offer first fit on the routes of least peak, and give those as advice."""
        job = self.job
        moves = effort * CLIQUE_ROUTING.sweeps * (len(self.workers[0].problem.first_member) - 1)
        if job.budget.moves is not None:
            share = CLIQUE_ROUTING.time_share * (job.budget.moves - job.moves_made) / job.workers
            moves = min(moves, 1 + int(share))
        budget = budget.share(CLIQUE_ROUTING.time_share)
        with ThreadPoolExecutor(job.workers) as threads:
            job.moves_made += sum(threads.map(lambda worker: worker.anneal(moves, budget), self.workers))
        guide = min(self.workers, key=lambda worker: worker.peak).guide(self.resources)
        fit_as_advised(job, guide)
        return guide


def _known_modes(job: Job) -> list[list[Mode]]:
    """For each task, its mode in the best schedule, and then those that the bound's prices have found."""
    guide, pools = job.guide, []
    for number, task in enumerate(job.workload.tasks):
        placed = job.schedule[number] if job.schedule else None
        modes = [placed.mode if placed else task.modes[0]]
        if guide is not None:
            modes += filter(None, [guide.routing[number]])
            modes += guide.commodities.modes[guide.commodities.of_task[number]]
        pools.append(list(dict.fromkeys([*modes, *task.modes])))
    return pools


def warm_up() -> None:
    """Run the kernels once, so that they are compiled or loaded."""
    workload = tiny_workload()
    resources = Resources(workload)
    problem = routing_arrays.routing_problem(resources)
    routes = routing_arrays.first_routes(workload, problem, [workload.tasks[0].modes])
    routing = Routing(problem, routes, 0, 0)
    routing.anneal(1, Budget())
    routing.guide(resources)
