"""A table with its header found: columns by name, and errors that give the line and the column."""

import re
from collections.abc import Callable, Iterator, Sequence
from copy import copy
from pathlib import Path
from typing import Any, NoReturn, TypeVar

from slotproof.formats.common.cells import BLANKS, Dated, Names, Numbers, shown, tidy
from slotproof.formats.common.fields import IRRELEVANT, QUALITY, UNKNOWN, Kind, is_ignored, meet, narrows
from slotproof.formats.common.graph_fields import IN_SERVICE, with_value
from slotproof.formats.common.records import one_slip_apart
from slotproof.formats.common.source import Source
from slotproof.formats.rows import columns
from slotproof.formats.rows.layouts import place_in
from slotproof.formats.rows.packed import Line, PackedRows
from slotproof.formats.rows.unread import (
    CONVERTERS,
    COPIES,
    LAYERS,
    REGENERATORS,
    SPECTRA,
    TIMING,
    class_of,
)
from slotproof.formats.rows.vocabulary import TIMES
from slotproof_verify.rules.words import listed
from slotproof_verify.values import ModelError

T = TypeVar("T")

MOST_REMEMBERED = 100_000
"""The readings of repeated cells that are kept for each column."""
_NOTHING = BLANKS | {"false", "no", "off", "unprotected"}
_REMARKS = {
    "",
    "note",
    "notes",
    "comment",
    "comments",
    "remark",
    "remarks",
    "description",
    "unnamed0",
    "index",
}
_NAMING = {"id", "source", "target", "name", "link"}
_NUMERIC = (
    *("km", "metres", "max_km", "gbps", "mbps", "amount", "reach_km", "gbps_per_slot", "spectral_efficiency"),
    *("width", "first_slot", "size", "lower", "centre", "width_ghz", "lower_edge", "upper_edge", *TIMES),
)
_SYNONYMS_CONFLICT = {
    *("source", "target", "route", "first_slot", "last_slot", "width", "wavelength", "slots"),
    *("backup_route", "backup_first_slot", "core", "arrives", "departs", "centre"),
}
_LISTS_OF_RULES = ("via", "avoid", "max_km", "align", "risks", "protects", "disjoint_group", "disjoint_with")
# Short names of the columns that few tables have are too near to ordinary words to be taken for slips.
_SLIPS_FROM_FIVE_LETTERS = {
    *("id", "source", "target", "route", "links", "first_slot", "last_slot", "width", "wavelength", "slots"),
    *("status", "duplex", "km", "metres", "one_way", "reach_km", "lower", "upper", "offset", "amount"),
}


class _Places(Sequence[str]):
    """Each is spelt out only when an error needs it."""

    def __init__(self, sheet: str, lines: Sequence[int]) -> None:
        self.sheet, self.lines = sheet, lines

    def __len__(self) -> int:
        return len(self.lines)

    def __getitem__(self, index: Any) -> Any:
        return place_in(self.sheet, self.lines[index])


