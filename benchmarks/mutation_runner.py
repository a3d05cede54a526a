"""Running the checker's tests on each mutant, in a forked process that stops at the first failure."""

import gc
import os
import resource
import signal
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from importlib.machinery import SourceFileLoader
from pathlib import Path
from types import CodeType, FrameType, FunctionType
from typing import Any, Literal, NamedTuple

import pytest
from _pytest.runner import runtestprotocol

from benchmarks.mutation_edits import Mutant

Fate = Literal["killed", "timed out", "survived"]
Report = Callable[[Mutant, Fate], None]

TESTS = Path(__file__).parent.parent / "tests" / "verify"
JUDGE_TESTS = TESTS.parent / "slotproof" / "judge"
PYTEST = [str(TESTS), str(JUDGE_TESTS), "-x", "-p", "no:cacheprovider", "--assert=plain", "--tb=no"]
_NOT_FIXED_EXAMPLES = ("test_checker.py", "rules/test_breaking.py", "bounds/test_forgeries.py")
PYTEST += [f"--ignore={TESTS / name}" for name in _NOT_FIXED_EXAMPLES]
_FORMATS = ("gnpy/test_reader.py", "gnpy/test_fields.py", "table", "rows", "simulators")
FILE_TESTS = [TESTS.parent / "slotproof" / "formats" / name for name in _FORMATS]
FILE_TESTS += [TESTS.parent / "slotproof" / "jobs" / name for name in ("failures", "live/test_diff.py")]
"""Tests that go from files to a verdict. They are many, so a mutant meets only the quickest that reach it."""
MOST_FILE_TESTS = 60
SPARE_SECONDS, SLOWDOWN = 2, 10
MOST_BYTES = 4 << 30


class Trace(NamedTuple):
    """What a test does on the true checker: the lines that it runs, and its CPU time."""

    item: pytest.Item
    lines: set[tuple[str, int]]
    seconds: float
    reads_files: bool


def forked(action: Callable[[], bool], quiet: bool = True) -> Fate:
    """The fate of a mutant, from an action that says whether the tests pass."""
    sys.stdout.flush()
    if (child := os.fork()) == 0:
        passed = False
        try:
            for stream in (1, 2) if quiet else ():
                os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
            resource.setrlimit(resource.RLIMIT_AS, (MOST_BYTES, MOST_BYTES))
            passed = action()
        finally:
            sys.stdout.flush()
            os._exit(not passed)
    code = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    return "survived" if code == 0 else "timed out" if code == -signal.SIGPROF else "killed"


def _allow(seconds: float) -> None:
    signal.setitimer(signal.ITIMER_PROF, SPARE_SECONDS + SLOWDOWN * seconds)


class ExamplesOnly:
    """Property tests are left out, so each mutant must fail a fixed example."""

    def pytest_collection_modifyitems(self, items: list[pytest.Function]) -> None:
        items[:] = [item for item in items if not hasattr(item.function, "hypothesis")]


def on_import(mutant: Mutant) -> Fate:
    """The slow way, for edits outside functions: import everything afresh."""
    load = SourceFileLoader.get_code

    def get_code(loader: SourceFileLoader, name: str) -> CodeType | None:
        return mutant.compiled() if Path(loader.path) == mutant.file else load(loader, name)

    def run() -> bool:
        SourceFileLoader.get_code = get_code  # type: ignore[method-assign, assignment]
        _allow(2)
        return pytest.main(PYTEST, [ExamplesOnly()]) == 0

    return forked(run)


class InFunctions(ExamplesOnly):
    """The quick way: collect once, swap a function's code, and run just the tests that reach the edit."""

    def __init__(self, mutants: Sequence[Mutant], report: Report) -> None:
        self.mutants, self.report = mutants, report
        self.files = {str(mutant.file) for mutant in mutants}

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtestloop(self, session: pytest.Session) -> bool:
        if session.testsfailed or not session.items:
            pytest.exit("the tests cannot be collected", 2)
        traces = sorted(map(self._trace, session.items), key=lambda trace: trace.seconds)
        functions = {
            (found.__code__.co_filename, found.__code__.co_qualname): found
            for found in gc.get_objects()
            if type(found) is FunctionType
        }
        gc.freeze()
        for mutant in self.mutants:
            file = str(mutant.file)
            covering = [t for t in traces if any((file, line) in t.lines for line in mutant.lines)]
            chosen = [trace for trace in covering if not trace.reads_files]
            chosen += [trace for trace in covering if trace.reads_files][:MOST_FILE_TESTS]
            self.report(mutant, self._try(mutant, functions[file, mutant.function or ""], chosen))
        return True

    def _trace(self, item: pytest.Item) -> Trace:
        lines = set()

        def note(frame: FrameType, event: str, argument: object) -> Any:
            if frame.f_code.co_filename not in self.files:
                return None
            lines.add((frame.f_code.co_filename, frame.f_lineno))
            return note

        began = time.process_time()
        sys.settrace(note)
        passed = _passes(item)
        sys.settrace(None)
        if not passed:
            pytest.exit(f"{item.nodeid} fails with no mutation", 2)
        reads_files = any(item.path.is_relative_to(path) for path in FILE_TESTS)
        return Trace(item, lines, time.process_time() - began, reads_files)

    def _try(self, mutant: Mutant, function: FunctionType, covering: list[Trace]) -> Fate:
        def run() -> bool:
            function.__code__ = function_code(mutant)
            for trace in covering:
                _allow(trace.seconds)
                if not _passes(trace.item):
                    return False
            return True

        return forked(run)


def _passes(item: pytest.Item) -> bool:
    return not any(report.failed for report in runtestprotocol(item, log=False))


def function_code(mutant: Mutant) -> CodeType:
    """The code of the function that the mutant edits."""
    return next(code for code in _codes(mutant.compiled()) if code.co_qualname == mutant.function)


def _codes(code: CodeType) -> Iterator[CodeType]:
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield constant
            yield from _codes(constant)
