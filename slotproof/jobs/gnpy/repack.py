"""Solving for only those requests that GNPy carried. Why the others failed is not ours to judge."""

from attrs import evolve

from slotproof.base.errors import InputError
from slotproof.base.results import Result
from slotproof.jobs.gnpy.rerouted import rerouted
from slotproof.jobs.gnpy.staged import ModelSolver, in_stages
from slotproof.jobs.rejudging import rejudged
from slotproof.jobs.searching import SearchOptions
from slotproof.judge.case import Case
from slotproof.judge.gnpy.demands import settled_anew
from slotproof_verify.model import Instance
from slotproof_verify.plan import Plan
from slotproof_verify.rules.words import count
from slotproof_verify.scope import narrowed, with_only


def solved_for_gnpy(
    instance: Instance, start: Plan | None, options: SearchOptions, solve: ModelSolver, *, limited: bool
) -> Result:
    """Solve GNPy's services. With a plan to start from, the requests that it does not carry stay blocked.

    Where changes are `limited`, the requests that the plan does not speak of are new, and are solved for too.
    The result is judged against the whole instance. The other arguments are those of `in_stages`.
    """
    result = _solved(instance, start, options, solve, limited=limited)
    if result.plan is None:
        return result
    return evolve(result, notes=(*result.notes, *rerouted(instance, result.plan, start)))


def _solved(
    instance: Instance, start: Plan | None, options: SearchOptions, solve: ModelSolver, *, limited: bool
) -> Result:
    if start is None:
        return in_stages(instance, None, options, solve, limited=limited)
    carried = narrowed(instance, start, keep_routes=False, carried_only=True)
    if limited:
        refused = set(start.blocked)
        carried = with_only(instance, [demand for demand in instance.demands if demand.id not in refused])
    if not carried.demands:
        raise InputError(
            "the --from plan carries none of the requests", "Is it the response to these services?"
        )
    result = in_stages(carried, Plan(start.lightpaths), options, solve, limited=limited)
    if result.plan is None:
        return result
    kept = {path.demand for path in (*start.lightpaths, *result.plan.lightpaths)}.union(result.plan.blocked)
    if not (left_out := [demand.id for demand in instance.demands if demand.id not in kept]):
        return result
    certificate = result.certificate and evolve(result.certificate, carried_only=True)
    plan = evolve(result.plan, blocked=[*result.plan.blocked, *left_out], certificate=certificate)
    note = (
        f"left blocked, as in the --from plan: {count(len(left_out), 'request')}; check with --allow-blocked"
    )
    case = Case(settled_anew(instance, plan), plan)
    return rejudged(evolve(result, notes=(*result.notes, note)), case, keep_routes=options.keep_routes)
