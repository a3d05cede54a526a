"""A dump of FUSION's requests with their status records. A request may be sliced into several blocks."""

from fractions import Fraction
from functools import partial
from typing import NamedTuple

from slotproof.formats.common.fields import IRRELEVANT, QUALITY, Fields, meet, narrows, widens
from slotproof.formats.rows import printed
from slotproof.formats.rows.printed import items, name, remembered, truth
from slotproof.formats.simulators.ledger import Ledger, Request
from slotproof.formats.simulators.log import Columns, Log
from slotproof.formats.simulators.simulator import Simulator
from slotproof_verify.rules.words import decimal
from slotproof_verify.values import ModelError

_DERIVED = """
    block_reason is_sliced mod_formats lightpath_bandwidth_list remaining_bw path_weight path_index num_trans
    number_of_transponders route_time was_partially_groomed"""
_PROTECTION = ("backup_path", "is_protected", "backup_start_slot_list", "backup_end_slot_list")

COLUMNS = Columns(
    read={
        "req_id": "request_id",
        "request_type": "",
        "source": "",
        "destination": "",
        "arrive": "arrive_time",
        "depart": "depart_time",
        "bandwidth": "bandwidth_gbps",
        "was_routed": "",
        "was_partially_routed": "",
        "was_groomed": "",
        "lightpath_id_list": "",
        "was_new_lp_established": "",
        "path": "path_list",
        "start_slot_list": "start_slot",
        "end_slot_list": "end_slot",
        "core_list": "core_num core",
        "band": "band_list",
        "mod_format": "modulation_list modulation",
        "bandwidth_list": "",
    },
    others=Fields(
        dict.fromkeys(_DERIVED.split(), IRRELEVANT)
        | dict.fromkeys(("snr_cost", "xt_cost", "snr_list", "xt_list"), QUALITY)
        | dict.fromkeys(_PROTECTION, narrows("holds slots on a second route"))
    ),
    signs=("start_slot_list", "end_slot_list", "path", "arrive", "depart", "req_id was_routed"),
    telltales=("start_slot_list", "end_slot_list"),
)

_OF_BLOCKS = "start_slot_list end_slot_list core_list band mod_format bandwidth_list"
_WITHOUT_GUARD = (
    "likely cause: the run had guard_slots = 0, where a block's end is part of it, since some blocks end "
    "where they start. Give --padding 0"
)
_GROOMED = widens(
    "puts a request on a lightpath that is already lit", "overlap", "guard", "width", "route", "missing"
)


class Block(NamedTuple):
    """One run of slots that carries a request, or a slice of it. Its width includes the guard slots."""

    start: int
    width: int
    core: int | None
    band: str | None
    format: str
    gbps: Fraction | None


def _blocks(ledger: Ledger, inclusive: bool, starts: str, ends: str, *optional: str) -> list[Block]:
    """The blocks of a request. Each list has one entry for each block, or else one for them all.

    `optional` are the cells of its cores, bands, formats and rates.
    """
    values = ledger.values
    firsts, lasts = values.wholes(starts), values.wholes(ends)
    lists = [items(text) or ("",) for text in optional]
    alike = len(firsts) == len(lasts) and all(len(found) in (1, len(firsts)) for found in lists)
    if firsts and not alike:
        sizes = zip(_OF_BLOCKS.split(), map(len, (firsts, lasts, *lists)), strict=True)
        cause = f"its lists differ in length ({', '.join(f'{name} {size}' for name, size in sizes)})"
        raise ModelError(cause, "Give each list one entry for each block.")
    blocks = []
    for number, first in enumerate(firsts):
        core, band, format, rate = (found[number % len(found)] for found in lists)
        width = lasts[number] - first + (1 if inclusive else 0)
        blocks.append(
            Block(first, width, values.whole(core), band.lower() or None, format, values.amount(rate))
        )
    return blocks


def _routes(ledger: Ledger, text: str) -> list[tuple[str, ...]]:
    """One for the request, or under FUSION's orchestrator one for each block."""
    routes = [printed.route(path, ledger.nodes) for path in printed.inner_lists(text) or [text]]
    return routes[:1] if len({*routes}) == 1 else routes


def _carry(ledger: Ledger, request: Request, routes: list[tuple[str, ...]], blocks: list[Block]) -> None:
    """Each block is a demand of its own, with its share of the request's rate."""
    for number, (start, width, core, band, format, gbps) in enumerate(blocks, 1):
        part = request
        if len(blocks) > 1 or (gbps is not None and gbps != request.gbps):
            label = f"{request.id}/{number}" if len(blocks) > 1 else request.id
            share = gbps or (request.gbps and request.gbps / len(blocks))
            part = request._replace(id=label, gbps=share)
            ledger.requests[label] = request.id
        rated = part.gbps if ledger.by_rate else None
        route = routes[(number - 1) % len(routes)]
        ledger.carry(part, route, start, width, ledger.modulation(format, rated), core, band)


