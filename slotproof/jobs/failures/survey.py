"""`failures`: fail each link, node or risk in turn. Only restoring loads the solvers."""

import re
import time
from collections.abc import Callable, Iterable
from math import ceil
from pathlib import Path
from typing import cast, get_args

from attrs import evolve

from slotproof.base.errors import InputError
from slotproof.base.files import PathLike, made_folder
from slotproof.base.installation import require_solvers
from slotproof.base.survival import Survival
from slotproof.formats.common.export import Export
from slotproof.formats.native.writer import instance_text, plan_text
from slotproof.jobs.arguments import require_amount, require_whole
from slotproof.jobs.check import case_for
from slotproof.judge import implied
from slotproof.judge.case import Case
from slotproof.judge.verdicts import Question, doubts_on_bounds, judge
from slotproof_verify.model import Demand, Instance
from slotproof_verify.network import width_with
from slotproof_verify.plan import Plan
from slotproof_verify.rules.lightpaths import is_timed
from slotproof_verify.rules.words import count, listed
from slotproof_verify.survival import FailureKind, FailureOutcome, Impact, PlanUnderFailure, above_limit, cuts
from slotproof_verify.verdict import Verdict

DEFAULT_SECONDS = 20.0
_LONGEST_FILE_NAME = 60


def failures(
    instance: Instance | Plan | PathLike | None,
    plan: Plan | PathLike | None = None,
    *,
    by: str = "link",
    restore: bool = False,
    max_lost: int | None = None,
    allow_blocked: bool = False,
    time_limit: float | None = None,
    save: PathLike | None = None,
    strict: bool = False,
    ignore: Iterable[str] = (),
    on_progress: Callable[[int, int], None] | None = None,
) -> Survival:
    """Find what each single failure hits, what the backups save, and what is lost.

    Args:
        instance: The instance or its path. If no `plan` follows, this is the plan.
        plan: The plan or its path. It is checked first.
        by: What fails in turn: each "link", "node" or "risk".
        restore: Look for new lightpaths in what is free, once the failed ones are released.
        max_lost: Fail if one failure loses more than this many demands.
        allow_blocked: Accept the demands that the plan lists as blocked. They are never counted as lost.
        time_limit: Seconds for restoring. The default is 20.
        save: A folder in which to write the damaged instance and its plan, for each failure that hits any.
        strict: As for `check`.
        ignore: As for `check`.
        on_progress: Called while restoring, with the steps done and their total.

    Returns:
        A `Survival`, with the outcome of each failure. Every restoration has passed the checker.

    Raises:
        InputError: A file or an argument cannot be used, the plan has times, or there is nothing to fail.
    """
    case = case_for(instance, plan, strict=strict, ignore=ignore)
    return surveyed(
        case,
        by=by,
        restore=restore,
        max_lost=max_lost,
        allow_blocked=allow_blocked,
        time_limit=time_limit,
        save=save,
        on_progress=on_progress,
    )


def surveyed(
    case: Case,
    *,
    by: str,
    restore: bool,
    max_lost: int | None,
    allow_blocked: bool,
    time_limit: float | None,
    save: PathLike | None,
    on_progress: Callable[[int, int], None] | None,
) -> Survival:
    """All that `failures` does once its files are read."""
    if by not in get_args(FailureKind):
        raise InputError(f"--by is {by!r}", f"Use one of: {', '.join(get_args(FailureKind))}.")
    kind = cast(FailureKind, by)
    require_whole("max_lost", max_lost, 0)
    require_amount("time_limit", time_limit, positive=True)
    deadline = time.monotonic() + float(time_limit or DEFAULT_SECONDS)
    if restore:
        require_solvers("--restore")
    instance, plan = _without_times(case, restore)
    verdict = _verdict_on_rules(case, allow_blocked)
    if not verdict.holds:
        return Survival(verdict=verdict, by=kind, restore=restore)

    subject = PlanUnderFailure(instance, plan)
    impacts = [subject.impact(cut) for cut in cuts(subject.network, kind)]
    if not impacts:
        raise InputError("no link belongs to a risk", "Give the links their `risks`, or use --by link.")
    capacity, notes = _capacity(instance, verdict.span), []
    unfinished: list[FailureOutcome] = []
    if restore:
        from slotproof.jobs.failures.restoring import Restorer

        may_certify = not doubts_on_bounds(instance, plan)
        restorer = Restorer(subject, capacity, deadline, may_certify=may_certify)
        found = restorer.restored(impacts, on_progress)
        unfinished = [found[number] for number in restorer.unfinished]
        if instance.capacity is None and not instance.bands:
            notes.append("the links have no capacity, so there is always room; --capacity gives one")
        if unfinished:
            notes.append(f"restoring was cut short for {count(len(unfinished), 'failure')}")
    else:
        found = [subject.outcome(impact) for impact in impacts]
    if save is not None:
        _save(subject, zip(impacts, found, strict=True), capacity, save, case.inputs.files)

    found = sorted(found, key=lambda f: (len(f.lost), f.lost_traffic, f.hit_traffic), reverse=True)
    survival = Survival(
        verdict=verdict,
        by=kind,
        failures=tuple(found),
        unit="Gb/s" if all(demand.gbps is not None for demand in instance.demands) else "slots",
        restore=restore,
        notes=tuple(notes),
    )
    return _gated(survival, max_lost, unfinished)


