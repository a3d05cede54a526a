"""Why no better plan exists: the links and demands behind an accepted bound, and the argument in words."""

from collections import Counter
from fractions import Fraction

from attrs import Factory, evolve, frozen

from slotproof.report.text import figure
from slotproof_verify.bounds.link_weights import weighing_of
from slotproof_verify.bounds.naming import named_arc
from slotproof_verify.bounds.replay import Steps
from slotproof_verify.bounds.weighing import Weighing, peak
from slotproof_verify.certificates import (
    Certificate,
    Clique,
    DemandWeights,
    Enumeration,
    Failure,
    LinkWeights,
    Prices,
    ProtectionWeights,
    Refutation,
)
from slotproof_verify.model import Instance
from slotproof_verify.network import Network
from slotproof_verify.periods import ALWAYS
from slotproof_verify.plan import Plan
from slotproof_verify.rules import words
from slotproof_verify.scope import narrowed

_LESS = {
    "cost": "costs less than {}",
    "km": "has less than {} km",
    "slot-hops": "has fewer than {} slot-hops",
    "blocked": "blocks fewer demands than {}",
}
_SPLITS = {"holds": "route", "below": "order in the spectrum", "start": "first slot"}


@frozen
class Reason:
    """`arcs` gives each weighted arc's share of the weight, by its number in the network.

    `claim` is the certificate that it explains. Only what `reason_for` returns has one.
    """

    argument: str
    arcs: dict[int, Fraction] = Factory(dict)
    demands: tuple[str, ...] = ()
    claim: Certificate | Prices | None = None


def reason_for(certificate: Certificate | Prices, instance: Instance, plan: Plan) -> Reason:
    """The certificate must be one that the checker accepted with this plan."""
    if isinstance(certificate, Prices):
        return evolve(_prices(certificate, instance), claim=certificate)
    return evolve(_on_span(certificate, instance, plan), claim=certificate)


def _on_span(certificate: Certificate, instance: Instance, plan: Plan) -> Reason:
    if isinstance(certificate, LinkWeights):
        scope = {"keep_routes": certificate.keep_routes, "carried_only": certificate.carried_only}
        reason = _link_weights(certificate, narrowed(instance, plan, **scope))
    elif isinstance(certificate, ProtectionWeights):
        reason = _protection_weights(certificate, Network(instance))
    elif isinstance(certificate, Clique):
        reason = _clique(certificate)
    elif isinstance(certificate, DemandWeights):
        reason = _demand_weights(certificate)
    elif isinstance(certificate, Refutation):
        reason = _refutation(certificate)
    elif isinstance(certificate, Enumeration):
        reason = _enumeration(certificate)
    else:
        return Reason(f"The checker replayed a {certificate.kind} certificate, which singles out no link.")
    argument = f"{_routes_covered(certificate, instance, reason.demands)}, {reason.argument}."
    if instance.guard:
        argument += " This counts the guard bands, which the loads in the picture do not."
    return evolve(reason, argument=argument)


def conclusion(certificate: Certificate | Prices) -> str:
    scope = f" This holds {certificate.scope}." if certificate.scope else ""
    if isinstance(certificate, Prices):
        return f"So no plan {_LESS[certificate.objective].format(figure(certificate.bound))}.{scope}"
    return f"So no plan has a span below {certificate.bound:,}.{scope}"


def argument_for_none(proof: Certificate | None, instance: Instance, start: Plan | None) -> list[str]:
    """The sentences behind a `proof` that no plan fits. `start` is the plan that its scope refers to."""
    if proof is None:
        return []
    weighing = weighing_of(LinkWeights(0, ()), Network(instance), Steps())
    if stranded := [demand.id for demand in instance.demands if weighing.cost(demand) is None]:
        return [f"No allowed route can carry {words.listed(stranded)}."]
    return [reason_for(proof, instance, start or Plan(())).argument, conclusion(proof)]


def _routes_covered(certificate: Certificate | Prices, instance: Instance, members: tuple[str, ...]) -> str:
    """The routes for which the argument holds. Without `members`, it rests on all the demands."""
    if certificate.keep_routes:
        return "On the plan's own routes"
    named = set(members)
    demands = [demand for demand in instance.demands if demand.id in named or not named]
    if any(demand.routes is not None for demand in demands):
        return "On the routes that the instance lists"
    if any(demand.restricted for demand in demands):
        return "On any routes that the instance allows"
    return "Whatever the routes"


def _prices(certificate: Prices, instance: Instance) -> Reason:
    weighing = Weighing(Network(instance), certificate.weights, (), Steps())
    shares = {arc: Fraction(price, sum(weighing.arcs)) for arc, price in enumerate(weighing.arcs) if price}
    argument = f"{_routes_covered(certificate, instance, ())}, no demand does better than its cheapest way"
    if certificate.subtotals:
        groups = words.listed([words.listed(part.demands) for part in certificate.subtotals])
        argument += f". The checker also tried every way to carry {groups} together"
    if shares:
        marked = words.count(len(shares), "marked link direction")
        argument += f". Each slot of {marked} has a price"
        argument += ", and together the demands cannot pay for more slots than there are"
    if certificate.tolls:
        argument += ". Demands that must be disjoint cannot all take their cheapest links"
    return Reason(f"{argument}.", shares)


def _clique(certificate: Clique) -> Reason:
    members = certificate.demands
    argument = f"every two of {words.listed(members)} share a link, so they must lie side by side"
    if len(members) == 1:
        argument = f"{members[0]} alone reaches that high"
    return Reason(argument, demands=members)


