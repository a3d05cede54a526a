"""Opened files to instances and plans, whatever their format."""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any, cast

from attrs import evolve

from slotproof.base.errors import InputError
from slotproof.formats import mode_files, registry, simulators
from slotproof.formats.common import assembly
from slotproof.formats.common.adapting import renumbered
from slotproof.formats.common.encodings import accented_words
from slotproof.formats.common.fields import met_in, with_field_flags
from slotproof.formats.common.format import Format
from slotproof.formats.common.guesses import LoadedFile, Origin
from slotproof.formats.common.options import FILE_OPTIONS, Options
from slotproof.formats.common.parts import LINKS_FROM_ROUTES, with_backups
from slotproof.formats.common.reading import Reading, reading_of
from slotproof.formats.common.source import Source
from slotproof_verify.model import Instance
from slotproof_verify.plan import Plan
from slotproof_verify.scope import implied
from slotproof_verify.values import ModelError, require

_RULE_OPTIONS = (
    "capacity",
    "guard",
    "unusable",
    "modulations",
    "transceivers",
    "regenerators",
    "align",
    "padding",
    "cores",
    "core_switching",
)

_OF_MODES = (
    "modulations",
    "transceivers",
    "modulation_set",
    "slot_ghz",
    "columns",
    "decimal",
    "encoding",
    "ignore",
)
"""The options that say how to read a table of modulations or transceivers."""
_MOST_BYTES_KEPT = 2**22
"""A reading keeps the bytes of a file up to this size. A larger one is opened again if need be."""


def is_graph(value: object) -> bool:
    return all(hasattr(value, name) for name in ("is_directed", "is_multigraph", "edges", "nodes"))


def opened(given: Any, options: Options) -> Source:
    """A file, or a NetworkX graph as the file that it would make."""
    if is_graph(given):
        from slotproof.formats.node_link.graphs import graph_source

        return graph_source(given, options)
    if not isinstance(given, str | os.PathLike):
        raise InputError(f"got {type(given).__name__} where a file is needed", "Pass the path of a file.")
    return Source.open(given, options)


def with_files_loaded(options: Options) -> Options:
    """The options with the bytes of the files that they name, which are read more than once."""
    loaded = options.copy()
    for key in FILE_OPTIONS:
        if isinstance(path := options.get(key), str | os.PathLike):
            source = Source.open(path)
            loaded[key] = LoadedFile(source.name, source.data)
    for name in ("modulations", "transceivers", "regenerators"):
        if isinstance(items := options.get(name), Iterator):
            loaded[name] = list(items)
    return loaded


def _noted(reading: Reading, source: Source) -> Reading:
    """The reading with all that its reader noted on the source."""
    assumed = [str(guess.assumption) for guess in source.guesses]
    return evolve(
        reading,
        caveats=[*reading.caveats, *source.caveats, *assumed],
        remarks=[*reading.remarks, *source.remarks],
        unmodelled=[*reading.unmodelled, *met_in(source)],
        guesses=[*reading.guesses, *source.guesses],
    )


def _with_origin(reading: Reading, source: Source, format: str | None, known: Format) -> Reading:
    # A very large table has given up its bytes by now.
    is_large_file = not 0 < len(source.data) <= _MOST_BYTES_KEPT and Path(source.name).is_file()
    file = Path(source.name).absolute() if is_large_file else LoadedFile(source.name, source.data)
    return evolve(reading, origin=Origin(file, format, source.options), format=known.name)


def built(parts: Reading, options: Options, *, by_rate: bool = False) -> Instance:
    """The instance that the parts and the options make. `modulations` and `transceivers` may name a file.

    With `by_rate`, a table by rate is kept as such, for the reader of a simulator's log to apply.
    """
    parts, source = mode_files.with_modes(parts, options, by_rate=by_rate)
    instance = assembly.build(parts if source is None else _noted(parts, source), options)
    if not (paths := options.get("paths")) or not instance.demands:
        return instance
    from slotproof.formats.common.shortest_routes import with_shortest_routes

    routes = "shortest route" if paths == 1 else f"{paths:,} shortest routes"
    remark = f"each demand is held to its {routes}, and so is every bound"
    return evolve(with_shortest_routes(instance, paths), remarks=[*instance.remarks, remark])


