"""The backups that the column `protection` of a table of demands asks for."""

import re
from collections.abc import Sequence

from slotproof.formats.common import cells
from slotproof.formats.common.parts import backup_id, new_backup
from slotproof.formats.rows.table import Row, Table
from slotproof_verify.model import Demand

_SUFFIX = r"( ?(path|backup|protection))*"
_DEDICATED = re.compile(rf"(dedicated|dpp|1 ?[+:] ?1)( (dedicated|1 ?[+:] ?1))?{_SUFFIX}")
_SHARED = re.compile(rf"(shared|sbpp|spp){_SUFFIX}")


class AskedBackups:
    """Remembers which rows ask for a backup, since a later row may be that backup.

    A scheme that is not named here, such as `restoration` or `1:N`, makes no backup and stays a doubt.
    """

    def __init__(self, table: Table) -> None:
        self._table = table
        self._schemes: dict[str, str] = {}

    def note(self, label: str, row: Row) -> None:
        text = " ".join(row.text("protection").lower().split())
        if _DEDICATED.fullmatch(text):
            self._schemes[label] = "dedicated"
        elif _SHARED.fullmatch(text):
            self._schemes[label] = "shared"
        elif text == "protected" or (text and cells.is_truth(text) and cells.truth(text)):
            self._schemes[label] = "any"

    def missing(self, demands: Sequence[Demand], lines: Sequence[int]) -> list[tuple[Demand, int]]:
        """A backup for each demand that asks for one and has none, with the line that asks."""
        if not self._schemes:
            return []
        protected = {demand.protects for demand in demands}
        ids = {demand.id for demand in demands}
        backups = []
        for demand, line in zip(demands, lines, strict=True):
            scheme = self._schemes.get(demand.id)
            is_bare = demand.protects is None and demand.id not in protected
            if scheme is not None and is_bare and backup_id(demand.id) not in ids:
                backups.append((new_backup(demand, shared=scheme == "shared"), line))
        self._assume_dedicated(backups)
        return backups

    def _assume_dedicated(self, backups: Sequence[tuple[Demand, int]]) -> None:
        table = self._table
        lines = [line for backup, line in backups if self._schemes[backup.protects or ""] == "any"]
        if lines and not table.has("shared"):
            table.source.assume(
                f"the kind of backup that a yes under {table.title('protection')} asks for",
                "dedicated",
                {"shared": None},
                flag="the word dedicated or shared in that column",
                place=table.place(lines[0]),
            )
