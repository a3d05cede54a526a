"""`slotproof check`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from slotproof.base.files import write_atomically
from slotproof.cli import options
from slotproof.cli.console import Exit, say, write
from slotproof.cli.gate import Gate, annotate
from slotproof.cli.progress import counting_bar
from slotproof.cli.reading import ReadingFlags
from slotproof.cli.reports import Reports
from slotproof.jobs.check import case_for, checked, question_of
from slotproof.report.as_json import json_line, verdict_json
from slotproof.report.materials import bill_json, bill_lines, bill_of
from slotproof.report.text import verdict_lines
from slotproof_verify.gates import Gates, is_undecided
from slotproof_verify.scope import with_only
from slotproof_verify.verdict import Verdict


def run(
    files: Annotated[
        list[Path], Argument(metavar="[INSTANCE] PLAN", help="An instance and its plan.", readable=False)
    ],
    certificate: Annotated[
        Path | None,
        Option(metavar="FILE", help="A certificate, in place of any in the plan.", readable=False),
    ] = None,
    max_span: Annotated[int | None, Option(metavar="N", help="Fail if the span is above N.")] = None,
    max_gap: Annotated[
        float | None, Option(metavar="PERCENT", help="Fail if the objective is further above its bound.")
    ] = None,
    require_optimal: Annotated[
        bool, Option("--require-optimal", help="Fail unless the plan is certified optimal.")
    ] = False,
    allow_blocked: Annotated[
        bool, Option("--allow-blocked", help="Accept demands that the plan lists as blocked.")
    ] = False,
    max_blocking: Annotated[
        float | None, Option(metavar="PERCENT", help="Fail if a greater share of the requests is blocked.")
    ] = None,
    explain_blocking: Annotated[
        bool, Option("--explain-blocking", help="Find out whether each blocked request had room.")
    ] = False,
    keep_routes: Annotated[
        bool, Option("--keep-routes", help="Count a bound that holds only for the plan's own routes.")
    ] = False,
    show_all: Annotated[bool, Option("--all", help="List every violation, not 10 of each rule.")] = False,
    time_limit: Annotated[
        float | None, Option(metavar="SECONDS", help="The time for --explain-blocking. Default: 10.")
    ] = None,
    save_case: Annotated[
        Path | None, Option(metavar="DIR", help="Write what was judged, as instance.json and plan.json.")
    ] = None,
    verified: options.Verified = False,
    minimise: options.Minimise = None,
    signal_quality: Annotated[
        bool, Option("--signal-quality", help="With GNPy's files, have GNPy judge each request's signal.")
    ] = False,
    *,
    gate: Gate,
    reports: Reports,
    reading: ReadingFlags,
    as_json: options.AsJson = False,
) -> Exit:
    """Judge a plan, and replay its certificate.

    With no instance, check what the plan alone shows, and say what was not checked.
    """
    inputs = (*files, certificate, *reading.files)
    with gate.watching(files[-1], inputs, reports):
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
        read = reading.plan_and_instance(files)
        case = case_for(read.instance, read.plan, certificate=certificate)
        with counting_bar("blocked requests", wanted=explain_blocking) as on_explained:
            verdict = checked(
                case,
                question,
                time_limit=time_limit,
                on_explained=on_explained,
                save_case=save_case,
                verified=verified,
            )
        instance, plan = case.instance, case.plan
        if signal_quality:
            from slotproof.judge.gnpy.signal import with_signal_quality

            verdict, plan = with_signal_quality(verdict, instance, plan)
        code = _exit_code(verdict, question.gates)
        grid = instance.grid if instance else None
        bill = bill_of(instance, plan, verdict)
        drawn = [*reports.write_bill(bill), *reports.write(instance, plan, verdict)]
        if gate.junit is not None:
            from slotproof.report.junit import verdict_junit

            gated = question.gates != Gates()
            # The rules on demands were not tested where the demands came from the plan itself.
            network = case.given or (instance and with_only(instance, ()))
            undecided = code is Exit.UNDECIDED
            xml = verdict_junit(network, plan, verdict, files[-1], gated=gated, undecided=undecided)
            write_atomically(gate.junit, xml)
    if as_json:
        write(json_line(verdict_json(verdict) | bill_json(bill)))
    else:
        lines = list(verdict_lines(verdict, show_all=show_all, grid=grid))
        say([*lines, *drawn, *bill_lines(bill, show_all=show_all)])
    if gate.annotates:
        from slotproof.report.annotations import verdict_annotations

        annotate(verdict_annotations(verdict, plan, files[-1], certificate or files[-1], grid))
    return code


def _exit_code(verdict: Verdict, gates: Gates) -> Exit:
    if verdict.holds:
        return Exit.HOLDS
    return Exit.UNDECIDED if is_undecided(verdict, gates) else Exit.FAILS
