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
    """Demands are known by their ids, so these hold for any part of a workload too."""

    lifetimes: Mapping[str, Lifetime]
    """Empty where all demands are alive at one instant, since time then separates none."""
    partners: Mapping[str, Mapping[str, int]]
    """For each demand, those that it must be disjoint from, with the bits of `exposures` that count."""
    shared: Mapping[str, str]
    """The working demand of each shared backup."""
    exposures: list[int]
    """For each arc, a bit for each link, risk and node whose failure cuts it."""
    failures: int
    """The bits of links and risks, which are what backups protect against."""
    cores: list[int]
    """For each arc, its cores, or as many as the demands could use."""
    band_edges: list[int]
    """The slots at which one band ends and the next begins."""
    aligned: bool
    step: int
    """Every start is a multiple of this."""

    def exposure(self, path: Iterable[int]) -> int:
        return reduce(or_, map(self.exposures.__getitem__, path), 0) if self.exposures else 0


def set_bits(bits: int) -> Iterator[int]:
    """The positions of the bits that are set, lowest first."""
    while bits:
        lowest = bits & -bits
        yield lowest.bit_length() - 1
        bits ^= lowest


def constraints_of(instance: Instance, network: Network) -> Constraints:
    demands = instance.demands
    aligns = {demand.align for demand in demands}
    bits = _FailureBits(network) if next(separations(instance), None) else None
    return Constraints(
        lifetimes=_lifetimes(demands),
        partners=bits.partners(instance) if bits else {},
        shared={d.id: d.protects for d in demands if d.shared and d.protects is not None},
        exposures=bits.of_arc if bits else [],
        failures=bits.of_kind["link"] | bits.of_kind["risk"] if bits else 0,
        cores=[min(cores, max(1, len(demands))) for cores in network.cores],
        band_edges=band_edges(instance),
        aligned=lcm(instance.align, *aligns) > 1,
        step=lcm(instance.align, gcd(*aligns) or 1),
    )


def band_edges(instance: Instance) -> list[int]:
    """The slots at which one band ends and the next begins."""
    return [above.start for below, above in pairwise(instance.bands) if below.end == above.start]


def _lifetimes(demands: tuple[Demand, ...]) -> dict[str, Lifetime]:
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
        ends = {d.id: self._bits("node", (d.source, d.target)) for d in instance.demands}
        partners: dict[str, dict[str, int]] = {}
        for members, by in separations(instance):
            mask = sum(self.of_kind[kind] for kind in {*by, *["link"] * ("node" in by)})
            for first, second in permutations(members, 2):
                masks = partners.setdefault(first, {})
                masks[second] = masks.get(second, 0) | mask & ~(ends[first] & ends[second])
        return partners
