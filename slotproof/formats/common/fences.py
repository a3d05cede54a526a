"""Data inside a Markdown code fence, as a chat or an issue tracker gives it."""

import re
from collections import Counter

from slotproof_verify.values import ModelError

_FENCE = re.compile(rb"^(?:\xef\xbb\xbf)? {0,3}(?:`{3,}[^`\r\n]*|~{3,}[\w +-]*)\r?$", re.MULTILINE)
_DELIMITERS = b",;\t|"
_SEARCHED = 2**14
"""The opening fence must stand within so many bytes of the start."""


def unfenced(data: bytes) -> tuple[bytes, bool] | None:
    """What the file's one code block holds, on its own line numbers, and whether text stands outside it.

    It is None if the file is no Markdown: it has no fence, or has rows of its own outside one.

    Raises:
        ModelError: It has several blocks, or the block is not closed.
    """
    opening = data[:_SEARCHED].removeprefix(b"\xef\xbb\xbf").lstrip()
    if opening.startswith((b"{", b"[", b"<", b"PK\x03\x04", b"\xd0\xcf")) or not _FENCE.search(opening):
        return None
    fences = list(_FENCE.finditer(data))
    before = data[: fences[0].start()] if fences else data
    if not fences or _has_rows(before.splitlines()):
        return None
    if len(fences) == 1:
        raise ModelError("its code fence is not closed", "Was it cut short? Else add the closing ```.")
    if len(fences) > 2:
        raise ModelError("it has several code blocks", "Save each in a file of its own.")
    inside, after = data[fences[0].end() : fences[1].start()], data[fences[1].end() :]
    last_row = inside.strip().splitlines()[-1:]
    if any(_has_rows([*last_row, line]) for line in (before + after).splitlines()):
        raise ModelError("it has rows outside its code fence", "Move them inside, or remove them.")
    return b"\n" * before.count(b"\n") + inside, bool((before + after).strip(b"\xef\xbb\xbf \t\r\n"))


def _has_rows(lines: list[bytes]) -> bool:
    """Whether two lines have one delimiter equally often, and are not sentences."""
    shapes: Counter[tuple[int, int]] = Counter()
    for line in lines:
        if not line.rstrip().endswith((b".", b":", b"!", b"?")):
            shapes.update((mark, line.count(mark)) for mark in _DELIMITERS if line.count(mark) > 1)
    return any(times > 1 for times in shapes.values())
