"""Doing one task. It runs in a child process, on this machine or on a worker's."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from attrs import evolve

from slotproof.base.errors import InputError, SolverError
from slotproof.base.isolation import CrashError
from slotproof.base.results import Result, Status, status_of
from slotproof.formats.common.options import FILE_OPTIONS
from slotproof.formats.common.shortest_routes import with_shortest_routes
from slotproof.formats.common.source import Source
from slotproof.formats.native import reader as native_reader
from slotproof.formats.native import writer as native_writer
from slotproof.formats.native.claims import read_claims
from slotproof.jobs.batch.tasks import EQUIPMENT, Task
from slotproof.jobs.check import case_for, check, check_certificate, checked, question_of
from slotproof.jobs.files import read_instance, read_plan
from slotproof.jobs.generate import generate_ring
from slotproof.judge.case import Case, settled
from slotproof.judge.verdicts import doubts_on_bounds
from slotproof.report.as_json import Json, result_json, verdict_json
from slotproof.report.faults import faults_of
from slotproof.report.materials import bill_json, bill_of
from slotproof.report.text import headline, remarks
from slotproof_verify.certificates import Certificate
from slotproof_verify.gates import Gates, is_undecided
from slotproof_verify.model import Instance
from slotproof_verify.verdict import Verdict

MOST_VIOLATIONS = 100


class Outcome(NamedTuple):
    """The keys of a case's record, and from `solve` the text of its plan or else of its certificate."""

    facts: Json
    plan: str | None = None
    certificate: str | None = None
    source: str | None = None
    """On a cluster, the fingerprint of the slotproof that did the work."""

    @classmethod
    def without_answer(cls, status: str, message: str, **more: Any) -> "Outcome":
        return cls({"status": status, "message": message, **more})


def perform(task: Task, scratch: Path) -> Outcome:
    with _unpacked(task, scratch) as paths:
        instance = _instance(task, paths)
        if task.action == "check":
            return _checked(task, instance, paths)
        if task.algorithms:
            return _of_own_algorithm(task, settled(instance))
        from slotproof.jobs.solve import solve

        return _solved(solve(instance, workers=1, **task.arguments))


def confirm(task: Task, outcome: Outcome, scratch: Path) -> Outcome:
    """Judge a worker's plan and certificates afresh. Of its own words, only those on the method are kept."""
    with _unpacked(task, scratch) as paths:
        instance = settled(_instance(task, paths))
    try:
        plan = None if outcome.plan is None else native_reader.plan_in(_sent(outcome.plan))
        alone = None if outcome.certificate is None else _on_span(_sent(outcome.certificate))
    except ValueError as error:
        raise SolverError(f"the worker's answer cannot be read: {error}") from None
    minimise = task.arguments.get("minimise", ())
    may_block = task.arguments.get("allow_blocked", False) or "blocked" in minimise
    bound = None if alone is None else check_certificate(instance, alone)
    verdict = None if plan is None else check(instance, plan, allow_blocked=may_block, minimise=minimise)
    if (bound is not None and not bound.accepted) or (verdict is not None and not _stands(verdict)):
        raise SolverError("the checker refused the worker's answer")
    infeasibility = alone if bound is not None and bound.infeasible else None
    status: Status = "undecided" if infeasibility is None else "infeasible"
    if verdict is not None and verdict.valid:
        status = status_of(verdict)
    return _solved(
        Result(
            status=status,
            plan=plan,
            verdict=verdict,
            certificate=alone if plan is None else plan.certificate,
            infeasibility=infeasibility,
            interrupted=False,
            assumptions=verdict.assumptions
            if verdict is not None
            else bound.assumptions
            if bound is not None
            else (),
            undecided=tuple(doubts_on_bounds(instance)) if verdict is None else verdict.undecided,
            **{key: outcome.facts[key] for key in ("method", "guarantee", "notes", "seconds")},
        )
    )


def _stands(verdict: Verdict) -> bool:
    """A plan in doubt is all that a solver can give where a field is not modelled."""
    return not verdict.violations and all(verdict.replays)


def _on_span(source: Source) -> Certificate | None:
    return next((claim for claim in read_claims(source) if isinstance(claim, Certificate)), None)


def _sent(text: str) -> Source:
    return Source("", text.encode(errors="backslashreplace"), {})


@contextmanager
def _unpacked(task: Task, scratch: Path) -> Iterator[dict[str, Path]]:
    """The task's files on disk. Errors speak of them by the names that the user knows."""
    paths = {role: scratch / "case" / role / Path(file.name).name for role, file in task.files.items()}

    def known(text: str) -> str:
        for role, path in paths.items():
            text = text.replace(str(path), task.files[role].name)
        return text

    try:
        for role, path in paths.items():
            path.parent.mkdir(parents=True)
            path.write_bytes(task.files[role].data)
        yield paths
    except InputError as error:
        raise InputError(*map(known, (error.cause, error.remedy, error.file, error.place))) from None
    finally:
        shutil.rmtree(scratch / "case", ignore_errors=True)


