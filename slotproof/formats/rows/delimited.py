"""Text whose cells are parted by a delimiter, as in CSV, to rows."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path
from typing import AnyStr

from slotproof.formats.common import limits
from slotproof.formats.common.source import Source
from slotproof.formats.rows.packed import Line
from slotproof_verify.values import ModelError

PIECE = 2**20
"""Text is handled in pieces of about this size, since StringIO takes four bytes for each character."""
LARGE = 2**24
"""A file of more bytes than this is not kept in memory once its rows have been read."""
_PART = 2**25
"""Memory is freed in parts of this size, since the C library may keep smaller ones from the system."""
_SPACES = ' \t\v\f\x1c\x1d\x1e\x1f"'
"""Text with none of these has no cell to strip. A quoted cell may end in a line break."""

_COMMENT_WITH_QUOTE = re.compile(r'^(?:#|%|//) [^\r\n]*"[^\r\n]*', re.MULTILINE)


def pieces_of(source: Source, mark: str = "\n") -> Iterator[str]:
    """Give a file's text in pieces, each of which ends at the line break that begins `mark`.

    A large file gives up its bytes, and its text is let go part by part as it is read.
    """
    assert source.data, "a large file is read only once"
    # What came through a pipe cannot be fetched again, should another reading have to be tried.
    is_large = len(source.data) > LARGE and Path(source.name).is_file()
    is_plain = is_large and source.data.isascii() and source.data.startswith(source.opening.encode())
    if is_plain and b"\0" not in source.data:
        source.forget_text()
        parts = [source.data[start:end].decode() for start, end in _cuts(source.data, mark.encode(), _PART)]
        parts[-1] = parts[-1].removesuffix("\x1a")
    else:
        parts = [source.text[start:end] for start, end in _cuts(source.text, mark, _PART)]
    if is_large:
        source.data = b""
        source.forget_text()
    parts.reverse()
    while parts:
        part = parts.pop()
        for start, end in _cuts(part, mark, PIECE):
            yield part[start:end]


def _cuts(text: AnyStr, mark: AnyStr, size: int) -> Iterator[tuple[int, int]]:
    start = 0
    while start < len(text):
        end = text.find(mark, start + size) + 1 or len(text)
        yield start, end
        start = end


def within_limits(pieces: Iterable[str], delimiter: str) -> Iterator[str]:
    """The same pieces, each once it is known not to take the file past the limits on rows and cells."""
    lines = delimiters = 0
    for piece in pieces:
        lines += max(piece.count("\n"), piece.count("\r"))
        limits.require_within(lines, limits.MOST_ROWS, "rows")
        delimiters += piece.count(delimiter)
        limits.require_within(delimiters, limits.MOST_CELLS, "cells")
        yield piece


class DelimitedRows:
    """The rows that are not empty, each with the line on which it starts. It can be iterated once.

    Attributes:
        last_character: That of the text, once all rows have been read.
    """

    def __init__(self, pieces: Iterable[str], delimiter: str) -> None:
        self._pieces, self._delimiter = pieces, delimiter
        self._ended = self._has_spaces = False
        self.last_character = "\n"

    def __iter__(self) -> Iterator[Line]:
        lines = chain.from_iterable(self._line_groups())
        reader = csv.reader(lines, delimiter=self._delimiter, skipinitialspace=True)
        line, strip = 1, str.strip
        try:
            for written in reader:
                cells = [*map(strip, written)] if self._has_spaces else written
                # The reader asks for more text before it gives a row only if a quotation mark is open.
                if self._ended:
                    raise ModelError(
                        "a quotation mark is never closed", "Was the file cut short?", f"line {line}"
                    )
                if reader.line_num > line:
                    self._require_no_rows_inside(cells, line)
                if any(cells):
                    yield line, cells
                line = reader.line_num + 1
        except csv.Error:
            cause = f"a cell is past the limit of {limits.MOST_CELL_CHARACTERS:,} characters"
            raise ModelError(cause, "Is a quotation mark left open?", f"line {line}") from None

    def _line_groups(self) -> Iterator[Iterable[str]]:
        for number, piece in enumerate(self._pieces):
            self.last_character = piece[-1:]
            self._has_spaces = (
                self._has_spaces or not piece.isascii() or any(mark in piece for mark in _SPACES)
            )
            yield io.StringIO(piece if number else _with_plain_comments(piece), newline=None)
        self._ended = True

    def _require_no_rows_inside(self, cells: list[str], line: int) -> None:
        """A stray quotation mark swallows the rows up to the next one."""
        if len(cells) < 2 or self._delimiter == " ":
            return
        later_lines = (piece for cell in cells for piece in cell.split("\n")[1:])
        if any(piece.count(self._delimiter) >= max(len(cells) - 1, 2) for piece in later_lines):
            raise ModelError(
                "a cell seems to hold other rows", "Is a quotation mark left open?", f"line {line}"
            )


def _with_plain_comments(text: str) -> str:
    """A comment is no CSV, so a quotation mark that it leaves open must not swallow the rows below."""
    return _COMMENT_WITH_QUOTE.sub(
        lambda comment: comment[0].replace('"', "'") if comment[0].count('"') % 2 else comment[0], text
    )
