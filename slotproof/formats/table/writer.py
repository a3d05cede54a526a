"""Instances and plans as tables: the sheets of one workbook, or a CSV file for each."""

import json
import re
from collections.abc import Mapping, Sequence
from typing import Any

from attrs import asdict, evolve

from slotproof.formats.common.adapting import renumbered
from slotproof.formats.common.cells import BLANKS
from slotproof.formats.common.export import Export
from slotproof.formats.common.guesses import LoadedFile
from slotproof.formats.common.reading import reading_of
from slotproof.formats.rows.writing import Rows, delimited, json_lines, workbook
from slotproof.formats.table import plan_figures
from slotproof_verify.model import Demand, Disjoint, Instance, Link, Transceiver
from slotproof_verify.periods import ALWAYS
from slotproof_verify.plan import Lightpath, Plan

Record = dict[str, Any]

_SIMPLE_NAME = re.compile(r"\w([\w .-]*\w)?")


def _listed(values: Sequence[object] | None) -> str | None:
    return None if values is None else json.dumps(values, ensure_ascii=False).replace("|", r"\u007c")


def _route(nodes: Sequence[str]) -> str | None:
    simple = len(nodes) > 1 and all(map(_SIMPLE_NAME.fullmatch, nodes))
    return "->".join(nodes) if simple else _listed(nodes)


def _names(names: Sequence[str]) -> str | None:
    simple = all(name.isalnum() and name.lower() not in BLANKS for name in names)
    return (";".join(names) if simple else _listed(names)) if names else None


def _kind(export: Export) -> str:
    suffix = export.plain_path.suffix.lower()[1:]
    return export.chosen if export.chosen in ("csv", "tsv", "xlsx", "jsonl") else suffix


def _text(export: Export, rows: Rows) -> str:
    if _kind(export) in ("jsonl", "ndjson"):
        return json_lines(rows)
    return delimited(rows, "\t" if _kind(export) == "tsv" else ",")


def _table(records: Sequence[Record], keep: Sequence[str]) -> Rows:
    """The columns in `keep`, and each other one in which some record has a value."""
    order = dict.fromkeys([*keep, *(key for record in records for key in record)])
    header = [key for key in order if key in keep or any(record.get(key) is not None for record in records)]
    return [header, *([record.get(key) for key in header] for record in records)]


def _link(link: Link, problem: Instance, cores: int | None) -> Record:
    return {
        "source": link.source,
        "target": link.target,
        "one_way": link.one_way,
        "id": link.id,
        "km": link.km,
        "noise": link.noise,
        "slots": problem.capacity,
        "unusable": " ".join(f"{low}..{high - 1}" for low, high in link.unusable) or None,
        "risks": _names(link.risks),
        "cores": link.cores or cores,
    }


def _modes(modes: Sequence[Transceiver]) -> list[Record]:
    """A blank limit might have been forgotten, so a mode that has none says so."""
    records = [asdict(mode) for mode in modes]
    for limit in ("reach_km", "max_noise"):
        if any(record[limit] is not None for record in records):
            records = [record | {limit: record[limit] or "unlimited"} for record in records]
    return records


def _sites(problem: Instance) -> str | None:
    """As a list, where a lone name might be taken for a count or for a word such as `any`."""
    return _listed(problem.regenerators) if problem.regenerators else None


def _keys(demand: Demand) -> Record:
    return {
        "via": _names(demand.via),
        "avoid": _names(demand.avoid),
        "max_km": demand.max_km,
        "align": demand.align if demand.align > 1 else None,
        "protects": demand.protects,
        "shared": demand.shared or None,
    }


def _demand(demand: Demand, working: Demand | None) -> Record:
    """Where a backup's row is blank, it takes after the `working` demand."""
    outlives = working and working.lifetime != demand.lifetime == ALWAYS
    return {
        "id": demand.id,
        "source": demand.source,
        "target": demand.target,
        "width": demand.width,
        "gbps": demand.gbps,
        "routes": demand.routes and " | ".join(_route(route.nodes) or "" for route in demand.routes),
        "duplex": demand.duplex if demand.duplex or (working and working.duplex) else None,
        "pinned": demand.start,
        "arrives": demand.arrives,
        "departs": "never" if outlives else demand.departs,
        **_keys(demand),
    }


def _memberships(groups: Sequence[Disjoint]) -> dict[str, Record]:
    """For each demand in a group, its cells under `disjoint_group` and `disjoint_by`."""
    joined: dict[str, dict[str, str]] = {}
    for number, group in enumerate(groups, 1):
        for label in group.demands:
            joined.setdefault(label, {})[f"g{number}"] = group.by
    return {
        label: {"disjoint_group": ";".join(own), "disjoint_by": ";".join(own.values())}
        for label, own in joined.items()
    }


def _sheets_of_rules(problem: Instance) -> dict[str, Rows]:
    settings = {
        "guard": problem.guard,
        "align": problem.align if problem.align > 1 else None,
        "padding": problem.padding,
        "cores": problem.cores,
        "core_switching": problem.core_switching,
        "slot_ghz": problem.grid and problem.grid.slot_ghz,
        "first_thz": problem.grid and problem.grid.first_thz,
        "regenerators": _sites(problem),
    }
    sheets: dict[str, Rows] = {
        "settings": [("setting", "value"), *(row for row in settings.items() if row[1])],
        "bands": [("band", "start", "slots"), *((b.name, b.start, b.slots) for b in problem.bands)],
        "disjoint": [("demands", "by"), *((_names(g.demands), g.by) for g in problem.disjoint)],
    }
    return {name: rows for name, rows in sheets.items() if len(rows) > 1}


