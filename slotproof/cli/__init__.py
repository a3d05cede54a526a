"""The command line. Each command is a module; solvers are imported only by those that run them.

This module imports next to nothing, so that Ctrl-C finds a handler from the first moment.
"""

import gc
import sys
from collections.abc import Iterable
from typing import TYPE_CHECKING

from slotproof.base import interrupt
from slotproof.cli import streams

if TYPE_CHECKING:
    import typer

COMMANDS = (
    "check",
    "solve",
    "bound",
    "failures",
    "diff",
    "prove",
    "convert",
    "fuzz",
    "conjecture",
    "generate",
    "batch",
)
"""Modules of this package. Each has a function `run`, or an `app` of subcommands."""

_BAD_INPUT, _UNDECIDED, _TYPERS_CODE_FOR_CTRL_C = 2, 3, 130


def build_app(commands: Iterable[str] = COMMANDS) -> "typer.Typer":
    """The program, with these commands."""
    from slotproof.cli.app import app_with

    return app_with(commands)


def main() -> None:
    """Run the program. A signal or a broken stream never gives a traceback, nor the exit code 1."""
    code: object = _TYPERS_CODE_FOR_CTRL_C
    try:
        interrupt.raise_on_ending_signals()
        streams.make_forgiving()
        code = _run()
        interrupt.ignore_ending_signals()
    except KeyboardInterrupt:
        interrupt.ignore_ending_signals()
    if code == _TYPERS_CODE_FOR_CTRL_C:
        code = _UNDECIDED
        print(f"error: {interrupt.STOPPED}", file=sys.stderr)
        if "--json" in sys.argv:
            print(f'{{"error": {{"message": "{interrupt.STOPPED}"}}}}')
    if (loss := streams.lost_output()) is not None:
        print(f"error: {loss}", file=sys.stderr)
        code = code or _BAD_INPUT
    raise SystemExit(code)


def _run() -> object:
    # Plans are millions of small objects without cycles; frequent collection makes their cost superlinear.
    gc.set_threshold(200_000, 50, 1000)
    if sys.argv[1:2] == ["check"]:
        # A check keeps nearly all that it builds until it ends, so to collect at all only costs time.
        gc.disable()
    # Setting up the other commands would take longer than checking a small plan.
    named = [word for word in sys.argv[1:2] if word in COMMANDS]
    try:
        build_app(named or COMMANDS)(prog_name="slotproof")
    except SystemExit as ending:
        return ending.code
    return 0
