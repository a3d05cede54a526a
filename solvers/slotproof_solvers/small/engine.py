"""Running the enumeration and the measuring, compiled or as plain Python. Both give the same answers."""

from collections.abc import Callable, Iterator
from functools import cache
from typing import NamedTuple

import numpy as np
from attrs import frozen

from slotproof_solvers import compiling
from slotproof_solvers.job import Budget
from slotproof_solvers.small import enumerating, measuring
from slotproof_solvers.small.enumerating import Walk
from slotproof_solvers.small.measuring import Desk
from slotproof_solvers.small.space import Longs, Rows, Space


class Measures(NamedTuple):
    """For each instance its `values`, and the `places` of a best plan: each demand's start and route."""

    values: Longs
    places: Longs


@frozen
class Engine:
    """The three kernels, and how much each does before Python may look at the clock.

    Attributes:
        batch: The most instances that are listed at once.
        work: The steps after which a kernel pauses.
    """

    _list_some: Callable[..., int]
    _judge_some: Callable[..., int]
    _measure_some: Callable[..., None]
    batch: int
    work: int

    def listed(self, walk: Walk) -> Iterator[Rows]:
        """The instances of a walk, some at a time. A batch may be empty."""
        while not walk.ended:
            shape = (self.batch, len(walk.items))
            rows = Rows(np.empty(shape, np.int64), np.empty(shape, np.int64))
            yield rows.picked(slice(self._list_some(walk, *rows, self.work)))

    def judged(self, space: Space, rows: Rows, inequalities: Longs, steps: int) -> Longs:
        """YES, NO or UNSETTLED: whether each instance keeps the inequalities. It may stop early."""
        outcomes = np.empty(len(rows.kinds), np.int64)
        desk = Desk.for_space(space)
        return outcomes[
            : self._judge_some(space.tables, desk, *rows, inequalities, steps, self.work, outcomes)
        ]

    def measured(self, space: Space, rows: Rows, steps: int, *, with_clique: bool) -> Measures:
        """Without `with_clique`, the load stands in the clique's column."""
        count, demands = rows.kinds.shape
        found = Measures(np.zeros((count, 5), np.int64), np.zeros((count, demands, 2), np.int64))
        self._measure_some(space.tables, Desk.for_space(space), *rows, with_clique, steps, *found)
        return found


PLAIN = Engine(enumerating.list_some, measuring.judge_some, measuring.measure_some, batch=64, work=2_000)


@cache
def compiled() -> Engine:
    """The engine with numba's kernels. Each is compiled, or read from the cache, at its first call."""
    from numba.extending import register_jitable

    from slotproof_solvers.kernels.base import kernel

    for step in (*enumerating.STEPS, *measuring.STEPS):
        register_jitable(_nrt=False, error_model="numpy", forceinline=True)(step)
    return Engine(
        kernel(enumerating.list_some),
        kernel(measuring.judge_some),
        kernel(measuring.measure_some),
        batch=16_384,
        work=1_000_000,
    )


def warm_up() -> None:
    engine, space = compiled(), Space((((0,),),))
    (rows,) = engine.listed(Walk.through(space, 1, 1))
    engine.judged(space, rows, np.zeros((1, 5), np.int64), 10)
    engine.measured(space, rows, 10, with_clique=True)


def fastest(budget: Budget) -> Engine:
    """The compiled engine if it can be had within the budget, and else the plain one."""
    return compiled() if compiling.ready([warm_up], budget) else PLAIN
