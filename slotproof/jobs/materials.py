"""`bill_of_materials`. It checks the plan itself, so a bill is only ever drawn up for a valid one."""

from slotproof.base.errors import InputError
from slotproof.base.files import PathLike
from slotproof.base.materials import Bill
from slotproof.jobs.check import case_for, checked
from slotproof.judge.verdicts import Question
from slotproof.report.materials import bill_of
from slotproof.report.text import headline
from slotproof_verify.model import Instance
from slotproof_verify.plan import Plan


def bill_of_materials(instance: Instance | PathLike, plan: Plan | PathLike) -> Bill:
    """Count the transceivers that a plan needs for the demands that it carries, by mode and by site.

    Args:
        instance: The instance or its path.
        plan: The plan or its path.

    Raises:
        InputError: A file cannot be used, the plan is not valid, or the instance has no equipment to count.
    """
    case = case_for(instance, plan)
    verdict = checked(case, Question(allow_blocked=True))
    if not verdict.valid:
        raise InputError(f"there is no bill for this plan ({headline(verdict)})", "Run `check` on it.")
    bill = bill_of(case.instance, case.plan, verdict)
    if bill is None:
        raise InputError("the instance has no transceivers", "Give them with `transceivers`.")
    return bill
