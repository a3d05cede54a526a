"""The cheapest carrier along a route, and the cheapest among a family's routes."""

import numpy as np

from slotproof_solvers.kernels.base import uniform
from slotproof_solvers.kernels.ways.slots import NONE, has_room, narrow, open_all
from slotproof_solvers.kernels.ways.state import NO, Problem, Worker, step


@step
def along(
    problem: Problem, worker: Worker, family: int, route: int, rate: int, limit: float, fit: bool
) -> float:
    """Find the legs of the cheapest carrier of at least a rate, and leave them in `scratch.came`.

    Only if `fit` is true must they have room. Gives its value, or infinity if that is not below `limit`.
    """
    routes, formats, options, scratch = problem.routes, problem.formats, problem.options, worker.scratch
    base = routes.first_hop[route]
    hops = routes.first_hop[route + 1] - base
    least, rest = scratch.least, scratch.rest
    narrowest, once, reach = -1, np.inf, 1
    for each in range(options.first_format[family], options.end_format[family]):
        if formats.rate[each] >= rate:
            once = min(once, formats.once[each])
            reach = max(reach, formats.reach[each])
            if narrowest < 0 or formats.duration[each] < formats.duration[narrowest]:
                narrowest = each
    # Most routes that have no room lack it on one hop, which is quick to see.
    for hop in range(base, base + hops if fit else base):
        if not has_room(problem, worker, hop, formats.size[narrowest]):
            return np.inf
    least[0] = rest[hops] = 0.0
    km = 0
    for node in range(hops - 1, -1, -1):
        hop = base + node
        least[node + 1] = np.inf
        rest[node] = rest[node + 1] + formats.per_km * routes.km[hop] + formats.per_hop[narrowest]
        rest[node] += formats.priced[narrowest] * routes.price[hop]
        km += routes.km[hop]
        if km > reach:
            km = routes.km[hop]
            rest[node] += once
    least[hops] = limit

    for first in range(hops):
        for each in range(options.first_format[family], options.end_format[family]):
            value = least[first] + formats.once[each]
            if formats.rate[each] < rate or value + rest[first] >= least[hops]:
                continue
            km = noise = 0
            fitted = first
            for end in range(first + 1, hops + 1):
                hop = base + end - 1
                km += routes.km[hop]
                noise += routes.noise[hop]
                price = routes.price[hop] + (routes.turn[hop] if end > first + 1 else 0.0)
                value += (
                    formats.per_km * routes.km[hop] + formats.per_hop[each] + formats.priced[each] * price
                )
                if (
                    km > formats.reach[each]
                    or noise > formats.noise[each]
                    or value + rest[end] >= least[hops]
                ):
                    break
                may_end = end == hops or (routes.is_site[hop] and value + once + rest[end] < least[hops])
                if not may_end or value >= least[end]:
                    continue
                if fit:
                    if fitted == first:
                        open_all(problem, worker)
                    while fitted < end and narrow(problem, worker, base + fitted, formats.size[each]):
                        fitted += 1
                    if fitted < end:
                        break
                least[end] = value
                scratch.came[end, 0] = first
                scratch.came[end, 1] = each
    return float(least[hops]) if least[hops] < limit else np.inf


@step
def cover(problem: Problem, family: int, need: int) -> float:
    """A lower bound on the value of carrying a need."""
    options = problem.options
    return float(options.cover[family, (need + options.step - 1) // options.step]) if need > 0 else 0.0


@step
def best_carrier(problem: Problem, worker: Worker, family: int, need: int, limit: float, forced: bool) -> int:
    """Choose the next carrier of a task, and leave its legs in `scratch.chosen`. Gives its route, or -1.

    It is the cheapest that fits, together with what the rest of the need costs at best, and that sum must be
    below `limit`. If `forced`, it need not fit, and is drawn from among the cheapest.
    """
    options, scratch = problem.options, worker.scratch
    first_list = options.first_list[family]
    lists = 1
    while first_list + lists < options.first_list[family + 1] and options.rate[first_list + lists - 1] < need:
        lists += 1
    for each in range(lists):
        scratch.next_option[each] = options.first_option[first_list + each]
    noise = problem.moves.forced_noise * uniform(worker.random) if forced else 0.0
    best_route, best = -1, limit * (1 + noise)
    tried = 0
    while tried < problem.moves.most_tried:
        due, floor, rest = -1, min(best, limit), 0.0
        for each in range(lists):
            if scratch.next_option[each] < options.first_option[first_list + each + 1]:
                after = cover(problem, family, need - options.rate[first_list + each])
                if options.floor[scratch.next_option[each]] + after < floor:
                    due, floor, rest = each, options.floor[scratch.next_option[each]] + after, after
        if due < 0:
            break
        route = options.route[scratch.next_option[due]]
        scratch.next_option[due] += 1
        factor = 1 + noise * uniform(worker.random)
        if (
            floor * factor >= best
            or _is_barred(problem, worker, route)
            or uniform(worker.random) < problem.moves.blink
        ):
            continue
        rate = options.rate[first_list + due]
        value = along(problem, worker, family, route, rate, min(best, limit) - rest, not forced)
        tried += best_route >= 0
        if (value + rest) * factor < best:
            best_route, best = route, (value + rest) * factor
            for node in range(1, problem.routes.first_hop[route + 1] - problem.routes.first_hop[route] + 1):
                scratch.chosen[node, 0] = scratch.came[node, 0]
                scratch.chosen[node, 1] = scratch.came[node, 1]
    return best_route


@step
def _is_barred(problem: Problem, worker: Worker, route: int) -> bool:
    common = NONE
    for word in range(len(worker.scratch.barred)):
        common |= problem.routes.exposure[route, word] & worker.scratch.barred[word]
    return bool(common != NONE)


@step
def value_options(problem: Problem, worker: Worker) -> None:
    """Work out every option's floor under the present prices, sort the lists, and fill in the covers."""
    options = problem.options
    for family in range(len(options.first_format)):
        for each in range(options.first_list[family], options.first_list[family + 1]):
            first = options.first_option[each]
            for place in range(first, options.first_option[each + 1]):
                route = options.route[place]
                floor = along(problem, worker, family, route, options.rate[each], np.inf, NO)
                into = place
                while into > first and options.floor[into - 1] > floor:
                    options.floor[into] = options.floor[into - 1]
                    options.route[into] = options.route[into - 1]
                    into -= 1
                options.floor[into] = floor
                options.route[into] = route
        for steps in range(1, options.cover.shape[1]):
            least = np.inf
            for each in range(options.first_list[family], options.first_list[family + 1]):
                if options.first_option[each] < options.first_option[each + 1]:
                    left = max(0, steps - (options.rate[each] + options.step - 1) // options.step)
                    least = min(
                        least, options.floor[options.first_option[each]] + options.cover[family, left]
                    )
            options.cover[family, steps] = least
