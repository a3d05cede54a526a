"""`check` and `check_certificate`. No solver is loaded."""

from collections.abc import Callable, Iterable
from typing import overload

from slotproof.base.files import PathLike
from slotproof.jobs.arguments import objectives_in, require_amount, require_objectives, require_whole
from slotproof.jobs.files import as_claims, as_instance, as_plan
from slotproof.judge.case import Case, Inputs, case_of
from slotproof.judge.hints import with_hints
from slotproof.judge.verdicts import Question, judge, judge_claim
from slotproof_verify.certificates import Certificate, Prices
from slotproof_verify.gates import Gates
from slotproof_verify.model import Instance
from slotproof_verify.plan import Plan
from slotproof_verify.values import Number, exact
from slotproof_verify.verdict import BoundVerdict, PricesVerdict, Verdict


def check(
    instance: Instance | Plan | PathLike | None,
    plan: Plan | PathLike | None = None,
    *,
    certificate: Certificate | Prices | PathLike | None = None,
    allow_blocked: bool = False,
    keep_routes: bool = False,
    max_span: int | None = None,
    max_gap: Number | None = None,
    require_optimal: bool = False,
    strict: bool = False,
    ignore: Iterable[str] = (),
    max_blocking: Number | None = None,
    explain_blocking: bool = False,
    time_limit: float | None = None,
    save_case: PathLike | None = None,
    verified: bool = False,
    minimise: str | Iterable[str] | None = None,
    signal_quality: bool = False,
) -> Verdict:
    """Judge a plan, and replay its certificate. `check(plan)` judges what a plan alone shows.

    Args:
        instance: The instance or its path. If no `plan` follows, this is the plan.
        plan: The plan or its path.
        certificate: A certificate or its path, in place of the plan's own on the same objective.
        allow_blocked: Accept the demands that the plan lists as blocked.
        keep_routes: Count a bound that holds only for the plan's own routes.
        max_span: Fail if the span is above this.
        max_gap: Fail if the first objective is more than this many percent above its certified bound.
        require_optimal: Fail unless the plan is certified optimal in the first objective.
        strict: Leave the verdict undecided beside an unknown field, or an assumption that may change it.
        ignore: The names of unmodelled fields to pass over.
        max_blocking: Fail if more than this many percent of the requests are blocked. It allows blocking.
        explain_blocking: Look for room for each blocked request. It allows blocking.
        time_limit: Seconds for `explain_blocking`, after which the rest is listed as unexplained.
        save_case: A folder in which to write what was judged, as `instance.json` and `plan.json`.
        verified: Run the verified checker too. If the two differ, the verdict is undecided.
        minimise: The objectives, as "cost,km" or a list. The first is by default the cost, or else the span.
        signal_quality: With GNPy's services, have GNPy judge each request's signal on its route.

    Returns:
        The verdict, which is true if it holds. An invalid plan is a verdict, and raises nothing.

    Raises:
        InputError: A file or an argument cannot be used, or the verified checker or GNPy is missing.
    """
    question = question_of(
        allow_blocked=allow_blocked,
        keep_routes=keep_routes,
        max_span=max_span,
        max_gap=max_gap,
        require_optimal=require_optimal,
        max_blocking=max_blocking,
        explain_blocking=explain_blocking,
        minimise=minimise,
    )
    case = case_for(instance, plan, certificate=certificate, strict=strict, ignore=ignore)
    verdict = checked(case, question, time_limit=time_limit, save_case=save_case, verified=verified)
    if signal_quality:
        from slotproof.judge.gnpy.signal import with_signal_quality

        verdict, _ = with_signal_quality(verdict, case.instance, case.plan)
    return verdict


@overload
def check_certificate(
    instance: Instance | PathLike, certificate: Certificate, plan: Plan | PathLike | None = None
) -> BoundVerdict: ...
@overload
def check_certificate(
    instance: Instance | PathLike, certificate: Prices | PathLike, plan: Plan | PathLike | None = None
) -> BoundVerdict | PricesVerdict: ...
def check_certificate(
    instance: Instance | PathLike,
    certificate: Certificate | Prices | PathLike,
    plan: Plan | PathLike | None = None,
) -> BoundVerdict | PricesVerdict:
    """Replay a certificate on its own.

    Args:
        instance: The instance or its path.
        certificate: The certificate or its path.
        plan: The plan or its path, if the certificate holds only for a plan's routes or carried demands.

    Returns:
        The outcome, which is true if the certificate is accepted.

    Raises:
        InputError: A file cannot be read.
    """
    return judge_claim(inputs_for(instance, plan), as_claims(certificate)[0])


def inputs_for(instance: object, plan: object) -> Inputs:
    """An instance and perhaps a plan, each given as a value or as a path."""
    read = as_instance(instance)
    return Inputs.of(read, None if plan is None else as_plan(plan, read))


def case_for(
    instance: object,
    plan: object,
    *,
    certificate: Certificate | Prices | PathLike | None = None,
    strict: bool = False,
    ignore: Iterable[str] = (),
) -> Case:
    """The case that `check` judges for these arguments. One value alone is the plan."""
    if plan is None:
        instance, plan = None, instance
    read = None if instance is None else as_instance(instance)
    answer = as_plan(plan, read)
    if certificate is not None:
        answer = answer.with_claims(as_claims(certificate))
    return case_of(Inputs.of(read, answer, strict, ignore))


def question_of(
    *,
    allow_blocked: bool = False,
    keep_routes: bool = False,
    max_span: int | None = None,
    max_gap: Number | None = None,
    require_optimal: bool = False,
    max_blocking: Number | None = None,
    explain_blocking: bool = False,
    minimise: str | Iterable[str] | None = None,
) -> Question:
    """What `check` asks with these arguments. Raises InputError if one is wrong."""
    require_whole("max_span", max_span, 0)
    require_amount("max_gap", max_gap, positive=False)
    require_amount("max_blocking", max_blocking, positive=False)
    gates = Gates(
        max_span=max_span,
        max_gap=None if max_gap is None else exact(max_gap),
        require_optimal=require_optimal,
        max_blocking=None if max_blocking is None else exact(max_blocking),
    )
    return Question(
        allow_blocked=allow_blocked or explain_blocking or max_blocking is not None,
        keep_routes=keep_routes,
        gates=gates,
        explain_blocking=explain_blocking,
        minimise=objectives_in(minimise),
    )


def checked(
    case: Case,
    question: Question,
    *,
    time_limit: float | None = None,
    on_explained: Callable[[int, int], None] | None = None,
    save_case: PathLike | None = None,
    verified: bool = False,
) -> Verdict:
    """All that `check` does once its files are read. `on_explained` is told of the progress."""
    require_amount("time_limit", time_limit, positive=True)
    require_objectives(question.minimise, case.instance)
    if verified:
        from slotproof.judge.verified import require_program

        require_program()  # Before a check that may take a minute.
    verdict = with_hints(judge(case, question), case)
    if save_case is not None:
        from slotproof.judge import saving

        saving.save(case, verdict, save_case, *case.inputs.files)
    if verified:
        from slotproof.judge.verified import confirmed

        verdict = confirmed(verdict, case, question)
    if question.explain_blocking and case.plan.blocked:
        from slotproof.jobs.blocking.explaining import explained

        # The links that the routes happen to use are not all that could have had room.
        network = case.instance if case.has_network else None
        verdict = explained(verdict, network, case.plan, time_limit=time_limit, on_progress=on_explained)
    return verdict
