"""The shape that every simulator has."""

from collections.abc import Callable
from typing import NamedTuple

from slotproof.formats.simulators.ledger import Ledger
from slotproof.formats.simulators.log import Columns, Log


class Simulator(NamedTuple):
    """A simulator whose logs are read.

    Attributes:
        name: What `--simulator` calls it.
        title: What messages call it.
        columns: Its fields.
        read: Enters a log's rows in the ledger.
        arrival: Its field for the time of an arrival.
        needs_network: Whether its routes can be read only with the topology.
        own_flags: The options that apply to its logs, and not to those of every simulator.
        absolute_times: How to make it log the true time of each arrival.
    """

    name: str
    title: str
    columns: Columns
    read: Callable[[Log, Ledger], None]
    arrival: str
    needs_network: bool = False
    own_flags: tuple[str, ...] = ()
    absolute_times: str = "Log the simulator's clock at each arrival"
