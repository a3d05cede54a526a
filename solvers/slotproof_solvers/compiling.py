"""Getting kernels ready without overrunning a time limit.

numba cannot be interrupted while it compiles. So a kernel that is not yet in the cache is compiled by a child
process, which is left to finish by itself if time runs out: the next run then finds the cache filled.
"""

import subprocess
import sys

from slotproof_solvers.job import Budget

LOADING_SECONDS = 0.5
"""About what importing numba and reading its cache take; with less time left, it is not worth starting."""

_ready: set[str] = set()
_compilers: dict[str, "subprocess.Popen[bytes]"] = {}


def ready(name: str, budget: Budget) -> bool:
    """Load a kernel of `kernels.samples.SAMPLES`. False if the budget ends first."""
    if name in _ready:
        return True
    if budget.seconds_left < LOADING_SECONDS:
        return False
    from slotproof_solvers.kernels.samples import SAMPLES, run_if_cached

    if not run_if_cached(name):
        if _compile_apart(name, budget) and budget.expired():
            return False
        SAMPLES[name]()
    _ready.add(name)
    return True


def is_compiling() -> bool:
    return any(compiler.poll() is None for compiler in _compilers.values())


def _compile_apart(name: str, budget: Budget) -> bool:
    """Wait for a child to compile the kernel, while the budget lasts. False if none could be started."""
    if name not in _compilers:
        command = [sys.executable, "-P", "-m", "slotproof_solvers.kernels.samples", name]
        quiet = subprocess.DEVNULL
        try:
            _compilers[name] = subprocess.Popen(command, stdin=quiet, stdout=quiet, stderr=quiet)
        except OSError:
            return False
    while _compilers[name].poll() is None and not budget.expired():
        budget.stop.wait(0.02)
    return True