class Table:
    """`sheet` is the name of a workbook's sheet. `decimal_mark` is the one that its delimiter suggests."""

    def __init__(
        self,
        source: Source,
        sheet: str,
        kind: str,
        header: Line,
        rows: Sequence[Line],
        decimal_mark: str,
    ) -> None:
        self.source, self.sheet, self.kind, self.rows = source, sheet, kind, rows
        self.header_line, self.header = header
        self.numbers, self.name_of = Numbers(source.options, None if decimal_mark == ";" else "."), Names()
        self.renames = columns.renamed(source.options)
        self.at: dict[str, int] = {}
        self.unread: list[int] = []
        self.ends_mid_line = False

    def read_as(self, kind: str) -> "Table":
        """Settle the columns. One that is left unread is reported, since it may carry a rule."""
        claims = columns.matches(self.header, kind, self.renames)
        self.at = {role: positions[0] for role, positions in claims.items()}
        repeats = set()
        for role, (first, *others) in claims.items():
            for other in others:
                twins = columns.key(self.header[first]) == columns.key(self.header[other])
                if not twins and not self._differ(first, other):
                    repeats.add(other)
                elif twins or role in _SYNONYMS_CONFLICT:
                    cause = (
                        f"both {shown(self.header[first])} and {shown(self.header[other])} may be the {role}"
                    )
                    raise self.error(cause, f"Remove one, or choose with --column {role}=HEADER.")
        if kind != "responses":
            self._sort_unread(kind, {*self.at.values(), *repeats})
            for role in claims.keys() & {*_LISTS_OF_RULES}:
                for other in {*claims[role][1:]} - repeats:
                    self.sort(other, kind, narrows(f"is a second column for {role}"))
        numeric = [self.at[role] for role in _NUMERIC if role in self.at]
        self.numbers.learn(cells[position] for _, cells in self.rows[:10_000] for position in numeric)
        return self

    def _differ(self, first: int, second: int) -> bool:
        return any(map(str.__ne__, self.cells_at(first), self.cells_at(second)))

    def _sort_unread(self, kind: str, read: set[int]) -> None:
        absent = {
            name: role
            for role, names in columns.COLUMNS[kind].items()
            if role not in self.at and not role.startswith("backup")
            for name in names[:25]
            if len(name) > 6 or role in _SLIPS_FROM_FIVE_LETTERS
        }
        self.unread = [n for n in range(len(self.header)) if n not in read and not self.is_ignored(n)]
        for position in self.unread:
            cell, name = self.header[position], columns.key(self.header[position])
            if class_of(name, kind) == UNKNOWN and not is_ignored(cell, self.source.options.get("ignore")):
                for role in (role for usual, role in absent.items() if one_slip_apart(name, usual)):
                    title = shown(cell)
                    remedy = f"If it is, give --column {role}={title}; if not, --column ignore={title}."
                    raise self.error(f"the column {title} looks like a misspelt {role}", remedy)
            self.sort(position, kind)

    def sort(self, position: int, table_kind: str, kind: Kind | None = None) -> None:
        """Meet a column that is not read. A constraint counts only for the rows that have a value in it."""
        name, place = self.header[position], self.place(self.header_line)
        kind = kind or class_of(columns.key(name), table_kind)
        if kind == UNKNOWN:
            meet(self.source, name, kind, place)
        elif kind == QUALITY and not is_ignored(name, self.source.options.get("ignore")):
            where = self.sheet or Path(self.source.name).name
            self.source.caveat(f"signal quality, which {where} has under {shown(name)}")
        elif kind == IN_SERVICE:
            for line, cells in self.rows:
                meet(self.source, name, with_value(kind, tidy(cells[position])), self.place(line))
        elif kind == LAYERS:
            if len({*self.cells_at(position)}) > 1:
                meet(self.source, name, kind, place)
        elif kind not in (IRRELEVANT, QUALITY):
            by_demand = kind.excuses and kind not in (TIMING, SPECTRA) and table_kind != "links"
            for line, cells in self.rows:
                if self._has_value(cells, position, kind):
                    label = self.name_of(cells[self.at["id"]]) if by_demand and "id" in self.at else None
                    meet(self.source, name, kind, self.place(line), label)
                    if label is None:
                        break

    def _has_value(self, cells: list[str], position: int, kind: Kind) -> bool:
        """0 is no regenerator and no guard slot, unless it is a node of the row's route."""
        text = tidy(cells[position]).lower()
        if text != "0" or kind in (TIMING, SPECTRA):
            return text not in _NOTHING and (kind, text) != (COPIES, "1")
        route = cells[self.at["route"]] if "route" in self.at else ""
        return "0" in re.findall(r"\w+", route)[1:-1] and kind in (REGENERATORS, CONVERTERS)

    def pass_over(self, role: str, table_kind: str, kind: Kind | None = None) -> None:
        """Leave a column unread after all, since its cells or the other columns do not suit its name."""
        if role in self.at:
            self.unread.append(position := self.at.pop(role))
            self.sort(position, table_kind, kind)

    def is_ignored(self, position: int) -> bool:
        return self.renames.get(columns.key(self.header[position])) == columns.IGNORE

    def is_remark(self, position: int) -> bool:
        return self.is_ignored(position) or columns.key(self.header[position]) in _REMARKS

    def refuse_unread_numbers(self, what: str, *roles: str) -> None:
        """Where no column gives `what`, a default would pass a plan that an unread column makes wrong."""
        for position in self.unread:
            cell, name = self.header[position], columns.key(self.header[position])
            is_known = class_of(name, self.kind) != UNKNOWN and name not in ("length", "weight")
            if is_known or is_ignored(cell, self.source.options.get("ignore")):
                continue
            values = [
                cells[position] for _, cells in self.rows[:100] if cells[position].lower() not in BLANKS
            ]
            if values and all(value[0].isdecimal() for value in values):
                self.refuse_doubt(position, what, *roles, columns.IGNORE)

    def refuse_doubt(self, position: int, what: str, *roles: str) -> NoReturn:
        header = shown(self.header[position])
        flags = " or ".join(f"--column {role}={header}" for role in roles)
        raise self.error(f"no column is known to give {what}, and {header} may", f"Give {flags}.")

    def has(self, *roles: str) -> bool:
        return all(role in self.at for role in roles)

    def require(self, *roles: str) -> None:
        for role in roles:
            if role not in self.at:
                cause = f"none of the columns {listed([shown(cell) for cell in self.header])} is the {role}"
                raise self.error(cause, f"Name it with --column {role}=HEADER.")

    def header_key(self, role: str) -> str:
        return columns.key(self.header[self.at[role]]) if role in self.at else ""

    def name_key(self, role: str, at: dict[str, int] | None = None) -> str:
        """As `header_key`, or the name that --column gives the column, which may have a unit."""
        position = (self.at if at is None else at).get(role)
        name = "" if position is None else columns.key(self.header[position])
        return self.renames.get(name, name)

    def cells(self, role: str) -> Iterator[str]:
        return self.cells_at(self.at[role]) if role in self.at else iter(())

    def column(self, role: str) -> list[str]:
        return list(self.cells(role))

    def cells_at(self, position: int) -> Iterator[str]:
        if isinstance(self.rows, PackedRows):
            return self.rows.column(position)
        return (cells[position] for _, cells in self.rows)

    def place(self, line: int) -> str:
        return place_in(self.sheet, line)

    def places_of(self, lines: Sequence[int]) -> Sequence[str]:
        return _Places(self.sheet, lines)

    @property
    def places(self) -> list[str]:
        return [self.place(line) for line, _ in self.rows]

    def error(self, cause: str, remedy: str) -> ModelError:
        return ModelError(cause, remedy, self.place(self.header_line))

    def each(self, build: "Callable[[Row], T]") -> list[T]:
        row, built = Row(self), []
        try:
            for row.line, row.cells in self.rows:
                built.append(build(row))
        except ModelError as fault:
            place = ", ".join(filter(None, [self.place(row.line), fault.place]))
            raise ModelError(fault.cause, fault.remedy, place) from None
        return built


