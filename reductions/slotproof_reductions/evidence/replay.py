"""Steps of an inquiry that end at the checker."""

from functools import partial

from slotproof_reductions.evidence.inquiry import Inquiry, StepFailedError
from slotproof_reductions.smt import packing
from slotproof_solvers.job import Budget, Job, NotCoveredError
from slotproof_solvers.methods import METHODS
from slotproof_solvers.view.routes import to_workload
from slotproof_solvers.view.scheduling import to_plan
from slotproof_verify import checker
from slotproof_verify.certificates import LinkWeights
from slotproof_verify.model import Instance
from slotproof_verify.plan import Plan


def checked_span(inquiry: Inquiry, instance: Instance, plan: Plan) -> int:
    """The span of a plan. The claim fails unless the checker finds the plan valid."""
    verdict = checker.check(instance, plan)
    first_fault = [violation.message for violation in verdict.violations[:1]]
    inquiry.require(verdict.valid, f"the checker accepts the plan ({first_fault})")
    return verdict.span


def certified_load(inquiry: Inquiry, instance: Instance) -> int:
    """The load of the busiest arc, as the checker computes it."""
    proved = checker.check_certificate(instance, LinkWeights(0)).proved
    inquiry.require(proved is not None, "the checker certifies the load")
    return proved or 0


def started_job(inquiry: Inquiry, method: str, instance: Instance, budget: Budget | None = None) -> Job:
    """The job that a method leaves, when it is entered as `solve` enters it. It has the inquiry's budget.

    Raises:
        NotCoveredError: The method refuses the instance.
    """
    replayed = partial(checker.check_certificate, instance)
    job = Job(to_workload(instance), replayed, budget or inquiry.budget, method=method)
    METHODS[method].run(job)
    inquiry.in_time()
    return job


def run_job(
    inquiry: Inquiry, method: str, instance: Instance, budget: Budget | None = None
) -> tuple[Job, Plan, int]:
    """A method's job, its plan and the span, once checked. The method must have met its guarantee."""
    try:
        job = started_job(inquiry, method, instance, budget)
    except NotCoveredError as refusal:
        raise StepFailedError(f"method {method} refuses what it should cover: {refusal.cause}") from None
    where = f"on {len(instance.nodes)} nodes"
    inquiry.require(job.schedule and job.guarantee, f"method {method} meets its guarantee {where}")
    plan = to_plan(job.workload, job.schedule or ())
    return job, plan, checked_span(inquiry, instance, plan)


def run_method(inquiry: Inquiry, method: str, instance: Instance) -> tuple[Plan, int]:
    """The plan and the span of `run_job`."""
    return run_job(inquiry, method, instance)[1:]


def plan_within(inquiry: Inquiry, name: str, instance: Instance, span: int) -> Plan | None:
    """A checked plan of at most this span, or None where Z3 finds that there is none."""
    model = inquiry.ask(f"{name}, within span {span}", packing.within(instance, span))
    if model is None:
        return None
    plan = packing.plan_of(instance, model)
    inquiry.require(checked_span(inquiry, instance, plan) <= span, f"the plan is within span {span}")
    return plan


def best_plan(inquiry: Inquiry, name: str, instance: Instance) -> tuple[Plan, int]:
    """A plan of least span: from the certified load up, in growing steps, and then by bisection."""
    # Invariant: no plan has a span below `low`.
    low = certified_load(inquiry, instance)
    step = 0
    best = plan_within(inquiry, name, instance, low)
    while best is None:
        low += step + 1
        step = 2 * step + 1
        best = plan_within(inquiry, name, instance, low + step)

    high = checked_span(inquiry, instance, best)
    while low < high:
        middle = (low + high - 1) // 2
        plan = plan_within(inquiry, name, instance, middle)
        if plan is None:
            low = middle + 1
        else:
            best = plan
            high = checked_span(inquiry, instance, best)
    return best, high
