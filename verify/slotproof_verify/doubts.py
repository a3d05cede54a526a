"""Withdrawing the part of a verdict that something unmodelled, or something assumed, could overturn."""

from collections.abc import Sequence

from attrs import evolve

from slotproof_verify.assumptions import Assumption
from slotproof_verify.unmodelled import Unmodelled
from slotproof_verify.verdict import AnyReplay, Verdict, Violation


def on_plan(verdict: Verdict, fields: Sequence[Unmodelled], other_doubts: Sequence[str] = ()) -> Verdict:
    """Weigh the fields that the model cannot hold against the verdict on a plan.

    A field that narrows what is allowed may forbid a plan that breaks none of our rules, so "valid" does not
    stand beside it. One that widens may permit what our rules forbid, so the violations that it could excuse
    do not stand. One violation that does stand makes the plan invalid whatever the fields mean, and all
    doubts then become notes.

    Args:
        verdict: The verdict by the model's rules alone.
        fields: The fields.
        other_doubts: Further reasons not to say "valid".
    """
    standing, excused = _sorted_by_excuse(verdict.violations, fields)
    doubts = list(other_doubts)
    doubts += [str(field) for field in fields if field.narrows and field not in excused]
    for field, (first, *more) in excused.items():
        rest = f", and {len(more):,} more" if more else ""
        doubts.append(f"{field}. It may excuse that {first.message}{rest}")
    notes = [str(field) for field in fields if not field.narrows and field not in excused]
    if standing or not doubts:
        not_checked = (*verdict.not_checked, *doubts, *notes)
        return evolve(verdict, violations=tuple(standing), not_checked=not_checked)
    not_checked = (*verdict.not_checked, *notes)
    return evolve(verdict, violations=(), not_checked=not_checked, undecided=tuple(doubts), in_doubt=True)


def _sorted_by_excuse(
    violations: Sequence[Violation], fields: Sequence[Unmodelled]
) -> tuple[list[Violation], dict[Unmodelled, list[Violation]]]:
    """The violations that no field could excuse, and the others under the first field that could."""
    excusing = [(field, set(field.demands)) for field in fields if field.widens and field.excuses]
    standing: list[Violation] = []
    excused: dict[Unmodelled, list[Violation]] = {}
    for violation in violations:
        for field, demands in excusing:
            concerns_it = not demands or not demands.isdisjoint(violation.demands)
            if violation.rule in field.excuses and concerns_it:
                excused.setdefault(field, []).append(violation)
                break
        else:
            standing.append(violation)
    return standing, excused


def on_bound(verdict: AnyReplay, fields: Sequence[Unmodelled]) -> AnyReplay:
    """No bound stands beside a field that widens what is allowed, since it may permit a shorter plan."""
    doubts = [str(field) for field in fields if field.widens]
    return _withdrawn(verdict, doubts) if doubts else verdict


def _withdrawn(verdict: AnyReplay, doubts: Sequence[str]) -> AnyReplay:
    return evolve(verdict, error=". ".join(doubts), proved=None, undecided=True, infeasible=False)


def with_further_violations(verdict: Verdict, violations: Sequence[Violation]) -> Verdict:
    """Add violations of a format's own rules. They settle the verdict, so its doubts become notes."""
    if not violations:
        return verdict
    return evolve(
        verdict,
        violations=(*verdict.violations, *violations),
        not_checked=(*verdict.not_checked, *verdict.undecided),
        undecided=(),
        in_doubt=False,
    )


def unsettled(assumptions: Sequence[Assumption]) -> tuple[str, ...]:
    """A sentence for each assumption under whose other readings the verdict is not known to stay."""
    return tuple(assumption.message for assumption in assumptions if assumption.may_change_verdict)


def on_assumptions(verdict: Verdict, assumptions: Sequence[Assumption], *, strict: bool) -> Verdict:
    """List the assumptions. With `strict`, withdraw the whole verdict if one of them may change it."""
    verdict = evolve(verdict, assumptions=tuple(assumptions))
    doubts = unsettled(assumptions)
    if not strict or not doubts:
        decisive = [assumption.message for assumption in assumptions if assumption.changes_verdict]
        return evolve(verdict, remarks=(*verdict.remarks, *decisive))
    notes = []
    if verdict.violations:
        notes.append(f"under the assumptions made, the plan is invalid: {verdict.violations[0].message}")
    return evolve(
        verdict,
        violations=(),
        failed_gates=(),
        lower_bound=None,
        price_bounds=(),
        undecided=(*verdict.undecided, *doubts),
        in_doubt=True,
        remarks=(*verdict.remarks, *notes),
    )


def on_assumptions_of_bound(
    verdict: AnyReplay, assumptions: Sequence[Assumption], *, strict: bool
) -> AnyReplay:
    """As `on_assumptions`, for a certificate on its own."""
    doubts = unsettled(assumptions)
    if strict and doubts:
        verdict = _withdrawn(verdict, doubts)
    return evolve(verdict, assumptions=tuple(assumptions))
