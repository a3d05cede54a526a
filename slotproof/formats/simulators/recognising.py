"""Which simulator wrote a log."""

from collections.abc import Iterator
from typing import NamedTuple

from slotproof.formats.common.fields import plain
from slotproof.formats.common.options import Options, told_columns
from slotproof.formats.common.source import Source
from slotproof.formats.rows.headers import Header, possible_headers
from slotproof.formats.rows.layouts import layouts
from slotproof.formats.simulators import flex_net_sim, fusion, gym, xlron
from slotproof.formats.simulators.simulator import Simulator

SIMULATORS = (xlron.SIMULATOR, gym.SIMULATOR, flex_net_sim.SIMULATOR, fusion.SIMULATOR)
_LEAST_FIELDS = 3


class Recognised(NamedTuple):
    """A simulator, and the header that shows it."""

    simulator: Simulator
    header: Header


def recognised(source: Source) -> Recognised | None:
    """Find a log's header. One that lacks a field is taken last, so that an error can name the field."""
    named, fallback = source.options.get("simulator"), None
    simulators = [simulator for simulator in SIMULATORS if named in (None, simulator.name)]
    # Whoever names the first slot as tables do has a table in mind, if the file is no whole log.
    is_table = named is None and any(plain(name) == "firstslot" for name, _ in told_columns(source.options))
    for header in _headers(source):
        for simulator in simulators:
            if _fits(simulator, header, source.options):
                if not header.is_comment:
                    return Recognised(simulator, header)
                fallback = Recognised(simulator, header)
            elif fallback is None and not is_table and simulator.columns.betrayed_by(header.cells):
                fallback = Recognised(simulator, header)
    return fallback


def _headers(source: Source) -> Iterator[Header]:
    for layout in layouts(source):
        if not layout.sheet or source.options.get("sheet") in (None, layout.sheet):
            for header in possible_headers(layout):
                if len(header.cells) >= _LEAST_FIELDS and not any(map(str.isdecimal, header.cells)):
                    yield header


def _fits(simulator: Simulator, header: Header, options: Options) -> bool:
    """A simulator that the options name needs only a few of its fields."""
    if options.get("simulator") is None:
        return simulator.columns.fit(header.cells, options)
    fields = simulator.columns.positions(header.cells, options)
    return len(fields) >= _LEAST_FIELDS and simulator.arrival in fields


def columns_of_other_files(source: Source) -> list[str]:
    """Each `--column` whose header the log lacks."""
    found = source.parsed(recognised)
    own = {*map(plain, found.header.cells)} if found else set()
    return [f"{name}={header}" for name, header in told_columns(source.options) if plain(header) not in own]
