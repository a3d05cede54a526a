"""Standard output and error that may be closed or full, at no cost to the work or to its exit code."""

import errno
import io
import os
import sys
from typing import Any, TextIO

_FULL = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


class _ForgivingFile(io.FileIO):
    """After its first error it takes all that is written, and keeps none of it."""

    error: OSError | None = None

    def write(self, data: Any, /) -> int:
        if self.error is None:
            try:
                return super().write(data)
            except OSError as error:
                self.error = error
        return len(data)


def make_forgiving() -> None:
    """Replace both streams, so that no library's writing to them can raise."""
    for descriptor in (0, 1, 2):
        try:
            os.fstat(descriptor)
        except OSError:
            # It is closed, so the next file to be opened would take its number, and get what is printed.
            os.open(os.devnull, os.O_RDWR)
    sys.stdout = _forgiving(sys.stdout, 1)
    sys.stderr = _forgiving(sys.stderr, 2)


def _forgiving(stream: TextIO | None, descriptor: int) -> TextIO:
    is_replaced = stream not in (sys.__stdout__, sys.__stderr__)
    if stream is not None and (is_replaced or (sys.platform == "win32" and stream.isatty())):
        return stream
    file = io.BufferedWriter(_ForgivingFile(descriptor, "w", closefd=False))
    encoding = None if stream is None else stream.encoding
    return io.TextIOWrapper(file, encoding, errors="backslashreplace", line_buffering=True)


def lost_output() -> str | None:
    """An error message if a full disk cut standard output short. A reader that left early is no loss."""
    sys.stdout.flush()
    error = getattr(getattr(getattr(sys.stdout, "buffer", None), "raw", None), "error", None)
    if error is None or error.errno not in _FULL:
        return None
    return f"standard output cannot be written ({error.strerror}). Free some space, or write elsewhere."
