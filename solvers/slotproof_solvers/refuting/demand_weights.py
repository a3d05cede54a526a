"""Demand weights from a linear program, which has a row for each set that can share a slot."""

from collections.abc import Iterator, Sequence
from functools import reduce
from math import gcd
from operator import or_
from typing import NamedTuple

import highspy

from slotproof_solvers.refuting.params import DEMAND_WEIGHTS
from slotproof_solvers.refuting.work import Work
from slotproof_verify.intervals import divided_up

SCALES = (1, 2, 3, 4, 6, 12, 60, 840, 720_720)
"""The greatest weight of each rounding. These have many divisors, as prices are mostly simple fractions."""
TOLERANCE = 1e-9
TOO_HEAVY = 1 + 1e-6
"""A set whose prices add up to more than this needs a row of its own."""

Choices = Sequence[Sequence[int]]
"""For each item, the sets of processors that it may take, as bits."""


class SlotSet(NamedTuple):
    """Items that can share a slot.

    Attributes:
        weight: Theirs together.
        items: In rising order.
        taken: The processors that they take, as bits.
    """

    weight: float
    items: tuple[int, ...]
    taken: int


def roundings(prices: Sequence[float]) -> Iterator[list[int]]:
    """Whole weights near to the prices in proportion, the simplest first."""
    top = max(prices)
    if top <= 0:
        return
    before = None
    for scale in SCALES:
        rounded = [max(0, round(price / top * scale)) for price in prices]
        unit = gcd(*rounded)
        weights = [weight // unit for weight in rounded]
        if weights != before:
            yield weights
        before = weights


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
    # Items whose lowest processors are alike come together, so that few processors are wanted for long.
    weighed = [j for j, size in enumerate(sizes) if size]
    order = sorted(weighed, key=lambda j: [bits & -bits for bits in sorted(choices[j])])
    sizes = [sizes[j] for j in order]
    choices = [choices[j] for j in order]
    prices = _prices(sizes, choices, horizon, work) if order else None
    if prices is None:
        return None

    best = None
    proved = horizon
    for weights in roundings(prices):
        cap = round(_heavy_sets(weights, choices, work)[0].weight)
        weighted_sizes = sum(weight * size for weight, size in zip(weights, sizes, strict=True))
        bound = divided_up(weighted_sizes, cap)
        if bound > proved:
            best = ({j: weight for j, weight in zip(order, weights, strict=True) if weight}, cap)
            proved = bound
    return best


def _prices(sizes: Sequence[int], choices: Choices, horizon: int, work: Work) -> list[float] | None:
    """Solve the program by adding rows. None if its optimum does not beat the horizon.

    It maximises the sum of price * size, where the prices of items that can share a slot add up to at most 1.
    """
    count = len(sizes)
    program = new_program()
    work.spend(500)
    for size in sizes:
        program.addCol(-size / horizon, 0, 1, 0, [], [])
    longest_first = sorted(range(count), key=lambda j: -sizes[j])
    new_rows = {_filled([j], choices[j][0], longest_first, choices) for j in range(count)}
    while new_rows:
        for together in new_rows:
            program.addRow(0, 1, len(together), together, [1.0] * len(together))
        work.spend(250 + count * (3 + 2 * len(new_rows)) + program.getNumRow())
        program.run()
        if -program.getObjectiveValue() <= 1 + TOLERANCE:
            return None
        prices: list[float] = program.getSolution().col_value
        heavy = _heavy_sets([price if price > TOLERANCE else 0 for price in prices], choices, work)
        new_rows = {
            _filled(items, taken, longest_first, choices)
            for weight, items, taken in heavy
            if weight > TOO_HEAVY
        }
    return prices


def _filled(items: Sequence[int], taken: int, order: Sequence[int], choices: Choices) -> tuple[int, ...]:
    """The items, which have taken these processors, and all others that fit beside them in this order."""
    found = set(items)
    for j in order:
        if j in found:
            continue
        free = next((bits for bits in choices[j] if not bits & taken), None)
        if free is not None:
            found.add(j)
            taken |= free
    return tuple(sorted(found))


def _heavy_sets(weights: Sequence[float], choices: Choices, work: Work) -> list[SlotSet]:
    """Sets that can share a slot, the heaviest of all first.

    This is the checker's dynamic program. It takes the items in turn, and of the sets that leave the same
    processors to the later items, it keeps the heaviest.
    """
    weighed = [j for j, weight in enumerate(weights) if weight]
    wanted_later = [0]
    for j in reversed(weighed[1:]):
        wanted_later.append(reduce(or_, choices[j], wanted_later[-1]))
    wanted_later.reverse()

    # The table holds plain tuples in the form of `SlotSet`, which are quicker to make.
    table: dict[int, tuple[float, tuple[int, ...], int]] = {0: (0, (), 0)}
    heaviest_ending_with = []
    for j, wanted in zip(weighed, wanted_later, strict=True):
        if len(table) >= DEMAND_WEIGHTS.most_states:
            work.use_up()
        work.spend(len(table) * (1 + len(choices[j])) / 3)
        grown = [
            (weight + weights[j], (*items, j), taken | bits)
            for weight, items, taken in table.values()
            for bits in choices[j]
            if not taken & bits
        ]
        heaviest_ending_with.append(SlotSet(*max(grown)))
        candidates = [*table.values(), *grown]
        table = {}
        for candidate in candidates:
            weight, _, taken = candidate
            key = taken & wanted
            if key not in table or table[key][0] < weight:
                table[key] = candidate
    return sorted(heaviest_ending_with, reverse=True)[: DEMAND_WEIGHTS.sets_per_round]
