"""The ring methods: what each covers, and which one `paper` picks."""

import time
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from math import isinf

from attrs import evolve

from slotproof_solvers.bounds import quick
from slotproof_solvers.job import Budget, Job, NotCoveredError
from slotproof_solvers.rings import assign, cut
from slotproof_solvers.rings.best_routes import BestRoutes
from slotproof_solvers.rings.layouts import ANY_ROUTE, SHORTEST
from slotproof_solvers.rings.least_load import least_load
from slotproof_solvers.rings.loads import Picks
from slotproof_solvers.rings.params import RINGS
from slotproof_solvers.rings.ring import Ring, recognise

PAPER_SHORTEST = {3: "ring3", 4: "ring4", 5: "ring5", 6: "two-part", 7: "two-part"}

Assignment = Callable[[Job, Ring, Picks], Fraction | None]
"""It offers a schedule on the routes given, and gives its ratio to their load."""

PACKERS: dict[str, Assignment] = {
    "halving": partial(assign.by_packer, packer=cut.HALVING),
    "three-layers": partial(assign.by_packer, packer=cut.THREE_LAYERS),
    "boxing": assign.by_boxing,
}


def run(job: Job) -> None:
    """Run the method that `job.method` names."""
    ring = recognise(job.workload, or_chain=job.method in PACKERS)
    if job.method == "paper":
        job.method = papers_choice(ring)
        routes = "fixed shortest routes" if ring.why_not_shortest() is None else "routes of any length"
        job.notes.append(f"method paper chose {job.method}, for a ring of {ring.size} nodes with {routes}")
    if (ratio := _RUNNERS.get(job.method, _on_shortest)(job, ring)) is not None:
        job.guarantee = assign.guarantee(ratio, job.workload.guard)


def papers_choice(ring: Ring) -> str:
    """The name of the paper's method for this ring's size and routes."""
    if ring.why_not_shortest() is None:
        return PAPER_SHORTEST.get(ring.size, "ring-cut")
    return "rsa3" if _why_not_direct(ring) is None else "two-phase"


def _refuse_if(cause: str | None, ring: Ring) -> None:
    if cause is not None:
        raise NotCoveredError(cause, f"Use --method {papers_choice(ring)}, or auto.")


def _spare_time(job: Job, reserve: float = 0) -> Budget:
    """Make a budget for a search that is not polynomial. It ends even where the job has no time limit."""
    if isinf(job.budget.deadline):
        return evolve(job.budget, deadline=time.monotonic() + RINGS.seconds_without_limit)
    return evolve(job.budget, deadline=job.budget.deadline - reserve).share(RINGS.time_share)


def _on_shortest(job: Job, ring: Ring) -> Fraction | None:
    by_size = SHORTEST[job.method]
    if ring.size not in by_size:
        sizes = " to ".join(map(str, sorted({min(by_size), max(by_size)})))
        _refuse_if(f"it is for rings of {sizes} nodes, and this one has {ring.size}", ring)
    cause = ring.why_not_shortest()
    _refuse_if(cause and f"it needs one shortest route for each demand, and {cause}", ring)
    return assign.by_layout(job, ring, dict.fromkeys(ring.options, 0), by_size[ring.size])


def _cut(job: Job, ring: Ring) -> Fraction | None:
    cause = ring.why_not_fixed()
    _refuse_if(cause and f"it needs one route for each demand, and {cause}", ring)
    return _route_and_assign(job, ring, _by_cut)


def direct_routes(ring: Ring) -> Picks:
    """Send each task the way with fewer hops."""
    return {j: int(ways[-1].hops < ways[0].hops) for j, ways in ring.loading.ways.items()}


def _why_not_direct(ring: Ring) -> str | None:
    """Direct routes are the best where each demand is alone on its link, at its narrowest."""
    if ring.size != 3:
        return f"it is for rings of 3 nodes, and this one has {ring.size}"
    picks = direct_routes(ring)
    for j, mode in ring.routing(picks).items():
        if len(mode.path) > 1:
            return f"{ring.name(j)} cannot take the link that joins its ends"
        if mode.duration > min(other.duration for other in ring.options[j]):
            return f"{ring.name(j)} is narrower the long way round"
    for direction in ring.directions(picks):
        for first, *others in direction.values():
            if others:
                return (
                    f"it needs one demand a pair, and {ring.name(first)} and {ring.name(others[0])} share one"
                )
    return None


def _rsa3(job: Job, ring: Ring) -> Fraction | None:
    _refuse_if(_why_not_direct(ring), ring)
    return assign.by_layout(job, ring, direct_routes(ring), SHORTEST["ring3"][3])


def _by_cut(job: Job, ring: Ring, picks: Picks) -> Fraction | None:
    return assign.by_cut(job, ring, picks, _spare_time(job))


def _two_phase(job: Job, ring: Ring) -> Fraction | None:
    if ring.size in ANY_ROUTE:
        return _route_and_assign(job, ring, partial(assign.by_layout, algorithm=ANY_ROUTE[ring.size]))
    return _route_and_assign(job, ring, _by_cut)


def _route_and_assign(job: Job, ring: Ring, assignment: Assignment) -> Fraction | None:
    """Route for least load, then assign. No plan is shorter than that load, so the two ratios multiply."""
    chooses = ring.why_not_fixed() is not None
    reserve = RINGS.seconds_per_task * len(ring.options)
    if not job.workload.routable or (chooses and job.budget.seconds_left > 2 * reserve):
        quick.run(job)
    routes = least_load(ring.loading, _spare_time(job, reserve))
    if chooses:
        job.notes.append(_about(routes, job.workload.guard))
    weights = {arc: routes.weights[number] for number, arc in ring.arcs.items()}
    job.offer_bound(quick.link_weights(job.workload, weights))
    ratio = assignment(job, ring, routes.picks)
    return None if ratio is None else ratio * routes.loss


def _about(routes: BestRoutes, guard: int) -> str:
    load = f"a load of {routes.load - guard:,}"
    if routes.least:
        return f"the routes have {load}, the least according to {routes.by}"
    least = f"{routes.lower - guard:,} or more according to {routes.by}"
    return f"the routing stopped at {load}, where the least is {least}; the ratio includes that loss"


_RUNNERS: dict[str, Callable[[Job, Ring], Fraction | None]] = {
    "ring-cut": _cut,
    "rsa3": _rsa3,
    "two-phase": _two_phase,
    **{name: partial(_route_and_assign, assignment=packer) for name, packer in PACKERS.items()},
}
