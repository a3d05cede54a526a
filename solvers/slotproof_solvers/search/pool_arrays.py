"""The pools of modes as the arrays of the ejection kernels, with each task's first weight."""

from functools import cached_property
from itertools import chain
from typing import Self

import numpy as np

from slotproof_solvers.job import Budget
from slotproof_solvers.kernels.base import Longs, Words
from slotproof_solvers.kernels.constraint_tests import Rules
from slotproof_solvers.kernels.ejection_state import BARRED, UNIT, Pool
from slotproof_solvers.search.pools import priced_pools
from slotproof_solvers.view.constraints import ALWAYS
from slotproof_solvers.view.guide import Guide
from slotproof_solvers.view.mode_table import ModeTable
from slotproof_solvers.view.scheduling import Schedule, Workload, grain

TYPICAL_DURATION = 6.4
"""Weights count durations as if this were their mean, so that the search behaves alike at any scale."""
FIXED_WEIGHT, ROUTED_WEIGHT, PENALTY = 1.0, 2.5, 3.5
VISITS_PER_ROUND = 6_000_000


class Pools:
    """What all workers share. Every task must have a mode."""

    @classmethod
    def of(
        cls, workload: Workload, start: Schedule | None, budget: Budget, guide: Guide | None = None
    ) -> Self:
        return cls(priced_pools(workload, start, budget, guide))

    def __init__(self, guide: Guide) -> None:
        commodities, resources, prices, _ = self.guide = guide
        self.resources, workload = resources, commodities.workload
        self.can_grow = not all(task.complete for task in commodities.tasks)
        pools = [list(pool) for pool in guide.costs()]
        self.workload, self.table = workload, ModeTable(pools, commodities.counts, resources)
        table, commodity = self.table, np.array(commodities.of_task)
        self.unit = unit = grain(workload, table.modes)
        costs = table.costs(prices)
        least = table.cheapest(costs)
        scale = UNIT * TYPICAL_DURATION / table.duration[table.first_mode[commodity]].mean()
        downtime = list(map(workload.downtime, resources.arcs))
        is_link = table.processors < len(resources.arcs)
        self.pool = Pool(
            first_mode=_longs(table.first_mode[commodity]),
            last_mode=_longs(table.first_mode[commodity + 1]),
            pin=_longs([-1 if task.pinned is None else task.pinned // unit for task in workload.tasks]),
            duration=_longs([mode.duration // unit for mode in table.modes]),
            penalty=_longs((costs - least[table.commodity]) * scale * PENALTY),
            first_processor=_longs(np.append(0, np.cumsum(is_link))[table.first_processor]),
            processors=table.processors[is_link],
            first_downtime=_longs(np.cumsum([0, *map(len, downtime)])),
            downtime=_longs([[a // unit, b // unit] for gaps in downtime for a, b in gaps]).reshape(-1, 2),
        )
        choices = self.pool.last_mode - self.pool.first_mode
        self.routed_weight = least[commodity] * scale * (ROUTED_WEIGHT if choices.max() > 1 else FIXED_WEIGHT)
        self.base_weight = 1 + _longs(self.routed_weight)
        if workload.most_cores == 1 and not workload.constraints.shared:
            self.base_weight[(self.pool.pin >= 0) & (choices == 1)] = BARRED
        hops = len(self.pool.processors) / len(table.modes)
        conflicts = min(len(commodity), len(commodity) * hops * hops / len(resources.arcs))
        visits = min(choices.mean(), 8) * (
            20 * workload.most_cores + conflicts + hops * len(commodity) / 256 * workload.most_cores
        )
        self.moves_per_round = int(max(200, VISITS_PER_ROUND / visits))

    @cached_property
    def rules(self) -> Rules:
        workload, constraints, tasks = self.workload, self.workload.constraints, self.workload.tasks
        arrives, departs = _longs([constraints.lifetimes.get(t.demand.id, ALWAYS) for t in tasks]).T.copy()
        first_alive = np.searchsorted(np.maximum.accumulate(departs), arrives, "right")
        last_alive = np.searchsorted(np.minimum.accumulate(arrives[::-1])[::-1], departs)
        partners = [workload.partners.get(j, []) for j in range(len(tasks))]
        entries, words = (
            list(chain.from_iterable(partners)),
            max([0, *constraints.exposures]).bit_length() // 64 + 1,
        )
        return Rules(
            align=_longs([max(1, workload.align(task) // self.unit) for task in tasks]),
            arrives=arrives,
            departs=departs,
            hop_size=_longs([1 + task.demand.duplex for task in tasks]),
            working=_longs(
                [workload.working.get(j, -1) if t.demand.shared else -1 for j, t in enumerate(tasks)]
            ),
            first_word=_longs(first_alive // 256 * 4),
            last_word=_longs(-(-last_alive // 256) * 4),
            cores=_longs(np.minimum(self.resources.room, workload.most_cores)),
            switching=workload.instance.core_switching and workload.most_cores > 1,
            exposure=_words([constraints.exposure(mode.path) for mode in self.table.modes], words),
            first_partner=_longs(np.cumsum([0, *map(len, partners)])),
            partner=_longs([other for other, _ in entries]),
            mask=_words([mask for _, mask in entries], words),
            failures=_words([constraints.failures], words)[0],
        )


def _longs(values: object) -> Longs:
    return np.array(values).astype(np.int64)


def _words(bitsets: list[int], count: int) -> Words:
    data = b"".join(bits.to_bytes(8 * count, "little") for bits in bitsets)
    return np.frombuffer(data, "<u8").astype(np.uint64).reshape(len(bitsets), count)
