"""Which column is which, and which kind of table a header makes."""

import re
import unicodedata
from functools import lru_cache
from pathlib import Path

from slotproof.base.errors import InputError
from slotproof.formats.common import limits
from slotproof.formats.common.options import Options, gives_modes, told_columns
from slotproof.formats.common.source import Source
from slotproof.formats.rows import units
from slotproof.formats.rows.units import FREQUENCY, LENGTH, RATE, SLOTS, TIME, WAVELENGTH, Unit
from slotproof.formats.rows.vocabulary import NAMES, QUANTITIES

COLUMNS = {kind: {role: names.split() for role, names in roles.items()} for kind, roles in NAMES.items()}
IGNORE = "ignore"
# A JSON record may keep its keys inside an object, as in `lightpath.path`.
_OBJECT = re.compile(
    r"^(?:request|lightpath|service|connection|demand|allocation|assignment|spectrum|constraints|data)\.",
    re.IGNORECASE,
)
_TOLD, _DERIVED = -1, 10**6
"""The ranks of a claim by `--column`, and of one that is derived from a usual name. Others lie between."""
_SLOT_WORDS = re.compile("(frequency|freq|spectrum)?(slice|slot|fsu)")
_BY_UNIT = {
    ("amount", RATE): "gbps",
    ("amount", SLOTS): "width",
    ("amount", FREQUENCY): "width_ghz",
    ("width", FREQUENCY): "width_ghz",
    ("first_slot", FREQUENCY): "lower_edge",
    ("last_slot", FREQUENCY): "upper_edge",
    ("wavelength", FREQUENCY): "centre",
    ("wavelength", WAVELENGTH): "centre",
    ("centre", WAVELENGTH): "centre",
}
"""Where a unit makes a column another than its name says."""
_PLAIN_NAMES = {
    ("", LENGTH): "km",
    **{(stem, RATE): "gbps" for stem in ("", "demand", "capacity", "linerate")},
    **{
        (stem, WAVELENGTH): "centre"
        for stem in ("", "centrewavelength", "centerwavelength", "centralwavelength")
    },
    **{
        (stem, LENGTH): "km"
        for stem in ("fibrelength", "fiberlength", "linklength", "spanlength", "fibre", "fiber", "route")
    },
    ("routelength", LENGTH): "km",
    ("max", LENGTH): "maxkm",
    ("start", TIME): "arrives",
    ("end", TIME): "departs",
}
"""Names that mean a column only beside a unit of some quantity."""


