"""The two ways to model buffers. Both have the same valid offsets, and so the same optimum.

On a *chain*, each point in time is a node, and a buffer's route runs from its start to its end. The skyline
search and the refutations work best on that. But the routes of a long trace have many millions of hops, so
there each buffer is a demand with a *lifetime*, all on one link.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from itertools import pairwise

from slotproof.formats.common import limits
from slotproof.formats.minimalloc.buffers import Buffer
from slotproof_verify.certificates import Certificate, Clique, LinkWeights, Refutation
from slotproof_verify.model import Demand, Link
from slotproof_verify.plan import Lightpath, Plan

ONE_LINK = ("allocate", "free")
"""The ends of the link that stands for the memory."""
MOST_CHAIN_HOPS = 300_000
FEW_TIMES, MOST_HOPS_OVER_FEW_TIMES = 1_001, 3_000_000
"""The skyline search takes a chain of up to 1,000 links, which makes more hops worth their cost."""


class Chain:
    """Buffers as routes through these points in time."""

    def __init__(self, times: Sequence[int]) -> None:
        self.times = times
        self.nodes = list(map(str, times))

    @classmethod
    def of(cls, buffers: Sequence[Buffer]) -> "Chain":
        """The chain of all times at which one of the buffers starts or ends."""
        return cls(sorted({time for buffer in buffers for time in (buffer.lower, buffer.upper)}))

    def hops(self, buffers: Sequence[Buffer]) -> int:
        """Count the hops of the buffers' routes, without building them."""
        return sum(len(self._inner(buffer)) + 1 for buffer in buffers)

    def is_small(self, buffers: Sequence[Buffer]) -> bool:
        """Whether the chain is the better model of these buffers."""
        most = MOST_HOPS_OVER_FEW_TIMES if len(self.times) <= FEW_TIMES else MOST_CHAIN_HOPS
        return self.hops(buffers) <= most

    def require_within_limit(self, buffers: Sequence[Buffer]) -> None:
        """Refuse buffers whose routes would not fit in memory."""
        limits.require_within(self.hops(buffers), limits.MOST_HOPS, "hops", "Split the buffers in time.")

    def links(self) -> list[Link]:
        return [Link(*ends) for ends in pairwise(self.nodes)]

    def demand(self, buffer: Buffer, pin: int | None) -> Demand:
        route = self._route(buffer)
        return Demand(
            buffer.id, route[0], route[-1], buffer.size, routes=[route], start=pin, align=buffer.alignment
        )

    def lightpath(self, buffer: Buffer) -> Lightpath:
        return Lightpath(buffer.id, self._route(buffer), buffer.offset, buffer.size, line=buffer.line)

    def _inner(self, buffer: Buffer) -> range:
        """The places of the times that lie strictly within a buffer's life."""
        return range(bisect_right(self.times, buffer.lower), bisect_left(self.times, buffer.upper))

    def _route(self, buffer: Buffer) -> tuple[str, ...]:
        inner = self._inner(buffer)
        return str(buffer.lower), *self.nodes[inner.start : inner.stop], str(buffer.upper)


class Lifetimes:
    """Buffers as demands that arrive and depart, on `ONE_LINK`."""

    def links(self) -> list[Link]:
        return [Link(*ONE_LINK)]

    def demand(self, buffer: Buffer, pin: int | None) -> Demand:
        return Demand(
            buffer.id,
            *ONE_LINK,
            buffer.size,
            routes=[ONE_LINK],
            start=pin,
            align=buffer.alignment,
            arrives=buffer.lower,
            departs=buffer.upper,
        )

    def lightpath(self, buffer: Buffer) -> Lightpath:
        return Lightpath(
            buffer.id,
            ONE_LINK,
            buffer.offset,
            buffer.size,
            arrives=buffer.lower,
            departs=buffer.upper,
            line=buffer.line,
        )


Model = Chain | Lifetimes


def plan_is_for_chain(plan: Plan | None) -> bool:
    """Whether a plan's routes run through points in time, and not over the one link."""
    return plan is not None and any(set(path.route).isdisjoint(ONE_LINK) for path in plan.lightpaths[:1])


def certificate_is_for_chain(certificate: Certificate | None) -> bool:
    """Whether a certificate should be replayed on the chain. One that names no link mostly holds on both."""
    if certificate is None or isinstance(certificate, Clique):
        return False
    if isinstance(certificate, LinkWeights):
        return any(weight.source not in ONE_LINK for weight in certificate.weights or ())
    if isinstance(certificate, Refutation) and certificate.arcs:
        return certificate.arcs[0][0] not in ONE_LINK
    # Only on the chain may such a proof count demands that are never alive together.
    return True