def _demand_weights(certificate: DemandWeights) -> Reason:
    members, cap = tuple(entry.demand for entry in certificate.weights), certificate.cap
    weights = {entry.weight for entry in certificate.weights}
    if len(weights) == 1:
        most = cap // min(weights)
        limit = f"at most {most:,} of {words.listed(members)} can use any one slot"
        share = f"at least 1/{most} of " * (most > 1)
        need = f"together they need {share}the sum of their widths"
    else:
        weighed = words.listed([f"{entry.demand} (weight {entry.weight:,})" for entry in certificate.weights])
        limit = f"those of {weighed} that use any one slot weigh at most {cap:,}"
        need = f"together they need at least 1/{cap} of the weighted sum of their widths"
    return Reason(f"{limit}, so {need}", demands=members)


def _refutation(certificate: Refutation) -> Reason:
    members, rules = certificate.demands, [step[0] for step in certificate.steps]
    cases = words.count((len(rules) + 1) // 2, "case")
    splits = [what for rule, what in _SPLITS.items() if rule in rules]
    by = f", split by {words.listed(splits)}" if splits else ""
    return Reason(
        f"{words.listed(members)} cannot fit in "
        f"{words.count(certificate.span, 'slot')}: the checker ruled out every way, in {cases}{by}",
        demands=members,
    )


def _enumeration(certificate: Enumeration) -> Reason:
    within = "at all" if certificate.span is None else f"in {words.count(certificate.span, 'slot')}"
    tried = "the checker tried every route, mode and first slot"
    return Reason(
        f"{words.listed(certificate.demands)} cannot fit {within}: {tried}", demands=certificate.demands
    )


def _link_weights(certificate: LinkWeights, instance: Instance) -> Reason:
    network, guard = Network(instance), instance.guard
    weighing = weighing_of(certificate, network, Steps())
    total = sum(weighing.by_gaps.values())
    shares = {arc: Fraction(weight, sum(weighing.arcs)) for arc, weight in enumerate(weighing.arcs) if weight}
    costs = {demand.id: weighing.cost(demand) or 0 for demand in instance.demands}
    members = tuple(demand for demand, cost in costs.items() if cost)
    if not members:
        return Reason("the certificate's links need carry no demand", shares)
    # Rounded down, so that "at least" stays true.
    hundredths = 100 * peak(instance.demands, [*costs.values()]) // total
    if certificate.unit == 1:
        load = Fraction(max(0, hundredths - 100 * (guard + weighing.step - 1)), 100)
        need = f"at least {words.decimal(load)} slot{'s' * (load != 1)}"
    else:
        blocks = f"whole block{'s' * (hundredths != 100)} of {certificate.unit:,} slots"
        need = f"at least {words.decimal(Fraction(hundredths, 100))} {blocks}"
    extras = " with guard bands" * bool(guard)
    if any(network.arcs[arc].link.unusable for arc in shares):
        extras += ", outside the unusable ranges"
    extras += " on each core" * (max(network.cores) > 1)
    extras += ", at the busiest instant" * any(demand.lifetime != ALWAYS for demand in instance.demands)
    if certificate.junctions:
        nodes = words.listed(list(dict.fromkeys(junction.arcs[0][0] for junction in certificate.junctions)))
        junctions = f"a lightpath that passes through {nodes} takes two of the links there"
        argument = f"{junctions}. Weighed with that, the links must each carry {need}{extras}"
        return Reason(argument, shares)
    if len(shares) == 1:
        link = words.link(network.arcs[next(iter(shares))])
        argument = f"{link} must carry {words.listed(members)}: {need}{extras}"
        return Reason(argument, shares, members)
    mean = "on average" if len(set(shares.values())) == 1 else "on weighted average"
    argument = f"the {len(shares):,} marked link directions must each carry, {mean}, {need}{extras}"
    return Reason(argument, shares)


def _protection_weights(certificate: ProtectionWeights, network: Network) -> Reason:
    parts: list[ProtectionWeights | Failure] = [certificate, *certificate.failures]
    weights: Counter[int] = Counter()
    for part in parts:
        weights.update(dict(enumerate(Weighing(network, part.weights, (), Steps()).arcs)))
    shares = {arc: Fraction(weight, weights.total()) for arc, weight in weights.items() if weight}
    if certificate.bound <= 0:
        return Reason("the certificate's links need carry no demand", shares)

    facts = []
    if certificate.tolls:
        groups = words.count(len(certificate.tolls), "group")
        facts.append(f"in {groups} of demands that must be disjoint, no two routes can take the same link")
    if certificate.failures:
        failed = " or ".join(dict.fromkeys(_failed(failure, network) for failure in certificate.failures))
        facts.append(
            f"when {failed} fails, the shared backups that take over must avoid it, and each needs slots of "
            "its own"
        )
    if passed := [junction.arcs[0][0] for part in parts for junction in part.junctions]:
        nodes = words.listed(list(dict.fromkeys(passed)))
        facts.append(f"a lightpath that passes through {nodes} takes two of the links there")
    crowded = f"the {words.count(len(shares), 'marked link direction')}" if shares else "those nodes"
    shortage = f"{words.count(certificate.bound - 1, 'slot')} cannot hold what must cross {crowded}"
    return Reason(f"{'; '.join(facts)}. Weighed with that, {shortage}" if facts else shortage, shares)


def _failed(failure: Failure, network: Network) -> str:
    if failure.link is None:
        return f"the risk {failure.risk}"
    return words.link(network.arcs[named_arc(failure.link, network)])
