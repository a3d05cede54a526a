"""Link weights for protected networks: with tolls for disjoint routes, and with failures for shared backups.

Look at one instant, and call a demand *unshared* unless it is a shared backup. In every valid plan:

1. The unshared demands overlap nowhere, so their costs fit in the weighted room, as `weighing` shows.
2. The routes of demands that must be disjoint take each link once at most, between them. So if each pays a
   link's toll for taking it, together they pay no more than all the tolls.
3. Let one link or risk fail. The shared backups whose working routes it hits may not share slots with each
   other, and none takes what failed. So they and the unshared demands fit in the room under any weights,
   and each failure may have its own.

Add these up, and put the cost of each backup in 3 down to its working demand, which pays it like a toll if
its route takes what fails. Each unshared demand then pays at least what its cheapest route does, under the
sum of all the weights and with its tolls. `Proofs/Bounds/Protection.lean` proves it.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple

from slotproof_verify.bounds.naming import named_arc
from slotproof_verify.bounds.replay import RejectedError, Steps
from slotproof_verify.bounds.tolls import tolled_links
from slotproof_verify.bounds.weighing import MOST_WEIGHT_BITS, Weighing, least_span, peak
from slotproof_verify.certificates import ArcWeight, Failure, ProtectionWeights, Tolls
from slotproof_verify.model import Demand, Instance
from slotproof_verify.network import Network


class Charge(NamedTuple):
    """What a route pays, once, if it takes any of some arcs.

    Attributes:
        arcs: Both directions of one link, or of all the links of one risk.
        amount: The price.
        is_risk: Whether a simple path can take more than one of the arcs.
    """

    arcs: Sequence[int]
    amount: int
    is_risk: bool = False


Charges = defaultdict[str, list[Charge]]
"""For the id of each demand, all that it may have to pay."""


def proved(certificate: ProtectionWeights, instance: Instance, network: Network, steps: Steps) -> int | None:
    """The least span whose weighted room covers what the demands pay, or None where one has no route.

    Raises:
        RejectedError: A weight, a toll or a failure is faulty, or all weights are 0.
        OutOfStepsError: The replay passes the limit on work.
    """
    parts: list[ProtectionWeights | Failure] = [certificate, *certificate.failures]
    _require_whole(entry.weight for part in parts for entry in part.weights)
    _require_whole(junction.weight for part in parts for junction in part.junctions)
    _require_whole(toll.weight for group in certificate.tolls for toll in group.links)
    weighings = [Weighing(network, part.weights, part.junctions, steps, certificate.unit) for part in parts]

    summed = [sum(weights) for weights in zip(*(weighing.arcs for weighing in weighings), strict=True)]
    named = zip(network.arcs, summed, strict=True)
    weights = [ArcWeight(arc.tail, arc.head, weight, id=arc.link.id) for arc, weight in named]
    junctions = [junction for part in parts for junction in part.junctions]
    total = Weighing(network, weights, junctions, steps, certificate.unit)
    if network.arcs and not any(total.by_gaps.values()):
        raise RejectedError("no link has a positive weight")

    charges: Charges = defaultdict(list)
    all_tolls = _add_tolls(certificate.tolls, network, steps, charges)
    for failure, weighing in zip(certificate.failures, weighings[1:], strict=True):
        _add_failure(failure, weighing, network, charges)

    unshared = [demand for demand in instance.demands if not demand.shared]
    costs = [_payment(demand, charges[demand.id], total) for demand in unshared]
    if any(cost is None for cost in costs):
        return None
    return least_span(total, max(peak(unshared, costs) - all_tolls, 0))


def _require_whole(weights: Iterable[Fraction]) -> None:
    """The parts are added up, so they must share one scale. The limit leaves room for the sum."""
    bits = MOST_WEIGHT_BITS // 2
    for weight in weights:
        if weight < 0 or weight.denominator != 1 or weight.numerator.bit_length() > bits:
            raise RejectedError(f"a weight or a toll is not a whole number from 0 up, of at most {bits} bits")


def _add_tolls(groups: Sequence[Tolls], network: Network, steps: Steps, charges: Charges) -> int:
    """Charge each group's tolls to its members, by inequality 2. Gives the sum of all tolls."""
    all_tolls = 0
    for members, links in tolled_links(groups, network, steps):
        for arcs, toll in links:
            for member in members:
                charges[member].append(Charge(arcs, int(toll)))
            all_tolls += int(toll)
    return all_tolls


def _add_failure(failure: Failure, weighing: Weighing, network: Network, charges: Charges) -> None:
    """Charge each working demand what its shared backups cost under the failure, by inequality 3."""
    if (failure.link is None) == (failure.risk is None):
        raise RejectedError("a failure does not name one link or one risk")
    if failure.link is not None:
        failed = [named_arc(failure.link, network)]
    else:
        failed = [number for number, arc in enumerate(network.arcs) if failure.risk in arc.link.risks]
    arcs = sorted({direction for arc in failed for direction in network.both_directions(arc)})

    # A backup takes none of these arcs, so any toll on them is sound. This one is above any path's weight, by
    # a factor that no detour's greater width makes up.
    barrier = 1 + sum(weighing.arcs) + sum(int(each.weight) * len(each.arcs) for each in failure.junctions)
    around = weighing.pricer.tolled(1, dict.fromkeys(arcs, barrier << 64))

    demands = {demand.id: demand for demand in network.instance.demands}
    costs: Counter[str] = Counter()
    for backup in demands.values():
        if backup.shared and _lives_as_long(backup, working := demands[str(backup.protects)]):
            costs[working.id] += weighing.cost(backup, around) or 0
    for working_id, cost in costs.items():
        charges[working_id].append(Charge(arcs, cost, is_risk=failure.risk is not None))


def _lives_as_long(backup: Demand, working: Demand) -> bool:
    """Only such a backup is sure to be alive at the instant at which its working demand is counted."""
    return backup.lifetime[0] <= working.lifetime[0] and working.lifetime[1] <= backup.lifetime[1]


def _payment(demand: Demand, charges: list[Charge], total: Weighing) -> int | None:
    """The least that the demand pays on any route, or None if it has none.

    A search can only add up tolls hop by hop, and a route pays for a risk once, however many of its links it
    takes. But either it takes none, and then the two ways of counting agree, or it pays the least risk's
    charge at least.
    """
    charges = [charge for charge in charges if charge.amount]
    hop_by_hop = total.tolled_cost(demand, _by_arc(charges))
    risks = [charge.amount for charge in charges if charge.is_risk]
    if hop_by_hop is None or not risks:
        return hop_by_hop
    on_links = total.tolled_cost(demand, _by_arc(charge for charge in charges if not charge.is_risk))
    return min(hop_by_hop, (on_links or 0) + min(risks))


def _by_arc(charges: Iterable[Charge]) -> Counter[int]:
    tolls: Counter[int] = Counter()
    for charge in charges:
        for arc in charge.arcs:
            tolls[arc] += charge.amount
    return tolls
