"""The ways in which a task can be carried, where that may take several lightpaths.

| here    | in the model                                                                      |
|---------|-----------------------------------------------------------------------------------|
| format  | a transceiver's mode, a modulation, or the one width of a demand that has neither |
| leg     | a lightpath without its slots: a mode of the scheduling view, in one format       |
| carrier | legs that join at regenerators, from the task's source to its target              |
| way     | carriers whose rates add up to the task's need                                    |
| layout  | a plan: each task's legs, with their starts and cores                             |

A plain task is the case of one carrier with one leg. Lengths, noise, rates and costs are whole numbers here,
each in a unit of its own, so that they are compared exactly.
"""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import chain
from math import inf, lcm
from typing import NamedTuple

from attrs import define, field

from slotproof_solvers.view.paths import Path
from slotproof_solvers.view.router import Router
from slotproof_solvers.view.routes import listed_paths
from slotproof_solvers.view.scheduling import Mode, Placement, Workload
from slotproof_verify.model import Demand
from slotproof_verify.network import width_with


class Format(NamedTuple):
    """How a leg is sent.

    Attributes:
        duration: Its width, with padding and the guard band.
        reach, noise: The most of each that a leg may have.
        rate: What it carries. It is 1 where a task has just one carrier.
        cost: Of one leg.
        name: Of the transceiver or the modulation, if there is one.
    """

    duration: int
    reach: float = inf
    noise: float = inf
    rate: int = 1
    cost: int = 0
    name: str | None = None


class Leg(NamedTuple):
    """A lightpath without its slots.

    Attributes:
        mode: Its route and its duration.
        format: How it is sent.
        km: The length of its route.
    """

    mode: Mode
    format: Format
    km: int


Carrier = tuple[Leg, ...]
Way = tuple[Carrier, ...]


class PlacedLeg(NamedTuple):
    """A lightpath.

    Attributes:
        leg: Its route and its format.
        placed: Its start and its cores.
        carrier: The number of its carrier. A task's legs are kept in order, carrier by carrier.
    """

    leg: Leg
    placed: Placement
    carrier: int


Layout = Sequence[tuple[PlacedLeg, ...]]
"""The legs of each task, in order. One that is left out has none."""


@define(eq=False)
class Family:
    """The tasks that may take the same carriers, however much each needs.

    Attributes:
        demand: That of one of them.
        formats: Those in which their legs may be sent.
        listed: The only paths that they may take, or None if they list no routes.
        routes: The pool: the paths from end to end that are known to be allowed, in the order found.
    """

    demand: Demand
    formats: tuple[Format, ...]
    listed: list[Path] | None
    routes: dict[Path, None] = field(factory=dict)


