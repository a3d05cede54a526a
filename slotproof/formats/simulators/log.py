"""A log by the fields of its simulator, whatever the order and the number of its columns."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from operator import itemgetter

from attrs import frozen

from slotproof.formats.common.cells import UNCALCULATED, shown, uncalculated
from slotproof.formats.common.fields import IRRELEVANT, MODELLED, UNKNOWN, Fields, Kind, meet, plain
from slotproof.formats.common.options import Options, told_columns
from slotproof.formats.common.source import Source
from slotproof.formats.rows import units
from slotproof.formats.rows.body import rows_below
from slotproof.formats.rows.columns import key, unit_of
from slotproof.formats.rows.headers import Header
from slotproof.formats.rows.layouts import Records
from slotproof.formats.rows.marks import TOTAL
from slotproof.formats.rows.packed import Line
from slotproof.formats.rows.printed import is_blank, says_nothing
from slotproof.formats.rows.unread import class_of
from slotproof_verify.values import ModelError

_ROW_LABELS = Fields(
    dict.fromkeys(("", "Unnamed: 0", "index", "key", "note", "notes", "comment"), IRRELEVANT)
)
_NAMING = ("path", "type", "path_links")
"""A row of totals leaves these fields empty."""
_AS_IN_TABLES = {
    "id": ("service_id", "req_id", "id_connection"),
    "route": ("path",),
    "firstslot": ("initial_slot", "slot_indices", "start_slot_list"),
    "width": ("number_slots",),
    "gbps": ("bit_rate", "request_data_rate", "bandwidth"),
}
# A dump may keep each object's fields under the name of the object.
_OBJECT = re.compile(r"^(?:current_service|service|request|req|status|info)\.")


@frozen(kw_only=True)
class Columns:
    """The fields of one simulator.

    Attributes:
        read: The fields that its reader takes, in that order, each with its other names in a dump. The name
            `~` is that of a column without a header.
        others: What its other fields may do to a verdict.
        signs: A log is known by having a field of each of these groups.
        telltales: One that lacks a sign is still known if it has all the names of one of these groups. It is
            then refused, and not misread as a table.
    """

    read: Mapping[str, str]
    others: Fields
    signs: Sequence[str]
    telltales: Sequence[str]

    def positions(self, header: Sequence[str], options: Options) -> dict[str, list[int]]:
        """Where each field stands. `--column` comes first, and then the names in their order."""
        told, at = self.told(options), dict[str, list[int]]()
        for position, cell in enumerate(header):
            name = cell.strip()
            at.setdefault(told.get(plain(name), plain(_OBJECT.sub("", name))), []).append(position)
        found = {}
        for field, others in self.read.items():
            names = (plain(name.strip("~")) for name in (field, *others.split()))
            if positions := [position for name in names for position in at.get(name, ())]:
                found[field] = list(dict.fromkeys(positions))
        return found

    def told(self, options: Options) -> dict[str, str]:
        """`--column initial_slot=first` as {"first": "initialslot"}. A table's own names will do too."""
        found = {}
        for name, header in told_columns(options):
            fields = (field for field in _AS_IN_TABLES.get(plain(name), ()) if field in self.read)
            found[plain(header)] = plain(next(fields, name))
        return found

    def fit(self, header: Sequence[str], options: Options) -> bool:
        """Whether a header has every sign of this simulator."""
        present = self.positions(header, options).keys()
        return all(present & group.split() for group in self.signs)

    def betrayed_by(self, header: Sequence[str]) -> bool:
        """Whether a header has names that only this simulator uses."""
        names = {plain(_OBJECT.sub("", cell.strip())) for cell in header}
        return any(names.issuperset(map(plain, group.split())) for group in self.telltales)

    def kind(self, name: str) -> Kind:
        """A column such as `path.hops` is of the kind of its last part, or else of its first."""
        if (name := _OBJECT.sub("", name)) in _ROW_LABELS:
            return IRRELEVANT
        if any(plain(name) in map(plain, (field, *others.split())) for field, others in self.read.items()):
            return MODELLED
        kinds = map(self.others.kind, (name, name.rpartition(".")[2], name.partition(".")[0]))
        return next((kind for kind in kinds if kind != UNKNOWN), class_of(key(name), "logs"))


