"""Duplex, distance-adaptive demands between random nodes of real backbones."""

import json
from functools import partial
from pathlib import Path
from random import Random

from attrs import evolve

from benchmarks.outside import data
from benchmarks.solving import backbones
from slotproof import Demand, Instance, Link, Modulation
from slotproof_solvers.bounds import best
from slotproof_solvers.job import Job
from slotproof_solvers.view.routes import to_workload
from slotproof_verify.checker import check_certificate

MODULATIONS = (
    Modulation("BPSK", 100_000, 12.5),
    Modulation("QPSK", 2_500, 25),
    Modulation("8QAM", 1_250, 37.5),
    Modulation("16QAM", 625, 50),
)
RATES = (40, 100, 100, 200, 400)
DEMANDS = 400
PROTECTED_DEMANDS = 200
BAND_OVER_SPAN = 1.2


def networks() -> list[Path]:
    return sorted(data("topologies").glob("*.json"))


def size_class(network: Path) -> str:
    nodes = len(json.loads(network.read_text("utf-8"))["nodes"])
    return "up to 40 nodes" if nodes <= 40 else "more than 40 nodes"


def build(network: Path, seed: int, capacity: int | None = None, demands: int = DEMANDS) -> Instance:
    links = links_of(network)
    circuits = _circuits(links, Random(f"{network.stem}-{seed}"), demands)
    return Instance(links, circuits, capacity=capacity, guard=1, modulations=MODULATIONS)


def in_a_tight_band(network: Path, seed: int) -> Instance:
    """A band of 1.2 times the span that the link weights prove, which on these is all but the least."""
    instance = build(network, seed)
    job = Job(to_workload(instance), partial(check_certificate, instance))
    best.weigh_links(job, job.budget)
    return evolve(instance, capacity=round(BAND_OVER_SPAN * (job.lower - instance.guard)))


def links_of(network: Path) -> list[Link]:
    """Parallel links count as one."""
    km = {}
    for link in json.loads(network.read_text("utf-8"))["links"]:
        if len(ends := {str(link["source"]), str(link["target"])}) == 2:
            km[min(ends), max(ends)] = max(1, round(link["distance"]))
    return [Link(*ends, km=length) for ends, length in km.items()]


def _circuits(links: list[Link], random: Random, count: int) -> list[Demand]:
    nodes = sorted({node for link in links for node in (link.source, link.target)})
    circuits = []
    for number in range(count):
        source, target = random.sample(nodes, 2)
        circuits.append(Demand(f"d{number}", source, target, gbps=random.choice(RATES), duplex=True))
    return circuits


def protected(network: Path, seed: int, *, shared: bool, demands: int = PROTECTED_DEMANDS) -> Instance:
    """Each demand has a backup, on the largest part of the network that survives any one cut."""
    links = without_bridges(links_of(network))
    working = _circuits(links, Random(f"{network.stem}-{seed}"), demands)
    backups = [evolve(d, id=f"{d.id}:backup", protects=d.id, shared=shared) for d in working]
    return Instance(links, [*working, *backups], guard=1, modulations=MODULATIONS)


def with_route_limits(network: Path, seed: int) -> Instance:
    """A fifth of the demands pass a node, and a fifth avoid one, where a route allows that."""
    links, random = without_bridges(links_of(network)), Random(f"{network.stem}-{seed}")
    free = Instance(links, _circuits(links, random, DEMANDS), guard=1, modulations=MODULATIONS)
    limited = backbones.with_route_limits(free)
    tasks = zip(free.demands, to_workload(limited).tasks, strict=True)
    return evolve(free, demands=[task.demand if task.modes else demand for demand, task in tasks])


def without_bridges(links: list[Link]) -> list[Link]:
    """The largest part of a network that no one cut divides."""

    def reached(start: str, usable: list[Link]) -> set[str]:
        nodes = {start}
        while crossing := [link for link in usable if (link.source in nodes) != (link.target in nodes)]:
            nodes.update(end for link in crossing for end in (link.source, link.target))
        return nodes

    kept = [k for k in links if k.target in reached(k.source, [link for link in links if link is not k])]
    largest = max((reached(node, kept) for node in sorted({link.source for link in kept})), key=len)
    return [link for link in kept if link.source in largest]
