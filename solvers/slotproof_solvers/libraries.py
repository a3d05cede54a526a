"""Whether the heavy libraries can be loaded. The solvers do without one that cannot, and say so.

Under a limit on address space (`ulimit -v`), it is not safe just to try. The OpenBLAS in numpy and SciPy
ends the process if it gets no memory, or asks again for ever. So the room is measured first.
"""

import os
import sys
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

MEGABYTE = 1 << 20


class Library(NamedTuple):
    """A library that the solvers can do without.

    Attributes:
        module: What to import.
        megabytes: The address space that it takes to load and to work, with a margin.
        serves: What is lost without it, in words.
    """

    module: str
    megabytes: int
    serves: str


NUMPY = Library("numpy", 220, "the linear programs and the searches")
HIGHS = Library("highspy", 60, "the linear programs")
NUMBA = Library("numba", 450, "the compiled searches")

CLASH_REMEDY = "highspy 1.15 and OR-Tools cannot share a process, so run: pip install 'highspy!=1.15.*'"
"""Both ship a `libhighs.so.1`, of different versions, and a process loads only the first."""

_refusals: dict[Library, str] = {}


def load(library: Library) -> bool:
    """Import a library, and say whether that worked. `notes` has the reason where it did not."""
    if library in _refusals:
        return False
    if sys.modules.get(library.module) is not None:
        return True
    if library is not NUMPY and not load(NUMPY):
        return False
    if not has_room_for(library):
        _refusals[library] = "the limit on memory (ulimit -v) leaves no room for it"
        return False
    try:
        import_module(library.module)
    except (ImportError, OSError, MemoryError) as fault:
        _refusals[library] = why_not_loaded(fault)
        return False
    return True


def is_refused(library: Library) -> bool:
    """Whether an earlier `load` of it, or of numpy beneath it, failed."""
    return library in _refusals or NUMPY in _refusals


def why_not_loaded(fault: BaseException) -> str:
    """Describe a failed import, with the remedy if it is the clash over HiGHS."""
    if "undefined symbol" in str(fault) and "Highs" in str(fault):
        return CLASH_REMEDY
    return str(fault).partition("\n")[0] or type(fault).__name__


def notes() -> list[str]:
    """A sentence for the user on each library that could not be loaded."""
    return [
        f"{library.serves} were left out, since {library.module} could not be loaded: {reason}"
        for library, reason in _refusals.items()
    ]


def has_room_for(library: Library) -> bool:
    """Whether the process may still map as much memory as the library takes."""
    if sys.platform != "linux":
        return True
    import resource

    limit = resource.getrlimit(resource.RLIMIT_AS)[0]
    if limit == resource.RLIM_INFINITY:
        return True
    # OpenBLAS maps tens of megabytes for each core, which `Library.megabytes` does not allow for.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    try:
        pages = int(Path("/proc/self/statm").read_text("ascii").split()[0])
    except OSError:
        pages = 0
    return limit - pages * resource.getpagesize() >= library.megabytes * MEGABYTE
