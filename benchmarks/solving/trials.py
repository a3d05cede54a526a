"""One contender on one case, in a process that serves that contender alone. Every plan is checked again."""

import resource
import sys
import time
from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple

from benchmarks.solving import peers
from benchmarks.solving.suites import Case
from slotproof import Instance, Lightpath, Plan, Progress, check, generate_ring, solve
from slotproof_solvers.first_fit import run as first_fit
from slotproof_solvers.job import Job
from slotproof_solvers.view.routes import to_workload
from slotproof_solvers.view.scheduling import to_plan
from slotproof_verify.certificates import Certificate
from slotproof_verify.checker import check_certificate

Trace = list[tuple[float, float]]


class Trial(NamedTuple):
    """How a contender did on a case.

    Attributes:
        case, contender, limit, workers: What was run.
        value, bound, optimal: Of the first objective. There is no value without a plan.
        seconds: The time that the contender took.
        peak_mb: The process's peak so far.
        trace: The time and the value of each better plan.
        infeasible: Whether the contender proved that there is no plan.
    """

    case: str
    contender: str
    limit: float
    workers: int
    value: float | None
    bound: float | None
    optimal: bool
    seconds: float
    peak_mb: int
    trace: Trace
    infeasible: bool = False


class Run(NamedTuple):
    """What a contender is given beside the instance. It adds to `trace` as it goes."""

    seconds: float
    workers: int
    minimise: str | None
    trace: Trace


Contender = Callable[[Instance, Run], Plan | Certificate | None]
"""It gives a plan, or a proof that there is none, or neither."""


def _method(method: str) -> Contender:
    def contend(instance: Instance, run: Run) -> Plan | Certificate | None:
        def note(progress: Progress) -> None:
            value = progress.span if progress.objective == "span" else progress.value
            if value is not None:
                run.trace.append((round(progress.seconds, 4), _number(value)))

        settings: dict[str, Any] = {
            "time_limit": run.seconds,
            "workers": run.workers,
            "minimise": run.minimise,
        }
        result = solve(instance, method=method, on_progress=note, **settings)
        if result.interrupted:
            raise KeyboardInterrupt
        return result.plan or result.infeasibility

    return contend


def _number(amount: Fraction | int) -> float:
    return int(amount) if amount == int(amount) else float(amount)


def _first_fit(instance: Instance, run: Run) -> Plan | None:
    """The method alone, without the search for a bound that `solve` adds to it."""
    job = Job(to_workload(instance), lambda certificate: check_certificate(instance, certificate))
    first_fit(job)
    return None if job.schedule is None else to_plan(job.workload, job.schedule)


def _omnimalloc(instance: Instance, run: Run) -> Plan:
    """Its strongest allocator. The nodes of a chain are its points in time."""
    from omnimalloc import Allocation
    from omnimalloc.allocators.supermalloc import SupermallocAllocator

    demands = instance.demands
    buffers = tuple(
        Allocation(id=number, size=demand.width or 0, start=int(demand.source), end=int(demand.target))
        for number, demand in enumerate(demands)
    )
    placed = SupermallocAllocator(timeout=run.seconds, num_threads=run.workers).solve(buffers).allocations
    offset = {buffer.id: buffer.offset for buffer in placed}
    workload = to_workload(instance)
    paths = [[workload.network.arcs[arc].head for arc in task.modes[0].path] for task in workload.tasks]
    return Plan([Lightpath(d.id, [d.source, *paths[n]], offset[n], d.width) for n, d in enumerate(demands)])


CONTENDERS: dict[str, Contender] = {
    "slotproof": _method("auto"),
    "cpsat": _method("cpsat"),
    "first-fit": _first_fit,
    "omnimalloc": _omnimalloc,
    "usual-rule": lambda instance, run: peers.usual_rule(instance, run.minimise or "cost"),
    "five-routes": lambda instance, run: peers.usual_rule(instance, run.minimise or "cost", peers.ROUTES),
    "milp": lambda instance, run: peers.link_path_milp(instance, run.minimise or "cost", run.seconds),
}


def warm_up(contender: str) -> None:
    """Import libraries and load compiled code, which no contender is timed on."""
    if contender == "slotproof":
        from slotproof_solvers.warm_up import load_all

        load_all()
    if contender in ("slotproof", "cpsat"):
        CONTENDERS[contender](generate_ring(7, routes="free"), Run(1, 1, None, []))


def run_trial(case: Case, contender: str, limit: float, workers: int) -> Trial:
    instance, trace = case.build(), Trace()
    began = time.perf_counter()
    found = CONTENDERS[contender](instance, Run(limit, workers, case.minimise, trace))
    seconds = round(time.perf_counter() - began, 4)
    value, bound, optimal = None, None, False
    if isinstance(found, Plan):
        verdict = check(instance, found, minimise=case.minimise)
        objective = verdict.objective
        if not verdict.holds or objective.value is None:
            raise RuntimeError(f"the checker refuses the plan of {contender} for {case.name}")
        value, optimal = _number(objective.value), objective.optimal
        bound = None if objective.bound is None else _number(objective.bound)
    infeasible = isinstance(found, Certificate) and check_certificate(instance, found).infeasible
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // (
        1 << (20 if sys.platform == "darwin" else 10)
    )
    trace = trace or ([(seconds, value)] if value else [])
    return Trial(
        case.name, contender, limit, workers, value, bound, optimal, seconds, peak, trace, infeasible
    )
