"""The entry to replanning: what it refuses, and why."""

from collections.abc import Iterable

from attrs import evolve

from slotproof.base.errors import InputError
from slotproof.base.results import Result
from slotproof.jobs.searching import SearchOptions
from slotproof_solvers import libraries
from slotproof_verify.live.old_plan import OldPlan, judge_old_plan
from slotproof_verify.model import Instance
from slotproof_verify.plan import Plan
from slotproof_verify.unmodelled import Unmodelled, distinct
from slotproof_verify.verdict import Violation

METHODS_WITH_LIMIT = ("auto", "search", "first-fit")


def replanned(
    instance: Instance,
    start: Plan,
    options: SearchOptions,
    limit: int | None,
    file_faults: Iterable[Violation] = (),
) -> Result:
    """Find a plan that adds what an old plan lacks, repairs what is broken, and changes little else.

    Args:
        instance: The network and the demands as they are today.
        start: The old plan, however wrong.
        options: The budget, the method and the scope.
        limit: The most valid lightpaths that may change, or None for any number.
        file_faults: What is wrong in the old plan's file itself.

    Returns:
        The result, with its `changes`.

    Raises:
        InputError: The method cannot keep to a limit, or it is not known which old lightpaths are valid.
        SolverError: The checker refused what the search made, which is a bug.
    """
    if limit is not None and options.method not in METHODS_WITH_LIMIT:
        cause = f"method {options.method} cannot keep lightpaths in place"
        raise InputError(cause, f"With --max-changes, use one of: {', '.join(METHODS_WITH_LIMIT)}.")
    if not libraries.load(libraries.NUMPY):
        cause = f"--from needs numpy: {'; '.join(libraries.notes())}"
        raise InputError(cause, "Raise the limit on memory, or install numpy again.")
    from slotproof.jobs.live.replanning import Replanning

    start = _in_known_bands(instance, start, limit)
    old = judge_old_plan(instance, start, file_faults)
    unmodelled = [*instance.unmodelled, *start.unmodelled]
    doubts = distinct(field for field in unmodelled if field.narrows or field.widens)
    if limit is not None:
        _refuse_doubt(old, doubts)
    return Replanning(instance, start, old, doubts, options, limit).run()


def _in_known_bands(instance: Instance, plan: Plan, limit: int | None) -> Plan:
    """Where only some lightpaths name a band that is not placed, drop the names, if no limit is set."""
    bands = {lightpath.band for lightpath in plan.lightpaths}
    if instance.bands or None not in bands or len(bands) == 1:
        return plan
    if limit is not None:
        cause = "some old lightpaths name a band and others none, so it is not known which meet"
        raise InputError(cause, "Name one for each, or list the bands in the instance.")
    return evolve(plan, lightpaths=[evolve(lightpath, band=None) for lightpath in plan.lightpaths])


def _refuse_doubt(old: OldPlan, doubts: Iterable[Unmodelled]) -> None:
    """A lightpath that only seems broken would be moved outside the limit."""
    for field in doubts:
        for demand, violation in old.causes.items():
            if violation.rule in field.excuses and (not field.demands or demand in field.demands):
                doubt = f"it is not known whether the lightpath of {demand} is valid: {field}"
                raise InputError(doubt, f"Give --ignore {field.name} to have it repaired.")
