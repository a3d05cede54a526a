"""Link weights: the bound on the span that all demands need.

It rests on what `weighing` shows: at any instant, the costs of the demands that a valid plan carries add up
to at most the weighted room within its span.
"""

from fractions import Fraction

from slotproof_verify.bounds.cheapest import Pricer
from slotproof_verify.bounds.footprints import arcs_in, unavoidable
from slotproof_verify.bounds.replay import RejectedError, Steps
from slotproof_verify.bounds.weighing import Weighing, least_span, peak
from slotproof_verify.certificates import ArcWeight, LinkWeights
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


def _busiest_arc(network: Network, steps: Steps) -> list[ArcWeight]:
    """Weight 1 on the arc with the most undivided load that cannot avoid it. Any choice would be sound."""
    if not network.arcs:
        return []
    pricer = Pricer(network, [0] * len(network.arcs), steps)
    load = [0] * len(network.arcs)
    for demand in network.instance.demands:
        width = None if network.instance.divides(demand) else pricer.least_width(demand)
        if width is not None:
            for arc in arcs_in(unavoidable(demand, network, steps), network):
                load[arc] += width + network.instance.guard
    busiest = network.arcs[load.index(max(load))]
    return [ArcWeight(busiest.tail, busiest.head, 1, id=busiest.link.id)]
