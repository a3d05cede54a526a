"""Putting a case before the verified checker too, and comparing the two verdicts."""

import json
import os
import shutil
import subprocess
import tempfile
from collections.abc import Sequence
from fractions import Fraction
from pathlib import Path
from typing import Any

from attrs import evolve, frozen

from slotproof.base.errors import InputError
from slotproof.formats.native.writer import instance_text, plan_text
from slotproof.judge import saving
from slotproof.judge.case import Case, modelled
from slotproof.judge.verdicts import Question
from slotproof_verify import checker, traffic
from slotproof_verify.certificates import Certificate, Prices
from slotproof_verify.model import Instance
from slotproof_verify.plan import Plan
from slotproof_verify.verdict import Objective, Verdict, Violation

PROGRAM = "slotproof-verified"
VARIABLE = "SLOTPROOF_VERIFIED"
BUILD_COMMAND = "cd verify/lean && lake build"
BUILT_AT = "verify/lean/.lake/build/bin"
AGREEMENT = "both checkers agree: the verified checker gives the same verdict"
AGREEMENT_IN_MODEL = "both checkers agree on the model's rules, which are all that the verified checker knows"


FIGURES = {
    "cost": "the cost",
    "km": "the km",
    "slot_hops": "the slot-hops",
    "regenerations": "the regenerations",
}


def _fraction(printed: int | str | None) -> Fraction | None:
    return None if printed is None else Fraction(printed)


@frozen
class PricesAnswer:
    """What the verified checker says of one certificate of prices. The fields are a `PricesVerdict`'s."""

    error: str | None
    proved: Fraction | None
    infeasible: bool


@frozen(kw_only=True)
class Answer:
    """What the verified checker says. The first group of fields are those of a `Verdict`.

    Attributes:
        accepted: Whether the certificate is accepted. It is None if the plan has none.
        proved: The recomputed bound. It is None if there is none, or if no plan is valid at any span.
        infeasible: Whether the certificate shows that no plan within its scope is valid.
        certificate_error: Why the certificate is not accepted.
        violations: One for each clause of the definition that is broken.
        prices: One for each of the plan's, in order, or none if the files are in doubt.
    """

    valid: bool
    span: int
    lower_bound: int | None
    carried_traffic: Fraction | None
    carried_at_most: Fraction | None
    undecided: tuple[str, ...]
    cost: Fraction | None
    km: Fraction | None
    slot_hops: int | None
    regenerations: int | None
    objective: Objective

    accepted: bool | None
    proved: int | None
    infeasible: bool
    certificate_error: str | None
    violations: tuple[Violation, ...]
    prices: tuple[PricesAnswer, ...]

    @classmethod
    def of(cls, printed: dict[str, Any]) -> "Answer":
        """From the program's JSON."""
        plain = ("valid", "span", "lower_bound", "accepted", "proved", "infeasible", "certificate_error")
        first = printed["objective"]
        return cls(
            **{key: printed[key] for key in (*plain, "slot_hops", "regenerations")},
            carried_traffic=_fraction(printed["carried_traffic"]),
            carried_at_most=_fraction(printed["carried_at_most"]),
            cost=_fraction(printed["cost"]),
            km=_fraction(printed["km"]),
            objective=Objective(
                first["name"], _fraction(first["value"]), _fraction(first["bound"]), first["optimal"]
            ),
            prices=tuple(
                PricesAnswer(replay["error"], _fraction(replay["proved"]), replay["infeasible"])
                for replay in printed["prices"]
            ),
            undecided=tuple(printed["undecided"]),
            violations=tuple(Violation(found["rule"], found["message"]) for found in printed["violations"]),
        )


class NoAnswerError(Exception):
    """The program ran and gave no verdict. The message says what it did."""


def require_program() -> str:
    """The path of the program, from SLOTPROOF_VERIFIED or else from PATH.

    Raises:
        InputError: It is not there.
    """
    named = os.environ.get(VARIABLE)
    if program := shutil.which(named or PROGRAM):
        return program
    cause = f"{VARIABLE} is {named!r}, which is not a program" if named else f"{PROGRAM} is not on PATH"
    remedy = (
        f"Build it with `{BUILD_COMMAND}` in a checkout of slotproof, with Lean 4 from elan or from "
        f"conda-forge's lean4. Then set {VARIABLE} to {BUILT_AT}/{PROGRAM} there, or put it on PATH."
    )
    raise InputError(cause, remedy)


