"""A report of `fuzz` as files, text and JSON."""

from collections.abc import Iterator
from hashlib import sha256
from pathlib import Path

from slotproof.base.files import write_atomically
from slotproof.formats.native import writer as native_writer
from slotproof.jobs.fuzz.findings import FuzzFailure, FuzzReport
from slotproof.jobs.fuzz.ratios import ratio_words
from slotproof.report.as_json import Json, violation_json
from slotproof_verify.model import Demand, Instance
from slotproof_verify.plan import Plan
from slotproof_verify.rules.words import count

HEADLINES = {
    "invalid": "INVALID PLAN",
    "ratio": "RATIO BROKEN",
    "span": "WRONG SPAN",
    "crash": "CRASH",
    "hang": "HANG",
    "unreadable": "UNREADABLE ANSWER",
}
FILES = {"instance": "the instance", "plan": "the algorithm's plan", "witness": "the better plan"}
SHOWN_DEMANDS = 20


def save(failure: FuzzFailure, path: Path | None) -> dict[str, Path]:
    """The instance, and the plans beside it. The default name is a digest, so it replaces no other."""
    text = native_writer.instance_text(failure.instance)
    path = path or Path(f"fuzz-{failure.kind}-{sha256(text.encode()).hexdigest()[:8]}.json")
    write_atomically(path, text)
    files = {"instance": path}
    for role, suffix, plan in [("plan", "plan", failure.plan), ("witness", "better.plan", failure.witness)]:
        if plan is not None and path.is_file():
            files[role] = path.with_suffix(f".{suffix}.json")
            write_atomically(files[role], native_writer.plan_text(plan))
    return files


def progress_words(report: FuzzReport) -> str:
    worst = f"   worst ratio {float(report.worst_ratio):.3f}" if report.worst_ratio else ""
    found = f"   shrinking: {HEADLINES[report.failure.kind].lower()}" if report.failure else ""
    return f"tried {report.tried:,}{worst}   time {report.seconds:.1f} s{found}"


def report_lines(report: FuzzReport, files: dict[str, Path], replay: str | None) -> Iterator[str]:
    tried = count(report.tried, "instance")
    if (failure := report.failure) is not None:
        yield f"{HEADLINES[failure.kind]}: {failure.message}"
        yield from failure_lines(failure)
        if not failure.repeats:
            yield "  note: a new process did not fail so; it is random, or keeps state between calls"
        if not report.answered:
            yield "  note: no instance got a plan, so check how the algorithm is called and what it returns"
        yield from (f"  wrote {path} ({FILES[role]})" for role, path in files.items())
        yield f"  replay: {replay}"
    elif report:
        yield f"NOTHING FOUND in {tried}. That is not a proof."
    else:
        yield f"UNDECIDED: nothing found in {tried}, but the hunt is incomplete"
    if report.undecided and failure is None:
        yield f"  not judged: {count(report.undecided, 'instance')}" + ", for lack of time" * (
            not report.doubts
        )
        yield from (f"  undecided: {doubt}" for doubt in report.doubts)
    if report.worst_ratio and failure is None:
        yield f"  worst ratio seen: {ratio_words(report.worst_ratio)}"
    yield (
        f"  {tried}, seed {report.seed}, {report.seconds:.1f} s" + ", stopped by Ctrl-C" * report.interrupted
    )


def failure_lines(failure: FuzzFailure) -> Iterator[str]:
    """What goes under the headline."""
    instance = failure.instance
    yield from (f"  | {line}" for line in failure.output)
    network = f"{len(instance.nodes)} nodes and {count(len(instance.links), 'link')}"
    yield f"  on {network}, with {count(len(instance.demands), 'demand')}:"
    plans = {"start": failure.plan, "better: start": failure.witness}
    yield from (f"  {line}" for line in demand_lines(instance, plans))


def demand_lines(instance: Instance, plans: dict[str, Plan | None]) -> Iterator[str]:
    """Each demand, with its place in each of the plans after that plan's label."""
    for demand in instance.demands[:SHOWN_DEMANDS]:
        size = f"width {demand.width}" if demand.width else f"{demand.gbps} Gb/s"
        fixed = demand.routes is not None and len(demand.routes) == 1
        way = (
            " -> ".join(demand.routes[0].nodes)
            if demand.routes and fixed
            else f"{demand.source} to {demand.target}"
        )
        places = [place for label, plan in plans.items() for place in _places(label, demand, plan, fixed)]
        yield f"  {demand.id}: {'; '.join([f'{way}, {size}', *places])}"
    if len(instance.demands) > SHOWN_DEMANDS:
        yield f"  and {len(instance.demands) - SHOWN_DEMANDS:,} more"


def _places(label: str, demand: Demand, plan: Plan | None, fixed: bool) -> Iterator[str]:
    for path in plan.lightpaths if plan else ():
        if path.demand == demand.id and path.start is not None:
            yield f"{label} {path.start}" + ("" if fixed else f" on {' -> '.join(path.route)}")


def report_json(report: FuzzReport, files: dict[str, Path], replay: str | None) -> Json:
    return {
        "status": report.status,
        "failure": report.failure and failure_json(report.failure),
        "files": {role: str(path) for role, path in files.items()},
        "replay": replay,
        "tried": report.tried,
        "undecided": report.undecided,
        "doubts": report.doubts,
        "worst_ratio": report.worst_ratio and str(report.worst_ratio),
        "seed": report.seed,
        "seconds": round(report.seconds, 3),
        "interrupted": report.interrupted,
    }


def failure_json(failure: FuzzFailure) -> Json:
    verdict = failure.verdict
    return {
        "kind": failure.kind,
        "message": failure.message,
        "instance": native_writer.instance_json(failure.instance),
        "span": None if verdict is None else verdict.span,
        "reference": failure.reference,
        "ratio": failure.ratio and str(failure.ratio),
        "violations": [] if verdict is None else list(map(violation_json, verdict.violations)),
        "output": failure.output,
        "repeats": failure.repeats,
    }
