"""The first phase of `two-phase`: the routes that make the busiest arc as light as it can be."""

from collections.abc import Iterable, Mapping
from operator import add
from typing import NamedTuple

from slotproof_solvers.job import Budget
from slotproof_solvers.rings.ring import Routing
from slotproof_solvers.scheduling import Mode

MOST_CELLS = 20_000

Options = Mapping[int, tuple[Mode, ...]]
"""The one or two modes of each task."""


class Balanced(NamedTuple):
    """`least` is false where time ran out before the load was shown to be the least."""

    routing: Routing
    least: bool
    by: str


def peak(modes: Iterable[Mode]) -> int:
    load: dict[int, int] = {}
    for mode in modes:
        for processor in mode.processors:
            load[processor] = load.get(processor, 0) + mode.duration
    return max(load.values(), default=0)


def least_load(options: Options, budget: Budget) -> Balanced:
    if (routing := by_table(options, budget, MOST_CELLS)) is not None:
        return Balanced(routing, True, "the dynamic program")
    from slotproof_solvers.rings.load_program import by_program

    return by_program(options, budget)


def lightest(options: Options) -> Routing:
    """Each task in the mode that takes the least spectrum in all."""
    return {j: min(modes, key=lambda m: m.duration * len(m.processors)) for j, modes in options.items()}


def by_table(options: Options, budget: Budget, most_cells: int) -> Routing | None:
    """The pseudopolynomial dynamic program over vectors of loads. None if its table grows too large."""
    known = lightest(options)
    to_beat = peak(known.values())
    arcs = sorted({arc for modes in options.values() for mode in modes for arc in mode.processors})
    tasks = sorted(options, key=lambda j: (len(options[j]), -options[j][0].duration))
    rows: list[dict[tuple[int, ...], tuple[tuple[int, ...], Mode]]] = []
    reached: Iterable[tuple[int, ...]] = [(0,) * len(arcs)]
    for j in tasks:
        row = {}
        for mode in options[j]:
            used = set(mode.processors)
            step = [mode.duration * (arc in used) for arc in arcs]
            for before in reached:
                if max(after := tuple(map(add, before, step))) < to_beat:
                    row[after] = before, mode
        if not row:
            return known
        most_cells -= len(row)
        if most_cells < 0 or budget.expired():
            return None
        rows.append(row)
        reached = row
    routing, cell = {}, min(reached, key=lambda loads: max(loads, default=0))
    for j, row in zip(reversed(tasks), reversed(rows), strict=True):
        cell, routing[j] = row[cell]
    return dict(sorted(routing.items()))
