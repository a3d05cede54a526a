"""`slotproof batch`."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, NamedTuple

from typer import Argument, Option, Typer

from slotproof.base.errors import InputError
from slotproof.cli import options, ranges
from slotproof.cli.console import Exit, guarded, say, say_json, warn
from slotproof.cli.groups import with_groups
from slotproof.cli.reading import ReadingFlags
from slotproof.cli.usage import Command, Group

if TYPE_CHECKING:
    from slotproof.jobs.batch.campaign import Campaign
    from slotproof.jobs.batch.cases import RingGrid

LOG_SECONDS = 30

app = Typer(
    cls=Group,
    help="Check or solve many cases, and resume after a kill.\n\n"
    "The exit code is the highest of any case: 0 all hold, 1 some fail, 2 bad input, 3 undecided.",
    no_args_is_help=True,
    rich_markup_mode=None,
)


class Running(NamedTuple):
    output: Annotated[
        Path,
        Option("--output", "-o", metavar="FILE", help="The results, as JSON Lines. A run resumes from it."),
    ] = Path("results.jsonl")
    match: Annotated[str | None, Option(metavar="PATTERN", help="Only names like this, such as '*.csv'.")] = (
        None
    )
    timeout: Annotated[
        float | None,
        Option(
            metavar="SECONDS", help="Kill a case after this. Default: twice its time limit and 60, or 600."
        ),
    ] = None
    workers: Annotated[int | None, Option(metavar="N", help="Local processes. Default: one a core.")] = None
    scheduler: Annotated[str | None, Option(metavar="ADDRESS", help="Run on this Dask cluster.")] = None
    retry: Annotated[
        bool, Option("--retry", help="Run again what was an error, a crash, a timeout or undecided.")
    ] = False


class Rings(NamedTuple):
    ring: Annotated[
        str | None, Option(metavar="SIZES", help="In place of a folder, generate rings, such as 4-8,16.")
    ] = None
    traffic: Annotated[str | None, Option(metavar="MIXES", help="Of uniform (default), low and high.")] = None
    routes: Annotated[str | None, Option(metavar="KINDS", help="Of shortest (default) and free.")] = None
    seeds: Annotated[
        str | None, Option(metavar="SEEDS", help="Of the traffic, such as 0-29. Default: 0.")
    ] = None

    def instead_of(self, folder: Path | None) -> "RingGrid | Path":
        from slotproof.jobs.batch.cases import RingGrid

        if folder is not None and self == Rings():
            return folder
        if folder is not None or self.ring is None:
            raise InputError(
                "there must be either a folder or a grid", "Give FOLDER, or --ring and its options."
            )
        return RingGrid(
            ranges.numbers("--ring", self.ring),
            traffic=ranges.words(self.traffic or "uniform"),
            routes=ranges.words(self.routes or "shortest"),
            seeds=ranges.numbers("--seeds", self.seeds or "0"),
        )


@app.command("check", cls=Command)
@guarded
@with_groups
def check(
    folder: Annotated[Path, Argument(metavar="FOLDER", help="Instances X.*, each with its X.plan.*.")],
    plans: Annotated[Path | None, Option(metavar="FOLDER", help="The plans, where they lie apart.")] = None,
    instance: Annotated[
        Path | None, Option(metavar="FILE", help="One instance, for which every file is a plan.")
    ] = None,
    max_span: Annotated[int | None, Option(metavar="N", help="Fail a span above N.")] = None,
    max_gap: Annotated[float | None, Option(metavar="PERCENT", help="Fail a larger certified gap.")] = None,
    max_blocking: Annotated[
        float | None, Option(metavar="PERCENT", help="Fail a greater share of blocked requests.")
    ] = None,
    require_optimal: Annotated[
        bool, Option("--require-optimal", help="Fail what is not certified optimal.")
    ] = False,
    allow_blocked: Annotated[
        bool, Option("--allow-blocked", help="Accept demands listed as blocked.")
    ] = False,
    keep_routes: Annotated[
        bool, Option("--keep-routes", help="Count bounds for a plan's own routes.")
    ] = False,
    minimise: options.Minimise = None,
    *,
    running: Running,
    reading: ReadingFlags,
    as_json: options.AsJson = False,
) -> Exit:
    """Judge every plan in a folder. The same command resumes a run that was killed."""
    from slotproof.jobs.batch.api import check_batch

    with _progress() as on_progress:
        campaign = check_batch(
            folder,
            plans=plans,
            instance=instance,
            max_span=max_span,
            max_gap=max_gap,
            max_blocking=max_blocking,
            require_optimal=require_optimal,
            allow_blocked=allow_blocked,
            keep_routes=keep_routes,
            minimise=minimise,
            on_progress=on_progress,
            format=reading.format,
            plan_format=reading.plan_format,
            **running._asdict(),
            **reading.options,
        )
    return _print_summary(campaign, as_json)


@app.command("solve", cls=Command)
@guarded
@with_groups
def solve(
    folder: Annotated[Path | None, Argument(metavar="[FOLDER]", help="The instances.")] = None,
    *,
    rings: Rings,
    method: Annotated[str, Option(metavar="NAMES", help="One or several, such as auto,first-fit.")] = "auto",
    time_limit: Annotated[float | None, Option(metavar="SECONDS", help="For each case. Default: 10.")] = None,
    moves: Annotated[
        int | None, Option(metavar="N", help="Search moves for each case, in place of time.")
    ] = None,
    seed: options.Seed = 0,
    allow_blocked: Annotated[bool, Option("--allow-blocked", help="Carry as much as fits.")] = False,
    plans: Annotated[
        Path | None,
        Option(metavar="FOLDER", help="Where plans go. Default: results.plans, beside the results."),
    ] = None,
    minimise: options.Minimise = None,
    algorithm: Annotated[
        list[str] | None,
        Option(metavar="FILE.py:FUNCTION", help="Run your own function too. May be repeated."),
    ] = None,
    command: Annotated[
        list[str] | None,
        Option(metavar="LINE", help="Run your own program too, as in './solver {instance} {plan}'."),
    ] = None,
    plot: Annotated[
        Path | None,
        Option(metavar="FILE", help="Plot the gaps as SVG. Default with your own: beside the results."),
    ] = None,
    running: Running,
    reading: ReadingFlags,
    as_json: options.AsJson = False,
) -> Exit:
    """Solve a folder, or a grid of generated rings. The same command resumes a run that was killed."""
    from slotproof.jobs.batch.api import solve_batch

    with _progress() as on_progress:
        campaign = solve_batch(
            rings.instead_of(folder),
            plans=plans,
            method=ranges.words(method),
            time_limit=time_limit,
            moves=moves,
            seed=seed,
            minimise=minimise,
            algorithm=algorithm,
            command=command,
            plot=plot,
            allow_blocked=allow_blocked,
            on_progress=on_progress,
            format=reading.format,
            **running._asdict(),
            **reading.options,
        )
    return _print_summary(campaign, as_json)


def _print_summary(campaign: "Campaign", as_json: bool) -> Exit:
    from slotproof.jobs.batch.summary import summary_json, summary_lines

    if as_json:
        say_json(summary_json(campaign))
    else:
        say(summary_lines(campaign))
    return Exit(campaign.exit_code)


@contextmanager
def _progress() -> Iterator[Callable[["Campaign"], None]]:
    """A bar on a terminal, and a line now and then in a log."""
    if not sys.stderr.isatty():
        last = time.monotonic()

        def log(campaign: "Campaign") -> None:
            nonlocal last
            if time.monotonic() - last >= LOG_SECONDS:
                last = time.monotonic()
                warn(f"{len(campaign.records):,} of {campaign.total:,} cases done")

        yield log
        return
    from rich import progress
    from rich.console import Console

    columns = (progress.BarColumn(), progress.MofNCompleteColumn(), "cases", progress.TimeElapsedColumn())
    left = (progress.TimeRemainingColumn(), "left")
    with progress.Progress(
        *columns, *left, console=Console(stderr=True), transient=True, redirect_stdout=False
    ) as bar:
        task = bar.add_task("", total=None)

        def draw(campaign: "Campaign") -> None:
            # Resumed cases took no time, so they must not enter the estimate.
            move = bar.reset if len(campaign.records) == campaign.resumed else bar.update
            move(task, total=campaign.total, completed=len(campaign.records))

        yield draw
