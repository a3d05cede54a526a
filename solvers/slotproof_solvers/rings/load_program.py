"""Least-load routing as a linear or integer program: of each group of like tasks, how many go the second way.

An arc's load is written as that of the arc before plus what begins or ends there, so the program grows with
the tasks plus the links, and not with their product.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import cycle
from math import gcd
from random import Random
from typing import Any, NamedTuple

from slotproof_solvers import libraries
from slotproof_solvers.job import Budget
from slotproof_solvers.rings.best_routes import BestRoutes
from slotproof_solvers.rings.loads import Loading, Picks, Way
from slotproof_solvers.rings.params import RINGS

# HiGHS works in floats, to a tolerance of 1e-6. Up to this total width, that cannot add up to one slot.
MOST_FOR_FLOATS = 200_000
TOLERANCE, WEIGHT_SCALE = 1e-6, 10**9


class Program(NamedTuple):
    """Arc a carries `rise[a]` more than the arc before, plus `change[a][g]` times each group's count."""

    loading: Loading
    groups: list[list[int]]
    rise: list[int]
    change: list[Counter[int]]

    def picks(self, counts: Sequence[int]) -> Picks:
        """Turn the count of each group that goes the second way into a way for each task."""
        second = {j for group, count in zip(self.groups, counts, strict=True) for j in group[:count]}
        return {j: int(j in second) for j in self.loading.ways}

    def follows(self, arc: int) -> bool:
        """The first arc of each side has none before it."""
        return arc % self.loading.size > 0


def by_programs(best: BestRoutes, budget: Budget) -> None:
    """Improve the routes and their bound: by the linear program, by small integer ones, and then exactly."""
    program = formulate(best.loading)
    has_highs = libraries.load(libraries.HIGHS)
    counts = relaxed(program, best, budget) if has_highs else []
    for freed in RINGS.freed_groups:
        if not best.least and freed < len(counts):
            in_floats(program, best, budget.share(RINGS.freed_share), kept=dict(counts[freed:]))
    for exact in (in_floats, in_integers) if has_highs else (in_integers,):
        if not best.least and len(program.groups) <= RINGS.most_groups:
            exact(program, best, budget)


def formulate(loading: Loading) -> Program:
    """Group the tasks that are alike, and write each arc's load in terms of the groups."""
    alike: dict[tuple[Way, ...], list[int]] = {}
    for j, ways in loading.ways.items():
        alike.setdefault(ways, []).append(j)
    arcs = range(2 * loading.size)
    program = Program(loading, [], [0 for _ in arcs], [Counter() for _ in arcs])
    for ways, tasks in alike.items():
        for arc, sign in loading.steps(ways[0]):
            program.rise[arc] += sign * len(tasks) * ways[0].width
        if len(ways) > 1:
            for width, way in zip((-ways[0].width, ways[1].width), ways, strict=True):
                for arc, sign in loading.steps(way):
                    program.change[arc][len(program.groups)] += sign * width
            program.groups.append(tasks)
    return program