def ask(
    instance: Instance,
    plan: Plan,
    *,
    allow_blocked: bool = False,
    keep_routes: bool = False,
    minimise: Sequence[str] = (),
) -> Answer:
    """Run the verified checker on an instance and a plan.

    Raises:
        InputError: The program is missing.
        NoAnswerError: It refused the files, or stopped without a verdict.
    """
    flags = ["--json", *["--allow-blocked"] * allow_blocked, *["--keep-routes"] * keep_routes]
    if minimise:
        flags += ["--minimise", ",".join(minimise)]
    program = require_program()
    try:
        with tempfile.TemporaryDirectory(prefix="slotproof-") as folder:
            files = [Path(folder, "instance.json"), Path(folder, "plan.json")]
            files[0].write_text(instance_text(instance), encoding="utf-8")
            files[1].write_text(plan_text(plan), encoding="utf-8")
            run = subprocess.run([program, *files, *flags], capture_output=True, stdin=subprocess.DEVNULL)
    except (OSError, UnicodeError) as error:
        raise NoAnswerError(f"the verified checker could not be run on the case ({error})") from None
    try:
        return Answer.of(json.loads(run.stdout))
    except (ValueError, KeyError, TypeError):
        said = run.stderr.decode(errors="replace").strip().replace(f"{folder}{os.sep}", "")[:300]
        cause = f"the verified checker stopped with exit code {run.returncode} and no verdict: {said!r}"
        raise NoAnswerError(cause) from None


def python_verdict(
    instance: Instance, plan: Plan, *, allow_blocked: bool, keep_routes: bool, minimise: Sequence[str] = ()
) -> Verdict:
    """The Python checker's answer to the question that `ask` puts."""
    verdict = checker.check(
        instance, plan, allow_blocked=allow_blocked, keep_routes=keep_routes, minimise=minimise
    )
    if allow_blocked or plan.most_carried is not None:
        return traffic.with_traffic(verdict, instance, plan)
    return verdict


def differences(verdict: Verdict, answer: Answer) -> list[str]:
    """A sentence for each point on which the two checkers differ."""
    return [*_on_plan(verdict, answer), *_on_bounds(verdict, answer)]


def _differing(points: dict[str, tuple[object, object]]) -> list[str]:
    return [
        f"on {point}, the Python checker says {ours}, and the verified checker says {theirs}"
        for point, (ours, theirs) in points.items()
        if ours != theirs
    ]


def _on_plan(verdict: Verdict, answer: Answer) -> list[str]:
    if verdict.valid and answer.valid:
        points: dict[str, tuple[object, object]] = {"the span": (verdict.span, answer.span)}
        for key, point in FIGURES.items():
            # A figure that the Python checker leaves open claims nothing.
            if getattr(verdict, key) is not None:
                points[point] = getattr(verdict, key), getattr(answer, key)
        return _differing(points)
    if not verdict.valid and not answer.valid and bool(verdict.violations) == bool(answer.violations):
        return []
    return _differing({"the plan": (_validity(verdict), _validity(answer))})


def _validity(verdict: Verdict | Answer) -> str:
    if verdict.violations:
        return f"invalid ({verdict.violations[0].message})"
    return "valid" if verdict.valid else "undecided"


def _on_bounds(verdict: Verdict, answer: Answer) -> list[str]:
    """What the Python checker leaves undecided claims nothing, and so needs no support."""
    points: dict[str, tuple[object, object]] = {}
    bound = verdict.bound
    if bound is not None and not bound.undecided:
        if bound.accepted and answer.accepted:
            points["the recomputed bound"] = bound.proved, answer.proved
            points["whether no plan fits"] = bound.infeasible, answer.infeasible
            points["the bound that counts"] = verdict.lower_bound, answer.lower_bound
        elif bound.accepted or answer.accepted:
            points["the certificate"] = bound.error or "accepted", answer.certificate_error or "accepted"
    points |= _on_prices(verdict, answer)
    first, theirs = verdict.objective, answer.objective
    if verdict.valid and answer.valid and not any(replay.undecided for replay in verdict.replays):
        points["the first objective"] = first.name, theirs.name
        points[f"the bound on {first.name} that counts"] = first.bound, theirs.bound
        points[f"whether {first.name} is optimal"] = first.optimal, theirs.optimal
    if verdict.valid and answer.valid and verdict.carried_traffic is not None:
        points["the traffic carried"] = verdict.carried_traffic, answer.carried_traffic
        # A plan that blocks nothing carries the most, with or without a certificate.
        unaided = None if verdict.blocked else answer.carried_traffic
        most = unaided if answer.carried_at_most is None else answer.carried_at_most
        if not verdict.undecided:
            points["the most traffic"] = verdict.carried_at_most, most
    return _differing(points)


