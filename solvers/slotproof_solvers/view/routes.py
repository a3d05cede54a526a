"""From an instance to a workload: each demand's routes as the modes of its task."""

from collections.abc import Callable, Iterator
from itertools import islice, product
from math import prod
from typing import cast

from attrs import evolve

from slotproof_solvers.view.constraints import constraints_of
from slotproof_solvers.view.disjoint import clashing_groups, with_disjoint_routes
from slotproof_solvers.view.params import ROUTING
from slotproof_solvers.view.paths import Path
from slotproof_solvers.view.router import Router, commodity_key, hop_choices
from slotproof_solvers.view.scheduling import Mode, OutOfTimeError, Task, Workload
from slotproof_verify.model import Demand, Instance
from slotproof_verify.network import Network
from slotproof_verify.plan import Lightpath, Plan
from slotproof_verify.scope import without_bands


def to_workload(
    instance: Instance, routes_from: Plan | None = None, stop: Callable[[], bool] = lambda: False
) -> Workload:
    """Turn demands into tasks. Listed routes become modes, and a free demand starts with its shortest path.

    Args:
        instance: What is to be solved.
        routes_from: A plan, which need not be valid. In a large instance, a demand with `via`, `avoid`,
            `max_km` or a disjoint partner starts with its route in this plan, which saves a search.
        stop: Asked before each search for a route.

    Raises:
        OutOfTimeError: `stop` was true.
    """
    network = Network(without_bands(instance))
    router = Router(network, instance.guard)
    constraints = constraints_of(instance, network)
    sparing = len(instance.demands) > ROUTING.many_demands
    given = {path.demand: path for path in routes_from.lightpaths} if routes_from and sparing else {}
    known: dict[object, tuple[tuple[Mode, ...], bool]] = {}

    def first_modes(demand: Demand) -> tuple[tuple[Mode, ...], bool]:
        if demand.routes is not None:
            return _listed_modes(demand, network, router)
        if stop():
            raise OutOfTimeError
        if demand.restricted and sparing and (modes := router.modes(demand, router.one_restricted(demand))):
            return modes, False
        return router.first(demand)

    tasks = []
    for demand in instance.demands:
        searched = demand.routes is None and (demand.restricted or demand.id in constraints.partners)
        if searched and demand.id in given and (modes := _modes_along(given[demand.id], demand, router)):
            tasks.append(Task(demand, modes, False))
            continue
        if (found := known.get(key := commodity_key(demand))) is None:
            found = known[key] = first_modes(demand)
        tasks.append(Task(demand, *found))
    workload = Workload(instance, network, tuple(tasks), constraints)
    if not workload.partners:
        return workload
    if workload.routes_fixed and not workload.is_divided and not clashing_groups(workload):
        # No choice is left that could break a disjointness.
        return evolve(workload, constraints=evolve(constraints, partners={}))
    return with_disjoint_routes(workload, router, stop)


def _modes_along(lightpath: Lightpath, demand: Demand, router: Router) -> tuple[Mode, ...]:
    """The mode on a lightpath's route, or none if the demand may not take that route."""
    nodes = lightpath.route
    if len(set(nodes)) < max(2, len(nodes)) or (nodes[0], nodes[-1]) != (demand.source, demand.target):
        return ()
    arcs = router.network.arcs_along(nodes, lightpath.links)
    return () if None in arcs else router.modes(demand, [cast(Path, arcs)])


def _listed_modes(demand: Demand, network: Network, router: Router) -> tuple[tuple[Mode, ...], bool]:
    """Make the modes of a demand's listed routes, and say whether they are all that those allow."""
    paths, complete = listed_paths(demand, network)
    return router.modes(demand, paths), complete


def listed_paths(demand: Demand, network: Network) -> tuple[list[Path], bool]:
    """The paths along a demand's listed routes, and whether they are all. Some may not be allowed."""
    paths, complete = list[Path](), True
    for route in demand.routes or ():
        if None not in (arcs := network.arcs_along(route.nodes, route.links)):
            paths.append(cast(Path, arcs))
        else:
            paths += _paths(hops := hop_choices(route, demand, network))
            complete &= prod(map(len, hops)) <= ROUTING.most_parallel_choices
    return paths, complete


def _paths(hops: list[list[int]]) -> Iterator[Path]:
    """Yield all ways through parallel links, or where they are too many, a sample that uses every link."""
    if prod(map(len, hops)) <= ROUTING.most_parallel_choices:
        yield from product(*hops)
        return
    most = max(map(len, hops))
    for stride, first in islice(
        product(range(len(hops)), range(most)), max(most, ROUTING.most_parallel_choices)
    ):
        shifts = (number // stride if stride else 0 for number in range(len(hops)))
        yield tuple(arcs[(first + shift) % len(arcs)] for arcs, shift in zip(hops, shifts, strict=True))


def with_shortest_paths(workload: Workload, k: int, stop: Callable[[], bool] = lambda: False) -> Workload:
    """Give each free task its k shortest paths. It is `complete` where it has no more than those."""
    router = Router(workload.network, workload.guard)
    known: dict[object, tuple[tuple[Mode, ...], bool]] = {}
    tasks = []
    for task in workload.tasks:
        demand = task.demand
        if demand.routes is None and not task.complete and not stop():
            if (key := commodity_key(demand)) not in known:
                known[key] = router.shortest(demand, k)
            # The mode at hand may be the only one that is disjoint from its partners'.
            kept = task.modes if demand.id in workload.constraints.partners else ()
            task = Task(demand, *known[key]).preferring(*kept)
        tasks.append(task)
    return evolve(workload, tasks=tuple(tasks))
