"""The optimum, the load and the heaviest clique of a small instance, exactly.

A demand's size is its width plus the guard band, and a top is a span plus the guard band. Where a demand has
several routes, the load and the clique are each the least over all routings. Each search has a budget of
steps, and gives `UNSETTLED` when that is spent.

These functions run as they stand, or compiled by `engine`. They stay in one file, since numba would not
notice a change to another.
"""

from typing import NamedTuple

import numpy as np

from slotproof_solvers.small.space import MOST_DEMANDS, Longs, Space, Tables

UNSETTLED, NO, YES = -1, 0, 1
OPTIMUM, LOAD, CLIQUE, WIDEST, CONSTANT = 0, 1, 2, 3, 4
"""The columns of an inequality, which says that the weighted sum is at most 0."""
EFFORT = 4
"""Measured values have the same columns, but for the last: the steps that the optimum took."""
HUGE = 1 << 60


class Desk(NamedTuple):
    """Room for the work on one instance. Each thread has its own.

    Attributes:
        kind: Of each demand.
        size: Of each demand.
        route: That each demand takes at the moment.
        start: Of each demand, or -1 while it is not placed.
        meets: For each demand, the set of those that share an arc with it.
        chosen: At each depth of a search, the demand that was placed, or the set that is left to try.
        level: At each depth of a search, the start, the load or the weight that was reached.
        height: For each arc, the top of what lies on it, or its load, or the set of the demands on it.
        waiting: For each arc, the sizes of the demands that are still to be placed and must take it.
        covered: At each depth, the heights that the placed demand covered.
        steps: Its one entry is the steps that are left.
    """

    kind: Longs
    size: Longs
    route: Longs
    start: Longs
    meets: Longs
    chosen: Longs
    level: Longs
    height: Longs
    waiting: Longs
    covered: Longs
    steps: Longs

    @classmethod
    def for_space(cls, space: Space) -> "Desk":
        def zeros(*shape: int) -> Longs:
            return np.zeros(shape, np.int64)

        demands, arcs = MOST_DEMANDS + 1, space.arc_count
        by_demand = [zeros(demands) for _ in range(7)]
        return cls._make([*by_demand, zeros(arcs), zeros(arcs), zeros(demands, arcs), zeros(1)])


def judge_some(
    tables: Tables,
    desk: Desk,
    kinds: Longs,
    widths: Longs,
    inequalities: Longs,
    steps: int,
    work: int,
    outcomes: Longs,
) -> int:
    """Write whether each instance keeps all inequalities. It returns the rows done within `work` steps."""
    for row in range(len(kinds)):
        desk.steps[0] = steps
        count = take(tables, desk, kinds, widths, row)
        outcomes[row] = keeps(tables, desk, count, inequalities)
        work -= 1 + steps - desk.steps[0]
        if work <= 0:
            return row + 1
    return len(kinds)


def measure_some(
    tables: Tables,
    desk: Desk,
    kinds: Longs,
    widths: Longs,
    with_clique: bool,
    steps: int,
    values: Longs,
    places: Longs,
) -> None:
    """Write each instance's values, and the start and the choice of route of each demand in a best plan.

    An instance that is not settled gets `UNSETTLED` for its optimum, and its other values mean nothing.
    """
    for row in range(len(kinds)):
        desk.steps[0] = steps
        count = take(tables, desk, kinds, widths, row)
        load = least_load(tables, desk, count)
        clique = least_clique(tables, desk, count, load) if with_clique else load
        before = desk.steps[0]
        # Invariant: no plan has a top below `low`, and the plan in `places` has the top `best`.
        low, best = max(load, clique), HUGE
        top = low
        while low < best and desk.steps[0] > 0:
            outcome = fits(tables, desk, count, top)
            if outcome == NO:
                low = top + 1
            elif outcome == YES:
                best = 0
                for demand in range(count):
                    best = max(best, desk.start[demand] + desk.size[demand])
                    places[row, demand, 0] = desk.start[demand]
                    places[row, demand, 1] = desk.route[demand] - tables.first_route[desk.kind[demand]]
            top = best - 1
        values[row, OPTIMUM] = best - tables.guard if best <= low < HUGE else UNSETTLED
        values[row, LOAD] = load - tables.guard
        values[row, CLIQUE] = clique - tables.guard
        values[row, WIDEST] = greatest_size(desk, count) - tables.guard
        values[row, EFFORT] = before - desk.steps[0]


