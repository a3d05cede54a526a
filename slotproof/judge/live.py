"""Putting an old plan before the checker: which of its lightpaths are valid, and whether that is known."""

from collections.abc import Iterable

from attrs import evolve

from slotproof.base.errors import InputError
from slotproof.judge import format_rules
from slotproof.judge.case import Case
from slotproof_verify.live.old_plan import OldPlan, judge_old_plan
from slotproof_verify.model import Instance
from slotproof_verify.plan import Plan
from slotproof_verify.unmodelled import Unmodelled, distinct


def judged_old_plan(instance: Instance, plan: Plan, *, limited: bool) -> OldPlan:
    """Sort the lightpaths of a plan into the valid and the broken, by the model and by its own file.

    Args:
        instance: The network and the demands as they are today.
        plan: The old plan, however wrong.
        limited: Whether a limit counts the valid lightpaths, so that it must be known which those are.

    Raises:
        InputError: It must be known which are valid, and it is not.
    """
    faults = tuple(format_rules.faults_of_the_file(Case(instance, plan)))
    old = judge_old_plan(instance, in_known_bands(instance, plan, limited=limited), faults)
    if limited:
        _refuse_doubt(old, doubts_of(instance, plan))
    return old


def doubts_of(instance: Instance, plan: Plan) -> tuple[Unmodelled, ...]:
    """What the files say that the model cannot hold, and that narrows or widens what is allowed."""
    unmodelled = [*instance.unmodelled, *plan.unmodelled]
    return distinct(field for field in unmodelled if field.narrows or field.widens)


def in_known_bands(instance: Instance, plan: Plan, *, limited: bool) -> Plan:
    """Where only some lightpaths name a band that is not placed, drop the names, if no limit is set."""
    bands = {lightpath.band for lightpath in plan.lightpaths}
    if instance.bands or None not in bands or len(bands) == 1:
        return plan
    if limited:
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
