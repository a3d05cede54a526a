"""numba's cache of compiled kernels, made safe against damaged files and folders that cannot be written.

It extends numba's own cache classes, and so keeps its folders and its file names.
"""

import pickle
from collections.abc import Callable
from contextlib import suppress
from typing import Any
from zlib import crc32

from numba.core import caching, config, serialize

_dispatchers: list[Any] = []


class _WithChecksum(caching.CompileResultCacheImpl):  # type: ignore[misc]
    """Stores machine code with a checksum, since LLVM crashes on damaged code, or runs it."""

    def reduce(self, compiled: Any) -> tuple[int, bytes]:
        stored = serialize.dumps(super().reduce(compiled))
        return crc32(stored), stored

    def rebuild(self, target_context: Any, payload: tuple[int, bytes]) -> Any:
        checksum, stored = payload
        if crc32(stored) != checksum:
            raise ValueError("the cached code is damaged")
        return super().rebuild(target_context, pickle.loads(stored))


class _ForgivingCache(caching.FunctionCache):  # type: ignore[misc]
    """Takes an entry that cannot be read as missing, and gives up one that cannot be written."""

    _impl_class = _WithChecksum

    def load_overload(self, signature: Any, target_context: Any) -> Any:
        # numba would first import all that it can compile, SciPy included. That takes most of a second,
        # and code that is already compiled needs none of it.
        try:
            return self._load_overload(signature, target_context)
        except Exception:  # Unpickling damaged bytes can raise anything.
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        # `compiling` finds the entry missing, and turns to another folder.
        with suppress(Exception):
            super().save_overload(signature, compiled)


def cached(dispatcher: Any) -> Callable[..., Any]:
    """Give a jitted function a cache, if any of numba's folders can be written, and return it."""
    _dispatchers.append(dispatcher)
    _attach(dispatcher)
    return dispatcher  # type: ignore[no-any-return]


def has_folder() -> bool:
    """Whether every kernel imported so far has a folder for its cache."""
    return all(isinstance(dispatcher._cache, _ForgivingCache) for dispatcher in _dispatchers)


def move_to(folder: str) -> None:
    """Cache all kernels in this folder from now on."""
    config.CACHE_DIR = folder
    for dispatcher in _dispatchers:
        _attach(dispatcher)


def _attach(dispatcher: Any) -> None:
    with suppress(RuntimeError, OSError):  # numba found no folder.
        dispatcher._cache = _ForgivingCache(dispatcher.py_func)
