"""One instance from a file's parts, its network and the options."""

import os
import re
from collections.abc import Sequence

from attrs import evolve

from slotproof.errors import InputError
from slotproof.formats import native
from slotproof.formats.options import Options
from slotproof.formats.parts import Parts
from slotproof.formats.source import Source
from slotproof_verify.model import Instance, Modulation
from slotproof_verify.values import Interval, ModelError, intervals


def joined(parts: Parts, network: Parts | None) -> Parts:
    """The links of `network`, and whatever else it says on which `parts` is silent."""
    if network is None:
        return parts
    if parts.links:
        raise ModelError("it has links of its own, and --network gives others", "Leave out --network.")
    return evolve(
        parts,
        links=network.links,
        capacity=network.capacity if parts.capacity is None else parts.capacity,
        guard=network.guard if parts.guard is None else parts.guard,
        modulations=parts.modulations or network.modulations,
        grid=parts.grid or network.grid,
        caveats=[*network.caveats, *parts.caveats],
    )


def build(parts: Parts, options: Options) -> Instance:
    """Options take the place of what the files say; unusable ranges add to it."""
    links, demands = parts.links, parts.demands
    if gaps := _unusable(options):
        links = [evolve(link, unusable=(*link.unusable, *gaps)) for link in links]
    if options.get("duplex"):
        demands = [evolve(demand, duplex=True) for demand in demands]
    guard, (modulations, caveats) = options.get("guard"), _modulations(options)
    try:
        instance: Instance = parts.kind(
            links,
            demands,
            capacity=options.get("capacity") or parts.capacity,
            guard=(parts.guard or 0) if guard is None else guard,
            modulations=modulations or parts.modulations,
            name=parts.name,
            grid=parts.grid,
            caveats=list(dict.fromkeys([*parts.caveats, *caveats])),
        )
    except ModelError as fault:
        raise ModelError(fault.cause, fault.remedy, _in_file(fault.place, parts)) from None
    return instance


def _in_file(place: str, parts: Parts) -> str:
    match = re.match(r"(links|demands)\[([0-9]+)\]", place)
    return parts.places[match[1]][int(match[2])] if match and match[1] in parts.places else place


def _unusable(options: Options) -> tuple[Interval, ...]:
    given = options.get("unusable")
    try:
        if isinstance(given, str):
            from slotproof.formats.tables.cells import closed_ranges

            given = closed_ranges(given, options.get("first_slot") or 0)
        return intervals(given or ())
    except ModelError as fault:
        raise InputError(fault.cause, fault.remedy, place="--unusable") from None


def _modulations(options: Options) -> tuple[Sequence[Modulation], list[str]]:
    """With the caveats of their file."""
    given = options.get("modulations")
    if not isinstance(given, str | os.PathLike):
        return list(given or ()), []
    source = Source.open(given, {**options, "sheet": None})
    with source.blamed():
        if source.documents:
            found = native.read_modulations(source)
        else:
            from slotproof.formats.tables.instances import read_modulations

            found = read_modulations(source)
        if not found:
            remedy = "Give a table with the columns name, reach_km and gbps_per_slot."
            raise ModelError("it lists no modulations", remedy)
        return Instance((), (), modulations=found).modulations, source.caveats
