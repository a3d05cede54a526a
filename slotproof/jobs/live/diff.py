"""`diff`: review the change from an old plan to a new one. No solver library is loaded."""

from collections.abc import Iterable, Sequence

from attrs import evolve

from slotproof.base.errors import InputError
from slotproof.base.files import PathLike
from slotproof.base.review import Review
from slotproof.formats.common.reading import reading_of
from slotproof.formats.common.source import Source
from slotproof.formats.native.steps import read_steps
from slotproof.jobs.arguments import DEFAULT_SECONDS, require_amount, require_whole
from slotproof.jobs.files import as_instance, as_plan
from slotproof.jobs.live.ordering import ordered
from slotproof.judge.case import Case, Inputs, case_of
from slotproof.judge.hints import with_hints
from slotproof.judge.live import doubts_of, judged_old_plan
from slotproof.judge.verdicts import Question, as_read, with_assumptions
from slotproof_verify.live import limits, review
from slotproof_verify.live.changes import Changes, no_changes, with_differences, with_steps
from slotproof_verify.live.migration import Step
from slotproof_verify.live.old_plan import OldPlan
from slotproof_verify.model import Instance
from slotproof_verify.plan import Plan
from slotproof_verify.verdict import Verdict

Steps = Iterable[Step] | PathLike


def diff(
    instance: Instance | PathLike,
    old: Plan | PathLike,
    new: Plan | PathLike,
    *,
    steps: Steps | None = None,
    max_changes: int | None = None,
    max_outages: int | None = None,
    allow_blocked: bool = False,
    time_limit: float | None = None,
    strict: bool = False,
    ignore: Iterable[str] = (),
) -> Review:
    """List what a new plan adds, moves and removes, and find or check an order of steps that leads to it.

    Args:
        instance: The network and the demands as they are today, or their path.
        old: The plan in place, or its path. It may be broken.
        new: The plan that is to replace it, or its path. It is checked first.
        steps: The steps to check, or the path of a JSON file of them. By default an order is looked for.
        max_changes: Fail if more than this many valid lightpaths change.
        max_outages: Fail if the steps take more than this many valid lightpaths down.
        allow_blocked: Accept the demands that the new plan lists as blocked.
        time_limit: Seconds for finding an order with few outages. The default is 10.
        strict: As for `check`.
        ignore: As for `check`.

    Returns:
        A `Review`, which is true if the change may be made. Each of its steps has passed the checker.

    Raises:
        InputError: A file or an argument cannot be used.
    """
    read = as_instance(instance)
    before = Inputs.of(read, as_plan(old, read), strict, ignore)
    after = Inputs.of(read, as_plan(new, read), strict, ignore)
    return reviewed(
        case_of(before),
        case_of(after),
        steps=steps,
        max_changes=max_changes,
        max_outages=max_outages,
        allow_blocked=allow_blocked,
        time_limit=time_limit,
    )


def reviewed(
    before: Case,
    after: Case,
    *,
    steps: Steps | None,
    max_changes: int | None,
    max_outages: int | None,
    allow_blocked: bool,
    time_limit: float | None,
) -> Review:
    """All that `diff` does once the plans are read."""
    require_whole("max_changes", max_changes, 0)
    require_whole("max_outages", max_outages, 0)
    require_amount("time_limit", time_limit, positive=True)
    if not (before.has_network and after.has_network):
        raise InputError("two plans alone do not show the links", "Give the instance first, or --network.")
    given_steps = None if steps is None else _as_steps(steps)
    verdict = _verdict_on_new(before, after, allow_blocked)
    old = _judged_old(before, after, limited=max_changes is not None or max_outages is not None)
    if verdict.violations:
        changes = with_differences(no_changes(old, max_changes), old, review.in_old_words(after.plan, old))
        return Review(verdict=verdict, changes=changes)

    assert after.instance is not None
    new_lightpaths = judged_old_plan(after.instance, after.plan, limited=False).lightpaths
    new = review.in_old_words(Plan([path for own in new_lightpaths.values() for path in own]), old)
    changes = with_differences(no_changes(old, max_changes), old, new)
    if given_steps is None:
        result = _with_order_found(verdict, changes, old, new, max_outages, time_limit or DEFAULT_SECONDS)
    else:
        result = _with_order_given(verdict, changes, old, new, max_outages, given_steps)
    return evolve(result, changes=_with_bound_within_limit(result.changes, old, before, after, verdict))


def _as_steps(steps: Steps) -> Sequence[Step]:
    if isinstance(steps, str) or not isinstance(steps, Iterable):
        source = Source.open(steps)
        with source.locating_errors():
            return read_steps(source)
    listed = list(steps)
    if not all(isinstance(step, Step) for step in listed):
        raise InputError("`steps` holds something that is not a Step", "Give Step values, or a file's path.")
    return listed


def _verdict_on_new(before: Case, after: Case, allow_blocked: bool) -> Verdict:
    """What was guessed in reading the old plan may change what has moved, so it is assumed here too."""
    of_old = [guess.assumption for guess in reading_of(before.plan).guesses]
    question = Question(allow_blocked=allow_blocked)
    return with_hints(with_assumptions(as_read(after, question), after, question, of_old), after)


def _judged_old(before: Case, after: Case, *, limited: bool) -> OldPlan:
    assert before.instance is not None
    assert after.instance is not None
    old = judged_old_plan(after.instance, before.plan, limited=limited)
    if before.instance == after.instance:
        return old
    return review.with_own_judgement(old, judged_old_plan(before.instance, before.plan, limited=limited))


def _with_order_found(
    verdict: Verdict, changes: Changes, old: OldPlan, new: Plan, max_outages: int | None, seconds: float
) -> Review:
    order = ordered(changes, old, new, float(seconds))
    changes = order.changes
    gates = review.failed_gates(changes, max_outages)
    others = review.failed_gates(changes, None)
    if gates == others:
        return Review(verdict=verdict, changes=changes, failed_gates=tuple(gates), notes=order.notes)
    if order.notes:
        # The search gave up, which shows nothing about the orders that it did not reach.
        return Review(verdict=verdict, changes=changes, failed_gates=tuple(others), undecided=order.notes)
    note = "these are the outages of the best order that was found; --steps checks an order of your own"
    return Review(verdict=verdict, changes=changes, failed_gates=tuple(gates), notes=(note,))


def _with_order_given(
    verdict: Verdict,
    changes: Changes,
    old: OldPlan,
    new: Plan,
    max_outages: int | None,
    steps: Sequence[Step],
) -> Review:
    migration, refusal = review.replay_steps(old, new, steps)
    if refusal is None:
        changes = with_steps(changes, old, new, migration)
    gates = review.failed_gates(changes, max_outages)
    return Review(verdict=verdict, changes=changes, refused_steps=refusal, failed_gates=tuple(gates))


def _with_bound_within_limit(
    changes: Changes, old: OldPlan, before: Case, after: Case, verdict: Verdict
) -> Changes:
    """The highest valid lightpaths must stay, if the two plans answer the very same demands."""
    assert after.instance is not None
    if changes.limit is None or before.instance != after.instance or doubts_of(after.instance, before.plan):
        return changes
    changes = limits.with_staying_bound(limits.with_scope(changes, keep_routes=False), old)
    return limits.with_verdict(changes, verdict)
