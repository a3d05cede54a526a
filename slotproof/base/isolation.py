"""Calls in a child process, which may crash or hang at no cost to the caller.

The child is a fresh interpreter, not a fork and not `multiprocessing`. So it is safe beside threads, does not
run the caller's main script again, and can be started from a daemon such as a Dask worker.
"""

import json
import os
import pickle
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from queue import Empty, SimpleQueue
from threading import Event, Thread
from typing import IO, Any, TypeVar

from slotproof.base.errors import InputError

T = TypeVar("T")

START_SECONDS = 120.0
POLL_SECONDS = 0.05
SHOWN_LINES, SHOWN_BYTES, MOST_BYTES = 12, 2000, 2**22
_BOOT = (
    "import json, sys; sys.path[:] = json.loads(sys.argv.pop()); "
    "from slotproof.base.isolation import serve; serve(sys.argv.pop())"
)
_ENDED = object()


class CrashError(Exception):
    """The call raised an exception, or its process ended. `output` has the last lines that it printed."""

    def __init__(self, cause: str, output: tuple[str, ...] = ()) -> None:
        super().__init__(cause, output)
        self.cause, self.output = cause, output


class HangError(Exception):
    """The call did not return in time, and its process was killed."""


class StoppedError(Exception):
    """The caller asked to stop, so the call has no outcome."""


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def ending(code: int) -> str:
    """An exit status in words."""
    if code < 0:
        return f"was killed by signal {-code} ({signal.strsignal(-code)})"
    return f"exited with code {code}"


class Child:
    """One process that serves call after call. What it starts is killed with it, and it dies with its parent.

    Functions travel by name and arguments by pickle. `scratch` is a folder that lasts as long as the process.
    """

    def __init__(self) -> None:
        self.scratch = Path(tempfile.mkdtemp(prefix="slotproof-"))
        self._output = (self.scratch / "output").open("a+b", buffering=0)
        self._replies: SimpleQueue[Any] = SimpleQueue()
        self._ready = False
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-u", "-c", _BOOT, self.scratch, json.dumps(list(map(str, sys.path)))],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._output,
            # Out of the terminal's reach, so that Ctrl-C is never taken for a crash.
            start_new_session=True,
        )
        Thread(target=_relay, args=(self._process.stdout, self._replies), daemon=True).start()

    @property
    def alive(self) -> bool:
        return not self._output.closed and self._process.poll() is None

    def call(self, function: Callable[..., T], *arguments: Any, timeout: float, stop: Event) -> T:
        """An InputError comes through as it is, and any other exception as a CrashError."""
        if not self._ready:
            self._ready = self._reply(START_SECONDS, stop)
        self._output.truncate(0)
        self._send((function, arguments))
        value, error = self._reply(timeout, stop)
        if isinstance(error, CrashError):
            raise CrashError(error.cause, self._printed())
        if error is not None:
            raise error
        return value  # type: ignore[no-any-return]

    def kill(self) -> None:
        if not self._output.closed:
            _kill_group(self._process.pid)
            self._release()

    def close(self) -> None:
        """End an idle process and leave what it started, such as a compiler that is filling a cache."""
        if not self._output.closed:
            self._process.kill()
            self._release()

    def _release(self) -> None:
        self._process.wait()
        assert self._process.stdin is not None
        with suppress(OSError):
            self._process.stdin.close()
        self._output.close()
        shutil.rmtree(self.scratch, ignore_errors=True)

    def _send(self, message: object) -> None:
        assert self._process.stdin is not None
        # If the process has ended, waiting for its reply tells how.
        with suppress(OSError):
            self._process.stdin.write(pickle.dumps(message))
            self._process.stdin.flush()

    def _reply(self, timeout: float, stop: Event) -> Any:
        try:
            return self._wait(time.monotonic() + timeout, stop)
        except BaseException:
            self.kill()
            raise

    def _wait(self, deadline: float, stop: Event) -> Any:
        while not stop.is_set():
            with suppress(Empty):
                reply = self._replies.get(timeout=max(0.0, min(POLL_SECONDS, deadline - time.monotonic())))
                if reply is not _ENDED:
                    return reply
                with suppress(subprocess.TimeoutExpired):
                    self._process.wait(1)
            if (code := self._process.poll()) is not None:
                raise CrashError(f"its process {ending(code)}", self._printed())
            if time.monotonic() >= deadline:
                raise HangError
            if os.fstat(self._output.fileno()).st_size > MOST_BYTES:
                self._output.truncate(0)
        raise StoppedError

    def _printed(self) -> tuple[str, ...]:
        self._output.seek(max(0, os.fstat(self._output.fileno()).st_size - SHOWN_BYTES))
        return tuple(self._output.read(SHOWN_BYTES).decode(errors="replace").splitlines()[-SHOWN_LINES:])


def _kill_group(leader: int) -> None:
    with suppress(OSError):
        if sys.platform == "win32":
            # Windows has no groups to kill, and /T ends the whole tree of processes.
            subprocess.run(["taskkill", "/F", "/T", "/PID", str(leader)], capture_output=True, check=False)
        else:
            os.killpg(leader, signal.SIGKILL)


def _relay(pipe: IO[bytes], messages: "SimpleQueue[Any]") -> None:
    with pipe, suppress(Exception):
        while True:
            messages.put(pickle.load(pipe))
    messages.put(_ENDED)


def serve(scratch: str) -> None:
    """The child's side. Its pipes move off the standard streams, so that a call may print and read."""
    import faulthandler

    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    faulthandler.enable(all_threads=False)
    calls: SimpleQueue[Any] = SimpleQueue()

    def listen() -> None:
        _relay(requests, calls)
        shutil.rmtree(scratch, ignore_errors=True)
        _kill_group(os.getpid())

    listener = Thread(target=listen, daemon=True)
    listener.start()
    reply: object = True
    with suppress(BrokenPipeError):
        while True:
            replies.write(pickle.dumps(reply))
            replies.flush()
            if (call := calls.get()) is _ENDED:
                break
            reply = _outcome(*call)
    listener.join()


def _outcome(function: Callable[..., Any], arguments: tuple[Any, ...]) -> tuple[Any, Exception | None]:
    try:
        return function(*arguments), None
    except (InputError, CrashError) as error:
        return None, error
    except BaseException as error:
        return None, raised(error)


def raised(error: BaseException) -> CrashError:
    """Print where an exception came from, leaving out the frame that caught it."""
    import traceback

    frames = traceback.extract_tb(error.__traceback__)[1:]
    sys.stderr.write("".join(traceback.format_list(frames)))
    first_line = str(error).strip().partition("\n")[0][:300]
    return CrashError(f"it raised {type(error).__name__}" + f": {first_line}" * bool(first_line))
