"""Exact optima of tiny instances, by trying each route, mode, core and start by the naive definition."""

from functools import cache
from itertools import combinations, pairwise, product
from math import ceil, inf

from attrs import evolve

from slotproof import Disjoint, Lightpath, Plan
from tests import naive


def _candidates(instance, demand, top):
    for nodes, ids, width in naive.routes_of(instance, demand):
        for start, core in product(range(top - width + 1), naive.core_choices(instance, len(ids))):
            path = Lightpath(demand.id, nodes, start, width, links=ids, core=core)
            if (cells := naive.cells_of(instance, demand, path)) is not None:
                yield naive.Held(instance, demand, path, cells)


def _compatible(instance, chosen, others, placed):
    """Those that `chosen` does not rule out. Sharing stays open until the working routes are in."""
    if not others:
        return others
    mine, theirs = chosen.demand, others[0].demand
    if mine is not theirs and (by := naive.kept_apart_by(instance, mine, theirs)):
        others = [other for other in others if not naive.fail_together(chosen.failures, other.failures, by)]
    if not others or not (
        chosen.alive(time := max(chosen.life[0], others[0].life[0])) and others[0].alive(time)
    ):
        return others
    undecided = not {mine.protects, theirs.protects} <= {one.demand.id for one in placed}
    if mine is not theirs and (
        (mine.shared and theirs.shared and undecided) or naive.may_share(chosen, others[0], placed, time)
    ):
        return others
    return [other for other in others if chosen.shadow.isdisjoint(other.cells)]


def _fit(instance, options, placed=()):
    if not options:
        return placed if naive.agree_with_each_other(instance, placed) else None
    if not all(options):
        return None
    first, *rest = sorted(options, key=lambda some: (some[0].demand.shared, len(some)))
    for chosen in first:
        more = (*placed, chosen)
        if found := _fit(instance, [_compatible(instance, chosen, others, more) for others in rest], more):
            return found
    return None


def _can_be_routed(instance, every):
    """Routes alone, so that a hopeless group is not found out anew for each choice of slots."""
    routes = [list({(one.path.route, one.path.links): one for one in some}.values()) for some in every]
    pairs = combinations(range(len(every)), 2)
    apart = {
        (a, b): by
        for a, b in pairs
        if (by := naive.kept_apart_by(instance, *(instance.demands[n] for n in (a, b))))
    }
    bound = sorted({number for pair in apart for number in pair})
    return any(
        not any(
            naive.fail_together(choice[bound.index(a)].failures, choice[bound.index(b)].failures, by)
            for (a, b), by in apart.items()
        )
        for choice in product(*(routes[number] for number in bound))
    )


def best_plan(instance):
    """A plan of least span that moves no demand, or None if there is no such plan."""
    if instance.transceivers or instance.regenerators:
        return best_plan_for(instance, "span")
    widest = [max((w for *_, w in naive.routes_of(instance, d)), default=0) for d in instance.demands]
    fixed = [d.start or 0 for d in instance.demands] + [band.end for band in instance.bands]
    fixed += [high for link in instance.links for _, high in link.unusable]
    slack = sum(instance.guard + instance.align * demand.align - 1 for demand in instance.demands)
    top = min(instance.capacity or 10**9, max(fixed) + sum(widest) + slack)
    every = [list(_candidates(instance, demand, top)) for demand in instance.demands]
    best, routable = None, _can_be_routed(instance, every)
    while routable and (
        found := _fit(instance, [[c for c in some if c.path.start + c.path.width <= top] for some in every])
    ):
        best = Plan(one.path for one in found)
        top = max(path.start + path.width for path in best.lightpaths) - 1
    return best


def optimum(instance):
    plan = best_plan(instance)
    return plan and naive.span_if_valid(instance, plan)


def only(instance, kept):
    """The instance of some of its demands."""
    ids = [demand.id for demand in kept]
    demands = [d if d.protects in (None, *ids) else evolve(d, protects=None, shared=False) for d in kept]
    groups = [([name for name in group.demands if name in ids], group.by) for group in instance.disjoint]
    return evolve(instance, demands=demands, disjoint=[Disjoint(*g) for g in groups if len(g[0]) > 1])


def optimum_with_moves(instance):
    """Demands that may be moved at any instant need only what the worst instant needs."""
    lives = [naive.life_of(demand) for demand in instance.demands]
    crowds = {
        tuple(d for d, life in zip(instance.demands, lives, strict=True) if life[0] <= time < life[1])
        for time, _ in lives
    }
    return max(optimum(only(instance, crowd)) for crowd in crowds)


# Any objective, with transceivers and regenerators. "traffic" is the traffic that is blocked.


def _lightpaths_on(instance, demand, nodes, ids):
    """Each lightpath that can take this stretch, at slot 0, with its rate and what it adds to each sum."""
    for mode in instance.transceivers if instance.transceivers and demand.gbps else [None]:
        path = Lightpath(demand.id, nodes, 0, links=ids, transceiver=mode and mode.name)
        hops = naive.own_hops(instance, demand, path)
        if width := naive.need_of(instance, demand, path, hops):
            km = naive.length_of(hops) if all(link.km is not None for link in instance.links) else 0
            adds = {"cost": mode.cost if mode else 0, "km": km, "slot-hops": width * len(hops)}
            yield evolve(path, width=width), mode.gbps if mode else inf, adds


