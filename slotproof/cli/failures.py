"""`slotproof failures`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from slotproof.base.files import write_atomically
from slotproof.base.survival import Survival
from slotproof.cli import options
from slotproof.cli.console import Exit, say, say_json
from slotproof.cli.gate import Gate, annotate
from slotproof.cli.progress import counting_bar
from slotproof.cli.reading import ReadingFlags
from slotproof.cli.reports import Reports
from slotproof.jobs.failures.survey import surveyed
from slotproof.judge.case import case_of
from slotproof.report.survival import survival_json, survival_lines


def run(
    files: Annotated[
        list[Path], Argument(metavar="[INSTANCE] PLAN", help="An instance and its plan.", readable=False)
    ],
    by: Annotated[str, Option(metavar="link|node|risk", help="What fails in turn.")] = "link",
    restore: Annotated[
        bool, Option("--restore", help="Look for new lightpaths in the slots that are free.")
    ] = False,
    max_lost: Annotated[
        int | None, Option(metavar="N", help="Fail if one failure loses more than N demands.")
    ] = None,
    allow_blocked: Annotated[
        bool, Option("--allow-blocked", help="Accept demands that the plan lists as blocked.")
    ] = False,
    time_limit: Annotated[
        float | None, Option(metavar="SECONDS", help="The time for --restore. Default: 20.")
    ] = None,
    save: Annotated[
        Path | None, Option(metavar="DIR", help="Write each damaged instance, with the plan that is left.")
    ] = None,
    show_all: Annotated[bool, Option("--all", help="List every failure, not the worst 20.")] = False,
    html: Annotated[
        Path | None, Option("--html", metavar="FILE", help="Write a page that shows each failure.")
    ] = None,
    *,
    gate: Gate,
    reading: ReadingFlags,
    as_json: options.AsJson = False,
) -> Exit:
    """Fail each link, node or risk in turn, and list what is lost.

    The exit code is 1 if the plan is invalid, or if a failure loses more than --max-lost allows.
    """
    reports = Reports(html=html, map=False)
    with gate.watching(files[-1], (*files, *reading.files), reports):
        case = case_of(reading.plan_and_instance(files))
        with counting_bar("restoring", wanted=restore) as on_progress:
            survival = surveyed(
                case,
                by=by,
                restore=restore,
                max_lost=max_lost,
                allow_blocked=allow_blocked,
                time_limit=time_limit,
                save=save,
                on_progress=on_progress,
            )
        written = reports.write(case.instance, case.plan, survival.verdict, survival=survival)
        if gate.junit is not None:
            from slotproof.report.junit import survival_junit

            write_atomically(gate.junit, survival_junit(survival, max_lost, files[-1]))
    if as_json:
        say_json(survival_json(survival))
    else:
        say([*survival_lines(survival, show_all=show_all), *written])
    if gate.annotates:
        from slotproof.report.annotations import survival_annotations

        annotate(survival_annotations(survival, case.plan, files[-1]))
    return _exit_code(survival)


def _exit_code(survival: Survival) -> Exit:
    if survival.holds:
        return Exit.HOLDS
    return Exit.UNDECIDED if survival.undecided or survival.verdict.undecided else Exit.FAILS
