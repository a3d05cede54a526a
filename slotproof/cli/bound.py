"""`slotproof bound`."""

from pathlib import Path
from threading import Event
from typing import Annotated

from typer import Option

from slotproof.base.errors import InputError
from slotproof.base.files import require_apart, require_writable
from slotproof.base.interrupt import stop_on_interrupt
from slotproof.cli import options
from slotproof.cli.clock import remaining
from slotproof.cli.console import Exit, say, say_json
from slotproof.cli.progress import live_progress
from slotproof.cli.reading import ReadingFlags
from slotproof.formats.native.writer import certificate_json
from slotproof.jobs.arguments import objectives_in
from slotproof.jobs.bound import certified_bound, limited_bound, objective_beside, saved_bound
from slotproof.jobs.files import write_certificate
from slotproof.judge.case import settled
from slotproof.judge.hints import notes_on
from slotproof.report.as_json import bound_json, limited_bound_json
from slotproof.report.changes import limited_bound_line
from slotproof.report.text import bound_lines, note_lines
from slotproof_verify.verdict import BoundVerdict, PricesVerdict


def run(
    instance: options.InstanceFile,
    output: Annotated[
        Path | None, Option("--output", "-o", metavar="CERTIFICATE", help="Where to write the certificate.")
    ] = None,
    time_limit: options.TimeLimit = None,
    plan: Annotated[
        Path | None, Option("--from", metavar="PLAN", help="A plan: stop as soon as the bound meets it.")
    ] = None,
    max_changes: Annotated[
        int | None,
        Option(metavar="K", help="Bound only plans that change at most K lightpaths of the --from plan."),
    ] = None,
    keep_routes: Annotated[
        bool, Option("--keep-routes", help="Bound only plans on the routes of the --from plan.")
    ] = False,
    allow_blocked: Annotated[
        bool, Option("--allow-blocked", help="Bound only the demands that the --from plan carries.")
    ] = False,
    verify: Annotated[
        Path | None, Option(metavar="CERTIFICATE", help="Replay this certificate instead of finding one.")
    ] = None,
    minimise: options.Minimise = None,
    *,
    reading: ReadingFlags,
    as_json: options.AsJson = False,
) -> Exit:
    """Certify a lower bound on the span, the cost or another objective, for anyone's plan.

    The exit code is 1 if the bound proves that no plan fits. With --verify, it is 0 if the certificate is
    accepted, whatever it proves, and 1 if it is rejected. It is 3 if a field that is not modelled may
    overturn the bound.
    """
    objectives = objectives_in(minimise)
    if output is not None:
        if verify is not None:
            raise InputError("--verify writes nothing", "Leave out -o.")
        require_writable(output)
        require_apart(output, instance, plan, *reading.files)
    inputs = reading.inputs(instance, plan)
    assert inputs.instance is not None
    problem = settled(inputs.instance, inputs.plan)
    changes = None
    verdict: BoundVerdict | PricesVerdict
    if max_changes is not None:
        if keep_routes or allow_blocked:
            raise InputError(
                "--max-changes sets a scope of its own", "Leave out --keep-routes and --allow-blocked."
            )
        if objectives[:1] not in ((), ("span",)):
            raise InputError("a bound within --max-changes is on the span", "Leave out --minimise.")
        with stop_on_interrupt(Event()):
            verdict, changes = limited_bound(inputs, max_changes, verify, remaining(time_limit))
    elif verify is not None:
        verdict = saved_bound(inputs, verify, objectives)
    else:
        with stop_on_interrupt(Event()), live_progress(scoped=keep_routes or allow_blocked) as on_progress:
            verdict = certified_bound(
                inputs,
                time_limit=remaining(time_limit),
                keep_routes=keep_routes,
                allow_blocked=allow_blocked,
                minimise=objectives,
                on_progress=on_progress,
            )
    if not verdict.accepted:
        output = None
    if output is not None:
        write_certificate(verdict.certificate, output)
    notes = notes_on(problem, inputs.plan)
    if as_json:
        unsaved = verdict.accepted and not (output or verify)
        inline = {"certificate": certificate_json(verdict.certificate)} if unsaved else {}
        found = (
            bound_json(verdict, objective_beside(verdict, inputs))
            if changes is None
            else limited_bound_json(verdict, changes)
        )
        say_json({**found, **notes, "output": output and str(output), **inline})
    else:
        if changes is not None and verdict.accepted:
            say([limited_bound_line(changes)])
        else:
            say(bound_lines(verdict, problem.capacity))
        say(note_lines(verdict.assumptions, **notes))
        say([f"  wrote {output}"] * bool(output))
    if verdict.undecided:
        return Exit.UNDECIDED
    infeasible = verdict.infeasible if changes is None else changes.infeasible
    fails = not verdict.accepted if verify is not None else infeasible
    return Exit.FAILS if fails else Exit.HOLDS
