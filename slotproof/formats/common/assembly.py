"""One instance from a file's parts, its network and the options."""

import re
from collections.abc import Sequence

from attrs import evolve

from slotproof.base.errors import InputError
from slotproof.formats.common.cells import closed_ranges
from slotproof.formats.common.fields import with_field_flags
from slotproof.formats.common.options import Options
from slotproof.formats.common.parts import LINKS_FROM_ROUTES
from slotproof.formats.common.reading import Reading
from slotproof.formats.common.sites import sites_in
from slotproof_verify.model import Instance
from slotproof_verify.values import Interval, ModelError, intervals


def joined(parts: Reading, network: Reading | None) -> Reading:
    """The links of `network`, and whatever else it says on which `parts` is silent."""
    if network is None:
        return parts
    if parts.links:
        raise ModelError("it has links of its own, and --network gives others", "Leave out --network.")
    modes = parts if parts.modulations or parts.transceivers else network
    return evolve(
        parts,
        links=network.links,
        capacity=network.capacity if parts.capacity is None else parts.capacity,
        guard=network.guard if parts.guard is None else parts.guard,
        modulations=modes.modulations,
        transceivers=modes.transceivers,
        noise=network.noise,
        converters=parts.converters or network.converters,
        coordinates=parts.coordinates or network.coordinates,
        geographic=(parts if parts.coordinates else network).geographic,
        regenerators=parts.regenerators or network.regenerators,
        grid=parts.grid or network.grid,
        caveats=[*network.caveats, *parts.caveats],
        align=network.align if parts.align is None else parts.align,
        padding=network.padding if parts.padding is None else parts.padding,
        cores=parts.cores or network.cores,
        core_switching=parts.core_switching or network.core_switching,
        bands=parts.bands or network.bands,
        unmodelled=[*network.unmodelled, *parts.unmodelled],
        remarks=[*network.remarks, *parts.remarks],
        guesses=[*network.guesses, *parts.guesses],
        undirected=network.undirected,
    )


def build(parts: Reading, options: Options) -> Instance:
    """Options take the place of what the files say; unusable ranges add to it.

    The options' modulations and transceivers are not looked at: `loading.built` puts them among the parts.
    """
    parts = _with_converters_settled(_with_noise_settled(parts), options)
    links, demands = parts.links, parts.demands
    if gaps := unusable_in(options):
        links = [evolve(link, unusable=(*link.unusable, *gaps)) for link in links]
    if options.get("duplex"):
        demands = [evolve(demand, duplex=True) for demand in demands]
    guard, padding = options.get("guard"), options.get("padding")
    try:
        instance = Instance(
            links,
            demands,
            capacity=options.get("capacity") or parts.capacity,
            guard=(parts.guard or 0) if guard is None else guard,
            modulations=parts.modulations,
            transceivers=parts.transceivers,
            regenerators=_sites(parts, options),
            name=parts.name,
            grid=parts.grid,
            align=options.get("align") or (1 if parts.align is None else parts.align),
            padding=(parts.padding or 0) if padding is None else padding,
            disjoint=parts.disjoint,
            cores=options.get("cores") or parts.cores,
            core_switching=options.get("core_switching") or parts.core_switching,
            bands=parts.bands,
            unmodelled=parts.unmodelled,
            remarks=list(dict.fromkeys(parts.remarks)),
            undirected=parts.undirected,
            caveats=list(dict.fromkeys(parts.caveats)),
            reading=evolve(parts, links=(), demands=(), places={}, plan=None, setting=None),
        )
    except ModelError as fault:
        raise ModelError(fault.cause, fault.remedy, _in_file(fault.place, parts)) from None
    return with_field_flags(instance, options.get("strict"), options.get("ignore"))


def _with_noise_settled(parts: Reading) -> Reading:
    """The links' noise is judged if a mode has a limit on it, and is else listed as not checked."""
    noise = parts.noise
    if noise is None:
        return parts
    if all(mode.max_noise is None for mode in parts.transceivers):
        return evolve(parts, caveats=[*parts.caveats, noise.caveat])
    if noise.fault is not None:
        raise noise.fault
    parts = evolve(parts, caveats=[caveat for caveat in parts.caveats if caveat != noise.caveat])
    if noise.by_direction:
        places = {**parts.places, "links": ()}
        return evolve(parts, links=noise.by_direction, places=places, noise=noise._replace(by_direction=()))
    return parts


def _with_converters_settled(parts: Reading, options: Options) -> Reading:
    """Where no mode has a limit, a converter is all that a regenerator is. The option overrules both."""
    has_limits = parts.modulations or any(mode.reach_km or mode.max_noise for mode in parts.transceivers)
    if not parts.converters or (has_limits and options.get("regenerators") is None):
        return parts
    sites = [*parts.regenerators, *(node for nodes in parts.converters.values() for node in nodes)]
    unmodelled = [field for field in parts.unmodelled if field.name not in parts.converters]
    return evolve(parts, regenerators=list(dict.fromkeys(sites)), unmodelled=unmodelled, converters={})


def _sites(parts: Reading, options: Options) -> Sequence[str]:
    given = options.get("regenerators")
    if given is None:
        return parts.regenerators
    are_all_nodes = not any(caveat.startswith(LINKS_FROM_ROUTES) for caveat in parts.caveats)
    return sites_in(given, parts.nodes, are_all_nodes=are_all_nodes)


def _in_file(place: str, parts: Reading) -> str:
    match = re.match(r"(links|demands)\[([0-9]+)\]", place)
    places = parts.places.get(match[1], ()) if match else ()
    return places[int(match[2])] if match and int(match[2]) < len(places) else place


def unusable_in(options: Options) -> tuple[Interval, ...]:
    given = options.get("unusable")
    try:
        if isinstance(given, str):
            given = closed_ranges(given, options.get("first_slot") or 0)
        return intervals(given or ())
    except ModelError as fault:
        raise InputError(fault.cause, fault.remedy, place="--unusable") from None
