"""The outcome of `diff`, for a person and as JSON."""

from collections.abc import Iterator

from slotproof.base.review import Review
from slotproof.report.as_json import Json, verdict_json
from slotproof.report.changes import change_lines, changes_json
from slotproof.report.text import verdict_lines
from slotproof_verify.rules.words import count


def headline(review: Review) -> str | None:
    """The outcome, where the verdict on the new plan does not say it."""
    if review.verdict.violations:
        return None
    if review.refused_steps is not None:
        return "STEPS REFUSED: they do not lead from the old plan to the new one"
    if review.failed_gates:
        facts = f"{count(review.changes.count, 'change')}, {count(len(review.changes.outages), 'outage')}"
        return f"GATE FAILED: the change is too large ({facts})"
    return "UNDECIDED: it is not known how few outages will do" if review.undecided else None


def review_remarks(review: Review) -> Iterator[str]:
    if review.refused_steps is not None:
        yield f"steps: {review.refused_steps}"
    yield from (f"gate: {gate}" for gate in review.failed_gates)
    yield from (f"undecided: {doubt}" for doubt in review.undecided)
    yield from (f"note: {note}" for note in review.notes)


def review_lines(review: Review, *, show_all: bool = False) -> Iterator[str]:
    verdict = review.verdict
    of_plan, *remarks = verdict_lines(verdict, show_all=show_all, changes=review.changes)
    if (outcome := headline(review)) is None:
        yield of_plan
    else:
        yield outcome
        yield f"  the new plan: {of_plan}"
    yield from remarks
    yield from (f"  {line}" for line in review_remarks(review))
    yield from (f"  {line}" for line in change_lines(review.changes, verdict.first_slot, show_all=show_all))


def review_json(review: Review) -> Json:
    """The keys of `check` for the new plan, with those that speak of the whole change in their place."""
    verdict = review.verdict
    return {
        **verdict_json(verdict),
        "holds": review.holds,
        "failed_gates": [*verdict.failed_gates, *review.failed_gates],
        "undecided": [*verdict.undecided, *review.undecided],
        "refused_steps": review.refused_steps,
        "notes": review.notes,
        "changes": changes_json(review.changes, has_plan=True),
    }
