"""`slotproof solve`."""

from pathlib import Path
from threading import Event
from typing import Annotated

from attrs import evolve
from typer import Option

from slotproof.base.errors import InputError
from slotproof.base.files import require_apart, require_writable
from slotproof.base.installation import require_solvers
from slotproof.base.interrupt import stop_on_interrupt
from slotproof.base.results import Result
from slotproof.cli import options
from slotproof.cli.clock import elapsed, remaining
from slotproof.cli.console import Exit, say, say_json, warn
from slotproof.cli.progress import live_progress
from slotproof.cli.reading import ReadingFlags
from slotproof.cli.reports import Reports
from slotproof.formats import exporting
from slotproof.formats.common.export import Export
from slotproof.formats.common.reading import reading_of
from slotproof.formats.native.writer import certificate_text, plan_json
from slotproof.jobs.arguments import DEFAULT_SECONDS
from slotproof.jobs.files import write_certificate
from slotproof.judge.hints import notes_on
from slotproof.report.as_json import result_json
from slotproof.report.materials import bill_json, bill_lines, bill_of
from slotproof.report.plan_table import plan_lines
from slotproof.report.text import note_lines, result_lines
from slotproof_verify.certificates import Certificate, LinkWeights
from slotproof_verify.model import Instance

EXIT_CODES = {"infeasible": Exit.FAILS, "undecided": Exit.UNDECIDED}


def run(
    instance: options.InstanceFile,
    output: Annotated[
        Path | None, Option("--output", "-o", metavar="PLAN", help="Where to write. Default: print the plan.")
    ] = None,
    to: Annotated[
        str | None,
        Option(
            metavar="FORMAT", help="slotproof, table, gnpy, min-rwa or minimalloc. Default: by the suffix."
        ),
    ] = None,
    time_limit: options.TimeLimit = None,
    method: Annotated[
        str, Option(metavar="NAME", help="auto, first-fit, search, ...; an unknown name lists them all.")
    ] = "auto",
    seed: options.Seed = 0,
    moves: Annotated[
        int | None,
        Option(metavar="N", help="A budget of search moves in place of time: one seed then gives one plan."),
    ] = None,
    workers: Annotated[
        int | None, Option(metavar="N", help="Cores to use. Default: all, or one with --moves.")
    ] = None,
    start_from: Annotated[
        Path | None, Option("--from", metavar="PLAN", help="The plan in place now.")
    ] = None,
    max_changes: Annotated[
        int | None,
        Option(metavar="K", help="Change at most K valid lightpaths of the --from plan. With 0, only add."),
    ] = None,
    max_outages: Annotated[
        int | None, Option(metavar="N", help="Take at most N valid lightpaths of the --from plan down.")
    ] = None,
    save_bound: Annotated[
        Path | None,
        Option(metavar="CERTIFICATE", help="Write the certificate for the bound within --max-changes."),
    ] = None,
    keep_routes: Annotated[
        bool, Option("--keep-routes", help="Keep the routes of the --from plan, and move only slots.")
    ] = False,
    allow_blocked: Annotated[
        bool,
        Option("--allow-blocked", help="If not all demands fit, carry as much as does and list the rest."),
    ] = False,
    verified: options.Verified = False,
    minimise: options.Minimise = None,
    signal_quality: Annotated[
        bool, Option("--signal-quality", help="With GNPy's files, keep to routes that GNPy confirms.")
    ] = False,
    margin_db: Annotated[
        float | None,
        Option(metavar="DB", help="With that, what a route must be estimated to spare. Default: 0.2."),
    ] = None,
    *,
    reports: Reports,
    reading: ReadingFlags,
    as_json: options.AsJson = False,
) -> Exit:
    """Find a plan of least span or cost, with a certified lower bound.

    Ctrl-C keeps the best plan so far. If no plan carries every demand, the exit code is 1 where that is
    proved and 3 where it is undecided. It is also 3 for a plan that may break a field that is not modelled.
    """
    require_solvers("solve")
    from slotproof.jobs.concluding import with_overrun
    from slotproof.jobs.solution import solution
    from slotproof.jobs.solve import search_options

    inputs = (instance, *reading.files)
    if output is not None:
        require_writable(output)
        require_apart(output, *inputs)
        name = exporting.format_for(output, to, "plan").name
    elif to is not None:
        raise InputError("--to needs a file to write", "Name it with -o.")
    if save_bound is not None and signal_quality:
        cause = "with --signal-quality, a bound within --max-changes would hold only for the routes tried"
        raise InputError(cause, "Leave out --save-bound.")
    if save_bound is not None:
        if max_changes is None or keep_routes:
            remedy = "Any other certificate is stored in the plan."
            raise InputError("--save-bound needs --max-changes, and no --keep-routes", remedy)
        require_writable(save_bound)
        require_apart(save_bound, output, start_from, *inputs)
    reports.prepare(output, save_bound, start_from, *inputs)
    read = reading.inputs(instance, start_from)
    if output is not None and name == "gnpy" and reading_of(read.instance).format != "gnpy":
        raise InputError("only GNPy's services can be written as such", "Choose another format with --to.")
    # Once the search has begun, no signal may come between it and the writing of its plan.
    with stop_on_interrupt(Event()):
        with live_progress(scoped=keep_routes) as on_progress:
            search = search_options(
                method=method,
                time_limit=time_limit if time_limit is None and moves is not None else remaining(time_limit),
                moves=moves,
                seed=seed,
                workers=workers,
                keep_routes=keep_routes,
                allow_blocked=allow_blocked,
                max_outages=max_outages,
                on_progress=on_progress,
                minimise=minimise,
            )
            if signal_quality or margin_db is not None:
                from slotproof.jobs.signal_quality.confirming import confirmed_solution, margin_in

                margin = margin_in(margin_db, signal_quality=signal_quality)
                found = confirmed_solution(read, search, max_changes, verified=verified, margin_db=margin)
            else:
                found = solution(read, search, max_changes, verified=verified)
            result, problem = found
        export = None if output is None else _export(result, output, to, problem, reading.first_slot, inputs)
        written, warnings = (list(export.files), export.warnings) if export else ([], [])
        if save_bound is not None:
            write_certificate(_certificate_within_limit(result), save_bound)
            written.append(save_bound)
        drawn = reports.write_result(result, problem, read.plan)
        bill = bill_of(problem, result.plan, result.verdict)
        drawn = [*reports.write_bill(bill), *drawn]
    if reading_of(problem).format == "gnpy":
        result, warnings = _with_new_routes_as_warning(result, warnings)
    if (time_limit is not None or moves is None) and not signal_quality:
        result = with_overrun(result, elapsed(), time_limit or DEFAULT_SECONDS)
    for warning in warnings:
        warn(f"warning: {warning}")
    notes = notes_on(problem, None) if result.verdict is None else {}
    if as_json:
        inline = {"plan": plan_json(result.plan)} if result.plan and output is None else {}
        files = {"output": str(written[0]) if export else None, "files": list(map(str, written))}
        say_json({**result_json(result), **bill_json(bill), **notes, **files, "warnings": warnings, **inline})
    else:
        say(
            [
                *result_lines(result, problem.capacity, grid=problem.grid),
                *(note_lines(result.assumptions, **notes) if notes else ()),
                *(f"  wrote {path}" for path in written),
            ]
        )
        say([*drawn, *bill_lines(bill)])
        if result.plan is not None and output is None:
            say(["", *plan_lines(result.plan, problem, reading.first_slot or 0)])
    return EXIT_CODES.get(result.status, Exit.HOLDS)


