"""Proving inequalities in the optimum, the load, the clique and the widest demand, for all demands at once.

Every route is fixed. Take any instance, and join the demands of each route into one block, as large as they
are together. The load and the heaviest clique stay as they were, because demands of one route meet each other
and the same others. Any order of the routes gives a plan: each block goes on top of the earlier ones that it
meets. So the instance's values satisfy these hypotheses, where a size is a width plus the guard band:

- Each block is empty or has room for a demand, and the widest demand fits in some block.
- The load is the weight of the heaviest arc, and the clique that of the heaviest maximal clique of routes.
- The optimum is at least the clique, and at most the span of each order.

If Z3 finds no whole numbers that satisfy them and break an inequality, no instance breaks one. If it finds
some, an order that packs those blocks better is added, and it is asked again. Every order is a valid plan, so
the proof does not rest on how the orders were found.
"""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from slotproof_reductions.smt.smtlib import Script, any_of, decide, total
from slotproof_solvers.job import Budget
from slotproof_solvers.small.engine import Engine
from slotproof_solvers.small.measuring import OPTIMUM, UNSETTLED
from slotproof_solvers.small.space import Rows, Space

MOST_ROUTES, MOST_CLIQUES, MOST_ORDERS = 45, 1_000, 200
LARGEST_BLOCK = 10**7
PACKING_STEPS = 2_000_000
QUANTITIES = ("optimum", "load", "clique", "widest")

Inequality = Sequence[int]
"""The factors of the `QUANTITIES`, then a constant. It says that the sum is at most 0."""


class Attempt(NamedTuple):
    """The outcome of an attempt at a proof.

    Attributes:
        query: If it is proved, the script that has no model.
        orders: The number of orders that were taken in.
        obstacle: If it is not, why.
        suspect: The kind and width of each block of an instance that no order packs well enough.
    """

    query: Script | None
    orders: int = 0
    obstacle: str = ""
    suspect: Sequence[tuple[int, int]] = ()


def attempt(space: Space, inequalities: Sequence[Inequality], engine: Engine, budget: Budget) -> Attempt:
    """Try to prove the inequalities for every instance of a space whose routes are fixed."""
    assert space.is_fixed
    count, guard = len(space.routes), space.guard
    if count > MOST_ROUTES:
        return Attempt(None, obstacle=f"it has over {MOST_ROUTES} routes")
    arcs = [frozenset(footprint) for (footprint,) in space.routes]
    meets = [{other for other in range(count) if other != r and arcs[other] & arcs[r]} for r in range(count)]
    cliques = list(islice(_maximal_cliques(meets, set(), set(range(count)), set()), MOST_CLIQUES + 1))
    if len(cliques) > MOST_CLIQUES:
        return Attempt(None, obstacle=f"its routes form over {MOST_CLIQUES:,} maximal cliques")

    script = _hypotheses(arcs, cliques, guard)
    broken = any_of(f"(> {_sum(inequality)} 0)" for inequality in inequalities)
    for orders in range(MOST_ORDERS + 1):
        found, model = decide(script.plus(broken), budget)
        if found is None:
            return Attempt(None, orders, "Z3 ran out of time")
        if not found:
            if _passes_control(script, count, guard, budget):
                return Attempt(script.plus(broken), orders)
            return Attempt(None, orders, "Z3 did not confirm that the hypotheses admit an instance")
        sizes = [int(model.get(f"block{route}", 0)) for route in range(count)]
        blocks = [(route, size - guard) for route, size in enumerate(sizes) if size]
        order = _best_order(space, blocks, engine) if max(sizes) <= LARGEST_BLOCK else None
        if order is None:
            return Attempt(None, orders, "Z3 gave widths that are too hard to pack")
        if _top(order, sizes, meets) - guard >= model["optimum"]:
            obstacle = "it does not follow from the clique and from packing each route's demands as one"
            return Attempt(None, orders, obstacle, blocks)
        _add_order(script, _with_empty_routes(order, sizes, meets), meets, guard)
    return Attempt(None, MOST_ORDERS, f"{MOST_ORDERS} orders of the routes were not enough")


