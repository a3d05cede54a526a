"""The demand-weights bound: no slot carries more weight than the cap, and the slots carry every demand.

Grow each lightpath to its size. The listed demands are alive together, and at most one is a shared backup, so
those that cover one slot have no core of an arc in common. The replay confirms that no such set weighs more
than the cap. Each demand covers at least its least size of the span + guard slots, so adding over the slots:

    the sum of weight * least size  <=  cap * (span + guard)

The claim `bound-demand-weights` proves it.
"""

from collections.abc import Collection, Sequence

from slotproof_verify.bounds.footprints import every_route
from slotproof_verify.bounds.naming import named_demands, require_one_shared
from slotproof_verify.bounds.replay import RejectedError, Steps
from slotproof_verify.certificates import DemandWeights
from slotproof_verify.intervals import divided_up
from slotproof_verify.model import Instance
from slotproof_verify.network import Network


def proved(certificate: DemandWeights, instance: Instance, network: Network, steps: Steps) -> int | None:
    """The least span that the weights allow, or None where a listed demand has no route.

    Raises:
        RejectedError: The demands or their weights are faulty, or the cap is too low.
        OutOfStepsError: The replay passes the limit on work.
    """
    members = named_demands([entry.demand for entry in certificate.weights], instance)
    require_one_shared(members)
    weights = [entry.weight for entry in certificate.weights]
    routes = [list(every_route(demand, network, steps)) for demand in members]
    if not all(routes):
        return None

    choices = [[arcs for _, arcs in own_routes] for own_routes in routes]
    heaviest = heaviest_slot(weights, choices, steps)
    if heaviest > certificate.cap:
        raise RejectedError(f"its cap is {certificate.cap}, but a weight of {heaviest} may share one slot")

    weighted_sizes = 0
    for weight, own_routes in zip(weights, routes, strict=True):
        least_size = min(width for width, _ in own_routes) + instance.guard
        weighted_sizes += weight * least_size
    return divided_up(weighted_sizes, certificate.cap) - instance.guard


def heaviest_slot(weights: Sequence[int], choices: Sequence[Collection[int]], steps: Steps) -> int:
    """The greatest weight of demands that can each take one of their routes, with no arc in common.

    This is a dynamic program over the demands in order. Invariant: after each demand, `best` has an entry for
    every way to route some of the demands so far without a common arc. Its key is the arcs taken that a later
    demand could use, and its value is at least the weight routed. Each step keeps that, since it extends each
    entry by leaving the next demand out and by each of its routes that is free. The arcs dropped from a key
    cannot be in any later demand's way, so two ways with one key can go on alike, and the heavier will do.

    Args:
        weights: The weight of each demand.
        choices: The routes of each demand, each as a set of arcs in bits.
        steps: The count of work.

    Raises:
        RejectedError: A weight is not positive.
        OutOfStepsError: The table grows past the limit.
    """
    if min(weights) <= 0:
        raise RejectedError("the weight of a demand is not positive")
    best = {0: 0}
    for weight, routes, wanted in zip(weights, choices, _wanted_later(choices), strict=True):
        left_out = (0, 0)
        extensions = [left_out, *((weight, arcs) for arcs in routes)]
        extended: dict[int, int] = {}
        for gain, arcs in extensions:
            steps.spend(len(best) * (3 + wanted.bit_length() // 16))
            for taken, total in best.items():
                if taken & arcs:
                    continue
                key = (taken | arcs) & wanted
                if extended.get(key, -1) < total + gain:
                    extended[key] = total + gain
            steps.hold(len(extended))
        best = extended
    # Nothing is wanted after the last demand, so one entry is left.
    return best[0]


def _wanted_later(choices: Sequence[Collection[int]]) -> list[int]:
    """For each demand, the arcs on any route of the demands after it."""
    wanted = []
    arcs = 0
    for routes in reversed(choices):
        wanted.append(arcs)
        for route in routes:
            arcs |= route
    wanted.reverse()
    return wanted
