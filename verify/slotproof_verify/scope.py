"""Instances that follow from a plan: the part of one that a scoped bound covers, or one for a plan alone."""

from itertools import pairwise

from attrs import evolve

from slotproof_verify.model import Instance, Link, Route
from slotproof_verify.plan import Plan


def narrowed(instance: Instance, plan: Plan, *, keep_routes: bool, carried_only: bool) -> Instance:
    """Raises ModelError where a route to keep is no path of the network."""
    if not keep_routes and not carried_only:
        return instance
    carried = {lightpath.demand: lightpath for lightpath in plan.lightpaths}
    demands = []
    for demand in instance.demands:
        if (lightpath := carried.get(demand.id)) and keep_routes:
            demands.append(evolve(demand, routes=[Route(lightpath.route, lightpath.links)]))
        elif lightpath or not carried_only:
            demands.append(demand)
    return evolve(instance, demands=demands)


def implied(plan: Plan) -> tuple[Instance, Plan]:
    """The loosest instance that the plan could answer, and the plan with its hops named to suit.

    Hops between two nodes are on different links only where all of them carry ids: in doubt, they meet.
    """
    ids: dict[frozenset[str], dict[str | None, None]] = {}
    for lightpath in plan.lightpaths:
        given = lightpath.links or ()
        for hop, ends in enumerate(map(frozenset, pairwise(lightpath.route))):
            ids.setdefault(ends, {})[given[hop] if hop < len(given) else None] = None
    links: dict[tuple[frozenset[str], str | None], Link] = {}
    for ends, seen in ids.items():
        for link_id in () if len(ends) < 2 else [None] if None in seen or len(seen) == 1 else seen:
            # A plan may reuse an id, such as "fibre 1", between many nodes; an instance may not.
            label = None if link_id is None else f"{link_id!r} of {sorted(ends)}"
            links[ends, link_id] = Link(*sorted(ends), id=label)
    lightpaths = []
    for lightpath in plan.lightpaths:
        if lightpath.links is not None and len(lightpath.links) == len(lightpath.route) - 1:
            hops = zip(map(frozenset, pairwise(lightpath.route)), lightpath.links, strict=True)
            lightpath = evolve(lightpath, links=[links[hop].id if hop in links else None for hop in hops])
        lightpaths.append(lightpath)
    return Instance(links.values(), ()), evolve(plan, lightpaths=lightpaths)
