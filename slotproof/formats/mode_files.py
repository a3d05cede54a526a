"""What `--modulations` and `--transceivers` give: a file in any of several formats, or a Python list."""

import os
from collections.abc import Iterable, Mapping
from typing import Any

from attrs import evolve

from slotproof.base.errors import InputError
from slotproof.formats.common import rate_tables
from slotproof.formats.common.options import Options
from slotproof.formats.common.reading import Reading
from slotproof.formats.common.source import Source
from slotproof.formats.gnpy.sections import SECTIONS
from slotproof.formats.native import reader as native_reader
from slotproof.formats.net2plan import transponders
from slotproof_verify.model import Instance, Modulation, Transceiver
from slotproof_verify.values import ModelError, require

_MODULATIONS = "Give a table with the columns name, reach_km, and gbps_per_slot or spectral_efficiency."
_TRANSCEIVERS = "Give a table with the columns name, gbps, and slots or width_ghz."


def with_modes(parts: Reading, options: Options, *, by_rate: bool) -> tuple[Reading, Source | None]:
    """The parts with the modulations or transceivers of the options, in place of any of their own.

    Args:
        parts: What the other files say. A table's widths and decibels are read in its light.
        options: The options.
        by_rate: Whether `modulations` are for a simulator's log, whose reader applies a table by rate itself.

    Returns:
        The parts, and the file that was read, which holds its reader's notes.
    """
    modulations, transceivers = options.get("modulations"), options.get("transceivers")
    if modulations is not None and transceivers is not None:
        raise InputError("--modulations and --transceivers are both given", "Give one of the two tables.")
    given, source = modulations if transceivers is None else transceivers, None
    if isinstance(given, str | os.PathLike):
        source = Source.open(given, {**options, "sheet": None})
        with source.locating_errors():
            found = _in_file(source, parts, by_rate=by_rate and transceivers is None)
            if transceivers is not None:
                cause = "it lists modulations, with a rate for each slot"
                require(not found.modulations, cause, "Give it with --modulations.")
                require(bool(found.transceivers), "it lists no modes", _TRANSCEIVERS)
            require(bool(found.transceivers or found.modulations), "it lists no modulations", _MODULATIONS)
            # Only to find the table's own faults here, where they are laid to its file.
            Instance((), (), modulations=found.modulations, transceivers=found.transceivers)
    else:
        found = _in_list(
            () if given is None else given, "modulations" if transceivers is None else "transceivers"
        )
    if not found.modulations and not found.transceivers:
        return parts, source
    return evolve(parts, modulations=found.modulations, transceivers=found.transceivers), source


def _in_file(source: Source, parts: Reading, *, by_rate: bool) -> Reading:
    if rate_tables.is_rate_table(source):
        formats = rate_tables.read_rate_table(source)
        return (
            Reading(modulations=formats) if by_rate else Reading(transceivers=rate_tables.as_modes(formats))
        )
    if source.has_key("Transceiver", SECTIONS["Transceiver"]):
        return _in_gnpy_equipment(source, parts)
    if source.has_key("format", "links", "modulations"):
        return native_reader.read_instance(source)
    if transponders.lists_types(source):
        return Reading(transceivers=transponders.read_types(source, parts))
    from slotproof.formats.table.modes import read_modes_file

    return read_modes_file(source, parts)


def _in_gnpy_equipment(source: Source, parts: Reading) -> Reading:
    from slotproof.formats.gnpy.modes import read_modes

    return Reading(transceivers=read_modes(source, parts))


def _in_list(given: Iterable[Any], option: str) -> Reading:
    """Values of the model, or for transceivers also dictionaries of their keys."""
    try:
        items: list[Any] = [Transceiver(**item) if isinstance(item, Mapping) else item for item in given]
    except TypeError:
        items = [given]
    except ModelError as fault:
        raise InputError(fault.cause, fault.remedy, place=option) from None
    if all(isinstance(item, Transceiver) for item in items):
        return Reading(transceivers=items)
    if option == "modulations" and all(isinstance(item, Modulation) for item in items):
        return Reading(modulations=items)
    kind = "Modulation" if option == "modulations" else "Transceiver(name, gbps, slots)"
    raise InputError(
        f"{option} is no list of modes", f"Pass the path of a file, or a list of slotproof.{kind}."
    )