@lru_cache(maxsize=limits.MOST_COLUMNS + 4096)
def key(header: str) -> str:
    """`First Slot`, `first_slot` and `firstSlot` are one name."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", header[:200]).casefold())


def is_usual(name: str) -> bool:
    """Whether a name, as `key` spells it, is one that `--column` takes."""
    return name == IGNORE or any(name in _ranks(kind) for kind in COLUMNS)


def _is_only_of_modes(name: str) -> bool:
    return [kind for kind in COLUMNS if name in _ranks(kind)] == ["transceivers"]


def is_known(header: str) -> bool:
    """Whether some kind of table reads a column with this header."""
    return any(_claims(header, kind) for kind in COLUMNS)


def renamed(options: Options, file: str = "") -> dict[str, str]:
    """`--column route=Weg` as {"weg": "route"}. `route=plan.csv:Weg` holds only if `file` has that name.

    Raises:
        InputError: A flag names no known column.
    """
    found = {}
    for name, header in told_columns(options):
        is_idle = _is_only_of_modes(key(name)) and not gives_modes(options)
        if not is_usual(key(name)) or (is_idle and is_usual(key(header))):
            name, header = header, name
        if not (key(header) and is_usual(key(name))):
            every = (role for kind in ("lightpaths", "demands", "links") for role in COLUMNS[kind])
            roles = dict.fromkeys(role for role in every if role == "backup_route" or "backup" not in role)
            remedy = f"Write NAME=HEADER, where NAME is one of: {', '.join(roles)}, {IGNORE}."
            text = "=".join(filter(None, [header, name]))
            raise InputError(f"--column {text!r} names no known column", remedy)
        found[key(header.removeprefix(f"{Path(file).name}:"))] = key(name)
    return found


def renamed_in(source: Source, header: list[str]) -> dict[str, str]:
    """What `--column` says of one table.

    The flag holds for every file of a command. Links cannot do without their ends, and nor can demands that
    have no route, so there a flag that would take an end away is meant for the plan.
    """
    renames = renamed(source.options, source.name)
    if not renames or matches(header, "links", renames).keys() >= {"source", "target"}:
        return renames
    usual = matches(header, "links", {})
    ends = {key(header[usual[end][0]]) for end in ("source", "target") if end in usual}
    spared = {name: role for name, role in renames.items() if name not in ends}
    needs_ends = kind_of(header, spared) in ("links", "demands") and "route" not in matches(
        header, "demands", spared
    )
    is_meant = kind_of(header, renames) == "lightpaths" or any(
        renames.get(end) in ("source", "target") for end in ends
    )
    return spared if needs_ends and not is_meant else renames


def matches(header: list[str], kind: str, renames: dict[str, str]) -> dict[str, list[int]]:
    """For each column of this kind of table, the positions that claim it, the strongest claim first.

    A claim by `--column` puts all others out of the running, and so does one by a usual name to those that
    are only derived from one.
    """
    claims: dict[str, list[tuple[int, int]]] = {}
    for position, cell in enumerate(header):
        if renames and (name := renames.get(key(cell))) is not None:
            for role, _ in _ranks(kind).get(name, ()):
                claims.setdefault(_role_in_unit(role, unit_of(cell), kind) or role, []).append(
                    (_TOLD, position)
                )
        else:
            for role, rank in _claims(cell, kind):
                claims.setdefault(role, []).append((rank, position))
    return {role: _strongest(found) for role, found in claims.items()}


def _strongest(claims: list[tuple[int, int]]) -> list[int]:
    best = min(claims)[0]
    weakest = _TOLD if best == _TOLD else _DERIVED if best == _DERIVED else _DERIVED - 1
    return [position for rank, position in sorted(claims) if rank <= weakest]


def is_derived(header: str, kind: str) -> bool:
    """Whether a header is known only once a unit is taken off it, or once its slices are called slots."""
    return any(rank == _DERIVED for _, rank in _claims(header, kind))


def _claims(header: str, kind: str) -> list[tuple[str, int]]:
    """The roles that a header may have in a kind of table, each with the rank of its name."""
    ranks = _ranks(kind)
    name, others = _spellings(header)
    if found := ranks.get(key(header)) or ranks.get(name):
        return found
    for stem, unit in others:
        for role, _ in ranks.get(stem, ()):
            if suited := role if unit is None else _role_in_unit(role, unit, kind):
                return [(suited, _DERIVED)]
    return []


@lru_cache(maxsize=limits.MOST_COLUMNS + 4096)
def _spellings(header: str) -> tuple[str, list[tuple[str, Unit | None]]]:
    """A header's name, and the other names that it may stand for, each with the unit that was taken off."""
    header = _OBJECT.sub("", header[:200])
    name = key(header)
    splits = [*filter(None, [units.split(header)])]
    splits += [found for found in units.endings(name) if len(name) - len(found.name) > 1]
    others: list[tuple[str, Unit | None]] = [
        (_PLAIN_NAMES.get((stem, unit.quantity), stem), unit) for stem, unit, _ in splits
    ]
    if (in_slots := _SLOT_WORDS.sub("slot", name)) != name:
        others += [(f"{in_slots}s", None), (in_slots, None)]
    return name, others


def unit_of(header: str) -> Unit | None:
    """The unit that a header names beyond doubt."""
    found = units.split(header)
    return found.unit if found and found.is_clear else None


