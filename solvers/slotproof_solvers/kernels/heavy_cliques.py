"""Finding heavy cliques among the chosen routes, by tabu search. The arrays are in `route_loads`."""

from typing import NamedTuple

import numpy as np

from slotproof_solvers.kernels.base import Ints, Words, inlined, kernel, signed, uniform
from slotproof_solvers.kernels.ejection_state import ONE, lowest_bit
from slotproof_solvers.kernels.params import HEAVY_CLIQUES
from slotproof_solvers.kernels.route_loads import WITNESSES, Loads, Routes, RoutingProblem, bit_count, path_of


class CliqueScratch(NamedTuple):
    """The working memory of one search. Sets of tasks are rows of words.

    Attributes:
        on_row, lit_by: The tasks that take each row, and the shared backups that each failure lights.
        everyone, always_lit: All tasks, and those that are no shared backups.
        apart: For each task, the others that it does not conflict with.
        inside, heaviest: The clique at hand, and the best so far.
        weight: For each task, its duration.
        gain: For each task, its weight less that of the members that would have to make way for it.
        barred_until: For each task, the step from which it may join.
        generator: The state of the random sequence.
    """

    on_row: Words
    lit_by: Words
    everyone: Words
    always_lit: Words
    apart: Words
    inside: Words
    heaviest: Words
    weight: Ints
    gain: Ints
    barred_until: Ints
    generator: Words


NEVER = 1 << 30


@kernel
def renew(problem: RoutingProblem, routes: Routes, loads: Loads, scratch: CliqueScratch, count: int) -> int:
    """Replace so many of the kept cliques, and give the weight of the heaviest that was found.

    A search starts from a greedy clique, from one that is kept, or from the tasks on a row.
    """
    _note_conflicts(problem, routes, scratch)
    heaviest = 0
    for _ in range(count):
        place = _heavy_one(loads.clique, scratch.generator)
        draw = uniform(scratch.generator)
        scratch.heaviest[:] = 0
        if draw < HEAVY_CLIQUES.fresh_share:
            _build_greedily(scratch, int(uniform(scratch.generator) * len(scratch.weight)))
        elif loads.clique[place] > 0 and draw < HEAVY_CLIQUES.fresh_share + HEAVY_CLIQUES.updating_share:
            for task in loads.witnesses[place]:
                scratch.heaviest[task >> 6] |= ONE << np.uint64(task & 63)
        else:
            row = _heavy_one(loads.lit, scratch.generator)
            for word in range(len(scratch.heaviest)):
                scratch.heaviest[word] = scratch.on_row[row, word]
        weight = _search(scratch)
        _keep(problem, routes, loads, scratch, _place_for(loads, scratch.heaviest), weight)
        heaviest = max(heaviest, weight)
    return heaviest


@inlined
def _heavy_one(loads: np.ndarray, generator: Words) -> int:
    """The heavier of two that are drawn at random."""
    first, second = int(uniform(generator) * len(loads)), int(uniform(generator) * len(loads))
    return first if loads[first] > loads[second] else second


@inlined
def _place_for(loads: Loads, members: Words) -> int:
    """The kept clique that a new one replaces: one that is nearly the same, or else the lightest."""
    lightest = 0
    for place in range(len(loads.clique)):
        common = 0
        for task in loads.witnesses[place]:
            common += signed(members[task >> 6] >> np.uint64(task & 63) & ONE)
        if common >= HEAVY_CLIQUES.alike:
            return place
        if loads.clique[place] < loads.clique[lightest]:
            lightest = place
    return lightest


@inlined
def _note_conflicts(problem: RoutingProblem, routes: Routes, scratch: CliqueScratch) -> None:
    scratch.on_row[:] = 0
    scratch.lit_by[:] = 0
    for task in range(len(scratch.weight)):
        scratch.weight[task] = routes.duration[task, routes.chosen[task]]
        bit = ONE << np.uint64(task & 63)
        for arc in path_of(routes, task):
            for side in range(problem.sides[task]):
                scratch.on_row[problem.rows[arc, side], task >> 6] |= bit
        for arc in path_of(routes, problem.working[task]):
            scratch.lit_by[problem.link[arc], task >> 6] |= bit
    for task in range(len(scratch.weight)):
        path, guarded = path_of(routes, task), path_of(routes, problem.working[task])
        for word in range(len(scratch.inside)):
            met = np.uint64(0)
            for arc in path:
                for side in range(problem.sides[task]):
                    met |= scratch.on_row[problem.rows[arc, side], word]
            lit_with = scratch.always_lit[word] if len(guarded) else scratch.everyone[word]
            for arc in guarded:
                lit_with |= scratch.lit_by[problem.link[arc], word]
            scratch.apart[task, word] = scratch.everyone[word] & ~(met & lit_with)