def network_in(source: Source, format: str | None) -> Reading:
    """The links of a file, and its rules, without any demands."""
    with source.locating_errors():
        parts: Reading = registry.reader(source, registry.format_of(source, format), "network")(source)
        if not parts.links:
            raise source.error("it lists no links", "Give the topology with --network.")
        parts = _noted(evolve(parts, demands=(), disjoint=()), source)
        # Only to find the network's own faults here, where they are laid to its file.
        of_modes = cast(Options, {key: value for key, value in source.options.items() if key in _OF_MODES})
        built(parts, {**of_modes, "slot_ghz": of_modes.get("slot_ghz") or simulators.SLOT_GHZ}, by_rate=True)
    return parts


def _beside(source: Source) -> Options:
    """The options for the files that go with this one. They would refuse the names of a log's columns."""
    if not source.options.get("columns") or not simulators.FORMAT.claims(source):
        return source.options
    from slotproof.formats.simulators.recognising import columns_of_other_files

    return {**source.options, "columns": columns_of_other_files(source)}


def network_for(source: Source) -> Reading | None:
    """The network that the file's options name, if they name one."""
    options = _beside(source)
    given = options.get("network")
    if isinstance(given, Instance):
        return evolve(Reading.of(given), demands=(), disjoint=())
    if given is None or isinstance(given, Reading):
        return given
    apart = opened(given, {**options, "sheet": None})
    apart.names, apart.beside = accented_words(source.data), source
    return network_in(apart, None)


def instance_from(origin: Origin) -> Instance:
    """Read an instance again."""
    source = Source.open(origin.file, origin.options)
    return instance_in(source, origin.format, network_for(source))


def plan_from(origin: Origin, instance: Instance | None) -> Plan:
    """Read a plan again."""
    source = Source.open(origin.file, origin.options)
    return plan_in(source, origin.format, instance, network_for(source))


def instance_in(source: Source, format: str | None, network: Reading | None) -> Instance:
    """The instance that a file makes with its network and its options. It carries the file's reading."""
    source.names = network.names() if network else ()
    with source.locating_errors():
        known = registry.format_of(source, format)
        reading: Reading = registry.reader(source, known, "instance")(source, network)
        if not reading.demands:
            remedy = "List at least one. A file with only the topology goes after --network."
            raise source.error("the instance has no demands", remedy)
        reading = assembly.joined(_noted(reading, source), network)
        if not reading.links:
            raise source.error("it lists demands but no links", "Give the topology with --network.")
        if kind := source.options.get("protect"):
            require(
                known.name != "gnpy", "--protect does not apply to GNPy", "Ask for backups in its services."
            )
            reading = evolve(reading, demands=with_backups(reading.demands, kind))
        if source.options.get("paths"):
            require(
                known.name != "gnpy", "--paths does not apply to GNPy", "Give the routes in its services."
            )
        try:
            return built(_with_origin(reading, source, format, known), source.options)
        except ModelError as fault:
            hints = [f"Not checked: {caveat}." for caveat in reading.caveats if "--encoding" in caveat]
            raise ModelError(fault.cause, " ".join([fault.remedy, *hints]), fault.place) from None


