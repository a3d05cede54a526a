"""A lightpath set against the network: the arcs and slots that it takes, right or wrong."""

from collections.abc import Iterator
from itertools import pairwise

from attrs import frozen

from slotproof_verify.intervals import runs
from slotproof_verify.model import Demand
from slotproof_verify.network import Network, width_with
from slotproof_verify.plan import Lightpath
from slotproof_verify.values import Interval
from slotproof_verify.verdict import Rule, Violation

Pieces = tuple[Interval, ...]


@frozen
class Booking:
    """`arcs` has None for a hop that names no single arc. `needed` is None where it cannot be told.

    `statements` are all the sets of slots that the lightpath gives, those for single hops first.
    """

    lightpath: Lightpath
    demand: Demand | None
    duplex: bool
    arcs: list[int | None]
    needed: int | None
    statements: list[Pieces]

    @property
    def id(self) -> str:
        return self.lightpath.demand

    @property
    def path(self) -> list[int] | None:
        known = [arc for arc in self.arcs if arc is not None]
        return known if len(known) == len(self.arcs) else None

    @property
    def extent(self) -> Interval | None:
        pieces = [piece for statement in self.statements for piece in statement]
        return (min(pieces)[0], max(high for _, high in pieces)) if pieces else None

    def holdings(self, network: Network) -> Iterator[tuple[int, Pieces]]:
        """Each arc on which it takes spectrum, with the slots taken there."""
        per_hop = len(self.lightpath.slots_per_link or ())
        for hop, arc in enumerate(self.arcs):
            if arc is not None:
                pieces = self.statements[hop if hop < per_hop else -1]
                yield arc, pieces
                if self.duplex and (back := network.way_back[arc]) is not None:
                    yield back, pieces

    def violation(
        self, rule: Rule, what: str, slots: Interval | None = None, hop: tuple[str, str] | None = None
    ) -> Violation:
        return Violation(rule, f"{self.id} {what}", (self.id,), hop, slots or self.extent)

    def hop(self, number: int) -> tuple[str, str] | None:
        route = self.lightpath.route
        return (route[number], route[number + 1]) if number + 1 < len(route) else None


def book(lightpath: Lightpath, demand: Demand | None, network: Network) -> Booking:
    arcs: list[int | None] = [found[0] if len(found) == 1 else None for found in choices(lightpath, network)]
    needed = None if demand is None else _needed(lightpath, demand, arcs, network)
    statements = [runs(slots) for slots in lightpath.slots_per_link or ()]
    if lightpath.slots is not None:
        statements.append(runs(lightpath.slots))
    if lightpath.start is not None and (lightpath.width is not None or not statements):
        width = (needed or 1) if lightpath.width is None else lightpath.width
        statements.append(((lightpath.start, lightpath.start + width),) if width > 0 else ())
    duplex = lightpath.duplex or (demand is not None and demand.duplex)
    return Booking(lightpath, demand, duplex, arcs, needed, statements or [()])


def choices(lightpath: Lightpath, network: Network) -> list[list[int]]:
    """For each hop, the arcs that fit its nodes and its link id."""
    hops, ids = pairwise(lightpath.route), lightpath.links
    if ids is None or len(ids) != len(lightpath.route) - 1:
        return [network.between.get(hop, []) for hop in hops]
    return [network.matching(*hop, link_id) for hop, link_id in zip(hops, ids, strict=True)]


def _needed(lightpath: Lightpath, demand: Demand, arcs: list[int | None], network: Network) -> int | None:
    for modulation in network.modulations:
        if modulation.name == lightpath.modulation:
            return width_with(demand, modulation)
    return network.width_on(demand, (arc for arc in arcs if arc is not None))
