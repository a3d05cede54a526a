"""A live line on standard error, when that is a terminal."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from slotproof.base.results import Progress
from slotproof.report.text import percent


def describe(progress: Progress, seconds: float, scope: str) -> str:
    span, bound = progress.span, progress.lower_bound
    gap = percent(100 * (span - bound) / bound) if span and bound else "-"
    return f"best span {span or '-'}   bound {bound or '-'}{scope}   gap {gap}   time {seconds:.1f} s"


@contextmanager
def live_progress(scoped: bool) -> Iterator[Callable[[Progress], None] | None]:
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.live import Live
    from rich.text import Text

    began, history = time.monotonic(), [Progress(None, None, 0)]
    scope = " (within the plan's scope)" * scoped

    def line() -> Text:
        return Text(describe(history[-1], time.monotonic() - began, scope))

    with Live(console=Console(stderr=True), get_renderable=line, transient=True, redirect_stdout=False):
        yield history.append


@contextmanager
def counting_bar(what: str, *, wanted: bool = True) -> Iterator[Callable[[int, int], None] | None]:
    """A bar for work of a known size. It gives a function that takes the number done, and the total."""
    if not wanted or not sys.stderr.isatty():
        yield None
        return
    from rich import progress
    from rich.console import Console

    columns = *progress.Progress.get_default_columns(), progress.MofNCompleteColumn()
    with progress.Progress(
        *columns, console=Console(stderr=True), transient=True, redirect_stdout=False
    ) as bar:
        task = bar.add_task(what, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)
