"""The instance that a plan implies, where no file lists the demands."""

from collections.abc import Sequence
from fractions import Fraction

from attrs import evolve

from slotproof.formats.common import stretches, unconverted
from slotproof.formats.common.parts import LINKS_FROM_ROUTES, backup_of
from slotproof.formats.common.reading import LEFT_TO_INSTANCE, Reading, reading_of
from slotproof.formats.common.times import is_before
from slotproof.judge.stated import error_in_rows, stated_groups
from slotproof_verify import scope
from slotproof_verify.checker import WITHOUT_INSTANCE
from slotproof_verify.model import Demand, Instance, Link
from slotproof_verify.periods import period, witness
from slotproof_verify.plan import Lightpath, Plan
from slotproof_verify.rules.words import listed
from slotproof_verify.unmodelled import Unmodelled
from slotproof_verify.values import ModelError

WITHOUT_DEMANDS = (
    "that every demand is carried, between its ends, on an allowed route and at its full width",
    "pinned demands, and the way back of lightpaths that are not marked as duplex",
)
"""What a plan and a network cannot show."""


def is_network(instance: Instance | None) -> bool:
    """Whether the instance has links that a file gave, and that were not taken from a plan's routes."""
    return instance is not None and bool(instance.links) and LINKS_FROM_ROUTES not in instance.caveats


def doubts_without_instance(reading: Reading) -> list[Unmodelled]:
    """What a plan says that it leaves to its instance may excuse what looks like a fault without that."""
    return [
        Unmodelled(key, "the plan's instance, which was not given", "widens", excuses=LEFT_TO_INSTANCE[key])
        for key in reading.left_to_instance
        if LEFT_TO_INSTANCE[key]
    ]


def sites_of(plan: Plan) -> list[str]:
    """The regenerators that a plan shows by itself: where it joins two lightpaths, and means to.

    It shows that it means to by naming the site, a mode or a carrier, or by saying that it relies on
    regenerators. Otherwise two lightpaths of one id are as likely to be an id that is used twice.
    """
    reading = reading_of(plan)
    is_meant = "regenerators" in reading.left_to_instance
    if not is_meant and not any(path.transceiver is not None or path.carrier for path in plan.lightpaths):
        return list(reading.stated.sites)
    own = stretches.by_demand(plan.lightpaths).values()
    return list(dict.fromkeys(node for paths in own if len(paths) > 1 for node in stretches.joints(paths)))


def has_carriers(paths: Sequence[Lightpath]) -> bool:
    """Whether the lightpaths of one demand have several carrier numbers."""
    return any(path.carrier != paths[0].carrier for path in paths)


def whole_life(paths: Sequence[Lightpath]) -> tuple[Fraction | None, Fraction | None]:
    """From the first arrival of these lightpaths to their last departure."""
    periods = [period(path.arrives, path.departs) for path in paths]
    first = min(start for start, _ in periods)
    return witness((first, max(first, *(end for _, end in periods)))) or (None, None)


def by_plan(plan: Plan, network: Instance | None) -> tuple[Instance, Plan]:
    """Take each lightpath to answer a demand between its own ends, for which it is wide enough.

    A row whose route does not join two nodes, and a blocked id whose ends no row gives, get no demand.

    Args:
        plan: The plan, with what its rows state.
        network: The links and the rules that are known, or None. Missing links are taken from the routes.

    Returns:
        The instance, and the plan with its hops named as that instance names its links.

    Raises:
        InputError: A row names a node or a demand that does not exist.
    """
    caveats = [*WITHOUT_INSTANCE] if network is None else [*WITHOUT_DEMANDS, *network.caveats]
    network = network or Instance((), ())
    stated = reading_of(plan).stated.demands
    links = network.links
    if not is_network(network):
        links = _with_nodes_of(stated, links or _links_of_routes(plan))
        if any(path.links for path in plan.lightpaths):
            plan = scope.implied(plan)[1]
    nodes = {end for link in links for end in (link.source, link.target)}
    unseen = sorted({name for demand in stated for name in demand.avoid} - nodes)
    if unseen and not is_network(network):
        caveats.append(f"whether routes avoid {listed(unseen)}, if those are links; --network tells")
        stated = tuple(evolve(d, avoid=[name for name in d.avoid if name in nodes]) for d in stated)

    cores = network.cores
    if cores is None and not any(link.cores for link in links):
        cores = scope.cores_used(plan)
        if cores > 1:
            caveats.append(f"that the links have {cores} cores; --cores says how many they have")
    if plan.claims:
        caveats.append("the certificate")

    demands = _demands(plan, stated, nodes, network.padding)
    if network.transceivers and any(_needs_no_mode(path, demands) for path in plan.lightpaths):
        caveats.append("the reach and the cost of lightpaths that name no mode and give no rate")
    network = evolve(network, links=links, cores=cores, caveats=caveats)
    if len({path.demand for path in plan.lightpaths}) < len(plan.lightpaths):
        network = _with_sites(network, plan)
        plan = _with_divided_demands(demands, network, plan)
    groups = stated_groups(plan, demands)
    try:
        instance = evolve(network, demands=demands.values(), disjoint=groups)
    except ModelError as fault:
        raise error_in_rows(fault, list(demands)) from None
    return instance, plan


def _needs_no_mode(path: Lightpath, demands: dict[str, Demand]) -> bool:
    demand = demands.get(path.demand)
    return path.transceiver is None and demand is not None and demand.gbps is None


