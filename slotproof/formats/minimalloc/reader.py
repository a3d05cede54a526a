"""Reading MiniMalloc's CSV. Memory allocation is spectrum assignment, with addresses for slots."""

from collections.abc import Callable, Iterator
from math import lcm
from pathlib import Path

from slotproof.formats.common import limits
from slotproof.formats.common.fields import meet
from slotproof.formats.common.reading import FileFault, Reading
from slotproof.formats.common.source import Source
from slotproof.formats.minimalloc.buffers import GAPS, GAPS_BEYOND, Buffer, read_buffers
from slotproof.formats.minimalloc.models import (
    ONE_LINK,
    Chain,
    Lifetimes,
    Model,
    certificate_is_for_chain,
    plan_is_for_chain,
)
from slotproof.formats.rows.table import Table
from slotproof_verify.certificates import Certificate
from slotproof_verify.model import Instance
from slotproof_verify.plan import Plan
from slotproof_verify.rules.words import listed
from slotproof_verify.values import ModelError

LONGEST_TIME_DIGITS = 998
"""A node with a longer name is no point in time, and Python is slow to convert it."""


def read_instance(source: Source, network: Reading | None) -> Reading:
    """Read buffers as demands. An offset pins its buffer, as it does for MiniMalloc."""
    table, rows = read_buffers(source)
    buffers = _without_empty(source, rows, Reading())

    def read_as(model: Model) -> Reading:
        reading = _demands(table, buffers, model, pinned=True)
        # The instance cannot hold these rows in full, and the writer needs them.
        reading.detail = [buffer for buffer in rows if buffer.gaps or not buffer.size] or None
        return reading

    return _with_chain_at_hand(read_as, _model_for(source, buffers), buffers)


def read_plan(source: Source, known: Reading) -> Reading:
    """Read offsets as lightpaths, in the model of the instance. Without one, the rows are their own."""
    table, rows = read_buffers(source)
    if not table.has("offset"):
        remedy = "Give MiniMalloc's output, and check the order of the files: the instance comes first."
        raise source.error("it has no offset column, so it is not a plan", remedy)
    buffers = _without_empty(source, rows, known)
    faults = tuple(_faults(source, rows, known))
    placed = [buffer for buffer in buffers if buffer.offset is not None]
    blocked = [buffer.id for buffer in buffers if buffer.offset is None]

    def read_as(model: Model) -> Reading:
        if isinstance(model, Chain):
            model.require_within_limit(placed)
        plan = Plan(list(map(model.lightpath, placed)), blocked)
        setting = None if known.links else _own_instance(table, buffers, model)
        return Reading(plan=plan, setting=setting, faults=faults)

    if not known.links:
        model = _model_for(source, buffers)
    elif tuple(known.nodes) == ONE_LINK:
        model = Lifetimes()
    else:
        times = sorted(map(int, filter(_is_time, known.nodes)))
        model = Chain(times) if times else Chain.of(buffers)
    return _with_chain_at_hand(read_as, model, buffers)


def _model_for(source: Source, buffers: list[Buffer]) -> Model:
    chain = Chain.of(buffers)
    # Only on a chain could a buffer change core in its life.
    suits_chain = chain.is_small(buffers) or source.options.get("core_switching")
    if (source.options.get("buffers") or ("chain" if suits_chain else "lifetimes")) == "lifetimes":
        return Lifetimes()
    chain.require_within_limit(buffers)
    return chain


def _with_chain_at_hand(read_as: Callable[[Model], Reading], model: Model, buffers: list[Buffer]) -> Reading:
    """Read in a model, and offer the chain to a plan or a certificate that was made for it."""

    def as_chain(plan: Plan | None, certificate: Certificate | None) -> Reading | None:
        if not (plan_is_for_chain(plan) or certificate_is_for_chain(certificate)):
            return None
        chain = Chain.of(buffers)
        return read_as(chain) if chain.hops(buffers) <= limits.MOST_HOPS else None

    reading = read_as(model)
    if isinstance(model, Lifetimes):
        reading.variant = as_chain
    return reading


def _demands(table: Table, buffers: list[Buffer], model: Model, *, pinned: bool) -> Reading:
    demands = []
    for buffer in buffers:
        try:
            demands.append(model.demand(buffer, buffer.offset if pinned else None))
        except ModelError as fault:
            raise ModelError(fault.cause, fault.remedy, table.place(buffer.line)) from None
        if buffer.gaps:
            windows = [gap.window for gap in buffer.gaps if gap.window]
            within = all(low >= 0 and high <= buffer.size for low, high in windows)
            meet(table.source, "gaps", GAPS if within else GAPS_BEYOND, table.place(buffer.line), buffer.id)
    return Reading(
        links=model.links(),
        demands=demands,
        name=Path(table.source.name).stem,
        places={"demands": [table.place(buffer.line) for buffer in buffers]},
    )


def _own_instance(table: Table, buffers: list[Buffer], model: Model) -> Instance:
    """The instance that a plan's rows imply."""
    distinct = list({buffer.id: buffer for buffer in buffers if buffer.size > 0}.values())
    implied = _demands(table, distinct, model, pinned=False)
    caveats = ["that the file lists every buffer of the instance, with its true lifetime and size"]
    return Instance(implied.links, implied.demands, caveats=caveats)


def _is_time(node: str) -> bool:
    return node.removeprefix("-").isdecimal() and len(node) <= LONGEST_TIME_DIGITS


def _without_empty(source: Source, buffers: list[Buffer], known: Reading) -> list[Buffer]:
    """Leave out the empty buffers, which meet no other. One that the instance gives a size stays."""
    sized = {demand.id for demand in known.demands}
    if empty := [buffer.id for buffer in buffers if not buffer.size and buffer.id not in sized]:
        source.remark(f"buffers of size 0 hold no memory, and were passed over: {listed(empty)}")
    if empty and len(empty) == len(buffers) and not sized:
        raise ModelError("every buffer has size 0, so there is nothing to place", "Is it the right file?")
    return [buffer for buffer in buffers if buffer.size or buffer.id in sized]


def _faults(source: Source, buffers: list[Buffer], known: Reading) -> Iterator[FileFault]:
    """Check what no demand holds a buffer to: an alignment that only the plan gives, and empty buffers."""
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
