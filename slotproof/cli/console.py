"""What every command shares: exit codes, output, and errors without tracebacks."""

import errno
import os
import sys
from collections.abc import Callable, Iterable
from enum import IntEnum
from functools import wraps
from typing import Any, ParamSpec

import typer

from slotproof.base.errors import InputError
from slotproof.base.interrupt import STOPPED, was_interrupted
from slotproof.report.as_json import json_line
from slotproof.report.text import printable
from slotproof_verify.values import ModelError

P = ParamSpec("P")
_OUT_OF_RESOURCES = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.ENOMEM, errno.EMFILE)


class Exit(IntEnum):
    HOLDS = 0
    FAILS = 1
    BAD_INPUT = 2
    UNDECIDED = 3


def write(text: str) -> None:
    sys.stdout.write(text)
    sys.stdout.flush()


def say(lines: Iterable[str]) -> None:
    write("".join(f"{printable(line)}\n" for line in lines))


def say_json(value: dict[str, Any]) -> None:
    write(json_line(value))


def error_json(message: str, parts: dict[str, str]) -> dict[str, Any]:
    return {"error": {"message": message, **parts}}


def warn(message: str) -> None:
    print(printable(message), file=sys.stderr)


def guarded(command: Callable[P, Exit]) -> Callable[P, None]:
    """Exit with a command's code. Bad input is 2; a crash or Ctrl-C is 3, and never 0 or 1."""

    @wraps(command)
    def run(*args: P.args, **kwargs: P.kwargs) -> None:
        try:
            code = command(*args, **kwargs)
        except (InputError, ModelError) as error:
            code = Exit.BAD_INPUT
            fault = _naming_the_flag(error, kwargs) if isinstance(error, InputError) else error
            parts = {key: getattr(fault, key, "") for key in ("file", "place", "cause", "remedy")}
            _report(str(fault), parts, bool(kwargs.get("as_json")))
        except (Exception, KeyboardInterrupt) as error:
            code = Exit.UNDECIDED
            _report(_crash_words(error), {}, bool(kwargs.get("as_json")))
        raise typer.Exit(code)

    return run


def _naming_the_flag(error: InputError, given: dict[str, Any]) -> InputError:
    """The API says `max_gap is -1` where the user typed --max-gap."""
    name, verb, value = error.cause.partition(" is ")
    if error.file or error.place or type(given.get(name)) not in (int, float):
        return error
    return InputError(f"--{name.replace('_', '-')}{verb}{value}", error.remedy)


def _report(message: str, parts: dict[str, str], as_json: bool) -> None:
    warn(f"error: {message}")
    if as_json:
        say_json(error_json(message, parts))


def _crash_words(error: BaseException) -> str:
    if os.environ.get("SLOTPROOF_DEBUG"):
        import traceback

        traceback.print_exception(error)
    if was_interrupted(error):
        return STOPPED
    if isinstance(error, OSError) and error.errno in _OUT_OF_RESOURCES:
        where = f" at {error.filename}" if error.filename else ""
        return f"{error.strerror}{where}, so nothing was decided. Free some resources, and try again."
    if isinstance(error, MemoryError):
        return "out of memory, so nothing was decided. Try a larger machine or a smaller input."
    return (
        f"slotproof failed, so nothing was decided ({type(error).__name__}: {error}). "
        "This is a bug; SLOTPROOF_DEBUG=1 shows where."
    )