def _carriers(instance, demand, objective):
    """Each (value, rate, lightpaths), over all routes, sets of regenerators and modes."""
    for nodes, ids, _ in naive.routes_of(evolve(instance, modulations=()), demand):
        sites = [n for n in range(1, len(ids)) if nodes[n] in instance.regenerators]
        for joints in (some for size in range(len(sites) + 1) for some in combinations(sites, size)):
            ends = pairwise([0, *joints, len(ids)])
            stretches = [_lightpaths_on(instance, demand, nodes[a : b + 1], ids[a:b]) for a, b in ends]
            for line in product(*stretches):
                paths, rates, adds = zip(*line, strict=True)
                yield sum(each.get(objective, 0) for each in adds), min(rates), paths


def _covers(carriers, need, below, number=0):
    """Each (value, lightpaths) of less than some value that ends with the carrier which meets the need."""
    for position, (value, rate, paths) in enumerate(carriers):
        if value < below:
            own = [evolve(path, carrier=number) for path in paths]
            rests = (
                [(0, [])]
                if rate >= need
                else _covers(carriers[position:], need - rate, below - value, number + 1)
            )
            yield from ((value + more, own + others) for more, others in rests)


def _floor(carriers, need):
    cheapest = {rate: value for value, rate, _ in sorted(carriers, key=lambda carrier: -carrier[0])}

    @cache
    def least(need):
        return (
            min((value + least(need - rate) for rate, value in cheapest.items()), default=inf)
            if need > 0
            else 0
        )

    return least(need)


def _losses(instance, objective):
    if objective == "blocked":
        return [1] * len(instance.demands)
    if objective != "traffic":
        return [inf] * len(instance.demands)
    by_rate = all(demand.gbps for demand in instance.demands)
    return [d.gbps if by_rate else d.width or ceil(d.gbps / 50) for d in instance.demands]


def value_of(instance, plan, objective):
    if objective == "span":
        return naive.span_if_valid(instance, plan, allow_blocked=True)
    if objective in ("blocked", "traffic"):
        losses = zip(instance.demands, _losses(instance, objective), strict=True)
        return sum(loss for demand, loss in losses if demand.id in plan.blocked)
    return dict(zip(("cost", "km", "slot-hops"), naive.sums(instance, plan), strict=True))[objective]


class _Trial:
    """Gives the demands their covers in turn, and tests after each that all so far can be placed."""

    def __init__(self, instance, objective, top):
        self.instance, self.top = instance, top
        self.losses = dict(zip(instance.demands, _losses(instance, objective), strict=True))
        self.carriers = {
            demand: sorted(_carriers(instance, demand, objective), key=lambda each: (-each[1], each[0]))
            for demand in instance.demands
        }
        self.floors = {
            d: min(_floor(self.carriers[d], d.gbps or 1), self.losses[d]) for d in instance.demands
        }
        self.places = cache(self._places)

    def _places(self, demand, path, top):
        cores = naive.core_choices(self.instance, len(path.links))
        moved = (
            evolve(path, start=start, core=core) for start in range(top - path.width + 1) for core in cores
        )
        laid = ((path, naive.cells_of(self.instance, demand, path)) for path in moved)
        return [naive.Held(self.instance, demand, path, cells) for path, cells in laid if cells is not None]

    def _placed(self, chosen):
        instance = self.instance
        fixed = [d.start or 0 for d in instance.demands] + [
            high for k in instance.links for _, high in k.unusable
        ]
        room = max(fixed) + sum(path.width + instance.guard + instance.align * d.align for d, path in chosen)
        top = min(self.top, instance.bands[-1].end if instance.bands else 8 * ceil(room / 8))
        return _fit(instance, [self.places(demand, path, top) for demand, path in chosen])

    def _are_disjoint(self, demand, paths, chosen):
        failures = [naive.failures_of(self.instance, demand, path) for path in paths]
        return not any(
            naive.fail_together(mine, naive.failures_of(self.instance, other, path), by)
            for other, path in chosen
            if (by := naive.kept_apart_by(self.instance, demand, other))
            for mine in failures
        )

    def plan(self, demands, below, chosen=(), blocked=()):
        # Who may share is known only once every demand is settled.
        held = self._placed([(d, path) for d, path in chosen if not (demands and d.shared)])
        if held is None or not demands:
            return None if held is None else Plan([one.path for one in held], blocked)
        demand, *rest = demands
        spare = below - sum(self.floors[other] for other in rest)
        for value, paths in _covers(self.carriers[demand], demand.gbps or 1, spare):
            more = (*chosen, *((demand, path) for path in paths))
            if self._are_disjoint(demand, paths, chosen) and (
                plan := self.plan(rest, below - value, more, blocked)
            ):
                return plan
        if self.losses[demand] < spare:
            return self.plan(rest, below - self.losses[demand], chosen, (*blocked, demand.id))
        return None


def plan_below(instance, objective, value=inf):
    """A plan that moves no demand and has less of the objective than this, or None if there is none."""
    top = instance.capacity or inf
    if objective == "span":
        top, value = top if value == inf else min(top, ceil(value) - 1), inf
        if top > 0 and not (instance.transceivers or instance.regenerators):
            return best_plan(evolve(instance, capacity=None if top == inf else top))
    trial = _Trial(instance, objective, top)
    if inf in trial.floors.values():
        return None
    plan = trial.plan(sorted(instance.demands, key=lambda demand: len(trial.carriers[demand])), value)
    assert plan is None or naive.span_if_valid(instance, plan, allow_blocked=True) is not None
    return plan


def best_plan_for(instance, objective):
    best, value = None, inf
    while plan := plan_below(instance, objective, value):
        best, value = plan, value_of(instance, plan, objective)
    return best


def least(instance, objective):
    """The least of the objective among the plans that move no demand, or None if there are none."""
    plan = best_plan_for(instance, objective)
    return plan and value_of(instance, plan, objective)
