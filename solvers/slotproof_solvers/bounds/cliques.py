"""Heavy cliques, by tabu search: push a group in, and drop the members that it does not conflict with."""

import numpy as np

from slotproof_solvers.bounds.params import CLIQUE
from slotproof_solvers.job import Budget, Job
from slotproof_solvers.view.conflicts import Conflicts, conflict_graph
from slotproof_verify.certificates import Clique


def run(job: Job, budget: Budget) -> None:
    """Offer a heavy clique, if it beats the bound."""
    cores = max(job.workload.network.cores)
    if cores > 1 and job.workload.instance.core_switching:
        return
    conflicts = conflict_graph(job.workload)
    if conflicts is None or sum(conflicts.durations) <= job.lower * cores:
        return
    members = heavy_clique(conflicts, job.makespan and job.makespan * cores, budget)
    if sum(conflicts.durations[group] for group in members) > job.lower * cores:
        tasks = sorted(task for group in members for task in conflicts.groups[group])
        job.offer_bound(Clique(0, [job.workload.tasks[task].demand.id for task in tasks]))


def heavy_clique(conflicts: Conflicts, enough: int | None, budget: Budget) -> list[int]:
    """Search for the heaviest clique, and stop at one that weighs `enough`. Returns its groups."""
    count = len(conflicts.groups)
    random = np.random.default_rng(0)
    weight = np.array(conflicts.durations, float)
    apart = ~conflicts.adjacent
    best = []
    heaviest = 0.0
    moves = min(CLIQUE.most_moves, CLIQUE.moves_per_group * count)
    while moves > 0 and not budget.expired() and (enough is None or heaviest < enough):
        inside = np.zeros(count, bool)
        tabu_until = np.zeros(count)
        # What pushing each group in would add. The noise breaks ties, and never outweighs a slot.
        gain = weight + random.random(count) / 2
        total = 0.0
        peak = 0.0
        move = 0
        last_rise = 0
        pushed = int(random.integers(count))
        while move - last_rise < min(CLIQUE.restart_after, CLIQUE.restart_per_group * count):
            move += 1
            for dropped in np.flatnonzero(inside & apart[pushed]):
                inside[dropped] = False
                tabu_until[dropped] = move + CLIQUE.tenure * (1 + random.random())
                gain += weight[dropped] * apart[dropped]
                total -= weight[dropped]
            inside[pushed], tabu_until[pushed] = True, np.inf
            gain -= weight[pushed] * apart[pushed]
            total += weight[pushed]
            if total > peak:
                peak, last_rise = total, move
            if total > heaviest:
                best = np.flatnonzero(inside).tolist()
                heaviest = total
            pushed = int(np.argmax(np.where(tabu_until > move, -np.inf, gain)))
            if tabu_until[pushed] > move:
                break
        moves -= move
    return best
