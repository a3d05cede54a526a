"""The logs of dynamic simulators: XLRON, optical-rl-gym, Flex Net Sim and FUSION."""

import re
from fractions import Fraction

from slotproof.formats.common.format import Format
from slotproof.formats.common.source import Source

SLOT_GHZ = Fraction(25, 2)
"""The width of a slot in all four, unless a run sets another."""

# A field or two of each simulator, which spare most files a closer look.
_HINT = re.compile(
    r"slot.?indices|path.?links|initial.?slot|id.?connection|allocation.?status|(start|end).?slot.?list",
    re.IGNORECASE,
)


def name_of(source: Source) -> str | None:
    """The simulator whose log a file is, if any."""
    named = f"{source.options.get('columns') or ''}"
    if not (source.is_workbook or source.options.get("simulator") or _HINT.search(named + source.opening)):
        return None
    from slotproof.formats.simulators.recognising import recognised

    found = source.parsed(recognised)
    return None if found is None else found.simulator.name


FORMAT = Format(
    name="simulator",
    package=__name__,
    role=lambda source, has_network: "plan",
    claims=lambda source: name_of(source) is not None,
)