def _options(task: Task, paths: dict[str, Path]) -> dict[str, Any]:
    plain = {name: value for name, value in task.reading.items() if not name.endswith("format")}
    files: dict[str, Path] = {name: paths[name] for name in FILE_OPTIONS if name in paths}
    equipment = [path for role, path in paths.items() if role.startswith(EQUIPMENT)]
    return {**plain, **files, EQUIPMENT: equipment or None}


def _instance(task: Task, paths: dict[str, Path]) -> Instance:
    if task.ring is not None:
        rules = {name: value for name, value in task.reading.items() if name != "paths"}
        ring = evolve(generate_ring(**task.ring), **rules)
        return with_shortest_routes(ring, task.reading["paths"]) if "paths" in task.reading else ring
    return read_instance(paths["instance"], format=task.reading.get("format"), **_options(task, paths))


def _checked(task: Task, instance: Instance, paths: dict[str, Path]) -> Outcome:
    chosen = task.reading.get("plan_format")
    plan = read_plan(paths["plan"], format=chosen, instance=instance, **_options(task, paths))
    certificate = paths.get("certificate")
    question = question_of(**task.arguments)
    case = case_for(instance, plan, certificate=certificate)
    verdict = checked(case, question)
    return _as_checked(case, verdict, _status(verdict, question.gates))


def _of_own_algorithm(task: Task, instance: Instance) -> Outcome:
    """Its plan is judged like anyone's, with a bound that we find. `seconds` are the algorithm's own."""
    from slotproof.jobs.fuzz.spans import misreport
    from slotproof.jobs.solve import bound

    ((name, algorithm),) = task.algorithms.items()
    try:
        plan, reported, seconds = algorithm.answer(instance, task.timeout)
    except InputError as error:
        return Outcome.without_answer("invalid", f"its answer is no plan: {error}", method=name)
    except CrashError as crash:
        return Outcome.without_answer("crash", crash.cause, output=crash.output, method=name)

    minimise = task.arguments.get("minimise", ())
    may_block = task.arguments.get("allow_blocked", False) or "blocked" in minimise
    verdict = check(instance, plan, allow_blocked=may_block, minimise=minimise)
    if verdict.holds and plan.lightpaths and not doubts_on_bounds(instance, plan):
        limit = task.arguments.get("time_limit")
        claim = bound(instance, plan, time_limit=limit, allow_blocked=may_block, minimise=minimise)
        plan = plan.with_claims([claim])
        verdict = check(instance, plan, allow_blocked=may_block, minimise=minimise)
    if verdict.valid and (wrong := misreport(reported, verdict.span)):
        verdict = evolve(verdict, failed_gates=(wrong,))
    outcome = _as_checked(
        Case(instance, plan), verdict, status_of(verdict) if verdict.holds else _status(verdict, Gates())
    )
    facts = {**outcome.facts, "method": name, "seconds": round(seconds, 3)}
    return Outcome(facts, native_writer.plan_text(plan))


def _as_checked(case: Case, verdict: Verdict, status: str) -> Outcome:
    facts = verdict_json(evolve(verdict, violations=verdict.violations[:MOST_VIOLATIONS]))
    facts |= bill_json(bill_of(case.instance, case.plan, verdict))
    faults = faults_of(verdict.violations)
    reasons = [fault.message for fault in faults[:1]] or remarks(verdict)
    message = None if verdict.holds else "; ".join([headline(verdict, faults), *reasons])
    return Outcome(
        {"status": status, "message": message, **facts, "violation_count": len(verdict.violations)}
    )


def _status(verdict: Verdict, gates: Gates) -> str:
    if verdict.holds:
        return "optimal" if verdict.objective.optimal else "valid"
    if verdict.violations:
        return "invalid"
    return "undecided" if is_undecided(verdict, gates) else "failed"


def _solved(result: Result) -> Outcome:
    messages = {
        "infeasible": "no plan carries every demand, and that is proved",
        "undecided": "no plan that carries every demand was found, and no proof that none exists",
    }
    facts = {**result_json(result), "message": messages.get(result.status)}
    if result.status == "undecided" and facts["undecided"]:
        facts["message"] = "; ".join(facts["undecided"])
    del facts["interrupted"]
    alone = result.infeasibility or (result.certificate if result.plan is None else None)
    return Outcome(
        facts,
        None if result.plan is None else native_writer.plan_text(result.plan),
        None if alone is None else native_writer.certificate_text(alone),
    )