def take(tables: Tables, desk: Desk, kinds: Longs, widths: Longs, row: int) -> int:
    """Put an instance on the desk, and return its number of demands."""
    count = 0
    for place in range(kinds.shape[1]):
        if widths[row, place] > 0:
            desk.kind[count] = kinds[row, place]
            desk.size[count] = widths[row, place] + tables.guard
            count += 1
    return count


def greatest_size(desk: Desk, count: int) -> int:
    greatest = 0
    for demand in range(count):
        greatest = max(greatest, desk.size[demand])
    return greatest


def keeps(tables: Tables, desk: Desk, count: int, inequalities: Longs) -> int:
    """Each inequality bounds the optimum from one side, so one question about a top settles it."""
    guard = tables.guard
    load = least_load(tables, desk, count)
    clique = load
    for number in range(len(inequalities)):
        if inequalities[number, CLIQUE] != 0:
            clique = least_clique(tables, desk, count, load)
            break
    if desk.steps[0] <= 0:
        return UNSETTLED
    widest = greatest_size(desk, count)
    kept = YES
    for number in range(len(inequalities)):
        rest = inequalities[number, CONSTANT] + inequalities[number, LOAD] * (load - guard)
        rest += inequalities[number, CLIQUE] * (clique - guard)
        rest += inequalities[number, WIDEST] * (widest - guard)
        factor = inequalities[number, OPTIMUM]
        if factor == 0:
            if rest > 0:
                return NO
            continue
        # With a positive factor the optimum must be at most `span`, and with a negative one above it.
        span = -rest // factor if factor > 0 else (rest - 1) // -factor
        outcome = NO if span + guard < clique else fits(tables, desk, count, span + guard)
        if outcome == UNSETTLED:
            kept = UNSETTLED
        elif (outcome == YES) != (factor > 0):
            return NO
    return kept


def add_to_route(tables: Tables, amounts: Longs, route: int, amount: int) -> int:
    """Add to each arc of a route, and return the most that one of them then has."""
    most = 0
    for place in range(tables.first_arc[route], tables.first_arc[route + 1]):
        amounts[tables.arcs[place]] += amount
        most = max(most, amounts[tables.arcs[place]])
    return most


def clear(amounts: Longs) -> None:
    for place in range(len(amounts)):
        amounts[place] = 0


def least_load(tables: Tables, desk: Desk, count: int) -> int:
    """Try each routing, but for those that are already as full as the best."""
    clear(desk.height)
    best = HUGE
    depth = 0
    desk.level[0] = greatest_size(desk, count)
    desk.route[0] = tables.first_route[desk.kind[0]]
    while desk.steps[0] > 0:
        desk.steps[0] -= 1
        if depth == count:
            best = min(best, desk.level[depth])
        elif desk.level[depth] < best and desk.route[depth] < tables.first_route[desk.kind[depth] + 1]:
            fullest = add_to_route(tables, desk.height, desk.route[depth], desk.size[depth])
            desk.level[depth + 1] = max(desk.level[depth], fullest)
            depth += 1
            if depth < count:
                desk.route[depth] = tables.first_route[desk.kind[depth]]
            continue
        depth -= 1
        if depth < 0:
            break
        add_to_route(tables, desk.height, desk.route[depth], -desk.size[depth])
        desk.route[depth] += 1
    return best


def least_clique(tables: Tables, desk: Desk, count: int, load: int) -> int:
    """Try each routing, until one has no clique above the least load."""
    for demand in range(count):
        desk.route[demand] = tables.first_route[desk.kind[demand]]
    best = HUGE
    while best > load and desk.steps[0] > 0:
        best = min(best, heaviest_clique(tables, desk, count, load))
        demand = 0
        while demand < count and desk.route[demand] + 1 == tables.first_route[desk.kind[demand] + 1]:
            desk.route[demand] = tables.first_route[desk.kind[demand]]
            demand += 1
        if demand == count:
            break
        desk.route[demand] += 1
    return best


def heaviest_clique(tables: Tables, desk: Desk, count: int, known: int) -> int:
    """On the routes of the moment, where some clique is known to weigh at least `known`."""
    clear(desk.height)
    for demand in range(count):
        add_to_route(tables, desk.height, desk.route[demand], 1 << demand)
    for demand in range(count):
        route = desk.route[demand]
        desk.meets[demand] = 0
        for place in range(tables.first_arc[route], tables.first_arc[route + 1]):
            desk.meets[demand] |= desk.height[tables.arcs[place]]
    best = known
    depth = 0
    desk.chosen[0] = (1 << count) - 1
    desk.level[0] = 0
    while depth >= 0 and desk.steps[0] > 0:
        desk.steps[0] -= 1
        best = max(best, desk.level[depth])
        within_reach = desk.level[depth]
        member = 0
        for demand in range(count):
            if desk.chosen[depth] >> demand & 1:
                within_reach += desk.size[demand]
                member = demand
        if within_reach <= best:
            depth -= 1
            continue
        desk.chosen[depth] -= 1 << member
        desk.chosen[depth + 1] = desk.chosen[depth] & desk.meets[member]
        desk.level[depth + 1] = desk.level[depth] + desk.size[member]
        depth += 1
    return best