def relaxed(program: Program, best: BestRoutes, budget: Budget) -> list[tuple[int, int]]:
    """Let tasks split, and round. The arcs' prices give a bound, which is worked out again in integers.

    The result is each group with its count, first those that are split or cost least to change.
    """
    if budget.expired():
        return []
    # Widths of any size must become floats that HiGHS can work with.
    highs = _model(program, unit=max(1, best.loading.widest() // 1000))
    # Presolving would write each load out in full again.
    _run(highs, budget, presolve="off", solver="ipm")
    solution = highs.getSolution()
    if not (solution.value_valid and solution.dual_valid):
        return []
    values, costs = solution.col_value, solution.col_dual
    counts = _counts(program, values)
    best.offer(program.picks(counts))
    weights = [max(0, round(-price * WEIGHT_SCALE)) for price in solution.row_dual[len(program.rise) :]]
    common = gcd(*weights) or 1
    best.offer_weights([weight // common for weight in weights], "a linear program")

    def firmness(group: int) -> tuple[bool, float, int]:
        width = program.loading.ways[program.groups[group][0]][0].width
        return abs(values[group] - counts[group]) < TOLERANCE, max(TOLERANCE, abs(costs[group])), width

    # Ties are many, and the groups set free should lie all round the ring.
    scattered = Random(0).sample(range(len(counts)), len(counts))
    return [(group, counts[group]) for group in sorted(scattered, key=firmness)]


def in_floats(
    program: Program, best: BestRoutes, budget: Budget, kept: Mapping[int, int] | None = None
) -> None:
    """The routes are weighed again in integers. HiGHS's own bound counts only if no count was `kept`."""
    widths = [way.width for ways in program.loading.ways.values() for way in ways]
    if budget.expired() or max(widths) > MOST_FOR_FLOATS:
        return
    import highspy

    highs = _model(program, unit=1)
    groups = len(program.groups)
    top = groups + len(program.rise)
    highs.changeColBounds(top, best.lower, best.load)
    highs.changeColsIntegrality(
        groups + 1, [*range(groups), top], [highspy.HighsVarType.kInteger] * (groups + 1)
    )
    if kept:
        highs.changeColsBounds(len(kept), list(kept), list(kept.values()), list(kept.values()))
    _run(highs, budget, mip_rel_gap=0.0)
    if (solution := highs.getSolution()).value_valid:
        best.offer(program.picks(_counts(program, solution.col_value)))
    exact = not kept and sum(widths) <= MOST_FOR_FLOATS
    solved = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    if exact and solved and highs.getInfo().mip_dual_bound > best.load - 0.5:
        best.offer_lower(best.load, "an integer program (HiGHS)")


def _model(program: Program, unit: int) -> Any:
    """The columns are the counts, the arcs' loads and their peak. Rows define the loads, then cap them."""
    import highspy

    highs = highspy.Highs()
    groups = len(program.groups)
    arcs = len(program.rise)
    highs.setOptionValue("output_flag", False)
    top = groups + arcs
    unbounded = highspy.kHighsInf
    highs.addVars(top + 1, [0] * (top + 1), [*map(len, program.groups), *[unbounded] * (arcs + 1)])
    highs.changeColCost(top, 1)
    for arc, (rise, change) in enumerate(zip(program.rise, program.change, strict=True)):
        row = {group: -width / unit for group, width in change.items() if width} | {groups + arc: 1.0}
        if program.follows(arc):
            row[groups + arc - 1] = -1.0
        highs.addRow(rise / unit, rise / unit, len(row), list(row), list(row.values()))
    for arc in range(arcs):
        highs.addRow(-unbounded, 0, 2, [groups + arc, top], [1, -1])
    return highs


def _run(highs: Any, budget: Budget, **options: object) -> None:
    def stop_if_asked(event: Any) -> None:
        event.interrupt(budget.expired())

    for name, value in {"time_limit": float(budget.seconds_left), **options}.items():
        highs.setOptionValue(name, value)
    highs.cbMipInterrupt.subscribe(stop_if_asked)
    highs.run()


def _counts(program: Program, values: Sequence[float]) -> list[int]:
    return [max(0, round(value)) for value in values[: len(program.groups)]]


def in_integers(program: Program, best: BestRoutes, budget: Budget) -> None:
    """Z3 is exact at any width. Bisection takes a question for each bit, so every other asks for any gain."""
    if budget.expired():
        return
    from slotproof_solvers.exact.asking import integer, new_solver, satisfiable_within

    def signed(value: int) -> str:
        return str(value) if value >= 0 else f"(- {-value})"

    lines = ["(declare-const top Int)"]
    for g, group in enumerate(program.groups):
        lines.append(f"(declare-const n{g} Int) (assert (<= 0 n{g} {len(group)}))")
    for arc, (rise, change) in enumerate(zip(program.rise, program.change, strict=True)):
        before = f"load{arc - 1}" if program.follows(arc) else "0"
        terms = " ".join(f"(* {signed(width)} n{g})" for g, width in change.items())
        lines.append(f"(define-fun load{arc} () Int (+ {before} {signed(rise)} {terms}))")
        lines.append(f"(assert (<= load{arc} top))")
    solver = new_solver()
    solver.from_string("\n".join(lines))
    bisecting = cycle((True, False))
    while not best.least:
        limit = (best.lower + best.load - 1) // 2 if next(bisecting) else best.load - 1
        answer, model = satisfiable_within(solver, "top", limit, budget)
        if answer is None:
            return
        if answer:
            best.offer(program.picks([integer(model, f"n{g}") for g in range(len(program.groups))]))
        else:
            best.offer_lower(limit + 1, "an integer program (Z3)")
