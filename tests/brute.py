"""Exact optima of tiny instances, by trying every route and start against the naive definition."""

from slotproof import Lightpath, Plan
from tests import naive


def _candidates(instance, demand, top):
    for nodes, ids, width in naive.routes_of(instance, demand):
        for start in range(top - width + 1):
            path = Lightpath(demand.id, nodes, start, width, links=ids)
            if (cells := naive.cells_of(instance, demand, path)) is not None:
                yield path, frozenset(cells), frozenset(naive.with_guard(instance, cells))


def _fit(options):
    if not options:
        return []
    first, *rest = sorted(options, key=len)
    for path, _, shadow in first:
        found = _fit([[other for other in others if shadow.isdisjoint(other[1])] for others in rest])
        if found is not None:
            return [path, *found]
    return None


def best_plan(instance):
    """A plan of least span, or None if there is no valid plan."""
    widest = [max((w for *_, w in naive.routes_of(instance, d)), default=0) for d in instance.demands]
    fixed = [d.start or 0 for d in instance.demands] + [
        b for link in instance.links for _, b in link.unusable
    ]
    top = min(instance.capacity or 10**9, max(fixed) + sum(widest) + instance.guard * len(widest))
    every = [list(_candidates(instance, demand, top)) for demand in instance.demands]
    best = None
    while (
        found := _fit([[c for c in some if c[0].start + c[0].width <= top] for some in every])
    ) is not None:
        best, top = Plan(found), max(path.start + path.width for path in found) - 1
    return best


def optimum(instance):
    plan = best_plan(instance)
    return plan and naive.span_if_valid(instance, plan)
