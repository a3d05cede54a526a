"""Cells that only a plan's table has."""

import re
from collections.abc import Callable

from slotproof.formats.common import json_text, records
from slotproof.formats.common.cells import shown, tidy
from slotproof.formats.table.routes import listed_names
from slotproof_verify.values import ModelError

# Whole words, since "no issues" and "failover" block nothing. A reason may follow: "blocked (reach)".
_BLOCKED = re.compile(
    r"(block(ed)?|reject(ed)?|drop(ped)?|fail(ed|ure)?|denied)([ _:(,-].*)?|false|no|0"
    r"|(un|not[ _-])(served|assigned|routed|allocated|carried|accepted)|no[ _-](path|route|spectrum|slots?)"
)
_CARRIED = re.compile(
    r"ok|accept(ed)?|served|carried|assigned|routed|established|allocated|provisioned|active"
    r"|success(ful)?|up|true|yes|1"
)


def is_blocked(text: str) -> bool:
    """Read a status, such as `ok` or `blocked (reach)`."""
    word = tidy(text).lower()
    if not (_BLOCKED.fullmatch(word) or _CARRIED.fullmatch(word)):
        remedy = "Write ok or blocked, or give --column ignore=HEADER."
        raise ModelError(f"{shown(text)} is not a known status", remedy)
    return bool(_BLOCKED.fullmatch(word))


def link_ids(text: str) -> list[str | None]:
    """Read the ids of a route's links. A null in a list stands for any link."""
    return listed_names(text) if text[0] in "[(" else list(re.split(r"\s*(?:->|[,;|])\s*|\s+", text))


def slots_per_link(text: str) -> list[list[int]]:
    """Read a JSON list that has a list of slots for each hop."""
    documents = json_text.parse(text)
    return records.list_of(records.list_of(records.whole))(documents[0] if len(documents) == 1 else text)


def cores(text: str, whole: Callable[[str], int]) -> int | tuple[int, ...]:
    """One core, or a list with one for each hop."""
    if text[0] in "[(":
        return tuple(whole(name or "") for name in listed_names(text))
    pieces = re.split(r"\s*(?:->|[,;|])\s*|\s+|(?<=[0-9])-", tidy(text))
    return whole(text) if len(pieces) == 1 else tuple(map(whole, pieces))
