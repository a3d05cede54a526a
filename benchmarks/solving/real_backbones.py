"""Duplex, distance-adaptive demands between random nodes of real backbones."""

import json
from pathlib import Path
from random import Random

from benchmarks.outside import data
from slotproof import Demand, Instance, Link, Modulation

MODULATIONS = (
    Modulation("BPSK", 100_000, 12.5),
    Modulation("QPSK", 2_500, 25),
    Modulation("8QAM", 1_250, 37.5),
    Modulation("16QAM", 625, 50),
)
RATES = (40, 100, 100, 200, 400)
DEMANDS = 400


def networks() -> list[Path]:
    return sorted(data("topologies").glob("*.json"))


def size_class(network: Path) -> str:
    nodes = len(json.loads(network.read_text("utf-8"))["nodes"])
    return "up to 40 nodes" if nodes <= 40 else "more than 40 nodes"


def build(network: Path, seed: int, capacity: int | None = None, demands: int = DEMANDS) -> Instance:
    """Parallel links count as one."""
    km = {}
    for link in json.loads(network.read_text("utf-8"))["links"]:
        if len(ends := {str(link["source"]), str(link["target"])}) == 2:
            km[min(ends), max(ends)] = max(1, round(link["distance"]))
    nodes, random = sorted({node for ends in km for node in ends}), Random(f"{network.stem}-{seed}")
    circuits = []
    for number in range(demands):
        source, target = random.sample(nodes, 2)
        circuits.append(Demand(f"d{number}", source, target, gbps=random.choice(RATES), duplex=True))
    links = [Link(*ends, km=length) for ends, length in km.items()]
    return Instance(links, circuits, capacity=capacity, guard=1, modulations=MODULATIONS)
