"""Demand weights from a linear program, which has a row for each set that can share a slot."""

from collections.abc import Iterator, Sequence
from functools import reduce
from math import gcd
from operator import or_

import highspy

from slotproof_solvers.refuting.params import DEMAND_WEIGHTS
from slotproof_solvers.refuting.work import Work

SCALES = (1, 2, 3, 4, 6, 12, 60, 840, 720_720)
TOLERANCE = 1e-9

Choices = Sequence[Sequence[int]]
"""For each item, the sets of processors that it may take, as bits."""


def roundings(prices: Sequence[float]) -> Iterator[list[int]]:
    """Whole weights near to the prices in proportion, the simplest first."""
    top, before = max(prices), None
    for scale in SCALES if top > 0 else ():
        weights = [max(0, round(price / top * scale)) for price in prices]
        unit = gcd(*weights)
        if (weights := [weight // unit for weight in weights]) != before:
            yield (before := weights)


def new_program() -> highspy.Highs:
    """Make an empty, silent linear program."""
    program = highspy.Highs()
    program.setOptionValue("output_flag", False)
    program.setOptionValue("presolve", "off")
    return program


def best_weights(
    sizes: Sequence[int], choices: Choices, horizon: int, work: Work
) -> tuple[dict[int, int], int] | None:
    """Weights on items and their cap, if some prove that the items do not fit within the horizon.

    An item of size 0 gets none. The weights come in an order that keeps the checker's table small.
    """
    order = sorted(
        (j for j, size in enumerate(sizes) if size),
        key=lambda j: [bits & -bits for bits in sorted(choices[j])],
    )
    sizes = [sizes[j] for j in order]
    choices = [choices[j] for j in order]
    if not order or (prices := _prices(sizes, choices, horizon, work)) is None:
        return None
    best, proved = None, horizon
    for weights in roundings(prices):
        cap = round(_heavy_sets(weights, choices, work)[0][0])
        if (bound := -(-sum(w * size for w, size in zip(weights, sizes, strict=True)) // cap)) > proved:
            best = ({j: w for j, w in zip(order, weights, strict=True) if w}, cap)
            proved = bound
    return best


def _prices(sizes: Sequence[int], choices: Choices, horizon: int, work: Work) -> list[float] | None:
    """Solve the program by adding rows. None if its optimum does not beat the horizon."""
    count, program = len(sizes), new_program()
    work.spend(500)
    for size in sizes:
        program.addCol(-size / horizon, 0, 1, 0, [], [])
    longest_first = sorted(range(count), key=lambda j: -sizes[j])
    sets = {_filled([j], longest_first, choices) for j in range(count)}
    while sets:
        for together in sets:
            program.addRow(0, 1, len(together), together, [1.0] * len(together))
        work.spend(250 + count * (3 + 2 * len(sets)) + program.getNumRow())
        program.run()
        if -program.getObjectiveValue() <= 1 + TOLERANCE:
            return None
        prices: list[float] = program.getSolution().col_value
        heavy = _heavy_sets([price if price > TOLERANCE else 0 for price in prices], choices, work)
        sets = {
            _filled(items, longest_first, choices, taken) for total, items, taken in heavy if total > 1 + 1e-6
        }
    return prices


def _filled(items: Sequence[int], order: Sequence[int], choices: Choices, taken: int = 0) -> tuple[int, ...]:
    """The items, on these processors or else their first choice, and all others that fit beside them."""
    found = set(items)
    taken = taken or choices[items[0]][0]
    for j in order:
        if j not in found and (free := next((bits for bits in choices[j] if not bits & taken), 0)):
            found.add(j)
            taken |= free
    return tuple(sorted(found))


def _heavy_sets(
    weights: Sequence[float], choices: Choices, work: Work
) -> list[tuple[float, tuple[int, ...], int]]:
    """Sets that can share a slot, the heaviest of all first: weight, items and the processors taken."""
    weighed = [j for j, weight in enumerate(weights) if weight]
    wanted_later = [0]
    for j in reversed(weighed[1:]):
        wanted_later.append(reduce(or_, choices[j], wanted_later[-1]))
    best: dict[int, tuple[float, tuple[int, ...], int]] = {0: (0, (), 0)}
    ending_with = []
    for j, wanted in zip(weighed, reversed(wanted_later), strict=True):
        work.spend(
            len(best) * (1 + len(choices[j])) / 3 if len(best) < DEMAND_WEIGHTS.most_states else work.left + 1
        )
        grown = [
            (total + weights[j], (*items, j), taken | bits)
            for total, items, taken in best.values()
            for bits in choices[j]
            if not taken & bits
        ]
        ending_with.append(max(grown))
        before, best = best, {}
        for entry in (*before.values(), *grown):
            if (key := entry[2] & wanted) not in best or best[key][0] < entry[0]:
                best[key] = entry
    return sorted(ending_with, reverse=True)[: DEMAND_WEIGHTS.sets_per_round]
