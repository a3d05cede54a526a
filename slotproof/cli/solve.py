"""`slotproof solve`."""

from pathlib import Path
from threading import Event
from typing import Annotated

from typer import Option

from slotproof.cli import options
from slotproof.cli.clock import remaining
from slotproof.cli.console import Exit, say, say_json
from slotproof.cli.progress import live_progress
from slotproof.cli.reading import Reading
from slotproof.files import require_apart, require_writable
from slotproof.formats import write_certificate, write_plan
from slotproof.formats.native import plan_json
from slotproof.interrupt import stop_on_interrupt
from slotproof.report.as_json import result_json
from slotproof.report.text import plan_lines, result_lines
from slotproof.results import Result

EXIT_CODES = {"infeasible": Exit.FAILS, "undecided": Exit.UNDECIDED}


def run(
    instance: options.InstanceFile,
    output: Annotated[
        Path | None, Option("--output", "-o", metavar="PLAN", help="Where to write. Default: print the plan.")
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
    start_from: Annotated[Path | None, Option("--from", metavar="PLAN", help="A plan to improve on.")] = None,
    keep_routes: Annotated[
        bool, Option("--keep-routes", help="Keep the routes of the --from plan, and move only slots.")
    ] = False,
    allow_blocked: Annotated[
        bool,
        Option("--allow-blocked", help="If not all demands fit, carry as much as does and list the rest."),
    ] = False,
    *,
    reading: Reading,
    as_json: options.AsJson = False,
) -> Exit:
    """Find a plan of least span, with a certified lower bound.

    Ctrl-C keeps the best plan so far. If no plan carries every demand, the exit code is 1 where that is
    proved and 3 where it is undecided.
    """
    from slotproof.solving import solve

    if output is not None:
        require_writable(output)
        require_apart(output, instance, reading.network)
    problem = reading.instance(instance)
    start = None if start_from is None else reading.plan(start_from, problem)
    with live_progress(scoped=keep_routes) as on_progress:
        result = solve(
            problem,
            method=method,
            time_limit=time_limit if time_limit is None and moves is not None else remaining(time_limit),
            moves=moves,
            seed=seed,
            workers=workers,
            start_from=start,
            keep_routes=keep_routes,
            allow_blocked=allow_blocked,
            on_progress=on_progress,
        )
    with stop_on_interrupt(Event()):
        written = None if output is None else _save(result, output)
    if as_json:
        inline = {"plan": plan_json(result.plan)} if result.plan and output is None else {}
        say_json({**result_json(result), "output": written and str(written), **inline})
    else:
        say([*result_lines(result, problem.capacity), *[f"  wrote {written}"] * bool(written)])
        if result.plan is not None and output is None:
            say(["", *plan_lines(result.plan)])
    return EXIT_CODES.get(result.status, Exit.HOLDS)


def _save(result: Result, output: Path) -> Path | None:
    """A proof that no plan exists goes beside `output`, so that it replaces no plan and passes for none."""
    if result.plan is not None:
        write_plan(result.plan, output)
        return output
    if result.infeasibility is None:
        return None
    beside = output if output.exists() and not output.is_file() else output.with_suffix(".certificate.json")
    write_certificate(result.infeasibility, beside)
    return beside
