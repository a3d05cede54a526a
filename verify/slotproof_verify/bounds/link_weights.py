"""The bounds that weigh links: on the span that all demands need, and on the traffic that can fit.

Both rest on what `weighing` shows: at any instant, the costs of the demands that a valid plan carries add up
to at most the weighted room within its span.
"""

from collections import defaultdict
from fractions import Fraction
from math import gcd, lcm

from slotproof_verify.bounds.cheapest import Pricer
from slotproof_verify.bounds.conflicts import least_blocked, require_conflict
from slotproof_verify.bounds.footprints import arcs_in, unavoidable
from slotproof_verify.bounds.replay import RejectedError, Steps
from slotproof_verify.bounds.weighing import Weighing, least_span, peak
from slotproof_verify.certificates import ArcWeight, LinkWeights, MostCarried
from slotproof_verify.model import Instance
from slotproof_verify.network import Network, width_with


def proved(certificate: LinkWeights, instance: Instance, network: Network, steps: Steps) -> int | None:
    """The least span whose weighted room covers the demands' costs, or None where a demand has no route.

    Raises:
        RejectedError: The weights are faulty, or all are 0.
        OutOfStepsError: The replay passes the limit on work.
    """
    weighing = weighing_of(certificate, network, steps)
    if network.arcs and not any(weighing.by_gaps.values()):
        raise RejectedError("no link has a positive weight")
    costs = [weighing.cost(demand) for demand in instance.demands]
    if any(cost is None for cost in costs):
        return None
    return least_span(weighing, peak(instance.demands, costs))


def weighing_of(certificate: LinkWeights, network: Network, steps: Steps) -> Weighing:
    """The certificate's weights, or weight 1 on the busiest arc if it lists none. It raises as `proved`."""
    weights = _busiest_arc(network, steps) if certificate.weights is None else certificate.weights
    return Weighing(network, weights, certificate.junctions, steps, certificate.unit)


def traffic(instance: Instance) -> list[Fraction]:
    """The traffic of each demand, backups too: in Gb/s if all have rates, or else in slots less padding."""
    rates = [demand.gbps for demand in instance.demands if demand.gbps is not None]
    if len(rates) == len(instance.demands):
        return rates
    return [Fraction(width_with(demand, None)) for demand in instance.demands]


def most_carried(certificate: MostCarried, instance: Instance, network: Network, steps: Steps) -> Fraction:
    """The most traffic that a valid plan can carry, whatever it blocks.

    A demand with no route is never carried. Give each other demand a *charge*: its cost or its traffic,
    whichever is less. At the instant when the charges of all demands peak, those of the carried demands fit
    in the room, as their costs do. So the blocked demands have charges, and therefore traffic, of at least
    the peak less the room. They also include one of the demands of each refutation.

    Raises:
        RejectedError: The weights are faulty, or there is no capacity to give the links a room.
        OutOfStepsError: The replay passes the limit on work.
    """
    weighing = Weighing(network, certificate.weights, certificate.junctions, steps)
    if instance.capacity is None and any(weighing.by_gaps.values()):
        raise RejectedError("it weighs links, and the instance has no capacity")
    for proof in certificate.refutations:
        require_conflict(proof, instance, network, steps)

    routable: dict[str, Fraction] = {}
    charges: list[Fraction] = []
    for demand, amount in zip(instance.demands, traffic(instance), strict=True):
        cost = weighing.cost(demand)
        if cost is None:
            charges.append(Fraction())
        else:
            routable[demand.id] = amount
            charges.append(min(amount, Fraction(cost, weighing.scale)))
    if not routable:
        return Fraction()

    room = Fraction(weighing.room(instance.capacity or 0), weighing.scale)
    must_block = max(peak(instance.demands, charges) - room, 0)
    if conflicts := [proof.demands for proof in certificate.refutations]:
        must_block = max(must_block, least_blocked(conflicts, defaultdict(Fraction, routable), steps))
    most: Fraction = sum(routable.values(), Fraction()) - must_block

    # What is carried is a sum of whole demands, and so a multiple of their greatest common divisor.
    numerator = gcd(*(amount.numerator for amount in routable.values()))
    denominator = lcm(*(amount.denominator for amount in routable.values()))
    divisor = Fraction(numerator, denominator)
    return most // divisor * divisor


def _busiest_arc(network: Network, steps: Steps) -> list[ArcWeight]:
    """Weight 1 on the arc with the most load that cannot avoid it. Any choice would be sound."""
    if not network.arcs:
        return []
    pricer = Pricer(network, [0] * len(network.arcs), steps)
    load = [0] * len(network.arcs)
    for demand in network.instance.demands:
        width = pricer.least_width(demand)
        if width is not None:
            for arc in arcs_in(unavoidable(demand, network, steps), network):
                load[arc] += width + network.instance.guard
    busiest = network.arcs[load.index(max(load))]
    return [ArcWeight(busiest.tail, busiest.head, 1, id=busiest.link.id)]
