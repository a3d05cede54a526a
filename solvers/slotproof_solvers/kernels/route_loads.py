"""The arrays of routing by cliques, and what a route costs under their loads.

Three kinds of load must fit below the makespan: a link's, a link's once one failure has lit its shared
backups, and a clique's. Each has a price that rises exponentially with it.

A clique is kept as the routes of 64 of its members, a bit each. A route takes part in it in full if it
conflicts with all of those, and less for each that it misses. So any route can be priced, known or new.
"""

from typing import Any, NamedTuple

import numpy as np
from numba import types
from numba.extending import intrinsic

from slotproof_solvers.kernels.base import Doubles, Ints, Longs, Words, inlined, spliced

WITNESSES = 64


class RoutingProblem(NamedTuple):
    """The network and the tasks. They never change.

    Attributes:
        first_leaving, leaving: For each node, where its arcs begin in the second.
        tail, head, km, link, exposure: For each arc. The failures that light backups are the links.
        rows: For each arc, the row of its load, and that of its way back.
        sides: For each task, how many of those two it takes.
        stops: For each task, its source, its `via` and its target, then -1. All -1 if it keeps to its pool.
        blocked: For each task, the arcs that it may not take.
        reach, duration: For each task, the km up to which it has each duration, shortest duration first.
        working: For each shared backup, its working task. It is -1 for other tasks.
        first_member, members: The groups of tasks that are routed together.
        masks: For each task and each member of its group, the bits of exposure that they may not share.
    """

    first_leaving: Longs
    leaving: Longs
    tail: Longs
    head: Longs
    km: Doubles
    link: Longs
    exposure: Words
    rows: Longs
    sides: Longs
    stops: Longs
    blocked: Any
    reach: Doubles
    duration: Doubles
    working: Longs
    first_member: Longs
    members: Longs
    masks: Words


class Routes(NamedTuple):
    """A small pool of routes for each task, by task and place.

    Attributes:
        arcs, hops, duration, exposure: Of each route. An empty place has no hops.
        liked: When each was last nearly the best. The one liked longest ago makes way for a new one.
        chosen: For each task, the place of the route that it has.
    """

    arcs: Ints
    hops: Longs
    duration: Doubles
    exposure: Words
    liked: Longs
    chosen: Longs


class Loads(NamedTuple):
    """The loads of the chosen routes, with their prices.

    Attributes:
        lit, lit_price: By row, of the tasks that are always lit.
        spare, spare_price: By row and failure, of the shared backups that it lights. The price is a factor.
        spare_total: By row, the sum of those factors. It is 1 where no backup is shared.
        clique, clique_price: By clique.
        witnesses: By clique, the members that stand for it.
        on_row, lit_by: By row or failure, and then by clique, the witnesses that take it or that it lights.
        always_lit: By clique, the witnesses that are no shared backups.
        part: How far a route takes part in a clique, by the number of witnesses that it conflicts with.
        crowding: By row, the price of the cliques that run over it. It guides the search for new routes.
        met, lit_with: Scratch, by clique.
    """

    lit: Doubles
    lit_price: Doubles
    spare: Doubles
    spare_price: Doubles
    spare_total: Doubles
    clique: Doubles
    clique_price: Doubles
    witnesses: Longs
    on_row: Words
    lit_by: Words
    always_lit: Words
    part: Doubles
    crowding: Doubles
    met: Words
    lit_with: Words


class Tariff(NamedTuple):
    """How loads become prices.

    Attributes:
        steepness, top: A price is exp(steepness * (load - top)).
        floor, shared_floor: What any row costs beyond its price, and what it so costs a shared backup.
    """

    steepness: float
    top: float
    floor: float
    shared_floor: float


def _bit_count_code(_: Any, word: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.ctpop(values[0])

    return types.int64(word), emit


bit_count = intrinsic(_bit_count_code)


@spliced
def path_of(routes: Routes, task: int) -> Ints:
    """The arcs of a task's chosen route. There are none for task -1."""
    place = routes.chosen[task]
    return routes.arcs[task, place, : routes.hops[task, place] * (task >= 0)]


@inlined
def row_price(problem: RoutingProblem, loads: Loads, tariff: Tariff, row: int, guarded: Ints) -> float:
    """The price of a row. `guarded` is the working route of a shared backup, and else empty."""
    if len(guarded) == 0:
        return float(loads.lit_price[row] * loads.spare_total[row] + tariff.floor)
    factor = 0.0
    for arc in guarded:
        factor += loads.spare_price[row, problem.link[arc]]
    return float(loads.lit_price[row] * factor + tariff.shared_floor)


@inlined
def _meet_witnesses(problem: RoutingProblem, loads: Loads, path: Ints, sides: int, guarded: Ints) -> None:
    """Fill in `met` with the witnesses that a route conflicts with."""
    met, lit_with = loads.met, loads.lit_with
    for clique in range(len(met)):
        met[clique] = 0
    for arc in path:
        for side in range(sides):
            on_row = loads.on_row[problem.rows[arc, side]]
            for clique in range(len(met)):
                met[clique] |= on_row[clique]
    if len(guarded):
        for clique in range(len(met)):
            lit_with[clique] = loads.always_lit[clique]
        for arc in guarded:
            lit_by = loads.lit_by[problem.link[arc]]
            for clique in range(len(met)):
                lit_with[clique] |= lit_by[clique]
        for clique in range(len(met)):
            met[clique] &= lit_with[clique]


@inlined
def cost_of(problem: RoutingProblem, routes: Routes, loads: Loads, tariff: Tariff, task: int) -> float:
    """What a task's chosen route would add to the sum of all prices."""
    path, guarded = path_of(routes, task), path_of(routes, problem.working[task])
    price = 0.0
    for arc in path:
        for side in range(problem.sides[task]):
            price += row_price(problem, loads, tariff, problem.rows[arc, side], guarded)
    _meet_witnesses(problem, loads, path, problem.sides[task], guarded)
    for clique in range(len(loads.met)):
        price += loads.clique_price[clique] * loads.part[bit_count(loads.met[clique])]
    return float(price * np.expm1(tariff.steepness * routes.duration[task, routes.chosen[task]]))


@inlined
def carry(
    problem: RoutingProblem, routes: Routes, loads: Loads, tariff: Tariff, task: int, sign: int
) -> None:
    """Add a task's chosen route to the loads, or with a sign of -1 take it off."""
    path, guarded = path_of(routes, task), path_of(routes, problem.working[task])
    amount = sign * routes.duration[task, routes.chosen[task]]
    factor = np.exp(tariff.steepness * amount)
    for arc in path:
        for side in range(problem.sides[task]):
            row = problem.rows[arc, side]
            if len(guarded) == 0:
                loads.lit[row] += amount
                loads.lit_price[row] *= factor
            for cut in guarded:
                failure = problem.link[cut]
                loads.spare[row, failure] += amount
                loads.spare_total[row] += (factor - 1) * loads.spare_price[row, failure]
                loads.spare_price[row, failure] *= factor
    _meet_witnesses(problem, loads, path, problem.sides[task], guarded)
    for clique in range(len(loads.met)):
        part = loads.part[bit_count(loads.met[clique])]
        if part > 0:
            loads.clique[clique] += amount * part
            loads.clique_price[clique] *= np.exp(tariff.steepness * amount * part)