def write_instance(export: Export, problem: Instance) -> Instance:
    """A CSV file has no sheet of settings, so there the columns of links and demands hold what they can."""
    is_workbook = _kind(export) == "xlsx"
    links = [_link(link, problem, None if is_workbook else problem.cores) for link in problem.links]
    by_id: dict[str | None, Demand] = {demand.id: demand for demand in problem.demands}
    demands = [_demand(demand, by_id.get(demand.protects)) for demand in problem.demands]
    if not is_workbook:
        rules: Record = {
            "align": problem.align if problem.align > 1 else None,
            "padding": problem.padding or None,
            "core_switching": problem.core_switching or None,
        }
        links, groups = [link | rules for link in links], _memberships(problem.disjoint)
        demands = [demand | groups.get(demand["id"], {}) for demand in demands]
        if links:
            links[0]["regenerator_sites"] = _sites(problem)
    formats = [asdict(modulation) for modulation in problem.modulations]
    tables = {
        "demands": (demands, ["id", "source", "target"]),
        "links": (links, ["source", "target", "one_way"]),
        "modulations": (formats, ["name", "reach_km", "gbps_per_slot"]),
        "transceivers": (_modes(problem.transceivers), ["name", "gbps", "slots", "cost"]),
    }
    sheets = {name: _table(records, keep) for name, (records, keep) in tables.items() if records}
    if is_workbook:
        export.files[export.path] = workbook(export, sheets | _sheets_of_rules(problem))
        return problem
    (_, first), *others = sheets.items()
    export.files[export.path] = _text(export, first)
    for name, rows in others:
        path, flag = (
            export.beside(f".{name}{export.plain_path.suffix}"),
            "network" if name == "links" else name,
        )
        export.files[path] = _text(export, rows)
        export.warnings.append(
            f"a CSV file holds one table, so the {name} are in {path}; give it with --{flag}"
        )
        if name == "links":
            export.options["network"] = path
        elif name == "modulations":
            export.options["modulations"] = problem.modulations
        else:
            export.options["transceivers"] = LoadedFile(
                str(path), _text(export, rows).encode(errors="backslashreplace")
            )
    return problem


def _lightpath(path: Lightpath) -> Record:
    return {
        "id": path.demand,
        "route": _route(path.route),
        "first_slot": path.start,
        "width": path.width,
        "slots": _listed(path.slots),
        "slots_per_link": _listed(path.slots_per_link),
        "links": _listed(path.links),
        "modulation": path.modulation,
        "transceiver": path.transceiver,
        "carrier": path.carrier or None,
        "duplex": path.duplex or None,
        "core": _listed(path.core) if isinstance(path.core, tuple) else path.core,
        "band": path.band,
        "arrives": path.arrives,
        "departs": path.departs,
    }


def _blocked(label: str, demand: Demand | None) -> Record:
    """With what the request asked for, from which its blocking can be counted and explained."""
    asked = ("source", "target", "width", "gbps", "arrives", "departs") if demand else ()
    return {"id": label, **{key: getattr(demand, key) for key in asked}, "status": "blocked"}


def _with_lifetimes(plan: Plan, demands: Mapping[str, Demand]) -> Plan:
    """Each lightpath with the times that it takes from its demand."""
    if all(demand.lifetime == ALWAYS for demand in demands.values()):
        return plan
    timed = []
    for path in plan.lightpaths:
        if (demand := demands.get(path.demand)) is not None:
            arrives = demand.arrives if path.arrives is None else path.arrives
            departs = demand.departs if path.departs is None else path.departs
            path = evolve(path, arrives=arrives, departs=departs)
        timed.append(path)
    return evolve(plan, lightpaths=timed)


def write_plan(export: Export, answer: Plan, problem: Instance | None) -> Plan:
    """Write a row for each lightpath and each blocked demand.

    What the plan's own rows said of their demands is written again. So is what the instance says of
    lifetimes and backups, without which the plan alone would seem to have clashes.
    """
    own = reading_of(answer).stated
    stated, groups = {demand.id: demand for demand in own.demands}, _memberships(own.disjoint)
    demands = {demand.id: demand for demand in problem.demands} if problem else {}
    answer = _with_lifetimes(answer, demands)
    answer, figures = plan_figures.with_figures(answer, problem)
    numbered = renumbered(answer, first) if (first := export.options.get("first_slot")) else answer
    status = {"status": "ok"} if answer.blocked else {}
    records = [_lightpath(path) | status for path in numbered.lightpaths]
    for record, divided in zip(records, plan_figures.divisions(answer, problem), strict=False):
        record |= divided
    records += [_blocked(label, stated.get(label)) for label in answer.blocked]
    for record in records:
        label = record["id"]
        record |= groups.get(label, {})
        if (demand := stated.get(label)) is not None:
            record |= {"gbps": demand.gbps, **_keys(demand)}
        if label in own.rates:
            record["gbps"] = own.rates[label]
        backup = demands.get(label)
        if backup and backup.protects is not None and record.get("status") != "blocked":
            record |= {"protects": backup.protects, "shared": backup.shared or None}
    for record, own_figures in zip(records, figures, strict=False):
        record |= own_figures
    table = _table(records, ["id", "route", "first_slot"])
    is_workbook = _kind(export) == "xlsx"
    export.files[export.path] = (
        workbook(export, {"lightpaths": table}) if is_workbook else _text(export, table)
    )
    return answer
