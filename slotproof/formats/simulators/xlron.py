"""XLRON's trajectory file: one row for each request, with its route as a string of bits."""

from functools import partial
from itertools import chain
from math import ceil

from slotproof.formats.common.fields import IRRELEVANT, QUALITY, Fields
from slotproof.formats.rows.printed import is_blank, name, remembered
from slotproof.formats.simulators.ledger import Ledger, Request
from slotproof.formats.simulators.log import Columns, Log
from slotproof.formats.simulators.numbering import node_at, numbered_nodes
from slotproof.formats.simulators.simulator import Simulator
from slotproof.formats.simulators.xlron_realigning import MOST_STEPS, Step, realigned
from slotproof.formats.simulators.xlron_routes import BitRoutes
from slotproof_verify.values import ModelError

_STATISTICS = """
    utilization utilisation bitrate_blocking_probability service_blocking_probability path_length num_hops
    lengths cum_returns accepted_services accepted_bitrate total_bitrate throughput"""

COLUMNS = Columns(
    read={
        "row": "~ Unnamed:0 index step request_id",
        "request_source": "source",
        "request_dest": "dest",
        "request_data_rate": "data_rate",
        "arrival_time": "",
        "departure_time": "",
        "returns": "reward",
        "path_links": "",
        "path_indices": "path_index",
        "slot_indices": "slot_index",
        "required_slots": "",
        "path_spectral_efficiency": "",
    },
    others=Fields(
        dict.fromkeys(_STATISTICS.split(), IRRELEVANT) | {"launch_power": QUALITY, "path_snr": QUALITY}
    ),
    signs=("path_links", "slot_indices", "request_source returns path_indices"),
    telltales=("request_source request_dest path_links", "request_source request_dest slot_indices"),
)


def _format_of(ledger: Ledger, efficiency: str) -> str | None:
    """The log names a format by its spectral efficiency."""
    per_slot = (ledger.values.amount(efficiency) or 0) * ledger.slot_ghz
    formats = [m for m in ledger.network.modulations if m.gbps_per_slot == per_slot]
    if ledger.by_rate and not ledger.modes:
        raise ModelError("XLRON's formats do not depend on the rate", "Give its own table as --modulations.")
    return max(formats, key=lambda modulation: modulation.reach_km).name if formats else None


def _needed(ledger: Ledger, efficiency: str, rate: str) -> int:
    gbps, per_hertz = ledger.values.amount(rate), ledger.values.amount(efficiency)
    if not gbps or not per_hertz:
        raise ModelError("required_slots is missing", "Give it, or the rate and the spectral efficiency.")
    return ceil(gbps / (per_hertz * ledger.slot_ghz))


def read(log: Log, ledger: Ledger) -> None:
    """Enter each request of a log in the ledger."""
    for field in ("request_source", "request_dest", "arrival_time", "departure_time", "returns"):
        log.require(field)
    log.require("path_links")
    log.require("slot_indices")
    nodes, rows, values = numbered_nodes(ledger), iter(log), ledger.values
    if (first := next(rows, None)) is None:
        return
    routes = BitRoutes(ledger, nodes, first[list(COLUMNS.read).index("path_links")])
    # The guard slot is not in the log, so a guard band that the options give takes its place.
    ledger.adopt(duplex=not routes.directed, padding=int(ledger.options.get("guard") is None))
    ledger.conventions += [
        "guard slots lie above required_slots",
        f"nodes count from {ledger.options.get('first_node') or 0} (--first-node) in the topology's order",
        "a route is a bit string over the links, sorted by their ends",
    ]
    node = remembered(lambda text: node_at(nodes, text, ledger))
    format_of, needed = remembered(partial(_format_of, ledger)), remembered(partial(_needed, ledger))
    is_carried = remembered(lambda reward: values.exact(reward or "?") >= 0)
    steps: list[Step] = []
    for number, row in enumerate(chain([first], rows)):
        label, source, target, rate, arrives, departs, reward, bits, index, slot, size, efficiency = row
        label = label if label.isdecimal() else name(label) or str(number)
        lifetime = ledger.time(arrives), ledger.end_time(departs)
        asked = Request(label, node(source), node(target), *lifetime, values.amount(rate), log.line)
        if (request := ledger.admitted(asked)) is None:
            continue
        start, width, carried = values.whole(slot), values.whole(size), is_carried(reward)
        walk = None if is_blank(bits) else routes.walk(bits, request.source)
        if not carried:
            ledger.block(request, width)
        elif start is None or walk is None:
            ledger.lose(request)
        else:
            width = needed(efficiency, rate) if width is None else width
            format = format_of(efficiency)
            ledger.carry(request, walk.nodes, start, width + ledger.padding, format, links=walk.links)
            if not walk.whole and walk.nodes[-1:] == (request.target,):
                ledger.fault("route", request.id, "has links in path_links that are not on its route")
        if number < MOST_STEPS:
            steps.append(Step(request, carried, start, values.whole(index), walk, values.amount(efficiency)))
    ledger.realigned = partial(
        realigned, steps, ledger.slot_ghz, ledger.padding, ledger.first_slot, ledger.duplex
    )


SIMULATOR = Simulator(
    "xlron",
    "XLRON",
    COLUMNS,
    read,
    arrival="arrival_time",
    needs_network=True,
    own_flags=("first_node",),
    absolute_times="Run XLRON with --norelative_arrival_times",
)
