"""The rules that belong to a format, and that the model therefore cannot hold. `RULES` lists them all."""

from collections.abc import Callable, Iterable

from slotproof.formats.common.reading import reading_of
from slotproof.judge.case import Case
from slotproof_verify.verdict import Violation


def faults_of_the_file(case: Case) -> Iterable[Violation]:
    """What the plan's reader found that no lightpath can show.

    In tables, that is a frequency off the grid. In logs, it is a release of what is not held, or a record
    that contradicts itself. In MiniMalloc's files, it is an offset that breaks its own row's alignment.
    """
    for fault in reading_of(case.plan).faults:
        yield Violation(fault.rule, fault.message, fault.demands, slots=fault.slots, time=fault.time)


def ends_that_rows_give(case: Case) -> Iterable[Violation]:
    """A row that gives a source and a target is held to them, even where no instance does.

    Where its demand has those very ends, the checker has said so already.
    """
    stated_ends = reading_of(case.plan).stated.ends
    if not stated_ends:
        return
    demands = case.instance.demands if case.instance else ()
    demanded_ends = {demand.id: (demand.source, demand.target) for demand in demands}
    for label, (tail, head) in stated_ends.items():
        if demanded_ends.get(label) != (tail, head):
            yield Violation("route", f"{label} does not run from {tail} to {head}, as its row says", (label,))


def rules_of_gnpy(case: Case) -> Iterable[Violation]:
    """GNPy's fixed labels, merged requests, requests without bandwidth, and parallel lines."""
    if "gnpy" not in (reading_of(case.instance).format, reading_of(case.plan).format):
        return ()
    from slotproof.judge.gnpy import rules

    return rules.violations(case.instance, case.plan)


RULES: tuple[Callable[[Case], Iterable[Violation]], ...] = (
    faults_of_the_file,
    ends_that_rows_give,
    rules_of_gnpy,
)


def violations(case: Case) -> list[Violation]:
    """Every violation of a format's own rule."""
    return [violation for rule in RULES for violation in rule(case)]
