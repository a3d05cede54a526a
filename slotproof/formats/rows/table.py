"""A table with its header found: columns by their roles, and errors that give the line and the column."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import islice
from pathlib import Path
from typing import Any, NoReturn, TypeVar

from slotproof.formats.common import cells
from slotproof.formats.common.cells import BLANKS, UNCALCULATED, Names, Numbers, shown, tidy
from slotproof.formats.common.fields import IRRELEVANT, QUALITY, UNKNOWN, Kind, is_ignored, meet, narrows
from slotproof.formats.common.graph_fields import IN_SERVICE, with_value
from slotproof.formats.common.options import Options
from slotproof.formats.common.source import Source
from slotproof.formats.rows import columns, unread
from slotproof.formats.rows.layouts import place_in
from slotproof.formats.rows.packed import Line, PackedRows
from slotproof.formats.rows.row import Row as Row
from slotproof.formats.rows.unread import class_of
from slotproof.formats.rows.vocabulary import QUANTITIES
from slotproof_verify.rules.words import listed
from slotproof_verify.values import ModelError

T = TypeVar("T")

MOST_REMEMBERED = 100_000
"""The readings of repeated cells that are kept for each column."""
_ROWS_SAMPLED = 10_000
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
_NUMERIC = (
    *QUANTITIES.keys() - {"slots", "unusable", "wavelength", "noise", "snr_db", "osnr_db"},
    *("spectral_efficiency", "size", "lower", "cost", "baud"),
)
_OF_ROUND_NUMBERS = ("demands", "modulations", "transceivers", "matrix")
"""The kinds of table in which `1.200` is as likely to be a rate or a reach of 1,200."""
_SYNONYMS_CONFLICT = {
    *("source", "target", "route", "first_slot", "last_slot", "width", "wavelength", "slots"),
    *("backup_route", "backup_first_slot", "core", "arrives", "departs", "centre"),
}
"""Two columns that differ cannot both have one of these roles."""
_RULES = {"via", "avoid", "max_km", "align", "risks", "protects", "disjoint_group", "disjoint_with"}
"""A second column with one of these roles would add to the rule."""


class _Places(Sequence[str]):
    """The places of rows, each spelt out only when an error needs it."""

    def __init__(self, sheet: str, lines: Sequence[int]) -> None:
        self.sheet, self.lines = sheet, lines

    def __len__(self) -> int:
        return len(self.lines)

    def __getitem__(self, index: Any) -> Any:
        return place_in(self.sheet, self.lines[index])


class Table:
    """A header and its rows. `read_as` then gives each column that is read a role, such as "first_slot".

    Attributes:
        source: Its file.
        sheet: The name of its sheet in a workbook, or "".
        kind: What its header suggests that it lists, such as "demands".
        header: The names of its columns, and `header_line` their place.
        rows: Each row's line and cells.
        told: The name that `--column` gives a column, by the column's key.
        renames: The same, with the names that the cells of a column have shown.
        at: The position of each column that is read, by its role.
        unread: The positions of the other columns, but for those that are to be ignored.
        numbers: Reads numbers with the table's decimal mark.
        totals: The label and the line of each row that was passed over as a total.
        ends_mid_line: Whether its text ends without a line break.
    """

    def __init__(
        self, source: Source, sheet: str, kind: str, header: Line, rows: Sequence[Line], decimal_mark: str
    ) -> None:
        """`decimal_mark` is what the layout suggests, as in `Layout`."""
        self.source, self.sheet, self.kind, self.rows = source, sheet, kind, rows
        self.header_line, self.header = header
        self.told = columns.renamed_in(source, self.header)
        self.renames = dict(self.told)
        self.at: dict[str, int] = {}
        self.unread: list[int] = []
        self.name_of = Names()
        self.totals: dict[str, int] = {}
        self.numbers = Numbers(source.options, None if decimal_mark == ";" else ".")
        if not decimal_mark:
            self.numbers.undecided_point = self._assume_decimal_point
        self.decimal_mark, self.ends_mid_line = decimal_mark, False

    def read_as(self, kind: str) -> "Table":
        """Settle the columns. One that is left unread is reported, since it may carry a rule.

        Raises:
            ModelError: Two columns claim one role, or a column looks misspelt.
        """
        claims = columns.matches(self.header, kind, self.renames)
        self.at = {role: positions[0] for role, positions in claims.items()}
        repeats = self._repeats(claims)
        self.require_calculated(*self.at.values())
        if kind != "responses":
            self._sort_unread(kind, {*self.at.values(), *repeats})
            for role in claims.keys() & _RULES:
                for other in {*claims[role][1:]} - repeats:
                    self.sort(other, kind, narrows(f"is a second column for {role}"))
        numeric = [self.at[role] for role in _NUMERIC if role in self.at]
        self.numbers.learn(cell for at in numeric for cell in islice(self.cells_at(at), _ROWS_SAMPLED))
        return self

    def _repeats(self, claims: dict[str, list[int]]) -> set[int]:
        """The columns that only say again what another of their role says."""
        repeats = set()
        for role, (first, *others) in claims.items():
            for other in others:
                twins = columns.key(self.header[first]) == columns.key(self.header[other])
                if not twins and all(map(str.__eq__, self.cells_at(first), self.cells_at(other))):
                    repeats.add(other)
                elif twins or (role in _SYNONYMS_CONFLICT and not self._describe_one_channel(role, other)):
                    self._refuse_both(role, first, other)
        return repeats

    def require_one_column(self, role: str, positions: Sequence[int]) -> None:
        """Refuse columns that claim one role and differ."""
        first, *others = positions
        for other in others:
            if not all(map(str.__eq__, self.cells_at(first), self.cells_at(other))):
                self._refuse_both(role, first, other)

    def _refuse_both(self, role: str, first: int, other: int) -> NoReturn:
        both = f"{shown(self.header[first])} and {shown(self.header[other])}"
        raise self.error(
            f"both {both} may be the {role}", f"Remove one, or choose with --column {role}=HEADER."
        )

    def _describe_one_channel(self, role: str, position: int) -> bool:
        """Beside `channel`, a column such as `channel_id` may be a mere label."""
        return role == "wavelength" and columns.key(self.header[position]).endswith(("id", "name"))

    def require_calculated(self, *positions: int) -> None:
        """Refuse a formula without its value in any of these columns."""
        for line, row in self.rows if self.sheet else ():
            for position in positions:
                if row[position] == UNCALCULATED:
                    raise cells.uncalculated(f"{self.place(line)}, column {shown(self.header[position])}")

    def _assume_decimal_point(self, text: str) -> None:
        """With tabs or spaces between the cells, nothing shows in which country a file was saved."""
        if len(text.partition(".")[0].lstrip("+-")) == 3:
            return  # No length or rate runs into hundreds of thousands.
        if re.fullmatch("[1-9][.][0-9]00", text) and self.kind in _OF_ROUND_NUMBERS:
            cells.refuse_two_readings(text)
        others: dict[str, Options | None] = {"a thousands separator": {"decimal": "comma"}}
        self.assume("the point in numbers such as 1.200", "a decimal mark", others, flag="--decimal")
        self.numbers.undecided_point = str

    def _sort_unread(self, kind: str, read: set[int]) -> None:
        self.unread = [n for n in range(len(self.header)) if n not in read and not self.is_ignored(n)]
        for position in self.unread:
            cell = self.header[position]
            role = unread.misspelt_role(columns.key(cell), kind, self.at)
            if role and not is_ignored(cell, self.source.options.get("ignore")):
                title = shown(cell)
                remedy = f"If it is, give --column {role}={title}; if not, --column ignore={title}."
                raise self.error(f"the column {title} looks like a misspelt {role}", remedy)
            self.sort(position, kind)

    def sort(self, position: int, table_kind: str, kind: Kind | None = None) -> None:
        """Note a column that is not read, as a field of this `kind`, or else of the one its name shows."""
        name, place = self.header[position], self.place(self.header_line)
        kind = kind or class_of(columns.key(name), table_kind)
        if kind == UNKNOWN:
            meet(self.source, name, kind, place)
        elif kind == QUALITY:
            if not is_ignored(name, self.source.options.get("ignore")):
                where = self.sheet or Path(self.source.name).name
                self.source.caveat(f"signal quality, which {where} has under {shown(name)}")
        elif kind == IN_SERVICE:
            for line, cell in self.lined_cells_at(position):
                meet(self.source, name, with_value(kind, tidy(cell)), self.place(line))
        elif kind == unread.LAYERS:
            if len({*self.cells_at(position)}) > 1:
                meet(self.source, name, kind, place)
        elif kind == unread.LINK_BANDS and self._has_one_word(position):
            self._meet_rule(position, table_kind, unread.ONE_BAND)
        elif kind != IRRELEVANT:
            self._meet_rule(position, table_kind, kind)

    def _has_one_word(self, position: int) -> bool:
        words = self.words_at(position)
        return len(words) == 1 and not re.search("[,;|/+&]", words.pop())

    def _meet_rule(self, position: int, table_kind: str, kind: Kind) -> None:
        """A rule counts only for the rows that ask for something under it."""
        by_demand = kind.excuses and kind not in (unread.TIMING, unread.SPECTRA) and table_kind != "links"
        ids = self.cells("id") if by_demand else iter(())
        routes = self.cells("route")
        for line, cell in self.lined_cells_at(position):
            label, route = next(ids, None), next(routes, "")
            if cell and _asks_for_something(cell, kind, route):
                demand = None if label is None else self.name_of(label)
                meet(self.source, self.header[position], kind, self.place(line), demand)
                if demand is None:
                    break

    def pass_over(self, role: str, table_kind: str, kind: Kind | None = None) -> None:
        """Leave a column unread after all, since its cells or the other columns do not suit its name."""
        if role in self.at:
            self.require_not_told(role, kind.why if kind and kind.why else "does not suit the other columns")
            self.unread.append(position := self.at.pop(role))
            self.sort(position, table_kind, kind)

    def is_told(self, role: str) -> bool:
        """Whether `--column` has named the column with this role."""
        return role in self.at and self.header_key(role) in self.told

    def require_not_told(self, role: str, why: str) -> None:
        """A column that a flag has named is never passed over in silence."""
        if self.is_told(role):
            cause = f"--column names {self.title(role)} as the {role}, but that column {why}"
            raise self.error(cause, "Leave that flag out, or add what is missing.")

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
            values = [text for text in islice(self.cells_at(position), 100) if text.lower() not in BLANKS]
            if values and all(value[0].isdecimal() for value in values):
                self.refuse_doubt(position, what, *roles, columns.IGNORE)

    def refuse_doubt(self, position: int, what: str, *roles: str) -> NoReturn:
        """Ask whether a column gives `what`, in one of these roles."""
        header = shown(self.header[position])
        flags = " or ".join(f"--column {role}={header}" for role in roles)
        raise self.error(f"no column is known to give {what}, and {header} may", f"Give {flags}.")

    def assume(self, what: str, read_as: str, others: Mapping[str, Options | None], *, flag: str) -> None:
        """Record a guess about the whole table, as `Source.assume` does."""
        self.source.assume(what, read_as, others, flag=flag, place=self.place(self.header_line))

    def naming(self, **positions: int) -> Options:
        """The options that give columns of this file, and of no other, these roles."""
        file = Path(self.source.name).name
        return {"columns": [f"{role}={file}:{self.header[at]}" for role, at in positions.items()]}

    def release_if_large(self) -> None:
        """Give back the memory of the rows, if the file is one of those that are read only once."""
        if not self.source.data:
            self.rows = []

    def has(self, *roles: str) -> bool:
        return all(role in self.at for role in roles)

    def require(self, *roles: str) -> None:
        """Refuse a table that lacks one of these columns."""
        for role in roles:
            if role not in self.at:
                cause = f"none of the columns {listed([shown(cell) for cell in self.header])} is the {role}"
                raise self.error(cause, f"Name it with --column {role}=HEADER.")

    def title(self, role: str) -> str:
        """The header of a column, quoted for a message."""
        return shown(self.header[self.at[role]])

    def header_key(self, role: str) -> str:
        """The header of a column as `columns.key` spells it, or "" if there is none."""
        return columns.key(self.header[self.at[role]]) if role in self.at else ""

    def name_key(self, role: str) -> str:
        """As `header_key`, or else the name that the column has been given."""
        return self.renames.get(name := self.header_key(role), name)

    def cells(self, role: str) -> Iterator[str]:
        return self.cells_at(self.at[role]) if role in self.at else iter(())

    def column(self, role: str) -> list[str]:
        return list(self.cells(role))

    def cells_at(self, position: int) -> Iterator[str]:
        if isinstance(self.rows, PackedRows):
            return self.rows.column(position)
        return (row[position] for _, row in self.rows)

    def lined_cells_at(self, position: int) -> Iterator[tuple[int, str]]:
        """Each cell of a column, with its line."""
        lines = self.rows.lines if isinstance(self.rows, PackedRows) else (line for line, _ in self.rows)
        return zip(lines, self.cells_at(position), strict=True)

    def words_at(self, position: int) -> set[str]:
        """The different values of a column, in lower case and without blanks."""
        return {tidy(cell).lower() for cell in {*self.cells_at(position)}} - BLANKS

    def place(self, line: int) -> str:
        return place_in(self.sheet, line)

    def places_of(self, lines: Sequence[int]) -> Sequence[str]:
        return _Places(self.sheet, lines)

    @property
    def places(self) -> list[str]:
        return [self.place(line) for line, _ in self.rows]

    def error(self, cause: str, remedy: str) -> ModelError:
        """An error that is placed at the header."""
        return ModelError(cause, remedy, self.place(self.header_line))

    def each(self, build: Callable[[Row], T]) -> list[T]:
        """What `build` makes of each row. An error that it raises is given the row's place."""
        return list(self.one_by_one(build))

    def one_by_one(self, build: Callable[[Row], T]) -> Iterator[T]:
        """As `each`, without keeping what was made."""
        row = Row(self.at, self.header)
        try:
            for row.line, row.cells in self.rows:
                yield build(row)
        except ModelError as fault:
            place = ", ".join(filter(None, [self.place(row.line), fault.place]))
            raise ModelError(fault.cause, fault.remedy, place) from None


def _asks_for_something(cell: str, kind: Kind, route: str) -> bool:
    """0 is no regenerator and no guard slot, and N is "no", unless either is a node on the row's route."""
    text = tidy(cell)
    if kind in (unread.REGENERATORS, unread.CONVERTERS) and text in re.findall(r"\w+", route)[1:-1]:
        return True
    if text == "0":
        return kind in (unread.TIMING, unread.SPECTRA)
    return not cells.asks_nothing(text) and (kind, text) != (unread.COPIES, "1")
