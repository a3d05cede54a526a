"""Verdicts and results for a person to read."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction

from slotproof.base.results import Result
from slotproof.report.blocking import blocking_lines
from slotproof.report.changes import change_lines, limit_remarks, reason_words
from slotproof.report.faults import Fault, faults_of
from slotproof_verify.assumptions import Assumption
from slotproof_verify.certificates import Certificate, Prices
from slotproof_verify.live.changes import Changes
from slotproof_verify.model import Grid
from slotproof_verify.rules import words
from slotproof_verify.rules.words import count, decimal, listed
from slotproof_verify.values import Interval
from slotproof_verify.verdict import BoundVerdict, PricesVerdict, Verdict, objective_of

_RUNNERS_COMMAND = re.compile(r"(##\w*)\[")
SHOWN_PER_RULE = 10
SMALL_PLAN = 52
"""The most lightpaths that get a map unasked: one for each letter."""


def visible(text: str) -> str:
    """Spell out control characters, which would drive a terminal, forge a line or break XML."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def printable(line: str) -> str:
    """A line that neither a terminal nor a CI runner takes for a command.

    Runners obey `::` at the start of a line, and `##[`, `##vso[` or `##teamcity[` anywhere in it.
    """
    line = _RUNNERS_COMMAND.sub(r"\1\\x5b", visible(line))
    return line.replace("::", r"\x3a:", 1) if line.lstrip().startswith("::") else line


def ghz(grid: Grid, slots: int) -> str:
    return f"{decimal(slots * grid.slot_ghz)} GHz"


def thz(grid: Grid, slot: int) -> str:
    """The frequency of a slot's lower edge, without its unit."""
    edge = grid.first_thz + slot * grid.slot_ghz / 1000
    return "-" * (edge < 0) + decimal(abs(edge))


def frequencies(grid: Grid, slots: Interval) -> str:
    return f"{thz(grid, slots[0])} to {thz(grid, slots[1])} THz"


def fault_words(fault: Fault, grid: Grid | None, first_slot: int) -> str:
    """A band that the instance does not place has no known frequencies."""
    slots = fault.first.slots
    if grid is None or slots is None or fault.first.band is not None:
        return fault.message
    return f"{fault.message} ({words.slots(slots, first=first_slot)}: {frequencies(grid, slots)})"


def percent(gap: Fraction | float) -> str:
    return "under 0.01 %" if 0 < gap < 0.005 else f"{float(min(gap, 10**12)):.2f} %"


def figure(number: Fraction | int) -> str:
    """A sum such as a cost or a length, with commas between thousands and every decimal that it has."""
    whole, point, decimals = decimal(abs(Fraction(number))).partition(".")
    return f"{'-' * (number < 0)}{int(whole):,}{point}{decimals}"


def bound_words(certificate: Certificate | Prices) -> str:
    scope = f", {certificate.scope}" if certificate.scope else ""
    if isinstance(certificate, Prices):
        return (
            f"lower bound {figure(certificate.bound)} on {certificate.objective} (prices certificate{scope})"
        )
    return f"lower bound {certificate.bound} ({certificate.kind} certificate{scope})"


def certificate_name(certificate: Certificate | Prices) -> str:
    return f"certificate on {certificate.objective}" if isinstance(certificate, Prices) else "certificate"


def sums_words(verdict: Verdict) -> str:
    """The plan's sums. Slot-hops, which every plan has, get a line alone only if they are asked for."""
    sums = []
    if verdict.cost is not None:
        sums.append(f"cost {figure(verdict.cost)}")
    if verdict.km is not None:
        sums.append(f"{figure(verdict.km)} km")
    if verdict.regenerations is not None:
        sums.append(count(verdict.regenerations, "regeneration"))
    if verdict.slot_hops is not None and (sums or "slot-hops" in verdict.minimise):
        sums.append(count(verdict.slot_hops, "slot-hop"))
    return ", ".join(sums)


def _bound_lines(verdict: Verdict) -> Iterator[str]:
    """Each bound that is not accepted, then each that counts for this plan, the first objective's first."""
    for replay in verdict.replays:
        if not replay.accepted:
            yield f"{certificate_name(replay.certificate)}: {replay.error}"
    first = verdict.objective
    if (claim := verdict.evidence_for(first.name)) is not None:
        gap = first.gap if verdict.valid else None
        yield bound_words(claim) + (f", gap {percent(gap)}" if gap else "")

    # These take no account of the first objective, so a gap to them is no sign of a poor plan.
    names = dict.fromkeys(objective_of(replay.certificate) for replay in verdict.replays)
    others = [verdict.evidence_for(name) for name in names if name != first.name]
    if bounds := [_at_least_words(claim) for claim in others if claim is not None]:
        yield f"every plan has {', and '.join(bounds)}"