def plan_in(source: Source, format: str | None, instance: Instance | None, network: Reading | None) -> Plan:
    """The plan in a file, read in the light of its instance or network. It carries the file's reading."""
    options = source.options
    known = Reading() if network is None else network
    if instance is not None:
        own = reading_of(instance)
        detail = own.detail.topology if own.format == "gnpy" else known.detail or own.detail
        known = evolve(Reading.of(instance), detail=detail)
    elif flag := next((key for key in ("protect", "paths") if options.get(key)), None):
        raise InputError(f"--{flag} needs the demands", "Give the instance before the plan.")
    source.names = known.names()
    with source.locating_errors():
        found = registry.format_of(source, format)
        if found is simulators.FORMAT:
            options = _beside(source)
            reading = _log_in(source, known, options, has_instance=instance is not None)
        else:
            if instance is None:
                known = _with_transceivers(known, options)
            reading = registry.reader(source, found, "plan")(source, known)
            reading = _with_flags_applied(reading, options, alone=instance is None)
            if instance is None:
                reading = _in_setting(reading, network, options)
        reading = _with_origin(_noted(reading, source), source, format, found)
    assert reading.plan is not None
    plan = evolve(
        reading.plan,
        caveats=[*reading.plan.caveats, *reading.caveats],
        remarks=[*reading.plan.remarks, *reading.remarks],
        unmodelled=[*reading.plan.unmodelled, *reading.unmodelled],
        dates=reading.dates,
        reading=evolve(reading, plan=None),
    )
    return with_field_flags(plan, options.get("strict"), options.get("ignore"))


def _with_transceivers(network: Reading, options: Options) -> Reading:
    """A plan's reader needs the modes that the options give, to tell which of them its rows stand for."""
    usual: Options = {"slot_ghz": options.get("slot_ghz") or simulators.SLOT_GHZ}
    given, _ = mode_files.with_modes(network, options | usual, by_rate=False)
    return given if given.transceivers else network


def _with_flags_applied(reading: Reading, options: Options, *, alone: bool) -> Reading:
    """Apply --first-slot, and --duplex where there are no demands to take it."""
    plan = reading.plan
    assert plan is not None
    if first_slot := options.get("first_slot"):
        plan = evolve(renumbered(plan, -first_slot), first_slot=first_slot)
    if alone and options.get("duplex"):
        both_ways = [path if path.duplex else evolve(path, duplex=True) for path in plan.lightpaths]
        plan = evolve(plan, lightpaths=both_ways)
    return evolve(reading, plan=plan)


def _log_in(source: Source, known: Reading, options: Options, *, has_instance: bool) -> Reading:
    """A log's reader applies the options itself, since they overrule its simulator's conventions."""
    if known.links and not has_instance:
        usual: Options = {"slot_ghz": options.get("slot_ghz") or simulators.SLOT_GHZ}
        known = evolve(Reading.of(built(known, options | usual, by_rate=True)), detail=known.detail)
    reading: Reading = registry.reader(source, simulators.FORMAT, "plan")(source, known)
    return reading if known.links else _in_setting(reading, None, options)


def _require_no_limits_on_links(options: Options) -> None:
    """Links that are taken from a plan's routes have no lengths and no noise."""
    given, _ = mode_files.with_modes(Reading(), options, by_rate=False)
    if given.modulations or any(mode.reach_km or mode.max_noise for mode in given.transceivers):
        flag = "--modulations" if options.get("transceivers") is None else "--transceivers"
        what = (
            "lengths" if given.modulations or any(mode.reach_km for mode in given.transceivers) else "noise"
        )
        raise InputError(f"{flag} needs the {what} of the links", "Give them with --network.")


def _in_setting(reading: Reading, network: Reading | None, options: Options) -> Reading:
    """A plan without an instance is still held to the network and the rules that were given."""
    has_rules = any(options.get(key) is not None and options.get(key) is not False for key in _RULE_OPTIONS)
    if reading.setting is None and network is None and not has_rules:
        return reading
    setting = Reading() if reading.setting is None else Reading.of(reading.setting)
    if not setting.links:
        setting = assembly.joined(setting, network)
    elif network is not None and tuple(network.links) != setting.links and not reading.redraws_network:
        raise InputError("the plan's file has links of its own", "Leave out --network.")
    plan = reading.plan
    assert plan is not None
    if not setting.links:
        _require_no_limits_on_links(options)
        loosest, plan = implied(plan)
        setting = evolve(setting, links=loosest.links, caveats=[*setting.caveats, LINKS_FROM_ROUTES])
    return evolve(reading, plan=plan, setting=built(setting, options))
