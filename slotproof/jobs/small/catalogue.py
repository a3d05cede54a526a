"""The kinds of demand that a network can have, and the way between rows of numbers and instances."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice, permutations
from typing import NamedTuple

from attrs import evolve, frozen

from slotproof.base.errors import InputError
from slotproof.formats.common.shortest_routes import RouteRanking
from slotproof.jobs.small.symmetries import Symmetry, symmetries_of
from slotproof.jobs.small.topologies import Topology
from slotproof.jobs.small.traffic import Limits
from slotproof_solvers.small.space import MOST_DEMANDS, Space
from slotproof_verify.model import Demand, Instance, Route
from slotproof_verify.network import Network

MOST_ROUTES = 10_000
MOST_MAPPED_ARCS = 1_000_000
"""Over all routes and all symmetries. A large network goes with fewer symmetries."""

Demands = Sequence[tuple[int, int]]
"""An instance, as the kind and the width of each demand."""


class Kind(NamedTuple):
    """A `demand` of width 1, with the `routes` that it may take and the arcs that it `holds` on each."""

    demand: Demand
    routes: tuple[Route, ...]
    holds: tuple[frozenset[int], ...]


@frozen(eq=False)
class Catalogue:
    """Some kinds of demand on one network, with the same as numbers in `space`."""

    topology: Topology
    limits: Limits
    kinds: tuple[Kind, ...]
    space: Space

    def instance(self, demands: Demands) -> Instance:
        made = [
            evolve(self.kinds[kind].demand, id=f"d{number}", width=width)
            for number, (kind, width) in enumerate(demands, 1)
        ]
        return Instance(self.topology.links, made, guard=self.limits.guard)

    @property
    def most_demands(self) -> int:
        pairs = self.space.pairs
        return min(self.limits.max_demands, MOST_DEMANDS, MOST_DEMANDS if pairs is None else len(set(pairs)))


def every_kind(topology: Topology, limits: Limits) -> Catalogue:
    """All kinds, with no symmetry. An algorithm may tell any two instances apart."""
    network = Network(Instance(topology.links, ()))
    return _catalogue(topology, limits, network, _kinds(topology, limits, network), [])


def up_to_symmetry(topology: Topology, limits: Limits, *, in_parts: bool) -> list[Catalogue]:
    """Catalogues that between them have an instance just like each one.

    With `in_parts`, that is promised only for an instance that lies within one part. Kinds of different parts
    never meet, as in the two directions of a ring with fixed routes.
    """
    network = Network(Instance(topology.links, ()))
    distinct: dict[object, Kind] = {}
    for kind in _kinds(topology, limits, network):
        distinct.setdefault(_signature(kind, limits), kind)
    kinds = list(distinct.values())
    arcs = sum(len(held) for kind in kinds for held in kind.holds)
    symmetries = list(islice(symmetries_of(network), MOST_MAPPED_ARCS // arcs))
    kept: list[list[Kind]] = []
    for part in sorted(_parts(kinds), key=len, reverse=True) if in_parts else [kinds]:
        if not any(next(_images(part, other, limits, symmetries), None) for other in kept):
            kept.append(part)
    return [_catalogue(topology, limits, network, part, symmetries) for part in kept]


def _kinds(topology: Topology, limits: Limits, network: Network) -> list[Kind]:
    ranking = RouteRanking(network)
    only_shortest = limits.routes == "shortest" and limits.paths is None
    kinds: list[Kind] = []
    route_count = 0
    for source, target in permutations(network.leaving, 2):
        demand = Demand("", source, target, 1, duplex=limits.duplex)
        paths = ranking.shortest(demand, 2 if only_shortest else limits.paths or MOST_ROUTES + 1)
        if only_shortest:
            if topology.counts_up:
                paths.sort(key=lambda path: (len(path), _sets_out_backwards(network, path)))
            del paths[1:]
        route_count += len(paths)
        if route_count > MOST_ROUTES:
            remedy = "Take a smaller network, or hold demands to their shortest few routes with --paths."
            raise InputError(f"{topology.name} has over {MOST_ROUTES:,} routes", remedy)
        for choice in [[path] for path in paths] if limits.routes == "fixed" else filter(None, [paths]):
            routes = tuple(map(ranking.route, choice))
            holds = [
                frozenset(a for arc in path for a in network.held(arc, limits.duplex)) for path in choice
            ]
            is_free = limits.routes == "free" and limits.paths is None
            kinds.append(Kind(demand if is_free else evolve(demand, routes=routes), routes, tuple(holds)))
    if not kinds:
        raise InputError(f"no demand has a route in {topology.name}", "Duplex demands need a way back.")
    return kinds


def _sets_out_backwards(network: Network, path: tuple[int, ...]) -> bool:
    first = network.arcs[path[0]]
    return first.tail != first.link.source


def _signature(kind: Kind, limits: Limits, symmetry: Symmetry | None = None) -> object:
    """All that the optimum and the bounds can know of a kind, or of its image."""
    ends, holds = [kind.demand.source, kind.demand.target], kind.holds
    if symmetry is not None:
        ends = [symmetry.nodes[node] for node in (reversed(ends) if symmetry.reverses else ends)]
        holds = tuple(frozenset(symmetry.arcs[arc] for arc in arcs) for arcs in holds)
    return limits.pair(*ends), frozenset(holds)


def _images(
    kinds: list[Kind], among: list[Kind], limits: Limits, symmetries: Iterable[Symmetry]
) -> Iterator[tuple[int, ...]]:
    """For each symmetry that takes all the kinds to kinds `among` the others, where it takes each."""
    place = {_signature(kind, limits): number for number, kind in enumerate(among)}
    for symmetry in symmetries:
        try:
            yield tuple(place[_signature(kind, limits, symmetry)] for kind in kinds)
        except KeyError:
            continue


def _parts(kinds: list[Kind]) -> list[list[Kind]]:
    """The kinds in groups, such that two of different groups share no arc on any routes."""
    regions: list[frozenset[int]] = []
    for kind in kinds:
        arcs = frozenset[int]().union(*kind.holds)
        touched = [region for region in regions if region & arcs]
        regions = [*(region for region in regions if not region & arcs), arcs.union(*touched)]
    return [[kind for kind in kinds if kind.holds[0] <= region] for region in sorted(regions, key=min)]


def _catalogue(
    topology: Topology, limits: Limits, network: Network, kinds: list[Kind], symmetries: list[Symmetry]
) -> Catalogue:
    numbers: dict[int, int] = {}

    def footprint(arcs: frozenset[int]) -> tuple[int, ...]:
        counted = {min(network.held(arc, limits.duplex)) for arc in arcs}
        return tuple(numbers.setdefault(arc, len(numbers)) for arc in sorted(counted))

    pairs: dict[object, int] = {}
    pair_of = [pairs.setdefault(limits.pair(k.demand.source, k.demand.target), len(pairs)) for k in kinds]
    images = set(_images(kinds, kinds, limits, symmetries)) - {tuple(range(len(kinds)))}
    space = Space(
        routes=tuple(tuple(map(footprint, kind.holds)) for kind in kinds),
        pairs=tuple(pair_of) if limits.one_per_pair else None,
        symmetries=tuple(sorted(images)),
        guard=int(limits.guard),
    )
    return Catalogue(topology, limits, tuple(kinds), space)
