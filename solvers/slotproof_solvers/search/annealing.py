"""Carrying as much as fits, by annealing on the worth of the tasks that are left out."""

import numpy as np
from numpy.typing import NDArray

from slotproof_solvers.job import Budget, Job
from slotproof_solvers.search.ejection_search import EjectionSearch
from slotproof_solvers.search.interface import Snapshot
from slotproof_solvers.search.params import ANNEALING
from slotproof_solvers.search.pool_arrays import Pools
from slotproof_solvers.view.scheduling import Schedule


def run(job: Job, pools: Pools, ceiling: int, start: Schedule, budget: Budget) -> Snapshot:
    """Cool in cycles, each twice as long as the last. This changes the pools' penalties."""
    pools.pool.penalty[:] = pools.pool.penalty * (
        ANNEALING.penalty_share * ANNEALING.mean_worth / np.median(pools.routed_weight)
    )
    search = EjectionSearch(pools, ceiling, job.seed, 0)
    search.load(start)
    traffic = np.array(pools.workload.traffic, float)
    # The extra 1 prefers more tasks among sets that carry the same.
    worths = (traffic / traffic.mean() * ANNEALING.mean_worth + 1).astype(np.int64)
    backups = np.array(list(pools.workload.working.items()), np.int64).reshape(-1, 2)
    most = _weigh(search.state.weight, search.state.start >= 0, worths, backups)
    best = search.snapshot()
    fruitless = 0
    made = 0
    length = ANNEALING.first_cycle * len(traffic)
    hottest = ANNEALING.warm

    def spent() -> bool:
        return budget.expired() or not search.waiting or (budget.moves is not None and made >= budget.moves)

    while fruitless < ANNEALING.fruitless_cycles and not spent():
        fruitless += 1
        rounds = max(ANNEALING.steps, length // pools.moves_per_round)
        for temperature in np.geomspace(hottest, ANNEALING.cold, rounds) * ANNEALING.mean_worth:
            made += search.move(ceiling, length // rounds + 1, float(temperature))
            if (worth := _weigh(search.state.weight, search.state.start >= 0, worths, backups)) > most:
                best = search.snapshot()
                most = worth
                fruitless = 0
            if spent():
                break
        length, hottest = 2 * length, ANNEALING.hot
    return best


def _weigh(
    weight: NDArray[np.int64],
    placed: NDArray[np.bool_],
    worths: NDArray[np.int64],
    backups: NDArray[np.int64],
) -> int:
    """Set each task's weight to what its placing gains, and give the worth that is carried.

    A backup is worth nothing without its working task. `backups` has a row for each, with that task.
    """
    backup, working = backups.T
    weight[:] = worths
    weight[backup] *= placed[working]
    carried = int(weight[placed].sum())
    np.add.at(weight, working, worths[backup] * placed[backup])
    return carried
