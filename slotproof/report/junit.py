"""JUnit XML with a test for each rule, so that a CI's history of tests keeps its names from run to run."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple, get_args
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from slotproof.base.review import Review
from slotproof.base.survival import Survival
from slotproof.report.faults import faults_of
from slotproof.report.lines import Lines
from slotproof.report.review import review_lines
from slotproof.report.survival import failure_words, survival_lines
from slotproof.report.text import certificate_name, fault_words, verdict_lines, visible
from slotproof_verify.model import Instance
from slotproof_verify.plan import Plan
from slotproof_verify.survival import above_limit
from slotproof_verify.verdict import Rule, Verdict

MOST_PER_RULE = 1000
NEED_AN_INSTANCE = (
    "guard",
    "route",
    "width",
    "reach",
    "range",
    "pinned",
    "missing",
    "unknown",
    "alignment",
    "disjoint",
    "rate",
    "signal",
)
"""Rules that a plan alone can at most fail, and never pass."""


class Case(NamedTuple):
    """`outcome` is "failure", "error" or "skipped", or None for a pass."""

    name: str
    outcome: str | None = None
    details: tuple[str, ...] = ()
    line: int | None = None


def verdict_junit(
    instance: Instance | None, plan: Plan, verdict: Verdict, file: Path, *, gated: bool, undecided: bool
) -> str:
    """`gated` says that thresholds were set, and `undecided` that the exit code is 3."""
    cases = [Case("input"), *_rule_cases(instance, plan, verdict, file)]
    if verdict.in_doubt and verdict.undecided:
        cases.append(Case("undecided", "error", tuple(f"undecided: {doubt}" for doubt in verdict.undecided)))
    for replay in verdict.replays:
        name = certificate_name(replay.certificate)
        outcome = "error" if replay.undecided else "failure"
        cases.append(Case(name) if replay.error is None else Case(name, outcome, (replay.error,)))
    if verdict.failed_gates:
        cases.append(Case("thresholds", "error" if undecided else "failure", verdict.failed_gates))
    elif gated:
        unjudged = Case(
            "thresholds", "skipped", (f"the plan is {'invalid' if verdict.violations else 'undecided'}",)
        )
        cases.append(Case("thresholds") if verdict.valid else unjudged)
    cases += [Case(f"not checked: {note}", "skipped", (note,)) for note in verdict.not_checked]
    return _document(file, cases, list(verdict_lines(verdict, grid=instance.grid if instance else None)))


def survival_junit(survival: Survival, max_lost: int | None, file: Path) -> str:
    """A test for the plan, and one for each failure. One that loses more than `max_lost` fails."""
    cases = [_plan_case(survival.verdict)]
    above = {failure.fails for failure in above_limit(survival.failures, max_lost)}
    for failure in survival.failures:
        outcome = None if failure.fails not in above else "error" if survival.undecided else "failure"
        cases.append(Case(f"{survival.by} {failure.fails}", outcome, (failure_words(failure, survival),)))
    return _document(file, cases, list(survival_lines(survival, show_all=True)))


def review_junit(review: Review, file: Path) -> str:
    """A test for the new plan, one for the steps, and one for the limits."""
    cases = [_plan_case(review.verdict)]
    if review.verdict.violations:
        cases += [Case(name, "skipped", ("the new plan is invalid",)) for name in ("steps", "limits")]
        return _document(file, cases, list(review_lines(review, show_all=True)))
    refusal = review.refused_steps
    cases.append(Case("steps") if refusal is None else Case("steps", "failure", (refusal,)))
    if review.failed_gates:
        cases.append(Case("limits", "failure", review.failed_gates))
    else:
        cases.append(Case("limits", "error", review.undecided) if review.undecided else Case("limits"))
    return _document(file, cases, list(review_lines(review, show_all=True)))


def _plan_case(verdict: Verdict) -> Case:
    if verdict.holds:
        return Case("plan")
    return Case("plan", "error" if verdict.undecided else "failure", tuple(verdict_lines(verdict)))


def error_junit(file: Path, message: str) -> str:
    """A run that gave no verdict."""
    return _document(file, [Case("input", "error", (message,))], [])


def _rule_cases(instance: Instance | None, plan: Plan, verdict: Verdict, file: Path) -> Iterator[Case]:
    lines, grid = Lines(plan, verdict.violations), instance.grid if instance else None
    faults = faults_of(verdict.violations)
    for rule in get_args(Rule):
        if found := [fault for fault in faults if fault.rule == rule]:
            places = [lines.of(fault.first) for fault in found[:MOST_PER_RULE]]
            details = [
                f"{file}{f':{line}' if line else ''}: {fault_words(fault, grid, verdict.first_slot)}"
                for fault, line in zip(found, places, strict=False)
            ]
            if len(found) > MOST_PER_RULE:
                details.append(f"{len(found) - MOST_PER_RULE:,} more; --all or --json lists them")
            yield Case(rule, "failure", tuple(details), places[0])
        elif verdict.in_doubt and not faults:
            yield Case(rule, "skipped", ("the verdict is undecided",))
        elif (instance is None or not instance.demands) and rule in NEED_AN_INSTANCE:
            yield Case(rule, "skipped", ("it cannot be checked in full without an instance",))
        else:
            yield Case(rule)


def _document(file: Path, cases: list[Case], output: list[str]) -> str:
    name, outcomes = visible(file.as_posix()), [case.outcome for case in cases]
    totals = {
        "tests": str(len(cases)),
        "failures": str(outcomes.count("failure")),
        "errors": str(outcomes.count("error")),
    }
    root = Element("testsuites", totals, name="slotproof")
    suite = SubElement(
        root, "testsuite", totals, name=name, file=name, skipped=str(outcomes.count("skipped")), time="0"
    )
    for case in cases:
        test = SubElement(suite, "testcase", classname=name, name=visible(case.name), time="0")
        if case.outcome is not None:
            details = [visible(detail) for detail in case.details]
            # Jenkins's schema allows no file or line on a test case, so the text has them.
            place = [f"at {name}:{case.line}"] if case.line else []
            SubElement(test, case.outcome, message=details[0]).text = "\n".join([*details, *place])
    SubElement(suite, "system-out").text = "\n".join(map(visible, output))
    indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, encoding="unicode")}\n'