class Ways:
    """A workload whose tasks are carried in legs. Its tasks' own modes serve only as first routes.

    Attributes:
        km_unit, cost_unit: What a length or a cost of 1 stands for.
        is_site: For each arc, whether a carrier may be regenerated where it ends.
        families: All of them.
        family: That of each task.
        need: For each task, what its carriers' rates must add up to.
        partners: For each task, those that it must be disjoint from, with the bits of exposure that count.
    """

    def __init__(self, workload: Workload) -> None:
        self.workload = workload
        self.network = network = workload.network
        instance = workload.instance
        self.router = Router(network, workload.guard)
        self.km_unit = self.router.km_unit
        self.cost_unit = _unit(mode.cost for mode in instance.transceivers)
        self._noise_unit = _unit(link.noise for link in instance.links)
        self._rate_unit = _unit(mode.gbps for mode in instance.transceivers)
        self.is_site = [arc.head in network.regenerators for arc in network.arcs]
        self._noises: dict[bool, list[int]] = {}
        self._formats: dict[object, tuple[Format, ...]] = {}
        self._legs: dict[tuple[Path, bool, Format], Leg] = {}

        families: dict[object, Family] = {}
        self.family = [self._family_of(task.demand, families) for task in workload.tasks]
        self.families = list(families.values())
        for family, task in zip(self.family, workload.tasks, strict=True):
            family.routes.update(dict.fromkeys(mode.path for mode in task.modes))
        self.need = [self._need(task.demand) for task in workload.tasks]
        numbers, partners = workload.numbers, workload.constraints.partners
        self.partners = {
            numbers[name]: [(numbers[other], mask) for other, mask in others.items()]
            for name, others in partners.items()
        }

    def kms(self, duplex: bool) -> list[int]:
        """The length of each arc."""
        return self.router.kms(duplex)

    def noises(self, duplex: bool) -> list[int]:
        """The noise of each arc."""
        if duplex not in self._noises:
            arcs = range(len(self.network.arcs))
            self._noises[duplex] = [int(self.network.noise([a], duplex) / self._noise_unit) for a in arcs]
        return self._noises[duplex]

    def leg(self, path: Path, duplex: bool, sent_as: Format) -> Leg:
        """The leg along a path in a format, whether or not that reaches."""
        if (leg := self._legs.get(key := (path, duplex, sent_as))) is None:
            held = chain.from_iterable(self.network.held(arc, True) for arc in path) if duplex else path
            mode = Mode(tuple(held), sent_as.duration, path)
            leg = self._legs[key] = Leg(mode, sent_as, sum(map(self.kms(duplex).__getitem__, path)))
        return leg

    def exposure(self, legs: Iterable[Leg]) -> int:
        """The failures that cut any of these legs."""
        return self.workload.constraints.exposure(arc for leg in legs for arc in leg.mode.path)

    def last_stretch(self, path: Path) -> Path:
        """The part of a path after the last regenerator that it passes."""
        for hop in range(len(path) - 1, 0, -1):
            if self.is_site[path[hop - 1]]:
                return path[hop:]
        return path

    def reaching(self, family: Family, path: Path) -> list[Format]:
        """The formats that serve a path as one leg."""
        km = sum(map(self.kms(family.demand.duplex).__getitem__, path))
        noise = sum(map(self.noises(family.demand.duplex).__getitem__, path))
        return [each for each in family.formats if km <= each.reach and noise <= each.noise]

    @cached_property
    def most_carriers(self) -> list[int]:
        """For each task, the carriers that it takes at the lowest rate."""
        lowest = (min(each.rate for each in family.formats) for family in self.family)
        return [-(-need // rate) for need, rate in zip(self.need, lowest, strict=True)]

    @cached_property
    def time_for_all(self) -> int:
        """The time in which all carriers can run one after another, but for pins and downtime."""
        workload = self.workload
        longest = (max(each.duration for each in family.formats) for family in self.family)
        sizes = zip(self.most_carriers, longest, map(workload.align, workload.tasks), strict=True)
        return sum(carriers * (duration + align) for carriers, duration, align in sizes)

    def _need(self, demand: Demand) -> int:
        if demand.gbps is None or not self.workload.instance.has_modes_for(demand):
            return 1
        return -(-demand.gbps // self._rate_unit)

    def _family_of(self, demand: Demand, known: dict[object, Family]) -> Family:
        size = None if self.workload.instance.has_modes_for(demand) else (demand.width, demand.gbps)
        limits = demand.routes, demand.via, demand.avoid, demand.max_km
        if (key := (demand.source, demand.target, demand.duplex, size, limits)) not in known:
            if size not in self._formats:
                self._formats[size] = tuple(self._formats_for(demand))
            listed = None if demand.routes is None else self._allowed_of_listed(demand)
            known[key] = Family(demand, self._formats[size], listed, dict.fromkeys(listed or ()))
        return known[key]

    def _allowed_of_listed(self, demand: Demand) -> list[Path]:
        network = self.network
        paths, _ = listed_paths(demand, network)
        usable = (path for path in paths if all(network.held(arc, demand.duplex) for arc in path))
        return [path for path in dict.fromkeys(usable) if network.allows(demand, path)]

    def _formats_for(self, demand: Demand) -> Iterable[Format]:
        instance = self.workload.instance
        extra = instance.padding + instance.guard
        if instance.has_modes_for(demand):
            for mode in instance.transceivers:
                yield Format(
                    duration=mode.slots + extra,
                    reach=inf if mode.reach_km is None else mode.reach_km // self.km_unit,
                    noise=inf if mode.max_noise is None else mode.max_noise // self._noise_unit,
                    rate=int(mode.gbps / self._rate_unit),
                    cost=int(mode.cost / self.cost_unit),
                    name=mode.name,
                )
        elif self.network.is_adaptive(demand):
            for modulation in sorted(instance.modulations, key=lambda each: -each.gbps_per_slot):
                duration = width_with(demand, modulation) + extra
                yield Format(duration, modulation.reach_km // self.km_unit, name=modulation.name)
        else:
            yield Format(width_with(demand, None) + extra)


def _unit(amounts: Iterable[Fraction | None]) -> Fraction:
    """A unit in which all these amounts are whole."""
    return Fraction(1, lcm(*(amount.denominator for amount in amounts if amount)))


def rates_for(family: Family, need: int) -> list[int]:
    """The rates worth giving a carrier, lowest first. Above the first that meets the need, none is."""
    rates = sorted({each.rate for each in family.formats})
    return rates[: 1 + sum(rate < need for rate in rates)]


def rate_of(carrier: Carrier) -> int:
    """What a carrier carries: the least of its legs' rates."""
    return min(leg.format.rate for leg in carrier)


def path_of(carrier: Carrier) -> Path:
    """A carrier's route from end to end."""
    return carrier[0].mode.path if len(carrier) == 1 else tuple(a for leg in carrier for a in leg.mode.path)


def legs_of(way: Way) -> list[Leg]:
    """The legs of all a way's carriers."""
    return list(chain.from_iterable(way))


def way_of(legs: Iterable[PlacedLeg]) -> Way:
    """The way that a task's placed legs take."""
    carriers: dict[int, list[Leg]] = {}
    for each in legs:
        carriers.setdefault(each.carrier, []).append(each.leg)
    return tuple(map(tuple, carriers.values()))
