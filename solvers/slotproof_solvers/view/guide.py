"""What a linear program has learnt of a workload, for the searches to start from."""

from collections.abc import Iterable
from operator import itemgetter
from typing import NamedTuple

from slotproof_solvers.view.commodities import Commodities
from slotproof_solvers.view.mode_table import Reals
from slotproof_solvers.view.resources import Resources
from slotproof_solvers.view.scheduling import Mode, rounded_up


class Guide(NamedTuple):
    """Advice for the searches, from a fractional routing.

    Attributes:
        commodities: With their pools of modes.
        resources: What the prices are of.
        prices: For each resource. Those of links are positive, and 1 on average.
        routing: For each task, its mode, where one is advised.
        known_costs: For each commodity, the modes to use and their costs, where the prices of links do not
            tell those.
    """

    commodities: Commodities
    resources: Resources
    prices: Reals
    routing: list[Mode | None]
    known_costs: list[dict[Mode, float]] | None = None

    def costs(self) -> list[dict[Mode, float]]:
        """For each commodity, its modes with duration times price, cheapest first."""
        if self.known_costs is not None:
            return self.known_costs
        price = self.prices.tolist().__getitem__
        rows = self.resources.rows
        step = self.commodities.workload.constraints.step
        pools = (
            {mode: rounded_up(mode.duration, step) * sum(map(price, rows(mode))) for mode in pool}
            for pool in self.commodities.modes
        )
        return [dict(sorted(pool.items(), key=itemgetter(1))) for pool in pools]


def rounded(commodities: Commodities, flows: Iterable[tuple[int, Mode, float]]) -> list[Mode | None]:
    """Round flows to whole tasks. Each in turn takes the mode of its commodity that has most flow left."""
    left: list[dict[Mode | None, float]] = [{None: count} for count in commodities.counts]
    for commodity, mode, flow in flows:
        left[commodity][mode] = flow
        left[commodity][None] -= flow
    routing = []
    for commodity in commodities.of_task:
        routing.append(chosen := max(left[commodity], key=left[commodity].__getitem__))
        left[commodity][chosen] -= 1
    return routing
