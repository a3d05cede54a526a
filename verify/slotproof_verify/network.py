"""An instance's links as numbered arcs, and what a demand may do and needs on them."""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import pairwise
from math import lcm

from attrs import frozen

from slotproof_verify.intervals import divided_up
from slotproof_verify.model import Demand, Instance, Link, Modulation, Transceiver

PAPER_GBPS_PER_SLOT = 50
"""What one slot carries where the instance lists no modulations."""
NO_KM = Fraction()

SpectrumKey = tuple[int, int, str | None]
"""One row of slots on which lightpaths can meet: an arc, a core, and a band that is not placed, or None."""


@frozen
class Arc:
    """One direction of a link.

    Attributes:
        tail: The node that it leaves.
        head: The node that it enters.
        link: The link that it belongs to.
    """

    tail: str
    head: str
    link: Link


class Network:
    """The directed graph of an instance. An arc is known by its position in `arcs`, and a path by its arcs.

    Attributes:
        instance: The instance that it was made from.
        modulations: The instance's modulations.
        transceivers: The instance's transceivers, by name.
        regenerators: The nodes at which a carrier may be regenerated.
        padding: The instance's padding.
        bands: The instance's bands, by name.
        arcs: The arcs of each link in turn, with its own direction first.
        cores: The number of cores on each arc.
        has_unusable: Whether any link has an unusable range.
        between: The arcs from one node to another. Parallel links make several.
        leaving: The arcs that leave each node. Every node is a key.
        way_back: For each arc, the one that a duplex lightpath holds with it, or None if there is none.
    """

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.modulations = instance.modulations
        self.transceivers = {mode.name: mode for mode in instance.transceivers}
        self.regenerators = frozenset(instance.regenerators)
        self.padding = instance.padding
        self.bands = {band.name: band for band in instance.bands}
        self.arcs = [Arc(tail, head, link) for link in instance.links for tail, head in link.directions]
        self.cores = [arc.link.cores or instance.cores or 1 for arc in self.arcs]
        self.has_unusable = any(link.unusable for link in instance.links)

        self.between: dict[tuple[str, str], list[int]] = {}
        self.leaving: dict[str, list[int]] = {node: [] for node in instance.nodes}
        for number, arc in enumerate(self.arcs):
            self.between.setdefault((arc.tail, arc.head), []).append(number)
            self.leaving[arc.tail].append(number)
        self.way_back = [self._way_back(number) for number in range(len(self.arcs))]
        self._only_arc = {ends: _only(arcs) for ends, arcs in self.between.items()}
        self._densest_first = sorted(self.modulations, key=lambda modulation: -modulation.gbps_per_slot)

        # Most routes come up many times, so what follows from a route alone is worked out once.
        self._known_arcs: dict[object, tuple[int | None, ...]] = {}
        self._known_spectra: dict[object, tuple[SpectrumKey, ...]] = {}
        self._spectra_of_hop: dict[object, list[SpectrumKey]] = {}
        self._known_km: dict[object, Fraction] = {}
        self._known_noise: dict[object, Fraction] = {}

    def _way_back(self, number: int) -> int | None:
        """The other arc of a fibre pair. Two one-way links pair up where no other link joins their ends."""
        arc = self.arcs[number]
        if not arc.link.one_way:
            is_first_of_pair = arc.tail == arc.link.source
            return number + 1 if is_first_of_pair else number - 1
        if len(self.between[arc.tail, arc.head]) > 1:
            return None
        return _only(self.between.get((arc.head, arc.tail), []))

    # From the names in a plan to arcs.

    def matching(self, tail: str, head: str, link_id: str | None = None) -> list[int]:
        """The arcs from `tail` to `head`: all of them, or only that of the link with this id."""
        found = self.between.get((tail, head), [])
        if link_id is None:
            return found
        return [arc for arc in found if self.arcs[arc].link.id == link_id]

    def choices(self, nodes: Sequence[str], ids: Sequence[str | None] | None) -> list[list[int]]:
        """For each hop of a route, the arcs that it may stand for.

        Args:
            nodes: The route's nodes.
            ids: A link id, or None, for each hop. A list of another length is not used.
        """
        hops = list(pairwise(nodes))
        if ids is None or len(ids) != len(hops):
            ids = [None] * len(hops)
        return [self.matching(tail, head, link_id) for (tail, head), link_id in zip(hops, ids, strict=True)]

    def arcs_along(self, nodes: Sequence[str], ids: Sequence[str | None] | None) -> tuple[int | None, ...]:
        """The arc of each hop, or None where `choices` gives none or several. The arguments are tuples."""
        arcs = self._known_arcs.get((nodes, ids))
        if arcs is None:
            if ids is None:
                arcs = tuple(map(self._only_arc.get, pairwise(nodes)))
            else:
                arcs = tuple(map(_only, self.choices(nodes, ids)))
            self._known_arcs[nodes, ids] = arcs
        return arcs

    # What a route holds.

    def held(self, arc: int, duplex: bool) -> tuple[int, ...]:
        """The arcs that a hop needs: itself and, if it is duplex, its way back. Empty if it lacks that."""
        if not duplex:
            return (arc,)
        back = self.way_back[arc]
        return () if back is None else (arc, back)

    def both_directions(self, arc: int) -> tuple[int, ...]:
        """The arc, and its way back if it has one."""
        return self.held(arc, duplex=True) or (arc,)

    def spectra(
        self, arcs: tuple[int | None, ...], duplex: bool, core: int, band: str | None
    ) -> tuple[SpectrumKey, ...]:
        """The spectra on which some hops of a lightpath take slots, whether or not its route is valid.

        Args:
            arcs: The arc of each hop. A hop that is None takes nothing.
            duplex: Whether each hop also takes its way back, where it has one.
            core: The core of all these hops.
            band: The lightpath's band, if the instance does not place it.
        """
        key = (arcs, duplex, core, band)
        spectra = self._known_spectra.get(key)
        if spectra is None:
            found: list[SpectrumKey] = []
            for arc in arcs:
                if arc is not None:
                    found += self._hop_spectra(arc, duplex, core, band)
            spectra = self._known_spectra[key] = tuple(found)
        return spectra

    def _hop_spectra(self, arc: int, duplex: bool, core: int, band: str | None) -> list[SpectrumKey]:
        """Kept, so that all the routes through a hop share its keys, and take little memory."""
        key = (arc, duplex, core, band)
        if key not in self._spectra_of_hop:
            directions = self.both_directions(arc) if duplex else (arc,)
            self._spectra_of_hop[key] = [(direction, core, band) for direction in directions]
        return self._spectra_of_hop[key]

    def km(self, path: Iterable[int], duplex: bool) -> Fraction:
        """The length of a path. A duplex hop over two one-way links counts as the longer of them."""
        arcs = tuple(path)
        km = self._known_km.get((arcs, duplex))
        if km is None:
            km = NO_KM
            for arc in arcs:
                lengths = [self.arcs[held].link.km or NO_KM for held in self.held(arc, duplex)]
                km += max(lengths, default=NO_KM)
            self._known_km[arcs, duplex] = km
        return km

    def noise(self, path: Iterable[int], duplex: bool) -> Fraction:
        """The noise of a path. A duplex hop over two one-way links counts as the noisier of them."""
        arcs = tuple(path)
        noise = self._known_noise.get((arcs, duplex))
        if noise is None:
            noise = Fraction()
            for arc in arcs:
                shares = [self.arcs[held].link.noise or 0 for held in self.held(arc, duplex)]
                noise += max(shares, default=0)
            self._known_noise[arcs, duplex] = noise
        return noise

    # Where a demand may go.

    def partial_paths(self, demand: Demand) -> Iterator[tuple[str, tuple[int, ...]]]:
        """Every simple path from the demand's source that stops at its target or short of it.

        Yields:
            The node at which a path stops, and its arcs. `via`, `avoid` and `max_km` are not applied.
        """
        stack: list[tuple[str, tuple[int, ...]]] = [(demand.source, ())]
        while stack:
            node, path = stack.pop()
            yield node, path
            if node == demand.target:
                continue
            visited = {self.arcs[arc].tail for arc in path}
            for arc in self.leaving[node]:
                head = self.arcs[arc].head
                if head not in visited and self.held(arc, demand.duplex):
                    stack.append((head, (*path, arc)))

    def touched(self, arc: int, duplex: bool) -> set[str | None]:
        """The names by which `avoid` can forbid a hop: the node that it enters, and the ids of its links."""
        directions = self.both_directions(arc) if duplex else (arc,)
        link_ids = [self.arcs[direction].link.id for direction in directions]
        return {self.arcs[arc].head, *link_ids}

    def passed(self, via: Sequence[str], count: int, arc: int) -> int:
        """How many of the waypoints in `via` are behind after this hop, if `count` were before it.

        A hop passes its link and then its head. A name that is both a node and a link means the node.
        """
        link_id = self.arcs[arc].link.id
        head = self.arcs[arc].head
        id_names_a_node = link_id in self.leaving
        for name in [head] if id_names_a_node else [link_id, head]:
            if count < len(via) and via[count] == name:
                count += 1
        return count

    def missed_waypoint(self, demand: Demand, path: Sequence[int]) -> str | None:
        """The first name in the demand's `via` that the path does not pass in its turn, if there is one."""
        count = passed_at_source(demand.via, demand.source)
        for arc in path:
            count = self.passed(demand.via, count, arc)
        return demand.via[count] if count < len(demand.via) else None

    def not_avoided(self, demand: Demand, path: Sequence[int], duplex: bool) -> list[str]:
        """The names in the demand's `avoid` that the path touches, on its way back too if it is duplex."""
        touched: set[str | None] = {demand.source}
        for arc in path:
            touched |= self.touched(arc, duplex)
        return [name for name in demand.avoid if name in touched]

    def allows(self, demand: Demand, path: Sequence[int]) -> bool:
        """Whether the path obeys the demand's `via`, `avoid` and `max_km`."""
        if not demand.restricted:
            return True
        if self.missed_waypoint(demand, path) is not None:
            return False
        if self.not_avoided(demand, path, demand.duplex):
            return False
        return demand.max_km is None or self.km(path, demand.duplex) <= demand.max_km

    # What a demand needs.

    def align(self, demand: Demand | None) -> int:
        """The number that a first slot must be a multiple of, by the instance's `align` and the demand's."""
        if demand is None:
            return self.instance.align
        return lcm(self.instance.align, demand.align)

    def is_adaptive(self, demand: Demand) -> bool:
        """Whether the demand's width depends on the length of its route."""
        return demand.gbps is not None and bool(self.modulations)

    def best_modulation(self, km: Fraction) -> Modulation | None:
        """The modulation that carries most in a slot, among those that reach so far. None if none does."""
        for modulation in self._densest_first:
            if km <= modulation.reach_km:
                return modulation
        return None

    def transceivers_for(self, path: Sequence[int], duplex: bool) -> list[Transceiver]:
        """The modes that reach along this path and bear its noise, in the instance's order."""
        km = self.km(path, duplex)
        noise = self.noise(path, duplex)
        return [mode for mode in self.transceivers.values() if mode.reaches(km) and mode.bears(noise)]

    def width_at(self, demand: Demand, km: Fraction) -> int | None:
        """The slots, padding included, that an adaptive demand needs over this length. None out of reach."""
        best = self.best_modulation(km)
        if best is None:
            return None
        return width_with(demand, best) + self.padding

    def width_on(self, demand: Demand, path: Iterable[int]) -> int | None:
        """The slots, padding included, that any demand needs on this path. None out of reach."""
        if self.is_adaptive(demand):
            return self.width_at(demand, self.km(path, demand.duplex))
        return width_with(demand, None) + self.padding


def width_with(demand: Demand, modulation: Modulation | None) -> int:
    """The slots that the demand needs with this modulation, not counting the instance's padding.

    A demand that gives a `width` needs just that. With no modulation, a slot carries 50 Gb/s.
    """
    if demand.gbps is None:
        assert demand.width is not None
        return demand.width
    per_slot = PAPER_GBPS_PER_SLOT if modulation is None else modulation.gbps_per_slot
    rate = demand.gbps
    return divided_up(rate.numerator * per_slot.denominator, rate.denominator * per_slot.numerator)


def passed_at_source(via: Sequence[str], source: str) -> int:
    """How many of the waypoints in `via` are behind before the first hop: 1 if the first is the source."""
    return 1 if via and via[0] == source else 0


def _only(arcs: list[int]) -> int | None:
    return arcs[0] if len(arcs) == 1 else None