def _without_times(case: Case, restore: bool) -> tuple[Instance, Plan]:
    if restore and not case.has_network:
        raise InputError(
            "--restore needs all the links", "Give the instance, or the topology with --network."
        )
    instance, plan = (case.instance, case.plan) if case.instance else implied.by_plan(case.plan, None)
    if is_timed({demand.id: demand for demand in instance.demands}, plan):
        cause = "the lightpaths arrive and depart, and `failures` judges one state of a network"
        raise InputError(cause, "Keep the lightpaths of one instant, and leave out their times.")
    instance = evolve(instance, demands=_as_carried(instance, plan, sized_by_plan=case.given is None))
    known = {demand.id for demand in instance.demands}
    return instance, evolve(plan, blocked=[label for label in plan.blocked if label in known])


def _as_carried(instance: Instance, plan: Plan, *, sized_by_plan: bool) -> list[Demand]:
    """A restoration must hold both directions if the lightpath did, and its slots if no file gave a size."""
    demands = {demand.id: demand for demand in instance.demands}
    for path in plan.lightpaths:
        if (demand := demands.get(path.demand)) is None:
            continue
        if path.duplex and not demand.duplex:
            demand = evolve(demand, duplex=True)
        slots = path.slots or (path.slots_per_link or [()])[0]
        if sized_by_plan and demand.width is not None and len(slots) - instance.padding > demand.width:
            demand = evolve(demand, width=len(slots) - instance.padding)
        demands[path.demand] = demand
    return list(demands.values())


def _verdict_on_rules(case: Case, allow_blocked: bool) -> Verdict:
    """A certificate says nothing of failures, so it is not replayed."""
    bare = evolve(case, plan=evolve(case.plan, certificate=None, most_carried=None, prices=()))
    return judge(bare, Question(allow_blocked=allow_blocked))


def _capacity(instance: Instance, span: int) -> int:
    """The instance's own or, where it has none, enough to restore every demand above all that is held."""
    if instance.capacity is not None:
        return instance.capacity
    if instance.bands:
        return instance.bands[-1].end
    top = max([span, *(link.unusable[-1][1] for link in instance.links if link.unusable)])
    for demand in instance.demands:
        beyond_need = instance.padding + instance.guard + instance.align * demand.align
        if demand.gbps is not None and instance.transceivers:
            most_carriers = ceil(demand.gbps / min(mode.gbps for mode in instance.transceivers))
            top += most_carriers * (max(mode.slots for mode in instance.transceivers) + beyond_need)
        else:
            top += (
                max(width_with(demand, modulation) for modulation in (None, *instance.modulations))
                + beyond_need
            )
    return top


def _gated(survival: Survival, max_lost: int | None, unfinished: list[FailureOutcome]) -> Survival:
    """A failure that there was no time to restore does not show that the limit is passed."""
    above = above_limit(survival.failures, max_lost)
    if not above:
        return survival
    certain = [failure for failure in above if failure not in unfinished]
    names = listed([failure.fails for failure in certain or above])
    if not certain:
        return evolve(survival, undecided=(f"the time ran out before {names} could be restored",))
    sentence = f"more than {count(max_lost or 0, 'demand')} would be lost with {survival.by} {names}"
    return evolve(survival, failed_gates=(sentence,))


def _save(
    subject: PlanUnderFailure,
    outcomes: Iterable[tuple[Impact, FailureOutcome]],
    capacity: int,
    folder: PathLike,
    inputs: list[PathLike],
) -> None:
    """`NAME.json` and `NAME.plan.json` for each failure, which is how `batch check` pairs them."""
    export = Export(made_folder(folder), "slotproof")
    for number, (impact, failure) in enumerate(outcomes, 1):
        if failure.hit:
            name = f"{number:03}-" + "-".join(re.findall(r"\w+", failure.fails))[:_LONGEST_FILE_NAME]
            plan = subject.plan_after(impact, failure.restoration)
            export.files[Path(folder, f"{name}.json")] = instance_text(subject.damaged(impact.cut, capacity))
            export.files[Path(folder, f"{name}.plan.json")] = plan_text(plan)
    export.save(*inputs)
