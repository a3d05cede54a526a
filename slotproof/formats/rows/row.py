"""One row of a table, read cell by cell, with errors that name the column."""

from collections.abc import Callable
from copy import copy
from typing import TypeVar

from slotproof.formats.common.cells import BLANKS, Dated, shown
from slotproof.formats.rows.dated import sign_of_date, turned_into_date
from slotproof_verify.values import ModelError

T = TypeVar("T")

_NAMING = {"id", "source", "target", "name", "link"}
"""In these columns no word is a blank, since a node may be called NA or None."""


class Row:
    """The row that `Table.each` is at.

    Attributes:
        at: The position of each column that is read, by its role.
        header: The names of all columns.
        line: The row's place in its file.
        cells: Its text.
    """

    __slots__ = ("at", "cells", "header", "line")

    def __init__(self, at: dict[str, int], header: list[str]) -> None:
        self.at, self.header, self.line = at, header, 0
        self.cells: list[str] = []

    def under(self, at: dict[str, int]) -> "Row":
        """The same row with other columns, such as those of its backup."""
        row = copy(self)
        row.at = at
        return row

    def text(self, role: str) -> str:
        """The cell as it stands, or "" where there is no such column."""
        return self.cells[self.at[role]] if role in self.at else ""

    def get(self, role: str, read: Callable[[str], T], *, dates: bool = False) -> T | None:
        """Read the cell of a column. None where there is no such column, or the cell is blank."""
        position = self.at.get(role)
        if position is None or not (text := self.cells[position]):
            return None
        if len(text) < 5 and role not in _NAMING and text.lower() in BLANKS:
            return None
        return self.read(position, read, dates=dates)

    def read(self, position: int, read: Callable[[str], T], *, dates: bool = False) -> T:
        """Read the cell at a position. Unless it may hold `dates`, one is taken for a spreadsheet's doing."""
        text = self.cells[position]
        try:
            if type(text) is Dated and not dates:
                raise turned_into_date(text)
            return read(text)
        except ModelError as fault:
            is_date = not dates and not text.isdecimal() and sign_of_date(text) and "date" not in fault.cause
            cause = turned_into_date(text) if is_date else fault
            raise ModelError(cause.cause, cause.remedy, f"column {shown(self.header[position])}") from None

    def need(self, role: str, read: Callable[[str], T]) -> T:
        """Read a cell that must be filled in."""
        if (value := self.get(role, read)) is None:
            raise ModelError(f"the {role} is missing", "Fill it in, or remove the row.")
        return value
