"""The clique bound: demands that meet pairwise lie one above another.

Every two members share an arc, whatever routes they take. They are alive together, and at most one is a
shared backup, so no two may share slots. Grown to their sizes they are disjoint and end by span + guard, so
their least sizes add up to no more than that. The claim `bound-clique` proves it.

With several cores, each member keeps to one core, so the argument holds for the members on each core, and
the fullest core has at least its share. Where a lightpath may change core, two members need not be on the
same core where they meet, and only the widest member counts.
"""

from itertools import combinations_with_replacement, pairwise

from slotproof_verify.bounds.cheapest import Pricer
from slotproof_verify.bounds.footprints import footprints
from slotproof_verify.bounds.naming import named_demands, require_one_shared
from slotproof_verify.bounds.replay import RejectedError, Steps
from slotproof_verify.certificates import Clique
from slotproof_verify.intervals import divided_up, too_close
from slotproof_verify.model import Demand, Instance
from slotproof_verify.network import Network
from slotproof_verify.values import Interval


def proved(certificate: Clique, instance: Instance, network: Network, steps: Steps) -> int | None:
    """The least span that the clique allows, or None where it shows that no plan is valid.

    Raises:
        RejectedError: The members are not demands that are sure to meet pairwise.
        OutOfStepsError: The replay passes the limit on work.
    """
    members = named_demands(certificate.demands, instance)
    require_one_shared(members)
    _require_conflicts(members, network, steps)

    pricer = Pricer(network, [0] * len(network.arcs), steps)
    widths = []
    pinned: list[Interval] = []
    for demand in members:
        width = pricer.least_width(demand)
        if width is None:
            return None
        widths.append(width)
        if demand.start is not None:
            pinned.append((demand.start, demand.start + width))
    pinned_ends = [end for _, end in pinned]
    total_size = sum(width + instance.guard for width in widths)

    cores = max(network.cores)
    if cores == 1:
        if any(too_close(lower, upper, instance.guard) for lower, upper in pairwise(sorted(pinned))):
            return None
        return max([total_size - instance.guard, *pinned_ends])
    if instance.core_switching:
        return max([*widths, *pinned_ends])
    fullest_core = divided_up(total_size, cores)
    return max([fullest_core - instance.guard, *widths, *pinned_ends])


def _require_conflicts(members: list[Demand], network: Network, steps: Steps) -> None:
    """Every footprint of each member meets every footprint of each other member.

    Members with the same choice of routes have the same footprints, so one test serves a whole group.
    """
    groups: dict[object, list[Demand]] = {}
    for demand in members:
        ends = (demand.source, demand.target, demand.duplex)
        limits = (demand.routes, demand.via, demand.avoid, demand.max_km)
        groups.setdefault((ends, limits), []).append(demand)
    with_footprints = [(group, footprints(group[0], network, steps)) for group in groups.values()]

    for (group, mine), (other_group, theirs) in combinations_with_replacement(with_footprints, 2):
        steps.spend(1 + len(mine) * len(theirs))
        first = group[0]
        second = other_group[-1]
        if first is second:
            # A group of one, paired with itself.
            continue
        if not all(my_arcs & their_arcs for my_arcs in mine for their_arcs in theirs):
            raise RejectedError(f"{first.id} and {second.id} are not sure to share a link")
