"""Reading back what is about to be written, to tell what a format dropped."""

from collections.abc import Callable
from math import lcm
from pathlib import Path
from typing import Any

from slotproof.base.errors import InputError
from slotproof.formats import loading
from slotproof.formats.common import assembly
from slotproof.formats.common.export import Export
from slotproof.formats.common.reading import Reading, reading_of
from slotproof.formats.common.source import Source
from slotproof_verify.model import Demand, Instance
from slotproof_verify.plan import Lightpath, Plan


def _by_arc(key: str) -> Callable[[Instance], Any]:
    return lambda instance: {
        (arc, value)
        for link in instance.links
        for arc in link.directions
        if (value := getattr(link, key)) not in (None, ())
    }


def _by_demand(*keys: str) -> Callable[[Instance], Any]:
    return lambda instance: [[getattr(demand, key) for key in keys] for demand in instance.demands]


def _by_lightpath(*keys: str) -> Callable[[Plan], Any]:
    return lambda plan: [[getattr(path, key) for key in keys] for path in plan.lightpaths]


def _cores(instance: Instance) -> Any:
    counts = ((link, link.cores or instance.cores or 1) for link in instance.links)
    return {(arc, count) for link, count in counts for arc in link.directions if count > 1}


def _slots(plan: Plan) -> Any:
    """A list of adjacent slots and the range that they fill are one thing."""
    found: list[Any] = []
    for path in plan.lightpaths:
        start, width, slots = path.start, path.width, path.slots
        run = slots and slots == tuple(range(slots[0], slots[0] + len(slots)))
        if slots and run and start in (None, slots[0]) and width in (None, len(slots)):
            start, width, slots = slots[0], len(slots), None
        found.append((start, width, slots, path.slots_per_link))
    return found


_OF_INSTANCE: dict[str, Callable[[Instance], Any]] = {
    "the capacity (give --capacity when reading)": lambda instance: instance.capacity,
    "the guard band (give --guard when reading)": lambda instance: instance.guard,
    "the modulations (give --modulations when reading)": lambda instance: instance.modulations,
    "the transceivers (give --transceivers when reading)": lambda instance: instance.transceivers,
    "the regenerators (give --regenerators when reading)": lambda instance: {*instance.regenerators},
    "the links' noise": _by_arc("noise"),
    "where the slots lie in frequency": lambda instance: instance.grid,
    "which way the links run": lambda instance: {arc for link in instance.links for arc in link.directions},
    "the links' lengths": _by_arc("km"),
    "the links' ids": _by_arc("id"),
    "the unusable slots": _by_arc("unusable"),
    "the demands' ids": _by_demand("id"),
    "the spelling of the nodes' names": _by_demand("source", "target"),
    "the demands' routes": _by_demand("routes"),
    "which demands are duplex": _by_demand("duplex"),
    "the pinned starts": _by_demand("start"),
    "the nodes that routes must pass (via)": _by_demand("via"),
    "what routes must avoid": _by_demand("avoid"),
    "the longest routes (max_km)": _by_demand("max_km"),
    "the alignment": lambda instance: (
        [lcm(instance.align, d.align) for d in instance.demands] or instance.align
    ),
    "the padding (give --padding when reading)": lambda instance: instance.padding,
    "the links' shared risks": _by_arc("risks"),
    "which demands must be disjoint": lambda instance: {
        (*sorted(g.demands), g.by) for g in instance.disjoint
    },
    "which demands are backups, and which of those are shared": _by_demand("protects", "shared"),
    "the demands' lifetimes": _by_demand("arrives", "departs"),
    "the cores": _cores,
    "that lightpaths may change core (give --core-switching when reading)": lambda i: i.core_switching,
    "where the bands lie": lambda instance: instance.bands,
}
_OF_PLAN: dict[str, Callable[[Plan], Any]] = {
    "the blocked demands": lambda plan: plan.blocked,
    "the spelling of names": _by_lightpath("demand"),
    "the spelling of routes, or their inner nodes": _by_lightpath("route"),
    "the choice among parallel links": lambda plan: [
        p.links if any(p.links or ()) else None for p in plan.lightpaths
    ],
    "the modulations": _by_lightpath("modulation"),
    "the transceivers' modes": _by_lightpath("transceiver"),
    "which lightpaths are duplex": _by_lightpath("duplex"),
}
_OF_SPECTRA: dict[str, Callable[[Lightpath], Any]] = {
    "lifetimes": lambda path: (
        None if path.arrives is None and path.departs is None else (path.arrives, path.departs)
    ),
    "cores": lambda path: (
        path.core if any(path.core if isinstance(path.core, tuple) else [path.core]) else None
    ),
    "bands": lambda path: path.band,
    "carriers": lambda path: path.carrier,
}


