"""Instances and plans in the forms of the min-RWA and RSAinstances benchmarks."""

import json
import re

from attrs import evolve

from slotproof.formats import json_text
from slotproof.formats.loading import renumbered
from slotproof.formats.writing.export import Export
from slotproof_verify.model import Instance, Route
from slotproof_verify.network import width_with
from slotproof_verify.plan import Plan
from slotproof_verify.rules.words import decimal

_NUMBER = re.compile("0|[1-9][0-9]{0,17}")


def renamed(export: Export, instance: Instance, names: dict[str, str]) -> Instance:
    """The instance with other names for its nodes, and a warning if any of them differs."""
    if all(old == new for old, new in names.items()):
        return instance
    export.drop("the nodes' names; they are numbered instead")
    links = [evolve(link, source=names[link.source], target=names[link.target]) for link in instance.links]
    demands = [
        evolve(
            demand,
            source=names[demand.source],
            target=names[demand.target],
            routes=demand.routes and [Route(map(names.__getitem__, r.nodes), r.links) for r in demand.routes],
        )
        for demand in instance.demands
    ]
    return evolve(instance, links=links, demands=demands)


def in_slots(export: Export, instance: Instance) -> Instance:
    if all(demand.gbps is None for demand in instance.demands):
        return instance
    if instance.modulations:
        raise export.refusal("its widths depend on the routes")
    export.drop("the rates; they are given as widths instead")
    return evolve(
        instance, demands=[evolve(d, width=width_with(d, None), gbps=None) for d in instance.demands]
    )


def _edges(export: Export, instance: Instance) -> list[tuple[str, str]]:
    arcs = [arc for link in instance.links for arc in link.directions]
    if len(set(arcs)) < len(arcs):
        raise export.refusal("it has parallel links")
    return [(link.source, link.target) for link in instance.links]


def _numbers(export: Export, names: list[str]) -> dict[str, int | str]:
    if not all(map(_NUMBER.fullmatch, names)):
        export.warnings.append("some names are not numbers, as the benchmark's own programs need them to be")
    return {name: int(name) if _NUMBER.fullmatch(name) else name for name in names}


def min_rwa_instance(export: Export, instance: Instance) -> Instance:
    instance = in_slots(export, instance)
    if any(demand.width != 1 for demand in instance.demands):
        raise export.refusal("a demand is wider than one slot")
    name = _numbers(export, [*instance.nodes, *(demand.id for demand in instance.demands)])
    edges = [{"source": name[tail], "target": name[head]} for tail, head in _edges(export, instance)]
    traffics = [{"ID": name[d.id], "src": name[d.source], "dst": name[d.target]} for d in instance.demands]
    graph = {"edges": edges, "nodeNum": len(instance.nodes)}
    export.files[export.path] = json_text.dump({"graph": graph, "traffics": traffics})
    return instance


def min_rwa_plan(export: Export, plan: Plan, instance: Instance | None) -> Plan:
    paths = renumbered(plan, export.options.get("first_slot") or 0).lightpaths
    if any(path.width != 1 or path.start is None for path in paths):
        raise export.refusal("a lightpath does not have a start and a width of one slot")
    name = _numbers(export, [text for path in paths for text in (path.demand, *path.route)])
    rows = [{"ID": name[p.demand], "path": [name[node] for node in p.route], "wave": p.start} for p in paths]
    header = {"problem": "Routing and WaveLength Assignment", "obj": len({path.start for path in paths})}
    export.files[export.path] = json.dumps(header) + "\n" + json_text.dump({"traOut": rows})
    return plan


def rsa_instance(export: Export, instance: Instance) -> Instance:
    instance, nodes = in_slots(export, instance), instance.nodes
    if not all(map(_NUMBER.fullmatch, nodes)):
        instance = renamed(export, instance, {node: str(number) for number, node in enumerate(nodes)})
    measured = all(link.km is not None for link in instance.links)
    topology = [f"# |N| |E|, then a line for each edge\n{len(nodes)}\t{len(instance.links)}\n"]
    for link, ends in zip(instance.links, _edges(export, instance), strict=True):
        topology.append(
            "\t".join([*ends, *([decimal(link.km)] if measured and link.km is not None else [])]) + "\n"
        )
    if not instance.demands:
        export.files[export.path] = "".join(topology)
        return instance
    if instance.capacity is None:
        raise export.refusal("it has no capacity", "Give one with --capacity.")
    demands = [f"# S |D|, then a line for each demand\n{instance.capacity}\t{len(instance.demands)}\n"]
    demands += [f"{demand.source}\t{demand.target}\t{demand.width}\n" for demand in instance.demands]
    apart = export.options["network"] = export.beside(".topology.txt")
    export.files |= {export.path: "".join(demands), apart: "".join(topology)}
    export.warnings.append(f"the topology is in {apart}; give it with --network")
    return instance
