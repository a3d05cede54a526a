"""From prices in floating point to weights in small whole numbers."""

from collections.abc import Callable, Iterable
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from slotproof_solvers.job import Job
from slotproof_solvers.view.resources import Resources
from slotproof_solvers.view.scheduling import Workload
from slotproof_verify.certificates import ArcWeight, Junction, LinkWeights
from slotproof_verify.network import Arc

Prices = NDArray[np.float64]

SCALES = (1, 2, 3, 4, 6, 12, 60, 840, 720_720, 720_720 * 10**6)
"""Largest weights to try. They have many divisors, so a simple fraction comes out exact."""


def whole_bound(value: float) -> float:
    """The bound that a fractional load gives, forgiving rounding error."""
    return float(np.ceil(value - 1e-7 - 1e-14 * value))


def offer_prices(job: Job, resources: Resources, prices: Prices, worth: Callable[[Prices], float]) -> None:
    """Offer the simplest rounding that is worth as much as any: a cut of weights 1 explains itself.

    `worth` may flatter a rounding, so the finest is offered too if the checker finds less in the simplest.
    """
    simplest, finest = _roundings(prices, worth)
    promised = whole_bound(worth(finest))
    for weights in [simplest] if simplest is finest else [simplest, finest]:
        if job.lower < promised and not job.infeasible:
            _offer(job, resources, weights)


def offer_rounded(job: Job, resources: Resources, prices: Prices, worth: Callable[[Prices], float]) -> None:
    """Offer one rounding of prices whose `worth` is only an estimate, if it may raise the bound."""
    _, finest = _roundings(prices, worth)
    if job.lower < worth(finest):
        _offer(job, resources, finest)


def _roundings(prices: Prices, worth: Callable[[Prices], float]) -> tuple[Prices, Prices]:
    """The simplest whole weights that are worth as much as the finest, and those finest."""
    roundings = [np.round(prices / prices.max() * scale) for scale in SCALES]
    promised = whole_bound(worth(roundings[-1]))
    simplest = next(weights for weights in roundings if whole_bound(worth(weights)) >= promised)
    return simplest, roundings[-1]


def _offer(job: Job, resources: Resources, weights: Prices) -> None:
    arcs, junctions = evidence(resources, map(Fraction, weights.tolist()))
    job.offer_bound(LinkWeights(0, arcs, junctions=junctions))


def evidence(resources: Resources, weights: Iterable[Fraction]) -> tuple[list[ArcWeight], list[Junction]]:
    """The weights of the resources, as a certificate names them."""
    arcs = resources.workload.network.arcs
    by_row = list(weights)
    names = list(map(arc_name, arcs))
    on_links = zip(map(arcs.__getitem__, resources.arcs), by_row, strict=False)
    on_junctions = zip(resources.junctions, by_row[len(resources.arcs) :], strict=True)
    return (
        [ArcWeight(arc.tail, arc.head, weight, id=arc.link.id) for arc, weight in on_links if weight > 0],
        [
            Junction([names[arc] for arc in junction], weight)
            for junction, weight in on_junctions
            if weight > 0
        ],
    )


def arc_name(arc: Arc) -> tuple[str, ...]:
    """An arc as a certificate names it."""
    return (arc.tail, arc.head) if arc.link.id is None else (arc.tail, arc.head, arc.link.id)


def hubs(workload: Workload) -> list[Junction]:
    """A junction of the least weight at every node that can have one, if a duplex demand has waypoints.

    The checker lets a route go to a waypoint and come back the same way, but not through a node that has a
    junction. So beside large weights these cost next to nothing, and make such demands pay for a true detour.
    """
    network = workload.network
    if not any(demand.via and demand.duplex and demand.routes is None for demand, _, _ in workload.tasks):
        return []
    forks = (arcs[:3] for arcs in network.leaving.values() if len(arcs) >= 3)
    return [Junction([arc_name(network.arcs[arc]) for arc in arcs], 1) for arcs in forks]
