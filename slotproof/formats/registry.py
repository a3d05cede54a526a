"""The formats, and which of them a file is in."""

import re
from collections.abc import Callable

from slotproof.base.errors import InputError
from slotproof.formats import (
    counted_text,
    flex_net_sim,
    foreign,
    gml,
    gnpy,
    graphml,
    milp,
    min_rwa,
    minimalloc,
    native,
    net2plan,
    node_link,
    rsa_instances,
    simulators,
    sndlib,
    table,
)
from slotproof.formats.common.format import Format, Role
from slotproof.formats.common.reading import Reading
from slotproof.formats.common.source import Source

# The first to claim a file has it. Those that look for a table come after all other text.
# Logs come first, since they are known without decoding the whole of a large file.
FORMATS = (
    simulators.FORMAT,
    milp.FORMAT,
    native.FORMAT,
    graphml.FORMAT,
    net2plan.FORMAT,
    sndlib.FORMAT,
    gml.FORMAT,
    counted_text.FORMAT,
    flex_net_sim.FORMAT,
    min_rwa.FORMAT,
    rsa_instances.FORMAT,
    gnpy.FORMAT,
    node_link.FORMAT,
    minimalloc.FORMAT,
    table.FORMAT,
)
_XML = re.compile(r"\s*<(?:[?!]|[\w:.-]+(?:\s+[\w:.-]+\s*=|\s*/?>\s*(?:<|$)))")
_XML_FORMATS = (graphml.FORMAT, net2plan.FORMAT, sndlib.FORMAT)
NAMES = ", ".join(known.name for known in FORMATS)


def named(chosen: str) -> Format:
    for known in FORMATS:
        if chosen == known.name or chosen in known.aliases:
            return known
    raise InputError(f"{chosen!r} is not a format", f"Use one of: {NAMES}.")


def format_of(source: Source, chosen: str | None = None) -> Format:
    if chosen is not None:
        return named(chosen)
    # No table is XML, and to look for one there would only end in an error about headers.
    is_xml = not source.is_workbook and bool(_XML.match(source.opening))
    candidates = _XML_FORMATS if is_xml else FORMATS
    found = next((known for known in candidates if known.claims(source)), None)
    if found is None and not is_xml and foreign.name_of(source) is None:
        found = next((known for known in FORMATS if known.accepts(source)), None)
    if found is None:
        raise foreign.refusal(source)
    return found


def role_of(source: Source, *, has_network: bool) -> Role:
    return format_of(source).role(source, has_network)


def reader(source: Source, known: Format, role: Role) -> Callable[..., Reading]:
    """The function that reads this file in a role, or an error if its format cannot play that role."""
    if (found := known.reader(role)) is None:
        cause = f"it is a {known.name} file, which holds no {role}"
        raise source.error(cause, "Check the order of the files: the instance comes first.")
    return found
