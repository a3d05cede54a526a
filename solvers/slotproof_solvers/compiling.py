"""Getting kernels ready without overrunning a time limit.

numba cannot be interrupted while it compiles. So a kernel that is not yet in the cache is compiled by a child
process, which is left to finish by itself if time runs out: the next run then finds the cache filled.

If the cache cannot be written, the child uses a temporary folder that lasts as long as this process. If that
fails too, this process compiles where it has plenty of time, and else the solvers do without the kernel.

This module knows no kernel. Whoever needs one hands in a warm-up, a function that runs it on a tiny workload.
"""

import atexit
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from threading import get_ident

from attrs import define, field, frozen

from slotproof_solvers import libraries
from slotproof_solvers.job import Budget
from slotproof_solvers.view.routes import to_workload
from slotproof_solvers.view.scheduling import Workload
from slotproof_verify.model import Demand, Instance, Link

WarmUp = Callable[[], None]
"""It must be at the top level of its module, so that a child process can import it."""

NOT_KEPT = (
    "the compiled search cannot be kept, so every run compiles it again; "
    "set NUMBA_CACHE_DIR to a folder that can be written"
)


@frozen
class CompilingParams:
    """How long loading and compiling are expected to take.

    Attributes:
        loading_seconds: To import numba and read its cache. With less time left, that is not begun.
        compiling_seconds: The least time left with which this process compiles a kernel itself.
        poll_seconds: Between two looks at a child that is compiling.
    """

    loading_seconds: float = 0.35
    compiling_seconds: float = 30.0
    poll_seconds: float = 0.02


COMPILING = CompilingParams()


@define
class _Progress:
    """What this process knows of its kernels.

    Attributes:
        ready: The warm-ups that have run here.
        children: The process that was started for each warm-up, by its full name. None if none would start.
        temporary: The folder that stands in for the cache, if any.
        cache_failed: Whether a kernel could not be kept in the usual cache.
        retried: The names of the warm-ups whose child writes to `temporary`.
    """

    ready: set[WarmUp] = field(factory=set)
    children: dict[str, "subprocess.Popen[bytes] | None"] = field(factory=dict)
    temporary: str | None = None
    cache_failed: bool = False
    retried: set[str] = field(factory=set)


_progress = _Progress()


def tiny_workload(align: int = 1) -> Workload:
    """One demand on one link, for warm-ups."""
    return to_workload(Instance([Link("A", "B")], [Demand("d", "A", "B", 1)], align=align))


def worth_loading(budget: Budget) -> bool:
    """Whether there is time and memory for numba. This imports nothing."""
    if "numba" in sys.modules:
        return not libraries.is_refused(libraries.NUMBA)
    if libraries.is_refused(libraries.NUMBA) or budget.seconds_left < COMPILING.loading_seconds:
        return False
    # Where there is no room, `load` notes that and imports nothing.
    return libraries.has_room_for(libraries.NUMBA) or libraries.load(libraries.NUMBA)


def load_numba(budget: Budget) -> bool:
    """Import numba if that is worth it and possible. Ask this before importing a module with a kernel."""
    return worth_loading(budget) and libraries.load(libraries.NUMBA)


def start_early(kernel: str, warm_ups: list[str]) -> None:
    """Have a child run the named warm-ups, unless the kernel's module seems to be cached."""
    if _progress.ready or _progress.children or not libraries.has_room_for(libraries.NUMBA):
        return
    folder = Path(os.environ.get("NUMBA_CACHE_DIR") or Path(__file__).parent / "kernels")
    with suppress(OSError):
        if not any(folder.glob(f"**/{kernel}.*.nbi")):
            _start_child(warm_ups)


def loaded(warm_ups: Iterable[WarmUp], budget: Budget) -> bool:
    """Whether their kernels can run now. Those that are not in the cache are being compiled, side by side."""
    wanted = [warm_up for warm_up in warm_ups if warm_up not in _progress.ready]
    if wanted and load_numba(budget):
        _progress.ready.update(warm_up for warm_up in wanted if _try_to_load(warm_up, budget))
    return _progress.ready.issuperset(wanted)


