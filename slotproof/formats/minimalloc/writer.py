"""Instances and plans on a chain, or with lifetimes on one link, as MiniMalloc's CSV."""

import re
from collections.abc import Sequence
from itertools import pairwise
from math import lcm

from attrs import evolve

from slotproof.formats.common.adapting import in_slots, renamed
from slotproof.formats.common.export import Export
from slotproof.formats.common.reading import reading_of
from slotproof.formats.minimalloc.buffers import Buffer
from slotproof.formats.minimalloc.models import ONE_LINK
from slotproof.formats.rows.writing import Rows, delimited, without_empty_columns
from slotproof_verify.model import Demand, Instance
from slotproof_verify.plan import Lightpath, Plan

_HEADER = ["id", "lower", "upper", "size", "alignment", "gaps", "offset"]
_Row = tuple[str, int, int, int | None, int | None]
_TIME = re.compile("0|-?[1-9][0-9]{0,17}")


def _times(export: Export, problem: Instance) -> dict[str, str]:
    """Each node's point in time: its name where the names are numbers in order, or else its position."""
    near: dict[str, list[str]] = {node: [] for node in problem.nodes}
    for link in problem.links:
        near[link.source].append(link.target)
        near[link.target].append(link.source)
    order = dict.fromkeys([node for node in near if len(near[node]) == 1][:1])
    while order and (ahead := [node for node in near[next(reversed(order))] if node not in order]):
        order[ahead[0]] = None
    if not len(order) == len(near) == len(problem.links) + 1:
        raise export.refusal("the network is not a chain")
    for chain in (list(order), list(order)[::-1]):
        position = {node: number for number, node in enumerate(chain)}
        if all(position[demand.source] < position[demand.target] for demand in problem.demands):
            timed = all(map(_TIME.fullmatch, chain)) and all(int(a) < int(b) for a, b in pairwise(chain))
            return {node: node if timed else str(position[node]) for node in chain}
    raise export.refusal("the demands run both ways along the chain")


def write_instance(export: Export, problem: Instance) -> Instance:
    """Write the demands as buffers, and return the instance that should read back."""
    kept = _kept_rows(problem)
    export.options["buffers"] = "lifetimes" if tuple(problem.nodes) == ONE_LINK else "chain"
    if export.options["buffers"] == "lifetimes":
        problem = in_slots(export, problem)
        rows = [(d.id, *_lifetime(export, d), d.width, d.start) for d in problem.demands]
        export.files[export.path] = _text(rows, problem, kept, placed=False)
        return _without_gaps(problem, kept)
    problem = renamed(export, in_slots(export, problem), _times(export, problem))
    if any(link.one_way and int(link.source) > int(link.target) for link in problem.links):
        raise export.refusal("a one-way link runs against the demands")
    rows = [(d.id, int(d.source), int(d.target), d.width, d.start) for d in problem.demands]
    export.files[export.path] = _text(rows, problem, kept, placed=False)
    # A chain leaves one route for each demand, so naming it loses nothing.
    nodes = sorted(problem.nodes, key=int)
    at = {node: number for number, node in enumerate(nodes)}
    routed = [evolve(d, routes=[nodes[at[d.source] : at[d.target] + 1]]) for d in problem.demands]
    return _without_gaps(evolve(problem, demands=routed), kept)


def _without_gaps(problem: Instance, kept: list[Buffer]) -> Instance:
    """Gaps are not modelled, but they are written back, so they are not lost."""
    lost = [field for field in problem.unmodelled if not (kept and field.name == "gaps")]
    return evolve(problem, unmodelled=lost)


def _lifetime(export: Export, timed: Demand | Lightpath) -> tuple[int, int]:
    arrives, departs = timed.arrives, timed.departs
    if arrives is None or departs is None or arrives.denominator > 1 or departs.denominator > 1:
        raise export.refusal("a lifetime does not begin and end at whole numbers")
    return int(arrives), int(departs)


def write_plan(export: Export, answer: Plan, problem: Instance | None) -> Plan:
    """Write the lightpaths as offsets, and return the plan that should read back."""
    nodes = {node for path in answer.lightpaths for node in path.route}
    export.options["first_slot"] = 0
    export.options["buffers"] = "lifetimes" if nodes == set(ONE_LINK) else "chain"
    if export.options["buffers"] == "lifetimes":
        rows = [(p.demand, *_lifetime(export, p), p.width, p.start) for p in answer.lightpaths]
        export.files[export.path] = _text(rows, problem, _kept_rows(problem), placed=True)
        return answer
    times = _times(export, problem) if problem else {node: node for node in nodes if _TIME.fullmatch(node)}
    if not nodes <= times.keys():
        raise export.refusal("its nodes are not points in time", "Give the instance as well.")
    paths = [evolve(path, route=[times[node] for node in path.route]) for path in answer.lightpaths]
    at = {str(time): n for n, time in enumerate(sorted(map(int, times.values())))}
    if any(len(p.route) < 2 or any(at[b] != at[a] + 1 for a, b in pairwise(p.route)) for p in paths):
        raise export.refusal("a route does not run forward along the chain")
    if any(old != new for old, new in times.items()):
        export.drop("the nodes' names; they are numbered instead")
    rows = [(p.demand, int(p.route[0]), int(p.route[-1]), p.width, p.start) for p in paths]
    export.files[export.path] = _text(rows, problem, _kept_rows(problem), placed=True)
    return evolve(answer, lightpaths=paths)


def _kept_rows(problem: Instance | None) -> list[Buffer]:
    reading = reading_of(problem)
    return list(reading.detail or ()) if reading.format == "minimalloc" else []


def _text(rows: Sequence[_Row], problem: Instance | None, kept: list[Buffer], *, placed: bool) -> str:
    """MiniMalloc ends a line at the newline alone, knows no byte-order mark, and needs every alignment."""
    aligns = {d.id: lcm(problem.align, d.align) for d in problem.demands} if problem else {}
    aligns |= {buffer.id: buffer.alignment for buffer in kept if not buffer.size}
    gaps = {buffer.id: " ".join(map(str, buffer.gaps)) or None for buffer in kept}
    empty = [(b.id, b.lower, b.upper, 0, b.offset or 0 if placed else b.offset) for b in kept if not b.size]
    aligned = any(align > 1 for align in aligns.values())
    full: Rows = [
        (label, lower, upper, size, aligns.get(label, 1) if aligned else None, gaps.get(label), offset)
        for label, lower, upper, size, offset in [*rows, *empty]
    ]
    return delimited(without_empty_columns(_HEADER, full, 4)).replace("\r\n", "\n").removeprefix("\ufeff")
