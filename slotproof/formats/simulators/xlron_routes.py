"""XLRON's routes, which are strings with a bit for each link."""

from collections.abc import Sequence

from slotproof.formats.common.cells import shown
from slotproof.formats.rows.printed import items, remembered
from slotproof.formats.simulators.ledger import Ledger
from slotproof.formats.simulators.numbering import Hop, Walk, are_numbers, has_parallel_links, walked
from slotproof_verify.values import ModelError


def _bits(text: str) -> str:
    return "".join(item.removesuffix(".0") for item in items(text))


class BitRoutes:
    """Reads routes as XLRON numbers its links, which is as NetworkX's edges sort.

    An edge without a direction begins at the end that the topology lists first. Edges are then sorted by the
    ids of their ends. The length of the first string tells whether they have a direction.

    Attributes:
        directed: Whether each direction of a link has a bit of its own.
        hops: What each bit stands for.
    """

    def __init__(self, ledger: Ledger, nodes: Sequence[str], first: str) -> None:
        """`nodes` are in the topology's order, and `first` is the first row's string."""
        links, loops = ledger.network.links, ledger.listing.loops
        if ledger.options.get("node_names"):
            remedy = "Leave out --node-names."
            raise ModelError("XLRON sorts its links by the ids of their ends, and not by their names", remedy)
        arcs = [Hop(tail, head, link.id, link.km) for link in links for tail, head in link.directions]
        arcs += [Hop(node, node, None, None) for node in loops]
        if are_numbers(nodes):
            arcs.sort(key=lambda hop: (int(hop.tail), int(hop.head)))
        else:
            arcs.sort(key=lambda hop: (hop.tail, hop.head))
        position = {node: number for number, node in enumerate(nodes)}
        edges = [hop for hop in arcs if position[hop.tail] <= position[hop.head]]
        bits = _bits(first)
        # A string that has lost its leading zeros may be short enough to fit the edges by chance.
        fits_edges = 2 * len(bits) == len(arcs) + len(loops) == 2 * len(edges) and bits.startswith("0")
        self.directed = len(bits) == len(arcs) or (any(link.one_way for link in links) and not fits_edges)
        self.hops, self.with_ids = arcs if self.directed else edges, has_parallel_links(ledger)
        self.walk = remembered(self._walk)

    def _chosen(self, text: str) -> list[Hop]:
        """A string that was once read as a number has lost its leading zeros."""
        bits, size = _bits(text), len(self.hops)
        if bits.strip("01"):
            remedy = "Keep path_links as text: a spreadsheet or pandas turns it into a rounded number."
            raise ModelError(f"{shown(text)} is not a string of 0 and 1", remedy)
        if len(bits) > size or (len(bits) < size and bits.startswith("0") and bits != "0"):
            cause = f"path_links has {len(bits)} digits, but the topology has {size} links"
            raise ModelError(cause, "Is --network the topology of this run?")
        return [hop for hop, bit in zip(self.hops, bits.zfill(size), strict=True) if bit == "1"]

    def _walk(self, text: str, source: str) -> Walk:
        left = self._chosen(text)
        ends = [hop.tail for hop in left] + ([] if self.directed else [hop.head for hop in left])
        hops: list[Hop] = []
        node = source if source in ends else self._loose_end(left)
        while step := next((hop for hop in left if node in hop[: 1 if self.directed else 2]), None):
            left.remove(step)
            hops.append(step if step.tail == node else step._replace(tail=step.head, head=step.tail))
            node = hops[-1].head
        return walked(hops, whole=not left, with_ids=self.with_ids)

    def _loose_end(self, hops: list[Hop]) -> str | None:
        """Where a route begins that does not touch its request's source."""
        heads = {hop.head for hop in hops}
        return next((hop.tail for hop in hops if hop.tail not in heads), None)