def _with_sites(network: Instance, plan: Plan) -> Instance:
    """Where no file and no option lists the regenerators, they stand where the plan needs them."""
    origin = reading_of(plan).origin
    if network.regenerators or (origin is not None and origin.options.get("regenerators") is not None):
        return network
    nodes = set(network.nodes)
    if not (sites := [site for site in sites_of(plan) if site in nodes]):
        return network
    caveat = f"that there are regenerators at {listed(sites)}; --regenerators lists them"
    return evolve(network, regenerators=sites, caveats=[*network.caveats, caveat])


def _with_divided_demands(demands: dict[str, Demand], network: Instance, plan: Plan) -> Plan:
    """Put right, in `demands`, those that have several stretches or carriers.

    Without transceivers the model has no demand with several carriers. Such a one is left out, so that its
    lightpaths are judged alone, and whatever else the rows ask of it becomes a doubt on the plan.
    """
    stated, nodes = reading_of(plan).stated, set(network.nodes)
    described = {demand.id for demand in stated.demands}
    left_out = set()
    for label, paths in stretches.by_demand(plan.lightpaths).items():
        if len(paths) < 2 or (demand := demands.get(label)) is None:
            continue
        ends = stretches.ends_of(paths)
        if network.regenerators and label not in described and len(nodes & {*ends}) == 2:
            demand = demands[label] = evolve(demand, source=ends[0], target=ends[1])
        if not has_carriers(paths) or network.modulations or network.has_modes_for(demand):
            continue
        if network.transceivers:
            demands[label] = evolve(demand, width=None, gbps=min(mode.gbps for mode in network.transceivers))
        else:
            left_out.add(label)
    if not left_out:
        return plan
    tied = {label for group in stated.disjoint for label in group.demands if label in left_out}
    for demand in list(demands.values()):
        asks_more = demand.restricted or demand.protects is not None or demand.align > 1
        if (demand.id in left_out and asks_more) or demand.protects in left_out:
            tied.add(demand.id)
        if demand.id in left_out:
            del demands[demand.id]
        elif demand.protects in left_out:
            demands[demand.id] = evolve(demand, protects=None, shared=False)
    may_share = any(demand.shared for demand in stated.demands)
    doubt = Unmodelled(
        "carrier",
        f"the rows of {listed(sorted(tied))}",
        "both" if may_share else "narrows",
        why="needs --transceivers beside backups and limits on routes",
        excuses=("overlap", "guard") if may_share else (),
    )
    unmodelled = [*plan.unmodelled, doubt] if tied else plan.unmodelled
    return evolve(plan, caveats=[*plan.caveats, "the rates of the carriers"], unmodelled=unmodelled)


def _links_of_routes(plan: Plan) -> tuple[Link, ...]:
    one_for_each_route = {(path.route, path.links): path for path in plan.lightpaths}
    return scope.implied(Plan(one_for_each_route.values()))[0].links


def _with_nodes_of(stated: Sequence[Demand], links: Sequence[Link]) -> tuple[Link, ...]:
    """A node that a row names exists, though no route may touch it. A link that nothing uses leads to it."""
    nodes = {end for link in links for end in (link.source, link.target)}
    added = []
    for demand in stated:
        for name in (demand.target, *demand.via):
            if name != demand.source and not nodes >= {demand.source, name}:
                added.append(Link(demand.source, name))
                nodes |= {demand.source, name}
    return (*links, *added)


def _demands(plan: Plan, stated: Sequence[Demand], nodes: set[str], padding: int) -> dict[str, Demand]:
    described = {demand.id: demand for demand in stated if demand.source in nodes and demand.target in nodes}
    demands: dict[str, Demand] = {}
    for path in plan.lightpaths:
        label, route = path.demand, path.route
        if label in demands:
            demands[label] = _extended(demands[label], path, padding)
        elif label in described:
            demands[label] = described.pop(label)
        elif route and route[0] != route[-1] and route[0] in nodes and route[-1] in nodes:
            demands[label] = _demand_of(path, padding)
    demands |= described
    _match_backups(demands)
    return demands


def _demand_of(path: Lightpath, padding: int) -> Demand:
    """A lightpath that departs before it arrives breaks a rule. Its demand must still be well formed."""
    arrives, departs = path.arrives, path.departs
    if arrives is not None and departs is not None and is_before(departs, arrives):
        departs = arrives
    source, target = path.route[0], path.route[-1]
    return unconverted.demand(
        path.demand, source, target, _width_needed(path, padding), arrives=arrives, departs=departs
    )


def _width_needed(path: Lightpath, padding: int) -> int:
    if path.slots is not None or path.slots_per_link is not None:
        return 1
    return max((path.width or 1) - padding, 1)


def _extended(demand: Demand, path: Lightpath, padding: int) -> Demand:
    """A demand that is moved lives from the first arrival of its lightpaths to their last departure."""
    arrives, departs = period(path.arrives, path.departs)
    first, last = demand.lifetime
    start, end = witness((min(arrives, first), max(departs, last))) or (None, None)
    width = demand.width and min(demand.width, _width_needed(path, padding))
    return evolve(demand, width=width, arrives=start, departs=end)


def _match_backups(demands: dict[str, Demand]) -> None:
    """Give each backup a working demand, which is then missing if no row carries it, and the same ends."""
    for backup in list(demands.values()):
        if backup.protects is None:
            continue
        if backup.protects not in demands:
            demands[backup.protects] = backup_of(backup, id=backup.protects, protects=None)
        working = demands[backup.protects]
        if (backup.source, backup.target) != (working.source, working.target):
            demands[backup.id] = evolve(backup, source=working.source, target=working.target)
