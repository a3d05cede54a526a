"""Instances that follow from others: the part that a bound covers, or the loosest one for a plan alone."""

from collections.abc import Sequence
from itertools import pairwise

from attrs import evolve

from slotproof_verify.carriers import joined, lines_of
from slotproof_verify.model import Demand, Disjoint, Instance, Link, Route
from slotproof_verify.plan import Lightpath, Plan
from slotproof_verify.values import Interval

_Ends = frozenset[str]
"""The two nodes of a hop, in either order."""


def narrowed(instance: Instance, plan: Plan, *, keep_routes: bool, carried_only: bool) -> Instance:
    """The instance that a scoped certificate speaks of.

    Args:
        instance: The whole instance.
        plan: The plan that the scope refers to.
        keep_routes: Allow each carried demand only the routes that it has in the plan.
        carried_only: Leave out the demands that the plan does not carry.

    Raises:
        ModelError: A route to keep is no path of the network.
    """
    if not keep_routes and not carried_only:
        return instance
    carried: dict[str, list[Lightpath]] = {}
    for lightpath in plan.lightpaths:
        carried.setdefault(lightpath.demand, []).append(lightpath)
    demands = []
    for demand in instance.demands:
        if demand.id not in carried:
            if not carried_only:
                demands.append(demand)
        elif keep_routes:
            demands.append(evolve(demand, routes=_routes_taken(carried[demand.id], demand, instance)))
        else:
            demands.append(demand)
    return with_only(instance, demands)


def _routes_taken(lightpaths: list[Lightpath], demand: Demand, instance: Instance) -> list[Route]:
    """The route of each of the demand's carriers, from end to end."""
    lines = lines_of(lightpaths, demand) if instance.divides(demand) else ([each] for each in lightpaths)
    return list(dict.fromkeys(map(joined, lines)))


def with_only(instance: Instance, demands: Sequence[Demand]) -> Instance:
    """The instance with these demands alone. A backup whose working demand is gone is an ordinary demand."""
    ids = {demand.id for demand in demands}
    kept = []
    for demand in demands:
        if demand.protects is None or demand.protects in ids:
            kept.append(demand)
        else:
            kept.append(evolve(demand, protects=None, shared=False))
    groups = []
    for group in instance.disjoint:
        members = [member for member in group.demands if member in ids]
        if len(members) > 1:
            groups.append(Disjoint(members, group.by))
    return evolve(instance, demands=kept, disjoint=groups)


def without_bands(instance: Instance) -> Instance:
    """The instance with no bands, and with the slots outside them unusable.

    Every valid plan stays valid, once its slots count from slot 0 and not from its bands. The only new plans
    are those that cross from one band into the next. So a lower bound for the result holds for the instance.
    """
    if not instance.bands:
        return instance
    gaps: list[Interval] = []
    top = 0
    for band in instance.bands:
        if top < band.start:
            gaps.append((top, band.start))
        top = band.end
    links = [evolve(link, unusable=[*link.unusable, *gaps]) for link in instance.links]
    capacity = top if instance.capacity is None else min(top, instance.capacity)
    return evolve(instance, links=links, bands=(), capacity=capacity)


def cores_used(plan: Plan) -> int:
    """The fewest cores that a link must have for every core in the plan to exist."""
    highest = 0
    for given in {lightpath.core for lightpath in plan.lightpaths}:
        if isinstance(given, tuple):
            highest = max([highest, *given])
        elif given is not None:
            highest = max(highest, given)
    return highest + 1


def implied(plan: Plan) -> tuple[Instance, Plan]:
    """The loosest instance that the plan could answer, and the plan with its links renamed to suit it.

    The instance has a link wherever the plan has a hop, and no demands. Hops between two nodes are on
    different links only where all of them carry ids: in doubt, they meet.
    """
    links = _implied_links(plan)
    lightpaths = [_on_implied_links(lightpath, links) for lightpath in plan.lightpaths]
    instance = Instance(links.values(), (), cores=cores_used(plan))
    return instance, evolve(plan, lightpaths=lightpaths)


def _implied_links(plan: Plan) -> dict[tuple[_Ends, str | None], Link]:
    """Each link, under its ends and the id that the plan gives it, or None where it has no parallel."""
    ids_between: dict[_Ends, dict[str | None, None]] = {}
    for route, ids in dict.fromkeys((lightpath.route, lightpath.links) for lightpath in plan.lightpaths):
        for hop, (tail, head) in enumerate(pairwise(route)):
            link_id = ids[hop] if ids and hop < len(ids) else None
            if tail != head:
                ids_between.setdefault(frozenset((tail, head)), {})[link_id] = None

    links: dict[tuple[_Ends, str | None], Link] = {}
    for ends, seen in ids_between.items():
        source, target = sorted(ends)
        if None in seen or len(seen) == 1:
            links[ends, None] = Link(source, target)
            continue
        for link_id in seen:
            # A plan may reuse an id, such as "fibre 1", between many nodes; an instance may not.
            links[ends, link_id] = Link(source, target, id=f"{link_id!r} of {[source, target]}")
    return links


def _on_implied_links(lightpath: Lightpath, links: dict[tuple[_Ends, str | None], Link]) -> Lightpath:
    """A list of links of the wrong length is left as it is, for the rule `route` to report."""
    if lightpath.links is None or len(lightpath.links) != len(lightpath.route) - 1:
        return lightpath
    renamed = []
    for hop, link_id in zip(pairwise(lightpath.route), lightpath.links, strict=True):
        link = links.get((frozenset(hop), link_id))
        renamed.append(None if link is None else link.id)
    return evolve(lightpath, links=renamed)
