"""Opened files to instances and plans, whatever their format."""

import os
from collections.abc import Sequence
from typing import Any, TypeVar

from attrs import evolve

from slotproof.base.errors import InputError
from slotproof.formats import registry, simulators
from slotproof.formats.common import assembly, rate_tables
from slotproof.formats.common.adapting import renumbered
from slotproof.formats.common.encodings import accented_words
from slotproof.formats.common.fields import heeded, met_in
from slotproof.formats.common.options import Options
from slotproof.formats.common.parts import LINKS_FROM_ROUTES, OpenInstance, Parts, PlanInSetting
from slotproof.formats.common.reading import FileFault, Reading, Stated
from slotproof.formats.common.source import Source
from slotproof.formats.native import reader as native_reader
from slotproof_verify.model import Instance, Modulation
from slotproof_verify.plan import Plan
from slotproof_verify.scope import implied
from slotproof_verify.values import ModelError, require
from slotproof_verify.verdict import Violation

_RULE_OPTIONS = (
    "capacity",
    "guard",
    "unusable",
    "modulations",
    "align",
    "padding",
    "cores",
    "core_switching",
)

T = TypeVar("T", Parts, Plan)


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


def _noted(found: T, source: Source) -> T:
    """With all that the readers of its file had to say."""
    return evolve(
        found,
        caveats=[*found.caveats, *source.caveats, *(str(guess.assumption) for guess in source.guesses)],
        remarks=[*found.remarks, *source.remarks],
        unmodelled=[*found.unmodelled, *met_in(source)],
    )


def built(parts: Parts, options: Options, *, by_rate: bool = False) -> Instance:
    """The instance that the parts and the options make. `modulations` may name a file.

    With `by_rate` it may be a table by rate, which only the reader of a simulator's log can apply.
    """
    given = options.get("modulations")
    if not isinstance(given, str | os.PathLike):
        return assembly.build(parts, options)
    source = Source.open(given, {**options, "sheet": None})
    with source.locating_errors():
        found: Sequence[Modulation]
        if rate_tables.is_rate_table(source):
            remedy = "For any other plan, give a table of name, reach_km and gbps_per_slot."
            require(by_rate, "a table by rate is read only with a simulator's log", remedy)
            found = rate_tables.read_rate_table(source)
        elif source.documents:
            found = native_reader.read_modulations(source)
        else:
            from slotproof.formats.table.rules import read_modulations

            found = read_modulations(source, parts.grid.slot_ghz if parts.grid else None)
        if not found:
            remedy = "Give a table with the columns name, reach_km, and gbps_per_slot or spectral_efficiency."
            raise ModelError("it lists no modulations", remedy)
        found = Instance((), (), modulations=found).modulations
    return assembly.build(_noted(parts, source), {**options, "modulations": found})


def network_in(source: Source, format: str | None) -> Parts:
    with source.locating_errors():
        parts: Parts = registry.reader(source, format, "network")(source)
        if not parts.links:
            raise source.error("it lists no links", "Give the topology with --network.")
        parts = _noted(evolve(parts, demands=(), disjoint=()), source)
        # Only to find the network's own faults here, where they are laid to its file.
        given = source.options
        slot_ghz = given.get("slot_ghz") or simulators.SLOT_GHZ
        table: Options = {
            "modulations": given.get("modulations"),
            "modulation_set": given.get("modulation_set"),
        }
        built(parts, {**table, "slot_ghz": slot_ghz}, by_rate=True)
    return parts


def _beside(source: Source) -> Options:
    """The options for the files that go with this one. They would refuse the names of a log's columns."""
    if not source.options.get("columns") or not simulators.FORMAT.claims(source):
        return source.options
    from slotproof.formats.simulators.recognising import columns_of_other_files

    return {**source.options, "columns": columns_of_other_files(source)}


def network_for(source: Source) -> Parts | None:
    options = _beside(source)
    given = options.get("network")
    if isinstance(given, Instance):
        return evolve(Parts.of(given), demands=(), disjoint=())
    if given is None or isinstance(given, Parts):
        return given
    apart = opened(given, {**options, "sheet": None})
    apart.names, apart.beside = accented_words(source.data), source
    return network_in(apart, None)


