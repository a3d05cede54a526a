"""Random instances of up to 8 demands that mix protection, route constraints and grids with all else."""

from collections.abc import Callable
from itertools import combinations
from random import Random

from attrs import evolve

from slotproof import Band, Demand, Disjoint, Instance, Link, Modulation, Transceiver

MODULATIONS = (Modulation("near", 4, 100), Modulation("middle", 8, 50), Modulation("far", 20, 40))
TRANSCEIVERS = (
    Transceiver("far", 50, 2, 20, cost=1.5),
    Transceiver("narrow", 50, 1, 5, max_noise=0.05),
    Transceiver("plain", 100, 2, 7, cost=1.3),
    Transceiver("robust", 100, 3, 12, max_noise=0.09, cost=2),
    Transceiver("dense", 200, 3, 4, max_noise=0.04, cost=2.2),
    Transceiver("wide", 200, 4, None, max_noise=0.06, cost=3),
)
RISKS = ("duct", "bridge", "tunnel")


def mixed(seed: int, most_demands: int = 8) -> Instance:
    random = Random(seed)
    network = Instance(_links(random), (), modulations=MODULATIONS * (random.random() < 0.4))
    demands: list[Demand] = []
    for number in range(random.randint(2, most_demands)):
        demands.append(_demand(random, network, f"d{number}", demands))
    groups = [
        Disjoint(random.sample([d.id for d in demands], 2), random.choice(["link", "node", "risk"]))
        for _ in range(random.choice([0, 0, 1, 1, 2]))
    ]
    return evolve(
        network,
        demands=demands,
        disjoint=groups,
        guard=random.choice([0, 0, 1, 2]),
        padding=random.choice([0, 0, 1]),
        align=random.choice([1, 1, 1, 2, 3]),
        capacity=random.choice([None, None, None, random.randint(6, 20)]),
    )


def all_keys(seed: int, most_demands: int = 8) -> Instance:
    """A mixed instance that may also have cores, bands and lifetimes. Seven in eight have one of those."""
    instance = mixed(seed, most_demands)
    random = Random(f"more keys {seed}")
    for add_key in (_with_cores, _with_bands, _with_lifetimes):
        if random.random() < 0.5:
            instance = add_key(instance, random)
    return instance


def crowded(seed: int, most_demands: int = 8, make: Callable[[int, int], Instance] = all_keys) -> Instance:
    """The same with a capacity near the widest demand, so that often not all demands fit."""
    instance = make(seed, most_demands)
    return evolve(instance, capacity=Random(f"capacity {seed}").randint(3, 7))


def equipped(seed: int, most_demands: int = 8) -> Instance:
    """`all_keys` with transceivers. Two in three have regenerators, and half a tight capacity."""
    instance = all_keys(seed, most_demands)
    random = Random(f"equipment {seed}")
    links = [evolve(link, noise=random.choice([0.01, 0.02, 0.03])) for link in instance.links]
    rates = {demand.id: random.choice([None, 40, 100, 100, 150, 250]) for demand in instance.demands}
    demands = []
    for demand in instance.demands:
        gbps = rates[demand.protects or demand.id]
        # A pin holds for every carrier, so a pinned demand keeps to a rate that one can have.
        demands.append(
            demand if gbps is None or demand.start is not None else evolve(demand, width=None, gbps=gbps)
        )
    return evolve(
        instance,
        links=links,
        demands=demands,
        modulations=(),
        transceivers=random.sample(TRANSCEIVERS, random.randint(2, 4)),
        regenerators=_sites(instance, random) if random.random() < 2 / 3 else (),
        capacity=random.choice([instance.capacity, random.randint(6, 14)]),
    )


def any_equipment(seed: int, most_demands: int = 8) -> Instance:
    """Three in five are `equipped`, one has wavelength converters alone, and one has neither."""
    if seed % 5 < 3:
        return equipped(seed, most_demands)
    instance = all_keys(seed, most_demands)
    random = Random(f"converters {seed}")
    capacity = random.choice([instance.capacity, random.randint(6, 14)])
    return evolve(instance, regenerators=_sites(instance, random) if seed % 5 == 3 else (), capacity=capacity)


