"""What a reader may need to be told beside the file itself."""

import codecs
import os
from collections.abc import Callable, Iterable, Mapping
from typing import Any, Literal, TypedDict

from slotproof.base.errors import InputError
from slotproof.base.files import PathLike
from slotproof_verify.model import Modulation, Transceiver
from slotproof_verify.values import Interval, ModelError, Number, exact


class Options(TypedDict, total=False):
    """The keyword arguments of `read_instance` and `read_plan`. docs/formats.md describes each."""

    network: Any
    capacity: int | None
    guard: int | None
    unusable: str | Iterable[Interval] | None
    modulations: PathLike | Iterable[Modulation] | Iterable[Transceiver] | None
    transceivers: PathLike | Iterable[Transceiver] | None
    regenerators: str | Iterable[str] | None
    duplex: bool
    protect: str | None
    paths: int | None
    unit: str | None
    scale: Number | None
    node_names: bool
    columns: Mapping[str, str] | Iterable[str] | None
    sheet: str | None
    first_slot: int | None
    end: str | None
    decimal: str | None
    encoding: str | None
    equipment: PathLike | Iterable[PathLike] | None
    first_thz: Number | None
    slot_ghz: Number | None
    align: int | None
    padding: int | None
    cores: int | None
    core_switching: bool
    simulator: str | None
    no_duplex: bool
    first_node: int | None
    modulation_set: str | None
    opposite_links: str | None
    buffers: str | None
    strict: bool
    ignore: str | Iterable[str] | None


FILE_OPTIONS: tuple[Literal["network", "modulations", "transceivers"], ...] = (
    "network",
    "modulations",
    "transceivers",
)
"""The options that may name one file."""


def _whole_from(least: int) -> tuple[Callable[[Any], bool], str]:
    return (lambda value: type(value) is int and value >= least), f"Give a whole number, {least} or more."


def _one_of(*words: str) -> tuple[Callable[[Any], bool], str]:
    return (lambda value: value in words), f"Use one of: {', '.join(words)}."


def _is_positive(value: Any) -> bool:
    try:
        return exact(value) > 0
    except ModelError:
        return False


def _is_encoding(value: Any) -> bool:
    try:
        return isinstance("".encode(codecs.lookup(value).name), bytes)
    except (LookupError, TypeError, ValueError):
        return False


_RULES = {
    "capacity": _whole_from(1),
    "guard": _whole_from(0),
    "first_slot": _whole_from(0),
    "first_node": _whole_from(0),
    "simulator": _one_of("xlron", "optical-rl-gym", "flex-net-sim", "fusion"),
    "align": _whole_from(1),
    "padding": _whole_from(0),
    "cores": _whole_from(1),
    "paths": _whole_from(1),
    "slot_ghz": (_is_positive, "Give the width of a slot in GHz, such as 12.5."),
    "regenerators": (lambda value: isinstance(value, Iterable), "Give `any`, `none`, or a list of nodes."),
    "protect": _one_of("dedicated", "shared"),
    "unit": _one_of("slots", "gbps", "mbps"),
    "end": _one_of("inclusive", "exclusive"),
    "opposite_links": _one_of("directions", "parallel"),
    "buffers": _one_of("chain", "lifetimes"),
    "decimal": _one_of("point", "comma"),
    "scale": (_is_positive, "Give a number above 0."),
    "first_thz": (_is_positive, "Give a frequency in THz, such as 191.3."),
    "encoding": (_is_encoding, "Name a text encoding, such as utf-8 or cp1250."),
}


def validate(options: Options) -> None:
    for key, value in options.items():
        if key not in Options.__annotations__:
            raise InputError(f"{key!r} is not an option", f"Use: {', '.join(Options.__annotations__)}.")
        if value is not None and key in _RULES and not _RULES[key][0](value):
            raise InputError(f"--{key.replace('_', '-')} is {value!r}", _RULES[key][1])


def told_columns(options: Options) -> list[tuple[str, str]]:
    """The name and the header of each `--column NAME=HEADER`."""
    given = options.get("columns") or ()
    if isinstance(given, Mapping):
        return list(given.items())
    return [text.partition("=")[::2] for text in ([given] if isinstance(given, str) else given)]


def gives_modes(options: Options) -> bool:
    """Whether the options give modulations or transceivers, which hold a demand to its rate."""
    return options.get("modulations") is not None or options.get("transceivers") is not None


def named_files(options: Options) -> list[PathLike]:
    """All the files that the options name."""
    named = [options.get(key) for key in FILE_OPTIONS]
    return [*(path for path in named if isinstance(path, str | os.PathLike)), *equipment_files(options)]


def equipment_files(options: Options) -> list[PathLike]:
    """The files of each `--equipment`."""
    given = options.get("equipment")
    return [given] if isinstance(given, str | os.PathLike) else list(given or ())


def ignored_names(options: Options) -> list[str]:
    """The names of each `--ignore`."""
    given = options.get("ignore") or ()
    return [given] if isinstance(given, str) else list(given)
