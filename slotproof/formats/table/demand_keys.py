"""What a row says of its demand beyond ends and size. Tables of demands and of lightpaths share it."""

import re
from collections.abc import Callable, Container, Iterable, Sequence
from functools import cache
from typing import Any, TypeVar

from slotproof.formats.common import cells
from slotproof.formats.common.cells import Names, shown
from slotproof.formats.rows.measures import Measure
from slotproof.formats.rows.table import Row, Table
from slotproof.formats.table.content import ROLES
from slotproof.formats.table.routes import listed_names
from slotproof_verify.model import Link
from slotproof_verify.values import ModelError

T = TypeVar("T")

_SEPARATOR = re.compile(r"\s*(?:->|[,;|])\s*")


def names_in(text: str, names: Names, marks: str = "") -> list[str]:
    """A list in brackets, or parted by `;`, `,`, `|` or `->`. One of `marks` parts only known names."""
    if text in names:
        return [names(text)]
    if text[0] in "[(":
        return [names(name or "", starts_cell=False) for name in listed_names(text)]
    pieces = filter(None, _SEPARATOR.split(text))
    return [names(name) for piece in pieces for name in _parted(piece, names, marks)]


def _parted(text: str, names: Names, marks: str) -> list[str]:
    for mark in "" if text in names else marks:
        parts = [part for part in text.split(mark) if part.strip()]
        if all(part in names for part in parts):
            return parts
    return [text]


def unless_nothing(read: Callable[[str], T], names: Container[str] = ()) -> Callable[[str], T | None]:
    """A reader that gives None for a cell such as `no` or `unlimited`, unless that is one of these names."""
    return lambda text: None if cells.asks_nothing(text) and text not in names else read(text)


class DemandKeys:
    """Reads a row's keys as the arguments of a `Demand`. It is true if the table has any."""

    def __init__(self, table: Table, kind: str, places: Iterable[str], labels: Names) -> None:
        """`places` are the names of nodes and links."""
        self.table, names = table, Names(places)
        self._settle_role(kind)
        self.readers: dict[str, Callable[[str], Any]] = {
            "via": cache(unless_nothing(lambda text: tuple(names_in(text, names, " ->")), names)),
            "avoid": cache(unless_nothing(lambda text: tuple(names_in(text, names, " ")), names)),
            "max_km": unless_nothing(Measure(table, "max_km")),
            "align": unless_nothing(table.numbers.whole),
            "protects": unless_nothing(
                labels, {*labels.known, *table.cells("id")} if table.has("protects") else ()
            ),
            "shared": _is_shared,
        }
        self._of_backup = self.readers | {"max_km": unless_nothing(Measure(table, "backup_max_km"))}

    def _settle_role(self, kind: str) -> None:
        table = self.table
        self._is_backup: Callable[[str], bool] = _role
        if table.name_key("role") == "isbackup":
            self._is_backup = cells.truth
        elif table.has("role"):
            values = table.words_at(table.at["role"])
            if not (values <= ROLES.keys() or any(map(ROLES.get, values))):
                table.pass_over("role", kind)

    def __bool__(self) -> bool:
        return any(role in self.table.at for role in (*self.readers, "role", "protection"))

    def is_backup(self, row: Row) -> bool | None:
        """None where the row does not say."""
        return row.get("role", self._is_backup)

    def __call__(self, row: Row) -> dict[str, Any]:
        readers = self.readers if row.at is self.table.at else self._of_backup
        found = ((key, row.get(key, read)) for key, read in readers.items() if key in row.at)
        keys = {key: value for key, value in found if value is not None}
        if "shared" not in keys and row.text("protection").lower().startswith(("shared", "sbpp")):
            keys["shared"] = True
        return keys


def places_of(links: Sequence[Link]) -> list[str]:
    """The names that `via` and `avoid` may give: those of nodes and of links."""
    return [name for link in links for name in (link.source, link.target, link.id) if name is not None]


def backup_columns(table: Table) -> dict[str, int]:
    """The columns of a row's backup, under the roles that they have for it."""
    return {role.removeprefix("backup_"): at for role, at in table.at.items() if role.startswith("backup_")}


def _role(text: str) -> bool:
    if (is_backup := ROLES.get(text.lower())) is None:
        raise ModelError(f"{shown(text)} is not a known role", "Write working or backup.")
    return is_backup


def _is_shared(text: str) -> bool:
    if text.lower() in ("shared", "dedicated"):
        return text.lower() == "shared"
    return not cells.asks_nothing(text) and cells.truth(text)
