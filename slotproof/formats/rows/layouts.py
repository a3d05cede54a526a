"""The ways in which a file may be cut into rows. Which of them is right shows in whether it has a header."""

import json
import re
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import Any

from slotproof.formats.common import json_rows, limits
from slotproof.formats.common.source import Source
from slotproof.formats.rows import aligned, json_records
from slotproof.formats.rows.delimited import DelimitedRows, pieces_of, within_limits
from slotproof.formats.rows.enclosed import Enclosed, enclosed
from slotproof.formats.rows.packed import Line
from slotproof_verify.values import ModelError

HEAD_ROWS = 2000
"""The rows among which a header is looked for. A program may print its settings above it."""
_RECORDS_SAMPLED = 200
_DELIMITERS = ",;\t|"
_DECLARED = re.compile(r'"?sep=([^\r\n"])"?[\r\n]')
_BOX_SIDES = "\u2502\u2503\u2551\u2506"


class Layout(ABC):
    """One way to cut a file into rows.

    Attributes:
        sheet: The name of a workbook's sheet, or "".
        decimal_mark: "." where only a point can be the decimal mark, and ";" where the delimiter suggests a
            comma. It is "" where the layout says nothing either way.
        totals: The label and the line of each row that was passed over as a total.
        by_spaces: Whether only spaces part the cells, which makes it the last to be tried.
    """

    sheet = ""
    decimal_mark = "."
    by_spaces = False

    def __init__(self, source: Source) -> None:
        self.source = source
        self.totals: dict[str, int] = {}

    @property
    @abstractmethod
    def head(self) -> list[Line]:
        """The rows near the top, as far as they can be read."""

    @abstractmethod
    def rows(self) -> Iterator[Line]:
        """All rows, from the top. A large file can be read only once."""

    @property
    def ends_mid_line(self) -> bool:
        """Whether the text ends without a line break, once all rows have been read."""
        return False

    def is_boxed(self, header: list[str]) -> bool:
        """Whether a table with this header has a line down its left side, as in Markdown."""
        return False

    def place(self, line: int) -> str:
        return place_in(self.sheet, line)


def place_in(sheet: str, line: int) -> str:
    """Where a row stands, in the words of an error."""
    return f"sheet {sheet!r}, row {line}" if sheet else f"line {line}"


def _readable(rows: Iterable[Line]) -> list[Line]:
    head: list[Line] = []
    with suppress(ModelError):
        head.extend(islice(rows, HEAD_ROWS))
    return head


class Sheet(Layout):
    """A sheet of a workbook."""

    decimal_mark = ""

    def __init__(self, source: Source, name: str, rows: list[Line]) -> None:
        super().__init__(source)
        self.sheet, self._rows = name, rows

    @property
    def head(self) -> list[Line]:
        return self._rows[:HEAD_ROWS]

    def rows(self) -> Iterator[Line]:
        return iter(self._rows)


class Delimited(Layout):
    """Text with one delimiter between its cells. The sides of a drawn box count as `|`."""

    def __init__(self, source: Source, delimiter: str) -> None:
        super().__init__(source)
        self.delimiter, self.by_spaces = delimiter, delimiter == " "
        self.decimal_mark = {",": ".", ";": ";"}.get(delimiter, "")
        self._reader: DelimitedRows | None = None

    @cached_property
    def head(self) -> list[Line]:
        return _readable(self._cut([_top_of(self.source)]))

    def rows(self) -> Iterator[Line]:
        self._reader = self._cut(within_limits(pieces_of(self.source), self.delimiter))
        return iter(self._reader)

    def _cut(self, pieces: Iterable[str]) -> DelimitedRows:
        if self.delimiter == "|":
            sides = dict.fromkeys(map(ord, _BOX_SIDES), "|")
            pieces = (piece if piece.isascii() else piece.translate(sides) for piece in pieces)
        return DelimitedRows(pieces, self.delimiter)

    @property
    def ends_mid_line(self) -> bool:
        return self._reader is not None and self._reader.last_character not in "\r\n"

    def is_boxed(self, header: list[str]) -> bool:
        top = next((cells for _, cells in self.head if cells[: len(header)] == header), [])
        return self.delimiter == "|" and top[:1] == top[-1:] == [""]

    @property
    def ends_in_digit(self) -> bool:
        return self._reader is not None and self._reader.last_character.isdecimal()


class Aligned(Layout):
    """Text whose columns are lined up under the header on line `top`."""

    decimal_mark = ""
    by_spaces = True

    def __init__(self, source: Source, top: int) -> None:
        super().__init__(source)
        self.top = top

    @cached_property
    def head(self) -> list[Line]:
        return _readable(aligned.aligned_rows(_top_of(self.source), self.top))

    def rows(self) -> Iterator[Line]:
        return aligned.aligned_rows(self.source.text, self.top)

    @property
    def ends_mid_line(self) -> bool:
        return not self.source.text.endswith(("\n", "\r"))


class Records(Layout):
    """JSON records, whose keys are the header. A record with a new key makes `header` longer.

    Attributes:
        header: The keys met so far.
        beside: What else the document holds, where it encloses the records.
    """

    def __init__(self, source: Source, found: Enclosed | None = None) -> None:
        super().__init__(source)
        self.beside: dict[str, Any] = found.beside if found else {}
        self._text = found and "\n".join(json.dumps(record, default=str) for record in found.records)
        keys: dict[str, int] = {}
        with suppress(ModelError):
            list(islice(json_records.rows(self._text or source.opening, keys), _RECORDS_SAMPLED))
        self.header = list(keys)

    @property
    def head(self) -> list[Line]:
        return [(0, self.header)]

    def rows(self) -> Iterator[Line]:
        """The records alone, since no line is the header."""
        keys, lines_before = {key: position for position, key in enumerate(self.header)}, 0
        for piece in self._pieces():
            for line, cells in json_records.rows(piece, keys, lines_before):
                if len(keys) > len(self.header):
                    self.header[:] = keys
                yield line, cells
            lines_before += piece.count("\n")
            limits.require_within(lines_before, limits.MOST_ROWS, "rows")

    def _pieces(self) -> Iterable[str]:
        if self._text is not None:
            name = Path(self.source.name).name
            self.source.remark(f"{name} is one JSON document, so a line's number is that of a record")
            return [self._text]
        is_list = self.source.opening.lstrip().startswith("[")
        return [self.source.text] if is_list else pieces_of(self.source, "\n{")


def layouts(source: Source) -> list[Layout]:
    """Every layout that a file may have, the likeliest first."""
    return source.parsed(_layouts)


def _layouts(source: Source) -> list[Layout]:
    if source.is_workbook:
        from slotproof.formats.rows.workbook import sheets_of

        return [Sheet(source, name, rows) for name, rows in sheets_of(source).items()]
    if source.opening.lstrip().startswith(("{", "[")):
        if json_rows.holds_rows(source.opening, source.name):
            return [Records(source)]
        found = enclosed(source.documents[0]) if len(source.documents) == 1 else None
        return [Records(source, found)]
    if declared := _DECLARED.match(source.opening):
        return [Delimited(source, declared[1])]
    delimited = [Delimited(source, delimiter) for delimiter in f"{_DELIMITERS} "]
    return [*delimited, *(Aligned(source, top) for top in aligned.possible_tops(source.opening))]


def _top_of(source: Source) -> str:
    """The start of the text. A very wide table needs more of it than the opening."""
    return source.opening if source.opening.count("\n") > 50 else source.text[:2_000_000]
