"""Lightpaths that would clash if the two directions of a link were one spectrum."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from slotproof_verify.model import Demand, Instance
from slotproof_verify.network import Network
from slotproof_verify.periods import ALWAYS, Time, period
from slotproof_verify.plan import Lightpath, Plan
from slotproof_verify.rules.booking import book


def first_clash(instance: Instance, plan: Plan) -> str | None:
    """In words, two lightpaths of a valid plan that run against each other in the same slots, if any do."""
    for first, second, (tail, head) in _meetings(instance, plan):
        return f"{first} and {second} would clash between {tail} and {head}"
    return None


class _Held(NamedTuple):
    low: int
    high: int
    departs: Time
    path: Lightpath


def _meetings(instance: Instance, plan: Plan) -> Iterator[tuple[str, str, tuple[str, str]]]:
    """Lightpaths that run against each other in the same slots, in a plan that is valid as it stands.

    This costs far less than a second check. Nothing need be released: whatever lies where a lightpath comes,
    in its own direction, has left.
    """
    routes = {path.route: path for path in plan.lightpaths}
    used = {hop for route in routes for hop in pairwise(route)}
    if not (opposed := {(tail, head) for tail, head in used if (head, tail) in used}):
        return
    crossings = {r: [(n, hop) for n, hop in enumerate(pairwise(r)) if hop in opposed] for r in routes}
    network, demands = Network(instance), {demand.id: demand for demand in instance.demands}
    parallel = {hop for hop in opposed if len(network.between.get(hop, ())) > 1}

    def lifetime(path: Lightpath) -> tuple[Time, Time]:
        if path.arrives is not None and path.departs is not None:
            return path.arrives, path.departs
        return period(
            path.arrives, path.departs, demands[path.demand].lifetime if path.demand in demands else ALWAYS
        )

    spectra: defaultdict[object, list[_Held]] = defaultdict(list)
    for path in sorted(
        (p for p in plan.lightpaths if crossings[p.route]), key=lambda p: _roughly(lifetime(p)[0])
    ):
        (arrives, departs), (low, high) = lifetime(path), _extent(path, demands.get(path.demand), network)
        if arrives == departs:
            continue
        held, band = _Held(low, high, departs, path), None if instance.bands else path.band
        for number, hop in crossings[path.route]:
            core = path.core[number] if isinstance(path.core, tuple) else path.core or 0
            link = path.links[number] if path.links and hop in parallel else None
            against = spectra[hop[1], hop[0], link, core, band]
            for other in against[_touching(against, low - instance.guard, high + instance.guard)]:
                if other.departs > arrives and not _both_shared(demands, path, other.path):
                    yield other.path.demand, path.demand, hop
            along = spectra[*hop, link, core, band]
            along[_touching(along, low, high)] = [held]


def _roughly(time: Time) -> float:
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
