"""What an instance asks beyond routes and widths, in the form that solvers test quickly."""

from collections.abc import Iterable, Iterator, Mapping
from functools import reduce
from itertools import pairwise, permutations
from math import gcd, lcm
from operator import or_

from attrs import frozen

from slotproof_verify.failures import exposure, separations
from slotproof_verify.model import Demand, Instance
from slotproof_verify.network import Network
from slotproof_verify.periods import common, in_order

Lifetime = tuple[int, int]
"""The ranks of an arrival and a departure among all instants."""
ALWAYS: Lifetime = (0, 1)
"""The lifetime of every task, where time separates none."""
NEVER: Lifetime = (0, 0)
"""The lifetime of a demand that departs as it arrives, and so meets no other."""


@frozen(eq=False)
class Constraints:
    """What an instance asks beyond routes and widths. Demands are known by id, so it holds for any part too.

    A route's *exposure* is a set of bits, one for each link, risk and node whose failure cuts it.

    Attributes:
        lifetimes: Of each demand. It is empty where all are alive at one instant, since time then separates
            none.
        partners: For each demand, those that it must be disjoint from, with the bits of exposure that count.
        shared: The working demand of each shared backup.
        exposures: That of each arc. It is empty where nothing must be disjoint.
        failures: The bits of links and risks, which are what backups protect against.
        cores: For each arc, its cores, or as many as the demands could use.
        band_edges: The slots at which one band ends and the next begins.
        aligned: Whether any demand's start must be a multiple of more than 1.
        step: Every start is a multiple of this.
    """

    lifetimes: Mapping[str, Lifetime]
    partners: Mapping[str, Mapping[str, int]]
    shared: Mapping[str, str]
    exposures: list[int]
    failures: int
    cores: list[int]
    band_edges: list[int]
    aligned: bool
    step: int

    def exposure(self, path: Iterable[int]) -> int:
        """The failures that cut a path."""
        return reduce(or_, map(self.exposures.__getitem__, path), 0) if self.exposures else 0


def set_bits(bits: int) -> Iterator[int]:
    """The positions of the bits that are set, lowest first."""
    while bits:
        lowest = bits & -bits
        yield lowest.bit_length() - 1
        bits ^= lowest


def constraints_of(instance: Instance, network: Network) -> Constraints:
    """Gather an instance's constraints."""
    demands = instance.demands
    aligns = {demand.align for demand in demands}
    most_carriers = _most_carriers(instance)
    bits = _FailureBits(network) if next(separations(instance), None) else None
    return Constraints(
        lifetimes=_lifetimes(demands),
        partners=bits.partners(instance) if bits else {},
        shared={d.id: d.protects for d in demands if d.shared and d.protects is not None},
        exposures=bits.of_arc if bits else [],
        failures=bits.of_kind["link"] | bits.of_kind["risk"] if bits else 0,
        cores=[min(cores, max(1, most_carriers)) for cores in network.cores],
        band_edges=band_edges(instance),
        aligned=lcm(instance.align, *aligns) > 1,
        step=lcm(instance.align, gcd(*aligns) or 1),
    )


def _most_carriers(instance: Instance) -> int:
    """The carriers of all demands, if each has the lowest rate that there is."""
    if not instance.transceivers:
        return len(instance.demands)
    lowest = min(mode.gbps for mode in instance.transceivers)
    return sum(-(-(demand.gbps or lowest) // lowest) for demand in instance.demands)


def band_edges(instance: Instance) -> list[int]:
    """The slots at which one band ends and the next begins."""
    return [above.start for below, above in pairwise(instance.bands) if below.end == above.start]


def _lifetimes(demands: tuple[Demand, ...]) -> dict[str, Lifetime]:
    """Rank each demand's arrival and departure. Empty if all are alive at one instant."""
    if all(demand.arrives is None and demand.departs is None for demand in demands):
        return {}
    periods = [demand.lifetime for demand in demands]
    if common(periods) is not None:
        return {}
    keys = [(in_order(arrives), in_order(departs)) for arrives, departs in periods]
    # Fractions hash slowly, so instants are ranked by their place in one sorted list.
    ends = sorted(
        (key, 2 * number + side) for number, pair in enumerate(keys) for side, key in enumerate(pair)
    )
    ranks, rank = [0] * len(ends), 0
    for (before, _), (key, place) in pairwise(ends):
        rank += key != before
        ranks[place] = rank
    lifetimes = zip(demands, ranks[::2], ranks[1::2], strict=True)
    return {demand.id: (first, last) if first < last else NEVER for demand, first, last in lifetimes}


class _FailureBits:
    """Gives each link, risk and node a bit, and works out the exposure of each arc."""

    def __init__(self, network: Network) -> None:
        self.bit: dict[tuple[str, int | str], int] = {}
        self.of_kind = {"link": 0, "risk": 0, "node": 0}
        self.of_arc = []
        for arc in range(len(network.arcs)):
            links, risks, nodes, _ = exposure(network, [arc], ())
            self.of_arc.append(
                self._bits("link", links) | self._bits("risk", risks) | self._bits("node", nodes)
            )

    def _bits(self, kind: str, names: Iterable[int | str]) -> int:
        bits = sum(self.bit.setdefault((kind, name), 1 << len(self.bit)) for name in names)
        self.of_kind[kind] |= bits
        return bits

    def partners(self, instance: Instance) -> dict[str, dict[str, int]]:
        """Build `Constraints.partners`. Two routes may share the nodes at which both end."""
        ends = {d.id: self._bits("node", (d.source, d.target)) for d in instance.demands}
        partners: dict[str, dict[str, int]] = {}
        for members, by in separations(instance):
            # Routes that share no node share no link either, even one between their common ends.
            kinds = {*by, "link"} if "node" in by else set(by)
            mask = sum(self.of_kind[kind] for kind in kinds)
            for first, second in permutations(members, 2):
                masks = partners.setdefault(first, {})
                masks[second] = masks.get(second, 0) | mask & ~(ends[first] & ends[second])
        return partners
