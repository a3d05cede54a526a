"""A report of `conjecture` as files, text and JSON."""

import shlex
from collections.abc import Iterator
from hashlib import sha256
from pathlib import Path

from slotproof.base.files import made_folder, write_atomically
from slotproof.formats.native import writer as native_writer
from slotproof.jobs.conjecture.findings import ConjectureReport, Counterexample, Coverage
from slotproof.jobs.fuzz import reporting as fuzz_reporting
from slotproof.jobs.render import render_svg
from slotproof.report.as_json import Json
from slotproof_reductions.evidence.pictures import picture
from slotproof_verify.rules.words import count

FILES = {
    **fuzz_reporting.FILES,
    "optimum": "a best plan, with its certificate",
    "load": "a plan with the certificate for the load",
    "clique": "a plan with the certificate for the clique",
    "span": "the algorithm's plan",
    "picture": "a picture of the best plan",
}
Files = dict[str, Path]


def save(report: ConjectureReport, path: Path | None) -> Files:
    """The instance, its plans and a picture. The default name is a digest, so it replaces no other."""
    if (example := report.counterexample) is None:
        return {} if report.failure is None else fuzz_reporting.save(report.failure, path)
    text = native_writer.instance_text(example.instance)
    path = path or Path(f"counterexample-{sha256(text.encode()).hexdigest()[:8]}.json")
    write_atomically(path, text)
    files = {"instance": path}
    if path.is_file():
        for name, plan in {"optimum": example.plan, **example.evidence}.items():
            files[name] = path.with_suffix(".plan.json" if name == "optimum" else f".{name}.plan.json")
            write_atomically(files[name], native_writer.plan_text(plan))
        files["picture"] = path.with_name(f"{path.stem}.plan.svg")
        write_atomically(files["picture"], render_svg(example.instance, example.plan))
    return files


def save_queries(report: ConjectureReport, folder: Path) -> None:
    """The proofs, as files for another solver."""
    for covered in report.coverage:
        name = "-".join(covered.topology.split()[1:])
        for number, query in enumerate(covered.queries, 1):
            heading = f"; {report.claim}, on {covered.topology} with {report.traffic}\n"
            write_atomically(made_folder(folder) / f"{name}.{number}.smt2", heading + query)


def replays(report: ConjectureReport, files: Files) -> list[str]:
    """The commands that check each file again."""
    example, commands = report.counterexample, []
    for name, path in files.items():
        flags = ["--require-optimal"] if name == "optimum" else []
        if example is not None and name in example.evidence:
            certificate = example.evidence[name].certificate
            flags += ["--keep-routes"] if certificate is not None and certificate.keep_routes else []
        if name not in ("instance", "picture"):
            commands.append(shlex.join(["slotproof", "check", str(files["instance"]), str(path), *flags]))
    return commands


def progress_words(report: ConjectureReport) -> str:
    tried = f"{report.listed:,} in order" + (f", {report.guided:,} guided" if report.guided else "")
    if report.counterexample is not None:
        return f"{tried}; refuted by {count(report.counterexample.demands, 'demand')}, trying fewer"
    return f"{tried}; proved" if report.proved else tried


def report_lines(report: ConjectureReport, files: Files) -> Iterator[str]:
    yield _headline(report)
    if report.counterexample is not None:
        yield from _example_lines(report.counterexample)
    elif report.failure is not None:
        yield from fuzz_reporting.failure_lines(report.failure)
    if report.failure is None or report.counterexample is not None:
        is_known = report.counterexample is not None and report.counterexample.smallest
        yield from (line for c in report.coverage if not is_known for line in _coverage_lines(c, report))
    if report.unsettled:
        yield f"  not settled: {count(report.unsettled, 'instance')}, whose sizes do not count above"
    yield from (f"  note: {note}" for note in report.notes)
    yield from (f"  wrote {path} ({FILES[role]})" for role, path in files.items())
    yield from (f"  replay: {command}" for command in replays(report, files))
    guided = f" and {report.guided:,} by guided search, seed {report.seed}" if report.guided else ""
    stopped = ", stopped by Ctrl-C" if report.interrupted else ""
    yield f"  {count(report.listed, 'instance')} in order of size{guided}, {report.seconds:.1f} s{stopped}"


def _headline(report: ConjectureReport) -> str:
    claim = f"{report.claim}, with {report.traffic}"
    if report.counterexample is not None:
        return f"REFUTED: {claim}"
    if report.failure is not None:
        return f"{fuzz_reporting.HEADLINES[report.failure.kind]}: {report.failure.message}"
    if report.proved:
        return f"PROVED: {claim}"
    if report.exhausted:
        return f"EXHAUSTED: no instance within the limits breaks {claim}. That is no proof for larger ones."
    return f"UNDECIDED: nothing was found against {claim}, but the search is incomplete"


def _example_lines(example: Counterexample) -> Iterator[str]:
    values = ", ".join(f"{name} {value}" for name, value in example.values.items())
    yield f"  {values}, on {example.topology} with {count(example.demands, 'demand')}:"
    plans = {"start": example.plan, "algorithm: start": example.evidence.get("span")}
    yield from (f"  {line}" for line in fuzz_reporting.demand_lines(example.instance, plans))
    yield from picture(example.instance, example.plan)
    if example.smallest:
        yield "  smallest: within the limits none has fewer demands, or as many and a narrower widest one"
    else:
        yield "  a smaller one may lie outside these sizes:"


def _coverage_lines(covered: Coverage, report: ConjectureReport) -> Iterator[str]:
    if covered.proved:
        yield f"  on {covered.topology} it holds for any number of demands of any widths, by Z3"
        return
    sizes = [f"{count(n, 'demand')} of width {'1' if w == 1 else f'up to {w}'}" for n, w in covered.sizes]
    if sizes:
        yield f"  on {covered.topology} it holds for up to {'; '.join(sizes)}"
    else:
        yield f"  on {covered.topology} no size was finished"
    if covered.obstacle is not None and report.counterexample is None:
        yield f"    not proved for all widths: {covered.obstacle}"


def report_json(report: ConjectureReport, files: Files) -> Json:
    return {
        "status": report.status,
        "claim": report.claim,
        "traffic": report.traffic,
        "counterexample": report.counterexample and _example_json(report.counterexample),
        "failure": report.failure and fuzz_reporting.failure_json(report.failure),
        "proved": report.proved,
        "exhausted": report.exhausted,
        "coverage": [
            {
                "topology": covered.topology,
                "sizes": [{"demands": demands, "width": width} for demands, width in covered.sizes],
                "proved": covered.proved,
                "obstacle": covered.obstacle,
            }
            for covered in report.coverage
        ],
        "files": {role: str(path) for role, path in files.items()},
        "replay": replays(report, files),
        "tried": report.listed + report.guided,
        "listed": report.listed,
        "guided": report.guided,
        "unsettled": report.unsettled,
        "notes": report.notes,
        "seed": report.seed,
        "seconds": round(report.seconds, 3),
        "interrupted": report.interrupted,
    }


def _example_json(example: Counterexample) -> Json:
    return {
        "demands": example.demands,
        **example.values,
        "topology": example.topology,
        "smallest": example.smallest,
        "instance": native_writer.instance_json(example.instance),
        "plan": native_writer.plan_json(example.plan),
    }
