"""Lightpaths that would clash if the two directions of a link were one spectrum.

The plan is valid as it stands, which makes this far cheaper than a second check. Nothing need be released:
whatever lies where a lightpath comes, in its own direction, has left.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

from slotproof_verify.model import Demand, Instance
from slotproof_verify.network import Network
from slotproof_verify.periods import ALWAYS, Time, period
from slotproof_verify.plan import Lightpath, Plan
from slotproof_verify.rules.booking import book

Hop = tuple[str, str]
Nodes = tuple[str, ...]


class _Held(NamedTuple):
    low: int
    high: int
    departs: Time
    path: Lightpath


def first_clash(instance: Instance, plan: Plan) -> str | None:
    """In words, two lightpaths of a valid plan that run against each other in the same slots, if any do."""
    two_way_hops = _two_way_hops(path.route for path in plan.lightpaths)
    if not any(two_way_hops.values()):
        return None
    network = Network(instance)
    demands = {demand.id: demand for demand in instance.demands}
    exposed = [path for path in plan.lightpaths if two_way_hops[path.route]]
    exposed.sort(key=lambda path: _roughly(_lifetime(path, demands)[0]))

    spectra: defaultdict[object, list[_Held]] = defaultdict(list)
    for path in exposed:
        arrives, departs = _lifetime(path, demands)
        if arrives == departs:
            continue
        low, high = _extent(path, demands.get(path.demand), network)
        held = _Held(low, high, departs, path)
        band = None if instance.bands else path.band
        for number, (tail, head) in two_way_hops[path.route]:
            core = path.core[number] if isinstance(path.core, tuple) else path.core or 0
            is_among_parallel = path.links and len(network.between.get((tail, head), ())) > 1
            link = path.links[number] if path.links and is_among_parallel else None
            against = spectra[head, tail, link, core, band]
            for other in against[_touching(against, low - instance.guard, high + instance.guard)]:
                if other.departs > arrives and not _both_shared(demands, path, other.path):
                    return f"{other.path.demand} and {path.demand} would clash between {tail} and {head}"
            along = spectra[tail, head, link, core, band]
            along[_touching(along, low, high)] = [held]
    return None


def _two_way_hops(routes: Iterable[Nodes]) -> dict[Nodes, list[tuple[int, Hop]]]:
    """For each route, the hops that some route takes the other way, with their numbers."""
    distinct = set(routes)
    used = {hop for route in distinct for hop in pairwise(route)}
    return {
        route: [(number, hop) for number, hop in enumerate(pairwise(route)) if hop[::-1] in used]
        for route in distinct
    }


def _lifetime(path: Lightpath, demands: dict[str, Demand]) -> tuple[Time, Time]:
    if path.arrives is not None and path.departs is not None:
        return path.arrives, path.departs
    of_demand = demands[path.demand].lifetime if path.demand in demands else ALWAYS
    return period(path.arrives, path.departs, of_demand)


def _roughly(time: Time) -> float:
    """Floats sort far quicker than fractions."""
    return time if isinstance(time, float) else time.numerator / time.denominator


def _extent(path: Lightpath, demand: Demand | None, network: Network) -> tuple[int, int]:
    if path.start is not None and path.width is not None and not network.bands:
        return path.start, path.start + path.width
    return book(path, demand, network).extent or (0, 0)


def _touching(spectrum: list[_Held], low: int, high: int) -> slice:
    """Of ranges that are sorted and apart."""
    first = last = bisect_left(spectrum, (high,))
    while first and spectrum[first - 1].high > low:
        first -= 1
    return slice(first, last)


def _both_shared(demands: dict[str, Demand], *paths: Lightpath) -> bool:
    return all(path.demand in demands and demands[path.demand].shared for path in paths)
