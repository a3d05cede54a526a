"""Which column is which, and which kind of table a header makes."""

import re
import unicodedata
from collections.abc import Mapping
from functools import lru_cache

from slotproof.base.errors import InputError
from slotproof.formats.common.options import Options
from slotproof.formats.rows.vocabulary import NAMES

COLUMNS = {kind: {role: names.split() for role, names in roles.items()} for kind, roles in NAMES.items()}
IGNORE = "ignore"
# A JSON record may keep its keys inside an object, as in `lightpath.path`.
_OBJECT = re.compile(
    r"^(?:request|lightpath|service|connection|demand|allocation|constraints|data)\.", re.IGNORECASE
)


@lru_cache(maxsize=4096)
def key(header: str) -> str:
    """`First Slot`, `first_slot` and `firstSlot` are one name."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", header[:200]).casefold())


def is_usual(name: str) -> bool:
    return name == IGNORE or any(name in _ranks(kind) for kind in COLUMNS)


def is_known(header: str) -> bool:
    """Whether some kind of table reads a column with this header."""
    return is_usual(key(header))


def renamed(options: Options) -> dict[str, str]:
    """`--column route=Weg` as {"weg": "route"}."""
    given = options.get("columns") or ()
    if isinstance(given, Mapping):
        given = [f"{name}={header}" for name, header in given.items()]
    found = {}
    for text in [given] if isinstance(given, str) else given:
        name, _, header = map(key, text.partition("="))
        if not is_usual(name):
            name, header = header, name
        if not (header and is_usual(name)):
            every = (role for kind in ("lightpaths", "demands", "links") for role in COLUMNS[kind])
            roles = dict.fromkeys(role for role in every if role == "backup_route" or "backup" not in role)
            remedy = f"Write NAME=HEADER, where NAME is one of: {', '.join(roles)}, {IGNORE}."
            raise InputError(f"--column {text!r} names no known column", remedy)
        found[header] = name
    return found


def matches(header: list[str], kind: str, renames: dict[str, str]) -> dict[str, list[int]]:
    """For each column of this kind of table, the positions that claim it, the strongest claim first."""
    claims: dict[str, list[tuple[int, int]]] = {}
    for position, cell in enumerate(header):
        name = renames.get(key(cell), key(cell))
        if name not in _ranks(kind) and key(cell) not in renames:
            name = key(_OBJECT.sub("", cell))
        for role, rank in _ranks(kind).get(name, ()):
            claims.setdefault(role, []).append((-1 if key(cell) in renames else rank, position))
    return {
        role: [position for rank, position in sorted(found) if rank < 0 or min(found)[0] >= 0]
        for role, found in claims.items()
    }


@lru_cache
def _ranks(kind: str) -> dict[str, list[tuple[str, int]]]:
    ranks = {key(role): [(role, 0)] for role in COLUMNS[kind]}
    return ranks | {
        name: [(role, n)] for role, names in COLUMNS[kind].items() for n, name in [*enumerate(names)][::-1]
    }


def kind_of(header: list[str], renames: dict[str, str]) -> str | None:
    """The likeliest kind. Links, demands and hops can share a header; a file's role then decides."""
    has = {kind: matches(header, kind, renames).keys() for kind in COLUMNS}
    paths, ends = has["lightpaths"], {"source", "target"}
    if has["responses"] >= {"id", "route", "labels"}:
        return "responses"
    if has["buffers"] >= {"id", "lower", "upper", "size"} and not paths & {"route", "source", "link"}:
        return "buffers"
    on_routes = "route" in paths or paths >= ends
    rated = has["modulations"] & {"gbps_per_slot", "spectral_efficiency"}
    if "reach_km" in has["modulations"] and rated and not on_routes:
        return "modulations"
    if "band" in paths and len(has["bands"]) > 2 and not (on_routes or paths & {"id", "link"}):
        return "bands"
    if "demands" in has["disjoint"] and len(has["disjoint"]) == sum(map(bool, header)) > 1:
        return "disjoint"
    if len(has["settings"]) == 2:
        return "settings"
    if paths & {"first_slot", "wavelength", "slots_per_link"} and (paths & {"route", "id"} or paths >= ends):
        return "lightpaths"
    in_frequencies = paths & {"centre", "lower_edge"} or paths >= {"itu_n", "itu_m"}
    if in_frequencies and (paths & {"route", "hop"} or paths >= {"id", "link"}):
        return "lightpaths"
    if "slots" in paths and (paths & {"route", "hop"} or ("id" in paths and not paths >= ends)):
        return "lightpaths"
    if (
        has["links"] >= ends
        and has["links"] & {"km", "metres", "one_way", "unusable", "risks"}
        and "route" not in paths
    ):
        return "links"
    if has["demands"] & {"width", "gbps", "mbps", "amount", "route", "arrives"} and (
        paths >= ends or paths >= {"id", "route"}
    ):
        return "demands"
    return "links" if paths >= ends else "demands" if "route" in paths and len(has["demands"]) > 1 else None
