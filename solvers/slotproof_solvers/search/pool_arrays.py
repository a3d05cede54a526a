"""The pools of modes as the arrays of the ejection kernels, with each task's first weight."""

from functools import cached_property
from itertools import chain
from typing import Self

import numpy as np

from slotproof_solvers.job import Budget
from slotproof_solvers.kernels.base import Longs, Words
from slotproof_solvers.kernels.constraint_tests import ConstraintArrays
from slotproof_solvers.kernels.ejection_state import BARRED, BLOCK_TASKS, BLOCK_WORDS, UNIT, Pool
from slotproof_solvers.search.params import EJECTION
from slotproof_solvers.search.pools import priced_pools
from slotproof_solvers.view.constraints import ALWAYS
from slotproof_solvers.view.guide import Guide
from slotproof_solvers.view.mode_table import ModeTable, Reals
from slotproof_solvers.view.scheduling import Schedule, Workload, grain


class Pools:
    """What all workers of an ejection search share. Every task must have a mode.

    Attributes:
        table: The modes, cheapest first within each commodity.
        unit: The kernels count time in this many slots.
        pool: The same modes as the kernels take them.
        can_grow: Whether some task may have modes that are not here.
        routed_weight: For each task, the weight that its least cost earns it.
        base_weight: For each task, the weight that it starts with. A task that cannot move has `BARRED`.
        moves_per_round: The moves that take a few hundredths of a second.
    """

    @classmethod
    def of(
        cls, workload: Workload, start: Schedule | None, budget: Budget, guide: Guide | None = None
    ) -> Self:
        """Find the pools, as `priced_pools` does, and build their arrays."""
        return cls(priced_pools(workload, start, budget, guide))

    def __init__(self, guide: Guide) -> None:
        commodities = guide.commodities
        self.guide = guide
        self.resources = guide.resources
        self.workload = workload = commodities.workload
        self.can_grow = not all(task.complete for task in commodities.tasks)
        by_commodity = guide.costs()
        self.table = table = ModeTable(list(map(list, by_commodity)), commodities.counts, guide.resources)
        self.unit = grain(workload, table.modes)

        of_task = np.array(commodities.of_task)
        costs = np.array([cost for pool in by_commodity for cost in pool.values()])
        least = table.cheapest(costs)
        scale = UNIT * EJECTION.typical_duration / table.duration[table.first_mode[of_task]].mean()
        self.pool = self._pool(of_task, penalty=(costs - least[table.commodity]) * scale * EJECTION.penalty)

        choices = self.pool.last_mode - self.pool.first_mode
        factor = EJECTION.routed_weight if choices.max() > 1 else EJECTION.fixed_weight
        self.routed_weight = least[of_task] * scale * factor
        self.base_weight = 1 + _longs(self.routed_weight)
        if workload.most_cores == 1 and not workload.constraints.shared:
            self.base_weight[(self.pool.pin >= 0) & (choices == 1)] = BARRED
        self.moves_per_round = self._moves_per_round(choices.mean())

    def _pool(self, of_task: Longs, penalty: Reals) -> Pool:
        table, unit, workload = self.table, self.unit, self.workload
        downtime = list(map(workload.downtime, self.resources.arcs))
        ranges = [
            [end_by // unit, start_from // unit] for end_by, start_from in chain.from_iterable(downtime)
        ]
        # The table's rows include junctions, which are no processors.
        is_link = table.processors < len(self.resources.arcs)
        links_before = np.append(0, np.cumsum(is_link))
        return Pool(
            first_mode=_longs(table.first_mode[of_task]),
            last_mode=_longs(table.first_mode[of_task + 1]),
            pin=_longs([-1 if task.pinned is None else task.pinned // unit for task in workload.tasks]),
            duration=_longs([mode.duration // unit for mode in table.modes]),
            penalty=_longs(penalty),
            first_processor=_longs(links_before[table.first_processor]),
            processors=table.processors[is_link],
            first_downtime=_longs(np.cumsum([0, *map(len, downtime)])),
            downtime=_longs(ranges).reshape(-1, 2),
        )

    def _moves_per_round(self, modes_per_task: float) -> int:
        tasks = len(self.workload.tasks)
        cores = self.workload.most_cores
        hops = len(self.pool.processors) / len(self.table.modes)
        conflicts = min(tasks, tasks * hops * hops / len(self.resources.arcs))
        per_mode = EJECTION.visits_per_mode * cores + conflicts + hops * tasks / BLOCK_TASKS * cores
        per_move = min(modes_per_task, EJECTION.modes_per_move) * per_mode
        moves = int(max(EJECTION.fewest_moves_per_round, EJECTION.visits_per_round / per_move))
        return moves // EJECTION.large_round_divisor if self.workload.is_large else moves

    @cached_property
    def constraints(self) -> ConstraintArrays:
        """The workload's constraints, as the constrained kernels take them."""
        workload, constraints, tasks = self.workload, self.workload.constraints, self.workload.tasks
        lifetimes = _longs([constraints.lifetimes.get(task.demand.id, ALWAYS) for task in tasks])
        arrives, departs = lifetimes.T.copy()
        first_alive = np.searchsorted(np.maximum.accumulate(departs), arrives, "right")
        last_alive = np.searchsorted(np.minimum.accumulate(arrives[::-1])[::-1], departs)
        partners = [workload.partners.get(j, []) for j in range(len(tasks))]
        entries = list(chain.from_iterable(partners))
        working = map(workload.sharing.working.get, range(len(tasks)))
        exposures = [constraints.exposure(mode.path) for mode in self.table.modes]
        words = max([0, *constraints.exposures]).bit_length() // 64 + 1
        return ConstraintArrays(
            align=_longs([max(1, workload.align(task) // self.unit) for task in tasks]),
            arrives=arrives,
            departs=departs,
            hop_size=_longs([2 if task.demand.duplex and not self.resources.paired else 1 for task in tasks]),
            working=_longs([-1 if task is None else task for task in working]),
            first_word=_longs(first_alive // BLOCK_TASKS * BLOCK_WORDS),
            last_word=_longs(-(-last_alive // BLOCK_TASKS) * BLOCK_WORDS),
            cores=_longs(np.minimum(self.resources.room, workload.most_cores)),
            switching=workload.instance.core_switching and workload.most_cores > 1,
            exposure=as_words(exposures, words),
            triggers=as_words(list(map(workload.sharing.triggers, exposures)), words),
            first_partner=_longs(np.cumsum([0, *map(len, partners)])),
            partner=_longs([other for other, _ in entries]),
            mask=as_words([mask for _, mask in entries], words),
        )


def _longs(values: object) -> Longs:
    return np.array(values).astype(np.int64)


def as_words(bitsets: list[int], count: int) -> Words:
    """Each set of bits as a row of so many 64-bit words."""
    data = b"".join(bits.to_bytes(8 * count, "little") for bits in bitsets)
    return np.frombuffer(data, "<u8").astype(np.uint64).reshape(len(bitsets), count)