def _with_new_routes_as_warning(result: Result, warnings: list[str]) -> tuple[Result, list[str]]:
    """In Python, the note on routes that GNPy has not judged is one of the result's."""
    from slotproof.jobs.gnpy.rerouted import WARNING

    moved = [note for note in result.notes if note.startswith(WARNING)]
    others = tuple(note for note in result.notes if note not in moved)
    return evolve(result, notes=others), [*moved, *warnings]


def _certificate_within_limit(result: Result) -> Certificate:
    """Where the lightpaths that must stay prove the bound, any certificate will do beside the old plan."""
    found = (result.changes and result.changes.certificate, result.infeasibility, result.certificate)
    return next((each for each in found if each and not each.scope), LinkWeights(0, ()))


def _export(
    result: Result,
    output: Path,
    to: str | None,
    instance: Instance,
    first_slot: int | None,
    inputs: tuple[Path | None, ...],
) -> Export | None:
    """A proof that no plan exists goes beside `output`, so that it replaces no plan and passes for none."""
    export = Export(output, "slotproof")
    if result.plan is not None:
        try:
            export = exporting.plan_export(result.plan, output, to, instance, first_slot)
        except InputError as refusal:
            # The search may have been long, so its plan is kept in the one format that holds any.
            exporting.plan_export(result.plan, kept := export.beside(".plan.json")).save(*inputs)
            raise InputError(
                refusal.cause, f"The plan is in {kept}. {refusal.remedy}", refusal.file
            ) from None
    elif result.infeasibility is not None:
        beside = output if export.is_stream else export.beside(".certificate.json")
        export.files[beside] = certificate_text(result.infeasibility)
    else:
        return None
    export.save(*inputs)
    return export
