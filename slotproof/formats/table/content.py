"""Columns whose names leave open what they are, so that their cells must show it.

None of this touches a column that `--column` has named.
"""

import re
from collections.abc import Callable, Container
from itertools import islice

from slotproof.formats.common import cells, times
from slotproof.formats.common.fields import UNKNOWN
from slotproof.formats.common.reading import Reading
from slotproof.formats.rows import columns
from slotproof.formats.rows.table import Table
from slotproof.formats.rows.unread import LAYERS, TIMING, class_of
from slotproof.formats.rows.vocabulary import ROW_LABELS
from slotproof.formats.table import channels

ROLES = {
    **dict.fromkeys(["working", "work", "primary", "main", "active", "nominal", "w"], False),
    **dict.fromkeys(["backup", "protection", "protect", "protecting", "secondary", "spare", "standby"], True),
}
"""Whether each word under `role` names a backup."""

_RULES = {"via", "avoid", "max_km", "align", "protects", "disjoint", "disjoint_group", "disjoint_with"}
_RULES |= {"disjoint_by", "protection", "shared", "risks", "unusable"}
_NAMING_RULES = {"via", "avoid", "protects", "disjoint_with", "disjoint"}
_BAND = re.compile(r"([oescul])(?:[ _-]?band)?|band[ _-]?([oescul])")
_MODE = re.compile("lp ?[0-9]{2}[ab]?")
_ROWS_SAMPLED = 1000


def name_roles(table: Table, kind: str) -> None:
    """`type` and `backup` hold different things in different tables, and their cells show which."""
    claimed = columns.matches(table.header, kind, table.renames)
    for position, name in enumerate(map(columns.key, table.header)):
        if name not in ("type", "kind", "backup", "protection") or name in table.renames:
            continue
        words = table.words_at(position)
        if "role" not in claimed and words <= ROLES.keys() and any(map(ROLES.get, words)):
            table.renames[name] = "role"
        elif name == "backup" and not all(cells.is_truth(w) or cells.asks_nothing(w) for w in words):
            table.renames[name] = name if "backup_route" in claimed else "backuproute"
        elif name == "backup" and "role" not in claimed and _has_repeated_ids(table, claimed):
            table.renames[name] = "isbackup"


def _has_repeated_ids(table: Table, claimed: dict[str, list[int]]) -> bool:
    return "id" in claimed and len({*table.cells_at(claimed["id"][0])}) < len(table.rows)


def name_row_labels(table: Table) -> bool:
    """In a table of demands without ids, a column such as `index` gives them. Tell whether one does."""
    if "id" in columns.matches(table.header, "demands", table.renames):
        return False
    for position, name in enumerate(map(columns.key, table.header)):
        if (
            name in ROW_LABELS
            and name not in table.renames
            and (name or (not position and table.header.count("") < 2))
        ):
            labels = {*table.cells_at(position)}
            # Under `number`, distinct values may just as well be sizes, unless they count up.
            is_safe = name in ("index", "idx", "row", "") or _count_up(table, position)
            if len(labels) == len(table.rows) and "" not in labels and is_safe:
                table.renames[name] = "id"
                return True
    return False


def _count_up(table: Table, position: int) -> bool:
    labels = [cells.tidy(cell).rstrip(".") for cell in table.cells_at(position)]
    return not any(map(str.isdecimal, labels)) or any(
        labels == [str(first + n) for n in range(len(labels))] for first in (0, 1)
    )


def name_bands(table: Table) -> None:
    """A column of letters such as C and L names the bands, if its header speaks of spectrum."""
    if "band" in columns.matches(table.header, "lightpaths", table.renames):
        return
    for position, name in enumerate(map(columns.key, table.header)):
        speaks_of_bands = re.search("band(?!width)|spectr|window", name) and not re.search(
            "guard|allow|forb", name
        )
        if (
            speaks_of_bands
            and name not in table.renames
            and class_of(name, "lightpaths") in (LAYERS, UNKNOWN)
        ):
            words = table.words_at(position)
            if words and all(map(_BAND.fullmatch, words)):
                table.renames[name] = "band"
                return


def sets_rows_apart(table: Table, position: int) -> bool:
    """Whether an unknown column has only bands, among them C and L, or only modes such as LP11."""
    first = next(table.cells_at(position), "").lower()
    if _MODE.fullmatch(first):
        return all(map(_MODE.fullmatch, table.words_at(position)))
    if not _BAND.fullmatch(first):
        return False
    found = [_BAND.fullmatch(word) for word in table.words_at(position)]
    return all(found) and {"c", "l"} <= {band[1] or band[2] for band in found if band}


