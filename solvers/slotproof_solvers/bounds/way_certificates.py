"""From the duals of the program over ways to the certificate of its goal."""

from collections import defaultdict
from collections.abc import Callable
from fractions import Fraction
from math import floor, log10

from slotproof_solvers.bounds.params import WAY_PROGRAM
from slotproof_solvers.bounds.way_program import Duals, WayProgram
from slotproof_solvers.bounds.weights import evidence
from slotproof_solvers.job import Job
from slotproof_verify.certificates import (
    ArcWeight,
    Junction,
    LinkWeights,
    MostCarried,
    Prices,
    ProtectionWeights,
    Tolls,
)

Evidence = tuple[list[ArcWeight], list[Junction], list[Tolls]]


def offer(job: Job, program: WayProgram, duals: Duals) -> None:
    """Offer duals of a program as a bound on its goal, unless they are all 0."""
    goal = program.goal
    if goal.name == "span":
        _offer_link_weights(job, program, duals)
        return
    top = goal.unit * max([float(duals.prices.max()), *duals.tolls.values()])
    if top <= 0:
        return
    step = Fraction(10) ** (floor(log10(top)) + 1 - WAY_PROGRAM.digits)
    arcs, junctions, tolls = _evidence(program, duals, lambda dual: round(dual * goal.unit / step) * step)
    if goal.name == "traffic":
        job.offer_most_carried(MostCarried(sum(job.workload.traffic), arcs, junctions=junctions))
    else:
        job.offer_prices(Prices(goal.name, 0, arcs, junctions=junctions, tolls=tolls))


def _offer_link_weights(job: Job, program: WayProgram, duals: Duals) -> None:
    if (top := float(duals.prices.max())) <= 0:
        return
    arcs, junctions, tolls = _evidence(
        program, duals, lambda dual: Fraction(round(dual / top * WAY_PROGRAM.top_weight))
    )
    if tolls:
        job.offer_bound(ProtectionWeights(0, arcs, junctions=junctions, tolls=tolls))
    else:
        job.offer_bound(LinkWeights(0, arcs, junctions=junctions))


def _evidence(program: WayProgram, duals: Duals, rounded: Callable[[float], Fraction]) -> Evidence:
    workload = program.ways.workload
    arcs, junctions = evidence(program.resources, map(rounded, duals.padded(len(program.resources)).tolist()))
    by_group: defaultdict[int, list[ArcWeight]] = defaultdict(list)
    for (group, link), toll in sorted(duals.tolls.items()):
        arc = workload.network.arcs[link]
        if amount := rounded(toll):
            by_group[group].append(ArcWeight(arc.tail, arc.head, amount, id=arc.link.id))
    tolls = [
        Tolls([workload.tasks[task].demand.id for task in program.groups[group]], links)
        for group, links in by_group.items()
    ]
    return arcs, junctions, tolls
