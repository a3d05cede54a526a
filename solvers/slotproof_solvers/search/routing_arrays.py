"""A workload as the arrays of routing by cliques."""

from collections.abc import Sequence
from itertools import chain
from math import inf

import numpy as np

from slotproof_solvers.kernels.base import Doubles, Longs, Words, generator
from slotproof_solvers.kernels.group_routing import PathScratch
from slotproof_solvers.kernels.heavy_cliques import CliqueScratch
from slotproof_solvers.kernels.route_loads import WITNESSES, Loads, Routes, RoutingProblem
from slotproof_solvers.search.params import CLIQUE_ROUTING
from slotproof_solvers.search.pool_arrays import as_words
from slotproof_solvers.view.disjoint import groups
from slotproof_solvers.view.resources import Resources
from slotproof_solvers.view.router import Router
from slotproof_solvers.view.scheduling import Mode, Task, Workload, rounded_up


def routing_problem(resources: Resources) -> RoutingProblem:
    """Build the arrays that never change. Lengths are in units of the mean arc."""
    workload = resources.workload
    network, tasks, row_of = workload.network, workload.tasks, resources.row_of
    router = Router(network, workload.guard)
    nodes = {name: number for number, name in enumerate(network.leaving)}
    tails = np.array([nodes[arc.tail] for arc in network.arcs], np.int64)
    # Where the two directions differ in length, the longer stands for both.
    kms = router.kms(any(task.demand.duplex for task in tasks))
    mean_km = max(1, sum(kms) // len(kms))
    links: dict[int, int] = {}
    link_of = [links.setdefault(min(network.held(arc, True) or [arc]), len(links)) for arc in range(len(kms))]
    backs = [arc if back is None else back for arc, back in enumerate(network.way_back)]
    words = max([0, *workload.constraints.exposures]).bit_length() // 64 + 1
    together = _groups(workload)
    options = [_durations(workload, router, task) for task in tasks]
    return RoutingProblem(
        first_leaving=np.append(0, np.cumsum(np.bincount(tails, minlength=len(nodes)))).astype(np.int64),
        leaving=np.argsort(tails, kind="stable").astype(np.int64),
        tail=tails,
        head=np.array([nodes[arc.head] for arc in network.arcs], np.int64),
        km=np.array([km / mean_km for km in kms]),
        link=np.array(link_of, np.int64),
        exposure=as_words(workload.constraints.exposures or [0] * len(kms), words),
        rows=np.array([[row_of[arc], row_of[back]] for arc, back in enumerate(backs)], np.int64),
        sides=np.array([1 + (task.demand.duplex and not resources.paired) for task in tasks], np.int64),
        stops=_padded([_stops(task, nodes) for task in tasks]).astype(np.int64),
        blocked=_blocked(workload, router),
        # Lengths are whole, so half a unit makes up for the rounding of their sum.
        reach=_padded([[(2 * reach + 1) / (2 * mean_km) for _, reach in found] for found in options]),
        duration=_padded([[duration for duration, _ in found] for found in options]),
        working=np.array([_working(workload, task) for task in range(len(tasks))], np.int64),
        first_member=np.cumsum([0, *map(len, together)]).astype(np.int64),
        members=np.fromiter(chain.from_iterable(together), np.int64),
        masks=_masks(workload, together, words),
    )


def _working(workload: Workload, task: int) -> int:
    working = workload.sharing.working.get(task)
    return -1 if working is None else working


def _groups(workload: Workload) -> list[list[int]]:
    alone = [[task] for task in range(len(workload.tasks)) if task not in workload.partners]
    return [*groups(workload), *alone]


def _masks(workload: Workload, together: list[list[int]], words: int) -> Words:
    size = max(map(len, together))
    masks = [0] * (size * len(workload.tasks))
    for group in together:
        for task in group:
            for other, mask in workload.partners.get(task, ()):
                masks[task * size + group.index(other)] = mask
    return as_words(masks, words).reshape(-1, size, words)


def _is_searched(task: Task, nodes: dict[str, int]) -> bool:
    """Whether the kernel finds routes for a task. It knows no listed routes, and no links in `via`."""
    demand = task.demand
    return not task.complete and demand.routes is None and all(name in nodes for name in demand.via)


def _stops(task: Task, nodes: dict[str, int]) -> list[int]:
    demand = task.demand
    names = dict.fromkeys([demand.source, *demand.via, demand.target]) if _is_searched(task, nodes) else {}
    return [nodes[name] for name in names]


def _durations(workload: Workload, router: Router, task: Task) -> list[tuple[int, float]]:
    """Each duration that a task may have, with the length up to which it does."""
    demand = task.demand
    furthest = max(router.reaches(demand))
    adaptive = workload.network.is_adaptive(demand)
    options = router.durations(demand) if adaptive else [(task.modes[0].duration, inf)]
    step = workload.constraints.step
    return [(rounded_up(duration, step), min(reach, furthest)) for duration, reach in options]


def _blocked(workload: Workload, router: Router) -> np.ndarray:
    one_way = [back is None for back in workload.network.way_back]
    blocked = np.outer([task.demand.duplex for task in workload.tasks], one_way)
    for number, (demand, _, _) in enumerate(workload.tasks):
        for name in demand.avoid:
            blocked[number, router.arcs_touching(demand.duplex).get(name, [])] = True
    return blocked


def _padded(rows: Sequence[Sequence[float]]) -> Doubles:
    """Rows of one length, filled up with -1."""
    width = max(1, *map(len, rows))
    return np.array([[*row, *[-1] * (width - len(row))] for row in rows], float)


def first_routes(workload: Workload, problem: RoutingProblem, pools: Sequence[Sequence[Mode]]) -> Routes:
    """Fill each task's pool with the first of these modes, and choose the very first."""
    shape = len(pools), CLIQUE_ROUTING.places
    routes = Routes(
        arcs=np.zeros((*shape, len(problem.first_leaving)), np.int32),
        hops=np.zeros(shape, np.int64),
        duration=np.zeros(shape),
        exposure=np.zeros((*shape, problem.exposure.shape[1]), np.uint64),
        liked=np.full(shape, -1, np.int64),
        chosen=np.zeros(len(pools), np.int64),
    )
    for task, pool in enumerate(pools):
        for place, mode in enumerate(pool[: CLIQUE_ROUTING.places]):
            path = list(mode.path)
            routes.arcs[task, place, : len(path)] = path
            routes.hops[task, place] = len(path)
            routes.duration[task, place] = rounded_up(mode.duration, workload.constraints.step)
            routes.exposure[task, place] = np.bitwise_or.reduce(problem.exposure[path])
            routes.liked[task, place] = 0
    return routes


def first_loads(problem: RoutingProblem, routes: Routes) -> Loads:
    """Add up the loads of the first routes. There are no cliques or prices yet."""
    rows, cliques = int(problem.rows.max()) + 1, CLIQUE_ROUTING.cliques
    failures = int(problem.link.max()) + 1 if problem.working.max() >= 0 else 1
    lit, spare = np.zeros(rows), np.zeros((rows, failures))
    for task, working in enumerate(problem.working):
        taken: Longs = problem.rows[routes.arcs[task, 0, : routes.hops[task, 0]], : problem.sides[task]]
        if working < 0:
            lit[taken] += routes.duration[task, 0]
        else:
            triggers = problem.link[routes.arcs[working, 0, : routes.hops[working, 0]]]
            spare[taken.reshape(-1, 1), triggers] += routes.duration[task, 0]
    misses = np.arange(WITNESSES, -1, -1)
    return Loads(
        lit=lit,
        lit_price=np.zeros(rows),
        spare=spare,
        spare_price=np.zeros_like(spare),
        spare_total=np.zeros(rows),
        clique=np.zeros(cliques),
        clique_price=np.zeros(cliques),
        witnesses=np.zeros((cliques, WITNESSES), np.int64),
        on_row=np.zeros((rows, cliques), np.uint64),
        lit_by=np.zeros((failures, cliques), np.uint64),
        always_lit=np.zeros(cliques, np.uint64),
        part=CLIQUE_ROUTING.part_per_miss**misses * (misses <= CLIQUE_ROUTING.most_misses),
        crowding=np.zeros(rows),
        met=np.zeros(cliques, np.uint64),
        lit_with=np.zeros(cliques, np.uint64),
    )


def path_scratch(problem: RoutingProblem, *seeds: int) -> PathScratch:
    """Make one worker's memory for rerouting."""
    nodes = len(problem.first_leaving) - 1
    return PathScratch(
        best=np.zeros(problem.masks.shape[1], np.int64),
        barred=np.zeros(problem.exposure.shape[1], np.uint64),
        distance=np.zeros(nodes),
        onward=np.zeros(nodes, np.int64),
        closed=np.zeros(nodes, np.int64),
        frontier=np.zeros(nodes, np.int64),
        path=np.zeros(nodes, np.int32),
        generator=generator(*seeds),
    )


def clique_scratch(problem: RoutingProblem, loads: Loads, random: Words) -> CliqueScratch:
    """Make one worker's memory for finding cliques."""
    tasks = len(problem.working)
    words = tasks // 64 + 1
    always_lit = sum(1 << task for task in np.flatnonzero(problem.working < 0).tolist())
    return CliqueScratch(
        on_row=np.zeros((len(loads.on_row), words), np.uint64),
        lit_by=np.zeros((len(loads.lit_by), words), np.uint64),
        everyone=as_words([(1 << tasks) - 1], words)[0],
        always_lit=as_words([always_lit], words)[0],
        apart=np.zeros((tasks, words), np.uint64),
        inside=np.zeros(words, np.uint64),
        heaviest=np.zeros(words, np.uint64),
        weight=np.zeros(tasks, np.int32),
        gain=np.zeros(tasks, np.int32),
        barred_until=np.zeros(tasks, np.int32),
        generator=random,
    )
