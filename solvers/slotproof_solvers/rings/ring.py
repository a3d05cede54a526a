"""Recognising a ring or a chain, whatever its nodes are called, and splitting it by direction."""

from collections.abc import Mapping, Sequence

from attrs import frozen

from slotproof_solvers.coverage import USE_AUTO, require_only
from slotproof_solvers.job import NotCoveredError
from slotproof_solvers.rings.cycle import Cycle
from slotproof_solvers.rings.loads import Loading, Picks, Way
from slotproof_solvers.rings.orders import Links, run_of
from slotproof_solvers.view.scheduling import Mode, Task, Workload

Routing = Mapping[int, Mode]
"""One mode for each task that has any, by the task's number."""
Direction = dict[Links, list[int]]
"""The tasks of each class."""


@frozen(eq=False)
class Ring:
    """Link i joins node i to node i + 1, in order round the ring. A chain is not `closed`: it lacks the last.

    `options` are all the modes of a task, and `loading` has the same as ways. `arcs` gives the network's
    number for each of the loading's arcs that exists.
    """

    workload: Workload
    closed: bool
    options: dict[int, tuple[Mode, ...]]
    loading: Loading
    arcs: dict[int, int]

    @property
    def size(self) -> int:
        """The number of nodes."""
        return self.loading.size

    def routing(self, picks: Picks) -> Routing:
        """The mode that each task takes."""
        return {j: modes[picks[j]] for j, modes in self.options.items()}

    def directions(self, picks: Picks) -> list[Direction]:
        """The two independent halves. Duplex demands hold both, so together they make a single one."""
        runs: dict[int, dict[tuple[int, int], list[int]]] = {}
        for j, way in self.loading.picked(picks).items():
            runs.setdefault(way.side, {}).setdefault((way.first, way.hops), []).append(j)
        return [{run_of(*run, self.size): tasks for run, tasks in half.items()} for half in runs.values()]

    def name(self, j: int) -> str:
        """The id of a task's demand."""
        return self.workload.tasks[j].demand.id

    def why_not_fixed(self) -> str | None:
        """Name a demand that has a choice of routes, or None."""
        choosing = (j for j, modes in self.options.items() if len(modes) > 1)
        return next((f"{self.name(j)} may go either way round" for j in choosing), None)

    def why_not_shortest(self) -> str | None:
        """Name a demand that is not held to a shortest route, or None."""
        long = (j for j, modes in self.options.items() if 2 * len(modes[0].path) > self.size)
        return self.why_not_fixed() or next((f"{self.name(j)} goes the long way round" for j in long), None)


def recognise(workload: Workload, *, or_chain: bool = False) -> Ring:
    """Recognise a ring. Raises `NotCoveredError` for other networks, and for rules that the proofs lack."""
    nodes, closed = _nodes_in_order(workload, or_chain)
    _require_plain(workload)
    size = len(nodes)
    duplex = any(demand.duplex for demand in workload.instance.demands)
    place = {node: number for number, node in enumerate(nodes)}
    sides, links = [], []
    for arc in workload.network.arcs:
        tail, head = place[arc.tail], place[arc.head]
        clockwise = head == ((tail + 1) % size if closed else tail + 1)
        sides.append(0 if clockwise else 1)
        links.append(tail if clockwise else head)

    def way(mode: Mode) -> Way:
        side = sides[mode.path[0]]
        return Way(0 if duplex else side, links[mode.path[-1 if side else 0]], len(mode.path), mode.duration)

    options = _options(workload, nodes if closed else (), duplex)
    loading = Loading(size, {j: tuple(map(way, modes)) for j, modes in options.items()})
    arcs = {side * size + link: arc for arc, (side, link) in enumerate(zip(sides, links, strict=True))}
    return Ring(workload, closed, options, loading, arcs)


def _options(workload: Workload, ring_nodes: Sequence[str], duplex: bool) -> dict[int, tuple[Mode, ...]]:
    """A chain has no `ring_nodes`, and the route that a task has there is its only one."""
    cycles = [Cycle(workload, nodes, duplex) for nodes in (ring_nodes, ring_nodes[::-1]) if nodes]

    def modes(task: Task) -> tuple[Mode, ...]:
        if task.complete or not cycles:
            return task.modes
        return tuple(filter(None, (cycle.mode(task.demand) for cycle in cycles)))

    return {j: found for j, task in enumerate(workload.tasks) if (found := modes(task))}


def _nodes_in_order(workload: Workload, or_chain: bool) -> tuple[list[str], bool]:
    """The nodes, and whether they close into a ring."""
    shape = "ring or chain" if or_chain else "ring"
    neighbours: dict[str, dict[str, None]] = {node: {} for node in workload.instance.nodes}
    for (tail, head), arcs in workload.network.between.items():
        if len(arcs) > 1:
            raise NotCoveredError(f"parallel links join {tail} to {head}, and a {shape} has none", USE_AUTO)
        neighbours[tail][head] = neighbours[head][tail] = None
    for node, adjacent in neighbours.items():
        if len(adjacent) != 2 and not (or_chain and len(adjacent) == 1):
            count = f"{len(adjacent)} neighbour{'s' * (len(adjacent) != 1)}, not {'1 or ' * or_chain}2"
            raise NotCoveredError(f"the network is not a {shape}: node {node} has {count}", USE_AUTO)
    ends = [[node, *adjacent] for node, adjacent in neighbours.items() if len(adjacent) == 1]
    first = workload.instance.links[0]
    nodes = ends[0] if ends else [first.source, first.target]
    while ahead := neighbours[nodes[-1]].keys() - {nodes[-2], nodes[0]}:
        nodes += ahead
    if len(nodes) < len(neighbours):
        raise NotCoveredError(f"the network is not one {shape} but several", USE_AUTO)
    return nodes, not ends


def _require_plain(workload: Workload) -> None:
    instance = workload.instance
    require_only(workload)
    for link in instance.links:
        if link.unusable:
            cause = f"the link from {link.source} to {link.target} has unusable slots"
            raise NotCoveredError(f"{cause}, and the ring algorithms need an unbroken band", USE_AUTO)
    for demand in instance.demands:
        if demand.start is not None:
            raise NotCoveredError(
                f"{demand.id} is pinned, and the ring algorithms move every demand", USE_AUTO
            )
        if demand.duplex != instance.demands[0].duplex:
            cause = f"only one of {instance.demands[0].id} and {demand.id} is duplex"
            raise NotCoveredError(
                f"{cause}, so the two directions are neither independent nor alike", USE_AUTO
            )