def _at_least_words(claim: Certificate | Prices) -> str:
    scope = f" ({claim.scope})" if claim.scope else ""
    return f"{objective_of(claim)} at least {figure(claim.bound)}{scope}"


def verdict_lines(
    verdict: Verdict, *, show_all: bool = False, grid: Grid | None = None, changes: Changes | None = None
) -> Iterator[str]:
    faults = faults_of(verdict.violations)
    yield headline(verdict, faults, changes)
    shown: Counter[str] = Counter()
    for fault in faults:
        shown[fault.rule] += 1
        if show_all or shown[fault.rule] <= SHOWN_PER_RULE:
            yield f"  {fault.rule}: {fault_words(fault, grid, verdict.first_slot)}"
    for rule, total in shown.items():
        if total > SHOWN_PER_RULE and not show_all:
            yield f"  {rule}: {total - SHOWN_PER_RULE:,} more; --all or --json lists them"
    yield from (f"  {remark}" for remark in remarks(verdict, show_all=show_all, grid=grid, changes=changes))


def remarks(
    verdict: Verdict, *, show_all: bool = False, grid: Grid | None = None, changes: Changes | None = None
) -> Iterator[str]:
    """What there is to say beside the headline and the violations."""
    if grid is not None:
        yield f"spectrum: {ghz(grid, verdict.span)}, {frequencies(grid, (0, verdict.span))}"
    if verdict.blocked and not verdict.violations:
        yield f"blocked: {', '.join(verdict.blocked) if show_all else listed(verdict.blocked)}"
    if verdict.blocking is not None:
        yield from blocking_lines(verdict.blocking, verdict.first_slot, show_all=show_all)
    if not verdict.violations and (sums := sums_words(verdict)):
        yield f"in all: {sums}"
    yield from _bound_lines(verdict)
    yield from limit_remarks(changes, verdict.lower_bound) if changes else ()
    yield from (f"gate: {gate}" for gate in verdict.failed_gates)
    yield from (f"undecided: {doubt}" for doubt in verdict.undecided if verdict.in_doubt)
    said = verdict.undecided if verdict.in_doubt else ()
    yield from _notes(verdict.remarks, verdict.not_checked, verdict.assumptions, said)


def _notes(
    remarks: Sequence[str], not_checked: Sequence[str], assumptions: Sequence[Assumption], said: Sequence[str]
) -> Iterator[str]:
    """An assumption may stand in the other lists too. It is given once, and not at all if it was `said`.

    One that no file caused, and whose other readings are known to change nothing, is left to the JSON.
    """
    repeats = {words for assumption in assumptions for words in (str(assumption), assumption.message)}
    yield from (f"note: {remark}" for remark in remarks if remark not in repeats)
    for assumed in assumptions:
        is_harmless = assumed.other_readings and not assumed.may_change_verdict
        if assumed.message not in said and (not is_harmless or str(assumed) in not_checked):
            yield f"assumed: {assumed.message}"
    yield from (f"not checked: {note}" for note in not_checked if note not in repeats)


def is_open(verdict: Verdict) -> bool:
    """Nothing is known to fail, but the plan or its certificate cannot be vouched for."""
    if verdict.violations:
        return False
    if verdict.in_doubt:
        return not verdict.failed_gates
    unaccepted = [replay for replay in verdict.replays if not replay]
    return bool(unaccepted) and all(replay.undecided for replay in unaccepted)


