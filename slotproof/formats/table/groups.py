"""The groups of demands that a table's columns ask to be disjoint."""

from collections.abc import Iterable, Mapping
from functools import partial
from typing import NamedTuple

from slotproof.formats.common import cells
from slotproof.formats.common.cells import Names, shown
from slotproof.formats.common.fields import meet, narrows
from slotproof.formats.rows import columns
from slotproof.formats.rows.table import Row, Table
from slotproof.formats.rows.unread import BACKUPS
from slotproof.formats.table.demand_keys import names_in, unless_nothing
from slotproof_verify.model import Disjoint
from slotproof_verify.values import ModelError, require

_KINDS = {"link": "link", "edge": "link", "node": "node", "risk": "risk", "srlg": "risk"}
_ROLES = ("disjoint_group", "disjoint_with", "disjoint_by", "protection")
_NO_PARTNER = narrows("asks for a disjoint route, but does not say from which")


class Wish(NamedTuple):
    """What one cell asks for: its column's role, the group or demand that it names, and the kind."""

    role: str
    name: str = ""
    by: str | None = None


def kind_of_disjointness(text: str) -> str:
    if (by := _KINDS.get(columns.key(text).removesuffix("disjoint").removesuffix("s"))) is None:
        raise ModelError(f"{shown(text)} is no kind of disjointness", "Use link, node or risk.")
    return by


def _is_no(text: str) -> bool:
    return cells.asks_nothing(text) or cells.tidy(text) == "0"


def _names_a_kind(word: str) -> bool:
    return any(kind in word for kind in _KINDS)


def _kinds(text: str) -> list[str]:
    if _is_no(text):
        return []
    return [kind_of_disjointness(name) for name in names_in(text, Names(_KINDS), " +")]


class Groups:
    """It is true if the table has a column for them. Wishes are added once their demand's id is known."""

    def __init__(self, table: Table, labels: Names) -> None:
        self.table, self.labels = table, labels
        self.wishes: dict[tuple[str, Wish], int] = {}
        self._ids = (
            {*labels.known, *table.cells("id")} if table.has("disjoint_with") or table.has("disjoint") else ()
        )
        if table.has("disjoint_by") and not any(map(_names_a_kind, table.words_at(table.at["disjoint_by"]))):
            self._settle_diversity()
        if table.has("disjoint"):
            self._settle()

    def __bool__(self) -> bool:
        return any(map(self.table.has, _ROLES))

    def _settle_diversity(self) -> None:
        """Under `diversity` may stand a yes, or the name of a group, and no kind of disjointness."""
        table = self.table
        if table.header_key("disjoint_by") == "diversity" and not table.is_told("disjoint_by"):
            table.pass_over("disjoint_by", "demands", _NO_PARTNER)

    def _settle(self) -> None:
        """A column that is only called `disjoint` may hold kinds, other demands' ids or names of groups."""
        table, words = self.table, self.table.words_at(self.table.at["disjoint"])
        if all(map(cells.is_truth, words)) and not any(map(str.isdecimal, words)):
            table.pass_over("disjoint", "demands", _NO_PARTNER)
            return
        ids = {*map(self.labels, table.cells("id")), *self.labels.known}
        texts = (text for text in {*table.cells("disjoint")} if text in ids or not cells.asks_nothing(text))
        named = {name for text in texts for name in names_in(text, self.labels)}
        role = "disjoint"
        if all(word in _KINDS or cells.asks_nothing(word) for word in words):
            role = "disjoint_by"
        elif named.isdisjoint(ids):
            role = "disjoint_group"
        elif named <= ids and not any(map(str.isdecimal, named)):
            role = "disjoint_with"
        if role in table.at:
            header = shown(table.header[table.at["disjoint"]])
            remedy = f"Give --column disjoint_group={header} or --column disjoint_with={header}."
            raise table.error(f"{header} may name groups or other demands", remedy)
        table.at[role] = table.at.pop("disjoint")

    def wishes_in(self, row: Row) -> list[Wish]:
        """All that a row asks for. Several kinds go with as many groups, in their order."""
        named = [
            (role, name)
            for role, names in (("disjoint_group", self.table.name_of), ("disjoint_with", self.labels))
            for name in row.get(role, unless_nothing(partial(names_in, names=names, marks=" "), self._ids))
            or ()
        ]
        kinds: list[str | None] = [*(row.get("disjoint_by", _kinds) or ())]
        if not named:
            found = [Wish("disjoint_by", by=by) for by in kinds]
        elif len(kinds) == len(named):
            found = [Wish(*group, by) for group, by in zip(named, kinds, strict=True)]
        else:
            clear = len(kinds) < 2 or len(named) == 1
            require(clear, "disjoint_by does not match the groups", "Give one kind, or one for each group.")
            found = [Wish(*group, by) for group in named for by in kinds or [None]]
        protection = row.text("protection")
        return found if _is_no(protection) else [*found, Wish("protection")]

    def add(self, label: str, line: int, wishes: Iterable[Wish]) -> None:
        for wish in wishes:
            self.wishes.setdefault((label, wish), line)

    def disjoint(self, protects: Mapping[str, str]) -> list[Disjoint]:
        """`protects` has the working demand of each backup. Those two are partners where none is named."""
        table, partners = self.table, {**protects, **{working: b for b, working in protects.items()}}
        found = self._named()
        for (label, wish), line in self.wishes.items():
            if wish.role == "disjoint_with" and wish.name != label:
                found.append(Disjoint([label, wish.name], wish.by or "link"))
            elif wish.role == "disjoint_by" and label in partners:
                found.append(Disjoint([label, partners[label]], wish.by or "link"))
            elif wish.role == "protection" and label not in partners:
                meet(table.source, table.header[table.at[wish.role]], BACKUPS, table.place(line))
            elif wish.role == "disjoint_by" and not (partners or any(map(table.has, _ROLES[:2]))):
                meet(table.source, table.header[table.at[wish.role]], _NO_PARTNER, table.place(line))
        return list({(frozenset(group.demands), group.by): group for group in found}.values())

    def _named(self) -> list[Disjoint]:
        """A row that names a group but no kind joins it under the kinds that other rows give."""
        groups: dict[str, list[tuple[str, str | None]]] = {}
        for label, wish in self.wishes:
            if wish.role == "disjoint_group":
                groups.setdefault(wish.name, []).append((label, wish.by))
        found = []
        for name, rows in groups.items():
            if len(members := dict.fromkeys(label for label, _ in rows)) > 1:
                found += [Disjoint(members, by) for by in sorted({by for _, by in rows if by}) or ["link"]]
            else:
                self.table.source.caveat(f"the disjoint group {shown(name)}, which only {rows[0][0]} names")
        return found
