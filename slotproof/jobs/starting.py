"""Giving a job a plan to start from, to aim at, or to leave in place."""

from collections import Counter
from collections.abc import Iterable

from attrs import evolve

from slotproof.judge.verdicts import plain_verdict
from slotproof_solvers.first_fit import offer_first_plan
from slotproof_solvers.job import Job
from slotproof_solvers.view.layouts import layout_from
from slotproof_solvers.view.scheduling import Schedule, Workload, to_schedule
from slotproof_solvers.view.ways import Layout
from slotproof_verify.model import Instance
from slotproof_verify.objectives import lightpath_figures
from slotproof_verify.plan import Lightpath, Plan
from slotproof_verify.scope import cores_used


def start_from(job: Job, plan: Plan, *, is_valid: bool) -> Schedule:
    """Keep the lightpaths that break no rule, and fit the other demands around them. Gives those kept."""
    workload = job.workload
    faulty = set() if is_valid else _faulty(plan, workload.instance)
    if faulty:
        job.notes.append(
            f"the starting plan breaks rules for {len(faulty):,} of its demands; those were redone"
        )
    if moved := _moved(plan, workload.instance) - faulty:
        job.notes.append(
            f"the starting plan moves {len(moved):,} of its demands in their life; those were redone"
        )
    redone = faulty | moved
    lightpaths = [path for path in plan.lightpaths if path.demand not in redone]
    if workload.is_divided:
        job.offer_layout(_held_legs(job, lightpaths))
        return ()
    kept = _held_part(workload, Plan(lightpaths))
    if all(kept):
        job.offer(kept)
    else:
        offer_first_plan(job, workload, "widest", given=kept)
    return kept


def fix(job: Job, plan: Plan) -> None:
    """Give the job valid lightpaths that must stay as they are. One that is moved holds all its places."""
    workload = job.workload
    # A lightpath may lie on a core that the solvers would not otherwise keep.
    top = cores_used(plan)
    cores = [
        min(had, kept + top)
        for had, kept in zip(workload.network.cores, workload.constraints.cores, strict=True)
    ]
    job.workload = evolve(workload, constraints=evolve(workload.constraints, cores=cores))
    layout = layout_from(job.ways, _completed(workload.instance, plan.lightpaths), as_wide_as_given=True)
    job.fixed = frozenset(task for task, legs in enumerate(layout) if legs)
    job.offer_layout(layout)


def _completed(instance: Instance, lightpaths: Iterable[Lightpath]) -> list[Lightpath]:
    """Those of the instance's demands, each with the width and the mode that the checker gives it."""
    known = {demand.id for demand in instance.demands}
    figures = lightpath_figures(instance, Plan([path for path in lightpaths if path.demand in known]))
    return [
        evolve(each.lightpath, width=each.width, transceiver=each.mode.name if each.mode else None)
        for each in figures
    ]


def _held_legs(job: Job, lightpaths: Iterable[Lightpath]) -> Layout:
    """Valid lightpaths as a layout, without the demands on cores that the solvers do not keep."""
    workload = job.workload
    layout = list(layout_from(job.ways, _completed(workload.instance, lightpaths)))
    for task in workload.working_first(range(len(layout))):
        working = workload.working.get(task)
        is_orphan = working is not None and not layout[working]
        if is_orphan or not all(workload.has_cores_for(each.placed) for each in layout[task]):
            layout[task] = ()
    return layout


def _held_part(workload: Workload, plan: Plan) -> Schedule:
    """The plan as a schedule, without the lightpaths on cores that the solvers do not keep."""
    schedule = to_schedule(workload, plan)
    return [placed if placed and workload.has_cores_for(placed) else None for placed in schedule]


def _faulty(plan: Plan, instance: Instance) -> set[str]:
    """The demands whose lightpaths break a rule."""
    violations = plain_verdict(instance, bare(plan, instance), allow_blocked=True).violations
    return {demand for found in violations if found.rule != "missing" for demand in found.demands}


def aim_at(job: Job, instance: Instance, plan: Plan, *, allow_blocked: bool) -> None:
    """Tell the job of a plan if it is valid, so that the search for a bound ends at its span."""
    verdict = plain_verdict(instance, bare(plan, instance), allow_blocked=allow_blocked)
    if not verdict:
        return
    if not _moved(plan, instance):
        if job.workload.is_divided:
            job.offer_layout(_held_legs(job, plan.lightpaths))
        else:
            job.offer(_held_part(job.workload, plan))
    # The solvers cannot hold every valid plan, but its span serves all the same.
    if job.makespan is None and (allow_blocked or not plan.blocked):
        job.makespan = verdict.span + instance.guard


def bare(plan: Plan, instance: Instance) -> Plan:
    """Strip a plan to its lightpaths, all in the instance's one spectrum where that places no bands."""
    paths = [p if instance.bands or p.band is None else evolve(p, band=None) for p in plan.lightpaths]
    return Plan(paths, plan.blocked, first_slot=plan.first_slot)


def _moved(plan: Plan, instance: Instance) -> set[str]:
    """The demands that have several lightpaths, one after another in time."""
    if not instance.transceivers and not instance.regenerators:
        return {
            demand for demand, paths in Counter(path.demand for path in plan.lightpaths).items() if paths > 1
        }
    demands = {demand.id: demand for demand in instance.demands}
    return {
        path.demand
        for path in plan.lightpaths
        if (demand := demands.get(path.demand))
        and (path.arrives not in (None, demand.arrives) or path.departs not in (None, demand.departs))
    }
