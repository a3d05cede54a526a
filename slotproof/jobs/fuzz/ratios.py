"""Whether a span is within a ratio of the optimum or the load. Only a checked plan shows that it is not."""

import time
from fractions import Fraction
from functools import partial
from math import ceil
from threading import Event
from typing import Literal

from attrs import frozen

from slotproof.base.errors import InputError, SolverError
from slotproof.jobs.solve import solve
from slotproof.judge.verdicts import plain_replay, plain_verdict
from slotproof_solvers import first_fit
from slotproof_solvers.bounds import quick
from slotproof_solvers.job import Budget, Job
from slotproof_solvers.view.routes import to_workload, with_shortest_paths
from slotproof_solvers.view.scheduling import to_plan
from slotproof_verify.certificates import LinkWeights
from slotproof_verify.model import Instance
from slotproof_verify.plan import Plan
from slotproof_verify.rules.words import decimal
from slotproof_verify.values import ModelError, Number, exact

Against = Literal["optimum", "load"]

MOST_DEMANDS_FOR_Z3, MOST_ROUTES_FOR_Z3 = 30, 200


@frozen
class Claim:
    """That the span is at most `ratio` times the optimum, or the load."""

    ratio: Fraction
    against: Against

    @classmethod
    def of(cls, ratio: Number | str, against: Against) -> "Claim":
        if against not in ("optimum", "load"):
            raise InputError(f"a ratio cannot be taken against {against!r}", "Use optimum or load.")
        try:
            value = exact(ratio)  # type: ignore[arg-type]
        except ModelError:
            value = Fraction(0)
        if value < 1:
            raise InputError(f"the ratio is {ratio!r}", "Give a number of 1 or more, such as 1.5 or 4/3.")
        return cls(value, against)

    @property
    def number(self) -> str:
        """The ratio, spelled so that it reads back the same."""
        return short if Fraction(short := decimal(self.ratio)) == self.ratio else str(self.ratio)


@frozen
class Comparison:
    """A span beside its `reference`: the load, or the span of `witness`, which has passed the checker.

    `holds` is None where time ran out.
    """

    holds: bool | None
    span: int
    reference: int
    witness: Plan | None = None

    @property
    def ratio(self) -> Fraction:
        return Fraction(self.span, self.reference)

    def words(self, claim: Claim) -> str:
        beside = "the load is" if claim.against == "load" else "a checked plan has span"
        return (
            f"span {self.span}, where {beside} {self.reference}: "
            f"a ratio of {ratio_words(self.ratio)}, above {claim.number}"
        )


def ratio_words(ratio: Fraction) -> str:
    return str(ratio) if ratio.denominator == 1 else f"{ratio} ({float(ratio):.4g})"


def compare(
    instance: Instance, plan: Plan, span: int, claim: Claim, seconds: float, stop: Event
) -> Comparison:
    """For a valid plan of this span that carries every demand."""
    if claim.against == "load":
        load = plain_replay(instance, LinkWeights(0, keep_routes=True), plan).proved
        if not load:
            raise SolverError("the checker gave no load for a valid plan")
        return Comparison(span <= claim.ratio * load, span, load)
    breaking = ceil(span / claim.ratio) - 1
    witness, none_breaks = _best_plan(instance, breaking, Budget(time.monotonic() + seconds, stop=stop))
    verdict = plain_verdict(instance, witness or plan)
    if witness is None or (verdict.holds and verdict.span >= span):
        return Comparison(none_breaks or None, span, span, plan)
    if not verdict.holds:
        raise SolverError("the checker refused the plan that a ratio was to be taken against")
    broken = span > claim.ratio * verdict.span
    return Comparison(False if broken else none_breaks or None, span, verdict.span, witness)


def _best_plan(instance: Instance, breaking: int, budget: Budget) -> tuple[Plan | None, bool]:
    """A good plan, cheapest steps first, and whether it is settled that none has span `breaking` or less."""
    job = Job(to_workload(instance), partial(plain_replay, instance), budget)
    limit = breaking + instance.guard

    def is_open() -> bool:
        return job.lower <= limit and (job.makespan is None or job.makespan > limit)

    quick.run(job)
    first_fit.try_orders(job, job.workload, first_fit.ORDERS)
    ruled_out = job.lower > limit
    if is_open():
        workload = job.workload
        if small := len(workload.tasks) <= MOST_DEMANDS_FOR_Z3:
            workload = with_shortest_paths(workload, MOST_ROUTES_FOR_Z3, budget.expired)
            first_fit.try_orders(job, workload, first_fit.ORDERS)
        if not (small and all(task.complete for task in workload.tasks)):
            return _searched(instance, breaking, budget)
        if is_open():
            from slotproof_solvers.exact.minimise import shorten

            ruled_out = shorten(workload, limit, limit, job.offer, budget) and is_open()
    return None if job.schedule is None else to_plan(job.workload, job.schedule), ruled_out


def _searched(instance: Instance, breaking: int, budget: Budget) -> tuple[Plan | None, bool]:
    if budget.expired():
        return None, False
    result = solve(instance, time_limit=budget.seconds_left or 0.01)
    if result.interrupted:
        budget.stop.set()
    return result.plan, (result.lower_bound or 0) > breaking