def _role_in_unit(role: str, unit: Unit | None, kind: str) -> str | None:
    """What a column is, given its unit: a `wavelength` in nm is a centre. None if the two do not suit."""
    if unit is None:
        return role
    own = role.removeprefix("backup_")
    if (other := _BY_UNIT.get((own, unit.quantity))) is not None:
        if (other := role.replace(own, other)) in COLUMNS[kind]:
            return other
        return "width" if other == "width_ghz" and "width" in COLUMNS[kind] else None
    return role if QUANTITIES.get(own) == unit.quantity else None


@lru_cache
def _ranks(kind: str) -> dict[str, list[tuple[str, int]]]:
    """For each usual name, its role and its place among that role's names."""
    ranks = {key(role): [(role, 0)] for role in COLUMNS[kind]}
    for role, names in COLUMNS[kind].items():
        for rank, name in reversed(list(enumerate(names))):
            ranks[name] = [(role, rank)]
    return ranks


def kind_of(header: list[str], renames: dict[str, str]) -> str | None:
    """The likeliest kind of table. Links, demands and hops can share a header; a file's role then decides."""
    has = {kind: set(matches(header, kind, renames)) for kind in COLUMNS}
    plan = has["lightpaths"]
    has_ends = plan >= {"source", "target"}
    on_routes = "route" in plan or has_ends
    if has["responses"] >= {"id", "route", "labels"}:
        return "responses"
    if has["buffers"] >= {"id", "lower", "upper", "size"} and not plan & {"route", "source", "link"}:
        return "buffers"
    has_rates = has["modulations"] & {"gbps_per_slot", "spectral_efficiency"}
    if "reach_km" in has["modulations"] and has_rates and not on_routes:
        return "modulations"
    is_placed = on_routes or plan & {"first_slot", "wavelength", "link", "centre", "lower_edge"}
    lists_modes = not is_placed and sizes_modes(header, renames)
    if lists_modes and has["transceivers"] & {"reach_km", "max_noise", "min_snr_db", "min_osnr_db"}:
        return "transceivers"
    if "band" in plan and len(has["bands"]) > 2 and not (on_routes or plan & {"id", "link"}):
        return "bands"
    if "demands" in has["disjoint"] and len(has["disjoint"]) == sum(map(bool, header)) > 1:
        return "disjoint"
    if len(has["settings"]) == 2:
        return "settings"
    if _places_lightpaths(plan):
        return "lightpaths"
    if has_ends and has["links"] & {"km", "metres", "one_way", "unusable", "risks"} and "route" not in plan:
        return "links"
    asks = has["demands"] & {"width", "gbps", "mbps", "amount", "route", "arrives"}
    if asks and (has_ends or plan >= {"id", "route"}):
        return "demands"
    if has_ends:
        return "links"
    if lists_modes:
        return "transceivers"
    return "demands" if "route" in plan and len(has["demands"]) > 1 else None


def sizes_modes(header: list[str], renames: dict[str, str]) -> bool:
    """Whether a header has the rate and the width that a table of transceivers needs."""
    roles = matches(header, "transceivers", renames).keys()
    return bool(roles & {"gbps", "amount"} and roles & {"width", "width_ghz"})


def may_list_modes(header: list[str], renames: dict[str, str]) -> bool:
    """Whether a header that is expected to be one of transceivers can be, though it may lack a column."""
    has_routes = matches(header, "lightpaths", renames).keys() & {"route", "source", "target", "first_slot"}
    return not has_routes and len(matches(header, "transceivers", renames)) > 1


def _places_lightpaths(roles: set[str]) -> bool:
    """Whether these columns say both where in the spectrum something lies, and what it is."""
    has_ends = roles >= {"source", "target"}
    if roles & {"first_slot", "wavelength", "slots_per_link"} and (roles & {"route", "id"} or has_ends):
        return True
    in_frequencies = roles & {"centre", "lower_edge"} or roles >= {"itu_n", "itu_m"}
    if in_frequencies and (roles & {"route", "hop"} or roles >= {"id", "link"}):
        return True
    return "slots" in roles and bool(roles & {"route", "hop"} or ("id" in roles and not has_ends))
