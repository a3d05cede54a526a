"""The likely cause of a log's many clashes: another way to read its slots, under which there are none.

It is only ever a remark. The verdict is that of the log as it was written.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from attrs import evolve

from slotproof.formats.common.reading import reading_of
from slotproof.judge.case import Case, modelled
from slotproof_verify import checker
from slotproof_verify.model import Instance
from slotproof_verify.plan import Lightpath, Plan
from slotproof_verify.scope import with_only
from slotproof_verify.verdict import Verdict

LEAST_FAULTS = 3
MOST_TRIED = 10_000
_FIRST_TRIED = 200
_ON_SLOTS = frozenset({"overlap", "guard", "range", "alignment", "width"})
_SLOT_COLUMNS = (
    ("start",),
    ("start", "width", "slots", "slots_per_link"),
    ("start", "core", "band"),
    ("start", "width", "slots", "slots_per_link", "core", "band"),
)
Paths = Sequence[Lightpath]


class Misreading(NamedTuple):
    """A way in which the slots may have been misread, and the change to the lightpaths that undoes it.

    One that `resizes` them is not held to widths which were themselves read from the log.
    """

    cause: str
    apply: Callable[[Paths], Paths]
    resizes: bool = False


def _resized(paths: Paths, by: int) -> Paths:
    return [
        evolve(path, width=path.width + by) if path.width and path.start is not None else path
        for path in paths
    ]


def _moved(paths: Paths, by: int) -> Paths:
    return [
        evolve(
            path,
            start=None if path.start is None else path.start + by,
            slots=path.slots and [slot + by for slot in path.slots],
            slots_per_link=path.slots_per_link and [[s + by for s in hop] for hop in path.slots_per_link],
        )
        for path in paths
    ]


def _shifted(paths: Paths, columns: Sequence[str], *, up: bool, next_line: bool) -> Paths:
    """With `next_line`, one whose neighbouring row has no lightpath is left out."""
    shifted = []
    for above, below in pairwise(paths):
        if next_line and (below.line or 0) - (above.line or 0) != 1:
            continue
        taker, giver = (above, below) if up else (below, above)
        if "width" in columns or None not in (taker.start, giver.start):
            shifted.append(evolve(taker, **{column: getattr(giver, column) for column in columns}))
    return shifted


def _misreadings(plan: Plan) -> Iterator[Misreading]:
    first = plan.first_slot
    for by in (-1, 1) if first else (-1,):
        cause = f"its slots count from {first - by}. They fit with --first-slot {first - by}"
        yield Misreading(cause, partial(_moved, by=by))
    yield Misreading(
        "the end of each block is not part of it. Nothing clashes once each is a slot narrower, as with "
        "--end exclusive for a last slot, or less --padding for a guard slot that a log leaves out",
        partial(_resized, by=-1),
        resizes=True,
    )
    yield Misreading(
        "the end of each block is part of it. All fit once each is a slot wider, as with --end inclusive",
        partial(_resized, by=1),
    )
    for columns in _SLOT_COLUMNS:
        for up in (True, False):
            cause = (
                "its slot columns are out of step by one row. Nothing clashes once they are shifted "
                f"{'up' if up else 'down'} by a row"
            )
            for next_line in (False, True):
                yield Misreading(cause, partial(_shifted, columns=columns, up=up, next_line=next_line), True)


class _Trials:
    """Checks parts of a plan, by the rules on slots alone."""

    def __init__(self, instance: Instance | None, plan: Plan, *, sizes_itself: bool) -> None:
        self.instance = instance
        self.paths = plan.lightpaths[:MOST_TRIED]
        self.sizes_itself = sizes_itself
        if instance is not None:
            tried = {path.demand for path in self.paths}
            self.instance = with_only(instance, [d for d in instance.demands if d.id in tried])
        self.rated = {d.id for d in self.instance.demands if d.gbps is not None} if self.instance else set()

    def faults(self, instance: Instance | None, paths: Paths, resizes: bool) -> int:
        found = checker.check(instance, Plan(paths)).violations
        return self.counted(Verdict(span=0, violations=found, carried=0), resizes)

    def counted(self, verdict: Verdict, resizes: bool) -> int:
        """A clash on several links is one fault."""
        lenient = resizes and self.sizes_itself
        return len(
            {
                fault.demands
                for fault in verdict.violations
                if fault.rule in _ON_SLOTS
                and not (lenient and fault.rule == "width" and self.rated.isdisjoint(fault.demands))
            }
        )

    def cure(self, paths: Paths, resizes: bool) -> bool:
        """It must keep most of the lightpaths, and those must have clashed before."""
        if 2 * len(paths) < len(self.paths) or (resizes and any(path.width == 0 for path in paths)):
            return False
        if any(self.faults(self.part(part), part, resizes) for part in (paths[:_FIRST_TRIED], paths)):
            return False
        kept = {path.demand for path in paths}
        before = [path for path in self.paths if path.demand in kept]
        return self.faults(self.instance, before, resizes) >= LEAST_FAULTS

    def part(self, paths: Paths) -> Instance | None:
        ids = {path.demand for path in paths}
        return self.instance and with_only(self.instance, [d for d in self.instance.demands if d.id in ids])


def likely_cause(verdict: Verdict, case: Case) -> str:
    """A remark on the misreading that would account for the verdict's many clashes, or else nothing."""
    faulty = {violation.demands for violation in verdict.violations if violation.rule in _ON_SLOTS}
    if len(faulty) < LEAST_FAULTS:
        return ""
    plan = case.plan
    instance = case.instance and modelled(case.instance)
    trials = _Trials(instance, plan, sizes_itself=case.given is not None and case.inputs.instance is None)
    for cause, paths, resizes in _candidates(plan, trials.paths):
        if trials.cure(paths, resizes):
            whole = len(paths) == len(plan.lightpaths)
            extent = "" if whole else f" (tried on {len(paths):,} lightpaths)"
            return f"likely cause: {cause}{extent}"
    return ""


def _candidates(plan: Plan, paths: Paths) -> Iterator[tuple[str, Paths, bool]]:
    for cause, apply, resizes in _misreadings(plan):
        yield cause, apply(paths), resizes
    realigned = reading_of(plan).realigned
    if realigned is not None and (found := realigned()):
        yield found[0], found[1].lightpaths, True
