"""Carriers that are regenerated on the way: cutting a route into its lightpaths, and finding the joints."""

from collections.abc import Container, Iterable, Sequence
from itertools import pairwise

from attrs import evolve

from slotproof_verify.plan import Lightpath


def cut(path: Lightpath, nodes: Container[str]) -> list[Lightpath]:
    """One lightpath for each stretch of the route between those of the `nodes` that it passes.

    A lightpath whose lists do not suit its route stays whole, for the checker to report.
    """
    hops = len(path.route) - 1
    inner = [at for at in range(1, hops) if path.route[at] in nodes]
    lists = (path.links, path.slots_per_link, path.core)
    if not inner or any(isinstance(items, tuple) and len(items) != hops for items in lists):
        return [path]
    return [_stretch(path, first, end) for first, end in pairwise([0, *inner, hops])]


def _stretch(path: Lightpath, first: int, end: int) -> Lightpath:
    core = path.core[first:end] if isinstance(path.core, tuple) else path.core
    return evolve(
        path,
        route=path.route[first : end + 1],
        links=path.links and path.links[first:end],
        slots_per_link=path.slots_per_link and path.slots_per_link[first:end],
        core=core[0] if isinstance(core, tuple) and len({*core}) == 1 else core,
    )


def changes_on(path: Lightpath) -> set[str]:
    """The nodes at which a lightpath changes its slots."""
    held = [set(slots) for slots in path.slots_per_link or ()]
    steps = zip(path.route[1:], pairwise(held), strict=False)
    return {node for node, (before, after) in steps if before != after}


def cut_at_changes(paths: Iterable[Lightpath], sites: Iterable[str]) -> list[Lightpath]:
    """Slots that change at a regenerator show that a new lightpath starts there."""
    sites = set(sites)
    return [part for path in paths for part in cut(path, sites & changes_on(path))]


def by_demand(paths: Iterable[Lightpath]) -> dict[str, list[Lightpath]]:
    """The lightpaths of each demand, in their order."""
    found: dict[str, list[Lightpath]] = {}
    for path in paths:
        found.setdefault(path.demand, []).append(path)
    return found


def joints(paths: Sequence[Lightpath]) -> list[str]:
    """The nodes at which one of a demand's lightpaths ends and another starts. A way back is no stretch."""
    routes = [path.route for path in paths if len(path.route) > 1]
    starts, ends = dict.fromkeys(route[0] for route in routes), {route[-1] for route in routes}
    return [node for node in starts if node in ends] if starts.keys() - ends else []


def ends_of(paths: Sequence[Lightpath]) -> tuple[str, ...]:
    """The source and the target of a demand's lightpaths, once they are joined. Empty if none has a hop."""
    routes, inner = [path.route for path in paths if len(path.route) > 1], joints(paths)
    if not routes:
        return ()
    source = next(route[0] for route in routes if route[0] not in inner)
    return source, next((route[-1] for route in routes if route[-1] not in inner), routes[0][-1])
