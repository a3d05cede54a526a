"""The symmetries of a network: renamings of its nodes that keep its links, or turn them all round."""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from slotproof_verify.network import Network

MOST_RENAMINGS = 720
MOST_TRIES = 50_000
"""To miss a symmetry costs time and nothing else, so the search for them is cut short."""


class Symmetry(NamedTuple):
    """Where each node and each arc goes. If it `reverses`, a demand's source and target change places."""

    nodes: dict[str, str]
    arcs: dict[int, int]
    reverses: bool


def symmetries_of(network: Network) -> Iterator[Symmetry]:
    """Each maps the arcs one to one onto the arcs. Parallel ones keep their order."""
    for reverses in (False, True):
        for nodes in islice(_renamings(network, reverses), MOST_RENAMINGS):
            arcs: dict[int, int] = {}
            for (tail, head), parallel in network.between.items():
                ends = (nodes[head], nodes[tail]) if reverses else (nodes[tail], nodes[head])
                arcs.update(zip(parallel, network.between[ends], strict=True))
            yield Symmetry(nodes, arcs, reverses)


def _renamings(network: Network, reverses: bool) -> Iterator[dict[str, str]]:
    nodes = list(network.leaving)
    tries = 0

    def arcs(tail: str, head: str) -> int:
        return len(network.between.get((tail, head), ()))

    def agrees(node: str, image: str, other: str, other_image: str) -> bool:
        there = (arcs(image, other_image), arcs(other_image, image))
        return (arcs(node, other), arcs(other, node)) == (there[::-1] if reverses else there)

    def extended(renaming: dict[str, str]) -> Iterator[dict[str, str]]:
        nonlocal tries
        if len(renaming) == len(nodes):
            yield renaming
            return
        node, taken = nodes[len(renaming)], set(renaming.values())
        for image in nodes:
            tries += 1
            if tries > MOST_TRIES:
                return
            if image not in taken and all(agrees(node, image, *known) for known in renaming.items()):
                yield from extended({**renaming, node: image})

    return extended({})