def _by_stated(*keys: str) -> Callable[[Plan], Any]:
    """For each demand whose rows give any of the keys."""
    blank = Demand("", "a", "b", 1)
    unset = [getattr(blank, key) for key in keys]

    def feature(plan: Plan) -> Any:
        values = {d.id: [getattr(d, key) for key in keys] for d in reading_of(plan).stated.demands}
        return {label: given for label, given in values.items() if given != unset}

    return feature


def _stated_groups(plan: Plan) -> Any:
    return {(*sorted(group.demands), group.by) for group in reading_of(plan).stated.disjoint}


def _stated_rates(plan: Plan) -> Any:
    stated = reading_of(plan).stated
    return {demand.id: demand.gbps for demand in stated.demands if demand.gbps} | dict(stated.rates)


def _blocked_requests(plan: Plan) -> Any:
    blocked = set(plan.blocked)
    return {
        (d.id, d.source, d.target, d.lifetime) for d in reading_of(plan).stated.demands if d.id in blocked
    }


_OF_ROWS: dict[str, Callable[[Plan], Any]] = {
    "which lightpaths are backups, and which of those are shared": _by_stated("protects", "shared"),
    "the rows' via, avoid and max_km": _by_stated("via", "avoid", "max_km"),
    "the rows' alignment": _by_stated("align"),
    "which lightpaths must be disjoint": _stated_groups,
    "the rows' regenerators (give --regenerators when reading)": lambda plan: {
        *reading_of(plan).stated.sites
    },
    "the rows' rates": _stated_rates,
    "the ends and times of blocked requests": _blocked_requests,
}


def _source(export: Export, path: Path) -> Source:
    content = export.files[path]
    data = content.encode(errors="backslashreplace") if isinstance(content, str) else content
    return Source(str(path), data, export.options)


def _note(export: Export, features: dict[str, Callable[[Any], Any]], before: Any, after: Any) -> None:
    for what, feature in features.items():
        if feature(before) != feature(after):
            export.drop(what)
    if not {*before.caveats} <= {*after.caveats}:
        export.drop("the notes on what was not checked")
    for name in dict.fromkeys(field.name for field in before.unmodelled):
        export.drop(f"{name!r}, which is not modelled and may change a verdict")


def note_instance_losses(export: Export, expected: Instance) -> None:
    try:
        network: Reading | None = None
        if (apart := export.options.get("network")) is not None:
            network = loading.network_in(_source(export, apart), export.format)
        if expected.demands:
            found = loading.instance_in(_source(export, export.path), export.format, network)
        else:
            found = assembly.build(loading.network_in(_source(export, export.path), export.format), {})
    except InputError as error:
        raise export.refusal(f"it would not read back ({error.cause})") from None
    if (sizes := _by_demand("width", "gbps"))(found) != sizes(expected):
        raise export.refusal("the demands' sizes would change")
    _note(export, _OF_INSTANCE, expected, found)


def note_plan_losses(export: Export, expected: Plan) -> Plan:
    """The plan as it reads back. Other slots would be another plan, and perhaps a repaired one."""
    reading = reading_of(expected)
    setting = reading.setting if reading.stated.demands else None
    network = Reading(links=setting.links) if setting and export.format == "table" else None
    try:
        found = loading.plan_in(_source(export, export.path), export.format, None, network)
    except InputError as error:
        raise export.refusal(f"it would not read back ({error.cause})") from None
    if _slots(found) != _slots(expected):
        raise export.refusal("the lightpaths' slots would change")
    _note(export, _OF_PLAN, expected, found)
    return found


def require_same_spectra(export: Export, plan: Plan, found: Plan | None) -> None:
    """Without its times, cores, bands or carriers it is another plan. `found` is what reads back, if any."""
    for what, feature in _OF_SPECTRA.items():
        before, after = ([*filter(None, map(feature, p.lightpaths))] if p else [] for p in (plan, found))
        if before != after:
            raise export.refusal(f"the lightpaths' {what} would be lost, and it would be another plan")
    # GNPy's writer says for itself which modes it cannot hold.
    if found is None and export.format != "gnpy" and any(path.transceiver for path in plan.lightpaths):
        export.drop("the transceivers' modes")
    for name in dict.fromkeys(field.name for field in plan.unmodelled) if found is None else ():
        export.drop(f"{name!r}, which is not modelled and may change a verdict")


def note_stated_losses(export: Export, plan: Plan, found: Plan | None) -> None:
    """What a table's rows say of their demands is no part of a plan in any other format."""
    after = found or Plan(())
    for what, feature in _OF_ROWS.items():
        if (before := feature(plan)) and before != feature(after):
            export.drop(what)