def _carry_as_one(
    ledger: Ledger, request: Request, routes: list[tuple[str, ...]], blocks: list[Block]
) -> None:
    """Each block has transceivers of its own, so beside a table of those it is a carrier of its request."""
    for number, (start, width, core, band, format, gbps) in enumerate(blocks):
        share = gbps or (request.gbps and request.gbps / len(blocks))
        mode = ledger.modulation(format, share)
        ledger.carry(request, routes[number % len(routes)], start, width, mode, core, band, carrier=number)


def _require_whole_rate(ledger: Ledger, request: Request, blocks: list[Block]) -> None:
    """The slices of a request must add up to it."""
    rates = [block.gbps for block in blocks if block.gbps is not None]
    if rates and request.gbps and (total := sum(rates[1:], rates[0])) < request.gbps:
        what = f"asks for {decimal(request.gbps)} Gb/s, but its blocks carry {decimal(total)}"
        ledger.fault("width", request.id, what)


class _Fate(NamedTuple):
    """The cells that say what became of a request."""

    routed: str
    partly_routed: str
    groomed: str
    lightpaths_used: str
    lightpaths_lit: str

    @property
    def is_groomed(self) -> bool:
        """Whether it says so, or uses a lightpath that it did not light itself."""
        used, lit = self.lightpaths_used, self.lightpaths_lit
        uses_older = used != lit and lit.startswith("[") and not {*items(used)} <= {*items(lit)}
        return bool(truth(self.groomed)) or uses_older


def _enter(
    ledger: Ledger, request: Request, fate: _Fate, routes: list[tuple[str, ...]], blocks: list[Block]
) -> None:
    """Enter a request that was not blocked."""
    if fate.is_groomed:
        for part in (request.id, *(f"{request.id}/{n + 1}" for n in range(len(blocks)))):
            meet(ledger.source, "was_groomed", _GROOMED, f"line {request.line}", part)
    if not (blocks and routes[0]):
        ledger.lose(request)
        return
    if len(routes) not in (1, len(blocks)):
        raise ModelError("its lists differ in length", "Give one path for each block.")
    is_partial = truth(fate.partly_routed)
    if ledger.modes and request.gbps and not is_partial and not fate.is_groomed:
        _carry_as_one(ledger, request, routes, blocks)
    else:
        _carry(ledger, request, routes, blocks)
    if not is_partial:
        _require_whole_rate(ledger, request, blocks)


def read(log: Log, ledger: Ledger) -> None:
    """Enter each arrival of a log in the ledger."""
    for field in ("arrive", "depart", "path", "start_slot_list", "end_slot_list"):
        log.require(field)
    ledger.adopt(duplex=True, padding=1)
    # FUSION's end lies past the block where there are guard slots, and on its last slot otherwise.
    end = ledger.options.get("end") or ("exclusive" if ledger.padding else "inclusive")
    ledger.conventions += [
        "guard slots are inside each block",
        f"a block's end is {end} (--end)",
        "the blocks of a sliced request are its carriers"
        if ledger.modes
        else "a sliced request 7 has the blocks 7/1, 7/2 and so on",
    ]
    blocks_of = remembered(partial(_blocks, ledger, end == "inclusive"))
    routes_of = remembered(partial(_routes, ledger))
    rows = log.regrouped(alike="req_id request_type arrive path", listed=_OF_BLOCKS)
    for number, row in enumerate(rows, 1):
        label, kind, source, target, arrives, departs, rate = row[:7]
        if kind.lower() == "release":
            continue
        fate, routes, of_blocks = _Fate(*row[7:12]), routes_of(row[12]), row[13:]
        label = label if label.isdecimal() else name(label) or str(number)
        source, target = name(source), name(target)
        if routes[0] and not (source and target):
            source, target = routes[0][0], routes[0][-1]
        lifetime = ledger.time(arrives), ledger.end_time(departs)
        asked = Request(label, source, target, *lifetime, ledger.values.amount(rate), log.line)
        if f"{label}/1" in ledger.requests:
            ledger.fault("duplicate", label, f"is in the log a second time, on line {log.line}")
        elif (request := ledger.admitted(asked)) is not None:
            carried = truth(fate.partly_routed) or truth(fate.routed)
            blocks = [] if carried is False else blocks_of(*of_blocks)
            if carried or blocks:
                _enter(ledger, request, fate, routes, blocks)
            else:
                ledger.block(request)
    if end == "exclusive" and sum(path.width == 0 for path in ledger.lightpaths) > 1:
        ledger.source.remark(_WITHOUT_GUARD)


SIMULATOR = Simulator("fusion", "FUSION", COLUMNS, read, arrival="arrive", own_flags=("end",))