def _sites(instance: Instance, random: Random) -> list[str]:
    return random.sample(instance.nodes, random.choice([1, 2, len(instance.nodes)]))


def _with_cores(instance: Instance, random: Random) -> Instance:
    """Two or three cores. Some demands get the ends of the first, or the cores would seldom be full."""
    links = [evolve(link, cores=1) if random.random() < 0.1 else link for link in instance.links]
    first = instance.demands[0]
    protected = {demand.protects for demand in instance.demands}
    demands = []
    for demand in instance.demands:
        movable = demand.protects is None and demand.id not in protected and not demand.restricted
        moved = movable and random.random() < 0.6
        demands.append(evolve(demand, source=first.source, target=first.target) if moved else demand)
    cores = random.choice([2, 2, 3])
    return evolve(instance, links=links, demands=demands, cores=cores, core_switching=random.random() < 0.3)


def _with_bands(instance: Instance, random: Random) -> Instance:
    """Two or three bands, most of which begin where the one below ends."""
    bands = []
    start = 0
    for name in random.choice(["C", "SC"]):
        bands.append(Band(name, start, random.randint(2, 7)))
        start = bands[-1].end + random.choice([0, 0, 0, 1])
    return evolve(instance, bands=[*bands, Band("L", start, random.randint(8, 24))])


def _with_lifetimes(instance: Instance, random: Random) -> Instance:
    """A backup lives as long as its working demand."""
    lifetimes: dict[str, tuple[int, int]] = {}
    demands = []
    for demand in instance.demands:
        arrives = random.randint(0, 4)
        own = (arrives, arrives + random.randint(1, 6))
        arrives, departs = lifetimes.setdefault(demand.protects or demand.id, own)
        demands.append(evolve(demand, arrives=arrives, departs=departs))
    return evolve(instance, demands=demands)


def _links(random: Random) -> list[Link]:
    """A ring with chords, one of which may double a link."""
    nodes = "ABCDEF"[: random.randint(4, 6)]
    ends = [*zip(nodes, nodes[1:] + nodes[0], strict=True)]
    ends += random.sample(list(combinations(nodes, 2)), random.randint(0, 3))
    return [
        Link(
            *pair,
            id=f"L{number}",
            km=random.randint(1, 4),
            risks=random.sample(RISKS, random.random() < 0.25),
            unusable=[(low := random.randint(0, 6), low + 1)] * (random.random() < 0.05),
        )
        for number, pair in enumerate(ends)
    ]


def _demand(random: Random, network: Instance, name: str, earlier: list[Demand]) -> Demand:
    unprotected = [d for d in earlier if d.protects is None and all(b.protects != d.id for b in earlier)]
    if unprotected and random.random() < 0.4:
        working = random.choice(unprotected)
        free = evolve(working, via=(), avoid=(), max_km=None, start=None)
        return evolve(free, id=name, protects=working.id, shared=random.random() < 0.7)
    source, target, *others = random.sample(network.nodes, len(network.nodes))
    places = [*others, str(random.choice(network.links).id)]
    by_rate = random.random() < 0.4
    return Demand(
        name,
        source,
        target,
        None if by_rate else random.randint(1, 4),
        gbps=random.choice([40, 100, 150]) if by_rate else None,
        duplex=random.random() < 0.4,
        start=random.choice([0, 6]) if random.random() < 0.04 else None,
        via=random.sample(places, random.choice([0] * 10 + [1, 1, 1, 2])),
        avoid=random.sample(places, random.random() < 0.12),
        max_km=random.randint(5, 12) if random.random() < 0.15 else None,
        align=random.choice([1, 1, 1, 1, 1, 2, 3, 4]),
    )
