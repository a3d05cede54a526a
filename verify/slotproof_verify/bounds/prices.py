"""Prices: a lower bound on an objective that is a sum over the demands, and the most traffic carried.

In a valid plan each demand is blocked, where the objective allows that, or has a cover at every instant of
its life. The objective counts all its lightpaths, so it counts at least those of any one cover. Fix an
instant, and take for each demand its cover then, or the one with which it arrives if it is not alive then.

1. Demands with the same lifetime are taken at the same instant. So the members of a group with tolls, which
   must be disjoint and live equally long, owe no more than all the group's tolls between them.
2. The demands that are alive at the instant, with one shared backup at most, fit in the weighted room at the
   capacity, as `weighing` shows.

Add both to the objective. Each demand then pays at least its cheapest cover with tolls, and those in 2 pay at
least their cheapest cover with tolls and weights. So the objective is at least the sum of those, less all the
tolls and the weighted room. `Proofs/Bounds/Prices.lean` proves it.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from math import ceil, gcd, lcm
from operator import sub
from typing import NamedTuple

from slotproof_verify.bounds.conflicts import least_blocked, require_conflict
from slotproof_verify.bounds.enumeration import Limit
from slotproof_verify.bounds.link_weights import traffic
from slotproof_verify.bounds.replay import RejectedError, Steps
from slotproof_verify.bounds.subtotals import added_up
from slotproof_verify.bounds.tolls import tolled_links
from slotproof_verify.bounds.weighing import Weighing, common_denominator, peak
from slotproof_verify.certificates import MostCarried, Prices, Tolls
from slotproof_verify.model import Demand, Instance
from slotproof_verify.modes import FREE, Tariff
from slotproof_verify.network import Network


class Sum(NamedTuple):
    """An objective that adds up over the demands.

    Attributes:
        grain: Every plan's value is a multiple of this. It is 0 if every value is.
        tariff: What a lightpath adds, before any scaling.
        losses: For the id of each demand that may be blocked, what it then adds.
    """

    grain: Fraction
    tariff: Tariff = FREE
    losses: Mapping[str, Fraction] = {}


class Priced(NamedTuple):
    """What a replay of prices finds.

    Attributes:
        least: A value that no valid plan is below, or None if no plan is valid.
        unroutable: The ids of the demands that no plan can carry.
    """

    least: Fraction | None
    unroutable: set[str]


def proved(
    certificate: Prices, instance: Instance, network: Network, steps: Steps, edges: Sequence[int] = ()
) -> Fraction | None:
    """The least value of the objective that the prices allow, or None where a demand has no route.

    The instance has no bands, and `edges` are the slots at which they ended.

    Raises:
        RejectedError: The instance has no such objective, or a price, a toll or a subtotal is faulty.
        OutOfStepsError: The replay passes the limit on work.
    """
    objective = _sum_named(certificate.objective, instance)
    least = _replay(certificate, objective, network, steps, edges).least
    if least is None or not objective.grain:
        return least
    return ceil(least / objective.grain) * objective.grain


def most_carried(
    certificate: MostCarried, instance: Instance, network: Network, steps: Steps, edges: Sequence[int] = ()
) -> Fraction:
    """The most traffic that a valid plan can carry, whatever it blocks.

    The traffic that a plan blocks is a sum, which the prices bound. It also includes that of one demand of
    each refutation, and of every demand that has no route.

    Raises:
        RejectedError: The weights are faulty, or there is no capacity to give the links a room.
        OutOfStepsError: The replay passes the limit on work.
    """
    offered = dict(zip((demand.id for demand in instance.demands), traffic(instance), strict=True))
    lost, unroutable = _replay(
        certificate, Sum(_gcd(offered.values()), losses=offered), network, steps, edges
    )
    assert lost is not None
    for proof in certificate.refutations:
        require_conflict(proof, instance, network, steps)

    routable = {label: amount for label, amount in offered.items() if label not in unroutable}
    if not routable:
        return Fraction()
    most = sum(offered.values()) - lost
    if conflicts := [proof.demands for proof in certificate.refutations]:
        in_conflict = least_blocked(conflicts, defaultdict(Fraction, routable), steps)
        most = min(most, sum(routable.values()) - in_conflict)

    # What is carried is a sum of whole demands, and so a multiple of their greatest common divisor.
    divisor = _gcd(routable.values())
    return most // divisor * divisor


def _sum_named(name: str, instance: Instance) -> Sum:
    if name == "cost":
        if not instance.transceivers:
            raise RejectedError("it bounds the cost, and the instance has no transceivers")
        return Sum(_gcd(mode.cost for mode in instance.transceivers), Tariff(per_cost=1))
    if name == "km":
        lengths = [link.km for link in instance.links if link.km is not None]
        if len(lengths) < len(instance.links):
            raise RejectedError("it bounds the km, and some link has no length")
        return Sum(_gcd(lengths), Tariff(per_km=1))
    if name == "slot-hops":
        return Sum(Fraction(1), Tariff(per_slot_hop=1))
    if name == "blocked":
        return Sum(Fraction(1), losses={demand.id: Fraction(1) for demand in instance.demands})
    raise RejectedError("its objective is none of cost, km, slot-hops and blocked")


def _replay(
    certificate: Prices | MostCarried, objective: Sum, network: Network, steps: Steps, edges: Sequence[int]
) -> Priced:
    """The higher of what the prices prove and what the subtotals do."""
    instance = network.instance
    groups = certificate.tolls if isinstance(certificate, Prices) else ()
    amounts = [toll.weight for group in groups for toll in group.links]
    times = lcm(objective.grain.denominator, common_denominator(amounts))
    weighing = Weighing(network, certificate.weights, certificate.junctions, steps, times=times)
    is_weighted = any(weighing.by_gaps.values())
    if is_weighted and instance.capacity is None:
        raise RejectedError("it weighs links, and the instance has no capacity")

    scale = weighing.scale
    tariff = Tariff(*(scale * charge for charge in objective.tariff))
    losses = {label: int(loss * scale) for label, loss in objective.losses.items()}
    tolls = _tolls_by_demand(groups, scale, network, steps)
    unweighted = Weighing(network, (), (), steps)

    def paid(demand: Demand, under: Weighing, own_tolls: Mapping[int, int]) -> int:
        """The cheaper of carrying the demand and, where that is allowed, blocking it."""
        choices = (under.price(demand, tariff, own_tolls), losses.get(demand.id))
        return min(amount for amount in choices if amount is not None)

    unroutable = {
        demand.id for demand in instance.demands if unweighted.price(demand, tariff, tolls[demand.id]) is None
    }
    if not unroutable.issubset(losses):
        return Priced(None, unroutable)

    bases = [paid(demand, unweighted, tolls[demand.id]) for demand in instance.demands]
    least = sum(bases) - int(sum(amounts) * scale)
    if is_weighted:
        priced = [paid(demand, weighing, tolls[demand.id]) for demand in instance.demands]
        surcharges = list(map(sub, priced, bases))
        least += max(peak(instance.demands, surcharges) - weighing.room(instance.capacity or 0), 0)
    if certificate.subtotals:
        floors = {demand.id: paid(demand, unweighted, {}) for demand in instance.demands}
        limit = Limit(tariff, floors=floors, losses=losses)
        least = max(least, added_up(certificate.subtotals, limit, scale, network, steps, edges))
    return Priced(Fraction(max(least, 0), scale), unroutable)


def _tolls_by_demand(
    groups: Sequence[Tolls], scale: int, network: Network, steps: Steps
) -> defaultdict[str, Counter[int]]:
    """What each demand owes for taking each arc, by inequality 1."""
    lifetimes = {demand.id: demand.lifetime for demand in network.instance.demands} if groups else {}
    tolls: defaultdict[str, Counter[int]] = defaultdict(Counter)
    for group, links in tolled_links(groups, network, steps):
        if len({lifetimes[member] for member in group}) > 1:
            raise RejectedError(f"it has tolls for {group[0]} and for a demand with another lifetime")
        for member in group:
            for arcs, toll in links:
                if toll:
                    tolls[member].update(dict.fromkeys(arcs, int(toll * scale)))
    return tolls


def _gcd(amounts: Iterable[Fraction]) -> Fraction:
    """The greatest number of which each of these is a whole multiple."""
    distinct = set(amounts)
    return Fraction(
        gcd(*(each.numerator for each in distinct)), lcm(*(each.denominator for each in distinct))
    )