def _hypotheses(arcs: list[frozenset[int]], cliques: list[set[int]], guard: int) -> Script:
    script = Script("Int")
    blocks = [script.declare(f"block{route}") for route in range(len(arcs))]
    for name in QUANTITIES:
        script.declare(name)
    script.add(*(f"(or (= {block} 0) (> {block} {guard}))" for block in blocks))
    script.add(*(f"(>= {block} 0)" for block in blocks))
    script.add("(>= widest 1)", any_of(f"(<= (+ widest {guard}) {block})" for block in blocks))
    on_arcs = [{r for r, held in enumerate(arcs) if arc in held} for arc in sorted(frozenset().union(*arcs))]
    for name, groups in (("load", on_arcs), ("clique", cliques)):
        weights = [total(blocks[route] for route in sorted(group)) for group in groups]
        script.add(*(f"(>= (+ {name} {guard}) {weight})" for weight in weights))
        script.add(any_of(f"(<= (+ {name} {guard}) {weight})" for weight in weights))
    script.add("(>= optimum clique)")
    return script


def _add_order(script: Script, order: list[int], meets: list[set[int]], guard: int) -> None:
    """Each `end` is at most where its block ends, and may be just that."""
    ends: dict[int, str] = {}
    for route in order:
        below = [ends[other] for other in sorted(meets[route]) if other in ends] or ["0"]
        ends[route] = script.declare(f"end{len(script.lines)}")
        script.add(any_of(f"(<= {ends[route]} (+ {start} block{route}))" for start in below))
    script.add(any_of(f"(<= (+ optimum {guard}) {end})" for end in ends.values()))


def _passes_control(hypotheses: Script, routes: int, guard: int, budget: Budget) -> bool:
    """The negative control: the hypotheses must not also prove that no instance has the optimum 1."""
    alone = [f"(= block{route} {0 if route else 1 + guard})" for route in range(routes)]
    found, _ = decide(hypotheses.plus(*alone, *(f"(= {name} 1)" for name in QUANTITIES)), budget.at_least(2))
    return bool(found)


def _best_order(space: Space, blocks: list[tuple[int, int]], engine: Engine) -> list[int] | None:
    """The routes that have a block, by their starts in a best plan."""
    routes, widths = zip(*blocks, strict=True)
    values, places = engine.measured(space, Rows.of(routes, widths), PACKING_STEPS, with_clique=True)
    if values[0, OPTIMUM] == UNSETTLED:
        return None
    return [route for _, route in sorted(zip(places[0, :, 0].tolist(), routes, strict=True))]


def _with_empty_routes(order: list[int], sizes: list[int], meets: list[set[int]]) -> list[int]:
    """Put each other route where a sliver on it would cost least, so that the order serves nearby widths too.

    At the front it costs the blocks nothing, so their span stays as it is.
    """
    slivered = [size * (len(sizes) + 1) or 1 for size in sizes]
    for route in range(len(sizes)):
        if not sizes[route]:
            choices = ([*order[:place], route, *order[place:]] for place in range(len(order) + 1))
            order = min(choices, key=lambda choice: _top(choice, slivered, meets))
    return order


def _top(order: list[int], sizes: list[int], meets: list[set[int]]) -> int:
    ends = [0] * len(sizes)
    for route in order:
        ends[route] = sizes[route] + max((ends[other] for other in meets[route]), default=0)
    return max(ends)


def _maximal_cliques(
    meets: list[set[int]], members: set[int], candidates: set[int], passed: set[int]
) -> Iterator[set[int]]:
    """Bron and Kerbosch's algorithm, with a pivot."""
    if not candidates and not passed:
        yield members
        return
    pivot = max(sorted(candidates | passed), key=lambda route: len(meets[route] & candidates))
    for route in sorted(candidates - meets[pivot]):
        yield from _maximal_cliques(
            meets, members | {route}, candidates & meets[route], passed & meets[route]
        )
        candidates, passed = candidates - {route}, passed | {route}


def _sum(inequality: Inequality) -> str:
    *factors, constant = (str(n) if n >= 0 else f"(- {-n})" for n in inequality)
    terms = [
        f"(* {factor} {name})" for factor, name in zip(factors, QUANTITIES, strict=True) if factor != "0"
    ]
    return total([*terms, constant])
