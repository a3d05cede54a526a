"""The RSAinstances benchmark: a topology file, and a file with the capacity and the demands."""

from itertools import count
from pathlib import Path

from slotproof.formats.common.counted import Counted, read_topology
from slotproof.formats.common.reading import Reading
from slotproof.formats.common.source import Source
from slotproof_verify.model import Demand


def _says(source: Source, legend: str) -> bool:
    """The two files can be told apart only by the legend in their opening comment."""
    return any(line.startswith("#") and legend in line for line in source.text[:2000].splitlines())


def read_network(source: Source) -> Reading:
    if _says(source, "|D|"):
        raise source.error("it lists demands, not links", "Give the topology file with --network.")
    return read_topology(source)


def read_instance(source: Source, network: Reading | None) -> Reading:
    file, ids = Counted(source, ("slots", "demands")), count()
    if _says(source, "|N|") or all(len(cells) == 2 for _, cells in file.rows):
        return Reading()

    def demand(tail: str, head: str, width: str) -> Demand:
        return Demand(next(ids), file.node(tail), file.node(head), file.numbers.whole(width))

    return Reading(
        demands=file.read(demand, 3),
        capacity=file.header[0],
        name=Path(source.name).stem,
        places={"demands": file.places},
    )
