"""Handing work on ways to a method for the span, which knows only tasks of one leg."""

from collections.abc import Callable
from functools import partial

from attrs import evolve

from slotproof_solvers.job import Budget, Job
from slotproof_solvers.view.constraints import NEVER
from slotproof_solvers.view.routes import to_workload
from slotproof_solvers.view.scheduling import Workload
from slotproof_solvers.view.ways import PlacedLeg
from slotproof_verify.model import Demand, Route

SpanMethod = Callable[[Job], None]


def may_solve_whole(job: Job) -> bool:
    """Whether a schedule of the job's own tasks is a layout. Regenerators can always be left unused."""
    return not job.workload.instance.transceivers and not job.fixed


def solve_whole(job: Job, on_span: SpanMethod, budget: Budget, *, any_will_do: bool) -> None:
    """Run the span method on the job's tasks, with one leg each, and take over its schedule and its bounds.

    Args:
        job: It must be one that `may_solve_whole`.
        on_span: The method.
        budget: For this step.
        any_will_do: End as soon as all tasks are placed.
    """
    workload = job.workload
    horizon = workload.horizon
    aside = Job(workload, job.replay, budget, job.seed, job.workers, moves_made=job.moves_made)
    if workload.is_divided:
        # Its bounds hold only where nothing is regenerated, but they tell it when to stop.
        instance = evolve(workload.instance, regenerators=())
        aside.workload, aside.replay = to_workload(instance), partial(job.replay_on, instance)
        aside.enough = job.lower
    else:
        aside.bound, aside.replay_carried = job.bound, job.replay_carried
        aside.allow_blocked = job.allow_blocked and job.objectives[0] != "blocked"
    if any_will_do and horizon is not None:
        aside.enough = horizon
    on_span(aside)
    job.moves_made = aside.moves_made
    job.adopt_schedule(aside)
    if not workload.is_divided:
        job.adopt_bound(aside)
        job.most_carried = aside.most_carried or job.most_carried
        job.notes += aside.notes


def repack(job: Job, on_span: SpanMethod, budget: Budget) -> None:
    """Lower the span of the best layout by its slots alone. Its legs are a plain workload of fixed routes."""
    workload, layout = job.workload, job.layout
    # Shared backups and a demand that is never alive overlap by rules that speak of whole demands.
    if (
        layout is None
        or job.fixed
        or workload.constraints.shared
        or NEVER in workload.constraints.lifetimes.values()
    ):
        return
    legs = [(task.demand, each) for task, own in zip(workload.tasks, layout, strict=True) for each in own]
    demands = [_demand_for(workload, number, demand, each) for number, (demand, each) in enumerate(legs)]
    instance = evolve(
        workload.instance, demands=demands, disjoint=(), modulations=(), transceivers=(), regenerators=()
    )
    part = Job(to_workload(instance), partial(job.replay_on, instance), budget, job.seed, job.workers)
    part.enough, part.moves_made = job.lower, job.moves_made
    if all(part.workload.has_cores_for(each.placed) for _, each in legs):
        part.offer([each.placed for _, each in legs])
    on_span(part)
    job.moves_made = part.moves_made
    if part.schedule is not None:
        placements = filter(None, part.schedule)
        job.offer_layout([tuple(each._replace(placed=next(placements)) for each in own) for own in layout])


def _demand_for(workload: Workload, number: int, demand: Demand, placed_leg: PlacedLeg) -> Demand:
    """A demand that asks for just this leg."""
    mode = placed_leg.leg.mode
    arcs = [workload.network.arcs[arc] for arc in mode.path]
    route = Route([arcs[0].tail, *(arc.head for arc in arcs)], [arc.link.id for arc in arcs])
    return Demand(
        str(number),
        arcs[0].tail,
        arcs[-1].head,
        mode.duration - workload.guard - workload.instance.padding,
        routes=[route],
        duplex=demand.duplex,
        start=demand.start,
        align=demand.align,
        arrives=demand.arrives,
        departs=demand.departs,
    )
