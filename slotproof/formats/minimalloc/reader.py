"""MiniMalloc's CSV. Memory allocation is spectrum assignment on a chain, whose nodes are points in time."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from itertools import pairwise
from math import lcm
from pathlib import Path

from slotproof.formats.common import limits
from slotproof.formats.common.fields import meet
from slotproof.formats.common.reading import FileFault, Reading
from slotproof.formats.common.source import Source
from slotproof.formats.minimalloc.buffers import GAPS, GAPS_BEYOND, Buffer, read_buffers
from slotproof.formats.rows.table import Table
from slotproof_verify.model import Demand, Instance, Link
from slotproof_verify.plan import Lightpath, Plan
from slotproof_verify.rules.words import listed
from slotproof_verify.values import ModelError


def _times(buffers: list[Buffer]) -> list[int]:
    return sorted({time for buffer in buffers for time in (buffer.lower, buffer.upper)})


def _routes(buffers: list[Buffer], times: list[int]) -> list[tuple[str, ...]]:
    inner = [(bisect_right(times, buffer.lower), bisect_left(times, buffer.upper)) for buffer in buffers]
    hops = sum(high - low + 1 for low, high in inner)
    limits.require_within(hops, limits.MOST_HOPS, "hops", "Split the buffers in time.")
    nodes = list(map(str, times))
    return [
        (str(buffer.lower), *nodes[low:high], str(buffer.upper))
        for buffer, (low, high) in zip(buffers, inner, strict=True)
    ]


def _chain(table: Table, buffers: list[Buffer], *, pinned: bool) -> Reading:
    times, demands = _times(buffers), []
    for buffer, route in zip(buffers, _routes(buffers, times), strict=True):
        start, align = buffer.offset if pinned else None, buffer.alignment
        try:
            demands.append(
                Demand(buffer.id, route[0], route[-1], buffer.size, routes=[route], start=start, align=align)
            )
        except ModelError as fault:
            raise ModelError(fault.cause, fault.remedy, table.place(buffer.line)) from None
        if buffer.gaps:
            windows = [gap.window for gap in buffer.gaps if gap.window]
            kind = GAPS if all(low >= 0 and high <= buffer.size for low, high in windows) else GAPS_BEYOND
            meet(table.source, "gaps", kind, table.place(buffer.line), buffer.id)
    return Reading(
        links=[Link(*ends) for ends in pairwise(times)],
        demands=demands,
        name=Path(table.source.name).stem,
        places={"demands": [table.place(buffer.line) for buffer in buffers]},
    )


def _without_empty(source: Source, buffers: list[Buffer], known: Reading) -> list[Buffer]:
    """An empty buffer meets no other. One that the instance gives a size stays, and is then too small."""
    sized = {demand.id for demand in known.demands}
    if empty := [buffer.id for buffer in buffers if not buffer.size and buffer.id not in sized]:
        source.remark(f"buffers of size 0 hold no memory, and were passed over: {listed(empty)}")
    if empty and len(empty) == len(buffers) and not sized:
        raise ModelError("every buffer has size 0, so there is nothing to place", "Is it the right file?")
    return [buffer for buffer in buffers if buffer.size or buffer.id in sized]


def read_instance(source: Source, network: Reading | None) -> Reading:
    """An offset pins its buffer, as it does for MiniMalloc."""
    table, buffers = read_buffers(source)
    parts = _chain(table, _without_empty(source, buffers, Reading()), pinned=True)
    if rows := [buffer for buffer in buffers if buffer.gaps or not buffer.size]:
        parts.detail = rows
    return parts


def _faults(source: Source, buffers: list[Buffer], known: Reading) -> Iterator[FileFault]:
    """What no demand holds a buffer to: an alignment that only the plan gives, or any for an empty buffer."""
    aligns = {demand.id: lcm(demand.align, known.align or 1) for demand in known.demands}
    capacity = source.options.get("capacity") or known.capacity
    for label, _, _, size, alignment, _, offset, _ in buffers:
        if offset is None or (size and label not in aligns):
            continue
        if offset % alignment and not offset % aligns.get(label, 1):
            message = f"{label} starts at {offset}, which is not a multiple of {alignment}"
            yield FileFault("alignment", message, (label,))
        if not size and not 0 <= offset <= (capacity or offset):
            yield FileFault("range", f"{label} starts at {offset}, which is outside the memory", (label,))


def read_plan(source: Source, known: Reading) -> Reading:
    table, rows = read_buffers(source)
    if not table.has("offset"):
        remedy = "Give MiniMalloc's output, and check the order of the files: the instance comes first."
        raise source.error("it has no offset column, so it is not a plan", remedy)
    buffers, faults = _without_empty(source, rows, known), tuple(_faults(source, rows, known))
    times = sorted(
        int(node) for node in known.nodes if node.removeprefix("-").isdecimal() and len(node) < 999
    )
    placed = [buffer for buffer in buffers if buffer.offset is not None]
    lightpaths = [
        Lightpath(buffer.id, route, buffer.offset, buffer.size, line=buffer.line)
        for buffer, route in zip(placed, _routes(placed, times or _times(buffers)), strict=True)
    ]
    blocked = [buffer.id for buffer in buffers if buffer.offset is None]
    if known.links:
        return Reading(plan=Plan(lightpaths, blocked), faults=faults)
    distinct = list({buffer.id: buffer for buffer in buffers if buffer.size > 0}.values())
    chain = _chain(table, distinct, pinned=False)
    caveats = ["that the file lists every buffer of the instance, with its true lifetime and size"]
    setting = Instance(chain.links, chain.demands, caveats=caveats)
    return Reading(plan=Plan(lightpaths, blocked), setting=setting, faults=faults)
