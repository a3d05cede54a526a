"""GitHub Actions workflow commands, which show a failure at its file and line."""

import os
import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from slotproof.base.review import Review
from slotproof.base.survival import Survival
from slotproof.report.faults import faults_of
from slotproof.report.lines import Lines
from slotproof.report.text import SHOWN_PER_RULE, certificate_name, fault_words, printable
from slotproof_verify.model import Grid
from slotproof_verify.plan import Plan
from slotproof_verify.verdict import Verdict


def verdict_annotations(
    verdict: Verdict, plan: Plan, plan_file: Path, certificate_file: Path, grid: Grid | None
) -> Iterator[str]:
    """GitHub shows only the first few of a step, so the rules take turns."""
    for replay in verdict.replays:
        if replay.error is not None:
            title = certificate_name(replay.certificate) + " undecided" * replay.undecided
            yield _command("error", title, replay.error, certificate_file)
    for doubt in verdict.undecided if verdict.in_doubt else ():
        yield _command("error", "undecided", f"undecided: {doubt}", plan_file)
    yield from (_command("error", "gate", gate, plan_file) for gate in verdict.failed_gates)
    seen: Counter[str] = Counter()
    turns = []
    for fault in faults_of(verdict.violations):
        seen[fault.rule] += 1
        if seen[fault.rule] <= SHOWN_PER_RULE:
            turns.append((seen[fault.rule], fault))
    lines = Lines(plan, verdict.violations)
    for _, fault in sorted(turns, key=lambda turn: turn[0]):
        words = fault_words(fault, grid, verdict.first_slot)
        yield _command("error", fault.rule, words, plan_file, lines.of(fault.first))
    yield from (_command("notice", "note", remark, plan_file) for remark in verdict.remarks)
    yield from (_command("notice", "not checked", note, plan_file) for note in verdict.not_checked)


def survival_annotations(survival: Survival, plan: Plan, file: Path) -> Iterator[str]:
    yield from (_command("error", "gate", gate, file) for gate in survival.failed_gates)
    yield from (_command("error", "undecided", f"undecided: {doubt}", file) for doubt in survival.undecided)
    yield from verdict_annotations(survival.verdict, plan, file, file, None)


def review_annotations(review: Review, plan: Plan, file: Path) -> Iterator[str]:
    if review.refused_steps is not None:
        yield _command("error", "steps", review.refused_steps, file)
    yield from (_command("error", "gate", gate, file) for gate in review.failed_gates)
    yield from (_command("error", "undecided", f"undecided: {doubt}", file) for doubt in review.undecided)
    yield from verdict_annotations(review.verdict, plan, file, file, None)


def error_annotation(error: BaseException, message: str) -> str:
    file, place = getattr(error, "file", ""), getattr(error, "place", "")
    line = re.search(r"\b(?:line|row) ([0-9]{1,12})", place)
    return _command("error", "no verdict", message, Path(file) if file else None, line and int(line[1]))


def _command(level: str, title: str, message: str, file: Path | None, line: int | None = None) -> str:
    place = {} if file is None else {"file": _in_repository(file), "line": str(line or 1)}
    properties = {**place, "title": f"slotproof {title}"}
    listed = ",".join(
        f"{key}={_escaped(value).replace(':', '%3A').replace(',', '%2C')}"
        for key, value in properties.items()
    )
    return f"::{level} {listed}::{_escaped(message)}"


def _escaped(text: str) -> str:
    return printable(text).replace("%", "%25")


def _in_repository(file: Path) -> str:
    """GitHub finds a file by its path from the workspace, wherever the step runs."""
    root, whole = Path(os.environ.get("GITHUB_WORKSPACE", ".")).resolve(), file.resolve()
    return (whole.relative_to(root) if whole.is_relative_to(root) else file).as_posix()
