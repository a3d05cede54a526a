"""Pools of modes for the searches: routes that suit the load, and close alternatives to those."""

from math import inf

import numpy as np

from slotproof_solvers.job import Budget
from slotproof_solvers.search import rerouting
from slotproof_solvers.search.params import POOLS
from slotproof_solvers.view.commodities import Commodities
from slotproof_solvers.view.guide import Guide
from slotproof_solvers.view.mode_table import ModeTable, Reals
from slotproof_solvers.view.resources import Resources
from slotproof_solvers.view.router import Router
from slotproof_solvers.view.scheduling import Mode, Schedule, Workload


def priced_pools(workload: Workload, start: Schedule | None, budget: Budget, guide: Guide | None) -> Guide:
    """Fill the pools, and price the resources as the searches know them.

    Args:
        workload: Every task must have a mode.
        start: A schedule whose modes the pools must hold.
        budget: For finding further modes.
        guide: Advice to build on. The constrained searches know no junctions or paired arcs, so unless the
            workload is plain, only its pools and its routing are kept.
    """
    commodities = Commodities(workload) if guide is None else guide.commodities
    _adopt(commodities, start)
    if commodities.sparing and not workload.routes_fixed:
        return _sparing_pools(commodities, budget, guide)
    keeps_prices = guide is not None and workload.plain
    if guide is None or not keeps_prices:
        resources = Resources(workload, pairs=workload.plain)
        routing = guide.routing if guide else list[Mode | None]([None]) * len(workload.tasks)
        guide = Guide(commodities, resources, _settled_prices(commodities, resources, budget), routing)
    if workload.routes_fixed:
        return guide
    most = POOLS.most_guided_paths if keeps_prices else POOLS.most_paths
    paths = min(most, max(POOLS.fewest_paths, POOLS.modes_in_all // len(commodities.tasks)))
    by_price = _router_for(guide.resources, guide.prices)
    by_length = Router(workload.network, workload.guard)
    for commodity, task in enumerate(commodities.tasks):
        if task.demand.routes is None and not budget.expired():
            commodities.add(commodity, by_price.paths(task.demand, paths).paths)
            commodities.add(commodity, by_length.paths(task.demand, paths // POOLS.cheap_per_short).paths)
    _add_disjoint(commodities, by_price, budget)
    return guide if keeps_prices else guide._replace(prices=_smooth_prices(commodities, guide.resources))


def _sparing_pools(commodities: Commodities, budget: Budget, guide: Guide | None) -> Guide:
    """With very many tasks, the routes that spreading the load finds are choice enough."""
    workload = commodities.workload
    resources = Resources(workload, pairs=workload.plain)
    if guide is None:
        share = budget.share(POOLS.time_share) if workload.partners else budget
        guide = rerouting.guide(commodities, resources, None, np.ones(len(resources)), share)
    elif not workload.plain:
        by_row = guide.resources.row_of
        prices = guide.prices[by_row]
        guide = guide._replace(resources=resources, prices=prices / prices.mean())
    _add_disjoint(commodities, _router_for(guide.resources, guide.prices), budget)
    return guide


def grow_pools(
    commodities: Commodities, resources: Resources, start: Schedule | None, prices: Reals, budget: Budget
) -> None:
    """Add the modes of `start`, and the cheapest under a few random variations of the prices."""
    _adopt(commodities, start)
    random = np.random.default_rng(sum(map(len, commodities.modes)))
    for _ in range(POOLS.variations):
        varied = prices * random.lognormal(0, POOLS.spread, len(prices))
        commodities.grow(resources, varied.tolist(), budget.expired)
    _add_disjoint(commodities, _router_for(resources, varied), budget)


def _router_for(resources: Resources, prices: Reals) -> Router:
    workload = resources.workload
    return Router(workload.network, workload.guard, resources.arc_prices(prices.tolist()))


def _settled_prices(commodities: Commodities, resources: Resources, budget: Budget) -> Reals:
    """Grow the pools and price them again, until they stop growing. Returns the last prices."""
    if commodities.workload.routes_fixed:
        return ModeTable.of(commodities, resources).smooth_prices(0, rounds=1)
    prices = _smooth_prices(commodities, resources)
    for _ in range(POOLS.growth_rounds):
        if not commodities.grow(resources, prices.tolist(), budget.expired):
            break
        prices = _smooth_prices(commodities, resources)
    return prices


def _add_disjoint(commodities: Commodities, router: Router, budget: Budget) -> None:
    """Give a task's partners their cheapest modes that are disjoint from each of its own cheapest.

    A task's next-shortest paths mostly run along its shortest, and so along its partner's.
    """
    workload, of_task = commodities.workload, commodities.of_task
    constraints = workload.constraints
    pairs = dict.fromkeys(
        (of_task[task], of_task[other], mask)
        for task, tied in workload.partners.items()
        for other, mask in tied
    )
    done: set[tuple[int, int]] = set()
    for rank in range(POOLS.disjoint_from):
        for commodity, partner, mask in pairs:
            if budget.expired():
                return
            demand = commodities.tasks[partner].demand
            if demand.routes is not None or rank >= len(commodities.modes[commodity]):
                continue
            price = router.finder(commodities.tasks[commodity].demand).lengths.__getitem__
            by_cost = sorted(commodities.modes[commodity], key=lambda m: m.duration * sum(map(price, m.path)))
            barred = constraints.exposure(by_cost[rank].path) & mask
            if (partner, barred) in done:
                continue
            done.add((partner, barred))
            extra = [inf if bits & barred else 0 for bits in constraints.exposures]
            if commodities.sparing:
                commodities.add(partner, router.one_restricted(demand, extra))
            else:
                commodities.add(partner, router.restricted(demand, POOLS.disjoint_paths, extra).paths)


def _adopt(commodities: Commodities, start: Schedule | None) -> None:
    for commodity, placed in zip(commodities.of_task, start or (), strict=False):
        if placed:
            commodities.add(commodity, [placed.mode.path])


def _smooth_prices(commodities: Commodities, resources: Resources) -> Reals:
    by_load = ModeTable.of(commodities, resources).smooth_prices(POOLS.sharpness)
    return POOLS.priced_share * by_load + (1 - POOLS.priced_share)