def _on_prices(verdict: Verdict, answer: Answer) -> dict[str, tuple[object, object]]:
    points: dict[str, tuple[object, object]] = {}
    not_replayed = PricesAnswer("not replayed", None, infeasible=False)
    for number, ours in enumerate(verdict.prices):
        theirs = answer.prices[number] if number < len(answer.prices) else not_replayed
        point = f"prices[{number}], for {ours.certificate.objective}"
        if ours.undecided or (verdict.in_doubt and not answer.prices):
            continue
        if ours.accepted and theirs.error is None:
            points[f"the recomputed bound of {point}"] = ours.proved, theirs.proved
            points[f"whether no plan fits by {point}"] = ours.infeasible, theirs.infeasible
        elif ours.accepted or theirs.error is None:
            points[point] = ours.error or "accepted", theirs.error or "accepted"
    return points


def confirmed(verdict: Verdict, case: Case, question: Question) -> Verdict:
    """The verdict, marked as verified if the verified checker agrees, and otherwise made undecided.

    Raises:
        InputError: The program is missing.
    """
    try:
        found, remark = _compared(verdict, case, question)
    except NoAnswerError as error:
        return _withdrawn(verdict, [f"the Python checker says {_validity(verdict)}, but {error}"])
    if found:
        return _withdrawn(verdict, found)
    return evolve(verdict, verified=True, remarks=(*verdict.remarks, remark))


def doubts_on_infeasibility(
    instance: Instance, certificate: Certificate | Prices, plan: Plan | None = None
) -> list[str]:
    """Why the verified checker does not confirm that no plan fits. It is empty if it does.

    Args:
        instance: The instance.
        certificate: One that the Python checker accepts as showing that no plan fits.
        plan: The plan that the certificate's scope refers to, if it has a scope.

    Raises:
        InputError: The program is missing.
    """
    claim = "the Python checker says that no plan fits"
    holder = Plan(plan.lightpaths if plan else ()).with_claims([certificate])
    try:
        answer = ask(modelled(instance), holder)
    except NoAnswerError as error:
        return [f"{claim}, but {error}"]
    if answer.infeasible or any(replay.infeasible for replay in answer.prices):
        return []
    if answer.prices:
        theirs = answer.prices[0].error or f"that it proves only a bound of {answer.prices[0].proved}"
    else:
        theirs = answer.certificate_error or f"that it proves only a span of {answer.proved}"
    return [f"{claim}, and the verified checker says {theirs}"]


def _withdrawn(verdict: Verdict, found: list[str]) -> Verdict:
    doubts = [f"the checkers differ: {point}" for point in found]
    withdrawn = evolve(verdict, violations=(), failed_gates=(), bound=None, lower_bound=None)
    withdrawn = evolve(withdrawn, prices=(), price_bounds=())
    return evolve(withdrawn, carried_at_most=None, in_doubt=True, undecided=(*verdict.undecided, *doubts))


def _compared(verdict: Verdict, case: Case, question: Question) -> tuple[list[str], str]:
    """The differences, and what to say if there are none."""
    flags: dict[str, Any] = {
        "allow_blocked": question.allow_blocked,
        "keep_routes": question.keep_routes,
        "minimise": verdict.minimise[:1],
    }
    instance, plan = saving.self_contained(case, verdict)
    instance, plan = modelled(instance), evolve(plan, unmodelled=())
    answer = on_bounds = ask(instance, plan, **flags)
    if case.given is not None and case.given is not case.instance:
        # A certificate is about the instance as given, which the plan's own rows have not narrowed.
        on_bounds = ask(modelled(case.given), evolve(case.plan, unmodelled=()), **flags)
    found = [*_on_plan(verdict, answer), *_on_bounds(verdict, on_bounds)]
    if not found or verdict.valid:
        return found, AGREEMENT
    # A format's own rule or an unmodelled field may be why the plan is not called valid.
    return differences(python_verdict(instance, plan, **flags), answer), AGREEMENT_IN_MODEL
