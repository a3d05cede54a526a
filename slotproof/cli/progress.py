"""A live line on standard error, when that is a terminal."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from fractions import Fraction

from slotproof.base.results import Progress
from slotproof.report.text import figure, percent


def describe(progress: Progress, seconds: float, scope: str) -> str:
    is_span = progress.objective == "span"
    value, bound = (progress.span, progress.lower_bound) if is_span else (progress.value, progress.bound)
    gap = percent(100 * (value - bound) / bound) if value and bound else "-"
    best, least = ("-" if number is None else figure(Fraction(number)) for number in (value, bound or None))
    return f"best {progress.objective} {best}   bound {least}{scope}   gap {gap}   time {seconds:.1f} s"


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
