"""Rules between the lightpaths on one arc: overlap, guard. Each is one sweep in order of slots."""

from collections.abc import Iterator

from slotproof_verify.intervals import overlaps, too_close
from slotproof_verify.network import Arc, Network
from slotproof_verify.rules import words
from slotproof_verify.rules.booking import Booking
from slotproof_verify.values import Interval
from slotproof_verify.verdict import Violation

Tenant = tuple[Interval, str]


def tenants(bookings: list[Booking], network: Network) -> list[list[Tenant]]:
    """For each arc, what is held there and by which demand, lowest first."""
    on_arc: list[list[Tenant]] = [[] for _ in network.arcs]
    for booking in bookings:
        demand = booking.id
        for arc, pieces in booking.holdings(network):
            for piece in pieces:
                on_arc[arc].append((piece, demand))
    for held in on_arc:
        held.sort(key=lambda tenant: tenant[0][0])
    return on_arc


def _neighbours(held: list[Tenant], guard: int) -> Iterator[tuple[Tenant, Tenant]]:
    """Each tenant that is too close to an earlier one, after the earlier one that reaches highest."""
    highest = None
    for tenant in held:
        if highest is not None and too_close(highest[0], tenant[0], guard):
            yield highest, tenant
        if highest is None or tenant[0][1] > highest[0][1]:
            highest = tenant


def overlap(arc: Arc, held: list[Tenant]) -> Iterator[Violation]:
    """One violation for each maximal run of contested slots, so that n demands on a slot make one, not n²."""
    contested: list[tuple[list[int], list[str]]] = []
    for (below, holder), (piece, demand) in _neighbours(held, 0):
        low, high = piece[0], min(piece[1], below[1])
        if not contested or low > contested[-1][0][1]:
            contested.append(([low, high], []))
        run, demands = contested[-1]
        run[1] = max(run[1], high)
        demands += (holder, demand)
    for (low, high), demands in contested:
        who = list(dict.fromkeys(demands))
        clash = f"{words.listed(who)} overlap" if len(who) > 1 else f"{who[0]} overlaps itself"
        message = f"{clash} in {words.slots((low, high))} on {words.link(arc)}"
        yield words.on_arc("overlap", message, who, arc, (low, high))


def guard(arc: Arc, held: list[Tenant], guard_slots: int) -> Iterator[Violation]:
    """The witness is the guard band above the lower neighbour, which the upper one enters."""
    for (below, holder), (piece, demand) in _neighbours(held, guard_slots) if guard_slots else ():
        if holder != demand and not overlaps(below, piece):
            message = (
                f"{holder} ({words.slots(below)}) and {demand} ({words.slots(piece)}) have "
                f"{words.count(piece[0] - below[1], 'free slot')} between them on {words.link(arc)}, "
                f"but the guard band is {guard_slots}"
            )
            yield words.on_arc("guard", message, [holder, demand], arc, (below[1], below[1] + guard_slots))
