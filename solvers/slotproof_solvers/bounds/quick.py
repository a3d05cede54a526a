"""Bounds that take one pass over the tasks, in plain Python."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import islice, pairwise
from operator import itemgetter

from slotproof_solvers.bounds.params import QUICK
from slotproof_solvers.job import Job
from slotproof_solvers.relaxations import relaxations
from slotproof_solvers.view.constraints import NEVER
from slotproof_solvers.view.routes import with_shortest_paths
from slotproof_solvers.view.scheduling import Task, Workload, rounded_up
from slotproof_verify.certificates import ArcWeight, Clique, DemandWeight, DemandWeights, LinkWeights
from slotproof_verify.model import Demand


def link_weights(workload: Workload, weights: Mapping[int, int]) -> LinkWeights:
    """Make a certificate of weights by arc. It claims nothing, and the job raises it to what it proves."""
    arcs = workload.network.arcs
    listed = [
        ArcWeight(arcs[arc].tail, arcs[arc].head, weight, id=arcs[arc].link.id)
        for arc, weight in sorted(weights.items())
        if weight > 0
    ]
    return LinkWeights(0, listed)


def run(job: Job) -> None:
    """Offer the bounds of the busiest arc, the busiest node, the widest task and clashing pins."""
    _find_obstacles(job)
    for part in () if job.infeasible else relaxations(job, most=QUICK.instants):
        _count_loads(part)
    lifetimes = job.workload.constraints.lifetimes
    living = [task for task in job.workload.tasks if task.modes and lifetimes.get(task.demand.id) != NEVER]
    if lifetimes and living:
        _offer_highest(job, living, [min(mode.duration for mode in task.modes) for task in living])
    if job.bound is None:
        job.offer_bound(link_weights(job.workload, {0: 1}))


def _find_obstacles(job: Job) -> None:
    """Say what keeps a demand out of even an empty network, and prove it where that is quick."""
    workload = job.workload
    for task in workload.tasks if workload.constraints.aligned else ():
        if (task.pinned or 0) % (step := workload.align(task)):
            job.notes.append(f"{task.demand.id} is pinned to a slot that is not a multiple of {step}")
            break
    stranded = [task for task in workload.tasks if not task.modes]
    if not stranded:
        return
    task = max(stranded, key=lambda task: task.complete)
    demand = task.demand
    lacks = f"{demand.id} has no usable route" if task.complete else f"no route was found for {demand.id}"
    job.notes.append(f"{lacks} from {demand.source} to {demand.target}")
    # A clique must be alive at some instant, and lets a walk pass `via` where no simple path does.
    for certificate in (Clique(0, [demand.id]), link_weights(workload, {0: 1})):
        if not job.infeasible:
            job.offer_bound(certificate)
    if not job.infeasible and task.complete and has_few_paths(workload, demand):
        job.offer_bound(DemandWeights(0, [DemandWeight(demand.id, 1)], 1))


def has_few_paths(workload: Workload, demand: Demand) -> bool:
    """Whether the checker can list all of a demand's paths in a moment."""
    paths = workload.network.partial_paths(demand)
    return demand.routes is not None or next(islice(paths, QUICK.most_partial_paths, None), None) is None


def _count_loads(job: Job) -> None:
    """Offer the bounds of one part of a workload, whose tasks are all alive together."""
    workload, cores = job.workload, job.workload.network.cores
    if len(workload.tasks) <= QUICK.few_tasks:
        workload = with_shortest_paths(workload, QUICK.few_paths)
    least = [min(mode.duration for mode in task.modes) for task in workload.tasks]
    sizes = [rounded_up(duration, workload.constraints.step) for duration in least]
    sure = forced_tasks(workload)
    cuts: list[tuple[tuple[int, ...], int]]
    cuts = [((arc,), sum(map(sizes.__getitem__, tasks))) for arc, tasks in enumerate(sure)]
    cuts += _node_cuts(workload, sizes)
    load, arcs = max(
        ((Fraction(load, sum(cores[a] for a in arcs)), arcs) for arcs, load in cuts), key=itemgetter(0)
    )
    if load > job.lower:
        job.offer_bound(link_weights(workload, dict.fromkeys(arcs, 1)))
    if workload.has_downtime:
        busiest = max(range(len(sure)), key=lambda arc: finish(workload, arc, -(-cuts[arc][1] // cores[arc])))
        job.offer_bound(link_weights(workload, {busiest: 1}))
    _offer_highest(job, workload.tasks, least)
    for tasks in sure if max(cores) == 1 else ():
        if clash := _clashing_pins(workload, tasks, least):
            job.notes.append(f"{' and '.join(clash)} are pinned too close together on a link that both need")
            job.offer_bound(Clique(0, clash))
            return


def _offer_highest(job: Job, tasks: Sequence[Task], least: list[int]) -> None:
    """Offer the task that ends highest even when it is alone, as a clique of one."""
    ends = [(task.pinned or 0) + duration for task, duration in zip(tasks, least, strict=True)]
    if max(ends) > job.lower:
        job.offer_bound(Clique(0, [tasks[ends.index(max(ends))].demand.id]))


def finish(workload: Workload, processor: int, load: float) -> float:
    """When a processor is done with this load, if tasks could pause for its downtime."""
    for end_by, start_from in workload.downtime(processor):
        # Below a range that starts at slot 0 there is no room, not even for a guard band.
        usable_until = end_by if end_by > workload.guard else 0
        if load > usable_until:
            load += start_from - usable_until
    return load


def forced_tasks(workload: Workload) -> list[list[int]]:
    """For each processor, tasks that are known to need it in every mode."""
    sure: list[list[int]] = [[] for _ in range(workload.processors)]
    for index, task in enumerate(workload.tasks):
        if task.complete:
            first, *others = (mode.processors for mode in task.modes)
            for processor in set(first).intersection(*others) if others else first:
                sure[processor].append(index)
    return sure


def _node_cuts(workload: Workload, least: list[int]) -> Iterable[tuple[tuple[int, ...], int]]:
    """The arcs out of a node, or into it, with the load that starts or ends there."""
    sent: Counter[str] = Counter()
    received: Counter[str] = Counter()
    for task, duration in zip(workload.tasks, least, strict=True):
        ends = (task.demand.source, task.demand.target)
        for source, target in (ends, ends[::-1]) if task.demand.duplex else (ends,):
            sent[source] += duration
            received[target] += duration
    entering: dict[str, list[int]] = {}
    for number, arc in enumerate(workload.network.arcs):
        entering.setdefault(arc.head, []).append(number)
    yield from ((tuple(workload.network.leaving[node]), load) for node, load in sent.items())
    yield from ((tuple(entering[node]), load) for node, load in received.items())


def _clashing_pins(workload: Workload, tasks: list[int], least: list[int]) -> list[str] | None:
    """Find two pinned tasks of one processor that lie too close, and give their ids."""
    pins = sorted((pin, j) for j in tasks if (pin := workload.tasks[j].pinned) is not None)
    for (low, below), (high, above) in pairwise(pins):
        if low + least[below] > high:
            return [workload.tasks[j].demand.id for j in (below, above)]
    return None
