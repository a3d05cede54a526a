"""Putting a case before the checker."""

from collections.abc import Callable, Hashable, Sequence
from fractions import Fraction

from attrs import evolve, field, frozen

from slotproof.formats.common.reading import reading_of
from slotproof.judge import format_rules, other_readings, standing_assumptions
from slotproof.judge.case import Case, Inputs, case_of, settled
from slotproof_verify import blocking, checker, doubts, traffic
from slotproof_verify.assumptions import Assumption
from slotproof_verify.certificates import Certificate, MostCarried, Prices
from slotproof_verify.gates import Gates, gated
from slotproof_verify.model import Instance
from slotproof_verify.plan import Plan
from slotproof_verify.rules.lightpaths import is_timed
from slotproof_verify.verdict import AnyReplay, BoundVerdict, PricesVerdict, Verdict


@frozen(kw_only=True)
class Question:
    """What is asked of a plan beyond the rules.

    Attributes:
        allow_blocked: Accept the demands that the plan lists as blocked.
        keep_routes: Count a bound that holds only for the plan's own routes.
        gates: The thresholds that it must meet.
        explain_blocking: Whether the blocked requests are to be explained, so that they must be counted.
        minimise: The objectives, in order of priority. Without any, they are the instance's default.
    """

    allow_blocked: bool = False
    keep_routes: bool = False
    gates: Gates = field(factory=Gates)
    explain_blocking: bool = False
    minimise: tuple[str, ...] = ()


def judge(case: Case, question: Question) -> Verdict:
    """The verdict on a case, with the assumptions that it rests on."""
    return with_assumptions(as_read(case, question), case, question)


def as_read(case: Case, question: Question) -> Verdict:
    """The verdict on a case, taking every assumption as true."""
    plan = case.plan
    verdict = in_model(case, question)
    verdict = doubts.with_further_violations(verdict, format_rules.violations(case))
    if question.allow_blocked or plan.most_carried is not None:
        verdict = traffic.with_traffic(verdict, case.given, plan)
    if question.allow_blocked:
        verdict = _with_blocking(verdict, case, question)
    return gated(verdict, question.gates)


def in_model(case: Case, question: Question) -> Verdict:
    """The verdict by the model's rules and the plan's certificate alone."""
    allow_blocked = question.allow_blocked
    if case.instance is None:
        return checker.check(None, case.plan, allow_blocked=allow_blocked, minimise=question.minimise)
    verdict = checker.check_rules(
        case.instance, case.plan, allow_blocked=allow_blocked, all_demands_known=case.given is not None
    )
    verdict = checker.with_objectives(verdict, question.minimise)
    if case.given is None:
        return verdict
    return checker.with_bounds(
        verdict, case.given, case.plan, allow_blocked=allow_blocked, keep_routes=question.keep_routes
    )


def plain_verdict(
    instance: Instance | None,
    plan: Plan,
    *,
    allow_blocked: bool = False,
    keep_routes: bool = False,
    minimise: Sequence[str] = (),
) -> Verdict:
    """The model's verdict on values that a solver made, where no file has anything to add."""
    return checker.check(
        instance, plan, allow_blocked=allow_blocked, keep_routes=keep_routes, minimise=minimise
    )


def plain_replay(
    instance: Instance,
    certificate: Certificate,
    plan: Plan | None = None,
    *,
    give_up: Callable[[], bool] | None = None,
) -> BoundVerdict:
    """The replay of a certificate on an instance as it stands. It is undecided if `give_up` says so."""
    return checker.check_certificate(instance, certificate, plan, give_up=give_up)


def plain_prices(
    instance: Instance,
    certificate: Prices,
    plan: Plan | None = None,
    *,
    give_up: Callable[[], bool] | None = None,
) -> PricesVerdict:
    """As `plain_replay`, for a bound on another objective than the span."""
    return checker.check_prices(instance, certificate, plan, give_up=give_up)


def plain_most_carried(instance: Instance, certificate: MostCarried) -> Fraction:
    """The most traffic that the certificate proves. It raises what `checker.carried_at_most` does."""
    return checker.carried_at_most(instance, certificate)


def _with_blocking(verdict: Verdict, case: Case, question: Question) -> Verdict:
    demands = {demand.id: demand for demand in case.instance.demands} if case.instance else {}
    asked = question.explain_blocking or question.gates.max_blocking is not None
    if not asked and not is_timed(demands, case.plan):
        return verdict
    stated = reading_of(case.plan).stated
    counted = blocking.counted(demands, case.plan, part_of=stated.part_of, rates=stated.rates)
    return evolve(verdict, blocking=counted)


def _answer(verdict: Verdict) -> Hashable:
    """The part of a verdict that another reading must change to matter."""
    return verdict.valid, verdict.holds, verdict.optimal, verdict.objective.optimal, bool(verdict.violations)


def with_assumptions(
    verdict: Verdict, case: Case, question: Question, further: Sequence[Assumption] = ()
) -> Verdict:
    """Find out which assumptions the verdict hangs on, and list them all, with any `further` ones."""

    def differs(other: Inputs) -> bool:
        return _answer(as_read(case_of(other), question)) != _answer(verdict)

    assumptions = [
        *other_readings.weighed(case.inputs, differs),
        *standing_assumptions.of_case(case, verdict, differs),
        *further,
    ]
    return doubts.on_assumptions(verdict, assumptions, strict=case.inputs.strict)


def judge_certificate(inputs: Inputs, certificate: Certificate) -> BoundVerdict:
    """Replay a certificate on its own, and list the assumptions that the outcome rests on."""

    def replay(read: Inputs) -> BoundVerdict:
        assert read.instance is not None
        return checker.check_certificate(
            settled(read.instance, read.plan, certificate), certificate, read.plan
        )

    return _replayed_with_assumptions(inputs, replay)


def judge_claim(inputs: Inputs, certificate: Certificate | Prices) -> BoundVerdict | PricesVerdict:
    """As `judge_certificate`, for a bound on any objective."""
    if not isinstance(certificate, Prices):
        return judge_certificate(inputs, certificate)

    def replay(read: Inputs) -> PricesVerdict:
        assert read.instance is not None
        return checker.check_prices(settled(read.instance, read.plan), certificate, read.plan)

    return _replayed_with_assumptions(inputs, replay)


def _replayed_with_assumptions(inputs: Inputs, replay: Callable[[Inputs], AnyReplay]) -> AnyReplay:
    verdict = replay(inputs)

    def differs(read: Inputs) -> bool:
        other = replay(read)
        return (other.accepted, other.infeasible) != (verdict.accepted, verdict.infeasible)

    assumptions = [
        *other_readings.weighed(inputs, differs),
        *standing_assumptions.of_instance(inputs, differs),
    ]
    return doubts.on_assumptions_of_bound(verdict, assumptions, strict=inputs.strict)


def doubts_on_bounds(instance: Instance, plan: Plan | None = None) -> list[str]:
    """Why the checker would accept no bound, so that none need be looked for."""
    fields = dict.fromkeys([*instance.unmodelled, *(plan.unmodelled if plan else ())])
    return [str(field) for field in fields if field.widens]