class Log:
    """Iterating gives each row's fields, with "" for one that is absent. `line` is the row in hand."""

    def __init__(self, source: Source, columns: Columns, found: Header) -> None:
        found = found.with_unnamed_end()
        self.source, self.columns, self._found = source, columns, found
        self.header, self.line = found.cells, 0
        self._first: Line | None = None
        self._latest: Line | None = None
        self.positions = columns.positions(self.header, source.options)
        for header, name in columns.told(source.options).items():
            if name != "ignore" and header in map(plain, self.header) and columns.kind(name) == UNKNOWN:
                remedy = f"Use one of: {', '.join(columns.read)}, ignore. Or give --format table."
                raise ModelError(f"--column names {shown(name)}, which is no field of this log", remedy)
        self._require_one_unit()

    def _require_one_unit(self) -> None:
        """A simulator counts in slots, in Gb/s and in one unit of time. `--column` drops no other unit."""
        of_times = set()
        for field, (position, *_) in self.positions.items():
            if (unit := unit_of(self.header[position])) is None:
                continue
            is_rate = field in (*_AS_IN_TABLES["gbps"], "bandwidth_list")
            if unit.quantity == units.TIME and re.search("time|arrive|depart", field):
                of_times.add(unit)
            elif unit.size != 1 or unit.quantity not in (
                [units.RATE] if is_rate else [units.SLOTS, units.LENGTH]
            ):
                cause = (
                    f"the column {shown(self.header[position])} is in {unit.name}, unlike the log's {field}"
                )
                raise ModelError(cause, "Convert it, or give --plan-format table.")
        if len(of_times) > 1:
            names = " and ".join(sorted(unit.name for unit in of_times))
            raise ModelError(f"the log has times in {names}", "Convert them, or give --plan-format table.")

    def has(self, field: str) -> bool:
        return field in self.positions

    def require(self, *fields: str) -> None:
        """Refuse a log that has none of these fields."""
        if not any(map(self.has, fields)):
            remedy = f"Add it to the dump, or name its column with --column {fields[0]}=HEADER."
            other = "If it is no simulator's log, give --plan-format table."
            raise ModelError(f"the log has no {' or '.join(fields)}", f"{remedy} {other}")

    def explained(self, fault: ModelError) -> ModelError:
        """Place an error at the row in hand. If that row is no request at all, say so instead."""
        place = fault.place or (f"line {self.line}" if self.line else "")
        for line, row in filter(None, (self._first, self._latest)):
            if place != f"line {line}" or not (cells := [cell for cell in row if cell]):
                continue
            if TOTAL.fullmatch(cells[0][:80]):
                return ModelError("this looks like a row of totals", "Remove it.", place)
            if not any(map(str.isdecimal, "".join(cells))):
                return ModelError("the row has no number, and looks like one of units", "Remove it.", place)
        return ModelError(fault.cause, fault.remedy, place)

    def _picker(self) -> Callable[[list[str]], tuple[str, ...]]:
        """Takes the fields from a row that has an empty cell added, which stands for any that is absent."""
        self.positions = self.columns.positions(self.header, self.source.options)
        for field, positions in self.positions.items():
            if len({plain(self.header[at]) for at in positions}) < len(positions) and field != "row":
                raise ModelError(f"two columns of one name give the {field}", "Remove one of them.")
        return itemgetter(*[self.positions.get(field, [-1])[0] for field in self.columns.read])

    def _watched(self) -> list[tuple[int, str, Kind]]:
        """The columns that are not modelled, and so are reported at their first value."""
        told = self.columns.told(self.source.options)
        names = enumerate(map(str.strip, self.header))
        kinds = [(at, name, self.columns.kind(told.get(plain(name), name))) for at, name in names]
        return [
            (at, name, kind)
            for at, name, kind in kinds
            if kind not in (MODELLED, IRRELEVANT) and told.get(plain(name)) != "ignore"
        ]

    def _rows(self) -> Iterator[Line]:
        layout = self._found.layout
        for name in layout.beside if isinstance(layout, Records) else ():
            meet(self.source, name, UNKNOWN, "")
        naming = [self.positions[field][0] for field in _NAMING if field in self.positions]
        for line, cells in rows_below(self._found, naming):
            if layout.sheet and any(cells[at[0]] == UNCALCULATED for at in self.positions.values()):
                raise uncalculated(layout.place(line))
            yield line, cells

    def __iter__(self) -> Iterator[tuple[str, ...]]:
        size = -1
        watched: list[tuple[int, str, Kind]] = []
        spares: list[list[int]] = []
        for row in self._rows():
            self.line, cells = self._latest = row
            if len(cells) != size:
                self._first = self._first or row
                size, pick, watched = len(cells), self._picker(), self._watched()
                spares = [positions for positions in self.positions.values() if len(positions) > 1]
            cells = [*cells, ""]
            for column in watched:
                at, name, kind = column
                if cells[at] and not (is_blank if kind == UNKNOWN else says_nothing)(cells[at]):
                    meet(self.source, name, kind, f"line {self.line}")
                    watched = [other for other in watched if other is not column]
            # Where a field has several columns, the first one with a value speaks.
            for first, *others in spares:
                for other in others:
                    if is_blank(cells[first]):
                        cells[first] = cells[other]
            yield pick(cells)

    def regrouped(self, alike: str, listed: str) -> Iterator[tuple[str, ...]]:
        """With the rows of one request joined, where a dump has a row for each item of its lists.

        Such rows are adjacent, agree on the fields `alike`, and have a bare value in the first of `listed`.
        """
        fields = list(self.columns.read)
        lists = [fields.index(field) for field in listed.split()]
        key, parts = itemgetter(*map(fields.index, alike.split())), itemgetter(*lists)
        group, first = list[tuple[str, ...]](), 0
        for row in self:
            is_bare = row[lists[0]][:1].isdecimal() and "," not in row[lists[0]]
            if group and not (is_bare and key(row) == key(group[0]) and parts(row) != parts(group[0])):
                line, self.line = self.line, first
                yield _joined(group, lists)
                self.line, group = line, []
            if is_bare:
                first = first if group else self.line
                group.append(row)
            else:
                yield row
        if group:
            self.line = first
            yield _joined(group, lists)


def _joined(rows: Sequence[tuple[str, ...]], lists: Sequence[int]) -> tuple[str, ...]:
    if len(rows) == 1:
        return rows[0]
    return tuple(
        f"[{', '.join(cells)}]" if at in lists and any(cells) else cells[0]
        for at, cells in enumerate(zip(*rows, strict=True))
    )
