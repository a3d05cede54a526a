"""`slotproof diff`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from slotproof.base.files import write_atomically
from slotproof.base.review import Review
from slotproof.cli import options
from slotproof.cli.console import Exit, say, say_json
from slotproof.cli.gate import Gate, annotate
from slotproof.cli.reading import ReadingFlags
from slotproof.cli.reports import Reports
from slotproof.jobs.live.diff import reviewed
from slotproof.judge.case import case_of
from slotproof.report.review import review_json, review_lines
from slotproof.report.text import is_open


def run(
    files: Annotated[
        list[Path],
        Argument(
            metavar="[INSTANCE] OLD NEW", help="An instance, the plan in place and the next.", readable=False
        ),
    ],
    steps: Annotated[
        Path | None, Option(metavar="FILE", help="Check these steps, in JSON. Default: find an order.")
    ] = None,
    max_changes: Annotated[
        int | None, Option(metavar="K", help="Fail if more than K valid lightpaths change.")
    ] = None,
    max_outages: Annotated[
        int | None, Option(metavar="N", help="Fail if the steps take more than N valid lightpaths down.")
    ] = None,
    allow_blocked: Annotated[
        bool, Option("--allow-blocked", help="Accept demands that the new plan lists as blocked.")
    ] = False,
    time_limit: Annotated[
        float | None, Option(metavar="SECONDS", help="The time for finding an order. Default: 10.")
    ] = None,
    show_all: Annotated[bool, Option("--all", help="List every step, not the first 20.")] = False,
    html: Annotated[
        Path | None, Option("--html", metavar="FILE", help="Write a page that draws before and after.")
    ] = None,
    *,
    gate: Gate,
    reading: ReadingFlags,
    as_json: options.AsJson = False,
) -> Exit:
    """Compare two plans, and find or check the steps between them.

    The exit code is 1 if the new plan is invalid, if a step is refused, or if a limit is passed.
    """
    new = files[-1]
    reports = Reports(html=html, map=False)
    with gate.watching(new, (*files, steps, *reading.files), reports):
        before, after = map(case_of, reading.old_and_new(files))
        review = reviewed(
            before,
            after,
            steps=steps,
            max_changes=max_changes,
            max_outages=max_outages,
            allow_blocked=allow_blocked,
            time_limit=time_limit,
        )
        written = reports.write_review(review, before, after)
        if gate.junit is not None:
            from slotproof.report.junit import review_junit

            write_atomically(gate.junit, review_junit(review, new))
    if as_json:
        say_json(review_json(review))
    else:
        say([*review_lines(review, show_all=show_all), *written])
    if gate.annotates:
        from slotproof.report.annotations import review_annotations

        annotate(review_annotations(review, after.plan, new))
    return _exit_code(review)


def _exit_code(review: Review) -> Exit:
    if review.holds:
        return Exit.HOLDS
    is_undecided = is_open(review.verdict) or (review.verdict.holds and bool(review.undecided))
    return Exit.UNDECIDED if is_undecided and not review.fails else Exit.FAILS
