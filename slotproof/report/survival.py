"""The outcome of `failures`, as a table for a person and as JSON."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from slotproof.base.survival import Survival
from slotproof.formats.native.writer import to_json
from slotproof.report.as_json import Json, amount_json, verdict_json
from slotproof.report.text import remarks, verdict_lines, visible
from slotproof_verify.rules.words import count, decimal, listed
from slotproof_verify.survival import FailureOutcome

SHOWN = 20
FATES = ("hit", "protected", "restored", "lost")


def headline(survival: Survival) -> str:
    failures = count(len(survival.failures), f"{survival.by} failure")
    losing = sum(bool(failure.lost) for failure in survival.failures)
    if not losing:
        return f"SURVIVES: none of {failures} loses a demand"
    outcome = "GATE FAILED" if survival.failed_gates else "UNDECIDED" if survival.undecided else "LOSES"
    return f"{outcome}: up to {count(survival.most_lost or 0, 'demand')} lost, by {losing:,} of {failures}"


def failure_words(failure: FailureOutcome, survival: Survival) -> str:
    """One failure in a sentence."""
    if not failure.hit:
        return "it hits nothing"
    parts = [
        f"{fate} {listed(getattr(failure, fate))} ({decimal(_traffic(failure, fate))} {survival.unit})"
        for fate in FATES[1:]
        if getattr(failure, fate)
    ]
    return "; ".join(parts) + (", which is the least possible" if failure.lost and failure.least else "")


def survival_lines(survival: Survival, *, show_all: bool = False) -> Iterator[str]:
    """A plan that does not hold gets its verdict alone."""
    if not survival.verdict.holds:
        yield from verdict_lines(survival.verdict, show_all=show_all)
        return
    yield headline(survival)
    yield from (f"  gate: {gate}" for gate in survival.failed_gates)
    yield from (f"  undecided: {doubt}" for doubt in survival.undecided)
    yield from (f"  note: {note}" for note in survival.notes)
    yield from (f"  {remark}" for remark in remarks(survival.verdict))
    yield ""
    shown = survival.failures if show_all else survival.failures[:SHOWN]
    yield from _table(shown, survival)
    if len(shown) < len(survival.failures):
        yield f"{len(survival.failures) - len(shown):,} more; --all or --json lists them"


def _table(failures: Sequence[FailureOutcome], survival: Survival) -> Iterator[str]:
    fates = [fate for fate in FATES if fate != "restored" or survival.restore]
    rows = [[survival.by, *fates, f"lost {survival.unit}", "least", "lost demands"]]
    for failure in failures:
        numbers = [f"{len(getattr(failure, fate)):,}" for fate in fates]
        least = "" if not failure.lost else "yes" if failure.least else "?"
        rows.append(
            [visible(failure.fails), *numbers, decimal(failure.lost_traffic), least, listed(failure.lost)]
        )
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for name, *figures, demands in rows:
        aligned = [figure.rjust(width) for figure, width in zip(figures, widths[1:], strict=False)]
        yield "  ".join([name.ljust(widths[0]), *aligned, demands]).rstrip()


def _traffic(failure: FailureOutcome, fate: str) -> Fraction:
    amount: Fraction = getattr(failure, f"{fate}_traffic")
    return amount


def survival_json(survival: Survival) -> Json:
    judged = verdict_json(survival.verdict)
    return {
        "holds": survival.holds,
        "most_lost": survival.most_lost,
        "by": survival.by,
        "unit": survival.unit,
        "failures": [_failure_json(failure) for failure in survival.failures],
        "failed_gates": survival.failed_gates,
        "undecided": [*survival.undecided, *judged["undecided"]],
        "notes": survival.notes,
        **{key: judged[key] for key in ("valid", "violations", "assumptions", "remarks", "not_checked")},
    }


def _failure_json(failure: FailureOutcome) -> Json:
    return {
        "fails": failure.fails,
        **{fate: getattr(failure, fate) for fate in FATES},
        **{f"{fate}_traffic": amount_json(_traffic(failure, fate)) for fate in FATES},
        "least": failure.least,
        "backups": failure.backups,
        "restoration": to_json(failure.restoration),
    }
