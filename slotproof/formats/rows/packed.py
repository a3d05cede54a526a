"""The rows of a table in little more memory than its file takes."""

from array import array
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice, repeat, zip_longest
from typing import overload

Line = tuple[int, list[str]]
"""A row's place in its file, and its cells."""

_BLOCK = 4096
_JOINT = "\0"


class PackedRows(Sequence[Line]):
    """Each column of a block of rows is kept as one string, so a change to a row that it gave is not kept.

    A row that is shorter than others is filled up with empty cells.
    """

    def __init__(self, rows: Iterable[Line]) -> None:
        self.lines, self.width = array("q"), 0
        self._blocks: list[list[str | tuple[str, ...]]] = []
        rows = iter(rows)
        while block := list(islice(rows, _BLOCK)):
            self.lines.extend([line for line, _ in block])
            columns = zip_longest(*[cells for _, cells in block], fillvalue="")
            self._blocks.append([_packed(column) for column in columns])
            self.width = max(self.width, len(self._blocks[-1]))

    def __len__(self) -> int:
        return len(self.lines)

    def __iter__(self) -> Iterator[Line]:
        return chain.from_iterable(map(self._rows, range(len(self._blocks))))

    @overload
    def __getitem__(self, index: int) -> Line: ...
    @overload
    def __getitem__(self, index: slice) -> list[Line]: ...
    def __getitem__(self, index: int | slice) -> Line | list[Line]:
        wanted = range(len(self))[index]
        numbers = [wanted] if isinstance(wanted, int) else wanted
        blocks = {block: list(self._rows(block)) for block in {number // _BLOCK for number in numbers}}
        found = [blocks[number // _BLOCK][number % _BLOCK] for number in numbers]
        return found[0] if isinstance(wanted, int) else found

    def column(self, position: int) -> Iterator[str]:
        return chain.from_iterable(self._cells(block, position) for block in range(len(self._blocks)))

    def _cells(self, block: int, position: int) -> Iterable[str]:
        if position >= len(self._blocks[block]):
            return repeat("", min(_BLOCK, len(self) - block * _BLOCK))
        column = self._blocks[block][position]
        return column.split(_JOINT) if isinstance(column, str) else column

    def _rows(self, block: int) -> Iterator[Line]:
        columns = [self._cells(block, position) for position in range(self.width)]
        lines = self.lines[block * _BLOCK : (block + 1) * _BLOCK]
        return zip(lines, map(list, zip(*columns, strict=True)), strict=True)


def _packed(column: tuple[str, ...]) -> str | tuple[str, ...]:
    """JSON can put even the joint into a cell."""
    joined = _JOINT.join(column)
    return joined if joined.count(_JOINT) == len(column) - 1 else column
