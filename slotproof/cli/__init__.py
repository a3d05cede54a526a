"""The command line. Each command is a module; solvers are imported only by those that run them."""

import gc
import sys
from typing import Annotated

import typer

from slotproof import __version__
from slotproof.cli import batch, bound, check, clock, convert, fuzz, generate, prove, solve
from slotproof.cli.console import guarded
from slotproof.cli.groups import with_groups

app = typer.Typer(
    help="Check and solve routing and spectrum assignment, with certificates.\n\n"
    "Exit codes: 0 holds, 1 does not hold, 2 bad usage or unreadable input, 3 undecided.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
app.command("check")(guarded(with_groups(check.run)))
app.command("solve")(guarded(with_groups(solve.run)))
app.command("bound")(guarded(with_groups(bound.run)))
app.command("prove")(guarded(prove.run))
app.command("convert")(guarded(with_groups(convert.run)))
app.command("fuzz")(guarded(with_groups(fuzz.run)))
app.add_typer(generate.app, name="generate")
app.add_typer(batch.app, name="batch")


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"slotproof {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    clock.restart()


def main() -> None:
    # Plans are millions of small objects without cycles; frequent collection makes their cost superlinear.
    gc.set_threshold(200_000, 50, 1000)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    app(prog_name="slotproof")
