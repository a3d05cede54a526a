"""What the kernels share."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast
from zlib import crc32

import numba
import numpy as np
from numpy.typing import NDArray

from slotproof_solvers.kernels.caching import cached

F = TypeVar("F", bound=Callable[..., Any])
Ints = NDArray[np.int32]
Longs = NDArray[np.int64]
Floats = NDArray[np.float32]
Doubles = NDArray[np.float64]
Words = NDArray[np.uint64]
signed = cast(Callable[[Any], int], np.int64)
"""Within a kernel, `int` leaves a narrow or unsigned integer as it is; this widens it."""

# Kernels allocate nothing, so they run without reference counts, which would cost more than the work.
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
_HERE = Path(__file__).parent
_EDITION = crc32(
    b"".join(path.read_bytes() for path in [*sorted(_HERE.glob("*.py")), _HERE.parent / "view" / "mesh.py"])
)


def kernel(function: F) -> F:
    """Compile a function that Python calls, and cache its code."""
    # numba names its cache after the function, and misses changes to other files. After an upgrade it would
    # run old code, or fail to read its index.
    function.__qualname__ += f"_{_EDITION:08x}"
    return cast(F, cached(numba.njit(**_OPTIONS)(function)))


def inlined(function: F) -> F:
    """Compile a step of a kernel into its callers. Python must not call it."""
    return cast(F, numba.njit(no_cpython_wrapper=True, forceinline=True, **_OPTIONS)(function))


def spliced(function: F) -> F:
    """Put a step's source into its callers. Only so can it give part of an array, with no reference count."""
    return cast(F, numba.njit(inline="always", **_OPTIONS)(function))


def generator(*seeds: int) -> Words:
    """Seed a random sequence. Each worker has its own, so threads do not disturb one another."""
    return np.random.SeedSequence(seeds).generate_state(1, np.uint64).astype(np.uint64)


@inlined
def uniform(state: Words) -> float:
    """Draw a number from [0, 1), by SplitMix64."""
    state[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = state[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float(np.int64((bits ^ (bits >> np.uint64(31))) >> np.uint64(11))) * 2.0**-53
