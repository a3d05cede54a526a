"""Rerouting each group of tasks, such as a demand and its backup, as one. The arrays are in `route_loads`.

A move takes a group off the loads, tries a few sets of disjoint routes, and puts the cheapest back. A route
comes from the task's pool, or is a shortest path under prices with noise.
"""

from typing import NamedTuple

import numpy as np

from slotproof_solvers.kernels.base import Doubles, Ints, Longs, Words, inlined, kernel, signed, uniform
from slotproof_solvers.kernels.params import GROUP_ROUTING
from slotproof_solvers.kernels.route_loads import (
    Loads,
    Routes,
    RoutingProblem,
    Tariff,
    carry,
    cost_of,
    path_of,
    row_price,
)


class PathScratch(NamedTuple):
    """The working memory of one move.

    Attributes:
        best: For each member of the group, the place of its route in the cheapest set so far.
        barred: The bits of exposure that the route being sought may not have.
        distance, onward: For each node, in the search at hand, how far it is and the arc that led to it.
        closed: For each node, whether the path may not enter it.
        frontier: The nodes that are reached and not yet settled.
        path: The arcs found.
        generator: The state of the random sequence.
    """

    best: Longs
    barred: Words
    distance: Doubles
    onward: Longs
    closed: Longs
    frontier: Longs
    path: Ints
    generator: Words


@kernel
def sweep(
    problem: RoutingProblem,
    routes: Routes,
    loads: Loads,
    scratch: PathScratch,
    tariff: Tariff,
    groups: Longs,
    clock: int,
    noise: float,
) -> None:
    """Reroute these groups in turn. A set of routes seems cheaper by up to `noise`, as a share."""
    for group in groups:
        members = problem.members[problem.first_member[group] : problem.first_member[group + 1]]
        for task in members:
            carry(problem, routes, loads, tariff, task, signed(-1))
        least = np.inf
        for trial in range(GROUP_ROUTING.trials + 1):
            if trial == 0 or _vary(problem, routes, loads, scratch, tariff, members, trial):
                cost = 0.0
                for task in members:
                    cost += cost_of(problem, routes, loads, tariff, task)
                if trial == 0 and _clash(problem, routes, members):
                    cost = np.inf
                cost *= 1 - noise * uniform(scratch.generator)
                for number, task in enumerate(members):
                    if cost <= GROUP_ROUTING.nearly_best * least:
                        routes.liked[task, routes.chosen[task]] = clock
                    if cost <= least:
                        scratch.best[number] = routes.chosen[task]
                least = min(least, cost)
            for number, task in enumerate(members):
                routes.chosen[task] = scratch.best[number]
        for task in members:
            carry(problem, routes, loads, tariff, task, signed(1))


@kernel
def price_pools(
    problem: RoutingProblem, routes: Routes, loads: Loads, tariff: Tariff, costs: Doubles
) -> None:
    """Fill in what each route costs if its task alone changes to it. A clash makes that infinite."""
    for group in range(len(problem.first_member) - 1):
        members = problem.members[problem.first_member[group] : problem.first_member[group + 1]]
        for task in members:
            carry(problem, routes, loads, tariff, task, signed(-1))
        for task in members:
            kept = routes.chosen[task]
            for place in range(costs.shape[1]):
                routes.chosen[task] = place
                costs[task, place] = np.inf
                if place == kept or (routes.hops[task, place] and not _clash(problem, routes, members)):
                    costs[task, place] = cost_of(problem, routes, loads, tariff, task)
            routes.chosen[task] = kept
        for task in members:
            carry(problem, routes, loads, tariff, task, signed(1))


@inlined
def _clash(problem: RoutingProblem, routes: Routes, members: Longs) -> bool:
    """Whether the chosen routes of a group are not disjoint."""
    common = np.uint64(0)
    for task in members:
        for number, other in enumerate(members):
            for word in range(routes.exposure.shape[2]):
                both = routes.exposure[task, routes.chosen[task], word]
                both &= routes.exposure[other, routes.chosen[other], word]
                common |= both & problem.masks[task, number, word]
    return bool(common)


@inlined
def _vary(
    problem: RoutingProblem,
    routes: Routes,
    loads: Loads,
    scratch: PathScratch,
    tariff: Tariff,
    members: Longs,
    trial: int,
) -> bool:
    """Choose other routes for one member, or for all one after another. False if one is left with none."""
    size = len(members)
    first = int(uniform(scratch.generator) * size)
    changing = size if uniform(scratch.generator) < GROUP_ROUTING.whole_group_share else 1
    for turn in range(changing):
        number = (first + turn) % size
        task = members[number]
        scratch.barred[:] = 0
        for later in range(changing - turn, size):
            index = (number + later) % size
            other = members[index]
            for word in range(len(scratch.barred)):
                exposure = routes.exposure[other, routes.chosen[other], word]
                scratch.barred[word] |= exposure & problem.masks[task, index, word]
        if trial <= GROUP_ROUTING.searches and problem.stops[task, 0] >= 0:
            hops = _find_path(problem, routes, loads, scratch, tariff, task)
            place = _store(problem, routes, scratch.path[:hops], task, scratch.best[number])
        else:
            place = _draw(routes, scratch, task, scratch.best[number] if turn == 0 else -1)
        if place < 0:
            return False
        routes.chosen[task] = place
    return True