def ready(warm_ups: Sequence[WarmUp], budget: Budget) -> bool:
    """Wait until they are loaded. False if the budget ends first."""
    return any_ready([warm_ups], budget)


def any_ready(
    choices: Sequence[Sequence[WarmUp]], budget: Budget, meanwhile: Callable[[], bool] = lambda: False
) -> bool:
    """Wait for one of the choices, calling `meanwhile` again and again. It says if it had anything to do."""
    # A list, so that the compilers of all choices are started.
    while not any([loaded(warm_ups, budget) for warm_ups in choices]):  # noqa: C419
        if budget.expired():
            return False
        if not meanwhile():
            if not worth_loading(budget):
                return False
            budget.stop.wait(COMPILING.poll_seconds)
    return True


def is_compiling() -> bool:
    """Whether a child is still at work."""
    return any(child and child.poll() is None for child in _progress.children.values())


def notes(*, settled: bool) -> list[str]:
    """What the user should know of the compiled code, at the end of a run."""
    if _progress.cache_failed:
        return [NOT_KEPT]
    if is_compiling() and not settled:
        return [
            "time ran out while the search was being compiled; that goes on and is kept, so run it again soon"
        ]
    return []


def fill_cache(names: Sequence[str]) -> None:
    """Run the named warm-ups, as a child does. It compiles nothing that it could not keep."""
    from slotproof_solvers.kernels import caching

    for name in names:
        module, _, function = name.rpartition(".")
        warm_up = getattr(import_module(module), function)
        if caching.has_folder():
            warm_up()


def _try_to_load(warm_up: WarmUp, budget: Budget) -> bool:
    """Load a kernel if it is cached, and else take the next step towards having it."""
    from slotproof_solvers.kernels import caching

    name = f"{warm_up.__module__}.{warm_up.__name__}"
    child = _progress.children.get(name)
    if caching.has_folder() and child is not None and child.poll() is None:
        return False
    if _run_if_cached(warm_up):
        return True
    if caching.has_folder() and name not in _progress.children:
        _start_child([name])
        return False
    _progress.cache_failed = True
    if name not in _progress.retried and _use_temporary_folder():
        _start_child([name])
        return False
    if budget.seconds_left < COMPILING.compiling_seconds:
        return False
    warm_up()
    return True


def _use_temporary_folder() -> bool:
    """Move the cache to a folder that is removed at exit. False if none can be made."""
    from slotproof_solvers.kernels import caching

    if _progress.temporary is None:
        try:
            _progress.temporary = tempfile.mkdtemp(prefix="slotproof-kernels-")
        except OSError:
            return False
        atexit.register(_remove_temporary_folder, _progress)
        # numba reads its settings from the environment again each time that it compiles.
        os.environ["NUMBA_CACHE_DIR"] = _progress.temporary
        caching.move_to(_progress.temporary)
    return True


def _remove_temporary_folder(progress: _Progress) -> None:
    for name in progress.retried:
        if (child := progress.children[name]) is not None:
            child.kill()
            child.wait()
    if progress.temporary is not None:
        shutil.rmtree(progress.temporary, ignore_errors=True)


class _NotCachedError(Exception):
    pass


def _run_if_cached(warm_up: WarmUp) -> bool:
    """Run a warm-up, but stop it where numba would begin to compile."""
    from numba.core import event

    thread = get_ident()

    class StopCompiling(event.Listener):  # type: ignore[misc]
        def on_start(self, _: object) -> None:
            if get_ident() == thread:
                raise _NotCachedError

        def on_end(self, _: object) -> None:
            pass

    try:
        with event.install_listener("numba:compile", StopCompiling()):
            warm_up()
    except _NotCachedError:
        return False
    return True


def _start_child(names: list[str]) -> None:
    program = f"from {__name__} import fill_cache; fill_cache({names!r})"
    quiet = subprocess.DEVNULL
    child = None
    with suppress(OSError):
        command = [sys.executable, "-P", "-c", program]
        child = subprocess.Popen(command, stdin=quiet, stdout=quiet, stderr=quiet)
    _progress.children.update(dict.fromkeys(names, child))
    if _progress.temporary is not None:
        _progress.retried.update(names)