class Row:
    """The row that `Table.each` is at."""

    __slots__ = ("at", "cells", "header", "line")

    def __init__(self, table: Table) -> None:
        self.at, self.header, self.line = table.at, table.header, 0
        self.cells: list[str] = []

    def under(self, at: dict[str, int]) -> "Row":
        """The same row with other columns, such as those of its backup."""
        row = copy(self)
        row.at = at
        return row

    def text(self, role: str) -> str:
        return self.cells[self.at[role]] if role in self.at else ""

    def get(self, role: str, read: Callable[[str], T], *, dates: bool = False) -> T | None:
        """None where there is no such column, or the cell is blank. A node may be called NA or None."""
        position = self.at.get(role)
        if position is None or not (text := self.cells[position]):
            return None
        if len(text) < 5 and role not in _NAMING and text.lower() in BLANKS:
            return None
        return self.read(position, read, dates=dates)

    def read(self, position: int, read: Callable[[str], T], *, dates: bool = False) -> T:
        try:
            if type(text := self.cells[position]) is Dated and not dates:
                remedy = "Format the column as text, and type the value again."
                raise ModelError(f"the spreadsheet has turned this cell into the date or time {text}", remedy)
            return read(text)
        except ModelError as fault:
            raise ModelError(fault.cause, fault.remedy, f"column {shown(self.header[position])}") from None

    def need(self, role: str, read: Callable[[str], T]) -> T:
        if (value := self.get(role, read)) is None:
            raise ModelError(f"the {role} is missing", "Fill it in, or remove the row.")
        return value
