"""A solver's solution of our model, as a plan. Nothing that the solver says of it is believed."""

from slotproof.formats.common.reading import Reading
from slotproof.formats.common.source import Source
from slotproof.formats.milp.solutions import Value, values_in
from slotproof.formats.milp.variables import SPAN, STAMP, Channel, stamp
from slotproof_verify.model import Instance
from slotproof_verify.network import Network
from slotproof_verify.plan import Lightpath, Plan

TOLERANCE = 1e-4
"""How far from 0 or 1 a binary variable may be. The solvers' own default limits are 1e-5 and 1e-6."""
_OUR_MODEL = "Solve the model that `slotproof convert INSTANCE model.lp` writes, with its names unchanged."


def read_plan(source: Source, known: Reading) -> Reading:
    if not known.demands:
        raise source.error("a solver's solution names its demands only by number", "Give the instance first.")
    values = values_in(source)
    stamps = [value.name for value in values if value.name.startswith(STAMP)]
    if not stamps:
        raise source.error("it is no whole solution of a model of ours", _OUR_MODEL)
    if set(stamps) != {stamp(known.links, known.demands)}:
        cause = "its model was made from other links or demands, or from these in another order"
        raise source.error(cause, "Give the instance and the options that `convert` was given.")

    network = Network(Instance(known.links, ()))
    lightpaths = []
    for value in values:
        if value.name == SPAN or value.name in stamps:
            continue
        channel = Channel.named(value.name)
        if channel is None or channel.demand >= len(known.demands) or max(channel.path) >= len(network.arcs):
            raise source.error(f"{value.name[:60]!r} is no variable of the model", _OUR_MODEL, value.place)
        if _is_chosen(value, source):
            lightpaths.append(_lightpath(channel, known.demands[channel.demand].id, network, value, source))
    return Reading(plan=Plan(lightpaths))


def _is_chosen(value: Value, source: Source) -> bool:
    try:
        number = float(value.text)
    except ValueError:
        number = float("nan")
    if not (abs(number) <= TOLERANCE or abs(number - 1) <= TOLERANCE):
        cause = f"{value.name} is {value.text[:40]}, where it must be 0 or 1"
        raise source.error(cause, "Solve the integer program, and not its relaxation.", value.place)
    return number > TOLERANCE


def _lightpath(channel: Channel, demand: str, network: Network, value: Value, source: Source) -> Lightpath:
    arcs = [network.arcs[arc] for arc in channel.path]
    route = [arcs[0].tail, *(arc.head for arc in arcs)]
    if [arc.tail for arc in arcs] != route[:-1]:
        raise source.error(f"the arcs of {value.name} do not join", _OUR_MODEL, value.place)
    has_parallel = any(len(network.between[arc.tail, arc.head]) > 1 for arc in arcs)
    line = int(value.place.removeprefix("line ")) if value.place.startswith("line ") else None
    links = [arc.link.id for arc in arcs] if has_parallel else None
    return Lightpath(demand, route, channel.start, channel.width, links=links, core=channel.core, line=line)
