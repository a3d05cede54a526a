"""What GNPy's services ask for and GNPy does not insist on. To miss it is a remark, and no violation."""

from collections.abc import Iterator, Sequence

from slotproof.formats.gnpy import hops
from slotproof.formats.gnpy.carried import Carried, Terms
from slotproof.formats.gnpy.orders import Order
from slotproof.formats.gnpy.topology import Line
from slotproof_verify.rules import words


def has_wishes(terms: Terms, orders: Sequence[Order]) -> bool:
    """Whether a request has a LOOSE hop, or a synchronisation asks for routes that share no node."""
    requests = (request for order in orders for request in order.group.requests)
    has_loose_hop = any(not hop.strict for request in requests for hop in request.hops)
    return has_loose_hop or any("node" in vector.asked for vector in terms.vectors)


def missed_wishes(carried: Carried) -> list[str]:
    """A sentence for each wish that the plan does not meet."""
    return list(dict.fromkeys([*_missed_hops(carried), *_shared_nodes(carried)]))


def _missed_hops(carried: Carried) -> Iterator[str]:
    for order in carried.orders:
        lines = carried.routes.get(order.group.id)
        if not lines:
            continue
        for request in order.group.requests:
            missed = [hop.uid for hop in hops.missed(request.hops, lines) if not hop.strict]
            if missed:
                noun = "hops" if len(missed) > 1 else "hop"
                yield f"request {request.id} misses its LOOSE {noun} {words.listed(missed)}"


def _shared_nodes(carried: Carried) -> Iterator[str]:
    for first, second, vector in carried.terms.synchronised(carried.orders):
        if first is second or "node" not in vector.asked:
            continue
        one = _nodes(carried.routes.get(first.group.id, ()))
        other = _nodes(carried.routes.get(second.group.id, ()))
        common_ends = {*one[:1], *one[-1:]} & {*other[:1], *other[-1:]}
        shared = [node for node in one if node in other and node not in common_ends]
        if shared:
            both = f"{first.group.id} and {second.group.id} share {words.listed(shared)}"
            yield f"{both}: they ask to be disjoint by node, but GNPy goes by link alone"


def _nodes(lines: Sequence[Line]) -> list[str]:
    return [lines[0].tail, *(line.head for line in lines)] if lines else []
