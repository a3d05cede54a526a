"""The four kinds of field. Each format has a table of its own, and nothing that it meets goes unsorted."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from attrs import evolve

from slotproof.formats.common.source import Source
from slotproof_verify.model import Instance
from slotproof_verify.plan import Plan
from slotproof_verify.unmodelled import Unmodelled
from slotproof_verify.verdict import Rule

T = TypeVar("T", bound=Instance | Plan)


class Kind(NamedTuple):
    """`why` follows the field's name in a sentence, as in "limits the latency"."""

    effect: str
    why: str = ""
    excuses: tuple[Rule, ...] = ()


MODELLED, IRRELEVANT, UNKNOWN = Kind("modelled"), Kind("irrelevant"), Kind("unknown")
QUALITY = Kind("quality")
"""Signal quality, which is named under `not_checked` and changes no verdict."""


def narrows(why: str) -> Kind:
    return Kind("narrows", why)


def widens(why: str, *excuses: Rule) -> Kind:
    return Kind("widens", why, excuses)


def narrows_and_widens(why: str, *excuses: Rule) -> Kind:
    return Kind("both", why, excuses)


def plain(name: str) -> str:
    """`Max Latency` and `max_latency` are one name."""
    return "".join(filter(str.isalnum, name.lower())) or name


def is_ignored(name: str, ignore: Iterable[str] | str | None) -> bool:
    return plain(name) in map(plain, [ignore] if isinstance(ignore, str) else ignore or ())


def meet(source: Source, name: str, kind: Kind, place: str, demand: str | None = None) -> None:
    """Record that the file uses a field, for one demand or else for all. Its first place is kept."""
    if kind in (MODELLED, IRRELEVANT):
        return
    if kind == QUALITY:
        source.caveat(f"signal quality, of which {Path(source.name).name} speaks")
        return
    if (name, kind) not in source.met:
        where = ", ".join(filter(None, [Path(source.name).name, place]))
        source.met[name, kind] = Unmodelled(name, where, kind.effect, why=kind.why, excuses=kind.excuses), {}
    source.met[name, kind][1][demand] = None


class Fields:
    """One format's table. A name that it lacks is unknown."""

    def __init__(self, kinds: Mapping[str, Kind]) -> None:
        self.kinds = {plain(name): kind for name, kind in kinds.items()}

    def __contains__(self, name: str) -> bool:
        return plain(name) in self.kinds

    def kind(self, name: str) -> Kind:
        return self.kinds.get(plain(name), UNKNOWN)

    def sort(self, source: Source, record: Mapping[str, Any], place: str, demand: str | None = None) -> None:
        """Meet each key of an object that has a value."""
        for name, value in record.items():
            if value not in (None, "", [], {}, [None]):
                meet(source, name, self.kind(name), place, demand)


def met_in(source: Source) -> list[Unmodelled]:
    return [
        evolve(field, demands=[name for name in demands if name is not None])
        if field.excuses and None not in demands
        else field
        for field, demands in source.met.values()
    ]


def with_field_flags(value: T, strict: bool | None, ignore: Iterable[str] | str | None) -> T:
    """Without the fields that are to be ignored. With `strict`, an unknown one might do anything."""
    kept, notes = [], []
    for field in value.unmodelled:
        if is_ignored(field.name, ignore):
            notes += [f"{field.name!r} ({field.place}), as --ignore asks"] * (field.effect != "unknown")
        elif strict and field.effect == "unknown":
            kept.append(evolve(field, effect="both"))
        else:
            kept.append(field)
    if tuple(kept) == value.unmodelled:
        return value
    return evolve(value, unmodelled=kept, caveats=[*value.caveats, *notes])
