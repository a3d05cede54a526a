"""`slotproof conjecture`."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from threading import Event
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from slotproof.base.files import made_folder, require_apart, require_writable
from slotproof.base.installation import require_solvers
from slotproof.base.interrupt import stop_on_interrupt
from slotproof.cli import drawing, options, ranges
from slotproof.cli.console import Exit, say, say_json

if TYPE_CHECKING:
    from slotproof.jobs.conjecture.findings import ConjectureReport

EXIT_CODES = {
    "proved": Exit.HOLDS,
    "exhausted": Exit.HOLDS,
    "refuted": Exit.FAILS,
    "failed": Exit.FAILS,
    "undecided": Exit.UNDECIDED,
}


def run(
    claim: Annotated[str, Argument(metavar="CLAIM", help='An inequality, such as "optimum <= 3/2*load".')],
    ring: drawing.Ring = None,
    chain: drawing.Chain = None,
    star: Annotated[str | None, Option(metavar="N", help="Stars of N nodes: a hub and N - 1 leaves.")] = None,
    network: Annotated[Path | None, Option(metavar="FILE", help="The links of this file.")] = None,
    *,
    traffic: drawing.Traffic,
    algorithm: Annotated[
        str | None, Option(metavar="MODULE:FUNCTION", help="The algorithm whose span the claim names.")
    ] = None,
    command: drawing.Command = None,
    timeout: drawing.Timeout = None,
    time_limit: Annotated[
        float | None, Option(metavar="SECONDS", help="How long to search. Default: 30.")
    ] = None,
    examples: drawing.Examples = None,
    seed: options.Seed = 0,
    workers: Annotated[int | None, Option(metavar="N", help="Threads. Default: one a core.")] = None,
    output: Annotated[
        Path | None,
        Option(
            "--output",
            "-o",
            metavar="FILE",
            help="Where to save a counterexample. Default: counterexample-HASH.json.",
        ),
    ] = None,
    smtlib: Annotated[Path | None, Option(metavar="DIR", help="Write a proof's queries there.")] = None,
    as_json: options.AsJson = False,
) -> Exit:
    """Refute or prove an inequality.

    The claim is linear in optimum, load, clique, widest and, with --algorithm, span. It is put to every
    instance in order of size, then to a guided search, and to Z3 for a proof that covers all widths.

    The exit code is 1 with a counterexample, which is saved with its certificates. It is 0 if the claim is
    proved or every instance within the limits keeps it, and 3 if time ran out first.
    """
    require_solvers("conjecture")
    from slotproof.jobs.conjecture import reporting
    from slotproof.jobs.conjecture.api import conjecture

    require_writable(output or "counterexample.json")
    if output is not None:
        require_apart(output, network)
    if smtlib is not None:
        made_folder(smtlib)
    named = {"ring": ring, "chain": chain, "star": star}
    nodes: dict[str, Any] = {k: ranges.ends(f"--{k}", text) for k, text in named.items() if text is not None}
    with _progress_bar(time_limit, examples) as on_progress:
        report = conjecture(
            claim,
            **nodes,
            network=network,
            **traffic.given,
            algorithm=algorithm,
            command=command,
            timeout=timeout,
            time_limit=time_limit,
            examples=examples,
            seed=seed,
            workers=workers,
            on_progress=on_progress,
        )
    with stop_on_interrupt(Event()):
        files = reporting.save(report, output)
        if smtlib is not None:
            reporting.save_queries(report, smtlib)
        if as_json:
            say_json(reporting.report_json(report, files))
        else:
            say(reporting.report_lines(report, files))
    return EXIT_CODES[report.status]


@contextmanager
def _progress_bar(
    time_limit: float | None, examples: int | None
) -> Iterator[Callable[["ConjectureReport"], None] | None]:
    """The bar shows whichever is nearest its end: the instances to list, the time, or the examples."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

    from slotproof.jobs.conjecture.api import SEARCH_SECONDS
    from slotproof.jobs.conjecture.reporting import progress_words

    columns = (BarColumn(), TimeElapsedColumn(), TextColumn("{task.description}"))
    with Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task("starting", total=1)

        def show(report: "ConjectureReport") -> None:
            shares = [report.listed / report.total]
            if examples is not None:
                shares.append((report.listed + report.guided) / examples)
            if time_limit is not None or examples is None:
                shares.append(report.seconds / (time_limit or SEARCH_SECONDS))
            bar.update(task, completed=min(max(shares), 0.99), description=progress_words(report))

        yield show
