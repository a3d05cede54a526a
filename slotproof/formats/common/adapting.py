"""Changing an instance or a plan to suit a format: other names, widths for rates, another first slot."""

import re
from collections.abc import Iterable, Mapping

from attrs import evolve

from slotproof.formats.common.export import Export
from slotproof_verify.model import Instance, Link, Route
from slotproof_verify.network import width_with
from slotproof_verify.plan import Lightpath, Plan

NUMBER = re.compile("0|[1-9][0-9]{0,17}")


def renamed(export: Export, instance: Instance, names: dict[str, str]) -> Instance:
    """The instance with other names for its nodes, and a warning if any of them differs."""
    if all(old == new for old, new in names.items()):
        return instance
    export.drop("the nodes' names; they are numbered instead")
    return with_nodes_merged(instance, names)


def with_nodes_merged(instance: Instance, names: Mapping[str, str]) -> Instance:
    """The instance with the nodes in `names` renamed. Links that then cannot be told apart become one.

    Raises:
        ModelError: A link, a demand or a listed route would come back to a node.
    """

    def new(nodes: Iterable[str]) -> list[str]:
        return [names.get(node, node) for node in nodes]

    links: dict[object, Link] = {}
    for link in instance.links:
        source, target = new([link.source, link.target])
        merged = evolve(link, source=source, target=target)
        links.setdefault((frozenset(merged.directions), merged.id), merged)
    demands = []
    for demand in instance.demands:
        source, target = new([demand.source, demand.target])
        routes = demand.routes and [Route(new(route.nodes), route.links) for route in demand.routes]
        demands.append(
            evolve(
                demand,
                source=source,
                target=target,
                routes=routes,
                via=new(demand.via),
                avoid=new(demand.avoid),
            )
        )
    return evolve(instance, links=links.values(), demands=demands, regenerators=new(instance.regenerators))


def in_slots(export: Export, instance: Instance) -> Instance:
    if all(demand.gbps is None for demand in instance.demands):
        return instance
    if instance.modulations or instance.transceivers:
        raise export.refusal("its widths depend on the routes")
    export.drop("the rates; they are given as widths instead")
    return evolve(
        instance, demands=[evolve(d, width=width_with(d, None), gbps=None) for d in instance.demands]
    )


def simple_edges(export: Export, instance: Instance) -> list[tuple[str, str]]:
    arcs = [arc for link in instance.links for arc in link.directions]
    if len(set(arcs)) < len(arcs):
        raise export.refusal("it has parallel links")
    return [(link.source, link.target) for link in instance.links]


def renumbered(plan: Plan, by: int) -> Plan:
    """The same plan, with `by` added to the number of every slot."""

    def moved(path: Lightpath) -> Lightpath:
        return evolve(
            path,
            start=None if path.start is None else path.start + by,
            slots=path.slots and [slot + by for slot in path.slots],
            slots_per_link=path.slots_per_link and [[s + by for s in hop] for hop in path.slots_per_link],
        )

    return evolve(plan, lightpaths=map(moved, plan.lightpaths))