@inlined
def _is_barred(exposure: Words, barred: Words) -> bool:
    common = np.uint64(0)
    for word in range(len(barred)):
        common |= exposure[word] & barred[word]
    return bool(common)


@inlined
def _draw(routes: Routes, scratch: PathScratch, task: int, unwanted: int) -> int:
    """The place of a random route of the pool that is not barred, or -1."""
    drawn, seen = -1, 0
    for place in range(routes.hops.shape[1]):
        is_other = routes.hops[task, place] > 0 and place != unwanted
        if is_other and not _is_barred(routes.exposure[task, place], scratch.barred):
            seen += 1
            if uniform(scratch.generator) * seen < 1:
                drawn = place
    return drawn


@inlined
def _find_path(
    problem: RoutingProblem, routes: Routes, loads: Loads, scratch: PathScratch, tariff: Tariff, task: int
) -> int:
    """Join the task's stops by cheap legs that share no node, and count the hops. It is 0 if that fails."""
    stops, distance, frontier = problem.stops[task], scratch.distance, scratch.frontier
    guarded = path_of(routes, problem.working[task])
    per_km = GROUP_ROUTING.km_weight * tariff.floor * uniform(scratch.generator) ** 2
    crowding = uniform(scratch.generator)
    noise = GROUP_ROUTING.path_noise * uniform(scratch.generator)
    scratch.closed[:] = 0
    for stop in stops:
        if stop >= 0:
            scratch.closed[stop] = 1
    hops = 0
    for leg in range(1, len(stops)):
        source, target = stops[leg - 1], stops[leg]
        if target < 0:
            break
        for node in range(len(distance)):
            distance[node] = -1.0 if scratch.closed[node] and node != target else np.inf
        distance[source], frontier[0], reached = 0.0, source, 1
        # Dijkstra's method. On networks this sparse, a list is quicker than a heap.
        while True:
            if reached == 0:
                return 0
            nearest = 0
            for index in range(1, reached):
                if distance[frontier[index]] < distance[frontier[nearest]]:
                    nearest = index
            node = frontier[nearest]
            reached -= 1
            frontier[nearest] = frontier[reached]
            if node == target:
                break
            for arc in problem.leaving[problem.first_leaving[node] : problem.first_leaving[node + 1]]:
                head = problem.head[arc]
                if distance[head] <= distance[node] or problem.blocked[task, arc]:
                    continue
                if _is_barred(problem.exposure[arc], scratch.barred):
                    continue
                length = per_km * problem.km[arc]
                for side in range(problem.sides[task]):
                    row = problem.rows[arc, side]
                    length += row_price(problem, loads, tariff, row, guarded) + crowding * loads.crowding[row]
                further = distance[node] + length * (1 + noise * uniform(scratch.generator) ** 2)
                if further < distance[head]:
                    if distance[head] == np.inf:
                        frontier[reached] = head
                        reached += 1
                    distance[head], scratch.onward[head] = further, arc
        hops = _trace(problem, scratch, source, target, hops)
    return hops


@inlined
def _trace(problem: RoutingProblem, scratch: PathScratch, source: int, target: int, hops: int) -> int:
    """Append a leg to the path, close its nodes, and give the new number of hops."""
    node = target
    while node != source:
        scratch.closed[node] = 1
        node = problem.tail[scratch.onward[node]]
        hops += 1
    node, hop = target, hops
    while node != source:
        hop -= 1
        scratch.path[hop] = scratch.onward[node]
        node = problem.tail[scratch.onward[node]]
    return hops


@inlined
def _store(problem: RoutingProblem, routes: Routes, path: Ints, task: int, kept: int) -> int:
    """Give the place of a path in the task's pool, where it is put if new. It is -1 if beyond reach."""
    if len(path) == 0:
        return -1
    stalest = -1
    for place in range(routes.hops.shape[1]):
        same = 0
        while same < routes.hops[task, place] == len(path) and routes.arcs[task, place, same] == path[same]:
            same += 1
        if same == len(path):
            return place
        if place != kept and (stalest < 0 or routes.liked[task, place] < routes.liked[task, stalest]):
            stalest = place
    km = 0.0
    for arc in path:
        km += problem.km[arc]
    for option in range(problem.reach.shape[1]):
        if km <= problem.reach[task, option]:
            routes.duration[task, stalest] = problem.duration[task, option]
            routes.hops[task, stalest], routes.liked[task, stalest] = len(path), 0
            routes.exposure[task, stalest, :] = 0
            for hop, arc in enumerate(path):
                routes.arcs[task, stalest, hop] = arc
                for word in range(problem.exposure.shape[1]):
                    routes.exposure[task, stalest, word] |= problem.exposure[arc, word]
            return stalest
    return -1
