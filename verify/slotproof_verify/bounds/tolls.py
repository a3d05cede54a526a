"""Tolls: the routes of demands that must be disjoint take each link once at most, between them."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations

from slotproof_verify.bounds.naming import named_arc
from slotproof_verify.bounds.replay import RejectedError, Steps
from slotproof_verify.certificates import Tolls
from slotproof_verify.failures import separations_by_demand
from slotproof_verify.network import Network

TolledLink = tuple[tuple[int, ...], Fraction]
"""Both directions of a link, and its toll."""


def tolled_links(
    groups: Sequence[Tolls], network: Network, steps: Steps
) -> Iterator[tuple[tuple[str, ...], list[TolledLink]]]:
    """The ids of each group's members, and the links on which it has tolls.

    Raises:
        RejectedError: Two members need not be disjoint by link, or a toll is negative or on no link.
    """
    separations = separations_by_demand(network.instance) if groups else {}
    for group in groups:
        if len(set(group.demands)) < max(len(group.demands), 2):
            raise RejectedError("a group with tolls does not list two or more different demands")
        for one, other in combinations(group.demands, 2):
            steps.spend(10 + sum(len(members) for members, _ in separations.get(one, ())))
            kinds = {kind for members, by in separations.get(one, ()) if other in members for kind in by}
            if kinds.isdisjoint(("link", "node")):
                raise RejectedError(f"it has tolls for {one} and {other}, which need not be disjoint by link")
        links = []
        for toll in group.links:
            steps.spend(10 * len(group.demands))
            if toll.weight < 0:
                raise RejectedError("a toll is negative")
            name = (toll.source, toll.target) if toll.id is None else (toll.source, toll.target, toll.id)
            links.append((network.both_directions(named_arc(name, network)), toll.weight))
        yield group.demands, links