def settle_band(table: Table, band_names: set[str]) -> None:
    """A number under `band` is often the signal's width. Reading it as a band would hide every clash."""
    if not table.has("band") or table.is_told("band"):
        return
    position = table.at["band"]
    words = table.words_at(position) - {name.lower() for name in band_names}
    if not words or not all(word[0].isdecimal() for word in words):
        return
    are_indices = words <= {"0", "1", "2", "3", "4"}
    if not are_indices or (len(words) > 1 and _repeats_widths(table)):
        table.assume(
            f"the column {table.title('band')}",
            "a width or a rate, and passed over",
            {"the names of bands": table.naming(band=position)},
            flag="--column band= or ignore=",
        )
        del table.at["band"]
        table.unread.append(position)


def _repeats_widths(table: Table) -> bool:
    """Whether the number under `band` is, in every row, the number of that row's slots."""
    if table.has("width"):
        widths = table.cells("width")
    else:
        widths = (
            text if text.isdecimal() else str(len(re.findall("[0-9]+", text)))
            for text in table.cells("slots")
        )
    pairs = list(zip(table.cells("band"), widths, strict=False))
    return bool(pairs) and all(band == width for band, width in pairs if band)


def settle_channels(table: Table, prefix: str) -> None:
    """A column of channels that has the ITU's names, wavelengths or frequencies gives centres."""
    role = f"{prefix}wavelength"
    if table.has(role) and not table.has(f"{prefix}centre"):
        texts = {*table.cells(role)}
        is_slot = table.header_key(role).endswith("slot")
        if (channels.are_itu_names(texts) and not is_slot) or channels.are_light(texts):
            table.at[f"{prefix}centre"] = table.at.pop(role)


def names_for_rules(table: Table, known: Reading) -> set[str]:
    """The nodes, links and demands that a cell under a rule may name. A node may be called N or 0."""
    if _NAMING_RULES.isdisjoint(role.removeprefix("backup_") for role in table.at):
        return set()
    names = {*known.names(), *(link.id for link in known.links if link.id is not None)}
    names.update(table.cells("source"), table.cells("target"), table.cells("id"))
    names.update(word for route in {*table.cells("route")} for word in re.findall(r"\w+", route))
    return names


def drop_empty_rules(table: Table, names: set[str]) -> None:
    """Pass over each column of rules that asks for nothing in any row. `names` are those of nodes and ids."""
    for role in [role for role in table.at if role in _RULES or role.startswith("backup_")]:
        may_be_name = role.removeprefix("backup_") in _NAMING_RULES
        zero_is_nothing = role not in ("disjoint_group", "risks", "unusable") and not role.startswith(
            "backup_"
        )
        zero_is_nothing = zero_is_nothing and table.header_key(role) != "maxkm"
        asking = (
            text
            for text in table.cells(role)
            if not (cells.asks_nothing(text) or (text == "0" and zero_is_nothing))
            or (may_be_name and text in names)
        )
        if next(asking, None) is None:
            del table.at[role]


def pass_over_misfits(table: Table, kind: str, names: Container[str] = ()) -> None:
    """A column none of whose cells suits its name means something else: `core` may be "metro" or "access"."""
    for role in list(table.at):
        is_derived = columns.is_derived(table.header[table.at[role]], kind) and not table.is_told(role)
        if is_derived and not any(map(_has_digit, table.cells(role))):
            table.pass_over(role, kind)
    for role, suits in _SUITS.items():
        if table.has(role) and not table.is_told(role):
            texts = [
                text for text in islice(table.cells(role), _ROWS_SAMPLED) if text.lower() not in cells.BLANKS
            ]
            if texts and not any(suits(text) or text in names for text in texts):
                is_time = role in ("arrives", "departs", "holding_time", "time")
                table.pass_over(role, kind, TIMING if is_time else None)


def pass_over_calendar(table: Table) -> None:
    """Beside demands that last for ever, a `start_date` tells when a circuit was lit, and no more."""
    roles = [role for role in ("arrives", "departs") if table.has(role)]
    are_labels = all(re.search("date|valid|until|active", table.name_key(role)) for role in roles)
    has_moves = len({*table.cells("id")}) < len(table.rows)
    if roles and are_labels and not has_moves and not (table.has("event") or table.has("holding_time")):
        table.assume(
            f"the column {table.title(roles[0])}, as no demand has times",
            "a label",
            {},
            flag=f"--column {roles[0]}=",
        )
        for role in roles:
            table.pass_over(role, "lightpaths", TIMING)


def _has_digit(text: str) -> bool:
    return any(map(str.isdecimal, text))


def _is_time(text: str) -> bool:
    return _has_digit(text) or text.lower() in times.NEVER


def _is_no_flag(text: str) -> bool:
    """`include` over yes and no says whether a row counts, and names no node."""
    return text.lower() not in ("yes", "no", "true", "false", "0", "1")


_SUITS: dict[str, Callable[[str], bool]] = {
    **dict.fromkeys(
        ["core", "cores", "align", "padding", "centre", "lower_edge", "upper_edge", "max_km"], _has_digit
    ),
    **dict.fromkeys(["arrives", "departs", "holding_time"], _is_time),
    **dict.fromkeys(["via", "avoid", "protects"], _is_no_flag),
}
