"""What a row says of its demand beyond ends and size. Tables of demands and of lightpaths share it."""

import re
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from typing import Any

from slotproof.formats.common import cells
from slotproof.formats.common.cells import BLANKS, Names, shown
from slotproof.formats.rows import columns
from slotproof.formats.rows.table import Row, Table
from slotproof.formats.table.routes import listed_names
from slotproof_verify.model import Link
from slotproof_verify.values import ModelError

_ROLES = {
    **dict.fromkeys(["working", "work", "primary", "main", "active", "nominal", "w"], False),
    **dict.fromkeys(["backup", "protection", "protect", "protecting", "secondary", "spare", "standby"], True),
}
_SEPARATOR = re.compile(r"\s*(?:->|[,;|])\s*")


def name_by_content(table: Table, kind: str) -> None:
    """`type` and `backup` hold different things in different tables, and their cells show which."""
    claimed = columns.matches(table.header, kind, table.renames)
    for position, name in enumerate(map(columns.key, table.header)):
        if name in ("type", "kind", "backup", "protection") and name not in table.renames:
            values = words_in(table, position)
            if "role" not in claimed and values <= _ROLES.keys() and any(map(_ROLES.get, values)):
                table.renames[name] = "role"
            elif name == "backup" and values and not all(map(cells.is_truth, values)):
                table.renames[name] = "backuproute" if "backup_route" not in claimed else name
            elif name == "backup" and "role" not in claimed and _has_repeated_ids(table, claimed):
                table.renames[name] = "isbackup"


def _has_repeated_ids(table: Table, claimed: dict[str, list[int]]) -> bool:
    return "id" in claimed and len({*table.cells_at(claimed["id"][0])}) < len(table.rows)


def words_in(table: Table, position: int) -> set[str]:
    return {cells.tidy(cell).lower() for cell in {*table.cells_at(position)}} - BLANKS


def names_in(text: str, names: Names, marks: str = "") -> list[str]:
    """A list in brackets, or parted by `;`, `,`, `|` or `->`. One of `marks` parts only known names."""
    if text in names:
        return [names(text)]
    if text[0] in "[(":
        return [names(name or "", starts_cell=False) for name in listed_names(text)]
    found = []
    for piece in filter(None, _SEPARATOR.split(text)):
        splits = (
            [part for part in piece.split(mark) if part.strip()] for mark in marks if piece not in names
        )
        found += next((parts for parts in splits if all(part in names for part in parts)), [piece])
    return list(map(names, found))


class DemandKeys:
    """Reads a row's keys as the arguments of a `Demand`. It is true if the table has any."""

    def __init__(self, table: Table, kind: str, places: Iterable[str], labels: Names) -> None:
        """`places` are the names of nodes and links."""
        self.table, names = table, Names(places)
        self._settle_role(kind)
        self.readers: dict[str, Callable[[str], Any]] = {
            "via": cache(lambda text: tuple(names_in(text, names, " ->"))),
            "avoid": cache(lambda text: tuple(names_in(text, names, " "))),
            "max_km": lambda text: table.numbers.with_unit(text, "km"),
            "align": table.numbers.whole,
            "protects": labels,
            "shared": _is_shared,
        }

    def _settle_role(self, kind: str) -> None:
        table = self.table
        self._is_backup: Callable[[str], bool] = _role
        if table.name_key("role") == "isbackup":
            self._is_backup = cells.truth
        elif table.has("role"):
            values = words_in(table, table.at["role"])
            if not (values <= _ROLES.keys() or any(map(_ROLES.get, values))):
                table.pass_over("role", kind)

    def __bool__(self) -> bool:
        return any(role in self.table.at for role in (*self.readers, "role", "protection"))

    def is_backup(self, row: Row) -> bool | None:
        """None where the row does not say."""
        return row.get("role", self._is_backup)

    def __call__(self, row: Row) -> dict[str, Any]:
        found = ((key, row.get(key, read)) for key, read in self.readers.items() if key in row.at)
        keys = {key: value for key, value in found if value is not None}
        if "shared" not in keys and row.text("protection").lower().startswith(("shared", "sbpp")):
            keys["shared"] = True
        return keys


def places_of(links: Sequence[Link]) -> list[str]:
    return [name for link in links for name in (link.source, link.target, link.id) if name is not None]


def backup_columns(table: Table) -> dict[str, int]:
    """The columns of a row's backup, under the roles that they have for it."""
    return {role.removeprefix("backup_"): at for role, at in table.at.items() if role.startswith("backup_")}


def _role(text: str) -> bool:
    if (is_backup := _ROLES.get(text.lower())) is None:
        raise ModelError(f"{shown(text)} is not a known role", "Write working or backup.")
    return is_backup


def _is_shared(text: str) -> bool:
    return text.lower() == "shared" or (text.lower() != "dedicated" and cells.truth(text))
