"""Every way to carry a demand on a small network: its routes, regenerations and modes, with no slots yet.

Two kinds of way are left out, since a plan that takes one can change to a listed way, on the same slots and
at no greater value.

- A cover that still has the demand's rate without one of its carriers. Drop that carrier.
- A carrier that another *replaces*: one on the same route, with no less rate and no more value, that is
  regenerated wherever it is and is nowhere wider. Each new lightpath lies within an old one.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from heapq import heappop, heappush
from itertools import product
from operator import le
from typing import NamedTuple

from slotproof_verify.failures import CommonPart, exposure, in_common
from slotproof_verify.intervals import next_multiple
from slotproof_verify.model import Demand
from slotproof_verify.modes import Mode, Tariff, modes_for, rate_needed
from slotproof_verify.network import Network

Spend = Callable[[int], None]
"""Counts work, in steps, and raises an error to end it."""
FEW_TO_AN_ARC = 6


class Stretch(NamedTuple):
    """A lightpath without its slots and cores.

    Attributes:
        arcs: Its hops.
        mode: Its mode.
    """

    arcs: tuple[int, ...]
    mode: Mode


class Carrier(NamedTuple):
    """Stretches that join end to end.

    Attributes:
        rate: The least rate of their modes, or the demand's whole rate if that is less.
        value: What the objective charges for them.
        stretches: In order.
        widths: The width on each hop.
        joints: A bit for each hop of the route with which a stretch begins.
    """

    rate: Fraction
    value: int
    stretches: tuple[Stretch, ...] = ()
    widths: tuple[int, ...] = ()
    joints: int = 0

    def replaces(self, other: "Carrier") -> bool:
        """Whether it can take the place of another on the same hops, in any plan, at no greater value."""
        if self.value > other.value or other.joints & ~self.joints:
            return False
        return all(map(le, self.widths, other.widths)) and self.rate >= other.rate


class Way(NamedTuple):
    """How a plan deals with a demand.

    Attributes:
        value: What the objective charges for it.
        carriers: Its cover. There are none if the demand is blocked.
        parts: The links, nodes and risks that its routes take, as the bits that `Ways.parts` gives.
    """

    value: int
    carriers: tuple[Carrier, ...] = ()
    parts: int = 0

    @property
    def stretches(self) -> list[Stretch]:
        """Those of all its carriers."""
        return [stretch for carrier in self.carriers for stretch in carrier.stretches]


def _simple_paths(demand: Demand, network: Network, spend: Spend) -> Iterator[Sequence[int]]:
    """The listed routes with each choice among parallel links, or else all simple paths between the ends."""
    if demand.routes is None:
        for end, path in network.partial_paths(demand):
            spend((10 + len(path)) * (1 + len(network.leaving[end])))
            if end == demand.target:
                yield path
    else:
        for route in demand.routes:
            yield from product(*network.choices(route.nodes, route.links))


def allowed_paths(demand: Demand, network: Network, spend: Spend) -> Iterator[Sequence[int]]:
    """The simple paths that have a way back where they need one, and obey `via`, `avoid` and `max_km`."""
    for path in _simple_paths(demand, network, spend):
        spend(200 + 50 * len(path) + 10 * len(network.modulations) + len(network.arcs))
        has_way_back = all(network.held(arc, demand.duplex) for arc in path)
        if has_way_back and network.allows(demand, path):
            yield path


def telling_units(demands: Iterable[Demand], network: Network, top: int, step: int) -> list[int]:
    """1, and the sizes of which only a few fit below the top. Counted in those, less of an arc seems free."""
    guard = network.instance.guard
    widths = {mode.width for demand in demands for mode in modes_for(demand, network)}
    sizes = {next_multiple(width + guard, step) for width in widths}
    return [1, *sorted(size for size in sizes if step < size and top + guard < FEW_TO_AN_ARC * size)]


class Ways:
    """Lists the ways of an instance's demands.

    Args:
        network: The instance's network.
        tariff: What the objective charges for a lightpath.
        spend: Counts the work.
    """

    def __init__(self, network: Network, tariff: Tariff, spend: Spend) -> None:
        self._network = network
        self._tariff = tariff
        self._spend = spend
        self._bits: dict[CommonPart, int] = {}
        self._known: dict[str, list[tuple[Carrier, int]]] = {}

    def covers(self, demand: Demand, most_value: int | None = None) -> Iterator[Way]:
        """The ways that carry the demand, of no more than some value if that is given."""
        options = self._options(demand)
        least_per_rate = min((carrier.value / carrier.rate for carrier, _ in options), default=Fraction())
        # Each entry is some carriers, the rate that is still needed, and the first option that may follow.
        stack = [(Way(0), rate_needed(demand, self._network), 0)]
        while stack:
            way, need, first = stack.pop()
            if most_value is not None and way.value + least_per_rate * max(need, Fraction()) > most_value:
                continue
            if need <= 0:
                yield way
                continue
            self._spend((100 + len(way.carriers)) * (len(options) - first))
            for position, (carrier, parts) in enumerate(options[first:], first):
                longer = Way(way.value + carrier.value, (*way.carriers, carrier), way.parts | parts)
                stack.append((longer, need - carrier.rate, position))

    def least_value(self, demand: Demand) -> int | None:
        """The least value of a way that carries the demand, or None if there is none."""
        cheapest: dict[Fraction, int] = {}
        for carrier, _ in self._options(demand):
            cheapest[carrier.rate] = min(carrier.value, cheapest.get(carrier.rate, carrier.value))
        queue = [(0, rate_needed(demand, self._network))]
        seen = set()
        while queue:
            value, need = heappop(queue)
            if need <= 0:
                return value
            if need not in seen:
                seen.add(need)
                self._spend(100 * len(cheapest))
                for rate, more in cheapest.items():
                    heappush(queue, (value + more, need - rate))
        return None

    def parts(self, parts: Iterable[CommonPart]) -> int:
        """Some links, nodes and risks, as the bits of an integer."""
        return sum({self._bits.setdefault(part, 1 << len(self._bits)) for part in parts})

    def not_in_common(self, first: Demand, second: Demand, by: Iterable[str]) -> int:
        """The parts that two demands may not both take, if they are to be disjoint by these kinds."""
        self._spend(100 * len(self._network.arcs))
        everywhere = range(len(self._network.arcs))
        mine = exposure(self._network, everywhere, (first.source, first.target))
        theirs = exposure(self._network, everywhere, (second.source, second.target))
        return self.parts(in_common(mine, theirs, by))

    def _options(self, demand: Demand) -> list[tuple[Carrier, int]]:
        """Highest rate first, so that a cover which ends as soon as it has enough has no carrier to spare."""
        if demand.id not in self._known:
            self._known[demand.id] = sorted(self._carriers(demand), key=lambda option: -option[0].rate)
        return self._known[demand.id]

    def _carriers(self, demand: Demand) -> Iterator[tuple[Carrier, int]]:
        """Each with the parts that its route takes."""
        for path in dict.fromkeys(map(tuple, allowed_paths(demand, self._network, self._spend))):
            taken = exposure(self._network, path, ())
            parts = self.parts(in_common(taken, taken, ("node", "risk")))
            for carrier in self._carriers_along(demand, path):
                yield carrier, parts

    def _carriers_along(self, demand: Demand, path: tuple[int, ...]) -> list[Carrier]:
        """From the target backwards: the chains that lead on from the source, and from each regenerator."""
        network = self._network
        modes = modes_for(demand, network)
        onward = {len(path): [Carrier(rate_needed(demand, network), 0)]}
        for first in reversed(range(len(path))):
            if first > 0 and network.arcs[path[first]].tail not in network.regenerators:
                continue
            chains = []
            for end, rests in onward.items():
                arcs = path[first:end]
                self._spend(100 * (len(arcs) + len(modes) * (1 + len(rests))))
                km, noise = network.km(arcs, demand.duplex), network.noise(arcs, demand.duplex)
                for mode in modes:
                    if mode.serves(km, noise):
                        value = self._tariff.value(mode, km, len(arcs))
                        chains += [_preceded(rest, Stretch(arcs, mode), value) for rest in rests]
            onward[first] = self._irreplaceable(chains)
        return onward[0]

    def _irreplaceable(self, chains: list[Carrier]) -> list[Carrier]:
        """Some of the chains, of which one replaces each of the others."""
        kept: list[Carrier] = []
        for chain in chains:
            self._spend(10 * len(kept))
            if not any(other.replaces(chain) for other in kept):
                kept = [other for other in kept if not chain.replaces(other)]
                kept.append(chain)
        return kept


def _preceded(rest: Carrier, stretch: Stretch, value: int) -> Carrier:
    """The chain with one more stretch before it, for which the objective charges `value`."""
    hops = len(stretch.arcs)
    return Carrier(
        rate=min(stretch.mode.rate, rest.rate),
        value=value + rest.value,
        stretches=(stretch, *rest.stretches),
        widths=(stretch.mode.width,) * hops + rest.widths,
        joints=rest.joints << hops | 1,
    )
