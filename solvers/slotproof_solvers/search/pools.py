"""Pools of modes for the search: routes that suit the load, and close alternatives to those."""

from math import inf

import numpy as np

from slotproof_solvers.job import Budget
from slotproof_solvers.view.commodities import Commodities
from slotproof_solvers.view.guide import Guide
from slotproof_solvers.view.mode_table import ModeTable, Reals
from slotproof_solvers.view.resources import Resources
from slotproof_solvers.view.router import Router
from slotproof_solvers.view.scheduling import Mode, Schedule, Workload

SHARPNESS = 10.0
PRICED_SHARE = 0.8
"""Of a processor's price; the rest is the same for all."""
GROWTH_ROUNDS = 8
DISJOINT_FROM, DISJOINT_PATHS = 3, 3
VARIATIONS, SPREAD = 4, 0.5
MODES_IN_ALL, FEWEST_PATHS, MOST_PATHS, MOST_GUIDED_PATHS = 15_000, 2, 30, 8


def priced_pools(workload: Workload, start: Schedule | None, budget: Budget, guide: Guide | None) -> Guide:
    """The pools hold the modes of `start`. The constrained searches know no junctions or paired arcs."""
    commodities = Commodities(workload) if guide is None else guide.commodities
    _adopt(commodities, start)
    guided = guide is not None and workload.plain
    if guide is None or not guided:
        resources = Resources(workload, pairs=workload.plain)
        routing = guide.routing if guide else list[Mode | None]([None]) * len(workload.tasks)
        guide = Guide(commodities, resources, _settled_prices(commodities, resources, budget), routing)
    if workload.routes_fixed:
        return guide
    paths = min(
        MOST_GUIDED_PATHS if guided else MOST_PATHS, max(FEWEST_PATHS, MODES_IN_ALL // len(commodities.tasks))
    )
    by_arc = guide.resources.arc_prices(guide.prices.tolist())
    by_price, plain = (Router(workload.network, workload.guard, p) for p in (by_arc, None))
    for commodity, task in enumerate(commodities.tasks):
        demand = task.demand
        if demand.routes is None and not budget.expired():
            for router, count in ((by_price, paths), (plain, paths // 4)):
                commodities.add(commodity, router.paths(demand, count).paths)
    _add_disjoint(commodities, by_price, budget)
    return guide if guided else guide._replace(prices=_prices(commodities, guide.resources))


def _settled_prices(commodities: Commodities, resources: Resources, budget: Budget) -> Reals:
    """Prices under which the pools have stopped growing."""
    if commodities.workload.routes_fixed:
        return ModeTable.of(commodities, resources).smooth_prices(0, rounds=1)
    prices = _prices(commodities, resources)
    for _ in range(GROWTH_ROUNDS):
        if not commodities.grow(resources, prices.tolist(), budget.expired):
            break
        prices = _prices(commodities, resources)
    return prices


def grow_pools(
    commodities: Commodities, resources: Resources, start: Schedule | None, prices: Reals, budget: Budget
) -> None:
    """Add the modes of `start`, and the cheapest under a few random variations of the prices."""
    _adopt(commodities, start)
    random = np.random.default_rng(sum(map(len, commodities.modes)))
    for _ in range(VARIATIONS):
        varied = (prices * random.lognormal(0, SPREAD, len(prices))).tolist()
        commodities.grow(resources, varied, budget.expired)
    _add_disjoint(
        commodities,
        Router(commodities.workload.network, commodities.workload.guard, resources.arc_prices(varied)),
        budget,
    )


def _add_disjoint(commodities: Commodities, router: Router, budget: Budget) -> None:
    """Give a task's partners their cheapest modes that are disjoint from each of its own cheapest.

    A task's next-shortest paths mostly run along its shortest, and so along its partner's.
    """
    workload, of_task = commodities.workload, commodities.of_task
    pairs = {
        (of_task[j], of_task[other], mask): None
        for j, tied in workload.partners.items()
        for other, mask in tied
    }
    done: set[tuple[int, int]] = set()
    for rank in range(DISJOINT_FROM):
        for commodity, other, mask in pairs:
            demand, length = (
                commodities.tasks[other].demand,
                router.finder(commodities.tasks[commodity].demand).lengths.__getitem__,
            )
            if budget.expired():
                return
            if demand.routes is not None or rank >= len(commodities.modes[commodity]):
                continue
            mode = sorted(commodities.modes[commodity], key=lambda m: m.duration * sum(map(length, m.path)))[
                rank
            ]
            barred = workload.constraints.exposure(mode.path) & mask
            if (other, barred) not in done:
                done.add((other, barred))
                extra = [inf if bits & barred else 0 for bits in workload.constraints.exposures]
                commodities.add(other, router.restricted(demand, DISJOINT_PATHS, extra).paths)


def _adopt(commodities: Commodities, start: Schedule | None) -> None:
    for commodity, placed in zip(commodities.of_task, start or (), strict=False):
        commodities.add(commodity, [placed.mode.path] if placed else [])


def _prices(commodities: Commodities, resources: Resources) -> Reals:
    by_load = ModeTable.of(commodities, resources).smooth_prices(SHARPNESS)
    return PRICED_SHARE * by_load + (1 - PRICED_SHARE)
