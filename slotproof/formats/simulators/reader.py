"""A simulator's log as a plan, with its requests as the instance."""

from slotproof.formats.common.reading import Reading
from slotproof.formats.common.source import Source
from slotproof.formats.simulators.ledger import Ledger
from slotproof.formats.simulators.log import Log
from slotproof.formats.simulators.recognising import recognised
from slotproof_verify.values import ModelError


def read_plan(source: Source, known: Reading) -> Reading:
    if (found := source.parsed(recognised)) is None:
        remedy = "docs/simulators.md lists the fields of each; --column FIELD=HEADER names other columns."
        raise source.error("no row is the header of a simulator's log", remedy)
    simulator, table = found
    if simulator.needs_network and not known.links:
        cause = f"it is a log of {simulator.title}, whose routes are given by the numbers of links"
        raise source.error(cause, "Give the run's topology with --network.")
    log, ledger = Log(source, simulator.columns, table), Ledger(source, known)
    try:
        simulator.read(log, ledger)
    except ModelError as fault:
        raise log.explained(fault) from None
    return ledger.reading(simulator.title, simulator.arrival, simulator.absolute_times)
