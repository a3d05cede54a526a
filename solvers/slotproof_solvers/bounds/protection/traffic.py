"""A workload as the bounds for protection see it: flows, disjoint groups, and what can fail."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np
from attrs import Factory, define
from numpy.typing import NDArray

from slotproof_solvers.bounds.params import PROTECTION
from slotproof_solvers.view.scheduling import Task, Workload
from slotproof_verify.failures import separations
from slotproof_verify.model import Demand
from slotproof_verify.network import Network

Group = tuple[str, ...]
"""The ids of unshared demands of which no two may take the same link."""


@define(eq=False)
class Flow:
    """Unshared demands that have the same routes, the same groups and the same shared backups.

    Attributes:
        tasks: One for each demand.
        groups: Those that they are all members of.
        backups: The shared backups of each.
    """

    groups: list[Group]
    backups: list[Task]
    tasks: list[Task] = Factory(list)


Bundle = list[Flow]
"""Flows that groups tie together, so that a sample takes all of them or none."""


class Cut(NamedTuple):
    """One link or one risk that fails.

    Attributes:
        arcs: Both directions of all that is down.
        risk: Its name, or None for a link.
    """

    arcs: frozenset[int]
    risk: str | None = None


def bundles_of(workload: Workload) -> list[Bundle]:
    """Gather the unshared tasks, which must all be alive at one instant, into flows and bundles."""
    unshared = {task.demand.id: task for task in workload.tasks if not task.demand.shared}
    groups: defaultdict[str, list[Group]] = defaultdict(list)
    for group in dict.fromkeys(_groups(workload)):
        for member in group:
            groups[member].append(group)
    backups: defaultdict[str, list[Task]] = defaultdict(list)
    for task in workload.tasks:
        working = unshared.get(task.demand.protects or "")
        if task.demand.shared and working and _lives_as_long(task.demand, working.demand):
            backups[working.demand.id].append(task)

    flows: dict[object, Flow] = {}
    flow_of: dict[str, Flow] = {}
    for name, task in unshared.items():
        key = (_routing_key(task), tuple(groups[name]), tuple(map(_routing_key, backups[name])))
        flow_of[name] = flows.setdefault(key, Flow(groups[name], backups[name]))
        flow_of[name].tasks.append(task)

    bundles: list[Bundle] = []
    seen: set[Flow] = set()
    for first in flows.values():
        if first not in seen:
            seen.add(first)
            bundles.append(bundle := [first])
            for flow in bundle:
                tied = dict.fromkeys(flow_of[member] for group in flow.groups for member in group)
                bundle += [other for other in tied if other not in seen]
                seen.update(tied)
    return bundles


def sample_of(bundles: Sequence[Bundle], workload: Workload, size: int) -> dict[Flow, float]:
    """Pick about so many bundles. Each flow comes with the number of flows that it stands for.

    A heavy bundle would skew the sample whether it was in or out, so it is in, and stands for itself alone.
    """
    work = [
        sum(task.modes[0].duration * len(task.modes[0].path) for flow in bundle for task in flow.tasks)
        for bundle in bundles
    ]
    limit = PROTECTION.heavy * sum(work) / size
    heavy = [bundle for bundle, amount in zip(bundles, work, strict=True) if amount > limit]
    light = [bundle for bundle, amount in zip(bundles, work, strict=True) if amount <= limit]
    picked = _balanced(light, workload, size - len(heavy))
    sample = dict.fromkeys(chain.from_iterable(heavy), 1.0)
    return sample | dict.fromkeys(chain.from_iterable(picked), len(light) / len(picked))


def _balanced(bundles: Sequence[Bundle], workload: Workload, size: int) -> list[Bundle]:
    """Pick so many bundles, whose first routes load every link and node nearly in the proportion that all do.

    A random choice is improved by swaps: each pick in turn gives way to the bundle that best makes up for
    what the others have too much or too little of.
    """
    candidates = bundles[:: -(-len(bundles) // PROTECTION.most_bundles)]
    loads = _first_loads(candidates, workload)
    loads -= loads.mean(0)
    squares = (loads**2).sum(1)
    picks = np.random.default_rng(0).permutation(len(candidates))[:size]
    excess = loads[picks].sum(0)
    for place in [*range(len(picks))] * PROTECTION.sample_sweeps:
        excess -= loads[picks[place]]
        errors = squares + 2 * np.einsum("br,r->b", loads, excess)
        errors[np.delete(picks, place)] = np.inf
        picks[place] = errors.argmin()
        excess += loads[picks[place]]
    return [candidates[pick] for pick in sorted(picks)]


def _first_loads(bundles: Sequence[Bundle], workload: Workload) -> NDArray[np.float32]:
    """For each bundle, what its first routes put on each link, and what they pass through each node."""
    network = workload.network
    link_of = [min(network.both_directions(arc)) for arc in range(workload.processors)]
    column = {part: number for number, part in enumerate([*dict.fromkeys(link_of), *network.leaving])}
    loads = np.zeros((len(bundles), len(column)), np.float32)
    for row, bundle in enumerate(bundles):
        for task in (task for flow in bundle for task in (*flow.tasks, *flow.backups)):
            _, duration, path = task.modes[0]
            parts = [*(link_of[arc] for arc in path), *(network.arcs[arc].tail for arc in path[1:])]
            loads[row, [column[part] for part in parts]] += duration
    return loads


def cuts_of(network: Network) -> list[Cut]:
    """Every link, and every risk that is more than one link."""
    links = dict.fromkeys(frozenset(network.both_directions(arc)) for arc in range(len(network.arcs)))
    risks: defaultdict[str, set[int]] = defaultdict(set)
    for number, arc in enumerate(network.arcs):
        for risk in sorted(arc.link.risks):
            risks[risk].update(network.both_directions(number))
    wide = [Cut(frozenset(arcs), risk) for risk, arcs in risks.items() if frozenset(arcs) not in links]
    return [*map(Cut, links), *wide]


def _groups(workload: Workload) -> Iterator[Group]:
    present = {task.demand.id for task in workload.tasks if not task.demand.shared}
    for members, by in separations(workload.instance):
        group = tuple(member for member in members if member in present)
        if len(group) > 1 and ("link" in by or "node" in by):
            yield group


def _routing_key(task: Task) -> object:
    """Equal for tasks that may take the same modes, whether or not they are backups."""
    demand = task.demand
    limits = demand.routes, demand.via, demand.avoid, demand.max_km
    return demand.source, demand.target, demand.width, demand.gbps, demand.duplex, limits


def _lives_as_long(backup: Demand, working: Demand) -> bool:
    """The checker counts no other shared backup."""
    return backup.lifetime[0] <= working.lifetime[0] and working.lifetime[1] <= backup.lifetime[1]