def headline(verdict: Verdict, faults: Sequence[Fault] | None = None, changes: Changes | None = None) -> str:
    """`faults` are the verdict's, where the caller has them at hand."""
    facts = f"span {verdict.span}, {count(verdict.carried, 'lightpath')}"
    facts += f", {len(verdict.blocked):,} blocked" * bool(verdict.blocked)
    objective = verdict.objective
    if objective.name in ("cost", "km", "slot-hops") and objective.value is not None and verdict.valid:
        facts = f"{objective.name} {figure(objective.value)}, {facts}"
    if verdict.violations:
        return f"INVALID: {count(len(faults or faults_of(verdict.violations)), 'violation')} ({facts})"
    if verdict.in_doubt and verdict.failed_gates:
        return f"GATE FAILED: whether the plan is valid is undecided ({facts})"
    if verdict.in_doubt and any(assumed.message in verdict.undecided for assumed in verdict.assumptions):
        return f"UNDECIDED: the verdict hangs on an assumption ({facts})"
    if verdict.in_doubt:
        return f"UNDECIDED: the files say more than was checked ({facts})"
    if not all(verdict.replays):
        fate = "UNDECIDED" if is_open(verdict) else "REJECTED"
        return f"CERTIFICATE {fate}: the plan itself breaks no rule ({facts})"
    if verdict.failed_gates:
        return f"GATE FAILED: the plan itself breaks no rule ({facts})"
    if objective.optimal:
        of_what = "" if objective.name == "span" else f" in {objective.name}"
        claim = verdict.evidence_for(objective.name)
        scope = f" {claim.scope}" if claim and claim.scope else ""
        return f"VALID and OPTIMAL{of_what}{scope}: {facts}"
    if changes is not None and changes.optimal and objective.name == "span":
        return f"VALID and OPTIMAL {changes.scope}: {facts}"
    return f"VALID: {facts}"


def bound_lines(verdict: BoundVerdict | PricesVerdict, capacity: int | None) -> Iterator[str]:
    if not verdict.accepted:
        yield f"CERTIFICATE {'UNDECIDED' if verdict.undecided else 'REJECTED'}: {verdict.error}"
    elif verdict.infeasible:
        yield f"INFEASIBLE: {_infeasible_words(verdict.certificate, capacity)}"
    else:
        yield f"CERTIFIED: {bound_words(verdict.certificate)}"


def note_lines(
    assumptions: Sequence[Assumption], remarks: Sequence[str] = (), not_checked: Sequence[str] = ()
) -> Iterator[str]:
    """For an answer that has no plan, and so no verdict to say these."""
    yield from (f"  {line}" for line in _notes(remarks, not_checked, assumptions, ()))


def _infeasible_words(certificate: Certificate | Prices, capacity: int | None) -> str:
    if capacity is None or isinstance(certificate, Prices):
        scope = f", {certificate.scope}" if certificate.scope else ""
        return f"no plan carries every demand ({certificate.kind} certificate{scope})"
    return f"the capacity of {capacity} cannot hold every demand: {bound_words(certificate)}"


def result_lines(result: Result, capacity: int | None, *, grid: Grid | None = None) -> Iterator[str]:
    changes = result.changes
    is_ruled_out = changes is not None and changes.infeasible
    if result.verdict is not None:
        yield from verdict_lines(result.verdict, grid=grid, changes=changes)
        if result.infeasibility is not None:
            yield f"  proved: {_infeasible_words(result.infeasibility, capacity)}"
        elif result.status == "partial":
            yield f"  undecided: whether every demand can be carried{' with more changes' * is_ruled_out}"
        if changes is not None:
            yield from (f"  {line}" for line in change_lines(changes, result.verdict.first_slot))
    elif result.infeasibility is not None:
        yield f"INFEASIBLE: {_infeasible_words(result.infeasibility, capacity)}"
        yield "  --allow-blocked carries as much as fits"
    elif changes is not None and is_ruled_out:
        yield f"INFEASIBLE {changes.scope}: none carries every demand ({reason_words(changes)})"
        yield "  try a higher --max-changes, or --allow-blocked to carry as much as fits"
    elif result.undecided:
        yield "UNDECIDED: no plan was found within the model, but the files say more than the model holds"
        yield from (f"  undecided: {sentence}" for sentence in result.undecided)
    else:
        scope = f" {changes.scope}" if changes and changes.scope else ""
        yield f"UNDECIDED: no plan that carries every demand was found{scope}, and no proof that none exists"
        if result.certificate is not None:
            yield f"  {bound_words(result.certificate)}" + (f", capacity {capacity}" if capacity else "")
        more = ", a higher --max-changes" * bool(scope)
        yield f"  try a longer --time-limit{more}, or --allow-blocked to carry as much as fits"
    if result.guarantee:
        yield f"  guarantee: {result.guarantee}"
    yield from (f"  note: {note}" for note in result.notes)
    yield (
        f"  method {result.method}, {result.seconds:.2f} s"
        + ", stopped by Ctrl-C or a signal" * result.interrupted
    )
