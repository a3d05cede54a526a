"""`slotproof fuzz`."""

import shlex
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from threading import Event
from typing import TYPE_CHECKING, Annotated, Any, cast

from typer import Argument, Option

from slotproof.base.errors import InputError
from slotproof.base.files import require_writable
from slotproof.base.installation import require_solvers
from slotproof.base.interrupt import stop_on_interrupt
from slotproof.cli import drawing, options, ranges
from slotproof.cli.console import Exit, say, say_json

if TYPE_CHECKING:
    from slotproof.jobs.fuzz.findings import FuzzReport

EXIT_CODES = {"nothing-found": Exit.HOLDS, "failed": Exit.FAILS, "undecided": Exit.UNDECIDED}
TOPOLOGIES = {"ring": "rings", "chain": "chains", "mesh": "meshes"}


def run(
    function: Annotated[
        str | None, Argument(metavar="[MODULE:FUNCTION]", help="The algorithm. MODULE may be a .py file.")
    ] = None,
    command: drawing.Command = None,
    ratio: Annotated[str | None, Option(metavar="R", help="The ratio it claims, such as 1.5 or 4/3.")] = None,
    against: Annotated[
        str, Option(metavar="WHAT", help="Take the ratio to the optimum or the load.")
    ] = "optimum",
    ring: drawing.Ring = None,
    chain: drawing.Chain = None,
    mesh: Annotated[str | None, Option(metavar="N", help="Meshes of N nodes, in place of rings.")] = None,
    *,
    traffic: drawing.Traffic,
    time_limit: Annotated[
        float | None, Option(metavar="SECONDS", help="How long to hunt. Default: 30.")
    ] = None,
    examples: drawing.Examples = None,
    timeout: drawing.Timeout = None,
    seed: options.Seed = 0,
    output: Annotated[
        Path | None,
        Option(
            "--output", "-o", metavar="FILE", help="Where to save a failure. Default: fuzz-KIND-HASH.json."
        ),
    ] = None,
    replay: Annotated[Path | None, Option(metavar="INSTANCE", help="Try this one instance.")] = None,
    as_json: options.AsJson = False,
) -> Exit:
    """Hunt for faults in your algorithm.

    A fault is an invalid plan, a crash, a hang, a wrongly reported span or a broken ratio.

    The function gets a slotproof.Instance: each of its `demands` has `id`, `source`, `target`, `width` and,
    unless routes are free, `routes[0].nodes`. It returns {demand.id: start} or {demand.id: (route, start)},
    a list of those values in the order of the demands, or a Plan. To report its span, it returns
    (answer, span).

    A failure is shrunk and saved, and the exit code is 1. Finding nothing is exit code 0, and not a proof.
    """
    require_solvers("fuzz")
    from slotproof.jobs.fuzz import reporting
    from slotproof.jobs.fuzz.search import fuzz

    topologies = {"ring": ring, "chain": chain, "mesh": mesh}
    asked = {name: ranges.ends(f"--{name}", text) for name, text in topologies.items() if text is not None}
    if replay is not None and (asked or traffic.given.keys() - {"paths"} or output is not None):
        raise InputError("--replay takes its instance as it is", "Leave out -o and the options that draw.")
    if replay is None:
        require_writable(output or "fuzz.json")
    with _without_litter(), _live_count() as on_progress:
        report = fuzz(
            function,
            _strategy(asked, traffic) if replay is None else _replayed(replay, traffic.paths),
            command=command,
            ratio=ratio,
            against=cast(Any, against),
            time_limit=time_limit,
            examples=examples,
            timeout=timeout,
            seed=seed,
            on_progress=on_progress,
        )
    files: dict[str, Path] = {}
    again = None
    if report.failure is not None:
        with stop_on_interrupt(Event()):
            files = {} if replay else reporting.save(report.failure, output)
        flags = {"command": command, "ratio": ratio, "against": None if against == "optimum" else against}
        source = {"paths": traffic.paths, "replay": replay} if replay else {"replay": files["instance"]}
        kept = {**flags, "timeout": timeout and f"{timeout:g}", **source}
        words = [word for key, value in kept.items() if value for word in (f"--{key}", str(value))]
        again = shlex.join(["slotproof", "fuzz", *filter(None, [function]), *words])
    if as_json:
        say_json(reporting.report_json(report, files, again))
    else:
        say(reporting.report_lines(report, files, again))
    return EXIT_CODES[report.status]


def _strategy(asked: dict[str, tuple[int, int]], traffic: drawing.Traffic) -> Any:
    from slotproof.jobs.fuzz import strategies

    if len(asked) > 1:
        raise InputError(f"--{' and --'.join(asked)} were given", "Test one topology in a run.")
    return getattr(strategies, TOPOLOGIES[next(iter(asked), "ring")])(*asked.values(), **traffic.given)


def _replayed(path: Path, paths: int | None) -> Any:
    from slotproof.formats.common.shortest_routes import with_shortest_routes
    from slotproof.jobs.files import read_instance

    return path if paths is None else with_shortest_routes(read_instance(path), paths)


@contextmanager
def _without_litter() -> Iterator[None]:
    """Hypothesis would keep caches in the user's folder."""
    from tempfile import TemporaryDirectory

    from hypothesis.configuration import set_hypothesis_home_dir

    with TemporaryDirectory(prefix="slotproof-") as folder:
        set_hypothesis_home_dir(folder)
        try:
            yield
        finally:
            set_hypothesis_home_dir(None)


@contextmanager
def _live_count() -> Iterator[Callable[["FuzzReport"], None] | None]:
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.live import Live

    from slotproof.jobs.fuzz.reporting import progress_words

    with Live("starting", console=Console(stderr=True), transient=True, redirect_stdout=False) as live:
        yield lambda report: live.update(progress_words(report))
