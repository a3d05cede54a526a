"""What the reader of a verdict should know beside it. A hint is a remark, and changes no verdict."""

from fractions import Fraction

from attrs import evolve

from slotproof.formats.common.parts import BACKUP
from slotproof.formats.common.reading import reading_of
from slotproof.judge.case import Case
from slotproof.judge.causes import likely_cause
from slotproof_verify.model import Instance
from slotproof_verify.plan import Plan
from slotproof_verify.remarks import on_instance
from slotproof_verify.rules import words
from slotproof_verify.verdict import Verdict, Violation


def with_hints(verdict: Verdict, case: Case) -> Verdict:
    """The verdict, with a remark on what may have caused its violations."""
    if not verdict.violations:
        return verdict
    hints = [
        _on_rounding(verdict, reading_of(case.plan).time_step),
        _on_backups(verdict),
        likely_cause(verdict, case),
    ]
    return evolve(verdict, remarks=(*verdict.remarks, *filter(None, hints)))


def notes_on(instance: Instance, plan: Plan | None) -> dict[str, list[str]]:
    """For an answer without a plan: the `remarks` and `not_checked` that a verdict on these files would have.

    A field that only narrows what is allowed leaves a bound true, and so is a note here.
    """
    read: list[Instance | Plan] = [instance] if plan is None else [instance, plan]
    remarks = [*(remark for value in read for remark in value.remarks), *on_instance(instance)]
    caveats = [caveat for value in read for caveat in value.caveats]
    fields = [str(field) for value in read for field in value.unmodelled if not field.widens]
    return {"remarks": list(dict.fromkeys(remarks)), "not_checked": list(dict.fromkeys([*caveats, *fields]))}


def _on_backups(verdict: Verdict) -> str:
    unknown = (found.demands[0] for found in verdict.violations if found.rule == "unknown" and found.demands)
    if any(label.endswith(BACKUP) for label in unknown):
        return (
            "the plan has backups that the instance lacks; if it was made with --protect, give that here too"
        )
    return ""


def _on_rounding(verdict: Verdict, step: Fraction | None) -> str:
    """A clash that is no longer than the rounding of the log's times may not have happened."""
    if step is None:
        return ""
    brief = dict.fromkeys(found.demands for found in verdict.violations if _is_brief_clash(found, step))
    if not brief:
        return ""
    pairs = words.listed([" with ".join(demands) for demands in brief])
    return f"no longer than the rounding of the log's times, {words.instant(step)}, is the clash of {pairs}"


def _is_brief_clash(violation: Violation, step: Fraction) -> bool:
    start, end = violation.time or (None, None)
    if violation.rule not in ("overlap", "guard") or start is None or end is None:
        return False
    return end - start <= step
