"""What in an instance is allowed, but probably does not mean what its author meant."""

from collections.abc import Iterator

from slotproof_verify.model import Demand, Instance
from slotproof_verify.network import Network, passed_at_source
from slotproof_verify.values import ModelError

HOW_TO_PAIR = "List each pair of opposite fibres as one link, with an id and without one_way."


def on_instance(instance: Instance) -> list[str]:
    """Sentences to show beside any verdict on the instance. They change no verdict."""
    remarks = list(_twofold_waypoints(instance))
    for _, cause in _unpaired_demands(instance):
        remarks.append(f"{cause}. {HOW_TO_PAIR.removesuffix('.')}")
        break
    return remarks


def require_pairable(instance: Instance) -> None:
    """Refuse an instance that has no plan only because it does not say which one-way links form pairs.

    Raises:
        ModelError: A duplex demand has no route as the links stand, and pairing them would give it one.
    """
    for index, cause in _unpaired_demands(instance):
        raise ModelError(cause, HOW_TO_PAIR, f"demands[{index}]")


def _twofold_waypoints(instance: Instance) -> Iterator[str]:
    """A remark for each name in a `via` that is both a node and a link's id."""
    twofold = {link.id for link in instance.links} & set(instance.nodes)
    if not twofold:
        return
    waypoints = dict.fromkeys(name for demand in instance.demands for name in demand.via)
    for name in waypoints:
        if name in twofold:
            yield f"via {name!r} was read as the node; to mean the link of that id, rename the link"


def _unpaired_demands(instance: Instance) -> Iterator[tuple[int, str]]:
    """The position of each duplex demand that needs a link whose way back is not known, and the cause."""
    if not any(link.one_way for link in instance.links):
        return
    network = Network(instance)
    paired = {arc for arc, back in enumerate(network.way_back) if back is not None}
    pairable = {number for number, arc in enumerate(network.arcs) if (arc.head, arc.tail) in network.between}
    if pairable == paired:
        return
    for index, demand in enumerate(instance.demands):
        if not demand.duplex or _route_within(paired, demand, network) is not None:
            continue
        for arc in _route_within(pairable, demand, network) or ():
            if arc not in paired:
                ends = f"{network.arcs[arc].tail} and {network.arcs[arc].head}"
                unknown = f"it is not known which of the one-way links between {ends} form a pair"
                yield index, f"{demand.id} is duplex, and {unknown}"
                break


def _route_within(usable: set[int], demand: Demand, network: Network) -> list[int] | None:
    """A way on these arcs alone: a listed route, or a walk that keeps to `via` and `avoid`. None if none."""
    if demand.routes is None:
        return _walk_within(usable, demand, network)
    for route in demand.routes:
        choices = [usable.intersection(arcs) for arcs in network.choices(route.nodes, route.links)]
        if all(choices):
            return [min(arcs) for arcs in choices]
    return None


def _walk_within(usable: set[int], demand: Demand, network: Network) -> list[int] | None:
    """A breadth-first search whose states are a node and the number of waypoints passed."""
    start = (demand.source, passed_at_source(demand.via, demand.source))
    walks: dict[tuple[str, int], list[int]] = {start: []}
    queue = [start]
    for node, passed in queue:
        for arc in network.leaving[node]:
            state = (network.arcs[arc].head, network.passed(demand.via, passed, arc))
            is_open = arc in usable and network.touched(arc, duplex=True).isdisjoint(demand.avoid)
            if is_open and state not in walks:
                walks[state] = [*walks[node, passed], arc]
                queue.append(state)
    return walks.get((demand.target, len(demand.via)))
