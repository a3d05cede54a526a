"""XLRON's routes, which are strings with a bit for each link."""

from slotproof.formats.common.cells import shown
from slotproof.formats.rows.printed import items, remembered
from slotproof.formats.simulators.ledger import Ledger
from slotproof.formats.simulators.numbering import Hop, Walk, has_parallel_links, walked
from slotproof_verify.values import ModelError


def _bits(text: str) -> str:
    return "".join(item.removesuffix(".0") for item in items(text))


class BitRoutes:
    """Links are in the order of their ends' numbers. The first string tells whether they have a direction."""

    def __init__(self, ledger: Ledger, first: str) -> None:
        links = ledger.network.links
        arcs = [Hop(tail, head, link.id, link.km) for link in links for tail, head in link.directions]
        arcs += [Hop(node, node, None, None) for node in ledger.listing.loops]
        arcs.sort(key=lambda hop: (int(hop.tail), int(hop.head)))
        edges = [hop for hop in arcs if int(hop.tail) <= int(hop.head)]
        self.directed = any(link.one_way for link in links)
        if len(bits := _bits(first)) == len(arcs):
            self.directed = True
        elif 2 * len(bits) == len(arcs) + len(ledger.listing.loops) == 2 * len(edges) and bits.startswith(
            "0"
        ):
            self.directed = False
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