def fits(tables: Tables, desk: Desk, count: int, top: int) -> int:
    """Whether some plan stays within the top. If so, the desk has its routes and starts.

    If any plan does, take one whose starts have the least sum. In it each demand rests on slot 0 or on a
    demand that it meets. So to place its demands by rising start, and equal starts by their numbers, each on
    top of all that it meets so far, gives that plan. The search tries every such order.
    """
    clear(desk.height)
    clear(desk.waiting)
    for demand in range(count):
        desk.start[demand] = -1
        set_waiting(tables, desk, demand, desk.size[demand])
    depth = 0
    # The move to go beyond: the last one tried at this depth, or else the one that led here.
    start, demand, route = 0, -1, HUGE
    while depth < count:
        if desk.steps[0] <= 0:
            return UNSETTLED
        desk.steps[0] -= 1
        start, demand, route = next_move(tables, desk, count, top, start, demand, route)
        if demand >= 0:
            desk.chosen[depth] = demand
            desk.start[demand] = start
            desk.route[demand] = route
            for place in range(tables.first_arc[route], tables.first_arc[route + 1]):
                arc = tables.arcs[place]
                desk.covered[depth, arc] = desk.height[arc]
                desk.height[arc] = start + desk.size[demand]
            set_waiting(tables, desk, demand, -desk.size[demand])
            depth += 1
            route = HUGE
            continue
        depth -= 1
        if depth < 0:
            return NO
        demand = desk.chosen[depth]
        start, route = desk.start[demand], desk.route[demand]
        desk.start[demand] = -1
        for place in range(tables.first_arc[route], tables.first_arc[route + 1]):
            desk.height[tables.arcs[place]] = desk.covered[depth, tables.arcs[place]]
        set_waiting(tables, desk, demand, desk.size[demand])
    return YES


def set_waiting(tables: Tables, desk: Desk, demand: int, change: int) -> None:
    route = tables.first_route[desk.kind[demand]]
    if route + 1 == tables.first_route[desk.kind[demand] + 1]:
        add_to_route(tables, desk.waiting, route, change)


def next_move(
    tables: Tables, desk: Desk, count: int, top: int, after_start: int, after_demand: int, after_route: int
) -> tuple[int, int, int]:
    """The least start, demand and route beyond the given ones. The demand is -1 if none leads to a plan."""
    best_start, best_demand, best_route = HUGE, -1, -1
    lowest_end = HUGE
    for demand in range(count):
        if desk.start[demand] >= 0:
            continue
        kind, size = desk.kind[demand], desk.size[demand]
        # Of two demands that are just alike, the one with the lower number may as well go first.
        before = demand - 1
        if demand and desk.start[before] < 0 and desk.kind[before] == kind and desk.size[before] == size:
            continue
        has_room = False
        for route in range(tables.first_route[kind], tables.first_route[kind + 1]):
            start = 0
            for place in range(tables.first_arc[route], tables.first_arc[route + 1]):
                start = max(start, desk.height[tables.arcs[place]])
            if max(start, after_start) + size > top:
                continue
            has_room = True
            lowest_end = min(lowest_end, start + size)
            beyond = demand > after_demand or (demand == after_demand and route > after_route)
            if start < best_start and (start > after_start or (start == after_start and beyond)):
                best_start, best_demand, best_route = start, demand, route
        if not has_room:
            return HUGE, -1, -1
    # All later starts are as high. So a demand that fits wholly below could go there, for a lesser sum.
    if lowest_end <= best_start:
        return HUGE, -1, -1
    for arc in range(len(desk.height)):
        if desk.waiting[arc] and max(desk.height[arc], best_start) + desk.waiting[arc] > top:
            return HUGE, -1, -1
    return best_start, best_demand, best_route


STEPS = (
    take,
    greatest_size,
    keeps,
    add_to_route,
    clear,
    least_load,
    least_clique,
    heaviest_clique,
    fits,
    set_waiting,
    next_move,
)