def instance_in(source: Source, format: str | None, network: Parts | None) -> Instance:
    source.names = network.names() if network else ()
    with source.locating_errors():
        parts: Parts = registry.reader(source, format, "instance")(source, network)
        if not parts.demands:
            remedy = "List at least one. A file with only the topology goes after --network."
            raise source.error("the instance has no demands", remedy)
        parts = assembly.joined(_noted(parts, source), network)
        if not parts.links:
            raise source.error("it lists demands but no links", "Give the topology with --network.")
        try:
            return built(parts, source.options)
        except ModelError as fault:
            hints = [f"Not checked: {caveat}." for caveat in parts.caveats if "--encoding" in caveat]
            raise ModelError(fault.cause, " ".join([fault.remedy, *hints]), fault.place) from None


def settled(instance: Instance) -> Instance:
    """The instance as it stands without a plan. It is an error if its widths need one."""
    return instance.answered_by(None) if isinstance(instance, OpenInstance) else instance


def plan_in(source: Source, format: str | None, instance: Instance | None, network: Parts | None) -> Plan:
    options = source.options
    known = Parts() if network is None else network
    if instance is not None:
        own = instance.detail if isinstance(instance, OpenInstance) else None
        known = evolve(Parts.of(instance), detail=own or known.detail)
    source.names = known.names()
    with source.locating_errors():
        if registry.format_of(source, format) is simulators.FORMAT:
            return _log_in(source, known, has_instance=instance is not None)
        plan = _bridged(registry.reader(source, format, "plan")(source, known))
        if first := options.get("first_slot"):
            plan = evolve(renumbered(plan, -first), first_slot=first)
        if options.get("duplex") and instance is None:
            both_ways = [path if path.duplex else evolve(path, duplex=True) for path in plan.lightpaths]
            plan = evolve(plan, lightpaths=both_ways)
        plan = heeded(_noted(plan, source), options.get("strict"), options.get("ignore"))
        return plan if instance is not None else _in_setting(plan, network, options)


def _bridged(found: Plan | Reading) -> Plan:
    if isinstance(found, PlanInSetting):
        stated = Stated(
            demands=found.stated,
            disjoint=found.disjoint,
            ends=found.stated_ends,
            rates=found.rates,
            part_of=found.requests,
        )
        faults = [FileFault(v.rule, v.message, v.demands, v.slots, v.time) for v in found.faults]
        return evolve(
            found,
            reading=Reading(
                setting=found.setting,
                stated=stated,
                faults=faults,
                time_step=found.time_step,
                realigned=found.realigned,
            ),
        )
    if isinstance(found, Plan):
        return found
    assert found.plan is not None
    return evolve(
        PlanInSetting.of(found.plan, found.setting),
        reading=found,
        dates=found.dates,
        realigned=found.realigned,
        stated_ends=dict(found.stated.ends),
        faults=tuple(
            Violation(f.rule, f.message, f.demands, slots=f.slots, time=f.time) for f in found.faults
        ),
        requests=dict(found.stated.part_of),
        time_step=found.time_step,
        stated=found.stated.demands,
        disjoint=found.stated.disjoint,
        rates=dict(found.stated.rates),
    )


def _log_in(source: Source, known: Parts, *, has_instance: bool) -> Plan:
    """A log's reader applies the options itself, since they overrule its simulator's conventions."""
    options = _beside(source)
    if known.links and not has_instance:
        usual: Options = {"slot_ghz": options.get("slot_ghz") or simulators.SLOT_GHZ}
        known = evolve(Parts.of(built(known, options | usual, by_rate=True)), detail=known.detail)
    plan = _bridged(registry.reader(source, simulators.FORMAT.name, "plan")(source, known))
    plan = heeded(_noted(plan, source), options.get("strict"), options.get("ignore"))
    return plan if known.links else _in_setting(plan, None, options)


def _in_setting(plan: Plan, network: Parts | None, options: Options) -> Plan:
    """A plan without an instance is still held to the network and the rules that were given."""
    own, redrawn = (plan.setting, plan.redraws_network) if isinstance(plan, PlanInSetting) else (None, False)
    if (
        own is None
        and network is None
        and all(options.get(key) is None or options.get(key) is False for key in _RULE_OPTIONS)
    ):
        return plan
    parts = Parts() if own is None else Parts.of(own)
    if not parts.links:
        parts = assembly.joined(parts, network)
    elif network is not None and tuple(network.links) != parts.links and not redrawn:
        raise InputError("the plan's file has links of its own", "Leave out --network.")
    if not parts.links:
        if options.get("modulations") is not None:
            raise InputError("--modulations needs the lengths of the links", "Give them with --network.")
        loosest, plan = implied(plan)
        parts = evolve(parts, links=loosest.links, caveats=[*parts.caveats, LINKS_FROM_ROUTES])
    return PlanInSetting.of(plan, built(parts, options))
