"""An instance's values, established again apart from the search that suspects it."""

from collections.abc import Callable, Collection, Sequence
from itertools import accumulate

from attrs import evolve

from slotproof.base.errors import SolverError
from slotproof.jobs.conjecture.findings import Counterexample
from slotproof.jobs.small.catalogue import Catalogue, Demands
from slotproof.jobs.solve import solve
from slotproof.judge.verdicts import plain_replay, plain_verdict
from slotproof_solvers.job import Budget
from slotproof_verify.certificates import Certificate, Clique, LinkWeights
from slotproof_verify.model import Instance, Route
from slotproof_verify.network import Network
from slotproof_verify.plan import Lightpath, Plan

_Bound = Callable[[Instance], Certificate]
"""The exact load or clique of an instance whose routes are fixed."""


def established(
    catalogue: Catalogue, demands: Demands, names: Collection[str], answer: Plan | None, budget: Budget
) -> Counterexample | None:
    """The instance with its values and their evidence, or None if they were not all certified in time.

    Whether they break the claim is for the caller to see. `answer` is the algorithm's plan.
    """
    instance = catalogue.instance(demands)
    result = solve(instance, time_limit=max(budget.seconds_left, 0.01), workers=1)
    if result.plan is None or not result.optimal:
        return None
    plan = evolve(result.plan, certificate=result.certificate)
    verdict = plain_verdict(instance, plan)
    if not (verdict.holds and verdict.optimal):
        raise SolverError("the checker did not confirm the optimum of a counterexample")
    values, evidence = {"optimum": verdict.span}, {}

    choices = [catalogue.kinds[kind].routes for kind, _ in demands]
    for name, bound in (("load", _load), ("clique", _clique)):
        if name in names:
            if (least := _least(instance, choices, bound, budget.at_least(1))) is None:
                return None
            values[name], evidence[name] = least[1].bound, _showing(instance, plan, *least)
    if "widest" in names:
        values["widest"] = max(demand.width or 0 for demand in instance.demands)
    if answer is not None:
        values["span"], evidence["span"] = plain_verdict(instance, answer).span, answer
    topology = catalogue.topology.name
    return Counterexample(instance=instance, topology=topology, values=values, plan=plan, evidence=evidence)


def _least(
    instance: Instance, choices: Sequence[Sequence[Route]], bound: _Bound, budget: Budget
) -> tuple[list[Route], Certificate] | None:
    """The routing on which the bound is least. More demands never lower it, so most routings end early."""
    best: tuple[list[Route], Certificate] | None = None
    routings = [[route] for route in reversed(choices[0])]
    while routings:
        if budget.expired():
            return None
        routes = routings.pop()
        routed = [evolve(d, routes=[route]) for d, route in zip(instance.demands, routes, strict=False)]
        certificate = bound(evolve(instance, demands=routed))
        if best is not None and certificate.bound >= best[1].bound:
            continue
        if len(routes) == len(choices):
            best = routes, certificate
        else:
            routings += [[*routes, route] for route in reversed(choices[len(routes)])]
    return best


def _load(instance: Instance) -> Certificate:
    load = plain_replay(instance, LinkWeights(0)).proved
    if not load:
        raise SolverError("the checker gave no load for a counterexample")
    return LinkWeights(load)


def _clique(instance: Instance) -> Certificate:
    """The heaviest, by trying each demand in it and out of it."""
    network = Network(instance)
    sizes, holds = {}, {}
    for demand in instance.demands:
        assert demand.routes is not None
        path = [arc for (arc,) in network.choices(demand.routes[0].nodes, demand.routes[0].links)]
        holds[demand.id] = {held for arc in path for held in network.held(arc, demand.duplex)}
        sizes[demand.id] = (demand.width or 0) + instance.guard

    def weight(ids: list[str]) -> int:
        return sum(sizes[member] for member in ids)

    best: list[str] = []
    cases: list[tuple[list[str], list[str]]] = [([], list(sizes))]
    while cases:
        members, candidates = cases.pop()
        if weight(members + candidates) <= weight(best):
            continue
        if not candidates:
            best = members
            continue
        first, *others = candidates
        cases += [(members, others), ([*members, first], [d for d in others if holds[d] & holds[first]])]
    return Clique(weight(best) - instance.guard, best)


def _showing(instance: Instance, best: Plan, routes: list[Route], certificate: Certificate) -> Plan:
    """A plan on these routes that bears the certificate. Where routes are chosen, the demands are stacked."""
    has_choice = any(demand.routes is None or len(demand.routes) > 1 for demand in instance.demands)
    if has_choice:
        starts = accumulate(((demand.width or 0) + instance.guard for demand in instance.demands), initial=0)
        placed = zip(instance.demands, routes, starts, strict=False)
        best = Plan([Lightpath(d.id, route.nodes, start, links=route.links) for d, route, start in placed])
    plan = evolve(best, certificate=evolve(certificate, keep_routes=has_choice))
    verdict = plain_verdict(instance, plan, keep_routes=has_choice)
    if not verdict.holds or verdict.lower_bound != certificate.bound:
        raise SolverError(f"the checker did not confirm the {certificate.kind} of a counterexample")
    return plan
