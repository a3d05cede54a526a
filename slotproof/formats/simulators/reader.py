"""A simulator's log as a plan, with its requests as the instance."""

from slotproof.formats.common.reading import Reading
from slotproof.formats.common.source import Source
from slotproof.formats.simulators.ledger import Ledger
from slotproof.formats.simulators.log import Log
from slotproof.formats.simulators.recognising import recognised
from slotproof.formats.simulators.simulator import Simulator
from slotproof_verify.values import ModelError


def read_plan(source: Source, known: Reading) -> Reading:
    """Read a log. `known` is the topology with the rules that the options give, or an instance."""
    if (found := source.parsed(recognised)) is None:
        remedy = "docs/simulators.md lists the fields of each; --column FIELD=HEADER names other columns."
        raise source.error("no row is the header of a simulator's log", remedy)
    simulator, table = found
    if simulator.needs_network and not known.links:
        cause = f"it is a log of {simulator.title}, whose routes are given by the numbers of links"
        raise source.error(cause, "Give the run's topology with --network.")
    _require_applicable_flags(source, simulator)
    log, ledger = Log(source, simulator.columns, table), Ledger(source, known)
    try:
        simulator.read(log, ledger)
    except ModelError as fault:
        raise log.explained(fault) from None
    return ledger.reading(simulator.title, simulator.arrival, simulator.absolute_times)


def _require_applicable_flags(source: Source, simulator: Simulator) -> None:
    """A flag that says how to read something which the log does not have would be passed over in silence."""
    options = source.options
    flags = [
        key
        for key in ("end", "first_node")
        if options.get(key) is not None and key not in simulator.own_flags
    ]
    flags += ["unit"] if options.get("unit") not in (None, "gbps") else []
    flags += ["scale"] if options.get("scale") not in (None, 1) else []
    if flags:
        cause = f"--{flags[0].replace('_', '-')} does not apply to a log of {simulator.title}"
        raise source.error(cause, "Leave it out, or give --plan-format table.")