@inlined
def _build_greedily(scratch: CliqueScratch, first: int) -> None:
    """Build a clique in `heaviest`. Of those that may still join, it takes one that rules out few others."""
    open_tasks, task = scratch.inside, first
    for word in range(len(open_tasks)):
        open_tasks[word] = scratch.everyone[word]
    while task >= 0:
        scratch.heaviest[task >> 6] |= ONE << np.uint64(task & 63)
        for word in range(len(open_tasks)):
            open_tasks[word] &= ~(scratch.apart[task, word] | scratch.heaviest[word])
        task, fewest = -1, NEVER
        other = int(uniform(scratch.generator) * len(scratch.weight))
        drawn = 0
        for _ in range(len(scratch.weight)):
            other = other + 1 if other + 1 < len(scratch.weight) else 0
            if open_tasks[other >> 6] >> np.uint64(other & 63) & ONE:
                ruled_out = 0
                for word in range(len(open_tasks)):
                    ruled_out += bit_count(open_tasks[word] & scratch.apart[other, word])
                if ruled_out < fewest:
                    task, fewest = other, ruled_out
                drawn += 1
                if drawn == HEAVY_CLIQUES.candidates:
                    break


@inlined
def _search(scratch: CliqueScratch) -> int:
    """Start from the tasks in `heaviest`, leave the best clique there, and give its weight."""
    gain, barred_until = scratch.gain, scratch.barred_until
    scratch.inside[:] = 0
    for task in range(len(gain)):
        gain[task], barred_until[task] = scratch.weight[task], 0
    weight = 0
    for task in range(len(gain)):
        if scratch.heaviest[task >> 6] >> np.uint64(task & 63) & ONE and gain[task] > 0:
            weight += _join(scratch, task, 0)
    best, step, last_gain = -1, 0, 0
    while step - last_gain < HEAVY_CLIQUES.patience:
        if weight > best:
            best, last_gain = weight, step
            for word in range(len(scratch.inside)):
                scratch.heaviest[word] = scratch.inside[word]
        step += 1
        most = np.int32(-NEVER)
        for task in range(len(gain)):
            most = max(most, gain[task] if barred_until[task] <= step else np.int32(-NEVER))
        if most == -NEVER:
            break
        task = int(uniform(scratch.generator) * len(gain))
        while gain[task] != most or barred_until[task] > step:
            task = task + 1 if task + 1 < len(gain) else 0
        weight += _join(scratch, task, step + int(HEAVY_CLIQUES.tenure * (1 + uniform(scratch.generator))))
    return best


@inlined
def _join(scratch: CliqueScratch, task: int, until: int) -> int:
    """Put a task in the clique, bar the members that make way for it, and give the weight gained."""
    gained = int(scratch.gain[task])
    for word in range(len(scratch.inside)):
        leaving = scratch.inside[word] & scratch.apart[task, word]
        while leaving:
            other = 64 * word + lowest_bit(leaving)
            leaving &= leaving - ONE
            _toggle(scratch, other, scratch.weight[other])
            scratch.barred_until[other] = until
    _toggle(scratch, task, -scratch.weight[task])
    scratch.barred_until[task] = NEVER
    return gained


@inlined
def _toggle(scratch: CliqueScratch, task: int, change: int) -> None:
    scratch.inside[task >> 6] ^= ONE << np.uint64(task & 63)
    for word in range(len(scratch.inside)):
        apart = scratch.apart[task, word]
        while apart:
            scratch.gain[np.uint64(64 * word + lowest_bit(apart))] += change
            apart &= apart - ONE


@inlined
def _keep(
    problem: RoutingProblem, routes: Routes, loads: Loads, scratch: CliqueScratch, place: int, weight: int
) -> None:
    """Store `heaviest` by witnesses at even steps of its weight."""
    loads.clique[place] = weight
    loads.on_row[:, place] = 0
    loads.lit_by[:, place] = 0
    loads.always_lit[place] = 0
    witness, covered = 0, 0
    for task in range(len(scratch.weight)):
        if not scratch.heaviest[task >> 6] >> np.uint64(task & 63) & ONE:
            continue
        covered += scratch.weight[task]
        bits = np.uint64(0)
        while witness < WITNESSES and (witness + 0.5) * weight <= covered * WITNESSES:
            loads.witnesses[place, witness] = task
            bits |= ONE << np.uint64(witness)
            witness += 1
        for arc in path_of(routes, task):
            for side in range(problem.sides[task]):
                loads.on_row[problem.rows[arc, side], place] |= bits
        for arc in path_of(routes, problem.working[task]):
            loads.lit_by[problem.link[arc], place] |= bits
        if problem.working[task] < 0:
            loads.always_lit[place] |= bits
