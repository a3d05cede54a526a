"""A user's own function or program, run in a campaign beside our methods."""

import os
import re
import shlex
import shutil
import sys
import time
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from hashlib import sha256
from importlib.machinery import PathFinder
from pathlib import Path
from threading import Event
from typing import Any, NamedTuple

from slotproof.base.errors import InputError
from slotproof.base.isolation import START_SECONDS, Child
from slotproof.jobs.fuzz import subjects
from slotproof.jobs.fuzz.answers import plan_in
from slotproof.jobs.fuzz.subjects import Function, Program
from slotproof.jobs.fuzz.trials import Runner
from slotproof_verify.model import Instance
from slotproof_verify.plan import Plan

Functions = Function | str | Iterable[Function | str] | Mapping[str, Function | str]
Commands = str | Iterable[str] | Mapping[str, str | Sequence[str]]


class Algorithm(NamedTuple):
    """One of them, in the form in which a child process gets it.

    Attributes:
        form: What `subjects.load` takes.
        digest: Of its own source or executable, so that a change to that runs its cases again.
    """

    form: str | bytes | Program
    digest: str

    def answer(self, instance: Instance, timeout: float) -> tuple[Plan, float | None, float]:
        """Its plan, any span that it reports, and its seconds. It runs in a process without the checker.

        Raises:
            InputError: Its answer is no plan.
            CrashError: It raised an exception, or its process ended.
        """
        child, stop = Child(), Event()
        try:
            child.call(subjects.load, self.form, timeout=START_SECONDS, stop=stop)
            began = time.monotonic()
            text, span = child.call(subjects.answer, instance, child.scratch, timeout=timeout, stop=stop)
            return plan_in(text), span, time.monotonic() - began
        finally:
            child.kill()


def algorithms_in(
    functions: Functions | None, commands: Commands | None, taken: Iterable[str]
) -> dict[str, Algorithm]:
    """Each under a name that can name a folder, and is none of those `taken`. Each is loaded once, to try it.

    Raises:
        InputError: One cannot be found or loaded, or two have the same name.
    """
    found: dict[str, Algorithm] = {}
    given = [(name, each, None) for name, each in _named(functions)]
    given += [(name, None, each) for name, each in _named(commands)]
    for name, function, command in given:
        runner = Runner(function, command, None, Event())
        try:
            runner.loaded()
        finally:
            runner.reset()
        if name is None:
            name = _free_name(_name_of(function, command), {*taken, *found})
        elif name in {*taken, *found} or not re.fullmatch(r"\w[\w.-]{0,59}", name):
            raise InputError(
                f"{name[:60]!r} cannot name an algorithm", "Use letters and digits, and no name twice."
            )
        found[name] = Algorithm(runner.form, _digest(function, command, runner.form))
    return found


def _named(given: object) -> list[tuple[str | None, Any]]:
    if isinstance(given, Mapping):
        return [(str(name), each) for name, each in given.items()]
    if isinstance(given, Iterable) and not isinstance(given, str):
        return [(None, each) for each in given]
    return [] if given is None else [(None, given)]


def _words(command: str | Sequence[str]) -> Sequence[str]:
    return (
        shlex.split(command, posix=os.name == "posix")
        if isinstance(command, str)
        else list(map(str, command))
    )


def _name_of(function: Function | str | None, command: str | Sequence[str] | None) -> str:
    """A program is known by its script, where an interpreter runs one."""
    if command is not None:
        program, *arguments = _words(command)
        name = Path(next((word for word in arguments[:1] if Path(word).is_file()), program)).stem
    elif isinstance(function, str):
        name = function.rpartition(":")[2]
    else:
        name = getattr(function, "__name__", "")
    return re.sub(r"[^\w-]+", "-", name).strip("-")[:50] or "algorithm"


def _free_name(name: str, taken: set[str]) -> str:
    return next(
        each for each in (name, *(f"{name}-{n}" for n in range(2, len(taken) + 3))) if each not in taken
    )


def _digest(function: Function | str | None, command: str | Sequence[str] | None, form: object) -> str:
    """The modules that it imports in turn are not covered."""
    if command is not None:
        program, *arguments = _words(command)
        files = [shutil.which(program), *arguments]
    elif isinstance(function, str):
        where = function.rpartition(":")[0]
        module = PathFinder.find_spec(where, [str(Path.cwd()), *sys.path])
        files = [where, f"{where.replace('.', '/')}.py", module.origin if module else None]
    else:
        files = [getattr(getattr(function, "__code__", None), "co_filename", None)]
    digest = sha256(repr(form).encode())
    for file in files:
        with suppress(OSError, ValueError):
            digest.update(Path(file).read_bytes() if file and Path(file).is_file() else b"")
    return digest.hexdigest()
