"""The algorithm under test, as it runs in the child process: a function, or a program over files."""

import inspect
import pickle
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from functools import reduce
from importlib import import_module, util
from pathlib import Path
from typing import Any

from attrs import frozen

from slotproof.base.errors import InputError
from slotproof.base.isolation import CrashError, ending, raised
from slotproof.formats.native import writer as native_writer
from slotproof.jobs.files import read_plan
from slotproof.jobs.fuzz.answers import as_plan
from slotproof.jobs.fuzz.spans import split_span, take_span
from slotproof_verify.model import Instance
from slotproof_verify.plan import Plan
from slotproof_verify.values import ModelError

Function = Callable[[Instance], Any]

NAMING = "Name it as MODULE:FUNCTION or FILE.py:FUNCTION."


@frozen
class Program:
    """Without `{instance}` among its words it reads standard input, and without `{plan}` it prints."""

    words: tuple[str, ...]

    def answer(self, instance: Instance, scratch: Path) -> tuple[Plan, float | None]:
        given, wanted = scratch / "instance.json", scratch / "plan.json"
        given.write_text(native_writer.instance_text(instance), "utf-8")
        wanted.unlink(missing_ok=True)
        line = " ".join(self.words)
        words = [word.replace("{instance}", str(given)).replace("{plan}", str(wanted)) for word in self.words]
        with ExitStack() as files:
            stdin = None if "{instance}" in line else files.enter_context(given.open("rb"))
            stdout = None if "{plan}" in line else files.enter_context(wanted.open("wb"))
            code = subprocess.run(words, stdin=stdin, stdout=stdout, check=False).returncode
        if code:
            raise CrashError(f"it {ending(code)}")
        if not wanted.exists() or not wanted.stat().st_size:
            remedy = "Write the plan to {plan}, or leave that out of the command and print the plan."
            raise InputError("it gave no plan", remedy)
        try:
            span = take_span(wanted)
            return read_plan(wanted, instance=instance), span
        except InputError as error:
            raise InputError(error.cause, error.remedy, "its plan", error.place) from None


_subject: Function | Program


def load(subject: str | bytes | Program) -> None:
    """Take up a function by its name or its pickle, or a program."""
    global _subject
    if isinstance(subject, Program):
        _subject = subject
        return
    _subject = _named(subject) if isinstance(subject, str) else pickle.loads(subject)
    if not callable(_subject):
        raise InputError(f"{subject!r} is not a function", NAMING)
    try:
        inspect.signature(_subject).bind(None)
    except TypeError as error:
        cause = f"the function cannot be called with an instance alone ({error})"
        raise InputError(cause, "Wrap it in a function of one argument.") from None
    except ValueError:
        pass  # A compiled function may have no signature.


def answer(instance: Instance, scratch: Path) -> tuple[str, float | None]:
    """The plan and the span that it reports. The plan is text, so that no object of the subject is judged."""
    if isinstance(_subject, Program):
        try:
            plan, span = _subject.answer(instance, scratch)
            return native_writer.plan_text(plan), span
        except OSError as error:
            raise CrashError(f"it cannot be started ({error.strerror})") from None
    try:
        given = _subject(instance)
        given = list(given) if isinstance(given, Iterator) else given
        if type(given) is tuple:
            given = tuple(list(part) if isinstance(part, Iterator) else part for part in given)
    except BaseException as error:
        raise raised(error) from None
    try:
        given, span = split_span(instance, given)
        return native_writer.plan_text(as_plan(instance, given)), span
    except ModelError as fault:
        raise InputError(fault.cause, fault.remedy) from None


def _named(name: str) -> Any:
    where, _, function = name.rpartition(":")
    if not where or not function:
        raise InputError(f"{name!r} names no function", NAMING)
    sys.path.insert(0, str(Path.cwd()))
    try:
        module = module_from_file(Path(where)) if where.endswith(".py") else import_module(where)
    except ModuleNotFoundError as error:
        remedy = "Run slotproof in the folder that holds it, and in an environment that has its imports."
        raise InputError(f"there is no module {error.name!r}", remedy, where) from None
    try:
        return reduce(getattr, function.split("."), module)
    except AttributeError:
        known = [key for key, value in vars(module).items() if inspect.isfunction(value) and key[0] != "_"]
        remedy = f"It has: {', '.join(known[:10])}." if known else NAMING
        raise InputError(f"it has no function {function!r}", remedy, where) from None


def module_from_file(path: Path) -> Any:
    if not path.is_file():
        raise InputError("there is no such file", "Check the path.", str(path))
    sys.path.insert(0, str(path.resolve().parent))
    spec = util.spec_from_file_location(path.stem, path)
    assert spec is not None
    assert spec.loader is not None
    module = util.module_from_spec(spec)
    sys.modules.setdefault(path.stem, module)
    spec.loader.exec_module(module)
    return module
